"""What the one-click forecast does to a panel first: it makes room for skipped periods, and leaves
out those that have not ended.
"""

from dataclasses import replace

import numpy as np

from wadecast.errors import InputError
from wadecast_addin.tables.grid import SHEET_COLUMNS, SHEET_ROWS
from wadecast_addin.tables.guess.last_actual import cut_at
from wadecast_addin.tables.panel import NOWHERE, Line, Panel, Role
from wadecast_addin.tables.periods.spans import last_days
from wadecast_addin.tables.remarks import SkipWarning, warning
from wadecast_addin.tables.request import Request

MOST_ESTIMATED = 0.3
FEWEST_PERIODS = 3


def with_skipped_periods(panel: Panel) -> Panel:
    """As gaps. Periods that are too uneven for that stay as they are, with their warning."""
    calendar = panel.calendar
    steps = (np.array(calendar.ticks) - calendar.ticks[0]) / calendar.step
    count = int(steps[-1]) + 1
    if (
        (steps % 1).any()
        or (np.diff(steps) < 1).any()
        or not 0 < count - len(steps) <= MOST_ESTIMATED * count
    ):
        return panel
    places = steps.astype(int).tolist()
    ticks = [calendar.ticks[0] + at * calendar.step for at in range(count)]
    own = dict(zip(places, calendar.labels, strict=True))
    labels = [own[at] if at in own else calendar.label_at(round(ticks[at])) for at in range(count)]

    def spread_out(line: Line) -> Line:
        values, cells = np.full(count, np.nan), np.full((count, 2), NOWHERE)
        values[places], cells[places] = line.values, line.cells
        flaws = {places[at]: flaw for at, flaw in line.flaws.items()}
        summed_in = tuple(labels) if line.summed_in else ()
        return replace(line, values=values, cells=cells, flaws=flaws, summed_in=summed_in)

    return replace(
        panel,
        calendar=replace(calendar, labels=tuple(labels), ticks=tuple(ticks)),
        lines=tuple(map(spread_out, panel.lines)),
        remarks=tuple(one for one in panel.remarks if not isinstance(one, SkipWarning)),
        events={places[at]: label for at, label in panel.events.items()},
    )


def without_unfinished_periods(panel: Panel, request: Request) -> Panel:
    """Unless the user has said where the history ends, by a flag or by selecting the periods."""
    is_bounded = [
        len(x.rows) < SHEET_ROWS and len(x.columns) < SHEET_COLUMNS for x in panel.grid.chosen
    ]
    try:
        ends = last_days(panel.calendar)
    except InputError:  # the dates cannot be continued, which is reported where that matters
        return panel
    if request.last_actual or (any(is_bounded) and not panel.is_list) or ends is None:
        return panel
    stop, labels = sum(day < request.today for day in ends), panel.calendar.labels
    if not any(np.isfinite(x.values[stop:]).any() for x in panel.lines if x.role is Role.HISTORY):
        return panel
    if stop < FEWEST_PERIODS:
        said = (
            f"The periods from {labels[stop]} on have not ended yet, but were read as history, "
            "for want of any other."
        )
        return replace(panel, remarks=(*panel.remarks, warning(said)))
    cure = request.cure(
        "select the periods to use" * (not panel.is_list), "name the last with --last-actual"
    )
    opening = f"Left out, as the periods from {labels[stop]} on have not ended yet"
    return cut_at(panel, stop, opening, f"To use such figures, {cure}." * bool(cure), doubtful=True)
