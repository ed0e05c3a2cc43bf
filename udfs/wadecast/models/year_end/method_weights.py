"""Each method's share in a line's forecast. The settings were chosen on real books."""

from collections.abc import Mapping, Sequence

import numpy as np

from wadecast.models.common import Floats
from wadecast.models.year_end.simple_methods import Method

# By method: what its weight is multiplied by, for how it did in earlier years.
TrackRecord = Mapping[Method, float]

# At this lumpiness half the forecast is reserved for the model.
_HALF_SHARE_LUMPINESS = 0.15
_STEEPNESS = 3  # how fast that share changes with lumpiness. benchmarks/books.py chooses it.
# A line that repeats its pattern favours the methods that keep it, within these limits.
_MIN_TILT, _MAX_TILT = 0.25, 2.0
_TRIMMED = 0.25  # of the weight, at each end
# A line's own few errors are mostly luck, so they count for less than those of the whole books.
_OWN_RECORD_SHARE = 0.25
_RECORD_POWER = 4.0
# No method is taken to be more than this many times better than the average.
_MIN_RELATIVE_ERROR = 0.5


def smoothness(lumpiness: Floats) -> Floats:
    """Return the share reserved for the model: near 1 for a smooth line, near 0 for a lumpy one."""
    return 1 / (1 + (lumpiness / _HALF_SHARE_LUMPINESS) ** _STEEPNESS)


def weights(
    methods: Sequence[Method], irregularity: Floats, records: Sequence[TrackRecord]
) -> Floats:
    """Return weights by line and method, which sum to 1 for each line.

    They start equal, and are tilted by how well the line repeats its pattern and by its track
    record.
    """
    tilt = irregularity.clip(_MIN_TILT, _MAX_TILT)
    # The year's average has no pattern at all, and the other two keep only part of one.
    powers = {Method.AVERAGE: 2, Method.RECENT: 1, Method.MODEL: 1}
    tilts = tilt[:, None] ** np.array([powers.get(method, 0) for method in methods])
    # Earlier budgets are not known, so what remains of one borrows a similar method's record.
    judged_as = [
        Method.LEFT_OF_LAST_YEAR if method is Method.LEFT_OF_BUDGET else method
        for method in methods
    ]
    unscaled = tilts * [[record.get(method, 1.0) for method in judged_as] for record in records]
    shares: Floats = unscaled / unscaled.sum(axis=1, keepdims=True)
    return shares


def trim_extremes(totals: Floats, weights: Floats) -> Floats:
    """Return the shares left after trimming a quarter of the weight from each end of the totals.

    Methods lie along the last axis. Those with the same total are trimmed alike, so their order
    does not matter.
    """
    above_other = totals[..., :, None] - totals[..., None, :]
    is_same = np.abs(above_other) <= 1e-9 * np.abs(totals).max(axis=-1)[..., None, None]
    below = np.vecdot((above_other > 0) & ~is_same, weights[..., None, :])
    tied = np.vecdot(is_same, weights[..., None, :])
    kept = np.minimum(below + tied, 1 - _TRIMMED) - np.maximum(below, _TRIMMED)
    shares = np.maximum(kept, 0) * weights / tied
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))


def track_records(errors: Sequence[Sequence[Mapping[Method, float]]]) -> list[TrackRecord]:
    """Return each line's track record, from absolute errors by line, earlier year and method."""
    methods = list(dict.fromkeys(method for line in errors for year in line for method in year))
    complete = [[year for year in line if len(year) == len(methods)] for line in errors]
    totals = np.array(
        [[sum(year[method] for year in line) for method in methods] for line in complete], float
    )
    if not totals.any():
        return [{} for _ in errors]
    overall, years = _relative_errors(totals.sum(axis=0)), max(map(len, complete))
    power = _RECORD_POWER * years / (years + 1)
    mixed = _OWN_RECORD_SHARE * _relative_errors(totals) + (1 - _OWN_RECORD_SHARE) * overall
    factors = np.maximum(mixed, _MIN_RELATIVE_ERROR) ** -power
    return [dict(zip(methods, line, strict=True)) for line in factors.tolist()]


def _relative_errors(errors: Floats) -> Floats:
    """Divide errors by their mean over the methods, on the last axis. Give 1 if all are zero."""
    means = errors.mean(axis=-1, keepdims=True)
    relative: Floats = np.divide(errors, means, out=np.ones_like(errors), where=means != 0)
    return relative
