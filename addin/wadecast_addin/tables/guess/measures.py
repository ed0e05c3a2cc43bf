"""Whether a line's figures add up over time, or are balances or ratios, as its labels tell."""

import numpy as np

from wadecast_addin.tables import words
from wadecast_addin.tables.panel import Line, Measure
from wadecast_addin.tables.text import plain

_OPENING = words.Vocabulary(
    "opening beginning starting b/f bf brought_forward bop", "anfangsbestand 期初"
)
_CLOSING = words.Vocabulary(
    "closing ending balance balances c/f cf carried_forward eop end_of period_end month_end "
    "headcount fte ftes employees heads subscribers arr mrr backlog on_hand cash_at cash_available "
    "cash_position cash_equivalents working_capital net_debt retained_earnings solde saldo",
    "endbestand mitarbeiter 期末 余额 残高",
)
# These are balances when they stand alone, or head a section.
_HELD = words.Vocabulary(
    "assets liabilities equity receivable receivables payable payables debtors creditors inventory "
    "inventories stock cash bank debt loans loan staff customers aktiva passiva"
)
_ON_THE_BOOKS = words.Vocabulary("assets liabilities equity balance_sheet aktiva passiva bilanz")
_QUALIFIERS = words.Vocabulary(
    "total for net accounts trade other current non_current fixed long_term short_term and in at "
    "the active a/r a/p petty"
)
_MOVEMENT = words.Vocabulary(
    "change changes movement movements increase decrease new added lost churned hires leavers cost "
    "costs expense expenses flow flows paid received purchase purchases sale fees charges income"
)
_RATIO = words.Vocabulary(
    "rate ratio per percent percentage pct price average avg yield index dso dpo arpu",
    "% quote 率",
)
_SHARE = words.Vocabulary("margin marge growth share utilisation utilization occupancy churn")


def measure_of(line: Line) -> Measure:
    label, figures = line.naming.label, np.abs(line.values[~np.isnan(line.values)])
    largest, fractional = figures.max(initial=0), bool((figures % 1).any())
    is_small = largest < 2 and fractional
    # "Sales at 20% VAT" and "Flat rate fees" are amounts, as their size shows.
    is_worded = _RATIO.found_in(label) and (
        largest <= 1000 or not words.names_account(label) or " per " in label
    )
    if (
        is_small
        or is_worded
        or "%" in line.naming.others
        or (_SHARE.found_in(label) and largest <= 100)
    ):
        return Measure.RATIO
    if _MOVEMENT.found_in(label):
        return Measure.FLOW
    if _OPENING.found_in(label):
        return Measure.OPENING
    sections = [one for one in line.naming.sections if not _MOVEMENT.found_in(one)]
    in_a_flow = len(sections) < len(line.naming.sections) or any(
        map(words.INCOME.found_in, sections)
    )
    is_held = _HELD.found_in(label) and not _HELD.removed_from(_QUALIFIERS.removed_from(label))
    is_held &= (
        not in_a_flow and not any(map(words.COST.found_in, sections)) and not _in_cash_flow(line)
    )
    is_held &= plain(label) != "staff" or (largest < 1000 and not fractional)
    on_the_books = any(_ON_THE_BOOKS.found_in(one) or plain(one) == "headcount" for one in sections)
    return Measure.BALANCE if _CLOSING.found_in(label) or is_held or on_the_books else Measure.FLOW


def _in_cash_flow(line: Line) -> bool:
    return any("activities" in plain(one) for one in line.naming.sections)
