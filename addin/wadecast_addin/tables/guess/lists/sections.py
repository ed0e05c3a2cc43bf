"""Groups that are named once, above or beside the first of their rows."""

from dataclasses import replace

import numpy as np

from wadecast_addin.tables.guess.lists.rows import is_closing
from wadecast_addin.tables.periods.labels import text_of
from wadecast_addin.tables.shapes.lists.columns import Column
from wadecast_addin.tables.shapes.lists.finding import Listing
from wadecast_addin.tables.view import Kind, Mask, kind_of


def section_column(listing: Listing, dated: Mask, has_amount: Mask) -> Column | None:
    """Accounts named on rows of their own, above their postings, as if they stood in a column."""
    titles: dict[int, str] = {}
    bare = np.flatnonzero(~dated[: np.flatnonzero(dated)[-1]])
    filled = np.array([column.filled[bare] for column in listing.columns]).T
    first_posting = next(at for at, one in enumerate(listing.columns) if one.filled[dated].any())
    for row, cells in zip(bare.tolist(), filled, strict=True):
        # A row with a figure is a title only in a column that holds nothing else.
        alone = not has_amount[row] and cells.sum() <= 2
        for column in (
            listing.columns[at] for at in np.flatnonzero(cells) if at < first_posting + 2 * alone
        ):
            cell = column.distinct[column.codes[row]]
            text = text_of(cell)
            if kind_of(cell) == Kind.TEXT and text != column.heading and not is_closing(text):
                titles[row] = text.removeprefix("Account: ")
                break
    if len(set(titles.values())) < 2:
        return None
    codes = np.searchsorted(list(titles), np.arange(len(dated)), side="right")
    first = listing.columns[0]
    return replace(
        first, heading="Section", line=-1, distinct=[None, *titles.values()], codes=codes
    )


def filled_down(column: Column, rows: Mask) -> Column | None:
    """For a column that names each group on its first row only, as a PivotTable does."""
    filled = column.filled & rows
    held = column.codes[filled]
    if not (filled[rows.argmax()] and 1 < len(set(held.tolist())) == len(held) < rows.sum() / 2):
        return None
    latest = np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))
    return replace(column, codes=column.codes[latest])
