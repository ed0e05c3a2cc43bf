"""Cuts a list into columns."""

import itertools
import math
import re
from dataclasses import replace
from operator import itemgetter

import numpy as np

from wadecast_books import words
from wadecast_books.cells import Area, Value
from wadecast_books.ledgers.columns import MOST_COLUMNS, ListColumn, encode_cells
from wadecast_books.ledgers.listing import Listing
from wadecast_books.periods.labels import text_of
from wadecast_books.sheets.grid import Grid
from wadecast_books.sheets.view import Kind, kind_of
from wadecast_books.tables.axis import Axis
from wadecast_books.tables.headings import column_headings
from wadecast_books.tables.layout import Layout
from wadecast_books.tables.panel import Indexes
from wadecast_books.words import patterns
from wadecast_books.words.currencies import CURRENCY_SYMBOLS

_MOST_ROWS_ABOVE = 8  # in which the headings are looked for
_MOST_BETWEEN_SPACERS = 2
# The share of rows in which columns beyond a gap must be filled or empty as the list is.
_IN_STEP = 0.7
_SAMPLE = 50
_LONG_COLUMN = 100_000
# In a sample of this many times the root of a column's length, fewer cells than this share differ
# unless the column has tens of thousands of distinct cells.
_SAMPLE_FACTOR, _HARDLY_REPEATING = 12, 0.93


def cut_out(layout: Layout, grid: Grid, others: list[Layout]) -> Listing:
    """Return the list's columns, down to the end of the sheet or to a table with other headings."""
    axis, view = layout.axis, layout.axis.view
    lines = list(range(max(*layout.lines, *axis.lines) + 1))[:MOST_COLUMNS]
    named = column_headings(replace(layout, lines=[line for line in lines if line != axis.line]))
    top = _heading_row(axis, lines)
    first_headings = _first_of_repeated_headings(axis)
    if first_headings is None:
        start, heading_row = max(top, *named.rows[:1], -1) + 1, max(top, 0)
    else:
        # The first account's title may stand just above its headings.
        start, heading_row = max(0, first_headings - 1), first_headings
    rows = range(start, _end_row(layout, grid, others))
    body = grid.cells[rows.start : rows.stop]
    span = range(grid.rows[rows[0]], grid.rows[rows[-1]] + 1)
    columns = []
    for line in lines:
        heading = text_of(grid.cells[top][line]) if top >= 0 and view.kinds[top, line] else ""
        if line in layout.figure_lines and named.namings[line].parts[-1:] == (heading,):
            heading = named.namings[line].label
        area = Area(span, range(grid.columns[line], grid.columns[line] + 1))
        distinct, codes = encode_if_repeating(list(map(itemgetter(line), body)))
        columns.append(
            ListColumn(heading=heading, line=line, area=area, distinct=distinct, codes=codes)
        )
    columns = with_distinct_headings(_own_block(columns, axis.line or 0))
    headings = view.area([heading_row], [column.line for column in columns])
    columns = list(map(_with_sides_as_signs, columns))
    if currencies := next(filter(None, map(_currency_column, columns)), None):
        columns = with_distinct_headings([*columns, currencies])
    return Listing(grid=grid, axis=axis, rows=rows, columns=columns, headings=headings)


def _heading_row(axis: Axis, lines: list[int]) -> int:
    """Return the lowest of the wordiest rows just above the list, or -1 if none is above it."""
    above = range(max(0, axis.start - _MOST_ROWS_ABOVE), axis.start)
    return max(
        above,
        key=lambda row: (np.count_nonzero(axis.view.kinds[row, lines] == Kind.TEXT), row),
        default=-1,
    )


def _first_of_repeated_headings(axis: Axis) -> int | None:
    """Return the first row of headings, if they are repeated, as they may be for each account."""
    view, line = axis.view, axis.line or 0
    worded = np.flatnonzero(view.kinds[:, line] == Kind.TEXT).tolist()
    rows: list[int] = [row for row in worded if view.text(row, line) == axis.heading]
    return rows[0] if len(rows) > 1 else None


def _end_row(layout: Layout, grid: Grid, others: list[Layout]) -> int:
    """Return the grid's row at which another table starts below the list, or its end."""
    axis = layout.axis
    starts = [
        other.area.rows.start
        for other in others
        if other.area.rows.start > axis.view.grid.rows[axis.last]
        and other.axis.heading != axis.heading
        and other.area.columns.start <= layout.area.columns[-1]
    ]
    return int(np.searchsorted(grid.rows, min(starts))) if starts else len(grid.rows)


def _own_block(columns: list[ListColumn], date_line: int) -> list[ListColumn]:
    """Return the filled columns of the list itself, which ends at an empty column.

    Some exports put an empty column between every two, and some before a last few that go with
    each row.
    """
    blocks = [list(block) for is_used, block in itertools.groupby(columns, _is_used) if is_used]
    dated_block = next(
        block for block in blocks if any(column.line == date_line for column in block)
    )
    if len(dated_block) > _MOST_BETWEEN_SPACERS:
        blocks = [
            block for block in blocks if block is dated_block or _goes_with(block, dated_block)
        ]
    return [column for block in blocks for column in block if column.filled.any()]


