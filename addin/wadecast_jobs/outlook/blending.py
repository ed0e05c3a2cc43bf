"""Each line's rest of the year: the model, the plain methods and the budget, combined."""

import math
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from wadecast.models.automatic.adding_up import Path, Term
from wadecast.models.automatic.cleaning import events_from
from wadecast.models.automatic.forecaster import UNLIMITED, Forecaster, Limits, fit
from wadecast.models.common import Floats, gaps_as_zero
from wadecast.models.year_end.backtest import Backtest, BacktestCase, backtest_earlier_years
from wadecast.models.year_end.balances import BalanceModel, balance_movements
from wadecast.models.year_end.budget import PhasedBudget
from wadecast.models.year_end.extension import extend_past_year_end
from wadecast.models.year_end.forecast import LineForecast, forecast_remaining_periods
from wadecast.models.year_end.inputs import LineInputs
from wadecast.models.year_end.method_weights import TrackRecord
from wadecast.models.year_end.run_rate import forecast_at_run_rate
from wadecast.models.year_end.simple_methods import Method
from wadecast_books import LineKind, Measure
from wadecast_jobs.assumptions.applying.cash_link import cash_balances
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.forecast.projection import (
    LEAST_DOUBT,
    LINES_BETWEEN_UPDATES,
    Projection,
    Projections,
    average_size,
    fit_up_to,
)
from wadecast_jobs.settings import Settings

_MOST_YEARS_BACK = 3
# How many periods a budget is judged by. Last year's budget was a different plan, so its periods
# count only while this year has too few.
_FEWEST_JUDGED, _MOST_JUDGED = 3, 12


@dataclass(frozen=True)
class BlendedLine:
    """One line's forecast for the rest of the year, with what the report says about it."""

    forecast: LineForecast
    has_stopped: bool
    is_nil: bool  # it has never had a posting
    is_short: bool  # it has under a year of figures
    extend: Callable[[int], LineForecast]  # to a horizon past the year's end
    balance_model: BalanceModel | None = None  # for cash that is forecast from its own movements

    @property
    def projection(self) -> Projection:
        return _projection(self.forecast)

    def extended_projection(self, horizon: int) -> Projection:
        """Return the projection for the rest of the year and beyond, `horizon` periods in all."""
        return _projection(self.extend(horizon))

    @property
    def budget_share(self) -> float | None:
        shares = self.forecast.shares
        return shares.get(Method.BUDGET, shares.get(Method.LEFT_OF_BUDGET))


@dataclass(frozen=True)
class BlendedLines:
    lines: dict[str, BlendedLine]
    # By years ago, oldest first, and by line: the forecast of the rest, made at this point.
    earlier: dict[int, dict[str, float]]


def _projection(forecast: LineForecast) -> Projection:
    return Projection(forecast.values, (Term(forecast.path, 1.0),))


def periods_in_a_year(books: BooksToForecast) -> int:
    """Return the periods in a year, even if the books start within it or it has a 53rd week."""
    year, to_go = books.year, books.periods_to_go
    if year.before and year.before.stop - year.before.start >= to_go:
        return int(year.before.stop - year.before.start)
    if year.is_whole:
        return year.elapsed + to_go
    return max(year.elapsed + to_go, books.calendar.season or 0)


def blend_lines(
    books: BooksToForecast, settings: Settings, models: Mapping[str, Forecaster]
) -> Generator[str, None, BlendedLines]:
    """Yield progress, and return each line's forecast, weighted by how earlier years went.

    Each part of the business is weighed by itself, so that it gets what it would get alone.
    """
    lines: dict[str, BlendedLine] = {}
    tried = []
    for accounts in books.inputs_by_part:
        if len(lines) >= LINES_BETWEEN_UPDATES:
            yield f"Weighed {len(lines):,} of {len(models):,} series"
        blender = _Blender(books, accounts, settings, models)
        past = yield from _backtest_methods(blender, [account.name for account in accounts])
        lines |= blender.blend_all(past.records)
        if blender.flows or not books.parts:
            tried.append(dict(zip(blender.years_to_try(), past.totals, strict=True)))
    earlier = {
        years_ago: {name: rest for years in tried for name, rest in years[years_ago].items()}
        for years_ago in min(tried, key=len, default={})
    }
    return BlendedLines(lines, earlier)


