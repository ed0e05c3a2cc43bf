"""The period of a calendar in which another label falls, also before or after its own."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Sequence

from wadecast_books import words
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.dates import month_end
from wadecast_books.periods.labels import CYCLIC, DATES, Scheme
from wadecast_books.periods.spans import bucket, day_of, last_days
from wadecast_books.periods.timeline import best_schemes, label_position


def place_label(calendar: Calendar, text: str) -> int | None:
    """Return the period, from the first, of a label in the calendar's own style; else None."""
    first = str(calendar.labels[0])
    schemes = best_schemes(map(str, calendar.labels)) or (Scheme.COUNT,)
    for scheme in (scheme for scheme in schemes if scheme not in DATES):
        start, position = label_position(first, scheme), label_position(text, scheme)
        if start is not None and position is not None:
            steps = int((position - start) // calendar.step)
            return steps % scheme.per_year if scheme in CYCLIC else steps
    return None


def place_calendar(calendar: Calendar, other: Calendar) -> int | None:
    """Return the period, from the first, with which the other starts; None if they do not fit."""
    if other.season != calendar.season:
        return None
    ends = last_days(other)
    days = place_days(calendar, ends[:1]) if ends else None
    return days[0] if days else place_label(calendar, str(other.labels[0]))


def place_days(calendar: Calendar, days: Sequence[dt.date], year_end: int = 12) -> list[int] | None:
    """Return the period, from the first, that has each day; or None if the labels have no years.

    A label such as 2024 or Q1 FY24 is of the financial year that ends in the month `year_end`.
    """
    ends = last_days(calendar) or list(filter(None, map(day_of, calendar.labels)))
    if len(ends) < len(calendar.labels):
        return None
    if calendar.season in (1, 2, 4, 12) and all(
        end == month_end(end.year, end.month) for end in ends
    ):
        first_end, months = bucket(ends[0], "month") - (12 - year_end), 12 // calendar.season
        return [-((first_end - bucket(day, "month")) // months) for day in days]
    length = max(1, round((ends[-1] - ends[0]).days / max(1, len(ends) - 1)))
    if length == 7 and ends[0].weekday() == 0 and not words.PERIOD_END.found_in(calendar.heading):
        ends = [monday + dt.timedelta(6) for monday in ends]  # no week ends on a Monday

    def place(day: dt.date) -> int:
        if day <= ends[0]:
            return -((ends[0] - day).days // length)
        return bisect_left(ends, min(day, ends[-1])) - min(0, (ends[-1] - day).days // length)

    return list(map(place, days))
