"""A statement: periods one way, and the other way lines, in sections and in any versions."""

from collections import Counter
from dataclasses import replace

import numpy as np

from wadecast_addin.tables import words
from wadecast_addin.tables.grid import SHEET_COLUMNS, SHEET_ROWS, Area
from wadecast_addin.tables.panel import NOWHERE, Flaw, Line, Naming, Panel, Role
from wadecast_addin.tables.periods.axis import heading_above
from wadecast_addin.tables.periods.calendar import Calendar, Timeline
from wadecast_addin.tables.periods.labels import Label, undressed
from wadecast_addin.tables.periods.order import oldest_first
from wadecast_addin.tables.periods.timeline import timeline
from wadecast_addin.tables.remarks import Remark
from wadecast_addin.tables.shapes import undated, years_by_months
from wadecast_addin.tables.shapes.figures import read_figures
from wadecast_addin.tables.shapes.headings import Headings, column_headings
from wadecast_addin.tables.shapes.layout import Layout
from wadecast_addin.tables.shapes.row_labels import row_labels
from wadecast_addin.tables.shapes.row_totals import with_blanks_shown_nil
from wadecast_addin.tables.shapes.sections import line_indents, with_sections
from wadecast_addin.tables.shapes.slots import Slots, period_slots
from wadecast_addin.tables.shapes.titles import title_above
from wadecast_addin.tables.shapes.versions import Slot
from wadecast_addin.tables.view import Kind

# For each version and second label, the row of the view that holds each period.
_Rows = dict[tuple[str, str], list[int]]


def read_statement(layout: Layout) -> Panel:
    axis, view = layout.axis, layout.axis.view
    headings = (row_labels if view.across else column_headings)(layout)
    namings = with_sections(layout, headings)
    is_grid = axis.comes_round and years_by_months.fits([namings[x] for x in layout.figure_lines])
    slots = period_slots(layout, headings, whole=is_grid)
    calendar, rows, on_periods = _calendar(layout, slots.periods)
    lines, on_figures = _lines(layout, namings, rows)
    if not is_grid:
        lines, on_blanks = with_blanks_shown_nil(layout, lines)
        on_figures += on_blanks
    every_line = [*axis.lines, *layout.lines]
    labelled = [view.area([row], every_line) for row in headings.rows if not view.across]
    labelled += [view.area([row], layout.lines) for row in headings.rows if view.across]
    labelled += [view.area([axis.start, axis.last], [x]) for x in (*axis.lines, *layout.echoes)]
    span = view.area([axis.first, axis.last], [0])
    panel = Panel(
        view.grid,
        calendar,
        tuple(lines),
        (*on_periods, *slots.remarks, *on_figures),
        corner=view.area(
            [min([axis.start, *headings.rows])], [min(axis.lines + layout.figure_lines)]
        ),
        along=Area(range(SHEET_ROWS), span.columns)
        if view.across
        else Area(span.rows, range(SHEET_COLUMNS)),
        labelled=tuple(labelled),
        not_a_history=undated.why_no_history(layout),
        year_ends_with=slots.year_ends_with,
        blanks=_blanks(layout, namings),
        events={} if is_grid else _events(layout, namings, rows),
        label_headings=_label_headings(layout, headings),
        title=title_above(view.grid, layout.area),
        period_headings=slots.other_headings,
        is_headed_year_to_date=slots.is_year_to_date,
    )
    if is_grid:
        return years_by_months.in_one_line(panel)
    return replace(
        panel,
        year_columns=_year_columns(layout, namings, slots.year_columns),
        year_before=_year_before(layout, namings, rows, slots),
    )


def _calendar(layout: Layout, slots: list[Slot]) -> tuple[Calendar, _Rows, list[Remark]]:
    axis = layout.axis
    # A period that comes again in the same version is a later one, or else a fault to report.
    seen: Counter[tuple[float | None, str, str]] = Counter()
    firsts: dict[tuple[float | None, int], Slot] = {}
    keys = []
    for slot in slots:
        seen[slot.period, slot.version, slot.facet] += 1
        keys.append((slot.period, seen[slot.period, slot.version, slot.facet]))
        firsts.setdefault(keys[-1], slot)
    own = list(firsts.values())
    if axis.schemes:
        line, remarks = timeline([_shown(slot.label) for slot in own], axis.schemes)
    else:
        labels: list[Label] = [slot.label or at for at, slot in enumerate(own, 1)]
        line = Timeline(labels, list(range(1, len(own) + 1)), 1, None, int)
        remarks = undated.doubts(layout)
    order, faults = oldest_first(line, lambda at: axis.view.address(own[at].row, axis.line or 0))
    in_order = list(firsts)
    place = {in_order[at]: period for period, at in enumerate(order)}
    rows: _Rows = {}
    for slot, key in zip(slots, keys, strict=True):
        if (slot.version, slot.facet) not in rows:
            rows[slot.version, slot.facet] = [NOWHERE] * len(order)
        rows[slot.version, slot.facet][place[key]] = slot.row
    return (
        line.calendar(
            axis.heading if not axis.view.across or words.PERIOD.found_in(axis.heading) else "",
            order,
        ),
        rows,
        remarks + faults,
    )


