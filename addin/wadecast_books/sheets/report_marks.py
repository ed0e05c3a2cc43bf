"""Knows a sheet that Wadecast wrote by what it holds, as its name may have been changed."""

import re
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from wadecast_books.sheets.data_table import is_data_table
from wadecast_books.sheets.grid import Grid
from wadecast_books.sheets.kept_sheets import is_format_mark
from wadecast_books.sheets.view import Kind, kind_of

# Every report of every release has this heading, and under it such a sentence.
SOURCE_HEADING = "What was used"
_SOURCE_SENTENCE = re.compile(r'Sheet "(?P<sheet>.+)", range ')
_TOP_ROWS, _LEFT_COLUMNS = 10, 2  # a user may have inserted some


class ReportSource(NamedTuple):
    sheet: str  # that the report was made from; empty if it no longer says
    row: int  # of the heading, on the report's own sheet
    column: int


def is_report(grid: Grid) -> bool:
    """Whether it is a job's report, the data table, or a mapping or an assumptions sheet."""
    return _has_format_mark(grid) or is_data_table(grid) or report_source(grid) is not None


def report_source(grid: Grid) -> ReportSource | None:
    """Return what a job's report says it was made from, or None for any other sheet."""
    for position, column in enumerate(grid.columns[:_LEFT_COLUMNS]):
        cells = list(map(itemgetter(position), grid.cells))
        if SOURCE_HEADING not in cells:
            continue
        row = cells.index(SOURCE_HEADING)
        beside_and_below = list(chain.from_iterable(grid.cells[row : row + 2]))
        # A user's line or section of that name has figures. A report's has only sentences.
        if Kind.FIGURE not in map(kind_of, beside_and_below):
            sentences = filter(None, map(_SOURCE_SENTENCE.match, map(str, beside_and_below)))
            sheet = next((sentence["sheet"] for sentence in sentences), "")
            return ReportSource(sheet, grid.rows[row], column)
    return None


def _has_format_mark(grid: Grid) -> bool:
    corner = (cell for row in grid.cells[:_TOP_ROWS] for cell in row[:_LEFT_COLUMNS])
    return any(is_format_mark(str(cell)) for cell in corner)
