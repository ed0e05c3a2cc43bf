"""Goes through an archive in order of time, making each round's consensus from what was known."""

from typing import NamedTuple

import numpy as np

from wadecast.models.archive.archive import Archive, Indexes
from wadecast.models.archive.common import Mask, any_of, is_person, totals_after_their_parts
from wadecast.models.archive.ranges import Ranger, first_guess, size_of
from wadecast.models.archive.weighing import Weigher
from wadecast.models.common import Floats, gaps_as_zero


class Replay(NamedTuple):
    # By line, round and lead
    value: Floats
    reach: Floats  # how far the range goes to each side
    is_summed: Mask  # the value is the sum of a total's parts
    # For each line: the last round in which people forecast it, or −1
    last_round: Indexes
    # By line, forecaster and lead, in that round
    weights: Floats
    added: Floats


def replay(archive: Archive, level: float) -> Replay:
    lines, forecasters, rounds, leads = archive.forecasts.shape
    people, totals = is_person(archive), totals_after_their_parts(archive)
    weigher, ranger = Weigher(lines, people, leads), Ranger(lines, leads, level)
    # Rounds come first here, so that each is one piece of memory.
    forecasts = np.ascontiguousarray(archive.forecasts.transpose(2, 0, 1, 3))
    value, size, expected, reach = np.full((4, rounds, lines, leads), np.nan)
    is_summed = np.zeros(value.shape, bool)
    last_round = np.full(lines, -1)
    last_weights, last_added = np.zeros((2, lines, forecasters, leads))
    learnt_until = 0
    for at, made in enumerate(archive.made.tolist()):
        history = archive.actuals[:, :made]
        for period in range(learnt_until, history.shape[1]):
            actual = history[:, period]
            said = _for_period(forecasts, archive.made, period)
            if not (np.isnan(actual).all() or np.isnan(said).all()):
                weigher.learn(said, actual)
                agreed, *ranged = (
                    _for_period(each, archive.made, period) for each in (value, size, expected)
                )
                ranger.learn(np.abs(agreed - actual[:, None]), *ranged)
        learnt_until = made

        weights, added = weigher.weigh(forecasts[at])
        is_forecast = any_of(weights > 0, 1)
        blend = (weights * (gaps_as_zero(forecasts[at]) + added)).sum(axis=1)
        value[at] = np.where(is_forecast, blend, np.nan)
        for total in totals:
            parts = archive.totals[total]
            summed = np.array(list(parts.values())) @ value[at, list(parts)]
            is_summed[at, total] = ~np.isnan(summed)
            np.copyto(value[at, total], summed, where=is_summed[at, total])
        taking_part = is_forecast.any(axis=1)
        last_round[taking_part] = at
        last_weights[taking_part], last_added[taking_part] = (
            weights[taking_part],
            added[taking_part],
        )

        size[at] = size_of(value[at], history)
        expected[at] = ranger.expected_miss(size[at])
        reach[at] = ranger.reach * expected[at]
        if np.isnan(reach[at]).any():
            guess = ranger.reach * first_guess(forecasts[at], history)
            np.copyto(reach[at], guess, where=np.isnan(reach[at]))
    return Replay(
        value.swapaxes(0, 1),
        reach.swapaxes(0, 1),
        is_summed.swapaxes(0, 1),
        last_round,
        last_weights,
        last_added,
    )


def _for_period(by_round: Floats, made: Indexes, period: int) -> Floats:
    """From an array by round, …, lead, take what was said of one period at each lead."""
    said = np.full(by_round.shape[1:], np.nan)
    for at in np.flatnonzero((made <= period) & (made > period - by_round.shape[-1])):
        said[..., period - made[at]] = by_round[at, ..., period - made[at]]
    return said
