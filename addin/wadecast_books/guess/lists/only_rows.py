"""Which of a list's rows count: not those that are void, nor earlier reports of a period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from wadecast.cells.values import quoted
from wadecast_books import words
from wadecast_books.guess.lists.set_aside import NoTrading, SetAside, offer_rows_set_aside
from wadecast_books.guess.lists.survey import ListSurvey
from wadecast_books.guess.lists.typed import (
    describe_condition,
    distinct_choices,
    parse_condition,
    says_none,
    unknown_texts,
)
from wadecast_books.guess.lists.uses import Use, is_comment
from wadecast_books.guess.lists.versions import typed_version_column
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.ledgers.conditions import rows_meeting
from wadecast_books.mapping.candidates import Basis, Candidate, decide, with_runners_up
from wadecast_books.mapping.corrections import CORRECTED, Correction
from wadecast_books.mapping.lists import Among, Condition, Latest
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.periods.labels import readings
from wadecast_books.tables.versions import mark_of
from wadecast_books.words.text import plain, spaced

ALL_ROWS = "All rows"
_MOST_STATUSES = 12


@dataclass(frozen=True)
class RowsWanted:
    conditions: tuple[Condition, ...] = ()
    counted: frozenset[NoTrading] = frozenset()  # rows that look so are trading all the same


def choose_rows(survey: ListSurvey) -> tuple[RowsWanted, Decision]:
    """Return which rows count, as corrected or as guessed."""
    statuses = [
        column
        for column in survey.mark_columns
        if words.STATUS.found_in(spaced(column.heading)) and len(column.distinct) <= _MOST_STATUSES
    ]
    void = _conditions_against_void(survey, statuses)
    reports = report_column(survey)
    rows = RowsWanted(conditions=(*void, Latest(reports.name)) if reports else tuple(void))
    each_status = _condition_for_each_label(survey, statuses[0]) if statuses else []
    with_more = [_describe_counting(rows, kind) for kind in (NoTrading.OPENING, NoTrading.CLOSING)]
    choices = distinct_choices(_describe_rows(rows), ALL_ROWS, *each_status, *with_more)
    if correction := survey.around.correction(Setting.ONLY_ROWS):
        rows = _obey_correction(survey, correction, choices, guessed=rows)
        return rows, Decision(_describe_rows(rows), CORRECTED, choices)
    reasons, basis, question = [], Basis.STATED, ""
    if void:
        reasons.append("Void and cancelled rows do not count.")
        if any(_is_of_something_else(condition.column) for condition in void):
            basis = Basis.NAME
    if reports:
        reasons.append(f"Each period is given again for each {quoted(reports.name)}.")
        # A version may as well be a budget as a later report.
        if not words.REPORT.found_in(words.VERSION.removed_from(spaced(reports.heading))):
            basis = min(basis, Basis.FIGURES)
        question = (
            f"Each period comes several times, once for each {quoted(reports.name)}. Are those "
            "reports of the same figures, so that only the latest counts?"
        )
    why = " ".join(reasons) or "Nothing marks any row as void or repeated."
    candidates = [Candidate(_describe_rows(rows), basis, why)]
    for dropped in reversed(rows.conditions):  # that on reports is the least sure
        kept = RowsWanted(tuple(other for other in rows.conditions if other is not dropped))
        candidates.append(Candidate(_describe_rows(kept), Basis.ASSUMED, why))
    if reports and words.VERSION.found_in(spaced(reports.heading)):
        first = Among(reports.name, (min(survey.labels(reports)),))
        only_first = _describe_rows(RowsWanted((*void, first)))
        candidates.append(Candidate(only_first, Basis.ASSUMED, why, is_unused_evidence=True))
    fewer = [text for column in statuses for text in _without_each_status(survey, column, rows)]
    return rows, with_runners_up(decide(candidates, choices, question), fewer)


def _is_of_something_else(heading: str) -> bool:
    """Return whether a status is not plainly that of the posting, as "Email status" is not."""
    rest = spaced(heading)
    for known in (words.STATUS, words.VOID, words.ROUND_A_FLAG, words.DOCUMENT, words.POSTING):
        rest = known.removed_from(rest)
    return bool(rest.strip()) and rest.isascii()


def _without_each_status(survey: ListSurvey, column: ListColumn, rows: RowsWanted) -> list[str]:
    """Return the ways to leave out one more status, such as Pending, as a user would type them."""
    live = [label for label in survey.grouping(column).labels if not words.VOID.is_all_of(label)]
    conditions = (Among(column.name, (label,), is_negated=True) for label in live if len(live) > 1)
    return [_describe_rows(RowsWanted((*rows.conditions, more))) for more in conditions]


def with_rows_set_aside(
    decision: Decision, wanted: RowsWanted, found: Sequence[SetAside]
) -> Decision:
    """Return the decision, with a runner-up for each kind of row that was taken for no trading."""
    return offer_rows_set_aside(decision, found, lambda kind: _describe_counting(wanted, kind))


def _describe_counting(rows: RowsWanted, kind: NoTrading) -> str:
    return _describe_rows(replace(rows, counted=rows.counted | {kind}))


def _condition_for_each_label(survey: ListSurvey, column: ListColumn) -> list[str]:
    """Return a condition for each of the column's labels, as a user would type it."""
    return [describe_condition(Among(column.name, (label,))) for label in survey.labels(column)]


