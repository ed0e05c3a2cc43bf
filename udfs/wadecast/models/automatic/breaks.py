"""Finds one-offs, short spells and lasting shifts of level in a series.

Candidates are taken one by one, the most striking first, and the weak are then dropped again: so
one large one-off cannot hide another.
"""

from functools import lru_cache
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadecast.models.automatic.whitening import Fit, Whitener, whitener
from wadecast.models.common import Floats

FEWEST_POINTS = 10
_LONGEST_SPELL = 9
# The t statistic that a break needs, by its size in logarithms: the larger, the less proof.
# Chosen on M3, to leave nine in ten of its monthly series alone.
_SIZES = (0.10, 0.20, 0.40, 0.70, 1.00)
_BARS = (14.0, 8.0, 5.5, 4.6, 4.2)
_BARS_AT_THE_END = (14.0, 8.0, 5.0, 3.0, 2.4)
_SPELL_SURCHARGE, _SHIFT_SURCHARGE = 1.2, 1.0
# A short history needs more proof: twice as much with this many degrees of freedom.
_SHORT = 10.0
# The share of its bar that a candidate must reach to be tried, while others may still hide it.
_ON_TRIAL = 0.65
# A peak that has had no second cycle to show itself in is a season, unless it is this large.
_BEYOND_ANY_SEASON = 0.85
_SPELL_DISCOUNT = 0.97  # of two that explain about as much, the plainer is taken
_TIED = 1 - 1e-7  # nearer than this, only rounding would tell two candidates apart
_RECURS_AT = 0.5  # an earlier peak of half the height makes it a pattern
_NEIGHBOURS = 3  # the periods before a peak, against which its height is measured
_USUAL_LAGS = (3, 4, 6, 7)


class Break(NamedTuple):
    """The periods from `start` up to `stop` stand apart."""

    start: int
    stop: int

    def is_shift(self, count: int) -> bool:
        return self.stop == count and self.stop - self.start > 1

    def shape(self, count: int) -> Floats:
        shape = np.zeros(count)
        shape[self.start : self.stop] = 1.0
        return shape


def find_breaks(
    z: Floats, season: int, known: list[Floats], barred: frozenset[int], unit: float
) -> list[Break]:
    """`z` is the series in logarithms, or else `unit` is the size that counts as 1.

    The `known` effects are allowed for. No one-off is found in the `barred` periods.
    """
    count, models = len(z), whitener(season, len(z))
    found: list[Break] = []
    candidates = _candidates(count, barred)
    fit = models.fit(z, known)
    while fit.freedom >= max(FEWEST_POINTS - 2, 0.7 * count - len(known)):
        best = _most_striking(models, fit, candidates, unit)
        if best is None:
            break
        candidates = candidates[:, (candidates[0] != best.start) | (candidates[1] != best.stop)]
        is_odd_peak = best.start == count - 1 and _departs_from_earlier_cycles(z, season)
        if best.is_shift(count) or is_odd_peak or not _recurs(z.tolist(), best, season, unit):
            found = _without_lone_shifts([*found, best], count, barred)
            fit = models.fit(z, known + [span.shape(count) for span in found])
    while found:
        model = int(fit.scores().argmax())
        noise = np.sqrt(np.square(fit.errors[model]).sum() / fit.freedom) + 1e-12
        sizes, spreads = fit.sizes[model, len(known) :], fit.spreads[model, len(known) :]
        starts, stops = np.transpose(found)
        lengths = np.where((stops == count) & (stops - starts > 1), 0, stops - starts)
        proofs = (
            np.abs(sizes)
            / spreads
            / noise
            / (1 + (_SHORT / fit.freedom) ** 2)
            / _bars(sizes / unit, lengths, starts == count - 1)
        )
        for index, (span, size) in enumerate(zip(found, sizes.tolist(), strict=True)):
            if span.is_shift(count) and not _shows_on_the_cycle(z, span.start, size, season):
                proofs[index] = 0.0
        if proofs.min() >= 1:
            break
        del found[int(proofs.argmin())]
        fit = models.fit(z, known + [span.shape(count) for span in found])
    return sorted(found)


