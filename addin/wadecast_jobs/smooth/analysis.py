"""Brown's smoothing beside Wade's, each at its own optimal α."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wadecast.errors import InputError
from wadecast.models import smoothing
from wadecast.models.common import Floats, finite
from wadecast.models.smoothing import Smoother
from wadecast_books import Books

_FEWEST = 3


@dataclass(frozen=True)
class SmoothingFit:
    model: Smoother
    alpha: float
    sse: float
    forecasts: Floats  # made after each value, so the last is the next value's; NaN at a pole


class AlphaTrial(NamedTuple):
    """A model at an α of the user's choosing. At Wade's pole, it has no figures."""

    model: str
    sse: float | None
    best_sse: float
    next_value: float | None


class SmoothResult:
    def __init__(self, books: Books, m: int | None) -> None:
        self.books, self.series = books, books.columns[0]
        self.series.require_length(_FEWEST)
        self.values = self.series.figures
        count = len(self.values)
        self.m = m or count - 1
        if self.m >= count:
            raise InputError(
                f"m is {m}, but the series has {count} figures. Enter at most {count - 1}."
            )
        self.labels = books.calendar.labels[self.series.span]
        self.brown, self.wade = (self._smooth(model) for model in Smoother)
        self.similarity = smoothing.similarity(self.wade.alpha, count)
        self.band = smoothing.agreement_band(count)
        self.correction_matters = self.similarity < smoothing.AGREEMENT_LEVEL

    def curve(self) -> Floats:
        """Return rows of α, Brown's SSE and Wade's, with more near each narrow minimum."""
        near = np.add.outer([self.brown.alpha, self.wade.alpha], [-0.01, -0.004, 0, 0.004, 0.01])
        alphas = np.unique(np.concatenate([np.arange(100) / 50, near.ravel().clip(0, 2)]))
        curves = [smoothing.sse(model, self.values, alphas, self.m) for model in Smoother]
        table = np.column_stack([alphas, *curves])
        return np.where(np.isinf(table), np.nan, table)

    def try_alpha(self, alpha: float) -> list[AlphaTrial]:
        trials = []
        for best in (self.brown, self.wade):
            figures = (
                smoothing.sse(best.model, self.values, np.array([alpha]), self.m)[0],
                smoothing.forecasts(best.model, self.values, alpha)[-1],
            )
            sse, next_value = (float(one) if math.isfinite(one) else None for one in figures)
            trials.append(AlphaTrial(best.model.value, sse, best.sse, next_value))
        return trials

    def _smooth(self, model: Smoother) -> SmoothingFit:
        best = smoothing.optimum(model, self.values, self.m)
        finite(np.array(best.sse))
        return SmoothingFit(
            model, best.alpha, best.sse, smoothing.forecasts(model, self.values, best.alpha)
        )
