"""The whole guess at an archive of forecasts, and the books that it gives."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books import words
from wadecast_books.apply.archive import (
    PostingsError,
    apply_archive,
    gather_figures,
    lines_of_actuals,
)
from wadecast_books.apply.archive_figures import Figures
from wadecast_books.books.model import Books
from wadecast_books.find.headed import HeadedTable
from wadecast_books.guess.archive.column_kinds import is_headed_as_made, is_lead
from wadecast_books.guess.archive.columns import ColumnGuesser, GuessedColumns
from wadecast_books.guess.archive.like_sheets import join_like_tables
from wadecast_books.guess.archive.round_labels import is_plainly_a_round
from wadecast_books.guess.archive.rounds import guess_rounds
from wadecast_books.guess.archive.sheets import find_sheet_of_actuals, find_sheets_of_rounds
from wadecast_books.guess.archive.signs import find_turned
from wadecast_books.guess.series.comparison import plans_by_line
from wadecast_books.guess.sums.by_figures import KnownSums
from wadecast_books.guess.sums.totals import mark_totals
from wadecast_books.guess.survey import Survey
from wadecast_books.guess.time.date_order import decide_date_order
from wadecast_books.guess.time.year_end import stated_year_end
from wadecast_books.mapping.archive import (
    ACTUALS,
    ArchiveColumns,
    ArchiveLines,
    ArchiveMapping,
    ArchiveTable,
)
from wadecast_books.mapping.chosen_lines import ChosenLines, LineUsage
from wadecast_books.mapping.corrections import Correction
from wadecast_books.mapping.model import BooksMapping, Cut
from wadecast_books.mapping.settings import LIST_SETTINGS, Decision, Setting
from wadecast_books.mapping.tables import History, TableMapping, TablePlace
from wadecast_books.periods.spans import find_period, period_name
from wadecast_books.remarks import Remark, list_of, remarks_listing, warning
from wadecast_books.request import NoTableError
from wadecast_books.sheets.kept_sheets import BadEntryError
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.tables.panel import Panel
from wadecast_books.tables.titles import title_above
from wadecast_books.words.meanings import names_actual
from wadecast_books.words.text import plain, spaced

_FOR_BOOKS = (Setting.FIGURES, Setting.PERIODS, *LIST_SETTINGS)
_MOST_SEARCHED = 100  # lines, among which a total is sought though none is headed as one


class ArchiveReading(NamedTuple):
    mapping: BooksMapping
    books: Books


def read_archive(survey: Survey) -> ArchiveReading | None:
    """Return the archive that a workbook's headings or sheet names show it to be, if they do."""
    workbook, request = survey.workbook, survey.request
    pointed = workbook.named or (
        workbook.clicked if workbook.clicked in workbook.users_sheets else None
    )
    if pointed and (found := _read_headed(survey, pointed)):
        return found
    if (workbook.has_range_selected and pointed) or (pointed and _is_a_comparison(survey, pointed)):
        return None
    for sheet in [] if workbook.named else workbook.users_sheets:
        if sheet is not pointed and (found := _read_headed(survey, sheet)):
            return found
    is_for_one_table = workbook.has_range_selected or request.by or request.every
    tables = [] if is_for_one_table else find_sheets_of_rounds(survey)
    sheets = [table.table.place.sheet for table in tables if table.table]
    if not tables or (pointed and pointed.name not in sheets):
        return None
    unread = [quoted(sheet.name) for sheet in workbook.users_sheets if sheet.name not in sheets]
    remarks = [Remark(f"Sheets read: {list_of(list(map(quoted, sheets)), 40)}.")]
    if unread:
        remarks.append(warning(f"These sheets were not read: {list_of(unread, 12)}."))
    try:
        return _finish(survey, tables, _bare_mapping(survey, sheets[0], remarks))
    except NoTableError:  # the flags name lines of one sheet as each other's forecasts
        return None


