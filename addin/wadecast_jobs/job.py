"""A job: what it reads, its analysis, and the ways to show the result."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from wadecast_books import Source
from wadecast_jobs.data_table import DataTable
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.printouts.as_json import Document
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.wording import Verdict
from wadecast_jobs.settings import Settings

_Input = TypeVar("_Input")
_Result = TypeVar("_Result")


class Flag(NamedTuple):
    """A flag of the command line. `options` are keyword arguments for argparse."""

    names: tuple[str, ...]
    help: str
    options: dict[str, Any]


def flag(names: str, meaning: str, **options: Any) -> Flag:
    return Flag(tuple(names.split()), meaning, options or {"metavar": "N"})


SEVERAL_NAMES: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "NAME"}
ACTUAL = flag("--actual", "the actual, by label or column letter", nargs=1, metavar="NAME")
POWER = flag("--power", "the power (lambda) that figures are raised to: 1 by default, 0 for logs")
HORIZON = flag("--horizon", "how many periods to forecast: by default one cycle, and at least 3")
MAPPING_FILE = flag(
    "--mapping", "a file with a mapping sheet, in place of the workbook's own", metavar="FILE"
)
ASSUMPTIONS_FILE = flag(
    "--assumptions",
    "a file with an assumptions sheet, in place of the workbook's own",
    metavar="FILE",
)
YEAR_END = flag(
    "--year-end", "the year's last month: from the labels, or December", metavar="MONTH"
)
BUDGET = flag(
    "--budget", "the budget's sheet: by default one named Budget or Plan", metavar="SHEET"
)
KNOWN_FIGURE = flag(
    "--known-figure",
    "your own figure for the bottom line so far, such as 2.13m, to check the reading by",
    metavar="FIGURE",
)
KNOWN_TO = flag(
    "--known-to", "the period that it runs to: the last actual by default", metavar="PERIOD"
)


class Outcome(NamedTuple):
    """Each form of a result, made only when it is asked for."""

    page: Callable[[], Page]
    json: Callable[[], Document]
    text: Callable[[], str]
    verdict_and_source: Callable[[], tuple[Verdict, Source]]
    mapping_page: Callable[[], Page | None]
    data_table: Callable[[], DataTable] | None


class Runnable(Protocol):
    @property
    def summary(self) -> str: ...

    @property
    def flags(self) -> tuple[Flag, ...]: ...

    def run(self, inputs: Inputs, settings: Settings) -> Generator[str, None, Outcome]: ...


@dataclass(frozen=True)
class Job(Generic[_Input, _Result]):
    summary: str
    read: Callable[[Inputs], _Input]
    # Yields sentences on its progress, and returns the result.
    work: Callable[[_Input, Settings], Generator[str, None, _Result]]
    page: Callable[[_Result], Page]
    json: Callable[[_Result], Document]
    text: Callable[[_Result], str]
    verdict_and_source: Callable[[_Result], tuple[Verdict, Source]]  # the answer, and the warnings
    flags: tuple[Flag, ...] = ()
    # The mapping sheet, where the ribbon is to add it after the report.
    mapping_page: Callable[[_Result], Page | None] = lambda _: None
    data_table: Callable[[_Result], DataTable] | None = None

    def run(self, inputs: Inputs, settings: Settings) -> Generator[str, None, Outcome]:
        result = yield from self.work(self.read(inputs), settings)
        return Outcome(
            partial(self.page, result),
            partial(self.json, result),
            partial(self.text, result),
            partial(self.verdict_and_source, result),
            partial(self.mapping_page, result),
            partial(self.data_table, result) if self.data_table else None,
        )


def without_progress(
    analyse: Callable[[_Input, Settings], _Result],
) -> Callable[[_Input, Settings], Generator[str, None, _Result]]:
    """Return an analysis as a job's `work`, which yields no progress."""

    def work(job_input: _Input, settings: Settings) -> Generator[str, None, _Result]:
        yield from ()
        return analyse(job_input, settings)

    return work
