"""Finds the figures that a user typed over an earlier report's forecasts."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wadecast_books import Calculator, Cell, Measure, address, copy_formula, differ
from wadecast_jobs.outlook.since_last.earlier_report import EarlierLine
from wadecast_jobs.outlook.since_last.matching import Match


class TypedCell(NamedTuple):
    line: EarlierLine
    period: int | None  # None for the full year
    typed: float
    forecast_then: float  # NaN in a row that the user added


class TypedCellFinder:
    """Compares a report as the user last saw it with the report as Wadecast wrote it."""

    def __init__(self, match: Match) -> None:
        self._match, self._outlook, self._as_saved = match, match.outlook, match.outlook.cells
        self._to_go = dict([*enumerate(self._outlook.period_columns)][self._outlook.elapsed :])
        self._rows = {now.name: earlier.row for earlier, now in match.pairs.items()}
        self._original_formulas: dict[Cell, str] = {}
        recorded: dict[Cell, float] = {}
        for line in self._outlook.lines:
            cells = [(line.row, column) for column in self._to_go.values()]
            if line.is_inserted:
                recorded |= dict.fromkeys(cells, 0.0)
            elif line.recorded is None:
                self._original_formulas |= self._period_formulas(line)
            else:
                recorded |= dict(zip(cells, line.recorded.tolist(), strict=True))
            self._original_formulas |= self._year_formula(line)
        formulas = {**self._as_saved.formulas, **self._original_formulas}
        self._as_written = Calculator(self._as_saved.grid, formulas, recorded)

    def full_year_as_written(self, line: EarlierLine) -> float:
        return self._as_written.number((line.row, self._outlook.year_column))

    def typed_cells(self) -> list[TypedCell]:
        if not self._outlook.has_record:
            return []
        found = [cell for line in self._outlook.lines for cell in self._typed_in(line)]
        if self._as_saved.formulas:
            return found
        # Without its formula, a share is taken to have followed whatever else was typed.
        shares = self._outlook.shares
        moved = {cell.period for cell in found if cell.line.name not in shares}
        return [cell for cell in found if cell.line.name not in shares or cell.period not in moved]

    def _typed_in(self, line: EarlierLine) -> Iterator[TypedCell]:
        for period, column in (*self._to_go.items(), (None, self._outlook.year_column)):
            cell = line.row, column
            typed = self._as_saved.figure(cell) or 0.0  # a cell that was cleared counts as nil
            if line.is_inserted:
                if period is not None and differ(typed, 0.0) and not self._refers_to_cells(cell):
                    yield TypedCell(line, period, typed, math.nan)
            elif self._was_typed(line, cell, typed):
                yield TypedCell(line, period, typed, self._as_written.number(cell))
            elif period is not None and line.summary_row is not None:
                # The main lines only repeat the statement, but a user may type there all the same.
                in_summary = self._as_saved.number((line.summary_row, column))
                if differ(in_summary, typed) and differ(in_summary, self._as_written.number(cell)):
                    yield TypedCell(line, period, in_summary, self._as_written.number(cell))

    def _was_typed(self, line: EarlierLine, cell: Cell, typed: float) -> bool:
        if original_formula := self._original_formulas.get(cell):
            # On a sheet of values alone, a total stays as written when its parts are typed over.
            stayed = not self._as_saved.formulas and not differ(
                typed, self._as_written.number(cell)
            )
            return differ(typed, self._as_saved.result_of(original_formula) or 0.0) and not stayed
        if line.recorded is None or cell[1] == self._outlook.year_column:
            return False
        return differ(typed, self._as_written.number(cell)) and not self._only_follows(line, cell)

    def _only_follows(self, line: EarlierLine, cell: Cell) -> bool:
        """Return whether a cell is a share of another line, and moved only as that line did."""
        formula = self._as_saved.formulas.get(cell, "")
        if not self._refers_to_cells(cell) or _refers_to_row(formula, line.row):
            return False
        untouched = self._as_written.result_of(formula) or 0.0
        if math.isnan(untouched):
            return line.name in self._outlook.shares
        return not differ(untouched, self._as_written.number(cell))

    def _refers_to_cells(self, cell: Cell) -> bool:
        return re.search(r"\b[A-Z]{1,3}\$?[0-9]", self._as_saved.formulas.get(cell, "")) is not None

    def _period_formulas(self, line: EarlierLine) -> dict[Cell, str]:
        """Return the formulas that a worked-out line's forecasts had, where those may be gone."""
        columns, last = self._outlook.period_columns, self._outlook.period_columns[-1]
        kept = [column for column in columns if self._refers_to_cells((line.row, column))]
        # An actual's formula has not been typed over, so it can also expose a changed formula.
        of_actuals = [column for column in kept if column not in self._to_go.values()]
        patterns = Counter(
            copy_formula(self._as_saved.formulas[line.row, column], down=0, right=last - column)
            for column in of_actuals or kept
        )
        pattern = patterns.most_common(1)[0][0] if patterns else self._sum_of_parts(line)
        if not pattern:
            return {}
        # A balance that rolls on from the period before has no formula in the first.
        had_formula = columns[1:] if _refers_to_row(pattern, line.row) else columns
        return {
            (line.row, column): copy_formula(pattern, down=0, right=column - last)
            for column in self._to_go.values()
            if column in had_formula and (of_actuals or column not in kept)
        }

    def _sum_of_parts(self, line: EarlierLine) -> str:
        """Return the last period's sum by today's books, or "" unless it holds in some period."""
        now = self._match.pairs.get(line)
        if now is None or not now.account.sources:
            return ""
        parts = {
            self._rows[name]: sign for name, sign in now.account.terms.items() if name in self._rows
        }

        def formula(column: int) -> str:
            return "".join(f"{sign:+}*{address(row, column)}" for row, sign in parts.items())

        columns = self._outlook.period_columns
        sums = np.array([self._as_saved.result_of(formula(column)) or 0.0 for column in columns])
        holds = np.isclose(sums, line.values, rtol=1e-9, atol=0) & (sums != 0)
        # A line that has gone since may have been a part, and nil in those periods that hold.
        is_whole = all(
            other in self._match.pairs or other.is_inserted for other in self._outlook.lines
        )
        is_proven = holds.any() if is_whole else holds[self._outlook.elapsed :].any()
        return formula(columns[-1]) if is_proven else ""

    def _year_formula(self, line: EarlierLine) -> dict[Cell, str]:
        now, columns = self._match.pairs.get(line), self._outlook.period_columns
        cell = line.row, self._outlook.year_column
        if now and now.account.line.measure is Measure.FLOW:
            return {cell: f"SUM({','.join(address(line.row, column) for column in columns)})"}
        if now and now.account.line.measure is Measure.BALANCE:
            return {cell: address(line.row, columns[-1])}
        return {}


def _refers_to_row(formula: str, row: int) -> bool:
    return re.search(rf"[A-Z]\$?{row + 1}\b", formula) is not None
