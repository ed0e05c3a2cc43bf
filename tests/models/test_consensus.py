"""The consensus of an archive, its range and its backtest, and Wadecast's own part in them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.models.archives import made_up, with_own_forecast
from tests.strategies import cases
from wadecast.models.archive.consensus import backtest_consensus, latest_consensus
from wadecast.models.archive.scorecard import score
from wadecast.models.automatic.forecaster import fit

ALL = -1
FIGURES = ("value", "lower", "upper")
pytestmark = pytest.mark.filterwarnings("error")


@st.composite
def awkward_archives(draw):
    """Short ones with gaps and missed rounds, whose lines may be negative, nil or near zero."""
    archive = made_up(
        seed=draw(st.integers(0, 1000)),
        rounds=draw(st.sampled_from([20, 1, 3, 9])),
        leads=draw(st.sampled_from([3, 1, 5])),
        noise=draw(st.sampled_from([(1, 2, 5), (1,)])),
        bias=0.1,
        gaps=draw(st.sampled_from([0, 0.1, 0.6])),
        history=draw(st.sampled_from([0, 2, 14])),
    )
    first = np.nan_to_num(np.fmax.reduce(archive.actuals[1]))
    change = draw(
        st.sampled_from(
            [
                np.negative,
                lambda y: 0 * y,
                lambda y: y - 0.8 * first,
                lambda y: y * (y > 0.8 * first),
            ]
        )
    )
    archive.actuals[1], archive.forecasts[1] = (
        change(archive.actuals[1]),
        change(archive.forecasts[1]),
    )
    kept = slice(None, None, draw(st.sampled_from([1, 1, 3])))
    return replace(archive, made=archive.made[kept], forecasts=archive.forecasts[:, :, kept])


def with_total(archive, signs):
    """Add a line that adds up others. Its own forecasts are 5 % above the sum of theirs."""

    def extended(figures, factor):
        total = sum(sign * figures[line] for line, sign in signs.items())
        return np.concatenate([figures, factor * total[None]])

    return replace(
        archive,
        lines=(*archive.lines, f"Total {len(archive.lines)}"),
        actuals=extended(archive.actuals, 1.0),
        forecasts=extended(archive.forecasts, 1.05),
        totals={len(archive.lines): signs, **archive.totals},
    )


def against_the_mean(archives):
    backtests = [backtest_consensus(archive) for archive in archives]
    return np.mean([backtest.mae[:ALL] / backtest.mean_mae[:ALL] for backtest in backtests])


@settings(max_examples=cases(40))
@given(awkward_archives(), st.integers(0, 3), st.booleans())
def test_nothing_dated_after_a_round_changes_its_consensus(archive, rounds_later, has_own):
    archive = with_total(archive, {0: 1.0, 1: -1.0})
    at = max(len(archive.made) - 1 - rounds_later, 0)
    made = archive.made[at]
    then = replace(
        archive,
        actuals=np.where(np.arange(archive.actuals.shape[1]) < made, archive.actuals, np.nan),
        made=archive.made[: at + 1],
        forecasts=archive.forecasts[:, :, : at + 1],
    )
    # Later come a forecaster, a longer lead, a new part of the total, and quite other actuals.
    forecasts = np.pad(archive.forecasts, [(0, 1), (0, 1), (0, 0), (0, 1)], constant_values=7e6)
    forecasts[-1, :, : at + 1] = forecasts[:, -1, : at + 1] = forecasts[..., : at + 1, -1] = np.nan
    actuals = np.pad(archive.actuals, [(0, 1), (0, 1)], constant_values=np.nan)
    actuals[:, made:] = -5e6
    now = replace(
        archive,
        lines=(*archive.lines, "New line"),
        forecasters=(*archive.forecasters, "Newcomer"),
        actuals=actuals,
        forecasts=forecasts,
        totals={4: {0: 1.0, 1: -1.0, 5: 1.0}},
    )
    if has_own:
        then, now = with_own_forecast(then), with_own_forecast(now)
        assert_allclose(now.forecasts[:-1, -1, at, :-1], then.forecasts[:, -1, at], rtol=1e-9)
    before, after = backtest_consensus(then), backtest_consensus(now)
    # The latest total may also draw on a part's earlier round, so it is not compared.
    in_round = np.flatnonzero(before.latest.round[:4] == at)
    for name in FIGURES:
        expected = getattr(before, name)
        assert_allclose(getattr(after, name)[:-1, : at + 1, :-1], expected, rtol=1e-7, atol=1e-9)
        assert_allclose(getattr(before.latest, name)[in_round], expected[in_round, at])


@settings(max_examples=cases(40))
@given(awkward_archives(), st.permutations(range(4)), st.sampled_from([1e-6, -1.0, 1e9]))
def test_units_and_order_change_nothing(archive, order, unit):
    units = np.array([unit, 1, 1000, 1])[:, None]
    changed = replace(
        archive,
        forecasters=archive.forecasters[::-1],
        actuals=(archive.actuals * units)[order],
        forecasts=(archive.forecasts * units[..., None, None])[order, ::-1],
    )
    before, after = latest_consensus(archive), latest_consensus(changed)
    ends = np.sort([before.lower * units, before.upper * units], axis=0)
    for found, expected in zip(FIGURES, (before.value * units, *ends), strict=True):
        assert_allclose(getattr(after, found), expected[order], rtol=1e-6)
    assert_allclose(score(changed).value_added[:ALL], score(archive).value_added[order, ::-1])


@settings(max_examples=cases(40))
@given(awkward_archives())
def test_the_weights_and_corrections_give_the_value_and_the_range_holds_it(archive):
    found = latest_consensus(archive)
    said = np.nan_to_num(archive.forecasts[np.arange(4), :, found.round])
    assert_allclose((found.weights * (said + found.added)).sum(axis=1), found.value, atol=1e-9)
    assert_allclose(found.weights.sum(axis=1)[~np.isnan(found.value)], 1)
    assert not (found.weights < 0).any()
    assert not (found.lower > found.value).any()
    assert not (found.upper < found.value).any()


@pytest.mark.parametrize("noise", [(1,), (1, 1, 1)])
def test_a_bias_that_grows_with_the_lead_is_taken_out(noise):
    archive = made_up(lines=6, leads=7, noise=noise, bias=0.015, overlap=False)
    said = archive.forecasts[:, :, -1]
    taken_out = (said / (said + latest_consensus(archive).added) - 1).mean(axis=0)
    assert taken_out[0] == pytest.approx(0.015 * np.arange(7), abs=0.007)
    assert taken_out[1:] == pytest.approx(0, abs=0.007)


def test_a_new_line_borrows_the_bias_seen_in_the_others():
    archive = made_up(lines=6, leads=7, bias=0.015, overlap=False)
    archive.forecasts[0, :, :-1] = np.nan
    added = latest_consensus(archive).added[0, 0, 6]
    assert added / archive.forecasts[0, 0, -1, 6] == pytest.approx(1 / 1.09 - 1, abs=0.01)


@pytest.mark.parametrize("lines", [1, 10])
@pytest.mark.parametrize("overlap", [False, True])
def test_among_equals_it_loses_under_two_per_cent_to_the_mean(lines, overlap):
    equals = {"noise": (1, 1, 1, 1), "overlap": overlap, "unforeseen": 0}
    assert against_the_mean(made_up(seed, lines, **equals) for seed in range(30)) < 1.02


def test_the_weights_follow_who_is_better_for_each_line_and_lead():
    archive = made_up(lines=2, rounds=48, noise=(1, 5), overlap=False)
    archive.forecasts[0, :, :, 3:] = archive.forecasts[0, ::-1, :, 3:].copy()
    first = latest_consensus(archive).weights[:, 0]
    assert first[0, 5] < 0.2
    assert min(first[0, 0], first[1, 0], first[1, 5]) > 0.8


@pytest.mark.parametrize("level", [0.5, 0.8, 0.95])
def test_the_range_holds_as_often_as_it_should_also_for_a_total(level):
    signs = {line: (-1.0) ** line for line in range(8)}
    archives = (with_total(made_up(seed, 8, 36, together=0.3), signs) for seed in range(12))
    held = np.mean([backtest_consensus(each, level).coverage for each in archives], axis=0)
    assert held[8:] == pytest.approx(level, abs=0.05)


def test_the_backtest_reports_its_own_misses():
    archive = made_up(noise=(1, 2, 4), gaps=0.1)
    backtest = backtest_consensus(archive)
    actual = np.ma.masked_invalid(archive.actuals[:, archive.made[:, None] + np.arange(6)])
    value, said = np.ma.masked_invalid(backtest.value), np.ma.masked_invalid(archive.forecasts)
    miss, their_miss = abs(value - actual), abs(said[:, 2] - actual)
    assert (backtest.periods[ALL], backtest.mae[1]) == pytest.approx((miss.count(), miss[1].mean()))
    assert backtest.mean_mae[ALL] == pytest.approx(abs(said.mean(axis=1) - actual).mean())
    assert backtest.forecaster_mae[ALL, 2] == pytest.approx(their_miss.mean())
    assert backtest.mae_beside_forecaster[ALL, 2] == pytest.approx(miss[~their_miss.mask].mean())
    is_held = (actual >= backtest.lower) & (actual <= backtest.upper)
    assert backtest.coverage[ALL] == pytest.approx(is_held[~miss.mask].mean())


def test_totals_of_totals_add_up_in_every_round():
    archive = with_total(with_total(made_up(bias=0.02), {0: 1.0, 1: 1.0}), {4: 1.0, 2: -1.0})
    backtest = backtest_consensus(archive)
    for value in (backtest.value, backtest.latest.value):
        assert value[5] == pytest.approx(value[0] + value[1] - value[2])
    assert backtest.latest.is_summed.all(axis=1).tolist() == [False] * 4 + [True] * 2


def test_a_line_missing_from_the_latest_round_falls_back_on_its_open_periods():
    archive = with_total(made_up(), {0: 1.0, 1: 1.0})
    archive.forecasts[0, :, -2:] = np.nan
    backtest = backtest_consensus(archive)
    found = backtest.latest
    assert found.round.tolist() == [21, 23, 23, 23, 23]
    assert found.period[0, 2] == found.period[1, 0] == archive.made[-1]
    assert_allclose(found.value[0], [np.nan, np.nan, *backtest.value[0, 21, 2:]])
    assert found.value[4, :4] == pytest.approx(found.value[0, 2:] + found.value[1, :4])
    # Past the reach of that part, the total has only its own forecasts to go by.
    assert found.is_summed[4].tolist() == [True] * 4 + [False] * 2
    assert found.value[4, 4:] == pytest.approx(
        archive.forecasts[4, :, -1, 4:].mean(axis=0), rel=0.1
    )


def test_a_part_that_nobody_forecasts_counts_as_nil_only_once_it_has_ended():
    archive = with_total(made_up(), {0: 1.0, 1: 1.0})
    archive.forecasts[0, :, 3:] = np.nan
    assert not latest_consensus(archive).is_summed.any()
    archive.actuals[0, 20:] = 0
    found = latest_consensus(archive)
    assert found.value[4] == pytest.approx(found.value[1])


def test_without_past_misses_it_is_the_mean_with_a_range_from_whatever_there_is():
    for noise, history, has_range in [((1,), 12, True), ((1, 1), 0, True), ((1,), 0, False)]:
        archive = made_up(rounds=1, noise=noise, history=history)
        found = latest_consensus(archive)
        assert found.value == pytest.approx(archive.forecasts[:, :, 0].mean(axis=1))
        assert (found.lower < found.upper).all() if has_range else np.isnan(found.lower).all()


def test_the_range_widens_at_leads_that_have_no_history():
    archive = replace(made_up(leads=9), has_leads=False)
    archive.forecasts[:, :, :-1, 1:] = np.nan
    archive.forecasts[:, :, -1] = archive.forecasts[:, :, -1, :1]
    found = latest_consensus(archive)
    widths = found.upper - found.lower
    assert widths[:, 8] / widths[:, 0] == pytest.approx(3, rel=0.25)


def test_a_range_stops_at_zero_only_for_a_line_that_never_crossed_it():
    archive = made_up(lines=2, leads=1, noise=(40,))
    archive.forecasts[:, :, -1] = 0
    archive.actuals[1, 0] = -1
    assert np.sign(latest_consensus(archive).lower[:, 0]).tolist() == [0, -1]


def test_wadecast_forecasts_what_people_did_from_the_actuals_before_the_round():
    archive = replace(made_up(lines=2, rounds=8, history=0), forecasters=("A", "B", "wadecast"))
    archive.actuals[0, [0, 3, 6]] = archive.forecasts[1, :, 7, 2:] = np.nan
    joined = with_own_forecast(archive)
    assert (joined.forecasters[3], joined.own_forecaster) == ("Wadecast (own)", 3)
    own = joined.forecasts[:, 3]
    assert own[0, 7] == pytest.approx(fit(archive.actuals[0, 1:6], 12).forecast(7)[1:])
    assert own[1, 1] == pytest.approx(archive.actuals[1, 0])
    assert np.isnan([*own[0, 1], *own[1, 0], *own[1, 7, 2:]]).all()


def test_wadecast_earns_its_weight_and_never_stands_alone():
    def joined(seed, own_noise):
        archive = made_up(seed, noise=(2, 2, own_noise), unforeseen=0.5, overlap=False)
        return replace(archive, own_forecaster=2)

    assert against_the_mean(joined(seed, 10) for seed in range(10)) < 1.01
    assert against_the_mean(joined(seed, 0.3) for seed in range(10)) < 0.85
    archive = joined(0, 0.3)
    archive.forecasts[0, :2, -1] = np.nan
    backtest = backtest_consensus(archive)
    assert np.isnan(backtest.value[0, -1]).all()
    assert backtest.latest.round[0] == 22
