"""Forecast the remaining periods of a line's year, with each method's share and the errors."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats, finite
from wadecast.models.year_end import covariances
from wadecast.models.year_end.baseline import Baseline, forecast_baselines
from wadecast.models.year_end.budget import (
    BudgetWeight,
    blend_with_budget,
    weigh_annual_total,
    weigh_phased_budget,
)
from wadecast.models.year_end.covariances import CombinedPath
from wadecast.models.year_end.inputs import LineInputs
from wadecast.models.year_end.method_weights import TrackRecord
from wadecast.models.year_end.simple_methods import Method

# A line that has stopped may start again: its range reaches toward this share of last year's.
_RESTART_SHARE = 0.5


class LineForecast(NamedTuple):
    """A line's forecast by period, its errors, and how it was made up."""

    values: Floats
    path: CombinedPath
    shares: dict[Method, float]  # they sum to 1
    budget_factor: float  # by which a phased budget was scaled for its bias
    smoothness: float  # the share reserved for the model before the methods were weighed
    growth: float = 1.0  # the yearly factor that the simple methods carried forward


def forecast_line(line: LineInputs, record: TrackRecord) -> LineForecast:
    """Forecast the remaining periods of one line's year, weighing the methods by `record`."""
    return forecast_remaining_periods([line], [record])[0]


def forecast_remaining_periods(
    lines: Sequence[LineInputs], records: Sequence[TrackRecord]
) -> list[LineForecast]:
    """Forecast many lines at once, with the same results as one at a time."""
    return list(map(_finish_forecast, lines, forecast_baselines(lines, records)))


def _finish_forecast(line: LineInputs, baseline: Baseline) -> LineForecast:
    """Blend any budget into the baseline, attach the errors, and return to the line's own unit."""
    values, covariance = baseline.values, _baseline_covariance(line, baseline)
    shares = dict(zip(baseline.methods, baseline.shares.tolist(), strict=True))
    factor = 1.0
    if weighed := _weigh_budget_or_total(line, values, covariance):
        method, weight = weighed
        values, covariance = blend_with_budget(values, covariance, weight)
        shares = {other: share * (1 - weight.share) for other, share in shares.items()}
        shares[method], factor = weight.share, weight.factor
    path = CombinedPath(
        model=line.path.model,
        steps=line.path.steps,
        covariance=covariance,
        unit=line.unit,
        adjustment_risk=_adjustment_risk(line, shares[Method.MODEL]),
        skewness=covariances.LUMPY_SKEW
        * (1 - baseline.smoothness)
        * float(np.sign(line.history.sum())),
        randomness=(1 - baseline.smoothness) * min(baseline.irregularity, 1.0),
    )
    return LineForecast(
        values=finite(line.clip_to_limits(values) * line.unit + 0.0),
        path=path,
        shares=shares,
        budget_factor=factor,
        smoothness=baseline.smoothness,
        growth=baseline.growth,
    )


def _baseline_covariance(line: LineInputs, baseline: Baseline) -> Floats:
    """Mix the model's errors with those of a lumpy line, by how smooth the line is."""
    smooth = covariances.model_covariance(line.path, line.unit)
    lumpy = covariances.noise_covariance(line.history, line.periods_per_year, line.periods_left)
    lumpy += covariances.disagreement_covariance(
        baseline.forecasts, baseline.weights, baseline.values
    )
    lumpy += covariances.unforeseen_variance(
        line.history, line.periods_per_year, line.least_spread / line.unit
    )
    is_quiet = not baseline.values.any() and not line.path.model.least_spread
    least = line.least_spread / line.unit if is_quiet else 0.0
    level = covariances.level_covariance(baseline.values, len(line.history), least)
    return baseline.smoothness * smooth + (1 - baseline.smoothness) * lumpy + level


def _weigh_budget_or_total(
    line: LineInputs, values: Floats, covariance: Floats
) -> tuple[Method, BudgetWeight] | None:
    """Return the budget or total to blend in, with its weight, or None if there is none.

    A phased budget is always used. A year's total is used only for a flow that lacks history.
    """
    if line.phased_budget:
        phased_budget = line.phased_budget.in_unit(line.unit)
        weight = weigh_phased_budget(
            phased_budget,
            values,
            covariance,
            lacks_history=line.lacks_history,
            is_all_zero=line.is_all_zero,
        )
        return Method.BUDGET, weight
    if not line.is_flow or not line.lacks_history or line.has_stopped or line.periods_per_year == 1:
        return None
    totals = {
        Method.LEFT_OF_BUDGET: line.annual_budget,
        Method.LEFT_OF_LAST_YEAR: line.last_year_total,
    }
    for method, total in totals.items():
        if not math.isnan(total):
            left = line.remaining_of_total(total, np.ones(line.periods_left))
            return method, weigh_annual_total(
                left, line.periods_per_year, is_all_zero=line.is_all_zero
            )
    return None


def _adjustment_risk(line: LineInputs, models_share: float) -> Floats:
    """Return what each period would gain if a recent jump lasted, or a stopped line restarted."""
    if not line.has_stopped:
        return models_share * line.path.jump
    figures = np.nan_to_num(line.figures)
    while_it_ran = np.trim_zeros(figures, "b")[-line.periods_per_year :]
    return np.full(line.periods_left, _RESTART_SHARE * while_it_ran.mean())
