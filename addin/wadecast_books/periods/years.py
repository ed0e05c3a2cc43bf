"""The financial year that the period after the last actual falls in."""

import datetime as dt
from dataclasses import dataclass, replace
from itertools import accumulate

from wadecast.errors import InputError
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.labels import Label, Scheme, readings
from wadecast_books.periods.spans import day_of, last_days
from wadecast_books.request import Request
from wadecast_books.words import patterns
from wadecast_books.words.months import MONTH_NUMBERS, MONTHS
from wadecast_books.words.text import folded

_MOST_PERIODS = 53  # in a year: its weeks
# A period of whole weeks may end a few days into the next month.
_OVERRUN = dt.timedelta(6)
# A week belongs to the year that has most of its days.
_HALF_A_WEEK = dt.timedelta(3)
# By so much a month may be longer than the next.
_MONTHS_DIFFER_BY = dt.timedelta(3)


class NoYearError(InputError):
    """The periods do not tell where a year ends."""


@dataclass(frozen=True)
class Year:
    labels: tuple[Label, ...]  # the table's own, and on to the year's end
    periods: slice  # those of the year
    before: slice | None  # those of the year before, if the table has them all
    known: int  # the period after the last actual
    is_whole: bool  # false if the table starts within it
    number: int | None = None  # the calendar year in which it ends, or the one that its labels give
    end_month: int | None = None
    is_by_default: bool = False  # it ends in December only because nothing says otherwise

    @property
    def elapsed(self) -> int:
        return self.known - int(self.periods.start)

    @property
    def name(self) -> str:
        if self.end_month in (12, None):
            return str(self.number or "the year")
        return f"the year to {MONTHS[0][self.end_month - 1]} {self.number or ''}".strip()


def month_number(typed: object) -> int | None:
    """Return the month from 1 to 12, given its name or number; None if nothing was typed."""
    text = folded(str(typed or ""))
    if not text:
        return None
    is_number = text.isascii() and text.isdecimal()
    number = int(text) if is_number else MONTH_NUMBERS.get(text.rstrip("."), 0)
    if not 1 <= number <= 12:
        raise InputError(f'The year end is "{typed}". Enter a month, such as June or 6.')
    return number


def month_of(label: Label) -> int | None:
    """Return the month in which a period ends, from 1 to 12; None if its label does not tell."""
    positions = readings(str(label))
    if Scheme.MONTH_NAME in positions:
        return int(positions[Scheme.MONTH_NAME]) + 1
    day = day_of(label)
    return day.month if day and not patterns.FISCAL_PART.search(str(label)) else None


def year_of(calendar: Calendar, known: int, request: Request, last_of_a_year: Label | None) -> Year:
    """Return the year of the period `known`, which is the one after the last actual.

    `last_of_a_year` is a period with which the table shows a year to end.
    """
    longer = _extend_past_year_end(calendar, known)
    shown_end = month_of(last_of_a_year) if last_of_a_year is not None else None
    end_month = request.year_end or shown_end
    if calendar.season not in (None, 1) and (days := last_days(longer)):
        year_before_first, *years = _years_of_days(days, end_month or 12, calendar.season == 52)
        year = _locate_year(longer, known, years, starts_whole=year_before_first != years[0])
        return replace(
            year, number=years[known], end_month=end_month or 12, is_by_default=end_month is None
        )
    places = _places_in_year(longer, request, end_month)
    years = list(accumulate((int(place == 0) for place in places[1:]), initial=0))
    year = _locate_year(longer, known, years, starts_whole=places[0] == 0)
    last_day = day_of(year.labels[-1])
    return replace(
        year,
        number=last_day.year if last_day else None,
        end_month=month_of(year.labels[-1]) if calendar.season != 1 else None,
    )


def year_after(year: Year, calendar: Calendar, usual_length: int) -> Year:
    """Return the next year, which has no actuals. Weeks may give it another length than usual."""
    start, length = year.periods.stop, usual_length
    if calendar.season not in (None, 1):
        days = last_days(_extend_past_year_end(calendar, start))
        if days and year.end_month:
            years = _years_of_days(days, year.end_month, calendar.season == 52)[1:]
            length = years.count(years[start])
    return replace(
        year,
        labels=calendar.after(0, start + length),
        periods=slice(start, start + length),
        before=year.periods if year.is_whole else None,
        known=start,
        is_whole=True,
        number=year.number and year.number + 1,
    )


def _extend_past_year_end(calendar: Calendar, known: int) -> Calendar:
    more = 1 if calendar.season == 1 else max(0, known + _MOST_PERIODS + 1 - len(calendar.labels))
    ticks = (calendar.ticks[-1] + calendar.step * ahead for ahead in range(1, more + 1))
    return replace(
        calendar, labels=calendar.labels + calendar.following(more), ticks=(*calendar.ticks, *ticks)
    )


def _years_of_days(days: list[dt.date], end_month: int, is_weekly: bool) -> list[int]:
    """Return the financial year of the period before the first, and then of each period.

    `days` are the periods' last days.
    """
    end_before_first = days[0] - (days[1] - days[0])
    if len({day.weekday() for day in days}) == 1:  # the periods are whole weeks
        overrun = _HALF_A_WEEK if is_weekly else _OVERRUN
        ends = [day - overrun for day in (end_before_first, *days)]
    else:
        ends = [end_before_first - _MONTHS_DIFFER_BY, *days]
    return [day.year + 1 if day.month > end_month else day.year for day in ends]


def _locate_year(calendar: Calendar, known: int, years: list[int], *, starts_whole: bool) -> Year:
    """Return the year of the period `known`, without its name.

    `years` has a number for each period, which those of one year share. `starts_whole` says
    whether the first period begins a year.
    """
    start, stop = years.index(years[known]), len(years) - years[::-1].index(years[known])
    start_before = years.index(years[start - 1])
    has_year_before = start > 0 and (start_before > 0 or starts_whole)
    return Year(
        labels=calendar.labels[:stop],
        periods=slice(start, stop),
        before=slice(start_before, start) if has_year_before else None,
        known=known,
        is_whole=start > 0 or starts_whole,
    )


def _places_in_year(calendar: Calendar, request: Request, end_month: int | None) -> list[int]:
    """Return each period's place in its year, from 0, for fiscal labels, month names and counts."""
    first, count = str(calendar.labels[0]), len(calendar.labels)
    cycle = calendar.season or request.season or (12 if patterns.NUMBERED_MONTH.match(first) else 0)
    if not cycle and day_of(calendar.labels[0]):
        cure = request.cure("Sum the figures by month first", "Give --every month to sum them")
        raise NoYearError(f'The dates from "{first}" on make no weeks, months or quarters. {cure}.')
    if not 0 < cycle <= _MOST_PERIODS:
        cure = request.cure("", ", or give --season")
        raise NoYearError(
            f'Periods such as "{first}" do not tell where a year ends. Label them with dates '
            f"or months{cure}."
        )
    positions, month = readings(first), month_of(first)
    if cycle == 12 and month and end_month:
        start = month - 1 - end_month
    elif cycle == 12 and Scheme.MONTH_NAME in positions:
        start = 0  # a statement by months starts with its year
    elif isinstance(calendar.labels[0], dt.date):
        start = 0
    elif Scheme.COUNT in positions or not positions:
        start = round(calendar.ticks[0]) - 1  # a count starts from 1
    else:
        start = round(calendar.ticks[0])
    return [(start + period) % cycle for period in range(count)]
