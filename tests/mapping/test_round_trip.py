"""A mapping holds every decision: through JSON, it gives the same books from fresh tables."""

import json
from dataclasses import fields, is_dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import ledgers
from tests.frozen.corpus import CASES
from tests.mapping.books import (
    GRANTS,
    MONTHS,
    PLAIN,
    SALES,
    SO_FAR,
    TO_JULY,
    WAGES,
    budget,
    statement,
)
from tests.strategies import cases
from tests.tables.archive_layouts import OF_ONE_FORECASTER, OF_SEVERAL_FORECASTERS, made_up
from tests.tables.books import SHAPES, books, cluttered
from wadecast import InputError
from wadecast_books import read
from wadecast_books.apply.books import apply_mapping
from wadecast_books.find.tables import Tables
from wadecast_books.mapping.as_json import mapping_from_json, mapping_to_json
from wadecast_books.request import Purpose, Request
from wadecast_books.sheets.grid import dense_grid
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.sheets.workbook import Workbook, open_workbook


def workbook_of(sheets):
    def sheet(name, rows):
        cells = [[float(cell) if type(cell) is int else cell for cell in row] for row in rows]
        return Sheet(name, True, lambda: dense_grid(name, cells))

    return Workbook(tuple(sheet(name, rows) for name, rows in sheets.items()), "books.xlsx")


def contents(value):
    """All that a value holds, in a form that == compares in full."""
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if is_dataclass(value):
        parts = {part.name: getattr(value, part.name) for part in fields(value)}
        return type(value).__name__, contents(parts | {"grid": None})
    if isinstance(value, dict):
        return [(key, contents(item)) for key, item in value.items()]
    if isinstance(value, tuple | list):
        return list(map(contents, value))
    return None if callable(value) else value


def check_round_trip(open_it, request):
    """`open_it` gives the workbook afresh, so that nothing parsed or summed is shared."""
    reading = read(open_it(), request)
    text = mapping_to_json(reading.mapping)
    json.loads(text, parse_constant=pytest.fail)
    mapping = mapping_from_json(text)
    assert mapping == reading.mapping
    again = apply_mapping(Tables(open_it(), request), mapping)
    assert contents(again) == contents(reading.books)
    assert again.source == reading.books.source
    return again


PURPOSES = [Purpose.ONE_SERIES, Purpose.ALL_SERIES, Purpose.YEAR_IF_ANY]


@settings(max_examples=cases(60))
@given(books(), st.sampled_from(SHAPES), st.sampled_from(PURPOSES), st.booleans())
def test_statements_and_lists_in_any_shape(made, shape, purpose, by_quarter):
    rows = cluttered(shape(made), made.rng)
    every = "quarter" if by_quarter and len(made.days) >= 12 else None
    request = Request(purpose, every=every)
    assert check_round_trip(lambda: workbook_of({"Books": rows}), request).series


@settings(max_examples=cases(32))
@given(st.integers(0, 999), st.sampled_from(list(ledgers.EXPORTS)), st.sampled_from(PURPOSES[1:]))
def test_ledgers_in_any_export(seed, export, purpose):
    sheets = ledgers.EXPORTS[export](ledgers.random_books(seed, months=7))
    assert check_round_trip(lambda: workbook_of(sheets), Request(purpose)).series


@pytest.mark.slow
@pytest.mark.parametrize("book", [book for book, _ in CASES], ids=lambda book: book.name)
def test_made_up_books_for_every_purpose(book):
    served = 0
    for purpose in Purpose:
        try:
            read(open_workbook(book), Request(purpose))
        except InputError:
            continue
        check_round_trip(lambda: open_workbook(book), Request(purpose))
        served += 1
    assert served


def test_a_budget_on_two_sheets():
    sheets = {
        "Books": statement(PLAIN),
        "Income budget": budget({"Sales": 9000}),
        "Cost budget": budget({"Wages": 5000, "Rent": 1800}),
    }
    found = check_round_trip(lambda: workbook_of(sheets), Request(Purpose.YEAR))
    assert found.budget.yearly[found.bottom_line] == 12 * (9000 - 5000 - 1800)


def test_changing_a_lists_amount_in_the_mapping_gives_the_other_reading():
    rows = [["Date", "Account", "Amount", "Original amount"]]
    for day, sales, grants, wages in zip(
        *(x[TO_JULY] for x in (MONTHS, SALES, GRANTS, WAGES)), strict=True
    ):
        rows += [[day, "Sales", float(sales), float(grants)], [day, "Wages", float(wages), 7.0]]
    workbook, request = workbook_of({"Ledger": rows}), Request(Purpose.YEAR)
    mapping = read(workbook, request).mapping
    edited = mapping_from_json(
        mapping_to_json(mapping).replace('"column": "Amount"', '"column": "Original amount"')
    )
    for chosen, profit in ((mapping, SALES - WAGES), (edited, GRANTS - 7)):
        found = apply_mapping(Tables(workbook, request), chosen)
        (bottom,) = (line for line in found.lines if line.name == found.bottom_line)
        assert bottom.values[-7:].tolist() == profit[SO_FAR].tolist()


@pytest.mark.parametrize("layout", OF_SEVERAL_FORECASTERS + OF_ONE_FORECASTER)
def test_an_archive_in_any_layout(layout):
    sheets = layout(made_up(people=1, rounds=(0, 3, 6, 9), leads=None))
    request = Request(Purpose.ACTUAL_AND_FORECASTS)
    assert check_round_trip(lambda: workbook_of(sheets), request).archive
