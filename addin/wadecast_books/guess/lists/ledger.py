"""Guesses the mapping of a list that is read as accounts."""

from collections.abc import Sequence
from dataclasses import replace

from wadecast.cells.values import quoted
from wadecast_books.guess.lists.account_names import AccountColumns, keys_of_list, name_accounts
from wadecast_books.guess.lists.accounts import choose_accounts
from wadecast_books.guess.lists.amounts import choose_amounts
from wadecast_books.guess.lists.busiest_account import mark_busiest_account
from wadecast_books.guess.lists.chart import ChartOfAccounts, choose_chart
from wadecast_books.guess.lists.closing_entries import find_closing_entries
from wadecast_books.guess.lists.counted_elsewhere import find_splits_and_transfers
from wadecast_books.guess.lists.currencies import choose_currency
from wadecast_books.guess.lists.flags import running_balance
from wadecast_books.guess.lists.groupings import distinct_groupings, warn_of_double_counting
from wadecast_books.guess.lists.no_trading import (
    find_rows_that_are_no_trading,
    find_starts,
)
from wadecast_books.guess.lists.only_rows import (
    choose_rows,
    with_rows_set_aside,
)
from wadecast_books.guess.lists.remarks import (
    check_debits_against_credits,
    remark_on_conditions,
    remark_on_unread_rows,
    remark_on_unsummed_columns,
)
from wadecast_books.guess.lists.signs import choose_sign
from wadecast_books.guess.lists.survey import ListSurvey
from wadecast_books.guess.lists.unfinished import find_unfinished, warn_of_partial_ends
from wadecast_books.guess.lists.uses import Use
from wadecast_books.guess.lists.versions import choose_versions
from wadecast_books.ledgers.groups import group_rows
from wadecast_books.ledgers.postings import (
    Journal,
    Ledger,
    post,
    split_by_version,
    trading_postings,
)
from wadecast_books.mapping.lists import Latest, ListMapping, Sign
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.remarks import Remark
from wadecast_books.tables.panel import Postings
from wadecast_books.words.meanings import names_income

_MOST_GROUPINGS_SEARCHED = 4  # each takes a sort of all the rows


def guess_accounts(survey: ListSurvey) -> tuple[ListMapping, dict[Setting, Decision]]:
    """Return the mapping that gives a line for each account, and the decisions behind it."""
    decisions = {Setting.DATE: survey.date_decision}
    wanted, rows_decision = choose_rows(survey)
    amounts, decisions[Setting.AMOUNT] = choose_amounts(survey)
    currency, currency_decision = choose_currency(survey, amounts[0])
    sides, decisions[Setting.ACCOUNT] = choose_accounts(survey, amounts)
    chart, chart_decision = choose_chart(keys_of_list(survey, sides), survey.around)
    accounts, hints = name_accounts(survey, sides, chart)
    accounts, hints, remarks_on_busiest = mark_busiest_account(survey, amounts[0], accounts, hints)
    sign, decisions[Setting.SIGN] = choose_sign(survey, amounts[0], accounts, hints)
    decisions |= {
        Setting.CURRENCY: currency_decision,
        Setting.CHART: chart_decision,
        Setting.ONLY_ROWS: rows_decision,
    }
    mapping = ListMapping(
        dates=survey.dated.dates,
        every=survey.every,
        amounts=amounts,
        numbers=survey.numbers,
        accounts=accounts,
        sign=sign,
        conversion=currency.conversion,
        conditions=(*wanted.conditions, *filter(None, [currency.only])),
    )
    mapping, set_aside = find_rows_that_are_no_trading(survey, mapping, wanted)
    ledger = post(survey.dated, mapping)
    versions, decisions[Setting.VERSION], remarks_on_versions = choose_versions(
        survey, ledger.read_rows, taken=_columns_taken(mapping)
    )
    mapping = replace(mapping, versions=versions)
    remarks_on_entries: list[Remark] = []
    for find in (find_splits_and_transfers, find_closing_entries):
        mapping, remarks, found = find(survey, mapping, ledger, hints, wanted)
        remarks_on_entries += remarks
        set_aside += found
    decisions[Setting.ONLY_ROWS] = with_rows_set_aside(rows_decision, wanted, set_aside)
    trading = trading_postings(survey.listing, mapping, ledger)
    mapping, remarks_on_openings = find_starts(survey, mapping, ledger, trading, hints)
    if accounts.is_bank_statement:
        balance = running_balance(survey, trading.amounts, trading.rows)
        mapping = replace(mapping, bank_balance=balance)

    def actuals(journal: Journal) -> Journal:
        return split_by_version(survey.dated, mapping.versions, journal)[0][1]

    labels, used = ledger.dating.calendar.labels, _columns_used(mapping)
    opening_remarks = [
        *_remark_on_decisions(survey, mapping, decisions[Setting.SIGN], sides, chart),
        *remarks_on_versions,
        *(
            warn_of_partial_ends(survey.stamps, ledger.dating, mapping.every)[0]
            if mapping.every
            else []
        ),
    ]
    closing_remarks = [
        *currency.remarks,
        *check_debits_against_credits(mapping, actuals(ledger.whole), hints, labels),
        *_warn_of_groups_counted_twice(survey, mapping, ledger),
        *remarks_on_busiest,
        *remarks_on_openings,
        *remarks_on_entries,
        *remark_on_unread_rows(
            survey,
            mapping,
            ledger.dating,
            amounts[0].columns,
            balances=survey.listing.mask_of(mapping.total_rows),
        ),
        *remark_on_conditions(survey, wanted.conditions),
        *remark_on_unsummed_columns(survey.uses, used),
    ]
    mapping = replace(
        mapping,
        unfinished=find_unfinished(survey, actuals(trading), amounts[0], labels),
        label_columns=tuple(used),
        opening_remarks=tuple(opening_remarks),
        closing_remarks=tuple(closing_remarks),
    )
    return mapping, decisions


