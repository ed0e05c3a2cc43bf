"""A list's amounts as numbers."""

from dataclasses import dataclass

import numpy as np

from wadecast.models.common import Floats
from wadecast_addin.tables.panel import Flaw
from wadecast_addin.tables.remarks import Remark
from wadecast_addin.tables.shapes.figures import read_figures
from wadecast_addin.tables.shapes.lists.columns import Column
from wadecast_addin.tables.view import Mask, sort_cells


@dataclass(frozen=True, eq=False)
class Amount:
    name: str
    columns: tuple[Column, ...]
    values: Floats  # for each row
    flaws: dict[int, tuple[Flaw, Column]]  # by row


def read_amounts(
    columns: list[Column], rows: Mask, usual_mark: str | None
) -> tuple[list[Amount], list[Remark]]:
    """Only these rows are read, so that a repeated heading is no flaw."""
    held = [np.flatnonzero(np.bincount(column.codes[rows])).tolist() for column in columns]
    cells = [column.distinct[at] for column, some in zip(columns, held, strict=True) for at in some]
    figures = read_figures(*sort_cells(cells), cells.__getitem__, usual_mark)
    amounts, start = [], 0
    for column, some in zip(columns, held, strict=True):
        places = np.zeros(len(column.distinct), dtype=np.intp)
        places[some] = np.arange(start, start := start + len(some))
        places = places[column.codes]
        flawed = np.flatnonzero(rows & np.isin(places, list(figures.flaws))).tolist()
        flaws = {row: (figures.flaws[places[row]], column) for row in flawed}
        values = np.where(rows, figures.values[places], np.nan)
        amounts.append(Amount(column.name, (column,), values, flaws))
    return amounts, figures.remarks
