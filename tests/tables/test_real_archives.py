"""The archives in ../shared, from the file to the scorecard, against pandas alone."""

import numpy as np
import pandas as pd
import pytest

ALONE = "--no-own-forecast"
KEYS = ["Line", "Forecaster", "Lead"]


@pytest.fixture
def shared(examples):
    return examples.parent


def workbook(path, **choices):
    return pd.read_excel(path, engine="openpyxl", **choices)


def months(dates):
    dates = pd.to_datetime(dates)
    return 12 * dates.dt.year + dates.dt.month - 1


def bank_of_england(shared):
    path = shared / "reference" / "forecasts" / "bank-of-england.csv"
    rows = pd.read_csv(path)
    is_actual = rows.Forecaster == "Actual"
    actuals = rows[is_actual].set_index(["Line", "Period"]).Value.rename("Actual")
    rows = rows[~is_actual].join(actuals, on=["Line", "Period"])
    return path, rows.assign(Lead=months(rows.Period) // 3 - months(rows.Made) // 3)


def budget_office(shared):
    path = shared / "reference" / "forecasts" / "cbo-revenue.csv"
    rows = pd.read_csv(path).sort_values("Baseline date")
    rows.columns = ["Line", "Made", "Period", "Value", "Actual"]
    # A fiscal year starts in October, and its last round counts.
    rows = rows.assign(Forecaster="Projection", Lead=rows.Period - (months(rows.Made) + 3) // 12)
    return path, rows[rows.Lead >= 0].drop_duplicates(["Line", "Period", "Lead"], keep="last")


def rivals_by_product(shared):
    path = shared / "forecasts" / "rivals-by-product.xlsx"
    rows = workbook(path).rename(columns={"Product": "Line", "Month": "Period"})
    rows = rows.melt(["Line", "Period", "Actual"], var_name="Forecaster", value_name="Value")
    return path, rows.assign(Lead=0)


def archive_by_lead(shared):
    path = shared / "forecasts" / "archive-by-lead.xlsx"
    rows = workbook(path).drop(columns="Forecast made")
    rows = rows.rename(columns={"Month": "Period", "Lag": "Lead"})
    rows = rows.melt(["Period", "Lead", "Actual"], var_name="Forecaster", value_name="Value")
    return path, rows.assign(Line="Archive")


@pytest.mark.parametrize(
    "listed", [bank_of_england, budget_office, rivals_by_product, archive_by_lead]
)
def test_the_scorecard_agrees_with_a_pivot(run, shared, listed):
    path, rows = listed(shared)
    found = run("combine", path, "--json", ALONE)
    assert (found["warnings"], found["questions"]) == ([], [])
    card = pd.DataFrame(found["scorecard"]).dropna(subset="line")
    card = card.set_index(["line", "forecaster", "lead"]).sort_index()

    rows = rows.dropna(subset=["Value", "Actual"])
    rows = rows.assign(High=rows.Value - rows.Actual, Size=rows.Actual.abs())
    rows = rows.assign(Miss=rows.High.abs())
    assert card.index.tolist() == rows.groupby(KEYS).size().index.tolist()
    assert card.all_mae.tolist() == pytest.approx(rows.groupby(KEYS).Miss.mean().tolist())
    everyone = rows.groupby(["Line", "Lead"]).Forecaster.transform("nunique")
    in_common = rows[rows.groupby(["Line", "Lead", "Period"]).Miss.transform("size") == everyone]
    pivot = in_common.groupby(KEYS)
    assert card.periods.tolist() == pivot.size().tolist()
    assert card.mae.tolist() == pytest.approx(pivot.Miss.mean().tolist())
    assert card.bias.tolist() == pytest.approx((pivot.High.sum() / pivot.Size.sum()).tolist())


def test_the_budget_offices_total_is_the_sum_of_its_revenues(run, shared):
    found = pd.DataFrame(run("combine", budget_office(shared)[0], "--json")["consensus"])
    by_line = found.pivot_table("value", "period", "line")
    assert by_line.shape[1] == 8
    assert by_line.Total.tolist() == pytest.approx(
        by_line.drop(columns="Total").sum(axis=1).tolist()
    )


@pytest.mark.parametrize("name", ["closed-months-overwritten", "closed-months-blank"])
def test_rounds_are_compared_on_april_to_june(run, shared, name):
    found = run("combine", shared / "forecasts" / f"{name}.xlsx", "--json")
    misses = {entry["round"]: entry["mae"] for entry in found["rounds"]}
    assert [misses["Q3 forecast"], misses["Q1 forecast"]] == pytest.approx(
        [11.52, 11.68], abs=0.006
    )
    # In this city's rounds April had closed after all, in most years.
    assert ["give the very actual" in warning for warning in found["warnings"]] == [True]


def test_a_sheet_for_each_round_gives_every_line_its_three_rounds(run, shared):
    path = shared / "forecasts" / "a-sheet-for-each-round.xlsx"
    sheets = {
        name: table.drop(columns="Section").filter(regex="-0[456]$")
        for name, table in workbook(path, sheet_name=None, index_col="Line").items()
    }
    actuals = sheets.pop("Actuals")
    expected = {
        (line, name): miss
        for name, table in sheets.items()
        for line, miss in np.abs(table - actuals).mean(axis=1).items()
    }
    found = run("combine", path, "--json", ALONE)["rounds"]
    assert len(expected) == 25 * 3
    assert {
        (entry["line"], entry["round"]): entry["mae"] for entry in found if entry["line"]
    } == pytest.approx(expected)
