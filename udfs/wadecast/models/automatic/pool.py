"""Fits the pool to each series and weighs its members. Series that are alike are fitted
together.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from wadecast.models.automatic.detection import detect_season
from wadecast.models.automatic.members import (
    Members,
    average_member,
    seasonal_members,
    trend_members,
)
from wadecast.models.automatic.payments import YEARLY_SEASONS
from wadecast.models.automatic.seasonality import adjust, adjust_cautiously
from wadecast.models.automatic.state_space import NOISE
from wadecast.models.automatic.whitening import LONGEST_PATTERN
from wadecast.models.common import Floats, Mask, finite, lowest, mean, unit_of

MIN_POINTS = 3
LONGEST_SEASON = 366
_LONGEST_HOLT_WINTERS = 60
_LONGEST_HISTORY = 10 * LONGEST_SEASON
# Members are ranked this far ahead whatever the horizon, so a longer one changes no earlier value.
_LOOK_AHEAD = 8
# A member whose one-step errors are this many times another's has plainly missed the pattern.
_OUTCLASSED = 6.0
_EXACT = 1e-9
# Under two cycles a trend is hard to tell from the season, so Wade's level takes this share first.
_LEVEL_SHARE = 0.25
# Within the first year even a new level may be the season, so the average takes this share first.
_AVERAGE_SHARE = 0.5
# On logarithms, a figure under this share of the mean would count as an enormous fall or rise.
_NEAR_ZERO = 0.02
# The lengths of cycle for which less than two of them give a cautious pattern.
_SEASONS_SEEN_ONCE = range(4, LONGEST_PATTERN + 1)
# Figures fitted at once: enough to share the work, and few enough to stay in the processor's cache.
_BATCH = 6000
# Results for more periods than this are not kept: those of 10,000 series would not fit in memory.
_LONGEST_KEPT = 24

# Gives, for a block and a horizon, an array with a row for each series.
_BlockWork = Callable[["PoolBlock", int], Floats]


@dataclass(frozen=True, eq=False)
class PoolBlock:
    """The pools of series that were fitted together. Each array has a row for each series."""

    members: Members
    weights: Floats
    credible: Mask  # not outclassed: its view widens the interval, even at no weight
    strengths: Floats
    season: int  # as used: 1 if the history is no longer than one cycle
    points: int
    _latest: dict[_BlockWork, tuple[int, Floats]] = field(default_factory=dict, init=False)

    def row_of(self, work: _BlockWork, horizon: int, row: int) -> Floats:
        """One series' result. All are worked out at once, which takes little longer than one."""
        if horizon > _LONGEST_KEPT:
            alone: Floats = work(self._only(row), horizon)[0]
            return alone
        if work not in self._latest or self._latest[work][0] != horizon:
            self._latest[work] = horizon, work(self, horizon)
        result: Floats = self._latest[work][1][row].copy()
        return result

    def _only(self, row: int) -> "PoolBlock":
        rows = np.array([row])
        return replace(
            self,
            members=self.members.of(rows),
            weights=self.weights[rows],
            credible=self.credible[rows],
            strengths=self.strengths[rows],
        )


class Pool(NamedTuple):
    """One series' members and their weights: a row of a block."""

    block: PoolBlock
    row: int

    @property
    def members(self) -> Members:
        return self.block.members.of(self.row)

    @property
    def weights(self) -> list[float]:
        weights: list[float] = self.block.weights[self.row].tolist()
        return weights

    @property
    def season(self) -> int:
        return self.block.season

    @property
    def points(self) -> int:
        return self.block.points

    def forecast(self, horizon: int) -> Floats:
        return finite(self.block.row_of(_forecasts, horizon, self.row))


def _forecasts(block: PoolBlock, horizon: int) -> Floats:
    return weighted_sums(block.weights, block.members.forecasts(horizon))


def weighted_sums(weights: Floats, values: Floats) -> Floats:
    """By series and period, of values by series, member and period."""
    sums: Floats = (weights[:, None] @ values)[:, 0]
    return sums


class Sample(NamedTuple):
    history: Floats  # at least three values, in multiples of the unit
    season: int | None  # None is detected
    unit: float


class _Kind(NamedTuple):
    points: int
    season: int
    positive: bool
    trending: bool
    is_first_year: bool


