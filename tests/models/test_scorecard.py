"""The scorecard of an archive, against pandas and against archives with a known answer."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.models.archives import made_up, with_own_forecast
from wadecast.models.archive.archive import Archive
from wadecast.models.archive.scorecard import score, score_named_rounds

ALL = -1


def as_list(archive):
    """A row for each forecast that has an actual."""
    rows = []
    for line, who, at, lead in np.argwhere(~np.isnan(archive.forecasts)):
        made, actuals = archive.made[at], archive.actuals[line]
        known = [np.nan, *(actual for actual in actuals[:made] if not np.isnan(actual))]
        said = archive.forecasts[line, who, at, lead]
        rows.append((line, who, made, lead, said, actuals[made + lead], known[-1]))
    columns = ["line", "who", "made", "lead", "said", "actual", "naive"]
    table = pd.DataFrame(rows, columns=columns).dropna(subset="actual")
    return table.assign(miss=(table.said - table.actual).abs())


@pytest.mark.parametrize("history", [0, 5])
def test_the_scorecard_agrees_with_a_pivot(history):
    archive = made_up(1, lines=3, leads=3, bias=0.02, gaps=0.1, history=history)
    card, rows = score(archive), as_list(archive)
    assert card.is_shared.all()
    rows = pd.concat([rows.assign(group=rows.line), rows.assign(group=ALL)], ignore_index=True)
    rows["forecasters"] = rows.groupby(["group", "line", "made", "lead"]).who.transform("size")
    for place, own in rows.groupby(["group", "who", "lead"]):
        shared = own[own.forecasters == 3]
        after_first = shared.dropna(subset="naive")
        naive_miss = (after_first.naive - after_first.actual).abs()
        assert (card.periods[place], card.all_periods[place]) == (len(shared), len(own))
        assert card.mae[place] == pytest.approx(shared.miss.mean())
        assert card.all_mae[place] == pytest.approx(own.miss.mean())
        assert card.bias[place] == pytest.approx(shared.said.sum() / shared.actual.sum() - 1)
        assert card.value_added[place] == pytest.approx(
            1 - after_first.miss.sum() / naive_miss.sum()
        )
    pivot = rows[rows.forecasters == 3].pivot_table("miss", ["group", "lead"], "who")
    assert all(card.best[place] == best for place, best in pivot.idxmin(axis=1).items())


def test_a_sparse_forecaster_narrows_nothing_and_cannot_be_best():
    archive = made_up(noise=(1, 1, 0), unforeseen=0)
    archive.forecasts[:, 2, 3:] = np.nan
    card = score(archive)
    assert card.periods[0, :, 0].tolist() == [23, 23, 3]
    assert card.is_shared[:, :2].all()
    assert not card.is_shared[:, 2].any()
    assert (card.best != 2).all()


def test_a_forecaster_who_joins_halfway_is_compared_from_then_on():
    archive = made_up()
    archive.forecasts[:, 2, :12] = np.nan
    assert score(archive).periods[0, :, 0].tolist() == [11, 11, 11]


@pytest.mark.parametrize("successor", [0, 1])
def test_of_two_who_never_overlap_the_later_is_shared(successor):
    archive = made_up(rounds=21, leads=1, noise=(1, 1))
    archive.forecasts[:, successor, :10] = archive.forecasts[:, 1 - successor, 10:] = np.nan
    card = score(archive)
    assert card.is_shared[:, successor].all()
    assert not card.is_shared[:, 1 - successor].any()
    assert not card.best_is_clear.any()


def test_the_forecaster_of_one_small_line_does_not_win_all_lines():
    archive = made_up(noise=(1, 2, 3))
    small = np.nanmean(archive.actuals, axis=1).argmin()
    archive.forecasts[np.arange(4) != small, 2] = np.nan
    card = score(archive)
    assert card.mae[ALL, :, 0].argmin() == 2
    assert card.periods[ALL, :, 0].tolist() == [92, 92, 23]
    assert (card.best[ALL, 0], card.is_shared[ALL, 2, 0], card.is_shared[small, 2, 0]) == (0, 0, 1)


def test_all_lines_leaves_out_a_total_unless_only_the_total_is_forecast():
    archive = replace(made_up(lines=3), totals={2: {0: 1.0, 1: 1.0}})
    card = score(archive)
    assert card.mae[ALL] == pytest.approx(card.mae[:2].mean(axis=0))
    archive.forecasts[:2] = np.nan
    assert score(archive).mae[ALL] == pytest.approx(card.mae[2])


def test_too_large_a_cost_is_high_when_costs_are_kept_negative():
    archive = made_up(bias=0.05)
    signs = np.array([1, -1, 1, -1])[:, None]
    mirrored = replace(
        archive,
        actuals=archive.actuals * signs,
        forecasts=archive.forecasts * signs[..., None, None],
    )
    assert score(mirrored).bias == pytest.approx(score(archive).bias)
    assert (score(mirrored).bias[:, 0, 5] > 0.1).all()


def test_wadecast_narrows_nothing_and_is_still_compared():
    archive = with_own_forecast(made_up(history=0))
    card = score(archive)
    assert card.periods[0, :, 0].tolist() == [23, 23, 23, 22]
    assert card.is_shared[0, :, 0].tolist() == [True, True, True, False]
    misses = np.abs(archive.forecasts[0, :, 1:23, 0] - archive.actuals[0, 1:23]).sum(axis=1)
    assert card.value_over_own[0, :, 0] == pytest.approx(1 - misses / misses[3])


@pytest.mark.parametrize("together", [0.0, 0.9])
def test_luck_is_seldom_called_clear_though_misses_overlap(together):
    cards = [score(made_up(seed, 8, 24, 12, (1, 1), together=together)) for seed in range(100)]
    for lines in (slice(ALL), ALL):
        assert np.mean([card.bias_is_clear[lines, :, 6:] for card in cards]) < 0.07
        assert np.mean([card.best_is_clear[lines, 6:] for card in cards]) < 0.07


def test_a_real_bias_and_a_real_winner_are_clear():
    card = score(made_up(rounds=48, leads=7, noise=(1, 4), bias=0.015, overlap=False))
    assert card.bias[ALL, 0, 6] == pytest.approx(0.09, abs=0.015)
    assert card.bias_is_clear[ALL, 0, [0, 6]].tolist() == [False, True]
    assert (card.best[ALL, 0], card.best_is_clear[ALL, 0]) == (0, True)


def test_rounding_is_no_bias_and_no_win():
    archive = made_up(noise=(0, 0), unforeseen=0)
    archive.forecasts[:, 0] *= 1 + 1e-15
    card = score(archive)
    assert not card.bias_is_clear.any()
    assert not card.best_is_clear.any()


def test_named_rounds_are_compared_on_the_periods_that_all_forecast():
    """Two years of four periods. The first round also forecasts one that the second does not."""
    said = [[500, 110, 120], [104, 98, np.nan], [0, 90, 100], [101, 101, np.nan]]
    archive = Archive(
        lines=("Sales",),
        forecasters=("Finance",),
        actuals=np.full((1, 8), 100.0),
        made=np.array([1, 2, 5, 6]),
        forecasts=np.array([[said]]),
        round_names=("1+3", "2+2", "1+3", "2+2"),
    )
    scores = score_named_rounds(archive)
    assert scores.names == ("1+3", "2+2")
    assert scores.periods.tolist() == [[4, 4], [4, 4]]
    assert scores.mae[ALL] == pytest.approx([10, 2])
    assert scores.bias[0] == pytest.approx([0.05, 0.01])
