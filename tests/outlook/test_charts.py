import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.assumptions.sheets import SHEET, typed
from tests.outlook.test_outlook import (
    ACTUALS,
    BUDGET,
    FIGURES,
    MONTHS,
    SALES,
    WAGES,
    assert_recalculates,
    find,
    statement,
    with_column,
)
from tests.reports.test_reports import stored_values
from tests.samples import write_xlsx
from wadecast_jobs.outlook.charts import progress
from wadecast_jobs.outlook.charts.labels import shorten, unit_for
from wadecast_jobs.reports.styles import GENERAL, PERCENT, NumberFormat

THOUSANDS, MILLIONS = NumberFormat("#,##0,", ",.0f", 1e3), NumberFormat("#,##0,,", ",.0f", 1e6)
PROFIT = SALES - WAGES
PRICE_RISE = ["Price rise", "Sales", "2023-10", None, 100]
HIRE = ["=Hire!A1", "Wages", "2023-11", None, 60]
NO_EFFECT = ["Next year", "Sales", "2024-03", None, 50]


class Report:
    def __init__(self, path):
        self.path, self.stored = path, stored_values(path)
        self.sheet = openpyxl.load_workbook(path).active
        self.titles = [chart.title.tx.rich.p[0].r[0].t for chart in self.sheet._charts]

    def cell(self, line, column):
        return f"{column}{find(self.stored, line)}"

    def table(self, corner, opened=None):
        """The columns of the last table with that first heading, as stored or as they are now."""
        top = max(int(at[1:]) for at, x in self.stored.items() if x == corner and at[0] == "A")
        end = next(row for row in range(top, top + 99) if f"A{row}" not in self.stored)
        rows = [
            [self.stored.get(f"{x}{row}") for x in "ABCDEFGHIJKLMNO"] for row in range(top, end)
        ]
        if opened:
            rows = opened.read(f"A{top}:O{end - 1}")
        return {column[0]: list(column[1:]) for column in zip(*rows, strict=True)}

    def steps(self, opened=None):
        table = self.table("Step", opened)
        return dict(zip(table["Step"][1:-2], table["Change"][1:-2], strict=True))


@pytest.fixture
def report(run, tmp_path):
    def report(rows, *flags, items=(), **sheets):
        if items:
            sheets[SHEET] = typed(items=items)
        books = write_xlsx(tmp_path / "books.xlsx", sheets={"Books": rows, **sheets})
        run("outlook", books, *flags, "-o", tmp_path / "report.xlsx")
        made = Report(tmp_path / "report.xlsx")
        made.lines = {x["name"]: x for x in run("outlook", books, *flags, "--json")["lines"]}
        return made

    return report


def test_the_gap_to_a_phased_budget_ends_as_the_variance_within_its_range(report):
    made = report(ACTUALS, Budget=BUDGET)
    table, profit = made.table("Period"), made.lines["Net profit"]
    assert table["Actual"][:6] == pytest.approx(-0.1 * PROFIT[36:42].cumsum())
    budget = 1.1 * PROFIT[36:].sum()
    assert [table[name][-1] + budget for name in ("Low", "Forecast", "High")] == pytest.approx(
        [profit["lower"], profit["full_year"], profit["upper"]]
    )
    assert made.titles[0] == "Net profit: cumulative gap to budget (above zero is better)"


def test_a_yearly_budget_is_phased_as_last_year(report):
    table = report(with_column("Budget")).table("Period")
    phased = PROFIT[24:36] / PROFIT[24:36].sum() * 1.1 * PROFIT[36:].sum()
    assert table["Budget, phased as last year"] == pytest.approx(phased.cumsum())
    assert table["Actual"][:6] == pytest.approx((PROFIT[36:42] - phased[:6]).cumsum())


def test_last_years_profits_and_losses_are_shifted_to_the_budget_and_not_scaled(report):
    year = [-500.0] * 6 + [1500.0] * 6
    rows = [["Account", *MONTHS[:30], "Budget 2022"], ["Net profit", *(year * 3)[:30], 7200.0]]
    table = report(rows).table("Period")
    assert np.diff([0, *table["Budget, phased as last year"]]) == pytest.approx(np.add(year, 100))


def test_a_yearly_budget_without_a_last_year_is_spread_evenly_and_says_so(report):
    made = report([["Account", *MONTHS[:6], "Budget"], ["Sales", *SALES[:6], 12000.0]])
    assert made.table("Period")["Budget, spread evenly"] == pytest.approx(range(1000, 13000, 1000))
    assert any("may only be the season" in str(value) for value in made.stored.values())


