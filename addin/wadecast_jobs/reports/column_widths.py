"""How wide a report's columns must be for nothing to be cut off."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from wadecast_books import Label
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.row_run import RowRun
from wadecast_jobs.reports.styles import NumberFormat
from wadecast_jobs.reports.xlsx_file import text_width

# Text and charts span at least this many column units, and not much more.
READING_WIDTH = 125.0
DROP_DOWN_COLUMNS = 4
WIDEST_DENSE_LABELS = 32.0
_NARROWEST_LABELS, _WIDEST_LABELS = 18.0, 46.0
_NARROWEST, _NARROWEST_DENSE = 12.0, 8.0
_DENSE_WIDTH = 180.0  # of all the figures: a dense page is as wide for quarters as for months
_WIDEST_WORD, _HEADING_LINES = 22.0, 4
_DIGIT_WIDTH = 1.05  # enough for bold ones
_MARGIN, _DENSE_MARGIN = 1.0, 0.2


def column_widths(page: Page) -> list[float]:
    """Return each column's width. Labels get their own; the others share one that fits them all."""
    contents = _Contents(page)
    shared = _shared_width(page, contents)
    widths = [
        _label_width(page, contents),
        *[shared] * max(contents.columns - 1, DROP_DOWN_COLUMNS),
    ]
    if page.has_two_labels:
        widths[1] = max([shared, *(_width_for_text(*label) for label in contents.second_labels)])
    while sum(widths) < READING_WIDTH:
        widths.append(shared)
    return widths


class _Contents:
    """What a page's columns must make room for. Texts come with their looks."""

    def __init__(self, page: Page) -> None:
        self.columns, self._has_two_labels = 1, page.has_two_labels
        self.second_labels: set[tuple[str, str]] = set()
        self.labels: set[tuple[str, str]] = set()
        self.texts: set[tuple[str, str]] = set()  # in the other columns
        self.figures: defaultdict[tuple[str, float], list[Any]] = defaultdict(list)
        for index, row in enumerate(page.rows):
            if row.prose or not row.entries:
                continue
            self.columns = max(self.columns, max(row.entries) + 1)
            for column, (value, _, look, numbers) in row.entries.items():
                is_drop_down = column and index in page.choices
                if value is not None and not is_drop_down and not look.endswith("aside"):
                    self._add(column, value, look, numbers)
        self._add_runs(page.runs)

    def _add(self, column: int, value: Label, look: str, numbers: NumberFormat) -> None:
        if not isinstance(value, str):
            self.figures[numbers.spec, numbers.divisor].append(value)
        elif column == 1 and self._has_two_labels:
            self.second_labels.add((value, look))
        elif column:
            self.texts.add((value, look))
        else:
            self.labels.add((value, look))

    def _add_runs(self, runs: Iterable[RowRun]) -> None:
        periods: defaultdict[NumberFormat, set[Label]] = defaultdict(set)
        for run in runs:
            self.columns = max(self.columns, run.figures.shape[1])
            self.labels.add((run.name, RowRun.NAME_LOOK))
            periods[run.period_format].update(run.periods)
            figures = run.figures[np.isfinite(run.figures)].tolist()
            self.figures[run.amounts.spec, run.amounts.divisor] += figures
        for numbers, labels in periods.items():
            for label in labels:
                self._add(RowRun.PERIOD, label, RowRun.LOOK, numbers)


def _label_width(page: Page, contents: _Contents) -> float:
    needed = max((text_width(*label) + _MARGIN for label in contents.labels), default=0.0)
    widest = WIDEST_DENSE_LABELS if page.is_dense else _WIDEST_LABELS
    return max(_NARROWEST_LABELS, min(needed, widest))


def _shared_width(page: Page, contents: _Contents) -> float:
    narrowest, margin = _NARROWEST_DENSE if page.has_two_labels else _NARROWEST, _MARGIN
    if page.is_dense:
        narrowest = max(_NARROWEST_DENSE, _DENSE_WIDTH / (page.printed_columns or 1))
        margin = _DENSE_MARGIN
    of_figures = (
        _DIGIT_WIDTH * _most_characters(values, spec, divisor) + margin
        for (spec, divisor), values in contents.figures.items()
    )
    of_texts = (_width_for_text(text, look) for text, look in contents.texts)
    return max([narrowest, *of_figures, *of_texts])


def _most_characters(values: list[Any], spec: str, divisor: float) -> int:
    # With fixed decimals, none is longer than the highest or the lowest.
    longest = {min(values), max(values)} if spec.endswith(("f", "%")) else set(values)
    if divisor != 1:
        longest = {value if isinstance(value, dt.date) else value / divisor for value in longest}
    return max(len(format(value, spec)) for value in longest)


def _width_for_text(text: str, look: str) -> float:
    """Return room for the whole text, or less for a heading, which wraps between its words."""
    width = text_width(text, look)
    if look != "heading":
        return width + _MARGIN
    longest_word = max(
        (text_width(word, look) for word in text.split() if word.isascii()), default=0
    )
    return min(max(longest_word + _MARGIN, width / _HEADING_LINES), _WIDEST_WORD)
