"""Inserts rows in a finished page, and moves every reference to suit, as Excel would."""

import copy
import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import accumulate

from wadecast_jobs.reports.charts import Cells, Chart, Trace
from wadecast_jobs.reports.page import DropDown, Entry, Page, Row
from wadecast_jobs.reports.safe_text import LITERAL

_COLUMN = r"\$?[A-Z]{1,3}\$?"
_TEXT_OR_CELL = re.compile(
    rf"{LITERAL.pattern}|(?<![\w.$])(?P<column>{_COLUMN})(?P<row>\d+)(?![\w(])"
)
_RANGE = re.compile(rf"{_COLUMN}(\d+):{_COLUMN}(\d+)")
_RANGE_THAT_SKIPS_TEXT = re.compile(
    rf"\b(?:SUM|SUMSQ|MIN|MAX|AVERAGE|COUNT)\({_RANGE.pattern}(?=[,)])"
    rf'|\bCOUNTIF\({_RANGE.pattern}(?=,"[^"<>*?]+"\))'  # which counts one word alone
)


def unbroken_rows(page: Page) -> set[int]:
    """Return the rows above which a row of text would change a chart or a formula's result."""
    spans = {(first, last) for first, _, last, _ in page.charted_cells}
    for formula in _formulas(page):
        if ":" in formula:
            ranges = _RANGE.findall(LITERAL.sub("", _RANGE_THAT_SKIPS_TEXT.sub("", formula)))
            spans.update((int(first) - 1, int(last) - 1) for first, last in ranges)
    return {row for first, last in spans for row in range(first + 1, last + 1)}


def with_rows_inserted(page: Page, new_rows: Mapping[int, list[Row]]) -> Page:
    """Return a copy of the page, with each list of new rows above the row that is its key."""
    shift, longer = _Shift(new_rows), copy.copy(page)
    longer.rows, longer.tables = [], []
    for index, row in enumerate(page.rows):
        moved = {
            column: Entry(value, shift.formula(formula), look, numbers)
            for column, (value, formula, look, numbers) in row.entries.items()
            if formula
        }
        longer.rows += new_rows.get(index, ())
        longer.rows.append(replace(row, entries=row.entries | moved) if moved else row)
    longer.charts = shift.charts(page.charts)
    longer.charts_beside = shift.charts(page.charts_beside)
    longer.choices = {shift.row(row): shift.formula(cells) for row, cells in page.choices.items()}
    longer.drop_downs = [
        DropDown(shift.cells(cells), shift.formula(choices)) for cells, choices in page.drop_downs
    ]
    longer.variance_cells = [shift.cells(cells) for cells in page.variance_cells]
    longer.struck_cells = [
        (shift.cells(cells), shift.formula(test)) for cells, test in page.struck_cells
    ]
    longer.read_only = [(shift.cells(cells), message) for cells, message in page.read_only]
    longer.quiet_errors = [shift.cells(cells) for cells in page.quiet_errors]
    if page.printed_rows:
        longer.printed_rows = shift.row(page.printed_rows - 1) + 1
    return longer


def _formulas(page: Page) -> Iterator[str]:
    for row in page.rows:
        yield from (entry.formula for entry in row.entries.values() if entry.formula)
    yield from (test for _, test in page.struck_cells)
    yield from page.choices.values()


class _Shift:
    def __init__(self, new_rows: Mapping[int, list[Row]]) -> None:
        self._places = sorted(new_rows)
        self._added = [0, *accumulate(len(new_rows[place]) for place in self._places)]
        self._renumbered = cache(lambda number: str(self.row(int(number) - 1) + 1))

    def row(self, row: int) -> int:
        return row + self._added[bisect_right(self._places, row)]

    def cells(self, cells: Cells) -> Cells:
        top, left, bottom, right = cells
        return self.row(top), left, self.row(bottom), right

    def formula(self, formula: str) -> str:
        return _TEXT_OR_CELL.sub(self._reference, formula)

    def charts(self, charts: Mapping[int, Chart]) -> dict[int, Chart]:
        return {self.row(row): self._chart(chart) for row, chart in charts.items()}

    def _reference(self, found: re.Match[str]) -> str:
        column, row = found.group("column", "row")
        return column + self._renumbered(row) if row else found[0]

    def _chart(self, chart: Chart) -> Chart:
        band = (self._trace(chart.band[0]), self._trace(chart.band[1])) if chart.band else None
        return replace(chart, traces=[self._trace(trace) for trace in chart.traces], band=band)

    def _trace(self, trace: Trace) -> Trace:
        return replace(
            trace,
            name=self.cells(trace.name),
            categories=self.cells(trace.categories),
            values=self.cells(trace.values),
        )
