"""The flat table, from the command and in the user's workbook."""

import datetime as dt

import openpyxl
import pandas as pd
import pytest
import time_machine

from tests.mapping.test_buttons import activate, add_sheet
from tests.parts.firms import BUDGETS, KNOWN, MONTHS, PARTS, firm, save, sheet, year
from tests.parts.test_sheets import GROUP, PROFIT

ITEMS = [["Slump", "Retail: Units sold", "2025-10", None, None, -0.3, "Low"]]
RETAIL = {name: PARTS["Retail"][name] for name in list(GROUP)[2:-1]}


def read_table(path):
    if path.suffix == ".csv":
        return pd.read_csv(path, parse_dates=["Period"])
    return pd.read_excel(path, usecols="A:E")


@pytest.mark.parametrize("name", ["data.csv", "data.xlsx"])
def test_its_sums_are_the_reports_figures(run, tmp_path, name):
    books = save(tmp_path / "firm.xlsx", firm(), items=ITEMS)
    found = run("outlook", books, "--horizon", 17, "--data", tmp_path / name, "--json")
    table = read_table(tmp_path / name)
    assert list(table) == ["Part", "Line", "Period", "Version", "Value"]
    assert not table.duplicated(["Part", "Line", "Period", "Version"]).any()
    profit = table[table.Line == PROFIT]
    sums = profit.groupby([profit.Period.dt.year, "Part", "Version"]).Value.sum()
    for part in [found["headline"] | {"name": "Total"}, *found["parts"]]:
        own = sums[2025, part["name"]]
        landings = own.Actual + own[["Forecast", "Low", "High"]]
        assert list(landings) == pytest.approx([part[x] for x in ("full_year", "lower", "upper")])
        assert own.Budget == pytest.approx(part["budget"])
    assert sums[2024, "Total", "Actual"] == pytest.approx(GROUP[PROFIT][12:24].sum())
    (scenario,), later = found["scenarios"], found["next_year"]
    this_year = sums[2025, "Total"]
    assert this_year.Actual + this_year["Low (scenario)"] == pytest.approx(scenario["full_year"])
    assert list(
        sums[2026, "Total"][["Forecast", "Low", "High", "Low (scenario)"]]
    ) == pytest.approx([later["full_year"], later["lower"], later["upper"], scenario["next_year"]])


@pytest.mark.parametrize("name", ["data.csv", "data.xlsx"])
def test_it_replaces_only_itself_and_is_never_the_books(run, tmp_path, name):
    books, data = (
        save(tmp_path / "books.xlsx", {"Books": sheet(RETAIL, formulas={})}),
        tmp_path / name,
    )
    for _ in range(2):
        run("outlook", books, "--data", data)
    assert "holds only what Wadecast wrote" in run("outlook", data, fails=True)
    assert "named twice" in run("outlook", books, "--data", books, fails=True)
    other = save(tmp_path / "model.xlsx", {"Model": [["Mine", 1]]})
    assert "would be lost" in run("outlook", books, "--data", other, fails=True)


@pytest.mark.parametrize(
    ("cell", "entry", "refusal"),
    [("G1", "Data format 2.", "later Wadecast"), ("H5", "Mine", "lost"), ("E2", "=1", "lost")],
)
def test_a_table_with_more_in_it_is_not_replaced(run, tmp_path, cell, entry, refusal):
    books, data = (
        save(tmp_path / "books.xlsx", {"Books": sheet(RETAIL, formulas={})}),
        tmp_path / "data.xlsx",
    )
    run("outlook", books, "--data", data)
    book = openpyxl.load_workbook(data)
    assert (list(book.active.tables), book.active["G1"].value[:14]) == (
        ["WadecastData"],
        "Data format 1.",
    )
    book.active[cell] = entry
    book.save(data)
    assert refusal in run("outlook", books, "--data", data, fails=True)


def test_a_copy_beside_the_books_is_passed_over(run, tmp_path):
    books, data = (
        save(tmp_path / "books.xlsx", {"Books": sheet(RETAIL, formulas={})}),
        tmp_path / "data.xlsx",
    )
    plain = run("outlook", books, "--data", data, "--json")
    copy = [list(row[:5]) for row in openpyxl.load_workbook(data).active.values]
    found = run(
        "outlook", save(books, {"Actuals": copy, "Books": sheet(RETAIL, formulas={})}), "--json"
    )
    assert (found["headline"], found["questions"]) == (plain["headline"], [])


def test_a_name_stays_text_in_a_csv_file(run, tmp_path):
    lines = {"=Sales": RETAIL["Revenue"], "Rent": RETAIL["Rent"]}
    rows = [row[1:] for row in sheet(lines, formulas={})]
    books = tmp_path / "books.csv"
    pd.DataFrame(rows[1:], list(lines), rows[0]).rename_axis("Line").to_csv(books)
    run("outlook", books, "--data", tmp_path / "data.csv")
    assert "'=Sales" in set(read_table(tmp_path / "data.csv").Line)


@time_machine.travel(dt.datetime(2026, 2, 10))
def test_months_without_a_year_are_dated_and_a_yearly_budget_is_spread(run, tmp_path):
    rows = sheet(RETAIL, slice(24, KNOWN), {})
    rows[0][1:] = [f"{month:%b}" for month in MONTHS[24:KNOWN]]
    budget = [["Line", "Budget"], *([name, year(BUDGETS["Retail"][name])] for name in RETAIL)]
    books, data = save(tmp_path / "b.xlsx", {"Books": rows, "Budget": budget}), tmp_path / "d.csv"
    printed = run("outlook", books, "--data", data)
    assert ("taken to end in 2025" in printed, "spread evenly" in printed) == (True, True)
    rent = read_table(data).query("Line == 'Rent' and Version == 'Budget'")
    assert list(rent.Period) == list(pd.date_range("2025-01-31", periods=12, freq="ME"))
    assert list(rent.Value) == pytest.approx([BUDGETS["Retail"]["Rent"][-1]] * 12)


