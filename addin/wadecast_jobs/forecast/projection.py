"""Forecasts that add up: each line is forecast by itself, or worked out from those that are."""

from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wadecast.models.automatic.adding_up import Path, Term
from wadecast.models.automatic.cleaning import events_from
from wadecast.models.automatic.forecaster import UNLIMITED, Forecaster, fit_many
from wadecast.models.common import Floats
from wadecast_books import Measure
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.settings import Settings

LINES_BETWEEN_UPDATES = 100
# The spread given to a history without noise, which may still change, as a share of its size.
LEAST_DOUBT = 0.01
_NO_NOISE = 1e-6


@dataclass(frozen=True)
class Projection:
    """A line's figures for the periods to come, and how its errors follow from the models'."""

    values: Floats
    terms: tuple[Term, ...]


def fit_up_to(
    wanted: Sequence[tuple[Account, int]], books: BooksToForecast, settings: Settings
) -> list[Forecaster]:
    """Return a model for each account, fitted to its history before the period given with it."""
    series = [
        (column.values[column.span.start : stop], events_from(events, column.span.start))
        for column, events, stop in (
            (account.column, books.events_of(account.line), stop) for account, stop in wanted
        )
    ]
    models = fit_many(series, settings.season or books.calendar.season, adjust=settings.adjust)
    return [
        (model.within(UNLIMITED) if _is_difference(account) else model).within(settings.limits)
        for model, (account, _) in zip(models, wanted, strict=True)
    ]


def _is_difference(account: Account) -> bool:
    return bool(account.parts) and (account.line.is_result or len({*account.parts.values()}) > 1)


def fit_accounts(
    books: BooksToForecast, settings: Settings
) -> Generator[str, None, dict[str, Forecaster]]:
    """Yield progress, and return the models of all lines that are not worked out from others."""
    wanted = [
        (account, account.column.span.stop) for account in books.accounts if not account.sources
    ]
    models: list[Forecaster] = []
    for done in range(0, len(wanted), LINES_BETWEEN_UPDATES):
        if done:
            yield f"Forecast {done:,} of {len(wanted):,} series"
        models += fit_up_to(wanted[done : done + LINES_BETWEEN_UPDATES], books, settings)
    of_nil = {own[0].line.part_of_business: average_size(own) for own in books.inputs_by_part}
    return {
        account.name: _with_least_spread(
            model, account, of_nil[account.line.part_of_business]
        ).within(settings.limits)
        for (account, _), model in zip(wanted, models, strict=True)
    }


def average_size(inputs: Sequence[Account]) -> float:
    """Return the mean size of a period's figure over the lines of amounts, or 1 if all are nil."""
    flows = [account for account in inputs if account.line.measure is Measure.FLOW]
    return sum(account.typical_size / len(flows) for account in flows) or 1.0


def _with_least_spread(model: Forecaster, account: Account, of_nil: float) -> Forecaster:
    """Return the model with a least spread if its history has no noise.

    A line of nil has neither a size nor a sign of its own, so it takes the size `of_nil`.
    """
    size = account.typical_size
    if model.spread(1)[0] > _NO_NOISE * size:
        return model
    if not size:
        model, size = model.within(UNLIMITED), 1.0
        if account.line.measure is Measure.FLOW:
            size = of_nil
    return replace(model, least_spread=LEAST_DOUBT * size)


def project_model(model: Forecaster, skipped: int, horizon: int) -> Projection:
    """Return the model's projection, after `skipped` periods that its history also lacks."""
    steps = slice(skipped, skipped + horizon)
    return Projection(model.forecast(steps.stop)[steps], (Term(Path(model, steps), 1.0),))


