"""The figures that each rule gives a line, before any items."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wadecast.models.automatic.adding_up import Term
from wadecast.models.common import Floats, finite, unit_of
from wadecast.models.year_end.covariances import CombinedPath
from wadecast.models.year_end.simple_methods import spread_remainder
from wadecast_books import Measure, Version
from wadecast_jobs.assumptions.applying.plan import LineRule
from wadecast_jobs.assumptions.model import RuleKind
from wadecast_jobs.forecast.books import Account
from wadecast_jobs.forecast.projection import Projection, Projections, merge_terms


@dataclass(frozen=True)
class YearFacts:
    """What the rules need to know of the year."""

    length: int  # in periods
    periods: slice | None = None  # those of the year that is under way, if that is known
    budget: Version = field(default_factory=Version)
    last_years_totals: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _ShareErrors(CombinedPath):
    """A line's deviations from its share, which are independent of other lines' errors."""

    @cached_property
    def direction(self) -> Floats:
        return np.zeros_like(super().direction)


class RuleFigures:
    """Applies the rules in `periods`.

    `underlying` has the past without the items that have begun.
    """

    def __init__(
        self,
        accounts: Sequence[Account],
        rules: Mapping[str, LineRule],
        year: YearFacts,
        actual: Projections,
        underlying: Projections,
        periods: range,
    ) -> None:
        self._rules, self._year, self._periods = rules, year, periods
        self._actual, self._underlying = actual, underlying
        ruled = {account.name: account for account in accounts if account.name in rules}
        self._shares = {name: self._share(name, rules[name]) for name in ruled if rules[name].of}
        self._figures = {
            name: self._figures_by_rule(rules[name], account)
            for name, account in ruled.items()
            if not self.factors_of(name)
        }
        # By line, the first period for which its rule gives no figure.
        self.unmet = {
            name: periods[int(np.isnan(figures).argmax())]
            for name, figures in self._figures.items()
            if np.isnan(figures).any()
        }

    def share(self, name: str) -> float:
        """Return the line's share of another: NaN if it has no such rule, or none can be told."""
        return self._shares.get(name, math.nan)

    def factors_of(self, name: str) -> tuple[str, ...]:
        """Return the line that this one is a share of, and any prices; or none."""
        return () if math.isnan(self.share(name)) else self._rules[name].needs

    def apply_share(self, name: str, of: Projection, automatic: Projection) -> Projection:
        """Return the line's forecast as its share of the forecast `of`."""
        rule, share = self._rules[name], self.share(name)
        weights = np.where(of.values > 0, share, 0.0) if rule.only_of_gains else share
        terms = merge_terms([(of, weights)])
        if rule.value is None:
            terms += self._errors_of_share(name, automatic)
        return Projection(finite(of.values * weights + 0.0), terms)

    def apply(self, name: str, automatic: Projection) -> Projection:
        """Return the forecast by any rule but a share, or `automatic` where that has no figure."""
        if name not in self._figures:
            return automatic
        figures = self._figures[name]
        # The user is sure of a fixed figure. Other rules move the forecast, but not its doubt.
        is_sure = self._rules[name].kind in (RuleKind.FIXED, RuleKind.STOP)
        terms = merge_terms([(automatic, 0.0)]) if is_sure else automatic.terms
        return Projection(finite(np.where(np.isnan(figures), automatic.values, figures)), terms)

    @cached_property
    def _so_far(self) -> slice:
        """The periods of this year's actuals; or, before it has any, of the last year's."""
        known, year = self._periods.start, self._year.periods
        if year and year.start < known <= year.stop:
            return slice(year.start, known)
        return slice(max(0, known - self._year.length), known)

    def _share(self, name: str, rule: LineRule) -> float:
        if rule.value is not None:
            return rule.value
        line, of = self._pair_so_far(name)
        return float(line.sum() / of.sum()) if of.sum() else math.nan

    def _pair_so_far(self, name: str) -> tuple[Floats, Floats]:
        """Return the figures so far of the line and its base, where both have one."""
        of = self._rules[name].of
        assert of is not None
        line, other = self._underlying.past(name)[self._so_far], self._actual.past(of)[self._so_far]
        has_both = ~np.isnan(line + other)
        return line[has_both], other[has_both]

    def _errors_of_share(self, name: str, automatic: Projection) -> tuple[Term, ...]:
        """Return errors like the share's so far, plus the uncertainty of the share itself."""
        line, of = self._pair_so_far(name)
        unit, count = unit_of(line), len(self._periods)
        variance = np.square((line - self.share(name) * of) / unit).sum() / max(len(line) - 1, 1)
        path = automatic.terms[0].path
        errors = _ShareErrors(
            model=path.model,
            steps=path.steps,
            covariance=variance * (np.eye(count) + 1 / len(line)),
            unit=unit,
            adjustment_risk=np.zeros(count),
            skewness=0.0,
            randomness=0.0,
        )
        return (Term(errors, 1.0),)

    def _figures_by_rule(self, rule: LineRule, account: Account) -> Floats:
        count = len(self._periods)
        match rule.kind:
            case RuleKind.FIXED | RuleKind.STOP:
                return np.full(count, rule.value if rule.kind is RuleKind.FIXED else 0.0)
            case RuleKind.RUN_RATE:
                return np.full(count, self._run_rate(account))
            case RuleKind.LAST_YEAR:
                return self._last_years_figures(account, growth=rule.value or 0.0)
            case RuleKind.BUDGET:
                return self._budgeted_figures(account)
        return np.full(count, math.nan)

    def _run_rate(self, account: Account) -> float:
        """Return the average so far, or the last figure for a balance."""
        figures = self._underlying.past(account.name)[self._so_far]
        figures = figures[~np.isnan(figures)]
        if not len(figures):
            return math.nan
        return float(figures[-1] if account.line.measure.is_balance else figures.mean())

    def _last_years_figures(self, account: Account, growth: float) -> Floats:
        length, past = self._year.length, self._underlying.past(account.name)
        before_the_books = self._year.last_years_totals.get(account.name, math.nan)
        if account.line.measure is Measure.FLOW:
            past, before_the_books = np.nan_to_num(past), before_the_books / length
        last_year = np.r_[np.full(length, before_the_books), past][-length:]
        years_on = 1 + np.arange(len(self._periods)) // length
        grown: Floats = np.resize(last_year, len(self._periods)) * (1 + growth) ** years_on
        return grown

    def _budgeted_figures(self, account: Account) -> Floats:
        name, budget, year = account.name, self._year.budget, self._year.periods
        known, figures = self._periods.start, np.zeros(0)
        if name in budget.phased:
            figures = budget.phased[name][known:]
        elif name in budget.yearly and year and year.start <= known < year.stop:
            figures = np.full(year.stop - known, budget.yearly[name])
            if account.line.measure is Measure.FLOW:
                spent = float(np.nansum(self._underlying.past(name)[year.start :]))
                figures = spread_remainder(budget.yearly[name], spent, np.ones(len(figures)))
        count = len(self._periods)
        return np.concatenate([figures, np.full(count, math.nan)])[:count]
