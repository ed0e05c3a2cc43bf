"""The range of a forecast in which the budget has a share."""

from itertools import product
from string import ascii_lowercase

import numpy as np
import pytest

from tests.samples import month_ends, write_xlsx

MONTHS = month_ends(48, 2020)
KNOWN, THIS_YEAR = 42, slice(36, 48)
SHOPS = [f"Sales {first}{second}" for first, second in product("JKQX", ascii_lowercase[:20])]


@pytest.fixture
def outlook(run, tmp_path):
    """The lines of books with actuals to June. `sales` has 48 months a shop, and `budget` 12."""

    def sheet(months, figures):
        rows = [[name, *values] for name, values in zip(SHOPS, figures.tolist(), strict=False)]
        return [["Account", *months], *rows]

    def outlook(sales, budget):
        sheets = {
            "Actuals": sheet(MONTHS[:KNOWN], sales[:, :KNOWN]),
            "Budget": sheet(MONTHS[THIS_YEAR], budget),
        }
        found = run("outlook", write_xlsx(tmp_path / "books.xlsx", sheets=sheets), "--json")
        lines = {line["name"]: line for line in found["lines"]}
        return [lines[name] for name in SHOPS[: len(sales)]]

    return outlook


@pytest.mark.parametrize("wander", [0.005, 0.015], ids=["steady", "wandering"])
def test_an_80_percent_range_holds_most_years(outlook, wander):
    rng = np.random.default_rng(0)
    shape = (len(SHOPS), len(MONTHS))
    usual = 10_000 * np.exp(rng.normal(0.003, wander, shape).cumsum(axis=1))
    sales = (usual * rng.normal(1, 0.03, shape)).round()
    # The budget was set in December, and foresaw the usual growth but none of the chance.
    budget = (usual[:, [35]] * np.exp(0.003 * np.arange(1, 13))).round()
    lines = outlook(sales, budget)
    years = sales[:, THIS_YEAR].sum(axis=1)
    held = [line["lower"] <= year <= line["upper"] for line, year in zip(lines, years, strict=True)]
    assert np.median([line["budget_share"] for line in lines]) > 0.25
    # The limits leave three standard errors for a share among 80 shops: 3 √(0.8 × 0.2 / 80) = 0.14.
    assert 0.66 < np.mean(held) < 0.94


def test_the_range_widens_where_a_good_budget_parts_from_the_model(outlook):
    sales = np.random.default_rng(1).normal(10_000, 100, (1, len(MONTHS))).round()
    rise = 3_000
    budget = np.array([[10_000] * 6 + [10_000 + rise] * 6])
    (line,) = outlook(sales, budget)
    # The rise comes or it does not, with the budget's share as its chance.
    share = line["budget_share"]
    spread = 6 * rise * np.sqrt(share * (1 - share))
    assert 0.2 < share < 0.8
    # It comes in all months or in none. An 80 % range is 1.533 spreads each way in Student's t
    # with 4 degrees of freedom, and the line's other doubts are small beside this one.
    reach = (line["upper"] - line["lower"]) / 2
    assert 1.533 * spread < reach < 1.05 * 1.533 * spread


def test_the_range_of_a_count_does_not_depend_on_the_currency(run, tmp_path):
    units = np.random.default_rng(4).lognormal(5, 0.3, 19).round()
    sales, wages = np.random.default_rng(5).uniform(900, 1100, (2, 19)).round() * [[9], [5]]

    def range_of_units(rate):
        lines = {"Units sold": units, "Sales": rate * sales, "Wages": rate * wages}
        lines["Net profit"] = lines["Sales"] - lines["Wages"]
        rows = [["Account", *month_ends(19, 2024)], *([name, *row] for name, row in lines.items())]
        found = run("outlook", write_xlsx(tmp_path / "books.xlsx", rows), "--json")["lines"][0]
        return found["lower"], found["upper"]

    assert range_of_units(150) == pytest.approx(range_of_units(0.1))
