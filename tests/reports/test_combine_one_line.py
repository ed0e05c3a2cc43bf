"""One line with one lead: its name, its range, and its consensus and scorecard."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.functions.test_bias import SEEDS, high
from tests.reports.test_reports import find, stored_values
from tests.samples import month_ends, table, write_xlsx
from wadecast_jobs.combine.likely_range import likely_range


def rows_of(actual, forecasts):
    known = [*actual, *[None] * (len(forecasts) - len(actual))]
    months = zip(month_ends(len(forecasts)), known, forecasts.tolist(), strict=True)
    headings = ["Month", "Actual", "Budget", "Sales forecast", "Model"]
    return [headings, *([month, seen, *said] for month, seen, said in months)]


@pytest.mark.parametrize(
    ("heading", "title", "sheet", "name"),
    [
        ("Actual revenue", "Acme", "North", "revenue"),
        ("Real estate actuals", "", "Data", "Real estate"),
        ("Actual", "Widgets: budget vs actual", "North", "Widgets"),
        ("Actual (£k)", "Forecast accuracy 2025", "North", "North"),
        ("Actual", "", "Sheet1", ""),
        ("Ist", "", "Budget 2025", ""),
    ],
)
def test_the_report_names_its_line(run, tmp_path, heading, title, sheet, name):
    rows = [[title or None], [], *table(headings=["Month", heading, "Budget", "Plan", "Model"])]
    path = write_xlsx(tmp_path / "in.xlsx", sheets={sheet: rows})
    text = " ".join(run("combine", path, "--actual", "B", "-o", tmp_path / "out.xlsx").split())
    stored = stored_values(tmp_path / "out.xlsx")
    assert stored["A1"] == f"Forecast combination: {name}".removesuffix(": ")
    for answer in (stored["A2"], text.partition(".")[0]):
        assert f" for {name}" in answer if name else " for " not in answer


def test_the_range_the_consensus_and_the_scorecard(run, tmp_path):
    actual, forecasts = high(1, 10, bias=0)
    actual, forecasts = actual - 1020, forecasts - 1020  # of both signs, so that no ratio serves
    path = write_xlsx(tmp_path / "in.xlsx", sheets={"North": rows_of(actual[:8], forecasts)})
    found = run("combine", path, "--json")
    mean = forecasts.mean(axis=1)
    reach = stats.t.ppf(0.9, 8) * np.sqrt(np.mean((mean - actual)[:8] ** 2))
    expected = [[value, value - reach, value + reach] for value in mean[8:]]
    assert [list(entry.values()) for entry in found["consensus"]] == [
        ["North", period, lead, *map(pytest.approx, expected[lead])]
        for lead, period in enumerate(["2023-09-30", "2023-10-31"])
    ]
    misses = forecasts[:8, 0] - actual[:8]
    for line in (None, "North"):
        budget = next(entry for entry in found["scorecard"] if entry["line"] == line)
        assert (budget["forecaster"], budget["lead"], budget["periods"]) == ("Budget", 0, 8)
        assert [budget["mae"], budget["bias"], budget["value_added"]] == pytest.approx(
            [
                abs(misses).mean(),
                misses.sum() / abs(actual[:8]).sum(),
                1 - abs(misses[1:]).sum() / abs(np.diff(actual[:8])).sum(),
            ]
        )
    assert {entry["forecaster"] for entry in found["scorecard"]} == set(found["methods"])
    run("combine", path, "-o", tmp_path / "out.xlsx")
    stored = stored_values(tmp_path / "out.xlsx")
    row = find(stored, "Month") + 1
    assert [stored[f"{column}{row}"] for column in "BCD"] == pytest.approx(expected[0])


def test_the_range_of_a_scaled_combination_does_not_count_the_bias(run, tmp_path):
    actual, forecasts = high(1, 37, bias=0.3)
    found = run(
        "combine", write_xlsx(tmp_path / "in.xlsx", rows_of(actual[:36], forecasts)), "--json"
    )
    (entry,) = found["consensus"]
    assert entry["value"] == found["recommended"]["debiased"]["combined"][36]
    # Three forecasts, each 3 % out, leave about ±2 %. The bias would make that ±40 %.
    assert 0.01 < (entry["upper"] - entry["lower"]) / 2 / entry["value"] < 0.04


def test_two_periods_give_no_range(run, tmp_path):
    actual, forecasts = high(1, 3)
    path = write_xlsx(tmp_path / "in.xlsx", rows_of(actual[:2], forecasts))
    assert run("combine", path, "--json")["consensus"][0]["lower"] is None
    assert "There is no range yet" in run("combine", path)


@pytest.mark.parametrize("growth", [0, 0.2])
def test_four_actuals_in_five_fall_in_the_range(growth):
    rng, level, held = np.random.default_rng(1), 100 * (1 + growth) ** np.arange(13), []
    for actual in level * rng.normal(1, 0.05, (1500, 13)):
        found = likely_range(level[12:], actual[:12], level[:12])
        held.append(found.lower[0] <= actual[12] <= found.upper[0])
    assert 0.76 < np.mean(held) < 0.84


@given(SEEDS, st.sampled_from([-1e9, -1.0, 1e-9]))
def test_the_range_follows_the_units_and_the_sign(seed, factor):
    actual, forecasts = high(seed, 9, methods=1)
    figures = forecasts[8:, 0], actual[:8], forecasts[:8, 0]
    ends = factor * np.concatenate(likely_range(*figures)[:2])
    scaled = np.concatenate(likely_range(*(factor * each for each in figures))[:2])
    assert scaled == pytest.approx(np.sort(ends), rel=1e-6, abs=0)


def test_a_line_or_lead_that_cannot_apply_is_said(run, tmp_path):
    found = run("combine", write_xlsx(tmp_path / "in.xlsx", table()), "--lead", "2", "--json")
    assert "the line or lead chosen was ignored" in found["warnings"][0]


ACTUAL = np.random.default_rng(0).normal(1_000, 50, 14).round()
SAID = (ACTUAL[:, None] + np.random.default_rng(1).normal(0, 20, (14, 3))).round()


def test_forecasts_in_the_opposite_sign_are_turned(run, tmp_path):
    alike, opposite = (
        run("combine", write_xlsx(tmp_path / "in.xlsx", rows_of(-ACTUAL, SAID * signs)), "--json")
        for signs in ([-1, -1, -1], [1, -1, 1])
    )
    assert opposite["recommended"] == alike["recommended"]
    assert 'sign of their actuals: "Budget", "Model".' in " ".join(opposite["warnings"])
    assert not alike["warnings"]


def test_the_ends_of_a_range_are_no_forecasts_unless_they_are_named(run, tmp_path):
    _, *body = rows_of(ACTUAL, SAID[:, :1] + [0, -99, 99])
    headings = ["Month", "Actual", "Forecast", "Lower bound", "Forecast P90"]
    path = write_xlsx(tmp_path / "in.xlsx", [headings, *body])
    found = run("combine", path, "--json")
    assert found["methods"] == ["Forecast"]
    assert "the end of a range" in " ".join(found["warnings"])
    assert run("combine", path, "--forecasts", "C", "D", "--json")["methods"] == headings[2:4]


@pytest.mark.parametrize("heading", ["Model", "Analyst", "Customer", "Market"])
@pytest.mark.parametrize("figures", [SAID[:, 2], np.resize([990, 1_010], 14)])
def test_whole_numbers_under_a_forecasters_heading_are_forecasts(run, tmp_path, heading, figures):
    headings, *body = rows_of(ACTUAL, np.c_[SAID[:, :2], figures])
    path = write_xlsx(tmp_path / "in.xlsx", [[*headings[:-1], heading], *body])
    assert run("combine", path, "--json")["methods"] == ["Budget", "Sales forecast", heading]


def test_whole_numbers_that_come_again_in_each_period_name_forecasters(run, tmp_path):
    rows = [
        [month, 101 + place, actual, said[place]]
        for month, actual, said in zip(month_ends(14), ACTUAL, SAID, strict=True)
        for place in range(3)
    ]
    path = write_xlsx(tmp_path / "in.xlsx", [["Month", "Model", "Actual", "Forecast"], *rows])
    assert run("combine", path, "--json")["methods"] == ["101", "102", "103"]


def test_a_few_exact_hits_do_not_make_a_forecast_a_round(run, tmp_path):
    said = SAID + 0.5
    said[[1, 5, 9], 1] = ACTUAL[[1, 5, 9]]
    found = run("combine", write_xlsx(tmp_path / "in.xlsx", rows_of(ACTUAL, said)), "--json")
    assert "Fitted on 14 periods" in " ".join(found["notes"])
