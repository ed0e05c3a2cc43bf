"""Which of a list's columns names the account of each row, or its two accounts."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast.limits import MAX_SERIES
from wadecast_books import words
from wadecast_books.guess.lists.account_names import (
    AccountColumns,
    account_columns,
    name_accounts,
    names_accounts,
)
from wadecast_books.guess.lists.account_order import find_statements
from wadecast_books.guess.lists.currencies import currency_columns
from wadecast_books.guess.lists.evidence import (
    CLEAR_LEAN,
    are_cash_accounts,
    are_classes,
    are_codes,
    income_lean,
    trading_share,
)
from wadecast_books.guess.lists.flags import (
    find_flag,
    flag_in,
    flag_signs,
    is_signed_already,
    nets_to_nil,
    sided_figures,
)
from wadecast_books.guess.lists.groupings import distinct_groupings, usual_groupings
from wadecast_books.guess.lists.survey import ListSurvey
from wadecast_books.guess.lists.typed import (
    NONE,
    column_named,
    columns_named,
    distinct_choices,
    find_column,
    names_of,
    says_none,
)
from wadecast_books.guess.lists.uses import Use, is_description
from wadecast_books.guess.parts.columns import is_headed_as_part
from wadecast_books.ledgers.accounts import index_accounts
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.ledgers.groups import agreement, count_keys, group_rows, sums_by
from wadecast_books.mapping.candidates import Basis, Candidate, decide, with_runners_up
from wadecast_books.mapping.corrections import CORRECTED
from wadecast_books.mapping.lists import Amount
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.words import patterns
from wadecast_books.words.matcher import Vocabulary
from wadecast_books.words.meanings import names_income
from wadecast_books.words.text import plain, spaced

MONEY_IN_AND_OUT = "Money in and out"
_MOST_CHOICES = 12
# The share of a column's labels that must be on the budget, or name income and costs.
_ON_BUDGET, _TRADING = 0.5, 0.3
_HARDLY_TRADING = _TRADING / 3
# The share of the rows that a column fills, to be preferred and to be considered at all.
_WELL_FILLED, _LEAST_FILLED = 0.9, 0.3
# With more labels than both of these, a column tells rows apart rather than accounts.
_MOST_LABELS_TO_A_ROW, _FEW_LABELS = 0.7, 20
# How often one column must tell what another holds.
_NEARLY_ALWAYS, _USUALLY = 0.98, 0.9
_MOST_BUDGET_KEYS = 6  # every subset of them may be tried
# Without headings, two columns of accounts share names, and yet hardly a row has one in both.
_FEWEST_SHARED, _MOST_ALIKE = 2, 0.05


class _Choice(NamedTuple):
    columns: list[ListColumn]
    basis: Basis
    why: str
    credited: ListColumn | None = None
    is_bank_statement: bool = False
    question: str = ""  # where a choice between two headings would not be understood

    @property
    def written(self) -> str:
        if self.is_bank_statement:
            return MONEY_IN_AND_OUT
        if self.credited:
            return f"{self.columns[0].name} against {self.credited.name}"
        return names_of(self.columns) or NONE


def choose_accounts(
    survey: ListSurvey, amounts: Sequence[Amount]
) -> tuple[list[AccountColumns], Decision]:
    """Return the columns of accounts: as named or selected, else as corrected, else as guessed."""
    is_double_entry = nets_to_nil(survey, sided_figures(survey, amounts[0]))
    possible = _possible_accounts(survey)[:_MOST_CHOICES]
    weighed = _weigh(survey, amounts, possible, is_double_entry)
    guess = weighed[0]
    swapped = [_swapped(guess).written] if guess.credited else []
    choices = distinct_choices(
        guess.written, *swapped, *(column.name for column in possible), MONEY_IN_AND_OUT, NONE
    )
    if said := _requested_columns(survey, guess) or _obey_correction(survey, choices):
        weighed = [said]
    chosen = weighed[0]
    if chosen.is_bank_statement:
        accounts = []
    elif chosen.credited:
        accounts = _two_sides(survey, chosen.columns[0], chosen.credited)
    else:
        columns = chosen.columns + _metric_columns(survey, chosen.columns)
        accounts = [_one_side(survey, columns, amounts[0], is_double_entry=is_double_entry)]
    candidates = (Candidate(one.written, one.basis, one.why) for one in weighed)
    decision = decide(candidates, choices, chosen.question)
    if said:
        return accounts, decision
    used = {column for side in accounts for column in (*side.keys, *side.names)}
    others = [
        column.name
        for column in possible
        if column not in used and (not chosen.basis.is_firm or _is_likely(survey, column))
    ]
    return accounts, with_runners_up(decision, [*swapped, *others])


def _one_side(
    survey: ListSurvey, columns: list[ListColumn], amount: Amount, *, is_double_entry: bool
) -> AccountColumns:
    """Return the columns of a list that has one account in each row."""
    is_outlined = survey.outline is not None and survey.outline.titles in columns
    statements = find_statements(survey, sided_figures(survey, amount)) if is_outlined else None
    own = account_columns(survey, columns, is_double_entry=is_double_entry or bool(statements))
    # A general ledger marks a payment Expense in the bank and the loan account too.
    types = (one for one in own.types if not (statements and _is_type_of_entry(one)))
    return replace(own, names=own.names or own.keys, types=tuple(types), statements=statements)


def _is_type_of_entry(column: ListColumn) -> bool:
    heading = spaced(column.heading)
    return words.TYPE.found_in(heading) and not words.ACCOUNT.found_in(heading)


def _swapped(choice: _Choice) -> _Choice:
    assert choice.credited is not None
    return choice._replace(columns=[choice.credited], credited=choice.columns[0])


def _is_likely(survey: ListSurvey, column: ListColumn) -> bool:
    return (
        names_accounts(column) or _names_categories(column) or _reads_like_accounts(survey, column)
    )


def _two_sides(
    survey: ListSurvey, debited: ListColumn, credited: ListColumn
) -> list[AccountColumns]:
    """Return the accounts of a journal that names two in each row.

    Both are keyed alike, or each account would come out twice. A type could be either's.
    """
    sides = [account_columns(survey, [column]) for column in (debited, credited)]
    is_coded = all(side.code and side.names[0] not in side.keys[1:] for side in sides)
    return [
        replace(side, keys=side.keys[:1] if is_coded else side.names, types=()) for side in sides
    ]


def _metric_columns(survey: ListSurvey, chosen: list[ListColumn]) -> list[ListColumn]:
    """Return the other columns that say what each row measures.

    Revenue is not added to headcount, whatever the rows are grouped by.
    """
    return [
        column
        for column in survey.used_as(Use.GROUP)
        if column not in chosen and words.METRIC.is_all_of(column.heading)
    ]


def _requested_columns(survey: ListSurvey, guess: _Choice) -> _Choice | None:
    """Return the columns that the user named with --by, or selected, if any."""
    columns = _nameable_columns(survey)
    if survey.request.by:
        named = [find_column(columns, name) for name in survey.request.by]
        chosen = _Choice(list(dict.fromkeys(named)), Basis.USER, "You named it with --by.")
    else:
        picked = [
            column
            for column in survey.picked
            if column in survey.label_columns
            and column not in currency_columns(survey)
            and flag_in(survey, column) is None
        ]
        if not picked:
            return None
        chosen = _Choice(picked, Basis.USER, "You selected it.")
    if guess.credited and set(chosen.columns) == {guess.columns[0], guess.credited}:
        return guess._replace(basis=Basis.USER, why=chosen.why)
    return chosen


def _obey_correction(survey: ListSurvey, choices: Sequence[str]) -> _Choice | None:
    correction = survey.around.correction(Setting.ACCOUNT)
    if correction is None:
        return None
    columns, text = _nameable_columns(survey), correction.text
    if named := columns_named(columns, text):
        if sides := _headed_sides(named):
            return _Choice([sides[0]], Basis.USER, CORRECTED, credited=sides[1])
        return _Choice(named, Basis.USER, CORRECTED)
    if says_none(text):
        return _Choice([], Basis.USER, CORRECTED)
    if plain(text) == plain(MONEY_IN_AND_OUT):
        return _Choice([], Basis.USER, CORRECTED, is_bank_statement=True)
    for joint in patterns.TYPED_AGAINST.finditer(text):
        debited = column_named(columns, text[: joint.start()])
        credited = column_named(columns, text[joint.end() :])
        if debited and credited:
            return _Choice([debited], Basis.USER, CORRECTED, credited=credited)
    raise correction.refusal("is no column of the list", choices)


def _weigh(
    survey: ListSurvey, amounts: Sequence[Amount], possible: list[ListColumn], is_double_entry: bool
) -> list[_Choice]:
    """Return the likeliest choice, and then any that the same evidence would support."""
    if sides := _two_accounts(survey, amounts[0], is_double_entry=is_double_entry):
        return [sides, _swapped(sides)] if sides.basis is Basis.ASSUMED else [sides]
    if sum(not amount.version for amount in amounts) > 1:
        return [_Choice([], Basis.STATED, "Each column of amounts is a line.")]
    named = _named_columns(survey, possible)
    # Both sides of an entry may be in one department, so a journal goes by its accounts.
    keys = _budget_keys(survey)
    if keys and not (is_double_entry and named and set(named[0].columns).isdisjoint(keys)):
        return [_Choice(keys, Basis.STATED, "The budget's lines go by it.")]
    if splitting := _columns_splitting_sales(survey, amounts[0]):
        why = "Each row is the income of one of these in one period."
        return [_Choice(splitting, Basis.STATED, why)]
    if named:
        return named
    if not is_double_entry and _is_bank_statement(survey, amounts[0]):
        why = "The list reads like a bank statement, and has no column of accounts."
        return [_Choice([], Basis.FIGURES, why, is_bank_statement=True)]
    why = "No column is headed as accounts, and this is the likeliest."
    # Only a column that names income and costs could give the rows other kinds.
    trading = [column for column in possible[1:] if _reads_like_accounts(survey, column)]
    return [_Choice([column], Basis.ASSUMED, why) for column in possible[:1] + trading] or [
        _Choice([], Basis.ASSUMED, "No column groups the rows.")
    ]


def _columns_splitting_sales(survey: ListSurvey, amount: Amount) -> list[ListColumn]:
    """Return the columns that part a table of sales by period, such as Region and Product.

    Summed across one of them, a group that holds others would no longer be seen to.
    """
    has_accounts = any(map(names_accounts, survey.label_columns))
    if has_accounts or not survey.is_long_table or not names_income(amount.name):
        return []
    offered = [group_rows(column, survey.rows) for column in survey.used_as(Use.GROUP)]
    chosen = usual_groupings(distinct_groupings(offered), [survey.stamps.places[survey.rows]])
    return [groups.column for groups in chosen]


def _named_columns(survey: ListSurvey, possible: list[ListColumn]) -> list[_Choice]:
    """Return the ledger's headings, or columns that are headed as accounts or read like them."""
    accounts = _likeliest_of(survey, list(filter(names_accounts, survey.label_columns)))
    categories = _likeliest_of(survey, list(filter(_names_categories, survey.label_columns)))
    if survey.outline and not (accounts and _differs_from_outline(survey, accounts)):
        why = "Each account's postings stand under its name."
        return [_Choice([survey.outline.titles], Basis.STATED, why)]

    def headed(column: ListColumn, noun: str) -> _Choice:
        why = f"It is headed as the {noun}."
        return _Choice([_nameable_version(survey, column)], Basis.STATED, why)

    if accounts and not categories and (split := _split_column(survey, accounts)):
        question = (
            f"{quoted(accounts.name)} holds no income or costs. Is {quoted(split.name)} the "
            "account that each posting was for?"
        )
        by_split = _Choice([split], Basis.STATED, "It names income and costs.", question=question)
        return [by_split, headed(accounts, "account")]
    if accounts and not _are_own_bank_accounts(survey, accounts, categories):
        if categories and _is_rival(survey, categories, accounts):
            return [headed(accounts, "account"), headed(categories, "category")]
        return [headed(accounts, "account")]
    if categories:
        return [headed(categories, "category")]
    if not (possible and _reads_like_accounts(survey, possible[0])):
        return []
    rivals = [column for column in possible[1:] if _is_rival(survey, column, possible[0])]
    why = "It holds the names of income and costs."
    return [_Choice([column], Basis.NAME, why) for column in (possible[0], *rivals)]


