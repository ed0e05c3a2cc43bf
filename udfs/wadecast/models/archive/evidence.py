"""A ratio that is learnt period by period, and believed only as far as it is more than luck."""

from functools import lru_cache

import numpy as np

from wadecast.models.archive.common import ratio
from wadecast.models.common import Floats

_PRIOR_PERIODS = 4.0
_POWER = 2.0


@lru_cache(maxsize=1)
def nearness(leads: int) -> Floats:
    """How much each lead counts toward each other: 1 for itself, a quarter for the next."""
    apart = np.subtract.outer(np.arange(leads), np.arange(leads))
    weights: Floats = (1.0 + apart**2) ** -_POWER
    return weights


class Evidence:
    """Estimates Σ above / Σ below for each line, from arrays whose axes are line, …, lead."""

    def __init__(self, shape: tuple[int, ...], threshold: float) -> None:
        self._all_lines, self._each_line = _Ratio(shape[1:]), _Ratio(shape)
        self._threshold = threshold

    def add(self, above: Floats, below: Floats) -> None:
        """Take in one period. Both are 0 where there is no figure, and are free of units."""
        leads = above.shape[-1]
        above, below = (
            (each.reshape(-1, leads) @ nearness(leads)).reshape(each.shape)
            for each in (above, below)
        )
        self._all_lines.add(above.sum(axis=0), below.sum(axis=0))
        self._each_line.add(above, below)

    def estimate(self) -> Floats:
        common = self._all_lines.shrunk_toward(np.zeros(1), self._threshold)
        return self._each_line.shrunk_toward(common, self._threshold)


class _Ratio:
    def __init__(self, shape: tuple[int, ...]) -> None:
        self.value, self.weight, self.squared_weights = np.zeros((3, *shape))
        self.surprise, self.squares, self.products = np.zeros((3, *shape))

    def add(self, above: Floats, below: Floats) -> None:
        surprise = above - self.value * below
        weight = self.weight + below
        per_weight = ratio(1.0, weight, 0.0)
        self.value += surprise * per_weight
        surprise *= np.sqrt(self.weight * per_weight)
        self.squares += surprise**2
        self.products += surprise * self.surprise
        self.squared_weights += below**2
        self.surprise, self.weight = surprise, weight

    def shrunk_toward(self, start: Floats, threshold: float) -> Floats:
        periods = ratio(self.weight**2, self.squared_weights, 0.0)
        lead = np.arange(periods.shape[-1])
        seen = np.maximum(ratio(self.products, self.squares, 0.0), 0.0)
        persistence = (periods * seen + _PRIOR_PERIODS * lead / (lead + 1)) / (
            periods + _PRIOR_PERIODS
        )
        independent = periods * (1 - persistence) / (1 + persistence)
        gap = self.value - start
        luck = ratio(self.squares * periods, (independent - 1) * (self.weight * gap) ** 2, np.inf)
        shrunk: Floats = start + gap * np.maximum(1 - threshold * luck, 0.0)
        return shrunk
