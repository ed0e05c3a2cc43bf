"""Each line's year: the actuals so far, the forecast for the rest, and its gap to budget."""

import math
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, replace

from wadecast_books import Label, Question, Source, Year
from wadecast_jobs.assumptions.applying.plan import Effect
from wadecast_jobs.assumptions.applying.projections import FuturePeriods, apply_assumptions
from wadecast_jobs.assumptions.applying.rules import YearFacts
from wadecast_jobs.assumptions.applying.sentences import (
    assumption_notes,
    assumption_warnings,
    warn_of_guessed_kinds,
)
from wadecast_jobs.assumptions.model import Item
from wadecast_jobs.forecast.adjustments import LineAdjustment, describe_adjustments
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.forecast.projection import Projection, Projections, fit_accounts
from wadecast_jobs.outlook.basis import describe_basis
from wadecast_jobs.outlook.blending import blend_lines, periods_in_a_year
from wadecast_jobs.outlook.cash.analysis import CashOutlook, forecast_cash
from wadecast_jobs.outlook.cross_checks import CrossChecks, make_cross_checks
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
    source: Source
    level: float
    lines: list[YearLine]
    headline: YearLine  # among the lines
    progress: Progress
    adjustments: list[LineAdjustment]
    cross_checks: CrossChecks
    cash: CashOutlook | None
    since_last: SinceLast
    future: FuturePeriods  # the periods to go, with what was assumed of them
    effects_by_item: Mapping[Item, ItemEffect]
    scenarios: list[Scenario]

    @property
    def item_effects(self) -> tuple[ItemEffect, ...]:
        return tuple(effect for effect in self.effects_by_item.values() if effect.by_line)

    @property
    def year(self) -> Year:
        return self.books.year

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.books.questions

    @property
    def periods(self) -> tuple[Label, ...]:
        return self.year.labels[self.year.periods]

    @property
    def elapsed(self) -> int:
        return self.year.elapsed

    @property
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
        return "budget" if self.against_budget else "last year"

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
    models = yield from fit_accounts(assumed.underlying, settings)
    blends = yield from blend_lines(assumed.underlying, settings, models)

    def future_with(automatic: Mapping[str, Projection], count: int) -> FuturePeriods:
        periods = range(year.known, year.known + count)
        return FuturePeriods(assumed, models, _year_facts(books), periods, automatic)

    def project(automatic: Mapping[str, Projection], count: int) -> Projections:
        return future_with(automatic, count).projections()

    def sums_with(effects: Sequence[Effect]) -> YearSums:
        return YearSums(books, future.projections(effects), level)

    to_go = books.periods_to_go
    future = future_with({name: blend.projection for name, blend in blends.lines.items()}, to_go)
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
        *books.source.warnings,
        *year_warnings(books, settings),
        *assumption_warnings(assumed, dict.fromkeys(models, projections)),
        *warn_of_guessed_kinds(assumed),
        *since.warnings,
        *adjusted.warnings,
    )
    notes = (*year_notes(books), *assumption_notes(assumed), *since.notes, *books.source.notes)
    return OutlookResult(
        books=books,
        source=replace(books.source, warnings=warnings, notes=notes),
        level=level,
        lines=lines,
        headline=headline,
        progress=sums.progress(headline),
        adjustments=adjusted.adjustments,
        cross_checks=make_cross_checks(
            books, headline.account, projections.past(headline.name), blends.earlier
        ),
        cash=forecast_cash(books, models, blends.lines, project, level),
        since_last=since,
        future=future,
        effects_by_item=measure_item_effects(future, level),
        scenarios=forecast_scenarios(assumed, sums_with, headline.account),
    )


def _year_facts(books: BooksToForecast) -> YearFacts:
    return YearFacts(
        length=periods_in_a_year(books),
        periods=books.year.periods,
        budget=books.budget,
        last_years_totals=books.last_year.yearly,
    )