def _is_rival(survey: ListSurvey, column: ListColumn, chosen: ListColumn) -> bool:
    """Return whether a column names income and costs no less, and does not just group `chosen`."""
    share, chosen_share = (trading_share(survey.labels(one)) for one in (column, chosen))
    codes = (survey.grouping(one).codes for one in (chosen, column))
    is_as_likely = share >= chosen_share and _reads_like_accounts(survey, column)
    return is_as_likely and agreement(*codes) < _USUALLY


def _is_bank_statement(survey: ListSurvey, amount: Amount) -> bool:
    if survey.is_long_table:
        return False
    figures = survey.figures(amount)
    if len(amount.terms) > 1 or survey.first_column(amount).has_sides or find_flag(survey, figures):
        return True
    flag = find_flag(survey, figures, also_income=True)
    if flag and not is_signed_already(survey, flag, figures):
        figures = figures * flag_signs(survey, flag)
    has_both_signs = figures.min() < 0 < figures.max()
    return bool(has_both_signs and survey.used_as(Use.BALANCE))


def _nameable_columns(survey: ListSurvey) -> list[ListColumn]:
    """Return the list's columns, with a ledger's titles as one, and lone names carried down."""
    columns = [survey.filled_down or survey.columns[0], *survey.columns[1:]]
    return [survey.outline.titles, *columns] if survey.outline else columns


