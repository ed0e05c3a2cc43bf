"""Whatever the shape and the clutter: the same histories, and an account of every number."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.strategies import cases
from tests.tables import books as laid_out
from tests.tables.books import SHAPES, books, cluttered, named_cells
from wadecast import InputError
from wadecast.cells.arithmetic import checked_arithmetic
from wadecast_books.request import Request
from wadecast_books.sheets.grid import dense_grid
from wadecast_books.sheets.workbook import clicked_workbook
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS


def read(rows, command="forecast", **choices):
    with checked_arithmetic():
        return JOBS[command].read(
            Inputs(clicked_workbook(dense_grid("Books", rows)), Request(**choices))
        )


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=cases(25))
@given(books=books())
def test_every_shape_gives_the_same_histories(shape, books):
    table = read(cluttered(shape(books), books.rng))
    assert {one.name: one.figures.round(2).tolist() for one in table.columns} == books.histories
    assert table.calendar.season == 12


@pytest.mark.parametrize(
    "shape",
    [
        laid_out.versions_under_each_period,
        laid_out.versions_under_each_line,
        laid_out.versions_in_blocks,
        laid_out.long_table,
    ],
)
@settings(max_examples=10)
@given(books=books())
def test_each_line_keeps_its_budget(shape, books):
    table = read(cluttered(shape(books), books.rng), "combine", actual=("Cakes",))
    assert table.actual.values.tolist() == books.histories["Cakes"]
    assert [(one.name, one.values.tolist()) for one in table.methods] == [
        ("Budget", books.budget("Cakes"))
    ]


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=cases(25))
@given(books=books(), strays=st.integers(1, 6), command=st.sampled_from(["forecast", "smooth"]))
def test_every_number_is_used_or_named(shape, books, strays, command):
    """Stray numbers land anywhere, on the table too. A used figure is known by its value."""
    rows = cluttered(shape(books), books.rng)
    cells = [[*row, *[None] * (max(map(len, rows)) + 6 - len(row))] for row in [*rows, [], [], []]]
    for _ in range(strays):
        row, column = (int(books.rng.integers(size)) for size in (len(cells), len(cells[0])))
        cells[row][column] = round(books.rng.uniform(10_000, 19_000), 3)
    try:
        table = read(cells, command)
    except InputError:
        return
    totals = [one.column for one in table.shown_sums] if command == "forecast" else []
    used = {x for one in (*table.columns, *totals) for x in one.values.tolist()}
    named = named_cells([*table.source.notes, *table.source.warnings])
    lost = [
        (r, c, cell)
        for r, row in enumerate(cells)
        for c, cell in enumerate(row)
        if isinstance(cell, float) and cell not in used and (r, c) not in named
    ]
    assert lost == []


def test_figures_along_the_periods_that_were_not_read_are_a_warning():
    rows = [
        ["Account", "Jan 2024", "Feb 2024", "Mar 2024", "Apr 2024"],
        ["Sales", 5.0, 6.0, 8.0, 7.0],
        ["Refunds", "see", "note", "below", 3.5],
    ]
    assert read(rows).source.warnings == (
        "These figures line up with the table's periods, but were not read: E3.",
    )


@given(
    st.lists(st.integers(1, 4), min_size=2, max_size=4),
    st.integers(0, 10**6),
    st.sampled_from([0, 2]),
    st.booleans(),
)
def test_worked_out_lines_are_known_by_their_rounded_figures(sizes, seed, places, totals_first):
    rng, rows, expected, sums = np.random.default_rng(seed), [], {}, []
    for section, size in enumerate(sizes):
        parts = rng.uniform(500, 9000, (size, 12))
        names = [f"Item {chr(97 + section)}{chr(97 + at)}" for at in range(size)]
        lines = [
            [name, *values.round(places).tolist()]
            for name, values in zip(names, parts, strict=True)
        ]
        sums.append(parts.sum(axis=0))
        total = [f"Total {chr(97 + section)}", *sums[-1].round(places).tolist()]
        rows += [total, *lines] if totals_first else [*lines, total]
        expected[total[0]] = dict.fromkeys(names, 1)
    signs = [1, *rng.choice([1, -1], len(sizes) - 2).tolist(), -1]
    expected["What is left"] = dict(zip(expected, signs, strict=True))
    rows.append(["What is left", *(np.array(signs) @ sums).round(places).tolist()])
    table = read([["Line", *(f"2023-{month:02}" for month in range(1, 13))], *rows])
    assert {total.column.name: total.parts for total in table.shown_sums} == expected
    assert len(table.columns) == sum(sizes) + 1


@given(st.integers(0, 10**6), st.integers(3, 36), st.sampled_from([3, 30, 3000]))
def test_unrelated_lines_are_never_taken_for_sums(seed, periods, level):
    figures = np.random.default_rng(seed).normal(level, level / 10, (25, periods)).round() * 1.0
    figures *= np.random.default_rng(seed).integers(1, 4, (25, 1))
    rows = [[f"Line {chr(97 + at)}x", *values] for at, values in enumerate(figures.tolist())]
    assert read([["Line", *(f"{2000 + at}" for at in range(periods))], *rows]).shown_sums == ()
