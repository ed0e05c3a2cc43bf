"""Measure a line's steady growth, so that the simple methods can carry it forward."""

import numpy as np

from wadecast.models.common import Floats

# Growth counts only by what it exceeds this many standard errors. benchmarks/books.py chooses it.
_STANDARD_ERRORS = 8
_MIN_COMPARISONS = 3
_MAX_FACTOR = 2.0  # in a year, either way


def steady_growth(y: Floats, periods_per_year: int) -> Floats:
    """Return the factor by which each row has steadily grown in a year, or 1 if it has not.

    Each period of the last two years is compared with a year before. The mean of the ratios'
    logarithms is moved toward zero by some standard errors, so uneven growth counts for little or
    nothing. A row with a zero or a change of sign in any comparison has no steady growth.
    """
    later = y[:, periods_per_year:][:, -2 * periods_per_year :]
    earlier = y[:, :-periods_per_year][:, -2 * periods_per_year :]
    count = later.shape[1]
    if count < _MIN_COMPARISONS:
        return np.ones(len(y))
    is_comparable = (np.sign(later) * np.sign(earlier) > 0).all(axis=1, keepdims=True)
    logs = np.log(np.abs(np.where(is_comparable, [earlier, later], 1.0)))
    rates = logs[1] - logs[0]
    mean, margin = rates.mean(axis=1), _STANDARD_ERRORS * rates.std(axis=1, ddof=1) / count**0.5
    limit = np.log(_MAX_FACTOR)
    factors: Floats = np.exp((mean - mean.clip(-margin, margin)).clip(-limit, limit))
    return factors


def growth_curves(factors: Floats, periods_per_year: int, known: int, ahead: int) -> Floats:
    """Return each row's size in `known` past periods and `ahead` more, with 1 in the last known.

    Growth is carried forward for a year at most, and back no further than the simple methods look.
    """
    years = np.arange(1 - known, ahead + 1) / periods_per_year
    curves: Floats = factors[:, None] ** years.clip(-3, 1)
    return curves
