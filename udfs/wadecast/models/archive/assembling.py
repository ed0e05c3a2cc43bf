"""From a list of forecasts to an archive's array, without the entries that are no forecasts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadecast.errors import InputError
from wadecast.limits import MAX_ARCHIVE_CELLS
from wadecast.models.common import Floats, Indexes, Mask

# Figures are taken for copies of the actuals if this share of them, and this many, equal those.
_SHARE_COPIED, _FEWEST_COPIED = 0.8, 4


class Entries(NamedTuple):
    """Forecasts as a list. Each array has an item for each entry, and periods count from 0."""

    line: Indexes
    forecaster: Indexes
    made: Indexes  # the period in which it was made
    period: Indexes  # the period that it is for
    value: Floats
    # Rises with the day on which it was made, to order two rounds within a period.
    day: Indexes

    def at(self, places: Indexes) -> "Entries":
        columns: list[NDArray[Any]] = [column[places] for column in self]
        return Entries(*columns)


class Assembled(NamedTuple):
    """`Archive.made` and `Archive.forecasts`, with the places of the entries that were left out."""

    made: Indexes
    forecasts: Floats
    closed: Indexes  # for a period that had ended when the round was made
    superseded: Indexes  # a later round in the same period gives the same line and period
    # Two entries of one day that give different figures for the same thing. The caller refuses.
    clash: tuple[int, int] | None


def assemble(
    entries: Entries, actuals: Floats, forecasters: int, *, are_all_open: bool = False
) -> Assembled:
    """Lay the entries out by line, forecaster, round and lead. `actuals` is by line and period.

    `are_all_open` is for a caller who has already told forecasts from copies of the actuals.
    """
    is_closed = _closed(entries, actuals, forecasters) & (not are_all_open)
    kept = np.flatnonzero(~is_closed)
    if not len(kept):
        raise InputError(
            "Every forecast is for a period that had already ended, or is a copy of the actual. "
            "Check the dates on which the forecasts were made."
        )
    line, forecaster, made, period, value, day = entries.at(kept) if is_closed.any() else entries
    has_round = np.bincount(made) > 0
    rounds = np.flatnonzero(has_round)
    lead = period - made
    shape = (len(actuals), forecasters, len(rounds), int(lead.max()) + 1)
    require_within_limit(*shape)
    cell = (line, forecaster, (np.cumsum(has_round) - 1)[made], lead)
    place = np.asarray(np.ravel_multi_index(cell, shape))
    forecasts = np.full(shape, np.nan)
    latest, earlier, clash = _latest_of_each(place, day, value)
    forecasts.ravel()[place[latest]] = value[latest]
    return Assembled(
        made=rounds,
        forecasts=forecasts,
        closed=np.flatnonzero(is_closed),
        superseded=kept[earlier],
        clash=clash and (int(kept[clash[0]]), int(kept[clash[1]])),
    )


def require_within_limit(lines: int, forecasters: int, rounds: int, leads: int) -> None:
    if (cells := lines * forecasters * rounds * leads) > MAX_ARCHIVE_CELLS:
        raise InputError(
            f"The archive is too large. Its lines ({lines:,}), forecasters ({forecasters:,}), "
            f"rounds ({rounds:,}) and leads ({leads:,}) multiply to {cells:,}, and the limit is "
            f"{MAX_ARCHIVE_CELLS:,}. Take fewer lines at a time, or leave out the oldest rounds."
        )


def _closed(entries: Entries, actuals: Floats, forecasters: int) -> Mask:
    """Return which entries are for a period that had ended when they were made.

    That is any period before the round's own. It is the round's own too where a forecaster nearly
    always gives the very actual for it, as in a round that is dated by the month just closed.
    """
    lead = entries.period - entries.made
    own = np.flatnonzero(lead == 0)
    line, period, forecaster = entries.line[own], entries.period[own], entries.forecaster[own]
    actual = actuals[line, period]
    # Anyone can foretell a line that does not move, such as the rent.
    tells = ~np.isnan(actual) & (actual != 0) & (actual != actuals[line, period - 1])
    is_copy = tells & np.isclose(entries.value[own], actual, rtol=1e-9, atol=0)
    copies = np.bincount(forecaster[is_copy], minlength=forecasters)
    judged = np.bincount(forecaster[tells], minlength=forecasters)
    does_copy = (copies >= _FEWEST_COPIED) & (copies >= _SHARE_COPIED * judged)
    is_closed: Mask = (lead < 0) | ((lead == 0) & does_copy[entries.forecaster])
    return is_closed


def _latest_of_each(
    place: Indexes, day: Indexes, value: Floats
) -> tuple[Indexes, Indexes, tuple[int, int] | None]:
    """Return the latest entry for each place, the others, and two of one day that disagree."""
    if np.bincount(place).max() == 1:
        return np.arange(len(place)), np.arange(0), None
    order = np.lexsort((day, place))
    first, second = order[:-1], order[1:]
    is_repeated = place[first] == place[second]
    clashes = np.flatnonzero(
        is_repeated & (day[first] == day[second]) & (value[first] != value[second])
    )
    clash = (int(first[clashes[0]]), int(second[clashes[0]])) if len(clashes) else None
    return order[np.append(~is_repeated, True)], first[is_repeated], clash
