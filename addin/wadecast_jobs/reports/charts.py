"""Native Excel charts in the house style."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from wadecast_jobs.reports.safe_text import xml_text
from wadecast_jobs.reports.styles import GREY, NAVY, PALE, PALETTE

# First row, first column, last row, last column.
Cells = tuple[int, int, int, int]
_SMALL = {"size": 9, "color": GREY}
_DARK = {"size": 9, "color": "#222222"}
_TYPES = {
    "line": {"type": "line"},
    "bar": {"type": "bar"},
    "steps": {"type": "bar", "subtype": "stacked"},
    "scatter": {"type": "scatter", "subtype": "straight"},
}
# For a chart of steps, in pixels: a letter of a name, the margin beside it, and the title.
_LETTER_WIDTH, _MARGIN, _TITLE_HEIGHT = 6.2, 30, 40


@dataclass(frozen=True)
class Trace:
    """One series of a chart.

    Its name is a cell, so a user's heading is never taken for a formula.
    """

    name: Cells
    categories: Cells
    values: Cells
    colour: str = NAVY
    width: float = 2.0
    dash: str = "solid"
    marker: bool = False
    labels: str = ""  # the number format of its figures: a step without one shows none


@dataclass(frozen=True)
class Chart:
    kind: str  # "line", "bar", "steps" (stacked bars without a scale) or "scatter"
    title: str
    traces: list[Trace]
    height: int = 340  # pixels
    x_axis: dict[str, Any] = field(default_factory=dict)
    y_axis: dict[str, Any] = field(default_factory=dict)
    band: tuple[Trace, Trace] | None = None  # its lower edge, and its width
    longest_name: int = 0  # of the steps, in letters
    has_folded_data: bool = False


def quiet_traces(
    cells: Iterable[tuple[Cells, Cells, Cells]], *, marker: bool = False
) -> list[Trace]:
    """Return a trace for each name, categories and values. Once colours run out, they dash."""
    colours = len(PALETTE)
    return [
        Trace(*where, PALETTE[turn % colours], 1.25, "solid" if turn < colours else "dash", marker)
        for turn, where in enumerate(cells)
    ]


def draw(workbook: Any, sheet: str, chart: Chart, width: int) -> Any:
    drawn = workbook.add_chart(dict(_TYPES[chart.kind]))
    for trace in chart.traces:
        drawn.add_series({**_cells(sheet, trace), **_look(chart.kind, trace)})
    legend: dict[str, Any] = {
        "position": "bottom",
        "font": _SMALL,
        "none": chart.kind in ("bar", "steps"),
    }
    if chart.band:
        lines, drawn = drawn, workbook.add_chart({"type": "area", "subtype": "stacked"})
        for trace, fill in zip(chart.band, ({"none": True}, {"color": PALE}), strict=True):
            drawn.add_series({**_cells(sheet, trace), "fill": fill, "border": {"none": True}})
        drawn.combine(lines)
        legend["delete_series"] = [0]
    # XlsxWriter would take a title such as "Sales!Q1" for a formula, and has no option not to.
    drawn._process_names = lambda name, formula: (name and xml_text(name), formula)
    across, up = _axes(chart)
    drawn.set_x_axis(across)
    drawn.set_y_axis(up)
    drawn.set_title({"name": chart.title, "name_font": {"size": 12, "color": NAVY}})
    drawn.set_legend(legend)
    drawn.set_chartarea({"border": {"color": "#E3E7ED"}})
    drawn.set_size({"width": width, "height": chart.height})
    if chart.kind == "steps":
        drawn.set_plotarea({"layout": _plot_area(chart, width)})
    if chart.has_folded_data:
        drawn.show_hidden_data()
    return drawn


def _axes(chart: Chart) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return XlsxWriter's options for the horizontal axis and the vertical one."""
    grid = {"major_gridlines": {"visible": True, "line": {"color": "#E3E7ED"}}}
    axis = {
        "num_font": _SMALL,
        "name_font": _SMALL,
        "line": {"color": "#C5CCD6"},
        "label_position": "low",
    }
    across, up = {**axis, **chart.x_axis}, {**axis, **chart.y_axis}
    if chart.kind == "bar":
        return {**across, **grid}, {**up, "reverse": True}
    if chart.kind == "steps":
        names = {"num_font": _DARK, "line": {"color": GREY}, "major_tick_mark": "none"}
        no_scale = {"visible": False, "major_gridlines": {"visible": False}}
        return no_scale, {**up, **grid, **names, "reverse": True, "interval_unit": 1}
    if chart.kind == "line":
        points = chart.traces[0].categories[2] - chart.traces[0].categories[0] + 1
        step = -(-points // 12)
        across |= {"text_axis": True, "interval_unit": step, "interval_tick": step}
        across["num_font"] = {**_SMALL, "rotation": -45} if points > 24 else _SMALL
        if points == 1:  # which an area would put on the other axis
            across["position_axis"] = "between"
    return across, {**up, **grid}


def _plot_area(chart: Chart, width: int) -> dict[str, float]:
    """Return the plot's place, in shares of the chart, that leaves each name one unbroken line."""
    left = min(0.5, (chart.longest_name * _LETTER_WIDTH + _MARGIN) / width)
    top = _TITLE_HEIGHT / chart.height
    return {"x": left, "y": top, "width": 1 - left - _MARGIN / width, "height": 0.97 - top}


def _cells(sheet: str, trace: Trace) -> dict[str, Any]:
    return {
        "name": [sheet, *trace.name[:2]],
        "categories": [sheet, *trace.categories],
        "values": [sheet, *trace.values],
    }


def _look(kind: str, trace: Trace) -> dict[str, Any]:
    paint = {"color": trace.colour}
    if kind == "bar":
        labels = {"value": True, "num_format": trace.labels or "0.0%", "font": _SMALL}
        return {"fill": paint, "gap": 50, "data_labels": labels}
    if kind == "steps":
        look = {"fill": paint if trace.colour else {"none": True}, "gap": 40}
        # Excel allows no label outside a stacked bar. One at the base of an unseen bar looks so.
        labels = {"value": True, "num_format": trace.labels, "position": "inside_base"}
        return {**look, "data_labels": {**labels, "font": _DARK}} if trace.labels else look
    line = (
        {**paint, "width": trace.width, "dash_type": trace.dash} if trace.width else {"none": True}
    )
    dot = {"type": "circle", "size": 5 if trace.width else 9, "fill": paint, "border": paint}
    return {"line": line, "marker": dot if trace.marker else {"type": "none"}}
