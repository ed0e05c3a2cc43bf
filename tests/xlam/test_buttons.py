"""Each button, from its ribbon callback through the shipped VBA and the server to the new sheet."""

import datetime as dt
from dataclasses import replace

import pytest
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import VBAInt, error

from tests.hosts import excel_model
from tests.reference import FIXED_SSE, GDP, INDUCED_SSE, SPENDING, WADE, monthly_sales
from tests.samples import month_ends, table, turned

REPORTS = [
    "WadecastOutlook",
    "WadecastCombine",
    "WadecastSmooth",
    "WadecastFit",
    "WadecastForecast",
]


def press_cleanly(excel, button, new_books=0):
    """Whatever happens, Excel's settings come back, and nothing stays open or on disk."""
    excel.application.vba_set("EnableEvents", False)
    settings, books = excel.settings, len(excel.app.workbooks())
    excel.press(button)
    assert excel.settings == settings
    assert len(excel.app.workbooks()) == books + new_books
    assert not any(path.exists() for path in excel.application.host_opened)


def report(excel, button, cell):
    excel.select(cell)
    before = excel.cells(1)
    press_cleanly(excel, button)
    assert excel.messages == []
    assert excel.cells(1) == before
    return excel.cells(excel.sheet_names[-1])


def test_combine_adds_a_sheet_with_a_fresh_name(excel):
    excel.fill([["Sales plan"], [], *table()], top=2, left=2)
    cells = report(excel, "WadecastCombine", "D9")
    assert excel.row_after(2, "SSE", 3, 1) == pytest.approx(FIXED_SSE, abs=1e-6)
    assert excel.row_after(2, "GIOWA SSE", 3, 2) == pytest.approx(INDUCED_SSE, abs=1e-6)
    assert 'Sheet "Sheet1", range B4:F21.' in cells.values()
    excel.app.sheet(1).sheet.vba_get("Activate")
    report(excel, "WadecastCombine", "D9")
    assert excel.sheet_names == ["Sheet1", "Combine", "Combine (2)"]


def test_a_selection_picks_the_columns_and_the_rows(excel):
    excel.fill(table(headings=["Month", "Sales", "North", "South", "West"]))
    cells = report(excel, "WadecastCombine", "E2:E11,B2:C11").values()
    assert 'Actual: "West" (column E).' in cells
    assert 'Forecasts: "Sales" (column B), "North" (column C).' in cells
    assert any(str(cell).startswith("Fitted on 10 periods") for cell in cells)


def test_smooth_takes_the_active_column_and_the_m_box(excel):
    excel.fill(turned([["t", *range(1, 13)], ["Other", *SPENDING[:12]], ["y", *WADE]]))
    excel.type_in("WadecastM", "3")
    report(excel, "WadecastSmooth", "C5")
    assert excel.row_after(2, "Brown at its best α", 1) == pytest.approx([1.694269], abs=1e-6)
    assert excel.row_after(2, "Wade at its best α", 1) == pytest.approx([1.357929], abs=1e-6)


def test_fit_takes_a_series_and_its_driver(excel):
    excel.fill(turned([["Year", *range(1996, 2013)], ["Spending", *SPENDING], ["GDP", *GDP]]))
    report(excel, "WadecastFit", "A1")
    assert excel.row_after(2, "Regression: Slope", 1) == pytest.approx([0.063103], abs=1e-6)


def test_forecast_goes_on_from_real_dates_and_shows_progress(excel):
    series = [[f"Centre {at}", *monthly_sales(24, at)] for at in range(101)]
    excel.fill([[None, *month_ends(24)], *series])
    excel.type_in("WadecastHorizon", "2")
    progress = []
    excel.host.on_crossing = lambda _: progress.append(excel.application.vba_get("StatusBar"))
    report(excel, "WadecastForecast", "C3")
    serials = [
        (day - dt.date(1899, 12, 30)).days for day in (dt.date(2025, 1, 31), dt.date(2025, 2, 28))
    ]
    assert excel.row_after(2, "Series", 3) == [*serials, None]
    assert any("100 of 101 series" in text for text in progress)


def cells_sent(excel):
    return next(request[5] for request in excel.host.crossings if request[1] == "sheet")


def test_a_stray_cell_does_not_send_the_whole_sheet(excel):
    excel.fill(table())
    excel.fill([["x"]], top=900_000, left=9_000)
    report(excel, "WadecastCombine", "B3")
    assert excel.row_after(2, "SSE", 3, 1) == pytest.approx(FIXED_SSE, abs=1e-6)
    assert len(cells_sent(excel)) < 50


def _protected_view(excel, _):
    excel.application.host_ActiveProtectedViewWindow = VBAObject()


