"""Rows that are no trading: balances brought forward, and totals."""

import datetime as dt
import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.guess.lists.evidence import are_cash_accounts, effects_of, hints_for
from wadecast_books.guess.lists.flags import nets_to_nil, running_balance
from wadecast_books.guess.lists.groupings import rows_of_total_groups
from wadecast_books.guess.lists.only_rows import RowsWanted
from wadecast_books.guess.lists.remarks import remark_on_rows
from wadecast_books.guess.lists.restated_balances import Balances, find_restated_balances
from wadecast_books.guess.lists.set_aside import NoTrading, SetAside
from wadecast_books.guess.lists.survey import ListSurvey
from wadecast_books.guess.lists.uses import Use, is_comment
from wadecast_books.ledgers.accounts import BLANK, index_accounts
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.ledgers.conditions import rows_among, rows_meeting
from wadecast_books.ledgers.numbers import PENNY
from wadecast_books.ledgers.postings import Journal, Ledger, row_factors
from wadecast_books.ledgers.running import number_days, starting_balance
from wadecast_books.mapping.candidates import Basis
from wadecast_books.mapping.lists import Account, Among, ListMapping, Start
from wadecast_books.remarks import Remark
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import Indexes, Postings
from wadecast_books.words import patterns
from wadecast_books.words.accounts.values import Group, Hint
from wadecast_books.words.matcher import Vocabulary
from wadecast_books.words.text import spaced

# The letters that a memo may hold besides its phrase, before it is about something else.
_BESIDE_OPENING, _BESIDE_CARRIED, _BESIDE_CLOSING = 30, 12, 60
# A balance is brought forward soon after the list's first day, or else at the turn of a month.
_DAYS_LATE, _MID_MONTH = 31, range(7, 28)
_OF_OPENINGS = (
    "Some rows read like balances brought forward, and were left out. Are they? If they are income "
    f"or costs, choose {quoted(NoTrading.OPENING.value)}."
)
_OF_TOTALS = (
    "Some rows are named like totals or closing balances, and were left out, though they do not "
    f"equal the others. Are they? If they are not, choose {quoted(NoTrading.TOTALS.value)}."
)


def find_rows_that_are_no_trading(
    survey: ListSurvey, mapping: ListMapping, wanted: RowsWanted
) -> tuple[ListMapping, list[SetAside]]:
    """Return the mapping with its opening balances and totals, and what each kind rests on."""
    if not holds_balance_sheet(survey, mapping):
        # In a cash book, no category sums to a balance, whatever it is called.
        known = tuple(account._replace(is_balance=False) for account in mapping.accounts.known)
        mapping = replace(mapping, accounts=replace(mapping.accounts, known=known))
    rows, memos = rows_meeting(survey.dated, mapping.conditions), texts_about_rows(survey, mapping)
    opening = opening_rows(survey, [] if NoTrading.OPENING in wanted.counted else memos) & rows
    restated = Balances(np.zeros_like(rows), np.zeros_like(rows))
    if not (survey.is_long_table or _is_double_entry(survey, mapping)):
        carried = _carried_rows(memos, len(rows))
        restated = find_restated_balances(survey, _signed(survey, mapping), rows & ~carried, memos)
    if NoTrading.OPENING not in wanted.counted and not opening.any():
        opening = restated.opening
    totals, basis = np.zeros_like(rows), Basis.STATED
    if NoTrading.TOTALS not in wanted.counted:
        totals, basis = _find_totals(survey, mapping, rows, opening)
        totals |= restated.closing
    found = [_weigh_openings(survey, mapping, opening, rows & ~totals)] if opening.any() else []
    found += [SetAside(NoTrading.TOTALS, basis, _OF_TOTALS)] if totals.any() else []
    on_sheet = survey.listing.on_sheet
    return replace(mapping, opening_rows=on_sheet(opening), total_rows=on_sheet(totals)), found


def _is_double_entry(survey: ListSurvey, mapping: ListMapping) -> bool:
    return len(mapping.accounts.sides) > 1 or nets_to_nil(survey, _signed(survey, mapping))


def _signed(survey: ListSurvey, mapping: ListMapping) -> Floats:
    return survey.figures(mapping.amounts[0]) * row_factors(survey.dated, mapping)


def holds_balance_sheet(survey: ListSurvey, mapping: ListMapping) -> bool:
    """Return whether the list is a ledger with balance-sheet accounts, and no mere cash book."""
    namings = [account.naming for account in mapping.accounts.known if account.is_balance]
    if mapping.sign.postings is not Postings.AS_WRITTEN:
        return mapping.sign.postings is Postings.DEBITS_POSITIVE and bool(namings)
    return any(
        naming.code or naming.types or naming.sections or are_cash_accounts(naming.parts[-1:])
        for naming in namings
    )


