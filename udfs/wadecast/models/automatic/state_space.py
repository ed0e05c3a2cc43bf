"""Exponential smoothing with a level, a damped trend and a season, averaged over a grid.

No optimiser runs. These models are linear in the data, so the errors of a whole grid of parameters
are one matrix product, and each one's starting state is a least-squares fit. The grid's models
are then averaged by their likelihood, which is steadier on short histories than the best alone.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats, Indexes

# Smoothing has long forgotten anything older, and the cost stops growing here.
WINDOW = 160
_ALPHAS = (0.02, 0.07, 0.15, 0.25, 0.4, 0.55, 0.7, 0.85, 1.0)

_KEPT_BYTES = 8 * 2**20
# Errors worked out at once. More would leave the processor's cache, and be allocated afresh.
_MOST_ERRORS = 200_000
# The responses to a step in each period grow with the square of the length: 4 MB at this one.
_LONGEST_BY_STEPS = 72
# A sum of squares that is a smaller share than this of the steps' own has lost too many digits.
_NEARLY_EXACT = 1e-3
# The parts of a state. Noise is the standard deviation of one-step errors.
LEVEL, TREND, NOISE, ALPHA, BETA, DAMPING, GAMMA = range(7)


class States(NamedTuple):
    """Where smoothing ended, with a row for each series.

    h periods on, the forecast is level + trend·(φ + … + φʰ) + that period's season.
    """

    parts: Floats
    seasons: Floats  # for the next periods, in order


class _Responses(NamedTuple):
    """What each model makes of each series: by series, model and part."""

    squares: Floats  # the sum of the squared errors, which has no parts
    ends: Floats  # the last level and the last trend
    seasons: Floats  # by phase, from the first period's


class ParameterGrid:
    """Models by (α, β, φ, γ), with all that does not depend on the data worked out once."""

    def __init__(self, models: Iterable[tuple[float, ...]], season: int = 1, *, trend: bool = True):
        self.season, self.trend, self.window = season, trend, max(WINDOW, 4 * season)
        parameters = np.array(list(models))
        lags = np.arange(self.window)
        alpha, beta, phi, gamma = parameters.T[:, :, None]
        fading = phi**lags
        climbs = np.cumsum(fading, axis=1) - 1
        # How an error moves later values; its inverse turns values into errors.
        effects = alpha + beta * climbs + gamma * (lags % season == 0)
        inverse = np.zeros_like(effects)
        inverse[:, 0] = 1.0
        for lag in range(1, self.window):
            inverse[:, lag] = -np.einsum("ij,ij->i", inverse[:, :lag], effects[:, lag:0:-1])
        stable = np.abs(inverse[:, -2 * season :]).max(axis=1) < 1
        self.parameters, self.inverse = parameters[stable], inverse[stable]
        fading, climbs = fading[stable], climbs[stable]
        alpha, beta, phi, _ = self.parameters.T[:, :, None]
        # What an error, the oldest first, leaves in the last level and the last trend.
        self._left = np.stack([alpha + beta * climbs, beta * fading], axis=2)[:, ::-1].copy()
        # The same of the starting trend, by the length of the series.
        self._first_left = np.stack([climbs + fading * phi, fading * phi], axis=2)

        # The errors that one unit of each starting value would cause: each season's, the trend's.
        shapes = [(lags % season == phase) * 1.0 for phase in range(season)]
        if trend:
            shapes.append(climbs + fading * phi)
        size = 2 * self.window
        spectrum = np.fft.rfft(self.inverse, size)
        caused = [
            np.fft.irfft(spectrum * np.fft.rfft(shape, size))[:, : size // 2] for shape in shapes
        ]
        self.start_errors = np.stack(caused, axis=1)
        self._solvers: dict[int, tuple[Floats, Floats]] = {}
        self._step_responses = lru_cache(1)(self._respond_to_steps)

    def fit(self, series: Floats) -> States:
        """The averaged state of each row. All have one length, so they share the algebra."""
        recent = series[:, -self.window :]
        count, n = recent.shape
        moves = recent - recent[:, :1]
        # The responses to steps cost as much as n series do, but then serve block after block.
        is_by_steps = n <= min(2 * count, _LONGEST_BY_STEPS)
        responses = self._responses_by_steps(moves) if is_by_steps else self._responses(moves)
        return self._averaged(responses, recent[:, 0], n)

    def _responses(self, moves: Floats) -> _Responses:
        size = max(1, _MOST_ERRORS // (len(self.parameters) * moves.shape[1]))
        smoothed = (self._smooth(moves[at : at + size]) for at in range(0, len(moves), size))
        blocks = [(np.vecdot(errors, errors), ends, seasons) for errors, ends, seasons in smoothed]
        return _Responses(*map(np.concatenate, zip(*blocks, strict=True)))

    def _smooth(self, moves: Floats) -> tuple[Floats, Floats, Floats]:
        """The errors, ends and seasons, by series, model and part. All are linear in the series."""
        n, season = moves.shape[1], self.season
        errors, caused = filtered(self.inverse[:, :n], moves), self.start_errors[:, :, :n]
        starts = errors @ caused.mT @ self._solver(n)[0]
        errors -= starts @ caused
        ends, seasons = errors @ self._left[:, -n:], starts[:, :, :season]
        if self.trend:
            ends += starts[:, :, -1:] * self._first_left[:, n - 1, None]
        if season > 1:
            phases = np.arange(n)[:, None] % season == np.arange(season)
            seasons = seasons + self.parameters[:, 3, None, None] * (errors @ phases.astype(float))
        return errors.swapaxes(0, 1), ends.swapaxes(0, 1), seasons.swapaxes(0, 1)

    def _responses_by_steps(self, moves: Floats) -> _Responses:
        """The same, from the steps between periods: one product serves all series and models.

        The states are linear in the steps, and the sum of squares in their products by pairs.
        """
        (first, second), squares, ends, seasons = self._step_responses(moves.shape[1])
        steps = np.diff(moves)
        by_step = steps.T.copy()  # whole rows are gathered much sooner than columns
        products = by_step[first]
        products *= by_step[second]
        squares = products.T @ squares
        is_nearly_exact = squares.min(axis=1) < _NEARLY_EXACT * np.vecdot(steps, steps)
        if is_nearly_exact.any():
            squares[is_nearly_exact] = self._responses(moves[is_nearly_exact]).squares
        return _Responses(squares, np.tensordot(steps, ends, 1), np.tensordot(steps, seasons, 1))

    def _respond_to_steps(self, n: int) -> tuple[tuple[Indexes, Indexes], Floats, Floats, Floats]:
        """The pairs of steps, and what each pair adds to the squares and each step to the rest."""
        errors, ends, seasons = self._smooth(np.triu(np.ones((n - 1, n)), 1))
        first, second = np.triu_indices(n - 1)
        by_model = errors.swapaxes(0, 1)
        squares = (by_model @ by_model.mT)[:, first, second] * np.where(first == second, 1, 2)
        return (first, second), squares.T, ends.copy(), seasons.copy()

    def _averaged(self, responses: _Responses, firsts: Floats, n: int) -> States:
        """`firsts` are the first of the series' n values, which were taken out of them."""
        squares, ends, seasons = responses
        count, season = len(firsts), self.season
        freedom = max(1, n - self.start_errors.shape[1])
        variances = squares / freedom + 1e-30
        # The determinant integrates the starting state out, so fitting it earns no credit.
        scores = -0.5 * (freedom * np.log(variances) + self._solver(n)[1])
        weights = np.exp(scores - scores.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)

        seasons = (weights[:, None] @ seasons)[:, 0, np.arange(n, n + season) % season]
        centres = seasons.sum(axis=1) / season
        parts = np.empty((count, GAMMA + 1))
        parts[:, :NOISE] = (weights[:, None] @ ends)[:, 0]
        parts[:, LEVEL] += firsts + centres
        parts[:, NOISE] = np.sqrt((weights * variances).sum(axis=1))
        parts[:, ALPHA:] = weights @ self.parameters
        # Damping matters in proportion to the trend that it damps.
        pulls = weights * (np.abs(ends[:, :, TREND]) + 1e-300)
        parts[:, DAMPING] = pulls @ self.parameters[:, 2] / pulls.sum(axis=1)
        return States(parts, seasons - centres[:, None])

    def _solver(self, n: int) -> tuple[Floats, Floats]:
        """The inverse of each model's Gram matrix for its starting state, and its log-
        determinant.
        """
        if found := self._solvers.get(n):
            return found
        caused = self.start_errors[:, :, :n]
        grams = caused @ caused.transpose(0, 2, 1)
        if grams.nbytes * len(self._solvers) > _KEPT_BYTES:
            self._solvers.clear()
        solver = np.asarray(np.linalg.inv(grams), float), np.linalg.slogdet(grams)[1]
        self._solvers[n] = solver
        return solver


