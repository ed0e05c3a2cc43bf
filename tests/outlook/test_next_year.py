"""The outlook carried past the year's end, against arithmetic done by hand."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.assumptions.applying.books import LINES, steady, workbook
from tests.mapping.books import THIS_YEAR, statement
from tests.outlook.test_outlook import assert_recalculates
from tests.reports.test_reports import stored_values
from tests.samples import write_xlsx
from wadecast_books import open_workbook
from wadecast_jobs.outlook.since_last.earlier_report import read_earlier_outlook

FLAT = {"Sales": steady(9000), "Wages": steady(5000), "Rent": steady(1000)}
FLAT["Net profit"] = steady(3000)
CASH = 50_000 - 100.0 * np.arange(36)
ITEMS = [
    ["Hire", "Wages", "2025-10", None, 400],
    ["Prices", "Sales", "2026-07", None, None, 0.1],
    ["Move", "Rent", "2026-11", None, 500, None, "New office"],
]


@pytest.fixture
def outlook(run, tmp_path):
    def outlook(*flags, lines=LINES, **contents):
        return run(
            "outlook", workbook(tmp_path / "books.xlsx", lines, **contents), *flags, "--json"
        )

    return outlook


@pytest.mark.parametrize("flags", [(), ("--horizon", "5")])
def test_there_is_none_unless_the_horizon_passes_the_years_end(outlook, flags):
    assert outlook(*flags)["next_year"] is None


@pytest.mark.parametrize("horizon", ["6", "17", "40"])
def test_rules_items_and_scenarios_go_on(outlook, horizon):
    rules = [["Rent", "Last year", 0.1]]
    found = outlook("--horizon", horizon, lines=FLAT, rules=rules, items=ITEMS)
    rent = np.r_[[1100] * 7, [1210] * 5]
    profit = np.r_[[9000] * 6, [9900] * 6] - 5400 - rent
    draft = found["next_year"]
    assert (draft["year"], draft["periods"][::11]) == (2026, ["2026-01-31", "2026-12-31"])
    assert draft["values"] == pytest.approx(profit)
    assert draft["lower"] < draft["full_year"] == pytest.approx(profit.sum())
    assert found["scenarios"][0]["next_year"] == pytest.approx(profit.sum() - 1000)
    assert any("all next year" in note for note in found["notes"]) == (horizon != "17")


@settings(max_examples=8, deadline=None, suppress_health_check=list(HealthCheck))
@given(known=st.integers(25, 35), year_end=st.integers(1, 12))
def test_this_year_is_unchanged_and_the_next_follows_it(outlook, known, year_end):
    contents = {"lines": LINES | {"Cash": CASH}, "items": ITEMS, "periods": slice(known)}
    flags = ("--year-end", str(year_end))
    plain, found = outlook(*flags, **contents), outlook(*flags, "--horizon", "24", **contents)
    for key in ("headline", "lines", "cash", "periods"):
        assert found[key] == plain[key]
    draft, this_year = found["next_year"], found["headline"]
    assert [int(period[5:7]) for period in draft["periods"]] == [
        (year_end + month) % 12 + 1 for month in range(12)
    ]
    assert draft["year"] == found["year"] + 1
    assert draft["full_year"] == pytest.approx(sum(draft["values"]))
    assert draft["upper"] - draft["lower"] > this_year["upper"] - this_year["lower"]


def test_its_range_has_only_its_own_months(outlook):
    def width(*closed):
        items = [["Closed", "Sales", *closed, None, -1.0]]
        lines = {"Sales": LINES["Sales"]}
        draft = outlook("--horizon", "17", lines=lines, items=items)["next_year"]
        return draft["upper"] - draft["lower"]

    assert width("2026-01", "2026-12") == pytest.approx(0, abs=1e-6)
    assert 0 < width("2026-01", "2026-11") < width("2026-01", "2026-06")


def test_a_year_of_53_weeks_is_whole(run, tmp_path):
    thursdays = [dt.date(2024, 1, 4) + dt.timedelta(weeks=week) for week in range(80)]
    sundays = [day + dt.timedelta(days=3) for day in thursdays]
    books = write_xlsx(
        tmp_path / "weeks.xlsx", [["Week", "Sales"], *([day, 100] for day in sundays)]
    )
    draft = run("outlook", books, "--horizon", "60", "--json")["next_year"]
    assert (len(draft["periods"]), draft["full_year"]) == (53, pytest.approx(5300))


def test_a_budget_rule_says_that_next_year_has_no_budget(outlook):
    contents = {"rules": [["Rent", "Budget"]], "Budget": statement(LINES, THIS_YEAR)}
    warnings = " ".join(outlook("--horizon", "17", **contents)["warnings"])
    assert "Next year: Forecast automatically" in warnings
    assert "Rent (no budget for January 2026)" in warnings


def test_the_draft_foots_follows_typing_and_is_not_taken_for_the_outlook(run, office, tmp_path):
    lines = LINES | {"Margin %": LINES["Net profit"] / LINES["Sales"], "Cash": CASH}
    books, report = workbook(tmp_path / "books.xlsx", lines, items=ITEMS), tmp_path / "report.xlsx"
    run("outlook", books, "--horizon", "17", "-o", report)
    stored = stored_values(report)

    def rows_of(name):
        return [int(at[1:]) for at, value in stored.items() if value == name and at[0] == "A"]

    (sales, later_sales, *_), (profit, later_profit, *_) = rows_of("Sales"), rows_of("Net profit")
    assert stored[f"O{later_profit}"] == pytest.approx(stored[f"N{profit}"])
    assert stored[f"N{rows_of('Cash')[1]}"] == pytest.approx(
        47_000 - 17 * 100 - 15 * 400 + sum(stored[f"{at}{later_sales}"] for at in "HIJKLM") / 11
    )
    with office.open(report) as opened:
        assert_recalculates(opened, report)
        opened.range(f"M{sales}").Value = stored[f"M{sales}"] + 70
        opened.range(f"B{later_sales}").Value = stored[f"B{later_sales}"] + 500
        moved = opened.read(f"N{later_profit}:P{later_profit}")[0]
    before = [stored[f"{column}{later_profit}"] for column in "NOP"]
    assert np.subtract(moved, before) == pytest.approx([500, 70, 430])
    found = run("outlook", books, "--previous", report, "--json")
    since = [found["since_last"][key] for key in ("before", "from_actuals", "from_forecast")]
    assert since == pytest.approx([stored[f"N{profit}"], 0, 0], abs=1e-6)
    grid = open_workbook(report).require_sheet("Outlook").load()
    assert [line.label for line in read_earlier_outlook(grid).lines] == list(lines)
