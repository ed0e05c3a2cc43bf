"""Each method's share in a line's forecast. The settings were chosen on real monthly books."""

from collections.abc import Mapping, Sequence

import numpy as np

from wadecast.models.common import Floats
from wadecast.models.year_end.plain import Method

# By method: what its weight is multiplied by, for how it did in earlier years.
Record = Mapping[Method, float]

# At this lumpiness the model takes half the forecast first. It falls away fast on either side.
_HALF_SMOOTH, _STEEPNESS = 0.15, 4
# A line that repeats its pattern favours the methods that keep it, within these limits.
_LEAST_TILT, _MOST_TILT = 0.25, 2.0
_TRIMMED = 0.25  # of the weight, at each end
# A line's own few misses are mostly luck, so they count for less than those of the whole books.
_OWN_PART = 0.25
_RECORD_POWER = 4.0
# No method is taken to be more than this many times better than the average.
_LEAST_MISS = 0.5


def smoothness(lumpiness: float) -> float:
    """The share that the model takes first: near 1 for a smooth line, near 0 for a lumpy one."""
    return 1 / (1 + (lumpiness / _HALF_SMOOTH) ** _STEEPNESS)


def weights(methods: Sequence[Method], irregularity: float, record: Record) -> Floats:
    """Equal, but for the line's pattern and each method's record. They sum to 1."""
    tilt = min(max(irregularity, _LEAST_TILT), _MOST_TILT)
    # The year's average has no pattern at all, and the other two keep only part of one.
    tilts = {Method.AVERAGE: tilt**2, Method.RECENT: tilt, Method.MODEL: tilt}
    # Earlier budgets are not known, so what remains of one goes by the like method's record.
    record = {**record, Method.LEFT_OF_BUDGET: record.get(Method.LEFT_OF_LAST_YEAR, 1.0)}
    found = np.array([tilts.get(method, 1.0) * record.get(method, 1.0) for method in methods])
    shares: Floats = found / found.sum()
    return shares


def middle(totals: Floats, weights: Floats) -> Floats:
    """The shares that are left without the highest and the lowest quarter of the weight.

    Methods with the same total are trimmed alike, so their order does not matter.
    """
    is_same = np.abs(totals[:, None] - totals) <= 1e-9 * np.abs(totals).max()
    below = ((totals < totals[:, None]) & ~is_same) @ weights
    tied = is_same @ weights
    kept = np.minimum(below + tied, 1 - _TRIMMED) - np.maximum(below, _TRIMMED)
    shares = np.maximum(kept, 0) * weights / tied
    shares /= shares.sum()
    return np.asarray(shares)


def records(misses: Sequence[Sequence[Mapping[Method, float]]]) -> list[Record]:
    """Each line's, from the sizes of the methods' misses by line and earlier year."""
    methods = list(dict.fromkeys(method for line in misses for year in line for method in year))
    complete = [[year for year in line if len(year) == len(methods)] for line in misses]
    totals = np.array(
        [[sum(year[method] for year in line) for method in methods] for line in complete], float
    )
    if not totals.any():
        return [{} for _ in misses]
    of_books, years = _relative(totals.sum(axis=0)), max(map(len, complete))
    power = _RECORD_POWER * years / (years + 1)
    mixed = (_OWN_PART * _relative(own) + (1 - _OWN_PART) * of_books for own in totals)
    factors = (np.maximum(relative, _LEAST_MISS) ** -power for relative in mixed)
    return [dict(zip(methods, line.tolist(), strict=True)) for line in factors]


def _relative(misses: Floats) -> Floats:
    return misses / misses.mean() if misses.any() else np.ones(len(misses))
