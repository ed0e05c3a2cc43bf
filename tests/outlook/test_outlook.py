import datetime as dt
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reference import flat, monthly_sales, near
from tests.reports.test_reports import stored_values
from tests.samples import month_ends, write_xlsx
from tests.strategies import cases
from wadecast import functions
from wadecast.cells.arithmetic import checked_arithmetic
from wadecast_books.request import Request
from wadecast_books.sheets.grid import dense_grid
from wadecast_books.sheets.workbook import clicked_workbook
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS
from wadecast_jobs.settings import Settings

SAMPLE = Path(__file__).parents[2] / "workbook_templates" / "outlook.xlsx"
MONTHS = month_ends(48, 2020)
SALES, WAGES = monthly_sales(48).round(), (0.6 * monthly_sales(48, 2)).round()
FIGURES = {"Sales": SALES, "Wages": WAGES, "Net profit": SALES - WAGES}


def statement(periods, scale=1.0, figures=FIGURES, months=MONTHS):
    rows = ([name, *(scale * values[periods]).tolist()] for name, values in figures.items())
    return [["Account", *months[periods]], *rows]


ACTUALS, BUDGET = statement(slice(42)), statement(slice(36, 48), 1.1)


def in_memory(job, rows, **choices):
    grid = dense_grid("Books", rows)
    with checked_arithmetic():
        work = JOBS[job].run(Inputs(clicked_workbook(grid), Request(**choices)), Settings())
        with pytest.raises(StopIteration) as finished:
            next(work)
        return finished.value.value.json()


@pytest.fixture
def outlook(run, tmp_path):
    def outlook(rows, *flags, **sheets):
        path = write_xlsx(tmp_path / "books.xlsx", sheets={"Books": rows, **sheets})
        found = run("outlook", path, *flags, "--json")
        return found | {line["name"]: line for line in found["lines"]}

    return outlook


def test_without_a_budget_a_smooth_line_follows_the_one_click_forecast(outlook):
    found = outlook(ACTUALS)
    sales, total = found["Sales"], dict(functions.AUTO_TOTAL(SALES[:42], 6, 12, 0.8))
    so_far = SALES[36:42].sum()
    expected = {"to_date": so_far, "last_year": SALES[24:36].sum(), "budget": None, "chance": None}
    assert {key: sales[key] for key in expected} == pytest.approx(expected)
    assert sales["full_year"] == pytest.approx(so_far + sales["to_go"])
    # The plain methods share only what the model does not take first, as methods.md has it.
    lumpiness = np.abs(np.diff(SALES[18:42])).mean() / SALES[18:42].mean()
    plain_share = 1 - 1 / (1 + (lumpiness / 0.15) ** 4)
    model = sum(flat(functions.AUTO_FORECAST(SALES[:42], 6, 12)))
    assert plain_share < 0.2
    assert abs(sales["to_go"] - model) < plain_share * abs(SALES[30:36].sum() - model)
    assert sales["lower"] < so_far + total["Lower"] < so_far + total["Upper"] < sales["upper"]
    assert (found["year"], found["warnings"], found["headline"]["name"]) == (2023, [], "Net profit")
    assert [line["worked_out"] for line in found["lines"]] == [False, False, True]


def versions():
    rows = [["Account", "Version", *MONTHS]]
    for name, values in FIGURES.items():
        rows += [[name, "Actual", *values[:42]], [name, "Budget", *[None] * 36, *1.1 * values[36:]]]
    return rows


def with_column(heading):
    sums = [1.1 * values[36:].sum() for values in FIGURES.values()]
    return [[*row, cell] for row, cell in zip(ACTUALS, [heading, *sums], strict=True)]


@pytest.mark.parametrize(
    ("rows", "flags", "sheets"),
    [
        (versions(), [], {}),
        (with_column("Full-year budget"), [], {}),
        (with_column("Budget 2023"), [], {}),
        (ACTUALS, [], {"Budget": BUDGET}),
        (ACTUALS, [], {"Plan 2023": [["Line", *(f"{x:%b}" for x in MONTHS[:12])], *BUDGET[:0:-1]]}),
        (
            ACTUALS,
            [],
            {"Budget": [["Account", "Amount"], *([x[0], sum(x[1:])] for x in BUDGET[1:])]},
        ),
        (ACTUALS, ["--budget", "Hopes"], {"Budget": statement(slice(36, 48)), "Hopes": BUDGET}),
        (ACTUALS, [], {"Budget": BUDGET[:3]}),
    ],
    ids=[
        "versions",
        "column",
        "dated column",
        "sheet",
        "month names",
        "yearly",
        "named",
        "no totals",
    ],
)
def test_the_budget_is_found(outlook, rows, flags, sheets):
    found = outlook(rows, *flags, **sheets)
    budgets = {name: found[name]["budget"] for name in FIGURES}
    assert budgets == pytest.approx({name: 1.1 * x[36:].sum() for name, x in FIGURES.items()})
    assert (found["warnings"], found["Sales"]["chance"] < 0.01) == ([], True)


