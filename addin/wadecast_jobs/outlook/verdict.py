"""The answer in plain words, for the top of a report or a printout."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from wadecast_books import LineKind, Measure, list_of, list_with_and
from wadecast_jobs.forecast.projection import signs_in
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.cash.report import cash_text
from wadecast_jobs.outlook.since_last.report import since_last_sentences
from wadecast_jobs.outlook.tie_out import (
    check_sentence,
    differs_from_books,
    ended_year_sentence,
    tie_out_sentences,
    year_so_far_sentence,
)
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.questions import with_questions
from wadecast_jobs.reports.wording import (
    LARGEST_FRACTION,
    Rounding,
    Verdict,
    chance_text,
    count_text,
    period_text,
    reads_as_nil,
    round_together,
)

_MOST_NAMED, _MOST_OF_THE_GAP = 3, 0.8
_AIMS = {
    LineKind.INCOME: "making budget",
    LineKind.COST: "staying within budget",
    LineKind.BALANCE: "reaching or passing budget",
    LineKind.OTHER: "reaching or passing budget",
}


class _Cause(NamedTuple):
    """A line or a part of the business, with its gap to its own budget or last year."""

    name: str
    gap: float
    weight: int = 1  # in the headline

    @property
    def size(self) -> float:
        return abs(self.weight * self.gap)


def outlook_verdict(result: OutlookResult) -> Verdict:
    """Return the answer with all that supports it, for a printout or a message."""
    answer, causes = _answer_and_causes(result, round_together)
    reason = f"{causes} {_scope_sentence(result)}".strip()
    next_year = next_year_sentence(result, round_together)
    checks = tuple(filter(None, [next_year, *supporting_sentences(result, round_together)]))
    return with_questions(Verdict(answer, reason, checks=checks), result.books.reading)


def first_page_verdict(result: OutlookResult, rounding: Rounding, unit_sentence: str) -> Verdict:
    """Return only the answer, what has moved, and what tells whether the books were misread."""
    answer, causes = _answer_and_causes(result, rounding)
    reason = " ".join(filter(None, [causes, _actuals_sentence(result, rounding), unit_sentence]))
    checks = [
        *since_last_sentences(result.since_last, rounding),
        ended_year_sentence(result, rounding),
    ]
    if differs_from_books(result):
        checks.append(year_so_far_sentence(result, rounding))
    if result.books.reading.check:
        checks.append(check_sentence(result.books.reading))
    verdict = Verdict(answer, reason, checks=tuple(filter(None, checks)))
    return with_questions(verdict, result.books.reading)


def supporting_sentences(result: OutlookResult, rounding: Rounding) -> list[str]:
    """Return the sentences on cash, what has moved, the assumptions and the year so far."""
    cash = result.cash
    return [
        *([cash_text(cash, rounding)] if cash and not cash.may_run_out else []),
        *since_last_sentences(result.since_last, rounding),
        *_assumptions_sentences(result, rounding),
        *tie_out_sentences(result, rounding),
    ]


def next_year_sentence(result: OutlookResult, rounding: Rounding) -> str:
    if result.next_year is None:
        return ""
    headline = result.next_year.headline
    figures = [headline.full_year, headline.lower, headline.upper]
    full, lower, upper = _round_like(headline, figures, rounding)
    return (
        f"For {result.next_year.name}, the draft budget puts {headline.name} at {full} "
        f"({100 * result.level:g} % range {lower} to {upper})."
    )


def _answer_and_causes(result: OutlookResult, rounding: Rounding) -> tuple[str, str]:
    parts = _main_causes(
        [_Cause(name, result.variance(line)) for name, line in result.parts.items()]
    )
    lines = [_Cause(line.name, result.variance(line), sign) for line, sign in contributions(result)]
    named = [*parts, *_main_causes(lines)]
    headline = result.headline
    gap = result.variance(headline)
    # All in one unit, so that they can be compared at a glance.
    figures = [
        headline.full_year,
        headline.lower,
        headline.upper,
        abs(gap),
        *(cause.size for cause in named),
    ]
    full, lower, upper, apart, *sizes = _round_like(headline, figures, rounding)
    answer = (
        f"{headline.name} is heading for {full}{_gap_clause(result, apart)} "
        f"({100 * result.level:g} % range {lower} to {upper}).{_chance_sentence(result)}"
    )
    if result.books.reading.mapping.is_rough:
        answer = f"As a rough guide, {answer}"
    if result.cash and result.cash.may_run_out:
        answer = f"{cash_text(result.cash, rounding)} {answer}"
    if math.isnan(result.base(headline)):
        return answer, "There is neither a budget nor a whole last year to compare it with."
    clauses = [_cause_text(cause, size, rounding) for cause, size in zip(named, sizes, strict=True)]
    of_parts, of_lines = list_with_and(clauses[: len(parts)]), list_with_and(clauses[len(parts) :])
    causes = ". By line, ".join(filter(None, [of_parts, of_lines]))
    return answer, f"Against {result.base_name}, {causes}." if causes else ""


def _gap_clause(result: OutlookResult, apart: str) -> str:
    gap = result.variance(result.headline)
    if math.isnan(gap):
        return ""
    if not gap:
        return f", level with {result.base_name}"
    return f", {apart} {_above_or_below(gap)} {result.base_name}"


def _chance_sentence(result: OutlookResult) -> str:
    headline = result.headline
    if math.isnan(headline.chance):
        return ""
    chance = chance_text(result.chance_of_making_it(headline))
    return f" The chance of {_AIMS[headline.account.line.kind]} is {chance}."


def _cause_text(cause: _Cause, size: str, rounding: Rounding) -> str:
    amount = rounding([cause.size])[0] if reads_as_nil(size) else size
    return f"{cause.name} is {amount} {_above_or_below(cause.gap)}"


def _scope_sentence(result: OutlookResult) -> str:
    year, known = result.year, "all forecast"
    if result.elapsed:
        known = f"actuals to {period_text(year.labels, year.known - 1)} and a forecast for the rest"
    ends = ", which ends in December" if year.is_by_default else ""
    return f"This is for {year.name}{ends}: {known}."


def _actuals_sentence(result: OutlookResult, rounding: Rounding) -> str:
    """Return the scope, with the one figure by which a reader can check the reading."""
    headline, year = result.headline, result.year
    if not result.elapsed or headline.account.line.measure is not Measure.FLOW:
        return _scope_sentence(result)
    (so_far,) = rounding([headline.to_date])
    rest = "the rest, to December," if year.is_by_default else "the rest"
    last = period_text(year.labels, year.known - 1)
    return f"Actuals to {last} come to {so_far}, and {rest} is forecast."


def _assumptions_sentences(result: OutlookResult, rounding: Rounding) -> list[str]:
    """Return what was assumed, such as "It follows your assumptions: 2 rules"."""
    rules, sentences = result.future.assumed.plan.rules, []
    typed = {rule.cell for rule in rules.values() if rule.cell}
    clauses = [count_text(len(typed), "rule")] if typed else []
    if result.item_effects:
        clauses.append(_items_clause(result, rounding))
    if clauses:
        sentences.append(f"It follows your assumptions: {', and '.join(clauses)}.")
    lines = (result.books.accounts_by_name[name].line for name in rules if not rules[name].cell)
    if by_formula := list(dict.fromkeys(line.name_in_its_part for line in lines)):
        sentences.append(f"The outlook follows your own formula for {list_of(by_formula)}.")
    return [" ".join(sentences)] if sentences else []


def _items_clause(result: OutlookResult, rounding: Rounding) -> str:
    headline, effects = result.headline, result.item_effects
    change = sum(effect.by_line.get(headline.name, 0.0) for effect in effects)
    (size,) = _round_like(headline, [abs(change)], rounding)
    ending = "s" if len(effects) == 1 else ""
    if not change:
        does = "does not move" if len(effects) == 1 else "do not move"
    elif change > 0:
        does = f"add{ending} {size} to"
    else:
        does = f"take{ending} {size} off"
    return f"{count_text(len(effects), 'item')} that {does} {headline.name}"


def contributions(result: OutlookResult) -> list[tuple[YearLine, int]]:
    """Return the headline's lines with their signs, the furthest from its base first."""
    headline, lines = result.headline, {line.name: line for line in result.lines}
    signs = signs_in(headline.account, result.books.accounts_by_name)
    is_flow = headline.account.line.measure is Measure.FLOW
    parts = {
        line.name: line
        for line in _lowest_comparable_lines(headline, lines, result)
        if line is not headline
    }
    counted_parts = [
        (line, signs[line.name])
        for line in parts.values()
        if signs[line.name] and (is_flow or line.account.line.measure is Measure.BALANCE)
    ]
    return sorted(counted_parts, key=lambda pair: -abs(pair[0].full_year - result.base(pair[0])))


