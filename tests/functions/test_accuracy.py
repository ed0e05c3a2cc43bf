import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.reference import CRITERIA, flat, random_table, solved_weights
from wadecast import InputError
from wadecast import functions as f
from wadecast.models.combining.recommend import full_backtest, recommend
from wadecast.models.significance import diebold_mariano


def by_name(table):
    heading, *rows = table
    return {row[0]: dict(zip(heading, row, strict=True)) for row in rows}


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        ("ME", (2 - 5 + 0) / 3),
        ("MAE", 7 / 3),
        ("MPE", (0.2 - 0.25) / 3),
        ("MAPE", 0.45 / 3),
        ("MSE", 29 / 3),
        ("RMSE", (29 / 3) ** 0.5),
        ("sMAPE", (4 / 18 + 10 / 45) / 3),
        ("MASE", 7 / 3 / 15),
    ],
)
def test_measures(measure, expected):
    table = by_name(f.FORECAST_ACCURACY(["Actual", 10, 20, 40], ["Budget", 8, 25, 40]))
    assert table[measure]["Budget"] == pytest.approx(expected)


def test_a_zero_actual_spoils_only_the_relative_measures():
    table = by_name(f.FORECAST_ACCURACY([0, 20], [1, 25]))
    assert [table[name]["Method 1"] for name in ("MAE", "MPE", "MAPE")] == [3, "#DIV/0!", "#DIV/0!"]
    assert flat(f.PERIOD_ACCURACY([0, 20, 5], [1, 25, 50])) == ["#DIV/0!", 0.75, 0]


def test_giowa_looks_better_in_sample_than_it_is(examples):
    table = pd.read_excel(examples / "example2.xlsx", engine="calamine")
    actual, forecasts = table["y"], table[["y1", "y2", "y3"]]
    tested = by_name(f.COMBINE_BACKTEST(actual, forecasts, 12))
    found = [tested[name]["MAPE"] for name in ("GIOWA SSE", "SSE", "MEAN")]
    assert found == pytest.approx([0.0200, 0.0176, 0.0219], abs=5e-5)
    in_sample = abs(1 - flat(f.GIOWA_FORECAST(actual, forecasts)) / actual)[12:].mean()
    assert in_sample == pytest.approx(0.0066, abs=5e-5)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_backtest_equals_refitting_by_an_independent_solver(criterion, induced):
    actual, forecasts = random_table(4, 30, 3)
    errors, made = actual[:, None] - forecasts, []
    order = abs(errors).argsort(axis=1) if induced else np.tile(range(3), (30, 1))
    for t in range(10, 30):
        found = solved_weights(np.take_along_axis(errors, order, 1)[:t], criterion)
        made.append(forecasts[t] @ found[order[:t].argsort(axis=1)].mean(axis=0))
    missed = actual[10:] - made
    row = by_name(f.COMBINE_BACKTEST(actual, forecasts, 10))["GIOWA " * induced + criterion]
    assert [row["MAE"], row["Periods"]] == pytest.approx([abs(missed).mean(), 20])

    # Diebold-Mariano as Harvey, Leybourne and Newbold give it, at h = 1.
    gains = missed**2 - errors[10:].mean(axis=1) ** 2
    statistic = gains.mean() / np.sqrt(gains.var() / 20) * np.sqrt((20 + 1 - 2) / 20)
    assert row["p-value"] == pytest.approx(2 * stats.t.sf(abs(statistic), 19))


@pytest.mark.parametrize(
    "rule", ["AUTO", "SHRUNK", "INVERSE_MSE", "INVERSE_RANK", "TRIMMED", "RECENT"]
)
@pytest.mark.parametrize("start", [6, 15])
def test_the_backtest_is_what_the_formula_would_have_shown(rule, start):
    actual, forecasts = random_table(8, 32, 4)
    forecasts[:, 0] += 150
    shown = [f.COMBINE_FORECAST(actual[:t], forecasts, rule)[t][0] for t in range(start, 32)]
    assert full_backtest(actual, forecasts, start, 1.0).forecasts[rule] == pytest.approx(shown)


@pytest.mark.parametrize("power", [1.0, 0.0, 2.0])
@pytest.mark.parametrize(("periods", "changed"), [(40, 25), (400, 300)])
def test_later_data_moves_no_earlier_backtest_forecast(power, periods, changed):
    actual, forecasts = random_table(6, periods, 4)
    before = full_backtest(actual, forecasts, 6, power).forecasts
    actual[changed:] *= 37
    forecasts[changed + 1 :] *= [1, 50, 3, 0.2]
    after = full_backtest(actual, forecasts, 6, power).forecasts
    known = changed - 6 + 1
    for name in before:
        assert before[name][:known].tolist() == after[name][:known].tolist(), name
        assert before[name][known:].tolist() != after[name][known:].tolist(), name


def test_a_long_backtest_bounds_its_refits_and_says_so():
    assert by_name(f.COMBINE_BACKTEST(*random_table(1, 40, 2)))["SSE"]["Note"] == ""
    note = by_name(f.COMBINE_BACKTEST(*random_table(1, 1000, 2)))["SSE"]["Note"]
    assert int(note.split()[2]) <= 120


def test_backtests_of_perfect_and_duplicate_methods():
    actual, forecasts = random_table(1, 20, 1)
    table = by_name(f.COMBINE_BACKTEST(actual, np.c_[forecasts, forecasts, actual], 19))
    assert (table["SSE"]["MAE"], table["SSE"]["p-value"]) == (0, None)
    table = by_name(f.COMBINE_BACKTEST(actual, np.c_[forecasts, forecasts, forecasts]))
    assert {row["p-value"] for row in table.values()} == {1, None}


