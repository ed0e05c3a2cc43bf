"""Tables to panels, as the mapping says: a list is summed, and further tables are joined."""

from dataclasses import replace

import numpy as np

from wadecast_books.apply.joining import join_tables
from wadecast_books.find.tables import Tables
from wadecast_books.ledgers.summing import sum_list
from wadecast_books.mapping.tables import CashExcerpt, History, TableMapping, TrialBalanceAccount
from wadecast_books.request import NoTableError, Purpose
from wadecast_books.tables.naming.named_lines import name_lines
from wadecast_books.tables.panel import Line, Panel, Postings

_CASH_TYPE = "Bank"  # which marks a line as a balance of cash, away from its own sheet


def read_table(tables: Tables, mapping: TableMapping) -> Panel:
    """Return the table's lines, with their names, in its own periods."""
    for earlier, panel in tables.panels:
        if earlier == mapping:
            return panel
    table = tables.at(mapping.place)
    panel = sum_list(table.listing, mapping.columns) if mapping.columns else table.statement
    panel = replace(panel, title=table.label.title, other_tables=table.other_areas)
    if trial_balance := mapping.trial_balance:
        panel = replace(
            panel,
            lines=tuple(net_account(panel, account) for account in trial_balance.accounts),
            postings=Postings.DEBITS_POSITIVE,
            remarks=(*panel.remarks, *trial_balance.remarks),
        )
    panel = name_lines(panel)
    if not panel.lines:
        raise NoTableError(f"{table.layout.area} holds no figures in these periods. Choose others.")
    tables.panels.append((mapping, panel))
    return panel


def read_history(tables: Tables, history: History) -> Panel:
    """Return the tables of actuals as one, still in their own periods."""
    further = []
    for other in history.further:
        panel = read_table(tables, other.table)
        further.append((cash_excerpt(panel, other.cash) if other.cash else panel, other.join))
    return join_tables(
        read_table(tables, history.main),
        further,
        with_year_before=history.takes_year_before,
        with_earlier_plans=tables.request.purpose is Purpose.ACTUAL_AND_FORECASTS,
    )


def net_account(statement: Panel, account: TrialBalanceAccount) -> Line:
    """Return a trial balance's account as its debits less its credits."""
    debit = statement.lines[account.line]
    if debit.naming is not account.naming:
        debit = replace(debit, naming=account.naming)
    if account.credits is None:
        return debit
    credit = statement.lines[account.credits]
    flaws = {
        period: flaw
        for period, flaw in {**credit.flaws, **debit.flaws}.items()
        if not flaw.may_be_nil
    }
    values = np.nan_to_num(debit.values) - np.nan_to_num(credit.values)
    values[list(flaws)] = np.nan
    in_credit = [period for period in flaws if period not in debit.flaws]
    cells = debit.cells.copy()
    cells[in_credit] = credit.cells[in_credit]
    return replace(debit, values=values, cells=cells, flaws=flaws)


def cash_excerpt(panel: Panel, excerpt: CashExcerpt) -> Panel:
    """Return just the cash lines, without their headings, which mean nothing beside other lines."""
    calendar, periods = panel.calendar, excerpt.periods
    kept = range(len(calendar.labels))[periods]
    lines = tuple(
        replace(
            line,
            naming=replace(line.naming, sections=(), types=(_CASH_TYPE,)),
            values=line.values[periods],
            cells=line.cells[periods],
            flaws={
                period - kept.start: flaw for period, flaw in line.flaws.items() if period in kept
            },
            indent=0,
        )
        for line in panel.lines
        if line.name in excerpt.lines
    )
    calendar = replace(calendar, labels=calendar.labels[periods], ticks=calendar.ticks[periods])
    return replace(panel, calendar=calendar, lines=lines)
