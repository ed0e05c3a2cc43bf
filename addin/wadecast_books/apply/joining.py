"""Several tables of actuals to one panel."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books.apply.periods import add_empty_periods, move_to_calendar
from wadecast_books.mapping.tables import Join, Joining
from wadecast_books.periods.spans import period_name
from wadecast_books.remarks import Remark, YearBeforeRemark, list_of, warning
from wadecast_books.tables.definitions import Ratio
from wadecast_books.tables.panel import NOWHERE, Line, Measure, Panel, Role
from wadecast_books.words.text import plain

_HOW = {
    Joining.EARLIER: "Sheet {} gives earlier periods of the history.",
    Joining.ADDED: "The figures of sheet {} were added to those of the same lines.",
    Joining.BESIDE: "Sheet {} adds more lines to the books.",
}


def join_tables(
    main: Panel,
    further: Iterable[tuple[Panel, Join]],
    *,
    with_year_before: bool = True,
    with_earlier_plans: bool = False,
) -> Panel:
    """Return the main table with the others joined to it, and with last year's figures."""
    panel, start, added = main, 0, [main]
    ratios: dict[str, Ratio | None] = {}
    for other, join in further:
        with_plans = with_earlier_plans or join.how is not Joining.EARLIER
        panel, shift = _join_table(panel, other, join, start, with_plans=with_plans)
        start += shift
        if join.how is Joining.ADDED:
            added.append(other)
            ratios |= join.ratios
    if ratios:
        panel = _work_out_ratios(panel, ratios, added)
    if with_year_before and main.year_before and not start and main.calendar.season:
        panel = _join_year_before(panel, main.year_before, main.calendar.season)
    return panel


def _join_table(
    panel: Panel, other: Panel, join: Join, start: int, *, with_plans: bool
) -> tuple[Panel, int]:
    """Return the joined panel, and the periods gained before the main table's `start`."""
    steps = np.round(
        (np.array(other.calendar.ticks) - other.calendar.ticks[0]) / other.calendar.step
    )
    places = start + join.offset + steps.astype(int)
    before = max(0, -int(places[0]))
    after = max(0, int(places[-1]) + 1 - len(panel.calendar.labels))
    panel = add_empty_periods(panel, before, after)
    sheet = other.grid.sheet
    lines = [
        move_to_calendar(
            _with_written_addresses(line, sheet), panel.calendar, (places + before).tolist()
        )
        for line in _with_main_totals(_negate_named_lines(other.lines, join), join)
        if line.role is Role.HISTORY or with_plans
    ]
    remarks = _describe_join(other, join)
    if join.how is Joining.ADDED:
        remarks += _warn_if_added_sheet_ends_early(panel, lines, sheet)
    if join.how is Joining.BESIDE:
        main_heading, heading = join.headings or ("", "")
        merged = _append_lines(
            _put_under_heading(main_heading, panel.lines), _put_under_heading(heading, lines), sheet
        )
    else:
        merged = _merge_by_name(list(panel.lines), lines, is_added=join.how is Joining.ADDED)
    remarks = [*panel.remarks, *remarks]
    return replace(panel, lines=tuple(merged), remarks=tuple(remarks), not_a_history=""), before


def _work_out_ratios(panel: Panel, ratios: Mapping[str, Ratio | None], added: list[Panel]) -> Panel:
    """Return the panel with its ratios put right, after those of the `added` tables were summed."""
    lines = {line.name: line for line in panel.lines}
    counts = Counter(plain(line.name) for table in added for line in table.lines)
    averaged = []
    for name, ratio in ratios.items():
        if ratio:
            above, below = lines[ratio.numerator].values, lines[ratio.denominator].values
            values = ratio.factor * above / np.where(below, below, np.nan)
        else:
            values = lines[name].values / counts[plain(name)]
            averaged.append(quoted(name))
        lines[name] = replace(lines[name], values=values)
    text = (
        f"Averaged over the sheets, as no lines there give this ratio: {list_of(averaged)}. To "
        "have it worked out for the whole business, add the lines that it comes from."
    )
    remarks = (*panel.remarks, *([warning(text)] if averaged else []))
    return replace(panel, lines=tuple(lines.values()), remarks=remarks)


