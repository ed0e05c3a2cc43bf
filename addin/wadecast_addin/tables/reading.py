"""The reader's two entrances: a sheet from the ribbon, and the likeliest history in a file."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_POINTS
from wadecast_addin.tables import words
from wadecast_addin.tables.files.load import list_sheets
from wadecast_addin.tables.files.sheet import Sheet
from wadecast_addin.tables.finding import Table, find_tables
from wadecast_addin.tables.grid import Area, Grid
from wadecast_addin.tables.panel import Panel, Role
from wadecast_addin.tables.remarks import Remark, listed
from wadecast_addin.tables.request import NoTableError, Request
from wadecast_addin.tables.shapes.versions import version_of
from wadecast_addin.tables.text import plain

_Picked = TypeVar("_Picked")
_BOOKS = words.Vocabulary(
    "p&l pl pnl p_l profit income_statement is guv monthly history data cash_flow ledger"
)
_NOT_BOOKS = words.Vocabulary(
    "assumptions assumption inputs input dashboard chart charts cover lookup lookups lists rates "
    "index contents notes check checks calc calcs workings schedule amortization"
)


@dataclass(frozen=True)
class Wanted(Generic[_Picked]):
    """What a job takes from a panel."""

    pick: Callable[[Panel, Request], _Picked]
    most_periods: int = MAX_POINTS
    compares: bool = False  # it looks for an actual with its forecasts
    has_budget: bool = False  # which may be on another sheet


def read_grid(grid: Grid, wanted: Wanted[_Picked], request: Request) -> _Picked:
    """A table of the wrong kind is passed over. One with a fault is refused, never skipped."""
    return _first_that_serves(find_tables(grid, request, wanted.most_periods), wanted, request)


def read_file(
    path: Path,
    sheet: str | None,
    wanted: Wanted[_Picked],
    request: Request,
    selection: tuple[Area, ...] = (),
) -> _Picked:
    sheets = list_sheets(path)
    budgets = _budget_sheets(path, sheets, sheet, request.budget) if wanted.has_budget else []
    request = replace(request, budget_sheets=tuple(one.load() for one in budgets))
    found: list[tuple[float, Sheet, list[Table]]] = []
    refusals: list[tuple[Sheet, InputError]] = []
    for one in (one for one in _chosen(path, sheets, sheet) if one not in budgets):
        try:
            tables = find_tables(
                replace(one.load(), selection=selection), request, wanted.most_periods
            )
        except InputError as error:
            refusals.append((one, error))
        else:
            found.append((_likelihood(one.name, tables[0], wanted), one, tables))
    found.sort(key=lambda each: -round(each[0], 1))
    years = [] if wanted.compares else _same_lines_by_year(found)
    found.sort(key=lambda each: each[1] not in years[-1:])
    unread = [(one, error) for one, error in refusals if not isinstance(error, NoTableError)]
    passed = []
    for _, one, tables in found:
        others = [x.name for _, x, some in found if x is not one and some[0].layout.is_sound]
        said = (
            "Other sheets with figures by period, which --sheet reads: "
            f"{listed(list(map(quoted, others)), 12)}."
        )
        remarks = [Remark(said)] * bool(others)
        if one in years:
            said = (
                f"Sheets {_names(years)} hold the same lines, and only one was read. If they are "
                "of different years, put them side by side on one sheet."
            )
            remarks.append(Remark(said, True))
        remarks += [
            Remark(f"Sheet {quoted(x.name)} could not be read. {error}", True)
            for x, error in unread
        ]
        try:
            return _first_that_serves(tables, wanted, request, remarks)
        except NoTableError as error:
            passed.append((one, error))
        except InputError as error:
            raise _refusal(path, sheets, one, error) from None
    if refusals := [*unread, *passed, *refusals]:
        raise _refusal(path, sheets, *refusals[0])
    raise InputError(f"{path.name} has no visible sheet. Name one with --sheet: {_names(sheets)}.")


def _first_that_serves(
    tables: list[Table],
    wanted: Wanted[_Picked],
    request: Request,
    remarks: list[Remark] | None = None,
) -> _Picked:
    refusals = []
    for table in tables:
        try:
            panel = table.read()
            return wanted.pick(replace(panel, remarks=(*panel.remarks, *(remarks or ()))), request)
        except NoTableError as error:
            refusals.append(error)
    raise refusals[0]


def _same_lines_by_year(found: list[tuple[float, Sheet, list[Table]]]) -> list[Sheet]:
    """The likeliest sheet and its like for other years, oldest first, if it has any."""
    years = {}
    for _, sheet, (table, *_) in found:
        own, best = table.layout, found[0][2][0].layout
        is_alike = 2 * len(set(own.headings) & set(best.headings)) > len(set(best.headings))
        is_alike &= plain(re.sub(r"\d", "", sheet.name)) == plain(
            re.sub(r"\d", "", found[0][1].name)
        )
        if own.is_sound and is_alike and not table.is_list:
            last = 0 if own.axis.comes_round else max(own.axis.periods.values())
            years[sheet] = last, int("0" + "".join(re.findall(r"[0-9]", sheet.name))) * (last == 0)
    return sorted(years, key=years.__getitem__) if len(set(years.values())) > 1 else []


def _budget_sheets(
    path: Path, sheets: list[Sheet], history: str | None, named: str | None
) -> list[Sheet]:
    others = [x for x in sheets if history is None or x not in _chosen(path, sheets, history)]
    if named is not None:
        found = _chosen(path, sheets, named)
        if len(sheets) < 2 or found[0] not in others:
            raise InputError(f'--budget names "{named}", the sheet with the actuals. Leave it out.')
        return found
    found = [one for one in others if one.visible and names_budget(one.name)]
    return found if len(found) < sum(one.visible for one in sheets) else []


def names_budget(sheet: str) -> bool:
    return words.BUDGET.found_in(sheet) and version_of(sheet) is Role.PLAN


def _chosen(path: Path, sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return [sheet for sheet in sheets if sheet.visible]
    if named := [
        sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()
    ]:
        return named
    raise InputError(f'{path.name} has no sheet "{name}". Choose one of {_names(sheets)}.')


def _likelihood(name: str, table: Table, wanted: Wanted[_Picked]) -> float:
    """Long, dated and of several lines, on a sheet that is named as the books are."""
    layout, axis = table.layout, table.layout.axis
    if wanted.compares and layout.has_actual:
        return 100 + layout.is_sound
    if not layout.is_sound:
        return -100 + layout.has_actual + bool(axis.schemes)
    periods = axis.distinct
    if table.is_list and not axis.schemes[0].per_year:
        periods = min(
            periods, 1 + int(max(axis.periods.values()) - min(axis.periods.values())) // 28
        )
    size = math.log2(min(periods, 24)) + math.log2(min(len(layout.figure_lines), 16)) / 2
    is_plan = words.FORECAST.found_in(name.lower().replace("model", "")) and not words.names_actual(
        name
    )
    named = (
        2 * words.names_actual(name)
        + 1.5 * _BOOKS.found_in(name)
        - 3 * (is_plan or _NOT_BOOKS.found_in(name))
    )
    return size + named + 3 * axis.is_dated - table.is_list


def _refusal(path: Path, sheets: list[Sheet], sheet: Sheet, error: InputError) -> InputError:
    others = [one for one in sheets if one is not sheet and one.visible]
    more = f" To read another sheet, name it with --sheet: {_names(others)}." * bool(others)
    said = str(error)
    place = (
        ""
        if said.startswith(path.name)
        else f"{path.name}: "
        if quoted(sheet.name) in said
        else f'{path.name}, sheet "{sheet.name}": '
    )
    return InputError(f"{place}{said}{more}")


def _names(sheets: list[Sheet]) -> str:
    return listed([f'"{sheet.name}"' for sheet in sheets], 40)
