"""Takes a seasonal pattern out of each row of a block of series."""

from dataclasses import dataclass

import numpy as np

from wadecast.models.automatic.whitening import whitener
from wadecast.models.common import Floats

# How much each earlier cycle counts against the next: 1 is a pattern that never changes.
_MEMORIES = np.array([1.0, 0.85, 0.7, 0.5, 0.3])
# A pattern must be this many times its own noise before any of it is believed.
_SCEPTICISM = 1.5
_MOST_CYCLES = 25
# Under two cycles, the evidence for one model against another counts for this much. Chosen on M3.
_TEMPER = 0.7


@dataclass(frozen=True)
class SeasonalAdjustment:
    """Each has a row for each series."""

    adjusted: Floats
    upcoming: Floats  # the next cycle's factors or, if not multiplicative, amounts
    strengths: Floats  # the share of the pattern that stands out from noise, 0 to 1


def adjust(y: Floats, season: int, multiplicative: bool) -> SeasonalAdjustment:
    """Classical decomposition, with a pattern that may drift and is shrunk by its own noise."""
    neutral, count = float(multiplicative), len(y)
    if season == 1:
        return SeasonalAdjustment(y, np.full((count, 1), neutral), np.zeros(count))
    y = y[:, -_MOST_CYCLES * season :]
    n, trend = y.shape[1], _trend(y, season, multiplicative)
    # Whole cycles, counted back from the last value, so that column 0 is the next period's.
    cycles = -(-n // season)
    swings, known = np.zeros((count, cycles * season)), np.zeros(cycles * season)
    swings[:, -n:], known[-n:] = y / trend - 1 if multiplicative else y - trend, 1.0
    swings, known = swings.reshape(count, 1, cycles, season), known.reshape(cycles, season)

    apart = np.abs(np.arange(cycles)[:, None] - np.arange(cycles))
    kernels = _MEMORIES[:, None, None] ** apart
    sums, counts = kernels @ swings, kernels @ known
    # Each memory is judged by how well the other cycles foretell each one.
    missed = (np.square(swings - (sums - swings) / (counts - known)) * known).sum(axis=(2, 3))
    trust = ((missed.min(axis=1, keepdims=True) + 1e-30) / (missed + 1e-30)) ** (n / 4)
    pattern = np.einsum("sm,smcp->scp", trust / trust.sum(axis=1, keepdims=True), sums / counts)
    pattern -= pattern.sum(axis=2, keepdims=True) / season

    means = sums[:, :1, :1] / counts[0, 0]
    noise = (np.square(swings - means) * known).sum(axis=(1, 2, 3)) / (n - season) * season / n
    signal = means.var(axis=(1, 2, 3), ddof=1)
    strengths = np.maximum(1 - _SCEPTICISM * noise / (signal + 1e-300), 0) * (signal > 1e-28)
    pattern = neutral + strengths[:, None, None] * pattern
    if multiplicative:
        pattern = np.maximum(pattern, 1e-3)
    past = pattern.reshape(count, -1)[:, -n:]
    return SeasonalAdjustment(y / past if multiplicative else y - past, pattern[:, -1], strengths)


def adjust_cautiously(y: Floats, season: int, multiplicative: bool) -> SeasonalAdjustment:
    """For more than one cycle but fewer than two: a share of the pattern, which grows with how well
    the periods seen twice agree, and with how smooth the pattern is.
    """
    z, n = np.log(y) if multiplicative else y, y.shape[1]
    pattern = _likely_patterns(z, season)
    left = np.diff(z - pattern[:, :n]).std(axis=1) / (np.diff(z).std(axis=1) + 1e-300)
    past, upcoming = np.split(np.exp(pattern) if multiplicative else pattern, [n], axis=1)
    return SeasonalAdjustment(
        y / past if multiplicative else y - past, upcoming, np.clip(1 - left, 0, 1)
    )


def _likely_patterns(z: Floats, season: int) -> Floats:
    """Each row's, over its history and the next cycle."""
    n = z.shape[1]
    models = whitener(season, n + season)
    fit = models.fit_plain(z)
    scores = _TEMPER * fit.scores()
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    weights *= models.patterns / weights.sum(axis=1, keepdims=True)
    pulls = np.tensordot(weights[..., None] * fit.errors, models.spikes(n), 2)
    patterns: Floats = pulls @ models.pattern[:n, : n + season]
    patterns -= patterns[:, n:].mean(axis=1, keepdims=True)
    return patterns


def _trend(y: Floats, season: int, multiplicative: bool) -> Floats:
    """The centred average of one cycle, carried straight on over the half cycle at each end."""
    kernel = np.full(season | 1, 1 / season)
    kernel[[0, -1]] *= 1.0 if season % 2 else 0.5
    middle = np.array([np.convolve(series, kernel, "valid") for series in y])
    middle = np.log(middle) if multiplicative else middle
    span = min(season, middle.shape[1] - 1)
    steps = np.arange(1, season // 2 + 1) / span
    first, last = middle[:, :1], middle[:, -1:]
    before = first + (first - middle[:, span, None]) * steps[::-1]
    after = last + (last - middle[:, -1 - span, None]) * steps
    trend = np.concatenate([before, middle, after], axis=1)
    return np.exp(trend) if multiplicative else trend
