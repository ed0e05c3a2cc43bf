"""Groups that already hold other groups, and would count twice in a sum of all."""

import math
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.models.common import Floats
from wadecast_addin.tables import words
from wadecast_addin.tables.guess.lists import vocabulary
from wadecast_addin.tables.remarks import Remark, listed, warning
from wadecast_addin.tables.shapes.lists.amounts import Amount
from wadecast_addin.tables.shapes.lists.groups import Grouping, keys_of
from wadecast_addin.tables.shapes.lists.summing import Rows
from wadecast_addin.tables.sums import plain_sums
from wadecast_addin.tables.text import plain
from wadecast_addin.tables.view import Mask

_MOST_MEMBERS = 100


def is_total(label: str) -> bool:
    return (
        words.SUMMARY.is_all_of(label)
        or vocabulary.ALL.is_all_of(label)
        or plain(label).startswith("total ")
    )


def total_members(groups: Grouping, figures: Floats, *, exactly: bool = False) -> Mask:
    """The rows of groups named Total, if they hold the others. A supplier may be so named.

    The others may hold subtotals too, unless it must equal them `exactly`.
    """
    totals: Mask = np.array(list(map(is_total, groups.labels)))[groups.codes]
    own, rest = figures[totals].sum(), figures[~totals].sum()
    holds_them = math.isclose(own, rest, rel_tol=0.01) if exactly else abs(own) > 0.45 * abs(rest)
    return totals if rest and holds_them else np.zeros_like(totals)


def without_totals(
    rows: Rows, amounts: list[Amount], across: list[Grouping], *, are_postings: bool
) -> tuple[list[Amount], list[Remark]]:
    remarks = []
    for one in across:
        figures = np.nan_to_num(amounts[0].values[rows.places])
        totals = total_members(one, figures, exactly=are_postings)
        if totals.any():
            gone = np.isin(np.arange(len(amounts[0].values)), rows.places[totals])
            amounts = [replace(x, values=np.where(gone, np.nan, x.values)) for x in amounts]
            names = listed([quoted(label) for label in one.labels if is_total(label)])
            remarks.append(
                Remark(f"Left out of the sums, being totals in {one.column.area}: {names}.")
            )
    return amounts, remarks


def double_counted(
    rows: Rows, amount: Amount, by: list[Grouping], across: list[Grouping], version: Grouping | None
) -> list[Remark]:
    """Tried on the fullest slice of the list for each column that is summed across."""
    remarks = []
    for one in across:
        if not 2 < len(one.labels) <= _MOST_MEMBERS:
            continue
        others = [x.codes for x in (*by, *across, *filter(None, [version])) if x is not one]
        keys, _ = keys_of(others, len(one.codes))
        inside = keys == np.bincount(keys).argmax()
        figures = np.zeros((len(one.labels), len(rows.labels)))
        np.add.at(
            figures,
            (one.codes[inside], rows.periods[inside]),
            np.nan_to_num(amount.values[rows.places][inside]),
        )
        if sums := [one.labels[at] for at in plain_sums(figures) if not is_total(one.labels[at])]:
            remarks.append(
                warning(
                    f"The sums count some figures twice: in {quoted(one.column.name)}, "
                    f"{listed(list(map(quoted, sums)))} already hold others. Group by that column "
                    "too, or remove those rows."
                )
            )
    return remarks
