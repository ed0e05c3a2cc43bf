"""The rows of the assumptions sheet, checked, and with their lines and periods found."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import (
    DATE_ORDERS,
    KeptRow,
    Line,
    LineKind,
    Measure,
    Remark,
    Role,
    Scheme,
    Setting,
    folded,
    is_sample_item_for_other_books,
    list_of,
    plain,
    posted_periods,
    warning,
)
from wadecast_jobs.assumptions.entries import sheet
from wadecast_jobs.assumptions.entries.lines import LineFinder
from wadecast_jobs.assumptions.entries.numbers import (
    bare_percentage_warning,
    cell_error,
    has_percent_sign,
    number_in,
    require_no_error,
)
from wadecast_jobs.assumptions.entries.periods import (
    NoPeriodError,
    PeriodFinder,
    Periods,
    YearBounds,
)
from wadecast_jobs.assumptions.model import Assumptions, BadAssumptionError, Item, Rule, RuleKind
from wadecast_jobs.inputs import ReadingWithEntries

_RULES_WITH_A_VALUE = (RuleKind.LAST_YEAR, RuleKind.FIXED, RuleKind.SHARE_OF)
_RULE_NAMES = ", ".join(kind.value for kind in RuleKind)
# A share of 30 is 30 % if the share so far is nearer to 0.3 than to 30, by their ratios.
_NEARER_AS_A_PERCENTAGE = 10
_UNLIKELY_FROM = 2  # as a fraction; 200 % is more often a 2 that was meant as 2 %
_FOR_A_NEW_LINE = " If the line is new, add it to the books, with 0 in each period so far."


@dataclass(frozen=True)
class ResolvedEntries:
    assumptions: Assumptions
    # Each with the line that it is about, or None if it is about no line of the books.
    remarks: tuple[tuple[str | None, Remark], ...] = ()


def resolve_entries(reading: ReadingWithEntries) -> ResolvedEntries:
    """Return the assumptions for all the lines of the books, whichever are then forecast."""
    if not reading.entries.has_sheet:
        return ResolvedEntries(Assumptions())
    resolver = _Resolver(reading)
    assumptions = Assumptions(resolver.rules(), tuple(resolver.items()))
    return ResolvedEntries(assumptions, tuple(resolver.remarks))


def rule_kind(text: str) -> RuleKind | None:
    typed = plain(text).replace(" ", "")
    return next((kind for kind in RuleKind if plain(kind.value).replace(" ", "") == typed), None)


class _Resolver:
    def __init__(self, reading: ReadingWithEntries) -> None:
        self._reading = reading
        self._lines = LineFinder(reading.books.lines, reading.entries)
        self._known = first_forecast_period(reading)
        order = reading.mapping.decisions.get(Setting.DATE_ORDER)
        is_month_first = order is not None and order.read_as == DATE_ORDERS[Scheme.MONTH_FIRST]
        self._periods = PeriodFinder(
            reading.books.calendar, self._known, lambda: self._year, is_month_first=is_month_first
        )
        self._scenarios: dict[str, str] = {}
        self.remarks: list[tuple[str | None, Remark]] = []

    def rules(self) -> dict[str, Rule]:
        rules: dict[str, Rule] = {}
        for row in filter(sheet.has_rule, self._reading.entries.rules):
            require_no_error(row, (sheet.LINE, *sheet.TYPED_IN_A_RULE))
            kind, value = _require_whole_rule(row), number_in(row, sheet.VALUE)
            line = self._find_line(row)
            if line is None or (rule := self._rule(row, line, kind, value)) is None:
                continue
            earlier = rules.setdefault(line.name, rule)
            if replace(earlier, cell=rule.cell) != rule:
                raise BadAssumptionError(
                    f"Cells {earlier.cell} and {rule.cell} give {quoted(line.name)} two different "
                    "rules. Clear one of them."
                )
        return rules

    def items(self) -> Iterator[Item]:
        for row in self._reading.entries.items:
            require_no_error(row, sheet.ITEMS_HEADINGS)
            if not any(
                row.text(heading) for heading in sheet.ITEMS_HEADINGS if heading != sheet.ITEM
            ):
                if name := row.text(sheet.ITEM):
                    place = row.places[sheet.ITEM]
                    self._warn(None, f"{quoted(name)} (cell {place}) has no line, so does nothing.")
                continue
            _require_whole_item(row)
            if (line := self._find_line(row)) and (item := self._item(row, line)):
                yield item

    def _warn(self, line: Line | None, text: str) -> None:
        self.remarks.append((line.name if line else None, warning(text)))

    @cached_property
    def _year(self) -> YearBounds:
        reading, for_year = self._reading, self._reading.for_year
        if for_year is None or (year := for_year.mapping.year) is None:
            return YearBounds(start=None, end_month=reading.request.year_end)
        is_alike = for_year.books.calendar.labels[:2] == reading.books.calendar.labels[:2]
        return YearBounds(
            start=year.periods.start if is_alike else None,
            end_month=reading.request.year_end or year.end_month,
        )

    @cached_property
    def _outlook_lines(self) -> LineFinder:
        """A finder that also has the lines that only the budget has, and the built totals."""
        for_year = self._reading.for_year
        return LineFinder(for_year.books.lines if for_year else (), self._reading.entries)

    def _find_line(self, row: KeptRow) -> Line | None:
        """Return the row's line, or None with a remark if the books do not have it."""
        if line := self._lines.find(row, sheet.LINE):
            return line
        name = row.text(sheet.LINE)
        opening = f"Cell {row.places[sheet.LINE]} names {quoted(name)}, which"
        suggestion = self._lines.suggestion(name)
        if self._outlook_lines.candidates(name):
            self.remarks.append((None, Remark(f"{opening} only Outlook has as a line.")))
        elif suggestion or not self._reading.books.table.grid.chosen_areas:
            text = f"{opening} the books do not have. Its row is kept, but does nothing."
            self._warn(None, text + (suggestion or _FOR_A_NEW_LINE))
        return None

    def _rule(self, row: KeptRow, line: Line, kind: RuleKind, value: float | None) -> Rule | None:
        unused = [] if kind is RuleKind.SHARE_OF else [sheet.OF]
        if kind not in _RULES_WITH_A_VALUE:
            unused, value = [sheet.VALUE, *unused], None
        for heading in filter(row.text, unused):
            place = row.places[heading]
            self._warn(line, f"Cell {place} was not used, as {kind.value} takes no {heading}.")
        rule = Rule(kind, row.places[sheet.RULE], value)
        if kind is RuleKind.LAST_YEAR and value is not None:
            return replace(rule, value=self._fraction(row, sheet.VALUE, line, value))
        is_percentage = has_percent_sign(row, sheet.VALUE)
        if kind is RuleKind.FIXED and is_percentage and line.measure is not Measure.RATIO:
            self._warn(
                line,
                f"Cell {row.places[sheet.VALUE]} shows a percentage, but Fixed takes an amount, so "
                f"it was read as {value:g}. Format the cell as a number, and enter the amount.",
            )
        if kind is not RuleKind.SHARE_OF:
            return rule
        base = self._find_base(row, line)
        if base and value and abs(value) > 1 and not _is_likely_multiple(value, line, base):
            value = self._fraction(row, sheet.VALUE, line, value)
        return replace(rule, value=value, of=base.name) if base else None

    def _find_base(self, row: KeptRow, line: Line) -> Line | None:
        """Return the line under Of, or None with a warning if it is beyond what was read."""
        if base := self._lines.find(row, sheet.OF):
            return base
        name = row.text(sheet.OF)
        if self._outlook_lines.candidates(name):
            why = "only Outlook has that line"
        elif self._reading.books.table.grid.chosen_areas:
            why = "that line is not among those selected"
        else:
            names = list_of([quoted(other.name) for other in self._lines.lines], 30)
            cure = self._lines.suggestion(name) or f" Choose from {names}."
            raise cell_error(row, sheet.OF, f"is no line of the books.{cure}")
        place = row.places[sheet.OF]
        self._warn(line, f"The share of {quoted(name)} in cell {place} was not used, as {why}.")
        return None

    def _fraction(self, row: KeptRow, heading: str, line: Line, number: float) -> float:
        """Return a growth or percentage as a fraction. A bare 5 is hardly ever meant as 500 %."""
        if heading in row.shown_as_percent:
            _require_likely_percentage(row, heading, number)
        if has_percent_sign(row, heading) or abs(number) < 1:
            return number
        if abs(number) > 1:
            self._warn(line, bare_percentage_warning(row, heading, number))
            return number / 100
        self._warn(
            line,
            f"Cell {row.places[heading]} holds {number:g}, which was read as {number:.0%}. Type "
            f"it with a % sign, as {number:g}% or as {number:.0%}, to leave no doubt.",
        )
        return number

    def _item(self, row: KeptRow, line: Line) -> Item | None:
        name = row.text(sheet.ITEM) or f"Change in {line.name}"
        first = self._typed_periods(row, sheet.FROM, line, None)
        start = first.start if first else self._known
        last = self._typed_periods(row, sheet.TO, line, start)
        if last and last.stop <= start:
            if first is None:
                return None  # it is over, whenever it began
            raise cell_error(
                row,
                sheet.TO,
                f"is before its From, {quoted(row.text(sheet.FROM))}. Enter the item's last "
                "period, or clear the cell if it goes on.",
            )
        if first is None:
            self._warn(
                line,
                f"{quoted(name)} (cell {row.places[sheet.ITEM]}) has no From, so it starts in "
                f"{self._periods.name_of(start)}, the first period to go. Enter a period, or it "
                "will start later each time.",
            )
        if is_sample_item_for_other_books(name, self._reading.books.table.grid):
            self._warn(
                line,
                f"{quoted(name)} (cell {row.places[sheet.ITEM]}) is an item of Wadecast's sample, "
                "and was applied to your books. Clear its row or, if it is yours, rename it.",
            )
        percent = number_in(row, sheet.PERCENT) or 0.0
        scenario = sheet.scenario_of(row)
        return Item(
            name=name,
            line=line.name,
            cell=row.places[sheet.ITEM],
            start=start,
            stop=last.stop if last else None,
            amount=number_in(row, sheet.AMOUNT) or 0.0,
            percent=self._fraction(row, sheet.PERCENT, line, percent),
            scenario=self._scenarios.setdefault(folded(scenario).replace(" ", ""), scenario),
        )

    def _typed_periods(
        self, row: KeptRow, heading: str, line: Line, not_before: int | None
    ) -> Periods | None:
        text = row.text(heading)
        if not plain(text):
            return None
        try:
            periods = self._periods.find(text, not_before)
        except NoPeriodError as problem:
            raise cell_error(row, heading, str(problem)) from None
        if periods.doubt:
            name = self._periods.name_of(periods.stop - 1 if heading == sheet.TO else periods.start)
            self._warn(
                line,
                f"Cell {row.places[heading]} holds {quoted(text)}, which was read as {name}, "
                f"{periods.doubt}.",
            )
        return periods