def test_a_cost_is_better_below_zero(report):
    made = report(statement(slice(42), figures={"Wages": WAGES}))
    assert made.titles[0] == "Wages: cumulative gap to last year (below zero is better)"
    assert made.table("Period")["Actual"][:6] == pytest.approx(
        (WAGES[36:42] - WAGES[24:30]).cumsum()
    )


@pytest.mark.parametrize(
    ("name", "values"), [("Closing cash", 500 + PROFIT.cumsum()), ("Margin %", PROFIT / SALES)]
)
def test_a_balance_or_a_ratio_is_not_added_up(report, office, name, values):
    made = report(statement(slice(42), figures={name: values}))
    assert "gap to last year in each period" in made.titles[0]
    assert made.table("Period")["Actual"][:6] == pytest.approx(values[36:42] - values[24:30])
    with office.open(made.path) as opened:
        assert_recalculates(opened, made.path)


def test_with_nothing_to_compare_the_headline_itself_is_drawn(report):
    made = report(statement(slice(36, 44)))
    assert made.titles == ["Net profit: cumulative, with its range"]
    assert made.table("Period")["Actual"][:8] == pytest.approx(PROFIT[36:44].cumsum())


def test_the_line_and_its_band_follow_a_figure_that_is_typed_over(report, office):
    made = report(ACTUALS, Budget=BUDGET)
    october, before = made.cell("Wages", "K"), made.table("Period")
    with office.open(made.path) as opened:
        opened.range(october).Value = made.stored[october] + 5000
        after = made.table("Period", opened)
    for name in ("Forecast", "Low", "High"):
        moves = np.subtract(after[name][6:], before[name][6:])
        assert moves == pytest.approx([0, 0, 0, -5000, -5000, -5000], abs=1e-6)
    assert after["80 % range"] == pytest.approx(before["80 % range"])


def test_a_long_years_data_are_folded_and_still_drawn(report, monkeypatch):
    monkeypatch.setattr(progress, "_MOST_UNFOLDED", 11)
    made = report(ACTUALS)
    assert made.sheet.row_dimensions[int(find(made.stored, "Period")) + 1].hidden
    with zipfile.ZipFile(made.path) as archive:
        assert b'plotVisOnly val="1"' not in archive.read("xl/charts/chart1.xml")


def test_items_are_steps_and_are_taken_out_of_their_lines(report):
    made = report(ACTUALS, Budget=BUDGET, items=(HIRE, NO_EFFECT, PRICE_RISE))
    over = {x: made.lines[x]["full_year"] - 1.1 * FIGURES[x][36:].sum() for x in FIGURES}
    assert made.steps() == pytest.approx(
        {
            "Price rise": 300,
            "=Hire!A1": -120,
            "Sales": over["Sales"] - 300,
            "Wages": 120 - over["Wages"],
            "Other": 0,
        }
    )
    assert made.sheet[made.cell("=Hire!A1", "A")].data_type == "s"


@pytest.mark.parametrize("change", [-9000, 700, 9000])
def test_the_bars_and_their_labels_follow_a_figure_that_is_typed_over(report, office, change):
    made = report(ACTUALS, Budget=BUDGET, items=(HIRE, PRICE_RISE))
    december, before = made.cell("Sales", "M"), made.steps()
    with office.open(made.path) as opened:
        assert_recalculates(opened, made.path)
        opened.range(december).Value = made.stored[december] + change
        steps, table = made.steps(opened), made.table("Step", opened)
    assert steps == pytest.approx(before | {"Sales": before["Sales"] + change})
    outlook = made.lines["Net profit"]["full_year"] + change
    assert sum(steps.values()) == pytest.approx(outlook - 1.1 * PROFIT[36:].sum())
    assert table["Shown as"][-1].startswith("Outlook ")
    assert table["Shown as"][-1] != made.table("Step")["Shown as"][-1]
    reached = 0
    for row, step in enumerate(steps.values(), 1):
        cell = {heading: column[row] for heading, column in table.items()}
        bar = [cell["Up"] + cell["Down"], cell["Up below 0"] + cell["Down below 0"]]
        drawn = [cell["Base"] + bar[1], cell["Base"] + bar[0]]
        assert drawn == pytest.approx(sorted([reached, reached + step]))
        labels = [abs(cell["Rise label"]), abs(cell["Fall label"])]
        assert labels == pytest.approx([max(step, 0), max(-step, 0)])
        reached += step


