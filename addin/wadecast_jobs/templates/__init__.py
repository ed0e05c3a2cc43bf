"""Workbooks to start from, with Wadecast's formulas live and their values already calculated."""

from collections.abc import Callable
from functools import partial

from wadecast_jobs.templates.archive import archive_template
from wadecast_jobs.templates.combining import combining_template
from wadecast_jobs.templates.ledger import ledger_template
from wadecast_jobs.templates.outlook import outlook_template
from wadecast_jobs.templates.portable.template import portable_template
from wadecast_jobs.templates.smoothing import smoothing_template

TEMPLATES: dict[str, Callable[[], bytes]] = {
    "example1": partial(combining_template, "example1"),
    "example2": partial(combining_template, "example2"),
    "smoothing": smoothing_template,
    "outlook": outlook_template,
    "ledger": ledger_template,
    "archive": archive_template,
    "portable": portable_template,
}
