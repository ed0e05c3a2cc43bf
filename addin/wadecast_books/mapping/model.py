"""Every decision about how a workbook is read. With its tables, this alone gives the books."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

from wadecast_books.line_kind import LineKind
from wadecast_books.mapping.archive import ArchiveMapping
from wadecast_books.mapping.chosen_lines import ChosenLines
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.mapping.tables import History, PlanSource
from wadecast_books.periods.years import Year
from wadecast_books.remarks import Remark
from wadecast_books.tables.definitions import Definition
from wadecast_books.tables.panel import LeftOut, Line, Measure, Naming, Role

FEWEST_PERIODS = 3  # of actuals, for a line to be forecast from them alone
_MOST_MONTHS = 13  # in a year, which may count periods of four weeks


@dataclass(frozen=True)
class Cut:
    """Where the actuals end."""

    stop: int
    opening: str = ""  # of the remark that names the figures left out
    closing: str = ""
    is_doubtful: bool = False


@dataclass(frozen=True)
class LineDecision:
    """The fields are those of a Line. One that is in no table is a sum of its parts, or nil."""

    name: str
    naming: Naming
    place: str
    role: Role
    part_of_business: str
    definition: Definition | None  # in the tables' own signs, before any line is turned
    measure: Measure
    is_total: bool
    is_result: bool
    kind: LineKind
    sign: int
    is_kind_guessed: bool
    is_kind_stated: bool
    left_out: LeftOut | None
    why: str
    runners_up: tuple[str, ...]

    @classmethod
    def of(cls, line: Line) -> "LineDecision":
        return cls(**{name: getattr(line, name) for name in _DECIDED})

    def applied_to(self, line: Line) -> Line:
        return replace(line, **{name: getattr(self, name) for name in _DECIDED})


_DECIDED = tuple(decided.name for decided in fields(LineDecision))


@dataclass(frozen=True)
class YearFigures:
    """Where a year's figure for each line is, in a budget or a column of last year's totals."""

    source: PlanSource
    # For each of the year's labels, the table's period, or −1. Empty if it is not phased so.
    places: tuple[int, ...]
    summed: tuple[int, ...]  # otherwise, the table's periods that make up the year
    # For each line that has a figure, the table's lines that add up to it, with their factors.
    matches: Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Question:
    about: str  # a setting, or the heading of the column in which to answer
    question: str
    choices: tuple[str, ...]
    lines: tuple[str, ...] = ()  # those that it asks about
    # Other kinds for some lines, as typed under Change to. If there are any such rivals, the
    # question is put only if one of them moves the answer.
    rivals: tuple[Mapping[str, str], ...] = ()


@dataclass(frozen=True)
class Part:
    """A part of the business, such as a department."""

    name: str
    mapping: "BooksMapping"
    offset: int  # periods from the whole business's first to its own first
    # For each line of the whole business, the part's lines that add to it, with their signs.
    links: Mapping[str, Mapping[str, int]]

    @property
    def is_rows_of_a_list(self) -> bool:
        """Whether it is some of the whole business's rows, and has no sheet of its own."""
        columns = self.mapping.history.main.columns
        return bool(columns and columns.part)


class PartOfGroup(NamedTuple):
    """Says that these books are one part's alone."""

    name: str
    group_sheet: str


@dataclass(frozen=True)
class BooksMapping:
    decisions: Mapping[Setting, Decision]
    history: History
    cut: Cut
    lines: tuple[LineDecision, ...]
    bottom_line: str | None
    # Lines that the user took out of totals, whose figures therefore lose theirs.
    taken_out: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    line_questions: tuple[Question, ...] = ()
    remarks: tuple[Remark, ...] = ()
    chosen: ChosenLines = field(default_factory=ChosenLines)
    # For Combine, with many lines or rounds. It takes the place of the lines that are `chosen`.
    archive: ArchiveMapping | None = None
    # The rest is for an outlook.
    year: Year | None = None
    year_before: Year | None = None  # if the last actual ends it
    turned: frozenset[str] = frozenset()  # lines that are shown with the opposite sign
    budget: YearFigures | None = None
    # The budget's own lines for each line that has any, and all that there are to choose from.
    budget_lines: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    budget_choices: tuple[str, ...] = ()
    ended_budget: YearFigures | None = None  # that of the year before, if it has just ended
    last_year: YearFigures | None = None
    cash: tuple[str, ...] = ()  # the balances that add up to it
    accumulated: frozenset[str] = frozenset()  # accounts whose postings are summed to a balance
    parts: tuple[Part, ...] = ()
    part_of: PartOfGroup | None = None

    @property
    def is_rough(self) -> bool:
        """Whether a year's outlook has only one or two months or quarters of actuals to go by."""
        year = self.year
        if year is None or self._has_guide or year.known >= FEWEST_PERIODS:
            return False
        return 1 < len(year.labels[year.periods]) <= _MOST_MONTHS

    @property
    def fewest_periods(self) -> int:
        """The periods of actuals that a forecast takes: one, if it has a guide or may be rough."""
        return 1 if self._has_guide or self.is_rough else FEWEST_PERIODS

    @property
    def _has_guide(self) -> bool:
        """Whether a phased budget or last year shows what the year may bring."""
        is_phased = self.budget is not None and bool(self.budget.places)
        return is_phased or bool(self.last_year or (self.year and self.year.before))

    @property
    def questions(self) -> tuple[Question, ...]:
        about_settings = (
            Question(setting.value, decision.question, decision.choices)
            for setting, decision in self.decisions.items()
            if decision.question
        )
        return (*about_settings, *self.line_questions)
