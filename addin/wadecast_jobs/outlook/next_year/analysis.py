"""Next year's figures, by the same methods, rules and items as this year's."""

from dataclasses import dataclass

from wadecast_books import Label, Year
from wadecast_jobs.assumptions.applying.projections import FuturePeriods
from wadecast_jobs.assumptions.applying.sentences import assumption_warnings
from wadecast_jobs.outlook.what_if import Scenario, forecast_scenarios
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.outlook.year_sums import YearSums


@dataclass(frozen=True)
class NextYear:
    year: Year
    lines: list[YearLine]  # their `last_year` is this year's outlook
    lines_of_parts: list[YearLine]
    headline: YearLine
    scenarios: list[Scenario]
    warnings: list[str]
    future: FuturePeriods  # from the last actual on

    @property
    def periods(self) -> tuple[Label, ...]:
        return self.year.labels[self.year.periods]

    @property
    def name(self) -> str:
        return self.year.name if self.year.number else "next year"


def forecast_next_year(further: FuturePeriods, year: Year, level: float) -> NextYear:
    """`further` runs from the last actual to the end of `year`, or beyond."""
    assumed, books, projections = further.assumed, further.assumed.books, further.projections()
    sums = YearSums(books, projections, level, year)
    lines = [sums.line(account) for account in books.accounts]
    headline = next(line for line in lines if line.name == books.bottom_line)
    return NextYear(
        year=year,
        future=further,
        lines=[line for line in lines if not line.part],
        lines_of_parts=[line for line in lines if line.part],
        headline=headline,
        scenarios=forecast_scenarios(
            assumed,
            lambda effects: YearSums(books, further.projections(effects), level, year),
            headline.account,
        ),
        warnings=assumption_warnings(assumed, dict.fromkeys(further.models, projections)),
    )
