"""Chooses all the lines that are to be forecast, and the totals to show with them."""

from wadecast.errors import InputError
from wadecast.limits import MAX_SERIES
from wadecast_books.guess.series.chooser import LineChooser, require_history
from wadecast_books.mapping.chosen_lines import ChosenLines
from wadecast_books.mapping.model import BooksMapping
from wadecast_books.mapping.tables import PlanInTable
from wadecast_books.remarks import remarks_listing
from wadecast_books.request import Request
from wadecast_books.tables.line_names import find_lines
from wadecast_books.tables.panel import Line, Panel, Role


def choose_all_series(panel: Panel, mapping: BooksMapping, request: Request) -> ChosenLines:
    require_history(panel, request, mapping.fewest_periods)
    chooser = LineChooser(panel, request)
    named = find_lines(panel.lines, request.actual)
    budgets = _budget_lines(panel, mapping)
    series = named or _series_lines(chooser, set(budgets))
    if len(series) > MAX_SERIES:
        raise InputError(
            f"{chooser.address} has {len(series):,} series. Keep at most {MAX_SERIES:,}."
        )
    lines = [] if named else chooser.selected or panel.lines
    totals = [line for line in lines if not line.left_out and (line.parts or line.is_total)]
    return ChosenLines(
        series=tuple(line.name for line in series),
        totals=tuple(line.name for line in totals),
        is_narrowed=bool(named or chooser.selected),
        usage=chooser.usage([*series, *totals, *budgets]),
    )


def _budget_lines(panel: Panel, mapping: BooksMapping) -> list[Line]:
    """Return the lines beside the actuals that serve as their budget."""
    source = mapping.budget.source if mapping.budget else None
    if not isinstance(source, PlanInTable) or source.table:
        return []
    return [
        line for line in panel.lines if line.role is Role.PLAN and line.version == source.version
    ]


def _series_lines(chooser: LineChooser, budgets: set[Line]) -> list[Line]:
    """Return the selected lines, or else all, without totals and lines that are left out."""
    lines = [line for line in chooser.selected or chooser.panel.lines if line not in budgets]
    lines = _without_totals(chooser, lines)
    for left_out in dict.fromkeys(line.left_out for line in lines if line.left_out):
        unwanted = [line for line in lines if line.left_out == left_out]
        lines = chooser.leave_out(lines, unwanted, left_out.reason, doubtful=left_out.is_doubtful)
    return lines


def _without_totals(chooser: LineChooser, lines: list[Line]) -> list[Line]:
    """Return the lines less those headed as totals, unless there is nothing else to forecast."""
    counted = [line for line in lines if not line.left_out]
    totals = [line for line in counted if line.is_total]
    if len(totals) == len(counted):
        return lines
    on_sheet = [total.located for total in totals if total.place]
    chooser.account_for(
        totals, remarks_listing("Totals, which are worked out from their lines", on_sheet)
    )
    return [line for line in lines if not line.is_total or line.left_out]
