import pytest

from tests.mapping.books import fill_in
from tests.samples import write_xlsx


class Desk:
    """A workbook and its mapping file, with the commands that a user runs on them."""

    def __init__(self, run, folder):
        self.run, self.books, self.mapping = run, folder / "books.xlsx", folder / "mapping.xlsx"

    def save(self, actuals=None, /, extra=None, **sheets):
        write_xlsx(self.books, sheets=({"Books": actuals} if actuals else {}) | sheets, extra=extra)
        return self

    def write_mapping(self, *flags):
        self.run("mapping", self.books, *flags, "-o", self.mapping)
        return self.mapping

    def correct(self, settings=None, kinds=None, matches=None):
        return fill_in(self.write_mapping(), settings, kinds, matches)

    def command(self, job, *flags, **options):
        obeyed = ["--mapping", self.mapping] if self.mapping.exists() else []
        return self.run(job, self.books, *obeyed, *flags, **options)

    def outlook(self, *flags):
        """The JSON, with each line under its name and what the questions are about under asked."""
        found = self.command("outlook", *flags, "--json")
        asked = [question["about"] for question in found["questions"]]
        return {line["name"]: line for line in found["lines"]} | found | {"asked": asked}

    def kinds(self):
        return {line["name"]: line["kind"] for line in self.outlook()["lines"]}


@pytest.fixture
def desk(run, tmp_path):
    return Desk(run, tmp_path)


@pytest.fixture
def new_desk(run, tmp_path_factory):
    """For property tests, each case of which needs files of its own."""
    return lambda: Desk(run, tmp_path_factory.mktemp("desk"))