def _lowest_comparable_lines(
    line: YearLine, lines: Mapping[str, YearLine], result: OutlookResult
) -> list[YearLine]:
    """Return the lowest lines under this one that have a base; or else the line, if it has one."""
    names = line.account.parts if line.account.sources else ()
    parts = [
        part for name in names for part in _lowest_comparable_lines(lines[name], lines, result)
    ]
    if parts or math.isnan(result.base(line)):
        return parts
    return [line]


def _main_causes(causes: list[_Cause]) -> list[_Cause]:
    """Return the few that make up most of the gap, the largest first."""
    known = sorted((cause for cause in causes if cause.size > 0), key=lambda cause: -abs(cause.gap))
    enough = _MOST_OF_THE_GAP * sum(cause.size for cause in known)
    named, explained = [], 0.0
    for cause in known[:_MOST_NAMED]:
        if explained < enough:
            named.append(cause)
            explained += cause.size
    return named


def is_percentage(line: YearLine) -> bool:
    return line.account.line.measure is Measure.RATIO and abs(line.full_year) < LARGEST_FRACTION


def _round_like(headline: YearLine, values: list[float], rounding: Rounding) -> list[str]:
    if is_percentage(headline):
        return [f"{100 * value:.1f} %" for value in values]
    return rounding(values)


def _above_or_below(gap: float) -> str:
    return "above" if gap > 0 else "below"