def first_forecast_period(reading: ReadingWithEntries) -> int:
    if reading.mapping.year:
        return reading.mapping.year.known
    lines = reading.books.lines
    actuals = [line for line in lines if line.role is Role.HISTORY] or lines
    return 1 + int(np.flatnonzero(posted_periods(actuals)).max(initial=0))


def _require_whole_rule(row: KeptRow) -> RuleKind:
    """Return the kind of the row's rule. Refuse a row that lacks anything the rule needs."""
    typed = next(filter(row.text, sheet.TYPED_IN_A_RULE))
    if not row.text(sheet.LINE):
        raise cell_error(row, typed, "is beside no line. Enter one under Line, or clear the cell.")
    if typed != sheet.RULE:
        raise cell_error(row, typed, "is beside no rule. Choose one under Rule, or clear the cell.")
    kind = rule_kind(row.text(sheet.RULE))
    if kind is None:
        raise cell_error(row, typed, f"is no rule. Choose from {_RULE_NAMES}; or clear the cell.")
    if kind is RuleKind.FIXED and number_in(row, sheet.VALUE) is None:
        raise cell_error(row, typed, "needs a figure. Enter each period's amount under Value.")
    if kind is RuleKind.SHARE_OF and not row.text(sheet.OF):
        raise cell_error(
            row, typed, "needs a line. Under Of, choose the one that it is a share of."
        )
    return kind


