"""A list's amounts as numbers, with debits and credits netted."""

from dataclasses import dataclass

import numpy as np

from wadecast.cells.values import quoted
from wadecast.models.common import Floats
from wadecast_addin.tables import words
from wadecast_addin.tables.panel import Flaw
from wadecast_addin.tables.periods.labels import text_of
from wadecast_addin.tables.remarks import Remark
from wadecast_addin.tables.shapes.figures import read_figures
from wadecast_addin.tables.shapes.lists.columns import Column
from wadecast_addin.tables.text import plain
from wadecast_addin.tables.view import Mask, sort_cells

# Columns that are the two sides of one amount: the first less the second.
_SIDES = [
    (words.Vocabulary(first), words.Vocabulary(second))
    for first, second in (
        (
            "debit debits dr soll débit debe dare 借方 借方金额",
            "credit credits cr haben crédit haber avere 贷方 贷方金额 貸方",
        ),
        (
            "paid_in money_in cash_in deposit deposits received inflow",
            "paid_out money_out cash_out withdrawal withdrawals spent outflow",
        ),
    )
]
_SIDE_LETTERS = ({"d", "c"}, {"s", "h"})


@dataclass(frozen=True, eq=False)
class Amount:
    name: str
    columns: tuple[Column, ...]
    values: Floats  # for each row
    flaws: dict[int, tuple[Flaw, Column]]  # by row


def is_one_side(heading: str) -> bool:
    return any(side.found_in(heading) for sides in _SIDES for side in sides)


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


def netted(amounts: list[Amount]) -> tuple[list[Amount], list[Remark]]:
    remarks = []
    for sides in _SIDES:
        pluses, minuses = (
            [one for one in amounts if len(one.columns) == 1 and side.found_in(one.name)]
            for side in sides
        )
        for plus, minus in zip(pluses, minuses, strict=False):
            if plus is minus or sides[0].removed_from(plus.name) != sides[1].removed_from(
                minus.name
            ):
                continue
            # Some exports write the second side with its minus sign already.
            signed = not (minus.values > 0).any() and (plus.values > 0).any()
            values = np.nan_to_num(plus.values) + np.nan_to_num(minus.values) * (
                1 if signed else -1
            )
            flaws = {
                row: one for row, one in (plus.flaws | minus.flaws).items() if not one[0].may_be_nil
            }
            net = Amount(
                f"{plus.name} less {minus.name}", plus.columns + minus.columns, values, flaws
            )
            amounts = [net if one is plus else one for one in amounts if one is not minus]
            remarks.append(Remark(f"Each amount is {quoted(plus.name)} less {quoted(minus.name)}."))
    return amounts, remarks


def credit_rows(column: Column, rows: Mask) -> Mask | None:
    """If the column only says Debit or Credit, the rows in which it says Credit."""
    if len(column.distinct) > 8:
        return None
    texts = [plain(text_of(cell)) for cell in column.distinct]
    held = {texts[code] for code in np.unique(column.codes[rows]).tolist()}
    debit, credit = _SIDES[0]
    in_words = len(held) == 2 and all(any(map(side.is_all_of, held)) for side in (debit, credit))
    if not (
        in_words
        or (
            held in _SIDE_LETTERS
            and (is_one_side(column.heading) or len(plain(column.heading)) < 4)
        )
    ):
        return None
    found: Mask = np.array([credit.is_all_of(text) or text in ("c", "h") for text in texts])[
        column.codes
    ]
    return found
