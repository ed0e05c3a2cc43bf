"""An archive with a sheet for each round or plan, or with its actuals on another sheet."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from wadecast.errors import InputError
from wadecast_books import words
from wadecast_books.apply.archive_figures import Figures
from wadecast_books.find.sheet_labels import SheetLabel, sheet_words
from wadecast_books.guess.actuals import siblings
from wadecast_books.guess.archive.round_labels import is_plainly_a_round, may_be_a_round
from wadecast_books.guess.budget.matching import match_lines
from wadecast_books.guess.survey import MappedTable, Survey
from wadecast_books.mapping.archive import ACTUALS, ArchiveLines
from wadecast_books.periods.placing import place_calendar
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.tables.panel import Line, Role
from wadecast_books.words.meanings import names_actual


def find_sheets_of_rounds(survey: Survey) -> list[ArchiveLines]:
    """Return the sheets of actuals and then those of forecasts; or none, if they are not such."""
    sheets = survey.workbook.users_sheets
    planned = [sheet for sheet in sheets if _names_forecast(sheet.name)]
    if len(sheets) < 2 or not planned or not (plans := _map_sheets(survey, planned)):
        return []
    others = [sheet for sheet in sheets if sheet not in planned]
    named = [sheet for sheet in others if names_actual(sheet_words(sheet.name))]
    actuals = [
        table
        for table in _map_sheets(survey, named or others)
        if any(siblings.have_the_same_lines(table, plan) for plan in plans)
    ]
    # Sheets named Jan 24 and Feb 24 may each hold a month's books, and need actuals beside them.
    is_rounds_alone = not actuals and sum("+" in plan.table.sheet.name for plan in plans) > 1
    if not (is_rounds_alone or (actuals and (named or len(actuals) == 1))):
        return []
    main = (actuals or plans)[0]
    if main.table.layout.has_actual or any(line.plan_of for line in main.panel.lines if actuals):
        return []
    found = [
        ArchiveLines(table.mapping, _label_lines(table, main, table in actuals), offset)
        for table in actuals + plans
        if siblings.have_the_same_lines(table, main)
        and (offset := _offset(table, main)) is not None
    ]
    is_forecast = (label != ACTUALS for table in found for _, label in table.labels.values())
    return found if any(is_forecast) else []


def find_sheet_of_actuals(survey: Survey, forecasts: Figures) -> list[ArchiveLines]:
    """Return the other sheets that are named as actuals, or else the only one with these lines."""
    others = [s for s in survey.workbook.users_sheets if s.name not in forecasts.sheet.texts]
    named = [sheet for sheet in others if names_actual(sheet_words(sheet.name))]
    names, found = forecasts.line.texts, []
    tables = _map_sheets(survey, named or [s for s in others if not _names_forecast(s.name)])
    if not named:
        tables = [t for t in tables if {line.name for line in siblings.actual_lines(t)} >= {*names}]
    for table in tables if named or len(tables) == 1 else []:
        lines = siblings.actual_lines(table)
        offset = place_calendar(forecasts.calendar, table.panel.calendar)
        is_lone = len(lines) == len(names) == 1
        if offset is not None:
            labels = {line.name: (names[0] if is_lone else line.name, ACTUALS) for line in lines}
            found.append(ArchiveLines(table.mapping, labels, offset))
    return found


def _names_forecast(name: str) -> bool:
    if names_actual(sheet_words(name)) and not is_plainly_a_round(name):
        return False
    is_worded = words.FORECAST.found_in(sheet_words(name)) or SheetLabel(name).is_plan
    is_round = is_plainly_a_round(name) or may_be_a_round(name)
    return is_worded or (is_round and not names_actual(sheet_words(name)))


def _map_sheets(survey: Survey, sheets: Sequence[Sheet]) -> list[MappedTable]:
    """Return the first table of each sheet that has one by period."""
    mapped = []
    for sheet in sheets:
        with suppress(InputError):  # the caller names the sheets that were not read
            table = survey.tables.on_sheet(sheet)[0]
            if table.layout.axis.schemes:
                mapped.append(survey.map_table(table, ()))
    return mapped


def _offset(table: MappedTable, main: MappedTable) -> int | None:
    offset = siblings.offset_of(table, main)
    return place_calendar(main.panel.calendar, table.panel.calendar) if offset is None else offset


def _label_lines(
    table: MappedTable, main: MappedTable, is_actual: bool
) -> dict[str, tuple[str, str]]:
    """Return each line's name in the main table, and the label of its sheet."""
    label = ACTUALS if is_actual else table.table.sheet.name
    lines = siblings.actual_lines(table)
    matches = {} if table is main else match_lines(siblings.actual_lines(main), lines)
    names = {found[0].name: name for name, found in matches.items() if len(found) == 1}
    labels = {line.name: (names.get(line.name, line.name), label) for line in lines}
    # A round's sheet may mark its closed periods Actual, and the rest Forecast.
    own = {line.name: line for line in lines}
    plans = [line for line in table.panel.lines if line.role is Role.PLAN and line.plan_of in own]
    for plan in [] if is_actual else _latest_version(plans):
        owner = own[plan.plan_of or ""]
        labels[plan.name] = names.get(owner.name, owner.name), label
        if not np.isnan(plan.values + owner.values).all():
            del labels[owner.name]
    return labels


def _latest_version(plans: Sequence[Line]) -> list[Line]:
    """Return the plans of one version: a forecast, rather than the budget that is shown by it."""
    versions = [plan.version for plan in plans]
    version = min(versions, key=words.BUDGET.found_in, default="")
    return [plan for plan in plans if plan.version == version]
