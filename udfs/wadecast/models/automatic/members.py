"""The models in the pool. Each ends as a few numbers from which its forecast can be redone.

They are fitted to a block of series at once, with a row for each series.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadecast.models.automatic import state_space
from wadecast.models.automatic.seasonality import SeasonalAdjustment
from wadecast.models.automatic.state_space import (
    ALPHA,
    DAMPING,
    GAMMA,
    LEVEL,
    NOISE,
    TREND,
    WINDOW,
    filtered,
)
from wadecast.models.common import Floats

# Growth compounds until the level has doubled, and then goes straight on: it never runs away.
_MOST_COMPOUNDED = math.log(2)
# Beyond 1, smoothing overshoots: a poor guide to more than one period ahead.
_WADE_ALPHAS = np.arange(50, -1, -1) / 50
_WADE_POWERS = (1 - _WADE_ALPHAS[:, None]) ** np.arange(WINDOW)
# An occasional bill says little of the next period, so no one of them may become the level.
_MOST_ALPHA_OF_BILLS = 0.1
_WADE_TOTALS = _WADE_POWERS.cumsum(axis=1)[:, None]


class Members(NamedTuple):
    """Of one series or, with a first axis more in `states` and `seasons`, of a block."""

    names: tuple[str, ...]
    multiplicative: NDArray[np.bool_]  # its seasons are factors
    relative: NDArray[np.bool_]  # fitted on logarithms, so that it moves in ratios
    states: Floats  # by member and part
    seasons: Floats  # by member and period to come

    def courses(self, horizon: int) -> Floats:
        """The forecasts before the season is put back."""
        level, trend, damping = (self.states[..., part, None] for part in (LEVEL, TREND, DAMPING))
        change = trend * (damping ** np.arange(1.0, horizon + 1)).cumsum(axis=-1)
        relative = self.relative[:, None]
        growth = change / np.where(relative, level, np.inf)
        compounded = np.minimum(growth, _MOST_COMPOUNDED)
        grown = level * np.exp(compounded) * (1 + growth - compounded)
        courses: Floats = np.where(relative, grown, level + change)
        return courses

    def seasonal(self, horizon: int) -> Floats:
        return self.seasons.take(np.arange(horizon), axis=-1, mode="wrap")

    def forecasts(self, horizon: int) -> Floats:
        seasons, courses = self.seasonal(horizon), self.courses(horizon)
        factors = self.multiplicative[:, None]
        forecasts: Floats = courses * np.where(factors, seasons, 1) + np.where(factors, 0, seasons)
        return forecasts

    def of(self, rows: int | NDArray[np.intp]) -> "Members":
        return Members(*self[:3], self.states[rows], self.seasons[rows])

    def beside(self, others: "Members") -> "Members":
        return Members(
            self.names + others.names,
            np.concatenate([self.multiplicative, others.multiplicative]),
            np.concatenate([self.relative, others.relative]),
            np.concatenate([self.states, others.states], axis=1),
            np.concatenate([self.seasons, others.seasons], axis=1),
        )

    def in_units(self, units: Floats) -> "Members":
        states, units = self.states.copy(), units[:, None, None]
        states[..., :NOISE] *= units
        states[..., NOISE, None] *= np.abs(units)
        seasons = self.seasons * np.where(self.multiplicative[:, None], 1.0, units)
        return Members(*self[:3], states, seasons)


def trend_members(adjustment: SeasonalAdjustment, positive: bool, trending: bool) -> Members:
    """Models of the seasonally adjusted series, from no trend to a full one."""
    y = adjustment.adjusted[:, -WINDOW:]
    count, found = len(y), [("Wade", False, _wade(y, 1.0 if trending else _MOST_ALPHA_OF_BILLS))]
    if trending:
        scales = np.concatenate([y, np.log(y)]) if positive else y
        damped = state_space.damped_trend_grid().fit(scales).parts
        found += [
            ("Theta", positive, _theta(scales[-count:])),
            ("Steady trend", False, state_space.steady_trend_grid().fit(y).parts),
            ("Damped trend", False, damped[:count]),
        ]
        if positive:
            found.append(("Damped growth", True, damped[count:]))
    return Members(
        tuple(name for name, _, _ in found),
        np.full(len(found), positive),
        np.array([on_logs for _, on_logs, _ in found]),
        np.stack(
            [_from_logs(states) if on_logs else states for _, on_logs, states in found], axis=1
        ),
        adjustment.upcoming[:, None].repeat(len(found), axis=1),
    )


def average_member(y: Floats, positive: bool) -> Members:
    """The plain mean, for a history too short to tell a trend or a new level from the season."""
    return Members(
        names=("Average",),
        multiplicative=np.array([positive]),
        relative=np.array([False]),
        states=_wade(y, most_alpha=0.0)[:, None],
        seasons=np.full((len(y), 1, 1), float(positive)),
    )


def seasonal_members(y: Floats, season: int, positive: bool) -> Members:
    """Holt-Winters models, in which the pattern moves with the data."""
    fitted = state_space.seasonal_grid(season).fit(
        np.concatenate([y, np.log(y)]) if positive else y
    )
    states, seasons = (part.reshape(1 + positive, len(y), -1).swapaxes(0, 1) for part in fitted)
    if positive:
        states[:, 1], seasons[:, 1] = _from_logs(states[:, 1]), np.exp(seasons[:, 1])
    on_logs = np.array([False, True][: 1 + positive])
    names = ("Seasonal amounts", "Seasonal factors")[: 1 + positive]
    return Members(names, on_logs, on_logs, states, seasons)


def _wade(y: Floats, most_alpha: float) -> Floats:
    # Taking the level out keeps small movements of a large series, and makes a flat history exact.
    (count, n), level = y.shape, y[:, -2]
    moves = y - level[:, None]
    made = filtered(_WADE_POWERS[:, :n], moves)
    made /= _WADE_TOTALS[:, :, :n]
    misses = made[:, :, :-1] - moves[:, 1:]
    errors = np.vecdot(misses, misses)
    errors[most_alpha < _WADE_ALPHAS] = np.inf
    least = errors.min(axis=0)
    # Rounding must not settle a tie, or a series could get another α alone than in a block.
    best = (errors <= least * (1 + 1e-11)).argmax(axis=0)
    states = np.zeros((count, GAMMA + 1))
    states[:, LEVEL] = level + made[best, np.arange(count), -1]
    states[:, NOISE], states[:, ALPHA] = np.sqrt(least / (n - 1)), _WADE_ALPHAS[best]
    states[:, DAMPING] = 1.0
    return states


def _theta(y: Floats) -> Floats:
    """Simple smoothing that drifts at half the slope of the series' straight line."""
    n = y.shape[1]
    time, centred = np.arange(1.0 - n, 1), np.arange(n) - (n - 1) / 2
    drifts = y @ centred / (2 * centred @ centred)
    states = state_space.level_grid().fit(y - drifts[:, None] * time).parts
    states[:, TREND] = drifts
    return states


def _from_logs(states: Floats) -> Floats:
    amounts = states.copy()
    amounts[:, LEVEL] = 1.0
    amounts[:, : NOISE + 1] *= np.exp(states[:, LEVEL, None])
    return amounts
