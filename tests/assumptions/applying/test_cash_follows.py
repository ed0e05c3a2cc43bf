"""What rules, items and scenarios do to the profit reaches the cash, by arithmetic done by hand."""

import numpy as np
import pytest

from tests.assumptions.applying.books import LINES, NEGATIVE_COSTS, steady, to_go, with_totals
from tests.mapping.books import POWER, SALES, WAGES
from tests.outlook.test_outlook import assert_recalculates
from tests.reports.test_reports import stored_values

CASH = 50_000 - 100.0 * np.arange(36)  # 47,000 in July 2025, and so 45,200 in January 2027
WITH_CASH = LINES | {"Cash": CASH}
HIRE = ["Hire", "Wages", "2025-10", None, 400]
LOSS = ["Claim", "Rent", "2026-03", "2026-03", 60_000, None, "Lose the case"]


def added_to_cash(found):
    return to_go(found["Cash"]) - CASH[31:]


@pytest.mark.parametrize("lines", [LINES, NEGATIVE_COSTS])
def test_a_cost_leaves_the_cash_in_its_own_period(outlook, lines):
    found = outlook(items=[HIRE], lines=lines | {"Cash": CASH})
    assert added_to_cash(found) == pytest.approx([0, 0, -400, -800, -1200], abs=1e-6)
    assert found["cash"]["lowest"] == pytest.approx(45_200 - 16 * 400)


def test_a_rule_moves_the_cash_by_what_it_changes(outlook):
    automatic, found = outlook(lines=WITH_CASH), outlook(["Rent", "Fixed", 100], lines=WITH_CASH)
    assert added_to_cash(automatic) == pytest.approx(np.zeros(5), abs=1e-6)
    assert added_to_cash(found) == pytest.approx((to_go(automatic["Rent"]) - 100).cumsum())


def test_a_share_passes_an_item_on_to_the_cash(outlook):
    share, order = (
        ["Materials", "Share of", 0.3, "Sales"],
        ["Order", "Sales", "2025-11", None, 1000],
    )
    before, after = (outlook(share, items=items, lines=WITH_CASH) for items in ([], [order]))
    assert added_to_cash(after) - added_to_cash(before) == pytest.approx([0, 0, 0, 700, 1400])


@pytest.mark.parametrize("name", ["Depreciation", "Amortisation of goodwill", "Abschreibungen"])
def test_a_cost_that_is_no_cash_is_left_out(outlook, name):
    lines = {"Sales": SALES, "Wages": WAGES, name: POWER, "Net profit": SALES - WAGES - POWER}
    items = [HIRE, ["New van", name, "2025-08", None, 250]]
    found = outlook(items=items, lines=lines | {"Cash": CASH})
    assert added_to_cash(found) == pytest.approx([0, 0, -400, -800, -1200], abs=1e-6)


@pytest.mark.parametrize(("start", "month"), [(26, "2025-03"), (30, "2025-07")])
def test_an_item_that_has_begun_counts_once(outlook, start, month):
    paid = steady(0, start=start, by=900)
    lines = with_totals(Wages=5000 + paid) | {"Cash": CASH - paid.cumsum()}
    found = outlook(items=[["Hire", "Wages", month, "2025-10", 900]], lines=lines)
    paid[34:] = 0
    assert to_go(found["Cash"]) == pytest.approx((CASH - paid.cumsum())[31:])


def test_a_rule_for_the_cash_has_the_last_word(outlook):
    found = outlook(["Cash", "Fixed", 5000], items=[HIRE], lines=WITH_CASH)
    assert to_go(found["Cash"]) == pytest.approx([5000] * 5)


def test_of_two_accounts_only_the_larger_takes_the_change(outlook):
    found = outlook(
        items=[HIRE], lines=LINES | {"Cash at bank": CASH, "Bank deposit account": steady(700)}
    )
    assert to_go(found["Bank deposit account"]) == pytest.approx([700] * 5)
    assert found["cash"]["lowest"] == pytest.approx(45_900 - 16 * 400)


def test_each_scenario_has_its_lowest_cash(outlook):
    found = outlook(items=[HIRE, LOSS], lines=WITH_CASH)
    assert found["cash"]["lowest"] == pytest.approx(38_800)
    assert found["scenarios"][0]["lowest_cash"] == pytest.approx(38_800 - 60_000)
    assert outlook(items=[LOSS])["scenarios"][0]["lowest_cash"] is None


def test_the_report_shows_it_and_says_what_it_assumes(run, books, office, tmp_path):
    report = tmp_path / "report.xlsx"
    run("outlook", books(items=[HIRE, LOSS], lines=WITH_CASH), "-o", report)
    stored = stored_values(report)
    row = next(int(at[1:]) for at, value in stored.items() if value == "Lowest cash")
    assert [stored[f"H{row + 1}"], stored[f"H{row + 2}"]] == pytest.approx([38_800, -21_200])
    assert any("in the same period, with no time" in str(value) for value in stored.values())
    with office.open(report) as opened:
        assert_recalculates(opened, report)