def _without_lone_shifts(found: list[Break], count: int, barred: frozenset[int]) -> list[Break]:
    """Return the breaks, with a one-off for any shift that only one ordinary period bears out.

    A bill that is booked late leaves nil and then double. A shift and a one-off fit that exactly as
    well as two one-offs do, but would take one of those months for the new level.
    """
    spells = [span for span in found if not span.is_shift(count)]
    unusual = {period for spell in spells for period in range(*spell)}
    kept = []
    for span in found:
        ordinary = set(range(*span)) - unusual
        if span in spells or len(ordinary) > 1 or ordinary & barred:
            kept.append(span)
        else:
            kept += [Break(period, period + 1) for period in ordinary]
    return list(dict.fromkeys(kept))


def _shows_on_the_cycle(z: Floats, start: int, size: float, season: int) -> bool:
    """Whether figures after a shift differ by half its size from those a cycle earlier, before it.

    A line that leaps each spring and then dwindles would otherwise shift every year.
    """
    after = np.arange(max(start, season), min(start + season, len(z)))
    if season == 1 or not len(after):
        return True
    return bool(median((z[after] - z[after - season]).tolist()) * size > _RECURS_AT * size**2)


def _departs_from_earlier_cycles(z: Floats, season: int) -> bool:
    """Whether the last figure differs from those one and two cycles ago, though they agree.

    A yearly bonus comes every December, but one of half the usual size is still a one-off. Left
    in, it would pull down the forecast of every other month.
    """
    if season == 1 or len(z) <= 2 * season + _NEIGHBOURS:
        return False
    ends = len(z) - 1 - season * np.arange(3)
    now, last, first = (z[end] - median(z[end - _NEIGHBOURS : end].tolist()) for end in ends)
    return bool(abs(last - first) < _RECURS_AT * abs(now - last))


