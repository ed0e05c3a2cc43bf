"""Learns from each closed period how to correct and weigh the forecasters."""

import numpy as np

from wadecast.models.archive.common import MEMORY, ratio
from wadecast.models.archive.evidence import Evidence
from wadecast.models.common import Floats, Mask, gaps_as_zero

# The t² from which evidence starts to count. A wrong correction, or a wrong share for Wadecast,
# adds an error of its own, whereas wrong weights only choose among the people's.
_TO_REWEIGH, _TO_CORRECT = 1.0, 2.0
# Misses are taken to be correlated by no more than this, so weights go by at most the 8th power.
_MOST_ALIKE = 0.75
# Lest a line that is always met, such as the rent, outweigh all others: a share of its actual.
_LEAST_MISS = 0.01
# Keeps the weight of a forecaster who never misses finite.
_LEAST_RATIO = 0.05


class Weigher:
    """Forecasts are by line, forecaster and lead, with NaN where there is none.

    People start with equal weights and no corrections. Wadecast starts with no weight, and earns
    the share of the way from their blend to its own forecast that the actuals have gone.
    """

    def __init__(self, lines: int, is_person: Mask, leads: int) -> None:
        self._is_person = is_person
        shape = (lines, int(is_person.sum()), leads)
        self._on_bias, self._high_by = Evidence(shape, _TO_CORRECT), np.zeros(shape)
        self._on_skill, self._merit = Evidence(shape, _TO_REWEIGH), np.ones(shape)
        self._on_own = Evidence((lines, leads), _TO_CORRECT)
        self._own_share, self._usual_miss = np.zeros((2, lines, leads))
        # By line. They start as if after one period of unrelated misses.
        self._disagreement, self._squared_misses = np.ones((2, lines))

    def weigh(self, forecasts: Floats) -> tuple[Floats, Floats]:
        """Return each forecast's weight, and what to add to it for bias. Both are 0 for a gap."""
        people = forecasts[:, self._is_person]
        merit = self._merit * ~np.isnan(people)
        all_merit = merit.sum(axis=1, keepdims=True)
        joins_in = ~np.isnan(forecasts[:, ~self._is_person]) & (all_merit > 0)
        own_share = self._own_share[:, None] * joins_in
        left = 1 - own_share.sum(axis=1, keepdims=True)
        weights, added = np.zeros((2, *forecasts.shape))
        weights[:, self._is_person] = merit * ratio(left, all_merit, 0.0)
        weights[:, ~self._is_person] = own_share
        added[:, self._is_person] = -self._high_by * gaps_as_zero(people)
        return weights, added

    def learn(self, forecasts: Floats, actual: Floats) -> None:
        """Take in one period: each line's actual, and what was forecast for it at each lead."""
        people = forecasts[:, self._is_person]
        is_judged = ~np.isnan(people) & ~np.isnan(actual)[:, None, None]
        people, actual = np.where(is_judged, people, 0.0), gaps_as_zero(actual)[:, None, None]
        errors = (people * (1 - self._high_by) - actual) * is_judged
        # In multiples of their usual miss, lines and leads of any size can be added up.
        per_miss = self._per_usual_miss(errors, is_judged, actual[:, 0])[:, None]
        people, actual, errors = people * per_miss, actual * per_miss, errors * per_miss

        self._on_bias.add(np.sign(people) * (people - actual), np.abs(people))
        self._high_by = self._on_bias.estimate().clip(-1, 1)
        if not self._is_person.all():
            own_errors = forecasts[:, ~self._is_person] * per_miss - actual
            self._learn_own_share(errors, is_judged, own_errors[:, 0])
        self._learn_merit(errors, is_judged & (is_judged.sum(axis=1, keepdims=True) > 1))

    def _per_usual_miss(self, errors: Floats, is_judged: Mask, actual: Floats) -> Floats:
        """Bring each line's and lead's usual miss up to date, and return 1 / that, or else 0."""
        count = is_judged.sum(axis=1)
        latest = ratio(np.abs(errors).sum(axis=1), count, 0.0) + _LEAST_MISS * np.abs(actual)
        kept = np.where(count > 0, MEMORY * (self._usual_miss > 0), 1.0)
        self._usual_miss = kept * self._usual_miss + (1 - kept) * latest
        return ratio(1.0, self._usual_miss, 0.0)

    def _learn_own_share(self, errors: Floats, is_judged: Mask, own_errors: Floats) -> None:
        merit = self._merit * is_judged
        blend_errors = ratio((merit * errors).sum(axis=1), merit.sum(axis=1))
        pull = gaps_as_zero(own_errors - blend_errors)
        self._on_own.add(-np.sign(pull) * gaps_as_zero(blend_errors), np.abs(pull))
        self._own_share = self._on_own.estimate().clip(0, 1)

    def _learn_merit(self, errors: Floats, has_rival: Mask) -> None:
        """Merit is (a person's miss / the average on the same periods)^(−2 / (1 − ρ)).

        Unrelated misses cancel, so even the weaker forecasters are worth keeping. The more alike
        the misses are, as measured by their correlation ρ, the more should go to the best.
        """
        errors, count = errors * has_rival, has_rival.sum(axis=1)
        misses = np.abs(errors)
        average = ratio(misses.sum(axis=1), count, 0.0)[:, None] * has_rival
        self._on_skill.add(misses - average, average)
        squares = (errors**2).sum(axis=1)
        scatter = squares - ratio(errors.sum(axis=1) ** 2, count, 0.0)
        leads = np.maximum((count > 0).sum(axis=1), 1)
        self._squared_misses += ratio(squares, count, 0.0).sum(axis=1) / leads
        self._disagreement += ratio(scatter, count - 1, 0.0).sum(axis=1) / leads
        alike = (1 - self._disagreement / self._squared_misses).clip(0, _MOST_ALIKE)
        ratios = np.maximum(1 + self._on_skill.estimate(), _LEAST_RATIO)
        self._merit = ratios ** (-2 / (1 - alike))[:, None, None]
