"""The same books give the same accounts, however they were exported."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ledgers import (
    BANK,
    EXPORTS,
    OPENING_CASH,
    opened_and_closed,
    random_books,
    write_export,
)
from tests.tables.postings import read_list
from wadecast_books.tables.panel import Postings


def read_export(sheets, **typed):
    first, *others = sheets
    return read_list(sheets[first], sheets={name: sheets[name] for name in others}, **typed)


def line_of(read, account):
    (line,) = (line for line in read.panel.lines if line.naming.label.endswith(account.name))
    return line


@pytest.mark.slow
@pytest.mark.parametrize("shape", EXPORTS)
@settings(max_examples=8, deadline=None)
@given(seed=st.integers(0, 10**6), months=st.integers(4, 26))
def test_every_export_gives_each_accounts_sums(shape, seed, months):
    books = random_books(seed, months)
    read = read_export(EXPORTS[shape](books))
    assert list(read.panel.calendar.labels) == books.months
    assert (read.questions, read.panel.unfinished) == ([], None)
    is_natural = shape == "sectioned"
    assert read.panel.postings is (Postings.AS_WRITTEN if is_natural else Postings.DEBITS_POSITIVE)
    assert is_natural or "The debits equal the credits" in read.notes
    for account, sums in books.movements().items():
        expected = -sums if is_natural and account.type in ("Income", "Liability") else sums.copy()
        if shape == "opened_and_closed" and account == BANK:
            expected[0] += OPENING_CASH
        assert line_of(read, account).values == pytest.approx(expected, abs=0.005), account


@pytest.mark.slow
@pytest.mark.parametrize("shape", EXPORTS)
def test_whatever_is_offered_may_be_typed_back(shape):
    sheets = EXPORTS[shape](random_books(1, months=5))
    read = read_export(sheets)
    assert len(read.decisions) == 8
    for setting, decision in read.decisions.items():
        name = setting.name.lower()
        again = read_export(sheets, **{name: decision.read_as})
        assert (again.sums, again.panel.postings) == (read.sums, read.panel.postings)
        assert again.decisions[setting].why == "You said so on the mapping sheet."
        for choice in decision.choices:
            assert read_export(sheets, **{name: choice}).panel.lines


def test_a_closing_entry_is_known_by_its_text_where_the_year_is_not_whole():
    books = random_books(2, months=14)
    rows = opened_and_closed(books, "Closing entry")["Journal"]
    since_june = [row for row in rows[1:] if f"{row[1]:%Y-%m}" >= "2024-06"]
    read = read_list([rows[0], *since_june])
    sales = next(sums for account, sums in books.movements().items() if account.name == "Sales")
    assert read.sums["Sales"] == pytest.approx(sales[5:])
    assert "entries that close the books" in read.notes
    kept = read_list([rows[0], *since_june], only_rows="All rows; with closing entries")
    assert kept.sums["Sales"][6] > 0


def test_forecast_reads_an_export_from_its_file(run, tmp_path):
    books = random_books(3)
    found = run("forecast", write_export(tmp_path, EXPORTS["signed"](books)), "--json")
    trading = [one["history"] for one in found["series"] if one["name"] >= "4"]
    assert -np.sum(trading, axis=0) == pytest.approx(books.profit())
