"""A sheet's cells, and their addresses."""

import re
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from wadecast.errors import InputError
from wadecast.limits import MAX_CELLS
from wadecast.models.common import Indexes
from wadecast_books.cells import Area, Cell, Value
from wadecast_books.periods.labels import Scheme

# More empty lines than this say no more than that two things are apart.
WIDE_GAP = 4


@dataclass(frozen=True)
class Details:
    """What cells hold besides their values, by row and column on the sheet."""

    # In English A1 notation and without the equals sign, as in SUM(B2:B5)-B7.
    formulas: Mapping[Cell, str] = field(default_factory=dict)
    indents: Mapping[Cell, int] = field(default_factory=dict)  # only those above 0
    percentages: frozenset[Cell] = frozenset()  # cells whose format shows one


@dataclass(frozen=True)
class Grid:
    """A rectangle of values. Wide gaps may be squeezed, so `rows` and `columns` give the real
    place of each line on the sheet.
    """

    sheet: str
    cells: Sequence[Sequence[Value]]
    rows: Sequence[int]
    columns: Sequence[int]
    # What the file's format suggests, for numbers such as "1,234" that leave it open.
    usual_decimal_mark: str | None = None
    selection: tuple[Area, ...] = ()
    # Called only for a statement, as a long list has no use for them.
    details: Callable[[], Details] = field(default=Details, compare=False)
    # What the user said of dates such as "1/2/2025", which leave it open.
    date_order: Scheme | None = None

    def inside(self, area: Area) -> tuple[range, range]:
        """Return the rows and the columns of `cells` that lie in an area of the sheet."""
        down, along = (
            range(bisect_left(kept, wanted.start), bisect_left(kept, wanted.stop))
            for kept, wanted in ((self.rows, area.rows), (self.columns, area.columns))
        )
        return down, along

    def sheet_rows(self, rows: range) -> Indexes:
        """Return the sheet's row for each of these rows of `cells`."""
        kept = self.rows[rows.start : rows.stop]
        return np.arange(kept.start, kept.stop) if isinstance(kept, range) else np.array(kept)

    def value_at(self, cell: Cell) -> Value:
        """Return what a cell holds, by its row and column on the sheet. None if it is outside."""
        row, column = bisect_left(self.rows, cell[0]), bisect_left(self.columns, cell[1])
        if row == len(self.rows) or column == len(self.columns):
            return None
        return self.cells[row][column] if (self.rows[row], self.columns[column]) == cell else None

    def with_values(self, values: Mapping[Cell, Value]) -> "Grid":
        """Return a copy in which these cells, each of which the grid has, hold these values."""
        cells = [list(row) for row in self.cells]
        for (row, column), value in values.items():
            cells[bisect_left(self.rows, row)][bisect_left(self.columns, column)] = value
        return replace(self, cells=cells)

    @property
    def chosen_areas(self) -> tuple[Area, ...]:
        """Return the selection, unless it is one cell, which only points at a table."""
        size = sum(len(area.rows) * len(area.columns) for area in self.selection)
        return self.selection if size > 1 else ()


def shows_percentage(number_format: str) -> bool:
    """Return whether a number format multiplies by 100. A % sign in quotes is only text."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def dense_grid(sheet: str, cells: Sequence[Sequence[Value]], top: int = 0, left: int = 0) -> Grid:
    widths = set(map(len, cells))
    width = max(widths, default=0)
    require_size(sheet, len(cells) * width)
    if len(widths) > 1:
        cells = [
            row if len(row) == width else [*row, *[None] * (width - len(row))] for row in cells
        ]
    return Grid(sheet, cells, range(top, top + len(cells)), range(left, left + width))


def sparse_grid(sheet: str, values: Mapping[Cell, Value]) -> Grid:
    rows, columns = close_gaps(sheet, values)
    cells: list[list[Value]] = [[None] * len(columns) for _ in rows]
    for (row, column), value in values.items():
        cells[rows[row]][columns[column]] = value
    return Grid(sheet, cells, list(rows), list(columns))


def close_gaps(sheet: str, filled: Collection[Cell]) -> tuple[dict[int, int], dict[int, int]]:
    """Return the new position of each row and each column that is left once wide gaps close."""
    rows, columns = (lines_to_keep(cell[axis] for cell in filled) for axis in (0, 1))
    require_size(sheet, len(rows) * len(columns))
    return dict(zip(rows, count())), dict(zip(columns, count()))


def lines_to_keep(occupied: Iterable[int]) -> list[int]:
    """Return the occupied rows or columns, and the first few of each gap between them."""
    kept: list[int] = []
    for line in sorted(set(occupied)):
        if kept:
            kept += range(kept[-1] + 1, min(line, kept[-1] + 1 + WIDE_GAP))
        kept.append(line)
    return kept


def require_size(sheet: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f'Sheet "{sheet}" spreads over more than {MAX_CELLS:,} cells. '
            "Copy the table to a sheet of its own, or split it."
        )
