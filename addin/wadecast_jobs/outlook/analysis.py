"""Each line's year: the actuals so far, the forecast for the rest, and its gap to budget."""

import math
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from wadecast_books import Label, Question, Source, Year, year_after
from wadecast_jobs.assumptions.applying.plan import Effect
from wadecast_jobs.assumptions.applying.projections import (
    FuturePeriods,
    apply_assumptions,
    with_cash_following,
)
from wadecast_jobs.assumptions.applying.rules import YearFacts
from wadecast_jobs.assumptions.applying.sentences import (
    assumption_notes,
    assumption_warnings,
    warn_of_guessed_kinds,
    warn_of_idle_items,
)
from wadecast_jobs.assumptions.model import Item
from wadecast_jobs.forecast.adjustments import LineAdjustment, describe_adjustments
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.forecast.projection import fit_accounts
from wadecast_jobs.letterhead import sheets_differ_in_unit, warn_of_mixed_units
from wadecast_jobs.outlook.basis import describe_basis
from wadecast_jobs.outlook.blending import BlendedLine, blend_lines, periods_in_a_year
from wadecast_jobs.outlook.cash.analysis import (
    CashOutlook,
    forecast_cash,
    has_cash,
    lines_that_move_cash,
    periods_of_cash,
)
from wadecast_jobs.outlook.cross_checks import CrossChecks, make_cross_checks
from wadecast_jobs.outlook.next_year.analysis import NextYear, forecast_next_year
from wadecast_jobs.outlook.since_last.analysis import SinceLast, compare_with_earlier
from wadecast_jobs.outlook.what_if import (
    ItemEffect,
    Scenario,
    forecast_scenarios,
    measure_item_effects,
)
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.outlook.year_remarks import year_notes, year_warnings
from wadecast_jobs.outlook.year_sums import Progress, YearSums
from wadecast_jobs.settings import Settings

USUAL_LEVEL = 0.8


@dataclass(frozen=True)
class OutlookResult:
    books: BooksToForecast
    year: Year
    source: Source
    level: float
    lines: list[YearLine]  # the whole business's
    lines_of_parts: list[YearLine]
    headline: YearLine  # among the lines
    progress: Progress
    adjustments: list[LineAdjustment]
    cross_checks: CrossChecks
    cash: CashOutlook | None
    since_last: SinceLast
    future: FuturePeriods  # the periods to go, with what was assumed of them
    effects_by_item: Mapping[Item, ItemEffect]
    scenarios: list[Scenario]
    next_year: NextYear | None
    year_before: str = "last year"  # what the year before `year` is called

    @property
    def all_lines(self) -> list[YearLine]:
        return [*self.lines, *self.lines_of_parts]

    @property
    def parts(self) -> dict[str, YearLine]:
        """For each part of the business, its line for what it adds to the headline."""
        by_name = {line.name: line for line in self.lines_of_parts}
        bottoms = ((part.name, part.bottom_line) for part in self.books.parts)
        return {name: by_name[bottom] for name, bottom in bottoms if bottom in by_name}

    @property
    def item_effects(self) -> tuple[ItemEffect, ...]:
        return tuple(effect for effect in self.effects_by_item.values() if effect.by_line)

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.books.questions

    @property
    def periods(self) -> tuple[Label, ...]:
        return self.year.labels[self.year.periods]

    @property
    def elapsed(self) -> int:
        return self.year.elapsed

    @cached_property
    def against_budget(self) -> bool:
        """Whether lines are compared with the budget, rather than with last year."""
        return not math.isnan(self.headline.budget) or (
            math.isnan(self.headline.last_year) and self.has_budget
        )

    @property
    def has_budget(self) -> bool:
        return any(not math.isnan(line.budget) for line in self.lines)

    @property
    def base_name(self) -> str:
        return "budget" if self.against_budget else self.year_before

    @property
    def aim(self) -> str:
        """What a line's chance is of."""
        return "making budget" if self.against_budget else "doing as well as last year"

    @property
    def outlook_and_scenarios(self) -> list[Scenario]:
        return [Scenario("The outlook", self.headline), *self.scenarios]

    def variance(self, line: YearLine) -> float:
        return line.full_year - self.base(line)

    def base(self, line: YearLine) -> float:
        """Return the figure that a line is compared with: its budget, or its last year."""
        return line.budget if self.against_budget else line.last_year

    def chance_of_making_it(self, line: YearLine) -> float:
        """Return the chance that a line reaches its base or, for a cost, stays within it."""
        chance = line.chance if self.against_budget else line.chance_of_growth
        return 1 - chance if line.direction < 0 else chance