def _columns_taken(mapping: ListMapping) -> list[str]:
    """Return the columns that cannot give the version, as they give something else."""
    reports = [condition for condition in mapping.conditions if isinstance(condition, Latest)]
    others = [*reports, mapping.sign.negative_where]
    return [
        *(key for side in mapping.accounts.sides for key in (*side.keys, *side.names)),
        *(other.column for other in others if other),
    ]


def _columns_used(mapping: ListMapping) -> list[str]:
    others = [*mapping.conditions, mapping.sign.negative_where, mapping.bank_balance]
    return [
        *mapping.amount_columns,
        *(key for side in mapping.accounts.sides for key in (*side.keys, *side.names)),
        *(other.column for other in others if other),
    ]


def _remark_on_decisions(
    survey: ListSurvey,
    mapping: ListMapping,
    sign: Decision,
    sides: Sequence[AccountColumns],
    chart: ChartOfAccounts | None,
) -> list[Remark]:
    """Return a remark for each way in which amounts or accounts were not taken as they stand."""
    remarks = []
    if len(mapping.amounts[0].terms) > 1:
        remarks.append(Remark(f"Each amount is {mapping.amounts[0].name}."))
    if mapping.sign != Sign():
        remarks.append(Remark(f"The sign was read as {quoted(sign.read_as)}. {sign.why}"))
    if sides and sides[0].statements:
        text = "The ledger was read as listing its balance-sheet accounts first."
        remarks.append(Remark(text))
    if chart:
        remarks.append(Remark(f"Accounts were looked up on sheet {quoted(chart.sheet)}."))
    return remarks


def _warn_of_groups_counted_twice(
    survey: ListSurvey, mapping: ListMapping, ledger: Ledger
) -> list[Remark]:
    """Return a warning where a table by period is summed, though some of its groups hold others.

    Where nothing is summed, each group is a line, and such totals are found among the lines.
    """
    if mapping.every or mapping.sign.postings is not Postings.AS_WRITTEN:
        return []
    columns = survey.used_as(Use.GROUP)[:_MOST_GROUPINGS_SEARCHED]
    groupings = distinct_groupings([group_rows(column, ledger.read_rows) for column in columns])
    keys, amount = mapping.accounts.sides[0].keys, mapping.amounts[0]
    across = [groups for groups in groupings if groups.column.key not in keys]
    if across and names_income(amount.name):
        across = groupings  # as the bottom line adds up all the lines of such a table
    return warn_of_double_counting(ledger.dating, survey.figures(amount), groupings, across)