def _split_column(survey: ListSurvey, accounts: ListColumn) -> ListColumn | None:
    """Return the column headed Split, if it names income and costs where `accounts` does not.

    A list of transactions may name the bank as the account, and the rest under Split.
    """
    splits = [column for column in survey.label_columns if words.SPLIT.is_all_of(column.heading)]
    if not splits or trading_share(survey.labels(splits[0])) < _TRADING:
        return None
    return splits[0] if trading_share(survey.labels(accounts)) < _HARDLY_TRADING else None


def _nameable_version(survey: ListSurvey, column: ListColumn) -> ListColumn:
    """Return the column, with its names carried down if each stands on one row only."""
    return next(other for other in _nameable_columns(survey) if other.line == column.line)


def _names_categories(column: ListColumn) -> bool:
    """Return whether a column is headed as a category, and not as a number, text or tax."""
    heading = spaced(column.heading)
    if words.FREE_TEXT.found_in(heading) or words.TAX.found_in(heading):
        return False
    if not words.CATEGORY.found_in(heading):
        return False
    if words.NUMBERING.found_in(heading):
        return words.CATEGORY.found_in(heading.lower().replace(patterns.LINE, ""))
    return True


class _Rank(NamedTuple):
    """What speaks for a column as that of the accounts, the weightiest first."""

    is_well_filled: bool
    is_no_memo: bool
    has_names: bool
    label_count: int


