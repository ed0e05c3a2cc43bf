"""Goes through an archive in order of time, making each round's consensus from what was known."""

import numpy as np

from wadecast.models.archive.archive import Archive
from wadecast.models.archive.common import any_of, is_person, totals_after_their_parts
from wadecast.models.archive.ranges import RangeFinder, guess_miss, size_of
from wadecast.models.archive.weighing import Weigher
from wadecast.models.common import Floats, gaps_as_zero


class Replay:
    """Every round's consensus. Before each round it learns from the periods that have closed."""

    def __init__(self, archive: Archive, level: float) -> None:
        lines, forecasters, rounds, leads = archive.forecasts.shape
        # By line, round and lead. The range goes as far as `reach` to each side of the value.
        self.value, self.reach, self._size, self._expected = np.full(
            (4, lines, rounds, leads), np.nan
        )
        self.is_summed = np.zeros(self.value.shape, bool)  # a total, taken from its parts
        # For each line, the last round in which people forecast it, or −1; and by line, forecaster
        # and lead, how they were weighed and corrected in that round.
        self.last_round = np.full(lines, -1)
        self.weights, self.added = np.zeros((2, lines, forecasters, leads))

        self._archive, self._is_person = archive, is_person(archive)
        self._totals = totals_after_their_parts(archive)
        self._weigher = Weigher(lines, self._is_person, leads)
        self._ranges = RangeFinder(lines, leads, level)
        learnt_until, forecast_until = 0, np.full(lines, -1)
        for at, made in enumerate(archive.made.tolist()):
            history = archive.actuals[:, :made]
            for period in range(learnt_until, history.shape[1]):
                self._learn(period)
            learnt_until = made
            last_cycle = gaps_as_zero(history[:, -archive.season - 1 :])
            self._is_idle = (forecast_until < made) & ~any_of(last_cycle != 0, 1)
            self._combine(at)
            periods = np.where(np.isnan(self.value[:, at]), -1, archive.periods[at])
            forecast_until = np.maximum(forecast_until, periods.max(axis=1))
            self._find_ranges(at, history)

    def add_parts(self, total: int, values: Floats) -> Floats:
        """A total's value at each lead, from those of its parts. NaN where a part has none.

        A part that has not begun, or has ended, counts as nil: nobody forecasts it, and it has had
        no actual other than zero for a whole cycle.
        """
        parts = self._archive.totals[total]
        is_live = ~self._is_idle[list(parts)] | any_of(~np.isnan(values), 1)
        summed = np.array(list(parts.values()))[is_live] @ values[is_live]
        return np.where(is_live.any(), summed, np.nan)

    def _learn(self, period: int) -> None:
        made, actual = self._archive.made, self._archive.actuals[:, period]
        leads = self._archive.forecasts.shape[3]
        rounds = np.flatnonzero((period - leads < made) & (made <= period))

        def for_period(values: Floats) -> Floats:
            """From an array by …, round and lead, what was said of the period at each lead."""
            said = np.full((*values.shape[:-2], leads), np.nan)
            said[..., period - made[rounds]] = values[..., rounds, period - made[rounds]]
            return said

        miss = np.abs(for_period(self.value) - actual[:, None])
        if not np.isnan(miss).all():
            self._weigher.learn(for_period(self._archive.forecasts), actual)
            self._ranges.learn(miss, for_period(self._size), for_period(self._expected))

    def _combine(self, at: int) -> None:
        forecasts, value = self._archive.forecasts[:, :, at], self.value[:, at]
        weights, added = self._weigher.weigh(forecasts)
        is_forecast = any_of(weights > 0, 1)
        value[is_forecast] = (weights * (gaps_as_zero(forecasts) + added)).sum(axis=1)[is_forecast]
        for total in self._totals:
            summed = self.add_parts(total, value[list(self._archive.totals[total])])
            self.is_summed[total, at] = ~np.isnan(summed)
            np.copyto(value[total], summed, where=self.is_summed[total, at])
        present = is_forecast.any(axis=1)
        self.last_round[present] = at
        self.weights[present], self.added[present] = weights[present], added[present]

    def _find_ranges(self, at: int, history: Floats) -> None:
        self._size[:, at] = size_of(self.value[:, at], history)
        self._expected[:, at] = expected = self._ranges.expected_miss(self._size[:, at])
        if np.isnan(expected).any():
            guess = guess_miss(self._archive.forecasts[:, self._is_person, at], history)
            expected = np.where(np.isnan(expected), guess, expected)
        self.reach[:, at] = self._ranges.multiple * expected
        # A total without a record may be a small difference of large parts, which miss together.
        has_record = self._ranges.has_record
        for total in self._totals:
            if not has_record[total]:
                parts = list(self._archive.totals[total])
                of_parts = np.where(np.isnan(self.value[parts, at]), 0.0, self.reach[parts, at])
                summed = of_parts.sum(axis=0)
                is_known = self.is_summed[total, at] & ~np.isnan(summed)
                np.copyto(self.reach[total, at], summed, where=is_known)
