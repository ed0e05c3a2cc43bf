"""The one-click forecast on lines as accounts have them: bills, slips, stops and small starts."""

import numpy as np
import pytest

from tests.reference import flat
from wadecast import functions as f

SIGNS = pytest.mark.parametrize("sign", [1, -1], ids=["positive", "kept negative"])


def forecast(values, sign=1, season=12, events=None):
    return sign * np.array(flat(f.AUTO_FORECAST(sign * np.array(values), season, season, events)))


def kinds(values, season=12, events=None):
    return {int(row[1]): row[2] for row in f.AUTO_ADJUSTMENTS(values, season, events)[1:]}


def bills(count, places, usual=0.0):
    values = np.full(count, usual)
    values[places] += 12_000
    return values


def noisy(count, level):
    return np.random.default_rng(0).normal(level, 0.05 * level, count)


@SIGNS
@pytest.mark.parametrize("usual", [0.0, 500.0])
def test_a_payment_that_came_early_does_not_come_again(sign, usual):
    values = bills(30, [6, 18, 29], usual)
    assert forecast(values, sign)[:6] == pytest.approx([usual] * 6, abs=1)
    assert kinds(values) == {30: "early payment"}


@SIGNS
@pytest.mark.parametrize(("season", "count"), [(12, 30), (4, 10)])
def test_a_payment_that_is_late_comes_next(sign, season, count):
    values = bills(count, [count - 1 - 2 * season, count - 1 - season])
    assert forecast(values, sign, season)[:3] == pytest.approx([12_000, 0, 0], abs=1)
    assert kinds(values, season) == {count: "late payment"}


def test_a_payment_is_late_only_if_it_came_twice_and_is_not_to_be_kept():
    assert "late payment" not in kinds(bills(30, [17])).values()
    assert kinds(bills(30, [5, 17]), events=[None] * 29 + ["keep"]) == {}


def test_a_weak_december_does_not_move_the_peak_to_january():
    values = noisy(36, 1_000) + bills(36, [11, 23])
    values[-1] = 6_000
    assert "late payment" not in kinds(values).values()
    assert forecast(values)[0] == pytest.approx(1_000, rel=0.3)


def test_a_strong_november_does_not_erase_the_peak_of_december():
    values = noisy(35, 1_000) + bills(35, [11, 23])
    values[-1] = 9_000
    assert "early payment" not in kinds(values).values()
    assert forecast(values)[0] == pytest.approx(13_000, rel=0.1)


@pytest.mark.parametrize(
    ("count", "last", "expected"),
    [(36, 1_000, 1_000), (35, 13_000, 13_000)],
    ids=["late", "early"],
)
def test_a_label_keeps_a_payment_from_being_moved(count, last, expected):
    values = bills(count, [11, 23], usual=1_000.0)
    values[-1] = last
    assert kinds(values)[count].endswith("payment")
    events = [None] * (count - 1) + ["unusual"]
    assert forecast(values, events=events)[0] == pytest.approx(expected, rel=0.05)


@SIGNS
def test_half_of_a_payment_that_was_seen_once_is_repeated(sign):
    values = noisy(18, 500) + bills(18, [9])
    expected = np.where(np.arange(12) == 3, 6_500, 500)
    assert forecast(values, sign) == pytest.approx(expected, abs=100)
    lower, upper = f.AUTO_INTERVAL(values, 4, 12, 0.8)[3]
    assert lower < 500 < 12_500 < upper
    assert kinds(values) == {10: "possibly yearly"}


def test_a_payment_that_did_not_come_again_is_a_one_off():
    assert kinds(noisy(18, 500) + bills(18, [2])) == {3: "one-off"}


@SIGNS
def test_a_line_that_has_stopped_stays_nil(sign):
    values = np.r_[noisy(26, 4_000), np.zeros(4)]
    assert forecast(values, sign).tolist() == [0] * 12
    assert kinds(values) == {27: "shift"}


