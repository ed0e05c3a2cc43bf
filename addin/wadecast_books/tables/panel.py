"""A table as read: its calendar, its lines, and what there is to say about the reading."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadecast.cells.values import quoted
from wadecast.models.common import Floats, gaps_as_zero
from wadecast_books.cells import Area, address
from wadecast_books.line_kind import LineKind
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.labels import Label
from wadecast_books.remarks import Remark
from wadecast_books.sheets.grid import Grid
from wadecast_books.tables.definitions import Definition, Ratio, RollForward, Share, Sum, SumOfParts

Indexes = NDArray[np.intp]
NOWHERE = -1


class Role(Enum):
    HISTORY = auto()
    PLAN = auto()  # a budget or a forecast
    VARIANCE = auto()
    RUNNING = auto()  # a year to date, or last year's figure
    HELPER = auto()  # numbers the periods, counts their days, or checks the sheet


class Measure(Enum):
    FLOW = auto()
    OPENING = auto()  # a balance at the start of each period
    BALANCE = auto()
    RATIO = auto()

    @property
    def is_balance(self) -> bool:
        """Whether it is a balance, at the start of each period or at its end."""
        return self in (Measure.OPENING, Measure.BALANCE)


class Flaw(NamedTuple):
    """What a cell holds in place of a figure."""

    problem: str  # ends a sentence that starts "Cell B7", and gives the cure
    is_missing: bool = False  # it only says that there is no figure
    may_be_nil: bool = False
    is_text: bool = False


EMPTY = Flaw("is empty. Enter the figure, or 0 if it was nil.", True, True)


class LeftOut(NamedTuple):
    reason: str  # follows "because", as in "it has no heading"
    is_doubtful: bool = False  # which makes a warning of it


@dataclass(frozen=True)
class Naming:
    """All that the sheet calls a line."""

    parts: tuple[str, ...] = ()  # its label, with any second label that tells it from others
    others: tuple[str, ...] = ()  # codes, units and the like
    sections: tuple[str, ...] = ()  # the headings that it stands under, the outermost first
    joint: str = " "
    code: str = ""  # an account's number in a list, if it has one
    # What a type column or a chart of accounts says of it, the most particular first.
    types: tuple[str, ...] = ()
    unit: str = ""  # in brackets among other lines' headings: part of its name, but of no guess
    # The text of each cell that heads it, the outermost first. Any of them selects the line.
    headings: tuple[str, ...] = ()
    merged: tuple[str, ...] = ()  # the same, with those that may be merged over it from before

    @property
    def label(self) -> str:
        return self.joint.join(self.parts)


@dataclass(frozen=True, eq=False)
class Line:
    naming: Naming
    place: str  # such as "row 7" or "column C"
    values: Floats  # one for each period, NaN where there is no figure
    cells: Indexes  # each period's row and column on the sheet, or NOWHERE
    flaws: Mapping[int, Flaw] = field(default_factory=dict)  # by period; empty cells have none
    version: str = ""  # of a plan, such as "Budget"
    apart: bool = False  # it stands beyond an empty column
    picked: int | None = None  # its turn in the selection
    summed_in: tuple[Label, ...] = ()  # its periods, if each figure is the sum of many cells
    indent: int = 0
    # By period, the addresses of figures that come from another sheet or another year's column.
    elsewhere: Mapping[int, str] = field(default_factory=dict)
    # The rest is guessed, or said by the user. Lines refer to each other by name.
    name: str = ""
    role: Role = Role.HISTORY
    plan_of: str | None = None
    part_of_business: str = ""  # such as a department; empty for the business as a whole
    definition: Definition | None = None  # None for an input
    measure: Measure = Measure.FLOW
    is_total: bool = False  # headed as the total of other lines, whether or not it adds up
    is_result: bool = False  # income less costs, such as a profit
    kind: LineKind = LineKind.OTHER
    sign: int = 1  # −1 where the sheet keeps an income or a cost as negative figures
    is_kind_guessed: bool = False  # no label, sum or correction tells it
    is_kind_stated: bool = False  # a heading, a sum, a type or a correction does
    left_out: LeftOut | None = None
    why: str = ""  # the evidence for its kind, as a sentence
    runners_up: tuple[str, ...] = ()  # what else it could be, as typed under Change to

    @property
    def parts(self) -> Mapping[str, int]:
        """The lines that it adds up, with their signs. Empty unless it is a sum."""
        return self.definition.parts if isinstance(self.definition, Sum) else {}

    @property
    def name_in_its_part(self) -> str:
        return self.name.removeprefix(name_in_part(self.part_of_business, ""))

    @property
    def in_parts(self) -> Mapping[str, int]:
        """The lines of the parts of the business that add up to it, with their signs."""
        return self.definition.lines if isinstance(self.definition, SumOfParts) else {}

    @property
    def ratio(self) -> Ratio | None:
        return self.definition if isinstance(self.definition, Ratio) else None

    @property
    def share(self) -> Share | None:
        return self.definition if isinstance(self.definition, Share) else None

    @property
    def roll(self) -> RollForward | None:
        return self.definition if isinstance(self.definition, RollForward) else None

    @property
    def direction(self) -> int:
        """1 if a higher figure is better, −1 if a lower one is, and 0 if neither."""
        return self.kind.effect * self.sign

    @cached_property
    def total(self) -> float:
        return float(gaps_as_zero(self.values).sum())

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @cached_property
    def is_on_sheet(self) -> bool:
        """False for a line that is only in an earlier year or the budget, or that was built."""
        return bool((self.cells[:, 0] != NOWHERE).any())

    @cached_property
    def area(self) -> Area:
        cells = self.cells[self.cells[:, 0] != NOWHERE]
        (top, left), (bottom, right) = cells.min(axis=0).tolist(), cells.max(axis=0).tolist()
        return Area(range(top, bottom + 1), range(left, right + 1))

    @property
    def whereabouts(self) -> str:
        return str(self.area) if self.is_on_sheet else self.place

    @property
    def described(self) -> str:
        return f"{quoted(self.name)} ({self.place})" if self.naming.label else self.place

    @property
    def located(self) -> tuple[str, Area | None]:
        """For a remark that accounts for its figures."""
        name = quoted(self.name) if self.naming.label else self.place
        return name, self.area if self.is_on_sheet else None

    def cell(self, period: int) -> str:
        """Return the address of a period's figure, or the line's range if it has no cell."""
        if period in self.elsewhere:
            return self.elsewhere[period]
        row, column = self.cells[period].tolist()
        if self.summed_in and period not in self.flaws:
            return f"{self.whereabouts}, summed for {self.summed_in[period]}"
        return self.whereabouts if row == NOWHERE else address(row, column)

    def until(self, stop: int) -> "Line":
        """Return the line with no figures from a period on."""
        values = self.values.copy()
        values[stop:] = np.nan
        flaws = {period: flaw for period, flaw in self.flaws.items() if period < stop}
        return replace(self, values=values, flaws=flaws)


def name_in_part(part: str, name: str) -> str:
    """Return what a part's line is called among the whole business's. Users type these names."""
    return f"{part}: {name}" if part else name


def ratios_of_prices(lines: Iterable[Line]) -> dict[str, Ratio]:
    """Return each price as its revenue over its volume, which is how prices are averaged."""
    ratios: dict[str, Ratio] = {}
    for line in lines:
        if (share := line.share) and len(share.prices) == 1:
            ratios.setdefault(share.prices[0], Ratio(line.name, share.of, 1 / share.factor))
    return ratios


def posted_periods(lines: Iterable[Line]) -> NDArray[np.bool_]:
    """Whether any of the lines has a figure, for each period."""
    return np.asarray(~np.isnan([line.values for line in lines]).all(axis=0))


class Postings(Enum):
    """What the sign of a list's figures means."""

    AS_WRITTEN = auto()  # nothing is known of it
    DEBITS_POSITIVE = auto()  # debits less credits, so that income is negative
    MONEY_IN_POSITIVE = auto()  # what came in less what went out


