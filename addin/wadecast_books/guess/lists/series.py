"""Guesses the mapping of a list in which every amount of every group is a plain series."""

from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.find.lists import is_one_side
from wadecast_books.guess.lists.account_names import names_accounts
from wadecast_books.guess.lists.amount_columns import column_amount, paired_amounts
from wadecast_books.guess.lists.currencies import mixed_currencies
from wadecast_books.guess.lists.flags import flag_in
from wadecast_books.guess.lists.groupings import (
    accounts_of_journal,
    distinct_groupings,
    is_total,
    rows_of_total_groups,
    usual_groupings,
    warn_of_double_counting,
    with_units,
)
from wadecast_books.guess.lists.no_trading import memo_columns, opening_rows, summing_rows
from wadecast_books.guess.lists.only_rows import report_column
from wadecast_books.guess.lists.remarks import (
    remark_on_unread_rows,
    remark_on_unsummed_columns,
)
from wadecast_books.guess.lists.survey import ListSurvey
from wadecast_books.guess.lists.typed import column_named, find_column
from wadecast_books.guess.lists.unfinished import warn_of_partial_ends
from wadecast_books.guess.lists.uses import Use
from wadecast_books.guess.lists.versions import remark_on_versions, version_columns, versions_in
from wadecast_books.ledgers.accounts import BLANK
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.ledgers.conditions import rows_meeting
from wadecast_books.ledgers.dating import Dating
from wadecast_books.ledgers.groups import Grouping, count_keys, group_rows, keys_of, label_key
from wadecast_books.ledgers.listing import SECTION, TITLES
from wadecast_books.ledgers.postings import row_factors
from wadecast_books.mapping.lists import (
    Account,
    Accounts,
    AccountSide,
    Among,
    Amount,
    Latest,
    ListMapping,
    NumberColumns,
    Sign,
)
from wadecast_books.periods.spans import DAILY_SEASONS
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.request import NoTableError, Request
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import NOWHERE, Indexes, Naming
from wadecast_books.words import patterns
from wadecast_books.words.text import plain

# A table by day may lack a few rows, and a few days such as holidays.
_NEARLY_FULL, _DAYS_TO_A_GAP = 0.9, 10
_LONGEST_INITIALS = 3  # of a heading such as D/C
_MOST_GROUPINGS_NAMED = 20


def guess_series(survey: ListSurvey) -> ListMapping:
    """Return the mapping that gives a line for each amount of each group."""
    columns = amount_columns(survey)
    names = tuple(column.name for column in columns)
    if len(names) > 1:
        survey = replace(survey, numbers=NumberColumns(names, are_read_together=True))
    amounts, remarks_on_pairs = _net_pairs(survey, columns)
    totals = _dated_balances(survey, columns[0])
    conditions, remarks_on_reports = _latest_reports(survey)
    rows = survey.dated.require_some(rows_meeting(survey.dated, conditions) & ~totals)
    section = survey.filled_down or (survey.outline.titles if survey.outline else None)
    flags = {column: _credit_flag(survey, column) for column in survey.used_as(Use.GROUP)}
    offered = [*filter(None, [section]), *(column for column in flags if not flags[column])]
    credits = next(filter(None, flags.values()), None)
    if credits and (
        remarks_on_pairs or any((survey.figures(amount) < 0).any() for amount in amounts)
    ):
        credits = None  # the amounts have their signs already
    mapping = ListMapping(
        dates=survey.dated.dates,
        every=None if _is_daily_table(survey, rows, offered) else survey.every,
        amounts=amounts,
        is_series=True,
        numbers=survey.numbers,
        sign=Sign(negative_where=credits),
        conditions=conditions,
        total_rows=survey.listing.on_sheet(totals),
    )
    dating = survey.dated.dating(rows, mapping.every)
    rows = dating.periods != NOWHERE
    figures = survey.figures(amounts[0]) * row_factors(survey.dated, mapping)
    versions = [group_rows(column, rows) for column in version_columns(survey)[:1]]
    by, across = _choose_groupings(survey, mapping, offered, versions, dating, figures)
    unposted, remarks_on_totals = _total_groups(survey, across, figures, rows, bool(mapping.every))
    opening_remarks = _offer_groupings(across, survey.request) + remarks_on_pairs
    if credits:
        text = f"Rows marked as credits in {quoted(credits.column)} were subtracted."
        opening_remarks.append(Remark(text))
    if mapping.every:
        at_start, at_end = warn_of_partial_ends(survey.stamps, dating, mapping.every)
        opening_remarks += at_end + at_start
    else:
        opening_remarks += warn_of_double_counting(dating, figures, by + across + versions, across)
    keys = tuple(groups.column.key for groups in by)
    known = versions_in(versions[0]) if versions else None
    closing_remarks = [
        *remarks_on_totals,
        *remarks_on_reports,
        *(remark_on_versions(known) if known else []),
        *remark_on_unread_rows(survey, mapping, dating, names, balances=totals),
        *remark_on_unsummed_columns(survey.uses, [*names, *keys]),
    ]
    sections = survey.outline.sections if TITLES in keys and survey.outline else ()
    return replace(
        mapping,
        accounts=Accounts((AccountSide(keys, names=keys),), _name_groups(by, rows), sections),
        versions=known,
        unposted_rows=(survey.listing.on_sheet(unposted),),
        label_columns=keys,
        opening_remarks=tuple(opening_remarks),
        closing_remarks=tuple(closing_remarks),
    )


