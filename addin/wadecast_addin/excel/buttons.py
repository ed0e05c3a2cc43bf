"""Python's part in each ribbon button. A workbook goes to a temporary file, which VBA deletes."""

import platform
from collections.abc import Callable, Generator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import xlwings

from wadecast import __version__, functions
from wadecast.cells.output import Rows
from wadecast.errors import InputError
from wadecast_addin.excel import formula_text
from wadecast_addin.excel.guide import guide_page
from wadecast_addin.excel.inbox import JOBS_OF_A_YEAR, RESTARTED, Inbox, SheetOffer, as_rows
from wadecast_addin.excel.refreshing import Refresh, warn_of_spoilt_formulas
from wadecast_addin.system import collector
from wadecast_addin.system.saving import save_temporary, using_temporary_folder
from wadecast_books import (
    MAPPING_SHEET,
    Area,
    Grid,
    Request,
    clicked_workbook,
    is_report,
    month_number,
    open_workbook,
    points_past_report,
    report_source,
)
from wadecast_jobs.assumptions.entries.sheet import ASSUMPTIONS_SHEET
from wadecast_jobs.data_table import DataTable
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.job import Runnable
from wadecast_jobs.outlook.first_look import FirstLook, take_first_look
from wadecast_jobs.registry import JOBS
from wadecast_jobs.reports.writer import write_page
from wadecast_jobs.settings import Settings, read_settings
from wadecast_jobs.templates import TEMPLATES

# Status, message and table, as the bridge sends them.
Outcome = tuple[str, str, Rows]


class _Unanswered(NamedTuple):
    look: FirstLook
    settings: Settings
    date_1904: bool


_CONTROLS = ("power", "m", "horizon", "no_adjust", "year_end", "no_own_forecast", "line", "lead")
_NOT_THE_WHOLE = (
    "The data table was left as it is, since this outlook is not of the whole business. To write "
    "it all the same, tick Data table."
)
_running: dict[str, Generator[str, None, bytes]] = {}
_inbox = Inbox()
_mapping_sheets: list[bytes] = []  # that Outlook has written to follow its report
# That of the last outlook, with its date system.
_data_tables: list[tuple[Callable[[], DataTable], bool]] = []
_refreshes: list[Refresh] = []  # the one that was last planned
_unanswered: list[_Unanswered] = []  # the first look that the user is being shown


def _start(job: str, sheet: str, areas: Any, *choices: Any) -> Outcome:
    """The job's first progress, or the path of its report. A reply with neither asks for the other
    sheets, and then for a new start. Its one cell names the source of the report clicked in.
    Before a workbook's first outlook, the reply is "asking", with what to show.

    `choices` are the first three boxes, the workbook's date system, and then later controls.
    """
    boxes, (date_1904, *later) = choices[:3], choices[3:]
    typed: dict[str, object] = {
        name: choice
        for name, choice in zip(_CONTROLS, (*boxes, *later), strict=False)
        if str(choice).strip().lower() not in ("all", "auto")
    }
    selection = tuple(
        Area(range(row - 1, row - 1 + height), range(column - 1, column - 1 + width))
        for row, column, height, width in areas
    )
    grid = replace(_inbox.grid(sheet), selection=selection)
    source = _source_of_report(grid, job)
    if source is not None and _inbox.lacks_sheets(sheet, job, source):
        return "done", "", [[source]]
    others = _inbox.take_others(sheet)
    year_end = str(typed.get("year_end", ""))
    names = [sheet, *(other.name for other in others)]
    # A rule such as Budget gives a forecast a year too.
    is_assumed = job == "forecast" and any(map(ASSUMPTIONS_SHEET.is_named, names))
    has_year_end = job in JOBS_OF_A_YEAR or is_assumed
    request = Request(on_ribbon=True, year_end=month_number(year_end) if has_year_end else None)

    inputs = Inputs(clicked_workbook(grid, others), request)
    settings = read_settings(typed)
    if job == "outlook":
        with collector.paused():
            look = take_first_look(inputs)
        if look:
            _unanswered[:] = [_Unanswered(look, settings, bool(date_1904))]
            return "asking", "\n\n".join(look.paragraphs()), [[look.request_for_figure()]]
    return _begin(job, inputs, settings, bool(date_1904))


