"""Cash from another sheet, such as a balance sheet beside the profit and loss."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books.apply.tables import cash_excerpt
from wadecast_books.guess.actuals import siblings
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.cash.cash_lines import cash_balances, have_like_sums
from wadecast_books.guess.lines import guess_lines
from wadecast_books.guess.sums.measures import measure_of
from wadecast_books.guess.survey import MappedTable, Survey
from wadecast_books.mapping.tables import CashExcerpt, FurtherTable, Join, Joining
from wadecast_books.remarks import Remark, list_with_and
from wadecast_books.tables.line_names import selected_lines
from wadecast_books.tables.panel import Line, Measure, Postings


def find_cash_on_other_sheet(
    survey: Survey, actuals: Actuals
) -> tuple[FurtherTable | None, list[Remark]]:
    """Return the cash on another sheet, unless the actuals have their own or sheets disagree."""
    main = actuals.main
    if survey.request.actual or selected_lines(main.panel):
        return None, []
    if main.panel.postings is not Postings.AS_WRITTEN:
        return None, []
    sources = list(
        filter(None, (_its_cash(table, main) for table in _other_statements(survey, actuals)))
    )
    if not sources or any(_cash_of(table) for table in actuals.tables):
        return None, []
    sources.sort(key=lambda source: source[0].join.offset)
    shared = len(sources[-1][1][0].values)
    latest = [
        [replace(line, values=line.values[-shared:]) for line in lines] for _, lines in sources
    ]
    if all(have_like_sums(latest[0], lines) for lines in latest[1:]):
        return sources[0][0], []
    sheets = list_with_and([quoted(further.table.place.sheet) for further, _ in sources])
    text = (
        f"Cash is not shown, as the sheets {sheets} give different balances. Name one of them "
        "with your books, beside Actuals on the mapping sheet."
    )
    return None, [Remark(text)]


def _other_statements(survey: Survey, actuals: Actuals) -> Iterator[MappedTable]:
    """Yield the tables that may hold the cash: no plan, nor like books of another year or firm."""
    for found in actuals.others:
        if found.label.is_plan or found.is_list or not actuals.may_use(found.sheet):
            continue
        with suppress(InputError):  # it is not these books' fault
            table = survey.map_table(found, ())
            if not siblings.have_the_same_lines(table, actuals.main):
                yield table


def _cash_of(table: MappedTable) -> list[Line]:
    if table.panel.postings is Postings.DEBITS_POSITIVE:
        return []  # its figures may be movements
    if not any(measure_of(line) is Measure.BALANCE for line in siblings.actual_lines(table)):
        return []
    return cash_balances(guess_lines(table.panel, stated={}, from_budget={}), table.panel)


def _its_cash(
    table: MappedTable, main: MappedTable
) -> tuple[FurtherTable, tuple[Line, ...]] | None:
    """Return where the table has cash, and its lines, if they reach the last of the actuals."""
    offset, span = siblings.offset_of(table, main), siblings.posted_span(main, main)
    calendar = table.panel.calendar
    if offset is None or not offset < span.stop <= offset + len(calendar.labels):
        return None
    if (np.diff(calendar.ticks) != calendar.step).any():
        return None
    periods = slice(max(0, span.start - offset), span.stop - offset)
    excerpt = CashExcerpt(frozenset(line.name for line in _cash_of(table)), periods)
    lines = cash_excerpt(table.panel, excerpt).lines
    if not lines or any(np.isnan(line.values[-1]) for line in lines):
        return None
    return FurtherTable(table.mapping, Join(Joining.BESIDE, offset + periods.start), excerpt), lines
