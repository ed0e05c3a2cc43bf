"""A trial balance that is laid out as a statement is, with the periods across."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import words
from wadecast_books.apply.tables import net_account
from wadecast_books.find.table import Table
from wadecast_books.guess.lists.chart import ChartOfAccounts, choose_chart, keys_from
from wadecast_books.guess.lists.evidence import CLEAR_LEAN, split_code
from wadecast_books.guess.lists.surroundings import Surroundings
from wadecast_books.mapping.settings import Decision
from wadecast_books.mapping.tables import TrialBalance, TrialBalanceAccount
from wadecast_books.remarks import Remark, list_of, remarks_listing, warning
from wadecast_books.tables.panel import Line, Naming, Panel, Postings, Role
from wadecast_books.words.meanings import names_result
from wadecast_books.words.text import plain

_FEWEST_ACCOUNTS = 4  # for a sum of nil to be more than chance
_BALANCED = 1e-4  # of the sizes of all the figures in a period


def guess_trial_balance(table: Table, around: Surroundings) -> tuple[TrialBalance, Decision] | None:
    """Return a statement as a trial balance, with the decision on its chart, if it is one."""
    panel = replace(table.statement, title=table.label.title)
    pairs = _pair_debits_with_credits(panel.lines)
    if not pairs and all(line.total >= 0 for line in panel.lines):
        return None  # it has no credits
    singles = (TrialBalanceAccount(line.naming, place) for place, line in enumerate(panel.lines))
    lines = {account: net_account(panel, account) for account in pairs or singles}
    totals = [line for line in lines.values() if words.SUMMARY.is_all_of(line.naming.label)]
    lines = {account: line for account, line in lines.items() if line not in totals}
    actuals = [line for line in lines.values() if line.role is Role.HISTORY]
    if not (pairs or _is_signed_trial_balance(actuals, panel)):
        return None
    remarks = remarks_listing(
        "Left out as totals of debits and credits",
        [(quoted(total.naming.label), total.area) for total in totals],
    )
    remarks.append(_check_balancing(actuals, panel))
    if pairs:
        areas = tuple(line.area for line in panel.lines)
        remarks.append(Remark("Each figure is the account's debit less its credit.", areas=areas))
    chart, decision = _chart_for(actuals, panel, around)
    if chart:
        remarks.append(Remark(f"Accounts were looked up on sheet {quoted(chart.sheet)}."))
    accounts = (replace(account, naming=_look_up(account.naming, chart)) for account in lines)
    return TrialBalance(tuple(accounts), tuple(remarks)), decision


def _is_signed_trial_balance(accounts: Sequence[Line], panel: Panel) -> bool:
    """Whether they are bare accounts of both signs, that are titled as one or that sum to nil."""
    is_signed = any(line.total < 0 for line in accounts) and any(
        line.total > 0 for line in accounts
    )
    if not is_signed or any(map(_is_total, accounts)):
        return False
    # Retained earnings are an account, but a result may also be a statement's own.
    if sum(names_result(line.naming.label) for line in accounts) > 1:
        return False
    if words.TRIAL_BALANCE.found_in(f"{panel.grid.sheet}\n{panel.title}"):
        return True
    return len(accounts) >= _FEWEST_ACCOUNTS and not _unbalanced_periods(accounts)


def _check_balancing(accounts: Sequence[Line], panel: Panel) -> Remark:
    if unbalanced := _unbalanced_periods(accounts):
        periods = list_of([str(panel.calendar.labels[period]) for period in unbalanced])
        return warning(f"The debits do not equal the credits in {periods}.")
    return Remark("The debits equal the credits in every period.")


def _chart_for(
    accounts: Sequence[Line], panel: Panel, around: Surroundings
) -> tuple[ChartOfAccounts | None, Decision]:
    labels = [account.naming.label for account in accounts]
    codes = [text for account in accounts for text in account.naming.others]
    return choose_chart(keys_from([labels, codes], panel.label_headings), around)


def holds_movements(panel: Panel, lines: Sequence[Line]) -> bool:
    """Whether a trial balance of each period's own income and costs has only the movements of
    its other accounts too. Their balances could not sum to nil with those, unless each period's
    result were closed to one of them.

    `lines` are the panel's with their kinds, whatever their signs.
    """
    accounts = [line for line in panel.lines if line.role is Role.HISTORY and not line.parts]
    if panel.postings is not Postings.DEBITS_POSITIVE or len(panel.calendar.labels) < 2:
        return False
    if 2 * len(_unbalanced_periods(accounts)) >= max(line.count for line in accounts):
        return False
    trading = {line.name for line in lines if line.kind.effect}
    figures = np.nan_to_num([line.values for line in accounts])
    figures = figures[:, : np.flatnonzero(figures.any(axis=0)).max(initial=1) + 1]
    is_trading = np.array([line.name in trading for line in accounts])
    results = figures[is_trading].sum(axis=0)[:-1]
    misses = np.abs(np.diff(figures[~is_trading], axis=1) - results)
    return not (np.median(misses, axis=1) <= _BALANCED * np.abs(results).mean()).any()


def has_credits_positive(panel: Panel, lines: Sequence[Line]) -> bool:
    """Whether a trial balance has income positive and costs negative, and so cash negative too.

    `lines` are the panel's with their kinds, in the sheet's own signs.
    """
    if panel.is_list or panel.postings is not Postings.DEBITS_POSITIVE:
        return False
    accounts = (line for line in lines if line.role is Role.HISTORY and not line.parts)
    gains = np.array([line.kind.effect * line.total for line in accounts])
    return bool(gains.sum() > CLEAR_LEAN * np.abs(gains).sum())


def _look_up(naming: Naming, chart: ChartOfAccounts | None) -> Naming:
    """Return the naming with the code and the types that the chart gives its account."""
    entries = chart.entries if chart else {}
    for key in (*naming.others, naming.label, *split_code(naming.label)):
        if entry := entries.get(plain(key)):
            return replace(naming, code=entry.code, types=entry.types)
    return naming


def _is_total(line: Line) -> bool:
    return words.SUMMARY.found_in(line.naming.label)


def _pair_debits_with_credits(lines: Sequence[Line]) -> list[TrialBalanceAccount]:
    """Return each account with its two lines, or none unless all have a Debit and a Credit."""
    sides: dict[str, dict[int, str]] = {}
    for position, line in enumerate(lines):
        sides.setdefault(line.place, {})[position] = "".join(line.naming.parts[-1:])
    accounts = []
    for headings in sides.values():
        debits = [
            position for position, text in headings.items() if words.DEBIT_HEADING.is_all_of(text)
        ]
        credits = [
            position for position, text in headings.items() if words.CREDIT_HEADING.is_all_of(text)
        ]
        if len(debits) != 1 or len(credits) != 1:
            return []
        naming = lines[debits[0]].naming
        naming = replace(naming, parts=naming.parts[:-1])
        accounts.append(TrialBalanceAccount(naming, debits[0], credits[0]))
    return accounts


def _unbalanced_periods(accounts: Sequence[Line]) -> list[int]:
    figures = np.nan_to_num([line.values for line in accounts])
    is_off = np.abs(figures.sum(axis=0)) > _BALANCED * np.abs(figures).sum(axis=0)
    periods: list[int] = np.flatnonzero(is_off).tolist()
    return periods
