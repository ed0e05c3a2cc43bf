"""Which of a list's columns names the account of each row."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from wadecast.cells.values import quoted
from wadecast.limits import MAX_SERIES
from wadecast_addin.tables import words
from wadecast_addin.tables.guess.lists import vocabulary
from wadecast_addin.tables.guess.lists.account_columns import described, names_accounts
from wadecast_addin.tables.guess.lists.currencies import currency_columns
from wadecast_addin.tables.guess.lists.evidence import (
    are_cash_accounts,
    are_classes,
    are_codes,
    trading_share,
)
from wadecast_addin.tables.guess.lists.flags import (
    find_flag,
    flag_in,
    flag_signs,
    is_signed_already,
    nets_to_nil,
    sided_figures,
)
from wadecast_addin.tables.guess.lists.sections import filled_down
from wadecast_addin.tables.guess.lists.survey import Survey
from wadecast_addin.tables.guess.lists.two_sided import headed_sides, two_accounts
from wadecast_addin.tables.guess.lists.typed import (
    NONE,
    column_named,
    columns_named,
    distinct_choices,
    names_of,
    says_none,
)
from wadecast_addin.tables.guess.lists.uses import Use, is_description
from wadecast_addin.tables.mapping.corrections import CORRECTED
from wadecast_addin.tables.mapping.settings import Decision, Setting
from wadecast_addin.tables.panel import NOWHERE
from wadecast_addin.tables.shapes.lists.columns import Column
from wadecast_addin.tables.shapes.lists.groups import agreement, find_column, keys_of
from wadecast_addin.tables.shapes.lists.schema import Accounts, Formula
from wadecast_addin.tables.text import plain, spaced

MONEY_IN_AND_OUT = "Money in and out"
_AGAINST = re.compile(r"\s+(?:against|less|vs\.?)\s+", re.IGNORECASE)
# The share of a column's labels that must be on the budget, or name income and costs.
_ON_BUDGET, _TRADING = 0.5, 0.3
_MOST_BUDGET_KEYS = 6
_MOST_CHOICES = 12


class _Choice(NamedTuple):
    columns: list[Column]
    why: str
    credited: Column | None = None
    is_bank_statement: bool = False
    question: str = ""

    @property
    def written(self) -> str:
        if self.is_bank_statement:
            return MONEY_IN_AND_OUT
        if self.credited:
            return f"{self.columns[0].name} against {self.credited.name}"
        return names_of(self.columns) or NONE


def choose_accounts(survey: Survey, formulas: Sequence[Formula]) -> tuple[Accounts, Decision]:
    is_double_entry = nets_to_nil(survey, sided_figures(survey, formulas[0]))
    guess = _guess(survey, formulas, is_double_entry)
    others = [column.name for column in _groupings(survey)[:_MOST_CHOICES]]
    if guess.credited:
        others.insert(0, _Choice([guess.credited], "", guess.columns[0]).written)
    choices = distinct_choices(guess.written, *others, MONEY_IN_AND_OUT, NONE)
    chosen = _asked_for(survey, guess) or _corrected(survey, choices) or guess
    if chosen.is_bank_statement:
        accounts = Accounts(is_bank_statement=True)
    elif chosen.credited:
        accounts = _two_sides(survey, chosen.columns[0], chosen.credited)
    else:
        columns = chosen.columns + _metrics(survey, chosen.columns)
        accounts = Accounts(described(survey, columns, is_double_entry=is_double_entry))
        if not accounts.own.names:
            accounts = Accounts(replace(accounts.own, names=accounts.own.keys))
    return accounts, Decision(chosen.written, chosen.why, choices, chosen.question)


def _two_sides(survey: Survey, debited: Column, credited: Column) -> Accounts:
    """Both are keyed alike, or each account would come out twice. A type could be either's."""
    sides = [described(survey, [column]) for column in (debited, credited)]
    is_coded = all(side.code for side in sides)
    own, other = (
        replace(side, keys=side.keys[:1] if is_coded else side.names, types=()) for side in sides
    )
    return Accounts(own=own, credited=other)


def _metrics(survey: Survey, chosen: list[Column]) -> list[Column]:
    """Revenue is not added to headcount, whatever the rows are grouped by."""
    return [
        column
        for column in survey.used_as(Use.GROUP)
        if column not in chosen and vocabulary.METRIC.is_all_of(column.heading)
    ]


def _nameable(survey: Survey) -> list[Column]:
    """With the ledger's headings as a column, and names that stand once carried down."""
    columns = list(survey.columns)
    if survey.uses[columns[0]] is Use.TEXT:
        columns[0] = filled_down(columns[0], survey.places != NOWHERE) or columns[0]
    return [survey.outline.titles, *columns] if survey.outline else columns


