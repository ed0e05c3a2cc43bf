import pytest

from tests.samples import write_xlsx
from wadecast import InputError
from wadecast_books.request import Request
from wadecast_books.sheets.workbook import open_workbook
from wadecast_jobs.combine.analysis import CombineResult
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS


@pytest.fixture
def read(tmp_path):
    """The table as a command reads it from a workbook with these rows."""

    def read(rows, command="combine", **choices):
        path = write_xlsx(tmp_path / "table.xlsx", rows)
        found = JOBS[command].read(Inputs(open_workbook(path), Request(**choices)))
        return found.books if command == "fit" else found

    return read


@pytest.fixture
def refusal(read):
    def refusal(rows, command="combine", **choices):
        with pytest.raises(InputError) as raised:
            read(rows, command, **choices)
        return str(raised.value)

    return refusal


@pytest.fixture
def weights(read):
    return lambda rows, **choices: CombineResult(read(rows, **choices), 1.0).fixed["SSE"].weights
