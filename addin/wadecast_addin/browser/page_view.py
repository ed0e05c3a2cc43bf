"""A report's page as plain data for the screen: its sentences, tables and charts, in their order.

addin/web/src/screens/views.ts gives the shapes.
"""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from wadecast_books import SOURCE_HEADING
from wadecast_jobs.reports.charts import Cells, Chart, Trace
from wadecast_jobs.reports.page import Block, Entry, Page, entry_in

_Json = dict[str, Any]
_MOST_ROWS = 250  # of a table. The workbook has them all.


def view_page(page: Page) -> _Json:
    """Return the page's parts, split into the answer and the workings.

    The workings start on the second printed page, or else at What was used.
    """
    page.runs.sort(key=lambda run: run.top)
    tables = {block.top - 1: block for block in page.tables}
    answer: list[_Json] = []
    workings: list[_Json] = []
    parts, index = answer, 0
    while index < len(page.rows):
        row = page.rows[index]
        if row.starts_page or (row.prose and row.entries[0].value == SOURCE_HEADING):
            parts = workings
        if block := tables.get(index):
            parts.append(_table(page, block))
            index += block.height
        else:
            parts += _parts_in_row(page, index)
        index += 1
    return {"answer": answer, "workings": workings}


def _parts_in_row(page: Page, index: int) -> Iterator[_Json]:
    row = page.rows[index]
    if charts := [placed[index] for placed in (page.charts, page.charts_beside) if index in placed]:
        yield {"type": "charts", "charts": [_chart(page, chart) for chart in charts]}
    elif row.prose and row.entries[0].value:
        yield {"type": "text", "look": row.entries[0].look, "text": row.entries[0].value}
    elif index in page.choices:
        prompt, shown = (str(row.entries[column].value) for column in (0, 1))
        text = f"{prompt.rstrip(':')}: {shown}. The workbook has a list to pick another from."
        yield {"type": "text", "look": "remark", "text": text}


def _entries(page: Page, index: int) -> dict[int, Entry]:
    """Return a row's cells, which a long table keeps in a run."""
    last = bisect_right(page.runs, index, key=lambda run: run.top) - 1
    if last < 0 or index not in (run := page.runs[last]).rows:
        return page.rows[index].entries
    columns = range(run.figures.shape[1])
    return {column: entry_in(run, index - run.top, column) for column in columns}


def _cell(entry: Entry | None) -> list[object]:
    """Return a cell's value, look and number format. A date becomes text."""
    if entry is None or entry.look == "unseen":
        return [None, "", ""]
    value: object = entry.value
    if isinstance(value, dt.date):
        spec = entry.numbers.spec
        value = value.strftime(spec) if spec.startswith("%") else value.isoformat()
    elif value == "#N/A" and entry.formula:  # it only keeps a point off a chart
        value = None
    return [value, entry.look, entry.numbers.code]


def _table(page: Page, block: Block) -> _Json:
    shown = range(block.top - 1, block.top + min(block.height, _MOST_ROWS))
    rows = [_entries(page, index) for index in shown]
    width = 1 + max(max(entries, default=0) for entries in rows)
    headings, *body = ([_cell(entries.get(column)) for column in range(width)] for entries in rows)
    return {
        "type": "table",
        "headings": headings,
        "rows": body,
        "folded": [row for row, index in enumerate(shown[1:]) if page.rows[index].is_folded],
        "more": block.height - len(body),
        "variances": [
            [top - block.top, left, bottom - block.top, right]
            for top, left, bottom, right in page.variance_cells
            if block.top <= top < block.top + block.height
        ],
    }


def _cells(page: Page, corners: Cells) -> list[list[object]]:
    top, left, bottom, right = corners
    rows = (_entries(page, index) for index in range(top, bottom + 1))
    return [_cell(entries.get(column)) for entries in rows for column in range(left, right + 1)]


def _trace(page: Page, trace: Trace) -> _Json:
    places = {name: _cells(page, getattr(trace, name)) for name in ("name", "categories", "values")}
    return vars(trace) | places


def _chart(page: Page, chart: Chart) -> _Json:
    return {
        "kind": chart.kind,
        "title": chart.title,
        "height": chart.height,
        "xAxis": chart.x_axis,
        "yAxis": chart.y_axis,
        "traces": [_trace(page, trace) for trace in chart.traces],
        "band": [_trace(page, trace) for trace in chart.band or ()],
    }
