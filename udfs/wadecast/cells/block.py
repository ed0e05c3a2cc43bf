"""Series side by side in a range: their direction, their headings and where their data lie."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from wadecast.cells.events import lined_up
from wadecast.cells.output import Cell, Rows, rows_of, transposed
from wadecast.cells.sheet_range import SheetRange, read_range
from wadecast.errors import InputError
from wadecast.limits import MAX_POINTS
from wadecast.models.common import Floats, Indexes


@dataclass(slots=True)
class SeriesBlock:
    """A range turned so that periods run down. A line is one series in it.

    Periods are numbered as the range's own rows (or columns), heading included, so that results
    line up with it cell for cell.
    """

    source: SheetRange
    across: bool
    numbers: Floats
    heading: int | None
    names: list[str]  # "" for a line without a heading
    spans: list[slice]  # from the first figure of each line to its last
    events: dict[int, str] = field(default_factory=dict)  # labels by period, future ones too

    @property
    def argument(self) -> str:
        return self.source.argument

    @property
    def common(self) -> slice:
        """The periods from when every line has begun until the first of them ends."""
        return overlap(self.spans)

    def complete_periods(self, among: slice) -> Indexes:
        """Those of the given periods in which every line has a figure."""
        return np.arange(among.start, among.stop)[~np.isnan(self.numbers[among]).any(axis=1)]

    def figures(self, line: int = 0) -> Floats:
        return self.numbers[self.spans[line], line]

    def labels(self, word: str) -> list[str]:
        return [name or f"{word} {index + 1}" for index, name in enumerate(self.names)]

    def place(self, period: int, line: int) -> str:
        return self.source.place(*self.position(period, line))

    def position(self, period: int, line: int) -> tuple[int, int]:
        return (line, period) if self.across else (period, line)

    def require_positive(self, periods: slice, cure: str) -> None:
        for period, line in np.argwhere(self.numbers[periods] <= 0)[:1].tolist():
            period += periods.start
            value = self.numbers[period, line]
            raise InputError(f"{self.place(period, line)} holds {value:g}. {cure}", "#NUM!")

    def turned(self, rows: Rows) -> Rows:
        """A result with periods running down, in the direction of this range."""
        return transposed(rows) if self.across else rows

    def lined_up(self, values: Floats, start: int, undefined: Cell = None) -> Rows:
        """Results for the periods from `start`, with no value in the range's other periods."""
        return self.placed(values, start + np.arange(len(values)), undefined)

    def placed(self, values: Floats, periods: Indexes, undefined: Cell = None) -> Rows:
        """Results for the given periods, with no value in the range's other periods."""
        rows = dict(zip(periods.tolist(), rows_of(values, undefined), strict=True))
        width = values[0].size
        return self.turned([rows.get(at) or [None] * width for at in range(len(self.numbers))])


def overlap(spans: list[slice]) -> slice:
    start = max([span.start for span in spans])
    return slice(start, max(start, min([span.stop for span in spans])))


def read_series(argument: str, value: object, fewest: int = 1) -> SeriesBlock:
    """One series, down a column or across a row."""
    source = read_range(argument, value)
    rows, columns = source.numbers.shape
    if rows > 1 and columns > 1:
        raise InputError(
            f"{argument}: the range has {rows} rows and {columns} columns. "
            "Give the figures alone, in one column or one row."
        )
    block = as_block(source, across=columns > 1)
    require_length(block, fewest)
    return block


def require_length(block: SeriesBlock, fewest: int) -> None:
    for line, span in enumerate(block.spans):
        count = span.stop - span.start
        count -= int(np.isnan(block.figures(line)).sum()) if block.events else 0
        if not fewest <= count <= MAX_POINTS:
            cure = f"at least {fewest}" if count < fewest else f"at most {MAX_POINTS:,}"
            raise InputError(
                f"{block.argument}: {_line_name(block, line)} holds {count:,} "
                f"figure{'s' * (count != 1)}. Give {cure}.",
                "#NUM!",
            )


def headings_run_down(source: SheetRange) -> bool | None:
    """Whether a block's headings are in its first column, not its first row; None without any."""
    if source.names is not None:
        return False
    rows, columns = ({cell[axis] for cell in source.texts} for axis in (0, 1))
    if len(rows) == len(columns):
        return None
    return len(rows) > len(columns)


def as_block(
    source: SheetRange, across: bool, events: Sequence[str] = (), *, allow_gaps: bool = False
) -> SeriesBlock:
    """A period that has a label among the `events` may have a gap, even without `allow_gaps`."""
    numbers = source.numbers.T if across else source.numbers
    periods, lines = numbers.shape
    names = source.names if source.names and not across else [""] * lines
    block = SeriesBlock(source, across, numbers, None, names, [slice(0, periods)] * lines)
    if not source.complete:
        _find_heading(block)
    block.events = lined_up(list(events), block.heading, periods) if events else {}
    if not source.complete:
        _find_spans(block, allow_gaps)
    return block


def _find_heading(block: SeriesBlock) -> None:
    texts = {block.position(*cell): text for cell, text in block.source.texts.items()}
    if not texts:
        return
    first = min(period for period, _ in texts)
    # Only blanks may stand before a heading, and no figure beside it.
    if block.source.names is None and np.isnan(block.numbers[: first + 1]).all():
        block.heading = first
        block.names = [texts.pop((first, line), "").strip() for line in range(len(block.names))]
    if texts:
        period, line = min(texts)
        if np.isnan(block.numbers[:period, line]).all():
            cure = (
                f"Enter a number, or start the range {'right of' if block.across else 'below'} it."
            )
        else:
            cure = f"Enter a number, or end the range {'left of' if block.across else 'above'} it."
        raise block.source.refuse(*block.position(period, line), cure)


def _find_spans(block: SeriesBlock, allow_gaps: bool) -> None:
    for line, present in enumerate(~np.isnan(block.numbers.T)):
        held = np.flatnonzero(present)
        if not len(held):
            raise InputError(
                f"{block.argument}: {_line_name(block, line)} holds no figures. "
                "Select only cells with data."
            )
        start, stop = int(held[0]), int(held[-1]) + 1
        gaps = [] if allow_gaps else (start + np.flatnonzero(~present[start:stop])).tolist()
        if unlabelled := [gap for gap in gaps if gap not in block.events]:
            cure = "A series can have no gap: enter the figure, or 0 if it was nil."
            raise block.source.refuse(*block.position(unlabelled[0], line), cure)
        block.spans[line] = slice(start, stop)


def _line_name(block: SeriesBlock, line: int) -> str:
    if len(block.spans) == 1:
        return "the range"
    return f"{'row' if block.across else 'column'} {line + 1}"
