"""The one-click forecast of one series: cleaned, fitted, and kept within its limits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wadecast.models.automatic.cleaning import ONE_OFF, Cleaned, Events, clean
from wadecast.models.automatic.detection import detect_season
from wadecast.models.automatic.intervals import Doubt, spread
from wadecast.models.automatic.ordinary import need_no_cleaning
from wadecast.models.automatic.pool import MIN_POINTS, Pool, Sample, fit_pools
from wadecast.models.common import Floats, finite, highest, lowest, unit_of


class Limits(NamedTuple):
    """None leaves the default: a history that never changed its sign is stopped at zero."""

    floor: float | None = None
    cap: float | None = None


_MONTHS = 12
UNLIMITED = Limits(-math.inf, math.inf)


@dataclass(frozen=True)
class Forecaster:
    pool: Pool
    cleaned: Cleaned
    floor: float
    cap: float
    least_spread: float = 0.0

    def within(self, limits: Limits) -> "Forecaster":
        """A limit that is given overrules a default one that would contradict it."""
        floor, cap = limits
        if floor is None:
            floor = self.floor if cap is None or cap >= self.floor else -math.inf
        if cap is None:
            cap = self.cap if floor <= self.cap else math.inf
        if (floor, cap) == (self.floor, self.cap):
            return self
        return replace(self, floor=floor, cap=cap)

    def event_amounts(self, horizon: int, *, with_payments: bool = True) -> Floats:
        """What the events and the payments to come add in each period."""
        amounts = np.zeros(horizon)
        if coming := {
            step: effect for step, effect in self.cleaned.coming.items() if step < horizon
        }:
            steps, effects = list(coming), np.array(list(coming.values()))
            usual = self.pool.forecast(horizon)[steps]
            amounts[steps] = usual * (effects - 1) if self.cleaned.relative else effects
        return amounts + self._payments(horizon) if with_payments else amounts

    def _payments(self, horizon: int) -> Floats:
        amounts = np.zeros(horizon)
        for step, amount in self.cleaned.due.items():
            if step < horizon:
                amounts[step] += amount
        if self.cleaned.next_at_most is not None:
            paid = self.cleaned.adjustments[-1]
            expected = self.pool.forecast(1)[0] - self.cleaned.next_at_most
            if expected * (paid.figure - paid.used) > 0:
                amounts[0] -= expected
        return amounts

    def unlimited(self, horizon: int) -> Floats:
        cleaned, usual = self.cleaned, self.pool.forecast(horizon)
        has_events = cleaned.coming or cleaned.due or cleaned.next_at_most is not None
        return usual + self.event_amounts(horizon) if has_events else usual

    def forecast(self, horizon: int) -> Floats:
        return finite(self.unlimited(horizon).clip(self.floor, self.cap) + 0.0)

    def spread(self, horizon: int) -> Floats:
        """The scale of each period's error."""
        spreads: Floats = np.hypot(self.ordinary_spread(horizon), self.surprises(horizon))
        return spreads

    def surprises(self, horizon: int) -> Floats:
        """The part of each period's spread that does not last: one-offs, and payments in doubt."""
        spreads = np.full(horizon, self._one_off_spread)
        for step, amount in self.cleaned.due.items():
            if step < horizon:
                spreads[step] = math.hypot(spreads[step], amount)
        return spreads

    @cached_property
    def _one_off_spread(self) -> float:
        """One spell may never come again, but a line that has had two will have more."""
        one_offs = [found for found in self.cleaned.adjustments if found.kind == ONE_OFF]
        places = {found.position for found in one_offs}
        if sum(place - 1 not in places for place in places) < 2:
            return 0.0
        sizes = (found.figure - found.used for found in one_offs)
        return math.hypot(*sizes) / math.sqrt(len(self.cleaned.values))

    def ordinary_spread(self, horizon: int) -> Floats:
        spreads = np.maximum(spread(self.pool, horizon), self.least_spread)
        for step, effect in self.cleaned.coming.items():
            if step < horizon and self.cleaned.relative:
                spreads[step] *= max(effect, 1.0)
        return spreads

    def if_jump_lasts(self, horizon: int) -> Floats:
        """What each period would gain if the last figure, taken for a one-off, were a new level."""
        jump = self.cleaned.jump
        if jump is None:
            return np.zeros(horizon)
        return (
            self.forecast(horizon) * (jump - 1) if self.cleaned.relative else np.full(horizon, jump)
        )

    def interval(self, horizon: int, level: float) -> tuple[Floats, Floats]:
        """The lower and upper bounds. They always contain the forecast."""
        jumps, points = self.if_jump_lasts(horizon), self.pool.points
        doubt = Doubt(self.spread(horizon), jumps, points, self.floor, self.cap)
        lower, upper = doubt.bounds(self.forecast(horizon), level)
        return finite(lower), finite(upper)