def _describe_rows(rows: RowsWanted) -> str:
    parts = [describe_condition(condition) for condition in rows.conditions] or [ALL_ROWS]
    return "; ".join([*parts, *(kind.value for kind in NoTrading if kind in rows.counted)])


def _conditions_against_void(survey: ListSurvey, statuses: list[ListColumn]) -> list[Among]:
    """Return a condition for each column that marks some rows as void: by a status, or by a Yes."""
    marks = dict.fromkeys(statuses, words.VOID)
    for column in survey.columns:
        subject = words.ROUND_A_FLAG.removed_from(spaced(column.heading))
        if words.VOID.is_all_of(subject) and len(column.distinct) <= _MOST_STATUSES:
            marks[column] = words.YES
    conditions = []
    for column, mark in marks.items():
        labels = survey.grouping(column).labels  # with the blank, which marks nothing
        void = tuple(filter(mark.is_all_of, labels))
        if 0 < len(void) < len(labels):
            conditions.append(Among(column.name, void, is_negated=True))
    return conditions


def report_column(survey: ListSurvey) -> ListColumn | None:
    """Return the column that tells repeated reports of the same periods apart."""
    taken = [*survey.stamps.columns, typed_version_column(survey)]
    columns = (column for column in survey.columns if column not in taken)
    possible = (column for column in columns if _may_tell_reports(survey, column))
    return next(filter(survey.repeats_by, possible), None)


def _may_tell_reports(survey: ListSurvey, column: ListColumn) -> bool:
    """Return whether the column may say which report each row is from.

    A month lies in one quarter, so a quarter that varies within it is that of a report.
    """
    heading = spaced(column.heading)
    is_monthly = survey.is_long_table and survey.stamps.line.season == 12
    is_quarter_of_report = is_monthly and words.QUARTER.found_in(heading)
    if is_comment(column) or not (is_quarter_of_report or words.REPORT.found_in(heading)):
        return False
    if survey.uses[column] is Use.AMOUNT and len(column.distinct) > _MOST_STATUSES:
        return False
    labels = survey.labels(column)
    is_ordered = all(any(map(str.isdigit, label)) or readings(label) for label in labels)
    return is_ordered and not any(mark_of(label) for label in labels)


def _obey_correction(
    survey: ListSurvey, correction: Correction, choices: Sequence[str], *, guessed: RowsWanted
) -> RowsWanted:
    parts = [part.strip() for part in correction.text.split(";") if part.strip()]
    counted = {kind.value: kind for kind in NoTrading if kind.value in map(plain, parts)}
    if all(plain(part) in counted for part in parts):
        # "with transfers" by itself says nothing of void rows, which must not come back.
        return replace(guessed, counted=frozenset(counted.values()))
    conditions = []
    for part in parts:
        if says_none(part) or plain(part) in counted:
            continue
        condition = parse_condition(survey.columns, part)
        if condition is None:
            problem = 'is no condition on a column of the list, such as "Status is not Void"'
            raise correction.refusal(problem, choices)
        conditions.append(condition)
        if isinstance(condition, Among) and not condition.is_negated:
            _require_held(survey, condition, correction)
    if not rows_meeting(survey.dated, conditions).any():
        raise correction.refusal("leaves no rows", choices)
    return RowsWanted(tuple(conditions), frozenset(counted.values()))


def _require_held(survey: ListSurvey, condition: Among, correction: Correction) -> None:
    if len(unknown_texts(survey.listing, condition)) == len(condition.texts):
        column = survey.listing.column(condition.column)
        held = _condition_for_each_label(survey, column)
        raise correction.refusal(f"no row holds under {quoted(column.name)}", held or [ALL_ROWS])