def _backtest_methods(blender: "_Blender", names: list[str]) -> Generator[str, None, Backtest]:
    """Yield progress, and return each method's record in earlier years.

    The models of those years take much memory, and are not kept.
    """
    years: list[dict[str, BacktestCase]] = []
    for years_ago in blender.years_to_try():
        years.append({})
        for first in range(0, len(blender.flows), LINES_BETWEEN_UPDATES):
            if first:
                yield f"Tried {first:,} of {len(blender.flows):,} series on an earlier year"
            batch = blender.flows[first : first + LINES_BETWEEN_UPDATES]
            years[-1] |= blender.backtest_cases(batch, years_ago)
    return backtest_earlier_years(years, names)


class _Blender:
    """Builds the inputs of the lines that are forecast by themselves, now and in earlier years."""

    def __init__(
        self,
        books: BooksToForecast,
        accounts: list[Account],
        settings: Settings,
        models: Mapping[str, Forecaster],
    ) -> None:
        self._books, self._settings, self._models = books, settings, models
        self._known, self._year_length = books.year.known, periods_in_a_year(books)
        self._to_go = books.periods_to_go
        self.accounts = accounts
        self.flows = [account for account in self.accounts if account.line.measure is Measure.FLOW]
        projections = Projections(books, models, self._known, self._to_go)
        self._past = {account.name: projections.past(account.name) for account in accounts}
        self._average_size = average_size(accounts)
        self._has_money = any(account.line.kind.effect for account in self.flows)
        self._cash = cash_balances(books)

    def years_to_try(self) -> list[int]:
        """Return how many years ago to backtest, oldest first. Each had a whole year before it."""
        start = min((account.column.span.start for account in self.flows), default=self._known)
        whole_years = (self._books.year.periods.start - start) // self._year_length
        return list(range(min(whole_years - 1, _MOST_YEARS_BACK), 0, -1))

    def blend_all(self, records: Mapping[str, TrackRecord]) -> dict[str, BlendedLine]:
        lines = [self.current_inputs(account) for account in self.accounts]
        forecasts = forecast_remaining_periods(
            lines, [records[account.name] for account in self.accounts]
        )
        return {
            account.name: self._blend(account, line, forecast, records[account.name])
            for account, line, forecast in zip(self.accounts, lines, forecasts, strict=True)
        }

    def _blend(
        self, account: Account, line: LineInputs, forecast: LineForecast, record: TrackRecord
    ) -> BlendedLine:
        is_short = len(line.history) < line.periods_per_year
        if account.name in self._cash and not line.is_all_zero:
            balance_model = self._fit_balance_model(account)
            return BlendedLine(
                forecast=balance_model.forecast(self._to_go),
                has_stopped=False,
                is_nil=False,
                is_short=is_short,
                extend=balance_model.forecast,
                balance_model=balance_model,
            )
        if self._books.reading.mapping.is_rough and line.is_flow and math.isnan(line.annual_budget):
            forecast = forecast_at_run_rate(line, forecast, self._average_size)
        return BlendedLine(
            forecast=forecast,
            has_stopped=line.has_stopped,
            is_nil=line.is_all_zero,
            is_short=is_short,
            extend=partial(extend_past_year_end, line, forecast, record),
        )

    def current_inputs(self, account: Account) -> LineInputs:
        name, span = account.name, account.column.span
        is_flow, skipped = account.line.measure is Measure.FLOW, self._known - span.stop
        budget = self._books.budget_to_follow.yearly.get(name, math.nan)
        model = self._models[name]
        if not account.column.figures.any():
            model = model.within(_limits_of_nil(budget)).within(self._settings.limits)
        last_year = self._books.last_year.yearly.get(name, math.nan)
        if not self._books.year.is_whole:
            # What remains of a total cannot be told without the year's first periods.
            budget = last_year = math.nan
        return LineInputs(
            figures=self._past[name][span.start :],
            path=Path(model, slice(skipped, skipped + self._to_go)),
            periods_per_year=self._year_length,
            is_flow=is_flow,
            phased_budget=self._phased_budget(
                account.column.values, self._books.budget_to_follow.phased.get(name)
            ),
            annual_budget=budget,
            last_year_total=last_year,
            least_spread=LEAST_DOUBT * (self._size_among_its_like(account) if is_flow else 1.0),
        )

    def _size_among_its_like(self, account: Account) -> float:
        """Return the average line's size; but for a count, such as units sold, its own."""
        is_count = account.line.kind is LineKind.OTHER and self._has_money
        return (account.typical_size if is_count else 0.0) or self._average_size

    def backtest_cases(self, accounts: list[Account], years_ago: int) -> dict[str, BacktestCase]:
        """Return each line as it was known some years ago, except lines that had not begun."""
        known = self._known - years_ago * self._year_length
        begun = [account for account in accounts if account.column.span.start < known]
        stops = [
            int(np.flatnonzero(~np.isnan(account.column.values[:known]))[-1]) + 1
            for account in begun
        ]
        models = fit_up_to(list(zip(begun, stops, strict=True)), self._books, self._settings)
        found = {}
        for account, stop, model in zip(begun, stops, models, strict=True):
            past = self._past[account.name]
            line = LineInputs(
                figures=past[account.column.span.start : known],
                path=Path(model, slice(known - stop, known - stop + self._to_go)),
                periods_per_year=self._year_length,
            )
            found[account.name] = BacktestCase(
                line, float(gaps_as_zero(past[known : known + self._to_go]).sum())
            )
        return found

    def _fit_balance_model(self, account: Account) -> BalanceModel:
        name, start, books = account.name, account.column.span.start, self._books
        phased = None
        if (budget := self._books.budget.phased.get(name)) is not None:
            # Before a budget's first period, the books' own balance stands for it.
            actual = np.r_[self._past[name], np.full(self._to_go, np.nan)]
            before = np.where(np.isnan(budget), actual, budget)
            planned = budget - np.r_[np.nan, before[:-1]]
            phased = self._phased_budget(np.diff(account.column.values, prepend=np.nan), planned)
        balances, settings = self._past[name][start:], self._settings
        return BalanceModel(
            balances=balances,
            model=self._models[name],
            movement_model=fit(
                balance_movements(balances),
                settings.season or books.calendar.season,
                events_from(books.events_of(account.line), start + 1),
                adjust=settings.adjust,
            ),
            finds_one_offs=settings.adjust,
            periods_per_year=self._year_length,
            phased_budget=phased,
        )

    def _phased_budget(self, figures: Floats, budget: Floats | None) -> PhasedBudget | None:
        if budget is None:
            return None
        actual = figures[: self._known]
        both = np.flatnonzero(~np.isnan(actual + budget[: self._known]))[-_MOST_JUDGED:]
        this_year = both[both >= self._books.year.periods.start]
        if len(this_year) >= _FEWEST_JUDGED:
            both = this_year
        return PhasedBudget(
            actual=actual[both], budgeted=budget[both], remaining=budget[self._known :]
        )


def _limits_of_nil(budget: float) -> Limits:
    """Return the limits of a line without postings, whose only sign is that of its budget."""
    if budget > 0:
        return Limits(floor=0.0, cap=math.inf)
    if budget < 0:
        return Limits(floor=-math.inf, cap=0.0)
    return UNLIMITED
