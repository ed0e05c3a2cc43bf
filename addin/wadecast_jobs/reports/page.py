"""Lays a report out from top to bottom.

Tables get their places first and may be filled later, so that the answer at the top can be formulas
over the workings below it.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wadecast.errors import InputError
from wadecast_books import SHEET_ROWS, SOURCE_HEADING, Label, Source, address, column_letters
from wadecast_jobs.reports.charts import Cells, Chart
from wadecast_jobs.reports.row_run import RowRun
from wadecast_jobs.reports.styles import DAY, GENERAL, MONTH, NumberFormat
from wadecast_jobs.reports.wording import Verdict, is_monthly

_LONG = 100_000  # rows
# A short table stays on one printed page; a long one starts with at least a few rows.
_MOST_ON_ONE_PAGE, _FEWEST_TO_START = 26, 4


class Entry(NamedTuple):
    """A cell's contents. `look` is a key of `styles.LOOKS`."""

    value: Label | None
    formula: str | None
    look: str
    numbers: NumberFormat


class DropDown(NamedTuple):
    """A list that offers its choices, but lets anything be typed."""

    cells: Cells
    choices: str  # a range


@dataclass(slots=True)
class Row:
    entries: dict[int, Entry] = field(default_factory=dict)
    prose: bool = False  # one text across the page
    keep_with_next: bool = False
    starts_page: bool = False
    is_folded: bool = False  # hidden in a group of Excel's outline


@dataclass(frozen=True)
class Block:
    """A table's body. Its rows count from 0, its headings are row −1, and column 0 holds labels."""

    page: "Page"
    top: int
    height: int

    def put(
        self,
        row: int,
        column: int,
        value: Label | None,
        numbers: NumberFormat = GENERAL,
        formula: str | None = None,
        *,
        chosen: bool = False,
        look: str | None = None,
    ) -> None:
        """Fill a cell. Text is always written as text, and NaN leaves the cell empty."""
        if isinstance(value, float) and not math.isfinite(value):
            value = formula = None
        if not look:
            of_label, of_figure = ("chosen label", "chosen") if chosen else ("label", "cell")
            look = of_figure if column else of_label
        self.page.rows[self.top + row].entries[column] = Entry(value, formula, look, numbers)

    def put_row(
        self, row: int, column: int, values: Iterable[float], numbers: NumberFormat
    ) -> None:
        for offset, value in enumerate(values):
            self.put(row, column + offset, value, numbers)

    def put_labels(self, labels: Sequence[Label]) -> None:
        numbers = label_format(labels)
        for row, label in enumerate(labels):
            self.put(row, 0, label, numbers)

    def fold(self, rows: Iterable[int]) -> None:
        for row in rows:
            self.page.rows[self.top + row].is_folded = True

    def at(self, row: int, column: int) -> str:
        """Return a cell's address, such as B7."""
        return address(self.top + row, column)

    def fixed(self, row: int, column: int) -> str:
        """Return a cell's absolute address, such as $B$7."""
        return f"${column_letters(column)}${self.top + row + 1}"

    def row_range(self, row: int, first: int, count: int, *, fixed: bool = False) -> str:
        name = self.fixed if fixed else self.at
        return f"{name(row, first)}:{name(row, first + count - 1)}"

    def column_range(self, column: int, rows: slice | None = None) -> str:
        start, stop, _ = (rows or slice(None)).indices(self.height)
        return f"{self.fixed(start, column)}:{self.fixed(stop - 1, column)}"

    def column(self, column: int, rows: slice | None = None) -> Cells:
        """Return the corners of a column, for a chart or a drop-down."""
        start, stop, _ = (rows or slice(None)).indices(self.height)
        return self.top + start, column, self.top + stop - 1, column

    def row(self, row: int, first: int, count: int = 1) -> Cells:
        """Return the corners of cells along a row, for a chart or a drop-down."""
        return self.top + row, first, self.top + row, first + count - 1


