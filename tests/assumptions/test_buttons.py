"""The Assumptions button, and the buttons that obey its sheet, in the model of Excel."""

import datetime as dt
from dataclasses import replace

import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter._values import error

from tests.assumptions.sheets import SHEET
from tests.mapping.books import GRANTS, PLAIN, statement
from tests.mapping.test_buttons import activate, add_sheet, place_of
from wadecast_addin.excel.inbox import Inbox, SheetOffer

OCTOBER = 45931  # the first of it, in 2025


def type_rule(excel, line, *entries):
    activate(excel, SHEET)
    excel.fill([entries], top=place_of(excel, line, SHEET), left=2)


def type_item(excel, *entries):
    activate(excel, SHEET)
    row = place_of(excel, "Item", SHEET) + 1
    excel.fill([entries], top=row)
    return row


def row_of(excel, label, count, sheet=SHEET):
    cells, row = excel.cells(sheet), place_of(excel, label, sheet)
    return [cells.get((row, column)) for column in range(2, 2 + count)]


@pytest.fixture
def opened(excel):
    add_sheet(excel, "Books", statement(PLAIN))
    excel.press("WadecastAssumptions")
    assert (excel.messages, excel.sheet_names) == ([], ["Books", SHEET])
    return excel


@pytest.mark.slow
def test_outlook_forecast_and_mapping_work_from_the_sheet(opened):
    before = opened.cells("Books")
    type_rule(opened, "Rent", "Fixed", 1900)
    type_item(opened, "Move", "Rent", dt.date(2025, 10, 1), None, 50)
    for button in ("WadecastOutlook", "WadecastForecast", "WadecastMapping"):
        activate(opened, SHEET)
        opened.press(button)
    assert opened.messages == []
    assert opened.sheet_names[2:] == ["Outlook", "Wadecast mapping", "Forecast"]
    assert row_of(opened, "Rent", 12, "Outlook")[7:] == [1900, 1900, 1950, 1950, 1950]
    assert opened.cells("Books") == before


def test_the_horizon_box_adds_a_draft_budget_that_obeys_the_sheet(opened):
    type_rule(opened, "Rent", "Fixed", 1900)
    type_item(opened, "Move", "Rent", dt.date(2026, 10, 1), None, 50)
    opened.type_in("WadecastHorizon", "17")
    opened.press("WadecastOutlook")
    assert opened.messages == []
    cells, title = (
        opened.cells("Outlook"),
        place_of(opened, "A draft budget for next year", "Outlook"),
    )
    row = min(row for (row, _), text in cells.items() if text == "Rent" and row > title)
    assert [cells[row, column] for column in range(2, 14)] == [1900] * 9 + [1950] * 3


def test_writing_the_sheet_again_keeps_its_entries(opened):
    type_rule(opened, "Wages", "Share of", 0.55, "Sales")
    row = type_item(opened, "Boom", "Sales", dt.date(2025, 10, 1), None, None, 1.5, "Good year")
    opened.range(f"F{row}").vba_set("NumberFormat", "0%")
    activate(opened, "Books")
    opened.fill([["Grants", *GRANTS[12:31]]], top=5)
    for _ in range(2):
        opened.press("WadecastAssumptions")
    assert (opened.messages, opened.sheet_names) == ([], ["Books", SHEET])
    assert row_of(opened, "Wages", 3) == ["Share of", 0.55, "Sales"]
    assert row_of(opened, "Boom", 6) == ["Sales", OCTOBER, None, None, 1.5, "Good year"]
    assert row_of(opened, "Grants", 5)[-1] == "Automatic"
    opened.press("WadecastOutlook")
    assert not any("was read as" in str(text) for text in opened.cells("Outlook").values())


@pytest.mark.parametrize(("owner", "step"), [(_model.Sheets, "copy"), (_model.Worksheet, "delete")])
def test_a_rewrite_that_fails_half_way_loses_and_doubles_nothing(opened, monkeypatch, owner, step):
    type_item(opened, "Hire", "wages", dt.date(2025, 10, 1), None, "400")

    def fail(*_):
        raise error(1004, "Out of memory")

    with monkeypatch.context() as patched:
        patched.setitem(owner._vba_members, step, replace(owner._vba_members[step], getter=fail))
        opened.press("WadecastAssumptions")
    assert "Out of memory" in opened.messages[0]
    opened.press("WadecastAssumptions")
    assert opened.sheet_names == ["Books", SHEET]
    assert list(opened.cells(SHEET).values()).count("Hire") == 1


def test_a_bad_entry_is_refused_and_stays_where_it_is(opened):
    type_rule(opened, "Rent", "Guess")
    before = opened.cells(SHEET)
    opened.press("WadecastAssumptions")
    assert f"Cell B{place_of(opened, 'Rent', SHEET)} of" in opened.messages[0]
    assert opened.cells(SHEET) == before


@pytest.mark.slow
def test_the_samples_assumptions_are_kept_away_from_a_users_own_books(excel):
    excel.fill(statement(PLAIN))
    users_book = excel.app.workbook
    excel.press("WadecastSample")
    assert (excel.messages, SHEET in excel.sheet_names) == ([], True)
    assert [sheet.name for sheet in users_book.sheets_] == ["Sheet1"]


@pytest.mark.parametrize(("job", "count"), [("outlook", 5), ("forecast", 1)])
def test_large_sheets_are_sent_if_they_are_assumptions_or_for_an_outlook(job, count):
    names = [SHEET, "Outlook", "Outlook (2)", "Outlook June", "Notes"]
    offers = [SheetOffer(name, 1e6, True) for name in names]
    assert Inbox().wanted("P&L", offers, job) == names[:count]
