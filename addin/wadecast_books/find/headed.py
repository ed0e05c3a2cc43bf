"""A table under one row of headings, whatever is in its rows: periods, rounds, lines or all."""

from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books.cells import Area
from wadecast_books.ledgers.columns import MOST_COLUMNS, ListColumn
from wadecast_books.ledgers.cutting_out import encode_if_repeating, with_distinct_headings
from wadecast_books.periods.labels import readings, text_of
from wadecast_books.sheets.grid import Grid
from wadecast_books.sheets.view import Kind, kind_of
from wadecast_books.tables.panel import Indexes

_MOST_TITLE_ROWS, _FEWEST_COLUMNS = 20, 3
_MOST_LEAD = 60  # a heading such as 1, 2 or 3 may be a lead
_MOST_PERIODS_ACROSS = 5 * MOST_COLUMNS


@dataclass(frozen=True, eq=False)
class HeadedTable:
    grid: Grid
    rows: range  # of the grid, below the headings
    lines: range  # the grid's columns
    within: Area | None  # the user's selection

    @cached_property
    def headings(self) -> list[str]:
        """These are cheap to look at, where `columns` take a second on a full sheet."""
        return [text_of(self.grid.cells[self.rows.start - 1][line]) for line in self.lines]

    @cached_property
    def sheet_rows(self) -> Indexes:
        return self.grid.sheet_rows(self.rows)

    @property
    def area(self) -> Area:
        rows, columns = self.grid.rows, self.grid.columns
        return Area(
            range(rows[self.rows.start - 1], rows[self.rows[-1]] + 1),
            range(columns[self.lines[0]], columns[self.lines[-1]] + 1),
        )

    @cached_property
    def columns(self) -> list[ListColumn]:
        """The columns that hold anything."""
        body, columns = self.grid.cells[self.rows.start : self.rows.stop], []
        for heading, line in zip(self.headings, self.lines, strict=True):
            place = self.grid.columns[line]
            area = Area(self.area.rows[1:], range(place, place + 1))
            distinct, codes = encode_if_repeating(list(map(itemgetter(line), body)))
            columns.append(ListColumn(heading, line, area, distinct, codes))
        return with_distinct_headings([column for column in columns if column.filled.any()])

    def column(self, name: str) -> ListColumn:
        for column in self.columns:
            if column.name == name:
                return column
        raise InputError(f"{self.area} has no column headed {quoted(name)}.")


def find_headed_table(grid: Grid, within: Area | None) -> HeadedTable | None:
    """Return the table under the first row of three or more headings that has figures below."""
    rows, lines = (
        grid.inside(within) if within else (range(len(grid.rows)), range(len(grid.columns)))
    )
    lines, found = lines[:_MOST_PERIODS_ACROSS], None
    for row in rows[:-1][:_MOST_TITLE_ROWS]:
        cells = grid.cells[row]
        filled = [line for line in lines if kind_of(cells[line]) != Kind.EMPTY]
        # An empty heading ends the table.
        headed = [line for turn, line in enumerate(filled) if line == filled[0] + turn]
        if len(headed) < _FEWEST_COLUMNS:
            continue
        below = [kind_of(grid.cells[row + 1][line]) for line in headed]
        if not all(_may_be_heading(text_of(cells[line]), kind_of(cells[line])) for line in headed):
            break
        # The corner of a triangle is often empty.
        first = headed[0] - 1 if headed[0] > lines.start else headed[0]
        found = HeadedTable(grid, range(row + 1, rows.stop), range(first, headed[-1] + 1), within)
        if Kind.FIGURE in below:
            break
    return found


def _may_be_heading(text: str, kind: int) -> bool:
    is_lead = text.lstrip("+").isdecimal() and int(text) <= _MOST_LEAD
    return kind in (Kind.TEXT, Kind.PERIOD) or is_lead or bool(readings(text))
