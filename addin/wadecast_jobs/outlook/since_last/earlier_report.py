"""Reads an earlier Outlook sheet, of any release.

Everything is found by its heading, as the user may have renamed the sheet, or added rows and
columns.
"""

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import Calculator, Grid, Label, Value
from wadecast_jobs.reports.repeated_headings import CONTINUED

# Stored reports are read by these headings, so they may be added to but never changed.
FULL_YEAR, DRAFT_BUDGET = "Full year", "A draft budget for next year"
TYPED_HEADINGS = ("Line", "Period", "Typed", "Wadecast's then", "Wadecast's now", "Actual")
_STATEMENT_HEADINGS = {FULL_YEAR, "Variance", "Low", "High"}
_RECORD_HEADINGS = ("Line", FULL_YEAR, "Typed over by")
_RULE_HEADINGS = ("Line", "Rule", "Value", "Of")
_ACTUAL, _FORECAST = "Actual", "Forecast"
_WHOLE_STATEMENT, _SHARE_OF, PRODUCT_OF = "The whole statement", "Share of", "Product of"
_AFTER_STATEMENT = (DRAFT_BUDGET, "Workings", "Wadecast's own figures")
# The company may stand before the title.
_TITLE = re.compile(r"(?:.+: )?(?P<provisional>Provisional outlook|Outlook) for (?P<year>.+)")
_HEADING_FOR = " is heading for "
_ROW_OF_FIRST_CELL = re.compile(r"\$[A-Z]+\$([0-9]+)-")
# A longer first page than this, above the statement's headings, is none of ours.
_DEEPEST_HEADINGS = 300


@dataclass(frozen=True, eq=False)
class EarlierLine:
    name: str  # as Wadecast's own figures have it, or else its label
    label: str
    section: str  # the nearest heading above it
    row: int
    summary_row: int | None  # among the main lines of a long report
    values: Floats  # for each period, as the user last saw them
    full_year: float
    last_year: float
    recorded: Floats | None  # Wadecast's forecast for the periods to go, if it is on record
    is_inserted: bool  # by the user


class CarriedFigure(NamedTuple):
    """A typed-over figure that a report took over from those before it."""

    line: str
    period: Label
    typed: float
    forecast_then: float
    actual: float


@dataclass(frozen=True, eq=False)
class EarlierOutlook:
    cells: Calculator
    year_name: str  # empty if the title has been changed
    is_provisional: bool
    headline_sentence: str
    periods: tuple[Label, ...]
    elapsed: int
    period_columns: tuple[int, ...]
    year_column: int
    lines: tuple[EarlierLine, ...]
    shares: frozenset[str]  # the lines whose rule makes them a share or a product of others
    carried: tuple[CarriedFigure, ...]

    @property
    def sheet(self) -> str:
        return self.cells.grid.sheet

    @property
    def has_record(self) -> bool:
        return any(line.recorded is not None for line in self.lines)

    def led_with_another_line(self, name: str) -> bool:
        sentence = self.headline_sentence
        return bool(sentence) and f"{name}{_HEADING_FOR}" not in sentence


class _Headings(NamedTuple):
    row: int
    columns: Mapping[Label, int]


class _RowsByLabel:
    """A statement's rows, to be found by the names of their lines."""

    def __init__(self, labels: Mapping[int, str]) -> None:
        self._labels = labels
        self._rows: dict[str, list[int]] = defaultdict(list)
        for row, label in labels.items():
            self._rows[label].append(row)

    def rows_for(self, name: str) -> list[int]:
        """Return the rows whose label is the name, or else part of it, as a repeated label is."""
        if name in self._rows:
            return self._rows[name]
        within = [row for row, label in self._labels.items() if label and label in name]
        return [row for row in within if len(self._rows[self._labels[row]]) > 1] or within


def read_earlier_outlook(grid: Grid) -> EarlierOutlook | None:
    """Return the outlook on a sheet, or None if the sheet is no Outlook report."""
    top_rows = grid.cells[:_DEEPEST_HEADINGS]
    if not any(FULL_YEAR in row and _STATEMENT_HEADINGS.issubset(row) for row in top_rows):
        return None
    return _Reader(grid).outlook()


