"""How each forecaster has done, by line and lead, on the periods that the forecasters share."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from wadecast.models.archive.archive import Archive
from wadecast.models.archive.common import any_of, counted_lines, is_person, plain_mean, ratio
from wadecast.models.archive.luck import is_more_than_luck
from wadecast.models.combining.bias import is_kept_negative
from wadecast.models.common import Floats, Indexes, Mask, gaps_as_zero

# A forecaster may narrow the others' periods to this many, or to half if that is fewer.
FEWEST_SHARED = 6
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Scorecard:
    """Arrays by line, forecaster and lead, with an extra last line for all lines together.

    A forecaster that lacks some of the shared periods is not `is_shared`, and is never the best.
    Its figures are then for all of its own periods, and cannot be compared with the others'.
    """

    periods: Indexes  # for all lines together, each line's periods count
    mae: Floats
    bias: Floats  # 0.1 is 10 % high
    value_added: Floats  # 1 − mae / that of the last actual known at the round, where one was
    is_shared: Mask
    all_periods: Indexes  # these two are on all of the forecaster's own periods
    all_mae: Floats
    bias_is_clear: Mask
    # 1 − mae / Wadecast's, on those of the periods that Wadecast forecast too. This compares
    # people with it even where it is not shared, as when no actual precedes the first round.
    value_over_own: Floats
    best: Indexes  # by line and lead: the shared forecaster that misses least, or −1
    best_is_clear: Mask  # by line and lead: it beats the next best by more than luck


class RoundScores(NamedTuple):
    """Arrays by line and name, with an extra last line for all lines together."""

    names: tuple[str, ...]
    periods: Indexes
    mae: Floats
    bias: Floats


class _Misses(NamedTuple):
    """Arrays by group of lines, line, forecaster, round and lead. Each group gets its own score."""

    is_judged: Mask  # there is both a forecast and an actual
    high_by: Floats  # 0 where not judged
    size: Floats  # of the actual; this and the next are alike for all forecasters
    naive_miss: Floats  # NaN where no actual was known at the round


def score(archive: Archive) -> Scorecard:
    outcomes = archive.outcomes[:, None]
    high_by = (archive.forecasts - outcomes) * _directions(archive)[:, None, None, None]
    naive_miss = np.abs(_last_actuals(archive)[:, None, :, None] - outcomes)
    misses = (~np.isnan(high_by), gaps_as_zero(high_by), gaps_as_zero(np.abs(outcomes)), naive_miss)
    counted = counted_lines(archive)
    by_line = _score_groups(archive, _Misses._make(each[:, None] for each in misses))
    overall = _score_groups(archive, _Misses._make(each[counted][None] for each in misses))
    names = (field.name for field in fields(Scorecard))
    return Scorecard(
        *(np.concatenate([getattr(by_line, name), getattr(overall, name)]) for name in names)
    )


def score_named_rounds(archive: Archive) -> RoundScores:
    """Compare rounds such as "3+9" and "6+6" on the periods that all of them forecast.

    A round's forecast is the plain mean of the people in it. If two rounds of one name reach the
    same period, the later counts. A name that has no period to be judged on yet narrows nothing.
    """
    names = tuple(dict.fromkeys(name for name in archive.round_names if name))
    misses = (plain_mean(archive) - archive.outcomes) * _directions(archive)[:, None, None]
    high_by = np.full((len(archive.lines), len(names), archive.actuals.shape[1]), np.nan)
    for at, name in enumerate(archive.round_names):
        if name:
            line, lead = np.nonzero(~np.isnan(misses[:, at]))
            high_by[line, names.index(name), archive.made[at] + lead] = misses[line, at, lead]
    is_judged = ~np.isnan(high_by)
    is_absent = ~is_judged.any(axis=2, keepdims=True)
    is_used = is_judged & (is_judged | is_absent).all(axis=1, keepdims=True)
    counted = counted_lines(archive)

    def sums(values: Floats) -> Floats:
        by_line = np.where(is_used, values, 0.0).sum(axis=2)
        return np.vstack([by_line, by_line[counted].sum(axis=0)])

    periods = sums(np.ones(1))
    return RoundScores(
        names=names,
        periods=periods.astype(np.intp),
        mae=ratio(sums(np.abs(high_by)), periods),
        bias=ratio(sums(high_by), sums(np.abs(archive.actuals[:, None]))),
    )


def _directions(archive: Archive) -> Floats:
    """−1 for each line of costs kept as negatives, where "high" means too large a cost; else 1."""
    return np.array([-1.0 if is_kept_negative(line) else 1.0 for line in archive.actuals])


def _last_actuals(archive: Archive) -> Floats:
    """The last actual known at each round, by line and round."""
    earlier = np.hstack([np.full((len(archive.lines), 1), np.nan), archive.actuals])
    places = np.where(np.isnan(earlier), 0, np.arange(earlier.shape[1]))
    last = np.maximum.accumulate(places, axis=1)[:, np.minimum(archive.made, places.shape[1] - 1)]
    return np.take_along_axis(earlier, last, axis=1)


def _score_groups(archive: Archive, misses: _Misses) -> Scorecard:
    is_judged, high_by, size, naive_miss = misses
    shared = _shared_periods(archive, is_judged)
    is_shared = any_of(shared, (1, 3)) & ~any_of(shared & ~is_judged, (1, 3))
    is_used = is_judged & (shared | ~is_shared[:, None, :, None])
    miss = np.abs(high_by)

    def value_over(rival_miss: Floats) -> Floats:
        both = is_used & ~np.isnan(rival_miss)
        return 1 - ratio(_sums(miss, both), _sums(gaps_as_zero(rival_miss), both))

    periods, all_periods = is_used.sum(axis=(1, 3)), is_judged.sum(axis=(1, 3))
    mae, bias = (
        ratio(_sums(miss, is_used), periods),
        ratio(_sums(high_by, is_used), _sums(size, is_used)),
    )
    value_over_own = np.full_like(mae, np.nan)
    if (own := archive.own_forecaster) is not None:
        value_over_own = value_over(np.where(is_judged[:, :, [own]], miss[:, :, [own]], np.nan))
    # Lines may miss together, so each round gives one figure to test, however many lines it has.
    leans = is_more_than_luck((high_by * is_used).sum(axis=1), any_of(is_used, 1), archive.made)
    best, best_is_clear = _best(np.where(is_shared, mae, np.inf), misses, shared, archive.made)
    return Scorecard(
        periods=periods,
        mae=mae,
        bias=bias,
        value_added=value_over(naive_miss),
        is_shared=is_shared,
        all_periods=all_periods,
        all_mae=ratio(miss.sum(axis=(1, 3)), all_periods),
        bias_is_clear=leans & (np.abs(bias) > _ROUNDING),
        value_over_own=value_over_own,
        best=best,
        best_is_clear=best_is_clear,
    )


def _sums(values: Floats, is_used: Mask) -> Floats:
    """Add up over the lines and rounds in use, leaving group, forecaster and lead."""
    sums: Floats = np.einsum("glfrk,glfrk->gfk", values, is_used)
    return sums


def _shared_periods(archive: Archive, is_judged: Mask) -> Mask:
    """Return the periods on which to compare, laid out like one forecaster's `is_judged`.

    They start as those of the person with the longest record. Each next longest narrows them to
    its own, unless that would leave too few rounds, or fewer than half of the lines.
    """
    people = sorted(np.flatnonzero(is_person(archive)), key=archive.forecasters.__getitem__)
    is_judged = is_judged[:, :, people]
    by_round = is_judged.sum(axis=1)
    # Of two records of one length the more recent comes first, and then the name decides.
    recency = (by_round * archive.made[:, None]).sum(axis=2)
    order = np.lexsort((-recency, -by_round.sum(axis=2)), axis=1)
    ranked = np.take_along_axis(is_judged, order[:, None, :, None], axis=2)

    def rounds_and_lines(periods: Mask) -> tuple[Indexes, Indexes]:
        return periods.any(axis=1).sum(axis=1), periods.any(axis=2).sum(axis=1)

    shared = ranked[:, :, 0]
    most_rounds, most_lines = rounds_and_lines(shared)
    for rank in range(1, len(people)):
        narrowed = shared & ranked[:, :, rank]
        rounds, lines = rounds_and_lines(narrowed)
        is_enough = (rounds >= np.minimum(FEWEST_SHARED, most_rounds / 2)) & (
            lines >= most_lines / 2
        )
        shared = np.where(is_enough[:, None, None], narrowed, shared)
    return shared[:, :, None]


def _best(mae: Floats, misses: _Misses, shared: Mask, made: Indexes) -> tuple[Indexes, Mask]:
    """`Scorecard.best` and `best_is_clear`. The mae is infinite for those that cannot compete."""
    rivals = np.isfinite(mae).sum(axis=1)
    order = np.argsort(mae, axis=1, kind="stable")[:, :2]
    high_by = np.take_along_axis(misses.high_by, order[:, None, :, None], axis=2)
    pair = (np.abs(high_by) * shared).sum(axis=1)
    gains = pair[:, -1] - pair[:, 0]
    differs = gains.sum(axis=1) > _ROUNDING * _sums(misses.size, shared)[:, 0]
    is_clear = is_more_than_luck(gains, any_of(shared, (1, 2)), made) & differs & (rivals > 1)
    return np.where(rivals > 0, order[:, 0], -1), is_clear