class Page:
    def __init__(self, name: str, *, is_dense: bool = False, has_two_labels: bool = False) -> None:
        """Start an empty page. A dense one is landscape, with columns no wider than needed.

        With two labels, column B has a width of its own, as column A always has.
        """
        self.name, self.is_dense, self.has_two_labels = name, is_dense, has_two_labels
        self.printed_columns: int | None = None  # if any beyond would make the print too small
        self.printed_rows: int | None = None
        self.repeated_row: int | None = None  # at the top of each later printed page
        self.charts_beside: dict[int, Chart] = {}  # a second one in the same row
        self.rows: list[Row] = []
        self.runs: list[RowRun] = []  # their `rows` have no entries; see `add_run`
        self.tables: list[Block] = []
        self.charts: dict[int, Chart] = {}
        self.choices: dict[int, str] = {}  # the range that a row's drop-down lists
        self.drop_downs: list[DropDown] = []
        self.links: dict[int, int] = {}  # the row to which a click on a row's sentence leads
        self.widths: list[float] | None = None  # if its columns are not fitted to their figures
        self.variance_cells: list[
            Cells
        ] = []  # coloured by "better" or "worse" in their last column
        self.struck_cells: list[tuple[Cells, str]] = []  # struck through while a formula is true
        self.read_only: list[tuple[Cells, str]] = []  # with what is said to one who types there
        self.quiet_errors: list[Cells] = []  # where #N/A only keeps a point off a chart

    @property
    def is_long(self) -> bool:
        """Whether the page is so long that its empty cells go unformatted, to save memory."""
        return len(self.rows) > _LONG

    @property
    def repeats_headings(self) -> bool:
        """Whether tables' headings are inserted again on each printed page.

        They are in a dense report, but not in a sheet to fill in, whose rows a user may sort.
        """
        is_filled_in = self.repeated_row is not None or bool(self.drop_downs)
        return self.is_dense and not is_filled_in and not self.is_long

    @property
    def charted_cells(self) -> set[Cells]:
        drawings = [*self.charts.values(), *self.charts_beside.values()]
        traces = [trace for chart in drawings for trace in (*chart.traces, *(chart.band or ()))]
        return {cells for trace in traces for cells in (trace.name, trace.categories, trace.values)}

    def add_opening(self, title: str, verdict: Verdict, source: Source) -> None:
        self.add_text(title, "title")
        self.add_verdict(verdict)
        for warning in source.warnings:
            self.add_text(f"Warning: {warning}", "warning")

    def add_verdict(self, verdict: Verdict) -> None:
        for question in verdict.questions:
            self.add_text(question, "question")
        self.add_text(verdict.answer, "answer")
        for sentence in (verdict.reason, *verdict.checks):
            self.add_text(sentence)

    def add_source(self, source: Source, *more: str) -> None:
        self.section(SOURCE_HEADING)
        for sentence in (f'Sheet "{source.sheet}", range {source.address}.', *source.notes, *more):
            self.add_text(sentence)

    def add_text(self, text: str, look: str = "prose", *, formula: str | None = None) -> None:
        """Add a sentence across the page. With a formula, `text` is what that gives at present."""
        sentence = Entry(text, formula, look, GENERAL)
        self._add([Row({0: sentence}, prose=True, keep_with_next=look in ("section", "remark"))])

    def reword(self, reworded: Callable[[str], str]) -> None:
        """Put each sentence in other words."""
        for entries in (row.entries for row in self.rows if row.prose):
            entries[0] = entries[0]._replace(value=reworded(str(entries[0].value)))

    def section(self, title: str, remark: str = "") -> None:
        self._add([Row()])
        self.add_text(title, "section")
        if remark:
            self.add_text(remark, "remark")

    def new_page(self) -> None:
        self._add([Row(starts_page=True)])

    def table(self, headings: Sequence[Label], height: int, look: str = "heading") -> Block:
        numbers = label_format([label for label in headings[1:] if not isinstance(label, str)])
        entries = {
            column: Entry(heading, None, look if column else "corner", numbers)
            for column, heading in enumerate(headings)
        }
        together = height - 1 if height <= _MOST_ON_ONE_PAGE else _FEWEST_TO_START
        self._add([Row(entries, keep_with_next=True)])
        self._add([Row(keep_with_next=row < together) for row in range(height)])
        self.tables.append(Block(self, len(self.rows) - height, height))
        return self.tables[-1]

    def add_run(self, run: RowRun, *, as_entries: bool = False) -> None:
        """Fill rows of a table. They must be `as_entries` to be charted or put again."""
        if not as_entries and not self.repeats_headings:
            self.runs.append(run)
            return
        columns = range(run.figures.shape[1])
        for place, row in enumerate(run.rows):
            self.rows[row].entries = {column: entry_in(run, place, column) for column in columns}

    def drop_down(self, prompt: str, first_choice: str) -> int:
        """Add a drop-down in column B, and return its row, which is its key in `choices`."""
        entries = {
            0: Entry(prompt, None, "label", GENERAL),
            1: Entry(first_choice, None, "input", GENERAL),
        }
        self._add([Row(entries, keep_with_next=True)])
        return len(self.rows) - 1

    def put_below(self, column: int, texts: Sequence[str]) -> str:
        """Put texts in new rows, for a drop-down to list, and return their range."""
        block = Block(self, len(self.rows), len(texts))
        self._add([Row({column: Entry(text or None, None, "unseen", GENERAL)}) for text in texts])
        return block.column_range(column)

    def chart_space(self) -> int:
        """Add and return a row for a chart, which goes into `charts` once its data are placed."""
        self._add([Row()])
        return len(self.rows) - 1

    def _add(self, rows: list[Row]) -> None:
        if len(self.rows) + len(rows) > SHEET_ROWS:
            raise InputError(
                "The report would not fit on a sheet. Use fewer series or a shorter horizon."
            )
        self.rows += rows


def entry_in(run: RowRun, place: int, column: int) -> Entry:
    """Return the cell in a column of a run's row, which `place` counts from the run's top."""
    if column == RowRun.NAME:
        return Entry(run.name, None, RowRun.NAME_LOOK, GENERAL)
    if column == RowRun.PERIOD:
        return Entry(run.periods[place], None, RowRun.LOOK, run.period_format)
    figure = float(run.figures[place, column])
    if not math.isfinite(figure):
        return Entry(None, None, RowRun.LOOK, run.amounts)
    return Entry(figure, run.formulas.get((place, column)), RowRun.LOOK, run.amounts)


def label_format(labels: Sequence[Label]) -> NumberFormat:
    if not any(hasattr(label, "month") for label in labels[:1]):
        return GENERAL
    return MONTH if is_monthly(labels) else DAY