def test_the_bar_for_the_whole_gap_is_named_as_that_and_the_ends_have_none(report):
    made = report(ACTUALS, Budget=BUDGET)
    table, outlook = made.table("Step"), made.lines["Net profit"]["full_year"]
    assert table["Shown as"][-2:] == ["Change in all", f"Outlook {outlook:,.0f}"]
    assert table["In all"][-2] == pytest.approx(outlook - 1.1 * PROFIT[36:].sum())
    for bar in ("Base", "Up", "Down", "In all", "Rise label", "Fall label"):
        assert not any([table[bar][0], table[bar][-1]])


def test_lines_are_chosen_by_what_the_items_leave(report):
    lines = {f"Sales {letter}": np.full(48, 100.0) for letter in "abcdefgh"}
    budgets = {name: values - number for number, (name, values) in enumerate(lines.items(), 1)}
    rows, budget = statement(slice(42), figures=lines), statement(slice(36, 48), figures=budgets)
    deal = ["Deal", "Sales a", "2023-12", None, 5000]
    made = report(rows, Budget=budget, items=(deal,))
    assert list(made.steps()) == ["Deal", *(f"Sales {letter}" for letter in "hgfedc"), "Other"]


def test_the_smallest_of_many_items_are_drawn_together_and_still_listed(report, office):
    items = [[f"Deal {n}", "Sales", "2023-12", None, n] for n in range(1, 11)]
    made = report(ACTUALS, items=items)
    steps = made.steps()
    assert list(steps)[:8] == [*(f"Deal {n}" for n in range(10, 3, -1)), "Other items"]
    assert [steps["Other items"], *made.table("Item")["Change"]] == pytest.approx([6, 3, 2, 1])
    with office.open(made.path) as opened:
        assert_recalculates(opened, made.path)


def test_with_nothing_to_compare_the_bridge_starts_without_the_items(report, office):
    made = report(statement(slice(36, 44)), items=(HIRE, PRICE_RISE))
    table, december = made.table("Step"), made.cell("Sales", "M")
    assert table["Step"][0] == "Without items"
    assert table["Total"][0] == pytest.approx(made.lines["Net profit"]["full_year"] - 180)
    with office.open(made.path) as opened:
        assert_recalculates(opened, made.path)
        opened.range(december).Value = made.stored[december] + 40
        assert made.steps(opened) == pytest.approx(
            {"Price rise": 300, "=Hire!A1": -120, "Typed over": 40}
        )


@pytest.mark.parametrize(
    "names",
    [
        [
            f"Australian Capital Territory / Cafes, restaurants and {x}"
            for x in ("catering", "takeaway")
        ],
        [f"Salaries and wages of the permanent staff in region {x}" for x in (11, 12)],
        ["x" * 80 + ending for ending in "ab"],
        ["华东地区销售部门" * 4 + ending for ending in "甲乙"],
    ],
)
def test_long_names_are_shortened_to_what_tells_them_apart(names):
    first, second = (shorten(name, 40, names) for name in names)
    assert first != second
    assert (first[:5], first[-1], second[-1]) == (names[0][:5], names[0][-1], names[1][-1])


@settings(derandomize=True)
@given(st.lists(st.text("ab \n华", max_size=90), min_size=1, max_size=4))
def test_a_shortened_name_fits_on_one_line(names):
    short = shorten(names[0], 30, names)
    assert (len(short) + short.count("华") <= 30, "\n" in short) == (True, False)


@pytest.mark.parametrize(
    ("figure", "numbers", "code", "text"),
    [
        (-164_500, THOUSANDS, '#,##0,"k"', "-165k"),
        (25_250_000, THOUSANDS, '#,##0,"k"', "25,250k"),
        (25_250_000, MILLIONS, '#,##0.0,,"m"', "25.3m"),
        (1234.5, GENERAL, "#,##0", "1,235"),
        (0.01234, PERCENT, "#,##0.00%", "1.23%"),
        (0, GENERAL, "#,##0", "0"),
    ],
)
def test_figures_name_their_own_scale(figure, numbers, code, text):
    unit = unit_for([figure], numbers, digits=3)
    assert (unit.code, unit.text(figure)) == (code, text)


def test_a_loss_that_rounds_to_nothing_has_no_minus_sign():
    unit = unit_for([25_250_000], MILLIONS, digits=3)
    assert [unit.text(figure) for figure in (-40_000, -50_000)] == ["0.0m", "-0.1m"]