@pytest.mark.parametrize(
    ("rows", "sheets"),
    [
        (with_column("Budget 2022"), {}),
        (ACTUALS, {"Budget": statement(slice(24, 36))}),
        (ACTUALS, {"Budget": statement(slice(36, 42))}),
    ],
)
def test_a_budget_for_other_periods_is_not_used(outlook, rows, sheets):
    found = outlook(rows, **sheets)
    assert (found["Sales"]["budget"], "was not used" in found["warnings"][0]) == (None, True)


def test_unmatched_lines_are_named(outlook):
    found = outlook(ACTUALS, Budget=[*BUDGET[:2], ["Salaries", *BUDGET[2][1:]]])
    assert ['"Salaries"' in found["warnings"][0], '"Wages"' in found["warnings"][1]] == [True, True]


@pytest.mark.parametrize(
    ("labels", "count", "flags", "year", "end", "elapsed"),
    [
        (MONTHS, 42, ["--year-end", "March"], 2024, 3, 3),
        (MONTHS, 42, ["--year-end", "6"], 2024, 6, 0),
        (MONTHS, 36, [], 2023, 12, 0),
        (month_ends(54, 2019)[6:], 44, [], 2023, 6, 8),
        (
            [f"{x:%b} FY{20 + at // 12}" for at, x in enumerate(month_ends(51)[3:])],
            41,
            [],
            2023,
            3,
            5,
        ),
        ([f"{x:%b}" for x in month_ends(18)[6:]], 7, [], None, 6, 7),
        ([f"P{at:02}" for at in range(1, 13)], 8, [], None, None, 8),
        ([f"Q{at % 4 + 1} {2020 + at // 4}" for at in range(11)], 11, [], 2022, 12, 3),
        (list(range(2010, 2020)), 10, [], 2020, None, 0),
    ],
    ids=["flag", "complete", "next", "columns", "fiscal", "names", "P01", "quarters", "years"],
)
def test_which_year(outlook, labels, count, flags, year, end, elapsed):
    labels = labels[:count] if labels is MONTHS else labels
    found = outlook([["Account", *labels], ["Sales", *SALES[:count]]], *flags)
    assert (found["year"], found["year_end"]) == (year, end)
    assert found["Sales"]["to_date"] == SALES[count - elapsed : count].sum()
    assert found["notes"][0].startswith("The year runs from")


def test_a_year_that_the_table_starts_within_is_a_warning(outlook):
    found = outlook(statement(slice(38, 44)))
    assert "leaves out the periods before" in found["warnings"][0]