def read_archive_to_review(survey: Survey) -> ArchiveReading | None:
    """Return an archive whose columns belong on the mapping sheet, as ordinary books' do not."""
    workbook = survey.workbook
    for sheet in [workbook.named] if workbook.named else workbook.users_sheets:
        guessed = _guess_columns(survey, sheet)
        if guessed is None or not (guessed.is_stated or guessed.is_in_doubt):
            continue
        try:
            found = _read_columns(survey, guessed)
        except BadEntryError:
            raise
        except InputError:
            continue
        plan, columns = found.mapping.archive, guessed.mapping
        has_actuals = columns.actual or columns.actual_labels or (plan and len(plan.tables) > 1)
        if guessed.is_stated or has_actuals:
            return found
    return None


def read_comparison_as_archive(
    survey: Survey, mapping: BooksMapping, books: Books
) -> ArchiveReading:
    """Return the one line's books that were read; or an archive, if it has more lines or rounds."""
    panel, chosen, request = books.table, mapping.chosen, survey.request
    plans = plans_by_line(panel)
    is_narrowed = request.names_lines or any(
        line.picked is None for line in plans if panel.grid.chosen_areas and not panel.is_list
    )
    labels = {}
    if len(plans) > 1 and not is_narrowed:
        for line, versions in plans.items():
            labels[line.name] = line.name, ACTUALS
            labels |= {plan.name: (line.name, plan.version or plan.name) for plan in versions}
    elif chosen.series and not (chosen.continuations or chosen.usage.assumption):
        (line_name,) = chosen.series
        labels[line_name] = line_name, ACTUALS
        labels |= {each.line: (line_name, each.name) for each in chosen.forecasts}
    is_lettered = any(each.holds_errors or each.inducing for each in chosen.forecasts)
    if not labels or is_lettered or panel.calendar.irregularities:
        return ArchiveReading(mapping, books)
    unused = [line.located for line in panel.lines if line.name not in labels]
    usage = LineUsage(remarks=tuple(remarks_listing("Read, but not used", unused)))
    tables = [ArchiveLines(None, labels)]
    try:
        figures = gather_figures(survey.tables, tables, panel)
        if len(figures.line.texts) == 1 and not guess_rounds(figures, None).by_label:
            return ArchiveReading(mapping, books)
        return _finish(
            survey,
            tables,
            replace(mapping, chosen=ChosenLines(usage=usage)),
            figures=figures,
            own=panel,
        )
    except InputError as error:
        remark = warning(f"The table could not be read as a whole. {error}")
        usage = replace(chosen.usage, remarks=(*chosen.usage.remarks, remark))
        return ArchiveReading(
            replace(mapping, chosen=replace(chosen, usage=usage)), replace(books, usage=usage)
        )


def _is_a_comparison(survey: Survey, sheet: Sheet) -> bool:
    """Whether the sheet sets forecasts beside an actual by itself."""
    try:
        table = survey.tables.on_sheet(sheet, survey.workbook.selection)[0]
    except InputError:
        return False
    return table.layout.has_actual and len(table.layout.figure_lines) > 1


def _may_be_an_archive(table: HeadedTable) -> bool:
    """Whether the first rows make it worth cutting the whole table into columns."""
    headings = [spaced(heading).replace("_", " ") for heading in table.headings]
    tests = (
        is_headed_as_made,
        is_lead,
        is_plainly_a_round,
        names_actual,
        words.LEAD.found_in,
        words.FORECAST.found_in,
        words.FORECASTER.found_in,
        words.PLAIN_VALUE.found_in,
        words.PERIOD.found_in,
    )
    return any(test(heading) for test in tests for heading in headings)


def _guess_columns(survey: Survey, sheet: Sheet) -> GuessedColumns | None:
    workbook = survey.workbook
    areas = workbook.selection if workbook.has_range_selected else ()
    try:
        table = survey.tables.headed(sheet, areas[0] if areas else None) if len(areas) < 2 else None
    except InputError:  # which is told when the sheet is read as any other
        return None
    if table is None or not _may_be_an_archive(table):
        return None
    title = title_above(table.grid, replace(table.area, rows=table.area.rows[:1]))
    name = next(
        (row for row in title.splitlines() if row not in " ".join(table.headings)), sheet.name
    )
    is_among_rounds = sum(is_plainly_a_round(each.name) for each in workbook.users_sheets) > 1
    return ColumnGuesser(table, survey.corrections, is_among_rounds=is_among_rounds).guess(name)