def _likeliest_of(survey: ListSurvey, columns: list[ListColumn]) -> ListColumn | None:
    """Return the most particular of the well-filled columns, preferring names to codes."""
    ranks = {column: _rank(survey, column) for column in columns if _is_usable(survey, column)}
    if not ranks:
        return None
    best = max(ranks, key=ranks.__getitem__)
    codes = [column for column, rank in ranks.items() if not rank.has_names]
    if codes and account_columns(survey, [best]).code is None:
        finest = max(codes, key=ranks.__getitem__)
        is_finer = ranks[finest].label_count > ranks[best].label_count
        if ranks[finest].is_well_filled and (is_finer or is_description(best)):
            return finest
    return best


def _filled_share(survey: ListSurvey, column: ListColumn) -> float:
    return float(_nameable_version(survey, column).filled[survey.rows].mean())


def _is_usable(survey: ListSurvey, column: ListColumn) -> bool:
    most_labels = min(MAX_SERIES, max(_MOST_LABELS_TO_A_ROW * int(survey.rows.sum()), _FEW_LABELS))
    has_few_labels = 1 < len(survey.labels(column)) <= most_labels
    return has_few_labels and _filled_share(survey, column) > _LEAST_FILLED


def _rank(survey: ListSurvey, column: ListColumn) -> _Rank:
    labels = survey.labels(column)
    return _Rank(
        is_well_filled=_filled_share(survey, column) > _WELL_FILLED,
        is_no_memo=not (is_description(column) and survey.uses[column] is Use.TEXT),
        has_names=not are_codes(labels),
        label_count=len(labels),
    )