class Projections:
    """Each line's projection for `horizon` periods from `start`, worked out when it is asked for.

    Any in `given` are used in place of the models' own.
    """

    def __init__(
        self,
        books: BooksToForecast,
        models: Mapping[str, Forecaster],
        start: int,
        horizon: int,
        given: Mapping[str, Projection] | None = None,
    ) -> None:
        self._accounts = books.accounts_by_name
        self._models, self._start, self._horizon = models, start, horizon
        self._known = dict(given or {})

    def __getitem__(self, name: str) -> Projection:
        if name not in self._known:
            self._known[name] = self._work_out(self._accounts[name])
        return self._known[name]

    def past(self, name: str) -> Floats:
        """Return a line's figures up to the start, with estimates for those that it lacks."""
        account = self._accounts[name]
        values, span, line = (
            account.column.values[: self._start].copy(),
            account.column.span,
            account.line,
        )
        if not np.isnan(values[span.start :]).any():
            return values
        if not account.sources:
            model = self._models[name]
            estimates = np.full(self._start, np.nan)
            for found in model.cleaned.adjustments:
                estimates[span.start + found.position] = found.used
            if span.stop < self._start:
                estimates[span.stop :] = model.forecast(self._start - span.stop)
        elif line.ratio:
            estimates = (
                line.ratio.factor
                * self.past(line.ratio.numerator)
                / self.past(line.ratio.denominator)
            )
        elif line.roll:
            moves, estimates = self._past_sum(line.roll.flows), values
            for period in np.flatnonzero(np.isnan(values[span.start :])) + span.start:
                estimates[period] = estimates[period - 1] + moves[period - line.roll.opens]
        else:
            estimates = self._past_sum(account.terms)
            estimates[: span.start] = np.nan
        return np.where(np.isnan(values) & np.isfinite(estimates), estimates, values)

    def _past_sum(self, parts: Mapping[str, int]) -> Floats:
        total: Floats = np.nansum([sign * self.past(name) for name, sign in parts.items()], axis=0)
        return total

    def _work_out(self, account: Account) -> Projection:
        line = account.line
        if not account.sources:
            return project_model(
                self._models[line.name], self._start - account.column.span.stop, self._horizon
            )
        if line.ratio:
            above, below = self[line.ratio.numerator], self[line.ratio.denominator]
            per_unit = line.ratio.factor / np.where(below.values, below.values, np.nan)
            values = above.values * per_unit
            # Its errors, to a first approximation.
            return Projection(
                values,
                merge_terms([(above, per_unit), (below, -values * per_unit / line.ratio.factor)]),
            )
        parts = line.roll.flows if line.roll else account.terms
        total = np.sum([sign * self[name].values for name, sign in parts.items()], axis=0)
        terms = merge_terms([(self[name], float(sign)) for name, sign in parts.items()])
        if not line.roll:
            return Projection(total, terms)
        moves = np.r_[self._past_sum(parts)[-1], total[:-1]] if line.roll.opens else total
        rolled = (
            Term(path, 0.0 if line.roll.opens else now, float(np.mean(now)))
            for path, now, _ in terms
        )
        return Projection(self.past(line.name)[-1] + moves.cumsum(), tuple(rolled))


def multiply(first: Projection, second: Projection) -> Projection:
    """Return the product of two lines, with its errors to a first approximation."""
    terms = merge_terms([(first, second.values), (second, first.values)])
    return Projection(first.values * second.values, terms)


def merge_terms(weighted: list[tuple[Projection, Floats | float]]) -> tuple[Term, ...]:
    """Return the error terms of a weighted sum: one a path, so that a cost added back cancels."""
    terms: dict[Path, Term] = {}
    for projection, weight in weighted:
        for path, now, carried in projection.terms:
            _, held, held_over = terms.get(path, Term(path, 0.0))
            carried = carried * float(np.mean(weight)) if carried else 0.0
            terms[path] = Term(path, held + now * weight, held_over + carried)
    return tuple(terms.values())


def signs_in(top: Account, accounts: Mapping[str, Account]) -> dict[str, int]:
    """Return the sign with which each line counts toward a total, the total itself included."""
    signs = {top.name: 1}
    for name, sign in top.terms.items() if top.sources else ():
        for part, inner in signs_in(accounts[name], accounts).items():
            signs[part] = signs.get(part, 0) + sign * inner
    return signs
