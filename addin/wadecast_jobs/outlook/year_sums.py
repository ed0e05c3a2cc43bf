"""From figures by period to a line's year, with its range and its chances."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wadecast.models.automatic.adding_up import by_period, of_sums
from wadecast.models.automatic.intervals import Doubt
from wadecast.models.common import Floats, finite, gaps_as_zero
from wadecast_books import Measure, Year, shares_of_year
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.forecast.projection import Projections, merge_terms
from wadecast_jobs.outlook.year_line import Basis, YearLine

# No outcome is certain: the books can always surprise, if only by a correction.
LEAST_CHANCE = 0.001


@dataclass(frozen=True)
class Progress:
    """The headline's range and bases through the year: cumulative unless a balance or ratio."""

    lower: Floats
    upper: Floats
    budget: Floats | None  # by period, if it is phased
    last_year: Floats | None


class YearSums:
    """The figures of the year under way, or else of a `later_year`, which has no budget."""

    def __init__(
        self,
        books: BooksToForecast,
        projections: Projections,
        level: float,
        later_year: Year | None = None,
    ) -> None:
        self._books, self._projections, self._level = books, projections, level
        self._accounts, self._year = books.accounts_by_name, later_year or books.year
        self._elapsed = self._year.elapsed
        self._budgets = {} if later_year else books.budget.yearly
        self._last_years_totals = {} if later_year else books.last_year.yearly

    def full_year(self, name: str) -> float:
        return self._figure(name, slice(None))

    def line(self, account: Account, basis: Basis | None = None) -> YearLine:
        name, measure = account.name, account.line.measure
        to_date, full_year = self._figure(name, slice(self._elapsed)), self.full_year(name)
        if measure.is_balance:
            to_go = full_year - to_date
        else:
            to_go = self._figure(name, slice(self._elapsed, None))
        # The limits of a sum apply to the periods to go alone.
        settled = to_date if measure is Measure.FLOW else 0.0
        centre = np.array([full_year - settled])
        doubt = self._doubt(account, full_year).around(centre)
        lower, upper = (settled + float(bound[0]) for bound in doubt.bounds(centre, self._level))
        last_year, budget = (
            self._last_year(name),
            self._stated_figure(name, self._budgets),
        )
        direction = self._direction(account)

        def chance_of_reaching(figure: float) -> float:
            """Return NaN while a question is open, as the books may be misread."""
            if math.isnan(figure + lower) or self._books.questions:
                return math.nan
            if lower == upper and math.isclose(full_year, figure):
                chance = float(direction >= 0)
            elif direction < 0:
                # A cost that ends exactly on its budget has stayed within it.
                chance = doubt.chance(centre[0], math.nextafter(figure - settled, math.inf))
            else:
                chance = doubt.chance(centre[0], figure - settled)
            return min(max(chance, LEAST_CHANCE), 1 - LEAST_CHANCE)

        return YearLine(
            account=account,
            values=self._values(name),
            to_date=to_date,
            to_go=to_go,
            full_year=full_year,
            lower=lower,
            upper=upper,
            last_year=last_year,
            budget=budget,
            chance=chance_of_reaching(budget),
            chance_of_growth=chance_of_reaching(last_year),
            direction=direction,
            basis=basis,
        )

    def running_range(self, line: YearLine) -> tuple[Floats, Floats]:
        """Return the range of the periods to go. For an amount, it is that of their running sum."""
        projection, in_year = self._projections[line.name], self._in_year(line.name)
        if line.account.line.measure is Measure.FLOW:
            centres = projection.values[in_year].cumsum()
            doubt = of_sums(projection.terms, (np.tri(len(in_year)) * in_year)[in_year])
            return doubt.around(centres).bounds(centres, self._level)
        centres = projection.values
        lower, upper = by_period(projection.terms).around(centres).bounds(centres, self._level)
        return lower[in_year], upper[in_year]

    def progress(self, headline: YearLine) -> Progress:
        year = self._books.year
        settled = headline.to_date if headline.account.line.measure is Measure.FLOW else 0.0
        lower, upper = self.running_range(headline)
        phased, last_year = self._books.budget.phased.get(headline.name), None
        if year.before and year.before.stop - year.before.start == len(headline.values):
            last_year = np.nan_to_num(self._projections.past(headline.name)[year.before])
        return Progress(
            lower=settled + lower,
            upper=settled + upper,
            budget=None if phased is None else phased[year.periods],
            last_year=last_year,
        )

    def _in_year(self, name: str) -> NDArray[np.bool_]:
        """Return which of the periods of a line's forecast are the year's."""
        ahead = self._books.year.known + np.arange(len(self._projections[name].values))
        return np.asarray((ahead >= self._year.periods.start) & (ahead < self._year.periods.stop))

    def _doubt(self, account: Account, full_year: float) -> Doubt:
        """Return the uncertainty that the periods to go bring to the year's figure."""
        measure, periods = account.line.measure, self._year.periods
        in_year = self._in_year(account.name)[None]
        shares = np.zeros(in_year.shape)
        shares[in_year] = shares_of_year(measure, periods.stop - periods.start)[self._elapsed :]
        ratio = self._books.ratio_of_sums(account.name)
        if ratio:
            above, below = self._projections[ratio.numerator], self._projections[ratio.denominator]
            divisor = self.full_year(ratio.denominator) or math.nan
            terms = merge_terms([(above, ratio.factor / divisor), (below, -full_year / divisor)])
            doubt = of_sums(terms, in_year.astype(float))
        else:
            doubt = of_sums(self._projections[account.name].terms, shares)
        if measure is not Measure.FLOW and (ratio or shares.sum() != 1):
            return replace(doubt, floor=-math.inf, cap=math.inf)
        return doubt

    def _direction(self, account: Account) -> int:
        """Return 1 if more is better, −1 if less is, or 0. A ratio goes by its numerator."""
        name = account.name
        if ratio := (account.sources and account.line.ratio) or self._books.ratio_of_sums(name):
            return self._accounts[ratio.numerator].line.direction * int(np.sign(ratio.factor))
        return account.line.direction

    def _values(self, name: str) -> Floats:
        return self._past_and_future(name)[self._year.periods]

    def _past_and_future(self, name: str) -> Floats:
        return np.concatenate([self._projections.past(name), self._projections[name].values])

    def _figure(self, name: str, periods: slice) -> float:
        return self._aggregate(name, lambda line: self._values(line)[periods])

    def _last_year(self, name: str) -> float:
        if before := self._year.before:
            return self._aggregate(name, lambda line: self._past_and_future(line)[before])
        return self._stated_figure(name, self._last_years_totals)

    def _aggregate(self, name: str, values_of: Callable[[str], Floats]) -> float:
        """Return one figure for some periods. A line that had not begun adds nothing to a sum."""
        if ratio := self._books.ratio_of_sums(name):
            above = self._aggregate(ratio.numerator, values_of)
            below = self._aggregate(ratio.denominator, values_of)
            return ratio.factor * above / below if below else math.nan
        measure, values = self._accounts[name].line.measure, values_of(name)
        if measure is Measure.FLOW:
            return float(finite(gaps_as_zero(values).sum(keepdims=True))[0])
        values = values[~np.isnan(values)]
        return float(shares_of_year(measure, len(values)) @ values) if len(values) else math.nan

    def _stated_figure(self, name: str, figures: Mapping[str, float]) -> float:
        """Return a line's figure among `figures`; a ratio's from its lines', if they have any."""
        if ratio := self._books.ratio_of_sums(name):
            above = figures.get(ratio.numerator, math.nan)
            below = figures.get(ratio.denominator, math.nan)
            if below and not math.isnan(above + below):
                return ratio.factor * above / below
        return figures.get(name, math.nan)
