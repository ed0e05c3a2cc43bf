"""Tables and a mapping to the books of an archive of forecasts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_METHODS, MAX_SERIES
from wadecast.models.archive.archive import Archive
from wadecast.models.archive.assembling import Assembled, Entries, assemble
from wadecast_books.apply.archive_columns import figures_of_columns
from wadecast_books.apply.archive_figures import (
    Figures,
    Labels,
    figures_of_lines,
    join_figures,
    with_periods_from,
)
from wadecast_books.apply.figures import apply_to_figures
from wadecast_books.apply.tables import read_table
from wadecast_books.books.model import Books, Column, Forecast, Version
from wadecast_books.find.tables import Tables
from wadecast_books.mapping.archive import (
    ACTUALS,
    ONE_FORECASTER,
    ArchiveColumns,
    ArchiveMapping,
    ArchiveTable,
    Round,
)
from wadecast_books.mapping.chosen_lines import LineUsage
from wadecast_books.mapping.model import BooksMapping
from wadecast_books.periods.spans import period_name
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.definitions import sum_of
from wadecast_books.tables.panel import NOWHERE, Indexes, Line, Naming, Panel


class PostingsError(InputError):
    """Both actuals and forecasts come several to a period, as in a ledger that is to be summed."""


def gather_figures(tables: Tables, parts: Sequence[ArchiveTable], own: Panel | None) -> Figures:
    """Return the figures of all the tables. `own` is the table of actuals, if it is among them."""

    def read(part: ArchiveTable) -> Figures:
        if isinstance(part, ArchiveColumns):
            table = tables.headed(tables.sheet(part.sheet), part.area)
            assert table is not None
            return figures_of_columns(table, part, tables.date_order)
        panel = read_table(tables, part.table) if part.table else own
        assert panel is not None
        return figures_of_lines(panel, part)

    return join_figures(list(map(read, parts)))


def apply_archive(tables: Tables, mapping: BooksMapping, figures: Figures | None = None) -> Books:
    """Return the books. The `figures` of the same tables may be given, to save gathering them."""
    plan = mapping.archive
    assert plan is not None
    has_own = any(not isinstance(part, ArchiveColumns) and not part.table for part in plan.tables)
    own = apply_to_figures(tables, mapping) if has_own else None
    figures = _narrow(figures or gather_figures(tables, plan.tables, own), plan)
    figures = _turn(figures, plan.turned)
    made, order = _when_made(figures, plan)
    figures, made, order, remarks = _with_actuals(figures, made, order)
    # The calendar starts with the first round, if that is before the first figure.
    first = int(made[~figures.is_actual].min(initial=0))
    figures, made = with_periods_from(figures, first), made - first
    archive, left_out = _assemble(figures, plan, made, order)
    lines, area = lines_of_actuals(figures, plan), figures.area
    if own:
        panel = replace(own, calendar=figures.calendar, lines=lines, corner=area)
    else:
        panel = Panel(figures.grid, figures.calendar, lines, mapping.remarks, area, area, ())
    remarks += [*figures.remarks, *left_out, *_warn_of_idle_lines(archive)]
    remarks += _remark_on_stated_leads(figures, made)
    summary = Remark(_summarise(archive, figures), areas=(area,))
    is_one_line_and_lead = len(lines) == 1 and (
        not plan.has_leads or (not archive.round_names and _count_leads(archive) == 1)
    )
    return Books(
        table=panel,
        series=lines,
        totals=(),
        driver=None,
        forecasts=_side_by_side(archive, figures) if is_one_line_and_lead else (),
        budget=Version(),
        last_year=Version(),
        ended_budget=Version(),
        bottom_line=None,
        cash=(),
        usage=LineUsage(archive.lines, remarks=(summary, *mapping.chosen.usage.remarks, *remarks)),
        archive=None if is_one_line_and_lead else archive,
        parts=(),
    )


def _narrow(figures: Figures, plan: ArchiveMapping) -> Figures:
    """Return the figures of the lines and forecasters named, without actuals that are too late."""
    is_wanted = np.ones(len(figures.value), dtype=bool)
    if plan.only_lines:
        is_wanted &= figures.line.among(plan.only_lines)
    if plan.only_forecasters:
        is_wanted &= figures.forecaster.among([*plan.only_forecasters, ACTUALS])
    if plan.stop is not None:
        is_wanted &= ~figures.is_actual | (figures.period < plan.stop)
    return figures if is_wanted.all() else join_figures([figures.at(is_wanted)])


def _turn(figures: Figures, turned: frozenset[tuple[str, str]]) -> Figures:
    """Return the figures with these lines' and forecasters' in the sign of their actuals."""
    if not turned:
        return figures
    lines, labels = figures.line, figures.forecaster
    is_turned = np.array(
        [[(line, label) in turned for label in labels.texts] for line in lines.texts]
    )
    names = [f"{quoted(label)} for {quoted(line)}" for line, label in sorted(turned)]
    return replace(
        figures,
        value=np.where(is_turned[lines.codes, labels.codes], -figures.value, figures.value),
        remarks=(*figures.remarks, warning(describe_turned_forecasts(names))),
    )


def describe_turned_forecasts(names: list[str]) -> str:
    return f"These forecasts were turned to the sign of their actuals: {list_of(names)}."


def _when_made(figures: Figures, plan: ArchiveMapping) -> tuple[Indexes, Indexes]:
    """Return the period in which each figure was made, and its order within that period.

    A figure that has neither a round nor a lead was made in its own period.
    """
    labels, period, season = figures.rounds, figures.period, figures.calendar.season or 1
    rounds = [plan.rounds.get(label, Round(0)) for label in labels.texts]
    numbers = np.array([(each.period, each.span, each.order) for each in rounds])
    first, span, order = numbers.T[:, labels.codes]
    has_round = labels.among(plan.rounds)
    made = np.where(has_round, first, period - np.nan_to_num(figures.lead).astype(np.intp))
    if (is_yearly := (span > 0) & (period >= first)).any():
        # A closed period goes with the round that comes after it.
        since = (period - first) % season
        made = np.where(is_yearly, period - since + np.where(since < span, 0, season), made)
        # Next year's budget was not made next year, so it joins the latest round so far.
        has_come = has_round & (made <= figures.period[figures.is_actual].max(initial=-2) + 1)
        if has_come.any():
            is_early = (span == season) & ~has_come
            made = np.where(is_early, made[has_come & (made <= period)].max(initial=0), made)
    return made, order


def _with_actuals(
    figures: Figures, made: Indexes, order: Indexes
) -> tuple[Figures, Indexes, Indexes, list[Remark]]:
    """Return the figures with their actuals: as given, or else from the rounds' closed periods."""
    if figures.is_actual.any():
        return figures, made, order, _warn_of_revised_actuals(figures)
    is_closed = figures.period < made
    if not is_closed.any():
        raise InputError(
            f"{figures.area} has forecasts, but no actuals to judge them by. Add a column headed "
            "Actual, rows with Actual for the forecaster, or a sheet named Actuals."
        )
    labels = figures.forecaster
    codes = np.where(is_closed, len(labels.texts), labels.codes)
    latest_last = np.lexsort((order, made))
    figures = replace(figures, forecaster=Labels([*labels.texts, ACTUALS], codes)).at(latest_last)
    text = "No actuals were found, so each closed period's figure in the latest round stands in."
    return figures, made[latest_last], order[latest_last], [warning(text)]


