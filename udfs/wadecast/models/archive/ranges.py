"""Learns from each closed period how far the consensus tends to miss."""

import math
from statistics import NormalDist

import numpy as np

from wadecast.models.archive.common import MEMORY, any_of, mean_of_known, ratio
from wadecast.models.archive.evidence import nearness
from wadecast.models.common import Floats, Mask, gaps_as_zero

# The periods by which a line's size, and its usual change, are judged.
_RECENT = 12
# How fast the multiple follows the share of misses outside the range. That share falls by about a
# third for each unit of the multiple's logarithm, so 3 is the step that would just close the gap.
_STEP = 3.0
# The normal distribution's multiple counts as this many periods, and a period with this many lines
# counts half.
_PERIODS_OF_NORMAL, _LINES_FOR_HALF = 2, 4


class RangeFinder:
    """A range is the consensus ± `multiple` × its expected miss. Arrays are by line and lead.

    The expected miss is a share of the size: the line's own past share at this lead and those near
    it, leaning on the other lines' while its record is short. Misses are taken to grow as the root
    of lead + 1 from one lead to another. The multiple is adjusted until the ranges hold as often
    as they should.
    """

    def __init__(self, lines: int, leads: int, level: float) -> None:
        self._level = level
        self._growth = np.sqrt(np.arange(leads) + 1.0)
        self._misses, self._sizes, self._periods = np.zeros((3, lines, leads))
        self._trials = np.zeros(leads)
        normal = NormalDist().inv_cdf((1 + level) / 2) * math.sqrt(math.pi / 2)
        self.multiple = np.full(leads, normal)

    @property
    def has_record(self) -> Mask:
        """Which lines have had a consensus that could be judged."""
        return any_of(self._periods > 0, 1)

    def expected_miss(self, size: Floats) -> Floats:
        """NaN where neither the line nor any other has a miss to go by."""
        near = nearness(len(self._growth))
        own = ratio(self._misses @ near, self._sizes @ near, 0.0) * self._growth
        has_missed = own[:, 0] > 0
        usual = np.median(own[has_missed], axis=0) if has_missed.any() else 0.0
        record = self._periods.sum(axis=1, keepdims=True)
        expected = size * (record * own + usual) / (record + 1)
        # A short record may have been lucky.
        expected *= np.sqrt(1 + 1 / np.maximum(self._periods.max(axis=1, keepdims=True), 1))
        return np.where((expected > 0) | (record > 0), expected, np.nan)

    def learn(self, miss: Floats, size: Floats, expected: Floats) -> None:
        """Take in one period's misses, or NaN, with the size and expected miss of their rounds."""
        is_judged = ~np.isnan(miss)
        kept = np.where(is_judged, MEMORY, 1.0)
        self._misses = kept * self._misses + gaps_as_zero(miss) / self._growth
        self._sizes = kept * self._sizes + np.where(is_judged, size, 0.0)
        self._periods = kept * self._periods + is_judged

        # A line that is always met says nothing about how wide the others' ranges should be.
        is_tried = is_judged & (expected > 0) & any_of(self._misses > 0, 1)[:, None]
        too_many = is_tried * ((miss > self.multiple * expected) - (1 - self._level))
        near = nearness(len(self._growth))
        tried = is_tried.sum(axis=0) @ near
        self._trials = MEMORY * self._trials + tried / (tried + _LINES_FOR_HALF)
        excess = too_many.sum(axis=0) @ near / (tried + _LINES_FOR_HALF)
        self.multiple *= np.exp(_STEP * excess / (self._trials + _PERIODS_OF_NORMAL))


def size_of(value: Floats, history: Floats) -> Floats:
    """Halfway between the consensus and the recent actuals, without their signs, or the one of
    them that there is. So a range follows a season, but does not vanish where a line passes zero.
    """
    usual, own = mean_of_known(np.abs(history[:, -_RECENT:]))[:, None], np.abs(value)
    return np.where(np.isnan(usual + own), np.fmax(usual, own), (usual + own) / 2)


def guess_miss(forecasts: Floats, history: Floats) -> Floats:
    """What to expect before any miss is known, by line and lead. NaN if nothing tells.

    It is the naive forecast's miss or, if that is more, half the span of the forecasts and the
    last actual.
    """
    change = mean_of_known(np.abs(np.diff(history[:, -_RECENT - 1 :])))
    naive = change[:, None] * np.sqrt(np.arange(forecasts.shape[2]) + 1.0)
    last = history[:, -1:, None].repeat(forecasts.shape[2], axis=2)
    views = np.concatenate([forecasts, last], axis=1)
    span = np.fmax.reduce(views, axis=1) - np.fmin.reduce(views, axis=1)
    guess: Floats = np.fmax(naive, np.where(span > 0, span / 2, np.nan))
    return guess