class _Reader:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.cells = grid, Calculator(grid, grid.details().formulas)
        self.rows = dict(zip(grid.rows, grid.cells, strict=True))
        titled = (
            column
            for cells in grid.cells
            for column, value in zip(grid.columns, cells, strict=True)
            if isinstance(value, str) and (value in _AFTER_STATEMENT or _TITLE.fullmatch(value))
        )
        self.label_column = next(titled, grid.columns[0])
        self.labels = {row: self._label_text(row) for row in grid.rows}

    def outlook(self) -> EarlierOutlook | None:
        found = self._statement_headings()
        if found is None:
            return None
        headings, kinds_row = found
        kinds = {column: self.cells.text((kinds_row, column)) for column in self.grid.columns}
        columns = [column for column, kind in kinds.items() if kind in (_ACTUAL, _FORECAST)]
        elapsed = sum(kind == _ACTUAL for kind in kinds.values())
        periods = [_as_label(self.cells.stored((headings.row, column))) for column in columns]
        above = [
            self.labels[row] or self.cells.formulas.get((row, self.label_column), "")
            for row in self.rows
            if row < headings.row
        ]
        title = next(filter(None, map(_TITLE.fullmatch, above)), None)
        return EarlierOutlook(
            cells=self.cells,
            year_name=title["year"] if title else "",
            is_provisional=bool(title and title["provisional"] != "Outlook"),
            headline_sentence=next((text for text in above if _HEADING_FOR in text), ""),
            periods=tuple(periods),
            elapsed=elapsed,
            period_columns=tuple(columns),
            year_column=headings.columns[FULL_YEAR],
            lines=tuple(self._lines(headings, columns, periods[elapsed:])),
            shares=self._share_lines(),
            carried=tuple(self._carried_figures()),
        )

    def _label_text(self, row: int) -> str:
        value = self.cells.stored((row, self.label_column))
        if isinstance(value, int | float):  # an account's number, typed again
            return str(_as_label(value))
        return self.cells.text((row, self.label_column))

    def _headings_in(self, row: int) -> _Headings:
        pairs = reversed([*zip(self.grid.columns, self.rows[row], strict=True)])
        return _Headings(row, {_as_label(value): column for column, value in pairs})

    def _statement_headings(self) -> tuple[_Headings, int] | None:
        """Return the statement's headings, and the row that says which periods are actuals."""
        start = next((row for row, label in self.labels.items() if label == _WHOLE_STATEMENT), -1)
        heading_row = None
        for row, cells in self.rows.items():
            if row > start and _STATEMENT_HEADINGS.issubset(cells):
                heading_row = row
            elif heading_row is not None and _FORECAST in cells[1:]:
                return self._headings_in(heading_row), row
        return None

    def _lines(
        self, headings: _Headings, columns: Sequence[int], to_go: Sequence[Label]
    ) -> Iterator[EarlierLine]:
        sections = self._statement_rows(headings, columns)
        record = self._record(list(sections), to_go)
        summary = self._summary_rows(headings)
        own_columns = [headings.columns[heading] for heading in ("Variance", "Low", "High")]
        for row, section in sections.items():
            name, recorded = record.get(row, (self.labels[row], None))
            has_own_cells = any(self._is_filled(row, column) for column in own_columns)
            yield EarlierLine(
                name=name,
                label=self.labels[row],
                section=section,
                row=row,
                summary_row=summary.get(name),
                values=np.array([self.cells.number((row, column)) for column in columns]),
                full_year=self._number(row, headings, FULL_YEAR),
                last_year=self._number(row, headings, "Last year"),
                recorded=recorded,
                is_inserted=recorded is None and not has_own_cells,
            )

    def _summary_rows(self, headings: _Headings) -> dict[str, int]:
        """Return the main lines' rows by name, if their table stands above the statement."""
        first = next(row for row, cells in self.rows.items() if cells == self.rows[headings.row])
        if first == headings.row:
            return {}
        rows = self._body_rows(self._headings_in(first), FULL_YEAR)
        return {self.labels[row]: row for row in rows if row < headings.row}

    def _statement_rows(self, headings: _Headings, columns: Sequence[int]) -> dict[int, str]:
        """Return the rows with figures, each with its section, but no repeated headings."""
        sections, section = {}, ""
        year_column = headings.columns[FULL_YEAR]
        for row, label in self.labels.items():
            if row <= headings.row or self.cells.text((row, year_column)) == FULL_YEAR:
                continue
            if label in _AFTER_STATEMENT:
                break
            if any(
                self.cells.figure((row, column)) is not None for column in (*columns, year_column)
            ):
                sections[row] = section
            elif label:
                section = label
        return sections

    def _record(
        self, statement_rows: Sequence[int], to_go: Sequence[Label]
    ) -> dict[int, tuple[str, Floats]]:
        """Return each name and forecast under "Wadecast's own figures", by its statement row."""
        headings = self._find_table(_RECORD_HEADINGS)
        if headings is None:
            return {}
        by_label = _RowsByLabel({row: self.labels[row] for row in statement_rows})
        record: dict[int, tuple[str, Floats]] = {}
        last_row = -1
        for row in self._body_rows(headings, FULL_YEAR):
            name = self.labels[row]
            candidates = self._row_pointed_at(row, headings) or by_label.rows_for(name)
            # The record is in the statement's order.
            if later := [found for found in candidates if found > last_row and found not in record]:
                last_row = later[0]
                forecast = [self._number(row, headings, period) for period in to_go]
                record[last_row] = name, np.array(forecast)
        return record

    def _row_pointed_at(self, row: int, headings: _Headings) -> list[int]:
        formula = self.cells.formulas.get((row, headings.columns["Typed over by"]), "")
        pointer = _ROW_OF_FIRST_CELL.match(formula)
        return [int(pointer[1]) - 1] if pointer else []

    def _share_lines(self) -> frozenset[str]:
        headings = self._find_table(_RULE_HEADINGS)
        if headings is None:
            return frozenset()
        rule = headings.columns["Rule"]
        rows = (row for row in self.rows if self.cells.text((row, rule)) in (_SHARE_OF, PRODUCT_OF))
        return frozenset(self.labels[row] for row in rows)

    def _carried_figures(self) -> Iterator[CarriedFigure]:
        headings = self._find_table(TYPED_HEADINGS)
        if headings is None:
            return
        _, period, typed, forecast_then, _, actual = TYPED_HEADINGS
        for row in self._body_rows(headings, typed):
            yield CarriedFigure(
                line=self.labels[row],
                period=_as_label(self.cells.stored((row, headings.columns[period]))),
                typed=self._number(row, headings, typed),
                forecast_then=self._number(row, headings, forecast_then),
                actual=self._number(row, headings, actual),
            )

    def _find_table(self, wanted: Sequence[str]) -> _Headings | None:
        for row, label in self.labels.items():
            if label == wanted[0] and set(wanted).issubset(self.rows[row]):
                return self._headings_in(row)
        return None

    def _body_rows(self, headings: _Headings, heading: str) -> Iterator[int]:
        """Yield the rows with a figure under this heading, down to the next table."""
        column = headings.columns[heading]
        for row in self.rows:
            is_repeat = self.labels[row] == CONTINUED or self.rows[row] == self.rows[headings.row]
            if row <= headings.row or is_repeat:
                continue
            if self.cells.figure((row, column)) is not None:
                yield row
            elif self._is_filled(row, column):
                return

    def _is_filled(self, row: int, column: int) -> bool:
        return self.cells.stored((row, column)) not in (None, "")

    def _number(self, row: int, headings: _Headings, heading: Label) -> float:
        column = headings.columns.get(heading)
        return math.nan if column is None else self.cells.number((row, column))


def _as_label(value: Value) -> Label:
    if isinstance(value, dt.date):
        return dt.date(value.year, value.month, value.day)
    if isinstance(value, int | float) and float(value).is_integer():
        return int(value)
    return "" if value is None else str(value).strip()
