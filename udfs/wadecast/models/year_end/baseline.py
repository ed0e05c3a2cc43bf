"""A line's baseline: the weighted combination of its methods, before a budget is blended in.

For speed, lines of the same shape are worked out together, in arrays with a row for each.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats
from wadecast.models.year_end import growth, history, method_weights
from wadecast.models.year_end.inputs import LineInputs
from wadecast.models.year_end.simple_methods import Method, simple_forecasts


class Baseline(NamedTuple):
    """A line's combined forecast and its parts, in multiples of the line's unit."""

    values: Floats
    methods: tuple[Method, ...]  # the model is first
    forecasts: Floats  # by method and period
    shares: Floats
    weights: Floats  # before the highest and the lowest were trimmed
    smoothness: float  # the share reserved for the model before the methods were weighed
    irregularity: float
    growth: float  # the yearly factor that the simple methods carry forward


class _Batch(NamedTuple):
    """What lines must have in common to be worked out in one array."""

    points: int
    periods_per_year: int
    periods_left: int
    uses_simple_methods: bool
    uses_remaining_budget: bool  # what remains of the year's budget is one of the methods


def forecast_baselines(
    lines: Sequence[LineInputs], records: Sequence[method_weights.TrackRecord]
) -> list[Baseline]:
    """Return each line's baseline, with its methods weighed by its track record."""
    alike = defaultdict(list)
    for index, line in enumerate(lines):
        alike[_batch_of(line)].append(index)
    forecasts: dict[int, Baseline] = {}
    for batch, indices in alike.items():
        batch_lines = [lines[index] for index in indices]
        combined = _combine_methods(batch_lines, [records[index] for index in indices], batch)
        forecasts.update(zip(indices, combined, strict=True))
    return [forecasts[index] for index in range(len(lines))]


def _batch_of(line: LineInputs) -> _Batch:
    return _Batch(
        points=len(line.history),
        periods_per_year=line.periods_per_year,
        periods_left=line.periods_left,
        uses_simple_methods=line.is_flow and line.periods_per_year > 1,
        uses_remaining_budget=not (
            math.isnan(line.annual_budget) or line.phased_budget or line.lacks_history
        ),
    )


def _combine_methods(
    lines: list[LineInputs], records: list[method_weights.TrackRecord], batch: _Batch
) -> list[Baseline]:
    y = np.array([line.history for line in lines])
    factors = np.ones(len(lines))
    if batch.uses_simple_methods:
        factors = growth.steady_growth(y, batch.periods_per_year)
    by_method = _forecast_by_method(lines, y, factors, batch)
    methods, forecasts = tuple(by_method), np.stack(list(by_method.values()), axis=1)
    irregularity = history.irregularity(y, batch.periods_per_year)
    if batch.uses_simple_methods:
        smoothness = method_weights.smoothness(history.lumpiness(y, batch.periods_per_year))
        weights = method_weights.weights(methods, irregularity, records)
        shares = (1 - smoothness[:, None]) * method_weights.trim_extremes(
            forecasts.sum(axis=2), weights
        )
        shares[:, 0] += smoothness
    else:
        smoothness = np.ones(len(lines))
        weights = shares = np.ones((len(lines), 1))
    # Methods that agree give exactly their figure, so a fixed rent shows no variance of −0.
    values = forecasts[:, 0] + (shares[:, None] @ (forecasts - forecasts[:, :1]))[:, 0]
    return [
        Baseline(
            values=values[row],
            methods=methods,
            forecasts=forecasts[row],
            shares=shares[row],
            weights=weights[row],
            smoothness=smoothness.item(row),
            irregularity=irregularity.item(row),
            growth=factors.item(row),
        )
        for row in range(len(lines))
    ]


def _forecast_by_method(
    lines: list[LineInputs], y: Floats, growth_factors: Floats, batch: _Batch
) -> dict[Method, Floats]:
    """Return each method's forecasts, by line and period. `y` has the lines' histories."""
    units = np.array([[line.unit] for line in lines])
    paths = [(line.path.model, line.path.steps) for line in lines]
    forecasts = {
        Method.MODEL: [model.forecast(steps.stop)[steps] for model, steps in paths] / units
    }
    if not batch.uses_simple_methods:
        return forecasts
    # Steady growth is taken out of the history, and put back into the forecasts.
    curves = growth.growth_curves(
        growth_factors, batch.periods_per_year, batch.points, batch.periods_left
    )
    past, ahead = np.hsplit(curves, [batch.points])
    level = simple_forecasts(y / past, batch.periods_per_year, batch.periods_left)
    simple = {method: values * ahead for method, values in level.items()}
    if batch.uses_remaining_budget:
        simple.pop(Method.LEFT_OF_LAST_YEAR, None)
        patterns = zip(lines, simple[Method.EARLIER_YEARS], strict=True)
        left = [line.remaining_of_total(line.annual_budget, pattern) for line, pattern in patterns]
        simple[Method.LEFT_OF_BUDGET] = np.array(left)
    events = [model.event_amounts(steps.stop, with_payments=False)[steps] for model, steps in paths]
    floors, caps = np.hsplit([(model.floor, model.cap) for model, _ in paths] / units, 2)
    added = events / units
    return forecasts | {
        method: (values + added).clip(floors, caps) for method, values in simple.items()
    }
