"""One line's actual and its forecasts, from the books or from Fit's models."""

from dataclasses import dataclass

from wadecast_books import Calendar, Column, Reading, Source
from wadecast_jobs.combine.line_name import find_line_name


@dataclass(frozen=True)
class Comparison:
    source: Source
    calendar: Calendar
    actual: Column | None  # None exactly when `methods` holds errors, not forecasts
    methods: tuple[Column, ...]
    inducing: tuple[Column, ...] | None  # one for each method
    reading: Reading
    line: str  # its name, or "" if the books give it none
    lead: int | None = None  # if the forecasts were taken from an archive at one lead

    @classmethod
    def of(cls, reading: Reading) -> "Comparison":
        books = reading.books
        actual = next(iter(books.columns), None)
        methods = tuple(forecast.figures for forecast in books.forecasts)
        inducing = tuple(filter(None, (forecast.inducing for forecast in books.forecasts)))
        line = find_line_name(reading)
        return cls(books.source, books.calendar, actual, methods, inducing or None, reading, line)
