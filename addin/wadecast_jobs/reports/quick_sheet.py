"""A worksheet that takes rows whole.

XlsxWriter keeps an object for each cell and tries each formula against some thirty patterns, which
was most of the time and memory of a long report. It still writes all else.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from xlsxwriter.worksheet import Worksheet

from wadecast_books import column_letters
from wadecast_jobs.reports.safe_text import LONGEST_CELL_TEXT

_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
_ROW = "\0"  # stands for the row's number in a cell's XML, which can hold no such character


class QuickSheet(Worksheet):  # type: ignore[misc]
    """A worksheet of ready-made XML. A cell's XML fits any row, so like cells can share it."""

    def __init__(self) -> None:
        super().__init__()
        self._rows_with_settings: set[int] = set()

    def set_row(self, row: int, *settings: Any) -> None:
        """Set a row's height or fold. This must come before the row is written."""
        self._rows_with_settings.add(row)
        super().set_row(row, *settings)

    def cell(
        self, column: int, style: Any, value: float | str | None, formula: str | None = None
    ) -> str:
        """Return the XML of a cell in an XlsxWriter format. A formula must have a value."""
        styled = _opening(column, style)
        if formula and isinstance(value, str):
            kind = ' t="e"' if value in _ERRORS else ' t="str"' if value else ""
            return f"{styled}{kind}><f>{_escape_xml(formula)}</f><v>{_escape_xml(value)}</v></c>"
        if formula:
            return f"{styled}><f>{_escape_xml(formula)}</f><v>{value}</v></c>"
        if isinstance(value, str):
            index = self.str_table._get_shared_string_index(value[:LONGEST_CELL_TEXT])
            return f'{styled} t="s"><v>{index}</v></c>'
        return f"{styled}/>" if value is None else f"{styled}><v>{value}</v></c>"

    def cells(self, column: int, style: Any, figures: list[float], *, blanks: bool) -> list[str]:
        """Return the XML of each figure. NaN gives an empty cell or, without `blanks`, none."""
        styled = _opening(column, style)
        blank = f"{styled}/>" if blanks else ""
        return [
            f"{styled}><v>{figure}</v></c>" if math.isfinite(figure) else blank
            for figure in figures
        ]

    def write_whole_row(self, row: int, cells: Sequence[str]) -> None:
        """Write cells from column A on, with "" for none. A chart cannot find these cells."""
        self.write_whole_rows(row, [cells])

    def write_whole_rows(self, top: int, rows: Sequence[Sequence[str]]) -> None:
        """Write rows of one length, as `write_whole_row` writes one."""
        places = range(top, top + len(rows))
        self._check_dimensions(top, 0)
        self._check_dimensions(places[-1], len(rows[0]) - 1)
        xml = ["".join(cells).replace(_ROW, str(row)) for row, cells in enumerate(rows, top + 1)]
        if self._rows_with_settings.isdisjoint(places):
            # XlsxWriter need only open the first and close the last.
            later = [f'</row><row r="{row + 1}">{xml[row - top]}' for row in places[1:]]
            xml = ["".join([xml[0], *later])]
        for row, text in enumerate(xml, top):
            # To XlsxWriter this is a row whose only column is 0.
            self.table[row] = {0: text}

    def merge_whole_row(self, row: int, cells: Sequence[str]) -> None:
        """Write a row as one merged cell. Nothing else in the row may be merged."""
        self.write_whole_row(row, cells)
        if len(cells) > 1:
            self.merge.append([row, 0, row, len(cells) - 1])

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if isinstance(cell, str):
            self.fh.write(cell)
        else:
            super()._write_cell(row, col, cell)

    def _write_row(self, row: int, spans: str | None, *settings: Any, **options: Any) -> None:
        if settings or options:
            super()._write_row(row, spans, *settings, **options)
        else:
            self.fh.write(f'<row r="{row + 1}">')

    def _calculate_spans(self) -> None:
        """Skip the spans of columns, an optional hint that would be wrong for whole rows."""


@lru_cache(256)
def _opening(column: int, style: Any) -> str:
    return f'<c r="{column_letters(column)}{_ROW}" s="{style._get_xf_index()}"'


def _escape_xml(text: str) -> str:
    """Escape text for XML. The standard library's function would import its whole web client."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
