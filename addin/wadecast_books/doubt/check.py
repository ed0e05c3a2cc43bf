"""Holds a reading against the figure that the user knows."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

from wadecast.cells.values import quoted
from wadecast_books.doubt.causes import change_text, likeliest_causes
from wadecast_books.doubt.known_figure import Typed, read_known_figure
from wadecast_books.doubt.search import Findings, Target, search
from wadecast_books.doubt.trials import Trial, Trials
from wadecast_books.doubt.year_so_far import amount_text, bottom_line_to, last_actual
from wadecast_books.mapping.corrections import Corrections
from wadecast_books.mapping.settings import Setting
from wadecast_books.periods.labels import Label, readings
from wadecast_books.periods.spans import day_of, period_name
from wadecast_books.remarks import list_with_and, warning
from wadecast_books.request import Request

_TO_MEET_IT = "So read, the books meet your known figure."
_GAVE_UP = "The search for other readings was stopped early, to save time."
_NO_SEARCH = Findings(matches=[], could_be_luck=[], nearest=None, gave_up=False)


@dataclass(frozen=True)
class Check:
    text: str  # the figure, as it was typed
    figure: float
    period: Label | None  # None if the books have no actuals for it
    period_text: str
    agrees: bool
    gap: float  # by how much the books are above the figure; NaN without the period
    precision: float  # the unit to which they agree, if they do
    changes: tuple[str, ...] = ()  # clauses on what was changed, so as to meet the figure
    changed_last_actual: str = ""
    question: str = ""  # the gap and its likeliest causes, if they do not agree
    remark: str = ""  # on the search
    is_accepted: bool = False  # the figure is one that Wadecast read, and not the user's own

    @property
    def agreement(self) -> str:
        """The sentence that says how the books agree with the user's own figure."""
        sentence = f"The books agree with your figure of {self.text} to {self.period_text}"
        if self.precision > 1:
            sentence += f", to the nearest {amount_text(self.precision)}"
        if self.changes:
            sentence += f", now that {list_with_and(self.changes)}"
        return f"{sentence}. {self.remark}".strip()


class Checked(NamedTuple):
    trial: Trial  # the reading to use
    check: Check | None = None
    target: Target | None = None  # if the reading meets it, and it is the user's own


def check_reading(trials: Trials, first: Trial, figure: Typed, to: Typed | None) -> Checked:
    """Return the first reading, or else the one other reading that meets the known figure."""
    known = read_known_figure(figure, bottom_line_to(first, last_actual(first)))
    target = Target(known, to.text if to else None)
    if figure.cell and not to:
        target = _as_first_given(target, first, trials.corrections)
    as_first_read = replace(_check(first, target), is_accepted=figure.is_accepted)
    if as_first_read.agrees:
        return Checked(first, as_first_read, None if figure.is_accepted else target)
    # An accepted figure may come from a wrong reading, which a search would only bring back.
    findings = _NO_SEARCH if figure.is_accepted else search(trials, first, target)
    remark = _GAVE_UP if findings.gave_up else ""
    if len(findings.matches) == 1:
        (found,) = findings.matches
        check = replace(
            _check(found, target),
            changes=tuple(change_text(change, first) for change in found.changes),
            changed_last_actual=dict(found.changes).get(Setting.LAST_ACTUAL, ""),
            remark=remark,
        )
        return Checked(_with_reasons(found, dict(found.changes)), check, target)
    if to and target.period_in(first) is None and not findings.matches:
        labels, day = first.books.calendar.labels, day_of(to.text)
        if not (to.cell and readings(to.text)):
            span = f"{period_name(labels, 0)} to {period_name(labels, last_actual(first))}"
            raise to.refusal(f"is none of the periods with actuals, {span}. Enter one of those.")
        if day and day < (day_of(labels[0]) or day):
            return Checked(_with_warning_of_old_figure(first, to))
    if figure.is_accepted:
        question = _change_since_accepted(first, as_first_read, trials.request)
    else:
        question = " ".join(filter(None, [*_gap_and_causes(first, target, findings), remark]))
    return Checked(first, replace(as_first_read, question=question))


def _as_first_given(target: Target, first: Trial, corrections: Corrections) -> Target:
    """Return the target for the period that the sheet showed, if the books are nearer to it then.

    A figure may have been typed there in an earlier month, and the sheet not written since.
    """
    shown = (entry for entry in corrections.shown if entry.name == Setting.KNOWN_TO.value)
    then = next((replace(target, to=entry.shown.text) for entry in shown), target)
    return then if abs(then.gap_in(first)) < abs(target.gap_in(first)) else target


def _check(trial: Trial, target: Target) -> Check:
    labels, period, gap = trial.books.calendar.labels, target.period_in(trial), target.gap_in(trial)
    return Check(
        text=target.known.text,
        figure=target.known.value,
        period=None if period is None else labels[period],
        period_text=str(target.to) if period is None else period_name(labels, period),
        agrees=target.known.is_met(gap),
        gap=gap,
        precision=target.known.precision(gap),
    )


def _gap_and_causes(first: Trial, target: Target, findings: Findings) -> tuple[str, ...]:
    period, gap, labels = target.period_in(first), target.gap_in(first), first.books.calendar.labels
    if period is None or math.isnan(gap):
        opening = (
            f"Your known figure runs to {target.to or 'the last actual'}, but the books as read "
            f"have no figure for that. They end with {period_name(labels, last_actual(first))}."
        )
    else:
        opening = (
            f"The books do not meet your figure of {target.known.text}. To "
            f"{period_name(labels, period)}, they give {first.books.bottom_line} of "
            f"{amount_text(target.known.value + gap)}, which is {amount_text(abs(gap))} "
            f"{'higher' if gap > 0 else 'lower'}."
        )
    return opening, *likeliest_causes(first, target, findings)


def _change_since_accepted(first: Trial, check: Check, request: Request) -> str:
    now = "no figure for that"
    if not math.isnan(check.gap):
        now = (
            f"{first.books.bottom_line} of {amount_text(check.figure + check.gap)}, which is "
            f"{amount_text(abs(check.gap))} {'higher' if check.gap > 0 else 'lower'}"
        )
    cure = request.cure("clear that cell to be asked again", "clear that cell")
    return (
        f"You accepted {amount_text(check.figure)} to {check.period_text}, but the books now give "
        f"{now}. They have been restated, or are now read in another way. Type your own figure "
        f"beside Known figure, or {cure}."
    )


def _with_reasons(found: Trial, changed: Collection[Setting | str]) -> Trial:
    """Return the reading with the true reason for its changes, which were made as corrections."""
    mapping = found.mapping
    decisions = {
        setting: replace(decision, why=_TO_MEET_IT) if setting in changed else decision
        for setting, decision in mapping.decisions.items()
    }
    lines = tuple(
        replace(line, why=_TO_MEET_IT) if line.name in changed else line for line in mapping.lines
    )
    return found.with_mapping(replace(mapping, decisions=decisions, lines=lines))


def _with_warning_of_old_figure(first: Trial, to: Typed) -> Trial:
    text = (
        f"The known figure runs to {quoted(to.text)} (cell {to.cell}), which is before these "
        "books begin, so it checks nothing. Enter a newer figure, and clear that cell."
    )
    remarks = (*first.mapping.remarks, warning(text))
    return first.with_mapping(replace(first.mapping, remarks=remarks))
