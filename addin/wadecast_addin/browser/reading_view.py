"""How the books were read, as plain data for the screen. It has the mapping sheet's rows.

addin/web/src/screens/views.ts gives the shapes.
"""

import math
from typing import Any

from wadecast_addin.browser.sheet_preview import preview_sheet
from wadecast_books import (
    KIND_CHOICES,
    Check,
    Question,
    Reading,
    Setting,
    mapping_sheet,
    period_name,
)
from wadecast_jobs.mapping.rows import LineRow, list_mapping

_Json = dict[str, Any]
_KNOWN = (Setting.KNOWN_FIGURE, Setting.KNOWN_TO)  # the figure's own panel stands for these rows


def view_reading(reading: Reading) -> _Json:
    rows, source = list_mapping(reading), reading.books.source
    has_kinds = not reading.request.purpose.takes_one_table and not rows.is_archive
    return {
        "sheet": source.sheet,
        "address": source.address,
        "notes": source.notes,
        "warnings": source.warnings,
        "figure": _figure(reading),
        "questions": [
            _question(question)
            for question in rows.questions
            if question.about != Setting.KNOWN_FIGURE.value
        ],
        "settings": [
            {
                "name": row.setting.value,
                "readAs": row.decision.read_as,
                "why": row.decision.why,
                "choices": row.decision.choices,
                "changeTo": row.change_to,
            }
            for row in rows.settings
            if row.setting not in _KNOWN
        ],
        "lines": list(map(_line, rows.lines)) if has_kinds else [],
        "itemLines": [row.name for row in rows.lines if not row.is_total]
        + [line.name for line in reading.books.series if line.part_of_business],
        "kindChoices": KIND_CHOICES,
        "budgetChoices": rows.budget_choices,
        "preview": preview_sheet(reading),
    }


def _figure(reading: Reading) -> _Json | None:
    """Return the bottom line so far, and how it stands against the figure that the user knows."""
    mapping, books, check = reading.mapping, reading.books, reading.check
    if not (mapping.year and Setting.KNOWN_FIGURE in mapping.decisions):
        return None
    known, to = (mapping.decisions[setting] for setting in _KNOWN)
    labels, first = books.calendar.labels, (mapping.year_before or mapping.year).periods.start
    last = period_name(labels, mapping.year.known - 1)
    # A figure that was saved in an earlier month checks only the periods that there were then.
    is_older = to.read_as != last
    sentences = [known.question or (_agreement(check) if check else "")]
    if is_older:
        sentences.append(
            f"The books now run to {last}. To check that too, type your figure for it."
        )
    return {
        "name": books.bottom_line or "The bottom line",
        "amount": known.read_as,
        "periods": f"year to {to.read_as}"
        if is_older
        else f"{period_name(labels, first)} to {last}",
        "state": "unchecked" if check is None else "agrees" if check.agrees else "differs",
        "sentence": " ".join(sentences).strip(),
    }


def _agreement(check: Check) -> str:
    return "You have confirmed this figure." if check.is_accepted else check.agreement


def _question(question: Question) -> _Json:
    """Return a question, with the kind of correction that answers it and those it is about."""
    answered_in = "matches" if question.about == mapping_sheet.MATCH_TO else "kinds"
    return {
        "text": question.question,
        "choices": question.choices,
        "answeredIn": answered_in if question.lines else "settings",
        "subjects": question.lines or [question.about],
    }


def _line(row: LineRow) -> _Json:
    return {
        "name": row.name,
        "soFar": row.year_so_far if math.isfinite(row.year_so_far) else None,
        "readAs": row.read_as,
        "why": row.why,
        "changeTo": row.change_to,
        "budgetLine": row.budget_line,
        "matchTo": row.match_to,
        "isTotal": row.is_total,
    }
