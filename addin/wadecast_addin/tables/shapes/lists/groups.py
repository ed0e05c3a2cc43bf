"""Which of a list's columns its rows are grouped by."""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_SERIES
from wadecast.models.common import Floats
from wadecast_addin.tables import words
from wadecast_addin.tables.grid import column_letters
from wadecast_addin.tables.panel import Indexes
from wadecast_addin.tables.periods.labels import text_of
from wadecast_addin.tables.remarks import listed
from wadecast_addin.tables.request import NoTableError
from wadecast_addin.tables.shapes.lists.columns import UNITS, Column, is_description
from wadecast_addin.tables.shapes.lists.finding import Listing
from wadecast_addin.tables.text import plain, spaced
from wadecast_addin.tables.view import Kind, Mask, kind_of

_MOST_BY_DEFAULT = 2
_ACCOUNT = words.Vocabulary("account acct nominal n/c gl compte cuenta", "konto 科目")


class Grouping(NamedTuple):
    column: Column
    labels: list[str]
    codes: Indexes  # for each row that is read


def grouping(column: Column, rows: Mask) -> Grouping:
    return Grouping(column, *column.labels(rows))


def keys_of(codes: list[Indexes], count: int) -> tuple[Indexes, Indexes]:
    """Each row's combination of codes, numbered as first met; and the first row of each."""
    keys = np.zeros(count, dtype=np.intp)
    firsts = np.zeros(1, dtype=np.intp)
    for some in codes:
        _, firsts, keys = np.unique(
            keys * (some.max() + 1) + some, return_index=True, return_inverse=True
        )
    order = np.argsort(firsts)
    return np.argsort(order)[keys], firsts[order]


def distinct_groupings(groupings: list[Grouping]) -> list[Grouping]:
    """Of a code and the name that goes with it, the name. Descriptions only for want of others."""
    kept: list[Grouping] = []
    for one in [one for one in groupings if not is_description(one.column)] or groupings:
        twins = [at for at, other in enumerate(kept) if np.array_equal(other.codes, one.codes)]
        if not twins:
            kept.append(one)
        elif all(map(words.is_code, kept[twins[0]].labels)):
            kept[twins[0]] = one
    return kept


def usual_groupings(offered: list[Grouping], own: list[Indexes] | None) -> list[Grouping]:
    """`own` are the periods and versions of a list that has its own period.

    If one or two columns leave no two of its rows alike, the others only describe those.
    """
    count = len(offered[0].codes) if offered else 0
    chosen = offered if len(offered) <= _MOST_BY_DEFAULT else []
    pairs = (list(some) for size in (1, 2) for some in combinations(offered[:8], size))
    for some in pairs if own and not chosen else ():
        if own and len(keys_of([*own, *(one.codes for one in some)], count)[1]) == count:
            chosen = some
            break
    if len(keys_of([one.codes for one in chosen], count)[1]) > MAX_SERIES:
        chosen = []
    return chosen


def accounts_of_journal(
    offered: list[Grouping], amounts: Floats, periods: Indexes
) -> list[Grouping]:
    """Where debits and credits cancel in every period, only the accounts have anything to
    forecast.
    """
    figures = np.nan_to_num(amounts)
    if np.abs(np.bincount(periods, figures)).sum() > 1e-6 * np.abs(figures).sum():
        return []
    named = [one for one in offered if _ACCOUNT.found_in(spaced(one.column.heading))]
    return [max(named, key=lambda one: len(one.labels))] if named else offered[-1:]


def with_units(chosen: list[Grouping], offered: list[Grouping]) -> list[Grouping]:
    """Dollars are not added to euros."""
    taken = {one.column for one in chosen}
    return chosen + [
        x for x in offered if x.column not in taken and UNITS.is_all_of(x.column.heading)
    ]


def find_column(columns: list[Column], name: str) -> Column:
    wanted = plain(name)
    for matches in (
        lambda column: plain(column.name) == wanted,
        lambda column: column_letters(column.area.columns.start).lower() == wanted,
        lambda column: wanted in plain(column.name),
    ):
        if found := list(filter(matches, columns)):
            break
    if len(found) != 1:
        choices = listed([quoted(column.name) for column in found or columns], 20)
        problem = "More than one column matches" if found else "No column matches"
        raise (InputError if found else NoTableError)(
            f"{problem} {quoted(name)}. Choose from {choices}."
        )
    return found[0]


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


def is_closing(text: str) -> bool:
    """Whether a row without a date sums others up, or carries a balance."""
    return words.is_summary(text) or words.CARRIED.found_in(text)


def filled_down(column: Column, rows: Mask) -> Column | None:
    """For a column that names each group on its first row only, as a PivotTable does."""
    filled = column.filled & rows
    held = column.codes[filled]
    if not (filled[rows.argmax()] and 1 < len(set(held.tolist())) == len(held) < rows.sum() / 2):
        return None
    latest = np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))
    return replace(column, codes=column.codes[latest])
