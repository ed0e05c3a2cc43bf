"""A made-up file for each kind of export, read from the file and from the ribbon."""

import csv
import datetime as dt
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest

LAYOUTS = Path(__file__).with_name("layouts")
BAKERY = ["Bread sales", "Cake sales", "Flour"]


class Right(NamedTuple):
    series: list | int
    periods: int
    next: str | int
    sheet: str | None = None
    warning: str = ""


RIGHT = {
    "sections.xlsx": Right(6, 12, "2023-04-01"),
    "sections-under-dates.xlsx": Right(9, 12, "2024-01-01"),
    "flag-columns.xlsx": Right(4, 24, "2024-01"),
    "four-four-five.csv": Right(["Sales"], 36, "2024-01-27"),
    "year-by-quarter.xlsx": Right(1, 8, "Q1 2023"),
    "p01-to-p12.csv": Right(["Sales", "Wages"], 12, "P01"),
    "total-for.csv": Right(
        ["Bread", "Cakes", "Income: Packaging", "Flour", "Expenses: Packaging", "Power"],
        12,
        "Jan 2024",
        warning='"Total for Income" (row 7) does not add up',
    ),
    "total-of-subtotals.csv": Right(["Bread", "Cakes", "Tea", "Coffee"], 12, "Jan 2024"),
    "profit-line.csv": Right(["Sales", "Cost of sales", "Gross profit"], 12, "Jan 2024"),
    "section-names.csv": Right(
        [
            "Opening cash",
            "Takings",
            "Receipts: Other",
            "Cash available",
            "Wages",
            "Payments: Other",
        ],
        12,
        "Jan 2024",
    ),
    "actual-then-forecast.xlsx": Right(["Sales", "Wages"], 6, "2023-07-01"),
    "ledger.csv": Right(["Flour", "Power", "Boxes"], 12, "2024-01"),
    "dashboard-first.xlsx": Right(BAKERY, 12, "Jan 2024", "Monthly"),
    "side-table.xlsx": Right(13, 10, 2024, warning="not used: O8:P18"),
    "long-table.csv": Right(["Bakery", "Cafe", "Catering"], 12, "2024-01"),
    "year-by-month.csv": Right(1, 48, "Jan 2024"),
    "actual-budget-pairs.csv": Right(BAKERY, 12, "Jan 2024"),
    "actual-budget-merged.xlsx": Right(BAKERY, 12, "Jan 2024"),
    "ytd-beside-months.xlsx": Right(["Sales", "Wages"], 12, "2024-01-31"),
    "days-in-period.xlsx": Right(["Sales", "Wages"], 12, "2024-01-31"),
    "list-first.xlsx": Right(BAKERY[:2], 12, "Jan 2024", "Monthly"),
    "one-blank.csv": Right([*BAKERY[:2], "Oven repairs"], 12, "Jan 2024", warning="F4"),
    "holiday-dot.csv": Right(["RATE"], 40, "2023-06-26", warning="B22"),
    "leading-marker.csv": Right(["Rye", "Spelt"], 12, "2024-01"),
    "text-among-dates.xlsx": Right(["Sales", "Wages"], 12, "2024-01-01"),
    "footnote-mark.csv": Right(["Visits"], 12, "Jan 2024"),
    "code-row.xlsx": Right(["Flour, rye", "Flour, spelt"], 12, "2024M01"),
    "name-columns.csv": Right(["Harbour", "Market", "Station"], 12, 2024),
}


def cells_of(name, sheet=None):
    """As Excel would hold them."""
    if name.endswith(".xlsx"):
        book = openpyxl.load_workbook(LAYOUTS / name)
        rows = (book[sheet] if sheet else book.worksheets[0]).values
        return [[x.date() if isinstance(x, dt.datetime) else x for x in row] for row in rows]
    with (LAYOUTS / name).open(encoding="utf-8") as file:
        return [
            [float(x) if x.replace(".", "", 1).isdecimal() else x or None for x in row]
            for row in csv.reader(file)
        ]


