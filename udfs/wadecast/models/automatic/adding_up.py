"""The range of a sum of forecasts, over lines and over periods.

Each series' errors carry on from period to period as its models say. Between series, they move
together as their past one-step errors did. Neither taking them as independent nor adding the
bounds comes near the truth.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wadecast.models.automatic.forecaster import Forecaster
from wadecast.models.automatic.intervals import Doubt, correlation
from wadecast.models.automatic.whitening import whitener
from wadecast.models.common import Floats, gaps_as_zero, not_infinite, unit_of

_PAST_ERRORS, _FEWEST_ERRORS, _LONGEST_KEPT = 60, 3, 24
# A sum's error builds up over its own periods, and over about as many before them in the level
# that it starts from. Chosen on M3 and the Australian retail figures.
_LONGEST_RUN = 12


@dataclass(frozen=True, eq=False)
class Path:
    """A series' forecast of the periods wanted, which are `steps` after its own last figure."""

    model: Forecaster
    steps: slice

    @cached_property
    def spreads(self) -> Floats:
        return self.model.spread(self.steps.stop)[self.steps]

    @property
    def skew(self) -> float:
        return 0.0

    @property
    def points(self) -> int:
        return self.model.pool.points

    @property
    def correlation(self) -> Floats:
        """Kept only for a short horizon: 10,000 long ones would not fit in memory."""
        return self._short_correlation if self.steps.stop <= _LONGEST_KEPT else self._correlation()

    @cached_property
    def _short_correlation(self) -> Floats:
        return self._correlation()

    def _correlation(self) -> Floats:
        ordinary = correlation(self.model.pool, self.steps.stop)[self.steps, self.steps]
        surprises = self.model.surprises(self.steps.stop)[self.steps]
        if not surprises.any():
            return ordinary
        # A surprise stays in its own period.
        passing = np.square(surprises / np.where(surprises, self.spreads, 1.0))
        lasting = np.sqrt(np.maximum(1 - passing, 0))
        together: Floats = ordinary * np.outer(lasting, lasting) + np.diag(passing)
        return together

    @cached_property
    def jump(self) -> Floats:
        return self.model.if_jump_lasts(self.steps.stop)[self.steps]

    @cached_property
    def direction(self) -> Floats:
        """Its past errors, latest first, as a unit vector: the product of two is their correlation.

        It is zero if there are too few to tell, and the series then counts as independent.
        """
        y = self.model.cleaned.values[-_PAST_ERRORS - 2 :]
        direction = np.zeros(_PAST_ERRORS)
        if len(y) - 2 >= _FEWEST_ERRORS:
            sign = np.sign(y[0])
            z = sign * np.log(sign * y) if (sign * y > 0).all() else y / unit_of(y)
            fit = whitener(self.model.pool.season, len(z)).fit_plain(z)
            errors = fit.errors[fit.scores().argmax()][::-1]
            length = np.linalg.norm(errors)
            direction[self.steps.start : self.steps.start + len(errors)] = (
                errors[: max(0, _PAST_ERRORS - self.steps.start)] / length if length > 1e-9 else 0
            )
        return direction


class Term(NamedTuple):
    """A path's part in a line: `now` times its error in the same period, and `carried` times its
    errors in all earlier ones, as for a running balance.
    """

    path: Path
    now: Floats | float
    carried: float = 0.0


def by_period(terms: Sequence[Term]) -> Doubt:
    """Of a line's figure in each period."""
    spreads, jumps = [], []
    for path, now, carried in terms:
        if carried:
            weights = _weights(now, carried, len(path.spreads))
            spreads.append(_spreads(weights, path))
            jumps.append(weights @ path.jump)
        else:
            spreads.append(now * path.spreads)
            jumps.append(now * path.jump)
    return _together(terms, spreads, jumps, 1)


def of_sums(terms: Sequence[Term], shares: Floats) -> Doubt:
    """Of sums of a line's figures. Each row of `shares` weighs the periods of one sum."""
    spreads, jumps = [], []
    for path, now, carried in terms:
        weights = shares @ _weights(now, carried, len(path.spreads)) if carried else shares * now
        spreads.append(_spreads(weights, path))
        jumps.append(weights @ path.jump)
    return _together(terms, spreads, jumps, float(shares.sum(axis=1).max()))