def _answer_first_look(choice: str, figure: str) -> Outcome:
    """As from a start: of Mapping if that is the choice, and otherwise of Outlook.

    If the figure is none, the reply is "asking" again, with the reason.
    """
    if not _unanswered:
        raise InputError(RESTARTED)
    look, settings, date_1904 = _unanswered[0]
    if choice == "figure":
        try:
            inputs = look.give_figure(figure)
        except InputError as error:
            return "asking", "", [[str(error)]]
    else:
        inputs = look.decline() if choice == "mapping" else look.accept()
    _unanswered.clear()
    return _begin("mapping" if choice == "mapping" else "outlook", inputs, settings, date_1904)


def _begin(job: str, inputs: Inputs, settings: Settings, date_1904: bool) -> Outcome:
    _running.clear()
    _mapping_sheets.clear()
    _data_tables.clear()
    _running[job] = _report(JOBS[job], inputs, settings, date_1904)
    return _continue(job)


def _source_of_report(clicked: Grid, job: str) -> str | None:
    """The sheet that a report was made from, or "" if it does not say. None if the job is to read
    the sheet that was clicked in.
    """
    # A year is never made from figures that are selected on a report.
    is_passed_over = is_report if job in JOBS_OF_A_YEAR else points_past_report
    if not is_passed_over(clicked):
        return None
    source = report_source(clicked)
    return source.sheet if source else ""


def _forget_sheets(_: str) -> Outcome:
    """Drops whatever was sent for a button that was then stopped."""
    _inbox.open()
    _unanswered.clear()
    return "done", "", []


def _wanted_sheets(clicked: str, sheets: Any, job: str, source: str) -> Outcome:
    """The other sheets still to send. Asked again after each lot, as a mapping may name more."""
    offers = [SheetOffer(name, cells, bool(is_visible)) for name, cells, is_visible in sheets]
    return "done", "", [[name] for name in _inbox.wanted(clicked, offers, job, source)]


def _keep_sheet(sheet: str, top: int, left: int, cells: Any) -> Outcome:
    _inbox.keep_cells(sheet, top, left, cells)
    return "done", "", []


def _keep_details(
    sheet: str, top: int, left: int, formulas: Any, indents: Any, formats: Any = ""
) -> Outcome:
    _inbox.keep_details(sheet, top, left, formulas, indents, formats)
    return "done", "", []


def _report(
    job: Runnable, inputs: Inputs, settings: Settings, date_1904: bool
) -> Generator[str, None, bytes]:
    yield "Calculating"
    outcome = yield from job.run(inputs, settings)
    yield "Writing the report"
    if page := outcome.mapping_page():
        _mapping_sheets.append(write_page(page, date_1904=date_1904))
    if outcome.data_table:
        _data_tables.append((outcome.data_table, date_1904))
    with using_temporary_folder():
        return write_page(outcome.page(), date_1904=date_1904)


def _questions(_: str) -> Outcome:
    """The path of the mapping sheet, if the report has questions or a new known figure."""
    return _handed_over(_mapping_sheets.pop()) if _mapping_sheets else ("done", "", [])


def _data_table(is_asked_for: bool) -> Outcome:
    """The path of the last outlook's data table, and in a cell anything to say of it.

    Unasked, an outlook of some lines or of one part does not take the place of the whole's.
    """
    if not _data_tables:
        raise InputError(RESTARTED)
    make_table, date_1904 = _data_tables.pop()
    try:
        table = make_table()
        if not (is_asked_for or table.is_whole):
            return "done", "", [[_NOT_THE_WHOLE]]
        workbook = table.as_xlsx(date_1904=date_1904)
    except InputError as error:  # the report is there all the same
        return "done", "", [[str(error)]]
    return "done", save_temporary(workbook), []