def _chart_selected(_, monkeypatch):
    chart = excel_model.MemberSpec("Selection", "property", lambda _: VBAObject())
    monkeypatch.setitem(excel_model._model.Application._vba_members, "selection", chart)


def _copy_fails(_, monkeypatch):
    def refuse(*_):
        raise error(1004, "The sheet cannot be copied")

    copy = excel_model.MemberSpec("Copy", "method", refuse, parameters=("After",))
    monkeypatch.setitem(excel_model._model.Sheets._vba_members, "copy", copy)


def _escape_pressed(excel, _):
    def interrupt(request):
        if request[1] == "continue":
            raise error(18)

    excel.host.on_crossing = interrupt


OBSTACLES = {
    "Protected View": _protected_view,
    "structure is protected": lambda excel, _: excel.app.workbook.vba_get(
        "Protect", [], {"Structure": True}
    ),
    "old .xls format": lambda excel, _: setattr(
        excel.app.workbook, "host_Excel8CompatibilityMode", True
    ),
    "save it as an Excel Workbook (.xlsx)": lambda excel, _: setattr(
        excel.app.workbook, "host_FileFormat", VBAInt(6)
    ),
    "A chart or a shape is selected": _chart_selected,
    "No table of figures": lambda excel, _: excel.range("A2:E18").vba_get("ClearContents"),
    "Cell B5": lambda excel, _: excel.fill([["tbc"]], top=5, left=2),
    "holds #DIV/0!": lambda excel, _: excel.fill([["#DIV/0!"]], top=18, left=2),
    "horizon is 0": lambda excel, _: excel.type_in("WadecastHorizon", "0"),
    "could not start Python": lambda excel, _: setattr(excel.host, "starts", False),
    "The sheet cannot be copied": _copy_fails,
    "Stopped": _escape_pressed,
}


@pytest.mark.parametrize("words", OBSTACLES)
@pytest.mark.parametrize("button", REPORTS)
def test_a_button_that_cannot_work_says_so_and_changes_nothing(excel, monkeypatch, button, words):
    excel.fill(table())
    excel.select("B3")
    OBSTACLES[words](excel, monkeypatch)
    before = excel.cells(1)
    press_cleanly(excel, button)
    assert [words in message for message in excel.messages] == [True], excel.messages
    assert (excel.sheet_names, excel.cells(1)) == (["Sheet1"], before)


@pytest.mark.parametrize(
    "button", [*REPORTS, "WadecastPortable", "WadecastRepair", "WadecastShare"]
)
def test_no_workbook(excel, button):
    press_cleanly(excel, button)
    assert excel.messages == ["No workbook is open. Open one, and try again."]


@pytest.mark.parametrize(
    ("button", "sheets", "cell", "formula"),
    [
        ("WadecastSmoothing", ["Smoothing"], "D4", "=WADE_FORECAST(A2:A13, B1)"),
        ("WadecastExample1", ["Data", "Results"], "B10", "=COMBINE_WEIGHTS($C$25:"),
        ("WadecastExample2", ["Data", "Results"], "B16", "=GIOWA_WEIGHTS($C$25:"),
    ],
)
@pytest.mark.slow
def test_a_template_opens_with_its_formulas_entered(excel, button, sheets, cell, formula):
    excel.fill([[1]])
    press_cleanly(excel, button, new_books=1)
    assert (excel.messages, excel.sheet_names) == ([], sheets)
    excel.app.sheet(sheets[-1]).sheet.vba_get("Activate")
    assert excel.range(cell).vba_get("Formula2").startswith(formula)
    assert "mend" in [request[1] for request in excel.host.crossings]


SAMPLE_SHEETS = {
    "WadecastSample": ["P&L", "Budget", "Wadecast assumptions"],
    "WadecastLedger": ["Ledger", "Chart of accounts", "Budget"],
    "WadecastArchiveSample": ["Archive", "Results"],
    "WadecastSmoothing": ["Smoothing"],
}


@pytest.mark.parametrize("button", SAMPLE_SHEETS)
def test_a_sample_opens_apart_from_the_users_workbook(excel, button):
    excel.fill(table())
    users_book = excel.app.workbook
    press_cleanly(excel, button, new_books=1)
    assert (excel.messages, excel.sheet_names) == ([], SAMPLE_SHEETS[button])
    sample = excel.app.workbook
    assert (sample.vba_get("Path"), sample.active_sheet.name) == ("", SAMPLE_SHEETS[button][0])
    assert [sheet.name for sheet in users_book.sheets_] == ["Sheet1"]


