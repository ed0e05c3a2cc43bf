"""The Mapping button, and Outlook's questions, in the model of Excel."""

from dataclasses import replace

import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter._values import VBAInt, error

from tests.mapping.books import (
    GRANTS,
    LAST_YEAR,
    PLAIN,
    PROFIT,
    RENT,
    SALES,
    SHEET,
    SO_FAR,
    WAGES,
    budget,
    statement,
)

UNCLEAR = {"Alder": SALES, "Birch": GRANTS, "Wages": WAGES, "Rent": RENT}


def add_sheet(excel, name, rows):
    if excel.application.active_book is not None:
        last = excel.app.sheet(len(excel.sheet_names)).sheet
        excel.app.workbook.vba_get("Worksheets").vba_get("Add", [], {"After": last})
    excel.fill(rows)
    excel.app.workbook.active_sheet.vba_set("Name", name)


def activate(excel, name):
    excel.app.sheet(name).sheet.vba_get("Activate")


def place_of(excel, label, sheet=SHEET):
    return next(row for (row, column), x in excel.cells(sheet).items() if (column, x) == (1, label))


def type_in(excel, label, column, text):
    activate(excel, SHEET)
    excel.fill([[text]], top=place_of(excel, label), left=column)


def tie_out(excel, sheet="Outlook"):
    return next(x for x in excel.cells(sheet).values() if str(x).startswith("To "))


def year_so_far(values):
    return f"is {values.sum():,.0f}."


def test_clear_books_have_their_mapping_sheet_written_only_once(excel):
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastOutlook")
    excel.app.sheet(SHEET).sheet.vba_get("Protect")
    excel.press("WadecastOutlook")
    assert (excel.messages, excel.sheet_names) == ([], ["Books", "Outlook", SHEET, "Outlook (2)"])


def test_outlook_adds_the_sheet_for_its_questions_and_then_obeys_it(excel):
    add_sheet(excel, "Books", statement(UNCLEAR))
    before = excel.cells("Books")
    excel.press("WadecastOutlook")
    assert (excel.messages, excel.sheet_names) == ([], ["Books", "Outlook", SHEET])
    assert excel.app.workbook.active_sheet.name == "Outlook"
    assert excel.cells("Outlook")[2, 1].startswith("Question: ")
    type_in(excel, "Alder", 5, "Income")
    type_in(excel, "Birch", 5, "Cost")
    excel.range(f"D{place_of(excel, 'Known figure')}").vba_get("ClearContents")  # it was wrong
    excel.press("WadecastOutlook")  # with the mapping sheet still in front
    assert excel.cells("Outlook (2)")[1, 1] == "Outlook for 2025"
    assert year_so_far((PROFIT - GRANTS)[SO_FAR]) in tie_out(excel, "Outlook (2)")
    assert excel.cells("Books") == before
    assert not any(path.exists() for path in excel.application.host_opened)


def test_the_ribbon_can_name_the_budgets_sheet_and_the_last_actual(excel):
    add_sheet(excel, "Hopes", budget({"Sales": 9000, "Wages": 5000, "Rent": 1800}))
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastMapping")
    type_in(excel, "Budget", 4, "Hopes")
    type_in(excel, "Last actual", 4, "May 2025")
    excel.press("WadecastOutlook")
    assert (excel.messages, "budget (80 % range" in excel.cells("Outlook")[2, 1]) == ([], True)
    assert tie_out(excel).startswith("To May 2025")


def test_writing_the_sheet_again_keeps_its_corrections(excel):
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastMapping")
    type_in(excel, "Rent", 5, "Income")
    activate(excel, "Books")
    excel.fill([["Grants", *GRANTS[12:31]]], top=5)
    excel.press("WadecastMapping")
    assert (excel.messages, excel.sheet_names) == ([], ["Books", SHEET])
    assert excel.cells(SHEET)[place_of(excel, "Rent"), 5] == "Income"
    assert excel.cells(SHEET)[place_of(excel, "Grants"), 3] == "Income"


@pytest.mark.parametrize(("owner", "step"), [(_model.Sheets, "copy"), (_model.Worksheet, "delete")])
def test_a_rewrite_that_fails_half_way_loses_nothing(excel, monkeypatch, owner, step):
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastMapping")
    type_in(excel, "Rent", 5, "Income")

    def fail(*_):
        raise error(1004, "Out of memory")

    with monkeypatch.context() as patched:
        patched.setitem(owner._vba_members, step, replace(owner._vba_members[step], getter=fail))
        excel.press("WadecastMapping")
    assert "Out of memory" in excel.messages[0]
    excel.press("WadecastMapping")
    assert excel.sheet_names == ["Books", SHEET]
    assert excel.cells(SHEET)[place_of(excel, "Rent"), 5] == "Income"


def test_a_bad_entry_is_refused_and_stays_where_it_is(excel):
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastMapping")
    type_in(excel, "Rent", 5, "Overhead")
    before = excel.cells(SHEET)
    excel.press("WadecastMapping")
    assert f"Cell E{place_of(excel, 'Rent')} of" in excel.messages[0]
    assert excel.cells(SHEET) == before


def test_a_click_in_last_years_sheet_gives_this_years_outlook(excel):
    add_sheet(excel, "2025", statement(PLAIN, SO_FAR))
    add_sheet(excel, "2024", statement(PLAIN, LAST_YEAR))
    excel.press("WadecastOutlook")
    assert year_so_far(PROFIT[SO_FAR]) in tie_out(excel)
    assert "last year (80 % range" in excel.cells("Outlook")[2, 1]


def test_formulas_and_indents_cross_from_the_ribbon(excel):
    steady = {"Alder": 900, "Birch": 500, "Cedar": 300, "Dogwood": 200, "Elm": None}
    add_sheet(
        excel, "Books", [statement({}, SO_FAR)[0], *([x, *[v] * 7] for x, v in steady.items())]
    )
    excel.range("B6:H6").vba_set("Formula", "=B2-B3")
    excel.range("A4:A5").vba_set("IndentLevel", VBAInt(1))
    excel.press("WadecastMapping")
    read_as = [excel.cells(SHEET)[place_of(excel, name), 3] for name in steady]
    assert read_as == [
        "Income",
        "Total of Cedar + Dogwood",
        "Cost",
        "Cost",
        "Total of Alder − Birch",
    ]


@pytest.mark.slow
def test_the_sample_ledger_opens_and_gives_an_outlook(excel):
    excel.fill([[1]])
    excel.press("WadecastLedger")
    excel.press("WadecastOutlook")
    assert excel.messages == []
    assert excel.cells("Outlook")[2, 1].startswith("Profit is heading for")