def fit_pools(samples: Sequence[Sample]) -> list[Pool]:
    alike: dict[_Kind, list[tuple[int, Floats, float]]] = {}
    for place, (history, season, unit) in enumerate(samples):
        recent = history[-_LONGEST_HISTORY:]
        own_unit = unit_of(recent)
        y = recent / own_unit
        alike.setdefault(_kind(y, season), []).append((place, y, unit * own_unit))
    pools: dict[int, Pool] = {}
    for kind, group in alike.items():
        size = max(1, _BATCH // kind.points)
        for start in range(0, len(group), size):
            places, rows, units = zip(*group[start : start + size], strict=True)
            for row, pool in _fit_alike(np.array(rows), np.array(units), kind):
                pools[places[row]] = pool
    return [pools[place] for place in range(len(samples))]


def _kind(y: Floats, season: int | None) -> _Kind:
    season = detect_season(y) if season is None else season
    is_first_year = season in YEARLY_SEASONS and len(y) <= season
    if len(y) < 2 * season and not (season < len(y) and season in _SEASONS_SEEN_ONCE):
        season = 1
    return _Kind(
        points=len(y),
        season=season,
        positive=lowest(y) > _NEAR_ZERO * abs(mean(y)),
        trending=bool(2 * np.count_nonzero(y) >= len(y)),
        is_first_year=is_first_year,
    )


def _fit_alike(y: Floats, units: Floats, kind: _Kind) -> Iterator[tuple[int, Pool]]:
    """Each row's number, and its pool."""
    points, season, positive, trending, is_first_year = kind
    adjustment = (adjust_cautiously if points < 2 * season else adjust)(y, season, positive)
    trends, strengths = trend_members(adjustment, positive, trending), adjustment.strengths
    courses = trends.courses(_LOOK_AHEAD).sum(axis=2)
    may_change = season <= _LONGEST_HOLT_WINTERS and points > max(season + 2, 2 * season - 1)
    changing = (strengths > 0) & may_change
    for rows in filter(len, (np.flatnonzero(~changing), np.flatnonzero(changing))):
        members = trends.of(rows)
        if changing[rows[0]]:
            members = members.beside(seasonal_members(y[rows], season, positive))
        if is_first_year:
            members = members.beside(average_member(y[rows], positive))
        credible = _credible(members.states[..., NOISE], points - season)
        weights = _weights(courses[rows], credible, strengths[rows])
        # The members that suit a short history take their shares first.
        if points < 2 * season or is_first_year:
            weights = _with_shares(weights, 0, np.where(credible[:, 0], _LEVEL_SHARE, 0))
        if is_first_year:
            weights = _with_shares(weights, -1, np.where(credible[:, -1], _AVERAGE_SHARE, 0))
        block = PoolBlock(
            members=members.in_units(units[rows]),
            weights=weights,
            credible=credible,
            strengths=strengths[rows],
            season=season,
            points=points,
        )
        for place, row in enumerate(rows.tolist()):
            yield row, Pool(block, place)


def _with_shares(weights: Floats, member: int, shares: Floats) -> Floats:
    """The weights after one member has taken each series' share first."""
    rest = weights * (1 - shares[:, None])
    rest[:, member] += shares
    return rest


def _credible(noises: Floats, spare_points: int) -> Mask:
    least = noises.min(axis=1, keepdims=True)
    # A few spare points can line up by chance, but not to the last digit.
    may_be_chance = (spare_points < 6) & (least > _EXACT)
    credible: Mask = may_be_chance | (noises <= np.maximum(_OUTCLASSED * least, _EXACT))
    return credible


def _weights(courses: Floats, credible: Mask, strengths: Floats) -> Floats:
    """Trend members share equally, less the highest and the lowest. The seasonal members, which
    follow them in `credible`, take up to half as the pattern grows clear.
    """
    heard, seasonal = credible[:, : courses.shape[1]], credible[:, courses.shape[1] :]
    ranks = np.where(heard, courses, np.inf).argsort(kind="stable").argsort()
    counts = heard.sum(axis=1, keepdims=True)
    kept = heard & ((counts <= 2) | ((ranks > 0) & (ranks < counts - 1)))
    shares = np.where(kept.any(axis=1), strengths**2 / 2, 1.0) * seasonal.any(axis=1)
    return np.hstack([_shared_out(1 - shares, kept), _shared_out(shares, seasonal)])


def _shared_out(totals: Floats, takers: Mask) -> Floats:
    each: Floats = totals / np.maximum(takers.sum(axis=1), 1)
    return each[:, None] * takers
