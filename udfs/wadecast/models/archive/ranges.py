"""Learns from each closed period how far the consensus tends to miss."""

import math
from statistics import NormalDist

import numpy as np

from wadecast.models.archive.common import ratio
from wadecast.models.archive.evidence import nearness
from wadecast.models.common import Floats, gaps_as_zero

_MEMORY = 0.95
_BORROWED = 1.0
_GAIN = 3.0
_DOUBT = 1.0
_RECENT = 12


class Ranger:
    """Arrays are by line and lead, with NaN where there is no figure."""

    def __init__(self, lines: int, leads: int, level: float) -> None:
        self._level = level
        self._growth = np.sqrt(np.arange(leads) + 1.0)
        self._misses, self._sizes, self._periods = np.zeros((3, lines, leads))
        self._trials = np.zeros(leads)
        self.reach = np.full(leads, NormalDist().inv_cdf((1 + level) / 2) * math.sqrt(math.pi / 2))

    def expected_miss(self, size: Floats) -> Floats:
        near = nearness(len(self._growth))
        own: Floats = ratio(self._misses @ near, self._sizes @ near) * self._growth
        periods = self._periods @ near
        is_known = ~np.isnan(own).any(axis=1)
        if not is_known.any():
            return own
        usual = np.median(own[is_known], axis=0)
        in_all = self._periods.sum(axis=1, keepdims=True)
        share = (in_all * gaps_as_zero(own) + _BORROWED * usual) / (in_all + _BORROWED)
        expected: Floats = (
            share * size * np.sqrt(1 + _DOUBT * self._growth / np.maximum(periods, 1))
        )
        return np.where((size > 0) | (in_all > 0), expected, np.nan)

    def learn(self, miss: Floats, size: Floats, expected: Floats) -> None:
        is_judged = ~np.isnan(miss) & (size > 0)
        memory = np.where(is_judged, _MEMORY, 1.0)
        self._misses = memory * self._misses + np.where(is_judged, miss / self._growth, 0.0)
        self._sizes = memory * self._sizes + np.where(is_judged, size, 0.0)
        self._periods = memory * self._periods + is_judged
        is_tried = is_judged & (expected > 0)
        outside = (is_tried * ((miss > self.reach * expected) - (1 - self._level))).sum(axis=0)
        near = nearness(len(self._growth))
        tried = is_tried.sum(axis=0) @ near + 4
        self._trials = _MEMORY * self._trials + (1 - 4 / tried)
        self.reach = self.reach * np.exp(_GAIN * (outside @ near) / tried / (self._trials + 2))


def size_of(value: Floats, history: Floats) -> Floats:
    recent = np.abs(history[:, -_RECENT:])
    usual = ratio(np.nansum(recent, axis=1), (~np.isnan(recent)).sum(axis=1))[:, None]
    own = np.abs(value)
    return np.where(np.isnan(usual + own), np.fmax(usual, own), (usual + own) / 2)


def first_guess(forecasts: Floats, history: Floats) -> Floats:
    steps = np.abs(np.diff(history[:, -_RECENT - 1 :]))
    step = ratio(np.nansum(steps, axis=1), (~np.isnan(steps)).sum(axis=1))
    naive = step[:, None] * np.sqrt(np.arange(forecasts.shape[2]) + 1.0)
    spread = (np.fmax.reduce(forecasts, axis=1) - np.fmin.reduce(forecasts, axis=1)) / 2
    guess = np.fmax(naive, spread)
    return np.where(guess > 0, guess, np.nan)