def _differs_from_outline(survey: ListSurvey, column: ListColumn) -> bool:
    """Return whether the titles are of suppliers or of entries, rather than of accounts."""
    assert survey.outline is not None
    titles = survey.grouping(survey.outline.titles)
    return agreement(titles.codes, survey.grouping(column).codes) < _NEARLY_ALWAYS or (
        agreement(survey.grouping(column).codes, titles.codes) < _USUALLY
    )


def _are_own_bank_accounts(
    survey: ListSurvey, accounts: ListColumn, categories: ListColumn | None
) -> bool:
    """Return whether the accounts are only the business's banks and tills.

    In a cash book, Account is where the money went from, and Category what it went on.
    """
    labels = survey.labels(accounts)
    if categories is None:
        return are_cash_accounts(labels)
    is_told = (
        agreement(survey.grouping(accounts).codes, survey.grouping(categories).codes) > _USUALLY
    )
    is_coarser = len(labels) < len(survey.labels(categories))
    return is_coarser and not is_told and trading_share(labels) < _TRADING


def _reads_like_accounts(survey: ListSurvey, column: ListColumn) -> bool:
    heading, labels = spaced(column.heading), survey.labels(column)
    if words.PARTY.found_in(heading) or words.DIVISION.found_in(heading):
        return False
    is_loose = is_description(column) or are_classes(labels) or words.OF_DOCUMENT.found_in(heading)
    return not is_loose and trading_share(labels) >= _TRADING


def _possible_accounts(survey: ListSurvey) -> list[ListColumn]:
    """Return the columns that could stand in for accounts, the likeliest first."""
    currencies = currency_columns(survey)

    def rank(column: ListColumn) -> tuple[bool, ...]:
        heading = spaced(column.heading)
        return (
            names_accounts(column) or _names_categories(column),
            _reads_like_accounts(survey, column),
            trading_share(survey.labels(column)) >= _TRADING and is_description(column),
            not is_description(column) and not words.PARTY.found_in(heading),
            not are_codes(survey.labels(column)),
        )

    columns = [
        column
        for column in _nameable_columns(survey)
        if survey.uses.get(column, Use.GROUP) is Use.GROUP
        and len(column.distinct) <= MAX_SERIES
        and column not in currencies
        and not _is_mark(survey, column)
    ]
    return sorted(columns, key=rank, reverse=True)


def _is_mark(survey: ListSurvey, column: ListColumn) -> bool:
    """Return whether a column says how a row stands or was paid, and not what it was for."""
    heading = spaced(column.heading)
    marks = (words.STATUS, words.METHOD, words.DERIVED)
    if any(mark.found_in(heading) for mark in marks) and not names_accounts(column):
        return True
    labels = survey.labels(column)
    return all(map(words.VERDICT.is_all_of, labels)) or flag_in(survey, column) is not None


def _budget_keys(survey: ListSurvey) -> list[ListColumn]:
    """Return the fewest columns that tell apart as many lines as all those on the budget do."""
    budget = survey.around.budget_labels
    if not budget:
        return []

    def is_on_budget(column: ListColumn) -> bool:
        labels = survey.labels(column)
        found = sum(plain(label) in budget for label in labels)
        return found >= max(2, _ON_BUDGET * len(labels)) and not are_classes(labels)

    keys = list(filter(is_on_budget, _possible_accounts(survey)))[:_MOST_BUDGET_KEYS]
    if survey.around.has_parts:
        keys = [column for column in keys if not is_headed_as_part(column)] or keys
    count = int(survey.rows.sum())

    def lines(columns: Sequence[ListColumn]) -> int:
        return count_keys([survey.grouping(column).codes for column in columns], count)

    line_count = lines(keys)
    subsets = (subset for size in range(1, len(keys) + 1) for subset in combinations(keys, size))
    fewest = next((subset for subset in subsets if lines(subset) == line_count), ())
    return sorted(fewest, key=lambda column: column.line)


