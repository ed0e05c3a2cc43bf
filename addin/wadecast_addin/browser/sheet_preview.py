"""The corner of the sheet that was read, with a mark on each cell that was used."""

import datetime as dt
import math
import re
from bisect import bisect_left
from typing import Any

import numpy as np

from wadecast_books import Cell, Reading, Setting, Value, column_letters

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 80, 72, 80
_MARGIN = 4  # rows and columns before the table, where its title is
# The settings whose text names the columns of a list or an archive.
_NAMING_COLUMNS = (
    *(setting for setting in Setting if "column" in setting.value),
    *(Setting.DATE, Setting.AMOUNT, Setting.ACCOUNT, Setting.VERSION),
)


def preview_sheet(reading: Reading) -> dict[str, Any]:
    """Return each cell's value and mark, and the first column of the year so far."""
    table = reading.books.table
    grid, corner = table.grid, table.corner
    top = max(0, bisect_left(grid.rows, corner.rows.start) - _MARGIN)
    left = max(0, bisect_left(grid.columns, corner.columns.start) - _MARGIN)
    rows, columns = grid.rows[top : top + _MOST_ROWS], grid.columns[left : left + _MOST_COLUMNS]
    used = _used_columns(reading)
    marks = {} if used else _marks_of_lines(reading)
    marks |= {(row, column): "used" for row in rows if row in corner.rows for column in used}
    this_year = [column for (_, column), mark in marks.items() if "earlier" not in mark]
    return {
        "columns": list(map(column_letters, columns)),
        "rows": [row + 1 for row in rows],
        "cells": [
            [
                [_shown(grid.value_at((row, column))), marks.get((row, column), "")]
                for column in columns
            ]
            for row in rows
        ],
        "labelColumn": max(0, bisect_left(columns, corner.columns.start)),
        "firstOfYear": bisect_left(columns, min(this_year, default=0)),
        "isByColumn": bool(used),
        "isCut": top + len(rows) < len(grid.rows) or left + len(columns) < len(grid.columns),
    }


def _shown(value: Value) -> float | str:
    if isinstance(value, dt.date):
        return f"{value.day} {value:%b %Y}"
    if isinstance(value, float) and math.isfinite(value):
        return value
    return "" if value is None else str(value)[:_LONGEST_TEXT]


def _marks_of_lines(reading: Reading) -> dict[Cell, str]:
    """Return the kind of each figure that was used, and whether it comes before the year."""
    books, year = reading.books, reading.mapping.year_before or reading.mapping.year
    has_kinds, used = not reading.request.purpose.takes_one_table, set(books.usage.used)
    marks = {}
    for line in books.lines:
        if line.name not in used or line.left_out:
            continue
        kind = "total" if line.parts or line.is_total else line.kind.value
        mark = kind if has_kinds and kind in ("total", "income", "cost") else "used"
        for period in np.flatnonzero(~np.isnan(line.values) & (line.cells[:, 0] >= 0)).tolist():
            if period not in line.elsewhere:
                row, column = line.cells[period].tolist()
                is_earlier = year and period < year.periods.start
                marks[row, column] = f"{mark} earlier" if is_earlier else mark
    return marks


def _used_columns(reading: Reading) -> list[int]:
    """Return the columns of a list that the mapping names. A statement has none."""
    table, decisions = reading.books.table, reading.mapping.decisions
    named = "\n".join(decisions[name].read_as for name in _NAMING_COLUMNS if name in decisions)
    headings = {
        column: str(table.grid.value_at((table.corner.rows.start, column)) or "").strip()
        for column in table.corner.columns
    }
    used = []
    # The longest goes first, lest "Account" be found within "Account code".
    for column in sorted(headings, key=lambda column: -len(headings[column])):
        if headings[column]:
            named, count = re.subn(rf"(?<!\w){re.escape(headings[column])}(?!\w)", "", named)
            used += [column] if count else []
    return used
