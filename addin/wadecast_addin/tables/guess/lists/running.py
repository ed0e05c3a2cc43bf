"""A running balance beside a list's amounts, which shows their direction and their order."""

from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats
from wadecast_addin.tables.guess.lists import vocabulary
from wadecast_addin.tables.guess.lists.survey import Survey
from wadecast_addin.tables.guess.lists.uses import Use
from wadecast_addin.tables.panel import Indexes
from wadecast_addin.tables.shapes.lists.columns import Column
from wadecast_addin.tables.text import spaced

_MOSTLY = 0.7
_PENNY = 0.011


class Running(NamedTuple):
    column: Column
    direction: int  # 1 if the balance rises by each amount, and -1 if it falls
    is_newest_first: bool


def running_balance(
    survey: Survey, figures: Floats, rows: Indexes, share: float = _MOSTLY
) -> Running | None:
    """The column that moves by these figures from each of the rows to the next, if any does."""
    for column in survey.used_as(Use.BALANCE):
        if vocabulary.OPENING.found_in(spaced(column.heading)):
            continue
        balances = survey.read(column).values[rows]
        is_held = ~np.isnan(balances)
        steps, own = np.diff(balances[is_held]), figures[is_held]
        fits = {
            Running(column, direction, is_newest_first): np.count_nonzero(
                np.abs(steps - direction * moves) < _PENNY
            )
            for is_newest_first, moves in ((False, own[1:]), (True, -own[:-1]))
            for direction in (1, -1)
        }
        best = max(fits, key=fits.__getitem__)
        if fits[best] >= max(1, share * len(steps)):
            return best
    return None
