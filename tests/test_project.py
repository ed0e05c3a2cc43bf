"""The manual matches the code, and imports point one way."""

import argparse
import ast
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import wadecast_books
from docs import write_functions
from tests.reports.test_reports import stored_values
from wadecast import functions, limits
from wadecast_addin.cli import parser

ROOT = Path(__file__).parents[1]
# Each layer may import only from itself and from those before it.
READER_LAYERS = [
    *("cells", "line_kind", "remarks", "request", "words", "periods", "sheets", "tables"),
    *("statements", "mapping", "ledgers", "find", "books", "apply", "guess", "doubt", "read"),
    "__init__",
]
LAYERS = [
    "wadecast.errors",
    "wadecast.limits",
    "wadecast.progress",
    "wadecast.models",
    "wadecast.cells",
    "wadecast.functions",
    *(f"wadecast_books.{name}" for name in READER_LAYERS),
    "wadecast_jobs.reports",
    "wadecast_jobs.printouts",
    "wadecast_jobs",
    "wadecast_addin.system",
    "wadecast_addin.xlam",
    "wadecast_addin.excel",
    "wadecast_addin.browser",
    "wadecast_addin.bridge",
    "wadecast_addin.server",
    "wadecast_addin.console",
    "wadecast_addin.cli",
    "wadecast_addin.__main__",
    "installer",
    "web",
]
# Public, though no job needs them.
FOR_TRYING_A_MAPPING = {
    "BooksMapping",
    "Tables",
    "apply_mapping",
    "mapping_from_json",
    "mapping_to_json",
}
PACKAGES = {"wadecast.__init__", "wadecast_addin.__init__"}


def manual(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_function_reference_is_current():
    assert manual("functions.md") == write_functions.page(), "run: python docs/write_functions.py"


def test_the_manual_names_every_command_and_flag():
    (commands,) = (one for one in parser()._actions if isinstance(one, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        flags = set(command._option_string_actions) - {"-h", "--help"}
        assert {name, *flags} <= set(re.findall(r"[-\w]+", manual("command-line.md")))


def test_the_manual_states_the_limits():
    for name in (
        "MAX_POINTS",
        "MAX_PERIODS",
        "MAX_METHODS",
        "MAX_SERIES",
        "MAX_HORIZON",
        "MAX_CELLS",
    ):
        assert f"| {getattr(limits, name):,} |" in manual("tables.md")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def layer(module):
    return next((at for at, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}.")), -1)


def modules():
    paths = [*ROOT.glob("udfs/**/*.py"), *ROOT.glob("addin/**/*.py")]
    return {".".join(path.relative_to(ROOT).with_suffix("").parts[1:]): path for path in paths}


@cache
def imports():
    """Each module of the product, with each name that it imports, even within a function."""
    return [
        (module, f"{getattr(node, 'module', '')}.{alias.name}".lstrip("."))
        for module, path in modules().items()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, (ast.Import, ast.ImportFrom))
        for alias in node.names
    ]


def test_every_module_is_in_a_layer():
    assert {module for module in modules() if layer(module) < 0} == PACKAGES


def test_imports_point_one_way():
    assert [(module, name) for module, name in imports() if 0 <= layer(module) < layer(name)] == []


def test_no_modules_import_each_other_in_a_circle():
    known, needs = modules(), TopologicalSorter()
    for module, name in imports():
        needs.add(module, name if name in known else name.rpartition(".")[0])
    assert set(needs.static_order()) >= {"wadecast_addin.cli", "wadecast_addin.excel.server"}


def imports_of(*packages):
    found = [(module, name) for module, name in imports() if module.startswith(packages)]
    assert found
    return found


def test_what_applies_a_mapping_knows_no_word_lists():
    applying = imports_of("wadecast_books.apply", "wadecast_books.books")
    words = [name for _, name in applying if name.startswith("wadecast_books.words")]
    assert [name for name in words if not name.startswith("wadecast_books.words.text.")] == []


def test_the_jobs_and_the_hosts_keep_to_the_readers_public_names():
    outside = imports_of("wadecast_jobs", "wadecast_addin")
    used = {name for _, name in outside if name.startswith("wadecast_books")}
    public = {f"wadecast_books.{name}" for name in wadecast_books.__all__}
    assert used - public == set()
    assert {name.rpartition(".")[2] for name in public - used} == FOR_TRYING_A_MAPPING


def test_the_reader_does_not_import_its_own_public_names():
    inside = imports_of("wadecast_books")
    public = {f"wadecast_books.{name}" for name in wadecast_books.__all__}
    assert [(module, name) for module, name in inside if name in public] == []


def test_the_readme_quotes_what_the_product_says(run, tmp_path):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (quoted,) = re.findall(r'"(Net profit is heading for [^"]*)"', readme)
    run("outlook", ROOT / "workbook_templates" / "outlook.xlsx", "-o", tmp_path / "report.xlsx")
    assert stored_values(tmp_path / "report.xlsx")["A2"].startswith(quoted)
    (trusted,) = re.findall(r'"(Trust [^"]*)"', readme)
    archive = ROOT / "workbook_templates" / "archive.xlsx"
    assert run("combine", archive, "--json")["answer"].startswith(trusted)
    assert f"| {functions.WADE_FORECAST([100, 110, 120], 0.5):.2f}, the next value" in readme
