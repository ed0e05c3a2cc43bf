"""Induced ordered weights, GIOWA (Wang, Wang and Zhang, 2014): weights for ranks, not methods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wadecast.models.combining.optimal import optimal_weights
from wadecast.models.common import Floats

# For each period, the methods' column numbers from the best to the worst.
Order = NDArray[np.intp]


@dataclass(frozen=True)
class InducedWeights:
    ranks: Floats
    periods: Floats

    @property
    def future(self) -> Floats:
        """For periods with no actual to rank by: each method's mean period weight."""
        means: Floats = self.periods.mean(axis=0)
        return means / float(means.sum())

    def over(self, count: int, fitted: NDArray[np.intp]) -> Floats:
        """Weights for `count` periods: their own for the fitted ones, future weights elsewhere."""
        weights = np.tile(self.future, (count, 1))
        weights[fitted] = self.periods
        return weights


def order_by_inducing(inducing: Floats) -> Order:
    return np.argsort(-inducing, axis=1, kind="stable")


def order_by_error(actual: Floats, forecasts: Floats) -> Order:
    """The smallest absolute error first. Ties keep the order of the columns.

    100.1 and 99.9 miss 100 by amounts that differ only in binary rounding, the size of which the
    actual tells. They tie.
    """
    misses = np.abs(actual[:, None] - forecasts)
    order = np.argsort(misses, axis=1, kind="stable")
    ascending = ranked(misses, order)
    rounding = 1e-15 * (ascending + np.abs(actual)[:, None])
    places = np.cumsum(np.diff(ascending, axis=1, prepend=0.0) > rounding, axis=1)
    return np.take_along_axis(order, np.lexsort((order, places)), axis=1)


def ranked(table: Floats, order: Order) -> Floats:
    return np.take_along_axis(table, order, axis=1)


def period_weights(rank_weights: Floats, order: Order) -> Floats:
    """Rank weights handed back to the methods that held those ranks."""
    weights = np.empty(order.shape)
    np.put_along_axis(weights, order, rank_weights, axis=1)
    return weights


def induced_weights(errors: Floats, order: Order, criterion: str) -> InducedWeights:
    ranks = optimal_weights(ranked(errors, order), criterion)
    return InducedWeights(ranks, period_weights(ranks, order))