def fit(
    history: Floats, season: int | None, events: Events | None = None, *, adjust: bool = True
) -> Forecaster:
    return fit_many([(history, events or {})], season, adjust=adjust)[0]


def fit_many(
    series: Iterable[tuple[Floats, Events]], season: int | None, *, adjust: bool = True
) -> list[Forecaster]:
    """Each history has a figure at each end. It gets the forecast that it would get alone: with
    fewer than three figures, their mean. A season of None is detected.

    Without `adjust`, only gaps and events are allowed for.
    """
    histories = [_scaled(history, events) for history, events in series]
    cleaned = _cleaned(histories, season, adjust)
    pairs = list(zip(histories, cleaned, strict=True))
    pools = fit_pools([Sample(tidy.values, season, history.unit) for history, tidy in pairs])
    return [
        Forecaster(pool, _in_unit(tidy, history.unit), history.floor, history.cap)
        for pool, (history, tidy) in zip(pools, pairs, strict=True)
    ]


class _Scaled(NamedTuple):
    """A history in multiples of its unit, with its default limits."""

    y: Floats
    events: Events
    unit: float
    floor: float
    cap: float


def _scaled(history: Floats, events: Events) -> _Scaled:
    figures = history[~np.isnan(history)]
    unit = unit_of(figures)
    # Costs kept as negatives are fitted as their mirror image, so that −y gives exactly −forecast.
    leaning = np.sign(figures).sum() or (figures / unit).sum() or figures[np.argmax(figures != 0)]
    unit = math.copysign(unit, leaning + 0.0)
    y = history / unit + 0.0
    if len(figures) < MIN_POINTS:
        y, events = np.full(MIN_POINTS, np.nanmean(y)), {}
    floor = 0.0 if lowest(figures) >= 0 else -math.inf
    cap = 0.0 if highest(figures) <= 0 else math.inf
    return _Scaled(y, events, unit, floor, cap)


def _cleaned(histories: list[_Scaled], season: int | None, adjust: bool) -> list[Cleaned]:
    if not season:
        return [_with_season(history.y, history.events, adjust) for history in histories]
    unlabelled = {place: history.y for place, history in enumerate(histories) if not history.events}
    ordinary = need_no_cleaning(unlabelled, season) if adjust else set()
    return [
        Cleaned(y) if place in ordinary else clean(y, season, events, automatic=adjust)
        for place, (y, events, *_) in enumerate(histories)
    ]


def _with_season(y: Floats, events: Events, adjust: bool) -> Cleaned:
    """A one-off can hide a season, and an unknown season can look like one-offs."""
    plain = clean(y, 1, events, automatic=False)
    season = detect_season(plain.values)
    # The models of twelve months allow for quarters, and for no pattern at all.
    tried = _MONTHS if season == 1 and len(plain.values) >= 2 * _MONTHS else season
    cleaned = clean(y, tried, events, automatic=adjust)
    if not cleaned.adjustments:
        return cleaned
    found = detect_season(cleaned.values)
    season = found if found > 1 else season
    return cleaned if season == tried else clean(y, season, events, automatic=adjust)


def _in_unit(cleaned: Cleaned, unit: float) -> Cleaned:
    effect = 1.0 if cleaned.relative else unit
    adjustments = (
        found._replace(
            figure=found.figure * unit + 0.0, used=found.used * unit + 0.0, size=found.size * effect
        )
        for found in cleaned.adjustments
    )
    return Cleaned(
        values=cleaned.values * unit,
        adjustments=tuple(adjustments),
        relative=cleaned.relative,
        coming={step: size * effect for step, size in cleaned.coming.items()},
        jump=None if cleaned.jump is None else cleaned.jump * effect,
        due={step: amount * unit for step, amount in cleaned.due.items()},
        next_at_most=None if cleaned.next_at_most is None else cleaned.next_at_most * unit,
    )
