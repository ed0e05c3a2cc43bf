"""Every line's forecast, with the user's rules and items applied."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from wadecast.models.automatic.forecaster import Forecaster
from wadecast.models.common import Floats, finite
from wadecast_jobs.assumptions.applying.begun_items import BegunItems, remove_begun_items
from wadecast_jobs.assumptions.applying.cash_link import CashLink, link_cash, without_begun_items
from wadecast_jobs.assumptions.applying.plan import Effect, Plan, make_plan
from wadecast_jobs.assumptions.applying.rules import RuleFigures, YearFacts
from wadecast_jobs.assumptions.applying.uplift import Uplift, group_by_line, uplift_of
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.forecast.projection import Projection, Projections, merge_terms, multiply
from wadecast_jobs.settings import Settings


@dataclass(frozen=True)
class AssumedBooks:
    """The books, with the assumptions that bear on each line and the history to forecast from."""

    books: BooksToForecast
    underlying: BooksToForecast  # without the items that have begun; the models are fitted to these
    plan: Plan
    begun_items: BegunItems
    cash_link: CashLink | None = None

    @property
    def scenarios(self) -> list[str]:
        names = (effect.item.scenario for effect in self.plan.effects)
        return list(dict.fromkeys(filter(None, names)))

    def effects(self, scenario: str = "") -> list[Effect]:
        """Return the outlook's effects and a scenario's, less any that the actuals already hold."""
        come_true = set(self.begun_items.come_true)
        return [
            effect
            for effect in self.plan.effects
            if effect.item.scenario in ("", scenario) and effect not in come_true
        ]


class LineShare(NamedTuple):
    """How a line's forecast is a share of another's, for a report to write as a formula."""

    factors: tuple[str, ...]  # that other line, and then any prices
    share: float
    only_of_gains: bool
    uplift: Uplift


def apply_assumptions(books: BooksToForecast, settings: Settings) -> AssumedBooks:
    """Pass the assumptions down to the lines, and take begun items out of the history."""
    plan = make_plan(books)
    underlying, begun_items = remove_begun_items(books, plan.effects, settings)
    return AssumedBooks(books=books, underlying=underlying, plan=plan, begun_items=begun_items)


def with_cash_following(assumed: AssumedBooks) -> AssumedBooks:
    """Let what the assumptions do to the profit reach the cash."""
    link = link_cash(assumed.books, assumed.underlying, assumed.plan)
    if link is None:
        return assumed
    underlying = without_begun_items(assumed.underlying, link)
    return replace(assumed, underlying=underlying, cash_link=link)


class FuturePeriods:
    """A run of future periods, with each line's automatic forecast and its rule's figures.

    Any forecasts in `automatic` are used in place of the models' own.
    """

    def __init__(
        self,
        assumed: AssumedBooks,
        models: Mapping[str, Forecaster],
        year: YearFacts,
        periods: range,
        automatic: Mapping[str, Projection] | None = None,
    ) -> None:
        self.assumed, self.models, self.periods = assumed, models, periods
        self._year, self._given = year, automatic
        start, count = periods.start, len(periods)
        self.automatic = Projections(assumed.underlying, models, start, count, automatic)
        actual = Projections(assumed.books, models, start, count)
        self.rules = RuleFigures(
            # A line that goes on beyond the start is not forecast from it.
            accounts=[
                account for account in assumed.books.accounts if account.column.span.stop <= start
            ],
            rules=assumed.plan.rules,
            year=year,
            actual=actual,
            underlying=self.automatic,
            periods=periods,
        )

    def projections(self, effects: Sequence[Effect] | None = None) -> "AssumedProjections":
        """Return the forecasts with these effects, which by default are the outlook's own."""
        return AssumedProjections(self, self.assumed.effects() if effects is None else effects)

    @cached_property
    def unassumed(self) -> "AssumedProjections":
        """The forecasts had the user typed nothing. The workbook's own formulas still hold."""
        plan, books = self.assumed.plan, self.assumed.underlying
        formulas = {name: rule for name, rule in plan.rules.items() if not rule.cell}
        assumed = AssumedBooks(books, books, Plan(formulas, (), ()), BegunItems())
        future = FuturePeriods(assumed, self.models, self._year, self.periods, self._given)
        return future.projections()


class AssumedProjections(Projections):
    """Each line's forecast after its rule and then its items."""

    def __init__(self, future: FuturePeriods, effects: Sequence[Effect]) -> None:
        super().__init__(
            future.assumed.books, future.models, future.periods.start, len(future.periods)
        )
        self.future = future
        self._effects: dict[str, list[Effect]] = {}
        self._uplifts: dict[str, Uplift] = {}
        self.add_effects(effects, reached=())

    def add_effects(self, effects: Iterable[Effect], reached: Iterable[str]) -> None:
        """Apply more effects. Only the lines `reached` by them are worked out again."""
        for name, added in group_by_line(effects).items():
            self._effects.setdefault(name, []).extend(added)
            self._uplifts[name] = uplift_of(added, self.future.periods, self._uplifts.get(name))
        for name in reached:
            self._known.pop(name, None)

    def is_assumed(self, name: str) -> bool:
        """Return whether a rule or an item has changed the line's automatic forecast."""
        return self[name] is not self.future.automatic[name]

    def effects_on(self, name: str) -> list[Effect]:
        return self._effects.get(name, [])

    def line_share(self, name: str) -> LineShare | None:
        """Return how the line is a share of another, or None if it is not."""
        rules = self.future.rules
        if not (factors := rules.factors_of(name)):
            return None
        return LineShare(
            factors=factors,
            share=rules.share(name),
            only_of_gains=self.future.assumed.plan.rules[name].only_of_gains,
            uplift=self._uplift(name),
        )

    def _work_out(self, account: Account) -> Projection:
        if account.sources:
            return super()._work_out(account)
        name, rules = account.name, self.future.rules
        automatic = self.future.automatic[name]
        if factors := rules.factors_of(name):
            base = reduce(multiply, (self[factor] for factor in factors))
            ruled = rules.apply_share(name, base, automatic)
        else:
            ruled = rules.apply(name, automatic)
        if (link := self.future.assumed.cash_link) and name == link.account:
            ruled = replace(ruled, values=ruled.values + self._added_to_cash(link))
        return _apply_uplift(ruled, self._uplift(name)) if name in self._effects else ruled

    def _added_to_cash(self, link: CashLink) -> Floats:
        unassumed, added = self.future.unassumed, np.zeros(len(self.future.periods))
        for name, sign in link.signs.items():
            added += sign * (self[name].values - unassumed[name].values)
        return finite(link.so_far[-1] + added.cumsum())

    def _uplift(self, name: str) -> Uplift:
        return self._uplifts.get(name) or uplift_of([], self.future.periods)


def _apply_uplift(projection: Projection, uplift: Uplift) -> Projection:
    """Return the forecast with its items.

    A percentage scales the errors, and an amount does not.
    """
    is_scaled = (uplift.factors != 1).any()
    if not is_scaled and not uplift.amounts.any():
        return projection
    terms = merge_terms([(projection, uplift.factors)]) if is_scaled else projection.terms
    return Projection(finite(uplift.apply(projection.values) + 0.0), terms)
