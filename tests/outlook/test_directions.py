"""Which way is good for each line, as the sentence and the report tell it."""

import re
from itertools import takewhile

import numpy as np
import openpyxl
import pytest

from tests.reference import monthly_sales
from tests.samples import month_ends, write_xlsx

MONTHS = month_ends(48, 2020)
TO_JUNE, THIS_YEAR = slice(42), slice(36, 48)
SALES = {
    "Shop sales": (90 * monthly_sales(48, seed=1)).round(),
    "Online sales": (40 * monthly_sales(48, seed=2)).round(),
}
COSTS = {
    "Wages": (50 * monthly_sales(48, seed=3)).round(),
    "Rent": 9_000.0 + 300 * (np.arange(48) // 12),
    "Marketing": (8 * monthly_sales(48, seed=4)).round(),
}
# Months vary by 2 %, so a year that is a tenth off its budget at half time will end that way.
LOW, HIGH = 0.9, 1.1
UNLIKELY, LIKELY = pytest.approx(0, abs=0.05), pytest.approx(1, abs=0.05)


def scaled(lines, factor):
    return {name: (factor * values).round() for name, values in lines.items()}


def with_total(lines, name):
    return lines | {name: sum(lines.values())}


def profit_and_loss(sales, costs, *, cost_sign=1):
    profit = sum(sales.values()) - sum(costs.values())
    return {
        **with_total(sales, "Total sales"),
        **with_total(scaled(costs, cost_sign), "Total costs"),
        "Net profit": profit,
    }


def by_month(lines, months):
    rows = [[name, *values[months].tolist()] for name, values in lines.items()]
    return [["Account", *MONTHS[months]], *rows]


def monthly_budget(lines):
    return by_month(lines, THIS_YEAR)


def yearly_budget(lines):
    rows = [[name, values[THIS_YEAR].sum()] for name, values in lines.items()]
    return [["Account", "Budget 2023"], *rows]


@pytest.fixture
def books(tmp_path):
    def books(actuals, budget, layout=monthly_budget):
        sheets = {"Actuals": by_month(actuals, TO_JUNE), "Budget": layout(budget)}
        return write_xlsx(tmp_path / "books.xlsx", sheets=sheets)

    return books


@pytest.fixture
def spoken_chance(run):
    """The chance that the printed sentence gives for an aim, such as "making budget"."""

    def spoken_chance(path, aim):
        printed = " ".join(run("outlook", path).split())
        sentence = re.search(rf"{aim} is (?:under |over )?(\d+) %", printed)
        assert sentence, printed
        return int(sentence[1]) / 100

    return spoken_chance


@pytest.fixture
def judged(run, tmp_path):
    """For each line of the report, its "better" or "worse" and its chance."""

    def judged(path):
        report = tmp_path / "report.xlsx"
        run("outlook", path, "-o", report)
        rows = list(openpyxl.load_workbook(report, data_only=True)["Outlook"].values)
        top = next(place for place, row in enumerate(rows) if row[:2] == ("Line", "Chance"))
        chances = dict(row[:2] for row in takewhile(any, rows[top + 1 :]))
        lines = {}
        for row in rows:
            for word in {"better", "worse"}.intersection(row):
                lines.setdefault(row[0], (word, chances[row[0]]))
        return lines

    return judged


@pytest.mark.parametrize("sign", [1, -1], ids=["positive costs", "negative costs"])
@pytest.mark.parametrize(
    ("budgeted", "word", "chance"),
    [(LOW, "worse", UNLIKELY), (HIGH, "better", LIKELY)],
    ids=["overspent", "underspent"],
)
def test_the_report_judges_costs_by_staying_under_budget(
    books, judged, sign, budgeted, word, chance
):
    actuals = with_total(scaled(COSTS, sign), "Total costs")
    budget = with_total(scaled(COSTS, sign * budgeted), "Total costs")
    assert judged(books(actuals, budget)) == dict.fromkeys(actuals, (word, chance))


@pytest.mark.parametrize(
    ("budgeted", "chance"), [(LOW, UNLIKELY), (HIGH, LIKELY)], ids=["overspent", "underspent"]
)
def test_the_sentence_gives_costs_their_chance_of_staying_within_budget(
    books, spoken_chance, budgeted, chance
):
    budget = with_total(scaled(COSTS, budgeted), "Total costs")
    path = books(with_total(COSTS, "Total costs"), budget)
    assert spoken_chance(path, "staying within budget") == chance


@pytest.mark.parametrize(
    ("budgeted", "word", "chance"),
    [(LOW, "better", LIKELY), (HIGH, "worse", UNLIKELY)],
    ids=["ahead", "behind"],
)
def test_sales_are_judged_by_reaching_budget(books, judged, spoken_chance, budgeted, word, chance):
    actuals = with_total(SALES, "Total sales")
    path = books(actuals, with_total(scaled(SALES, budgeted), "Total sales"))
    assert judged(path) == dict.fromkeys(actuals, (word, chance))
    assert spoken_chance(path, "making budget") == chance


@pytest.mark.parametrize("cost_sign", [1, -1], ids=["positive costs", "negative costs"])
def test_above_budget_is_better_for_sales_and_worse_for_costs(books, judged, cost_sign):
    actuals = profit_and_loss(SALES, COSTS, cost_sign=cost_sign)
    budget = profit_and_loss(scaled(SALES, LOW), scaled(COSTS, LOW), cost_sign=cost_sign)
    assert judged(books(actuals, budget)) == {
        **dict.fromkeys([*SALES, "Total sales", "Net profit"], ("better", LIKELY)),
        **dict.fromkeys([*COSTS, "Total costs"], ("worse", UNLIKELY)),
    }


@pytest.mark.parametrize(
    ("layout", "cost_sign"),
    [(monthly_budget, 1), (monthly_budget, -1), (yearly_budget, 1), (yearly_budget, -1)],
    ids=[
        "monthly, positive costs",
        "monthly, negative costs",
        "yearly, positive costs",
        "yearly, negative costs",
    ],
)
def test_a_budget_takes_the_signs_of_the_actuals(run, books, judged, layout, cost_sign):
    planned_costs = scaled(COSTS, LOW)
    path = books(
        actuals=profit_and_loss(SALES, COSTS, cost_sign=cost_sign),
        budget=profit_and_loss(SALES, planned_costs, cost_sign=-cost_sign),
        layout=layout,
    )
    expected = profit_and_loss(SALES, planned_costs, cost_sign=cost_sign)
    budgets = {line["name"]: line["budget"] for line in run("outlook", path, "--json")["lines"]}
    assert budgets == pytest.approx(
        {name: values[THIS_YEAR].sum() for name, values in expected.items()}
    )
    assert judged(path)["Wages"] == ("worse", UNLIKELY)
