"""Carries what the assumptions do to the profit into cash that the books do not work out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wadecast.models.common import Floats, gaps_as_zero
from wadecast_books import Measure, names_non_cash
from wadecast_jobs.assumptions.applying.plan import Plan
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.forecast.dependencies import reachable
from wadecast_jobs.forecast.projection import signs_in


@dataclass(frozen=True)
class CashLink:
    account: str  # the balance that takes the change
    signs: Mapping[str, int]  # each line's sign in the cash
    not_cash: tuple[str, ...]  # the lines of the profit that move no money
    so_far: Floats  # what begun items had added to the cash by each period of the books


def link_cash(books: BooksToForecast, underlying: BooksToForecast, plan: Plan) -> CashLink | None:
    """Return how the profit reaches the cash, or None if it cannot or nothing is assumed of it."""
    accounts, profit = books.accounts_by_name, books.accounts_by_name.get(books.bottom_line or "")
    account = _receiving_account(books)
    if not account or not profit or profit.line.measure is not Measure.FLOW:
        return None
    signs = {
        name: sign * profit.line.direction
        for name, sign in signs_in(profit, accounts).items()
        if sign * profit.line.direction and not accounts[name].sources
    }
    behind = lines_behind(list(signs), books, plan)
    # A rule for the balance has the last word, and interest on it would make a circle.
    if account.name in plan.rules or account.name in behind or not behind & plan.typed_lines:
        return None
    not_cash = tuple(name for name in signs if names_non_cash(name))
    signs = {name: sign for name, sign in signs.items() if name not in not_cash}
    moved = np.zeros(len(account.column.values))
    for name, sign in signs.items():
        without_items = underlying.accounts_by_name[name].column.values
        moved += sign * gaps_as_zero(accounts[name].column.values - without_items)
    return CashLink(account=account.name, signs=signs, not_cash=not_cash, so_far=moved.cumsum())


def without_begun_items(underlying: BooksToForecast, link: CashLink) -> BooksToForecast:
    """Return the books with the cash as it would have been, so that a begun item counts once."""
    cash = underlying.accounts_by_name[link.account]
    cash = replace(cash, column=replace(cash.column, values=cash.column.values - link.so_far))
    accounts = (cash if account.name == cash.name else account for account in underlying.accounts)
    return replace(underlying, accounts=tuple(accounts))


def lines_behind(names: list[str], books: BooksToForecast, plan: Plan) -> set[str]:
    """Return these lines, and all that they are worked out from or are a share of."""

    def needs(name: str) -> list[str]:
        rule = plan.rules.get(name)
        return [*books.accounts_by_name[name].sources, *(rule.needs if rule else ())]

    return set(reachable(names, needs))


def cash_balances(books: BooksToForecast) -> dict[str, int]:
    """Return the cash lines and the balances that they are the sums of, with their signs."""
    accounts = books.accounts_by_name
    return {
        name: sign
        for top in books.cash
        if top in accounts
        for name, sign in signs_in(accounts[top], accounts).items()
        if accounts[name].line.measure.is_balance
    }


def _receiving_account(books: BooksToForecast) -> Account | None:
    """Return the largest cash account, unless the books work any cash out from its movements."""
    accounts, signs = books.accounts_by_name, cash_balances(books)
    if any(accounts[name].line.roll and accounts[name].sources for name in signs):
        return None
    balances = (accounts[name] for name, sign in signs.items() if sign > 0)
    return max(
        (account for account in balances if not account.sources and account.column.figures.any()),
        key=lambda account: np.abs(gaps_as_zero(account.column.figures)).sum(),
        default=None,
    )
