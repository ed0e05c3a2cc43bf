"""The search among the candidates that lost, for a reading that meets the known figure."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wadecast.errors import InputError
from wadecast.models.common import Floats
from wadecast_books.doubt.known_figure import KnownFigure
from wadecast_books.doubt.trials import Change, Trial, Trials
from wadecast_books.doubt.variants import MOST_CHANGES, Variant, variants_of
from wadecast_books.doubt.year_so_far import (
    bottom_line_to,
    figures_of,
    has_either_sign,
    last_actual,
    periods_to,
)
from wadecast_books.mapping.settings import Setting
from wadecast_books.periods.spans import find_period
from wadecast_books.tables.trees import Tree

# Of the processor's time. What is left after exploring is for confirming a match.
_SECONDS, _SECONDS_TO_EXPLORE = 2.3, 1.6
_MOST_CONFIRMED = 8
_BESIDE_THE_POINT = (Setting.BUDGET, Setting.CASH, Setting.PERIODS)
# The search widens in these steps, by the number of changes and whether unlikely ones are allowed,
# for as long as the odds of meeting the figure by luck alone stay under the step's limit.
_STEPS = ((1, False), (1, True), (2, False), (3, False), (2, True), (3, True))
_LUCK_IN_FIRST_STEP, _LUCK = 0.05, 0.01


@dataclass(frozen=True)
class Target:
    """The known figure, and the period that it runs to: by default, a reading's last actual."""

    known: KnownFigure
    to: str | None

    def period_in(self, trial: Trial) -> int | None:
        """Return the period among the reading's actuals, or None if they do not have it."""
        if self.to is None:
            return last_actual(trial)
        try:
            return find_period(trial.books.calendar.labels[: last_actual(trial) + 1], self.to)
        except InputError:
            return None

    def gap_in(self, trial: Trial) -> float:
        """Return by how much the reading is above the figure, or NaN if it lacks the period."""
        if (period := self.period_in(trial)) is None:
            return math.nan
        bottom = Tree(trial.books.lines)[trial.books.bottom_line or ""]
        return self.known.gap(bottom_line_to(trial, period), either_sign=has_either_sign(bottom))

    def is_met_by(self, trial: Trial) -> bool:
        return self.known.is_met(self.gap_in(trial))

    def gap_of(self, variant: Variant) -> float:
        return self.known.gap(variant.figure, either_sign=variant.either_sign)


class Findings(NamedTuple):
    matches: list[Trial]  # the different readings that meet the figure
    could_be_luck: list[Variant]  # these meet it too, but among so many that one well might
    nearest: Variant | None  # of the likely single changes that miss it
    gave_up: bool  # for want of time, before it had tried all that it meant to


def search(trials: Trials, first: Trial, target: Target) -> Findings:
    """Return the readings within three changes of the first that meet the known figure.

    It goes no deeper than the first round of rereadings that gives a match.
    """
    clock, variants = _Clock(trials), list(_variants(trials, first, target, is_likely=True))
    matches: list[Trial] = []
    latest = [first]
    # What needs no further guessing is confirmed first, in case the time runs out.
    credible, lucky = _meeting(variants, first, target)
    clock.confirm(credible)
    while latest and not matches:
        wanted = {
            frozenset(changes): (changes, is_likely)
            for trial in latest
            for changes, is_likely in _further_changes(trial, trials, target)
        }
        latest = []
        for changes, is_likely in wanted.values():
            trial = clock.attempt(changes, _SECONDS_TO_EXPLORE)
            if trial and not _is_like(trial, first):
                variants += _variants(trials, trial, target, is_likely=is_likely)
                if is_likely and len(changes) < MOST_CHANGES:
                    latest.append(trial)
        credible, lucky = _meeting(variants, first, target)
        confirmed = (trial for trial in clock.confirm(credible) if not _is_balance_sheet(trial))
        matches = _different(list(filter(target.is_met_by, confirmed)), target)
    singles = [variant for variant in variants if len(variant.changes) == 1 and variant.is_likely]
    misses = [variant for variant in singles if not target.known.is_met(target.gap_of(variant))]
    nearest = min(misses, key=lambda variant: abs(target.gap_of(variant)), default=None)
    return Findings(matches, lucky, nearest, clock.has_run_out)