def _weights(now: Floats | float, carried: float, count: int) -> Floats:
    return np.eye(count) * now + carried * np.tri(count, k=-1)


def _spreads(weights: Floats, path: Path) -> Floats:
    """Signed, so that a cost's error counts against a revenue's."""
    unit = unit_of(path.spreads)
    sized = weights * (path.spreads / unit)
    variances = np.vecdot(sized @ path.correlation, sized)
    signed: Floats = np.copysign(np.sqrt(np.maximum(variances, 0)) * unit, weights.sum(axis=1))
    return signed


def _lasting(directions: Floats, run: int) -> Floats:
    """Errors summed over runs of periods. What two series share for a moment only, such as a
    month's count of Saturdays, cancels in a sum over periods.
    """
    ends = np.arange(_PAST_ERRORS + run - 1) - np.arange(_PAST_ERRORS)[:, None]
    sums = directions @ ((ends >= 0) & (ends < run))
    before, after = (np.linalg.norm(errors, axis=1, keepdims=True) for errors in (directions, sums))
    lasting: Floats = sums * before / (after + 1e-300)
    return lasting


def _together(
    terms: Sequence[Term], of_terms: list[Floats], jumps: list[Floats], periods: float
) -> Doubt:
    # A ratio may have no value, but an overflow must not pass for that.
    spreads = not_infinite(np.array(of_terms))
    if len(terms) == 1:
        return _alone(terms[0], spreads[0], jumps[0], periods)
    directions = np.array([term.path.direction for term in terms])
    # A running balance is a sum over periods too.
    summed = max([periods, *(len(term.path.spreads) for term in terms if term.carried)])
    if summed > 1:
        directions = _lasting(directions, min(round(2 * summed), _LONGEST_RUN))
    unit = unit_of(gaps_as_zero(spreads))
    spreads = spreads / unit
    unexplained = np.maximum(1 - np.square(directions).sum(axis=1), 0)
    variances = np.square(spreads.T @ directions).sum(axis=1) + unexplained @ np.square(spreads)
    largest = terms[int(gaps_as_zero(np.abs(spreads)).sum(axis=1).argmax())].path
    floor, cap = map(sum, zip(*map(_limits, terms), strict=True))
    return Doubt(
        spreads=np.sqrt(variances) * unit,
        jumps=np.sum(jumps, axis=0),
        points=largest.points,
        floor=floor * periods,
        cap=cap * periods,
        skews=_skews(terms, spreads),
    )


def _alone(term: Term, spreads: Floats, jumps: Floats, periods: float) -> Doubt:
    """A single term moves with no other, so its past errors need not be worked out."""
    floor, cap = _limits(term)
    return Doubt(
        spreads=np.abs(spreads),
        jumps=jumps,
        points=term.path.points,
        floor=floor * periods,
        cap=cap * periods,
        skews=term.path.skew * np.sign(spreads),
    )


def _limits(term: Term) -> tuple[float, float]:
    """The lowest and the highest that a term may be in one period."""
    path, now, carried = term
    limits = path.model.floor, path.model.cap
    if isinstance(now, np.ndarray):
        # Weights that differ by period keep nothing but the sign.
        is_signed = all(limit == 0 or math.isinf(limit) for limit in limits)
        has_one_sign = (now > 0).all() or (now < 0).all()
        now = float(np.sign(now[0])) if is_signed and has_one_sign else 0.0
    if carried or not now:
        return -math.inf, math.inf
    floor, cap = sorted(now * limit for limit in limits)
    return floor, cap


def _skews(terms: Sequence[Term], spreads: Floats) -> Floats:
    """As third moments add up: many skewed lines make a nearly even total."""
    skews = np.array([term.path.skew for term in terms])
    together: Floats = skews @ spreads**3 / (np.square(spreads).sum(axis=0) ** 1.5 + 1e-300)
    return together
