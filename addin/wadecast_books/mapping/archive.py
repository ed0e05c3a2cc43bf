"""Every decision about an archive of forecasts, as plain data. Columns go by their headings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from wadecast_books.cells import Area
from wadecast_books.mapping.tables import TableMapping

ACTUALS = ""  # stands in the place of a forecaster's label
ONE_FORECASTER = "Forecast"  # the name of one whom the workbook does not name


class Headings(Enum):
    """What the headings over the columns of figures give."""

    FORECASTERS = auto()  # or rounds, such as "3+9"
    PERIODS = auto()
    LEADS = auto()


class SheetName(Enum):
    """What the name of a table's sheet says of its figures."""

    NOTHING = auto()
    LINE = auto()
    FORECASTER = auto()
    ROUND = auto()


@dataclass(frozen=True)
class ArchiveColumns:
    """A table under one row of headings: a list, or a triangle of rounds by periods."""

    sheet: str
    area: Area | None  # the user's selection, if any
    values: tuple[str, ...]
    headings: Headings = Headings.FORECASTERS
    lines: tuple[str, ...] = ()
    forecaster: str | None = None
    made: str | None = None
    made_years: str | None = None  # for rounds that have none of their own
    lead: str | None = None
    period: str | None = None  # without it or such headings, the period is the lead after `made`
    years: str | None = None  # for periods that have none of their own
    actual: str | None = None
    version: str | None = None  # a column that only tells actuals from forecasts
    # Under `version`, `forecaster` or `made`, the labels that mark a row of actuals.
    actual_labels: frozenset[str] = frozenset()
    only_line: str = ""  # the line's name, for want of a column of them
    sheet_name: SheetName = SheetName.NOTHING
    offset: int = 0  # periods from the first table's first to its own


@dataclass(frozen=True)
class ArchiveLines:
    """Some lines of a table that is read as any books are, such as a sheet for one round."""

    table: TableMapping | None  # None for the table of actuals, as the rest of the mapping has it
    # For each of its lines that is used: the archive's line, and a forecaster's or round's label.
    labels: Mapping[str, tuple[str, str]] = field(hash=False)
    offset: int = 0  # periods from the first table's first to its own


ArchiveTable = ArchiveColumns | ArchiveLines


class Round(NamedTuple):
    """When the forecasts under one label were made."""

    period: int  # counted from the archive's first
    # If it comes again each year, as "3+9" may: how many periods it forecasts each time.
    span: int = 0
    order: int = 0  # of two in one period, the higher is the later
    name: str = ""  # for a round that is known by a name rather than by its date
    forecaster: str = ""  # if the label names one too, as "Sales 3+9" does


@dataclass(frozen=True)
class ArchiveMapping:
    tables: tuple[ArchiveTable, ...]  # the first gives the calendar
    # By the labels under Made or, for want of that column, by those of the forecasters.
    rounds: Mapping[str, Round] = field(default_factory=dict)
    # If false, the rounds only say which periods were closed, and each label is a forecaster.
    has_leads: bool = False
    totals: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    # Each line and forecaster's label whose figures have the opposite sign to the actuals.
    turned: frozenset[tuple[str, str]] = frozenset()
    only_lines: tuple[str, ...] = ()  # as flags name them; empty for all
    only_forecasters: tuple[str, ...] = ()
    stop: int | None = None  # the period after the last actual, if later figures are no actuals
