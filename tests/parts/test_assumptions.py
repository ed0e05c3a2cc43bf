"""Drivers, and the rules and items of a firm with parts."""

import numpy as np
import pytest

from tests.parts.firms import FORMULAS, KNOWN, PARTS, TAX, department, firm, save, sheet
from tests.parts.test_sheets import GROUP, PROFIT, assert_parts_add_up

ALONE = {"Books": sheet(PARTS["Retail"])}
FROM_OCTOBER = np.arange(12) >= 9


def values(found, name):
    return np.array(found[name]["values"])


@pytest.fixture(params=["one sheet", "a group"])
def sheets(request):
    return ALONE if request.param == "one sheet" else firm()


@pytest.mark.parametrize(("line", "change"), [("Units sold", -0.2), ("Average price", 0.05)])
def test_an_item_on_the_volume_or_the_price_reaches_the_revenue(outlook, sheets, line, change):
    plain, found = (
        outlook(sheets),
        outlook(sheets, items=[["It", line, "2025-10", None, None, change]]),
    )
    factors = 1 + change * FROM_OCTOBER
    for name in ("Units sold", "Average price", "Revenue"):
        expected = values(plain, name) * (factors if name in (line, "Revenue") else 1)
        assert values(found, name) == pytest.approx(expected), name


def test_a_share_of_the_units_follows_the_volume_and_not_the_price(outlook, sheets):
    items = [["Up", "Average price", "2025-10", None, None, 0.1]]
    items += [["Down", "Units sold", "2025-10", None, None, -0.2]]
    rules = [["Cost of sales", "Share of", None, "Units sold"]]
    plain, found = outlook(sheets, rules=rules), outlook(sheets, rules=rules, items=items)
    expected = values(plain, "Cost of sales") * (1 - 0.2 * FROM_OCTOBER)
    assert values(found, "Cost of sales") == pytest.approx(expected)


def test_the_years_price_is_the_revenue_over_the_units(outlook):
    found = outlook(ALONE, items=[["Up", "Average price", "2025-10", None, 30]])
    price = found["Revenue"]["full_year"] / found["Units sold"]["full_year"]
    assert found["Average price"]["full_year"] == pytest.approx(price)
    assert abs(price - values(found, "Average price").mean()) > 0.1


@pytest.mark.parametrize(
    ("formula", "factor"),
    [("ROUND({Hours}*{Utilisation %}*{Fee},2)", 1), ("{Fee}*{Hours}*{Utilisation %}/10", 0.1)],
)
def test_a_product_of_three_lines_whose_price_has_no_telling_name(outlook, formula, factor):
    rng = np.random.default_rng(0)
    lines = {
        "Hours": department(4)["Units sold"],
        "Utilisation %": rng.uniform(0.7, 0.8, 36).round(3),
        "Fee": rng.uniform(119, 121, 36).round(2),
    }
    lines["Revenue"] = (factor * np.prod(list(lines.values()), axis=0)).round(
        2 if factor == 1 else 9
    )
    found = outlook({"Books": sheet(lines, formulas={"Revenue": formula})})
    product = factor * np.prod([values(found, name) for name in list(lines)[:3]], axis=0)
    assert values(found, "Revenue")[7:] == pytest.approx(product[7:])
    assert 119 < found["Fee"]["full_year"] < 121


def test_a_formula_that_the_figures_do_not_follow_is_not_kept(outlook):
    lines = PARTS["Retail"] | {"Units sold": PARTS["Wholesale"]["Units sold"]}
    found = outlook({"Books": sheet(lines, formulas=FORMULAS)})
    assert "formula" not in found["Revenue"]["rests_on"]


def test_an_item_on_the_groups_line_is_shared_by_size_and_draws_the_payroll_tax(outlook):
    plain, found = outlook(), outlook(items=[["Hires", "Salaries", "2025-10", None, 1000]])
    recent = slice(KNOWN - 12, KNOWN)
    for name, lines in PARTS.items():
        share = lines["Salaries"][recent].sum() / GROUP["Salaries"][recent].sum()
        moved = found[name]["full_year"] - plain[name]["full_year"]
        assert moved == pytest.approx(-3000 * (1 + TAX) * share)


@pytest.mark.parametrize("flags", [[], ["--sheet", "Retail"]])
def test_an_item_on_a_parts_line_is_that_parts_alone(outlook, flags):
    items = [["Hires", "retail: salaries", "2025-10", None, 1000]]
    plain = outlook(None, *flags)
    found = outlook(None, *flags, items=[*items, ["Move", "Services: Rent", "2025-10", None, 50]])
    retail = "headline" if flags else "Retail"
    assert found[retail]["full_year"] - plain[retail]["full_year"] == pytest.approx(
        -3000 * (1 + TAX)
    )
    assert found["warnings"] == plain["warnings"]


def test_a_share_on_the_groups_line_holds_in_each_part(outlook):
    rules = [["Cost of sales", "Share of", 0.4, "Revenue"]]
    items = [["Slump", "Retail: Units sold", "2025-10", None, None, -0.5]]
    plain, found = outlook(rules=rules), outlook(rules=rules, items=items)
    assert values(found, "Cost of sales")[7:] == pytest.approx(0.4 * values(found, "Revenue")[7:])
    assert values(found, "Wholesale") == pytest.approx(values(plain, "Wholesale"))
    assert_parts_add_up(found)


def test_a_parts_rule_goes_before_the_groups(outlook):
    found = outlook(rules=[["Retail: Rent", "Fixed", 100], ["Rent", "Stop"]])
    assert values(found, "Rent")[7:] == pytest.approx([100] * 5)


def test_an_item_in_a_part_reaches_the_groups_cash(outlook):
    cash = {"Balance sheet": sheet({"Cash at bank": 9e5 + GROUP[PROFIT].cumsum()}, formulas={})}
    items = [["Fine", "Services: Rent", "2025-10", "2025-10", 5000]]
    plain, found = outlook(firm() | cash), outlook(firm() | cash, items=items)
    moved = values(found, "Cash at bank") - values(plain, "Cash at bank")
    assert moved == pytest.approx(-5000 * FROM_OCTOBER, abs=1e-6)


@pytest.mark.parametrize("flags", [[], ["--sheet", "Retail"]])
def test_one_assumptions_sheet_lists_the_lines_of_all_the_parts(run, tmp_path, flags):
    found = run("assumptions", save(tmp_path / "firm.xlsx", firm()), *flags, "--json")
    assert set(found["lines"]) >= {"Salaries", "Wholesale: Salaries", "Retail: Average price"}
