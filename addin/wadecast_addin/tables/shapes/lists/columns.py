"""A list's columns, and what each is for."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from wadecast.cells.values import quoted
from wadecast_addin.tables import words
from wadecast_addin.tables.grid import Area, Value, column_letters
from wadecast_addin.tables.panel import Indexes, Role
from wadecast_addin.tables.periods.labels import DATES, Scheme, readings, text_of
from wadecast_addin.tables.shapes.versions import mark_of
from wadecast_addin.tables.text import folded, spaced
from wadecast_addin.tables.view import Kind, Mask, sort_cells

_SAMPLE, _LONG_COLUMN = 200, 50_000
AMOUNT = words.Vocabulary(
    "amount amt value total net gross sum extended sales revenue turnover debit credit montant "
    "importe importo valor bedrag сумма",
    "betrag umsatz 金额 金額",
)
_RATE = words.Vocabulary(
    "price rate rates per unit_cost unit_value each percent percentage pct ratio avg average fx "
    "lat lon latitude longitude rating score age prix taux precio tasa prezzo",
    "% preis kurs satz 单价 単価 率",
)
_COUNT = words.Vocabulary("quantity qty units count volume hours days weight menge anzahl")
_BALANCE = words.Vocabulary("balance running cumulative ytd saldo solde", "余额 残高")
_FREE_TEXT = words.Vocabulary(
    "description memo narrative narration details comment comments note notes remarks text "
    "particulars payee libellé concepto",
    "buchungstext verwendungszweck beschreibung 摘要 备注",
)
_VERSION = words.Vocabulary("scenario version szenario scénario escenario")
# Figures in different ones of these can never be added up.
UNITS = words.Vocabulary(
    "currency ccy unit units uom measure metric indicator währung devise moneda"
)


class Use(Enum):
    AMOUNT = auto()
    RATE = auto()
    BALANCE = auto()
    GROUP = auto()
    VERSION = auto()
    CALENDAR = auto()
    IDENTIFIER = auto()
    EVENT = auto()
    TEXT = auto()  # too free, too sparse or too constant to group by


@dataclass(frozen=True, eq=False)
class Column:
    """Its cells as the distinct ones and, for each row, the place of its cell among those."""

    heading: str
    line: int  # in the grid
    area: Area
    distinct: list[Value]
    codes: Indexes

    @property
    def name(self) -> str:
        return self.heading or f"Column {column_letters(self.area.columns.start)}"

    @property
    def located(self) -> tuple[str, Area]:
        return quoted(self.name), self.area

    @cached_property
    def filled(self) -> Mask:
        blank = np.array(
            [cell is None or (type(cell) is str and not cell.strip()) for cell in self.distinct]
        )
        found: Mask = ~blank[self.codes]
        return found

    @property
    def holds_dates(self) -> bool:
        """Whole ones, unlike a column of years or of month names."""
        found = readings(text_of(self.distinct[self.codes[len(self.codes) // 2]]))
        return bool(found.keys() & {*DATES, Scheme.MONTH, Scheme.QUARTER})

    def labels(self, rows: Mask) -> tuple[list[str], Indexes]:
        """Its texts in these rows, as first met, and each row's. "Rent" and "rent " are one."""
        held, firsts, codes = np.unique(self.codes[rows], return_index=True, return_inverse=True)
        spelled: dict[str, tuple[int, str]] = {}
        places = np.empty(len(held), dtype=np.intp)
        for at in np.argsort(firsts).tolist():
            text = text_of(self.distinct[held[at]])
            places[at] = spelled.setdefault(folded(text).rstrip("."), (len(spelled), text))[0]
        return [text for _, text in spelled.values()], places[codes]


def coded(cells: Sequence[Value]) -> tuple[list[Value], Indexes]:
    """The distinct cells as first met, and each one's place among them."""
    first_rows: dict[Value, int] = {}
    firsts = np.fromiter(map(first_rows.setdefault, cells, itertools.count()), np.intp, len(cells))
    return list(first_rows), np.cumsum(firsts == np.arange(len(cells)))[firsts] - 1


def coded_if_repeating(cells: list[Value]) -> tuple[list[Value], Indexes]:
    """A long column of references or memos has nothing to gain from a search for repeats.

    Were even a tenth of its cells repeats, this sample would be expected to hold 14 alike.
    """
    count = len(cells)
    if count > _LONG_COLUMN:
        rows = np.random.default_rng(0).choice(count, 12 * math.isqrt(count), replace=False)
        if len({cells[row] for row in rows.tolist()}) == len(rows):
            return cells, np.arange(count)
    return coded(cells)


