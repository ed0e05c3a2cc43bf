"""What has moved, in words, in the JSON and in the report's workings."""

import math
from collections.abc import Sequence
from dataclasses import asdict

from wadecast.models.combining.recommend import FEWEST_TESTED
from wadecast_books import Measure, differ
from wadecast_jobs.outlook.since_last.analysis import SinceLast
from wadecast_jobs.outlook.since_last.earlier_report import TYPED_HEADINGS
from wadecast_jobs.outlook.since_last.movement import LineChange, Movement
from wadecast_jobs.outlook.since_last.remarks import period_in_words
from wadecast_jobs.outlook.since_last.sentences import (
    judgement_sentence,
    movement_sentence,
    new_year_sentence,
    typed_sentence,
)
from wadecast_jobs.outlook.since_last.typed_history import TypedFigure
from wadecast_jobs.outlook.statement import with_unit
from wadecast_jobs.printouts.as_json import Document
from wadecast_jobs.printouts.as_text import format_finite, text_table, wrap
from wadecast_jobs.reports.page import Page, label_format
from wadecast_jobs.reports.styles import (
    SHORT_PERCENT,
    NumberFormat,
    format_for,
)
from wadecast_jobs.reports.wording import (
    LARGEST_FRACTION,
    Rounding,
    figure,
    p_value_text,
    round_together,
)

_CHANGE_TITLE, _TYPED_TITLE = "Since last time", "Typed-over figures"
_CHANGE_HEADINGS = ("Line", "Before", "From actuals", "From forecast", "Now")
_MOST_UNFOLDED, _LARGEST_SHOWN = 40, 20


def since_last_sentences(since: SinceLast, rounding: Rounding = round_together) -> tuple[str, ...]:
    """Return the sentences for the first page and the printout."""
    sentences = []
    if since.movement:
        sentences.append(movement_sentence(since.movement, since.today, rounding))
    elif since.last_years:
        sentences.append(new_year_sentence(since.last_years, since.today, rounding))
    if unlisted := [typed for typed in since.typed_to_go if typed.is_new]:
        sentences.append(typed_sentence(unlisted, since.today))
    if since.judgement:
        sentences.append(judgement_sentence(since.judgement))
    return tuple(sentences)


def since_last_json(since: SinceLast) -> Document | None:
    movement = since.movement
    if movement is None:
        return None
    return {
        **_change_json(movement.headline),
        "before_typing": movement.before_typing,
        "restated": movement.headline.restated,
        "sheet": movement.match.outlook.sheet,
        "summary": " ".join(since_last_sentences(since)),
        "lines": [{"name": line.name, **_change_json(line)} for line in movement.lines],
        "typed_over": [
            {
                "line": typed.line,
                "period": typed.period,
                "typed": typed.typed,
                "forecast_then": typed.forecast_then,
                "forecast_now": typed.forecast_now,
            }
            for typed in since.typed_to_go
        ],
        "judged": asdict(since.judgement) if since.judgement else None,
    }


def since_last_tables(since: SinceLast) -> list[str]:
    """Return the tables for the end of the printout."""
    tables = []
    amounts = format_for(line.full_year for line in since.today.lines)

    def shown(name: str, figures: Sequence[float]) -> list[str]:
        spec = _line_format(name, figures, since, amounts).spec
        return [format_finite(value, spec) for value in figures]

    if movement := since.movement:
        folded = _folded_rows(movement)
        rows = [
            [line.name, *shown(line.name, _change_figures(line))]
            for row, line in enumerate(movement.lines)
            if row not in folded
        ]
        tables.append(text_table(_CHANGE_TITLE, list(_CHANGE_HEADINGS), rows))
    if since.typed:
        rows = [
            [
                entry.line,
                period_in_words(entry.period, since.today),
                *shown(entry.line, _typed_figures(entry)),
            ]
            for entry in _typed_to_go_first(since)
        ]
        tables += [
            text_table(_TYPED_TITLE, list(TYPED_HEADINGS), rows),
            wrap(_judgement_text(since)),
        ]
    return tables


def add_since_last_workings(page: Page, since: SinceLast, amounts: NumberFormat, unit: str) -> None:
    if since.movement:
        _add_changes(page, since, since.movement, amounts, unit)
    if since.typed:
        _add_typed(page, since, amounts, unit)


