"""The user's statement for the year, with totals and variances as live formulas."""

import math
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np

from wadecast.models.common import gaps_as_zero
from wadecast_books import Measure, Ratio
from wadecast_jobs.assumptions.applying.projections import LineShare
from wadecast_jobs.assumptions.applying.share_formulas import number_text, share_formula
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.reports.page import Block, Entry, Page
from wadecast_jobs.reports.styles import (
    SHORT_PERCENT,
    WHOLE_AMOUNT,
    NumberFormat,
    format_for,
)
from wadecast_jobs.reports.wording import LARGEST_FRACTION

# No forecast is certain.
CHANCE = NumberFormat('[<0.01]"<1%";[>0.99]">99%";0%', ".0%")
_LONGEST_FORMULA = 8000
_WITHDRAWN = "n/a"
# Differences below these shares, of a line and of the largest line, come from rounding alone.
_SLIGHT, _ROUNDING_NOISE = 1e-9, 1e-12
_SLIGHT_IN_A_PRICE = 5e-5  # which its digits do not show
_UNITS = ((1e9, 1e6, ",,", "millions"), (1e6, 1e3, ",", "thousands"))


class _Cell(NamedTuple):
    value: float | str | None
    numbers: NumberFormat
    formula: str | None = None


class Statement:
    """The statement, placed and filled at once.

    Its columns are the periods, and then the year's. Each part of the business has a table under
    the whole's, and `block` runs over them all.
    """

    def __init__(self, page: Page, result: OutlookResult, amounts: NumberFormat, unit: str) -> None:
        self.result, self.count = result, len(result.periods)
        self.lines = result.all_lines
        self.amounts, self.unit = amounts, unit
        self.headings = year_headings(result)
        self.column = {
            name: self.count + 1 + position for position, name in enumerate(self.headings)
        }
        self.rows: dict[str, int] = {}
        self.block = self._place(page, result.lines)
        for part, lines in groupby(result.lines_of_parts, lambda line: line.part):
            page.section(part)
            last = self._place(page, list(lines), first=self.block)
            self.block = Block(page, self.block.top, last.top + last.height - self.block.top)
        self._by_name = {line.name: line for line in self.lines}
        full_years = [line.full_year for line in self.lines]
        self._noise = _ROUNDING_NOISE * float(np.nanmax(np.abs([1.0, *full_years])))
        for line in self.lines:
            self._put_periods(line)
            self._put_year(line)

    def _place(self, page: Page, lines: list[YearLine], first: Block | None = None) -> Block:
        """Add a table with the lines' labels. Rows count from the top of the `first` table."""
        rows, sections = _assign_rows(lines)
        block = periods_table(page, self.result, self.count, 1 + len(lines) + len(sections))
        for row, name in sections.items():
            block.put(row, 0, name, look="group")
        for line in lines:
            block.put(rows[line.name], 0, label_of(line, bool(sections)), look=_look(line, "label"))
            self.rows[line.name] = rows[line.name] + block.top - (first or block).top
        return block

    def cell(self, line: YearLine, heading: str) -> str:
        """Return the absolute address of a line's cell under one of the year's headings."""
        return self.block.fixed(self.rows[line.name], self.column[heading])

    def is_withdrawn(self, line: YearLine) -> str:
        """Return a formula that is true once the line's full year has been changed."""
        return f"ISTEXT({self.cell(line, 'Low')})"

    def entries(self, name: str) -> Mapping[int, Entry]:
        """Return a line's cells, by column."""
        return self.block.page.rows[self.block.top + self.rows[name]].entries

    @property
    def is_typed_over(self) -> str:
        """A formula that is true once the full year of any line has been changed."""
        return f'COUNTIF({self.block.column_range(self.column["Low"])},"{_WITHDRAWN}")>0'

    def link_share(self, line: YearLine, line_share: LineShare, share: str) -> None:
        """Make a line's forecast a share of another's. `share` is the cell that has the share."""
        elapsed, row = self.result.elapsed, self.rows[line.name]
        for step, value in enumerate(line.values[elapsed:].tolist()):
            column = 1 + elapsed + step
            factors = [self.block.at(self.rows[name], column) for name in line_share.factors]
            formula = share_formula(line_share, step, share, factors)
            look = _look(line, "projected")
            self.block.put(row, column, value, self.numbers(line), formula, look=look)

    def numbers(self, line: YearLine) -> NumberFormat:
        """Return the format of a line's figures."""
        return line_format(line, self.amounts)

    def unit_of(self, line: YearLine) -> str:
        """Return the scale that a line is shown in, such as "thousands". A ratio has none."""
        return self.unit if self.numbers(line) is self.amounts else ""

    def _put_periods(self, line: YearLine) -> None:
        account, row, numbers = line.account, self.rows[line.name], self.numbers(line)
        to_go = "later" if account.sources and account.line.in_parts else "projected"
        actual_look, later_look = _look(line, "cell"), _look(line, to_go)
        for period, value in enumerate(line.values.tolist()):
            is_later = period >= self.result.elapsed
            formula = self._period_formula(line, period) if account.sources else None
            # An actual total stays as the books have it, unless the formula gives just that.
            if formula and not is_later and not self._is_exact(line, period):
                formula = None
            look = later_look if is_later else actual_look
            self.block.put(row, 1 + period, value, numbers, formula, look=look)

    def _period_formula(self, line: YearLine, period: int) -> str | None:
        books_line = line.account.line
        if books_line.ratio:
            return self._ratio_formula(books_line.ratio, 1 + period)
        if not books_line.roll:
            return self._sum_formula(line.account.terms, 1 + period)
        moves = (
            self._sum_formula(books_line.roll.flows, 1 + period - books_line.roll.opens)
            if period
            else None
        )
        return moves and f"{self.block.at(self.rows[line.name], period)}+{moves}".replace("+-", "-")

    def _is_exact(self, line: YearLine, period: int) -> bool:
        parts = line.account.terms
        total = np.nansum(
            [sign * self._by_name[name].values[period] for name, sign in parts.items()]
        )
        return bool(parts) and math.isclose(total, line.values[period], rel_tol=1e-12, abs_tol=1e-9)

    def _ratio_formula(self, ratio: Ratio, column: int) -> str:
        above, below = (
            self.block.at(self.rows[name], column) for name in (ratio.numerator, ratio.denominator)
        )
        factor = "" if ratio.factor == 1 else f"{number_text(ratio.factor)}*"
        return f'IF({below}=0,"",{factor}{above}/{below})'

    def _sum_formula(self, parts: Mapping[str, int], column: int) -> str | None:
        """Return the sum of the parts, with neighbours of one sign in one SUM; None if too long."""
        rows, terms = sorted((self.rows[name], sign) for name, sign in parts.items()), []
        for (_, sign), run in groupby(enumerate(rows), _run_key):
            cells = [self.block.at(row, column) for _, (row, _) in run]
            mark = "+" if sign > 0 else "-"
            terms += (
                [f"{mark}SUM({cells[0]}:{cells[-1]})"]
                if len(cells) > 2
                else [mark + cell for cell in cells]
            )
        formula = "".join(terms).lstrip("+")
        return formula if len(formula) < _LONGEST_FORMULA else None

    def _year_formula(self, line: YearLine) -> str:
        row, account = self.rows[line.name], line.account
        periods, first = (
            self.block.row_range(row, 1, self.count),
            int(np.argmax(~np.isnan(line.values))),
        )
        if ratio := self.result.books.ratio_of_sums(line.name):
            return self._ratio_formula(ratio, self.column["Full year"])
        return {
            Measure.FLOW: f"SUM({periods})",
            Measure.OPENING: self.block.at(row, 1 + first),
            Measure.BALANCE: self.block.at(row, self.count),
            Measure.RATIO: f"AVERAGE({periods})",
        }[account.line.measure]

    def _put_year(self, line: YearLine) -> None:
        numbers = self.numbers(line)
        cells = {
            "Full year": _Cell(line.full_year, numbers, self._year_formula(line)),
            self.result.year_before.capitalize(): _Cell(line.last_year, numbers),
            "Budget": _Cell(line.budget, numbers),
            **self._variance_cells(line),
            **self._range_cells(line),
        }
        for heading, column in self.column.items():
            look = "chosen" if heading == "Full year" else _look(line, "cell")
            self.block.put(self.rows[line.name], column, *cells[heading], look=look)

    def _at(self, line: YearLine, heading: str) -> str:
        return self.block.at(self.rows[line.name], self.column[heading])

    def _variance_cells(self, line: YearLine) -> dict[str, _Cell]:
        """Return the cells of the variance, and of whether it is better or worse."""
        gap, numbers = self.result.variance(line), self.numbers(line)
        base = self._at(line, self.result.base_name.capitalize())
        formula = f"{self._at(line, 'Full year')}-{base}"
        slight = _SLIGHT * max(1.0, abs(line.full_year))
        if line.account.line.measure is Measure.RATIO and not line.account.sources:
            slight = max(slight, _SLIGHT_IN_A_PRICE * abs(line.full_year))
        if 0 < abs(gap) <= slight:  # which would show as −0
            gap, formula = 0.0, f"IF(ABS({formula})>{slight:.0E},{formula},0)"
        cells = {"Variance": _Cell(gap, with_sign(numbers), formula), "": _Cell(None, numbers)}
        if line.direction and not math.isnan(gap):
            above, below = ("better", "worse") if line.direction > 0 else ("worse", "better")
            variance, limit = self._at(line, "Variance"), f"{slight:.0E}"
            test = f'IF({variance}>{limit},"{above}",IF({variance}<-{limit},"{below}","–"))'
            cells[""] = _Cell("–" if not gap else above if gap > 0 else below, numbers, test)
        return cells

    def _range_cells(self, line: YearLine) -> dict[str, _Cell]:
        """Return the cells of the range, which show n/a once the year is changed."""
        numbers = self.numbers(line)
        slight = _SLIGHT * float(np.abs(gaps_as_zero(line.values)).sum()) + self._noise
        moved = f"ABS({self._at(line, 'Full year')}-{number_text(line.full_year)})>{slight:.0E}"
        is_withdrawn = f"ISTEXT({self._at(line, 'Low')})"
        return {
            "Low": _Cell(line.lower, numbers, withdrawn_if(moved.replace("--", "+"), line.lower)),
            "High": _Cell(line.upper, numbers, withdrawn_if(is_withdrawn, line.upper)),
        }


