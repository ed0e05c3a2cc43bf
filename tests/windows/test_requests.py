"""Every formula and button, through xlwings' DLL, Windows Python and COM, against this system."""

import pytest

from tests.windows.cases import (
    ACTION_CASES,
    JOB_TABLES,
    archive_template,
    assert_same_as_here,
    formula,
    start,
)
from tests.windows.session import Session
from wadecast.functions.registry import CATALOGUE
from wadecast_addin.excel.buttons import ACTIONS
from wadecast_jobs.registry import JOBS


@pytest.fixture(scope="module")
def session(installed):
    with Session(installed) as running:
        yield running.connect()


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_worksheet_function(wine, session, name):
    assert_same_as_here(wine, session, [formula(name)])


@pytest.mark.parametrize("action", ACTIONS)
def test_a_button_request(wine, session, action):
    assert ACTION_CASES.get(action), "add it to ACTION_CASES in tests/windows/cases.py"
    for conversation in ACTION_CASES[action]:
        assert_same_as_here(wine, session, conversation)


@pytest.mark.parametrize("job", JOBS)
def test_a_report(wine, session, job):
    assert job in JOB_TABLES, "add it to JOB_TABLES in tests/windows/cases.py"
    assert_same_as_here(wine, session, start(job, JOB_TABLES[job]))


def test_combine_on_the_archive_template(wine, session):
    shown = assert_same_as_here(wine, session, start("combine", archive_template()))
    assert any("Trust Sales" in str(cell) for cell in shown)


@pytest.mark.parametrize(
    ("cell", "words", "number"),
    [({"error": 2007}, "#DIV/0!", 2007), ("東京 α", 'the text "東京 α"', 2015)],
)
def test_a_bad_cell_crosses_as_it_is(session, cell, words, number):
    status, message, *_, shown = session.ask("WADE_FORECAST", [[1.0], [cell], [3.0]], 0.3, None)
    assert (status, shown) == ("refused", number)
    assert f"row 2 holds {words}" in message
