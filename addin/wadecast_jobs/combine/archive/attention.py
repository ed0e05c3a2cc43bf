"""The lines of an archive that need attention, and why."""

from typing import NamedTuple

import numpy as np

from wadecast.models.archive.common import any_of, counted_lines, ratio
from wadecast.models.common import gaps_as_zero
from wadecast_books import list_with_and
from wadecast_jobs.combine.archive.analysis import ALL, ArchiveResult
from wadecast_jobs.combine.archive.leads import at_lead
from wadecast_jobs.combine.verdict import high_or_low
from wadecast_jobs.reports.wording import figure

_LARGE_BIAS = 0.05
_MARGIN = 0.1  # by which a rival must miss less than the team
_FEWEST_PERIODS = 6  # at one lead, for that to be said
# With many leads, one or two will seem biased by luck. So it takes three, or a third.
_FEWEST_LEADS = 3
MOST_NAMED, _MOST_LARGEST = 5, 3


class Concern(NamedTuple):
    line: int
    reason: str


def find_concerns(result: ArchiveResult) -> list[Concern]:
    """Return the lines that need attention: the largest misses first, and totals last."""
    scores, people = result.scores, result.people
    biases = bias_clauses(result, _LARGE_BIAS)
    periods = (scores.periods * ~np.isnan(scores.value_added))[:, people]
    misses = gaps_as_zero(scores.mae[:, people]) * periods
    naive_misses = ratio(misses, 1 - scores.value_added[:, people], 0.0)
    beats_naive = ((1 - _MARGIN) * misses.sum(axis=2) <= naive_misses.sum(axis=2)) & any_of(
        periods > 0, 2
    )
    has_record = periods.max(axis=(1, 2)) >= _FEWEST_PERIODS
    compared, sizes = result.team_against_own, gaps_as_zero(result.backtest.mean_mae[:ALL])
    is_counted = counted_lines(result.archive)
    is_dropped = ~any_of(~np.isnan(result.consensus.value), 1) & bool(result.periods)
    concerns = []
    for line in np.lexsort((-sizes, ~is_counted)).tolist():
        reasons = [biases[line]] if line in biases else []
        if has_record[line] and not beats_naive[line].any():
            reasons.append("repeating the last actual would have missed by less than anyone did")
        elif has_record[line] and compared and (1 - _MARGIN) * compared.miss_ratio[line] > 1:
            less = 100 - 100 / compared.miss_ratio[line]
            reasons.append(f"Wadecast's own forecast missed by {less:.0f} % less than the team")
        if is_dropped[line] and scores.all_periods[line].any():
            reasons.append("it has no forecast for the periods to come")
        if reasons:
            concerns.append(Concern(line, list_with_and(reasons)))
    return concerns


def attention_sentences(result: ArchiveResult) -> list[str]:
    """Return sentences on the first few lines that need attention, and one on the rest."""
    concerns = find_concerns(result)
    if len(result.lines) == 1:
        return [f"On this line, {reason}." for _, reason in concerns]
    if not concerns:
        sentence = "No line has a clear bias of 5 % or more, or does much better by a simple rule."
        misses = gaps_as_zero(result.backtest.mae[:ALL]) * counted_lines(result.archive)
        worst = [line for line in np.argsort(-misses)[:_MOST_LARGEST].tolist() if misses[line]]
        named = [f"{result.lines[line]} ({figure(misses[line])})" for line in worst]
        if len(named) > 1:
            sentence += f" The consensus's typical miss is largest on {list_with_and(named)}."
        return [sentence]
    sentences = [f"{result.lines[line]}: {reason}." for line, reason in concerns[:MOST_NAMED]]
    if more := len(concerns[MOST_NAMED:]):
        sentences.append(f'The report names {more:,} more under "More lines to look at".')
    return sentences


def bias_clauses(result: ArchiveResult, least: float) -> dict[int, str]:
    """Return words on the largest clear bias of each line that has one of at least this size.

    All lines together count as the line after the last.
    """
    scores, people = result.scores, result.people
    bias = np.where(scores.bias_is_clear, scores.bias, 0.0)[:, people]
    alike = np.where(bias > 0, *((side * bias > 0).sum(axis=2, keepdims=True) for side in (1, -1)))
    judged = (scores.periods[:, people] > 0).sum(axis=2, keepdims=True)
    sizes = np.abs(bias) * (alike >= np.minimum(_FEWEST_LEADS, judged / 3))
    clauses = {}
    for line in np.flatnonzero(sizes.max(axis=(1, 2)) >= least).tolist():
        person, lead = map(int, np.unravel_index(sizes[line].argmax(), sizes[line].shape))
        name, lean = result.called[people[person]], bias[line, person, lead]
        where = f" {at_lead(lead, result.unit)}" if len(result.leads) > 1 else ""
        clauses[line] = f"{name} runs {high_or_low(lean)}{where}"
    return clauses