def test_an_off_season_is_no_stop():
    values = np.r_[np.zeros(3), noisy(9, 4_000), np.zeros(3)]
    assert "shift" not in kinds(values).values()


@SIGNS
def test_a_last_spike_on_a_quiet_line_is_not_its_level(sign):
    values = bills(18, [17])
    values[5] = 40
    assert forecast(values, sign).sum() < 1.5 * 12_000


@SIGNS
def test_a_tiny_start_is_no_explosive_growth(sign):
    values = [0, 0, 1, 1, 1, 500, 1, 70, 350, 150, 420, 430, 140, 600, 140, 140, 140, 650]
    assert forecast(values, sign).max() < 2 * max(values)


@SIGNS
def test_a_rise_in_a_fixed_rent_lasts(sign):
    assert forecast([3_000] * 12 + [3_450], sign) == pytest.approx([3_450] * 12)
    assert forecast([3_000] * 24 + [9_000], sign) == pytest.approx([3_000] * 12)


def test_a_fall_that_has_settled_does_not_go_on():
    values = [16, 14, 22, 12, 18, 20, 2.98, 2.95, 3.06, 3.09, 2.93, 3.04]
    assert forecast(values) == pytest.approx([3] * 12, rel=0.05)


def test_a_first_year_that_ends_on_a_peak_does_not_double():
    values = [51, 52, 60, 64, 60, 63, 77, 64, 59, 57, 79, 135]
    assert sum(values) < forecast(values).sum() < 1.75 * sum(values)


def test_a_leap_that_comes_every_year_is_no_shift():
    values = [38, 25, 19, 9, 7, 3, 4, 5, 2, 2, 2, 0.4, 39, 26, 18]
    assert "shift" not in kinds(values).values()
    assert forecast(values).sum() < 2 * sum(values[:12])


def test_one_offs_that_keep_happening_widen_the_range_of_a_total():
    values = noisy(36, 1_000)
    values[[3, 13, 20, 30]] += 6_000
    assert list(kinds(values).values()) == ["one-off"] * 4
    total = dict(f.AUTO_TOTAL(values, 6, 12, 0.8))
    # Six months that each hold one with a chance of 1 in 9, at 1.356 spreads.
    reach = 1.356 * 6_000 * np.sqrt(6 / 9)
    assert total["Upper"] - total["Total"] == pytest.approx(reach, rel=0.05)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("empty", "doubled"), [(-2, -1), (-1, -2)], ids=["late", "early"])
def test_a_bill_that_was_booked_in_the_wrong_month_is_no_new_level(seed, empty, doubled):
    values = np.random.default_rng(seed).normal(10_000, 300, 31).round()
    values[doubled] += values[empty]
    values[empty] = 0
    assert kinds(values) == {30: "one-off", 31: "one-off"}
    assert forecast(values)[:3] == pytest.approx([10_000] * 3, rel=0.05)


@pytest.mark.parametrize("seed", range(10))
def test_rounding_does_not_choose_between_breaks_that_fit_alike(seed):
    values = np.random.default_rng(seed).normal(1_000, 20, 30) * np.repeat([1, 1.6], [20, 10])
    values[20] *= 3
    found = [f.AUTO_ADJUSTMENTS(unit * values, 12)[1:] for unit in (1, 3.7, 1 / 7)]
    places = [[tuple(row[1:3]) for row in rows] for rows in found]
    assert places == [[(21, "one-off"), (22, "shift")]] * 3


@SIGNS
@pytest.mark.parametrize("december", [200, 300, 1_200])
def test_a_yearly_bonus_of_another_size_leaves_the_other_months_alone(sign, december):
    values = np.random.default_rng(0).normal(100, 2, 36)
    values[[11, 23, 35]] = 600, 600, december
    assert kinds(values) == {36: "one-off"}
    assert forecast(values, sign) == pytest.approx([100] * 11 + [600], rel=0.05)
