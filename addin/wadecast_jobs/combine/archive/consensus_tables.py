"""The tables of an archive's consensus: its figures, its record, and how it is made up."""

from functools import partial

import numpy as np

from wadecast.models.archive.common import ratio
from wadecast.models.common import Floats
from wadecast_books import Label
from wadecast_jobs.combine.archive.analysis import ALL, ArchiveResult
from wadecast_jobs.combine.archive.line_tables import add_line_table, column_groups
from wadecast_jobs.combine.archive.verdict import consensus_remark
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import (
    SHORT_PERCENT,
    SIGNED_PERCENT,
    WHOLE,
    NumberFormat,
    format_for,
)

_BOUNDS = ("Lower", "Upper")
_MOST_PARTS = 800  # a longer sum could pass the 8,192 characters of a formula


def add_consensus(page: Page, result: ArchiveResult) -> None:
    consensus, archive = result.consensus, result.archive
    page.section("The consensus: the figures to use", consensus_remark(result))
    if not result.periods:
        return
    by_lead = [consensus.value, consensus.is_summed, consensus.lower, consensus.upper]
    figures = result.by_period(np.stack(by_lead, axis=1))
    lines = np.flatnonzero(~np.isnan(consensus.value).all(axis=1)).tolist()
    rows = {line: row for row, line in enumerate(lines)}
    amounts, periods = _amount_formats(result), _period_headings(result)
    # A lone line has its range right under it.
    bounds = _BOUNDS if len(result.lines) == 1 else ()
    for columns in column_groups(len(periods)):
        block = page.table(["Line", "", *periods[columns]], len(lines) + len(bounds))
        for row, bound in enumerate(bounds, 1):
            block.put(row, 0, None)
            block.put(row, 1, bound)
            block.put_row(row, 2, figures[0, row + 1, columns].tolist(), amounts[0])
        for line, row in rows.items():
            put = partial(block.put, row, chosen=line in archive.totals)
            put(0, result.lines[line])
            put(1, "Consensus")
            for column, (value, is_summed) in enumerate(figures[line, :2, columns].T.tolist(), 2):
                formula = _sum_of_parts(result, line, block, rows, column) if is_summed else None
                put(column, value, amounts[line], formula)
    remark = "Four actuals in five should fall from Lower to Upper."
    if archive.totals:
        remark += " A total's range is not the sum of its parts', whose misses partly cancel."
    if bounds:
        page.add_text(remark)
    else:
        page.section("Its 80 % range", remark)
        add_line_table(
            page, ["Line", "", *periods], (result.lines, _BOUNDS), figures[:, 2:], amounts
        )


def _sum_of_parts(
    result: ArchiveResult, total: int, block: Block, rows: dict[int, int], column: int
) -> str | None:
    parts = result.archive.totals.get(total, {})
    if len(parts) > _MOST_PARTS or not all(
        part in rows and abs(parts[part]) == 1 for part in parts
    ):
        return None
    terms = (f"{'+' if parts[part] > 0 else '-'}{block.at(rows[part], column)}" for part in parts)
    return "".join(terms).removeprefix("+") or None


def add_record(page: Page, result: ArchiveResult) -> None:
    """Add the consensus's past misses against each rival's, and then line by line."""
    tested = result.backtest
    page.section(
        "The consensus against its rivals",
        "Each rival is compared with the consensus on the past periods that both forecast. A gain "
        "means that the consensus missed by less.",
    )
    rivals = [("Plain average", tested.periods[ALL], tested.mean_mae[ALL], tested.mae[ALL])]
    rivals += zip(
        result.archive.forecasters,
        tested.forecaster_periods[ALL],
        tested.forecaster_mae[ALL],
        tested.mae_beside_forecaster[ALL],
        strict=True,
    )
    _add_gains(page, ["Rival", "Forecasts", "Rival's miss"], rivals)
    if len(result.lines) > 1:
        page.section("The consensus against the plain average, by line")
        by_line = zip(result.lines, tested.periods, tested.mean_mae, tested.mae, strict=False)
        _add_gains(page, ["Line", "Forecasts", "Average's miss"], list(by_line))


def _add_gains(page: Page, headings: list[str], rows: list[tuple[str, int, float, float]]) -> None:
    rows = [row for row in rows if row[1]]
    block = page.table([*headings, "Consensus miss", "Gain"], len(rows))
    for row, (name, count, rival, miss) in enumerate(rows):
        block.put(row, 0, name)
        block.put(row, 1, int(count), WHOLE)
        block.put_row(row, 2, (rival, miss), format_for([rival]))
        gain, formula = float(1 - ratio(miss, rival)), f"1-{block.at(row, 3)}/{block.at(row, 2)}"
        block.put(row, 4, gain, SIGNED_PERCENT, formula)


def add_weights(page: Page, result: ArchiveResult) -> None:
    if not result.periods:
        return
    consensus, labels = result.consensus, (result.lines, result.archive.forecasters)
    headings = ["Line", "Forecaster", *_period_headings(result)]

    def add(figures: Floats, formats: list[NumberFormat]) -> None:
        shown = np.where(consensus.weights > 0, figures, np.nan)
        add_line_table(page, headings, labels, result.by_period(shown), formats)

    page.section(
        "Weights in the consensus",
        "Each forecast is corrected for its bias, and then counts for this share. The shares stay "
        "nearly equal until past misses show that one forecaster is better."
        + (" A total is the sum of its parts." if result.archive.totals else ""),
    )
    add(consensus.weights, [SHORT_PERCENT] * len(result.lines))
    is_corrected = (np.abs(consensus.added) > 0).any(axis=2, keepdims=True)
    if is_corrected.any():
        page.section("Corrections for bias", "What was added to each forecast that got one.")
        add(np.where(is_corrected, consensus.added, np.nan), _amount_formats(result))
    else:
        page.add_text("No forecast was corrected for bias.")


def _amount_formats(result: ArchiveResult) -> list[NumberFormat]:
    return [format_for(values) for values in result.consensus.value]


def _period_headings(result: ArchiveResult) -> list[Label]:
    return [result.calendar.labels[period] for period in result.periods]