class Unfinished(NamedTuple):
    """A list's closing periods, which are only partly posted or only scheduled."""

    start: int  # the first of them
    why: str  # a whole sentence
    is_sure: bool  # if not, the user is asked


@dataclass(frozen=True)
class Panel:
    grid: Grid
    calendar: Calendar
    lines: tuple[Line, ...]
    remarks: tuple[Remark, ...]
    corner: Area  # its headings and labels begin here
    along: Area  # whatever lies here, lies along its periods
    labelled: tuple[Area, ...]  # numbers here were used as periods or as names
    # Why its rows are no periods, if they are plainly something else.
    not_a_history: str = ""
    is_list: bool = False  # each figure sums the rows of a group
    without_numbers: tuple[Area, ...] = ()  # a list's columns that need no second search
    blanks: tuple[tuple[str, str], ...] = ()  # the label and place of each line without figures
    events: Mapping[int, str] = field(default_factory=dict)  # by period, from a line headed Event
    year_ends_with: Label | None = None  # the period that a year's total follows
    other_tables: tuple[Area, ...] = ()
    label_headings: tuple[str, ...] = ()  # those over its lines' names, such as Account or Region
    postings: Postings = Postings.AS_WRITTEN
    unfinished: Unfinished | None = None
    known_starts: frozenset[Naming] = frozenset()  # accounts whose postings sum to their balance
    title: str = ""  # the words above the table
    period_headings: tuple[str, ...] = ()  # those of columns among the periods that are none
    is_headed_year_to_date: bool = False
    # By heading, columns with one figure for a whole year, as lines of one period.
    year_columns: Mapping[str, tuple[Line, ...]] = field(default_factory=dict)
    year_before: tuple[Line, ...] = ()  # last year's figures, where they stand beside each period
