"""The Fit job: what it reads, its analysis and its outputs."""

from wadecast_books import Purpose
from wadecast_jobs.combine.verdict import combine_verdict
from wadecast_jobs.fit.analysis import FitResult
from wadecast_jobs.fit.page import fit_page
from wadecast_jobs.fit.printout import fit_json, fit_text
from wadecast_jobs.job import ACTUAL, HORIZON, MAPPING_FILE, POWER, Job, flag, without_progress

FIT = Job(
    summary="fit exponential, regression and grey models to one series, and combine them",
    read=lambda inputs: inputs.read(Purpose.SERIES_AND_DRIVER),
    work=without_progress(FitResult),
    page=fit_page,
    json=fit_json,
    text=fit_text,
    verdict_and_source=lambda result: (
        combine_verdict(result.combined),
        result.combined.comparison.source,
    ),
    flags=(
        ACTUAL,
        flag("--driver", 'the driver, or "time": the next column by default', metavar="NAME"),
        POWER,
        HORIZON,
        MAPPING_FILE,
    ),
)
