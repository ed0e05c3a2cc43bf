"""Each rule, against arithmetic done by hand."""

import numpy as np
import pytest
import xlsxwriter

from tests.assumptions.applying.books import (
    LAST_AUTUMN,
    LINES,
    MATERIALS,
    NEGATIVE_COSTS,
    to_go,
    width,
)
from tests.assumptions.sheets import SHEET, typed
from tests.mapping.books import GRANTS, RENT, SALES, SO_FAR, THIS_YEAR, WAGES, statement
from wadecast_books.cells import column_letters

BUDGET = statement({name: 2 * values for name, values in LINES.items()}, THIS_YEAR)
BY_HAND = {
    "Fixed": ([1900], [1900] * 5),
    "Stop": ([], [0] * 5),
    "Run rate": ([], [RENT[SO_FAR].sum() / 7] * 5),
    "Last year": ([0.03], 1.03 * RENT[LAST_AUTUMN]),
    "Budget": ([], 2 * RENT[31:]),
}


@pytest.mark.parametrize("rule", BY_HAND)
def test_a_rule_gives_its_figures_and_moves_nothing_else(outlook, rule):
    value, expected = BY_HAND[rule]
    before, after = outlook(Budget=BUDGET), outlook(["Rent", rule, *value], Budget=BUDGET)
    assert to_go(after["Rent"]) == pytest.approx(expected)
    assert after["Rent"]["full_year"] == pytest.approx(RENT[SO_FAR].sum() + sum(expected))
    assert after["Wages"] == before["Wages"]
    saved = before["Rent"]["full_year"] - after["Rent"]["full_year"]
    assert after["headline"]["full_year"] == pytest.approx(before["headline"]["full_year"] + saved)
    assert after["Rent"]["rests_on"].endswith("by your rule.")
    assert (width(after["Rent"]) == 0) == (rule in ("Fixed", "Stop"))


@pytest.mark.parametrize("rule", BY_HAND)
def test_forecast_obeys_the_same_rules(forecast, rule):
    value, expected = BY_HAND[rule]
    found = forecast(["Rent", rule, *value], Budget=BUDGET, flags=["--horizon", "5"])
    assert found["Rent"]["forecast"] == pytest.approx(expected)
    costs = [found[name]["forecast"] for name in ("Materials", "Wages", "Rent", "Power")]
    assert found["Total costs"]["forecast"] == pytest.approx(np.sum(costs, axis=0))


def test_automatic_changes_nothing(outlook):
    assert outlook(["Rent", "Automatic"])["lines"] == outlook()["lines"]


def test_growth_compounds_beyond_a_year(forecast):
    found = forecast(["Rent", "Last year", 0.1], flags=["--horizon", "14"])
    assert found["Rent"]["forecast"] == pytest.approx([*1.1 * RENT[19:31], *1.21 * RENT[19:21]])


def test_a_budget_for_the_whole_year_is_spent_evenly(outlook):
    yearly = [["Account", "Budget 2025"], *([x, 13 * v[0]] for x, v in LINES.items())]
    found = outlook(["Rent", "Budget"], Budget=yearly)
    assert to_go(found["Rent"]) == pytest.approx([(13 * RENT[0] - RENT[SO_FAR].sum()) / 5] * 5)


def test_where_a_rule_has_no_figure_the_forecast_stands_with_a_warning(outlook, forecast):
    found = outlook(["Rent", "Budget"])
    assert found["Rent"] == outlook()["Rent"]
    assert "Rent (no budget for August 2025)" in " ".join(found["warnings"])
    found = forecast(["Rent", "Budget"], Budget=BUDGET)
    assert found["Rent"]["forecast"] == pytest.approx(
        [*2 * RENT[31:], *forecast()["Rent"]["forecast"][5:]]
    )
    assert "Rent (no budget for January 2026)" in " ".join(found["warnings"])


def test_a_share_follows_its_line_and_so_does_its_range(outlook):
    alone, found = outlook(), outlook(["Materials", "Share of", 0.3, "Sales"])
    assert to_go(found["Materials"]) == pytest.approx(0.3 * to_go(alone["Sales"]))
    assert width(found["Materials"]) == pytest.approx(0.3 * width(alone["Sales"]))


def test_a_share_offsets_the_doubt_about_its_line(outlook):
    fixed = [[name, "Fixed", 100] for name in ("Grants", "Wages", "Rent", "Power")]
    found = outlook(["Materials", "Share of", 0.3, "Sales"], *fixed)
    assert width(found["headline"]) == pytest.approx(0.7 * width(found["Sales"]))


def test_a_share_without_a_value_is_as_so_far_and_less_sure(outlook):
    share = MATERIALS[SO_FAR].sum() / (SALES + GRANTS)[SO_FAR].sum()
    found = outlook(["Materials", "Share of", None, "Total income"])
    assert to_go(found["Materials"]) == pytest.approx(share * to_go(found["Total income"]))
    assert width(found["Materials"]) > 1.05 * share * width(found["Total income"])