def _negate_named_lines(lines: Iterable[Line], join: Join) -> list[Line]:
    """Return the lines, negating those that the join names, and their plans."""
    return [
        replace(line, values=0.0 - line.values)
        if (line.plan_of or line.name) in join.negated
        else line
        for line in lines
    ]


def _with_main_totals(lines: list[Line], join: Join) -> list[Line]:
    """Return the lines with the totals that the main table has, and with no others."""
    by_name = {line.name: line for line in lines}
    kept = [line for line in lines if (line.plan_of or line.name) not in join.spare_totals]
    for name, signs in join.missing_totals.items():
        figures = np.array([sign * by_name[part].values for part, sign in signs.items()])
        values = np.where(np.isnan(figures).all(axis=0), np.nan, np.nansum(figures, axis=0))
        kept.append(replace(by_name[next(iter(signs))], name=name, values=values, flaws={}))
    return kept


def _describe_join(other: Panel, join: Join) -> list[Remark]:
    """Say how the other table was joined, and pass on its own warnings."""
    sheet = quoted(other.grid.sheet)
    remarks = [Remark(_HOW[join.how].format(sheet))]
    if turned := [quoted(line.name) for line in other.lines if line.name in join.negated]:
        text = f"Sheet {sheet} has the opposite sign, and was turned round, for {list_of(turned)}."
        remarks.append(Remark(text))
    if spare := [quoted(line.name) for line in other.lines if line.name in join.spare_totals]:
        remarks.append(
            Remark(f"Left out, as they are totals that only sheet {sheet} has: {list_of(spare)}.")
        )
    if missing := list(map(quoted, join.missing_totals)):
        remarks.append(Remark(f"Worked out from the lines of sheet {sheet}: {list_of(missing)}."))
    warnings = (remark.text for remark in other.remarks if remark.is_warning)
    return [*remarks, *(warning(f"On sheet {sheet}: {text}") for text in warnings)]


def _warn_if_added_sheet_ends_early(panel: Panel, added: list[Line], sheet: str) -> list[Remark]:
    """Warn if the lines that are added end before the panel's own."""
    last, last_added = (
        int(np.flatnonzero(_periods_with_actuals(lines)).max(initial=0))
        for lines in (list(panel.lines), added)
    )
    if last_added >= last:
        return []
    period = period_name(panel.calendar.labels, last_added)
    text = (
        f"Sheet {quoted(sheet)} has no figures after {period}, so it counts as nil from then on. "
        "If they are still to come, change Last actual on the mapping sheet."
    )
    return [warning(text)]


def _join_year_before(panel: Panel, earlier: tuple[Line, ...], season: int) -> Panel:
    count = len(earlier[0].values)
    panel = add_empty_periods(panel, season, 0)
    actuals = {line.place: line for line in panel.lines if line.role is Role.HISTORY}
    lines = [
        move_to_calendar(
            replace(_with_written_addresses(line, None), name=actuals[line.place].name),
            panel.calendar,
            range(count),
        )
        for line in earlier
        if line.place in actuals
    ]
    remarks = [
        Remark("Last year's figures beside each period join the history.", areas=remark.areas)
        if isinstance(remark, YearBeforeRemark)
        else remark
        for remark in panel.remarks
    ]
    merged = _merge_by_name(list(panel.lines), lines, is_added=False)
    return replace(panel, lines=tuple(merged), remarks=tuple(remarks))


def _with_written_addresses(line: Line, sheet: str | None) -> Line:
    """Return the line with its cells written out, as they lie outside the main table."""
    prefix = "" if sheet is None else f"'{sheet}'!"
    return replace(
        line,
        place=line.place if sheet is None else f"{line.place} of sheet {quoted(sheet)}",
        cells=np.full_like(line.cells, NOWHERE),
        elsewhere={period: prefix + line.cell(period) for period in range(len(line.values))},
        picked=None,
    )


