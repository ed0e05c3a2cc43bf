"""Long tables with a few rows for each line of an archive, and leads or periods across."""

from collections.abc import Iterator, Sequence

import numpy as np

from wadecast.models.archive.common import any_of
from wadecast.models.common import Floats
from wadecast_books import Label
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.row_run import RowRun
from wadecast_jobs.reports.styles import GENERAL, NumberFormat

_MOST_ACROSS = 13  # more would make the print too small


def column_groups(count: int) -> Iterator[slice]:
    """Yield the columns of each of the tables, one below another, that so many columns need."""
    width = _MOST_ACROSS if count <= _MOST_ACROSS else _MOST_ACROSS - 1
    return (slice(start, min(start + width, count)) for start in range(0, count, width))


def add_line_table(
    page: Page,
    headings: Sequence[Label],
    labels: tuple[Sequence[str], Sequence[str]],
    figures: Floats,
    formats: Sequence[NumberFormat],
) -> None:
    """Add figures by line, row and column, without the rows that have none.

    `labels` are those of the lines and of each line's rows, and `headings` start with theirs.
    Each line has its own format.
    """
    (lines, rows), first = labels, RowRun.FIRST_FIGURE
    for columns in column_groups(figures.shape[2]):
        cells = np.pad(figures[..., columns], ((0, 0), (0, 0), (first, 0)), constant_values=np.nan)
        is_filled = any_of(~np.isnan(cells), 2)
        if not is_filled.any():
            continue
        top = page.table([*headings[:first], *headings[first:][columns]], int(is_filled.sum())).top
        for line, name in enumerate(lines):
            if shown := [row for row, kept in zip(rows, is_filled[line], strict=True) if kept]:
                run = RowRun(top, name, shown, GENERAL, cells[line, is_filled[line]], formats[line])
                page.add_run(run)
                top += len(shown)