class _Clock:
    """Makes trials until the next would overrun the search's time."""

    def __init__(self, trials: Trials) -> None:
        self._trials, self._start = trials, time.process_time()
        self._slowest = 0.0
        self.has_run_out = False

    def attempt(self, changes: Sequence[Change], limit: float) -> Trial | None:
        start = time.process_time()
        if start - self._start + self._slowest > limit and not self._trials.has_tried(changes):
            self.has_run_out = True
            return None
        trial = self._trials.attempt(changes)
        self._slowest = max(self._slowest, time.process_time() - start)
        return trial if trial and trial.mapping.year else None  # or it has no year so far

    def confirm(self, variants: Sequence[Variant]) -> list[Trial]:
        """Return the readings that the variants stand for."""
        return list(filter(None, (self.attempt(variant.changes, _SECONDS) for variant in variants)))


def _variants(
    trials: Trials, trial: Trial, target: Target, *, is_likely: bool
) -> Iterator[Variant]:
    if (period := target.period_in(trial)) is None:
        return
    may_end_earlier = target.to is None and not trials.request.last_actual
    typed = trials.corrections
    for variant in variants_of(trial, period, may_end_earlier=may_end_earlier, typed=typed):
        if math.isfinite(variant.figure):
            yield variant if is_likely else variant._replace(is_likely=False)


def _further_changes(
    trial: Trial, trials: Trials, target: Target
) -> Iterator[tuple[tuple[Change, ...], bool]]:
    """Yield the reading's changes with one more that needs a new reading, and if it is likely.

    The runners-up are likely, and come first. The first reading's other choices follow.
    """
    settled = {*trials.corrections.settings, *(change.subject for change in trial.changes)}
    ranked = []
    for setting, decision in trial.mapping.decisions.items():
        if setting in settled or setting in _BESIDE_THE_POINT:
            continue
        likely, others = decision.runners_up, () if trial.changes else decision.choices
        if setting is Setting.YEAR_END:  # its other runners-up are only the usual ends
            likely = decision.rivals
        elif setting is Setting.LAST_ACTUAL and target.to:
            likely = (target.to,) if target.period_in(trial) is None else ()
        answers = [answer for answer in (*likely, *others) if answer != decision.read_as]
        # Another line as the bottom line, and an earlier last actual, are among the variants.
        if setting is Setting.BOTTOM_LINE:
            names = {line.name for line in trial.books.lines if line.place}
            answers = [answer for answer in answers if answer not in names]
        elif setting is Setting.LAST_ACTUAL:
            answers = list(likely)
        ranked += [
            (answer not in likely, rank, Change(setting, answer))
            for rank, answer in enumerate(dict.fromkeys(answers))
        ]
    for is_unlikely, _, change in sorted(ranked, key=lambda entry: entry[:2]):
        yield (*trial.changes, change), not is_unlikely


def _is_balance_sheet(trial: Trial) -> bool:
    """Whether other actuals have a balance as their bottom line, as the profit in equity is."""
    is_other_table = any(change.subject is Setting.ACTUALS for change in trial.changes)
    bottom = Tree(trial.books.lines)[trial.books.bottom_line or ""]
    return is_other_table and bottom.measure.is_balance


def _is_like(trial: Trial, other: Trial) -> bool:
    """Whether a change made no difference, so that it is not worth building on."""
    return (
        trial.mapping.lines == other.mapping.lines
        and trial.mapping.history == other.mapping.history
        and trial.mapping.year == other.mapping.year
        and trial.mapping.bottom_line == other.mapping.bottom_line
    )