def _read_headed(survey: Survey, sheet: Sheet) -> ArchiveReading | None:
    """Return the archive under the headings. Unless they state one, a fault ends the try."""
    guessed, request = _guess_columns(survey, sheet), survey.request
    for_books = [each.value for each in survey.corrections.settings if each in _FOR_BOOKS]
    if guessed is None or (not guessed.is_stated and (request.by or request.every or for_books)):
        return None
    if for_books:
        text = f"These settings do not apply to an archive of forecasts: {list_of(for_books)}."
        guessed = guessed._replace(remarks=[*guessed.remarks, warning(text)])
    try:
        return _read_columns(survey, guessed)
    except InputError as error:
        if isinstance(error, BadEntryError):
            raise
        may_be_a_ledger = words.ENTERED.found_in(spaced(guessed.mapping.made or ""))
        if guessed.is_stated and not (may_be_a_ledger and isinstance(error, PostingsError)):
            raise survey.workbook.refusal(sheet, error) from None
        return None


def _read_columns(survey: Survey, guessed: GuessedColumns) -> ArchiveReading:
    if survey.request.by or survey.request.every:
        raise InputError(
            "It is an archive of forecasts, whose rows are never added up. Leave out --by and "
            "--every."
        )
    others = _other_columns(survey, guessed)
    parts = join_like_tables(survey.tables, guessed.mapping, others)
    tables: list[ArchiveTable] = list(parts)
    figures = gather_figures(survey.tables, tables, None)
    remarks = list(guessed.remarks)
    if len(parts) > 1:
        remarks.append(Remark(f"Sheets read: {list_of([quoted(p.sheet) for p in parts], 40)}."))
    if not figures.is_actual.any() and (actuals := find_sheet_of_actuals(survey, figures)):
        tables += actuals
        figures = gather_figures(survey.tables, tables, None)
        sheets = [quoted(table.table.place.sheet) for table in actuals if table.table]
        text = f"The actuals were taken from sheet {list_of(sheets)}."
        remarks.append(Remark(text, is_warning=not all(map(names_actual, sheets))))
    if unread := [quoted(each.sheet) for each in others if each.sheet not in figures.sheet.texts]:
        text = f"These sheets have other columns or periods, and were not read: {list_of(unread)}."
        remarks.append(warning(text))
    mapping = replace(
        _bare_mapping(survey, guessed.mapping.sheet, remarks), decisions=guessed.decisions
    )
    return _finish(survey, tables, mapping, figures=figures)


def _other_columns(survey: Survey, guessed: GuessedColumns) -> list[ArchiveColumns]:
    """Return the archives on the other sheets, unless the user has said where to read."""
    workbook, found = survey.workbook, []
    for sheet in [] if workbook.named or workbook.has_range_selected else workbook.users_sheets:
        # A correction may name a column that this sheet does not have.
        with suppress(BadEntryError):
            if sheet.name != guessed.mapping.sheet and (other := _guess_columns(survey, sheet)):
                found.append(other.mapping)
    return found


def _bare_mapping(survey: Survey, sheet: str, remarks: Sequence[Remark]) -> BooksMapping:
    """Return a mapping with none of the decisions that only books have."""
    history = History(TableMapping(TablePlace(sheet, (), 0)), date_order=survey.tables.date_order)
    return BooksMapping({}, history, Cut(0), lines=(), bottom_line=None, remarks=tuple(remarks))