def test_balances_and_ratios_are_never_summed(outlook):
    net = SALES - WAGES
    closing = 500 + net.cumsum()
    more = {"Margin %": net / SALES, "Headcount": 20.0 + np.arange(48) // 5}
    more |= {"Opening cash": closing - net, "Closing cash": closing}
    found = outlook(statement(slice(42), figures=FIGURES | more))
    profit = found["Net profit"]
    assert found["Margin %"]["full_year"] == pytest.approx(
        profit["full_year"] / found["Sales"]["full_year"]
    )
    assert (found["Headcount"]["full_year"], found["Headcount"]["last_year"]) == (
        pytest.approx(29.3, abs=1),
        27,
    )
    assert found["Opening cash"]["full_year"] == closing[35]
    for key in ("full_year", "lower", "upper"):
        assert found["Closing cash"][key] == pytest.approx(closing[35] + profit[key])


def test_a_profit_has_no_floor_and_a_margin_is_worked_out_again():
    sales, costs = np.linspace(900, 610, 30).round(), 600.0 + np.arange(30) % 3
    figures = {"Sales": sales, "Costs": costs, "Profit": sales - costs, "Margin": 1 - costs / sales}
    found = in_memory("forecast", statement(slice(30), figures=figures))
    made = {one["name"]: one["forecast"] for one in found["series"]}
    assert made["Profit"].max() < 0
    assert made["Margin"] == pytest.approx(made["Profit"] / made["Sales"])


def test_a_ledger_of_costs_leads_with_their_total(outlook):
    rows = [
        [day.replace(day=at), name, value / 2]
        for name, values in (("Wages", WAGES), ("Rent", SALES))
        for day, value in zip(MONTHS[:42], values, strict=False)
        for at in (3, 26)
    ]
    found = outlook([["Date", "Account", "Amount"], *rows])
    assert found["headline"]["to_date"] == (WAGES + SALES)[36:42].sum()
    assert [line["name"] for line in found["lines"]] == ["Wages", "Rent"]


@st.composite
def random_statements(draw):
    rng, count = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(6, 40))
    figures, totals = {}, {}
    for section in ("revenue", "direct costs", "overheads")[: draw(st.integers(2, 3))]:
        sign = draw(st.sampled_from([1, -1])) if section != "revenue" else 1
        lines = {
            f"Item {section[0]}{letter}": sign
            * (rng.uniform(0.2, 2) * monthly_sales(count, rng.integers(999))).round(2)
            for letter in "abc"[: draw(st.integers(1, 3))]
        }
        figures |= lines | {f"Total {section}": sum(lines.values())}
        totals[f"Total {section}"] = dict.fromkeys(lines, 1)
        totals.setdefault("Net profit", {})[f"Total {section}"] = (
            1 if section == "revenue" else -sign
        )
    figures["Net profit"] = sum(sign * figures[name] for name, sign in totals["Net profit"].items())
    return statement(slice(count), figures=figures), totals


@settings(max_examples=cases(30))
@given(random_statements())
def test_random_statements_foot(made):
    rows, totals = made
    forecast, year = in_memory("forecast", rows), in_memory("outlook", rows)
    periods = {one["name"]: one for one in forecast["series"] + forecast["totals"]}
    lines = {line["name"]: line for line in year["lines"]}
    assert list(lines) == [row[0] for row in rows[1:]]
    for name, parts in totals.items():
        for found, key in (
            (periods, "forecast"),
            (lines, "values"),
            (lines, "full_year"),
            (lines, "to_go"),
        ):
            assert found[name][key] == pytest.approx(
                sum(sign * found[x][key] for x, sign in parts.items()), abs=1e-6
            )
        assert (periods[name]["lower"] < periods[name]["forecast"]).all()
        assert lines[name]["lower"] < lines[name]["full_year"] < lines[name]["upper"]


def error_of_the_rest(budget_of, elapsed):
    misses = []
    for seed in range(40):
        rng, time = np.random.default_rng(seed), np.arange(48)
        usual = (
            1000
            * np.exp(rng.normal(0.003, 0.03, 48).cumsum())
            * (1 + 0.2 * np.sin(time * np.pi / 6))
        )
        sales, known = usual * rng.normal(1, 0.02, 48), 36 + elapsed
        rows = [["Account", *MONTHS], ["Actual", *sales[:known].tolist()]]
        if budget_of:
            rows.append(["Budget", *[None] * 36, *budget_of(usual[36:], rng).tolist()])
        (line,) = in_memory("outlook", rows)["lines"]
        misses.append(abs(line["to_go"] / sales[known:].sum() - 1))
    return np.mean(misses)


@pytest.mark.parametrize("elapsed", [3, 6, 9])
@pytest.mark.slow
def test_a_good_budget_helps_and_a_careless_one_does_little_harm(elapsed):
    alone = error_of_the_rest(None, elapsed)
    assert error_of_the_rest(lambda usual, _: 1.1 * usual, elapsed) < 0.75 * alone
    assert (
        error_of_the_rest(lambda usual, rng: rng.uniform(0.5, 1.5, 12) * usual.mean(), elapsed)
        < 1.2 * alone
    )


def find(values, label):
    return next(
        at[1:]
        for at, value in values.items()
        if value == label and at[0] == "A" and at[1].isdigit()
    )