def _meeting(
    variants: Sequence[Variant], first: Trial, target: Target
) -> tuple[list[Variant], list[Variant]]:
    """Return the variants that meet the figure: those that luck cannot explain, and the rest."""
    known, gaps = target.known, np.array(list(map(target.gap_of, variants)))
    steps = np.array(list(map(_step_of, variants)))
    grain = _common_unit([variant.figure for variant in variants])
    differs_in_sign_alone = known.is_opposite_of(known.value + target.gap_in(first))
    credible: list[Variant] = []
    lucky: list[Variant] = []
    is_met = np.array(list(map(known.is_met, gaps)), dtype=bool)
    for place in sorted(np.flatnonzero(is_met).tolist(), key=steps.__getitem__):
        misses = np.abs(gaps[(steps <= steps[place]) & ~is_met])
        width = max(known.precision(gaps[place]), grain)
        luck = width * _crowding(misses, abs(known.value), abs(target.gap_in(first)))
        limit = _LUCK if steps[place] else _LUCK_IN_FIRST_STEP
        # A figure such as 24,300 may be exact, so its zeros leave no room for an unlikely change.
        # Nor does a loss that may only lack its minus sign.
        is_loose = known.precision(gaps[place]) > known.step or differs_in_sign_alone
        is_far_fetched = is_loose and not variants[place].is_likely
        (lucky if luck > limit or is_far_fetched else credible).append(variants[place])
    return _smallest(credible), _smallest(lucky)


def _step_of(variant: Variant) -> int:
    return _STEPS.index((max(1, len(variant.changes)), not variant.is_likely))


def _common_unit(figures: Sequence[float]) -> float:
    """Return the largest unit of which all are multiples. Round figures coincide more easily."""
    cents = [round(100 * figure) for figure in figures]
    return math.gcd(*cents) / 100 if len(set(cents)) > 2 else 0.0


def _crowding(misses: Floats, figure: float, gap: float) -> float:
    """Return how many readings there are for each unit of money, round about the known figure.

    It is judged broadly and, as small changes crowd round the first reading, within the gap too.
    """
    span = max(figure, gap) if math.isfinite(gap) else figure
    if not span:
        return math.inf
    broadly = (1 + np.count_nonzero(misses < span / 2)) / span
    return max(broadly, np.count_nonzero(misses < gap / 2) / gap) if gap > 0 else broadly


def _smallest(variants: Sequence[Variant]) -> list[Variant]:
    """Return the variants without those that only add idle changes to another."""
    kept: list[Variant] = []
    for variant in sorted(variants, key=lambda variant: len(variant.changes)):
        if not any(set(other.changes) <= set(variant.changes) for other in kept):
            kept.append(variant)
        if len(kept) == _MOST_CONFIRMED:
            break
    return kept


def _different(matches: Sequence[Trial], target: Target) -> list[Trial]:
    """Return one reading for each answer, since a ledger and its statement give the same.

    Two that give other kinds to other lines stay apart, unless a simpler one has their figures.
    """

    def relabelled(trial: Trial) -> set[object]:
        return {change.subject for change in trial.changes if isinstance(change.subject, str)}

    def figures(trial: Trial) -> tuple[float, ...]:
        tree, periods = Tree(trial.books.lines), periods_to(trial, target.period_in(trial) or 0)
        values = figures_of(tree[trial.books.bottom_line or ""], tree)[periods]
        return tuple(np.trim_zeros(np.abs(np.nan_to_num(values)).round(2)))

    def effort(trial: Trial) -> tuple[int, int]:
        return len(relabelled(trial)), len(trial.changes)

    kept: list[Trial] = []
    for trial in sorted(matches, key=effort):
        if not any(
            figures(other) == figures(trial)
            and (effort(other) < effort(trial) or relabelled(other) == relabelled(trial))
            for other in kept
        ):
            kept.append(trial)
    return kept
