"""The mapping and assumptions sheets are written again in place, and users' formulas follow."""

import datetime as dt

import pytest
from pyopenvba.interpreter._values import VBAInt

from tests.assumptions.sheets import SHEET as ASSUMPTIONS
from tests.assumptions.test_buttons import row_of, type_item, type_rule
from tests.hosts.excel_model import NO, YES
from tests.mapping.books import GRANTS, PLAIN, RENT, SALES, SHEET, SO_FAR, WAGES, statement
from tests.mapping.test_buttons import activate, add_sheet, place_of, type_in
from wadecast_addin.excel.refreshing import Refresh
from wadecast_books import MAPPING_SHEET, dense_grid

LONGER = {"Sales": SALES, "Grants": GRANTS, "Wages": WAGES, "Rent": RENT}


def point(excel, *formulas):
    """Enters the formulas down column A of a sheet of the user's own."""
    add_sheet(excel, "Mine", [])
    for row, formula in enumerate(formulas, 1):
        excel.range(f"A{row}").vba_set("Formula", formula)


def results(excel, count):
    activate(excel, "Mine")
    return [excel.range(f"A{row}").vba_get("Value2") for row in range(1, count + 1)]


def change_books(excel, lines):
    activate(excel, "Books")
    excel.range("A1:Z20").vba_get("ClearContents")
    excel.fill(statement(lines))


@pytest.fixture
def mapped(excel):
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastMapping")
    return excel


@pytest.mark.slow
def test_formulas_and_names_follow_their_lines_when_rows_come_and_go(mapped):
    sales, rent = place_of(mapped, "Sales"), place_of(mapped, "Rent")
    type_in(mapped, "Rent", 5, "Cost")
    mapped.range("A2:A4").vba_get("UnMerge")
    mapped.fill([["My own remark"]], top=3)
    mapped.app.workbook.vba_get("Names").vba_get("Add", ["Rent", f"='{SHEET}'!$B${rent}"])
    point(
        mapped,
        f"='{SHEET}'!B{rent}",
        f"='{SHEET}'!$E${rent}",
        f"=SUM('{SHEET}'!B{sales}:B{rent})",
        f"=VLOOKUP(\"Wages\",'{SHEET}'!A:G,2,FALSE)",
        "=Rent",
    )
    change_books(mapped, LONGER)
    mapped.press("WadecastMapping")
    assert (mapped.messages, mapped.sheet_names) == ([], ["Books", SHEET, "Mine"])
    assert place_of(mapped, "Rent") > rent
    so_far = {name: figures[SO_FAR].sum() for name, figures in LONGER.items()}
    expected = [so_far["Rent"], "Cost", sum(so_far.values()), so_far["Wages"], so_far["Rent"]]
    assert results(mapped, 5) == expected


def test_the_sheet_is_the_same_as_one_written_afresh(mapped):
    mapped.range("A1:A3").vba_get("EntireRow").vba_get("Insert")
    mapped.range(f"A{place_of(mapped, 'Line')}:G{place_of(mapped, 'Rent')}").vba_get(
        "AutoFilter", [VBAInt(1), "Rent"]
    )
    change_books(mapped, {"Sales": SALES, "Grants": GRANTS, "Rent": RENT})
    mapped.press("WadecastMapping")
    refreshed = mapped.cells(SHEET)
    mapped.application.vba_set("DisplayAlerts", False)
    mapped.app.sheet(SHEET).sheet.vba_get("Delete")
    activate(mapped, "Books")
    mapped.press("WadecastMapping")
    assert (mapped.messages, refreshed) == ([], mapped.cells(SHEET))


def test_an_assumption_is_still_pointed_at_and_still_a_formula(excel):
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastAssumptions")
    type_rule(excel, "Rent", "Fixed", 1900)
    row = type_item(excel, "Hire", "Wages", dt.date(2025, 10, 1))
    rent = place_of(excel, "Rent", ASSUMPTIONS)
    excel.range(f"E{row}").vba_set("Formula", f"=C{rent}/10+Books!B2*0")
    point(excel, f"='{ASSUMPTIONS}'!C{rent}", f"=SUM('{ASSUMPTIONS}'!E{row}:E{row + 11})")
    change_books(excel, LONGER)
    excel.press("WadecastAssumptions")
    assert (excel.messages, results(excel, 2)) == ([], [1900, 190])
    type_rule(excel, "Rent", "Fixed", 2000)
    assert results(excel, 2) == [2000, 200]
    assert row_of(excel, "Grants", 5)[-1] == "Automatic"


