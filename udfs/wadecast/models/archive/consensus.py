"""The number to use for each line and period, and how such numbers would have done in the past."""

from dataclasses import dataclass

import numpy as np

from wadecast.models.archive.archive import Archive
from wadecast.models.archive.common import (
    counted_lines,
    plain_mean,
    ratio,
    totals_after_their_parts,
)
from wadecast.models.archive.replay import Replay
from wadecast.models.common import Floats, Indexes, Mask


@dataclass(frozen=True)
class Consensus:
    """Each line's latest consensus: value = Σ weights × (forecast + added), unless it is summed."""

    # By line: its latest round, or −1 if it has none. Its leads count from that round.
    round: Indexes
    # By line and lead, with NaN where there is none
    period: Indexes
    value: Floats
    lower: Floats
    upper: Floats
    is_summed: Mask  # a total is the sum of its parts, wherever all of them have a consensus
    # By line, forecaster and lead: 0 for an absent forecaster, and NaN where nothing was weighed
    weights: Floats
    added: Floats  # for bias


@dataclass(frozen=True)
class ConsensusBacktest:
    """Each round's consensus from what was known then, and how it did."""

    latest: Consensus  # as from `latest_consensus`, which would do the same work again
    # By line, round and lead
    value: Floats
    lower: Floats
    upper: Floats
    # By line, with an extra last line for all lines together. All leads count.
    periods: Indexes  # the forecasts by people that have an actual, each round and lead once
    mae: Floats
    mean_mae: Floats  # of the plain mean of the people, on the same periods
    coverage: Floats  # the share of the ranges that held the actual
    # By line (and all) and forecaster, on the periods that the forecaster and the consensus share
    forecaster_periods: Indexes
    forecaster_mae: Floats
    mae_beside_forecaster: Floats  # the consensus's own


def latest_consensus(archive: Archive, level: float = 0.8) -> Consensus:
    """A line that is missing from the latest round falls back on its own latest one, for the
    periods that had not ended by the archive's latest.
    """
    return _latest(archive, Replay(archive, level))


def backtest_consensus(archive: Archive, level: float = 0.8) -> ConsensusBacktest:
    past, outcomes = Replay(archive, level), archive.outcomes
    lower, upper = _bounds(archive, past.value, past.reach, archive.made[None])
    miss, mean_miss = np.abs(past.value - outcomes), np.abs(plain_mean(archive) - outcomes)
    their_miss = np.abs(archive.forecasts - outcomes[:, None])
    is_judged = ~np.isnan(mean_miss)
    is_paired = ~np.isnan(their_miss) & is_judged[:, None]
    counted = counted_lines(archive)

    def sums(values: Floats | Mask) -> Floats:
        by_line = values.sum(axis=(-2, -1))
        return np.concatenate([by_line, by_line[counted].sum(axis=0, keepdims=True)])

    def means(values: Floats | Mask, is_used: Mask) -> Floats:
        return ratio(sums(np.where(is_used, values, 0.0)), sums(is_used))

    return ConsensusBacktest(
        latest=_latest(archive, past),
        value=past.value,
        lower=lower,
        upper=upper,
        periods=sums(is_judged).astype(np.intp),
        mae=means(miss, is_judged),
        mean_mae=means(mean_miss, is_judged),
        coverage=means((lower <= outcomes) & (outcomes <= upper), ~np.isnan(lower + outcomes)),
        forecaster_periods=sums(is_paired).astype(np.intp),
        forecaster_mae=means(their_miss, is_paired),
        mae_beside_forecaster=means(miss[:, None], is_paired),
    )


def _latest(archive: Archive, past: Replay) -> Consensus:
    lines, leads = np.arange(len(archive.lines)), np.arange(archive.forecasts.shape[3])
    rounds = past.last_round.copy()
    value, is_summed = past.value[lines, rounds], past.is_summed[lines, rounds]
    # The parts of a total may come from different rounds, so they are added again, by period.
    for total in totals_after_their_parts(archive):
        parts = list(archive.totals[total])
        at = max(rounds[total], rounds[parts].max())
        later = (archive.made[at] - archive.made[rounds[parts], None]).clip(0) + leads
        reached = np.take_along_axis(value[parts], later.clip(max=leads[-1]), axis=1)
        summed = past.add_parts(total, np.where(later <= leads[-1], reached, np.nan))
        if not np.isnan(summed).all():
            rounds[total], is_summed[total] = at, ~np.isnan(summed)
            value[total] = np.where(is_summed[total], summed, past.value[total, at])
    period = archive.periods[rounds]
    value[period < archive.made[-1]] = np.nan
    made = archive.made[rounds, None]
    lower, upper = _bounds(archive, value[:, None], past.reach[lines, rounds, None], made)
    is_weighed = (~np.isnan(value) & ~is_summed)[:, None]
    return Consensus(
        round=rounds,
        period=period,
        value=value,
        lower=lower[:, 0],
        upper=upper[:, 0],
        is_summed=is_summed & ~np.isnan(value),
        weights=np.where(is_weighed, past.weights, np.nan),
        added=np.where(is_weighed, past.added + 0.0, np.nan),
    )


def _bounds(archive: Archive, value: Floats, reach: Floats, made: Indexes) -> tuple[Floats, Floats]:
    """The ends of the ranges, by line, round and lead. `made` is by line and round.

    A range stops at zero if neither the consensus nor any actual before its round has crossed it.
    """

    def was_seen(is_so: Mask) -> Mask:
        first = np.where(is_so.any(axis=1), is_so.argmax(axis=1), np.inf)
        return (first[:, None] < made)[..., None]

    was_above, was_below = was_seen(archive.actuals > 0), was_seen(archive.actuals < 0)
    floor = np.where(was_above & ~was_below & (value >= 0), 0.0, -np.inf)
    cap = np.where(was_below & ~was_above & (value <= 0), 0.0, np.inf)
    return np.maximum(value - reach, floor), np.minimum(value + reach, cap)
