"""Which of a list's columns is its amount, and which are that amount's plans."""

import itertools

import numpy as np

from wadecast.cells.values import quoted
from wadecast_addin.tables import words
from wadecast_addin.tables.guess.accounts.hints import by_name
from wadecast_addin.tables.guess.lists import vocabulary
from wadecast_addin.tables.guess.lists.currencies import converted_amount, is_conversion
from wadecast_addin.tables.guess.lists.formulas import (
    formulas_typed,
    of_column,
    of_terms,
    paired,
    priced,
)
from wadecast_addin.tables.guess.lists.survey import Survey
from wadecast_addin.tables.guess.lists.typed import column_named, distinct_choices
from wadecast_addin.tables.guess.lists.uses import Use
from wadecast_addin.tables.mapping.corrections import CORRECTED
from wadecast_addin.tables.mapping.settings import Decision, Setting
from wadecast_addin.tables.panel import Role
from wadecast_addin.tables.request import NoTableError
from wadecast_addin.tables.shapes.lists.columns import Column
from wadecast_addin.tables.shapes.lists.schema import Formula, Term
from wadecast_addin.tables.shapes.versions import version_of
from wadecast_addin.tables.text import spaced

# How much each sign in a heading speaks for a column.
_TWO_SIDES = 6  # Debit and Credit say the same as any amount beside them, and give its sign
_ACTUAL = 4
_MONEY = 3
_PLAINLY_POSTED = 1  # "Amount", as against "Total" or "Value"
_NET_OF_TAX = 2
_CONVERTED = 2
_NAMES_AN_ACCOUNT = 2
_HAS_PENCE = 0.5
_ONLY_A_PART = -8  # tax, a fee or what is still open
_FOREIGN = -2
_GROSS = -1
_SPARSE = -3
# Columns closer than this are equally likely, and are asked about if their sums differ.
_CLOSE = 1
_MATERIAL = 0.01
_NEARLY_ALL = 0.95
_MOST_COMPARED, _MOSTLY = 4, 0.6


def choose_amounts(survey: Survey) -> tuple[tuple[Formula, ...], Decision]:
    """The actual amounts, and after them their plans."""
    candidates = _candidates(survey)
    choices = distinct_choices(*(formula.name for formula in candidates))
    question = ""
    if selected := _selected(survey, candidates):
        actuals, why = selected, "You selected it."
    elif correction := survey.around.correction(Setting.AMOUNT):
        typed = formulas_typed(survey, candidates, correction.text)
        if typed is None:
            raise correction.refusal("is no column of numbers in the list", choices)
        actuals, why = typed, CORRECTED
    elif not candidates:
        raise NoTableError(
            f"{survey.listing.area} is a list without amounts. Add a column of them."
        )
    elif measures := _measures(survey, candidates):
        actuals, why = measures, "Each is an amount of its own."
    else:
        best = converted_amount(survey, candidates) or candidates[0]
        actuals, why = [best], _why(best, candidates)
        question, others = _doubt(survey, best, candidates)
        choices = distinct_choices(best.name, *others, *choices)
    read_as = ", ".join(formula.name for formula in actuals)
    decision = Decision(read_as, why, distinct_choices(read_as, *choices), question)
    return (*actuals, *_plans(survey, actuals)), decision


def _candidates(survey: Survey) -> list[Formula]:
    """The likeliest first. Plans, counts and balances stand in only for want of better."""
    grouped = {column_named(survey.columns, name) for name in survey.request.by}
    amounts = [column for column in survey.used_as(Use.AMOUNT) if column not in grouped]
    money = [column for column in amounts if not _is_count(column) and not _is_opening(column)]
    actuals = [column for column in money if _role(column) is Role.HISTORY]
    movements = [column for column in actuals if not _is_closing(column)]
    plans = [column for column in money if _role(column) is Role.PLAN]
    movements = [
        column for column in movements if not _is_variance(survey, column, movements, plans)
    ]
    balances = [column for column in survey.used_as(Use.BALANCE) if not _is_opening(column)]
    columns = movements or actuals or plans or balances or amounts
    prices = [
        one for one in survey.used_as(Use.RATE) if vocabulary.PRICE.found_in(spaced(one.heading))
    ]
    if prices and columns and all(map(_is_count, columns)):
        return [priced(columns[0], prices[0]), *(of_column(column, survey) for column in columns)]
    pairs = paired(survey, columns)
    taken = {column for formula in pairs for column in formula.columns}
    singles = [of_column(column, survey) for column in columns if column not in taken]
    if len(pairs + singles) == 1:
        return pairs + singles
    return sorted(pairs + singles, key=lambda formula: -_weight(survey, formula))


