"""The one-click forecast of each series in a table, with a backtest against the naive forecast."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from wadecast.models.automatic.adding_up import by_period, of_sums
from wadecast.models.automatic.forecaster import Forecaster
from wadecast.models.automatic.intervals import DEFAULT_LEVEL
from wadecast.models.common import Floats
from wadecast_addin.jobs.forecast.adjustments import Change, changes_of, warnings_about
from wadecast_addin.jobs.forecast.backtest import Backtest, Holdout
from wadecast_addin.jobs.forecast.projection import (
    LINES_BETWEEN_UPDATES,
    Projection,
    Projections,
    fit_accounts,
    signs_in,
)
from wadecast_addin.jobs.settings import Settings
from wadecast_addin.tables.panel import Measure
from wadecast_addin.tables.periods.labels import Label
from wadecast_addin.tables.picks.model import Account, Books, Source


@dataclass(frozen=True)
class SeriesForecast:
    account: Account
    past: tuple[Label, ...]
    periods: tuple[Label, ...]
    model: Forecaster | None  # None for a line that is worked out from others
    season: int
    forecast: Floats
    lower: Floats
    upper: Floats
    holdout: Holdout | None
    changes: list[Change]
    used: dict[int, float]  # by place in the history, where it or one of its parts was adjusted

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
    books: Books
    source: Source
    level: float
    lines: list[SeriesForecast]  # series and totals, in the user's order
    changes: list[Change]
    headline: Headline | None

    @property
    def period_heading(self) -> str:
        return self.books.periods.heading


def forecast_table(books: Books, settings: Settings) -> Generator[str, None, ForecastResult]:
    """Yields its progress. Each series goes on from its own last figure."""
    models = yield from fit_accounts(books, settings)
    work = _Work(books, settings, models)
    shown = [one for one in books.accounts if one.is_series or (one.is_shown and one.parts)]
    lines = []
    for at in range(0, len(shown), LINES_BETWEEN_UPDATES):
        if at:
            yield f"Tested {at:,} of {len(shown):,} series"
        lines += work.forecasts(shown[at : at + LINES_BETWEEN_UPDATES])
    warnings = warnings_about(books, settings, models, work.changes, work.horizon)
    source = replace(books.source, warnings=(*books.source.warnings, *warnings))
    changes = [change for some in work.changes.values() for change in some]
    headline = None
    if top := _top_total(books):
        line = next(one for one in lines if one.account is top)
        doubt = of_sums(work.projection(top).terms, np.ones((1, work.horizon)))
        lower, upper = doubt.bounds(line.forecast.sum(keepdims=True), work.level)
        headline = Headline(line, lower[0], upper[0])
    return ForecastResult(books, source, work.level, lines, changes, headline)


def _top_total(books: Books) -> Account | None:
    """The bottom line if it is worked out, or else the sum of the most lines."""
    by_name = {account.name: account for account in books.accounts}
    return max(
        (total for total in books.totals if total.line.measure is not Measure.RATIO),
        key=lambda total: (
            total.name == books.bottom_line,
            total.line.measure is Measure.FLOW,
            len(signs_in(total, by_name)),
        ),
        default=None,
    )


class _Work:
    def __init__(self, books: Books, settings: Settings, models: dict[str, Forecaster]) -> None:
        self.books, self.settings, self.models = books, settings, models
        self.horizon, self.level = (
            settings.horizon_for(books.periods),
            settings.level or DEFAULT_LEVEL,
        )
        self.accounts = {account.name: account for account in books.accounts}
        self.changes = {
            name: changes_of(self.accounts[name].column, books.periods, model)
            for name, model in models.items()
        }
        self._from: dict[int, tuple[Projections, tuple[Label, ...]]] = {}
        self._backtest = Backtest(books, settings, self.horizon)

    def projection(self, account: Account) -> Projection:
        return self._going_on_from(account)[0][account.name]

    def forecasts(self, accounts: list[Account]) -> list[SeriesForecast]:
        own = [one for one in accounts if one.name in self.models]
        self._backtest.prepare([(one, self.models[one.name].pool.season) for one in own])
        return list(map(self._forecast, accounts))

    def _forecast(self, account: Account) -> SeriesForecast:
        projection, model = self.projection(account), self.models.get(account.name)
        if model:
            lower, upper = model.interval(self.horizon, self.level)
        else:
            lower, upper = by_period(projection.terms).bounds(projection.values, self.level)
        season = max(term.path.model.pool.season for term in projection.terms)
        return SeriesForecast(
            account,
            self.books.periods.labels[account.column.span],
            self._going_on_from(account)[1],
            model,
            season,
            projection.values,
            lower,
            upper,
            self._backtest.holdout(account, season),
            self.changes.get(account.name, []),
            self._used(account),
        )

    def _used(self, account: Account) -> dict[int, float]:
        if not account.sources:
            return {one.position - 1: np.nan_to_num(one.used) for one in self.changes[account.name]}
        column, used = account.column, dict[int, float]()
        for name, sign in signs_in(account, self.accounts).items():
            for one in self.changes.get(name, ()):
                at = self.accounts[name].column.span.start + one.position - 1 - column.span.start
                if 0 <= at < len(column.figures) and np.isfinite(moved := one.used - one.figure):
                    used[at] = used.get(at, column.figures[at]) + sign * moved
        return used

    def _end(self, account: Account) -> int:
        return max(
            [account.column.span.stop, *(self._end(self.accounts[x]) for x in account.sources)]
        )

    def _going_on_from(self, account: Account) -> tuple[Projections, tuple[Label, ...]]:
        end = self._end(account)
        if end not in self._from:
            labels = self.books.periods.after(end, self.horizon)
            self._from[end] = Projections(self.books, self.models, end, self.horizon), labels
        return self._from[end]
