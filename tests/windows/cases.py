"""A request for each worksheet function and button, and its comparison with this system's reply."""

import io
import re
from pathlib import Path

import openpyxl
import pytest

from tests.forecast_lists import made_up_list
from tests.reference import FITS, GDP, SPENDING, WADE, monthly_sales
from tests.samples import month_ends, table
from wadecast.functions.registry import CATALOGUE
from wadecast_addin import bridge
from wadecast_addin.xlam.sources import stamp
from wadecast_jobs.templates import TEMPLATES


def column(values):
    return [[value] for value in values]


def cells(rows):
    """As Reports.bas sends a sheet: numbers are Doubles, and dates are text."""
    return [[float(one) if isinstance(one, int | float) else str(one) for one in r] for r in rows]


def sent(value):
    return tuple(map(sent, value)) if isinstance(value, list) else value


def send(sheet, rows):
    return [["forget sheets", sheet], ["sheet", sheet, 1, 1, cells(rows)]]


def start(job, rows, *others, answers=(("accept", ""),)):
    """The requests for a report. `others` come between the sheet clicked in and the start."""
    choices = ["", "", "", False, False, ""]
    requests = [*send("売上", rows), *others, ["start", job, "売上", [[2, 2, 1, 1]], *choices]]
    return requests + [["first look", *answer] for answer in answers if job == "outlook"]


# By the argument's name. An optional one that is not here is left out.
ARGUMENTS = {
    "values": cells(column(WADE)),
    "alpha": 0.3,
    "actual": cells(column(["実績", *SPENDING])),
    "forecasts": cells([["Curve", "Größe", "Grey"], *FITS, [1700, 1800, 1750]]),
    "errors": [[one - fit for fit in fits] for one, fits in zip(SPENDING, FITS, strict=True)],
    "driver": cells(column(GDP[:12])),
    "future_driver": cells(column(GDP[12:14])),
    "archive": made_up_list(lines=("Größe", "売上")),
    "n": 12.0,
    "horizon": 3.0,
    "criterion": "SAE",
    "lead": 2.0,
}
_SALES = [["Month", "Größe"], *zip(month_ends(42, 2020), monthly_sales(42), strict=True)]
_BUDGET = [["Month", "Größe"], *([month, 1000] for month in month_ends(12, 2023))]
_SHEETS = [["Budget 2023", 26.0, True], ["Notizen", 1e7, True], ["売上", 86.0, True]]
_SHEETS += [["Wadecast assumptions", 14.0, False]]
_OFFER = ["sheets", "売上", _SHEETS, "outlook", "売上"]
_SEND_BUDGET = ["sheet", "Budget 2023", 1, 1, cells(_BUDGET)]
_MONTHS = ["Account", *month_ends(4)]
_STEADY = [_MONTHS, ["Alder", *[5] * 4], ["Birch", *[2] * 4], ["Cedar", *[3] * 4]]
_STEADY_FORMULAS = [[""] * 5] * 3 + [["Cedar", *(f"={x}2-{x}3" for x in "BCDE")]]
_UNCLEAR = [_MONTHS, ["Alder", 50, 61, 55, 58], ["Rent", 20, 20, 21, 21]]
_ASSUMED = [
    ["Item", "Line", "From", "To", "Amount", "Percent", "Scenario"],
    ["値上げ", "Größe", "2023-10-01", "", "", 1.5, "Boom"],
]
_SEND_ASSUMED = [
    ["sheet", "Wadecast assumptions", 1, 1, cells(_ASSUMED)],
    ["details", "Wadecast assumptions", 1, 1, "", 0, [[None] * 7, [*[None] * 5, "0%", None]]],
]
LAST_FILE = "<the path of the workbook that Python last handed over>"
_OLD_MAPPING = [["Line", "Year so far", "Change to"], ["Alder", 50, ""], ["Größe", 5, ""]]
_PLAN_REFRESH = [
    *start("mapping", _UNCLEAR),
    *send("Wadecast mapping", _OLD_MAPPING),
    ["plan refresh", "Wadecast mapping", LAST_FILE, ""],
]
_FORMULAS = [["=_xludf.WADE_FORECAST(A1:A9)", "=WADE_ALPHA(A1:A9)", "=1"]]

