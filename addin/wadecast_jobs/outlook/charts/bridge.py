"""The bridge from budget, or last year, to the outlook.

It is stacked bars on an unseen base, as LibreOffice and XlsxWriter have no waterfall. They are
measured from the start, so small steps show without a cut axis that typing over could outrun.
"""

import math
from collections import Counter
from dataclasses import dataclass
from enum import IntEnum

from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.charts.bridge_steps import (
    Steps,
    choose_steps,
    negligible_change,
    without_rounding,
)
from wadecast_jobs.outlook.charts.labels import HEIGHT, shorten, unit_for
from wadecast_jobs.outlook.charts.phased_base import base_heading
from wadecast_jobs.outlook.statement import Statement, with_unit
from wadecast_jobs.reports.charts import Chart, Trace
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import NAVY, PALETTE
from wadecast_jobs.reports.wording import display_width

_LONGEST_NAME = 46  # letters
_BETTER, _WORSE, _UNSEEN = "#8CC5A2", "#E9A19B", ""
_WITHOUT_ITEMS, _IN_ALL = ", without items", "Change in all"
_ITEMS_REMARK = "Each item has its own step, so a line's step is its variance without its items."


class _Column(IntEnum):
    """The table's columns, headed by their names. BASE to FALL_LABEL are stacked in this order."""

    STEP = 0
    CHANGE = 1
    REACHED = 2
    IN_ITEMS = 3
    TOTAL = 4
    SO_FAR = 5
    BASE = 6
    UP = 7
    UP_BELOW_0 = 8
    DOWN = 9
    DOWN_BELOW_0 = 10
    IN_ALL = 11
    RISE_LABEL = 12
    FALL_LABEL = 13
    SHOWN_AS = 14


@dataclass(frozen=True)
class _Row:
    name: str
    change: float
    formula: str | None = None
    in_items: float = 0.0


def bridge_chart(page: Page, result: OutlookResult, statement: Statement) -> Chart | None:
    """Add the chart's data to the page and return the chart, or None without a base or items."""
    steps = choose_steps(result)
    if math.isnan(result.base(result.headline)) and not steps.items:
        return None
    return _Bridge(page, result, statement, steps).chart()