def _add_changes(
    page: Page, since: SinceLast, movement: Movement, amounts: NumberFormat, unit: str
) -> None:
    remark = "Each line's full year in the earlier outlook, what has moved it, and where it stands."
    if differ(movement.headline.before, movement.before_typing):
        remark += (
            " The earlier figures include what was typed over: without that, "
            f"{movement.headline.name} was {figure(movement.before_typing)}."
        )
    page.section(_CHANGE_TITLE, with_unit(remark, unit))
    block = page.table(_CHANGE_HEADINGS, len(movement.lines))
    for row, line in enumerate(movement.lines):
        figures = _change_figures(line)
        numbers = _line_format(line.name, figures, since, amounts)
        weight = "total " if line.is_total else ""
        block.put(row, 0, line.name, look=f"{weight}label")
        for column, value in enumerate(figures, 1):
            block.put(row, column, value, numbers, look=f"{weight}cell")
    block.fold(_folded_rows(movement))


def _add_typed(page: Page, since: SinceLast, amounts: NumberFormat, unit: str) -> None:
    """Add the typed-over figures. The next outlook reads this table, to carry them on."""
    remark = "From earlier outlooks. They are kept on record, but are no part of this one."
    page.section(_TYPED_TITLE, with_unit(remark, unit))
    block = page.table(TYPED_HEADINGS, len(since.typed))
    periods = label_format(since.today.year.labels)
    for row, typed in enumerate(_typed_to_go_first(since)):
        figures = _typed_figures(typed)
        block.put(row, 0, typed.line)
        block.put(row, 1, typed.period, periods)
        block.put_row(row, 2, figures, _line_format(typed.line, figures, since, amounts))
    page.add_text(_judgement_text(since))


def _judgement_text(since: SinceLast) -> str:
    judgement = since.judgement
    if judgement is None:
        count = sum(typed.can_be_judged for typed in since.typed)
        return (
            f"It takes {FEWEST_TESTED} with an actual to tell whether your changes do better than "
            f"Wadecast's forecast. So far there {'is' if count == 1 else 'are'} {count or 'none'}."
        )
    return (
        f"Your figure was the closer in {judgement.closer:,} of {judgement.count:,}. Yours missed "
        f"by {figure(judgement.typed_mae)} on average (RMSE {figure(judgement.typed_rmse)}), and "
        f"Wadecast's by {figure(judgement.forecast_mae)} (RMSE {figure(judgement.forecast_rmse)}). "
        f"The Diebold-Mariano test gives {p_value_text(judgement.p_value)}."
    )


def _typed_to_go_first(since: SinceLast) -> list[TypedFigure]:
    return sorted(since.typed, key=lambda typed: not typed.is_to_go)


def _change_json(line: LineChange) -> Document:
    return {
        "before": line.before,
        "from_actuals": line.from_actuals,
        "from_forecast": line.from_forecast,
    }


def _change_figures(line: LineChange) -> tuple[float, ...]:
    return line.before, line.from_actuals, line.from_forecast, line.now


def _typed_figures(typed: TypedFigure) -> tuple[float, ...]:
    return typed.typed, typed.forecast_then, typed.forecast_now, typed.actual


def _line_format(
    name: str, figures: Sequence[float], since: SinceLast, amounts: NumberFormat
) -> NumberFormat:
    """Return a line's format. A ratio or a headcount would vanish in thousands, so is in full."""
    largest = max((abs(number) for number in figures if not math.isnan(number)), default=0.0)
    line = since.today.by_name.get(name)
    measure = line.account.line.measure if line else Measure.FLOW
    if measure is Measure.RATIO and largest < LARGEST_FRACTION:
        return SHORT_PERCENT
    is_count = measure is not Measure.FLOW and largest < amounts.divisor
    return format_for([largest]) if is_count or measure is Measure.RATIO else amounts


def _folded_rows(movement: Movement) -> set[int]:
    """Return the rows of a long table that are neither totals nor among the largest changes."""
    if len(movement.lines) <= _MOST_UNFOLDED:
        return set()
    sizes = {
        row: abs(line.from_actuals) + abs(line.from_forecast)
        for row, line in enumerate(movement.lines)
        if not line.is_total and line is not movement.headline
    }
    return set(sorted(sizes, key=lambda row: -sizes[row])[_LARGEST_SHOWN:])
