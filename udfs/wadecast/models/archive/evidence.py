"""A ratio that is learnt period by period, and believed only as far as it is more than luck."""

from functools import lru_cache

import numpy as np

from wadecast.models.archive.common import ratio
from wadecast.models.common import Floats

# Until its own record says otherwise, a lead's misses are taken to overlap as those of a random
# walk do. That belief counts as this many periods.
_PERIODS_OF_OVERLAP = 8
# A standard error from n independent periods is itself in doubt: t² must be 1 + 4/(n − 1) times
# as large, much as in Student's table.
_SMALL_SAMPLE = 4
# True ratios are seldom far from 0, so an estimate with this standard error is halved.
_USUAL_RATIO = 0.2
# Among many lines some stand out by luck, so t² must be this many times as large for one of them.
_FOR_ONE_LINE = 2


@lru_cache(maxsize=1)
def nearness(leads: int) -> Floats:
    """How much each lead counts toward each other: 1 for itself, an eighth for the next."""
    apart = np.subtract.outer(np.arange(leads), np.arange(leads))
    weights: Floats = (1.0 + apart**2) ** -3
    return weights


class Evidence:
    """Estimates Σ above / Σ below, from arrays whose first axis is the line and last the lead.

    Each lead borrows from those near it. The estimate for all lines together is shrunk toward 0,
    and each line's toward that. A step whose t² is under `threshold` is not taken at all.
    """

    def __init__(self, shape: tuple[int, ...], threshold: float) -> None:
        self._all_lines, self._each_line = _RunningRatio(shape[1:]), _RunningRatio(shape)
        self._threshold = threshold

    def add(self, above: Floats, below: Floats) -> None:
        """Take in one period. Both are free of units, and 0 where there is no figure."""
        leads = above.shape[-1]
        above, below = (
            (each.reshape(-1, leads) @ nearness(leads)).reshape(each.shape)
            for each in (above, below)
        )
        # Lines may miss together, so a period counts once, however many lines it has.
        self._all_lines.add(above.sum(axis=0), below.sum(axis=0))
        self._each_line.add(above, below)

    def estimate(self) -> Floats:
        common = self._all_lines.shrunk_toward(np.zeros(1), self._threshold)
        return self._each_line.shrunk_toward(common, _FOR_ONE_LINE * self._threshold)


class _RunningRatio:
    """Ratios of two running sums, with what it takes to work out their standard errors."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._value, self._weight, self._squared_weights = np.zeros((3, *shape))
        # The latest residual; the sum of the squares; and that of each times the one before.
        self._residual, self._squares, self._products = np.zeros((3, *shape))

    def add(self, above: Floats, below: Floats) -> None:
        surprise = above - self._value * below
        weight = self._weight + below
        per_weight = ratio(1.0, weight, 0.0)
        residual = surprise * np.sqrt(self._weight * per_weight)  # as in Welford's variance
        self._value += surprise * per_weight
        self._squared_weights += below**2
        self._squares += residual**2
        self._products += residual * self._residual
        self._residual, self._weight = residual, weight

    def shrunk_toward(self, start: Floats, threshold: float) -> Floats:
        periods = ratio(self._weight**2, self._squared_weights, 0.0)
        lead = np.arange(periods.shape[-1])
        seen = np.maximum(ratio(self._products, self._squares, 0.0), 0.0)
        expected = _PERIODS_OF_OVERLAP * lead / (lead + 1)
        persistence = (periods * seen + expected) / (periods + _PERIODS_OF_OVERLAP)
        freedom = periods * (1 - persistence) / (1 + persistence) - 1
        variance = ratio(self._squares, self._squared_weights * freedom, np.inf)
        gap = self._value - start
        needed = threshold * (1 + ratio(_SMALL_SAMPLE, freedom, 0.0))
        belief = np.maximum(1 - needed * ratio(variance, gap**2, np.inf), 0.0)
        shrunk: Floats = start + gap * belief / (1 + variance / _USUAL_RATIO**2)
        return shrunk
