"""A period in which a forecast was missed counts as if its row were not there."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reference import flat, near, random_table
from tests.samples import turned
from tests.strategies import cases
from wadecast import InputError
from wadecast import functions as f

NA, DIV0 = -2146826246, -2146826281
# Errors of 1, 2 and -2 in every period, so that INVERSE_MSE weighs the methods 4 : 1 : 1.
ACTUAL, STEADY = [10, 10, 10], [9, 8, 12]


@st.composite
def tables(draw):
    """An actual, its forecasts with some missed in their midst, and the periods that are whole."""
    actual, forecasts = random_table(draw(st.integers(0, 99)), 16, 3)
    rows, missed = forecasts.tolist(), draw(st.sets(st.integers(1, 14), min_size=1, max_size=4))
    for period in missed:
        rows[period][draw(st.integers(0, 2))] = draw(st.sampled_from([None, "", "-", "#N/A", NA]))
    whole = sorted(set(range(16)) - missed)
    return (actual.tolist(), rows), (actual[whole], forecasts[whole]), whole


@settings(max_examples=cases(12), derandomize=True)
@given(tables())
def test_results_are_those_without_the_period_and_still_line_up(drawn):
    gapped, without, whole = drawn
    for function in (f.COMBINE_WEIGHTS, f.GIOWA_WEIGHTS, f.GIOWA_FUTURE_WEIGHTS, f.ERROR_MATRIX):
        assert function(*gapped) == function(*without)
    for function in (f.FORECAST_ACCURACY, f.FORECAST_BIAS):
        assert function(*gapped) == function(*without)
    for function in (f.PERIOD_ACCURACY, f.GIOWA_PERIOD_WEIGHTS):
        expected = dict(zip(whole, function(*without), strict=True))
        assert function(*gapped) == [expected.get(period, [None] * 3) for period in range(16)]
    for function in (f.COMBINE_FORECAST, f.GIOWA_FORECAST):
        found = function(*gapped)
        assert [found[period] for period in whole] == function(*without)
        assert None not in flat(found)
    across = f.PERIOD_ACCURACY([["Actual", *gapped[0]]], turned([list("abc"), *gapped[1]]))
    assert across == turned([[None] * 3, *f.PERIOD_ACCURACY(*gapped)])
    tested = f.COMBINE_BACKTEST(*gapped)
    assert [row[:-1] for row in tested] == [row[:-1] for row in f.COMBINE_BACKTEST(*without)]
    assert tested[1][-1] == f"Periods left out for a missed forecast: {16 - len(whole)}"


@pytest.mark.parametrize(
    ("rule", "row", "expected"),
    [
        ("INVERSE_MSE", [20, None, 30], (4 * 20 + 30) / 5),
        ("INVERSE_MSE", ["-", 20, 30], 25),
        ("MEAN", [20, None, 30], 25),
        ("MEDIAN", [20, None, 30], 25),
        ("TRIMMED", [None, None, 30], 30),
        ("MEAN", [None] * 3, None),
        ("MEDIAN", [None] * 3, None),
    ],
)
def test_those_present_share_the_weight(rule, row, expected):
    assert f.COMBINE_FORECAST(ACTUAL, [STEADY, row, STEADY], rule)[1] == pytest.approx([expected])


def test_a_negative_weight_does_not_throw_a_period_out():
    actual, forecasts = random_table(1, 15, 3)
    forecasts[:, 2] = actual + 2 * (forecasts[:, 0] - actual) + np.sin(np.arange(15))
    forecasts[7, 1] = np.nan
    first, _, third = f.COMBINE_WEIGHTS(actual, forecasts, "SSE", 1, True)[0]
    assert third < 0 < first
    assert f.COMBINE_FORECAST(actual, forecasts, "SSE", 1, True)[7] == [near(forecasts[7, 0])]


def test_errors_and_inducing_values_may_lack_the_period_too():
    errors, inducing = [[1, -3], [None, 9], [-2, 1], [4, 1]], [[1, 0], ["", 1], [0, 1], [0, 1]]
    kept = [[table[0], *table[2:]] for table in (errors, inducing)]
    assert f.ERROR_WEIGHTS(errors) == f.ERROR_WEIGHTS(kept[0])
    assert f.ERROR_WEIGHTS(errors, None, inducing) == f.ERROR_WEIGHTS(kept[0], None, kept[1])
    with pytest.raises(InputError, match="inducing: row 3, column 1 is empty"):
        f.ERROR_WEIGHTS(errors, None, [[1, 0], ["", 1], [None, 1], [0, 1]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: f.FORECAST_BIAS(ACTUAL, [1, "tbc", 3]), 'forecasts: row 2 holds the text "tbc"'),
        (lambda: f.FORECAST_BIAS(ACTUAL, [1, DIV0, 3]), "forecasts: row 2 holds #DIV/0!"),
        (lambda: f.FORECAST_BIAS([1, None, 3], ACTUAL), "actual: row 2 is empty"),
        (lambda: f.FORECAST_BIAS(ACTUAL, [[1, None], [None, 2], [3, None]]), "no period has"),
        (lambda: f.LINEAR_FITTED([1, 2, 4], [1, None, 3]), "driver: row 2 is empty"),
        (lambda: f.ERROR_WEIGHTS([[1, 2], [3, 1], [None] * 2, [4, 3]]), "row 3, column 1 is empty"),
    ],
)
def test_what_is_no_missed_forecast_is_still_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
