"""The table of main lines that stands in for a long statement, with rows that make it add up."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from wadecast_books import LineKind
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.main_lines import main_lines
from wadecast_jobs.outlook.statement import Statement
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.reports.column_widths import WIDEST_DENSE_LABELS
from wadecast_jobs.reports.page import Block
from wadecast_jobs.reports.xlsx_file import LINE_POINTS, text_height

_FEWEST_MAIN_LINES = 8
_COPY_MESSAGE = (
    "This is a copy. Type over the shaded forecast under The whole statement, further down."
)


class OtherLines(NamedTuple):
    """One row for the lines of a total that are not shown: the total less those that are."""

    name: str
    total: str
    signs: Mapping[str, int]  # of the total and its shown lines, in this row's figure


SummaryRow = YearLine | OtherLines


def summary_rows(result: OutlookResult, room: int) -> list[SummaryRow]:
    """Return as many rows as fit in `room`. A long name wraps, and takes the room of several."""
    for count in range(room, _FEWEST_MAIN_LINES, -1):
        rows = _with_other_lines(result, main_lines(result, count))
        heights = (text_height(row.name, "total label", WIDEST_DENSE_LABELS) for row in rows)
        if sum(height // LINE_POINTS for height in heights) <= room:
            return rows
    return _with_other_lines(result, main_lines(result, _FEWEST_MAIN_LINES))


def _with_other_lines(result: OutlookResult, lines: list[YearLine]) -> list[SummaryRow]:
    accounts, names = result.books.accounts_by_name, [line.name for line in lines]
    rows: list[SummaryRow] = list(lines)
    for total in lines:
        signs = _signs_down_to(names, total.name, result)
        shown = {name: sign for name, sign in signs.items() if sign and name in names}
        hidden = {name: sign for name, sign in signs.items() if sign and name not in names}
        if not shown or not hidden:
            continue
        # Lines that are all taken off the total keep the sign that they have in the statement.
        turn = -1 if set(hidden.values()) == {-1} else 1
        kinds = {accounts[name].line.kind for name in hidden}
        what = "costs" if kinds == {LineKind.COST} else "lines"
        net = ", net" if len(kinds) > 1 or len(set(hidden.values())) > 1 else ""
        others = OtherLines(
            name=f"Other {what} in {total.name}{net}",
            total=total.name,
            signs={total.name: turn} | {name: -turn * sign for name, sign in shown.items()},
        )
        places = {row.name: place for place, row in enumerate(rows)}
        # Just above its total, or below the last of its lines if the total heads them.
        rows.insert(max(places[total.name], *(places[name] + 1 for name in shown)), others)
    return rows


def _signs_down_to(shown: list[str], total: str, result: OutlookResult) -> Counter[str]:
    """Return a total's lines with their signs, with each subtotal that is not shown opened up."""
    accounts, signs = result.books.accounts_by_name, Counter[str]()
    for name, sign in accounts[total].parts.items() if accounts[total].sources else ():
        within = {} if name in shown else _signs_down_to(shown, name, result)
        signs.update({part: sign * inner for part, inner in (within or {name: 1}).items()})
    return signs


def fill_summary(
    summary: Block, rows: list[SummaryRow], statement: Statement, periods: int
) -> None:
    """Fill the table with references to the whole statement. It shows all `periods`, or none."""
    skipped, last_column = statement.count - periods, periods + len(statement.headings)
    cells = (summary.top, 1, summary.top + len(rows), last_column)
    summary.page.read_only.append((cells, _COPY_MESSAGE))
    for row, line in enumerate(rows, 1):
        if isinstance(line, OtherLines):
            _put_other_lines(summary, row, line, statement, skipped)
            continue
        place = statement.rows[line.name]
        for column, entry in statement.entries(line.name).items():
            # Not shaded as a forecast, since it is not the cell to type over.
            look = entry.look.replace("projected", "later")
            if column == 0:
                summary.put(row, 0, line.name, look=look)
            elif column > skipped:
                formula = None if entry.value is None else statement.block.at(place, column)
                summary.put(row, column - skipped, entry.value, entry.numbers, formula, look=look)


def _put_other_lines(
    summary: Block, row: int, others: OtherLines, statement: Statement, skipped: int
) -> None:
    summary.put(row, 0, others.name)
    for column, total in statement.entries(others.total).items():
        if column <= skipped:
            continue
        figure, formula = math.nan, ""
        if total.value is not None and column <= statement.column["Variance"]:
            figure = 0.0
            for name, sign in others.signs.items():
                if isinstance(value := statement.entries(name)[column].value, float):
                    figure += sign * value
                    cell = statement.block.at(statement.rows[name], column)
                    formula += f"{'+' if sign > 0 else '-'}{cell}"
        look = total.look.removeprefix("total ").replace("projected", "later")
        summary.put(row, column - skipped, figure, total.numbers, formula.lstrip("+"), look=look)
