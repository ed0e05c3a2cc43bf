"""The line that an outlook leads with, and which way is up for each line."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wadecast_addin.jobs.forecast.projection import signs_in, top_total
from wadecast_addin.tables import words
from wadecast_addin.tables.guess.names import numbered
from wadecast_addin.tables.panel import Measure, Naming
from wadecast_addin.tables.picks.model import Account, Books, Column


def with_headline(books: Books, *, is_list: bool) -> tuple[Books, Account]:
    """The line named first, or the bottom line. A list of like groups gains a line for their
    sum.
    """
    accounts = list(books.accounts)
    shown = [account for account in accounts if account.is_shown]
    top = None if books.request.actual else top_total(accounts)
    own = [account for account in accounts if not account.sources]
    if (
        is_list
        and not books.request.actual
        and _are_alike(own)
        and not (top and words.SUMMARY.found_in(top.name) | words.PROFIT.found_in(top.name))
    ):
        name = numbered([*(account.name for account in accounts), "Total"])[-1]
        figures = np.array([account.column.values for account in own])
        # Where a group has a gap, so has the sum, which is then made of the estimates.
        begun = np.logical_or.accumulate(~np.isnan(figures), axis=1)
        values = np.where(begun.any(axis=0), np.where(begun, figures, 0).sum(axis=0), np.nan)
        parts = {account.name: 1 for account in own}
        line = replace(own[0].line, name=name, naming=Naming((name,)), values=values, parts=parts)
        if not np.isnan(values).all():
            top = Account(line, Column(name, values, line.cell), False, False, tuple(parts))
            return replace(books, accounts=(*accounts, top)), top
    flows = [account for account in shown if account.line.measure is Measure.FLOW]
    profits = [account for account in flows if words.PROFIT.found_in(account.line.naming.label)]
    return books, top or (shown if books.request.actual else profits[::-1] or flows or shown)[0]


def _are_alike(accounts: list[Account]) -> bool:
    """Sales and wages cannot be added while both are positive, nor can units and pounds."""
    if len(accounts) < 2 or any(one.line.measure is not Measure.FLOW for one in accounts):
        return False
    if len({one.line.place for one in accounts}) > 1 or any(
        words.is_currency(x) for one in accounts for x in one.line.naming.parts
    ):
        return False
    signs = [
        {
            np.sign(np.nansum(x.column.values))
            for x in accounts
            if words.INCOME.found_in(x.name) == kind
        }
        for kind in (True, False)
    ]
    # Debits less credits would be a loss where there is a profit.
    return not (signs[0] & signs[1]) and not (signs[0] == {-1} and signs[1])


def directions(top: Account, accounts: Mapping[str, Account]) -> dict[str, int]:
    """By each line's sign in the headline. Lines outside it go by their labels."""
    leaves = [accounts[name] for name in top.parts] if not top.is_shown else []
    way = _by_label(top) or (
        -1
        if leaves
        and any(_by_label(x) < 0 for x in leaves)
        and not any(_by_label(x) > 0 for x in leaves)
        else 0
    )
    way = way or int(
        len(set(top.parts.values())) > 1 or (not leaves and top.line.measure is Measure.FLOW)
    )
    found = {name: _by_label(account) for name, account in accounts.items()}
    if way:
        found |= {name: way * int(np.sign(sign)) for name, sign in signs_in(top, accounts).items()}
    for name, account in accounts.items():
        if account.line.ratio and account.sources:
            found[name] = found[account.line.ratio.numerator] * int(
                np.sign(account.line.ratio.factor)
            )
    return found


def _by_label(account: Account) -> int:
    """Less of a cost is better, whichever sign it is kept with, and more of an income."""
    naming, sign = account.line.naming, int(np.sign(np.nansum(account.column.values)))
    if words.PROFIT.found_in(naming.label) and not words.COST.found_in(
        naming.label.split(" before ")[0].split(" after ")[0]
    ):
        return 1
    for label in (naming.label, *naming.sections[::-1], *naming.others):
        if words.COST.found_in(label) or words.INCOME.found_in(label):
            return -sign if words.COST.found_in(label) else sign
    return 0
