"""An archive of forecasts: what each forecaster said of each line, round after round."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wadecast.models.common import Floats, Indexes


@dataclass(frozen=True)
class Archive:
    """Periods are counted from 0, without a gap, from the first actual or round to the last figure.

    A round is known by the period in which it was made, and knows the actuals of earlier periods
    only. Its forecast at lead k is for the period k later, so lead 0 is the round's own period.
    NaN stands wherever there is no figure.
    """

    lines: tuple[str, ...]
    forecasters: tuple[str, ...]
    actuals: Floats  # by line and period
    made: Indexes  # the period of each round, rising
    forecasts: Floats  # by line, forecaster, round and lead
    season: int = 1  # the periods in a cycle, such as 12 for months
    # The lines that add up others: for each, the sign of every part. A part may be a total too.
    totals: Mapping[int, Mapping[int, float]] = field(default_factory=dict)
    # False if the table does not say when its forecasts were made. Each past period is then a
    # round of its own at lead 0, and all the periods after the last actual are the latest round.
    has_leads: bool = True
    # What the user calls each round, such as "3+9", or nothing. A name comes back each year.
    round_names: tuple[str, ...] = ()
    own_forecaster: int | None = None  # which of the forecasters is Wadecast, if it has joined in

    @cached_property
    def periods(self) -> Indexes:
        """The period that each round and lead is for. It may lie past the last one."""
        return self.made[:, None] + np.arange(self.forecasts.shape[3])

    @cached_property
    def outcomes(self) -> Floats:
        """The actual that each forecast is judged by: by line, round and lead."""
        beyond = np.full((len(self.lines), 1), np.nan)
        padded = np.hstack([self.actuals, beyond])
        return padded[:, np.minimum(self.periods, self.actuals.shape[1])]
