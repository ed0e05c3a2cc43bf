"""The mapping's rows for the known figure, and the questions that it answers."""

from dataclasses import replace

from wadecast_books.doubt.check import Check
from wadecast_books.doubt.trials import Trial
from wadecast_books.doubt.year_so_far import amount_text, bottom_line_to, last_actual
from wadecast_books.mapping.model import BooksMapping
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.mapping.sheet import MATCH_TO
from wadecast_books.periods.spans import period_name

_MOST_CHOICES = 24
_NOT_CHECKED = (Setting.BUDGET, Setting.CASH, Setting.PERIODS, Setting.LAST_ACTUAL)
_EXACT_ENOUGH = 0.03  # of the figure: one that is rounded more than this answers no question


def with_known_figure(mapping: BooksMapping, trial: Trial, check: Check | None) -> BooksMapping:
    """Return the mapping with Known figure and Known to, which show what the books give."""
    labels, last = trial.books.calendar.labels, last_actual(trial)
    periods = tuple(period_name(labels, period) for period in range(last, -1, -1)[:_MOST_CHOICES])
    if check is None or check.period is None:
        figure, period = bottom_line_to(trial, last), periods[0]
    else:
        figure, period = check.figure + check.gap, check.period_text
    if check is None or check.is_accepted:
        why = "Enter your own bottom line so far, and Wadecast checks its reading against it."
    else:
        why = "The books meet your figure." if check.agrees else "The books miss your figure."
        if check.agrees and check.precision <= _EXACT_ENOUGH * abs(check.figure):
            mapping = _without_answered_questions(mapping, is_to_last=check.period == labels[last])
    known = {
        Setting.KNOWN_FIGURE: Decision(
            amount_text(figure), why, question=check.question if check else ""
        ),
        Setting.KNOWN_TO: Decision(period, "Your figure runs to the end of this period.", periods),
    }
    return replace(mapping, decisions=known | dict(mapping.decisions))


def _without_answered_questions(mapping: BooksMapping, *, is_to_last: bool) -> BooksMapping:
    """Drop the questions about what the figure confirms, where no rival could be tried."""
    decisions = {
        setting: decision
        if decision.rivals or setting in _NOT_CHECKED
        else replace(decision, question="")
        for setting, decision in mapping.decisions.items()
    }
    # A line that began after the figure's period may still be misread.
    line_questions = tuple(
        question
        for question in mapping.line_questions
        if question.rivals or question.about == MATCH_TO or not is_to_last
    )
    return replace(mapping, decisions=decisions, line_questions=line_questions)
