"""Sums a panel's periods into longer ones."""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_addin.tables.grid import enclosing
from wadecast_addin.tables.panel import NOWHERE, Flaw, Line, Measure, Panel
from wadecast_addin.tables.periods.labels import Label
from wadecast_addin.tables.periods.spans import SEASONS, bucket, bucket_calendar, day_of
from wadecast_addin.tables.remarks import Remark, listed, warning

_NOT_SUMMED = {
    Measure.OPENING: "taken at the start, as opening balances",
    Measure.BALANCE: "taken at the end, as balances",
    Measure.RATIO: "averaged, as ratios",
}


def in_periods_of(panel: Panel, every: str, measure_of: Callable[[Line], Measure]) -> Panel:
    """Only whole ones are kept."""
    calendar = panel.calendar
    outside = [calendar.label_at(round(calendar.ticks[0] - calendar.step)), *calendar.following(1)]
    days = [day for label in (*calendar.labels, *outside) if (day := day_of(label))]
    if len(days) < len(calendar.labels) + 2:
        raise InputError(
            f"The periods have no years, so they cannot be summed by {every}. Add them."
        )
    *ticks, before, after = (bucket(day, every) for day in days)
    if len(set(ticks)) == len(ticks) and calendar.season == SEASONS[every]:
        return panel
    if len(set(ticks)) <= ticks[-1] - ticks[0] or len(set(ticks)) == len(ticks):
        raise InputError(f"The table has no figures for some {every}s. Choose a longer period.")
    first, last = ticks[0] + (before == ticks[0]), ticks[-1] - (after == ticks[-1])
    if first > last:
        raise InputError(f"The table holds no whole {every}. Choose a shorter period.")
    longer = bucket_calendar(first, last, every)
    edges = np.searchsorted(ticks, np.arange(first, last + 2))
    area = enclosing([line.area for line in panel.lines if line.is_on_sheet])
    remarks = [
        Remark(f"The figures in {area} were summed by {every}, where it was whole.", False, (area,))
    ]
    measures = {line: measure_of(line) for line in panel.lines}
    for measure, how in _NOT_SUMMED.items():
        names = [quoted(x.naming.label) for x in panel.lines if measures[x] is measure]
        remarks += [Remark(f"Not summed, but {how}: {listed(list(dict.fromkeys(names)))}.")] * bool(
            names
        )
    cut = (calendar.labels[: edges[0]], calendar.labels[edges[-1] :])
    remarks += [
        warning(f"Left out, as they make no whole {every}: {some[0]} to {some[-1]}.")
        for some in cut
        if some
    ]
    unfinished = panel.unfinished
    if unfinished:
        start = max(0, ticks[unfinished.start] - first)
        unfinished = unfinished._replace(start=start) if start < len(longer.labels) else None
    return replace(
        panel,
        unfinished=unfinished,
        calendar=longer,
        events={
            ticks[at] - first: x for at, x in panel.events.items() if first <= ticks[at] <= last
        },
        lines=tuple(
            _summed(line, measure, edges, longer.labels) for line, measure in measures.items()
        ),
        remarks=(*panel.remarks, *remarks),
    )


def _summed(line: Line, measure: Measure, edges: np.ndarray, labels: tuple[Label, ...]) -> Line:
    """A period shows its first cell without a figure, or else its last cell."""
    sums = np.add.reduceat(line.values[: edges[-1]], edges[:-1])
    values = {
        Measure.FLOW: sums,
        Measure.OPENING: line.values[edges[:-1]],
        Measure.BALANCE: line.values[edges[1:] - 1],
        Measure.RATIO: sums / np.diff(edges),
    }[measure]
    cells = np.full((len(values), 2), NOWHERE)
    flaws: dict[int, Flaw] = {}
    elsewhere: dict[int, str] = {}
    for at, (start, stop) in enumerate(itertools.pairwise(edges)):
        lacking = start + np.flatnonzero(np.isnan(line.values[start:stop]))
        placed = start + np.flatnonzero(line.cells[start:stop, 0] != NOWHERE)
        shown = next(iter([*lacking, *placed[::-1]]), start)
        cells[at] = line.cells[shown]
        if shown in line.elsewhere:
            elsewhere[at] = line.elsewhere[shown]
        flaws |= {at: line.flaws[shown]} if shown in line.flaws else {}
    return replace(
        line,
        values=values,
        cells=cells if (cells != NOWHERE).any() else line.cells[: len(values)],
        flaws=flaws,
        elsewhere=elsewhere,
        summed_in=labels if line.summed_in else (),
    )
