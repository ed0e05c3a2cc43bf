"""What the reader says of a list: how it was summed, and what was left out."""

from collections.abc import Collection, Sequence
from itertools import compress

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books.cells import Area, enclosing_area
from wadecast_books.guess.lists.dates import total_or_heading_rows
from wadecast_books.guess.lists.survey import ListSurvey
from wadecast_books.guess.lists.typed import describe_condition, unknown_texts
from wadecast_books.guess.lists.uses import Use
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.ledgers.conditions import rows_meeting
from wadecast_books.ledgers.dating import Dating
from wadecast_books.ledgers.groups import sums_by
from wadecast_books.ledgers.listing import Listing
from wadecast_books.ledgers.numbers import PENNY
from wadecast_books.ledgers.postings import Journal
from wadecast_books.line_kind import LineKind
from wadecast_books.mapping.lists import Among, Condition, ListMapping
from wadecast_books.periods.labels import Label
from wadecast_books.remarks import Remark, list_of, remarks_listing, warning
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import NOWHERE, Indexes, Postings
from wadecast_books.words.accounts.values import Hint

_SAMPLE = 50
_NOT_SUMMED = {
    Use.AMOUNT: "Not summed",
    Use.IDENTIFIER: "Not summed, as they are codes or identifiers",
    Use.GROUP: "Not summed, as they are codes or identifiers",
    Use.RATE: "Not summed, as they are prices or rates",
    Use.BALANCE: "Not summed, as they are running balances",
}


def remark_on_unread_rows(
    survey: ListSurvey,
    mapping: ListMapping,
    dating: Dating,
    amounts: Sequence[str],
    *,
    balances: Mask,
) -> list[Remark]:
    """Return a remark for each reason why rows with an amount went unread.

    `balances` are the dated rows that were taken for balances or totals.
    """
    listing, is_dated = survey.listing, survey.stamps.places != NOWHERE
    inside, unwanted = (
        listing.selected_rows,
        survey.rows & ~rows_meeting(survey.dated, mapping.conditions),
    )
    unread = listing.filled_in_any(amounts) & (dating.periods == NOWHERE)
    unread &= ~unwanted & ~listing.mask_of(mapping.opening_rows)
    closing = total_or_heading_rows(listing, unread & ~is_dated)

    def left_out(opening: str, rows: Mask, *, doubtful: bool = False) -> list[Remark]:
        return remark_on_rows(listing, opening, amounts, np.flatnonzero(rows), doubtful=doubtful)

    return [
        *left_out("Left out, as they are outside the range chosen", unread & ~inside),
        *left_out("Left out as totals, balances or headings", closing & inside),
        *left_out(
            "Left out, as they have no date (enter one to count the row)",
            unread & inside & ~is_dated & ~closing,
            doubtful=True,
        ),
        *left_out(
            "Left out, as they are dated far from all other rows (correct the date to count one)",
            unread & inside & is_dated & ~balances,
            doubtful=True,
        ),
        *left_out(
            "Left out as opening balances or totals, though they have a date",
            unread & inside & balances,
            doubtful=True,
        ),
    ]


def remark_on_rows(
    listing: Listing, opening: str, columns: Sequence[str], rows: Indexes, *, doubtful: bool = False
) -> list[Remark]:
    """Return a remark that names each run of the rows, across the columns, if there are any."""
    across, rows = (
        enclosing_area([listing.column(name).area for name in columns]).columns,
        np.unique(rows),
    )
    sheet_rows = listing.sheet_rows[rows]
    firsts = sheet_rows[np.diff(rows, prepend=-2) > 1].tolist()
    lasts = sheet_rows[np.diff(rows, append=len(listing.rows) + 1) > 1].tolist()
    areas = (
        Area(range(first, last + 1), across) for first, last in zip(firsts, lasts, strict=True)
    )
    return remarks_listing(opening, [("", area) for area in areas], doubtful=doubtful)


def remark_on_conditions(survey: ListSurvey, conditions: Sequence[Condition]) -> list[Remark]:
    if not conditions:
        return []
    count = np.count_nonzero(survey.rows & ~rows_meeting(survey.dated, conditions))
    where = " and ".join(map(describe_condition, conditions))
    remarks = [Remark(f"Only the rows where {where} were read, which leaves out {count:,}.")]
    for condition in conditions:
        if isinstance(condition, Among) and (unknown := unknown_texts(survey.listing, condition)):
            texts = list_of([quoted(text) for text in unknown])
            remarks.append(warning(f"No row holds {texts} under {quoted(condition.column)}."))
    return remarks


def remark_on_unsummed_columns(uses: dict[ListColumn, Use], used: Collection[str]) -> list[Remark]:
    """Return a remark for each reason why columns that may hold numbers were not summed."""
    left: dict[str, list[tuple[str, Area]]] = {}
    for column, use in uses.items():
        if column.key not in used and (opening := _why_not_summed(column, use)):
            left.setdefault(opening, []).append(column.located)
    return [remark for opening, named in left.items() for remark in remarks_listing(opening, named)]


def _why_not_summed(column: ListColumn, use: Use) -> str | None:
    """Return the opening of the remark on the column, or None if nobody would expect its sum."""
    if use in (Use.CALENDAR, Use.VERSION):
        return None
    if use in (Use.GROUP, Use.TEXT) and not _has_numbers(column):
        return None
    if use in _NOT_SUMMED:
        return _NOT_SUMMED[use]
    is_mostly_filled = 2 * column.filled.sum() > len(column.filled)
    return _NOT_SUMMED[Use.IDENTIFIER] if column.heading and is_mostly_filled else None


def _has_numbers(column: ListColumn) -> bool:
    return any(type(cell) is float or str(cell).isdecimal() for cell in column.distinct[:_SAMPLE])


# Debits and credits that differ by more than this share were never meant to agree.
_ONE_SIDED = 0.25
_DUST = 1e-9  # the share by which a long sum may be out, from adding in binary


def check_debits_against_credits(
    mapping: ListMapping, journal: Journal, hints: Sequence[Hint | None], labels: Sequence[Label]
) -> list[Remark]:
    """Return whether the debits equal the credits, in a list where they should."""
    if mapping.sign.postings is not Postings.DEBITS_POSITIVE:
        return []
    amounts = journal.amounts
    debits, credits = amounts[amounts > 0].sum(), -amounts[amounts < 0].sum()
    if abs(debits - credits) < max(PENNY, _DUST * debits):
        return [Remark(f"The debits equal the credits, at {debits:,.2f}.")]
    sums = f"Debits of {debits:,.2f} and credits of {credits:,.2f}"
    has_balance_sheet = any(hint and hint.kind is LineKind.BALANCE for hint in hints)
    if not has_balance_sheet or abs(debits - credits) > _ONE_SIDED * (debits + credits):
        return [Remark(f"{sums} differ, as the list does not hold both sides of its entries.")]
    net = sums_by(journal.periods, amounts)
    periods = list_of(list(map(str, compress(labels, np.abs(net) > PENNY))))
    return [
        warning(
            f"{sums} differ by {abs(debits - credits):,.2f}, in {periods}. Check that the export "
            "holds every posting."
        )
    ]
