"""Runs a job on a file."""

import sys
from argparse import Namespace
from pathlib import Path

from wadecast.cells.arithmetic import checked_arithmetic
from wadecast.errors import InputError
from wadecast.progress import run_to_end
from wadecast_addin.console.data_file import require_room_for_data, save_data
from wadecast_addin.console.kept_files import ASSUMPTIONS, MAPPING
from wadecast_addin.console.terminal import printable
from wadecast_addin.system import collector
from wadecast_addin.system.saving import save, using_temporary_folder
from wadecast_books import Request, month_number, open_workbook, parse_areas
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.job import Outcome
from wadecast_jobs.printouts.as_json import to_json
from wadecast_jobs.printouts.as_text import closing_text
from wadecast_jobs.registry import JOBS
from wadecast_jobs.settings import read_settings

_OTHER_SPREADSHEETS = {".xls", ".xlsm", ".xlsb", ".xlam", ".ods", ".csv", ".tsv"}


def run(flags: Namespace) -> None:
    given = vars(flags)
    source, output = _paths(flags)
    settings, data_path = read_settings(given), given.get("data")
    if data_path:
        require_room_for_data(data_path, source, output)
    request = Request(
        actual=tuple(given.get("actual") or ()),
        forecasts=tuple(given.get("forecasts") or ()),
        driver=given.get("driver"),
        by=tuple(flags.by or ()),
        every=flags.every,
        last_actual=flags.last_actual,
        season=settings.season,
        year_end=month_number(given.get("year_end")),
        budget=given.get("budget"),
        known_figure=given.get("known_figure"),
        known_to=given.get("known_to"),
        previous=given.get("previous"),
    )
    selection = parse_areas(flags.range) if flags.range is not None else ()
    corrections = MAPPING.obeyed(flags.command, source, given.get("mapping"), output)
    entries = ASSUMPTIONS.obeyed(flags.command, source, given.get("assumptions"), output)

    with checked_arithmetic(), collector.paused():
        inputs = Inputs(
            open_workbook(source, flags.sheet, selection), request, corrections, entries
        )
        outcome = run_to_end(JOBS[flags.command].run(inputs, settings), _show_progress)
        text = to_json(outcome.json()) if flags.json else printable(outcome.text())
        data = outcome.data_table() if data_path and outcome.data_table else None
        if data_path and data:
            save_data(data_path, data)
        if output:
            is_report = output.suffix.lower() == ".xlsx"
            save(output, _report(outcome) if is_report else f"{text}\n".encode())
    print(text)
    if output and not flags.json:
        # Last, where they are seen.
        print(f"\n{printable(closing_text(*outcome.verdict_and_source()))}\nSaved as {output}")
    if data:
        # With --json, the output holds nothing but that.
        said = " ".join([f"The data table was saved as {data_path}.", *data.remarks])
        print(printable(said), file=sys.stderr if flags.json else sys.stdout)


def _report(outcome: Outcome) -> bytes:
    # A printout need not wait for XlsxWriter.
    from wadecast_jobs.reports.writer import write_page

    with using_temporary_folder():
        return write_page(outcome.page())


def _paths(flags: Namespace) -> tuple[Path, Path | None]:
    if (flags.file is None) == (flags.input is None):
        raise InputError(f"Name one file to read, as in: wadecast {flags.command} sales.xlsx")
    source, output = flags.file or flags.input, flags.output
    if output and output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"{output} is the file being read. Give the output another name.")
    if output and output.suffix.lower() in _OTHER_SPREADSHEETS:
        raise InputError(
            f"{output}: end the name with .xlsx for a report, or .txt for the printout."
        )
    return source, output


def _show_progress(progress: str) -> None:
    print(progress, file=sys.stderr, flush=True)