def _is_variance(
    survey: Survey, column: Column, actuals: list[Column], plans: list[Column]
) -> bool:
    """Whether it is the gap between a plan and an actual before it, whatever it is called."""
    earlier = [actual for actual in actuals if actual.line < column.line]
    for actual, plan in itertools.product(earlier[:_MOST_COMPARED], plans[:_MOST_COMPARED]):
        gaps = np.abs(survey.read(actual).values - survey.read(plan).values)[survey.rows]
        own = np.abs(survey.read(column).values[survey.rows])
        if np.mean(np.isclose(own, gaps, atol=0.01)) > _MOSTLY:
            return True
    return False


def _heading(formula: Formula) -> str:
    return spaced(formula.columns[0].heading)


def _is_count(column: Column) -> bool:
    heading = spaced(column.heading)
    is_count = vocabulary.COUNT.found_in(heading) or vocabulary.OTHER_COUNT.found_in(heading)
    is_ratio = vocabulary.PER.found_in(heading) and words.UNIT.found_in(heading)
    return is_ratio or (is_count and not vocabulary.POSTED.found_in(heading))


def _is_opening(column: Column) -> bool:
    return vocabulary.OPENING.found_in(spaced(column.heading))


def _is_closing(column: Column) -> bool:
    return vocabulary.CLOSING.found_in(spaced(column.heading))


def _role(column: Column) -> Role:
    heading = spaced(column.heading)
    if words.DERIVED.found_in(heading) and not vocabulary.MONEY.is_all_of(heading):
        return Role.VARIANCE
    if words.LAST_YEAR.found_in(heading) or words.RUNNING_TOTAL.found_in(heading):
        return Role.RUNNING
    is_plan = words.FORECAST.found_in(heading) and not words.ACTUAL.found_in(heading)
    return Role.PLAN if is_plan and not vocabulary.FOREIGN.found_in(heading) else Role.HISTORY


def _is_part(heading: str) -> bool:
    if vocabulary.NET.found_in(heading) or vocabulary.GROSS.found_in(heading):
        return False
    parts = (vocabulary.TAX, vocabulary.FEE, vocabulary.PART_OF_AMOUNT)
    return any(part.found_in(heading) for part in parts)


def _names_an_account(heading: str) -> bool:
    """As Revenue and Gross profit do, and Net amount does not."""
    rest = vocabulary.MONEY.removed_from(heading)
    return bool(rest) and (words.names_account(rest) or by_name(rest) is not None)


def _weight(survey: Survey, formula: Formula) -> float:
    heading = _heading(formula)
    has_tax = any(
        vocabulary.TAX.found_in(spaced(column.heading)) for column in survey.used_as(Use.AMOUNT)
    )
    is_single = len(formula.terms) == 1
    is_money = vocabulary.MONEY.found_in(heading)
    figures = survey.figures(formula)[survey.rows]
    signs = (
        (_TWO_SIDES, not is_single),
        (_ACTUAL, words.ACTUAL.found_in(heading)),
        (_MONEY, is_single and is_money),
        (_PLAINLY_POSTED, is_single and vocabulary.POSTED.is_all_of(heading)),
        (_NET_OF_TAX, is_single and has_tax and vocabulary.NET.found_in(heading)),
        (_CONVERTED, vocabulary.CONVERTED.found_in(heading)),
        (_NAMES_AN_ACCOUNT, is_single and not is_money and _names_an_account(heading)),
        (_HAS_PENCE, not is_money and is_single and (figures % 1).any()),
        (_ONLY_A_PART, _is_part(heading)),
        (_FOREIGN, vocabulary.FOREIGN.found_in(heading)),
        (_GROSS, vocabulary.GROSS.found_in(heading)),
        (_SPARSE, is_single and 2 * np.count_nonzero(figures) < len(figures)),
    )
    return sum(weight for weight, holds in signs if holds)


def _selected(survey: Survey, candidates: list[Formula]) -> list[Formula]:
    picked = [
        column
        for column in survey.picked
        if survey.uses[column] is Use.AMOUNT and _role(column) is Role.HISTORY
    ]
    pairs = [
        formula
        for formula in candidates
        if len(formula.terms) > 1 and set(formula.columns) <= set(picked)
    ]
    return pairs[:1] or [of_column(column, survey) for column in picked]


def _measures(survey: Survey, candidates: list[Formula]) -> list[Formula]:
    """Amounts that stand side by side, such as Revenue and Cost; none if one says it all."""
    if any(len(formula.columns) > 1 or formula.is_balance for formula in candidates):
        return []
    named = [formula for formula in candidates if _names_an_account(_heading(formula))]
    leading = [formula for formula in named if not _is_part(_heading(formula))]
    general = [
        formula
        for formula in candidates
        if formula not in named
        and not _is_part(_heading(formula))
        and (vocabulary.MONEY.found_in(_heading(formula)) or version_of(_heading(formula)))
    ]
    if general and (analysis := _analysis(survey, general[0], candidates)):
        measures = analysis
    elif general:
        has_profit = any(words.PROFIT.found_in(_heading(formula)) for formula in leading)
        measures = [general[0], *leading] if has_profit and len(leading) > 1 else []
    elif leading:
        unnamed = [formula for formula in candidates if formula not in named]
        measures = named + [
            formula for formula in unnamed if survey.is_long_table and _has_pence(survey, formula)
        ]
    else:
        measures = candidates if survey.is_long_table else []
    measures = _without_repeats(survey, measures)
    return sorted(measures, key=lambda formula: formula.columns[0].line) if measures[1:] else []


