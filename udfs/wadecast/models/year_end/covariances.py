"""The errors of a combined forecast, as covariances between the remaining periods.

The settings were chosen on real books, so that an 80 % range holds four years in five.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wadecast.models.automatic.adding_up import Path
from wadecast.models.common import Floats, highest, mean
from wadecast.models.year_end.history import year_on_year_changes

# Accounts have large errors more often than smooth series: use t with 4 degrees of freedom.
_MAX_POINTS = 5
# With those heavier tails, this share of the model's variance gives the same 80 % range.
MODEL_VARIANCE_SHARE = 0.8
# Most of the methods' disagreement is over periods that strayed, which the noise already counts.
_DISAGREEMENT_SHARE = 0.1
# Even a fixed rent may change: the least error in a line's level, as a share of it.
_MIN_RELATIVE_ERROR = 0.01
# With few figures the level is hardly known: its relative error is this over their number.
_SINGLE_FIGURE_ERROR = 0.2
# The error in a lumpy line's level after a year, in multiples of its least spread, and so in per
# cent of the average line's size. benchmarks/books.py chooses it.
_UNFORESEEN_SPREADS = 10
# A lumpy line's range reaches this much further away from zero, and this much less toward it.
LUMPY_SKEW = 0.25
# This share of a random line's correlation with others is put down to a few coinciding spikes.
_CHANCE_CORRELATION = 0.5
_NEGLIGIBLE = 1e-10  # of the largest variance


@dataclass(frozen=True, eq=False)
class CombinedPath(Path):
    """A forecast path whose errors come from a given covariance, rather than from its model."""

    covariance: Floats  # in multiples of the unit
    unit: float
    adjustment_risk: Floats  # what each period would gain if a doubtful adjustment were wrong
    skewness: float
    randomness: float  # 1 for a lumpy line without a pattern, down to 0

    @cached_property
    def spreads(self) -> Floats:
        spreads: Floats = np.sqrt(self.covariance.diagonal()) * self.unit
        return spreads

    @cached_property
    def correlation(self) -> Floats:
        sizes = np.sqrt(self.covariance.diagonal()) + 1e-150
        correlations: Floats = self.covariance / sizes / sizes[:, None]
        return correlations

    @cached_property
    def jump(self) -> Floats:
        return self.adjustment_risk

    @property
    def skew(self) -> float:
        return self.skewness

    @cached_property
    def direction(self) -> Floats:
        direction: Floats = (1 - _CHANCE_CORRELATION * self.randomness) * Path(
            self.model, self.steps
        ).direction
        return direction

    @property
    def points(self) -> int:
        return min(self.model.pool.points, _MAX_POINTS)


def model_covariance(path: Path, unit: float) -> Floats:
    """Return the covariance of the statistical forecast's errors, in multiples of `unit`."""
    spreads = path.spreads / unit
    return MODEL_VARIANCE_SHARE * (spreads[:, None] * spreads) * path.correlation


def noise_covariance(y: Floats, periods_per_year: int, periods_left: int) -> Floats:
    """Return the diagonal covariance of single periods' noise, one-offs included.

    The variance is that of recent figures around their average or, if that is less, around the
    figures of a year before.
    """
    recent, run = y[-2 * periods_per_year :], max(1, min(periods_left, periods_per_year // 4))
    variance = (
        _variance_per_period(recent - mean(recent), run) * len(recent) / max(1, len(recent) - run)
    )
    changes = year_on_year_changes(y, periods_per_year)
    if len(changes) > 1:
        variance = min(variance, _variance_per_period(changes, run))
    return variance * np.eye(periods_left)


def average_covariance(y: Floats, periods_per_year: int, count: int) -> Floats:
    """Return the covariance of the error in the last year's average, which all periods share."""
    variance = noise_covariance(y, periods_per_year, periods_per_year)[0, 0] / min(
        len(y), periods_per_year
    )
    return np.full((count, count), variance)


def _variance_per_period(errors: Floats, run: int) -> float:
    """Return the mean square, measured on sums of `run` periods so that a late payment cancels."""
    run = min(run, len(errors))
    return mean(np.square(np.correlate(errors, np.ones(run)))) / run


def disagreement_covariance(forecasts: Floats, weights: Floats, centre: Floats) -> Floats:
    """Return the covariance that the methods' disagreement adds. `forecasts` has a row for each."""
    differences = forecasts - centre
    covariance: Floats = _DISAGREEMENT_SHARE * (differences.T * weights) @ differences
    return covariance


def level_covariance(values: Floats, figures: int, least: float) -> Floats:
    """Return the covariance of an error in level, which is larger with fewer past `figures`."""
    spreads = np.hypot(max(_MIN_RELATIVE_ERROR, _SINGLE_FIGURE_ERROR / figures) * values, least)
    return spreads[:, None] * spreads


def unforeseen_variance(y: Floats, periods_per_year: int, least_spread: float) -> float:
    """Return the variance of a lasting change in a lumpy line that its history gives no sign of.

    Small lines change most for their size, so the error follows `least_spread`, which is set by
    the books' average line. It is at most the line's largest figure, and is divided by the years of
    history.
    """
    error = min(_UNFORESEEN_SPREADS * least_spread, highest(np.abs(y)))
    return (error / max(1.0, len(y) / periods_per_year)) ** 2


def splice_covariances(first: Floats, whole: Floats) -> Floats:
    """Return the covariance `whole`, with the errors of its first periods rescaled to `first`."""
    count = len(first)
    rescaling = _matrix_power(first, 0.5) @ _matrix_power(whole[:count, :count], -0.5)
    across = rescaling @ whole[:count, count:]
    return np.block([[first, across], [across.T, whole[count:, count:]]])


def _matrix_power(covariance: Floats, exponent: float) -> Floats:
    """Raise a covariance to a power, leaving out the directions that have no variance."""
    variances, axes = np.linalg.eigh(covariance)
    is_kept = variances > _NEGLIGIBLE * max(variances[-1], 0.0)
    axes = axes[:, is_kept]
    raised: Floats = (axes * variances[is_kept] ** exponent) @ axes.T
    return raised
