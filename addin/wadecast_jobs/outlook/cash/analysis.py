"""The cash balance over the months ahead."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wadecast.models.automatic.adding_up import by_period
from wadecast.models.automatic.intervals import Doubt
from wadecast.models.common import Floats
from wadecast.models.first_passage import chances_below_zero, chances_by_then, covariance_of
from wadecast.models.year_end.balances import BalanceModel
from wadecast_books import Label
from wadecast_jobs.assumptions.applying.cash_link import CashLink, lines_behind
from wadecast_jobs.assumptions.applying.projections import AssumedBooks, FuturePeriods
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.forecast.projection import Projection, Projections, merge_terms
from wadecast_jobs.outlook.blending import BlendedLine, periods_in_a_year
from wadecast_jobs.outlook.year_sums import LEAST_CHANCE

_YEARS_AHEAD = 1.5
# Where the forecast itself stays above zero, a period is named once the chance has reached this.
# Ranges widen with time, so more is asked of a balance that is forecast to have grown.
_ALARM_IF_LOWER, _ALARM_IF_HIGHER = 0.25, 0.5
# Of the largest balance: a sum that should be nil must not fall below zero by this.
_ROUNDING_NOISE = 1e-9


@dataclass(frozen=True)
class OneOff:
    """A past movement that the forecast does not repeat."""

    line: str
    period: int  # among those of the books
    amount: float  # beyond the usual movement


@dataclass(frozen=True)
class CashOutlook:
    lines: tuple[str, ...]  # those that are added up
    past_periods: tuple[Label, ...]
    past: Floats
    periods: tuple[Label, ...]  # those ahead
    values: Floats
    level: float
    lower: Floats
    upper: Floats
    chances: Floats  # of having been below zero by each period; NaN while a question is open
    from_own_movements: tuple[str, ...]  # the balances that are not worked out from other lines
    one_offs: tuple[OneOff, ...]
    link: CashLink | None  # how the assumptions about the profit reach it
    not_followed: tuple[str, ...]  # the lines whose assumptions do not reach it
    lowest_by_scenario: Mapping[str, float]

    @property
    def lowest_at(self) -> int:
        return int(self.values.argmin())

    @property
    def lowest(self) -> float:
        return float(self.values.min())

    @property
    def lowest_then_by_scenario(self) -> list[float]:
        return [self.lowest, *self.lowest_by_scenario.values()]

    @property
    def chance(self) -> float:
        return float(self.chances[-1])

    @property
    def is_overdrawn(self) -> bool:
        return bool(self.past[-1] < 0)

    @property
    def below_zero_at(self) -> int | None:
        """The first period forecast below zero, or else the first with an alarming chance of it."""
        alarms = np.where(self.values < self.past[-1], _ALARM_IF_LOWER, _ALARM_IF_HIGHER)
        for is_reached in (self.values < 0, self.chances >= alarms):
            if is_reached.any():
                return int(is_reached.argmax())
        return None

    @property
    def may_run_out(self) -> bool:
        return self.is_overdrawn or self.below_zero_at is not None


def has_cash(books: BooksToForecast) -> bool:
    return bool(books.cash) and books.accounts_by_name.keys() >= set(books.cash)


def periods_of_cash(books: BooksToForecast) -> int:
    return max(int(_YEARS_AHEAD * periods_in_a_year(books)), books.periods_to_go)


def lines_that_move_cash(assumed: AssumedBooks) -> set[str]:
    """Return the lines whose automatic forecasts bear on the cash."""
    books, plan, link = assumed.books, assumed.plan, assumed.cash_link
    return lines_behind([*books.cash, *(plan.typed_lines if link else ())], books, plan)


def forecast_cash(
    this_year: FuturePeriods,
    further: FuturePeriods,
    blends: Mapping[str, BlendedLine],
    level: float,
) -> CashOutlook:
    """Return the cash outlook. `further` runs at least as far as it looks."""
    assumed, books = further.assumed, further.assumed.books
    names, known, horizon = books.cash, books.year.known, periods_of_cash(books)
    extended = further.projections()
    cash = _sum_projections(extended, names)
    past = np.nansum([extended.past(name) for name in names], axis=0)
    noise = _ROUNDING_NOISE * np.abs(np.r_[past, cash.values]).max()

    def without_noise(balances: Floats) -> Floats:
        return np.where(np.abs(balances) < noise, 0.0, balances)

    def lowest_in(scenario: str) -> float:
        balances = _sum_projections(further.projections(assumed.effects(scenario)), names).values
        return float(without_noise(balances)[:horizon].min())

    values = without_noise(cash.values)
    doubt = _splice_ranges(
        by_period(_sum_projections(this_year.projections(), names).terms), by_period(cash.terms)
    )
    lower, upper = doubt.bounds(values, level)
    chances = (
        np.full(horizon, math.nan)
        if books.questions
        else _chances_of_running_out(cash, values, doubt, horizon)
    )
    own_lines = lines_behind(list(names), books, assumed.plan)
    balance_models = {
        name: blend.balance_model
        for name, blend in blends.items()
        if blend.balance_model and name in own_lines
    }
    return CashOutlook(
        lines=names,
        past_periods=books.calendar.labels[:known],
        past=without_noise(past),
        periods=books.calendar.after(known, horizon),
        values=values[:horizon],
        level=level,
        lower=lower[:horizon],
        upper=upper[:horizon],
        chances=chances,
        from_own_movements=tuple(balance_models),
        one_offs=_one_offs(balance_models, books),
        link=assumed.cash_link,
        not_followed=_lines_not_followed(assumed),
        lowest_by_scenario={name: lowest_in(name) for name in assumed.scenarios},
    )


def _lines_not_followed(assumed: AssumedBooks) -> tuple[str, ...]:
    books, link = assumed.books, assumed.cash_link
    followed = lines_behind([*books.cash, *(link.signs if link else ())], books, assumed.plan)
    missed = assumed.plan.typed_lines - followed
    return tuple(account.name for account in books.accounts if account.name in missed)


def _chances_of_running_out(cash: Projection, values: Floats, doubt: Doubt, horizon: int) -> Floats:
    singly = chances_below_zero(values, doubt)[:horizon]
    covariance = covariance_of(cash.terms, len(values))[:horizon, :horizon]
    return chances_by_then(singly, covariance, doubt.points).clip(LEAST_CHANCE, 1 - LEAST_CHANCE)


def _one_offs(
    balance_models: Mapping[str, BalanceModel], books: BooksToForecast
) -> tuple[OneOff, ...]:
    return tuple(
        OneOff(
            line=name,
            period=books.accounts_by_name[name].column.span.start + 1 + found.position,
            amount=found.figure - found.used,
        )
        for name, balance in balance_models.items()
        for found in balance.one_offs
    )


def _sum_projections(projections: Projections, names: Sequence[str]) -> Projection:
    parts = [projections[name] for name in names]
    return Projection(
        np.sum([part.values for part in parts], axis=0),
        merge_terms([(part, 1.0) for part in parts]),
    )


def _splice_ranges(this_year: Doubt, extended: Doubt) -> Doubt:
    """Use the statement's spreads to the year's end, and then the longer forecast's."""
    later = slice(len(this_year.spreads), None)
    return replace(
        extended,
        spreads=np.r_[this_year.spreads, extended.spreads[later]],
        skews=np.r_[this_year.skews, np.asarray(extended.skews)[later]],
    )
