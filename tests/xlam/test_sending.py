"""A report is made from the sheets that it needs, as they are when its button is pressed."""

import pytest
from pyopenvba.interpreter._values import VBAInt, error

from tests.mapping.books import LAST_YEAR, PLAIN, PROFIT, SHEET, SO_FAR, TO_JULY, statement
from tests.mapping.test_buttons import activate, add_sheet, tie_out, year_so_far
from tests.reference import FIXED_SSE
from tests.samples import month_ends, table
from wadecast import InputError
from wadecast_addin.excel.inbox import Inbox

BRANCH = {name: (figures / 10).round() for name, figures in PLAIN.items()}


@pytest.fixture(autouse=True)
def exports_are_large(server, monkeypatch):
    """Python is told that an Export has a million cells, which the model would be slow to hold."""
    call = server.call

    def exaggerating(module, function, request):
        if request[1] == "sheets":
            offers = tuple(
                (name, 1e6 if name.startswith("Export") else cells, is_visible)
                for name, cells, is_visible in request[3]
            )
            request = (*request[:3], offers, *request[4:])
        return call(module, function, request)

    monkeypatch.setattr(server, "call", exaggerating)


def add_export_beside_a_branch(excel):
    add_sheet(excel, "Branch", statement(BRANCH, SO_FAR))
    add_sheet(excel, "Export", statement(PLAIN, TO_JULY))


def sources(excel, sheet):
    return [text for text in excel.cells(sheet).values() if str(text).startswith('Sheet "Export"')]


@pytest.mark.parametrize("job", ["Outlook", "Forecast", "Smooth"])
def test_a_button_pressed_on_its_report_reads_large_books_again(excel, job):
    add_export_beside_a_branch(excel)
    excel.press(f"Wadecast{job}")
    excel.press(f"Wadecast{job}")
    assert excel.messages == []
    assert sources(excel, f"{job} (2)") == sources(excel, job) != []


def test_outlook_pressed_on_its_report_reads_a_large_sheet_of_last_year_too(excel):
    add_sheet(excel, "Export 2024", statement(PLAIN, LAST_YEAR))
    add_sheet(excel, "Export 2025", statement(PLAIN, SO_FAR))
    excel.press("WadecastOutlook")
    excel.press("WadecastOutlook")
    assert "last year (80 % range" in excel.cells("Outlook (2)")[2, 1]


def test_outlook_reads_large_books_though_figures_of_its_report_are_selected(excel):
    add_export_beside_a_branch(excel)
    excel.press("WadecastOutlook")
    row = max(row for (row, _), text in excel.cells("Outlook").items() if text == "Wages")
    excel.select(f"B{row - 1}:M{row}")
    excel.press("WadecastOutlook")
    assert year_so_far(PROFIT[SO_FAR]) in tie_out(excel, "Outlook (2)")


def test_outlook_pressed_on_the_assumptions_reads_large_books(excel):
    add_export_beside_a_branch(excel)
    excel.press("WadecastAssumptions")
    excel.press("WadecastOutlook")
    assert excel.messages == []
    assert year_so_far(PROFIT[SO_FAR]) in tie_out(excel)


def test_outlook_pressed_on_the_budget_reads_large_books(excel):
    add_export_beside_a_branch(excel)
    add_sheet(excel, "Budget", statement(PLAIN, slice(24, 36)))
    excel.press("WadecastOutlook")
    assert excel.messages == []
    assert year_so_far(PROFIT[SO_FAR]) in tie_out(excel)


@pytest.mark.parametrize(("job", "is_sent"), [("Forecast", False), ("Outlook", True)])
def test_a_large_sheet_that_nothing_points_to_is_sent_only_for_a_year(excel, job, is_sent):
    add_export_beside_a_branch(excel)
    activate(excel, "Branch")
    excel.press(f"Wadecast{job}")
    excel.press(f"Wadecast{job}")
    assert excel.messages == []
    assert ("Export" in [request[2] for request in excel.host.crossings]) == is_sent


def test_sheets_sent_for_a_button_that_was_stopped_are_not_used_by_the_next(excel):
    heading, *rows = table()
    add_sheet(excel, "Data", [heading, *([row[0], row[1] * 2, *row[2:]] for row in rows)])
    excel.press("WadecastCombine")

    def press_escape(request):
        if request[1] == "sheets":
            raise error(18, "User interrupt occurred")

    excel.host.on_crossing = press_escape
    excel.press("WadecastCombine")
    excel.host.on_crossing = lambda request: None
    activate(excel, "Data")
    excel.fill(table())
    activate(excel, "Combine")
    excel.press("WadecastCombine")
    assert excel.messages == ["Stopped."]
    assert excel.row_after("Combine (2)", "SSE", 3, 1) == pytest.approx(FIXED_SSE, abs=1e-6)