def filtered(filters: Floats, series: Floats) -> Floats:
    """By filter, series and period: the filter's sum over that period and those before it."""
    count, n = series.shape
    padded = np.zeros((count, 2 * n))
    padded[:, n:] = series
    row, cell = padded.strides
    lagged = np.ndarray((n, count, n), float, padded, n * cell, (-cell, row, cell))
    sums: Floats = (filters @ lagged.reshape(n, count * n)).reshape(-1, count, n)
    return sums


@lru_cache(maxsize=1)
def level_grid() -> ParameterGrid:
    return ParameterGrid(((alpha, 0, 1, 0) for alpha in _ALPHAS), trend=False)


@lru_cache(maxsize=1)
def steady_trend_grid() -> ParameterGrid:
    return ParameterGrid((alpha, 0, 1, 0) for alpha in _ALPHAS)


@lru_cache(maxsize=1)
def damped_trend_grid() -> ParameterGrid:
    return ParameterGrid(
        (alpha, alpha * share, phi, 0)
        for alpha in _ALPHAS
        for share in (0, 0.05, 0.15, 0.4)
        for phi in (0.8, 0.9, 0.95, 0.98, 1)
    )


@lru_cache(maxsize=4)
def seasonal_grid(season: int) -> ParameterGrid:
    trends = ((0, 1), (0.03, 0.98), (0.1, 0.95), (0.3, 0.85))
    return ParameterGrid(
        (
            (alpha, alpha * share, phi, (1 - alpha) * change)
            for alpha in (0.04, 0.15, 0.3, 0.5, 0.7, 0.95)
            for share, phi in trends
            for change in (0.02, 0.25, 0.6)
        ),
        season,
    )