def use_of(column: Column, rows: Mask) -> Use:
    """Judged on the rows that have a period."""
    held = np.flatnonzero(np.bincount(column.codes[rows & column.filled]))
    sample = [column.distinct[at] for at in held[:: len(held) // _SAMPLE + 1].tolist()]
    kinds, plain = sort_cells(sample)
    figures, periods, texts = (
        np.count_nonzero(kinds == kind) for kind in (Kind.FIGURE, Kind.PERIOD, Kind.TEXT)
    )
    heading, count = column.heading, int(np.count_nonzero(rows & column.filled))
    if figures + np.count_nonzero(kinds == Kind.FAULT) > 0 and figures >= texts + periods:
        use = _use_of_numbers(heading, plain[kinds == Kind.FIGURE], len(held) == count)
        if use is not Use.GROUP:
            return use
    elif periods > texts and not words.NAMES.found_in(heading):
        return Use.CALENDAR
    if words.EVENT.is_all_of(heading) and 2 * count < np.count_nonzero(rows):
        return Use.EVENT
    roles = [mark[0] for cell in sample if (mark := mark_of(text_of(cell)))]
    has_actual = Role.HISTORY in roles and (
        2 * len(roles) >= len(sample) or _VERSION.found_in(heading)
    )
    if len(held) > 1 and (
        (has_actual and (len(roles) == len(sample) or any(len(text_of(x)) > 1 for x in sample)))
        or _VERSION.found_in(spaced(heading))
        or roles.count(Role.PLAN) == len(sample) > 1 < len(text_of(sample[0]))
    ):
        return Use.VERSION
    is_key = bool(heading) and not words.DOCUMENT.removed_from(spaced(heading))
    is_key &= any(character.isdigit() for cell in sample for character in text_of(cell))
    is_key |= words.KEY.found_in(spaced(heading)) and 4 * len(held) > count
    # A description is a grouping only if it keeps to a few words, as "Rent" and "Wages".
    is_free = _FREE_TEXT.found_in(heading) and not len(held) <= min(20, count / 6)
    is_sparse = 2 * count < np.count_nonzero(rows)
    if (
        len(held) < 2
        or 2 * len(held) > count
        or is_key
        or is_free
        or is_sparse
        or words.PERIOD.is_all_of(heading)
    ):
        return Use.IDENTIFIER if figures else Use.TEXT
    return Use.GROUP


def holds_codes(column: Column, rows: Mask) -> bool:
    """Whole numbers of three digits or more that keep coming back, under a heading of no amount."""
    held = np.flatnonzero(np.bincount(column.codes[rows & column.filled]))
    worded = (AMOUNT, _COUNT, words.FORECAST, words.ACTUAL, words.LAST_YEAR)
    if (
        4 * len(held) > rows.sum()
        or words.names_account(column.heading)
        or any(x.found_in(column.heading) for x in worded)
    ):
        return False
    numbers = sort_cells([column.distinct[at] for at in held.tolist()])[1]
    return bool(((numbers >= 100) & (numbers % 1 == 0)).all())


def is_description(column: Column) -> bool:
    return _FREE_TEXT.found_in(column.heading)


def _use_of_numbers(heading: str, numbers: np.ndarray, all_differ: bool) -> Use:
    whole = bool((numbers == np.round(numbers)).all())
    if whole and words.names_periods(heading) and not words.IDENTIFIER.is_all_of(heading):
        return Use.CALENDAR
    is_amount = AMOUNT.found_in(heading)
    is_share = not whole and bool((np.abs(numbers) <= 1).all()) and not is_amount
    if _BALANCE.found_in(heading):
        return Use.BALANCE
    if (
        (is_share or _RATE.found_in(heading))
        and not words.SUMMARY.found_in(heading)
        and "extend" not in heading.lower()
    ):
        return Use.RATE
    named = (bool(heading) and not words.NAMES.removed_from(heading)) or words.KEY.found_in(
        spaced(heading)
    )
    if (whole or np.isnan(numbers).any()) and (
        named
        or (words.IDENTIFIER.is_all_of(heading) and not is_amount)
        or _VERSION.is_all_of(heading)
    ):
        return Use.GROUP
    steps = np.diff(numbers)
    in_sequence = (
        whole
        and all_differ
        and len(steps) > 5
        and bool((steps == steps[0]).all())
        and not is_amount
    )
    return (
        Use.IDENTIFIER
        if in_sequence and (steps[0] == 1 or len(numbers) > _SAMPLE / 2)
        else Use.AMOUNT
    )
