"""Smooth's parts, joined."""

from wadecast_addin.jobs.job import ACTUAL, Job, flag, in_one_go
from wadecast_addin.jobs.smooth.analysis import SmoothResult
from wadecast_addin.jobs.smooth.page import smooth_page
from wadecast_addin.jobs.smooth.printout import smooth_json, smooth_text
from wadecast_addin.jobs.smooth.verdict import smooth_verdict
from wadecast_addin.tables.picks.series import read_one_series
from wadecast_addin.tables.reading import WantedTable

SMOOTH = Job(
    "Brown and Wade smoothing of one series, each at its optimal alpha",
    WantedTable(read_one_series),
    in_one_go(lambda table, settings: SmoothResult(table, settings.m)),
    smooth_page,
    smooth_json,
    smooth_text,
    lambda result: (smooth_verdict(result), result.table.source),
    (
        ACTUAL,
        flag("--m -m", "how many of the latest periods to judge alpha on: all but one by default"),
    ),
)
