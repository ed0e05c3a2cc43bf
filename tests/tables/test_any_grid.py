from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.samples import month_ends, turned
from tests.strategies import ODD_CELLS, cases, grids
from wadecast import InputError
from wadecast.cells.arithmetic import checked_arithmetic
from wadecast_books.cells import Area
from wadecast_books.periods.labels import text_of
from wadecast_books.request import Request
from wadecast_books.sheets.grid import dense_grid
from wadecast_books.sheets.workbook import clicked_workbook
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.printouts import as_json
from wadecast_jobs.registry import JOBS
from wadecast_jobs.reports.writer import write_page
from wadecast_jobs.settings import Settings

HEADINGS = st.one_of(
    st.sampled_from(["Actual", "y", "y1", "e1", "a1", "Year", "Total", "Plan", "%"]), ODD_CELLS
)


@st.composite
def sheets(draw):
    rows = draw(grids())
    if draw(st.booleans()):
        labels = draw(
            st.sampled_from([month_ends(14), range(2001, 2015), range(1, 15), ["Jan", "Feb"] * 7])
        )
        rows = [[label, *row] for label, row in zip(labels, rows, strict=False)]
    if draw(st.booleans()):
        rows.insert(0, [draw(HEADINGS) for _ in rows[0]])
    grid = dense_grid("Sheet", turned(rows) if draw(st.booleans()) else rows)
    spans = st.builds(
        lambda start, size: range(start, start + size), st.integers(0, 6), st.integers(1, 9)
    )
    return replace(grid, selection=tuple(draw(st.lists(st.builds(Area, spans, spans), max_size=2))))


@pytest.mark.slow
@pytest.mark.parametrize("name", JOBS)
@settings(max_examples=cases(250))
@given(grid=sheets())
@example(grid=dense_grid("Sheet", [[day, 9e307, 0.0, 0.0] for day in month_ends(2)]))
@example(grid=dense_grid("Sheet", [[day, 5e307, 0.0, 6e307] for day in month_ends(2)]))
def test_any_grid_ends_in_a_finite_result_or_an_input_error(name, grid):
    try:
        with checked_arithmetic():
            work = JOBS[name].run(Inputs(clicked_workbook(grid), Request()), Settings())
            with pytest.raises(StopIteration) as finished:
                next(work)
            outcome = finished.value.value
            as_json.to_json(outcome.json())
            printed, report = outcome.text(), write_page(outcome.page())
    except InputError:
        return
    headings = {text_of(cell) for row in grid.cells for cell in row}
    assert not {"nan", "inf", "-inf", "inf%"} & set(printed.split()) - headings
    assert report.startswith(b"PK")
