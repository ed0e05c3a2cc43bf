"""Every combination of a table's forecasts, and which of them to trust."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from wadecast.cells.alignment import POSITIVE_FOR_POWER
from wadecast.errors import InputError
from wadecast.models.combining import induced
from wadecast.models.combining.backtest import (
    INDUCED,
    USUAL_MIN_HISTORY,
    Backtest,
    Score,
    blend_backtest,
    default_min_history,
    scores,
)
from wadecast.models.combining.bias import biases
from wadecast.models.combining.blend import Blend, fit_blends
from wadecast.models.combining.debiasing import recommend_debiased
from wadecast.models.combining.optimal import OBJECTIVES
from wadecast.models.combining.power import PowerErrors, power_errors
from wadecast.models.combining.recommend import CAUTIOUS, full_backtest, recommend
from wadecast.models.combining.rules import fixed_weights
from wadecast.models.common import Floats, finite
from wadecast_books import Column, Label
from wadecast_jobs.combine.comparison import Comparison
from wadecast_jobs.combine.likely_range import LikelyRange, likely_range

FEWEST_TO_BACKTEST = 4
RECOMMENDED = "Recommended"
_MOST_PERIOD_WEIGHTS = 200_000


@dataclass(frozen=True)
class Combination:
    name: str
    criterion: str
    weights: Floats  # by method; for an induced one, its future weights
    values: Floats  # for every period of the table: NaN where there is nothing to combine
    objective: float = np.nan  # NaN for a rule, which minimises nothing
    by_rank: induced.InducedWeights | None = None


@dataclass(frozen=True)
class BacktestScores:
    start: int
    refits: int
    methods: list[Score]
    combinations: dict[str, Score]
    recommended: Score


class CombineResult:
    """All the combinations, and the one that is recommended.

    Errors alone are taken as forecasts of an actual of zero. The recommendation learns from the
    `usable` periods, which have an actual and any forecast. The published criteria are defined for
    full tables only, so they take the `complete` ones.
    """

    def __init__(
        self,
        comparison: Comparison,
        power: float,
        omitted_weights: str | None = None,
        *,
        of_fitted_models: bool = False,
    ) -> None:
        self.comparison, self.power, self.omitted_weights = comparison, power, omitted_weights
        self.of_fitted_models = of_fitted_models
        self.methods = [method.name for method in comparison.methods]
        self.actual, self.forecasts = _actual_and_forecasts(comparison, power)
        present, known = ~np.isnan(self.forecasts), ~np.isnan(self.actual)
        fewest = len(self.methods) if of_fitted_models else 1
        self._covered = present.sum(axis=1) >= fewest
        self.usable, self.complete = known & self._covered, known & present.all(axis=1)
        if not self.usable.any():
            raise InputError(
                f'Sheet "{comparison.source.sheet}" has no period with both an actual and a '
                "forecast. Add the forecasts that cover the actual's periods."
            )
        self.complete_count = int(self.complete.sum())
        self.to_come = [
            period
            for period in range(np.flatnonzero(known)[-1] + 1, len(known))
            if self._covered[period]
        ]
        if comparison.actual and power != 1:
            _require_positive(comparison.actual, self.usable)
            for method in comparison.methods:
                _require_positive(method, self._covered)

        self._usable_figures = self.actual[self.usable], self.forecasts[self.usable]
        self._complete_figures = self.actual[self.complete], self.forecasts[self.complete]
        self.biases = biases(*self._usable_figures)
        self.recommendation = recommend(*self._usable_figures, power)
        criterion = self.recommendation.criterion
        blend = fit_blends(*self._usable_figures, [criterion], power, False)[criterion]
        self.unscaled = self._recommended_combination(criterion, blend)
        self.debiased = recommend_debiased(*self._usable_figures, power, criterion)
        self.recommended = self.unscaled
        if self.debiased:
            self.recommended = self._recommended_combination(
                self.debiased.criterion, self.debiased.blend
            )

        if comparison.inducing:
            inducing = np.column_stack(
                [column.values[self.complete] for column in comparison.inducing]
            )
            self.order = induced.order_by_inducing(inducing)
        else:
            self.order = induced.order_by_error(*self._complete_figures)
        self.lists_period_weights = self.order.size <= _MOST_PERIOD_WEIGHTS
        names = dict.fromkeys([criterion, CAUTIOUS, *OBJECTIVES, "RECENT"])
        self.fixed = {name: self._fixed_combination(name) for name in names if self.complete_count}
        self.induced = {
            name: self._induced_combination(name) for name in OBJECTIVES if self.complete_count
        }
        self.combinations = [self.recommended, *self.fixed.values(), *self.induced.values()]

    @property
    def complete_labels(self) -> list[Label]:
        return list(compress(self.comparison.calendar.labels, self.complete))

    def error_matrix(self, *, by_rank: bool) -> Floats:
        errors = induced.ranked(self._errors.values, self.order) if by_rank else self._errors.values
        return finite(errors.T @ errors)

    @cached_property
    def backtest(self) -> BacktestScores | None:
        """The backtest's scores, or None if there are too few complete periods."""
        if self.complete_count < FEWEST_TO_BACKTEST:
            return None
        start, count = default_min_history(self.complete_count), len(self.methods)
        tried = full_backtest(*self._complete_figures, start, self.power, self.order)
        made = {**tried.forecasts, RECOMMENDED: self._recommended_backtest(tried)}
        marks = scores(*self._complete_figures, replace(tried, forecasts=made))
        by_name = dict(zip(made, marks[count:], strict=True))
        recommended = by_name.pop(RECOMMENDED)
        return BacktestScores(
            start=start,
            refits=tried.refits,
            methods=marks[:count],
            combinations=by_name,
            recommended=recommended,
        )

    @cached_property
    def range(self) -> LikelyRange | None:
        """The range for the periods to come. None for fitted models, which saw every actual."""
        if self.of_fitted_models or not self.to_come:
            return None
        actual, forecasts = self._usable_figures
        criterion, tested = self.recommended.criterion, self.recommended.values[self.usable]
        # The plain mean learns nothing, so all its past misses were made in ignorance.
        if self.debiased or criterion != CAUTIOUS:
            start, debias = USUAL_MIN_HISTORY, bool(self.debiased)
            tried = blend_backtest(actual, forecasts, start, self.power, [criterion], debias)
            actual, tested = actual[start:], tried.forecasts[criterion]
        return likely_range(self.recommended.values[self.to_come], actual, tested)

    def _recommended_backtest(self, tried: Backtest) -> Floats:
        """Return the recommendation's forecasts for the periods that the others were tested on."""
        criterion, debias = self.recommended.criterion, bool(self.debiased)
        if not debias and (criterion == CAUTIOUS or self.complete_count == self.usable.sum()):
            return tried.forecasts[criterion]
        rows = np.flatnonzero(self.complete[self.usable])[tried.start :]
        start = min(int(rows[0]), USUAL_MIN_HISTORY)
        retried = blend_backtest(*self._usable_figures, start, self.power, [criterion], debias)
        return retried.forecasts[criterion][rows - start]

    @cached_property
    def _errors(self) -> PowerErrors:
        return power_errors(*self._complete_figures, self.power)

    def _recommended_combination(self, criterion: str, blend: Blend) -> Combination:
        values = self._combine(blend.shares, blend.factors)
        return Combination(
            name=RECOMMENDED, criterion=criterion, weights=blend.shares, values=values
        )

    def _fixed_combination(self, criterion: str) -> Combination:
        weights = fixed_weights(self._errors.scaled, criterion)
        return Combination(
            name=criterion,
            criterion=criterion,
            weights=weights,
            objective=self._objective(criterion, weights),
            values=self._combine(weights),
        )

    def _induced_combination(self, criterion: str) -> Combination:
        found = induced.induced_weights(self._errors.scaled, self.order, criterion)
        weights = np.tile(found.future, (len(self.forecasts), 1))
        weights[self.complete] = found.periods
        return Combination(
            name=INDUCED + criterion,
            criterion=criterion,
            weights=found.future,
            by_rank=found,
            objective=self._objective(criterion, found.periods),
            values=self._combine(weights),
        )

    def _combine(self, shares: Floats, factors: Floats | None = None) -> Floats:
        blend = Blend(shares, np.ones(len(self.methods)) if factors is None else factors)
        return blend.of(np.where(self._covered[:, None], self.forecasts, np.nan), self.power)

    def _objective(self, criterion: str, weights: Floats) -> float:
        if criterion not in OBJECTIVES:
            return np.nan
        combined = (self._errors.values * weights).sum(axis=1)
        return float(finite(np.array(OBJECTIVES[criterion](combined))))


def _require_positive(column: Column, is_used: NDArray[np.bool_]) -> None:
    used = replace(column, values=np.where(is_used, column.values, np.nan))
    used.require_positive(slice(0, len(is_used)), POSITIVE_FOR_POWER)


def _actual_and_forecasts(comparison: Comparison, power: float) -> tuple[Floats, Floats]:
    columns = np.column_stack([method.values for method in comparison.methods])
    if comparison.actual:
        return comparison.actual.values, columns
    if power != 1:
        raise InputError("A power other than 1 needs the actual and the forecasts. Add them.")
    return np.where(np.isnan(columns).all(axis=1), np.nan, 0.0), 0.0 - columns
