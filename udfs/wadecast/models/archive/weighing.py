"""Learns from each closed period how to correct and weigh the forecasters."""

import numpy as np

from wadecast.models.archive.common import Mask, ratio
from wadecast.models.archive.evidence import Evidence
from wadecast.models.common import Floats, gaps_as_zero

_SHARPNESS = 4.0
_BIAS_T, _SKILL_T, _OWN_T = 4.0, 2.0, 2.0
_LEAST_MISS = 0.01
_MEMORY = 0.8


class Weigher:
    """Forecasts are by line, forecaster and lead, with NaN where there is none."""

    def __init__(self, lines: int, is_person: Mask, leads: int) -> None:
        self._is_person = is_person
        shape = (lines, int(is_person.sum()), leads)
        self._bias, self._excess_miss = Evidence(shape, _BIAS_T), Evidence(shape, _SKILL_T)
        self._own_share = Evidence((lines, leads), _OWN_T)
        self._usual_miss = np.zeros((lines, leads))
        self._estimate()

    def _estimate(self) -> None:
        self._high_by = self._bias.estimate().clip(-1, 1)
        self._merit = np.maximum(1 + self._excess_miss.estimate(), 0.05) ** -_SHARPNESS
        self._share = self._own_share.estimate().clip(0, 1)

    def weigh(self, forecasts: Floats) -> tuple[Floats, Floats]:
        """Return each forecast's weight, and what to add to it for bias. Both are 0 for a gap."""
        people = forecasts[:, self._is_person]
        merit = self._merit * ~np.isnan(people)
        all_merit = merit.sum(axis=1, keepdims=True)
        own_share = self._share[:, None] * (
            ~np.isnan(forecasts[:, ~self._is_person]) & (all_merit > 0)
        )
        weights, added = np.zeros((2, *forecasts.shape))
        left = 1 - own_share.sum(axis=1, keepdims=True)
        weights[:, self._is_person] = merit * ratio(left, all_merit, 0.0)
        weights[:, ~self._is_person] = own_share
        added[:, self._is_person] = -self._high_by * gaps_as_zero(people)
        return weights, added

    def learn(self, forecasts: Floats, actual: Floats) -> None:
        """Take in one period: each line's actual, and what was forecast for it at each lead."""
        people = forecasts[:, self._is_person]
        is_judged = ~np.isnan(people) & ~np.isnan(actual)[:, None, None]
        count = is_judged.sum(axis=1)
        people, actual = np.where(is_judged, people, 0.0), gaps_as_zero(actual)[:, None]
        corrected = people * (1 - self._high_by)
        miss = np.abs(corrected - actual[:, None]) * is_judged
        mean_miss = ratio(miss.sum(axis=1), count, 0.0)
        latest = mean_miss + _LEAST_MISS * np.abs(actual)
        memory = np.where(count > 0, _MEMORY * (self._usual_miss > 0), 1.0)
        self._usual_miss = memory * self._usual_miss + (1 - memory) * latest
        per_miss = ratio(1.0, self._usual_miss, 0.0)

        in_misses = people * per_miss[:, None]
        size = np.abs(in_misses)
        self._bias.add(size - np.sign(people) * (actual * per_miss)[:, None], size)
        rivalled = is_judged * (per_miss * (count > 1))[:, None]
        self._excess_miss.add((miss - mean_miss[:, None]) * rivalled, mean_miss[:, None] * rivalled)
        if not self._is_person.all():
            merit = self._merit * is_judged
            blend = ratio((merit * corrected).sum(axis=1), merit.sum(axis=1))
            pull = gaps_as_zero(forecasts[:, self._is_person.argmin()] - blend) * per_miss
            self._own_share.add(
                np.sign(pull) * gaps_as_zero(actual - blend) * per_miss, np.abs(pull)
            )
        self._estimate()
