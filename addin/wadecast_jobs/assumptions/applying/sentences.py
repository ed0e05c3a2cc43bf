"""What was assumed, in words."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import DAILY_SEASONS, SEASONS, Calendar, LineKind, list_of, list_with_and
from wadecast_jobs.assumptions.applying.cash_link import lines_behind
from wadecast_jobs.assumptions.applying.plan import LineRule
from wadecast_jobs.assumptions.applying.projections import (
    AssumedBooks,
    AssumedProjections,
    FuturePeriods,
)
from wadecast_jobs.assumptions.applying.uplift import covered_periods
from wadecast_jobs.assumptions.model import Item, RuleKind
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.reports.wording import figure, period_text, sentences_naming

_LACKING = {
    RuleKind.BUDGET: "no budget",
    RuleKind.LAST_YEAR: "no figure a year before",
    RuleKind.RUN_RATE: "no figure so far",
    RuleKind.SHARE_OF: "no share so far",
}


def rule_text(rule: LineRule, share: float, period: str) -> str:
    """Return a sentence such as "It is 28.6 % of Sales, as so far, by your rule"."""
    match rule.kind:
        case RuleKind.SHARE_OF if rule.prices:
            text = f"It is {product_text(share, rule.needs)}"
        case RuleKind.SHARE_OF:
            text = f"It is {_percent(share)} of {rule.of}"
            text += " where that is above zero" if rule.only_of_gains else ""
            text += ", as so far" if rule.value is None else ""
        case RuleKind.FIXED:
            text = f"It is fixed at {figure(rule.value or 0.0)} a {period}"
        case RuleKind.LAST_YEAR:
            text = "It repeats last year"
            text += f", grown by {_percent(rule.value)}" if rule.value else ""
        case RuleKind.RUN_RATE:
            text = "It goes on at the run rate so far"
        case RuleKind.BUDGET:
            text = "It follows the budget"
        case _:
            text = "It stops"
    if not rule.cell:
        return f"{text}, by the formula in your books."
    return f"{text}, by your rule{f' for {rule.total}' if rule.total else ''}."


def product_text(factor: float, names: Iterable[str]) -> str:
    """Return a text such as "Units × Price", with the factor unless that is 1."""
    return " × ".join([*names, *([] if factor == 1 else [f"{factor:.4g}"])])


def obeyed_rule_text(future: FuturePeriods, name: str) -> str:
    """Return the sentence for the line's rule, or "" if it has none that gives a figure."""
    rule = future.assumed.plan.rules.get(name)
    if rule is None or future.rules.unmet.get(name) == future.periods.start:
        return ""
    return rule_text(rule, future.rules.share(name), _period_name(future.assumed.books))


def items_text(projections: AssumedProjections, name: str) -> str:
    """Return a sentence that names the line's items in the periods to come, or ""."""
    items = (effect.item for effect in projections.effects_on(name))
    names = [item.name for item in items if covered_periods(item, projections.future.periods).any()]
    return (
        f"It also includes these items: {list_with_and(list(dict.fromkeys(names)))}."
        if names
        else ""
    )


def span_text(item: Item, calendar: Calendar, periods: range) -> str:
    """Return the first and last of the periods to come that an item covers, in words."""
    covered = np.flatnonzero(covered_periods(item, periods)).tolist()
    if not covered:
        return "which is over" if item.start < periods.start else "which starts later"
    ends = (label_text(calendar, periods[covered[end]]) for end in (0, -1))
    return " to ".join(dict.fromkeys(ends))


def label_text(calendar: Calendar, period: int) -> str:
    return period_text(calendar.after(0, period + 2), period)


def change_text(item: Item, books: BooksToForecast) -> str:
    """Return an item's size in words, such as "+5 % and +400.00 a month"."""
    parts = []
    if item.percent:
        parts.append(("+" if item.percent > 0 else "") + _percent(item.percent))
    if item.amount or not parts:
        per = "on the balance" if item.line in _balance_names(books) else f"a {_period_name(books)}"
        parts.append(f"{'+' if item.amount > 0 else ''}{figure(item.amount)} {per}")
    return " and ".join(parts)


def assumption_notes(assumed: AssumedBooks) -> list[str]:
    with_amounts = [effect for effect in assumed.plan.effects if effect.item.amount]
    spread = [effect.item for effect in with_amounts if effect.line != effect.item.line]
    taken_out = _item_names(effect.item for effect in assumed.begun_items.taken_out)
    return sentences_naming(
        {
            "Taken out of the history before forecasting, so as not to count twice: {}.": taken_out,
            "Spread over the lines of its total, by their recent sizes: {}.": _item_names(spread),
            "An amount on a balance shifts it by that much, and does not build up: {}.": (
                _item_names(_amounts_on_balances(assumed))
            ),
        }
    )


def notes_with_each_line(
    assumed: AssumedBooks, lines: Mapping[str, AssumedProjections]
) -> list[str]:
    """Return each line's assumptions and then the usual notes, for the Forecast report."""
    notes = []
    for name, projections in lines.items():
        rule = obeyed_rule_text(projections.future, name)
        if text := f"{rule} {items_text(projections, name)}".strip():
            notes.append(f"{name}: {text}")
    if notes:
        notes.append("The backtest tries the automatic forecast, without your assumptions.")
    if assumed.scenarios:
        notes.append(f"Scenarios are left out; Outlook shows them: {list_of(assumed.scenarios)}.")
    return [*notes, *assumption_notes(assumed)]


