"""A date for each period, which stays the same from one month's table to the next."""

import calendar
import datetime as dt

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books import Year, day_of, is_fiscal
from wadecast_jobs.forecast.books import BooksToForecast


def dates_of(year: Year, books: BooksToForecast) -> tuple[list[dt.date], list[str]]:
    """Return the date of each of the year's labels, and a sentence on anything that was assumed.

    A period that the books head with a date keeps it. Any other is dated by its last day.
    """
    days = [day for label in year.labels if not is_fiscal(str(label)) and (day := day_of(label))]
    if len(days) == len(year.labels):
        return days, []
    season, end_month = books.calendar.season, books.year.end_month
    if season not in (4, 12) or end_month is None:
        raise InputError(
            f"The data table needs a date for each period, and {quoted(str(year.labels[0]))} gives "
            "none. Head the periods with dates, or say in which month the year ends."
        )
    # Months are counted from January of the year 0.
    step, last_of_year = 12 // season, books.year.periods.stop - 1
    if number := books.year.number:
        year_end, remarks = 12 * number + end_month - 1, []
    else:
        today, to_go = books.request.today, step * books.periods_to_go
        latest = 12 * today.year + today.month - 1 + to_go
        year_end = latest - (latest - end_month + 1) % 12
        remarks = [f"The periods name no year, so it was taken to end in {year_end // 12}."]
    months = (year_end + step * (period - last_of_year) for period in range(len(year.labels)))
    return [_last_day(month // 12, month % 12 + 1) for month in months], remarks


def _last_day(year: int, month: int) -> dt.date:
    return dt.date(year, month, calendar.monthrange(year, month)[1])