def _asked_for(survey: Survey, guess: _Choice) -> _Choice | None:
    columns = _nameable(survey)
    if survey.request.by:
        named = [find_column(columns, name) for name in survey.request.by]
        chosen = _Choice(list(dict.fromkeys(named)), "You named it with --by.")
    else:
        picked = [
            column
            for column in survey.picked
            if column in survey.labelled
            and column not in currency_columns(survey)
            and flag_in(survey, column) is None
        ]
        if not picked:
            return None
        chosen = _Choice(picked, "You selected it.")
    if guess.credited and set(chosen.columns) == {guess.columns[0], guess.credited}:
        return guess._replace(why=chosen.why, question="")
    return chosen


def _corrected(survey: Survey, choices: Sequence[str]) -> _Choice | None:
    correction = survey.around.correction(Setting.ACCOUNT)
    if correction is None:
        return None
    columns, text = _nameable(survey), correction.text
    if named := columns_named(columns, text):
        sides = headed_sides(named)
        return _Choice([sides[0]], CORRECTED, sides[1]) if sides else _Choice(named, CORRECTED)
    if says_none(text) or plain(text) == plain(MONEY_IN_AND_OUT):
        return _Choice([], CORRECTED, is_bank_statement=not says_none(text))
    for joint in _AGAINST.finditer(text):
        debited = column_named(columns, text[: joint.start()])
        credited = column_named(columns, text[joint.end() :])
        if debited and credited:
            return _Choice([debited], CORRECTED, credited)
    raise correction.refusal("is no column of the list", choices)


def _guess(survey: Survey, formulas: Sequence[Formula], is_double_entry: bool) -> _Choice:
    if sides := two_accounts(survey, formulas[0], is_double_entry=is_double_entry):
        why = "Each row names the account that is debited and the one that is credited."
        return _Choice([sides.debited], why, sides.credited, question=sides.question)
    if sum(not formula.version for formula in formulas) > 1:
        return _Choice([], "Each column of amounts is a line.")
    own = _own_column(survey)
    # Both sides of an entry may be in one department, so a journal goes by its accounts.
    keys = _budget_keys(survey)
    if keys and not (is_double_entry and own and not set(own.columns) & set(keys)):
        return _Choice(keys, "The budget's lines go by it.")
    if own:
        return own
    if not is_double_entry and _is_bank_statement(survey, formulas[0]):
        why = "The list reads like a bank statement, and has no column of accounts."
        return _Choice([], why, is_bank_statement=True)
    if groupings := _groupings(survey):
        return _Choice(groupings[:1], "No column is headed as accounts, and this is the likeliest.")
    return _Choice([], "No column groups the rows.")


def _own_column(survey: Survey) -> _Choice | None:
    """The ledger's headings, or a column that is headed as accounts or reads like them."""
    accounts = _best(survey, [column for column in survey.labelled if names_accounts(column)])
    categories = _best(survey, [column for column in survey.labelled if _names_categories(column)])
    if survey.outline and not (accounts and _differs_from_outline(survey, accounts)):
        return _Choice([survey.outline.titles], "Each account's postings stand under its name.")
    if accounts and not categories and (split := _split_column(survey, accounts)):
        question = (
            f"{quoted(accounts.name)} holds no income or costs. Is {quoted(split.name)} the "
            "account that each posting was for?"
        )
        return _Choice([split], "It names income and costs.", question=question)
    if accounts and not _are_own_bank_accounts(survey, accounts, categories):
        return _Choice([_as_named(survey, accounts)], "It is headed as the account.")
    if categories:
        return _Choice([_as_named(survey, categories)], "It is headed as the category.")
    for column in _groupings(survey)[:1]:
        if _reads_like_accounts(survey, column):
            return _Choice([column], "It holds the names of income and costs.")
    return None


def _split_column(survey: Survey, accounts: Column) -> Column | None:
    """A list of transactions may name the bank as the account, and the rest under Split."""
    splits = [column for column in survey.labelled if vocabulary.SPLIT.is_all_of(column.heading)]
    if splits and trading_share(survey.labels(splits[0])) >= _TRADING:
        return None if trading_share(survey.labels(accounts)) >= _TRADING / 3 else splits[0]
    return None


def _as_named(survey: Survey, column: Column) -> Column:
    return next(other for other in _nameable(survey) if other.line == column.line)


def _names_categories(column: Column) -> bool:
    heading = spaced(column.heading)
    is_other = vocabulary.NUMBERING.found_in(heading) and not vocabulary.CATEGORY.found_in(
        heading.lower().replace("line", "")
    )
    is_other |= vocabulary.FREE_TEXT.found_in(heading) or vocabulary.TAX.found_in(heading)
    return vocabulary.CATEGORY.found_in(heading) and not is_other