def _run_key(numbered: tuple[int, tuple[int, int]]) -> tuple[int, int]:
    """Return a key that is the same for parts in neighbouring rows with the same sign."""
    position, (row, sign) = numbered
    return row - position, sign


def withdrawn_if(test: str, figure: float) -> str:
    """Return a formula that gives the figure, or n/a while the test is true."""
    return f'IF({test},"{_WITHDRAWN}",{number_text(figure)})'


def year_headings(result: OutlookResult) -> list[str]:
    budget = ["Budget"] if result.has_budget else []
    return ["Full year", result.year_before.capitalize(), *budget, "Variance", "", "Low", "High"]


def periods_table(page: Page, result: OutlookResult, count: int, height: int) -> Block:
    """Add a table of the first `count` periods, whose first row says what each column holds."""
    headings = year_headings(result)
    block = page.table(["", *result.periods[:count], *headings], height)
    variance = 1 + count + headings.index("Variance")
    page.variance_cells.append((block.top, variance, block.top + height - 1, variance + 1))
    level = f"{100 * result.level:g} %"
    under = {
        "Variance": f"to {result.base_name}",
        "Low": f"of {level}",
        "High": f"of {level}",
    }
    kinds = ["Actual" if period < result.elapsed else "Forecast" for period in range(count)]
    for column, text in enumerate(["", *kinds, *(under.get(name, "") for name in headings)]):
        block.put(
            0, column, text or None, look="projected aside" if text == "Forecast" else "aside"
        )
    return block


