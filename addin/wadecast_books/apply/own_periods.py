"""Figures for the year to date to each period's own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from wadecast.models.common import Floats
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import NOWHERE, Line, Measure, Panel, Role, posted_periods

_DECIMALS = 10  # beyond these, a difference holds only the dust of binary arithmetic


def undo_year_to_date(
    panel: Panel, restarts: Sequence[int], measure_of: Callable[[Line], Measure]
) -> Panel:
    """Turn figures for the year to date into each period's own. No period may be skipped.

    A first period that is no restart has no figure, as it holds the periods before it too.
    """
    flows = [line for line in panel.lines if measure_of(line) is Measure.FLOW]
    actuals = [line for line in flows if line.role is Role.HISTORY] or panel.lines
    is_posted = posted_periods(actuals)
    # Formulas show 0 for the periods to come, which would take the whole year back.
    is_busy = np.nan_to_num([line.values for line in actuals]).any(axis=0)
    stop = int(np.flatnonzero(is_busy).max(initial=0)) + 1
    changed: dict[Line, Line] = {}
    holes: list[str] = []
    for line in flows:
        so_far = line.until(stop) if line.role is Role.HISTORY else line
        changes = _changes(so_far, restarts, is_posted)
        spread = np.flatnonzero(np.isnan(line.values) & ~np.isnan(changes)).tolist()
        flaws = {period: flaw for period, flaw in line.flaws.items() if period not in spread}
        changed[line] = replace(line, values=changes, flaws=flaws)
        holes += [_name_missing_cell(line, period, panel) for period in spread]
    remarks = [
        Remark("The figures are for the year to date. They were turned into period figures.")
    ]
    if holes:
        remarks.append(
            warning(
                f"There is no year-to-date figure for {list_of([*dict.fromkeys(holes)])}, so the "
                "change up to the next one was spread evenly. Enter it to get each period right."
            )
        )
    lines = tuple(changed.get(line, line) for line in panel.lines)
    return replace(panel, lines=lines, remarks=(*panel.remarks, *remarks))


def _changes(line: Line, restarts: Sequence[int], is_posted: Mask) -> Floats:
    """Return the line's own figure in each period.

    Those between two of a year's figures get equal parts of the change, so that the year still
    comes to the later one.
    """
    may_be_nil = is_posted.copy()
    may_be_nil[[period for period, flaw in line.flaws.items() if not flaw.may_be_nil]] = False
    changes = np.full(len(line.values), np.nan)
    for start, stop in pairwise(sorted({0, *restarts, len(changes)})):
        figures = line.values[start:stop]
        # An account is blank until its first posting of the year.
        is_unused = may_be_nil[start:stop] & np.logical_and.accumulate(np.isnan(figures))
        totals = np.r_[0 if start in restarts else np.nan, np.where(is_unused, 0, figures)]
        if len(known := np.flatnonzero(~np.isnan(totals))):
            totals = np.interp(range(len(totals)), known, totals[known], left=np.nan, right=np.nan)
        changes[start:stop] = np.where(is_unused, np.nan, np.diff(totals))
    return changes.round(_DECIMALS)


def _name_missing_cell(line: Line, period: int, panel: Panel) -> str:
    """Return the cell that lacks a figure, or the period if the table skips it."""
    has_cell = line.cells[period, 0] != NOWHERE or period in line.elsewhere
    return f"cell {line.cell(period)}" if has_cell else str(panel.calendar.labels[period])