def _is_used(column: ListColumn) -> bool:
    return bool(column.heading or column.filled.any())


def _goes_with(block: list[ListColumn], dated_block: list[ListColumn]) -> bool:
    """Return whether columns beyond a gap belong to the list."""
    headings = {column.heading for column in block} - {""}
    if not headings:
        return True  # it may hold the names of sections
    rows, list_rows = (
        np.any([column.filled for column in columns], axis=0) for columns in (block, dated_block)
    )
    is_in_step = np.mean(rows == list_rows) > _IN_STEP
    return bool(is_in_step and headings.isdisjoint(column.heading for column in dated_block))


def with_distinct_headings(columns: list[ListColumn]) -> list[ListColumn]:
    """Return the columns, each with a name of its own: a second Net becomes "Net (2)"."""
    named: dict[str, ListColumn] = {}
    for column in columns:
        names = itertools.chain([column.name], (f"{column.name} ({n})" for n in itertools.count(2)))
        name = next(name for name in names if name not in named)
        named[name] = column if name == column.name else replace(column, heading=name)
    return list(named.values())


def _sample(column: ListColumn) -> list[str]:
    return [cell for cell in column.distinct[:_SAMPLE] if isinstance(cell, str) and cell.strip()]


def _split_side(text: str) -> re.Match[str] | None:
    """Return the amount and the side in a text such as "600.00 Cr"."""
    ways = (patterns.SIDED_AMOUNT, patterns.SIDE_THEN_AMOUNT, patterns.LETTERED_AMOUNT)
    return next(filter(None, (way.fullmatch(text) for way in ways)), None)


def _with_sides_as_signs(column: ListColumn) -> ListColumn:
    """Return the column with its credits negative, if its cells say Dr and Cr.

    Where only one side is marked, as on a card's statement, the bare amounts are the other. A
    balance is left alone: a bank calls money in hand a credit.
    """
    sample = list(filter(None, map(text_of, column.distinct[:_SAMPLE])))
    amounts = sum(kind_of(text) == Kind.FIGURE or bool(_split_side(text)) for text in sample)
    if 2 * amounts <= len(sample) or words.BALANCE.found_in(column.heading):
        return column
    if not any(map(column.mentions, "cdhs")):
        return column
    marked = [_split_side(cell) if isinstance(cell, str) else None for cell in column.distinct]
    sides = {bool(sided["credit"]) for sided in marked if sided}
    is_lettered = any(sided.re is patterns.LETTERED_AMOUNT for sided in marked if sided)
    # One letter on most of the figures is a unit, such as H for hours.
    if not sides or (is_lettered and len(sides) == 1 and 2 * marked.count(None) < len(marked)):
        return column
    are_bare_credits = sides == {False} and not any(
        text.startswith(("-", "(")) and text[1:] for text in column.texts
    )

    def signed(cell: Value, sided: re.Match[str] | None) -> Value:
        if sided:
            return f"-{sided['amount']}" if sided["credit"] else sided["amount"]
        if not are_bare_credits or kind_of(cell) != Kind.FIGURE:
            return cell
        return -cell if isinstance(cell, float) else f"-{text_of(cell)}"

    return replace(column, distinct=list(map(signed, column.distinct, marked)), has_sides=True)


def _currency_of_symbol(text: str) -> str:
    codes = (code for symbol, code in CURRENCY_SYMBOLS.items() if symbol in text)
    return next(codes, "")


def _currency_column(column: ListColumn) -> ListColumn | None:
    """Return a column of each row's currency, if these amounts bear several symbols."""
    if not any(
        _currency_of_symbol(text) and kind_of(text) == Kind.FIGURE for text in _sample(column)
    ):
        return None
    codes, places = encode_cells(
        [_currency_of_symbol(text) if kind_of(text) == Kind.FIGURE else "" for text in column.texts]
    )
    if len(set(codes) - {""}) < 2:
        return None
    return ListColumn(
        heading=f"Currency of {column.name}",
        line=MOST_COLUMNS,
        area=column.area,
        distinct=codes,
        codes=places[column.codes],
    )


def encode_if_repeating(cells: list[Value]) -> tuple[list[Value], Indexes]:
    """Return what `encode_cells` does, or the cells as they stand if they hardly repeat.

    A long column of references, memos or amounts has little to gain from a search for repeats.
    """
    count = len(cells)
    if count > _LONG_COLUMN:
        rows = np.random.default_rng(0).choice(
            count, _SAMPLE_FACTOR * math.isqrt(count), replace=False
        )
        if len({cells[row] for row in rows.tolist()}) > _HARDLY_REPEATING * len(rows):
            return cells, np.arange(count)
    return encode_cells(cells)