@pytest.mark.parametrize("name", RIGHT)
def test_by_file_and_by_ribbon(run, excel, name):
    right, found = RIGHT[name], run("forecast", LAYOUTS / name, "--json")
    names, first = [one["name"] for one in found["series"]], found["series"][0]
    assert right.series in (names, len(set(names)))
    assert (len(first["history"]), first["periods"][0]) == (right.periods, right.next)
    assert found["sheet"] == (right.sheet or found["sheet"])
    warnings = [one for one in found["warnings"] if "seasonal pattern" not in one]
    assert [right.warning in one for one in warnings] == [True] * bool(right.warning)

    excel.fill(cells_of(name, right.sheet))
    excel.press("WadecastForecast")
    assert excel.messages == []
    shown = set(excel.cells("Forecast").values())
    assert all(
        x in shown
        for one in found["series"]
        for x in (*filter(None, one["history"]), *one["forecast"])
    )
    assert not any("--" in cell for cell in shown if isinstance(cell, str))


def test_a_retail_calendar_goes_on_in_its_pattern(run):
    (sales,) = run("forecast", LAYOUTS / "four-four-five.csv", "--json")["series"]
    assert (sales["season"], sales["periods"][:3]) == (
        12,
        ["2024-01-27", "2024-02-24", "2024-03-30"],
    )
    assert sales["forecast"][:3] == pytest.approx([436, 437, 538], rel=0.01)


def test_worked_out_lines_come_with_their_parts(run):
    (profit,) = run("forecast", LAYOUTS / "profit-line.csv", "--json")["totals"]
    assert (profit["name"], profit["parts"]) == ("Gross profit", {"Sales": 1, "Cost of sales": -1})
    assert (profit["history"][:2], profit["periods"][0]) == ([100, 220], "Jan 2024")
    totals = run("forecast", LAYOUTS / "total-of-subtotals.csv", "--json")["totals"]
    assert totals[-1]["parts"] == {"Subtotal food": 1, "Subtotal drink": 1}


def test_the_table_is_taken_and_not_the_one_beside_it(run):
    assert run("forecast", LAYOUTS / "side-table.xlsx", "--json")["range"] == "A1:K20"
    beside = run("forecast", LAYOUTS / "side-table.xlsx", "--range", "O8:P18", "--json")
    assert (beside["range"], len(beside["series"])) == ("O8:P18", 1)


def test_a_late_starter_begins_after_its_markers(run):
    spelt = run("forecast", LAYOUTS / "leading-marker.csv", "--json")["series"][1]
    assert spelt["history"] == [504, 503, 491, 571, 528, 515, 507, 511, 526]


@pytest.mark.parametrize(
    ("name", "label", "first"),
    [
        ("code-row.xlsx", "Flour, rye", 887),
        ("code-row.xlsx", "FL_S", 464),
        ("name-columns.csv", "Harbour", 502),
        ("name-columns.csv", "sta", 463),
        ("section-names.csv", "Payments Other", 114),
        ("total-of-subtotals.csv", "Grand Total", 1785),
    ],
)
def test_a_line_is_found_by_any_of_its_labels(run, name, label, first):
    (one,) = run("forecast", LAYOUTS / name, "--actual", label, "--json")["series"]
    assert one["history"][0] == first


@pytest.mark.parametrize("command", ["forecast", "smooth", "fit"])
def test_accounts_are_no_periods(run, excel, command):
    assert "is no history" in run(command, LAYOUTS / "one-month.csv", fails=True)
    excel.fill(cells_of("one-month.csv"))
    excel.press(f"Wadecast{command.title()}")
    assert ["is no history" in message for message in excel.messages] == [True]


def test_combine_may_still_weigh_accounts(run):
    found = run("combine", LAYOUTS / "one-month.csv", "--json")
    assert (found["actual"], found["methods"], found["periods"]) == ("Actual", ["Budget"], 7)


def test_a_refusal_lists_the_other_sheets(run):
    said = run("forecast", LAYOUTS / "dashboard-first.xlsx", "--sheet", "Dashboard", fails=True)
    assert '--sheet: "Monthly"' in said


def test_combine_weighs_the_versions_of_the_line_named_or_selected(run, excel):
    found = run("combine", LAYOUTS / "actual-budget-pairs.csv", "--actual", "Flour", "--json")
    assert (found["actual"], found["methods"]) == ("Flour", ["Budget"])
    assert found["recommended"]["combined"][:2] == [333, 338]
    excel.fill(cells_of("actual-budget-pairs.csv"))
    excel.select("A4:Y4")
    excel.press("WadecastCombine")
    assert 'Actual: "Cake sales" (row 4).' in excel.cells("Combine").values()


def test_combine_takes_every_line_from_one_click(excel):
    excel.fill(cells_of("actual-budget-pairs.csv"))
    excel.select("E4")
    excel.press("WadecastCombine")
    assert "Forecast review: 3 lines" in excel.cells("Combine").values()
