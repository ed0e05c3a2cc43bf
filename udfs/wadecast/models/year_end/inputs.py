"""The inputs to one line's year-end forecast."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wadecast.models.automatic.adding_up import Path
from wadecast.models.common import Floats, gaps_as_zero, unit_of
from wadecast.models.year_end.budget import PhasedBudget
from wadecast.models.year_end.history import comparable_history
from wadecast.models.year_end.simple_methods import spread_remainder


@dataclass(frozen=True, eq=False)
class LineInputs:
    """A line's figures, statistical forecast and budget. A total that is not known is NaN."""

    figures: Floats  # one or more, from its first to the last actual period
    path: Path  # its statistical forecast of the remaining periods
    periods_per_year: int
    is_flow: bool = True  # the simple methods are not for balances and ratios
    phased_budget: PhasedBudget | None = None
    annual_budget: float = math.nan
    last_year_total: float = math.nan  # used where last year's periods are not known
    least_spread: float = 0.0  # of a period; for a flow, 1 % of the size of the books' average line

    @property
    def periods_left(self) -> int:
        return int(self.path.steps.stop - self.path.steps.start)

    @cached_property
    def unit(self) -> float:
        planned = self.phased_budget.remaining if self.phased_budget else np.zeros(0)
        single_figures = [self.annual_budget, self.last_year_total, self.least_spread]
        return unit_of(gaps_as_zero(np.concatenate([self.figures, planned, single_figures])))

    @cached_property
    def history(self) -> Floats:
        """The comparable history, divided by `unit` as all figures in the calculation are."""
        history = comparable_history(self.figures, self.path.model.cleaned, self.periods_per_year)
        return history / self.unit

    @cached_property
    def is_all_zero(self) -> bool:
        return not gaps_as_zero(self.figures).any()

    @property
    def has_stopped(self) -> bool:
        return not self.is_all_zero and not self.history.any()

    @property
    def lacks_history(self) -> bool:
        """Whether there is under a year of figures, or none but zeros, to show a pattern."""
        return len(self.history) < self.periods_per_year or self.is_all_zero

    def remaining_of_total(self, total: float, pattern: Floats) -> Floats:
        """Return a year's total less the year to date, spread like `pattern`, over `unit`."""
        periods_elapsed = self.periods_per_year - self.periods_left
        elapsed = self.figures[max(0, len(self.figures) - periods_elapsed) :]
        return spread_remainder(total / self.unit, float(np.nansum(elapsed / self.unit)), pattern)

    def clip_to_limits(self, values: Floats) -> Floats:
        return values.clip(self.path.model.floor / self.unit, self.path.model.cap / self.unit)
