"""The one-click forecast of each series in a table, with a backtest against the naive forecast."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from wadecast.models.automatic.adding_up import by_period, of_sums
from wadecast.models.automatic.forecaster import Forecaster
from wadecast.models.automatic.intervals import DEFAULT_LEVEL
from wadecast.models.common import Floats
from wadecast_books import Label, Measure, Source
from wadecast_jobs.assumptions.applying.projections import (
    AssumedBooks,
    AssumedProjections,
    FuturePeriods,
    LineShare,
    apply_assumptions,
)
from wadecast_jobs.assumptions.applying.rules import YearFacts
from wadecast_jobs.assumptions.applying.sentences import assumption_warnings, notes_with_each_line
from wadecast_jobs.forecast.adjustments import LineAdjustment, describe_adjustments
from wadecast_jobs.forecast.backtest import Holdout, Holdouts
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.forecast.projection import LINES_BETWEEN_UPDATES, fit_accounts, signs_in
from wadecast_jobs.forecast.year_facts import read_year_facts
from wadecast_jobs.letterhead import warn_of_mixed_units
from wadecast_jobs.settings import Settings


@dataclass(frozen=True)
class SeriesForecast:
    account: Account
    past: tuple[Label, ...]
    periods: tuple[Label, ...]
    model: Forecaster | None  # None for a line that is worked out from others, or from assumptions
    season: int
    forecast: Floats
    lower: Floats
    upper: Floats
    holdout: Holdout | None
    adjustments: list[LineAdjustment]
    used: dict[int, float]  # by place in the history, where it or one of its parts was adjusted
    line_share: LineShare | None

    @property
    def name(self) -> str:
        return self.account.name

    @property
    def history(self) -> Floats:
        return self.account.column.figures


@dataclass(frozen=True)
class Headline:
    """The top total over the whole horizon."""

    line: SeriesForecast
    lower: float
    upper: float


@dataclass(frozen=True)
class ForecastResult:
    books: BooksToForecast
    source: Source
    level: float
    lines: list[SeriesForecast]  # series and totals, in the user's order
    adjustments: list[LineAdjustment]
    headline: Headline | None

    @property
    def period_heading(self) -> str:
        return self.books.calendar.heading


def forecast_books(
    books: BooksToForecast, settings: Settings
) -> Generator[str, None, ForecastResult]:
    """Yield progress, and return every line's forecast. Each goes on from its last figure."""
    assumed = apply_assumptions(books, settings)
    models = yield from fit_accounts(assumed.underlying, settings)
    forecaster = _SeriesForecaster(assumed, read_year_facts(assumed, settings), settings, models)
    shown = [
        account
        for account in books.accounts
        if account.is_series or (account.is_shown and account.parts)
    ]
    lines = []
    for done in range(0, len(shown), LINES_BETWEEN_UPDATES):
        if done:
            yield f"Tested {done:,} of {len(shown):,} series"
        lines += forecaster.forecasts(shown[done : done + LINES_BETWEEN_UPDATES])
    projections = {name: forecaster.projections(forecaster.accounts[name]) for name in models}
    source = replace(
        books.source,
        warnings=(
            *warn_of_mixed_units(books.reading),
            *books.source.warnings,
            *assumption_warnings(assumed, projections),
            *forecaster.adjusted.warnings,
        ),
        notes=(*notes_with_each_line(assumed, projections), *books.source.notes),
    )
    headline = None
    if top := _top_total(books):
        top_line = next(line for line in lines if line.account is top)
        doubt = of_sums(
            forecaster.projections(top)[top.name].terms, np.ones((1, forecaster.horizon))
        )
        total = top_line.forecast.sum(keepdims=True)
        lower, upper = doubt.around(total).bounds(total, forecaster.level)
        headline = Headline(top_line, lower[0], upper[0])
    return ForecastResult(
        books, source, forecaster.level, lines, forecaster.adjusted.adjustments, headline
    )