def _require_whole_item(row: KeptRow) -> None:
    opening = f"The item in cell {row.places[sheet.ITEM]} has"
    if not row.text(sheet.LINE):
        raise BadAssumptionError(f"{opening} no line. Under Line, choose the one that it changes.")
    amount, percent = number_in(row, sheet.AMOUNT), number_in(row, sheet.PERCENT)
    if amount is None and percent is None:
        raise BadAssumptionError(f"{opening} no figure. Enter one under Amount or Percent.")
    if has_percent_sign(row, sheet.AMOUNT):
        raise cell_error(row, sheet.AMOUNT, "is a percentage. Enter it under Percent.")


def _require_likely_percentage(row: KeptRow, heading: str, fraction: float) -> None:
    """Refuse a figure such as 500 %, which is how a 5 pasted into a percentage cell shows."""
    if not -1 <= fraction < _UNLIKELY_FROM:
        raise BadAssumptionError(
            f"Cell {row.places[heading]} holds {fraction:.0%}. If you mean {fraction:g}%, type "
            f"that. If you do mean {fraction:.0%}, type it after an apostrophe, as '{fraction:.0%}."
        )


def _is_likely_multiple(value: float, line: Line, base: Line) -> bool:
    """Return whether a share of 30 is a price of 30 for each unit, and not 30 %."""
    is_in_both = ~np.isnan(line.values + base.values)
    part, whole = (np.abs(either.values[is_in_both]).sum() for either in (line, base))
    so_far = part / whole if part and whole else math.nan
    if math.isnan(so_far):
        return base.kind is LineKind.OTHER
    return bool(so_far * _NEARER_AS_A_PERCENTAGE >= abs(value))
