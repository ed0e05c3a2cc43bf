import pytest

from tests.assumptions.applying.books import LINES, workbook


@pytest.fixture
def books(tmp_path):
    return lambda *rules, items=(), lines=LINES, **sheets: workbook(
        tmp_path / "books.xlsx", lines, rules, items, **sheets
    )


@pytest.fixture
def outlook(run, books):
    """The JSON, with each line under its name."""

    def outlook(*rules, flags=(), **contents):
        found = run("outlook", books(*rules, **contents), *flags, "--json")
        return found | {line["name"]: line for line in found["lines"]}

    return outlook


@pytest.fixture
def forecast(run, books):
    def forecast(*rules, flags=(), **contents):
        found = run("forecast", books(*rules, **contents), *flags, "--json")
        return found | {line["name"]: line for line in found["series"] + found["totals"]}

    return forecast
