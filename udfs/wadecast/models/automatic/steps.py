"""New levels that a bookkeeper sees at a glance, though there are too few figures to test them.

A history is mostly positive if it has one sign. Each function gives the period in which the new
level starts, or None.
"""

import numpy as np

from wadecast.models.common import Floats

_FEWEST_NIL, _FEWEST_BEFORE = 3, 6
# A fixed amount that changes by more than this factor is more likely an extra bill or a credit.
_MOST_REPRICED = 1.5
_FEWEST_SETTLED, _SETTLED_WITHIN, _FAR_FACTOR = 4, 0.1, 2.0


def stopped_at(y: Floats, season: int) -> int | None:
    """The line has been nil for over twice as long as ever before, and was not so a cycle ago."""
    busy = np.flatnonzero(y)
    if len(busy) < _FEWEST_BEFORE:
        return None
    start = int(busy[-1]) + 1
    nil, longest_lull = len(y) - start, int(np.diff(busy).max()) - 1
    if nil < _FEWEST_NIL or nil <= 2 * longest_lull:
        return None
    cycle_ago = y[max(0, start - season) : max(0, len(y) - season)]
    is_off_season = nil < season and len(cycle_ago) > 0 and not cycle_ago.all()
    return None if is_off_season else start


def repriced_at(y: Floats) -> int | None:
    """A fixed amount, such as a rent, has just changed."""
    fixed = y[-1 - _FEWEST_BEFORE : -1]
    if len(fixed) < _FEWEST_BEFORE or fixed[0] <= 0 or (fixed != fixed[0]).any():
        return None
    return len(y) - 1 if 1 / _MOST_REPRICED < y[-1] / fixed[0] < _MOST_REPRICED else None


def settled_at(y: Floats) -> int | None:
    """The line has been steady of late, at under half or over twice every earlier figure."""
    if y.min() <= 0:
        return None
    moved = np.flatnonzero(np.abs(y / y[-1] - 1) > _SETTLED_WITHIN)
    start = int(moved[-1]) + 1 if len(moved) else 0
    if min(start, len(y) - start) < _FEWEST_SETTLED:
        return None
    before = y[:start] / y[-1]
    return start if before.min() > _FAR_FACTOR or before.max() < 1 / _FAR_FACTOR else None
