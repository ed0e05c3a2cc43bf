"""Takes the books, the year that they are in, and its budget from a panel."""

from dataclasses import dataclass, replace

import numpy as np

from wadecast_addin.tables.apply.longer_periods import in_periods_of
from wadecast_addin.tables.panel import Panel, Role
from wadecast_addin.tables.periods.labels import Label
from wadecast_addin.tables.periods.years import Year, year_of
from wadecast_addin.tables.picks.books import books_of, prepared
from wadecast_addin.tables.picks.budgets import Budget, budget_panels, find_budget
from wadecast_addin.tables.picks.finding import find_lines
from wadecast_addin.tables.picks.model import Books
from wadecast_addin.tables.request import Request


@dataclass(frozen=True)
class YearBooks:
    books: Books
    year: Year
    budget: Budget
    is_list: bool


def read_year_books(panel: Panel, request: Request) -> YearBooks:
    if panel.calendar.season in (5, 7) and request.every is None:
        panel, request = in_periods_of(panel, "month"), replace(request, every="month")
    choice = prepared(panel, request)
    panel = choice.panel
    lines = find_lines(panel.lines, request.actual) or choice.selected or panel.lines
    lines = [
        x for x in lines if x.role is Role.HISTORY and not (x.parts or x.ratio or x.roll)
    ] or lines
    known = 1 + max(int(np.flatnonzero(~np.isnan(x.values)).max(initial=0)) for x in lines)
    sheets, remarks = budget_panels(request)
    year = year_of(panel.calendar, known, request, _last_of_a_year(panel, known, sheets))
    budget = find_budget(panel, sheets, year, request)
    choice.account_for((), [*remarks, *budget.remarks])
    return YearBooks(books_of(choice, budget.lines), year, budget, panel.is_list)


def _last_of_a_year(panel: Panel, known: int, sheets: list[Panel]) -> Label | None:
    """Whole years of months that run on past the actuals end with a year, and so does a budget."""
    planned = [
        one.calendar
        for one in (*[panel] * (known < len(panel.calendar.labels) and not panel.is_list), *sheets)
    ]
    whole = (
        one.labels[-1]
        for one in planned
        if one.season in (4, 12) and len(one.labels) % (one.season or 1) == 0
    )
    return panel.year_ends_with or next(whole, None)
