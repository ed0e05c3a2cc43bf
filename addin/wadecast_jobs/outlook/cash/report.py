"""Cash in words, in the JSON and in the report's workings."""

import math

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import list_of, list_with_and
from wadecast_jobs.outlook.cash.analysis import CashOutlook
from wadecast_jobs.outlook.statement import CHANCE
from wadecast_jobs.printouts.as_json import Document
from wadecast_jobs.reports.charts import Chart, Trace
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import ORANGE, NumberFormat, format_for
from wadecast_jobs.reports.wording import Rounding, chance_text, figure, period_text, round_together

_MOST_NAMED, _CHART_HEIGHT = 3, 260
_BALANCE, _LOW, _HIGH, _BY_THEN, _WIDTH = range(1, 6)  # the table's columns


def cash_text(cash: CashOutlook, rounding: Rounding = round_together) -> str:
    sentences = [_balance_sentence(cash, rounding), _chance_sentence(cash)]
    if cash.link:
        sentences.append("What your assumptions do to the profit is taken as cash at once.")
    if cash.not_followed:
        lines = list_of(cash.not_followed, _MOST_NAMED)
        sentences.append(f"Your assumptions about {lines} do not reach the cash.")
    return " ".join(sentences)


def cash_json(cash: CashOutlook) -> Document:
    below_zero_at = cash.below_zero_at
    return {
        "lowest": cash.lowest,
        "period": cash.periods[cash.lowest_at],
        "below_zero_in": None if below_zero_at is None else cash.periods[below_zero_at],
        "chance": cash.chance,
    }


def add_cash_workings(page: Page, cash: CashOutlook) -> None:
    page.section("Cash", " ".join(_basis_sentences(cash)))
    space = page.chart_space()
    headings = ["End of", "Balance", "Low", "High", "Below 0 by then"]
    block = page.table([*headings, f"{100 * cash.level:g} % range"], 1 + len(cash.periods))
    block.put_labels([cash.past_periods[-1], *cash.periods])
    numbers = format_for(np.r_[cash.lower, cash.upper])
    balances, lows, highs = (
        np.r_[cash.past[-1], to_go] for to_go in (cash.values, cash.lower, cash.upper)
    )
    for row, (balance, low, high) in enumerate(np.c_[balances, lows, highs].tolist()):
        block.put(row, _BALANCE, balance, numbers, chosen=row == 1 + cash.lowest_at)
        block.put_row(row, _LOW, (low, high), numbers)
        block.put(row, _BY_THEN, float(cash.chances[row - 1]) if row else None, CHANCE)
        block.put(row, _WIDTH, high - low, numbers)
    page.charts[space] = _chart(block, numbers)


def _balance_sentence(cash: CashOutlook, rounding: Rounding) -> str:
    latest, lowest = (
        rounding([balance])[0] if balance else "0"
        for balance in (float(cash.past[-1]), cash.lowest)
    )
    subject = _subject(cash)
    low_point = f"lowest in {_period_in_words(cash, cash.lowest_at)}, at {lowest}"
    if cash.lowest_at == len(cash.periods) - 1 and cash.lowest_at:
        low_point += " and still falling"
    if cash.is_overdrawn:
        opening = f"{subject} is already below zero, at {latest} in {_period_in_words(cash, -1)}."
        if cash.values[-1] < 0:
            return f"{opening} It is forecast to be {low_point}."
        recovery = _period_in_words(cash, int(np.flatnonzero(np.r_[True, cash.values < 0])[-1]))
        return f"{opening} It is forecast to be {low_point}, and out of the red from {recovery}."
    if cash.below_zero_at is None:
        return f"{subject} is forecast to be {low_point}."
    when = _period_in_words(cash, cash.below_zero_at)
    if cash.lowest < 0:
        return f"{subject} is forecast to fall below zero in {when}, and to be {low_point}."
    return f"{subject} may fall below zero as early as {when}. It is forecast to be {low_point}."


def _chance_sentence(cash: CashOutlook) -> str:
    if math.isnan(cash.chance):
        return "No chance of its being below zero is given while a question is open."
    last = len(cash.periods) - 1
    overall = f"{chance_text(cash.chance)} by {_period_in_words(cash, last)}"
    if cash.is_overdrawn:
        return (
            f"The chance that it is below zero at some time from {_period_in_words(cash, 0)} to "
            f"{_period_in_words(cash, last)} is {chance_text(cash.chance)}."
        )
    first = cash.below_zero_at
    if first is not None and chance_text(cash.chances[first]) != chance_text(cash.chance):
        overall = (
            f"{chance_text(cash.chances[first])} by {_period_in_words(cash, first)}, and {overall}"
        )
    return f"The chance of falling below zero is {overall}."


def _subject(cash: CashOutlook) -> str:
    if len(cash.lines) > _MOST_NAMED:
        return f"Cash ({len(cash.lines)} accounts together)"
    return f"Cash ({' + '.join(cash.lines)})" if len(cash.lines) > 1 else "Cash"


def _basis_sentences(cash: CashOutlook) -> list[str]:
    names = list_with_and([quoted(name) for name in cash.lines])
    sentences = [
        f"This is {names}{', added up' if len(cash.lines) > 1 else ''}, at the end of each period. "
        "It may dip lower between those dates. The first row is the last actual."
    ]
    if cash.from_own_movements:
        sentences.append(
            "The books do not work it out from their other lines, so it is forecast from its own "
            "movements."
        )
    else:
        sentences.append("It moves with the lines that the books work it out from.")
    if link := cash.link:
        sentences.append(
            "What your rules and items do to the profit is added to "
            f"{quoted(link.account)} in the same period, with no time allowed for payment."
        )
        if link.not_cash:
            sentences.append(f"Left out, as they move no money: {list_of(link.not_cash)}.")
    if cash.one_offs:
        one_offs = [
            f"{figure(one_off.amount)} in {period_text(cash.past_periods, one_off.period)}"
            for one_off in cash.one_offs
        ]
        sentences.append(f"Taken for one-off movements, and not repeated: {list_of(one_offs)}.")
    return [*sentences, "This table does not follow a figure that is typed over."]


def _chart(block: Block, numbers: NumberFormat) -> Chart:
    def trace(column: int) -> Trace:
        return Trace(block.row(-1, column), block.column(0), block.column(column), ORANGE)

    return Chart(
        "line",
        "Cash (with its range)",
        [trace(_BALANCE)],
        _CHART_HEIGHT,
        y_axis={"num_format": numbers.code},
        band=(trace(_LOW), trace(_WIDTH)),
    )


def _period_in_words(cash: CashOutlook, ahead: int) -> str:
    """Return a period's name, −1 being the last actual, with its distance if that is repeated."""
    labels = (cash.past_periods[-1], *cash.periods)
    text = period_text(labels, 1 + ahead)
    if labels[1 + ahead] in cash.periods[: max(ahead, 0)]:
        return f"{text} ({1 + ahead} periods ahead)"
    return text
