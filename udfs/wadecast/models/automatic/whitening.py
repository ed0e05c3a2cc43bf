"""A few simple models of a series, for telling its ordinary movements from the rest.

Each is a straight line, plus noise, a wandering level and a seasonal pattern in set proportions.
Whitening turns a series into errors that are independent under the model, so that any effect on
it, such as a one-off or a step, is estimated by ordinary least squares. An error depends on
earlier values only, so one matrix serves series of every length up to its size.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from wadecast.models.automatic.state_space import WINDOW
from wadecast.models.common import Floats

# Variances, as multiples of the noise's. Chosen on M3.
_WANDERINGS = (0.003, 0.08, 0.7, 12.0)
_PATTERNS = (0.0, 0.7, 6.0, 80.0)
_BENDING, _PATTERN_DRIFT = 0.003, 0.01
_SMOOTH_SHARE = 0.5
LONGEST_PATTERN = 60


@dataclass(frozen=True)
class Fit:
    """Each model's least-squares fit of some effects."""

    errors: Floats  # by model and period; of a block without effects, by series first
    sizes: Floats  # by model and effect
    bases: Floats  # by model: an orthonormal basis of the whitened effects
    spreads: Floats  # by model and effect: the standard error of its size, per unit of noise
    log_volumes: Floats
    freedom: int

    def scores(self, explained: Floats | float = 0.0) -> Floats:
        """Log-likelihoods, were a further sum of squares explained."""
        left = np.square(self.errors).sum(axis=-1) - explained
        scores: Floats = -self.log_volumes - self.freedom / 2 * np.log(np.maximum(left, 1e-24))
        return scores


class Whitener:
    def __init__(self, season: int, size: int) -> None:
        time = np.arange(size)
        walk = np.minimum.outer(time, time) * 1.0
        ramp = np.maximum(time[:, None] - time, 0.0)
        apart = time[:, None] - time
        # Neighbouring months are often alike, but one month may also stand alone.
        smooth = np.exp(-2 * np.square(np.sin(np.pi * apart / season) / 0.8))
        same = apart % season == 0
        pattern = (
            _SMOOTH_SHARE * smooth + (1 - _SMOOTH_SHARE + _PATTERN_DRIFT * walk / season) * same
        )
        models = list(product(_WANDERINGS, _PATTERNS if season > 1 else _PATTERNS[:1]))
        self.patterns = np.array([share * (1 + wander) for wander, share in models])
        self.pattern = pattern
        wandering = walk + _BENDING * ramp @ ramp.T
        covariances = np.array(
            [
                np.eye(size) + wander * wandering + share * pattern
                for (wander, _), share in zip(models, self.patterns, strict=True)
            ]
        )
        # Second differences take the straight line out, whatever its height and slope.
        differences = np.diff(np.eye(size), 2, axis=0)
        roots = np.linalg.cholesky(np.diff(np.diff(covariances, 2, axis=1), 2, axis=2))
        self._matrices = np.tril(np.linalg.solve(roots, differences), 2)
        self._log_volumes = np.log(roots.diagonal(axis1=1, axis2=2)).cumsum(axis=1)
        self._steps = self._matrices[:, :, ::-1].cumsum(axis=2)[:, :, ::-1].copy()
        self._energies = [
            np.square(errors).cumsum(axis=1) for errors in (self._matrices, self._steps)
        ]

    def spikes(self, count: int) -> Floats:
        """By model, the errors that a unit in each period causes."""
        return self._matrices[:, : count - 2, :count]

    def steps(self, count: int) -> Floats:
        """By model, the errors that a unit from each period on causes."""
        return self._steps[:, : count - 2, :count]

    def energies(self, count: int) -> list[Floats]:
        """The sums of squares of `spikes` and of `steps`."""
        return [sums[:, count - 3, :count] for sums in self._energies]

    def fit_plain(self, z: Floats) -> Fit:
        """The fit without any effects, of one series or of a block with a row for each."""
        count, models = z.shape[-1], len(self._matrices)
        errors, none = self.spikes(count) @ (z - z[..., :1]).T, np.zeros((models, 0))
        return Fit(
            errors=errors if z.ndim == 1 else np.ascontiguousarray(errors.transpose(2, 0, 1)),
            sizes=none,
            bases=np.zeros((models, count - 2, 0)),
            spreads=none,
            log_volumes=self._log_volumes[:, count - 3],
            freedom=count - 2,
        )

    def fit(self, z: Floats, effects: list[Floats]) -> Fit:
        """Each effect is a shape over the periods, such as a step. None follows from the others."""
        if not effects:
            return self.fit_plain(z)
        count = len(z)
        errors, volumes = self.spikes(count) @ (z - z[0]), self._log_volumes[:, count - 3]
        bases, triangles = np.linalg.qr(self.spikes(count) @ np.transpose(effects))
        inverses, along = np.linalg.inv(triangles), errors[:, None] @ bases
        return Fit(
            errors - (along @ bases.transpose(0, 2, 1))[:, 0],
            (along @ inverses.transpose(0, 2, 1))[:, 0],
            bases,
            np.linalg.norm(inverses, axis=2),
            volumes + np.log(np.abs(triangles.diagonal(axis1=1, axis2=2))).sum(axis=1),
            count - 2 - len(effects),
        )


def whitener(season: int, count: int) -> Whitener:
    """One for `count` periods. Most series are short, and a small one is much sooner made."""
    size = WINDOW // 2 if count <= WINDOW // 2 else WINDOW
    return _kept_whitener(season if season <= LONGEST_PATTERN else 1, size)


_kept_whitener = lru_cache(maxsize=5)(Whitener)