def test_shares_may_follow_one_another(outlook, forecast):
    rules = ["Power", "Share of", 0.1, "Materials"], ["Materials", "Share of", 0.3, "Sales"]
    rules += (["Sales", "Fixed", 10_000],)
    assert to_go(outlook(*rules)["Power"]) == pytest.approx([300] * 5)
    assert forecast(*rules)["Power"]["forecast"] == pytest.approx([300] * 12)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_means_the_same_where_costs_are_negative(outlook, sign):
    def rules(sign):
        return ["Rent", "Fixed", sign * 1900], ["Materials", "Share of", sign * 0.3, "Sales"]

    negative = outlook(*rules(sign), lines=NEGATIVE_COSTS)
    assert negative["headline"]["full_year"] == pytest.approx(
        outlook(*rules(1))["headline"]["full_year"]
    )


def test_a_rule_for_a_total_passes_to_its_lines(outlook):
    found = outlook(["Total costs", "Last year"], ["Rent", "Stop"])
    assert to_go(found["Wages"]) == pytest.approx(WAGES[LAST_AUTUMN])
    assert to_go(found["Total costs"]) == pytest.approx((LINES["Total costs"] - RENT)[LAST_AUTUMN])
    found = outlook(["Total income", "Fixed", 12_000])
    of_sales = SALES[19:31].sum() / (SALES + GRANTS)[19:31].sum()
    assert to_go(found["Sales"]) == pytest.approx([12_000 * of_sales] * 5)
    assert to_go(found["Total income"]) == pytest.approx([12_000] * 5)


@pytest.mark.parametrize("job", ["outlook", "forecast", "assumptions"])
@pytest.mark.parametrize(
    ("rules", "told"),
    [
        (
            [["Wages", "Share of", 0.5, "Rent"], ["Rent", "Share of", 0.5, "Wages"]],
            ['"Wages" is a share of "Rent"', '"Rent" is a share of "Wages"', "circle", "cell B"],
        ),
        (
            [["Wages", "Share of", 0.1, "Net profit"]],
            ['"Net profit" is worked out from "Total costs"', "circle", "cell B2"],
        ),
        ([["Net profit", "Fixed", 100]], ["cell B2", "worked out", '"Total income"']),
        ([["Total costs", "Fixed", 100], ["Rent", "Stop"]], ["Cell B2", "cell B3", "part of it"]),
    ],
)
def test_what_cannot_be_obeyed_is_refused_by_name(run, books, job, rules, told):
    message = run(job, books(*rules), fails=True)
    assert [words for words in told if words not in message] == []


def taxed(path, formula, tax_of, rules=(), items=()):
    """Sales, wages and a tax that is a formula."""
    before = SALES - WAGES
    lines = {"Sales": SALES, "Wages": WAGES, "Profit before tax": before, "Tax": tax_of(before)}
    rows = statement(lines | {"Net profit": before - tax_of(before)})
    formulas = {3: "={0}2-{0}3", 4: formula, 5: "={0}4-{0}5"}
    with xlsxwriter.Workbook(path, {"default_date_format": "mmm-yy"}) as book:
        sheet = book.add_worksheet("Books")
        for row, cells in enumerate(rows):
            sheet.write_row(row, 0, cells)
            for column, value in enumerate(cells[1:] if row in formulas else (), 1):
                text = formulas[row].format(column_letters(column))
                sheet.write_formula(row, column, text, None, value)
        if rules or items:
            sheet = book.add_worksheet(SHEET)
            for row, cells in enumerate(typed(rules, items)):
                sheet.write_row(row, 0, cells)
    return path


def lines_of(run, path):
    return {line["name"]: line for line in run("outlook", path, "--json")["lines"]}


def test_the_workbooks_own_formula_is_the_default(run, tmp_path):
    def with_rules(*rules):
        return lines_of(run, taxed(tmp_path / "b.xlsx", "={0}4*25%", lambda x: x / 4, rules))

    found = with_rules(["Sales", "Fixed", 20_000], ["Wages", "Fixed", 8000])
    assert to_go(found["Tax"]) == pytest.approx([3000] * 5)
    assert "the formula in your books" in found["Tax"]["rests_on"]
    overruled = with_rules(["Sales", "Fixed", 20_000], ["Tax", "Automatic"])
    assert to_go(overruled["Tax"]).max() < 1500


def test_a_tax_on_gains_alone_is_nil_in_a_loss(run, tmp_path):
    rules = ["Sales", "Fixed", 9000], ["Wages", "Fixed", 5000]
    items = [["Strike", "Sales", "2025-10", "2025-10", -6000]]
    path = taxed(tmp_path / "b.xlsx", "=MAX(0,{0}4)*0.25", lambda x: x / 4, rules, items)
    assert to_go(lines_of(run, path)["Tax"]) == pytest.approx([1000, 1000, 0, 1000, 1000])
