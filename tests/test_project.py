"""The manual matches the code, and imports point one way."""

import argparse
import ast
import re
from pathlib import Path

import pytest

from docs import write_functions
from wadecast import limits
from wadecast_addin.cli import parser

ROOT = Path(__file__).parents[1]
# Each layer may import only from itself and from those before it.
LAYERS = [
    "wadecast.models",
    "wadecast.cells",
    "wadecast.functions",
    "wadecast_addin.tables",
    "wadecast_addin.reports",
    "wadecast_addin.printouts",
    "wadecast_addin.jobs",
    "wadecast_addin.xlam",
    "wadecast_addin.guide",
    "wadecast_addin.inbox",
    "wadecast_addin.buttons",
    "wadecast_addin.bridge",
    "wadecast_addin.console",
    "wadecast_addin.cli",
]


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


def imports():
    """Each module of the product, with each name that it imports."""
    for path in [*ROOT.glob("udfs/**/*.py"), *ROOT.glob("addin/**/*.py")]:
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts[1:])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, (ast.Import, ast.ImportFrom)):
                for one in node.names:
                    yield module, f"{getattr(node, 'module', '')}.{one.name}".lstrip(".")


def test_imports_point_one_way():
    assert [(module, name) for module, name in imports() if 0 <= layer(module) < layer(name)] == []


def test_what_applies_a_mapping_knows_no_word_lists():
    applying = ("wadecast_addin.tables.apply", "wadecast_addin.jobs.outlook")
    guessing = ("wadecast_addin.tables.words", "wadecast_addin.tables.guess")
    found = [name for module, name in imports() if module.startswith(applying)]
    assert found
    assert [name for name in found if name.startswith(guessing)] == []