@lru_cache(maxsize=64)
def _candidates(count: int, barred: frozenset[int]) -> NDArray[np.intp]:
    """Rows of starts, stops and lengths, where 0 is a shift. A spell has ordinary periods after
    it.
    """
    starts, lengths = np.arange(count)[:, None], np.arange(min(_LONGEST_SPELL, count // 4) + 1)
    passed = np.cumsum([0, *(period in barred for period in range(count))])
    free = passed[np.minimum(starts + lengths, count)] == passed[starts]
    fits = np.where(lengths == 0, (starts > 1) & (starts < count - 1), starts + lengths < count - 1)
    firsts, spans = np.nonzero(free & (fits | (lengths == 1)))
    return np.array([firsts, np.where(spans == 0, count, firsts + spans), spans])


def _bars(sizes: Floats, lengths: np.ndarray, is_last: np.ndarray) -> Floats:
    sizes = np.abs(sizes)
    bars = np.where(
        is_last,
        np.interp(sizes, _SIZES, _BARS_AT_THE_END, np.inf),
        np.interp(sizes, _SIZES, _BARS, np.inf),
    )
    surcharged: Floats = bars + _SPELL_SURCHARGE * (lengths > 1) + _SHIFT_SURCHARGE * (lengths == 0)
    return surcharged


def may_have_breaks(z: Floats, season: int) -> NDArray[np.bool_]:
    """For each row of logarithms, whether `find_breaks` has any candidate to try."""
    count, models = z.shape[1], whitener(season, z.shape[1])
    fit, candidates = models.fit_plain(z), _candidates(count, frozenset())
    chosen, lasting = _likeliest_model(models, fit)
    has_candidate = np.zeros(len(z), bool)
    for model in set(chosen.tolist()):
        rows = chosen == model
        explained = _explained_on_trial(
            candidates,
            steps=models.steps(count)[model],
            lasting=lasting[rows, model],
            errors=fit.errors[rows, model],
            freedom=fit.freedom,
            unit=1.0,
        )
        has_candidate[rows] = explained.any(axis=1)
    return has_candidate


def _most_striking(
    models: Whitener, fit: Fit, candidates: NDArray[np.intp], unit: float
) -> Break | None:
    model, lasting = _likeliest_model(models, fit)
    steps = models.steps(fit.errors.shape[1] + 2)[model]
    if fit.bases.size:
        steps = steps - fit.bases[model] @ (fit.bases[model].T @ steps)
    explained = _explained_on_trial(
        candidates,
        steps=steps,
        lasting=lasting[model],
        errors=fit.errors[model],
        freedom=fit.freedom,
        unit=unit,
    )
    if not explained.any():
        return None
    starts, stops, lengths = candidates
    merits = explained * np.where(lengths > 1, _SPELL_DISCOUNT, 1.0)
    # Beside a break that is found already, two candidates may fit just alike. The later is taken.
    best = int(np.flatnonzero(merits >= _TIED * merits.max())[-1])
    return Break(int(starts[best]), int(stops[best]))


def _likeliest_model(models: Whitener, fit: Fit) -> tuple[NDArray[np.intp], Floats]:
    """Its number, and by model and period how hard the errors pull toward a step there.

    Each model is judged without its own worst spike or step, lest that choose the model. For the
    fit of a block, both are by series first.
    """
    count = fit.errors.shape[-1] + 2
    by_model = fit.errors.reshape(-1, *fit.errors.shape[-2:]).swapaxes(0, 1)
    pulls = (by_model @ models.spikes(count)).swapaxes(0, 1).reshape(*fit.errors.shape[:-1], count)
    lasting = pulls[..., ::-1].cumsum(axis=-1)[..., ::-1]
    spikes, steps = models.energies(count)
    worst = np.maximum(np.square(pulls) / spikes, np.square(lasting) / (steps + 1e-9)).max(axis=-1)
    return fit.scores(worst).argmax(axis=-1), lasting


def _explained_on_trial(
    candidates: NDArray[np.intp],
    *,
    steps: Floats,
    lasting: Floats,
    errors: Floats,
    freedom: int,
    unit: float,
) -> Floats:
    """The sum of squares that each candidate explains, or 0 if it is too weak to be tried.

    `steps` are one model's. `lasting` and `errors` are of one series, or have a row for each.
    """
    count = steps.shape[1]
    starts, stops, lengths = candidates
    overlaps = np.zeros((count + 1, count + 1))
    overlaps[:-1, :-1] = steps.T @ steps
    energy = overlaps[starts, starts] + overlaps[stops, stops] - 2 * overlaps[starts, stops]
    pull = np.zeros((*lasting.shape[:-1], count + 1))
    pull[..., :-1] = lasting
    pull = pull.take(starts, axis=-1) - pull.take(stops, axis=-1)
    sizes = np.where(energy > 1e-7, pull / np.maximum(energy, 1e-7), 0.0)
    explained, total = sizes * pull, np.square(errors).sum(axis=-1, keepdims=True)
    ratios = np.sqrt(explained * (freedom - 1) / np.maximum(total - explained, 1e-24))
    # Most candidates could not reach even the lowest bar, so their own is not looked up.
    on_trial = (ratios > _ON_TRIAL * _BARS_AT_THE_END[-1]) & (np.abs(sizes / unit) >= _SIZES[0])
    if on_trial.any():
        near = on_trial.nonzero()
        bars = _bars(sizes[near] / unit, lengths[near[-1]], starts[near[-1]] == count - 1)
        on_trial[near] = ratios[near] / bars > _ON_TRIAL
    return np.where(on_trial, explained, 0.0)


def _recurs(z: list[float], spell: Break, season: int, unit: float) -> bool:
    """Whether the like happened a cycle before or after, or comes every few periods."""
    start, stop = spell
    reach = 3 + stop - start

    def excess(lag: int) -> float | None:
        if start + lag < 0 or stop + lag > len(z):
            return None
        around = z[max(0, start + lag - reach) : start + lag] + z[stop + lag :][:reach]
        return sum(z[start + lag : stop + lag]) / (stop - start) - median(around)

    height = excess(0) or 0.0

    def is_alike(lag: int) -> bool:
        return (excess(lag) or 0.0) * height > _RECURS_AT * height**2

    cycle = season if season > 1 else 12
    if excess(cycle) is None and excess(-cycle) is None and season > 1:
        return abs(height) < _BEYOND_ANY_SEASON * unit
    often = (sum(is_alike(turn * lag) for turn in (-3, -2, -1, 1, 2, 3)) > 2 for lag in _USUAL_LAGS)
    return is_alike(cycle) or is_alike(-cycle) or (stop - start == 1 and any(often))
