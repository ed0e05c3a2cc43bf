"""A list's rows as postings: one for each account that a row names."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wadecast.errors import InputError
from wadecast.models.common import Floats
from wadecast_books.ledgers.accounts import index_accounts
from wadecast_books.ledgers.conditions import rows_among, rows_meeting
from wadecast_books.ledgers.dating import Dating
from wadecast_books.ledgers.groups import label_key
from wadecast_books.ledgers.listing import DatedList, Listing
from wadecast_books.ledgers.rates import row_rates
from wadecast_books.mapping.lists import Account, Amount, ListMapping, Version, Versions
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import NOWHERE, Indexes, Role


@dataclass(frozen=True)
class Journal:
    """The arrays have an entry for each posting."""

    rows: Indexes  # among the list's
    sides: Indexes
    accounts: Indexes
    periods: Indexes
    values: Floats  # with a row for each of the mapping's amounts; NaN where there is no figure

    def only(self, kept: Mask) -> "Journal":
        if kept.all():
            return self
        return Journal(
            rows=self.rows[kept],
            sides=self.sides[kept],
            accounts=self.accounts[kept],
            periods=self.periods[kept],
            values=self.values[:, kept],
        )

    def nil_but_for(self, rows: Mask) -> "Journal":
        return replace(self, values=self.values * rows[self.rows])

    def followed_by(self, other: "Journal") -> "Journal":
        if not len(self.rows):
            return other
        return Journal(
            rows=np.append(self.rows, other.rows),
            sides=np.append(self.sides, other.sides),
            accounts=np.append(self.accounts, other.accounts),
            periods=np.append(self.periods, other.periods),
            values=np.append(self.values, other.values, axis=1),
        )

    @cached_property
    def amounts(self) -> Floats:
        """The figures of the first amount, and zero where there is none."""
        return np.asarray(np.nan_to_num(self.values[0]))


class Ledger(NamedTuple):
    """A list's postings by a mapping."""

    dating: Dating
    accounts: list[Account]
    trading_rows: Mask
    opening_rows: Mask
    whole: Journal  # with all opening balances and closing entries

    @property
    def read_rows(self) -> Mask:
        return np.asarray(self.dating.periods != NOWHERE)

    @property
    def brought_forward(self) -> Journal:
        """The opening balances of balance-sheet accounts, which therefore sum to a balance."""
        is_balance = np.array([account.is_balance for account in self.accounts])
        return self.whole.only(self.opening_rows[self.whole.rows] & is_balance[self.whole.accounts])


def post(dated: DatedList, mapping: ListMapping) -> Ledger:
    """Return the postings of the rows that meet the mapping's conditions and are no totals."""
    listing = dated.listing
    wanted = rows_meeting(dated, mapping.conditions)
    opening = wanted & listing.mask_of(mapping.opening_rows)
    trading = wanted & ~opening & ~listing.mask_of(mapping.total_rows)
    if mapping.every and not mapping.is_series:
        trading &= listing.filled_in_any(mapping.amount_columns)
    dating = dated.dating(dated.require_some(trading), mapping.every)
    # Balances brought forward join the first period, if they are dated in it or before.
    is_early = dated.ticks <= dated.ticks[dating.periods == 0].max()
    periods = np.where(opening & is_early, 0, dating.periods)
    rows = np.flatnonzero(periods != NOWHERE)
    accounts, sides = index_accounts(dated, mapping.accounts)
    factors = row_factors(dated, mapping)
    values = [
        np.concatenate([(side * factors)[rows] for side in _by_side(dated, mapping, amount)])
        for amount in mapping.amounts
    ]
    whole = Journal(
        rows=np.tile(rows, len(sides)),
        sides=np.repeat(np.arange(len(sides)), len(rows)),
        accounts=np.concatenate([side[rows] for side in sides]),
        periods=np.tile(periods[rows], len(sides)),
        values=np.array(values),
    )
    if mapping.accounts.is_bank_statement:
        whole = replace(whole, accounts=(whole.amounts < 0).astype(np.intp))
    return Ledger(dating, accounts, trading_rows=trading, opening_rows=opening, whole=whole)


def row_factors(dated: DatedList, mapping: ListMapping) -> Floats:
    """Return what each row's amount is multiplied by, for its sign and its currency."""
    factors = np.full(len(dated.rows), -1.0 if mapping.sign.is_turned else 1.0)
    if mapping.sign.negative_where:
        factors[rows_among(dated.listing, mapping.sign.negative_where)] *= -1
    if mapping.conversion:
        rates = row_rates(dated, mapping.conversion, mapping.numbers)
        if rates is None:
            raise InputError(f"Some rows of {dated.listing.area} have no exchange rate. Add one.")
        factors[dated.rows] *= 1 / rates if mapping.conversion.divides else rates
    return factors


def _by_side(dated: DatedList, mapping: ListMapping, amount: Amount) -> list[Floats]:
    """Return the figures for each account that a row names. One amount is debited and credited."""
    has_two_sides = len(mapping.accounts.sides) == 2
    debits = [term for term in amount.terms if not term.is_credit]
    credits = [term for term in amount.terms if term.is_credit]
    if has_two_sides and debits and credits:
        return [dated.evaluate(terms, mapping.numbers) for terms in (debits, credits)]
    whole = dated.evaluate(amount.terms, mapping.numbers)
    return [whole, -whole] if has_two_sides else [whole]


def trading_postings(listing: Listing, mapping: ListMapping, ledger: Ledger) -> Journal:
    """Return the postings that are neither opening balances nor closing entries."""
    whole = ledger.whole
    is_kept = ledger.trading_rows[whole.rows]
    for side, sheet_rows in enumerate(mapping.unposted_rows):
        is_kept &= ~(listing.mask_of(sheet_rows)[whole.rows] & (whole.sides == side))
    return whole.only(is_kept)


def with_starts(listing: Listing, mapping: ListMapping, journal: Journal) -> Journal:
    """Return the journal with a posting, in its first period, of what each account started with."""
    if not mapping.starts:
        return journal
    accounts, sheet_rows, amounts = map(np.array, zip(*mapping.starts, strict=True))
    values = np.full((len(mapping.amounts), len(amounts)), np.nan)
    values[0] = -amounts if mapping.sign.is_turned else amounts
    rows, zeros = np.searchsorted(listing.sheet_rows, sheet_rows), np.zeros_like(accounts)
    return journal.followed_by(
        Journal(rows=rows, sides=zeros, accounts=accounts, periods=zeros, values=values)
    )


def split_by_version(
    dated: DatedList, versions: Versions | None, journal: Journal
) -> list[tuple[Version, Journal]]:
    """Return each known version with its postings."""
    if versions is None:
        return [(Version(Role.HISTORY, "", ()), journal)]
    marks = dated.grouping(dated.column(versions.column))
    codes = np.zeros(len(dated.rows), dtype=np.intp)
    codes[dated.rows] = marks.codes
    keys = list(map(label_key, marks.labels))
    found = []
    for version in versions.known:
        is_of_version = np.isin(keys, list(map(label_key, version.labels)))
        found.append((version, journal.only(is_of_version[codes[journal.rows]])))
    return found
