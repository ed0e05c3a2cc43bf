"""The books, and the other versions of their figures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wadecast.errors import InputError
from wadecast.models.archive.archive import Archive
from wadecast.models.common import Floats
from wadecast_books.books.source import Source, describe_source
from wadecast_books.mapping.chosen_lines import LineUsage
from wadecast_books.periods.calendar import Calendar
from wadecast_books.tables.panel import Line, Panel


@dataclass(frozen=True)
class Column:
    """One figure for each period, NaN where there is none. Only some jobs take gaps."""

    name: str
    values: Floats
    # The address on the user's sheet of the figure at an index, such as "C7".
    cell: Callable[[int], str]

    @classmethod
    def of(cls, line: Line) -> "Column":
        return cls(line.name, line.values, line.cell)

    @cached_property
    def span(self) -> slice:
        held = np.flatnonzero(~np.isnan(self.values))
        return slice(int(held[0]), int(held[-1]) + 1)

    @property
    def figures(self) -> Floats:
        return self.values[self.span]

    def require_length(self, fewest: int) -> None:
        if len(self.figures) < fewest:
            raise InputError(self.too_few(fewest))

    def too_few(self, fewest: int) -> str:
        return (
            f'"{self.name}" has too few figures, from {self.cell(self.span.start)} on. '
            f"Give at least {fewest}."
        )

    def require_positive(self, periods: slice, cure: str) -> None:
        wrong = np.flatnonzero(self.values[periods] <= 0) + periods.start
        if len(wrong):
            raise InputError(f"Cell {self.cell(wrong[0])} holds {self.values[wrong[0]]:g}. {cure}")


class Forecast(NamedTuple):
    """Someone's forecast of the first series; or its errors, if the books have no series."""

    figures: Column
    inducing: Column | None = None


@dataclass(frozen=True)
class Version:
    """Other figures for a year, such as a budget, by the name of the line that they are for."""

    phased: dict[str, Floats] = field(default_factory=dict)  # for each of the year's `labels`
    yearly: dict[str, float] = field(default_factory=dict)


class PartOfBusiness(NamedTuple):
    name: str
    bottom_line: str | None  # its line for what it adds to the whole business's, if anything
    events: Mapping[int, str]


@dataclass(frozen=True)
class Books:
    """Periods run oldest first, and lines stand in the user's order."""

    table: Panel  # the calendar and the lines, with where they lie on the sheet
    series: tuple[Line, ...]  # the lines that the job is to work on
    totals: tuple[Line, ...]  # to be shown with them
    driver: Column | None
    forecasts: tuple[Forecast, ...]
    budget: Version
    last_year: Version  # from a column of totals, for want of last year's periods
    ended_budget: Version  # that of the year before, if the last actual ends it
    bottom_line: str | None
    cash: tuple[str, ...]  # the balances that add up to it
    usage: LineUsage
    # Where there are many lines or many leads, in place of `forecasts`. Its lines are the
    # `series`, and its periods the calendar's.
    archive: Archive | None
    parts: tuple[PartOfBusiness, ...]  # whose lines follow those of the whole business

    @property
    def calendar(self) -> Calendar:
        return self.table.calendar

    @property
    def lines(self) -> tuple[Line, ...]:
        return self.table.lines

    @property
    def events(self) -> Mapping[int, str]:
        return self.table.events

    def events_of(self, line: Line) -> Mapping[int, str]:
        """Return the whole business's events, with any of the line's own part."""
        own = (part.events for part in self.parts if part.name == line.part_of_business)
        return {**self.events, **next(own, {})}

    @property
    def columns(self) -> list[Column]:
        """The figures of the series."""
        return list(map(Column.of, self.series))

    @cached_property
    def source(self) -> Source:
        return describe_source(self.table, self.usage)
