"""What a controller's own arithmetic says of the headline, now and in earlier years."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import Measure, list_with_and
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.forecast.projection import signs_in
from wadecast_jobs.outlook.blending import periods_in_a_year
from wadecast_jobs.reports.wording import Rounding, period_text, round_together


@dataclass(frozen=True)
class EarlierYear:
    """What an earlier year came to, and what each method would have said at this point of it."""

    ended: str  # its last period
    actual: float
    outlook: float
    run_rate: float
    last_year: float


@dataclass(frozen=True)
class CrossChecks:
    """The full year by each simple method, or NaN where it does not apply."""

    run_rate: float = math.nan
    last_year: float = math.nan
    budget: float = math.nan
    earlier_years: tuple[EarlierYear, ...] = ()


def make_cross_checks(
    books: BooksToForecast,
    headline: Account,
    past: Floats,
    earlier: Mapping[int, Mapping[str, float]],
) -> CrossChecks:
    """Return the checks. `past` is the headline's; `earlier` has lines' forecasts by years ago."""
    if headline.line.measure is not Measure.FLOW:
        return CrossChecks()
    year, count = books.year, periods_in_a_year(books)
    to_go, accounts = books.periods_to_go, books.accounts_by_name
    signs = {
        name: sign
        for name, sign in signs_in(headline, accounts).items()
        if not accounts[name].sources
    }

    def so_far(known: int) -> float:
        return float(np.nansum(past[known - year.elapsed : known]))

    def run_rate(known: int) -> float:
        return so_far(known) * (1 + to_go / year.elapsed) if year.elapsed else math.nan

    def with_last_year(known: int) -> float:
        if known < count:
            return math.nan
        return so_far(known) + float(past[known - count : known - count + to_go].sum())

    def earlier_year(known: int, forecasts: Mapping[str, float]) -> EarlierYear:
        rest = sum(sign * forecasts.get(name, 0.0) for name, sign in signs.items())
        return EarlierYear(
            ended=period_text(year.labels, known + to_go - 1),
            actual=so_far(known) + float(np.nansum(past[known : known + to_go])),
            outlook=so_far(known) + rest,
            run_rate=run_rate(known),
            last_year=with_last_year(known),
        )

    years = [
        earlier_year(year.known - ago * count, forecasts) for ago, forecasts in earlier.items()
    ]
    was_tried = bool(signs) and all(accounts[name].line.measure is Measure.FLOW for name in signs)
    phased = books.budget.phased.get(headline.name)
    return CrossChecks(
        run_rate=run_rate(year.known),
        last_year=with_last_year(year.known),
        budget=math.nan if phased is None else so_far(year.known) + phased[year.known :].sum(),
        earlier_years=tuple(
            past_year for past_year in years if was_tried and not math.isnan(past_year.last_year)
        ),
    )


def cross_check_text(checks: CrossChecks, rounding: Rounding = round_together) -> str:
    """Return the sentences that compare the methods, or "" if there is nothing to compare."""
    return " ".join(
        filter(
            None,
            [
                _this_year_sentence(checks, rounding),
                _earlier_years_sentence(checks.earlier_years, rounding),
            ],
        )
    )


def _this_year_sentence(checks: CrossChecks, rounding: Rounding) -> str:
    figures = _round_known(
        {
            "at the run rate so far": checks.run_rate,
            "with the rest as last year": checks.last_year,
            "with the rest as budgeted": checks.budget,
        },
        rounding,
    )
    if not figures:
        return ""
    ways = [f"{amount} {how}" for how, amount in figures.items()]
    return f"By hand, the year would be {list_with_and(ways)}."


def _earlier_years_sentence(years: tuple[EarlierYear, ...], rounding: Rounding) -> str:
    if not years:
        return ""
    made = np.array([[year.outlook, year.run_rate, year.last_year] for year in years])
    misses = np.abs(made - [[year.actual] for year in years]).mean(axis=0).tolist()
    names = ("the outlook", "the run rate", "repeating the year before")
    (_, outlooks_miss), *others = _round_known(
        dict(zip(names, misses, strict=True)), rounding
    ).items()
    when, average = "last year", ""
    if len(years) > 1:
        when, average = f"the last {len(years)} years", " on average"
    clauses = [f"the outlook would have missed by {outlooks_miss}{average}"]
    clauses += [f"{name} by {miss}" for name, miss in others]
    return f"At this point of {when}, {list_with_and(clauses)}."


def _round_known(figures: Mapping[str, float], rounding: Rounding) -> dict[str, str]:
    known = {name: figure for name, figure in figures.items() if not math.isnan(figure)}
    return dict(zip(known, rounding(list(known.values())), strict=True))