def texts_about_rows(survey: ListSurvey, mapping: ListMapping) -> list[ListColumn]:
    """Return the columns that may call a row a balance, a total or a closing entry.

    In a long table or a journal, an account of such a name is an account like any other.
    """
    named = [key for side in mapping.accounts.sides for key in (*side.keys, *side.names)]
    are_accounts = survey.is_long_table or _is_double_entry(survey, mapping)
    return memo_columns(survey, named if are_accounts else ())


def _weigh_openings(
    survey: ListSurvey, mapping: ListMapping, opening: Mask, rows: Mask
) -> SetAside:
    """Return what leaving out the opening balances rests on.

    Each is stated if its text says no more than that, if it comes first, or if it equals all that
    came before. Otherwise it may be a posting, such as "Order brought forward".
    """
    memos, ticks, signed = (
        texts_about_rows(survey, mapping),
        survey.dated.ticks,
        _signed(survey, mapping),
    )
    is_first = ticks <= ticks[rows & ~opening].min(initial=math.inf)
    wordy = opening & ~is_first & ~opening_rows(survey, memos, most_other_letters=0)
    counted = rows & (is_first | ~opening)
    misses = (
        signed[counted & (ticks < ticks[row])].sum() - signed[row] for row in np.flatnonzero(wordy)
    )
    is_stated = all(abs(miss) < PENNY for miss in misses)
    return SetAside(NoTrading.OPENING, Basis.STATED if is_stated else Basis.NAME, _OF_OPENINGS)


def _find_totals(
    survey: ListSurvey, mapping: ListMapping, rows: Mask, opening: Mask
) -> tuple[Mask, Basis]:
    """Return the rows of totals and of balances carried forward, and what that rests on."""
    figures, totals, basis = survey.figures(mapping.amounts[0]), np.zeros_like(rows), Basis.STATED
    for column in survey.used_as(Use.GROUP) if survey.is_long_table else []:
        if column in survey.label_columns and column.key not in mapping.accounts.sides[0].names:
            held = rows_of_total_groups(survey, column, figures, rows)
            totals |= held
            # A large customer may be called Total Energies.
            labels = (column.texts[code] for code in np.unique(column.codes[held]))
            is_plain = all(
                words.SUMMARY.is_all_of(text) or words.ALL.is_all_of(text) for text in labels
            )
            if not (
                is_plain or rows_of_total_groups(survey, column, figures, rows, exactly=True).any()
            ):
                basis = Basis.NAME
    if not _is_double_entry(survey, mapping):
        memos = texts_about_rows(survey, mapping)
        found = summing_rows(memos, figures, rows & ~opening & ~totals)
        carried = found & _carried_rows(memos, len(rows))
        if carried.any() and not mapping.accounts.is_bank_statement:
            # On a posting to Sales or Rent, "closing balance agreed" is only a remark.
            is_bare = rows_saying(memos, words.CARRIED_FORWARD, len(rows), most_other_letters=0)
            found &= ~(carried & ~is_bare & _rows_of_income_and_costs(survey, mapping))
        totals, carried = totals | found, carried & found
        if _may_be_postings(survey, mapping, carried, opening, rows & ~totals):
            basis = Basis.NAME
    return totals, basis


def _rows_of_income_and_costs(survey: ListSurvey, mapping: ListMapping) -> Mask:
    hints = hints_for([account.naming for account in mapping.accounts.known])
    accounts = index_accounts(survey.dated, mapping.accounts).sides[0]
    return np.isin(accounts, np.flatnonzero(effects_of(hints)))


def _may_be_postings(
    survey: ListSurvey, mapping: ListMapping, carried: Mask, opening: Mask, rows: Mask
) -> bool:
    """Whether a row that reads like a closing balance is in a trading account, and is no sum."""
    if not carried.any() or mapping.accounts.is_bank_statement:
        return False
    accounts = index_accounts(survey.dated, mapping.accounts).sides[0]
    known = mapping.accounts.known
    named = [
        number
        for number in np.unique(accounts[rows & ~opening]).tolist()
        if len(known) > 1 and not known[number].is_balance and known[number].naming.label != BLANK
    ]
    ticks, signed = survey.dated.ticks, _signed(survey, mapping)
    counted = rows & (~opening | (ticks <= ticks[rows & ~opening].min(initial=math.inf)))
    return any(
        abs(abs(signed[counted & (ticks <= ticks[row])].sum()) - abs(signed[row])) >= PENNY
        for row in np.flatnonzero(carried & np.isin(accounts, named))
    )


