import pytest
from scipy import stats

from wadecast.models.student import t_chance, t_distribution, t_reach


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 7, 12, 30])
def test_the_closed_form_agrees_with_scipy(freedom):
    for t in (-40, -2.5, 0, 0.3, 6):
        assert t_chance(t, freedom) == pytest.approx(stats.t.cdf(t, freedom), abs=1e-12)
    for level in (0.01, 0.8, 0.95, 0.9999):
        assert t_reach(level, freedom) == pytest.approx(stats.t.ppf((1 + level) / 2, freedom))


@pytest.mark.parametrize("freedom", [1, 2, 3, 10, 101, 20_000])
def test_the_distribution_is_accurate_far_into_its_tail(freedom):
    for t in (-1e5, -20, -6, -3.5, 0, 2):
        expected = stats.t.cdf(t, freedom)
        assert t_distribution(t, freedom) == pytest.approx(expected, rel=1e-8, abs=0)
