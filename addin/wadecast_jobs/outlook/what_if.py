"""The year again, with other items: what each item adds, and where each scenario lands."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wadecast_jobs.assumptions.applying.plan import Effect
from wadecast_jobs.assumptions.applying.projections import AssumedBooks, FuturePeriods
from wadecast_jobs.assumptions.model import Item
from wadecast_jobs.forecast.books import Account
from wadecast_jobs.forecast.dependencies import reachable
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.outlook.year_sums import YearSums

SumsWith = Callable[[Sequence[Effect]], YearSums]


@dataclass(frozen=True)
class ItemEffect:
    """What an item adds to the full year of each line that it moves, totals included."""

    name: str
    by_line: Mapping[str, float]


class Scenario(NamedTuple):
    name: str
    headline: YearLine


def forecast_scenarios(
    assumed: AssumedBooks, sums_with: SumsWith, headline: Account
) -> list[Scenario]:
    return [
        Scenario(name, sums_with(assumed.effects(name)).line(headline))
        for name in assumed.scenarios
    ]


def measure_item_effects(future: FuturePeriods, level: float) -> dict[Item, ItemEffect]:
    """Return what each item adds to those above it on the sheet, so that the effects add up."""
    assumed, projections = future.assumed, future.projections([])
    sums, dependants, found = YearSums(assumed.books, projections, level), _dependants(assumed), {}
    by_item: dict[Item, list[Effect]] = {}
    for effect in assumed.effects():
        by_item.setdefault(effect.item, []).append(effect)
    for item, effects in by_item.items():
        own_lines = [effect.line for effect in effects]
        reached = reachable(own_lines, lambda name: dependants.get(name, ()))
        before = {name: sums.full_year(name) for name in reached}
        projections.add_effects(effects, reached)
        moves = {name: sums.full_year(name) - before[name] for name in reached}
        # NaN is no move either, as for a ratio to nil.
        found[item] = ItemEffect(
            item.name, {name: move for name, move in moves.items() if abs(move) > 0}
        )
    return found


def _dependants(assumed: AssumedBooks) -> dict[str, list[str]]:
    """Return, for each line, those that are worked out from it or are a share of it."""
    dependants: dict[str, list[str]] = {}
    for account in assumed.books.accounts:
        for source in account.sources:
            dependants.setdefault(source, []).append(account.name)
    for name, rule in assumed.plan.rules.items():
        for needed in rule.needs:
            dependants.setdefault(needed, []).append(name)
    if link := assumed.cash_link:
        for name in link.signs:
            dependants.setdefault(name, []).append(link.account)
    return dependants
