"""Picks out, a block at a time, the histories that cleaning would leave as they are.

Most are such, and finding that out one by one takes as long as fitting them.
"""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from wadecast.models.automatic.breaks import FEWEST_POINTS, may_have_breaks
from wadecast.models.automatic.state_space import WINDOW
from wadecast.models.common import Floats

# Figures that are all positive, and within this factor of each other, can show no launch, stop,
# yearly payment or far new level. That leaves only the breaks.
_WIDEST_RANGE = 2.0
# Series searched at once: fewer would gain nothing, and more would leave the processor's cache.
_FEWEST_TOGETHER, _MOST_TOGETHER = 4, 100


def need_no_cleaning(histories: Mapping[int, Floats], season: int) -> set[int]:
    """The keys of some that surely need none. The histories have no labelled periods."""
    by_length = defaultdict(list)
    for key, y in histories.items():
        if FEWEST_POINTS <= len(y) <= WINDOW:
            by_length[len(y)].append(key)
    ordinary: set[int] = set()
    for keys in by_length.values():
        for start in range(0, len(keys), _MOST_TOGETHER):
            together = keys[start : start + _MOST_TOGETHER]
            if len(together) >= _FEWEST_TOGETHER:
                rows = _ordinary_rows(np.array([histories[key] for key in together]), season)
                ordinary.update(together[row] for row in rows)
    return ordinary


def _ordinary_rows(block: Floats, season: int) -> list[int]:
    # A gap makes both of these NaN, so its row is not taken.
    lowest, highest = block.min(axis=1), block.max(axis=1)
    steady = np.flatnonzero((lowest > 0) & (highest < _WIDEST_RANGE * lowest))
    if not len(steady):
        return []
    rows: list[int] = steady[~may_have_breaks(np.log(block[steady]), season)].tolist()
    return rows
