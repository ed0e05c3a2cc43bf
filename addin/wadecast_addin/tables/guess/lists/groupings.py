"""Which columns part a list's amounts into series."""

from itertools import combinations

import numpy as np

from wadecast.limits import MAX_SERIES
from wadecast.models.common import Floats
from wadecast_addin.tables import words
from wadecast_addin.tables.guess.lists import vocabulary
from wadecast_addin.tables.guess.lists.uses import is_description
from wadecast_addin.tables.panel import Indexes
from wadecast_addin.tables.shapes.lists.groups import Grouping, agreement, keys_of
from wadecast_addin.tables.text import spaced

_MOST_BY_DEFAULT = 2


def distinct_groupings(groupings: list[Grouping]) -> list[Grouping]:
    """Of a code and the name that goes with it, the name. Descriptions only for want of others."""
    kept: list[Grouping] = []
    for one in [one for one in groupings if not is_description(one.column)] or groupings:
        twins = [at for at, other in enumerate(kept) if np.array_equal(other.codes, one.codes)]
        if not twins:
            kept.append(one)
        elif all(map(words.is_code, kept[twins[0]].labels)):
            kept[twins[0]] = one
    return kept


def usual_groupings(offered: list[Grouping], own: list[Indexes] | None) -> list[Grouping]:
    """`own` are the periods and versions of a list that has its own period.

    If one or two columns leave no two of its rows alike, the others only describe those.
    """
    count = len(offered[0].codes) if offered else 0
    chosen = offered if len(offered) <= _MOST_BY_DEFAULT else []
    pairs = (list(some) for size in (1, 2) for some in combinations(offered[:8], size))
    for some in pairs if own and not chosen else ():
        if own and len(keys_of([*own, *(one.codes for one in some)], count)[1]) == count:
            chosen = some
            break
    if len(keys_of([one.codes for one in chosen], count)[1]) > MAX_SERIES:
        chosen = []
    return chosen


def accounts_of_journal(
    offered: list[Grouping], amounts: Floats, periods: Indexes
) -> list[Grouping]:
    """Where debits and credits cancel in every period, only the accounts have anything to
    forecast.
    """
    figures = np.nan_to_num(amounts)
    if np.abs(np.bincount(periods, figures)).sum() > 1e-6 * np.abs(figures).sum():
        return []
    named = [one for one in offered if vocabulary.ACCOUNT.found_in(spaced(one.column.heading))]
    return [max(named, key=lambda one: len(one.labels))] if named else offered[-1:]


def with_units(
    chosen: list[Grouping], offered: list[Grouping], currencies: Grouping | None
) -> list[Grouping]:
    """Dollars are not added to euros, nor tonnes to litres."""
    units = [one for one in offered if vocabulary.UNITS.is_all_of(one.column.heading)]
    taken = {one.column.line for one in chosen}
    chosen = chosen + [one for one in units if one.column.line not in taken]
    if currencies is None:
        return chosen
    keys, _ = keys_of([one.codes for one in chosen], len(currencies.codes))
    return chosen if agreement(keys, currencies.codes) == 1 else [*chosen, currencies]
