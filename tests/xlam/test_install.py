import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from pyopenvba.interpreter._values import VBAInt

from tests.hosts.registry import Registry
from wadecast_addin.cli import main
from wadecast_addin.xlam import doctor, install, launch, sources, trial
from wadecast_addin.xlam.build import build_addin


@pytest.fixture(autouse=True)
def registry(monkeypatch):
    return Registry(monkeypatch)


@pytest.fixture
def xlstart(monkeypatch, tmp_path, registry):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(doctor, "try_in_excel", lambda _: [])
    registry.add_excel()
    return tmp_path / "Microsoft" / "Excel" / "XLSTART"


def test_install_upgrade_and_uninstall(run, xlstart):
    assert run("install").startswith("Installed")
    assert run("install").startswith("Upgraded")
    assert [path.name for path in xlstart.iterdir()] == ["wadecast.xlam"]
    assert "ok        Add-in" in run("doctor")
    assert run("uninstall").startswith("Removed")
    assert run("uninstall").startswith("Nothing to remove")
    assert not list(xlstart.iterdir())


def test_a_file_that_excel_holds_is_left_whole(run, xlstart, monkeypatch):
    run("install")
    (xlstart / "wadecast.xlam").write_text("the old add-in")
    replace = Path.replace

    def held(path, target):
        if target.parent == xlstart:
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    assert "Close Excel" in run("install", fails=True)
    assert [path.read_text() for path in xlstart.iterdir()] == ["the old add-in"]


def test_without_excel_install_says_what_works(run, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    refusal = run("install", fails=True)
    assert "command line" in refusal
    assert "portable.xlsx" in refusal
    assert not list(tmp_path.iterdir())
    assert "command line" in run("install", "--to", tmp_path / "a & ü")
    assert (tmp_path / "a & ü" / "wadecast.xlam").is_file()


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault", ["there is no", "is damaged", "another Python", "another version"]
)
def test_doctor_names_a_fault_in_the_addin_and_its_cure(tmp_path, capsys, monkeypatch, fault):
    path = tmp_path / "wadecast.xlam"
    if fault == "is damaged":
        path.write_text("junk")
    elif fault == "another Python":
        path.write_bytes(build_addin("C:/old/pythonw.exe", "C:/old"))
    elif fault == "another version":
        with monkeypatch.context() as older:
            older.setattr(sources, "stamp", lambda: "wadecast 0.1")
            install.write_addin(path)
    assert main(["doctor", "--to", str(tmp_path)]) == 1
    printed = capsys.readouterr().out
    assert fault in printed
    assert "run: wadecast install" in printed


def test_doctor_misses_the_dlls_on_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win-amd64")
    monkeypatch.setattr(launch, "dll_folder", lambda: tmp_path)
    (finding,) = (one for one in doctor.examine(tmp_path) if one.subject == "DLLs")
    assert finding.passed is False
    assert "antivirus" in str(finding)


@pytest.mark.parametrize(
    ("build", "prefix", "words"),
    [
        ("win-arm64", r"C:\Python", "no DLLs for ARM64 Python"),
        ("win32", r"C:\Python", "no DLLs for 32-bit Python"),
        ("win-amd64", r"C:\Python", "antivirus"),
        (
            "win-amd64",
            r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.13_x64",
            "Microsoft Store",
        ),
    ],
)
def test_install_refuses_a_python_that_excel_cannot_use(
    run, xlstart, tmp_path, monkeypatch, build, prefix, words
):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: build)
    monkeypatch.setattr(sys, "base_prefix", prefix)
    monkeypatch.setattr(launch, "dll_folder", lambda: tmp_path)
    assert words in run("install", fails=True)
    assert not xlstart.exists()


class Cell:
    """As much of an xlwings Range as the trial uses, over the model of Excel."""

    def __init__(self, excel, sheet, address):
        self.excel, self.sheet, self.address = excel, sheet, address
        self.api = excel.app.sheet(sheet).sheet.vba_get("Range", [address])

    @property
    def value(self):
        if (self.sheet, self.address) == ("Smoothing", "D4"):  # the model runs no VBA from a cell
            return self.excel.formula("WADE_FORECAST", "A2:A13", "B1")
        return self.api.vba_get("Value2")

    @value.setter
    def value(self, value):
        self.api.vba_set("Value2", value)

    def insert(self, shift):
        self.api.vba_get("Insert", [VBAInt({"down": -4121}[shift])])

    def select(self):
        self.api.vba_get("Select")


class Book:
    """Whichever workbook is active."""

    def __init__(self, excel):
        self.excel, self.sheets = excel, self

    @property
    def sheet_names(self):
        return self.excel.sheet_names

    def __getitem__(self, sheet):
        sheet = sheet or 1
        return SimpleNamespace(
            range=lambda address: Cell(self.excel, sheet, address),
            activate=MagicMock(side_effect=Exception("Could not activate App!")),  # not topmost
            api=SimpleNamespace(Activate=self.excel.app.sheet(sheet).sheet.Activate),
        )


@pytest.mark.parametrize("python_starts", [True, False])
@pytest.mark.slow
def test_the_trial_drives_the_shipped_vba_without_dialogs(excel, addin, monkeypatch, python_starts):
    excel.host.starts = python_starts
    app = MagicMock(version="16.0")
    app.__enter__.return_value = app
    app.books.add = lambda: excel.app.add_workbook() and Book(excel)
    app.books.active = Book(excel)
    app.api.Run = lambda macro, *arguments: excel.app.run(macro.partition("!")[2], *arguments)
    monkeypatch.setattr(trial.xlwings, "App", lambda **_: app)
    findings = {finding.subject: finding for finding in trial.try_in_excel(addin)}
    steps = ["Connection", "Formulas", "Combine", "Outlook"]
    steps += ["Mapping", "Assumptions"] if python_starts else []
    assert {step: findings[step].passed for step in steps} == dict.fromkeys(steps, python_starts)
    assert ("One call to Python takes" if python_starts else "could not start") in findings[
        "Connection"
    ].detail
    assert excel.messages == []
