"""The month in which the financial year ends."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from wadecast.errors import InputError
from wadecast_books import words
from wadecast_books.mapping.candidates import Basis, Candidate, decide, with_runners_up
from wadecast_books.mapping.corrections import CORRECTED, Correction
from wadecast_books.mapping.settings import Decision
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.labels import Label
from wadecast_books.periods.spans import last_days
from wadecast_books.periods.years import Year, month_number, month_of, year_of
from wadecast_books.request import Request
from wadecast_books.tables.panel import Panel
from wadecast_books.words.months import MONTHS

_CHOICES = tuple(MONTHS[0])
_USUAL_FIRST_MONTHS = (4, 7, 10)  # besides January
_USUAL_ENDS = ("December", "March", "June", "September")


class YearEnd(NamedTuple):
    year: Year
    decision: Decision
    before: Year | None  # the year that the last actual ends, if it does


class _Clue(NamedTuple):
    last_of_a_year: Label | None
    basis: Basis
    why: str


def stated_year_end(request: Request, correction: Correction | None) -> int | None:
    """Return the month, from 1, that a flag or a correction gives; None if neither does."""
    if request.year_end or not correction:
        return request.year_end
    try:
        return month_number(correction.text)
    except InputError:
        if month := month_of(correction.text):  # Excel makes a date of "Jun 2025"
            return month
        raise correction.refusal("is no month", _CHOICES) from None


def guess_year_end(
    panel: Panel,
    known: int,
    request: Request,
    correction: Correction | None,
    *,
    budgets: Sequence[Calendar],
    restarts: Sequence[int] | None,
) -> YearEnd:
    """Return the year that the outlook is for, and the decision on its end.

    `known` periods have actuals. `restarts` are those of figures for the year to date.
    """
    is_flagged, stated = bool(request.year_end), stated_year_end(request, correction)
    request = replace(request, year_end=stated)
    if stated:
        given = request.cure("It is in the Year end box.", "It was given by --year-end.")
        clues = [_Clue(None, Basis.USER, given if is_flagged else CORRECTED)]
    else:
        clues = [*_clues_in_tables(panel, known, budgets, restarts)]
        clues += _clues_in_first_month(panel, is_last_resort=not clues)
    clue = max(clues, key=lambda clue: clue.basis)
    years = {each: year_of(panel.calendar, known, request, each.last_of_a_year) for each in clues}
    year, before = years[clue], None
    if not year.elapsed and known:
        before = year_of(panel.calendar, known - 1, request, clue.last_of_a_year)
    if not (stated or clue.last_of_a_year or year.is_by_default):
        why = "The labels of the periods show it."
        return YearEnd(year, Decision(_month_ending(year), why, _CHOICES), before)
    first = month_of(panel.calendar.labels[0]) or 1
    question = (
        f"The books start in {_CHOICES[first - 1]}. In which month does your financial year end?"
    )
    candidates = (Candidate(_month_ending(years[each]), each.basis, each.why) for each in clues)
    decision = decide(candidates, _CHOICES, "" if clue.basis.is_firm else question)
    if year.end_month and not stated:
        unshown = () if clue.basis.is_firm else (_CHOICES[first - 2], *_USUAL_ENDS)
        decision = with_runners_up(decision, (_USUAL_ENDS[0], *unshown))
    return YearEnd(year, decision, before)


def _month_ending(year: Year) -> str:
    return _CHOICES[year.end_month - 1] if year.end_month else ""


def _clues_in_tables(
    panel: Panel, known: int, budgets: Sequence[Calendar], restarts: Sequence[int] | None
) -> Iterator[_Clue]:
    """Yield what the table and the budgets state of the year's end, the surest first."""
    calendar = panel.calendar
    if panel.year_ends_with:
        yield _Clue(panel.year_ends_with, Basis.STATED, "The table closes each of its years there.")
    if restarts and restarts[-1]:
        why = "The year-to-date figures start again after that month."
        yield _Clue(_end_of(calendar, restarts[-1] - 1), Basis.STATED, why)
    if known < len(calendar.labels) and _is_whole_years(calendar) and not panel.is_list:
        yield _Clue(_end_of(calendar, -1), Basis.STATED, "The table's periods end in that month.")
    for budget in filter(_is_whole_years, budgets):
        yield _Clue(_end_of(budget, -1), Basis.STATED, "The budget ends in that month.")


def _end_of(calendar: Calendar, period: int) -> Label:
    """Return a label in a period's last month: a quarter dated 1 October ends in December."""
    days = last_days(calendar) if calendar.season == 4 else None
    return days[period] if days else calendar.labels[period]


def _clues_in_first_month(panel: Panel, *, is_last_resort: bool) -> list[_Clue]:
    """Return the year ends that the books' first month suggests, the likeliest first.

    December, for which nothing speaks, is among them only as a last resort.
    """
    calendar, first = panel.calendar, month_of(panel.calendar.labels[0])
    december = [_Clue(None, Basis.ASSUMED, "Nothing says otherwise.")] if is_last_resort else []
    if calendar.season != 12 or first is None or first == 1:
        return december
    count = len(calendar.labels)
    before_first = calendar.label_at(round(calendar.ticks[0] - calendar.step))
    if words.OF_A_YEAR.found_in(f"{panel.title}\n{panel.grid.sheet}") and count <= 12:
        why = "The title names a financial year, which starts after it."
        return [_Clue(before_first, Basis.NAME, why)]
    # A list may start on any day, so only one that runs past December is in doubt.
    runs_past_december = first + count - 1 > 12
    may_be_a_year = count <= 12 and (not panel.is_list or runs_past_december)
    # A statement may be of the last twelve months, but a ledger or a budget is of a year.
    is_of_a_year = panel.is_list or any(line.plan_of for line in panel.lines)
    by_start = _Clue(before_first, Basis.FIGURES, "The books start in the month after it.")
    if first in _USUAL_FIRST_MONTHS and is_of_a_year and _is_whole_years(calendar):
        return [by_start]
    if first in _USUAL_FIRST_MONTHS and (may_be_a_year or _is_whole_years(calendar)):
        return [by_start, *december]
    if is_last_resort and may_be_a_year and not panel.is_list:
        return [*december, by_start._replace(basis=Basis.ASSUMED)]
    return december


def _is_whole_years(calendar: Calendar) -> bool:
    return calendar.season in (4, 12) and len(calendar.labels) % (calendar.season or 1) == 0