class _Bridge:
    def __init__(
        self, page: Page, result: OutlookResult, statement: Statement, steps: Steps
    ) -> None:
        self.result, self.statement, self.steps = result, statement, steps
        self.numbers = statement.numbers(result.headline)
        self.has_base = not math.isnan(result.base(result.headline))
        self.end = result.headline.full_year
        self.start = result.base(result.headline) if self.has_base else self.end - steps.from_items
        self.start_name = base_heading(result) if self.has_base else "Without items"
        remark = _ITEMS_REMARK if steps.items and steps.lines else ""
        unit = statement.unit_of(result.headline)
        page.section("Chart data: the bridge", with_unit(remark, unit))
        headings = [column.name.replace("_", " ").capitalize() for column in _Column]
        named_steps = len(steps.items) + bool(steps.small_items) + len(steps.lines)
        # The start, the steps, whatever they leave, their sum, and the end.
        self.block = page.table(headings, named_steps + 4)
        self.last = self.block.height - 1

    def chart(self) -> Chart:
        rows = [*self._item_rows(), *self._line_rows()]
        rows.append(self._remainder(rows))
        ends = self._put_ends()
        so_far = 0.0
        self._put(0, _Column.SO_FAR, so_far)
        for index, row in enumerate(rows, 1):
            self._put_step(index, row, so_far)
            self._put_bar(index, so_far, row.change)
            so_far += row.change
        self._put_sum_of_steps(so_far)
        names = self._short_names(rows)
        for index, name in enumerate(names, 1):
            self.block.put(index, _Column.SHOWN_AS, name, look="aside")
        changes = [so_far, *(row.change for row in rows)]
        title = f"From {self.start_name.lower()} to outlook"
        return Chart(
            kind="steps",
            title=title if self.has_base else "What the items add to the outlook",
            traces=self._traces(unit_for(changes, self.numbers, digits=3).code),
            height=HEIGHT,
            longest_name=max(map(display_width, [*names, *ends])),
        )

    def _item_rows(self) -> list[_Row]:
        rows = [_Row(item.name, item.change) for item in self.steps.items]
        if self.steps.small_items:
            change = sum(item.change for item in self.steps.small_items)
            rows.append(
                _Row("Other items", change, f"SUM({self._list_small_items().column_range(1)})")
            )
        return rows

    def _list_small_items(self) -> Block:
        page = self.block.page
        page.section("Chart data: the other items")
        table = page.table(["Item", "Change"], len(self.steps.small_items))
        for index, item in enumerate(self.steps.small_items):
            table.put(index, 0, item.name)
            table.put(index, 1, item.change, self.numbers)
        return table

    def _line_rows(self) -> list[_Row]:
        rows = []
        for step in self.steps.lines:
            variance = f"{step.sign}*{self.statement.cell(step.line, 'Variance')}"
            rows.append(
                _Row(step.line.name, step.change, variance.removeprefix("1*"), step.from_items)
            )
        return rows

    def _remainder(self, rows: list[_Row]) -> _Row:
        """Return the row for what the steps leave. It is there even if nil, in case of typing."""
        change = self.end - self.start - sum(row.change for row in rows)
        formula = f"{self._at(self.last, _Column.TOTAL)}-{self._at(0, _Column.TOTAL)}"
        name = "Variance"
        if rows:
            name = "Other" if self.has_base else "Typed over"
            formula += f"-SUM({self.block.column_range(_Column.CHANGE, slice(1, len(rows) + 1))})"
        formula = f"IF(ABS({formula})>{negligible_change(self.result):.0E},{formula},0)"
        return _Row(name, without_rounding(change, self.result), formula)

    def _put_ends(self) -> list[str]:
        """Put the first and last rows, and return their names on the chart."""
        headline, unit = (
            self.result.headline,
            unit_for([self.start, self.end], self.numbers, digits=3),
        )
        start_cell = self.statement.cell(headline, self.start_name) if self.has_base else None
        names = []
        for index, name, figure, cell in (
            (0, self.start_name, self.start, start_cell),
            (self.last, "Outlook", self.end, self.statement.cell(headline, "Full year")),
        ):
            self.block.put(index, _Column.STEP, name)
            self._put(index, _Column.REACHED, figure, cell)
            self._put(index, _Column.TOTAL, figure, cell)
            names.append(f"{name} {unit.text(figure)}")
            formula = f'"{name} "&{unit.formula(self._at(index, _Column.TOTAL))}'
            self.block.put(index, _Column.SHOWN_AS, names[-1], formula=formula, look="aside")
        return names

    def _put_sum_of_steps(self, change: float) -> None:
        """Put the bar for the whole gap. The start and the end are named, but have no bars."""
        index = self.last - 1
        cell = self._at(index, _Column.IN_ALL)
        self.block.put(index, _Column.STEP, _IN_ALL)
        self.block.put(index, _Column.SHOWN_AS, _IN_ALL, look="aside")
        self._put(index, _Column.IN_ALL, change, self._at(index - 1, _Column.SO_FAR))
        self._put_labels(index, change, cell, length=change, length_formula=cell)

    def _put_step(self, index: int, row: _Row, before: float) -> None:
        formula = row.formula
        if row.in_items:
            self._put(index, _Column.IN_ITEMS, row.in_items)
            formula = f"{formula}-{self._at(index, _Column.IN_ITEMS)}"
        self.block.put(index, _Column.STEP, row.name)
        self._put(index, _Column.CHANGE, row.change, formula)
        for column, origin in ((_Column.REACHED, self.start), (_Column.SO_FAR, 0.0)):
            running = f"{self._at(index - 1, column)}+{self._at(index, _Column.CHANGE)}"
            self._put(index, column, origin + before + row.change, running)

    def _put_bar(self, index: int, before: float, change: float) -> None:
        """Put a step's bar. Bars stack away from zero, so one that crosses zero has two parts."""
        low, high = sorted((before, before + change))
        ends = self.block.column_range(_Column.SO_FAR, slice(index - 1, index + 1))
        cell = self._at(index, _Column.CHANGE)
        base = max(low, 0) + min(high, 0)
        self._put(index, _Column.BASE, base, f"MAX(MIN({ends}),0)+MIN(MAX({ends}),0)")
        above = max(high, 0) - max(low, 0), f"MAX({ends},0)-MAX(MIN({ends}),0)"
        below = min(low, 0) - min(high, 0), f"MIN({ends},0)-MIN(MAX({ends}),0)"
        for up, down, (length, part) in (
            (_Column.UP, _Column.DOWN, above),
            (_Column.UP_BELOW_0, _Column.DOWN_BELOW_0, below),
        ):
            self._put(index, up, length if change > 0 else 0.0, f"IF({cell}>0,{part},0)")
            self._put(index, down, 0.0 if change > 0 else length, f"IF({cell}>0,0,{part})")
        # The label goes beyond the end that is farther from zero.
        length = abs(change) if low + high >= 0 else -abs(change)
        length_formula = f"ABS({cell})*IF(SUM({ends})>=0,1,-1)"
        self._put_labels(index, change, cell, length=length, length_formula=length_formula)

    def _put_labels(
        self, index: int, change: float, cell: str, *, length: float, length_formula: str
    ) -> None:
        """Put an unseen bar as long as the step, to carry a label that follows the figure."""
        least = negligible_change(self.result)
        for column, applies, test in (
            (_Column.RISE_LABEL, change > least, f"{cell}>{least:.0E}"),
            (_Column.FALL_LABEL, change < -least, f"{cell}<-{least:.0E}"),
        ):
            self._put(index, column, length if applies else 0.0, f"IF({test},{length_formula},0)")

    def _short_names(self, rows: list[_Row]) -> list[str]:
        others = [line.name for line in self.result.lines] + [row.name for row in rows]
        names, uses = [], Counter[str]()
        for row in rows:
            ending = _WITHOUT_ITEMS if row.in_items else ""
            name = shorten(row.name, _LONGEST_NAME - len(ending), others) + ending
            uses[name] += 1
            names.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
        return names

    def _traces(self, code: str) -> list[Trace]:
        colours = {1: (_BETTER, _WORSE), -1: (_WORSE, _BETTER), 0: (PALETTE[0], PALETTE[0])}
        up, down = colours[self.result.headline.direction]
        return [
            self._trace(_Column.BASE, _UNSEEN),
            self._trace(_Column.UP, up),
            self._trace(_Column.UP_BELOW_0, up),
            self._trace(_Column.DOWN, down),
            self._trace(_Column.DOWN_BELOW_0, down),
            self._trace(_Column.IN_ALL, NAVY),
            self._trace(_Column.RISE_LABEL, _UNSEEN, labels=f"+{code};+{code};"),
            self._trace(_Column.FALL_LABEL, _UNSEEN, labels=f"-{code};-{code};"),
        ]

    def _trace(self, column: _Column, colour: str, labels: str = "") -> Trace:
        return Trace(
            name=self.block.row(-1, column),
            categories=self.block.column(_Column.SHOWN_AS),
            values=self.block.column(column),
            colour=colour,
            labels=labels,
        )

    def _at(self, index: int, column: _Column) -> str:
        return self.block.at(index, column)

    def _put(self, index: int, column: _Column, figure: float, formula: str | None = None) -> None:
        self.block.put(index, column, figure, self.numbers, formula)
