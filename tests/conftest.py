import gc
import json
import os
from pathlib import Path

# Before numpy loads. The add-in's server runs on one thread, and more give other last digits.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

from tests.hosts.com_server import Server
from tests.hosts.excel_model import Excel
from tests.hosts.libreoffice import LibreOffice
from tests.strategies import cases
from wadecast_addin.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=cases(60),
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of whichever modules are loaded, which differ from run to
# run as tests are shared among workers. Without them, a seeded test always gets the same cases.
# No setting does this, so pyproject.toml pins the version whose private function is replaced.
assert callable(providers._get_local_constants)
providers._get_local_constants = Constants

EXAMPLES = Path(__file__).resolve().parents[2] / "shared" / "examples"
NO_EXAMPLES = "../shared/examples is absent: its workbooks have no licence to be copied here"


@pytest.fixture(scope="session")
def examples():
    """Third-party workbooks, which have no licence and so live outside the project."""
    if not EXAMPLES.is_dir():
        pytest.skip(NO_EXAMPLES)
    return EXAMPLES


@pytest.fixture
def uncached(monkeypatch):
    monkeypatch.setattr("wadecast.functions.cache.shared.enabled", False)


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("addin")
    assert main(["build-addin", str(folder)]) == 0
    return folder / "wadecast.xlam"


@pytest.fixture(scope="session")
def server():
    running = Server()
    yield running
    running.stop()


@pytest.fixture
def excel(addin, server):
    return Excel(addin, server)


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    running = LibreOffice(tmp_path_factory.mktemp("profile"))
    yield running
    running.stop()


@pytest.fixture
def run(capsys):
    """Runs the command line. Gives its JSON or its text; or, if `fails`, its one message."""

    def run(*arguments, fails=False):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert status == 2 * fails, printed.err or printed.out[:2000]
        if fails:
            assert (printed.out, printed.err.count("\n")) == ("", 1)
            return printed.err
        return json.loads(printed.out) if "--json" in arguments else printed.out

    return run


def pytest_collection_finish():
    gc.freeze()  # or every full collection goes through the thousands of tests again


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not os.environ.get("CI"):
        pytest.skip("slow: set CI=true to run it")


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    skipped = reporter.stats.get("skipped", []) if reporter and os.environ.get("CI") else []
    # A user's clone has no ../shared. Where it is there, it must have the examples.
    excuses = [] if EXAMPLES.parent.is_dir() else [f"Skipped: {NO_EXAMPLES}"]
    if any(report.longrepr[-1] not in excuses for report in skipped):
        reporter.write_line("\nA test was skipped, and no test may skip in CI.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