def test_auto_stays_with_the_mean_on_thin_evidence_and_leaves_it_on_strong():
    actual, forecasts = random_table(1, 40, 3)
    forecasts[:, 0] += 400
    assert f.COMBINE_WEIGHTS(actual[:11], forecasts, "AUTO") == [[1 / 3] * 3]
    assert f.COMBINE_WEIGHTS(actual, forecasts, "AUTO")[0][0] < 0.05


def test_auto_seldom_leaves_the_mean_when_the_methods_are_alike():
    noises = np.random.default_rng(0).normal(size=(100, 30, 4))
    assert sum(recommend(np.zeros(30), noise).criterion != "MEAN" for noise in noises) <= 5


def test_one_measure_is_a_number_for_one_forecast_and_lines_up_with_several():
    actual, budget, sales = [10, 20, 40], [8, 25, 40], [10, 20, 43]
    assert f.FORECAST_ACCURACY(actual, budget, "mse") == pytest.approx(29 / 3)
    assert f.FORECAST_ACCURACY([["Tea", *actual]], [["Tea", *budget]], " sMAPE") == pytest.approx(
        (4 / 18 + 10 / 45) / 3
    )
    assert f.FORECAST_ACCURACY(actual, np.c_[budget, sales], "MAE") == [[7 / 3, 1]]
    assert f.FORECAST_ACCURACY([actual], [budget, sales], "MAE") == [[7 / 3], [1]]
    assert f.FORECAST_ACCURACY([0, 1], [[1, 2], [3, 4]], "MAPE") == [["#DIV/0!"] * 2]


@pytest.mark.parametrize(
    ("actual", "measure", "message", "error"),
    [
        ([0, 1], "MAPE", "an actual is 0", "#DIV/0!"),
        ([2, 2], "MASE", "never changes", "#DIV/0!"),
        ([1, 2], "WAPE", 'measure is "WAPE". Enter one of ME, MAE', "#VALUE!"),
    ],
)
def test_one_measure_says_why_it_has_no_value(actual, measure, message, error):
    with pytest.raises(InputError, match=message) as raised:
        f.FORECAST_ACCURACY(actual, [1, 3], measure)
    assert raised.value.excel_error == error


@pytest.mark.parametrize("rule", ["SSE", "MAX", "RECENT", "AUTO", "GIOWA SAE"])
@pytest.mark.parametrize(("lead", "missed"), [(1, []), (3, []), (3, [4, 17, 18])])
def test_with_a_lead_the_backtest_knows_only_the_actuals_that_were_in(rule, lead, missed):
    actual, forecasts = random_table(8, 32, 3)
    forecasts[:, 0] += 150
    forecasts[missed, 1] = np.nan
    whole = [t for t in range(32) if t not in missed]
    tested = [t for t in whole if sum(earlier < t - lead for earlier in whole) >= 6]
    combine = f.GIOWA_FORECAST if "GIOWA" in rule else f.COMBINE_FORECAST
    made = [combine(actual[: t - lead], forecasts, rule.split()[-1])[t][0] for t in tested]
    misses, count = actual[tested] - made, len(tested)
    row = by_name(f.COMBINE_BACKTEST(actual, forecasts, None, None, lead))[rule]
    assert [row["MAE"], row["Periods"]] == pytest.approx([abs(misses).mean(), count])

    # Diebold-Mariano as Harvey, Leybourne and Newbold give it, at h = lead + 1.
    gains, h = misses**2 - (actual - forecasts.mean(axis=1))[tested] ** 2, lead + 1
    covariances = np.correlate(*[gains - gains.mean()] * 2, "full")[count - 1 :] / count
    variance = covariances[0] + 2 * max(0, covariances[1:h].sum())
    correction = (count + 1 - 2 * h + h * (h - 1) / count) / count
    statistic = gains.mean() * np.sqrt(correction * count / variance)
    assert row["p-value"] == pytest.approx(2 * stats.t.sf(abs(statistic), count - 1))


def test_with_a_lead_auto_changes_its_mind_only_when_the_evidence_is_in():
    actual, forecasts = random_table(8, 40, 3)
    forecasts[14:, 0] += 400
    made = [f.COMBINE_FORECAST(actual[: t - 3], forecasts, "AUTO")[t][0] for t in range(9, 40)]
    is_mean = np.isclose(made, forecasts[9:].mean(axis=1))
    assert (is_mean[8], is_mean[-1]) == (True, False)
    row = by_name(f.COMBINE_BACKTEST(actual, forecasts, None, None, 3))["AUTO"]
    assert row["MAE"] == pytest.approx(abs(actual[9:] - made).mean())


def test_overlapping_misses_seldom_pass_for_a_difference():
    shocks = np.random.default_rng(0).normal(size=(2000, 2, 33))
    misses = sum(shocks[..., lag : lag + 30] for lag in range(4))
    alarms = [
        np.mean([diebold_mariano(np.zeros(30), *pair, lead) < 0.05 for pair in misses])
        for lead in (0, 3)
    ]
    assert alarms[1] < 0.08 < 0.20 < alarms[0]  # on 30 periods the test runs a little over 5 %


@pytest.mark.parametrize(
    ("history", "lead", "message"),
    [(None, 9, "no actual was known"), (7, 3, "from 1 to 6"), (None, -1, "lead is -1")],
)
def test_a_lead_that_leaves_nothing_to_test(history, lead, message):
    with pytest.raises(InputError, match=message):
        f.COMBINE_BACKTEST(*random_table(1, 10, 2), history, None, lead)
