"""Items and scenarios, against arithmetic done by hand."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.assumptions.applying.books import (
    LINES,
    NEGATIVE_COSTS,
    steady,
    to_go,
    width,
    with_totals,
    workbook,
)
from tests.assumptions.sheets import SHEET, typed
from tests.mapping.books import GRANTS, SALES, THIS_YEAR, WAGES, statement
from tests.samples import write_xlsx

HIRE = ["Hire", "Wages", "2025-10", None, 400]
RISE = ["Price rise", "Sales", "2025-09", "2025-11", None, 0.05]
SHARE = ["Materials", "Share of", 0.3, "Sales"]
MAY, JULY = 28, 30  # of 2025, among the figures


def test_an_amount_is_added_in_each_of_its_periods(outlook, forecast):
    before, after = outlook(), outlook(items=[HIRE])
    assert to_go(after["Wages"]) - to_go(before["Wages"]) == pytest.approx([0, 0, 400, 400, 400])
    assert after["headline"]["full_year"] == pytest.approx(before["headline"]["full_year"] - 1200)
    assert width(after["headline"]) == pytest.approx(width(before["headline"]))
    added = np.subtract(
        forecast(items=[HIRE])["Wages"]["forecast"], forecast()["Wages"]["forecast"]
    )
    assert added == pytest.approx([0, 0, *[400] * 10])


def test_a_percentage_reaches_the_lines_that_follow(outlook):
    sales, found = to_go(outlook()["Sales"]), outlook(SHARE, items=[RISE])
    assert to_go(found["Sales"]) == pytest.approx(sales * [1, 1.05, 1.05, 1.05, 1])
    assert to_go(found["Materials"]) == pytest.approx(0.3 * sales * [1, 1.05, 1.05, 1.05, 1])


def test_percentages_compound_and_amounts_come_after(outlook):
    items = [
        ["Contract", "Sales", "2025-11", None, 500],
        RISE,
        ["More", "Sales", "2025-11", None, None, 0.1],
    ]
    found = outlook(["Sales", "Fixed", 1000], items=items)
    assert to_go(found["Sales"]) == pytest.approx([1000, 1050, 1050, 1655, 1600])


def test_an_item_for_a_total_is_shared_among_its_lines(outlook):
    before = outlook()
    after = outlook(items=[["Push", "Total income", "2025-12", None, 1000, 0.1]])
    of_sales = SALES[19:31].sum() / (SALES + GRANTS)[19:31].sum()
    for name, amount in (("Sales", 1000 * of_sales), ("Total income", 1000)):
        assert after[name]["values"][-1] == pytest.approx(1.1 * before[name]["values"][-1] + amount)


def test_more_of_a_cost_is_more_of_it_whatever_its_sign(outlook):
    found = outlook(items=[HIRE], lines=NEGATIVE_COSTS)
    assert found["headline"]["full_year"] == pytest.approx(
        outlook(items=[HIRE])["headline"]["full_year"]
    )
    assert "Hire (more Wages)" in " ".join(found["warnings"])


def test_an_item_that_takes_a_line_past_zero_is_a_warning(outlook):
    found = outlook(items=[["Lost", "Grants", "2025-08", None, -5000]])
    assert "past zero: Grants" in " ".join(found["warnings"])
    assert found["Grants"]["lower"] < found["Grants"]["full_year"] < found["Grants"]["upper"]


@pytest.mark.parametrize("began", [20, MAY, JULY])
@pytest.mark.parametrize("change", [[400], [None, 0.08]])
def test_an_item_that_has_begun_counts_once(outlook, forecast, began, change):
    lines = with_totals(Wages=steady(5000, by=400, start=began))
    items = [["Hire", "Wages", f"{2023 + began // 12}-{began % 12 + 1:02}", "2025-10", *change]]
    found = outlook(items=items, lines=lines)
    assert to_go(found["Wages"]) == pytest.approx([5400, 5400, 5400, 5000, 5000])
    assert found["Wages"]["to_date"] == lines["Wages"][24:31].sum()
    assert "not to count twice: Hire (Wages)" in " ".join(found["notes"])
    assert forecast(items=items, lines=lines)["Wages"]["forecast"][2:4] == pytest.approx(
        [5400, 5000]
    )


def test_an_item_that_has_begun_has_its_amount_taken_out_before_its_percentage(outlook):
    # 5,000 × 1.1 + 400 = 5,900. Undone in the other order, it would leave 4,964.
    lines = with_totals(Wages=steady(5000, by=900, start=20))
    found = outlook(items=[["Pay deal", "Wages", "2024-09", "2025-10", 400, 0.1]], lines=lines)
    assert to_go(found["Wages"]) == pytest.approx([5900, 5900, 5900, 5000, 5000])


def test_a_small_item_that_has_begun_is_taken_on_trust(outlook):
    hired = with_totals(Wages=WAGES + steady(0, by=50, start=MAY))
    found = outlook(items=[["Hire", "Wages", "2025-05", None, 50]], lines=hired)
    assert to_go(found["Wages"]) == pytest.approx(to_go(outlook()["Wages"]) + 50)


@pytest.mark.parametrize(("came", "warned"), [(JULY, False), (35, True)])
def test_an_item_that_slipped_counts_once_too(outlook, came, warned):
    lines = with_totals(Wages=steady(5000, by=400, start=came))
    found = outlook(items=[["Hire", "Wages", "2025-04", None, 400]], lines=lines)
    assert to_go(found["Wages"]) == pytest.approx([5400] * 5)
    assert ("the actuals do not show it: Hire" in " ".join(found["warnings"])) == warned


def test_a_line_that_was_cut_to_nil_comes_back_when_the_item_ends(outlook):
    lines = with_totals(Grants=steady(2000, by=-2000, start=MAY))
    found = outlook(items=[["Pause", "Grants", "2025-05", "2025-09", None, -1]], lines=lines)
    assert to_go(found["Grants"]) == pytest.approx([0, 0, 2000, 2000, 2000])


def test_an_item_that_is_over_drops_out(outlook):
    over = ["Temp", "Wages", "2025-03", "2025-07", 400]
    assert outlook(items=[over])["lines"] == outlook()["lines"]
    lines = with_totals(Wages=steady(5000, by=400, start=26, stop=31))
    assert to_go(outlook(items=[over], lines=lines)["Wages"]) == pytest.approx([5000] * 5)


def test_a_scenario_is_the_outlook_with_its_items(outlook):
    budget = statement(LINES, THIS_YEAR)
    slump = [["Slump", "Sales", "2025-11", None, -1000], ["Cuts", "Wages", "2025-12", None, -200]]
    items = [HIRE, *([*item, None, "Bad"] for item in slump), [*RISE, "Good"]]
    base = outlook(SHARE, items=[HIRE], Budget=budget)
    found = outlook(SHARE, items=items, Budget=budget)
    bad, good = found["scenarios"]
    assert found["lines"] == base["lines"]
    assert (list(bad), bad["name"], good["name"]) == (
        ["name", "full_year", "chance", "lowest_cash", "next_year"],
        "Bad",
        "Good",
    )
    assert bad["full_year"] == pytest.approx(base["headline"]["full_year"] - 2 * 700 + 200)
    gained = 0.7 * 0.05 * to_go(base["Sales"])[1:4].sum()
    assert good["full_year"] == pytest.approx(base["headline"]["full_year"] + gained)
    assert bad["chance"] < base["headline"]["chance"] < good["chance"]
    as_outlook = outlook(SHARE, items=[HIRE, *slump], Budget=budget)["headline"]
    assert bad["chance"] == pytest.approx(as_outlook["chance"])


def test_without_a_budget_a_scenario_has_no_chance_and_forecast_leaves_it_out(outlook, forecast):
    assert outlook()["scenarios"] == []
    assert outlook(items=[[*RISE, "Good"]])["scenarios"][0]["chance"] is None
    found = forecast(items=[[*RISE, "Good"]])
    assert found["series"] == forecast()["series"]
    assert "Outlook shows them: Good" in " ".join(found["notes"])


def test_a_scenario_that_has_come_true_is_not_added_again(outlook):
    items = [["Lost", "Grants", "2025-03", None, -900, None, "Bad"]]
    found = outlook(items=items, lines=with_totals(Grants=steady(2000, by=-900, start=26)))
    assert found["scenarios"][0]["full_year"] == pytest.approx(found["headline"]["full_year"])
    assert "Already in the actuals" in " ".join(found["warnings"])
    found = outlook(items=items, lines=with_totals(Grants=steady(2000)))
    assert found["scenarios"][0]["full_year"] == pytest.approx(
        found["headline"]["full_year"] - 4500
    )


def test_horizon_is_said_to_do_nothing(outlook):
    found = outlook(flags=["--horizon", "3"])
    assert found["lines"] == outlook()["lines"]
    assert "--horizon has no effect" in " ".join(found["warnings"])


COSTS = ["Materials", "Wages", "Rent", "Power"]
any_rule = st.sampled_from(
    [["Automatic"], ["Budget"], ["Run rate"], ["Stop"], ["Last year", -0.2], ["Fixed", 700]]
)
any_share = st.sampled_from([["Share of", 0.1, "Sales"], ["Share of", None, "Total income"]])
any_item = st.builds(
    lambda line, month, length, change: ["Item", line, f"2025-{month:02}", length, *change],
    st.sampled_from(["Sales", "Total income", "Total costs", *COSTS]),
    st.integers(1, 11),
    st.sampled_from([None, "2025-11"]),
    st.sampled_from([[300], [-9000], [None, 0.2], [None, -1], [50, 0.1, "If"]]),
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(
    rules=st.fixed_dictionaries(
        {}, optional={"Sales": any_rule} | dict.fromkeys(COSTS, any_rule | any_share)
    ),
    items=st.lists(any_item, max_size=4),
    sign=st.sampled_from([1, -1]),
)
def test_statements_foot_under_any_assumptions(run, tmp_path, rules, items, sign):
    lines = LINES if sign > 0 else NEGATIVE_COSTS
    rows = [[name, *rule] for name, rule in rules.items()]
    path = workbook(tmp_path / "books.xlsx", lines, rows, items)
    year, ahead = run("outlook", path, "--json"), run("forecast", path, "--json")
    for found, key in (
        ({line["name"]: line for line in year["lines"]}, "values"),
        ({line["name"]: line for line in ahead["series"] + ahead["totals"]}, "forecast"),
    ):
        figures = {name: np.array(line[key]) for name, line in found.items()}
        income, costs = figures["Sales"] + figures["Grants"], sum(figures[x] for x in COSTS)
        assert figures["Total costs"] == pytest.approx(costs, abs=1e-6)
        assert figures["Net profit"] == pytest.approx(income - sign * costs, abs=1e-6)
    for line in year["lines"]:
        assert line["to_date"] == pytest.approx(lines[line["name"]][24:31].sum())
        assert line["lower"] - 1e-6 <= line["full_year"] <= line["upper"] + 1e-6


CASH = LINES | {"Cash at bank": steady(50_000)}


def test_an_amount_on_a_balance_shifts_it_and_the_report_says_so(outlook):
    found = outlook(items=[["Loan", "Cash at bank", "2025-10", None, 8000]], lines=CASH)
    assert to_go(found["Cash at bank"]) == pytest.approx([50_000, 50_000, 58_000, 58_000, 58_000])
    assert "does not build up: Loan (Cash at bank)" in " ".join(found["notes"])
    assert found["warnings"] == []


def test_an_amount_that_leaves_a_balance_again_is_a_warning(outlook):
    found = outlook(items=[["Loan", "Cash at bank", "2025-10", "2025-10", 8000]], lines=CASH)
    assert to_go(found["Cash at bank"]) == pytest.approx([50_000, 50_000, 58_000, 50_000, 50_000])
    (warning,) = found["warnings"]
    assert "Loan (Cash at bank). For a sum that is paid in or out once, clear its To" in warning


def test_an_item_that_does_not_reach_the_bottom_line_is_said_not_to(run, books):
    path = books(items=[["Loan", "Cash at bank", "2025-10", None, 8000], HIRE], lines=CASH)
    printed = " ".join(run("outlook", path).split())
    assert "Loan. Cash at bank: +8,000.00 on the balance, October" in printed
    assert "Hire. Wages: +400.00 a month, October" in printed
    path = books(items=[["Loan", "Cash at bank", "2025-10", None, 8000]], lines=CASH)
    assert "1 item that does not move Net profit." in " ".join(run("outlook", path).split())


def test_a_refused_item_is_sent_to_lines_that_can_take_it(run, books):
    rolled = LINES | {"Cash at bank": 50_000 + LINES["Net profit"].cumsum()}
    path = books(items=[["Loan", "Cash at bank", "2025-10", None, 8000]], lines=rolled)
    assert run("outlook", path, fails=True).strip().endswith('"Total income", "Total costs".')


@pytest.mark.parametrize("entry", [{"items": [HIRE]}, {"rules": [["Rent", "Fixed", 1900]]}])
@pytest.mark.parametrize("job", ["outlook", "forecast"])
def test_amounts_that_become_a_quarters_are_a_warning(run, tmp_path, job, entry):
    path = workbook(tmp_path / "books.xlsx", LINES, periods=slice(12, 30), **entry)
    told = "Each Amount and Fixed value on the assumptions sheet is taken as one quarter's"
    assert told in " ".join(run(job, path, "--every", "quarter", "--json")["warnings"])
    assert told not in " ".join(run(job, path, "--json")["warnings"])


def test_amounts_in_daily_books_are_a_days_for_forecast_and_a_months_for_outlook(run, tmp_path):
    days = [dt.date(2025, 1, 1) + dt.timedelta(day) for day in range(181)]
    rows = [["Day", "Sales"], *([day, 100.0] for day in days)]
    sheets = {"Books": rows, SHEET: typed([], [["Deal", "Sales", dt.date(2025, 7, 1), None, 900]])}
    path = write_xlsx(tmp_path / "books.xlsx", sheets=sheets)
    found = run("forecast", path, "--json")
    assert found["series"][0]["forecast"][0] == pytest.approx(1000)
    assert "is taken as one day's" in " ".join(found["warnings"])
    assert "is taken as one" not in " ".join(run("outlook", path, "--json")["warnings"])
