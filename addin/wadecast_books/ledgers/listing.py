"""A list as columns, with whatever has been parsed of them kept for the next reading."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.models.common import Floats
from wadecast_books.cells import Area, Value, enclosing_area
from wadecast_books.ledgers.columns import ListColumn, latest_rows
from wadecast_books.ledgers.dating import (
    Dating,
    Stamps,
    date_by_bucket,
    date_by_own_period,
    read_stamps,
)
from wadecast_books.ledgers.groups import Grouping, group_rows, keys_of
from wadecast_books.ledgers.numbers import Numbers, read_numbers
from wadecast_books.mapping.lists import Dates, NumberColumns, Section, Term
from wadecast_books.remarks import warning
from wadecast_books.request import NoTableError
from wadecast_books.sheets.grid import Grid
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.axis import Axis
from wadecast_books.tables.panel import NOWHERE, Indexes

# The names under which a mapping knows the columns that are made from titles and lone names.
TITLES, PARENTS, FILLED_DOWN = "(titles)", "(parent titles)", "(first column, filled down)"
SECTION = "Section"  # what the user knows the titles as
_Parsed = TypeVar("_Parsed")


@dataclass(frozen=True, eq=False)
class Listing:
    grid: Grid
    axis: Axis  # the periods by which it was found
    rows: range  # of the grid, below the headings
    columns: list[ListColumn]
    headings: Area
    _parsed: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def cached(self, key: Hashable, parse: Callable[[], _Parsed]) -> _Parsed:
        if key not in self._parsed:
            self._parsed[key] = parse()
        return cast(_Parsed, self._parsed[key])

    @property
    def area(self) -> Area:
        return enclosing_area([self.headings, *(column.area for column in self.columns)])

    @cached_property
    def sheet_rows(self) -> Indexes:
        return self.grid.sheet_rows(self.rows)

    @cached_property
    def selected_rows(self) -> Mask:
        """The rows of the selection; or all, unless several are selected."""
        inside = np.zeros(len(self.grid.rows), dtype=bool)
        for rows, _ in map(self.grid.inside, self.grid.chosen_areas):
            inside[rows.start : rows.stop] = True
        inside = inside[self.rows.start : self.rows.stop]
        return inside if inside.sum() > 1 else np.ones_like(inside)

    def column(self, name: str) -> ListColumn:
        for column in self.columns:
            if column.name == name:
                return column
        raise InputError(f"{self.area} has no column headed {quoted(name)}.")

    def column_at(self, line: int | None) -> ListColumn | None:
        return next((column for column in self.columns if column.line == line), None)

    def mask_of(self, sheet_rows: Collection[int]) -> Mask:
        return np.isin(self.sheet_rows, np.fromiter(sheet_rows, np.intp, len(sheet_rows)))

    def on_sheet(self, rows: Mask | Indexes) -> frozenset[int]:
        """Return the places of these rows on the sheet, which is how a mapping gives them."""
        return frozenset(self.sheet_rows[rows].tolist())

    def filled_in_any(self, names: Sequence[str]) -> Mask:
        return np.asarray(np.any([self.column(name).filled for name in names], axis=0))

    def stamps(self, dates: Dates) -> Stamps:
        """Return each row's place in time by its own cells, with no date carried down."""
        column, years = self.column(dates.column), dates.years and self.column(dates.years)
        return self.cached(
            ("stamps", replace(dates, carried_rows=frozenset())),
            lambda: read_stamps(
                column,
                years or None,
                self.axis.view.grid.date_order,
                found_as=self.axis.schemes if column.line == self.axis.line else (),
                are_numbers=self.axis.numeric,
                counts_months=dates.counts_months,
            ),
        )

    def section_columns(self, sections: tuple[Section, ...]) -> tuple[ListColumn, ListColumn]:
        """Return a column of each row's title, and one of the titles above that."""

        def build() -> tuple[ListColumn, ListColumn]:
            codes = np.zeros(len(self.rows), dtype=np.intp)
            for number, section in enumerate(sections, 1):
                start, stop = np.searchsorted(self.sheet_rows, [section.start, section.stop])
                codes[start:stop] = number
            titles: list[Value] = [None, *(section.title for section in sections)]
            parents: list[Value] = [None, *(section.parents for section in sections)]
            column = replace(self.columns[0], heading=SECTION, line=NOWHERE, codes=codes)
            return (
                replace(column, distinct=titles, made_as=TITLES),
                replace(column, distinct=parents, made_as=PARENTS),
            )

        return self.cached(("sections", sections), build)


