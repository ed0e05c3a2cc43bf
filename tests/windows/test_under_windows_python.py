"""Runs the tests that touch files and consoles again, under Windows Python."""

import re

import pytest

from tests.windows.wine import PYTHON, ROOT

TEST_FILES = [
    "tests/test_cli.py",
    "tests/test_console.py",
    "tests/tables/test_files.py",
]
# As pytest's -k takes them, each with what it needs that Wine lacks.
LEFT_OUT = {
    "test_each_workbook_format and not xlsb": "LibreOffice",
    "test_an_error_at_the_end_is_not_taken_for_a_blank and not xlsb": "LibreOffice",
    "test_a_password_is_named": "LibreOffice",
    "test_a_stray_cell_costs_no_memory": "/proc",
    "test_the_input_is_never_written_over": "symbolic links",
}


@pytest.mark.parametrize("file", TEST_FILES)
def test_it_passes_on_windows(windows, file):
    wanted = " and ".join(f"not ({one})" for one in LEFT_OUT)
    # Without -X utf8, so that files and pipes have Windows' own encodings.
    command = ("-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", "-k", wanted, file)
    printed = windows.run(PYTHON, *command, cwd=ROOT).stdout
    last_line = printed.splitlines()[-1]
    assert re.match(r"\d+ passed", last_line), printed
    # Without ../shared the examples skip, and conftest.py fails the run for any other skip.
    assert "skipped" not in last_line or not (ROOT.parent / "shared").is_dir(), printed
