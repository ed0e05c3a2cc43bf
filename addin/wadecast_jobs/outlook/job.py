"""The Outlook job: what it reads, its analysis and its outputs."""

from pathlib import Path

from wadecast_books import Purpose, Reading
from wadecast_jobs.forecast.accounts import prepare_books
from wadecast_jobs.forecast.job import FORECAST
from wadecast_jobs.job import BUDGET, HORIZON, KNOWN_FIGURE, KNOWN_TO, YEAR_END, Flag, Job, flag
from wadecast_jobs.mapping.page import mapping_page
from wadecast_jobs.mapping.rows import entries_to_add, list_mapping
from wadecast_jobs.outlook.analysis import forecast_year
from wadecast_jobs.outlook.data_table.rows import make_data_table
from wadecast_jobs.outlook.page import outlook_page
from wadecast_jobs.outlook.printout import outlook_json, outlook_text
from wadecast_jobs.outlook.verdict import outlook_verdict
from wadecast_jobs.reports.page import Page

_OWN_HELP = {
    "--level": "the chance that the range covers: 0.8 by default",
    HORIZON.names[0]: "periods ahead: past the year's end, it adds next year as a draft budget",
}


def _with_own_help(shared: Flag) -> Flag:
    return shared._replace(help=_OWN_HELP.get(shared.names[0], shared.help))


def _mapping_page_if_due(reading: Reading) -> Page | None:
    """Return the mapping sheet if it has a question to put, or a known figure's entries to keep."""
    is_due = reading.mapping.questions or entries_to_add(reading)
    return mapping_page(list_mapping(reading)) if is_due else None


OUTLOOK = Job(
    summary="say where the year will land, and the chance of making budget",
    read=lambda inputs: prepare_books(inputs.read_with_entries(Purpose.YEAR)),
    work=forecast_year,
    page=outlook_page,
    json=outlook_json,
    text=outlook_text,
    verdict_and_source=lambda result: (outlook_verdict(result), result.source),
    flags=(
        *map(_with_own_help, FORECAST.flags),
        YEAR_END,
        BUDGET,
        flag(
            "--previous",
            "a file with an earlier outlook, to say what has moved since",
            metavar="FILE",
            type=Path,
        ),
        KNOWN_FIGURE,
        KNOWN_TO,
        flag(
            "--data",
            "also write the figures as one flat table (.csv or .xlsx)",
            metavar="FILE",
            type=Path,
        ),
    ),
    data_table=make_data_table,
    mapping_page=lambda result: _mapping_page_if_due(result.books.reading),
)