@dataclass(frozen=True)
class DatedList:
    """A list with one choice of dates. Its labels and numbers are those of the dated rows."""

    listing: Listing
    dates: Dates

    def _cached(self, key: Hashable, parse: Callable[[], _Parsed]) -> _Parsed:
        return self.listing.cached((self.dates, key), parse)

    @cached_property
    def stamps(self) -> Stamps:
        stamps = self.listing.stamps(self.dates)
        column = stamps.columns[0]
        carried = self.listing.mask_of(self.dates.carried_rows) & ~column.filled
        if not carried.any():
            return stamps
        places = np.where(carried, stamps.places[latest_rows(column.filled)], stamps.places)
        count = carried.sum()
        text = f"{count:,} rows have no date in {column.area}. Each was given the one above it."
        return stamps._replace(places=places, remarks=[*stamps.remarks, warning(text)])

    @cached_property
    def rows(self) -> Mask:
        """The rows that have a date and lie in the selection."""
        return self.require_some((self.stamps.places != NOWHERE) & self.listing.selected_rows)

    @cached_property
    def ticks(self) -> Floats:
        """Each dated row's place on the scale of its timeline."""
        return np.asarray(np.array(self.stamps.line.ticks, dtype=float)[self.stamps.places])

    def require_some(self, rows: Mask) -> Mask:
        if not rows.any():
            raise NoTableError(
                f"{self.listing.area} has no dated rows in the range chosen. Choose others."
            )
        return rows

    def dating(self, rows: Mask, every: str | None) -> Dating:
        """Return the periods of these rows: the list's own, or days, weeks or months."""
        key = "dating", rows.tobytes(), every
        if every and self.stamps.are_dates:
            return self._cached(key, lambda: date_by_bucket(self.stamps, rows, every))
        return self._cached(key, lambda: date_by_own_period(self.stamps, rows))

    def column(self, key: str, sections: tuple[Section, ...] = ()) -> ListColumn:
        """Return the column with this `key`, be it on the sheet or made from titles or names."""
        if key in (TITLES, PARENTS):
            return self.listing.section_columns(sections)[key == PARENTS]
        return (
            self._cached(key, self._fill_down) if key == FILLED_DOWN else self.listing.column(key)
        )

    def _fill_down(self) -> ListColumn:
        first = self.listing.columns[0]
        latest = latest_rows(first.filled & (self.stamps.places != NOWHERE))
        return replace(first, codes=first.codes[latest], made_as=FILLED_DOWN)

    def grouping(self, column: ListColumn) -> Grouping:
        return self._cached(("grouping", column), lambda: group_rows(column, self.rows))

    def combinations(self, columns: tuple[ListColumn, ...]) -> tuple[Indexes, Indexes]:
        """Return each dated row's combination of labels, and the list's first row with each."""

        def combine() -> tuple[Indexes, Indexes]:
            places = np.flatnonzero(self.rows)
            keys, firsts = keys_of([self.grouping(column).codes for column in columns], len(places))
            return keys, places[firsts]

        return self._cached(("combinations", columns), combine)

    def numbers(self, name: str, beside: NumberColumns) -> Numbers:
        """Return a column's numbers. If its decimal mark is in doubt, those `beside` may tell."""
        if beside.are_read_together and name in beside.names:
            return self._read_together(beside.names)[beside.names.index(name)]
        [alone] = self._read_together((name,))
        if alone.remarks or not all(flaw.may_be_nil for flaw in alone.flaws.values()):
            return self._read_together(tuple(dict.fromkeys([name, *beside.names])))[0]
        return alone

    def _read_together(self, names: tuple[str, ...]) -> list[Numbers]:
        columns, mark = map(self.listing.column, names), self.listing.grid.usual_decimal_mark
        return self._cached(
            ("numbers", names), lambda: read_numbers(list(columns), self.rows, mark)
        )

    def evaluate(self, terms: Sequence[Term], beside: NumberColumns) -> Floats:
        """Return each row's sum of the terms, or NaN where none of them has a figure."""
        parts = np.array([term.sign * self.numbers(term.column, beside).values for term in terms])
        for part, term in zip(parts, terms, strict=True):
            if term.times:
                part *= self.numbers(term.times, beside).values
        if len(parts) == 1:
            return np.asarray(parts[0])
        return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