def _put_under_heading(heading: str, lines: Iterable[Line]) -> list[Line]:
    if not heading:
        return list(lines)
    return [
        replace(line, naming=replace(line.naming, sections=(heading, *line.naming.sections)))
        for line in lines
    ]


def _append_lines(lines: list[Line], others: list[Line], sheet: str) -> list[Line]:
    taken = {line.name for line in lines}
    names = {
        line.name: f"{sheet}: {line.name}" if line.name in taken else line.name for line in others
    }
    return lines + [
        replace(line, name=names[line.name], plan_of=names.get(line.plan_of or ""))
        for line in others
    ]


def _merge_by_name(ours: list[Line], theirs: list[Line], *, is_added: bool) -> list[Line]:
    """Return both sides' lines, with those of one name as one.

    A line that only one side has is nil in the other's periods.
    """
    has_ours, has_theirs = _periods_with_actuals(ours), _periods_with_actuals(theirs)
    taken = has_theirs if is_added else has_theirs & ~has_ours
    row_of = {plain(line.name): row for row, line in enumerate(ours)}
    merged, only_theirs = list(ours), dict[int, list[Line]]()
    unmatched, previous = set(range(len(ours))), -1
    for line in theirs:
        row = row_of.get(plain(line.name))
        if row is None or row not in unmatched:
            alone = replace(line, values=np.where(taken, line.values, np.nan))
            only_theirs.setdefault(previous, []).append(_zero_in_periods(alone, has_ours & ~taken))
            continue
        merged[row] = (
            _add_lines(ours[row], line) if is_added else _fill_periods_from(ours[row], line, taken)
        )
        unmatched.remove(row)
        previous = row
    for row in unmatched:
        merged[row] = _zero_in_periods(ours[row], taken & ~has_ours)
    return only_theirs.get(-1, []) + [
        line for row, first in enumerate(merged) for line in (first, *only_theirs.get(row, ()))
    ]


def _periods_with_actuals(lines: list[Line]) -> np.ndarray:
    """Return the periods from the first to the last in which anything is posted."""
    figures = np.nan_to_num([line.values for line in lines if line.role is Role.HISTORY])
    is_busy = (figures != 0).any(axis=0)
    found: np.ndarray = np.logical_or.accumulate(is_busy)
    found &= np.logical_or.accumulate(is_busy[::-1])[::-1]
    return found


def _zero_in_periods(line: Line, periods: np.ndarray) -> Line:
    if line.role is not Role.HISTORY or line.measure is not Measure.FLOW:
        return line
    return replace(line, values=np.where(periods, 0.0, line.values))


def _fill_periods_from(line: Line, other: Line, periods: np.ndarray) -> Line:
    return replace(
        line,
        values=np.where(periods, other.values, line.values),
        flaws={
            **line.flaws,
            **{period: flaw for period, flaw in other.flaws.items() if periods[period]},
        },
        elsewhere={
            **line.elsewhere,
            **{period: cell for period, cell in other.elsewhere.items() if periods[period]},
        },
    )


def _add_lines(line: Line, other: Line) -> Line:
    """Add two lines. A bad cell on either side leaves the sum without a figure."""
    values = np.nansum([line.values, other.values], axis=0)
    theirs = {period: flaw for period, flaw in other.flaws.items() if not flaw.may_be_nil}
    flaws = {period: flaw for period, flaw in line.flaws.items() if not flaw.may_be_nil} | theirs
    values[np.isnan(line.values) & np.isnan(other.values)] = np.nan
    values[list(flaws)] = np.nan
    elsewhere = {**line.elsewhere, **{period: other.cell(period) for period in theirs}}
    return replace(line, values=values, flaws=flaws, elsewhere=elsewhere)