def _sides(debited: ListColumn, credited: ListColumn, basis: Basis, question: str = "") -> _Choice:
    why = "Each row names the account that is debited and the one that is credited."
    return _Choice([debited], basis, why, credited=credited, question=question)


def _two_accounts(survey: ListSurvey, amount: Amount, *, is_double_entry: bool) -> _Choice | None:
    """Return the columns of the debited and the credited account, if each row names both."""
    # Names are better than codes, which are found again beside them.
    columns = sorted(survey.label_columns, key=lambda column: are_codes(survey.labels(column)))
    for pair in combinations(columns, 2):
        if sides := _headed_sides(pair):
            return _sides(*sides, Basis.STATED)
    if is_double_entry:
        return None
    return _with_contra_account(survey, columns, amount) or _without_headings(
        survey, columns, amount
    )


def _headed_sides(columns: Sequence[ListColumn]) -> tuple[ListColumn, ListColumn] | None:
    """Return the debited and the credited account, if two columns are headed so."""
    if len(columns) != 2:
        return None
    for debited, credited in (columns, columns[::-1]):
        rests = (
            _heading_without_side(debited, words.DEBIT),
            _heading_without_side(credited, words.CREDIT),
        )
        if rests[0] is not None and rests[0] == rests[1]:
            return debited, credited
        rests = (
            _heading_without_side(debited, words.PAID_INTO),
            _heading_without_side(credited, words.PAID_FROM),
        )
        if rests[0] and rests[0] == rests[1]:
            return debited, credited
    return None


def _heading_without_side(column: ListColumn, side: Vocabulary) -> str | None:
    """Return what the heading says besides the side, if that is nothing or an account."""
    heading = patterns.SIDE_IN_COMPOUND.sub(r"\1 ", spaced(column.heading))
    rest = side.removed_from(heading)
    if not side.found_in(heading) or words.OTHER_ACCOUNT.found_in(heading):
        return None
    is_account = words.ACCOUNT.found_in(rest) and not words.TYPE.found_in(rest)
    return rest if is_account or rest in ("", patterns.SIDE_SUFFIX) else None


def _with_contra_account(
    survey: ListSurvey, columns: list[ListColumn], amount: Amount
) -> _Choice | None:
    """Return an account and its contra account, if a flag gives the first's side, as in DATEV."""
    flag = find_flag(survey, survey.figures(amount))
    accounts = [column for column in columns if names_accounts(column)]
    contra = [column for column in columns if words.CONTRA.found_in(spaced(column.heading))]
    if flag is None or flag.is_of_money or not contra:
        return None
    for column in accounts:
        if are_codes(survey.labels(column)) == are_codes(survey.labels(contra[0])):
            return _sides(column, contra[0], Basis.STATED)
    return None


def _without_headings(
    survey: ListSurvey, columns: list[ListColumn], amount: Amount
) -> _Choice | None:
    """Return two columns without headings that hold the same accounts, if there are such."""
    for first, second in combinations([column for column in columns if not column.heading], 2):
        shared = set(survey.labels(first)) & set(survey.labels(second))
        if len(shared) < _FEWEST_SHARED:
            continue
        sides = [AccountColumns(keys=(column,), names=(column,)) for column in (first, second)]
        accounts, hints = name_accounts(survey, sides, None)
        index = index_accounts(survey.dated, accounts)
        debited, credited = (side[survey.rows] for side in index.sides)
        if np.mean(debited == credited) > _MOST_ALIKE:
            continue
        figures, count = survey.figures(amount)[survey.rows], len(hints)
        totals = sums_by(debited, figures, count) - sums_by(credited, figures, count)
        lean = income_lean(hints, totals)
        if abs(lean) >= CLEAR_LEAN:
            by_lean = _sides(first, second, Basis.FIGURES)
            return by_lean if lean < 0 else _swapped(by_lean)
        question = (
            f"{first.name} and {second.name} both hold accounts. Is the first the one that is "
            "debited? The debited account is named first in each choice."
        )
        return _sides(first, second, Basis.ASSUMED, question)
    return None
