"""A range round one line's recommended figures, from how the recommendation missed before."""

from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats, unit_of
from wadecast.models.student import t_reach

LEVEL = 0.8
FEWEST_MISSES = 3


class LikelyRange(NamedTuple):
    lower: Floats
    upper: Floats
    misses: int  # how many it rests on
    is_proportional: bool = False


def likely_range(values: Floats, actual: Floats, tested: Floats) -> LikelyRange:
    """Return values ± t × the root mean square of the misses, or NaN if the misses are too few.

    `tested` are forecasts of `actual` that did not know it. The misses are taken as ratios if that
    describes them better, as it does where they grow with the line.
    """
    count = len(actual)
    if count < FEWEST_MISSES:
        return LikelyRange(values * np.nan, values * np.nan, count)
    reach, unit = t_reach(LEVEL, count), unit_of(np.concatenate([actual, tested]))
    spread = unit * _root_mean_square((actual - tested) / unit)
    signs = np.sign(np.concatenate([actual, tested, values]))
    if abs(signs.sum()) == len(signs):
        logs = np.log(np.abs(actual))
        log_spread = _root_mean_square(logs - np.log(np.abs(tested)))
        # Times the geometric mean, it is in the units of `spread`, and the smaller is likelier.
        if log_spread * np.exp(logs.mean()) < spread:
            ends = np.outer(np.exp([-reach * log_spread, reach * log_spread]), values)
            return LikelyRange(ends.min(axis=0), ends.max(axis=0), count, is_proportional=True)
    return LikelyRange(values - reach * spread, values + reach * spread, count)


def _root_mean_square(misses: Floats) -> float:
    return float(np.sqrt(np.square(misses).mean()))