def assert_recalculates(opened, path):
    sheet, stored = openpyxl.load_workbook(path).active, stored_values(path)
    opened.recalculate()
    values = opened.read(f"A1:{sheet.dimensions.partition(':')[2]}")
    formulas = [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert len(formulas) > 20
    for cell in formulas:
        assert values[cell.row - 1][cell.column - 1] == near(stored[cell.coordinate]), cell.value


def test_a_forecast_that_is_typed_over_carries_through(run, office, tmp_path):
    books, path = tmp_path / "books.xlsx", tmp_path / "report.xlsx"
    sample = openpyxl.load_workbook(SAMPLE, data_only=True)
    del sample["Wadecast assumptions"]
    sample.save(books)
    printed = run("outlook", books, "-o", path).splitlines()
    assert (printed[-3].startswith("Net profit is heading for"), printed[-1]) == (
        True,
        f"Saved as {path}",
    )
    stored = stored_values(path)
    wages, profit, revenue = (
        find(stored, name) for name in ("Wages", "Net profit", "Total revenue")
    )
    own = max(int(at[1:]) for at, value in stored.items() if value == "Wages")
    bridge, course = find(stored, "Outlook"), int(find(stored, "Period")) + 12
    moved = {f"M{profit}": -1, f"N{profit}": -1, f"Q{profit}": -1, f"N{wages}": 1, f"N{revenue}": 0}
    moved |= {f"E{bridge}": -1, f"C{int(bridge) - 2}": -1, f"C{course}": -1}
    moved |= {f"B{own}": 0, f"C{own}": 1}
    with office.open(path) as opened:
        assert_recalculates(opened, path)
        opened.range(f"M{wages}").Value = stored[f"M{wages}"] + 900_000
        assert {cell: opened.read(cell)[0][0] for cell in moved} == pytest.approx(
            {cell: stored[cell] + 900_000 * sign for cell, sign in moved.items()}
        )
        assert opened.read(f"R{wages}") == [["worse"]]
        assert opened.read(f"S{profit}") == [["n/a"]]
    assert len(openpyxl.load_workbook(path).active._charts) == 2


def long_statement():
    lines = {
        f"Cost centre {chr(65 + at // 26)}{chr(97 + at % 26)}": monthly_sales(48, at)
        for at in range(30)
    }
    closing = 500 + (SALES - WAGES).cumsum()
    rolled = {
        "Opening cash": closing - SALES + WAGES,
        "Closing cash": closing,
        "Margin": 1 - WAGES / SALES,
    }
    return statement(
        slice(42), figures=FIGURES | rolled | lines | {"Total costs": sum(lines.values())}
    )


WEEKS = [dt.date(2022, 1, 8) + dt.timedelta(weeks=at) for at in range(48)]


@pytest.mark.parametrize(
    "rows",
    [
        long_statement(),
        statement(slice(36), -1e6),
        statement(slice(40), months=WEEKS),
        with_column("Budget"),
    ],
    ids=["long", "next year, losses", "weeks", "unphased"],
)
def test_libreoffice_recalculates_the_report(run, office, tmp_path, rows):
    run("outlook", write_xlsx(tmp_path / "books.xlsx", rows), "-o", tmp_path / "report.xlsx")
    with office.open(tmp_path / "report.xlsx") as opened:
        assert_recalculates(opened, tmp_path / "report.xlsx")


def test_the_button_takes_the_budget_sheet_and_the_year_end(excel):
    excel.fill(
        statement(
            slice(39, 51),
            1.1,
            {x: np.resize(y, 51) for x, y in FIGURES.items()},
            month_ends(51, 2020),
        )
    )
    excel.app.sheet(1).sheet.vba_set("Name", "Budget")
    excel.app.workbook.vba_get("Worksheets").vba_get("Add", [], {"After": excel.app.sheet(1).sheet})
    excel.fill(ACTUALS)
    excel.type_in("WadecastYearEnd", "March")
    excel.press("WadecastOutlook")
    cells = excel.cells("Outlook")
    assert (excel.messages, cells[1, 1]) == ([], "Outlook for the year to March 2024")
    assert "below budget (80 % range" in cells[2, 1]
    assert not any("--" in cell for cell in cells.values() if isinstance(cell, str))


def test_the_sample_opens_and_gives_an_outlook(excel):
    excel.fill([[1]])
    excel.press("WadecastSample")
    assert (excel.messages, excel.sheet_names) == (
        [],
        ["P&L", "Budget", "Wadecast assumptions"],
    )
    excel.press("WadecastOutlook")
    assert "The chance of making budget is" in excel.cells("Outlook")[2, 1]


def test_forecast_leads_with_the_top_total_and_keeps_the_order(run):
    printed = run("forecast", SAMPLE)
    assert printed.startswith("Net profit is forecast at")
    assert (
        printed.index("\nCatering (")
        < printed.index("\nTotal revenue (")
        < printed.index("\nIngredients (")
    )
