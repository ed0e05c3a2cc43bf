"""Ranges that must match period for period: an actual and its forecasts, values and a driver."""

from dataclasses import dataclass

import numpy as np

from wadecast.cells.block import (
    SeriesBlock,
    as_block,
    headings_run_down,
    read_series,
    require_length,
)
from wadecast.cells.events import read_events
from wadecast.cells.sheet_range import read_range
from wadecast.errors import InputError
from wadecast.limits import MAX_METHODS, MAX_PERIODS, MAX_SERIES
from wadecast.models.common import Floats, Indexes

POSITIVE_FOR_POWER = "A power other than 1 needs figures above zero. Use a power of 1."
# A block without headings that is wider than tall needs this many rows to be read downward.
_ROWS_OF_A_SERIES = 12


@dataclass(slots=True)
class Pair:
    """A series and the block beside it. Periods are numbered as in the block."""

    series: SeriesBlock
    block: SeriesBlock
    shift: int  # what to add to a period of the series to get the block's
    fitted: Indexes  # the periods in which the series and every line of the block have a figure

    @property
    def fit(self) -> slice:
        """From the first fitted period to the last, with any that were left out between."""
        return slice(int(self.fitted[0]), int(self.fitted[-1]) + 1)

    @property
    def series_fit(self) -> slice:
        return slice(self.fit.start - self.shift, self.fit.stop - self.shift)

    @property
    def actual(self) -> Floats:
        return self.series.numbers[:, 0].take(self.fitted - self.shift)

    @property
    def forecasts(self) -> Floats:
        return self.block.numbers[self.fitted]


def read_pair(
    series: SeriesBlock, argument: str, value: object, *, allow_gaps: bool = False
) -> Pair:
    source = read_range(argument, value)
    rows, columns = source.numbers.shape
    one_line = min(rows, columns) == 1 and len(series.numbers) > 1
    across = columns > 1 if one_line else series.across and source.names is None
    block = as_block(source, across, allow_gaps=allow_gaps)
    shift = _shift(series, block)
    span = slice(series.spans[0].start + shift, series.spans[0].stop + shift)
    if span.stop > len(block.numbers):
        raise InputError(
            f"{argument}: the range ends before the figures of {series.argument} do. "
            "Give both the same periods, running the same way."
        )
    fitted = block.complete_periods(span)
    if not len(fitted):
        raise InputError(
            f"{argument}: no period has a figure in both {series.argument} and all of {argument}. "
            "Check that the ranges cover the same periods."
        )
    return Pair(series, block, shift, fitted)


def read_comparison(actual: object, forecasts: object, power: float = 1.0) -> Pair:
    """A period in which a forecast was missed is left out of the fit. The actual has no gap."""
    pair = read_pair(read_series("actual", actual), "forecasts", forecasts, allow_gaps=True)
    _require_table_size(pair.block, pair.fit)
    if power != 1:
        pair.series.require_positive(pair.series_fit, POSITIVE_FOR_POWER)
        pair.block.require_positive(pair.block.common, POSITIVE_FOR_POWER)
    return pair


def read_errors(value: object) -> SeriesBlock:
    """Errors by period and method. Headings tell the direction; else the longer side is time."""
    source = read_range("errors", value)
    rows, columns = source.numbers.shape
    across = headings_run_down(source)
    block = as_block(source, columns > rows if across is None else across, allow_gaps=True)
    if not len(block.complete_periods(block.common)):
        raise InputError("errors: no period has a figure for every method. Check the range.")
    # With no actual to say where the periods end, totals under a blank row would pass for one.
    for gap in np.flatnonzero(np.isnan(block.numbers[block.common]).all(axis=1))[:1].tolist():
        cure = "No method has an error there. End the range before that period, or delete it."
        raise source.refuse(*block.position(block.common.start + gap, 0), cure)
    _require_table_size(block, block.common)
    return block


def read_inducing(value: object, beside: SeriesBlock, periods: Indexes) -> Floats:
    """The inducing values for the given periods of the block that they belong to."""
    block = as_block(read_range("inducing", value), beside.across, allow_gaps=True)
    own = periods - _shift(block, beside)
    if len(block.spans) != len(beside.spans) or own[0] < 0 or own[-1] >= len(block.numbers):
        raise InputError(f"inducing: give a range of the same shape as {beside.argument}.")
    for period, line in np.argwhere(np.isnan(block.numbers[own]))[:1].tolist():
        cure = "Every method needs an inducing value in each period of the fit."
        raise block.source.refuse(*block.position(int(own[period]), line), cure)
    return block.numbers[own]


def read_many_series(value: object, fewest: int, events: object = None) -> SeriesBlock:
    """One series or a block of them. Headings tell the direction; else series run down."""
    source = read_range("values", value)
    rows, columns = source.numbers.shape
    across = headings_run_down(source)
    guessed = across is None
    if across is None:
        across = rows < min(columns, _ROWS_OF_A_SERIES)
    if (rows if across else columns) > MAX_SERIES:
        raise InputError(f"values: give at most {MAX_SERIES:,} series at a time.", "#NUM!")
    block = as_block(source, across, read_events(events))
    require_length(block, fewest)
    if guessed and 1 < rows < columns and _is_steadier_sideways(block.numbers):
        raise InputError(
            "values: it is unclear whether the series run down or across. "
            "Include their headings in the range."
        )
    return block


def _is_steadier_sideways(numbers: Floats) -> bool:
    """A series moves less from one period to the next than it differs from its neighbour."""
    along, sideways = (np.abs(np.diff(numbers, axis=axis)) for axis in (0, 1))
    along, sideways = along[~np.isnan(along)], sideways[~np.isnan(sideways)]
    return bool(len(sideways) and 0 < 5 * np.median(sideways) < np.median(along))


def _shift(first: SeriesBlock, second: SeriesBlock) -> int:
    """How far the periods of `second` lie beyond those of `first`, through their headings."""
    if first.heading is not None and second.heading is not None:
        return second.heading - first.heading
    headed, bare = (first, second) if second.heading is None else (second, first)
    if headed.heading is None:
        return 0
    skipped = headed.heading + 1
    surplus = len(headed.numbers) - len(bare.numbers)
    if surplus != skipped and np.isnan(bare.numbers[:skipped]).all():
        return 0  # the bare range has an empty heading cell
    if surplus == skipped or (headed is second and surplus > skipped):
        return skipped if headed is second else -skipped
    raise InputError(
        f"{headed.place(headed.heading, 0)} holds text, but {bare.argument} has a figure there. "
        "If it is a heading, include the headings in both ranges or in neither."
    )


def _require_table_size(block: SeriesBlock, periods: slice) -> None:
    for count, most, what in (
        (len(block.spans), MAX_METHODS, "methods"),
        (periods.stop - periods.start, MAX_PERIODS, "periods"),
    ):
        if count > most:
            raise InputError(
                f"{block.argument}: the range has {count:,} {what}. Give at most {most:,}.", "#NUM!"
            )
