"""In words: what was changed to meet the known figure, or the likeliest causes of a gap."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books.doubt.search import Findings, Target
from wadecast_books.doubt.trials import Change, Trial
from wadecast_books.doubt.year_so_far import (
    amount_text,
    bottom_line_to,
    figures_of,
    last_actual,
    periods_to,
)
from wadecast_books.mapping.lines import LEAVE_OUT, is_listed, read_as
from wadecast_books.mapping.settings import Setting
from wadecast_books.periods.spans import day_of, period_name
from wadecast_books.remarks import list_with_and
from wadecast_books.tables.trees import Tree

_MOST_CAUSES = 3
_NEAR = 0.25  # a change that leaves only this share of the gap is worth a mention
_UNITS = {1e3: "thousands", 1e6: "millions"}
_ROUNDED = 0.01  # by this share, figures in other units may differ


def change_text(change: Change, first: Trial) -> str:
    """Return a clause such as: Actuals is read as "Ledger" and not "Summary"."""
    subject, answer = change
    lines = {line.name: line for line in first.books.lines}
    if isinstance(subject, Setting):
        name, decision = subject.value, first.mapping.decisions.get(subject)
        was = decision.read_as if decision else ""
        if subject is Setting.LAST_ACTUAL and day_of(was) and day_of(was) == day_of(answer):
            was = ""  # the same period, which another change spells otherwise
    else:
        name, was = quoted(subject), read_as(lines[subject], ()) if subject in lines else ""
    if answer == LEAVE_OUT:
        return f"{name} is left out"
    return f"{name} is read as {quoted(answer)}" + (f" and not {quoted(was)}" if was else "")


def _changes_text(changes: Iterable[Change], first: Trial) -> str:
    return list_with_and([change_text(change, first) for change in changes])


def likeliest_causes(first: Trial, target: Target, findings: Findings) -> tuple[str, ...]:
    """Return a few sentences on why the first reading misses the figure."""
    if findings.matches:
        ways = [_changes_text(match.changes, first) for match in findings.matches[:_MOST_CAUSES]]
        return (f"It is met if {'; or if '.join(ways)}. Say on the mapping sheet which is right.",)
    return tuple(islice(_causes(first, target, findings), _MOST_CAUSES))


def _causes(first: Trial, target: Target, findings: Findings) -> Iterator[str]:
    period, gap = target.period_in(first), target.gap_in(first)
    for variant in findings.could_be_luck[:1] if period is not None else ():
        if len(variant.changes) == 1 or len(findings.could_be_luck) == 1:
            yield (
                f"It is met if {_changes_text(variant.changes, first)}, but that could be chance. "
                "If it is right, say so on the mapping sheet, or give your figure more exactly."
            )
    if period is None:
        return
    yield from _to_another_period(first, target)
    yield from _in_another_form(bottom_line_to(first, period), target)
    yield from _as_large_as_the_gap(first, period, target)
    nearest = findings.nearest
    if nearest and abs(target.gap_of(nearest)) < _NEAR * abs(gap):
        yield (
            f"If {_changes_text(nearest.changes, first)}, the books come nearer, at "
            f"{amount_text(nearest.figure)}."
        )
    if period < last_actual(first):
        yield "If those periods have been restated since, enter the new figure."
    guessed = [line for line in first.books.lines if line.is_kind_guessed and line.total]
    if guessed:
        largest = max(guessed, key=lambda line: abs(line.total))
        yield f"The kind of some lines is a guess. The largest of them is {quoted(largest.name)}."
    yield (
        "Check that your figure runs from the start of the financial year, and compare the lines "
        "on the mapping sheet with your own."
    )


def _to_another_period(first: Trial, target: Target) -> Iterator[str]:
    """Yield a sentence if a new figure seems to have been typed beside the old one's period."""
    labels, last = first.books.calendar.labels, last_actual(first)
    for period in range(last, periods_to(first, last).start - 1, -1) if target.to else ():
        name = period_name(labels, period)
        if replace(target, to=name).is_met_by(first):
            yield f"Your figure is met to {name}. If it runs to then, change Known to."


def _in_another_form(figure: float, target: Target) -> Iterator[str]:
    known = target.known
    if known.is_opposite_of(figure):
        yield "The two differ only in sign. A loss is entered with a minus sign."
    for unit, name in _UNITS.items():
        if abs(unit * figure - known.value) <= _ROUNDED * abs(known.value) + known.rounded_to / 2:
            yield f"The books may be kept in {name}. If so, enter your figure in {name} too."


def _as_large_as_the_gap(first: Trial, period: int, target: Target) -> Iterator[str]:
    """Yield a sentence for a line or a period whose figure is the gap, unless that is rounded."""
    gap, known = abs(target.gap_in(first)), target.known
    if gap * _ROUNDED < known.step:
        return
    tree, periods = Tree(first.books.lines), periods_to(first, period)
    for line in filter(is_listed, tree):
        if known.is_met(abs(float(np.nansum(line.values[periods]))) - gap):
            yield f"The gap is just what {quoted(line.name)} comes to."
    figures = figures_of(tree[first.books.bottom_line or ""], tree)
    for each in range(periods.start, periods.stop):
        if known.is_met(abs(figures[each]) - gap):
            name = period_name(first.books.calendar.labels, each)
            yield f"The gap is just the figure for {name}, which yours may lack."