def forecast_year(
    books: BooksToForecast, settings: Settings
) -> Generator[str, None, OutlookResult]:
    """Yield progress, and return the outlook."""
    year, level = books.year, settings.level or USUAL_LEVEL
    assumed = apply_assumptions(books, settings)
    if has_cash(books) and not sheets_differ_in_unit(books.reading):
        assumed = with_cash_following(assumed)
    models = yield from fit_accounts(assumed.underlying, settings)
    blends = yield from blend_lines(assumed.underlying, settings, models)

    def sums_with(effects: Sequence[Effect]) -> YearSums:
        return YearSums(books, future.projections(effects), level)

    to_go = books.periods_to_go
    automatic = {name: blend.projection for name, blend in blends.lines.items()}
    periods = range(year.known, year.periods.stop)
    future = FuturePeriods(assumed, models, _year_facts(books), periods, automatic)
    projections = future.projections()
    sums = YearSums(books, projections, level)
    bases = {name: describe_basis(name, blend, projections) for name, blend in blends.lines.items()}
    lines = [sums.line(account, bases.get(account.name)) for account in books.accounts]
    headline = next(line for line in lines if line.name == books.bottom_line)
    since = compare_with_earlier(books, lines, headline)
    not_by_model = {
        *assumed.plan.rules,
        *(name for name, blend in blends.lines.items() if blend.balance_model),
        *(models if books.reading.mapping.is_rough else ()),
    }
    adjusted = describe_adjustments(assumed.underlying, settings, models, to_go, not_by_model)
    warnings = (
        *warn_of_mixed_units(books.reading),
        *books.source.warnings,
        *year_warnings(books, settings),
        *assumption_warnings(assumed, dict.fromkeys(models, projections)),
        *warn_of_guessed_kinds(assumed),
        *warn_of_idle_items(assumed),
        *since.warnings,
        *adjusted.warnings,
    )
    cash, next_year = _look_past_year_end(future, blends.lines, settings, level)
    if next_year:
        new = [warning for warning in next_year.warnings if warning not in warnings]
        next_year = replace(next_year, warnings=new)
    notes = (
        *year_notes(books, settings, next_year),
        *assumption_notes(assumed),
        *since.notes,
        *books.source.notes,
    )
    return OutlookResult(
        books=books,
        year=year,
        source=replace(books.source, warnings=warnings, notes=notes),
        level=level,
        lines=[line for line in lines if not line.part],
        lines_of_parts=[line for line in lines if line.part],
        headline=headline,
        progress=sums.progress(headline),
        adjustments=adjusted.adjustments,
        cross_checks=make_cross_checks(
            books, headline.account, projections.past(headline.name), blends.earlier
        ),
        cash=cash,
        since_last=since,
        future=future,
        effects_by_item=measure_item_effects(future, level),
        scenarios=forecast_scenarios(assumed, sums_with, headline.account),
        next_year=next_year,
    )


def _look_past_year_end(
    future: FuturePeriods, blends: Mapping[str, BlendedLine], settings: Settings, level: float
) -> tuple[CashOutlook | None, NextYear | None]:
    """Return the cash and next year from one longer forecast, so that the two agree."""
    assumed, books = future.assumed, future.assumed.books
    wants_next_year = (settings.horizon or 0) > books.periods_to_go
    if not wants_next_year and not has_cash(books):
        return None, None
    later_year, known = (
        year_after(books.year, books.calendar, periods_in_a_year(books)),
        books.year.known,
    )
    horizon = max(later_year.periods.stop - known, periods_of_cash(books))
    needed = blends.keys() if wants_next_year else blends.keys() & lines_that_move_cash(assumed)
    automatic = {name: blends[name].extended_projection(horizon) for name in needed}
    periods = range(known, known + horizon)
    further = FuturePeriods(assumed, future.models, _year_facts(books), periods, automatic)
    return (
        forecast_cash(future, further, blends, level) if has_cash(books) else None,
        forecast_next_year(further, later_year, level) if wants_next_year else None,
    )


def _year_facts(books: BooksToForecast) -> YearFacts:
    return YearFacts(
        length=periods_in_a_year(books),
        periods=books.year.periods,
        budget=books.budget_to_follow,
        last_years_totals=books.last_year.yearly,
    )
