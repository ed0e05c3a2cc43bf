"""Python's part in each screen: opening the books, reading them, and running a job on them."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wadecast import __version__
from wadecast.errors import InputError
from wadecast_addin.browser.choices import Choices
from wadecast_addin.browser.dropped_files import sort_files
from wadecast_addin.browser.page_view import view_page
from wadecast_addin.browser.reading_view import view_reading
from wadecast_books import DATA_SHEET, BadEntryError, Purpose, Workbook, is_kept_sheet, parse_areas
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.job import Outcome
from wadecast_jobs.outlook.first_look import take_first_look
from wadecast_jobs.registry import JOBS
from wadecast_jobs.reports.writer import write_page
from wadecast_jobs.settings import read_settings
from wadecast_jobs.smooth.analysis import SmoothResult
from wadecast_jobs.templates import TEMPLATES

_Json = dict[str, Any]
_PURPOSES = {
    "outlook": Purpose.YEAR,
    "forecast": Purpose.ALL_SERIES,
    "combine": Purpose.ACTUAL_AND_FORECASTS,
    "smooth": Purpose.ONE_SERIES,
    "fit": Purpose.SERIES_AND_DRIVER,
}


@dataclass
class _OpenBooks:
    workbook: Workbook
    earlier_report: Path | None
    date_1904: bool
    # These two are for the choices that they were made from.
    outcome: tuple[Choices, Outcome] | None = None
    smoothed: tuple[Choices, SmoothResult] | None = None

    def inputs(self, choices: Choices) -> Inputs:
        return choices.inputs(self.workbook, self.earlier_report)


_open: list[_OpenBooks] = []  # none, or one


def hold(
    workbook: Workbook, *, date_1904: bool = False, earlier_report: Path | None = None
) -> _Json:
    """Keep a workbook for the other actions, and return the names of its sheets."""
    _open[:] = [_OpenBooks(workbook, earlier_report, date_1904)]
    return {
        "sheets": [sheet.name for sheet in workbook.visible],
        "kept": [sheet.name for sheet in workbook.sheets if is_kept_sheet(sheet.name)]
        + ([earlier_report.name] if earlier_report else []),
    }


def _held() -> _OpenBooks:
    if not _open:
        raise InputError("No books are open. Choose them again.")
    return _open[0]


def _open_files(
    file: str | list[str], sheet: str | None = None, selection: str = "", date_1904: bool = False
) -> _Json:
    _open.clear()
    paths = [Path(path) for path in ([file] if isinstance(file, str) else file)]
    workbook, earlier_report = sort_files(paths)
    workbook = replace(
        workbook,
        named=workbook.require_sheet(sheet) if sheet else None,
        selection=parse_areas(selection) if selection else (),
    )
    opened = hold(workbook, date_1904=date_1904, earlier_report=earlier_report)
    return opened | {"name": workbook.file_name} if len(paths) > 1 else opened


def _read(**said: Any) -> _Json:
    choices = Choices(**said)
    inputs, purpose = _held().inputs(choices), _PURPOSES[choices.job]
    if purpose.takes_one_table:
        return view_reading(inputs.read(purpose))
    try:
        return view_reading(inputs.read_with_entries(purpose))
    except BadEntryError:
        raise
    except InputError as refusal:
        # A correction may be the cure, so the books are shown as the mapping sheet would show them.
        view = view_reading(inputs.read(Purpose.REVIEW))
        return view | {"figure": None, "warnings": [str(refusal), *view["warnings"]]}


def _accept(**said: Any) -> str | None:
    """Return the known figure that records the user's acceptance of the year so far."""
    look = take_first_look(_held().inputs(Choices(**said)))
    return look.accept().request.known_figure if look else None


def run_job(choices: Choices, job: str) -> Generator[str, None, Outcome]:
    """Run a job on the open books. The screen and the download share one run of the report."""
    books = _held()
    if job == choices.job and books.outcome and books.outcome[0] == choices:
        return books.outcome[1]
    outcome = yield from JOBS[job].run(books.inputs(choices), read_settings(choices.options))
    if job == choices.job:
        books.outcome = choices, outcome
    return outcome


def _run(**said: Any) -> Generator[str, None, _Json]:
    choices = Choices(**said)
    yield "Calculating"
    outcome = yield from run_job(choices, choices.job)
    return view_page(outcome.page())


def _write(kind: str, **said: Any) -> Generator[str, None, _Json]:
    """Return the report, the mapping sheet or the assumptions sheet, as a workbook."""
    choices = Choices(**said)
    outcome = yield from run_job(choices, choices.job if kind == "report" else kind)
    yield "Writing the workbook"
    page = outcome.page()
    workbook = write_page(page, date_1904=_held().date_1904)
    return {"kind": kind, "name": page.name, "base64": workbook}


def _write_data_table(**said: Any) -> Generator[str, None, _Json]:
    choices = Choices(**said)
    outcome = yield from run_job(choices, "outlook")
    assert outcome.data_table is not None
    yield "Writing the workbook"
    workbook = outcome.data_table().as_xlsx(date_1904=_held().date_1904)
    return {"kind": "data", "name": DATA_SHEET, "base64": workbook}


def _try_alpha(alpha: float, **said: Any) -> list[_Json]:
    books, choices = _held(), Choices(**said)
    if not books.smoothed or books.smoothed[0] != choices:
        series = books.inputs(choices).read(Purpose.ONE_SERIES).books
        books.smoothed = choices, SmoothResult(series, read_settings(choices.options).m)
    return [trial._asdict() for trial in books.smoothed[1].try_alpha(alpha)]


ACTIONS: dict[str, Callable[..., object]] = {
    "version": lambda: __version__,
    "sample": lambda name: TEMPLATES[name](),
    "open": _open_files,
    "read": _read,
    "accept": _accept,
    "run": _run,
    "write": _write,
    "write data table": _write_data_table,
    "try alpha": _try_alpha,
}