def _plan_refresh(sheet: str, path: str, twins: str) -> Outcome:
    """The steps that line the sheet just sent up with the one in a file. A message means that
    formulas may be spoilt, and is to lead the list of those that are.

    `twins` has the names of the sheet's copies, each after a slash.
    """
    kind = MAPPING_SHEET if MAPPING_SHEET.is_named(sheet) else ASSUMPTIONS_SHEET
    new = open_workbook(Path(path)).sheets[0].load()
    refresh = Refresh(kind, _inbox.grid(sheet), new, twins.split("/")[1:])
    _refreshes[:] = [refresh]
    warning = warn_of_spoilt_formulas(sheet) if refresh.may_spoil else ""
    return "done", warning, list(map(list, refresh.steps))


def _if_spoilt(formula: str) -> str | None:
    if not _refreshes:
        raise InputError(RESTARTED)
    return formula if _refreshes[0].spoils(formula) else None


def _continue(job: str) -> Outcome:
    """The job's next progress, or the path of its report."""
    work = _running.pop(job, None)
    if work is None:
        raise InputError(RESTARTED)
    try:
        with collector.paused():
            progress = next(work)
    except StopIteration as done:
        return _handed_over(done.value)
    _running[job] = work
    return "working", progress, []


def _handed_over(workbook: bytes) -> Outcome:
    return "done", save_temporary(workbook), []


def _formulas(pick: Callable[[str], str | None]) -> Callable[[Any], Outcome]:
    """An action that lists the row, column and new text of each formula that `pick` takes."""

    def action(texts: Any) -> Outcome:
        found: Rows = [
            [row, column, new]
            for row, line in enumerate(as_rows(texts), 1)
            for column, text in enumerate(line, 1)
            if isinstance(text, str) and (new := pick(text))
        ]
        return "done", "", found

    return action


def _pin_names(names: Any, blocks: Any) -> Outcome:
    """The position and new text of each defined name that points at a frozen spill."""
    frozen = {(sheet, address.partition(":")[0]): address for sheet, address in blocks}
    changed: Rows = []
    for position, (name, formula) in enumerate(names, 1):
        new = formula_text.pinned(formula, frozen)
        if new is None:
            raise InputError(
                f"The name {name} points at a spill in a way that a copy cannot follow. "
                "Point it at the spill's first cell, as in =Sheet1!$B$2#, and try again."
            )
        if new != formula:
            changed.append([position, new])
    return "done", "", changed


def _check(_: str) -> Outcome:
    # Errors of +1 and −3 cancel at weights of 3/4 and 1/4. SAE takes in the compiled solver too.
    weight = functions.COMBINE_WEIGHTS([0, 0], [[-1, 3], [-1, 3]], "SAE")[0][0]
    if not isinstance(weight, float) or abs(weight - 0.75) > 1e-9:
        raise InputError('A known calculation came out wrong. Run "wadecast doctor".')
    versions = f"Python {platform.python_version()}, xlwings {xlwings.__version__}"
    return "done", f"Wadecast {__version__} is working ({versions}).", []


ACTIONS: dict[str, Callable[..., Outcome]] = {
    "forget sheets": _forget_sheets,
    "sheets": _wanted_sheets,
    "sheet": _keep_sheet,
    "details": _keep_details,
    "start": _start,
    "first look": _answer_first_look,
    "continue": _continue,
    "questions": _questions,
    "data table": _data_table,
    "plan refresh": _plan_refresh,
    "spoilt": _formulas(_if_spoilt),
    "template": lambda name: _handed_over(TEMPLATES[name]()),
    "help": lambda _: _handed_over(write_page(guide_page())),
    "mend": _formulas(formula_text.mended),
    "freeze": _formulas(lambda text: text if formula_text.needs_freezing(text) else None),
    "pin": _pin_names,
    "check": _check,
}
