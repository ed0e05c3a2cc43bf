"""What a user asks of the reader, and how a cure is put to that user."""

import datetime as dt
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

from wadecast.errors import InputError
from wadecast.limits import MAX_PERIODS, MAX_POINTS


class NoTableError(InputError):
    """This is nothing like the table that is wanted, so another may be tried."""


class Purpose(Enum):
    """What the books are read for. A table that cannot serve the purpose is passed over."""

    ONE_SERIES = auto()
    SERIES_AND_DRIVER = auto()
    ACTUAL_AND_FORECASTS = auto()
    ALL_SERIES = auto()
    YEAR = auto()  # all series, with the financial year, its budget and a bottom line
    YEAR_IF_ANY = auto()  # the same, or without the year if the periods make none
    REVIEW = auto()  # the same again, but with every line, whether or not it can be forecast

    @property
    def takes_one_table(self) -> bool:
        """Whether one table is taken as it stands, without asking what kind each line is."""
        return self in (Purpose.ONE_SERIES, Purpose.SERIES_AND_DRIVER, Purpose.ACTUAL_AND_FORECASTS)

    @property
    def wants_year(self) -> bool:
        return self in (Purpose.YEAR, Purpose.YEAR_IF_ANY, Purpose.REVIEW)

    @property
    def most_periods(self) -> int:
        return MAX_PERIODS if self is Purpose.ACTUAL_AND_FORECASTS else MAX_POINTS


@dataclass(frozen=True)
class Request:
    purpose: Purpose = Purpose.ALL_SERIES
    actual: tuple[str, ...] = ()
    forecasts: tuple[str, ...] = ()
    driver: str | None = None
    by: tuple[str, ...] = ()
    every: str | None = None
    last_actual: str | None = None
    season: int | None = None
    year_end: int | None = None  # the month, from 1
    budget: str | None = None  # the name of its sheet
    known_figure: str | None = None  # the bottom line so far, as the user typed it
    known_to: str | None = None
    previous: Path | None = None  # a file with an earlier outlook
    has_assumptions: bool = False  # they name accounts, so a list is read as accounts
    on_ribbon: bool = False
    today: dt.date = field(default_factory=dt.date.today)
    # The ribbon's wording for each cure that was given with a flag.
    cures_given: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def names_lines(self) -> bool:
        return bool(self.actual or self.forecasts or self.driver)

    def cure(self, on_ribbon: str, by_flag: str) -> str:
        """The ribbon has no flags, and the command line has nothing to click."""
        if self.on_ribbon:
            return on_ribbon
        self.cures_given[by_flag] = on_ribbon
        return by_flag

    def without_flags(self, text: str) -> str:
        """Return a text as the ribbon words it, for a sheet that others will read."""
        flags = (by_flag for by_flag in self.cures_given if "--" in by_flag)
        # One cure may lie within another.
        for by_flag in sorted(flags, key=len, reverse=True) if "--" in text else ():
            text = text.replace(by_flag, self.cures_given[by_flag])
        return text
