"""Python's part in the browser's screens, run in CPython. tests/web has the screens themselves."""

import json

import pytest

from tests.frozen.corpus import TEMPLATES
from tests.mapping.books import MONTHS, PLAIN, PROFIT, RENT, SALES, SO_FAR, statement
from tests.samples import write_xlsx
from wadecast_addin.browser import books, bridge
from wadecast_addin.browser.page_view import view_page
from wadecast_jobs.reports.page import Page


def reply(action, **details):
    request = json.dumps({"action": f"books.{action}", "details": details}, default=str)
    return json.loads(bridge.answer(request, lambda _: None))


def ask(action, **details):
    answered = reply(action, **details)
    assert "refusal" not in answered
    return answered["result"]


@pytest.fixture
def plain(tmp_path):
    return write_xlsx(tmp_path / "books.xlsx", statement(PLAIN))


def test_the_preview_marks_only_the_figures_that_were_used(plain):
    ask("open", file=plain)
    said = {"kinds": {"Wages": "Leave out"}, "settings": {"Last actual": "June 2025"}}
    view = ask("read", job="outlook", **said)
    marks = {row[0][0]: [mark for _, mark in row[1:]] for row in view["preview"]["cells"]}
    assert marks["Sales"] == ["income earlier"] * 12 + ["income"] * 6 + [""]
    assert marks["Rent"] == ["cost earlier"] * 12 + ["cost"] * 6 + [""]
    assert set(marks["Wages"]) == set(marks["Account"]) == {""}
    assert view["figure"]["amount"] == f"{(SALES - RENT)[24:30].sum():,.0f}"


def test_the_preview_of_a_list_marks_the_columns_that_were_read():
    ask("open", file=TEMPLATES / "ledger.xlsx")
    headings = ask("read", job="outlook")["preview"]["cells"][3]
    assert [name for name, mark in headings if mark] == ["Date", "Account code", "Debit", "Credit"]


def test_a_correction_lies_over_the_saved_one_and_an_empty_one_clears_it(plain, tmp_path):
    saved = tmp_path / "mapping.xlsx"
    rows = [["Line", "Change to"], ["Rent", "Leave out"]]
    ask("open", file=[write_xlsx(saved, sheets={"Wadecast mapping": rows}), plain])
    for kinds, profit in (
        ({}, PROFIT + RENT),
        ({"Rent": "Income"}, PROFIT + 2 * RENT),
        ({"Rent": ""}, PROFIT),
    ):
        figure = ask("read", job="outlook", kinds=kinds)["figure"]
        assert figure["amount"] == f"{profit[SO_FAR].sum():,.0f}"


def test_a_bad_correction_names_its_place(plain):
    ask("open", file=plain)
    refusal = reply("read", job="outlook", settings={"Year end": "Smarch"})["refusal"]
    assert 'beside "Year end" holds "Smarch"' in refusal


def test_files_that_are_not_one_set_of_books_are_refused_and_close_the_last(plain, tmp_path, run):
    run("mapping", plain, "-o", tmp_path / "mapping.xlsx")
    ask("open", file=plain)
    assert "Choose your books too" in reply("open", file=tmp_path / "mapping.xlsx")["refusal"]
    assert "one set of books" in reply("open", file=[plain, TEMPLATES / "ledger.xlsx"])["refusal"]
    assert "No books are open" in reply("read", job="outlook")["refusal"]


def test_other_choices_never_get_the_last_answer(plain):
    ask("open", file=plain)
    first = ask("run", job="outlook")
    assert ask("run", job="outlook", kinds={"Rent": "Leave out"}) != first
    assert ask("run", job="outlook") == first


def test_a_fault_of_ours_is_a_refusal(monkeypatch):
    monkeypatch.setitem(books.ACTIONS, "version", lambda: {}["lost"])
    assert "fault of its own (KeyError" in reply("version")["refusal"]


def test_a_page_keeps_its_order_and_says_how_much_of_a_long_table_is_missing():
    page = Page("Any")
    page.add_text("Up", "answer")
    page.table(["Month", "Sales"], 300).put_labels([MONTHS[0], MONTHS[1]])
    page.new_page()
    page.section("Checks")
    view = view_page(page)
    sentence, table = view["answer"]
    assert sentence == {"type": "text", "look": "answer", "text": "Up"}
    assert (table["rows"][1][0][0], len(table["rows"]) + table["more"]) == ("Feb 2023", 300)
    assert table["more"]
    assert [part["text"] for part in view["workings"]] == ["Checks"]


def test_books_that_make_no_outlook_are_still_shown_with_the_reason():
    ask("open", file=TEMPLATES / "smoothing.xlsx")
    view = ask("read", job="outlook")
    assert view["warnings"][0] == reply("run", job="outlook")["refusal"]
    assert view["settings"]
