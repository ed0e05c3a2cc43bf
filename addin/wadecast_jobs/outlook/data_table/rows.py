"""The rows of the data table. Summed over a year, they give the report's figures."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import DATA_VERSIONS, Measure, Year, folded
from wadecast_jobs.assumptions.applying.projections import FuturePeriods
from wadecast_jobs.data_table import DataRow, DataTable
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.data_table.dates import dates_of
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.outlook.year_sums import YearSums
from wadecast_jobs.reports.wording import period_text

WHOLE_BUSINESS = "Total"  # users' formulas name it
_ACTUAL, _FORECAST, _LOW, _HIGH, _BUDGET = DATA_VERSIONS


class _Figures(NamedTuple):
    line: YearLine
    version: str
    start: int  # the period of the first
    values: Floats


def make_data_table(result: OutlookResult) -> DataTable:
    """Return last year's and this year's figures, and next year's if there is a draft budget."""
    books, year, later = result.books, result.year, result.next_year
    dates, remarks = dates_of((later.year if later else year), books)
    figures = [*_actuals_and_budget(result)]
    figures += _forecasts(result.future, year, result.all_lines, result.level)
    if later:
        lines = [*later.lines, *later.lines_of_parts]
        figures += _forecasts(later.future, later.year, lines, result.level)
    place_of = {line.name: place for place, line in enumerate(result.all_lines)}
    figures.sort(key=lambda each: place_of[each.line.name])
    part_of = books.reading.mapping.part_of
    whole = part_of.name if part_of else WHOLE_BUSINESS
    rows = [
        DataRow(line.part or whole, line.account.line.name_in_its_part, day, version, value)
        for line, version, start, values in figures
        for day, value in zip(dates[start:], values.tolist(), strict=False)
        if not math.isnan(value)
    ]
    if books.budget.yearly.keys() - books.budget.phased.keys():
        remarks.append("A budget that is for the whole year was spread evenly over its periods.")
    title = "A provisional outlook" if result.questions else "The outlook"
    last = period_text(year.labels, year.known - 1)
    return DataTable(
        rows=rows,
        description=(
            f"{title} for {year.name}, with actuals to {last}. Low and High add up to the "
            f"{100 * result.level:g} % range of each line's year."
        ),
        remarks=remarks,
        is_whole=not (part_of or books.reading.mapping.chosen.is_narrowed),
    )


def _actuals_and_budget(result: OutlookResult) -> Iterator[_Figures]:
    year, budget, projections = result.year, result.books.budget, result.future.projections()
    start = max(0, year.before.start if year.before else year.periods.start - len(result.periods))
    for line in result.all_lines:
        yield _Figures(line, _ACTUAL, start, projections.past(line.name)[start:])
        if line.name in budget.phased:
            yield _Figures(
                line, _BUDGET, year.periods.start, budget.phased[line.name][year.periods]
            )
        elif not math.isnan(line.budget):
            count = len(result.periods)
            each = line.budget / count if line.account.line.measure is Measure.FLOW else line.budget
            yield _Figures(line, _BUDGET, year.periods.start, np.full(count, each))


def _forecasts(
    future: FuturePeriods, year: Year, lines: Sequence[YearLine], level: float
) -> Iterator[_Figures]:
    """Yield the forecast of the year's periods to go, its range, and each scenario's."""
    assumed, start = future.assumed, max(future.periods.start, year.periods.start)
    steps = slice(start - future.periods.start, year.periods.stop - future.periods.start)
    sums = YearSums(assumed.books, future.projections(), level, year)
    for line in lines:
        yield _Figures(line, _FORECAST, start, line.values[start - year.periods.start :])
        for version, bound in zip((_LOW, _HIGH), sums.running_range(line), strict=True):
            is_running = line.account.line.measure is Measure.FLOW
            yield _Figures(line, version, start, np.diff(bound, prepend=0) if is_running else bound)
    taken = set(map(folded, DATA_VERSIONS))
    for name in assumed.scenarios:
        version = f"{name} (scenario)" if folded(name) in taken else name
        projections = future.projections(assumed.effects(name))
        yield from (
            _Figures(line, version, start, projections[line.name].values[steps]) for line in lines
        )
