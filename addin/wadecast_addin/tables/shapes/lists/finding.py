"""Cuts a list into columns."""

from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from wadecast_addin.tables.grid import Area, Grid, enclosing
from wadecast_addin.tables.periods.labels import text_of
from wadecast_addin.tables.shapes.headings import column_headings
from wadecast_addin.tables.shapes.layout import Layout
from wadecast_addin.tables.shapes.lists.columns import Column, coded_if_repeating
from wadecast_addin.tables.view import Kind

MOST_COLUMNS = 200


@dataclass(frozen=True)
class Listing:
    grid: Grid
    rows: range  # of the grid, below the headings
    columns: list[Column]
    headings: Area

    @property
    def area(self) -> Area:
        return enclosing([self.headings, *(column.area for column in self.columns)])

    def column(self, line: int | None) -> Column | None:
        return next((column for column in self.columns if column.line == line), None)


def cut_out(layout: Layout, grid: Grid, others: list[Layout]) -> Listing:
    """The list runs to the end of the sheet, or to a table with other headings."""
    axis, view = layout.axis, layout.axis.view
    lines = list(range(max(*layout.lines, *axis.lines) + 1))[:MOST_COLUMNS]
    named = column_headings(replace(layout, lines=[x for x in lines if x != axis.line]))
    # A list has one row of headings: of those above it, the fullest.
    above = range(max(0, axis.start - 8), axis.start)
    top = max(
        above,
        key=lambda row: (np.count_nonzero(view.kinds[row, lines] == Kind.TEXT), row),
        default=-1,
    )
    # The headings may be repeated for each account, and the list starts under the first.
    texts = np.flatnonzero(view.kinds[:, axis.line or 0] == Kind.TEXT).tolist()
    again = [row for row in texts if view.text(row, axis.line or 0) == axis.heading]
    first = again[0] if len(again) > 1 else None
    start = max(top, *named.rows[:1], -1) + 1 if first is None else max(0, first - 1)
    later = [
        other.area.rows.start
        for other in others
        if other.area.rows.start > view.grid.rows[axis.last]
        and other.axis.heading != axis.heading
        and other.area.columns.start <= layout.area.columns[-1]
    ]
    stop = int(np.searchsorted(grid.rows, min(later))) if later else len(grid.rows)
    rows = range(start, stop)
    body, span = (
        grid.cells[rows.start : rows.stop],
        range(grid.rows[rows[0]], grid.rows[rows[-1]] + 1),
    )
    columns = []
    for line in lines:
        heading = text_of(grid.cells[top][line]) if top >= 0 and view.kinds[top, line] else ""
        heading = (
            named.namings[line].label
            if line in layout.figure_lines and named.namings[line].parts[-1:] == (heading,)
            else heading
        )
        area = Area(span, range(grid.columns[line], grid.columns[line] + 1))
        cells = list(map(itemgetter(line), body))
        columns.append(Column(heading, line, area, *coded_if_repeating(cells)))
    columns = [column for column in columns if column.filled.any()]
    return Listing(
        grid,
        rows,
        columns,
        view.area([max(top, 0) if first is None else first], [x.line for x in columns]),
    )