def find_starts(
    survey: ListSurvey,
    mapping: ListMapping,
    ledger: Ledger,
    trading: Journal,
    hints: Sequence[Hint | None],
) -> tuple[ListMapping, list[Remark]]:
    """Return the mapping with what cash accounts start from, and remarks on opening balances.

    Where one cash account is brought forward, the others start at nil. An account that is closed
    and opened again has lost its later openings, so its postings sum to no balance.
    """
    brought = ledger.brought_forward
    left_out = np.setdiff1d(np.flatnonzero(ledger.opening_rows), brought.rows)
    remarks = _remark_on_openings(survey, mapping, ledger, hints, left_out)
    if len(mapping.amounts) > 1 or mapping.amounts[0].is_balance:
        return mapping, remarks
    journal = brought.followed_by(trading)
    cash = {
        number: postings
        for number, (account, hint) in enumerate(zip(ledger.accounts, hints, strict=True))
        if _is_cash(account, hint)
        and len((postings := journal.only(journal.accounts == number)).rows)
    }
    is_brought_forward = bool(np.isin(brought.accounts, list(cash)).any())
    memos = texts_about_rows(survey, mapping) if len(left_out) else []
    says_closing = rows_called_closing(survey, memos)
    known, starts, remarks_on_starts = [], [], []
    for number, postings in cash.items():
        naming = ledger.accounts[number].naming
        by_row = np.argsort(postings.rows, kind="stable")
        rows, amounts = postings.rows[by_row], postings.amounts[by_row]
        running = running_balance(survey, amounts, rows)
        start, is_known = 0.0, is_brought_forward
        if running:
            if running.is_newest_first:
                rows, amounts = rows[::-1], amounts[::-1]
            column = survey.listing.column(running.column)
            balances = running.direction * survey.values(column)[rows]
            start = starting_balance(number_days(survey.dated.ticks[rows]), balances, amounts)
            # A report of one period's postings may add them up from nil, whatever the bank held.
            is_known = is_known or abs(start) > PENNY or not (balances < 0).any()
        if is_known and not says_closing[rows].any():
            known.append(naming)
        if abs(start) > PENNY:
            row = int(survey.listing.sheet_rows[rows[0]])
            starts.append(Start(number, row, -start if mapping.sign.is_turned else start))
            text = (
                f"The first period of {quoted(naming.label)} includes the {start:,.2f} that its "
                "running balance starts from."
            )
            remarks_on_starts.append(Remark(text))
    if known:
        remarks.append(Remark("The list gives the opening balances of its cash and bank accounts."))
    return replace(
        mapping, starts=tuple(starts), known_starts=frozenset(known)
    ), remarks + remarks_on_starts


def _is_cash(account: Account, hint: Hint | None) -> bool:
    is_hinted = hint is not None and hint.group is Group.CASH
    return account.is_balance and (is_hinted or are_cash_accounts(account.naming.parts[-1:]))


def _remark_on_openings(
    survey: ListSurvey,
    mapping: ListMapping,
    ledger: Ledger,
    hints: Sequence[Hint | None],
    left_out: Indexes,
) -> list[Remark]:
    """Return remarks on the opening balances. To leave out those of income or costs is doubtful."""
    if not ledger.opening_rows.any():
        return []
    listing, amount = survey.listing, mapping.amounts[0]
    with_amounts = ledger.opening_rows & (survey.figures(amount) != 0)
    sides = index_accounts(survey.dated, mapping.accounts).sides
    is_of_trading = any(effects_of(hints)[side[with_amounts]].any() for side in sides)
    if_left_out = "Left out as opening balances, which are no trading"
    if_counted = "Opening balances, counted in the first period"
    return [
        *remark_on_rows(listing, if_left_out, amount.columns, left_out, doubtful=is_of_trading),
        *remark_on_rows(listing, if_counted, amount.columns, ledger.brought_forward.rows),
    ]


def rows_saying(
    columns: Sequence[ListColumn], phrases: Vocabulary, count: int, most_other_letters: int
) -> Mask:
    """Return the rows in which a column holds one of the phrases, and few letters besides."""
    found = np.zeros(count, dtype=bool)
    for column in columns:
        # Memos are too many to try a pattern on each, unless one plainly may match.
        if pattern := phrases.narrowed_pattern(column.mentions):
            says = [
                bool(pattern.search(text))
                and sum(map(str.isalpha, pattern.sub("", text))) <= most_other_letters
                and not words.NO_BALANCE.found_in(text)
                for text in column.folded_text.split("\0")
            ]
            found |= np.array(says)[column.codes]
    return found