def amount_columns(survey: ListSurvey) -> list[ListColumn]:
    """Return the columns to sum. Balances and rates are read only for want of amounts."""
    amounts, balances, rates = _numbers_by_use(survey)
    if not survey.picked:
        amounts = _without_restated(amounts)
    picked_amounts = [column for column in survey.picked if column in amounts]
    picked_others = [column for column in survey.picked if column in balances + rates]
    if found := picked_amounts or picked_others or amounts or balances or rates:
        return found
    raise NoTableError(f"{survey.listing.area} is a list without amounts. Add a column of them.")


def _numbers_by_use(survey: ListSurvey) -> list[list[ListColumn]]:
    """Return the amounts, the balances and the rates, but for any that --by names."""
    names = [name for name in survey.request.by if name.lower() != SECTION.lower()]
    grouped = {find_column(survey.columns, name) for name in names}
    return [
        [column for column in survey.used_as(use) if column not in grouped]
        for use in (Use.AMOUNT, Use.BALANCE, Use.RATE)
    ]


def _without_restated(amounts: list[ListColumn]) -> list[ListColumn]:
    """Return the amounts without Gross and VAT, if Debit and Credit already say the same."""
    sides = [column for column in amounts if is_one_side(column.heading)]
    if len(sides) < 2:
        return amounts
    return [column for column in amounts if column in sides or not _is_amount_or_tax(column)]


def _is_amount_or_tax(column: ListColumn) -> bool:
    return words.AMOUNT.found_in(column.heading) or words.TAX.found_in(column.heading)


def _net_pairs(
    survey: ListSurvey, columns: list[ListColumn]
) -> tuple[tuple[Amount, ...], list[Remark]]:
    """Return an amount for each column or pair of sides, and a remark on each pair."""
    sided = [column for column in columns if is_one_side(column.heading)]
    pairs = {pair.columns[0]: pair for pair in paired_amounts(survey, sided, are_series=True)}
    subtracted = [pair.columns[1] for pair in pairs.values()]
    amounts = tuple(
        replace(
            pairs.get(column.name) or column_amount(column, survey),
            is_balance=survey.uses[column] is not Use.AMOUNT,
        )
        for column in columns
        if column.name not in subtracted
    )
    sides = (" less ".join(map(quoted, pair.columns)) for pair in pairs.values())
    return amounts, [Remark(f"Each amount is {difference}.") for difference in sides]


def _credit_flag(survey: ListSurvey, column: ListColumn) -> Among | None:
    """Return the rows marked as credits, if the column says nothing but Debit or Credit.

    Any other marks, such as In and Out, may be wanted as series of their own.
    """
    flag = flag_in(survey, column)
    if flag is None or flag.is_of_money or flag.others:
        return None
    marks = plain(flag.first[0]), plain(flag.second[0])
    is_headed = is_one_side(column.heading) or len(plain(column.heading)) <= _LONGEST_INITIALS
    is_clear = all(map(is_one_side, marks)) or (is_headed and set(marks) in patterns.SIDE_LETTERS)
    return Among(column.name, flag.second) if is_clear else None


def _dated_balances(survey: ListSurvey, amounts: ListColumn) -> Mask:
    """Return the rows of balances and totals that bear a date.

    In a long table they are lines like any other, and so are a journal's accounts.
    """
    named = survey.used_as(Use.GROUP) if survey.is_long_table else []
    if is_one_side(amounts.heading):
        named += filter(names_accounts, survey.columns)
    memos = memo_columns(survey, [column.name for column in named])
    opening = opening_rows(survey, memos)
    figures = np.nan_to_num(survey.values(amounts))
    return opening | summing_rows(memos, figures, survey.rows & ~opening)


def _latest_reports(survey: ListSurvey) -> tuple[tuple[Latest, ...], list[Remark]]:
    """Return a condition that drops earlier reports of a period, unless each is a series."""
    column = report_column(survey) if survey.is_long_table else None
    is_asked_for = column in survey.picked or any(
        column_named(survey.columns, name) is column for name in survey.request.by
    )
    if column is None or is_asked_for or survey.uses[column] is not Use.CALENDAR:
        return (), []
    text = (
        f"Each period comes once for each {quoted(column.name)}. Only the latest was read, as "
        "reports of the same figures cannot be added."
    )
    return (Latest(column.name),), [warning(text)]


