"""Whether a run of misses leans one way by more than luck, when the misses overlap."""

import math
from functools import lru_cache

import numpy as np

from wadecast.models.combining.bias import FEWEST_FOR_BIAS, PLAIN_P
from wadecast.models.common import Floats, Indexes, Mask, units_of
from wadecast.models.student import t_reach

# As for the bias of a single line: n rounds get 0.4·n^(2/3) waves, within these bounds.
_WAVES_RATE, _FEWEST_WAVES, _MOST_WAVES = 0.4, 2, 30


def is_more_than_luck(values: Floats, is_used: Mask, made: Indexes) -> Mask:
    """Test whether the mean over the rounds in use differs from zero, at the 5 % level.

    The last two axes are round and lead, and the result lacks the first of those. The noise is
    measured by the slowest cosine waves in the values, which runs swell as they swell the mean.
    Forecasts at lead k share surprises if they were made up to k periods apart. In a short record
    the waves show only part of that, so the noise is raised by the part that they would miss.
    """
    shape = (*values.shape[:-2], values.shape[-1])
    rows = values.swapaxes(-1, -2).reshape(-1, len(made))
    used = is_used.swapaxes(-1, -2).reshape(-1, len(made))
    counts = used.sum(axis=1)
    span = made[::-1][used[:, ::-1].argmax(axis=1)] - made[used.argmax(axis=1)]
    reach = np.arange(len(rows)) % shape[-1] + 1
    overlaps = np.ceil(reach * (counts - 1) / np.maximum(span, 1)).astype(np.intp)
    is_clear = np.zeros(len(rows), bool)
    for count in np.unique(counts[counts >= FEWEST_FOR_BIAS]).tolist():
        alike = np.flatnonzero(counts == count)
        series = rows[alike][used[alike]].reshape(-1, count)
        series /= units_of(series)[:, None]
        waves = _cosines(count)
        lengths, which = np.unique(overlaps[alike], return_inverse=True)
        unseen = np.array([_unseen_noise(count, length) for length in lengths.tolist()])
        slow_noise = np.square(series @ waves.T).mean(axis=1) * unseen[which]
        # Misses that alternate have no slow waves, so they must pass a plain t test as well.
        luck = np.maximum(
            t_reach(1 - PLAIN_P, len(waves)) * np.sqrt(slow_noise),
            t_reach(1 - PLAIN_P, count - 1) * series.std(axis=1, ddof=1),
        )
        is_clear[alike] = np.abs(series.mean(axis=1)) * math.sqrt(count) > luck
    return is_clear.reshape(shape)


def _cosines(count: int) -> Floats:
    waves = min(_MOST_WAVES, max(_FEWEST_WAVES, int(_WAVES_RATE * count ** (2 / 3))))
    angles = np.outer(np.arange(1, waves + 1), np.arange(count) + 0.5) * (math.pi / count)
    cosines: Floats = math.sqrt(2 / count) * np.cos(angles)
    return cosines


@lru_cache(maxsize=1024)
def _unseen_noise(count: int, overlap: int) -> float:
    """The variance of the mean over that of a wave, if each value sums `overlap` surprises."""

    def variance(weights: Floats) -> float:
        return float(np.square(np.convolve(weights, np.ones(overlap))).sum())

    of_waves = [variance(wave) for wave in _cosines(count)]
    return variance(np.full(count, count**-0.5)) * len(of_waves) / sum(of_waves)