@pytest.mark.parametrize("answer", [NO, YES])
def test_the_user_is_asked_before_a_row_that_is_pointed_at_goes(mapped, answer):
    point(mapped, f"='{SHEET}'!B{place_of(mapped, 'Wages')}", f"='{SHEET}'!A1")
    change_books(mapped, {"Sales": SALES, "Rent": RENT})
    before = mapped.cells(SHEET)
    mapped.press("WadecastMapping", answer)
    question, *told = mapped.messages
    assert "\nMine!A1\n" in question
    assert mapped.sheet_names == ["Books", SHEET, "Mine"]
    if answer == NO:
        assert mapped.cells(SHEET) == before
        assert told == [f"The sheet {SHEET} was left as it is, to keep your formulas."]
    else:
        assert ("Wages" in mapped.cells(SHEET).values(), told) == (False, [])


def test_with_nobody_to_ask_the_sheet_is_left(mapped):
    mapped.range(f"J{place_of(mapped, 'Rent')}").vba_set("Formula", "=1+1")
    activate(mapped, "Books")
    mapped.app.run("WadecastPressUnattended", "mapping", mapped.range("A30"))
    assert (mapped.messages, "left as it is" in mapped.cells("Books")[30, 1]) == ([], True)


def test_a_protected_sheet_is_left_and_no_file_stays_behind(mapped):
    mapped.app.sheet(SHEET).sheet.vba_get("Protect")
    mapped.press("WadecastMapping")
    assert "Unprotect Sheet" in mapped.messages[0]
    assert mapped.sheet_names == ["Books", SHEET]
    assert [path.exists() for path in mapped.host.files] == [False, False]


HEADINGS = ["Line", "Year so far", "Change to"]
OLD = [HEADINGS, ["Sales", 9], ["Wages", 5], ["Rent", 2, None, None, 77], ["Tax", 1], [], [None, 3]]
NEW = [HEADINGS, ["Grants", 4], ["Wages", 6], ["Rent", 3], ["Tax", 1], ["Sales", 10]]


@pytest.mark.parametrize(
    ("formula", "is_spoilt"),
    [
        ("='Wadecast mapping'!B3", False),
        ("=SUM('wadecast mapping'!$B$3:$C$5)", False),
        ("=MATCH(A2,'Wadecast mapping'!A:A,0)", False),
        ("=B2+Other!B2+'Wadecast assumptions'!B2", False),
        ("='Wadecast mapping'!C3+'Wadecast mapping'!B2", True),  # its row has been sorted away
        ("=SUM('Wadecast mapping'!B2:B5)", True),
        ("=SUM('Wadecast mapping'!2:2)", True),
        ("='Wadecast mapping'!E4", True),  # the user's own figures, beside and below the table
        ("='Wadecast mapping'!B7", True),
        ("='Wadecast mapping (2)'!B3", True),
    ],
)
def test_which_formulas_cannot_be_kept(formula, is_spoilt):
    old, new = (dense_grid(SHEET, rows) for rows in (OLD, NEW))
    assert Refresh(MAPPING_SHEET, old, new, [f"{SHEET} (2)"]).spoils(formula) == is_spoilt


def test_a_column_that_moves_and_an_address_in_text_cannot_be_followed():
    old = dense_grid(SHEET, [["Line", "Mine", "Change to"], ["Rent"]])
    new = dense_grid(SHEET, [["Line", "Change to"], ["Sales"], ["Rent"]])
    spoils = Refresh(MAPPING_SHEET, old, new).spoils
    assert not spoils(f"='{SHEET}'!A2")
    assert spoils(f"='{SHEET}'!C2")
    assert spoils(f"=INDIRECT(\"'{SHEET}'!A2\")")