def _is_daily_table(survey: ListSurvey, rows: Mask, offered: list[ListColumn]) -> bool:
    """Return whether there is a row for every day and group. No ledger is by day, however busy."""
    stamps = survey.stamps
    if survey.request.every is not None or stamps.line.season not in DAILY_SEASONS:
        return False
    if any(words.OF_POSTINGS.found_in(column.heading) for column in survey.columns):
        return False
    codes = [column.codes[rows] for column in offered + version_columns(survey)[:1]]
    count, days = int(rows.sum()), len(set(stamps.line.ticks))
    is_full = count >= _NEARLY_FULL * (count_keys(codes, count) * days)
    has_each_once = count_keys([stamps.places[rows], *codes], count) == count
    is_even = stamps.line.irregularities <= days / _DAYS_TO_A_GAP
    return is_full and has_each_once and is_even


def _choose_groupings(
    survey: ListSurvey,
    mapping: ListMapping,
    offered: list[ListColumn],
    versions: list[Grouping],
    dating: Dating,
    figures: Floats,
) -> tuple[list[Grouping], list[Grouping]]:
    """Return the groupings that part the amounts into series, and those that are summed across."""
    rows = dating.periods != NOWHERE
    columns = offered + version_columns(survey)[1:]
    on_offer = distinct_groupings([group_rows(column, rows) for column in columns])
    row_keys = [dating.periods[rows], *(version.codes for version in versions)]
    by = _chosen_groupings(survey, on_offer, [] if mapping.every else row_keys, rows)
    by = by or accounts_of_journal(on_offer, figures[rows], dating.periods[rows])
    mixed = (mixed_currencies(survey, amount) for amount in mapping.amounts)
    currencies = next(filter(None, mixed), None)
    by = with_units(by, on_offer, group_rows(currencies, rows) if currencies else None)
    by = [groups for groups in by if all(groups.column is not other.column for other in versions)]
    across = [
        groups
        for groups in on_offer
        if not any(np.array_equal(groups.codes, other.codes) for other in by)
    ]
    return by, across


def _chosen_groupings(
    survey: ListSurvey, offered: list[Grouping], row_keys: list[Indexes], rows: Mask
) -> list[Grouping]:
    """Return the groupings that the user named or selected, or else the usual ones."""
    known = {groups.column.line: groups.column for groups in offered}
    columns = list(({column.line: column for column in survey.columns} | known).values())
    named = [find_column(columns, name) for name in survey.request.by]
    picked = [
        known.get(column.line, column)
        for column in survey.picked
        if survey.uses[column] in (Use.GROUP, Use.TEXT, Use.IDENTIFIER)
    ]
    if named or survey.picked:
        return [group_rows(column, rows) for column in dict.fromkeys(named or picked)]
    if offered and offered[0].column.line == NOWHERE:
        return offered[:1]  # the list is laid out by its sections
    return usual_groupings(offered, row_keys)


def _total_groups(
    survey: ListSurvey, across: list[Grouping], figures: Floats, rows: Mask, are_postings: bool
) -> tuple[Mask, list[Remark]]:
    """Return the rows of any Total that is summed across, and remarks on those."""
    found, remarks = np.zeros_like(rows), []
    for column, labels, _ in across:
        totals = rows_of_total_groups(survey, column, figures, rows & ~found, exactly=are_postings)
        if totals.any():
            found |= totals
            names = list_of([quoted(label) for label in labels if is_total(label)])
            remarks.append(
                Remark(f"Left out of the sums, as they are totals in {column.area}: {names}.")
            )
    return found, remarks


def _offer_groupings(across: list[Grouping], request: Request) -> list[Remark]:
    if not across:
        return []
    names = list_of([quoted(groups.column.name) for groups in across], _MOST_GROUPINGS_NAMED)
    cure = request.cure("select its column with the dates and the amounts", "name it with --by")
    return [Remark(f"The list can also be grouped by {names}. To do so, {cure}.")]


def _name_groups(by: list[Grouping], rows: Mask) -> tuple[Account, ...]:
    """Return each group. If one column alone tells them apart, the others are their sections."""
    _, firsts = keys_of([groups.codes for groups in by], int(rows.sum()))
    labels = [tuple(groups.labels[groups.codes[row]] for groups in by) for row in firsts.tolist()]
    telling = [
        place for place in range(len(by)) if len({parts[place] for parts in labels}) == len(labels)
    ]

    def name(parts: list[str]) -> Naming:
        if not telling:
            return Naming(tuple(parts), joint=" / ")
        own = parts.pop(telling[-1])
        return Naming((own,), sections=tuple(parts), joint=" / ")

    return tuple(
        Account(tuple(map(label_key, parts)), name([part or BLANK for part in parts]))
        for parts in labels
    )
