"""The tables, read as the mapping says."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from wadecast_books.apply.blanks import fill_blanks_from_totals, fill_gaps_in_actuals
from wadecast_books.apply.longer_periods import sum_by_period
from wadecast_books.apply.own_periods import undo_year_to_date
from wadecast_books.apply.periods import blank_closing_periods, cut_actuals, restore_skipped_periods
from wadecast_books.apply.tables import read_history
from wadecast_books.find.tables import Tables
from wadecast_books.ledgers.groups import without_dust
from wadecast_books.mapping.model import BooksMapping, LineDecision
from wadecast_books.mapping.tables import Periods
from wadecast_books.tables.definitions import Definition, Ratio, RollForward, Share, Sum
from wadecast_books.tables.panel import NOWHERE, Line, Panel, Role, posted_periods


def convert_periods(panel: Panel, periods: Periods) -> Panel:
    """Return the panel in the periods that are forecast."""
    if periods.restarts is not None:
        panel = undo_year_to_date(
            restore_skipped_periods(panel), periods.restarts, periods.measure_of
        )
    if periods.closings:
        panel = blank_closing_periods(panel, periods.closings, periods.measure_of)
    if periods.every:
        panel = sum_by_period(panel, periods.every, periods.measure_of)
    return restore_skipped_periods(panel) if periods.restores_skipped else panel


def apply_to_figures(tables: Tables, mapping: BooksMapping) -> Panel:
    """Return the lines that the mapping makes of the tables, in its order."""
    decisions = {decision.name: decision for decision in mapping.lines}
    panel = read_history(tables, mapping.history)
    # A line without a decision is dropped once the periods are summed.
    decided = (
        decisions[line.name].applied_to(line) if line.name in decisions else line
        for line in panel.lines
    )
    lines_so_far = (
        _running_balance(line) if line.name in mapping.accumulated else line for line in decided
    )
    panel = replace(panel, lines=tuple(lines_so_far))
    panel = cut_actuals(convert_periods(panel, mapping.history.periods), mapping.cut)
    lines = {line.name: line for line in panel.lines if line.name in decisions}
    for total, parts in mapping.taken_out.items():
        lines[total] = subtract_parts(
            lines[total], {lines[name]: sign for name, sign in parts.items()}
        )
    for name in mapping.turned:
        lines[name] = negate_line(lines[name])
    lines |= {
        name: replace(line, definition=_definition_as_shown(line, decisions, mapping.turned))
        for name, line in lines.items()
        if line.share or (line.definition and mapping.turned)
    }
    actuals = [line for line in lines.values() if line.role is Role.HISTORY]
    actuals, remarks = fill_blanks_from_totals(actuals)
    if mapping.year:
        actuals, on_blanks = fill_gaps_in_actuals(actuals)
        remarks += on_blanks
    lines |= {line.name: line for line in (*actuals, *_fill_blanks_in_plans(lines.values()))}
    _add_built_lines(lines, decisions, actuals)
    return replace(
        panel,
        lines=tuple(lines[name] for name in decisions),
        remarks=(*panel.remarks, *remarks, *mapping.remarks),
    )


def _fill_blanks_in_plans(lines: Iterable[Line]) -> Iterator[Line]:
    versions: dict[str, list[Line]] = {}
    for line in lines:
        if line.role is Role.PLAN:
            versions.setdefault(line.version, []).append(line)
    for plans in versions.values():
        yield from fill_blanks_from_totals(plans)[0]


def negate_line(line: Line) -> Line:
    return replace(line, values=0.0 - line.values)


def _definition_as_shown(
    line: Line, decisions: Mapping[str, LineDecision], turned_names: Collection[str]
) -> Definition | None:
    """Return how a line is worked out once some are negated or left out; None if it is not."""

    def sign_of(*sources: str) -> int:
        return math.prod(-1 for name in (line.name, *sources) if name in turned_names)

    match line.definition:
        case Sum(parts):
            return Sum({name: sign * sign_of(name) for name, sign in parts.items()})
        case RollForward(flows, opens):
            return RollForward({name: sign * sign_of(name) for name, sign in flows.items()}, opens)
        case Ratio(numerator, denominator, factor):
            return Ratio(numerator, denominator, factor * sign_of(numerator, denominator))
        case Share(of, factor, only_of_gains, prices):
            is_left_out = any(decisions[name].left_out for name in (line.name, of, *prices))
            if is_left_out or (only_of_gains and of in turned_names):
                return None
            return Share(of, factor * sign_of(of, *prices), only_of_gains, prices)
    return line.definition


def _running_balance(line: Line) -> Line:
    """Return the balance that an account's postings come to."""
    postings = np.nan_to_num(line.values)
    balances = without_dust(postings.cumsum(), postings)
    return replace(line, values=np.where(np.isnan(line.values), np.nan, balances))


def subtract_parts(total: Line, parts: Mapping[Line, int]) -> Line:
    taken = np.nansum([sign * part.values for part, sign in parts.items()], axis=0)
    return replace(total, values=total.values - taken)


def nil_line(like: Sequence[Line]) -> Line:
    """Return a nameless line of zeros, in the periods in which any of these has a figure."""
    is_posted = posted_periods(like)
    cells = np.full_like(like[0].cells, NOWHERE)
    values = np.where(is_posted, 0.0, np.nan)
    return Line(naming=like[0].naming, place="", values=values, cells=cells)


def sum_line(parts: Mapping[Line, int]) -> Line:
    """Return a nameless line that sums the parts.

    Where a part has a gap, so has the sum, which is then made of the estimates.
    """
    figures = np.array([sign * part.values for part, sign in parts.items()])
    has_begun = np.logical_or.accumulate(~np.isnan(figures), axis=1)
    values = np.where(has_begun.any(axis=0), np.where(has_begun, figures, 0).sum(axis=0), np.nan)
    names = {part.name: sign for part, sign in parts.items()}
    return replace(nil_line(list(parts)), values=values, definition=Sum(names))


def _add_built_lines(
    lines: dict[str, Line], decisions: Mapping[str, LineDecision], actuals: list[Line]
) -> None:
    """Add to `lines` each line that is in no table: the sum of its parts, or else zeros."""

    def line_named(name: str) -> Line:
        if name not in lines:
            decision = decisions[name]
            names = decision.definition.parts if isinstance(decision.definition, Sum) else {}
            parts = {line_named(part): sign for part, sign in names.items()}
            lines[name] = decision.applied_to(sum_line(parts) if parts else nil_line(actuals))
        return lines[name]

    for name in decisions:
        line_named(name)
