"""The chart of the headline's gap to budget, or to last year, through the year."""

from enum import IntEnum

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import Measure
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.charts.labels import HEIGHT, shorten, unit_for
from wadecast_jobs.outlook.charts.phased_base import PhasedBase, base_heading, phase_base
from wadecast_jobs.outlook.statement import Statement, with_unit
from wadecast_jobs.reports.charts import Chart, Trace
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import GREY, NAVY, ORANGE

_LONGEST_NAME = 30  # letters, in the title
_MOST_UNFOLDED = 26  # periods: a longer table could run over a printed page
_WHICH_WAY = {1: "above zero is better", -1: "below zero is better", 0: "above zero is higher"}


class _Column(IntEnum):
    ACTUAL = 1
    FORECAST = 2
    BASE = 3
    LOW = 4
    RANGE = 5
    HIGH = 6
    ROOM_BELOW = 7
    ZERO = 8


def progress_chart(page: Page, result: OutlookResult, statement: Statement) -> Chart:
    """Add the chart's data to the page and return the chart.

    If there is nothing to compare with, it shows the headline itself.
    """
    base = phase_base(result)
    block = _add_table(page, result, base, statement.unit_of(result.headline))
    compared = _put_base(block, result, statement, base)
    gaps = _year_to_date(result, result.headline.values) - compared
    _put_gaps(block, result, statement, gaps, is_compared=base is not None)
    lows, highs = (
        bounds - compared[result.elapsed :]
        for bounds in (result.progress.lower, result.progress.upper)
    )
    numbers = statement.numbers(result.headline)
    _put_range(block, result, statement, gaps, lows, highs)
    is_folded = block.height > _MOST_UNFOLDED
    if is_folded:
        block.fold(range(block.height))
    return Chart(
        kind="line",
        title=_title(result, base),
        traces=_traces(block, result, base),
        height=HEIGHT,
        y_axis={"num_format": unit_for([*gaps, *lows, *highs], numbers, digits=2).code},
        band=(_trace(block, _Column.LOW), _trace(block, _Column.RANGE)),
        has_folded_data=is_folded,
    )


def _is_flow(result: OutlookResult) -> bool:
    return result.headline.account.line.measure is Measure.FLOW


def _year_to_date(result: OutlookResult, by_period: Floats) -> Floats:
    """Return the running total, or the figures as they are for a balance or a ratio."""
    return np.nancumsum(by_period) if _is_flow(result) else by_period


def _add_table(page: Page, result: OutlookResult, base: PhasedBase | None, unit: str) -> Block:
    remark = "The range keeps its width, and moves with a forecast that is typed over."
    if base:
        less = f"Actual, Forecast, Low and High each show the gap to {result.base_name}."
        remark = f"{less} {remark} {base.remark}".rstrip()
    page.section("Chart data: through the year", with_unit(remark, unit))
    headings = ["Period", "Actual", "Forecast", base.name if base else "", "Low"]
    headings += [f"{100 * result.level:g} % range", "High", "Room below"]
    if base:
        headings.append("Zero line")
    block = page.table(headings, len(result.periods))
    block.put_labels(result.periods)
    return block


def _put_base(
    block: Block, result: OutlookResult, statement: Statement, base: PhasedBase | None
) -> Floats:
    """Put the budget or last year by period and return it, or return zeros if there is neither."""
    if base is None:
        return np.zeros(block.height)
    numbers = statement.numbers(result.headline)
    compared = _year_to_date(result, base.by_period)
    for period, figure in enumerate(compared.tolist()):
        formula = None
        if _is_flow(result) and period == block.height - 1:  # so that the gap ends as the variance
            formula = statement.cell(result.headline, base_heading(result))
        block.put(period, _Column.BASE, figure, numbers, formula)
        block.put(period, _Column.ZERO, 0.0, numbers)
    return compared


def _put_gaps(
    block: Block, result: OutlookResult, statement: Statement, gaps: Floats, *, is_compared: bool
) -> None:
    row, numbers = statement.rows[result.headline.name], statement.numbers(result.headline)
    for period, gap in enumerate(gaps.tolist()):
        if _is_flow(result):
            formula = f"SUM({statement.block.row_range(row, 1, period + 1)})"
        else:
            formula = f"SUM({statement.block.at(row, 1 + period)})"
        if is_compared:
            formula += f"-{block.at(period, _Column.BASE)}"
        if period < result.elapsed:
            block.put(period, _Column.ACTUAL, gap, numbers, formula)
        # The last actual starts the forecast too, so that the lines join.
        if period >= result.elapsed - 1:
            block.put(period, _Column.FORECAST, gap, numbers, formula)


def _put_range(
    block: Block,
    result: OutlookResult,
    statement: Statement,
    gaps: Floats,
    lows: Floats,
    highs: Floats,
) -> None:
    """Put the band, as its width stacked on an unseen low edge. It has none over the actuals."""
    numbers, actuals = statement.numbers(result.headline), gaps[: result.elapsed].tolist()
    edges = zip(gaps.tolist(), actuals + lows.tolist(), actuals + highs.tolist(), strict=True)
    for period, (gap, low, high) in enumerate(edges):
        line = block.at(period, _Column.ACTUAL if period < result.elapsed else _Column.FORECAST)
        low_cell, width, room_below = (
            block.at(period, column) for column in (_Column.LOW, _Column.RANGE, _Column.ROOM_BELOW)
        )
        block.put(period, _Column.ROOM_BELOW, gap - low, numbers)
        block.put(period, _Column.RANGE, high - low, numbers)
        block.put(period, _Column.LOW, low, numbers, f"{line}-{room_below}")
        block.put(period, _Column.HIGH, high, numbers, f"{low_cell}+{width}")


def _traces(block: Block, result: OutlookResult, base: PhasedBase | None) -> list[Trace]:
    traces = [_trace(block, _Column.FORECAST, ORANGE)]
    if result.elapsed:
        traces.insert(0, _trace(block, _Column.ACTUAL))
    if block.height == 1:  # one period makes no band
        traces += [_trace(block, _Column.LOW, GREY), _trace(block, _Column.HIGH, GREY)]
    if base:
        zero_line = Trace(
            name=block.row(-1, _Column.BASE),
            categories=block.column(0),
            values=block.column(_Column.ZERO),
            colour=GREY,
            width=1.5,
            dash="dash",
        )
        traces.append(zero_line)
    return traces


def _trace(block: Block, column: _Column, colour: str = NAVY) -> Trace:
    return Trace(
        name=block.row(-1, column),
        categories=block.column(0),
        values=block.column(column),
        colour=colour,
        marker=block.height == 1,
    )


def _title(result: OutlookResult, base: PhasedBase | None) -> str:
    name = shorten(result.headline.name, _LONGEST_NAME)
    if base is None:
        return f"{name}: {'cumulative' if _is_flow(result) else 'by period'}, with its range"
    gap = f"gap to {result.base_name}"
    shown = f"cumulative {gap}" if _is_flow(result) else f"{gap} in each period"
    return f"{name}: {shown} ({_WHICH_WAY[result.headline.direction]})"
