"""The dates or whole numbers in a list's columns, as periods that can be counted."""

import datetime as dt
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wadecast.errors import InputError
from wadecast.models.common import Indexes, Mask

# Takes a place among the entries and the cure, and gives the error that names its cell.
Refusal = Callable[[int, str], InputError]

_DAY_ZERO = dt.datetime(1899, 12, 30)
# Excel hands a date over as its serial number. These are 1908 to 2173, and any other is a count.
_SERIALS = range(3_000, 100_000)
_MOST_DAYS_APART = 7  # as month ends are, or last working days
_LONGEST_JUMP = 50  # 202412 is followed by 202501, which is 89 more
_MONDAY = 2  # a Monday's serial number, modulo 7


class Periods(NamedTuple):
    """For each entry, a number that rises by one a period."""

    counts: Indexes
    season: int
    are_dates: bool
    count_of_day: Callable[[Indexes], Indexes] | None  # None where periods are not in the calendar


def serial_or_count(cell: object) -> int | None:
    """A date's serial number, or a whole number as it is. None for anything else."""
    if isinstance(cell, str) and cell.strip().removeprefix("-").isdecimal():
        cell = float(cell)
    if isinstance(cell, (int, float, np.integer, np.floating)):
        # Excel's codes for error cells are too large to pass.
        if isinstance(cell, bool) or not -(2**30) < cell < 2**30:
            return None
        whole = math.floor(cell)
        return whole if whole == cell or whole in _SERIALS else None  # a date may have a time
    text = str(cell).strip()
    try:
        moment = dt.datetime.fromisoformat(f"{text}-01" if len(text) == len("2026-01") else text)
    except ValueError:
        return None
    serial = moment.toordinal() - _DAY_ZERO.toordinal()
    return serial if serial in _SERIALS else None


def count_periods(given: Indexes, refuse: Refusal) -> Periods:
    """Dates are of weeks if they lie whole weeks apart, and else of months, quarters or years."""
    is_date, distinct = _is_date(given), np.unique(given)
    _require(is_date == is_date[0], refuse, "Give all periods as dates, or all as whole numbers.")
    gaps = np.diff(distinct)
    if not is_date[0]:
        cure = "It is far from the other periods. Use dates, or numbers that rise by 1 a period."
        _require(~np.isin(given, distinct[1:][gaps > _LONGEST_JUMP]), refuse, cure)
        are_years = distinct[0] >= _DAY_ZERO.year and distinct[-1] < _SERIALS.start
        return Periods(
            given, 1, False, (lambda days: _months(days) // 12 + 1970) if are_years else None
        )
    if 7 in gaps and not (gaps % 7).any():
        # Weeks are dated by their Monday, or else by their last day.
        first_day = distinct[0] - (0 if distinct[0] % 7 == _MONDAY else 6)
        return Periods((given - first_day) // 7, 52, True, lambda days: (days - first_day) // 7)
    months, days_in = _months(given), _days_into_month(given)
    cure = (
        "Date every period alike, such as by its first day or by its last. "
        "Periods are weeks, months, quarters or years."
    )
    _require(abs(days_in - days_in[0]) < _MOST_DAYS_APART, refuse, cure)
    step = math.gcd(12, *np.diff(np.unique(months)).tolist())
    # A date begins its quarter or year, unless it is late in a month, or in the last month of a
    # calendar quarter or year.
    is_end = days_in[0] > 20 or (months[0] + 1) % step == 0
    first_month = months[0] - (step - 1 if is_end else 0)
    return Periods(
        (months - first_month) // step,
        12 // step,
        True,
        lambda days: (_months(days) - first_month) // step,
    )


def count_made(made: Indexes, periods: Periods, refuse: Refusal) -> Indexes:
    """The period in which each forecast was made, counted as `periods` are."""
    is_date = _is_date(made)
    if periods.count_of_day and (periods.are_dates or is_date[0]):
        _require(is_date, refuse, "Enter the date on which the forecast was made.")
        return periods.count_of_day(made)
    _require(~is_date, refuse, "Enter the number of the period in which the forecast was made.")
    return made


def _require(is_right: Mask, refuse: Refusal, cure: str) -> None:
    if not is_right.all():
        raise refuse(int(is_right.argmin()), cure)


def _is_date(numbers: Indexes) -> Mask:
    return (numbers >= _SERIALS.start) & (numbers < _SERIALS.stop)


def _months(serials: Indexes) -> Indexes:
    """Months since January 1970."""
    return np.asarray((np.datetime64(_DAY_ZERO, "D") + serials).astype("datetime64[M]"), np.intp)


def _days_into_month(serials: Indexes) -> Indexes:
    days = np.datetime64(_DAY_ZERO, "D") + serials
    return np.asarray(days - days.astype("datetime64[M]"), np.intp)