def assumption_warnings(
    assumed: AssumedBooks, lines: Mapping[str, AssumedProjections]
) -> list[str]:
    """Return the warnings. `lines` has the forecasts of the lines that are not worked out."""
    begun_items = assumed.begun_items
    seen = {effect.item for effect in begun_items.taken_out}
    turned = [name for name, projections in lines.items() if _is_taken_past_zero(name, projections)]
    unmet = [
        f"{name} ({_LACKING[assumed.plan.rules[name].kind]} for "
        f"{label_text(assumed.books.calendar, projections.future.rules.unmet[name])})"
        for name, projections in lines.items()
        if name in projections.future.rules.unmet
    ]
    sentences = {
        "Forecast automatically where its rule gives no figure: {}.": unmet,
        (
            "Due to have begun, but the actuals do not show it: {}. It was added to the periods "
            "to go. If it has slipped, change its From."
        ): _item_names(effect.item for effect in begun_items.not_seen if effect.item not in seen),
        (
            "Already in the actuals, and so not added to its scenario: {}. If it has come true, "
            "clear its Scenario."
        ): _item_names(effect.item for effect in begun_items.come_true),
        "Your items take these lines past zero: {}.": turned,
        (
            "After its To, the amount leaves the balance again: {}. For a sum that is paid in or "
            "out once, clear its To."
        ): _item_names(item for item in _amounts_on_balances(assumed) if item.stop is not None),
    }
    return [*assumed.plan.warnings, *sentences_naming(sentences), *_warn_of_period_length(assumed)]


def warn_of_guessed_kinds(assumed: AssumedBooks) -> list[str]:
    """Return a warning of lines too small to ask about until the user gave them figures."""
    plan = assumed.plan
    ruled = (name for name, rule in plan.rules.items() if rule.value is not None)
    given = {*ruled, *(effect.line for effect in plan.effects)}
    asked = {name for question in assumed.books.questions for name in question.lines}
    guessed = [
        f"{quoted(line.name)} ({'income' if line.kind is LineKind.INCOME else 'a cost'})"
        for line in (account.line for account in assumed.books.accounts)
        if line.is_kind_guessed and line.kind.effect and line.name in given - asked
    ]
    text = (
        "Your assumptions change a line whose kind is a guess: {}. If that is wrong, correct it on "
        "the mapping sheet."
    )
    return sentences_naming({text: guessed})


def warn_of_idle_items(assumed: AssumedBooks) -> list[str]:
    """Return a warning of items whose lines count in neither the bottom line nor the cash."""
    books, plan = assumed.books, assumed.plan
    if not plan.effects:
        return []
    answers = books.accounts_by_name.keys() & {books.bottom_line or "", *books.cash}
    counted = lines_behind(list(answers), books, plan)
    reaching = {effect.item for effect in plan.effects if effect.line in counted}
    idle = _item_names(item for item in plan.items if item not in reaching)
    text = (
        "These items do not move the bottom line, as their lines are no part of it: {}. If they "
        "should, take those rows into its sum."
    )
    return sentences_naming({text: idle})


def _warn_of_period_length(assumed: AssumedBooks) -> list[str]:
    """Return a warning if amounts may have been typed for periods of another length.

    That may be so if the books were summed into longer periods, or if they are daily, which Outlook
    takes by month.
    """
    books, period = assumed.books, _period_name(assumed.books)
    has_fixed = any(rule.kind is RuleKind.FIXED for rule in assumed.plan.rules.values())
    has_amounts = has_fixed or any(effect.amount for effect in assumed.plan.effects)
    is_in_doubt = period == "day" or (books.request.every and period != "month")
    if not (has_amounts and is_in_doubt):
        return []
    return [
        f"Each Amount and Fixed value on the assumptions sheet is taken as one {period}'s. Check "
        "that you did not mean it for a period of another length."
    ]


def _period_name(books: BooksToForecast) -> str:
    if books.calendar.season in DAILY_SEASONS:
        return "day"
    names = (name for name, season in SEASONS.items() if season == books.calendar.season)
    return next(names, "period")


def _balance_names(books: BooksToForecast) -> set[str]:
    return {account.name for account in books.accounts if account.line.measure.is_balance}


def _amounts_on_balances(assumed: AssumedBooks) -> list[Item]:
    balances = _balance_names(assumed.books)
    return [item for item in assumed.plan.items if item.amount and item.line in balances]


def _is_taken_past_zero(name: str, projections: AssumedProjections) -> bool:
    """Return whether items change the sign of a line that has always had the same one."""
    if not projections.effects_on(name):
        return False
    model, values = projections.future.models[name], projections[name].values
    slack = 1e-9 * np.abs(projections.future.automatic[name].values).max()
    is_below, is_above = (values < -slack).any(), (values > slack).any()
    return bool((model.floor == 0 and is_below) or (model.cap == 0 and is_above))


def _item_names(items: Iterable[Item]) -> list[str]:
    return [f"{item.name} ({item.line})" for item in dict.fromkeys(items)]


def _percent(fraction: float) -> str:
    return f"{100 * fraction:,.4g} %" if math.fabs(fraction) < 10 else f"{figure(fraction)} times"
