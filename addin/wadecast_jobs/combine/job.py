"""The Combine job: what it reads, its analysis and its outputs."""

from collections.abc import Callable, Generator
from dataclasses import replace
from typing import TypeVar

from wadecast_books import Purpose, Reading
from wadecast_jobs.combine.analysis import CombineResult
from wadecast_jobs.combine.archive.analysis import ArchiveResult, analyse_archive
from wadecast_jobs.combine.archive.one_line import compare_one_line, find_archive_line
from wadecast_jobs.combine.archive.page import archive_page
from wadecast_jobs.combine.archive.printout import archive_json, archive_text
from wadecast_jobs.combine.archive.verdict import archive_verdict
from wadecast_jobs.combine.comparison import Comparison
from wadecast_jobs.combine.page import combine_page
from wadecast_jobs.combine.printout import combine_text, one_line_json
from wadecast_jobs.combine.verdict import combine_verdict
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.job import ACTUAL, MAPPING_FILE, POWER, SEVERAL_NAMES, Job, flag
from wadecast_jobs.settings import Settings

_Result = CombineResult | ArchiveResult
_Output = TypeVar("_Output")


def _read(inputs: Inputs) -> Comparison | Reading:
    """Return one line's forecasts side by side, or else the reading of an archive."""
    reading = inputs.read(Purpose.ACTUAL_AND_FORECASTS)
    return reading if reading.books.archive else Comparison.of(reading)


def _combine(found: Comparison | Reading, settings: Settings) -> Generator[str, None, _Result]:
    is_narrowed = settings.line or settings.lead is not None
    if isinstance(found, Reading):
        archive = found.books.archive
        assert archive is not None
        if not is_narrowed:
            return (yield from analyse_archive(found, archive, settings))
        found = compare_one_line(
            found, archive, find_archive_line(archive, settings.line), settings.lead
        )
    elif is_narrowed:
        warning = "The table has one line and one lead, so the line or lead chosen was ignored."
        source = replace(found.source, warnings=(*found.source.warnings, warning))
        found = replace(found, source=source)
    return CombineResult(found, settings.power, settings.omitted_weights)


def _either(
    of_one_line: Callable[[CombineResult], _Output], of_archive: Callable[[ArchiveResult], _Output]
) -> Callable[[_Result], _Output]:
    return lambda result: (
        of_archive(result) if isinstance(result, ArchiveResult) else of_one_line(result)
    )


COMBINE = Job(
    summary="score the forecasts of one line or a whole archive, and say what number to use",
    read=_read,
    work=_combine,
    page=_either(combine_page, archive_page),
    json=_either(one_line_json, archive_json),
    text=_either(combine_text, archive_text),
    verdict_and_source=_either(
        lambda result: (combine_verdict(result), result.comparison.source),
        lambda result: (archive_verdict(result), result.source),
    ),
    flags=(
        ACTUAL,
        flag("--forecasts", "the forecasts, by label or column letter", **SEVERAL_NAMES),
        flag("--line", "one line of an archive, for every criterion and GIOWA", metavar="NAME"),
        flag("--lead", "the lead at which to take that line: its shortest by default"),
        flag(
            "--no-own-forecast",
            "leave Wadecast's own forecast out of an archive",
            action="store_true",
        ),
        flag(
            "-s",
            "yes for induced weights only, no for fixed only",
            dest="induced",
            type=str.lower,
            choices=("yes", "no"),
        ),
        POWER,
        MAPPING_FILE,
    ),
)
