"""A worksheet that takes rows whole.

XlsxWriter keeps an object for each cell and tries each formula against some thirty patterns, which
was most of the time and memory of a long report. It still writes all else.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter.worksheet import Worksheet

from wadecast_books import column_letters
from wadecast_jobs.reports.safe_text import LONGEST_CELL_TEXT

_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}


class QuickSheet(Worksheet):  # type: ignore[misc]
    """A worksheet of ready-made XML. A cell's body follows its address, so like cells share one."""

    def __init__(self) -> None:
        super().__init__()
        self._openings: list[str] = []

    def body(self, style: Any, value: float | str | None, formula: str | None = None) -> str:
        """Return the body of a cell in an XlsxWriter format. A formula must have a value."""
        styled = f'" s="{style._get_xf_index()}"'
        if formula and isinstance(value, str):
            kind = ' t="e"' if value in _ERRORS else ' t="str"' if value else ""
            return f"{styled}{kind}><f>{_escape_xml(formula)}</f><v>{_escape_xml(value)}</v></c>"
        if formula:
            return f"{styled}><f>{_escape_xml(formula)}</f><v>{value}</v></c>"
        if isinstance(value, str):
            index = self.str_table._get_shared_string_index(value[:LONGEST_CELL_TEXT])
            return f'{styled} t="s"><v>{index}</v></c>'
        return f"{styled}/>" if value is None else f"{styled}><v>{value}</v></c>"

    def bodies(self, style: Any, figures: Iterable[float], *, blanks: bool) -> list[str]:
        """Return the bodies of figures. NaN gives an empty cell or, without `blanks`, none."""
        styled = f'" s="{style._get_xf_index()}"'
        blank = f"{styled}/>" if blanks else ""
        return [
            f"{styled}><v>{figure}</v></c>" if math.isfinite(figure) else blank
            for figure in figures
        ]

    def write_whole_row(self, row: int, bodies: Sequence[str]) -> None:
        """Write bodies from column A on, with "" for no cell. A chart cannot find these cells."""
        self.write_whole_rows(row, [bodies])

    def write_whole_rows(self, top: int, rows: Sequence[Sequence[str]]) -> None:
        """Write rows of one length, as `write_whole_row` writes one."""
        width = len(rows[0])
        for column in range(len(self._openings), width):
            self._openings.append(f'<c r="{column_letters(column)}')
        self._check_dimensions(top, 0)
        self._check_dimensions(top + len(rows) - 1, width - 1)
        for row, bodies in enumerate(rows, top):
            number, cells = str(row + 1), zip(self._openings, bodies, strict=False)
            xml = "".join([f"{opening}{number}{body}" for opening, body in cells if body])
            # To XlsxWriter this is a row whose only column is 0.
            self.table[row] = {0: xml}

    def merge_whole_row(self, row: int, bodies: Sequence[str]) -> None:
        """Write a row as one merged cell. Nothing else in the row may be merged."""
        self.write_whole_row(row, bodies)
        if len(bodies) > 1:
            self.merge.append([row, 0, row, len(bodies) - 1])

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


def _escape_xml(text: str) -> str:
    """Escape text for XML. The standard library's function would import its whole web client."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
