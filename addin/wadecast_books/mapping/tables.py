"""The decisions about tables: which are read, how, and how they are joined."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from wadecast_books.cells import Area
from wadecast_books.mapping.lists import ListMapping
from wadecast_books.periods.labels import Scheme
from wadecast_books.remarks import Remark
from wadecast_books.tables.definitions import Ratio
from wadecast_books.tables.panel import Line, Measure, Naming


@dataclass(frozen=True)
class TablePlace:
    sheet: str
    selection: tuple[Area, ...]
    number: int  # among the tables that are found there, from 0


@dataclass(frozen=True)
class TrialBalanceAccount:
    naming: Naming
    line: int  # its position among the statement's lines
    credits: int | None = None  # that of the line to subtract, where there is a Credit column


@dataclass(frozen=True)
class TrialBalance:
    """A statement whose figures are debits less credits."""

    accounts: tuple[TrialBalanceAccount, ...]
    remarks: tuple[Remark, ...]


@dataclass(frozen=True)
class TableMapping:
    place: TablePlace
    columns: ListMapping | None = None  # of a list
    trial_balance: TrialBalance | None = None


class Joining(Enum):
    EARLIER = auto()  # it fills the periods that the later tables lack
    ADDED = auto()  # it has the same lines, as for another department
    BESIDE = auto()  # it has other lines, as costs beside income


@dataclass(frozen=True)
class Join:
    """How a further table is joined to the main one."""

    how: Joining
    offset: int = 0  # periods from the main table's first to its own first
    headings: tuple[str, ...] = ()  # for the main table's lines and for its own, side by side
    negated: frozenset[str] = frozenset()  # lines that it keeps in the opposite sign
    spare_totals: frozenset[str] = frozenset()  # its totals that the main table does not have
    # The main table's totals that it does not have, each with its own lines that make one up.
    missing_totals: Mapping[str, Mapping[str, int]] = field(default_factory=dict, hash=False)
    # The main table's ratios, which are never added: each is worked out again, or else averaged.
    ratios: Mapping[str, Ratio | None] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class CashExcerpt:
    """The part of a balance sheet, or the like, that gives the cash."""

    lines: frozenset[str]
    periods: slice


@dataclass(frozen=True)
class FurtherTable:
    table: TableMapping
    join: Join
    cash: CashExcerpt | None = None  # if nothing else is taken from it


@dataclass(frozen=True)
class Periods:
    """From a table's own periods to those that are forecast."""

    # The periods at which figures for the year to date start again, counting any that the tables
    # skip. None if each figure is its period's own.
    restarts: tuple[int, ...] | None = None
    closings: tuple[int, ...] = ()  # periods that hold the year's closing entry
    every: str | None = None  # a longer period to sum by
    restores_skipped: bool = True  # a period that the table skips becomes a gap
    # How lines are taken over time, where that is not their own measure.
    measures: Mapping[str, Measure] = field(default_factory=dict)

    @property
    def changes_figures(self) -> bool:
        return self.restarts is not None or bool(self.closings or self.every)

    def measure_of(self, line: Line) -> Measure:
        return self.measures.get(line.name, line.measure)


@dataclass(frozen=True)
class History:
    """The tables of actuals."""

    main: TableMapping
    further: tuple[FurtherTable, ...] = ()
    takes_year_before: bool = True  # last year's figures, where they stand beside each period
    periods: Periods = field(default_factory=Periods)
    date_order: Scheme | None = None  # as the user gave it, for dates that are text


@dataclass(frozen=True)
class PlanInTable:
    """A budget, or other figures for a year: a whole table, or one version or column of it."""

    table: TableMapping | None = None  # None for the table of actuals
    periods: tuple[Periods, ...] = ()  # changes that are made in turn
    version: str | None = None
    column: str | None = None  # the heading of one figure for the whole year


@dataclass(frozen=True)
class PlanInColumn:
    """A budget in one column of a sheet that has accounts, but no periods."""

    sheet: str
    column: str


@dataclass(frozen=True)
class JoinedPlans:
    """A budget on several sheets."""

    parts: tuple["PlanSource", ...]
    join: Join


PlanSource = PlanInTable | PlanInColumn | JoinedPlans
