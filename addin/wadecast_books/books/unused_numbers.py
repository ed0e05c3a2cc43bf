"""The closing check, whatever the shape: each number on the sheet was used, or is in a remark."""

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import itemgetter

import numpy as np

from wadecast_books.cells import Area
from wadecast_books.ledgers.columns import numbers_among
from wadecast_books.remarks import Remark, remarks_listing
from wadecast_books.sheets.grid import WIDE_GAP, Grid
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import NOWHERE, Indexes, Panel


def remark_on_unused_numbers(
    panel: Panel, used: Iterable[Indexes], remarks: Sequence[Remark]
) -> list[Remark]:
    """Remark on all numbers that are neither in the `used` cells nor in one of `remarks`."""
    grid = panel.grid
    open_cells = np.ones((len(grid.rows), len(grid.columns)), dtype=bool)
    for area in (area for remark in remarks for area in remark.areas):
        open_cells[_slices(grid, area)] = False
    for area in panel.without_numbers:
        open_cells[_slices(grid, area)] = False
    cells = np.concatenate(list(used))
    rows, columns = cells[cells[:, 0] != NOWHERE].T
    open_cells[np.searchsorted(grid.rows, rows), np.searchsorted(grid.columns, columns)] = False
    left = _find_numbers(grid, open_cells)

    def take(area: Area) -> Mask:
        taken = np.zeros_like(left)
        taken[_slices(grid, area)] = left[_slices(grid, area)]
        left[_slices(grid, area)] = False
        return taken

    def ranges(numbers: Mask) -> list[tuple[str, Area]]:
        return [("", area) for area in _blocks(grid, numbers)]

    labels = [located for area in panel.labelled for located in ranges(take(area))]
    tables = [("", area) for area in panel.other_tables if take(area).any()]
    along, doubtful = ranges(take(panel.along)), not grid.chosen_areas
    return [
        *remarks_listing(
            "The sheet holds other figures by period, which were not used",
            tables,
            doubtful=doubtful,
        ),
        *remarks_listing(
            "These figures line up with the table's periods, but were not read",
            along,
            doubtful=doubtful,
        ),
        *remarks_listing("Numbers read as periods or labels", labels),
        *remarks_listing("Numbers outside the table were not used", ranges(left)),
    ]


def _slices(grid: Grid, area: Area) -> tuple[slice, slice]:
    rows, columns = grid.inside(area)
    return slice(rows.start, rows.stop), slice(columns.start, columns.stop)


def _find_numbers(grid: Grid, among: Mask) -> Mask:
    """Return which of the cells are numbers.

    It goes column by column, as a long list's are mostly of words, or of a few dates over and over.
    """
    numbers = np.zeros_like(among)
    for column in np.flatnonzero(among.sum(axis=0)).tolist():
        rows = among[:, column]
        cells = list(map(itemgetter(column), compress(grid.cells, rows.tolist())))
        if found := set(numbers_among(set(cells))):
            numbers[rows, column] = [cell in found and type(cell) is not bool for cell in cells]
    return numbers


def _blocks(grid: Grid, numbers: Mask) -> list[Area]:
    """Return rectangles round the numbers, parted by empty rows or a wide gap."""
    blocks = []
    for rows in _runs(np.flatnonzero(numbers.any(axis=1)), widest_step=2):
        band = numbers[rows[0] : rows[-1] + 1]
        for columns in _runs(np.flatnonzero(band.any(axis=0)), widest_step=WIDE_GAP):
            held = rows[0] + np.flatnonzero(band[:, columns].any(axis=1))
            blocks.append(Area(_span(grid.rows, held), _span(grid.columns, columns)))
    return blocks


def _span(on_sheet: Sequence[int], places: Indexes) -> range:
    """Return the sheet's rows or columns from the first of these places in the grid to the last."""
    return range(on_sheet[places[0]], on_sheet[places[-1]] + 1)


def _runs(places: Indexes, widest_step: int) -> list[Indexes]:
    runs = np.split(places, np.flatnonzero(np.diff(places) > widest_step) + 1)
    return [run for run in runs if len(run)]