def ledger(count):
    days = month_ends(7, 2025)
    postings = [[days[at % 7], "Rent" if at % 2 else "Sales", 1 + at % 5] for at in range(count)]
    return [["General ledger"], *[[]] * 14, ["Date", "Account", "Amount"], *postings]


def blocks_sent(excel):
    """The row, column, height and width of each."""
    sent = [request[3:] for request in excel.host.crossings if request[1] == "sheet"]
    return [(top, left, len(cells), len(cells[0])) for top, left, cells in sent]


@pytest.mark.parametrize("is_protected", [False, True])
@pytest.mark.parametrize("is_clicked", [False, True])
def test_formatted_empty_cells_are_not_sent(excel, is_protected, is_clicked):
    add_sheet(excel, "Ledger", [])
    excel.fill(ledger(70), top=3, left=2)
    for cell in ("A1", "XFD900000"):
        excel.range(cell).vba_set("NumberFormat", "0.00")
    excel.range("B88").vba_get("EntireRow").vba_set("Hidden", True)
    if is_protected:
        excel.app.workbook.active_sheet.vba_get("Protect")
    if not is_clicked:
        add_sheet(excel, "Cover", [])
    excel.press("WadecastMapping")
    assert excel.messages == []
    assert (3, 2, 86, 3) in blocks_sent(excel)
    # Each of the amounts from 1 to 5 is a sale seven times.
    assert excel.row_after(SHEET, "Sales", 1) == [105]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stray", "is_filled"), [("A2500", False), ("H2500", True), ("XFD900000", True)]
)
def test_a_far_cell_does_not_stop_formulas_and_indents(excel, stray, is_filled):
    steady = {"Alder": 900, "Birch": 500, "Cedar": 300, "Dogwood": 200, "Elm": None}
    add_sheet(excel, "Books", [])
    excel.fill([statement({}, SO_FAR)[0], *([x, *[v] * 7] for x, v in steady.items())], left=8)
    excel.range("I6:O6").vba_set("Formula", "=I2-I3")
    excel.range("H4:H5").vba_set("IndentLevel", VBAInt(1))
    excel.range(stray).vba_set(*(("Value2", "x") if is_filled else ("NumberFormat", "0.0")))
    excel.press("WadecastMapping")
    assert excel.row_after(SHEET, "Elm", 2) == [2800, "Total of Alder − Birch"]
    assert excel.row_after(SHEET, "Birch", 2) == [3500, "Total of Cedar + Dogwood"]


def test_a_sheet_that_comes_in_blocks_is_put_together_again(excel):
    source = excel.modules["Extents"].replace("= 500000", "= 40")
    assert source != excel.modules["Extents"]
    excel.app.add_module(source, name="Extents")
    add_sheet(excel, "Ledger", ledger(70))
    excel.press("WadecastMapping")
    assert len(blocks_sent(excel)) > 5
    assert excel.row_after(SHEET, "Sales", 1) == excel.row_after(SHEET, "Rent", 1) == [105]


def test_a_click_left_of_a_lists_dates_reads_the_list(excel):
    postings = [
        [account, team, "Posted", 2025, month, 100 * month + len(account)]
        for month in range(1, 8)
        for account in ("Rent", "Wages", "Postage")
        for team in ("North", "South")
    ]
    add_sheet(excel, "Ledger", [["Account", "Team", "Status", "연도", "월", "Amount"], *postings])
    excel.select("A1")
    excel.press("WadecastMapping")
    assert (excel.messages, excel.row_after(SHEET, "Rent", 1)) == ([], [2 * (2800 + 7 * 4)])


def test_a_hidden_chart_of_accounts_is_sent(excel):
    add_sheet(excel, "Chart", [["Account", "Type"], ["Alder", "Revenue"], ["Birch", "Expense"]])
    names = {"Sales": "Alder", "Rent": "Birch"}
    add_sheet(excel, "Ledger", [[names.get(cell, cell) for cell in row] for row in ledger(70)])
    excel.app.sheet("Chart").sheet.vba_set("Visible", False)
    excel.press("WadecastMapping")
    assert [excel.row_after(SHEET, name, 2)[1] for name in names.values()] == ["Income", "Cost"]


def test_a_server_that_has_missed_some_sheets_takes_no_more():
    with pytest.raises(InputError, match="Press the button again"):
        Inbox().keep_cells("Ledger", 5001, 1, ((1.0,),))