def _warn_of_revised_actuals(figures: Figures) -> list[Remark]:
    held = np.flatnonzero(figures.is_actual)
    used = figures.actual_places[figures.line.codes[held], figures.period[held]]
    differs = np.flatnonzero(figures.value[held] != figures.value[used])
    if not len(differs):
        return []
    first, last = figures.address(held[differs[0]]), figures.address(used[differs[0]])
    text = (
        f"Some periods have several actuals that differ, as in cells {first} and {last}. The one "
        "furthest down was used."
    )
    return [warning(text)]


def _assemble(
    figures: Figures, plan: ArchiveMapping, made: Indexes, order: Indexes
) -> tuple[Archive, list[Remark]]:
    """Return the archive, and remarks on the figures that are no forecasts."""
    is_closed = ~figures.is_actual & (figures.period < made)
    kept = np.flatnonzero(~figures.is_actual & ~is_closed)
    labels = figures.forecaster.at(kept)
    if plan.has_leads and plan.rounds and figures.rounds is figures.forecaster:
        names = (plan.rounds.get(text, Round(0)).forecaster for text in labels.texts)
        labels = Labels([name or ONE_FORECASTER for name in names], labels.codes)
    forecasters, lines = labels.in_use(), figures.line.texts
    for count, most, noun in (
        (len(lines), MAX_SERIES, "lines"),
        (len(forecasters.texts), MAX_METHODS, "forecasters"),
    ):
        if count > most:
            raise InputError(f"{figures.area} has {count:,} {noun}. Keep at most {most:,}.")
    period, made = figures.period[kept], made[kept]
    if not plan.has_leads:
        made = np.minimum(period, figures.period[figures.is_actual].max() + 1)
    entries = Entries(
        figures.line.codes[kept], forecasters.codes, made, period, figures.value[kept], order[kept]
    )
    are_named = bool(plan.rounds) and all(each.name for each in plan.rounds.values())
    assembled = assemble(entries, figures.actuals, len(forecasters.texts), are_all_open=are_named)
    if assembled.clash:
        first, second = (figures.address(kept[place]) for place in assembled.clash)
        raise (PostingsError if _warn_of_revised_actuals(figures) else InputError)(
            f"Cells {first} and {second} give different forecasts for the same line, forecaster, "
            "round and period. Remove one, or add a column that tells them apart."
        )
    is_closed[kept[assembled.closed]] = True
    number = {name: number for number, name in enumerate(lines)}
    archive = Archive(
        lines=tuple(lines),
        forecasters=tuple(forecasters.texts),
        actuals=figures.actuals,
        made=assembled.made,
        forecasts=assembled.forecasts,
        season=figures.calendar.season or 1,
        totals={
            number[total]: {number[part]: float(sign) for part, sign in parts.items()}
            for total, parts in plan.totals.items()
            if {total, *parts} <= number.keys()
        },
        has_leads=plan.has_leads,
        round_names=_name_rounds(figures.rounds.at(kept), plan, made, assembled)
        if are_named and plan.has_leads
        else (),
    )
    return archive, _remark_on_left_out(figures, is_closed, kept[assembled.superseded])


