"""What the outlook shows to earn its place, and that it never claims to be certain."""

import numpy as np
import openpyxl
import pytest

from tests.reference import monthly_sales
from tests.samples import month_ends, write_xlsx

MONTHS = month_ends(48, 2020)
SALES = monthly_sales(48).round()
REPAIRS = np.random.default_rng(0).lognormal(4, 1, 48).round()
RENT = np.full(48, 300.0)
PROFIT = SALES - REPAIRS - RENT
FIGURES = {"Sales": SALES, "Repairs": REPAIRS, "Rent": RENT, "Net profit": PROFIT}


def statement(periods, scale=1.0):
    rows = ([name, *(scale * values[periods]).tolist()] for name, values in FIGURES.items())
    return [["Account", *MONTHS[periods]], *rows]


@pytest.fixture
def books(tmp_path):
    def books(known=41, budget_scale=None):
        sheets = {"Books": statement(slice(known))}
        if budget_scale:
            sheets["Budget"] = statement(slice(36, 48), budget_scale)
        return write_xlsx(tmp_path / "books.xlsx", sheets=sheets)

    return books


def test_the_hand_methods_are_the_year_so_far_and_their_rest(run, books):
    so_far = PROFIT[36:41].sum()
    assert run("outlook", books(budget_scale=1.1), "--json")["cross_checks"] == pytest.approx(
        {
            "run_rate": so_far / 5 * 12,
            "last_year": so_far + PROFIT[29:36].sum(),
            "budget": so_far + 1.1 * PROFIT[41:].sum(),
        }
    )


def test_an_earlier_year_shows_the_outlook_that_would_have_been_made_then(run, books):
    years = run("outlook", books(), "--json")["earlier_years"]
    assert [year.pop("ended") for year in years] == ["December 2021", "December 2022"]
    for year, start in zip(years, (12, 24), strict=True):
        so_far = PROFIT[start : start + 5].sum()
        assert year == pytest.approx(
            {
                "actual": PROFIT[start : start + 12].sum(),
                "outlook": run("outlook", books(start + 5), "--json")["headline"]["full_year"],
                "run_rate": so_far / 5 * 12,
                "last_year": so_far + PROFIT[start - 7 : start].sum(),
            }
        )


def test_a_short_history_claims_no_record(run, books):
    found = run("outlook", books(known=5), "--json")
    assert (found["earlier_years"], found["cross_checks"]["last_year"]) == ([], None)


def test_the_report_says_what_each_line_rests_on(run, books, tmp_path):
    run("outlook", books(), "-o", tmp_path / "report.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx").active
    texts = [str(row[0]) for row in sheet.values]
    so_far, by_hand = texts[texts.index("Workings") + 1 :][:2]
    assert so_far.startswith("To May 2023, income of")
    assert by_hand.startswith("By hand, the year would be")
    assert "At this point of the last 2 years, the outlook would have missed by" in by_hand
    assert "Rent: A smooth line. It rests on the statistical forecast." in texts
    assert any(text.startswith("Repairs: A lumpy line. It rests on") for text in texts)


@pytest.mark.parametrize(
    ("yearly", "trend"), [(1.2, "growth of 20 %"), (0.9, "decline of 10 %"), (1.0, None)]
)
def test_the_report_says_when_past_figures_are_grown(run, tmp_path, yearly, trend):
    fees = (np.resize(REPAIRS[:12], 20) * yearly ** (np.arange(20) / 12)).tolist()
    books = write_xlsx(tmp_path / "fees.xlsx", [["Account", *MONTHS[:20]], ["Fees", *fees]])
    run("outlook", books, "-o", tmp_path / "report.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx").active
    (basis,) = (str(row[0]) for row in sheet.values if "It rests on" in str(row[0]))
    assert basis.endswith(f"its steady {trend} a year.") if trend else "steady" not in basis


@pytest.mark.parametrize(("scale", "shown"), [(0.01, "<1%"), (100, ">99%")])
def test_nothing_is_certain(run, books, scale, shown):
    path = books(budget_scale=scale)
    for line in run("outlook", path, "--json")["lines"]:
        assert 0 < line["chance"] < 1
        assert line["lower"] < line["upper"]
    rent = next(row for row in run("outlook", path).splitlines() if row.startswith("Rent  "))
    assert shown in rent  # of staying within the budget, as on the sheet


def test_a_line_without_postings_has_a_range_and_may_stay_within_nil(run, tmp_path):
    def with_legal(periods):
        heading, *rows = statement(periods)
        return [heading, *rows[:2], ["Legal fees", *[0] * (len(heading) - 1)], *rows[2:]]

    sheets = {"Books": with_legal(slice(41)), "Budget": with_legal(slice(36, 48))}
    found = run("outlook", write_xlsx(tmp_path / "books.xlsx", sheets=sheets), "--json")
    legal = next(line for line in found["lines"] if line["name"] == "Legal fees")
    assert legal["lower"] < legal["full_year"] == 0 < legal["upper"]
    assert legal["chance"] == pytest.approx(0.5)


def test_a_cost_that_is_fixed_at_its_budget_does_not_exceed_it(run, books):
    found = run("outlook", books(budget_scale=1), "--floor", "300", "--cap", "300", "--json")
    rent = next(line for line in found["lines"] if line["name"] == "Rent")
    assert rent["lower"] == rent["upper"] == rent["budget"] == 3600
    assert rent["chance"] < 0.01