def close_month(excel, known):
    activate(excel, "Books")
    excel.fill(sheet(RETAIL, slice(known), {}))
    excel.select("A1")
    excel.press("WadecastOutlook")


@pytest.fixture
def with_table(excel):
    add_sheet(excel, "Books", sheet(RETAIL, slice(KNOWN), {}))
    excel.tick("WadecastDataTable", True)
    excel.press("WadecastOutlook")
    excel.tick("WadecastDataTable", False)
    return excel


def table_of(excel):
    return excel.app.sheet("Wadecast data").sheet.vba_get("ListObjects", ["WadecastData"])


@pytest.mark.slow
def test_a_sumifs_holds_through_three_closes(with_table):
    excel = with_table
    add_sheet(excel, "Model", [["Revenue"]])
    this_year = 'WadecastData[Line],A1,WadecastData[Period],">="&DATE(2025,1,1)'
    formulas = {
        "B1": f'=SUMIFS(WadecastData[Value],{this_year},WadecastData[Version],"Actual")',
        "C1": f'=SUMIFS(WadecastData[Value],{this_year},WadecastData[Version],"Forecast")',
        "D1": "=COUNTIFS('Wadecast data'!B:B,A1,'Wadecast data'!D:D,\"High\")",
    }
    for cell, formula in formulas.items():
        excel.range(cell).vba_set("Formula", formula)
    for turn, known in enumerate(range(KNOWN + 1, KNOWN + 4), 2):
        close_month(excel, known)
        report = excel.app.workbook.active_sheet.name
        assert (report, excel.messages) == (f"Outlook ({turn})", [])
        full_year = excel.row_after(report, "Revenue", 13)[-1]
        activate(excel, "Model")
        actual, forecast, count = (excel.range(cell).vba_get("Value2") for cell in formulas)
        assert actual == pytest.approx(RETAIL["Revenue"][24:known].sum())
        assert (actual + forecast, count) == (pytest.approx(full_year), 36 - known)
        assert f"actuals to {MONTHS[known - 1]:%B}" in excel.cells("Wadecast data")[1, 7]
    assert [excel.range(cell).vba_get("Formula") for cell in formulas] == list(formulas.values())
    assert excel.sheet_names.count("Wadecast data") == 1
    assert not any(path.exists() for path in excel.host.files)


def test_it_grows_again_with_a_draft_budget(with_table):
    before = table_of(with_table).vba_get("ListRows").vba_get("Count")
    with_table.type_in("WadecastHorizon", "17")
    close_month(with_table, KNOWN)
    assert table_of(with_table).vba_get("ListRows").vba_get("Count") == before + 36 * len(RETAIL)


def test_a_column_of_formulas_grows_with_it_and_the_mark_makes_room(with_table):
    excel = with_table
    activate(excel, "Wadecast data")
    excel.range("F1").vba_set("Value2", "Twice")
    count = table_of(excel).vba_get("ListRows").vba_get("Count")
    excel.range(f"F2:F{count + 1}").vba_set("Formula", "=E2*2")
    excel.type_in("WadecastHorizon", "17")
    close_month(excel, KNOWN + 1)
    activate(excel, "Wadecast data")
    last = table_of(excel).vba_get("ListRows").vba_get("Count") + 1
    assert table_of(excel).vba_get("Range").vba_get("Address") == f"$A$1:$F${last}"
    assert (last > count + 1, excel.range(f"F{last}").vba_get("Formula")) == (True, f"=E{last}*2")
    assert "actuals to August" in excel.cells("Wadecast data")[1, 8]


def below(excel):
    return f"B{table_of(excel).vba_get('Range').vba_get('Rows').vba_get('Count') + 3}"


@pytest.mark.parametrize(
    ("cell", "entry", "reason"),
    [
        (below, "Mine", "grow over the cells below"),
        (lambda _: "G1", "Data format 2.", "a later Wadecast"),
        (lambda _: "E1", "Amount", "no longer headed"),
    ],
)
def test_what_the_user_has_put_there_is_never_written_over(with_table, cell, entry, reason):
    activate(with_table, "Wadecast data")
    with_table.range(cell(with_table)).vba_set("Value2", entry)
    before = with_table.cells("Wadecast data")
    with_table.type_in("WadecastHorizon", "17")
    close_month(with_table, KNOWN + 1)
    assert (reason in with_table.messages[-1], with_table.cells("Wadecast data")) == (True, before)


def test_an_outlook_of_some_lines_leaves_the_table(with_table):
    before = with_table.cells("Wadecast data")
    activate(with_table, "Books")
    with_table.select("A2:AF2")
    with_table.press("WadecastOutlook")
    assert "left as it is" in with_table.messages[-1]
    assert with_table.cells("Wadecast data") == before


def test_the_button_reads_a_group_as_the_command_does(excel):
    for name, rows in firm().items():
        add_sheet(excel, name, [[getattr(cell, "value", cell) for cell in row] for row in rows])
    activate(excel, "Group")
    excel.press("WadecastOutlook")
    budgets = [excel.row_after("Outlook", name, 3)[-1] for name in PARTS]
    assert budgets == pytest.approx([year(BUDGETS[name][PROFIT]) for name in PARTS])
    assert "Wadecast data" not in excel.sheet_names
