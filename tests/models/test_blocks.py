"""Series that are worked on together get what each would get alone."""

import numpy as np
import pytest

from tests.reference import monthly_sales
from wadecast.models.automatic.adding_up import Path, Term, by_period, of_sums
from wadecast.models.automatic.cleaning import clean
from wadecast.models.automatic.forecaster import fit, fit_many
from wadecast.models.automatic.intervals import correlation
from wadecast.models.automatic.ordinary import need_no_cleaning


def histories(months):
    """Quiet ones, and others with a one-off or a shift of any size, a gap, a launch or a stop."""
    rng, found = np.random.default_rng(months), []
    for seed in range(60):
        y = 1000 + rng.normal(0, 15, months) if seed % 2 else monthly_sales(months, seed=seed)
        start = rng.integers(2, months)
        stop = (start, start + 1, months)[seed % 3]
        y[start:stop] *= rng.choice([0.3, 0.6, 0.85, 1.2, 1.7, 3.0])
        found.append(y)
    found[0][5], found[1][:4], found[2][-4:] = np.nan, 0, 0
    return found


@pytest.mark.parametrize(("months", "season"), [(10, 4), (18, 12), (48, 12), (48, 1)])
def test_only_histories_that_cleaning_leaves_alone_are_spared_it(months, season):
    block = dict(enumerate(histories(months)))
    spared = need_no_cleaning(block, season)
    adjusted = {key for key, y in block.items() if clean(y, season, {}, automatic=True).adjustments}
    assert len(spared) > 5
    assert len(adjusted) > 5
    assert not spared & adjusted


@pytest.mark.parametrize("months", [18, 48])
def test_forecasts_and_their_errors_are_those_of_each_series_alone(months):
    block = [y * 10.0 ** (place % 7) for place, y in enumerate(histories(months))]
    for y, model in zip(block, fit_many([(y, {}) for y in block], 12), strict=True):
        alone = fit(y, 12)
        # A block keeps the results of short horizons, and must not mix them up.
        for horizon in (12, 3, 30):
            assert model.forecast(horizon) == pytest.approx(alone.forecast(horizon), rel=1e-9)
            assert model.spread(horizon) == pytest.approx(alone.spread(horizon), rel=1e-9)
        np.testing.assert_allclose(correlation(model.pool, 6), correlation(alone.pool, 6), 1e-9)


def test_nearly_exact_series_in_a_block_keep_their_digits():
    rng, line = np.random.default_rng(0), 100 + 3.0 * np.arange(36)
    block = [line + rng.normal(0, noise, 36) for noise in np.geomspace(1e-6, 10, 40)]
    for y, model in zip(block, fit_many([(y, {}) for y in block], 1), strict=True):
        assert model.spread(6) == pytest.approx(fit(y, 1).spread(6), rel=1e-6)


def test_changing_a_result_does_not_change_the_next():
    pool = fit(monthly_sales(36), 12).pool
    expected = pool.forecast(6).tolist()
    pool.forecast(6)[:] = 0
    assert pool.forecast(6).tolist() == expected


@pytest.mark.parametrize("weight", [1.0, -2.0])
def test_a_line_alone_has_the_range_that_it_has_beside_a_line_that_counts_for_nothing(weight):
    line, idle = (Path(fit(monthly_sales(36, seed=seed), 12), slice(0, 6)) for seed in (1, 2))
    alone, beside = [Term(line, weight)], [Term(line, weight), Term(idle, 0.0)]
    assert by_period(alone).spreads == pytest.approx(by_period(beside).spreads, rel=1e-9)
    sums = np.tri(6)
    assert of_sums(alone, sums).spreads == pytest.approx(of_sums(beside, sums).spreads, rel=1e-9)