def _finish(
    survey: Survey,
    tables: Sequence[ArchiveTable],
    mapping: BooksMapping,
    *,
    figures: Figures | None = None,
    own: Panel | None = None,
) -> ArchiveReading:
    """Add the rounds, the totals and what the flags say. `own` is a table that was already read."""
    request, settings = survey.request, survey.corrections.settings
    figures = figures or gather_figures(survey.tables, tables, own)
    typed_end = settings.get(Setting.YEAR_END)
    rounds = guess_rounds(figures, stated_year_end(request, typed_end))
    plan = ArchiveMapping(
        tuple(tables), rounds.by_label, rounds.has_leads, turned=find_turned(figures)
    )
    remarks, decisions = list(rounds.remarks), dict(mapping.decisions)
    if own is None:
        stop, on_stop = _end_of_actuals(
            figures, request.last_actual, settings.get(Setting.LAST_ACTUAL)
        )
        remarks += on_stop
        plan = replace(
            plan,
            stop=stop,
            only_lines=_named(request.actual, figures.line.texts, besides=decisions),
            only_forecasters=_named(request.forecasts, figures.forecaster.texts, besides={}),
        )
        if rounds.year_end:
            decisions[Setting.YEAR_END] = rounds.year_end
        orders = [figures.calendar.date_order, rounds.date_order]
        if order := decide_date_order(orders, settings.get(Setting.DATE_ORDER)):
            decisions[Setting.DATE_ORDER] = order
    plan = replace(plan, totals=dict(_find_totals(figures, plan)))
    usage = replace(mapping.chosen.usage, remarks=(*mapping.chosen.usage.remarks, *remarks))
    mapping = replace(mapping, decisions=decisions, chosen=ChosenLines(usage=usage), archive=plan)
    return ArchiveReading(mapping, apply_archive(survey.tables, mapping, figures))


def _named(
    names: Sequence[str], labels: Sequence[str], besides: dict[Setting, Decision]
) -> tuple[str, ...]:
    """Return the labels that a flag names. It may also name the column of actuals, as it could."""
    known = {plain(label): label for label in labels if label}
    actual = besides.get(Setting.ACTUAL_COLUMN)
    found = []
    for name in names:
        for part in [name] if plain(name) in known else name.split(","):
            if plain(part) in known:
                found.append(known[plain(part)])
            elif not (actual and plain(part) in (plain(actual.read_as), "actual")):
                choices = list_of(list(map(quoted, known.values())), 12)
                raise NoTableError(f"The archive has no {quoted(part)}. Choose from {choices}.")
    return tuple(found)


def _end_of_actuals(
    figures: Figures, flag: str | None, typed: Correction | None
) -> tuple[int | None, list[Remark]]:
    """Return the period after the last actual: as the user says, or before all lines turn nil."""
    labels, actuals = figures.calendar.labels, figures.actuals
    busy = np.flatnonzero(np.nan_to_num(actuals).any(axis=0))
    if flag:
        stop, why = find_period(labels, flag) + 1, "--last-actual says so"
    elif typed:
        try:
            stop, why = find_period(labels, typed.text) + 1, f"cell {typed.cell} says so"
        except InputError:
            raise typed.refusal("is none of the periods", list(map(str, labels))) from None
    else:
        stop, why = int(busy[-1]) + 1 if len(busy) else len(labels), "they are all nil"
    if np.isnan(actuals[:, stop:]).all():
        return None, []
    text = f"The actuals after {period_name(labels, stop - 1)} were left out, as {why}."
    return stop, [warning(text)]


def _find_totals(figures: Figures, plan: ArchiveMapping) -> Iterator[tuple[str, dict[str, int]]]:
    """Yield each line whose actuals add up others, with those."""
    names = figures.line.texts
    is_headed = any(words.SUMMARY.found_in(name) or words.PROFIT.found_in(name) for name in names)
    if len(names) < 3 or not (is_headed or len(names) <= _MOST_SEARCHED):
        return
    lines = [line for line in lines_of_actuals(figures, plan) if line.count]
    area, is_list = figures.area, not isinstance(plan.tables[0], ArchiveLines)
    panel = Panel(figures.grid, figures.calendar, (), (), area, area, (), is_list=is_list)
    for line in mark_totals(lines, panel, KnownSums()).lines:
        if line.parts:
            yield line.name, dict(line.parts)