def amounts_format(lines: list[YearLine], *, may_scale: bool) -> tuple[NumberFormat, str]:
    """Return the format of amounts and its scale, such as "thousands", to fit a year on a page."""
    years = np.abs(
        [line.full_year for line in lines if line.account.line.measure is not Measure.RATIO]
    )
    largest = np.nanmax(years, initial=0)
    for least, divisor, commas, name in _UNITS:
        if may_scale and least <= largest < 1e15:
            places = int(largest < 10 * least and np.nanmedian(years) < least / 5)
            return NumberFormat("#,##0" + ".0" * places + commas, f",.{places}f", divisor), name
    return (WHOLE_AMOUNT if 1000 <= largest < 1e15 else format_for([largest / 10])), ""


def line_format(line: YearLine, amounts: NumberFormat) -> NumberFormat:
    """Return the format of a line's figures, which is `amounts` unless it is a ratio or a count."""
    measure = line.account.line.measure
    if measure is Measure.FLOW:
        return amounts
    largest = np.nanmax(np.abs(line.values), initial=0)
    if measure is Measure.RATIO:
        return SHORT_PERCENT if largest < LARGEST_FRACTION else format_for(line.values)
    # A headcount would vanish in thousands.
    is_count = largest < 2 * amounts.divisor
    return WHOLE_AMOUNT if is_count and amounts.divisor > 1 else amounts


def with_unit(remark: str, unit: str) -> str:
    """Return the remark over a table, ending with the table's scale if it has one."""
    return f"{remark} Amounts are in {unit}.".lstrip() if unit else remark


def with_sign(numbers: NumberFormat) -> NumberFormat:
    code = numbers.code
    return NumberFormat(f"+{code};-{code};{code}", "+" + numbers.spec, numbers.divisor)


def label_of(line: YearLine, under_sections: bool) -> str:
    naming = line.account.line.naming
    is_short = under_sections and naming.sections and naming.label and not line.part
    return naming.label if is_short else line.name


def _look(line: YearLine, look: str) -> str:
    books_line = line.account.line
    return f"total {look}" if books_line.parts or books_line.is_total else look


def _assign_rows(lines: list[YearLine]) -> tuple[dict[str, int], dict[int, str]]:
    """Return each line's row, and the rows of the sections' headings."""
    rows, sections = {}, {}
    opened: tuple[str, ...] = ()
    row = 1
    for line in lines:
        enclosing = line.account.line.naming.sections
        for depth, name in enumerate(enclosing):
            if enclosing[: depth + 1] != opened[: depth + 1]:
                sections[row], row = name, row + 1
        rows[line.name], row = row, row + 1
        opened = enclosing
    return rows, sections
