"""What the scorecard and the consensus share."""

import numpy as np
from numpy.typing import ArrayLike

from wadecast.models.archive.archive import Archive
from wadecast.models.common import Floats, Mask

# In judging how large misses usually are, each period counts this much less than the next.
MEMORY = 0.9


def ratio(above: ArrayLike, below: ArrayLike, otherwise: ArrayLike = np.nan) -> Floats:
    """above / below, or `otherwise` wherever below is not greater than zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.greater(below, 0), np.divide(above, below), otherwise)


def any_of(flags: Mask, axis: int | tuple[int, ...]) -> Mask:
    """`flags.any(axis)`, known to the type checker as an array."""
    return np.asarray(flags.any(axis=axis))


def plain_mean(archive: Archive) -> Floats:
    """The mean of the people's forecasts, by line, round and lead."""
    return mean_of_known(archive.forecasts[:, is_person(archive)])


def mean_of_known(values: Floats) -> Floats:
    """The mean along the second axis, without its gaps. NaN where there are only gaps."""
    return ratio(np.nansum(values, axis=1), (~np.isnan(values)).sum(axis=1))


def is_person(archive: Archive) -> Mask:
    """Return which forecasters are not Wadecast itself."""
    return np.array([at != archive.own_forecaster for at in range(len(archive.forecasters))])


def totals_after_their_parts(archive: Archive) -> list[int]:
    """Return the totals in an order in which they can be added up."""

    def depth(line: int) -> int:
        return 1 + max(map(depth, archive.totals.get(line, ())), default=0)

    return sorted(archive.totals, key=depth)


def counted_lines(archive: Archive) -> Mask:
    """Return the lines that make up "all lines": a total only if none of its parts is forecast."""
    is_forecast = any_of(~np.isnan(archive.forecasts), (1, 2, 3))
    is_counted = np.ones(len(archive.lines), bool)
    for total in totals_after_their_parts(archive):
        if is_forecast[list(archive.totals[total])].any():
            is_forecast[total], is_counted[total] = True, False
    return is_counted
