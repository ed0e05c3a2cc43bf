"""Puts a page's entries in a worksheet's cells: whole rows at once, wherever that can be."""

import datetime as dt
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from wadecast_books import Label
from wadecast_jobs.reports.page import Entry, entry_in
from wadecast_jobs.reports.quick_sheet import QuickSheet
from wadecast_jobs.reports.row_run import RowRun
from wadecast_jobs.reports.safe_text import cell_text, formula_text, xml_text
from wadecast_jobs.reports.xlsx_file import XlsxFile

_EPOCH, _EPOCH_OF_1904 = dt.date(1899, 12, 30), dt.date(1904, 1, 1)
_FIRST_TRUE_DATE = dt.date(1900, 3, 1)  # Excel takes 1900 for a leap year


class CellWriter:
    def __init__(self, xlsx: XlsxFile, sheet: QuickSheet) -> None:
        self._xlsx, self._sheet = xlsx, sheet
        self._periods = lru_cache(1)(self._period_cells)  # series mostly have the same periods
        self._blanks = lru_cache(1)(self._blanks_after_first)

    def write_singly(self, row: int, entries: Mapping[int, Entry]) -> None:
        """Write cell by cell through XlsxWriter, which is slower but lets a chart find values."""
        for column, entry in entries.items():
            style, value, formula = self._parts(entry)
            if formula:
                self._sheet.write_formula(row, column, f"={formula}", style, value)
            elif value is None:
                self._sheet.write_blank(row, column, None, style)
            elif isinstance(value, str):
                self._sheet.write_string(row, column, value, style)
            else:
                self._sheet.write_number(row, column, value, style)

    def write_row(self, row: int, entries: Mapping[int, Entry]) -> None:
        cells = [""] * (max(entries) + 1)
        for column, entry in entries.items():
            cells[column] = self._sheet.cell(column, *self._parts(entry))
        self._sheet.write_whole_row(row, cells)

    def write_across(self, row: int, entry: Entry, columns: int) -> None:
        """Write one entry across merged cells."""
        blanks = self._blanks(entry.look, columns)
        self._sheet.merge_whole_row(row, [self._sheet.cell(0, *self._parts(entry)), *blanks])

    def write_run(self, run: RowRun, *, blanks: bool) -> None:
        """Write a run of rows. Without `blanks`, a cell that has no figure is not formatted."""
        sheet, amounts = self._sheet, self._xlsx.format(RowRun.LOOK, run.amounts)
        dates = self._xlsx.format(RowRun.LOOK, run.period_format)
        name = sheet.cell(RowRun.NAME, *self._parts(entry_in(run, 0, RowRun.NAME)))
        columns = [[name] * len(run.periods), self._periods(dates, tuple(run.periods))]
        for figures in run.figures.T[RowRun.FIRST_FIGURE :].tolist():
            columns.append(sheet.cells(len(columns), amounts, figures, blanks=blanks))
        for (place, column), formula in run.formulas.items():
            if math.isfinite(figure := run.figures.item(place, column)):
                columns[column][place] = sheet.cell(column, amounts, figure, formula_text(formula))
        sheet.write_whole_rows(run.top, list(zip(*columns, strict=True)))

    def _blanks_after_first(self, look: str, columns: int) -> list[str]:
        style = self._xlsx.format(look)
        return [self._sheet.cell(column, style, None) for column in range(1, columns)]

    def _period_cells(self, style: Any, periods: tuple[Label, ...]) -> list[str]:
        values = [self._stored_value(period, is_result=False) for period in periods]
        return [self._sheet.cell(RowRun.PERIOD, style, value) for value in values]

    def _parts(self, entry: Entry) -> tuple[Any, float | str | None, str | None]:
        """Return an entry's format, value and formula, as they are stored."""
        value, formula, look, numbers = entry
        formula = formula and formula_text(formula)
        if not isinstance(value, float):
            value = self._stored_value(value, is_result=bool(formula))
        return self._xlsx.format(look, numbers), value, formula

    def _stored_value(self, value: Label | None, *, is_result: bool) -> float | str | None:
        if isinstance(value, dt.date):
            return self._serial(value)
        if isinstance(value, str):
            return xml_text(value) if is_result else cell_text(value)
        return "" if is_result and value is None else value

    def _serial(self, date: dt.date) -> float | str:
        """Return a date's serial number, or its text if it is too early for Excel to have one."""
        epoch = _EPOCH_OF_1904 if self._xlsx.workbook.date_1904 else _EPOCH
        return (date - epoch).days if date >= max(epoch, _FIRST_TRUE_DATE) else date.isoformat()