def _analysis(survey: Survey, total: Formula, candidates: list[Formula]) -> list[Formula]:
    """The columns over which a cash book spreads its total, if it does."""
    others = [formula for formula in candidates if formula is not total]
    if sum(not _is_part(_heading(formula)) for formula in others) < 2:
        return []
    spread = np.sum([survey.figures(formula) for formula in others], axis=0)
    adds_up = np.isclose(spread, survey.figures(total), atol=0.01)[survey.rows]
    return others if adds_up.mean() > _NEARLY_ALL else []


def _has_pence(survey: Survey, formula: Formula) -> bool:
    return bool((survey.figures(formula) % 1).any())


def _without_repeats(survey: Survey, measures: list[Formula]) -> list[Formula]:
    """Gross sales are left out beside sales, and with them the discounts that lie between."""
    by_subject: dict[str, Formula] = {}
    for formula in sorted(measures, key=lambda one: vocabulary.GROSS.found_in(_heading(one))):
        heading = _heading(formula)
        is_income = words.INCOME.found_in(heading)
        by_subject.setdefault(
            vocabulary.MONEY.removed_from(heading) if is_income else heading, formula
        )
    kept = list(by_subject.values())
    if len(kept) < len(measures):
        kept = [one for one in kept if not vocabulary.PART_OF_AMOUNT.found_in(_heading(one))]
    return list({survey.figures(one).tobytes(): one for one in reversed(kept)}.values())


def _why(best: Formula, candidates: list[Formula]) -> str:
    if best is not candidates[0]:
        return "It gives every row's amount in one currency."
    if best.terms[0].times:
        return "The list has quantities and prices, but no amounts."
    if len(best.terms) > 1:
        return "They are the two sides of each posting."
    if len(candidates) == 1:
        return "It is the only column of amounts."
    return "Of the columns of numbers, its heading most plainly names an amount."


def _doubt(survey: Survey, best: Formula, candidates: list[Formula]) -> tuple[str, list[str]]:
    """A question, if another amount is as likely and differs; and that amount."""
    if net := _net_of_tax(best, candidates):
        question = f"Do the amounts include the tax in {quoted(net.columns[1].name)}?"
        return f"{question} If they do, choose the amounts less their tax.", [net.name]
    if best is not candidates[0] or len(candidates) == 1 or best.terms[0].times:
        return "", []
    size = np.abs(survey.figures(best)).sum()
    for other in candidates[1:]:
        is_likely = _weight(survey, best) - _weight(survey, other) < _CLOSE
        differs = abs(np.abs(survey.figures(other)).sum() - size) > _MATERIAL * size
        if is_likely and differs and not is_conversion(survey, other, best):
            names = f"{quoted(best.name)} or {quoted(other.name)}"
            return f"Which is the amount of each posting: {names}?", [other.name]
    return "", []


def _net_of_tax(best: Formula, candidates: list[Formula]) -> Formula | None:
    """Where each side has a column of tax, nothing says whether its amount includes that."""
    for other in candidates[1:]:
        if len(best.terms) == len(other.terms) == 2 and vocabulary.TAX.found_in(_heading(other)):
            debit_tax, credit_tax = (term._replace(sign=-term.sign) for term in other.terms)
            return of_terms([best.terms[0], debit_tax, best.terms[1], credit_tax])
    return None


def _plans(survey: Survey, actuals: list[Formula]) -> list[Formula]:
    """Each column of budgets or forecasts, under the name of the amount that it is for."""
    taken = {column for formula in actuals for column in formula.columns}
    columns = [
        column
        for column in survey.used_as(Use.AMOUNT)
        if _role(column) is Role.PLAN and column not in taken and not _is_count(column)
    ]
    plans: dict[tuple[str, str], Formula] = {}
    for column in sorted(columns, key=lambda column: bool(_subject(column))):
        owners = [
            formula for formula in actuals if _subject(formula.columns[0]) == _subject(column)
        ]
        if not owners and len(actuals) == 1 and not _names_an_account(_subject(column)):
            owners = actuals
        for owner in owners[:1]:
            own_words = set(_subject(owner.columns[0]).split())
            rest = vocabulary.MONEY.removed_from(spaced(column.heading)).split()
            version = " ".join(word for word in rest if word not in own_words).capitalize()
            plans.setdefault((owner.name, version), Formula(owner.name, (Term(column),), version))
    return list(plans.values())


def _subject(column: Column) -> str:
    """Its heading, without the words for a version or for money."""
    rest = words.ACTUAL.removed_from(words.FORECAST.removed_from(spaced(column.heading)))
    return words.UNIT.removed_from(vocabulary.MONEY.removed_from(rest))
