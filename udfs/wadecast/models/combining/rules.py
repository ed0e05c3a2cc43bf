"""Combinations by rule. They estimate little, and so often hold up better out of sample."""

import numpy as np

from wadecast.models.combining.optimal import OBJECTIVES, optimal_weights
from wadecast.models.combining.power import power_mean
from wadecast.models.common import Floats, finite, unit_of

WEIGHT_RULES = ("MEAN", "INVERSE_MSE", "INVERSE_RANK", "SHRUNK", "RECENT")
# These pick among each period's forecasts, so a method has no weight of its own.
MIDDLE_RULES = ("MEDIAN", "TRIMMED")
# SHRUNK trusts the SSE weights halfway once there are this many periods for each method.
_PERIODS_FOR_HALF_TRUST = 3
# RECENT counts a squared error this much less for each period of age: half after three periods.
# On made-up forecasters who swap skill every two years it cuts RMSE by 20 %, and costs 3 % when
# none do. A steeper discount gains little more, and costs twice that.
RECENT_DISCOUNT = 0.8


def fixed_weights(errors: Floats, criterion: str, allow_negative: bool = False) -> Floats:
    """One weight for each method, by an optimal criterion or one of `WEIGHT_RULES`."""
    if criterion in OBJECTIVES:
        return optimal_weights(errors, criterion, allow_negative)
    periods, methods = errors.shape
    if criterion == "MEAN":
        return np.full(methods, 1 / methods)
    if criterion == "SHRUNK":
        return shrunk(optimal_weights(errors, "SSE", allow_negative), periods)
    if criterion == "RECENT":
        errors = errors * RECENT_DISCOUNT ** (np.arange(periods)[::-1, None] / 2)
    squares = np.square(errors / unit_of(errors)).sum(axis=0)
    least = squares.min()
    if criterion in ("INVERSE_MSE", "RECENT"):
        scores = least / squares if least else (squares == 0) * 1.0
    else:
        # Tied methods share the mean of their ranks.
        scores = 2 / (
            (squares[:, None] > squares).sum(1) + (squares[:, None] >= squares).sum(1) + 1
        )
    weights: Floats = scores / float(scores.sum())
    return weights


def shrunk(sse_weights: Floats, periods: int) -> Floats:
    """SSE weights pulled toward equal."""
    methods = len(sse_weights)
    trust = periods / (periods + _PERIODS_FOR_HALF_TRUST * methods)
    pulled: Floats = trust * sse_weights + (1 - trust) / methods
    return pulled


def middle(forecasts: Floats, rule: str, power: float) -> Floats:
    """The mean of each period's forecasts, less the highest and the lowest. NaN is no forecast."""
    ascending, present = np.sort(forecasts, axis=1), (~np.isnan(forecasts)).sum(axis=1)
    combined = np.full(len(forecasts), np.nan)
    for methods in set(present.tolist()) - {0}:
        most = (methods - 1) // 2
        dropped = most if rule == "MEDIAN" else min(most, max(1, methods // 10))
        kept = ascending[present == methods, dropped : methods - dropped]
        equal = np.full(kept.shape[1], 1 / kept.shape[1])
        combined[present == methods] = finite(power_mean(kept, equal, power))
    return combined