@pytest.mark.parametrize("obstacle", [None, "structure is protected", "old .xls format"])
def test_a_sample_needs_no_workbook_that_could_take_it(excel, monkeypatch, obstacle):
    if obstacle:
        excel.fill([[1]])
        OBSTACLES[obstacle](excel, monkeypatch)
    press_cleanly(excel, "WadecastSample", new_books=1)
    assert (excel.messages, excel.sheet_names) == ([], SAMPLE_SHEETS["WadecastSample"])


@pytest.mark.parametrize(
    ("action", "sheets"),
    [
        ("smoothing", ["Smoothing"]),
        pytest.param("example1", ["Data", "Results"], marks=pytest.mark.slow),
    ],
)
def test_the_doctor_gets_its_templates_in_its_own_workbook(excel, action, sheets):
    excel.fill([[1]])
    excel.app.run("WadecastPressUnattended", action, excel.range("B1"))
    assert (excel.sheet_names, excel.cells(1)[1, 2]) == (["Sheet1", *sheets], "")


@pytest.mark.slow
def test_the_portable_sheet_brings_its_names(excel):
    excel.fill([[1]])
    press_cleanly(excel, "WadecastPortable")
    assert (excel.messages, excel.sheet_names) == ([], ["Sheet1", "Portable"])
    assert excel.range("I10").vba_get("Formula2").startswith("=WADE.FORECAST(")
    name = excel.app.workbook.vba_get("Names").vba_get("Item", ["WADE.FORECAST"])
    assert "LAMBDA(" in name.vba_get("RefersTo")


def test_help_opens_in_a_workbook_of_its_own(excel):
    press_cleanly(excel, "WadecastHelp", new_books=1)
    assert excel.messages == []
    assert "WADE_FORECAST(values, [alpha], [m])" in excel.cells("Help").values()


@pytest.mark.slow
def test_a_hidden_last_sheet_is_not_taken_for_the_new_one(excel):
    excel.fill([[1]])
    hidden = excel.app.workbook.vba_get("Worksheets").vba_get(
        "Add", [], {"After": excel.app.sheet(1).sheet}
    )
    hidden.vba_set("Visible", False)
    press_cleanly(excel, "WadecastPortable")
    assert (excel.messages, excel.sheet_names) == ([], ["Sheet1", "Portable", "Sheet2"])
    assert excel.app.workbook.active_sheet.name == "Portable"


@pytest.mark.slow
def test_a_template_goes_into_an_untouched_new_workbook(excel):
    book = excel.app.add_workbook()
    book.saved = True
    press_cleanly(excel, "WadecastPortable")
    assert (excel.messages, excel.application.workbooks_.books) == ([], [book])
    assert excel.sheet_names == ["Sheet1", "Portable"]


def test_the_tab_takes_no_key_from_excel(excel):
    # Excel's own keytips differ by language. A tab without one is given a free one.
    assert "keytip" not in excel.controls["WadecastTab"].attrib


def as_dates(excel, address):
    excel.range(address).vba_set("NumberFormat", "yyyy-mm-dd")


@pytest.mark.parametrize("serial", [-693555, 2958466, 20240131])
def test_a_date_out_of_range_does_not_stop_a_report(excel, serial):
    excel.fill([["Month", "Sales"], *zip(month_ends(24), monthly_sales(24, 0), strict=True)])
    excel.fill([[serial]], top=40, left=8)
    as_dates(excel, "H40")
    report(excel, "WadecastForecast", "B3")
    sent = cells_sent(excel)
    assert [row[0] for row in sent[1:25]] == [day.isoformat() for day in month_ends(24)]
    assert sent[39][7] == serial


@pytest.mark.parametrize(("spoiled", "most"), [(None, 1), ("A300", 25), ("C1:C512", 5)])
def test_dates_are_found_in_few_calls(excel, monkeypatch, spoiled, most):
    days = [dt.date(2023, 1, 1) + dt.timedelta(at) for at in range(512)]
    excel.fill([[day, 45000, 9e6] for day in days])
    expected = [[day.isoformat(), 45000, 9e6] for day in days]
    if spoiled:
        excel.range(spoiled).vba_set("Value2", 9e6)
        as_dates(excel, spoiled)
    if spoiled == "A300":
        expected[299][0] = 9e6
    members, reads = excel_model._model.Range._vba_members, []
    value = members["value"]
    counted = replace(value, getter=lambda *given: reads.append(1) or value.getter(*given))
    monkeypatch.setitem(members, "value", counted)
    excel.type_in("WadecastHorizon", "0")  # stops the job once the cells have crossed
    excel.select("B3")
    excel.press("WadecastForecast")
    assert [list(row) for row in cells_sent(excel)] == expected
    assert 1 <= len(reads) <= most
