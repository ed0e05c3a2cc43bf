import pytest

from tests.parts.firms import firm, save


@pytest.fixture
def outlook(run, tmp_path):
    """The JSON, with each line and each part under its name."""

    def outlook(sheets=None, *flags, rules=(), items=()):
        path = save(tmp_path / "books.xlsx", sheets or firm(), rules, items)
        found = run("outlook", path, *flags, "--json")
        return found | {entry["name"]: entry for entry in found["lines"] + found["parts"]}

    return outlook