def _top_total(books: BooksToForecast) -> Account | None:
    """Return the bottom line if it is worked out, or else the sum of the most lines."""
    return max(
        (total for total in books.shown_sums if total.line.measure is not Measure.RATIO),
        key=lambda total: (
            total.name == books.bottom_line,
            total.line.measure is Measure.FLOW,
            len(signs_in(total, books.accounts_by_name)),
        ),
        default=None,
    )


class _SeriesForecaster:
    """Turns the fitted models into each line's forecast, bounds and backtest."""

    def __init__(
        self,
        assumed: AssumedBooks,
        year: YearFacts,
        settings: Settings,
        models: dict[str, Forecaster],
    ) -> None:
        self.assumed, self.year, self.books, self.models = assumed, year, assumed.books, models
        self.horizon = settings.horizon_for(self.books.calendar)
        self.level = settings.level or DEFAULT_LEVEL
        self.accounts = self.books.accounts_by_name
        self.adjusted = describe_adjustments(
            assumed.underlying, settings, models, self.horizon, assumed.plan.rules
        )
        self._futures: dict[int, tuple[AssumedProjections, tuple[Label, ...]]] = {}
        self._backtest = Holdouts(self.books, settings, self.horizon)

    def projections(self, account: Account) -> AssumedProjections:
        return self._future_of(account)[0]

    def forecasts(self, accounts: list[Account]) -> list[SeriesForecast]:
        modelled = [account for account in accounts if account.name in self.models]
        self._backtest.prepare(
            [(account, self.models[account.name].pool.season) for account in modelled]
        )
        return list(map(self._forecast, accounts))

    def _forecast(self, account: Account) -> SeriesForecast:
        name, (projections, periods) = account.name, self._future_of(account)
        projection, model = projections[name], self.models.get(name)
        season = max(term.path.model.pool.season for term in projection.terms)
        if model and not projections.is_assumed(name):
            lower, upper = model.interval(self.horizon, self.level)
        else:
            doubt = by_period(projection.terms).around(projection.values)
            lower, upper = doubt.bounds(projection.values, self.level)
            model = None
        return SeriesForecast(
            account=account,
            past=self.books.calendar.labels[account.column.span],
            periods=periods,
            model=model,
            season=season,
            forecast=projection.values,
            lower=lower,
            upper=upper,
            holdout=self._backtest.holdout(account, season),
            adjustments=self.adjusted.by_line.get(name, []),
            used=self._adjusted_figures(account),
            line_share=projections.line_share(name),
        )

    def _adjusted_figures(self, account: Account) -> dict[int, float]:
        """Return the figures that stood in for those in the books, by place in the history."""
        if not account.sources:
            return {
                adjustment.position - 1: np.nan_to_num(adjustment.used)
                for adjustment in self.adjusted.by_line[account.name]
            }
        column, used = account.column, dict[int, float]()
        for name, sign in signs_in(account, self.accounts).items():
            for adjustment in self.adjusted.by_line.get(name, ()):
                position = (
                    self.accounts[name].column.span.start
                    + adjustment.position
                    - 1
                    - column.span.start
                )
                if 0 <= position < len(column.figures) and np.isfinite(
                    moved := adjustment.used - adjustment.figure
                ):
                    used[position] = used.get(position, column.figures[position]) + sign * moved
        return used

    def _end(self, account: Account) -> int:
        """Return where the account's figures end, or those of the lines that it is made from."""
        rule = self.assumed.plan.rules.get(account.name)
        needed = rule.needs if rule and rule.needs else account.sources
        return max([account.column.span.stop, *(self._end(self.accounts[name]) for name in needed)])

    def _future_of(self, account: Account) -> tuple[AssumedProjections, tuple[Label, ...]]:
        """Return the forecasts from the account's end on, and their periods' labels."""
        end = self._end(account)
        if end not in self._futures:
            future = FuturePeriods(
                self.assumed, self.models, self.year, range(end, end + self.horizon)
            )
            self._futures[end] = future.projections(), self.books.calendar.after(end, self.horizon)
        return self._futures[end]