def _best(survey: Survey, columns: list[Column]) -> Column | None:
    """The most particular of those that are well filled, and names rather than codes."""

    def rank(column: Column) -> tuple[bool, bool, bool, int]:
        labels = survey.labels(column)
        is_filled = _as_named(survey, column).filled[survey.rows].mean() > 0.9
        is_memo = vocabulary.FREE_TEXT.found_in(column.heading) and survey.uses[column] is Use.TEXT
        return is_filled, not is_memo, not are_codes(labels), len(labels)

    count = int(survey.rows.sum())
    usable = [
        column
        for column in columns
        if 1 < len(survey.labels(column)) <= min(MAX_SERIES, max(0.7 * count, 20))
        and _as_named(survey, column).filled[survey.rows].mean() > 0.3
    ]
    best = max(usable, key=rank, default=None)
    codes = [column for column in usable if are_codes(survey.labels(column))]
    if best and codes and described(survey, [best]).code is None:
        finest = max(codes, key=rank)
        is_finer = len(survey.labels(finest)) > len(survey.labels(best))
        return finest if rank(finest)[0] and (is_finer or is_description(best)) else best
    return best


def _differs_from_outline(survey: Survey, column: Column) -> bool:
    """Whether the headings are of suppliers or of journal entries, rather than of accounts."""
    assert survey.outline is not None
    titles = survey.grouped(survey.outline.titles)
    return agreement(titles.codes, survey.grouped(column).codes) < 0.98 or (
        agreement(survey.grouped(column).codes, titles.codes) < 0.9
    )


def _are_own_bank_accounts(survey: Survey, accounts: Column, categories: Column | None) -> bool:
    """In a cash book, Account is where the money went from, and Category what it went on."""
    labels = survey.labels(accounts)
    if categories is None:
        return are_cash_accounts(labels)
    is_told = agreement(survey.grouped(accounts).codes, survey.grouped(categories).codes) > 0.9
    is_coarser = len(labels) < len(survey.labels(categories))
    return is_coarser and not is_told and trading_share(labels) < _TRADING


def _reads_like_accounts(survey: Survey, column: Column) -> bool:
    heading, labels = spaced(column.heading), survey.labels(column)
    if vocabulary.PARTY.found_in(heading) or vocabulary.DIVISION.found_in(heading):
        return False
    is_loose = (
        is_description(column) or are_classes(labels) or vocabulary.OF_DOCUMENT.found_in(heading)
    )
    return not is_loose and trading_share(labels) >= _TRADING


def _groupings(survey: Survey) -> list[Column]:
    """The columns that could stand in for accounts, the likeliest first."""
    currencies = currency_columns(survey)

    def rank(column: Column) -> tuple[bool, ...]:
        heading = spaced(column.heading)
        return (
            names_accounts(column) or _names_categories(column),
            _reads_like_accounts(survey, column),
            trading_share(survey.labels(column)) >= _TRADING and is_description(column),
            not is_description(column) and not vocabulary.PARTY.found_in(heading),
            not are_codes(survey.labels(column)),
        )

    columns = [
        column
        for column in _nameable(survey)
        if survey.uses.get(column, Use.GROUP) is Use.GROUP
        and len(column.distinct) <= MAX_SERIES
        and column not in currencies
        and not _is_mark(survey, column)
    ]
    return sorted(columns, key=rank, reverse=True)


def _is_mark(survey: Survey, column: Column) -> bool:
    """Whether it says how a row stands or was paid, rather than what it was for."""
    heading = spaced(column.heading)
    marks = (vocabulary.STATUS, vocabulary.METHOD, words.DERIVED)
    if any(mark.found_in(heading) for mark in marks) and not names_accounts(column):
        return True
    labels = survey.labels(column)
    return all(map(vocabulary.VERDICT.is_all_of, labels)) or flag_in(survey, column) is not None


def _budget_keys(survey: Survey) -> list[Column]:
    """The fewest columns that tell apart as many lines as all those on the budget do."""
    budget = survey.around.budget_labels
    if not budget:
        return []

    def is_on_budget(column: Column) -> bool:
        labels = survey.labels(column)
        found = sum(plain(label) in budget for label in labels)
        return found >= max(2, _ON_BUDGET * len(labels)) and not are_classes(labels)

    keys = list(filter(is_on_budget, _groupings(survey)))[:_MOST_BUDGET_KEYS]
    count = int(survey.rows.sum())

    def lines(columns: Sequence[Column]) -> int:
        return len(keys_of([survey.grouped(column).codes for column in columns], count)[1])

    whole = lines(keys)
    subsets = (some for size in range(1, len(keys) + 1) for some in combinations(keys, size))
    fewest = next((some for some in subsets if lines(some) == whole), ())
    return sorted(fewest, key=lambda column: column.line)


def _is_bank_statement(survey: Survey, formula: Formula) -> bool:
    if survey.is_long_table:
        return False
    figures = survey.figures(formula)
    if len(formula.terms) > 1 or formula.columns[0].has_sides or find_flag(survey, figures):
        return True
    if (flag := find_flag(survey, figures, also_income=True)) and not is_signed_already(
        flag, figures
    ):
        figures = figures * flag_signs(flag)
    has_both_signs = figures.min() < 0 < figures.max()
    return bool(has_both_signs and survey.used_as(Use.BALANCE))
