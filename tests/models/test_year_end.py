"""The rest of a line's year, against arithmetic done by hand from methods.md."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.strategies import cases
from wadecast.models.automatic.adding_up import Path, Term, of_sums
from wadecast.models.automatic.forecaster import UNLIMITED, fit
from wadecast.models.automatic.intervals import Doubt
from wadecast.models.year_end import method_weights
from wadecast.models.year_end.backtest import BacktestCase, backtest_earlier_years
from wadecast.models.year_end.baseline import forecast_baselines
from wadecast.models.year_end.budget import PhasedBudget
from wadecast.models.year_end.forecast import forecast_line
from wadecast.models.year_end.growth import growth_curves, steady_growth
from wadecast.models.year_end.inputs import LineInputs
from wadecast.models.year_end.simple_methods import Method, simple_forecasts


def known(figures, to_go, year=12, **more):
    figures = np.array(figures, float)
    model = fit(figures, year)
    if not figures.any():
        model = model.within(UNLIMITED)
    return LineInputs(figures, Path(model, slice(0, to_go)), year, **more)


def outlook(line):
    """The sum of the periods to go, between its 80 % bounds."""
    rest = forecast_line(line, {})
    total = rest.values.sum(keepdims=True)
    lower, upper = of_sums([Term(rest.path, 1.0)], np.ones((1, line.periods_left))).bounds(
        total, 0.8
    )
    return lower[0], total[0], upper[0]


def phased(actual, so_far, to_go):
    return PhasedBudget(*(np.array(values, float) for values in (actual, so_far, to_go)))


def test_the_simple_methods():
    quarters = np.array([10, 20, 30, 40, 20, 20, 40, 120, 35, 25.0])
    found = {method: values.tolist() for method, values in simple_forecasts(quarters, 4, 2).items()}
    assert found == {
        Method.AVERAGE: [55, 55],
        Method.RECENT: [30, 30],
        Method.EARLIER_YEARS: [35, 80],
        # The year is 20 ahead of a last year of 200.
        Method.GROWN: pytest.approx([44, 132]),
        Method.LEFT_OF_LAST_YEAR: [35, 105],
    }


def test_an_overrun_is_not_paid_back():
    found = simple_forecasts(np.array([5, 5, 5, 5, 30, -1.0]), 4, 2)
    assert found[Method.LEFT_OF_LAST_YEAR].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("later", "factor"),
    [
        ([120, 120, 120], 1.2),
        ([80, 80, 80], 0.8),
        ([500, 500, 500], 2),
        # The logarithms have a mean of 0.3 and a standard error of 0.01 / √3.
        (100 * np.exp([0.29, 0.3, 0.31]), np.exp(0.3 - 8 * 0.01 / 3**0.5)),
        ([150, 105, 130], 1),
        ([120, 0, 120], 1),
        ([-120, -120, -120], 1),
        ([120, 120], 1),
    ],
    ids=["up", "down", "capped", "nearly steady", "uneven", "a zero", "new sign", "too few"],
)
def test_only_steady_growth_counts(later, factor):
    assert steady_growth(np.array([[100.0] * 4 + list(later)]), 4) == pytest.approx([factor])


@settings(max_examples=cases(20), derandomize=True)
@given(factor=st.floats(0.7, 1.6), months=st.integers(24, 47))
def test_the_simple_methods_continue_a_pattern_that_grows_steadily(factor, months):
    to_go, pattern = 12 - months % 12, [50, 30, 120, 80, 40, 70, 100, 60, 90, 150, 130, 60]
    figures = np.resize(pattern, months + to_go) * factor ** (np.arange(months + to_go) / 12)
    path = Path(fit(figures[:months], 12, adjust=False), slice(0, to_go))
    line = LineInputs(figures[:months], path, 12)
    (baseline,) = forecast_baselines([line], [{}])
    by_method = dict(zip(baseline.methods, baseline.forecasts * line.unit, strict=True))
    for method in (Method.GROWN, Method.EARLIER_YEARS, Method.LEFT_OF_LAST_YEAR):
        assert by_method[method] == pytest.approx(figures[months:])
    assert forecast_line(line, {}).growth == pytest.approx(factor)


def test_growth_is_carried_forward_for_a_year_at_most():
    curve = growth_curves(np.array([4.0]), 2, known=3, ahead=4)[0]
    assert curve == pytest.approx([0.25, 0.5, 1, 2, 4, 4, 4])


@pytest.mark.parametrize(
    ("months", "average_line", "error"),
    [(6, 500, 50), (18, 500, 50 / 1.5), (30, 500, 50 / 2.5), (18, 1e6, 150 / 1.5)],
    ids=["half a year", "a year before", "two years before", "at most its largest figure"],
)
def test_a_lumpy_lines_level_is_less_sure_with_less_history(months, average_line, error):
    def covariance(least_spread):
        line = known([50, 150] * (months // 2), 6, least_spread=least_spread)
        path = forecast_line(line, {}).path
        return path.covariance * path.unit**2

    # The line moves by its whole mean size each month, so its lumpiness is 1.
    lumpy_share = 1 - 1 / (1 + (1 / 0.15) ** 3)
    added = covariance(average_line / 100) - covariance(0.0)
    assert added == pytest.approx(np.full((6, 6), lumpy_share * error**2))


def test_a_fixed_rents_range_does_not_follow_the_size_of_other_lines():
    assert outlook(known([100] * 18, 6, least_spread=1e4)) == pytest.approx(
        outlook(known([100] * 18, 6))
    )


def test_the_middle_half_of_the_weight_is_kept():
    totals, weights = np.array([9, 1, 5, 3.0]), np.array([0.1, 0.4, 0.3, 0.2])
    assert method_weights.trim_extremes(totals, weights) == pytest.approx([0, 0.3, 0.3, 0.4])
    assert method_weights.trim_extremes(
        np.array([2, 2, 7, 1.0]), np.full(4, 0.25)
    ) == pytest.approx([0.5, 0.5, 0, 0])


def test_a_record_is_mostly_that_of_the_whole_books():
    misses = [[{Method.MODEL: 1, Method.GROWN: 3}], [{Method.MODEL: 5, Method.GROWN: 1}]]
    # Over the mean miss, the books have 1.2 and 0.8, and the first line 0.5 and 1.5.
    assert method_weights.track_records(misses)[0] == pytest.approx(
        {Method.MODEL: 1.025**-2, Method.GROWN: 0.975**-2}
    )


def test_an_earlier_year_is_not_weighed_by_its_own_outcome():
    line = known(np.random.default_rng(0).lognormal(5, 1, 18), 6)
    low, high = (
        backtest_earlier_years([{"Fees": BacktestCase(line, actual)}], ["Fees"])
        for actual in (0.0, 1e4)
    )
    assert low.totals == high.totals
    assert low.records != high.records


def test_a_lumpy_pattern_that_repeats_is_repeated():
    year = [5, 3, 12, 20, 1, 17, 10, 2, 26, 185, 153, 26]
    assert outlook(known(year + year[:6], 6))[1] == pytest.approx(sum(year[6:]), rel=0.02)


@pytest.mark.parametrize(
    ("places", "to_come"), [([6, 18, 29], 0), ([5, 17], 12_000)], ids=["early", "late"]
)
def test_a_payment_that_moves_is_counted_once(places, to_come):
    figures = np.zeros(30)
    figures[places] = 12_000
    assert outlook(known(figures, 6))[1] == pytest.approx(to_come, abs=1)


def test_the_simple_methods_follow_a_shift():
    figures = [44, 48, 65, 66, 64, 51, 9.1, 9.0, 9.2, 9.2, 8.8, 9.0]
    assert outlook(known(figures, 12))[1] == pytest.approx(12 * 9, rel=0.1)


def test_a_line_that_has_stopped_may_start_again():
    lower, total, upper = outlook(known([100] * 26 + [0] * 4, 6))
    assert (lower, total) == (0, 0)
    assert 100 < upper < 600


def test_a_lumpy_cost_may_overrun_by_more_than_it_may_save():
    lower, total, upper = outlook(known(np.random.default_rng(0).uniform(50, 150, 30), 6))
    assert (upper - total) / (total - lower) == pytest.approx(1.25 / 0.75, rel=0.05)


def test_the_chance_agrees_with_skewed_bounds():
    doubt = Doubt(np.array([10.0]), np.zeros(1), points=5, skews=0.25)
    lower, upper = doubt.bounds(np.array([100.0]), 0.8)
    assert [doubt.chance(100, bound[0]) for bound in (lower, upper)] == pytest.approx([0.9, 0.1])


@pytest.mark.parametrize("so_far", [[101, 99, 100, 102, 98, 100], [0] * 6], ids=["copies", "nil"])
def test_periods_that_test_nothing_leave_a_budget_a_third(so_far):
    figures = [*so_far, *[100] * 6] * 2 + so_far
    line = known(figures, 6, phased_budget=phased(so_far, so_far, [200] * 6))
    assert forecast_line(line, {}).shares[Method.BUDGET] == pytest.approx(1 / 3)
    lower, total, _ = outlook(line)
    assert (lower < 600, total) == (True, pytest.approx(800, rel=0.02))


def test_a_first_years_untested_budget_leaves_the_run_rate_in_range():
    so_far = [101, 99, 100, 102, 98, 100]
    lower, total, _ = outlook(known(so_far, 6, phased_budget=phased(so_far, so_far, [200] * 6)))
    assert (lower < 600, total) == (True, pytest.approx(1000, rel=0.02))


@pytest.mark.parametrize(("planned", "factor"), [(200, 1 / 1.2), (50, 1.2)], ids=["down", "up"])
def test_a_budget_that_is_out_by_a_factor_of_two_is_scaled_only_to_the_limit(planned, factor):
    so_far = [101, 99, 100, 102, 98, 100]
    line = known(so_far, 6, phased_budget=phased(so_far, [planned] * 6, [planned] * 6))
    assert forecast_line(line, {}).budget_factor == pytest.approx(factor)


def test_a_budgeted_bill_is_still_to_come():
    line = known([0] * 7, 5, phased_budget=phased([0] * 7, [0] * 7, [0, 0, 9_900, 0, 0]))
    assert forecast_line(line, {}).values.tolist() == [0, 0, 9_900, 0, 0]


@pytest.mark.parametrize("total", ["annual_budget", "last_year_total"])
def test_a_years_total_stands_for_the_periods_never_seen(total):
    # Eleven twelfths of the 2,200 that are left, and one twelfth of the run rate's 1,100.
    expected = 2_200 * 11 / 12 + 1_100 / 12
    assert outlook(known([100], 11, **{total: 2_300.0}))[1] == pytest.approx(expected)


@settings(max_examples=cases(60), derandomize=True)
@given(
    figures=st.lists(
        st.one_of(st.just(0), st.just(100), st.integers(-300, 5000)), min_size=1, max_size=40
    ),
    year=st.sampled_from([1, 4, 12]),
    elapsed=st.integers(0, 11),
    budget=st.sampled_from([None, "yearly", "phased"]),
    unit=st.sampled_from([-1.0, 2.0**-40, 2.0**60]),
)
def test_any_line_has_a_range_and_ignores_unit_and_sign(figures, year, elapsed, budget, unit):
    to_go = year - elapsed % year

    def line(scale):
        values, plans = scale * np.array(figures), {}
        if budget == "yearly":
            plans["annual_budget"] = scale * 900
        elif budget:
            plans["phased_budget"] = phased(values[-1:], [scale * 80], [scale * 80] * to_go)
        return known(values, to_go, year, least_spread=abs(scale), **plans)

    shares = list(forecast_line(line(1.0), {}).shares.values())
    assert (min(shares) >= 0, sum(shares)) == (True, pytest.approx(1))
    lower, total, upper = outlook(line(1.0))
    assert lower <= total <= upper
    assert lower < upper
    scaled = sorted(figure / unit for figure in outlook(line(unit)))
    assert scaled == pytest.approx([lower, total, upper], rel=1e-6, abs=1e-6)
