"""What items do to a line: its percentages multiply it, and then its amounts are added."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadecast.models.common import Floats
from wadecast_jobs.assumptions.applying.plan import Effect
from wadecast_jobs.assumptions.model import Item


class Uplift(NamedTuple):
    """A factor and an amount for each period."""

    factors: Floats
    amounts: Floats

    def apply(self, figures: Floats) -> Floats:
        return figures * self.factors + self.amounts


def covered_periods(item: Item, periods: range) -> NDArray[np.bool_]:
    """Return, for each of the periods, whether the item applies in it."""
    places = np.array(periods)
    return (places >= item.start) & (places < (periods.stop if item.stop is None else item.stop))


def uplift_of(effects: Iterable[Effect], periods: range, earlier: Uplift | None = None) -> Uplift:
    """Return what the effects do together, on top of any `earlier` uplift."""
    factors, amounts = map(np.copy, earlier or (np.ones(len(periods)), np.zeros(len(periods))))
    for effect in effects:
        covered = covered_periods(effect.item, periods)
        factors[covered] *= 1 + effect.item.percent
        amounts[covered] += effect.amount
    return Uplift(factors, amounts)


def group_by_line(effects: Iterable[Effect]) -> dict[str, list[Effect]]:
    grouped: dict[str, list[Effect]] = {}
    for effect in effects:
        grouped.setdefault(effect.line, []).append(effect)
    return grouped
