"""What was written against a release goes on working: its calls, commands, flags and JSON keys.

Figures are compared too, on inputs that docs/upgrading.md does not name: plain series of
over two years, with no one-offs, and a list with one kind of amount. Outlook's forecasts, ranges
and chances all changed after 1.1, so only its names, year, actuals and budget are on that record.
1.2's record has every value. Three of Outlook's settings have changed since, and are put back here.
"""

import re

import numpy as np
import pytest

from tests.releases.records import ARGUMENTS, FOLDERS, RECORDS, cases, values_by_path
from wadecast import functions
from wadecast.models.year_end import covariances, growth, method_weights
from wadecast_addin.cli import main

# Those that the manual's upgrade step names.
ROWS_ADDED = {("1.0", "COMBINE_BACKTEST"): 1}
# Phrases in 1.2's notes, and today's words for them.
REWORDED = {
    "It ends in December, as nothing says otherwise: for another": (
        "Nothing says when it ends, so December was assumed. To change that"
    ),
    "budget runs to it": "budget ends in that month",
    "and so no series of their own": "which are worked out from their lines",
    "being balances, of which the year shows the last (or, if opening, the first)": (
        "as they are balances (the year shows the last closing balance, or the first opening one)"
    ),
    ", being after": ", as they come after",
    ", being ": ", as they are ",
    "the two sides say": "the two amount columns say",
    "shows what its cash and bank accounts started with": (
        "gives the opening balances of its cash and bank accounts"
    ),
    "On top of that": "It also includes these items",
}


def as_rows(result):
    return result if isinstance(result, list) else [[result]]


def nearly(values):
    return [pytest.approx(x, rel=1e-6, abs=1e-9) if type(x) is float else x for x in values]


def reworded(value):
    if isinstance(value, str):
        for then, now in REWORDED.items():
            value = value.replace(then, now)
    return value


def without_check(values):
    """The note on the year so far now says what it was checked against, and names no row."""
    ending = re.compile(r"(, as in (row|column) \w+)?\.( This was not checked against .*)?$")
    return [ending.sub(".", x) if isinstance(x, str) else x for x in values]


@pytest.fixture
def outlook_settings_of_1_2(monkeypatch):
    monkeypatch.setattr(method_weights, "_STEEPNESS", 4)
    monkeypatch.setattr(growth, "steady_growth", lambda y, _: np.ones(len(y)))
    monkeypatch.setattr(covariances, "_UNFORESEEN_SPREADS", 0)


@pytest.mark.parametrize(("release", "name"), cases("calls"))
def test_a_call_gives_what_it_gave_by_position_and_by_name(release, name):
    function, call = getattr(functions, name), RECORDS[release]["calls"][name]
    arguments = {argument: ARGUMENTS[argument] for argument in call["arguments"]}
    result, then = function(*arguments.values()), as_rows(call["result"])
    assert function(**arguments) == result
    assert isinstance(result, list) == isinstance(call["result"], list)
    assert len(as_rows(result)) == len(then) + ROWS_ADDED.get((release, name), 0)
    for row, old in zip(as_rows(result), then, strict=False):
        assert row == nearly(old)


@pytest.mark.usefixtures("outlook_settings_of_1_2")
@pytest.mark.parametrize(("release", "command"), cases("commands"))
def test_a_command_keeps_its_flags_json_keys_and_figures(run, monkeypatch, release, command):
    monkeypatch.chdir(FOLDERS[release])
    found = values_by_path(run(*command.split(), "--json"))
    assert set(RECORDS[release]["commands"][command]) <= set(found)
    if release != "1.0":  # whose record has the keys alone
        for path, values in RECORDS[release]["figures"][command].items():
            assert without_check(found[path]) == nearly(without_check(map(reworded, values))), path


@pytest.mark.parametrize(("release", "command"), cases("flags"))
def test_a_command_still_offers_every_flag(capsys, release, command):
    """This takes in the commands that print no JSON."""
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    offered = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", capsys.readouterr().out)
    assert set(RECORDS[release]["flags"][command]) <= set(offered)
