"""The formulas and the jobs need no xlwings, SciPy, HiGHS or pandas, so a browser can run them."""

import ast
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.forecast_lists import made_up_list
from tests.hosts import bare_python
from tests.reference import FITS, SPENDING
from tests.releases.records import ARGUMENTS, RECORDS, leaves
from wadecast import InputError, functions
from wadecast.models import solvers
from wadecast_addin import cli

ROOT = Path(__file__).parents[1]
WINDOWS_HOST = tuple(f"wadecast_addin.{name}." for name in ("excel", "xlam", "server", "bridge"))
# A command for each job, on a template.
COMMANDS = [
    ("outlook", "outlook.xlsx"),
    ("forecast", "ledger.xlsx"),
    ("combine", "example2.xlsx"),
    ("smooth", "smoothing.xlsx"),
    ("fit", "smoothing.xlsx"),
    ("mapping", "outlook.xlsx"),
    ("assumptions", "outlook.xlsx"),
]


def importers():
    """For each top-level package, the product's modules that import it, even within a function."""
    found = defaultdict(set)
    for path in (*ROOT.glob("udfs/**/*.py"), *ROOT.glob("addin/wadecast_*/**/*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts[1:])
        source = path.read_text(encoding="utf-8")
        if not any(name in source for name in bare_python.MISSING):
            continue
        for node in ast.walk(ast.parse(source)):
            match node:
                case ast.Import(names=aliases):
                    names = [alias.name for alias in aliases]
                case ast.ImportFrom(module=str(name)):
                    names = [name]
                case ast.Call(ast.Name("import_module"), [ast.Constant(str(name))]):
                    names = [name]
                case _:
                    names = []
            for name in names:
                found[name.partition(".")[0]].add(module)
    return found


def test_each_desktop_library_is_imported_only_where_it_belongs():
    found = importers()
    assert found["scipy"] == found["highspy"] == {"wadecast.models.solvers"}
    assert found["pandas"] == set()
    assert found["xlwings"]
    assert [name for name in found["xlwings"] if not f"{name}.".startswith(WINDOWS_HOST)] == []


def test_the_desktop_loads_none_of_them_until_it_must():
    script = "import sys, wadecast.functions, wadecast_addin.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "wadecast.models.solvers" in loaded
    assert not set(bare_python.MISSING) & set(loaded)


def row_duals_by_scipy(objective, lower, upper, columns, row_lower, row_upper):
    """A solver written from the docstrings of `solvers` alone. Each row's value is a variable."""
    rows = len(row_lower)
    result = linprog(
        [*objective, *[0] * rows],
        A_eq=np.hstack([np.transpose(columns), -np.eye(rows)]),
        b_eq=np.zeros(rows),
        bounds=list(zip([*lower, *row_lower], [*upper, *row_upper], strict=True)),
    )
    assert result.success
    return result.eqlin.marginals.tolist()


def calculate_without_the_libraries(request):
    """The bare host's reply, and how many linear programs it sent out."""
    command, programs = [sys.executable, "-P", bare_python.__file__], 0
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as host:
        print(json.dumps(request), file=host.stdin, flush=True)
        for message in map(json.loads, host.stdout):
            if "program" not in message:
                return message, programs
            programs += 1
            print(json.dumps(row_duals_by_scipy(**message["program"])), file=host.stdin, flush=True)
    pytest.fail("The host stopped without a reply. Its traceback is in the captured stderr.")


def assert_same_figures(found, expected):
    for leaf, (path, value) in zip(leaves(found), leaves(expected), strict=True):
        nearly = pytest.approx(value, rel=1e-6, abs=1e-9) if isinstance(value, float) else value
        assert leaf == (path, nearly)


def calls_of_every_function():
    calls = [
        (name, {argument: ARGUMENTS[argument] for argument in call["arguments"]})
        for record in RECORDS.values()
        for name, call in record["calls"].items()
    ]
    calls += [
        ("COMBINE_WEIGHTS", {"actual": SPENDING, "forecasts": FITS, "criterion": criterion})
        for criterion in ("SAE", "MAX", "RANGE")
    ]
    calls += [
        (f"COMBINE_{what}", {"archive": made_up_list()}) for what in ("SCORECARD", "CONSENSUS")
    ]
    assert {name for name, _ in calls} == set(functions.__all__)
    return calls


def test_every_formula_gives_the_desktops_figures_without_the_libraries():
    calls = calls_of_every_function()
    request = {"calls": calls, "commands": []}
    found, programs = calculate_without_the_libraries(request)
    assert programs >= 3
    assert_same_figures(found, bare_python.calculate(**request))


@pytest.mark.slow
def test_every_job_gives_the_desktops_figures_and_a_report_without_the_libraries(tmp_path):
    commands = [
        [job, str(ROOT / "workbook_templates" / name), "-o", str(tmp_path / f"{job}.xlsx")]
        for job, name in COMMANDS
    ]
    request = {"calls": [], "commands": commands}
    found, programs = calculate_without_the_libraries(request)
    assert programs
    reports = sorted(tmp_path.iterdir())
    assert [report.stem for report in reports] == sorted(cli.JOBS)
    for report in reports:
        report.unlink()
    assert_same_figures(found, bare_python.calculate(**request))


@pytest.mark.parametrize("first_answer", [None, np.zeros(4)], ids=["no optimum", "inexact"])
def test_a_failed_program_is_tried_with_care_and_then_refused(monkeypatch, uncached, first_answer):
    desktop, tries = solvers.current(), []

    def row_duals(program, careful):
        tries.append(careful)
        return None if careful else first_answer

    monkeypatch.setattr(solvers, "_current", desktop._replace(row_duals=row_duals))
    with pytest.raises(InputError, match="no exact weights"):
        functions.COMBINE_WEIGHTS(SPENDING, FITS, "SAE")
    assert tries == [False, True]
