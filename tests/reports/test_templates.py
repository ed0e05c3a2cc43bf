import datetime as dt
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from tests.reference import FITS, FIXED_SSE, SPENDING, WADE, near, solved_weights
from wadecast.functions.registry import CATALOGUE
from wadecast_books import open_workbook
from wadecast_jobs.templates import TEMPLATES

FOLDER = Path(__file__).parents[2] / "workbook_templates"
# The sample for Outlook has only Excel's own formulas.
FEWEST_FORMULAS = {"example1": 7, "example2": 7, "smoothing": 7, "archive": 2}
EACH = pytest.mark.parametrize("name", FEWEST_FORMULAS)
_DECIMAL = r"-?\d+\.\d{6,}(?:[eE][-+]?\d+)?"


def live_formulas(name):
    for sheet in openpyxl.load_workbook(FOLDER / f"{name}.xlsx"):
        for row in sheet.iter_rows():
            for cell in row:
                if any(function in getattr(cell.value, "text", "") for function in CATALOGUE):
                    yield sheet.title, cell.value.ref, cell.value.text


@pytest.fixture
def bound(office, addin, server, name):
    with office.open(FOLDER / f"{name}.xlsx") as opened:
        opened.load_addin(addin, server)
        for sheet, area, formula in live_formulas(name):
            opened.range(area, sheet).clearContents(23)
            opened.enter(area, formula, sheet)
        yield opened


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_shipped_templates_are_current(run, tmp_path, name):
    """If this fails, delete the files and run: wadecast templates workbook_templates"""
    run("templates", tmp_path)
    with (
        zipfile.ZipFile(tmp_path / f"{name}.xlsx") as fresh,
        zipfile.ZipFile(FOLDER / f"{name}.xlsx") as shipped,
    ):
        assert fresh.namelist() == shipped.namelist()
        for part in fresh.namelist():
            new, old = fresh.read(part).decode(), shipped.read(part).decode()
            # The last digits of a result differ from one processor to another.
            assert re.sub(_DECIMAL, "#", new) == re.sub(_DECIMAL, "#", old), part
            figures = [[float(one) for one in re.findall(_DECIMAL, text)] for text in (new, old)]
            assert figures[0] == pytest.approx(figures[1], rel=1e-6)


@EACH
@pytest.mark.slow
def test_a_template_recalculates_to_its_stored_values(bound, name):
    bound.recalculate()
    assert len(bound.crossings) >= len(list(live_formulas(name))) >= FEWEST_FORMULAS[name]
    for sheet in openpyxl.load_workbook(FOLDER / f"{name}.xlsx", data_only=True):
        found = bound.read(sheet.dimensions, sheet.title)
        for row, stored in zip(found, sheet.values, strict=True):
            stored = [to_excel(one) if isinstance(one, dt.date) else one for one in stored]
            assert row == [near("" if value is None else value) for value in stored]
            assert {value for value in row if str(value).startswith("#") and " " not in value} <= {
                "#N/A"
            }


@pytest.mark.parametrize("name", ["example1", "example2"])
def test_an_added_row_is_picked_up(bound, name):
    for column, value in zip("BCEG", (1900, 1700, 1950, 1720), strict=True):
        bound.range(f"{column}19", "Data").Value = value
    errors = np.array([*SPENDING, 1900])[:, None] - [*FITS, [1700, 1950, 1720]]
    assert bound.read("B10:D10", "Results") == [pytest.approx(solved_weights(errors, "SSE"))]


@pytest.mark.parametrize(
    ("name", "layout"),
    [("example1", "year y y1 e1 y2 e2 y3 e3"), ("example2", "year y y1 a1 y2 a2 y3 a3 e1 e2 e3")],
)
def test_the_original_layouts(run, name, layout):
    heading, first, *_ = openpyxl.load_workbook(FOLDER / f"{name}.xlsx").worksheets[0].values
    assert list(heading) == layout.split()
    assert [str(cell).startswith("=") for cell in first] == [one[0] in "ae" for one in heading]
    found = run("combine", FOLDER / f"{name}.xlsx", "--json")
    assert (found["fixed"]["SSE"]["weights"], found["warnings"]) == (
        pytest.approx(FIXED_SSE, abs=1e-6),
        [],
    )


def test_the_smoothing_template():
    sheet = openpyxl.load_workbook(FOLDER / "smoothing.xlsx", data_only=True).active
    assert [cell.value for (cell,) in sheet["A2:A13"]] == WADE
    assert (sheet["B1"].value, sheet["D4"].value) == (0.3, pytest.approx(15.12825269))
    assert ("Smoothing", "D4", "=WADE_FORECAST(A2:A13, B1)") in live_formulas("smoothing")


def test_the_archive_template_shows_the_story_that_it_tells():
    sheet = openpyxl.load_workbook(FOLDER / "archive.xlsx", data_only=True)["Results"]
    rows = [row[8:] for row in sheet.values if row[8] == "All lines"]
    sales = {lead: (bias, note) for _, who, lead, _, _, bias, _, note in rows if who == "Sales"}
    assert sales[1][1] == "Clearly best"
    assert sales[6] == (pytest.approx(0.1, abs=0.02), "Clearly high")
    assert "Sales is best for next month, and runs high further out" in sheet["A2"].value


def test_the_archive_templates_formulas_give_the_buttons_figures(run):
    found = run("combine", FOLDER / "archive.xlsx", "--json")
    rows = list(openpyxl.load_workbook(FOLDER / "archive.xlsx", data_only=True)["Results"].values)
    assert found["warnings"] == []
    assert {(row[0], row[2]): row[3:6] for row in rows[10:] if row[0]} == {
        (one["line"], one["lead"]): near((one["value"], one["lower"], one["upper"]))
        for one in found["consensus"]
    }
    assert {row[8:11]: row[11:15] for row in rows[10:]} == {
        (one["line"] or "All lines", one["forecaster"], one["lead"]): near(
            (one["periods"], one["mae"], one["bias"], one["value_added"])
        )
        for one in found["scorecard"]
    }


def test_the_archive_templates_results_are_not_taken_for_the_books():
    workbook = open_workbook(FOLDER / "archive.xlsx")
    assert [sheet.name for sheet in workbook.visible if workbook.is_report(sheet)] == ["Results"]


@EACH
def test_our_formulas_are_stored_as_dynamic_arrays(name):
    with zipfile.ZipFile(FOLDER / f"{name}.xlsx") as archive:
        xml = "".join(
            archive.read(part).decode() for part in archive.namelist() if "worksheets/sheet" in part
        )
    ours = re.findall(rf"<c ([^>]*)><f[^>]*>(?:{'|'.join(CATALOGUE)})\(", xml)
    assert len(ours) >= FEWEST_FORMULAS[name]
    assert all('cm="1"' in cell for cell in ours)
    assert "<f></f>" not in xml


def test_a_template_that_holds_a_users_figures_is_not_overwritten(run, tmp_path):
    (tmp_path / "smoothing.xlsx").write_text("my figures")
    assert "may hold your figures" in run("templates", tmp_path, fails=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my figures"]