def memo_columns(survey: ListSurvey, named: Collection[str]) -> list[ListColumn]:
    """Return the columns that say what a row is, other than the `named` ones."""
    return [
        column
        for column in survey.used_as(Use.TEXT, Use.GROUP, Use.IDENTIFIER)
        if column.key not in named and not words.OTHER_ACCOUNT.found_in(column.heading)
    ]


def opening_rows(
    survey: ListSurvey, columns: Sequence[ListColumn], most_other_letters: int = _BESIDE_OPENING
) -> Mask:
    """Return the rows of balances brought forward: by their journal, or by their text and date."""
    found = rows_saying(columns, words.BROUGHT_FORWARD, len(survey.rows), most_other_letters)
    if (found & survey.rows).any():
        ticks = survey.dated.ticks
        others = survey.rows & ~found
        is_early = ticks <= ticks[others].min(initial=math.inf) + _DAYS_LATE
        found &= is_early | _at_turn_of_month(survey)
        # A comment on an account's month is never what the row is.
        marks = [column for column in columns if not (survey.is_long_table and is_comment(column))]
        is_marked = _rows_marked(marks, words.BROUGHT_FORWARD, len(found), most_other_letters)
        found &= is_marked | (ticks <= ticks[others].min(initial=math.inf))
    for column in columns:
        if words.JOURNAL.found_in(spaced(column.heading)) and column in survey.label_columns:
            journals = filter(words.OPENING_JOURNALS.is_all_of, survey.labels(column))
            found |= rows_among(survey.listing, Among(column.name, tuple(journals)))
    return found & survey.rows


def summing_rows(columns: Sequence[ListColumn], figures: Floats, rows: Mask) -> Mask:
    """Return those of the rows that hold a balance carried forward, or a total of others."""
    carried = rows & _carried_rows(columns, len(rows))
    return carried | total_rows(columns, figures, rows & ~carried)


def _carried_rows(columns: Sequence[ListColumn], count: int) -> Mask:
    return _rows_marked(columns, words.CARRIED_FORWARD, count, _BESIDE_CARRIED)


def _rows_marked(
    columns: Sequence[ListColumn], phrases: Vocabulary, count: int, most_other_letters: int
) -> Mask:
    """Return the rows that say a phrase. A comment that says more only mentions it."""
    comments = list(filter(is_comment, columns))
    memos = [column for column in columns if column not in comments]
    in_memos = rows_saying(memos, phrases, count, most_other_letters)
    return in_memos | rows_saying(comments, phrases, count, most_other_letters=0)


def rows_called_closing(survey: ListSurvey, columns: Sequence[ListColumn]) -> Mask:
    """Return the rows whose text speaks of closing the year, and not the till."""
    count = len(survey.rows)
    found = rows_saying(columns, words.YEAR_CLOSE, count, _BESIDE_CLOSING)
    if found.any():
        found &= ~rows_saying(columns, words.TILL_CLOSE, count, _BESIDE_CLOSING)
    return found


def _at_turn_of_month(survey: ListSurvey) -> Mask:
    labels = survey.stamps.line.labels
    fits = [not isinstance(day, dt.date) or day.day not in _MID_MONTH for day in labels]
    found: Mask = np.array(fits)[survey.stamps.places]
    return found


def total_rows(columns: Sequence[ListColumn], figures: Floats, rows: Mask) -> Mask:
    """Return the rows that speak of a total, and equal the sum of the others or those above."""
    says_total = np.zeros(len(rows), dtype=bool)
    for column in columns:
        if column.mentions(patterns.TOTAL):
            is_total = [patterns.TOTAL in text for text in column.folded_text.split("\0")]
            says_total |= np.array(is_total)[column.codes] & rows
    found = np.zeros_like(says_total)
    running = np.cumsum(np.where(rows, figures, 0))
    at_last_total, of_totals = 0.0, 0.0
    # Nil, or the amount of a single posting before it, equals a sum by chance.
    may_sum = (figures != 0) & (np.cumsum(rows & (figures != 0)) > 2)
    for row in np.flatnonzero(says_total & may_sum).tolist():
        above = running[row] - figures[row]
        others = running[-1] - figures[row] - of_totals
        if any(abs(figures[row] - total) < PENNY for total in (above - at_last_total, others)):
            found[row] = True
            at_last_total, of_totals = running[row], of_totals + figures[row]
    return found