def _shown(label: str) -> str:
    """Without a version's name or a footnote mark. The letter of 2024A is part of the label."""
    period, mark = undressed(label)
    return label if len(mark) == 1 and label.endswith(mark) else period


def _lines(
    layout: Layout, namings: dict[int, Naming], rows: _Rows
) -> tuple[list[Line], list[Remark]]:
    view, figure_lines = layout.axis.view, layout.figure_lines
    # By line, then version, then period.
    places = np.array(list(rows.values()))
    absent, shape = places == NOWHERE, (len(figure_lines), *places.shape)
    picks = places[None], np.array(figure_lines)[:, None, None]
    kinds, plain = view.kinds[picks] * ~absent, np.where(absent, np.nan, view.plain[picks])
    flat = places.ravel().tolist()
    figures = read_figures(
        kinds.ravel(),
        plain.ravel(),
        lambda at: view.cell(flat[at % len(flat)], figure_lines[at // len(flat)]),
        view.grid.usual_decimal_mark,
    )
    flaws: dict[int, dict[int, Flaw]] = {}
    for at, flaw in figures.flaws.items():
        flaws.setdefault(at // shape[2], {})[at % shape[2]] = flaw
    values = figures.values.reshape(shape)
    sheet_places = np.array(view.grid.columns if view.across else view.grid.rows)[places]
    picked, indents = _picked(layout), line_indents(layout)
    lines = []
    for at, line in enumerate(figure_lines):
        for turn, (version, facet) in enumerate(rows):
            cells = np.empty((shape[2], 2), dtype=np.intp)
            cells[:] = view.place(0, line)
            cells[:, int(view.across)] = sheet_places[turn]
            cells[absent[turn]] = NOWHERE
            naming = namings[line]
            lines.append(
                Line(
                    replace(naming, parts=(*naming.parts, facet)) if facet else naming,
                    view.line_name(line),
                    values[at, turn],
                    cells,
                    flaws.get(at * shape[1] + turn, {}),
                    version,
                    line in layout.apart,
                    picked.get(line),
                    indent=indents.get(line, 0),
                    role=Role.PLAN if version else Role.HISTORY,
                )
            )
    return lines, figures.remarks


def _year_columns(
    layout: Layout, namings: dict[int, Naming], slots: list[Slot]
) -> dict[str, tuple[Line, ...]]:
    """Of all labelled lines, as one that has no actuals yet may have a budget."""
    columns = {}
    for slot in slots:
        holds_figure = layout.axis.view.data[slot.row]
        lines = [x for x in layout.lines if holds_figure[x] and x in namings and namings[x].label]
        if lines:
            heading = " ".join(dict.fromkeys([slot.label, slot.version])).strip()
            column = _lines(replace(layout, figure_lines=lines), namings, {("", ""): [slot.row]})
            columns[heading] = tuple(column[0])
    return columns


def _year_before(
    layout: Layout, namings: dict[int, Naming], rows: _Rows, slots: Slots
) -> tuple[Line, ...]:
    if not slots.year_before:
        return ()
    period_of = {slot.row: slot.period for slot in slots.periods}
    earlier = {slot.period: slot.row for slot in slots.year_before}
    # A period to come may have a budget, but no column of actuals.
    own_rows = np.max(list(rows.values()), axis=0).tolist()
    beside = [earlier.get(period_of[row], NOWHERE) for row in own_rows]
    return tuple(_lines(layout, namings, {("", ""): beside})[0])


def _label_headings(layout: Layout, headings: Headings) -> tuple[str, ...]:
    axis = layout.axis
    if axis.line is None or not axis.view.across:
        return ()
    return tuple(filter(None, (axis.view.text(column, axis.line) for column in headings.rows)))


def _events(layout: Layout, namings: dict[int, Naming], rows: _Rows) -> dict[int, str]:
    view, start = layout.axis.view, layout.axis.start
    above = range(max(0, (layout.axis.line or 0) - 4), layout.axis.line or 0) if view.across else ()
    labels = {line: heading_above(view, start, line) for line in above}
    labels |= {x: one.label for x, one in namings.items() if x not in layout.figure_lines}
    lines = [line for line, label in labels.items() if words.EVENT.is_all_of(label)]
    return {
        period: view.text(row, line)
        for line in lines
        for some in rows.values()
        for period, row in enumerate(some)
        if row != NOWHERE and view.kinds[row, line] in (Kind.TEXT, Kind.PERIOD)
    }


def _picked(layout: Layout) -> dict[int, int]:
    """The turn of each line in the selection."""
    view = layout.axis.view
    lines = dict.fromkeys(line for area in view.grid.selection for line in view.inside(area)[1])
    return {line: turn for turn, line in enumerate(lines)}


def _blanks(layout: Layout, namings: dict[int, Naming]) -> tuple[tuple[str, str], ...]:
    view, taken = layout.axis.view, {*layout.figure_lines, *layout.echoes, *layout.axis.lines}
    sections = {name for naming in namings.values() for name in naming.sections}
    return tuple(
        (naming.label, view.line_name(line))
        for line, naming in namings.items()
        if line not in taken and naming.label and not (view.across and naming.label in sections)
    )
