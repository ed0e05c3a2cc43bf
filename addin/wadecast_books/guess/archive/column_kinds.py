"""What each column under an archive's headings holds: periods, labels or figures."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from wadecast_books import words
from wadecast_books.find.headed import HeadedTable
from wadecast_books.guess.archive.round_labels import is_plainly_a_round, may_be_a_round
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.periods.labels import CYCLIC, Scheme, readings, text_of
from wadecast_books.periods.timeline import serial_date
from wadecast_books.sheets.view import Kind, kind_of
from wadecast_books.words.meanings import names_actual, names_periods
from wadecast_books.words.text import spaced

_SAMPLE, _MOSTLY = 60, 0.7
_WEEKS = 53
_MOST_LABELS = 2000  # that are each looked at
_LEAD = re.compile(r"(?i)(?:[mqwyth] ?[-+]|\+|lag|lead|horizon|h)? ?\d\d?|\d\d? \w+ (?:ahead|out)")


def heading_of(column: ListColumn) -> str:
    return spaced(column.heading).replace("_", " ")


def is_lead(text: str) -> bool:
    """Whether the text is such as 3, "M+3", "Lag 3" or "3 months ahead"."""
    return _LEAD.fullmatch(text.removeprefix("-")) is not None


def is_headed_as_made(heading: str) -> bool:
    is_other = words.TARGET.found_in(heading) or words.FORECASTER.found_in(heading)
    return words.MADE.found_in(heading) and not is_other


def actual_labels_in(column: ListColumn) -> list[str]:
    texts = column.texts if len(column.distinct) <= _MOST_LABELS else []
    return [text for text in texts if names_actual(text) and not words.FORECAST.found_in(text)]


def names_rows(column: ListColumn) -> bool:
    """Whether its labels seldom come again, as those of a reference or a memo do not."""
    return 2 * len(column.distinct) > len(column.codes)


def holds_rounds(column: ListColumn) -> bool:
    """Whether its labels are such as "3+9" and "6+6", with perhaps Actual and Budget."""
    texts = set(column.texts[:_MOST_LABELS]) - {"", column.heading, *actual_labels_in(column)}
    rest = [text for text in texts if not is_plainly_a_round(text)]
    are_first_rounds = all(words.BUDGET.found_in(text) or may_be_a_round(text) for text in rest)
    return len(rest) < len(texts) > 1 and are_first_rounds


class ColumnKinds:
    """Each column is in one of `leads`, `times`, `labels` and `figures`, or is of no use."""

    def __init__(self, table: HeadedTable) -> None:
        self.leads: list[ListColumn] = []
        self.times: list[ListColumn] = []
        self.labels: list[ListColumn] = []
        self.figures: list[ListColumn] = []
        for column in table.columns:
            if not words.COMMENT.found_in(heading_of(column)):
                self._group_of(column).append(column)

    def _group_of(self, column: ListColumn) -> list[ListColumn]:
        heading, texts = heading_of(column), _sample(column)
        kinds = [kind_of(text) for text in texts]
        if words.LEAD.found_in(heading) and not is_lead(heading) and _mostly(map(is_lead, texts)):
            return self.leads
        if not _mostly(kind in (Kind.FIGURE, Kind.NO_DATA, Kind.FAULT) for kind in kinds):
            is_time = _mostly(kind == Kind.PERIOD for kind in kinds)
            is_coded = words.FORECAST_LINE.found_in(heading) or words.FORECASTER.found_in(heading)
            return self.times if is_time and not is_coded else self.labels
        if names_actual(heading):
            return self.figures
        is_made = is_headed_as_made(heading) and not any(map(str.isdigit, heading))
        unit = words.CALENDAR_FILLER.removed_from(heading)
        # "Forecast month" holds periods, but "FY budget" holds amounts.
        if all(readings(text) or (text.isdecimal() and int(text) <= _WEEKS) for text in texts):
            unit = words.FORECAST.removed_from(words.TARGET.removed_from(unit))
        is_time = is_made or names_periods(unit)
        if is_time and all(text.isdecimal() or readings(text) for text in texts):
            # Years that are counted from 1 are leads, though perhaps not from 0.
            return (
                []
                if words.YEAR.is_all_of(unit) and not _holds_years(column) and self.times
                else self.times
            )
        if not all(text.isdecimal() for text in texts):
            return self.figures
        return self.labels if self._holds_codes(column) else self.figures

    def _holds_codes(self, column: ListColumn) -> bool:
        """Whether its whole numbers are names. Under Model or Customer, they may be forecasts.

        Codes of lines or of forecasters tell apart the rows of one period, and forecasters are few.
        """
        heading, varies = heading_of(column), len(column.distinct) > 1
        has_each_period_once = bool(self.times) and all(map(names_rows, self.times))
        if words.KEY.found_in(heading):
            return True
        if words.FORECAST_LINE.is_all_of(heading):
            return not (varies and has_each_period_once)
        is_few = varies and not names_rows(column)
        return words.FORECASTER.is_all_of(heading) and is_few and not has_each_period_once

    @cached_property
    def years(self) -> dict[ListColumn, ListColumn]:
        """For each column of months or quarters without their years, the nearest that has those."""
        parts = [column for column in self.times if not _mostly(map(_has_year, _sample(column)))]
        years = [column for column in self.times if _holds_years(column)]
        found = {}
        for part in sorted(parts, key=lambda part: -len(part.distinct)):
            alike = [year for year in years if _is_headed_alike(year, part)] or years
            if alike:
                found[part] = min(alike, key=lambda year: abs(year.line - part.line))
                years.remove(found[part])
        return found

    def years_of_headings(self, across: Sequence[ListColumn]) -> ListColumn | None:
        """Return the column that has the years of such headings as Jan to Dec."""
        lack_years = len(across) > 1 and not any(_has_year(column.heading) for column in across)
        years = (c for c in self.times if _holds_years(c) and not is_headed_as_made(heading_of(c)))
        return next(years, None) if lack_years else None


def _holds_years(column: ListColumn) -> bool:
    return _mostly(Scheme.YEAR in readings(text) for text in _sample(column))


def _is_headed_alike(column: ListColumn, other: ListColumn) -> bool:
    """Whether the headings share a word, as Target year and Target month do."""
    return not set(heading_of(column).lower().split()).isdisjoint(heading_of(other).lower().split())


def _has_year(text: str) -> bool:
    return bool(readings(serial_date(text)).keys() - {*CYCLIC, Scheme.COUNT})


def _sample(column: ListColumn) -> list[str]:
    """Return some of its different cells, but for a repeated heading or the word Actual."""
    cells = column.distinct[:: len(column.distinct) // _SAMPLE + 1]
    texts = [text for text in map(text_of, cells) if text not in ("", column.heading)]
    return [text for text in texts if not words.ACTUAL.is_all_of(text)] or texts


def _mostly(flags: Iterable[bool]) -> bool:
    held = list(flags)
    return bool(held) and bool(np.mean(held) >= _MOSTLY)
