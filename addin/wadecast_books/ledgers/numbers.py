"""A list's columns as numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, cast

import numpy as np

from wadecast.models.common import Floats
from wadecast_books.cells import Value
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.remarks import Remark
from wadecast_books.sheets.view import Kind, Mask, classify_cells
from wadecast_books.tables.figures import read_figures
from wadecast_books.tables.panel import Flaw

PENNY = 0.011  # two sums that differ by less are the same, rounding apart
# Anything but digits that need no thought. The point in 1.234 may part the thousands.
_NOT_PLAIN = re.compile(r"[^-0-9.,]|\.[0-9]{3},")


class Numbers(NamedTuple):
    values: Floats  # for each row; NaN where there is no figure
    flaws: dict[int, Flaw]  # by row
    remarks: list[Remark]  # on how they were read


def read_numbers(
    columns: Sequence[ListColumn], rows: Mask, usual_mark: str | None
) -> list[Numbers]:
    """Return each column's numbers, all read by one decimal mark.

    Only these rows are read, so that a repeated heading is no flaw.
    """
    held = [np.flatnonzero(np.bincount(column.codes[rows])) for column in columns]
    cells: list[Value] = []
    for column, codes in zip(columns, held, strict=True):
        is_whole = len(codes) == len(column.distinct)
        cells += column.distinct if is_whole else map(column.distinct.__getitem__, codes.tolist())
    figures = read_figures(*_sort_cells_quickly(cells), cells.__getitem__, usual_mark)
    found, start = [], 0
    for column, codes in zip(columns, held, strict=True):
        places = np.zeros(len(column.distinct), dtype=np.intp)
        places[codes] = np.arange(start, start + len(codes))
        start += len(codes)
        places = places[column.codes]
        flawed = np.flatnonzero(rows & np.isin(places, list(figures.flaws))).tolist()
        flaws = {row: figures.flaws[places[row]] for row in flawed}
        values = np.where(rows, figures.values[places], np.nan)
        found.append(Numbers(values, flaws, figures.remarks))
    return found


def _sort_cells_quickly(cells: list[Value]) -> tuple[np.ndarray, Floats]:
    """Return what `classify_cells` does, but at one go if all are plain numbers in a CSV file."""
    with suppress(TypeError, ValueError):
        if not _NOT_PLAIN.search(",".join(cast(list[str], cells)) + ","):
            filled = cells if all(cells) else [cell or "nan" for cell in cells]
            numbers = np.fromiter(map(float, cast(list[str], filled)), float, len(cells))
            if not np.isinf(numbers).any():
                kinds = np.where(np.isnan(numbers), Kind.EMPTY, Kind.FIGURE)
                return kinds.astype(np.uint8), numbers
    return classify_cells(cells)
