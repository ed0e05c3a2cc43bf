"""Where the history ends, if that is before the table does."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wadecast.errors import InputError
from wadecast.models.common import gaps_as_zero
from wadecast_books import words
from wadecast_books.cells import SHEET_COLUMNS, SHEET_ROWS
from wadecast_books.guess.sums.measures import measure_of
from wadecast_books.mapping.candidates import Basis, Candidate, decide, with_runners_up
from wadecast_books.mapping.corrections import CORRECTED, Correction
from wadecast_books.mapping.model import FEWEST_PERIODS, Cut
from wadecast_books.mapping.settings import Decision
from wadecast_books.periods.spans import find_period, last_days, period_name
from wadecast_books.remarks import Remark, warning
from wadecast_books.request import Request
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import NOWHERE, Line, Measure, Panel, Role, posted_periods
from wadecast_books.words import patterns

_FEWEST_LINES = 3  # that must behave alike, for it to say anything of the period
_MOST_CHOICES = 24
_WHICH = "Which is the last period whose books are closed?"
# A steady line that falls under this share of its lowest earlier figure may not be fully posted.
_SHORT = 0.6
_LOWEST_OF = 12  # periods, so that a seasonal low is among them
# A line is steady if its highest figure is under twice its lowest, in so many periods.
_STEADY, _JUDGED_BY = 2.0, 6


class LastActual(NamedTuple):
    cut: Cut
    decision: Decision
    remarks: tuple[Remark, ...] = ()


class _End(NamedTuple):
    cut: Cut
    why: str
    is_sure: bool = True  # if not, the next end is a rival


class _Doubt(NamedTuple):
    """Another end, for which as much speaks."""

    stop: int
    why: str


def guess_last_actual(panel: Panel, request: Request, correction: Correction | None) -> LastActual:
    """Return where the actuals end: as the user says, or else at the earliest sign of an end."""
    labels, filled = panel.calendar.labels, _after_last_figure(panel)
    choices = tuple(period_name(labels, period) for period in range(filled))[::-1][:_MOST_CHOICES]
    if request.last_actual:
        cut, why = _cut_after_period(panel, request.last_actual), "It was given by --last-actual."
        return LastActual(cut, Decision(period_name(labels, cut.stop - 1), why, choices))
    if correction:
        try:
            cut = _cut_after_period(panel, correction.text)
        except InputError:
            raise correction.refusal("is none of the periods", choices) from None
        remarks = _warn_if_later_figures(panel, cut, correction) if correction.cell else ()
        return LastActual(
            cut, Decision(period_name(labels, cut.stop - 1), CORRECTED, choices), remarks
        )
    if _is_bounded_by_selection(panel):
        cut = cut_before_closing_zeros(panel, request) or Cut(filled)
        return LastActual(cut, _decide(panel, _End(cut, "You selected so far."), [filled], choices))
    ended = _periods_ended(panel, request)
    end, *later = sorted(
        _possible_ends(panel, request, filled, ended), key=lambda end: end.cut.stop
    )
    stop, stops = end.cut.stop, [other.cut.stop for other in later]
    if ended < stop:
        text = (
            f"The periods from {labels[ended]} on have not ended yet, but were read as history, "
            "for want of any other."
        )
        end = _End(end.cut, "No period is marked as actual.")
        decision = _decide(panel, end, [ended, *stops], choices)
        # Too few periods have ended for that reading to be tried, so the question is always put.
        decision = replace(decision, question=f"Are these actuals? {_WHICH}")
        return LastActual(end.cut, decision, (warning(text),))
    doubt = None
    if not end.is_sure:
        doubt = _Doubt(min((other for other in stops if other > stop), default=stop), end.why)
    elif _may_be_half_posted(panel, stop):
        period = period_name(labels, stop - 1)
        why = f"{period} has far less than usual in most lines, so it may not be fully posted."
        doubt = _Doubt(stop - 1, why)
    return LastActual(end.cut, _decide(panel, end, stops, choices, doubt))


def _decide(
    panel: Panel,
    end: _End,
    others: Sequence[int],
    choices: Sequence[str],
    doubt: _Doubt | None = None,
) -> Decision:
    """Return the decision for an end. The `others` and the neighbouring periods are runners-up."""
    stop, filled = end.cut.stop, _after_last_figure(panel)

    def name(stop: int) -> str:
        return period_name(panel.calendar.labels, min(stop, filled) - 1)

    candidates = [Candidate(name(stop), Basis.FIGURES, end.why)]
    if doubt:
        candidates.append(Candidate(name(doubt.stop), Basis.FIGURES, doubt.why))
    decision = decide(candidates, choices, f"{doubt.why} {_WHICH}" if doubt else "")
    stops = (*others, stop - 1, stop + 1, stop - 2)
    return with_runners_up(decision, (name(other) for other in stops if other > 0))


def _cut_after_period(panel: Panel, period: str) -> Cut:
    labels = panel.calendar.labels
    stop = find_period(labels, period) + 1
    return Cut(stop, f"Left out, as they come after the last actual, {labels[stop - 1]}")


def _warn_if_later_figures(panel: Panel, cut: Cut, correction: Correction) -> tuple[Remark, ...]:
    # The correction still holds next month, when the user may well have forgotten it.
    if not np.nan_to_num([line.values[cut.stop :] for line in _actuals(panel)]).any():
        return ()
    text = (
        f"The figures after {period_name(panel.calendar.labels, cut.stop - 1)} were left out, as "
        f"cell {correction.cell} says. Change it when another period is closed."
    )
    return (warning(text),)


def _actuals(panel: Panel) -> list[Line]:
    return [line for line in panel.lines if line.role is Role.HISTORY]


def _after_last_figure(panel: Panel) -> int:
    lines = _actuals(panel) or panel.lines
    return _stop_after(posted_periods(lines), lines)


def _stop_after(is_used: Mask, lines: Sequence[Line]) -> int:
    """Return the period after the last that is used, or that holds text or an error."""
    wrong = [period for line in lines for period, flaw in line.flaws.items() if not flaw.is_missing]
    return max([int(np.flatnonzero(is_used).max(initial=0)), *wrong]) + 1


def _is_bounded_by_selection(panel: Panel) -> bool:
    return not panel.is_list and any(
        len(area.rows) < SHEET_ROWS and len(area.columns) < SHEET_COLUMNS
        for area in panel.grid.chosen_areas
    )


def _possible_ends(panel: Panel, request: Request, filled: int, ended: int) -> list[_End]:
    """Return each place at which the actuals may end, with its evidence."""
    labels = panel.calendar.labels
    cure = "To use such figures, change Last actual on the mapping sheet"
    cure += request.cure(".", ", or give --last-actual.")
    ends = [_End(Cut(filled), "It is the last period with actual figures.")]
    if cut := cut_before_closing_zeros(panel, request):
        ends.append(_End(cut, "After it, nearly all is zero or blank."))
    if FEWEST_PERIODS <= ended < filled:
        opening = f"Left out, as the periods from {labels[ended]} on have not ended yet"
        cut = Cut(ended, opening, cure, is_doubtful=True)
        ends.append(_End(cut, "The periods after it have not ended yet."))
    if (unfinished := panel.unfinished) and unfinished.start:
        opening = f"Left out from {labels[unfinished.start]} on"
        cut = Cut(unfinished.start, opening, f"{unfinished.why} {cure}", is_doubtful=True)
        ends.append(_End(cut, unfinished.why, is_sure=unfinished.is_sure))
    if stop := _end_in_title(panel):
        why = f"The sheet says that it runs to {labels[stop - 1]}, but it has later figures."
        opening = f"Left out, as the sheet says that it runs to {labels[stop - 1]}"
        ends.append(_End(Cut(stop, opening, cure, is_doubtful=True), why, is_sure=False))
    return ends


def _periods_ended(panel: Panel, request: Request) -> int:
    """Return how many of the periods ended before today. All have, if they have no dates."""
    try:
        ends = last_days(panel.calendar)
    except InputError:  # the dates cannot be continued, which is reported where that matters
        ends = None
    return len(panel.calendar.labels) if ends is None else sum(end < request.today for end in ends)


def _end_in_title(panel: Panel) -> int | None:
    """Return the number of periods up to that at which a title or a heading says they end."""
    for text in (*panel.period_headings, panel.title):
        if match := patterns.END_OF_RANGE.search(text):
            try:
                period = find_period(panel.calendar.labels, match[1])
            except InputError:
                continue
            # A title that was copied from last year's sheet names a period of that one.
            if any(line.cells[period, 0] != NOWHERE for line in panel.lines):
                return period + 1
    return None


def _may_be_half_posted(panel: Panel, stop: int) -> bool:
    """Whether most steady lines have far too little in the last period."""
    if stop <= _FEWEST_LINES or panel.is_list:
        return False
    accounts = [line for line in _actuals(panel) if not _is_headed_as_sum(line)]
    if len(accounts) < _FEWEST_LINES:
        return False
    sizes = np.abs(np.nan_to_num([line.values[:stop] for line in accounts]))
    earlier, last = sizes[:, -_JUDGED_BY - 1 : -1], sizes[:, -1]
    is_steady = (earlier.min(axis=1) > 0) & (earlier.max(axis=1) < _STEADY * earlier.min(axis=1))
    is_short = is_steady & (last < _SHORT * sizes[:, -_LOWEST_OF - 1 : -1].min(axis=1))
    short = [row for row in np.flatnonzero(is_short) if measure_of(accounts[row]) is Measure.FLOW]
    return bool(len(short) >= max(2, is_steady.sum() / 2))


def cut_before_closing_zeros(panel: Panel, request: Request) -> Cut | None:
    """Return the cut before any closing periods in which all lines show nothing but zeros."""
    history, labels = _actuals(panel), panel.calendar.labels
    busy = np.array([gaps_as_zero(line.values) != 0 for line in history], ndmin=2)
    has_plans = any(line.role is Role.PLAN for line in panel.lines)
    # One line alone may truly have run down to zero, unless its plan is what carries the table on.
    fewest_busy = 1 if has_plans else 2
    if (panel.is_list and not has_plans) or np.count_nonzero(busy.any(axis=1)) < fewest_busy:
        return None
    busy &= _periods_under_way(history, busy)
    stop = _stop_after(np.asarray(busy.any(axis=0)), history)
    return Cut(
        stop,
        f"Left out as not yet happened, since nearly all is zero or blank after {labels[stop - 1]}",
        request.cure("", "If those are real figures, give --last-actual."),
        is_doubtful=True,
    )


def _is_headed_as_sum(line: Line) -> bool:
    return any(named.found_in(line.naming.label) for named in (words.SUMMARY, words.PROFIT))


def _periods_under_way(history: list[Line], busy: Mask) -> Mask:
    """Return, for each period, whether the books have come so far.

    They have not in closing periods in which totals go on, but hardly any of the usual lines do:
    rent may be typed in for the whole year.
    """
    is_sum = np.array(list(map(_is_headed_as_sum, history)))
    active = busy[~is_sum].sum(axis=0)
    usual = np.median(active[: max(1, len(active) // 4)])  # in the first quarter of the periods
    has_a_third = 3 * active > usual
    has_no_totals = ~busy[is_sum].any(axis=0) & (active > 0)
    going: Mask = has_a_third | has_no_totals | (usual < _FEWEST_LINES)
    return np.cumsum(going[::-1])[::-1] > 0