def _name_rounds(
    labels: Labels, plan: ArchiveMapping, made: Indexes, assembled: Assembled
) -> tuple[str, ...]:
    """Return each round's name, in an archive that is kept by named rounds such as "3+9"."""
    names: dict[int, str] = {}
    for code, label in sorted(
        enumerate(labels.texts), key=lambda pair: plan.rounds.get(pair[1], Round(0)).period
    ):
        if label in plan.rounds:
            names |= dict.fromkeys(made[labels.codes == code].tolist(), plan.rounds[label].name)
    return tuple(names[period] for period in assembled.made.tolist())


def _remark_on_left_out(figures: Figures, is_closed: Mask, superseded: Indexes) -> list[Remark]:
    return [
        Remark(f"{len(places):,} of the figures, such as {figures.address(places[0])}, {why}.")
        for places, why in (
            (
                np.flatnonzero(is_closed),
                "were left out: their period had closed when the round was made",
            ),
            (superseded, "were left out, as a later round in the same period takes their place"),
        )
        if len(places)
    ]


def _remark_on_stated_leads(figures: Figures, made: Indexes) -> list[Remark]:
    leads = figures.period - made
    differ = np.flatnonzero(~figures.is_actual & (np.abs(figures.lead - leads) > 0))
    if not len(differ):
        return []
    first = differ[0]
    text = (
        "Leads count from the dates of the rounds, with 0 for a round's own period. So cell "
        f"{figures.address(first)} has lead {leads[first]}, where the table says "
        f"{figures.lead[first]:g}."
    )
    return [Remark(text)]


def _warn_of_idle_lines(archive: Archive) -> list[Remark]:
    lacking = {
        "actuals, so their forecasts cannot be judged": np.isnan(archive.actuals).all(axis=1),
        "forecasts": np.isnan(archive.forecasts).all(axis=(1, 2, 3)),
    }
    return [
        warning(f"These lines have no {what}: {list_of(names)}. Check how they are spelled.")
        for what, lacks in lacking.items()
        if (names := [quoted(archive.lines[line]) for line in np.flatnonzero(lacks)])
    ]


def lines_of_actuals(figures: Figures, plan: ArchiveMapping) -> tuple[Line, ...]:
    """Return each line's actuals, with those of its cells that are on the first table's sheet."""
    places = figures.actual_places
    is_here = (places != NOWHERE) & figures.sheet.among([figures.grid.sheet])[places]
    cells = np.where(is_here[:, :, None], figures.cell[places], NOWHERE)
    names = set(figures.line.texts)
    return tuple(
        Line(
            naming=Naming((name,)),
            place=f"sheet {quoted(figures.grid.sheet)}",
            values=figures.actuals[line],
            cells=cells[line],
            name=name,
            definition=sum_of(parts)
            if (parts := plan.totals.get(name, {})).keys() <= names
            else None,
        )
        for line, name in enumerate(figures.line.texts)
    )


def _count_leads(archive: Archive) -> int:
    return int(np.count_nonzero(~np.isnan(archive.forecasts).all(axis=(0, 1, 2))))


def _side_by_side(archive: Archive, figures: Figures) -> tuple[Forecast, ...]:
    """Return the forecasts of an archive that has one for each forecaster and period."""
    forecasts = []
    for name, by_round in zip(archive.forecasters, archive.forecasts[0], strict=True):
        values, is_held = np.full(archive.actuals.shape[1], np.nan), ~np.isnan(by_round)
        values[archive.periods[is_held]] = by_round[is_held]

        def cell(period: int, name: str = name) -> str:
            found = np.flatnonzero(figures.forecaster.among([name]) & (figures.period == period))
            return figures.address(found[-1]) if len(found) else str(figures.area)

        forecasts.append(Forecast(Column(name, values, cell)))
    return tuple(forecasts)


def _summarise(archive: Archive, figures: Figures) -> str:
    lines = list_of(list(map(quoted, archive.lines)))
    forecasters = list_of(list(map(quoted, archive.forecasters)), 12)
    text = f"Lines: {lines}. Forecasters: {forecasters}."
    if not archive.has_leads:
        return text
    first, last = (period_name(figures.calendar.labels, archive.made[end]) for end in (0, -1))
    return f"{text} Rounds: {len(archive.made):,}, made from {first} to {last}."