JOB_TABLES = {
    "outlook": _SALES,
    "combine": table(),
    "smooth": _SALES,
    "fit": [row[:2] for row in table()],
    "forecast": _SALES,
    "mapping": _UNCLEAR,
    "assumptions": _SALES,
}
# For each action, conversations that use it. "continue" follows any reply that says "working".
ACTION_CASES = {
    "start": [start("smooth", _SALES)],
    "continue": [start("combine", table())],
    "sheets": [
        [*send("売上", _SALES), _OFFER],
        [*send("売上", _SALES), _SEND_BUDGET, ["sheets", "売上", _SHEETS, "fit", "売上"]],
    ],
    "forget sheets": [[*send("Budget 2023", _BUDGET), *start("smooth", _SALES)]],
    "sheet": [start("outlook", _SALES, _OFFER, _SEND_BUDGET)],
    "details": [
        start(
            "mapping", _STEADY, ["details", "売上", 1, 1, _STEADY_FORMULAS, [[None], [1], [1], [0]]]
        ),
        start("assumptions", _SALES, _OFFER, *_SEND_ASSUMED),
    ],
    "data table": [[*start("outlook", _SALES), ["data table", True]]],
    "questions": [[*start("outlook", _UNCLEAR), ["questions", "questions"]]],
    "first look": [
        start("outlook", _SALES, answers=[]),
        start("outlook", _SALES, answers=[("figure", "たくさん")]),
        start("outlook", _UNCLEAR, answers=[("figure", "たくさん"), ("figure", "142")]),
        start("outlook", _UNCLEAR, answers=[("mapping", "")]),
    ],
    "plan refresh": [_PLAN_REFRESH],
    "spoilt": [[*_PLAN_REFRESH, ["spoilt", [[f"='Wadecast mapping'!B{row}" for row in (2, 3)]]]]],
    "template": [[["template", name]] for name in TEMPLATES],
    "help": [[["help", "help"]]],
    "mend": [[["mend", _FORMULAS]]],
    "freeze": [[["freeze", _FORMULAS]]],
    "pin": [[["pin", [["Next", "=売上!$B$2#"]], [["売上", "$B$2:$B$7"]]]]],
    "check": [[["check", "check"]]],
}


def archive_template():
    """The template's list, as the Combine button sends it."""
    book = openpyxl.load_workbook(io.BytesIO(TEMPLATES["archive"]()))
    return [["" if cell is None else cell for cell in row] for row in book["Archive"].values]


def formula(name):
    arguments = CATALOGUE[name].arguments
    lacking = [one.name for one in arguments if not (one.optional or one.name in ARGUMENTS)]
    assert not lacking, f"add {lacking} to ARGUMENTS in tests/windows/cases.py"
    return [name, *(ARGUMENTS.get(one.name) for one in arguments)]


def assert_same_as_here(wine, session, conversation):
    there = _outcome(conversation, session.ask, wine.path)
    here = _outcome(conversation, lambda *request: bridge.answer(stamp(), *sent([*request])), Path)
    # A float is a figure and an int is an error's number, so types must cross too.
    assert list(map(type, there)) == list(map(type, here))
    assert there == [
        pytest.approx(one, rel=1e-6, abs=1e-9) if isinstance(one, float) else one for one in here
    ]
    return there


def _outcome(conversation, ask, path_of):
    """The last reply; or, if it names a workbook, that workbook's cells."""
    last_file = job = None
    for request in conversation:
        status, message, *rest = ask(*(last_file if x == LAST_FILE else x for x in request))
        if request[0] == "start" or request[1] == "mapping":
            job = request[1]
        while status == "working":
            status, message, *rest = ask("continue", job)
        assert status in ("done", "asking"), message
        last_file = message if message.endswith(".xlsx") else last_file
    if not message.endswith(".xlsx"):
        return [status, re.sub(r"Python [\d.]+, xlwings [\d.]+", "", message), *rest]
    path = path_of(message)
    found = [
        float(value) if type(value) is int else value
        for stored in (True, False)
        for sheet in openpyxl.load_workbook(path, data_only=stored)
        for row in sheet.values
        for value in (getattr(one, "text", one) for one in row)
    ]
    path.unlink()
    return found
