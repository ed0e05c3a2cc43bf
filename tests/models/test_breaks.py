"""A peak that comes back is a pattern, and so no one-off."""

import numpy as np
import pytest

from wadecast.models.automatic.breaks import Break, _recurs, find_breaks


def recurs(*, peak, others, count, season=12, length=1):
    """Whether a peak in a flat series recurs. Each is too high to pass for an unproven season."""
    series = np.zeros(count)
    for start in (peak, *others):
        series[start : start + length] = 1.0
    return _recurs(series.tolist(), Break(start=peak, stop=peak + length), season, unit=1.0)


@pytest.mark.parametrize(("season", "cycle"), [(12, 12), (4, 4), (52, 52), (1, 12)])
@pytest.mark.parametrize("side", [-1, 1], ids=["before", "after"])
@pytest.mark.parametrize("miss", [-1, 0, 1])
def test_a_peak_recurs_exactly_a_cycle_away(season, cycle, side, miss):
    other = 60 + side * cycle + miss
    assert recurs(peak=60, others=[other], count=120, season=season) == (miss == 0)


@pytest.mark.parametrize("length", [1, 2])
def test_the_first_and_the_last_periods_count(length):
    assert recurs(peak=12, others=[0], count=30, length=length)
    assert recurs(peak=17, others=[29], count=29 + length, length=length)


@pytest.mark.parametrize(
    ("peak", "count", "is_season"),
    [(11, 23, True), (12, 23, False), (11, 24, False)],
    ids=["no other year", "a year before", "a year after"],
)
def test_a_modest_peak_is_a_season_until_another_year_can_deny_it(peak, count, is_season):
    series = [0.0] * count
    series[peak] = 0.5
    assert _recurs(series, Break(start=peak, stop=peak + 1), season=12, unit=1.0) == is_season


@pytest.mark.parametrize("every", [3, 7])
def test_a_peak_every_few_periods_needs_three_others(every):
    two_others = [30 - every, 30 + every]
    assert not recurs(peak=30, others=two_others, count=60)
    assert recurs(peak=30, others=[*two_others, 30 + 3 * every], count=60)


@pytest.mark.parametrize(("second", "one_offs"), [(21, [10, 21]), (22, []), (23, [10, 23])])
def test_two_peaks_are_one_offs_unless_a_year_apart(second, one_offs):
    series = np.random.default_rng(0).normal(7, 0.02, 30)
    series[[10, second]] += 1.0
    found = find_breaks(series, season=1, known=[], barred=frozenset(), unit=1.0)
    assert found == [Break(start=month, stop=month + 1) for month in one_offs]
