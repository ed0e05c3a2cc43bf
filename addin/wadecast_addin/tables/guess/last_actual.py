"""Where the history ends, if that is before the table does."""

from dataclasses import replace

import numpy as np

from wadecast_addin.tables import words
from wadecast_addin.tables.grid import enclosing
from wadecast_addin.tables.panel import NOWHERE, Line, Panel, Role
from wadecast_addin.tables.periods.spans import find_period
from wadecast_addin.tables.remarks import about
from wadecast_addin.tables.request import Request
from wadecast_addin.tables.view import Mask

_FEWEST_LINES = 3


def up_to_last_actual(panel: Panel, request: Request) -> Panel:
    """As named; or else before any closing periods in which all lines show nothing but zeros."""
    history = [line for line in panel.lines if line.role is Role.HISTORY]
    labels, closing = panel.calendar.labels, ""
    if request.keeps_closing_zeros:
        return panel
    if request.last_actual:
        stop = find_period(labels, request.last_actual) + 1
        opening = f"Left out, being after the last actual, {labels[stop - 1]}"
    else:
        busy = np.array([np.nan_to_num(line.values) != 0 for line in history], ndmin=2)
        # One line alone may truly have run down to zero.
        has_plans = any(line.role is Role.PLAN for line in panel.lines)
        if (panel.is_list and not has_plans) or np.count_nonzero(busy.any(axis=1)) < 2 - has_plans:
            return panel
        busy &= _under_way(history, busy)
        wrong = [at for line in history for at, flaw in line.flaws.items() if not flaw.is_missing]
        stop = max([int(np.flatnonzero(busy.any(axis=0))[-1]), *wrong]) + 1
        opening = (
            "Left out as not yet happened, since nearly all is zero or blank after "
            f"{labels[stop - 1]}"
        )
        closing = request.cure("", "If those are real figures, give --last-actual.")
    return cut_at(panel, stop, opening, closing, doubtful=not request.last_actual)


def _under_way(history: list[Line], busy: Mask) -> Mask:
    """False for closing periods in which totals go on, but hardly any of the usual lines do: rent
    may be typed in for the whole year.
    """
    is_sum = np.array(
        [
            any(x.found_in(line.naming.label) for x in (words.SUMMARY, words.PROFIT))
            for line in history
        ]
    )
    active = busy[~is_sum].sum(axis=0)
    usual = np.median(active[: max(1, len(active) // 4)])
    going: Mask = (
        (3 * active > usual) | ~busy[is_sum].any(axis=0) & (active > 0) | (usual < _FEWEST_LINES)
    )
    return np.cumsum(going[::-1])[::-1] > 0


def cut_at(panel: Panel, stop: int, opening: str, closing: str, *, doubtful: bool) -> Panel:
    """Without actuals from a period on, and with a remark that names the figures left out."""
    history = [line for line in panel.lines if line.role is Role.HISTORY]
    later = [
        replace(line, cells=line.cells[stop:]).area
        for line in history
        if not np.isnan(line.values[stop:]).all() and (line.cells[stop:] != NOWHERE).any()
    ]
    remarks = about(
        opening,
        [("", enclosing(later))] if later else [],
        doubtful=doubtful,
        closing=closing,
    )
    lines = tuple(line.until(stop) if line.role is Role.HISTORY else line for line in panel.lines)
    return replace(panel, lines=lines, remarks=(*panel.remarks, *remarks))
