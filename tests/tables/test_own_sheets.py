"""Wadecast's templates give their jobs the right table, and its reports are never the books."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from tests.reference import SPENDING, WADE, monthly_sales
from tests.samples import month_ends, table, write_xlsx
from wadecast import InputError
from wadecast_addin.cli import main
from wadecast_books.cells import address, parse_areas
from wadecast_books.request import Request
from wadecast_books.sheets.files.load import list_sheets
from wadecast_books.sheets.workbook import clicked_workbook, open_workbook
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS

TEMPLATES = Path(__file__).parents[2] / "workbook_templates"
RELEASES = Path(__file__).parents[1] / "releases"
SALES = [round(float(x)) for x in monthly_sales(30)]
BOOKS = [
    ["Month", "Actual", "Sales forecast", "Finance forecast"],
    *(
        [day, x, x + 7 - day.month, x + day.day]
        for day, x in zip(month_ends(30), SALES, strict=True)
    ),
]
STORED = {"1.0": RELEASES / "1.0/report.xlsx", "1.1": RELEASES / "06bdd3c/outlook.xlsx"}


def by_file(path, job, sheet=None, cells=None, **choices):
    selection = parse_areas(cells) if cells else ()
    found = JOBS[job].read(Inputs(open_workbook(path, sheet, selection), Request(**choices)))
    return found.books if job == "fit" else found


def by_ribbon(path, job, sheet, cells="A1"):
    sheets = {x.name: x for x in list_sheets(path)}
    grid = replace(sheets.pop(sheet).load(), selection=parse_areas(cells))
    return JOBS[job].read(
        Inputs(clicked_workbook(grid, list(sheets.values())), Request(on_ribbon=True))
    )


def history(picked):
    picked = getattr(picked, "books", picked)
    column = picked.actual if hasattr(picked, "methods") else picked.columns[0]
    return column.figures.tolist()


def source(picked):
    return getattr(picked, "books", picked).source


def rows_of(path, sheet=-1):
    """Each cell in its place, as when the sheet is copied into another workbook."""
    grid = list_sheets(path)[sheet].load()
    rows = [[None] * (grid.columns[-1] + 1) for _ in range(grid.rows[-1] + 1)]
    for row, cells in zip(grid.rows, grid.cells, strict=True):
        for column, cell in zip(grid.columns, cells, strict=True):
            rows[row][column] = cell or None
    return rows


@pytest.mark.parametrize("folder", [TEMPLATES, RELEASES / "1.0"])
@pytest.mark.parametrize("job", ["smooth", "forecast", "fit"])
def test_the_smoothing_template_gives_its_series_wherever_one_clicks(folder, job):
    path = folder / "smoothing.xlsx"
    assert history(by_file(path, job)) == pytest.approx(WADE)
    for cells in ("A1", "B1", "A5", "D4", "C8:E14", "D40", "A:A", "A1:E118"):
        assert history(by_ribbon(path, job, "Smoothing", cells)) == pytest.approx(WADE), cells


def test_the_smoothing_template_may_be_filled_in_or_emptied(tmp_path):
    rows = rows_of(TEMPLATES / "smoothing.xlsx")
    dated = [[None, *row] for row in rows]
    for row, (day, sales, *_) in zip(dated, BOOKS, strict=False):
        row[:2] = day, sales
    picked = by_file(write_xlsx(tmp_path / "dated.xlsx", dated), "fit")
    assert (history(picked), picked.driver, picked.calendar.season) == (SALES, None, 12)
    emptied = write_xlsx(tmp_path / "emptied.xlsx", [[None, *row[1:]] for row in rows])
    with pytest.raises(InputError, match="No table of figures"):
        by_file(emptied, "smooth")


def test_a_templates_workings_can_still_be_asked_for():
    path = TEMPLATES / "smoothing.xlsx"
    assert history(by_file(path, "smooth", actual=("Series",))) == pytest.approx(WADE)
    assert source(by_file(path, "smooth", actual=("Wade SSE",))).address == "C17:E118"
    assert source(by_file(path, "smooth", cells="D17:D118")).address == "C17:D118"


@pytest.mark.parametrize("has_years", [False, True], ids=["today", "as in 1.1"])
def test_the_portable_template_gives_each_job_its_own_section(tmp_path, has_years):
    rows = rows_of(TEMPLATES / "portable.xlsx")
    for row, year in zip(rows[27:], ["Year", *range(1996, 2013)], strict=False):
        row[0] = year if has_years else None
    path = write_xlsx(tmp_path / "portable.xlsx", sheets={"Portable": rows})
    for picked in (by_file(path, "combine"), by_ribbon(path, "combine", "Portable", "A1:K1")):
        assert history(picked) == pytest.approx(SPENDING)
        assert [method.name for method in picked.methods] == ["Exponential", "Regression", "Grey"]
    assert history(by_file(path, "smooth")) == pytest.approx(WADE)
    clicked = by_ribbon(path, "smooth", "Portable", "B30")
    for picked in (clicked, by_file(path, "smooth", actual=("Actual",))):
        assert history(picked) == pytest.approx(SPENDING)


@pytest.mark.parametrize("folder", [TEMPLATES, RELEASES / "1.0"])
@pytest.mark.parametrize("name", ["example1.xlsx", "example2.xlsx"])
def test_a_combining_template_gives_its_table_from_either_sheet(folder, name):
    path = folder / name
    clicks = [("Data", "A1"), ("Results", "A1:K1"), ("Results", "B6"), ("Results", "B10")]
    for picked in (by_file(path, "combine"), *(by_ribbon(path, "combine", *x) for x in clicks)):
        assert history(picked) == pytest.approx(SPENDING)
        assert [method.name for method in picked.methods] == ["y1", "y2", "y3"]


@pytest.mark.parametrize(("name", "sheet"), [("outlook.xlsx", "P&L"), ("ledger.xlsx", "Ledger")])
def test_a_click_on_a_samples_merged_title_chooses_no_periods(name, sheet):
    path = TEMPLATES / name
    (title, *_) = sorted(map(str, openpyxl.load_workbook(path)[sheet].merged_cells.ranges))
    assert history(by_ribbon(path, "outlook", sheet, title)) == history(by_file(path, "outlook"))


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    """The rows of each kind of report, made from a longer history than the books have."""
    folder = tmp_path_factory.mktemp("reports")
    longer = [
        [day, x, x + 9, x - day.month]
        for day, x in zip(month_ends(42, 2022), monthly_sales(42), strict=True)
    ]
    books = write_xlsx(folder / "books.xlsx", sheets={"Ours": [BOOKS[0], *longer]})
    for job in JOBS:
        assert main([job, str(books), "-o", str(folder / f"{job}.xlsx")]) == 0
    paths = {job: folder / f"{job}.xlsx" for job in JOBS} | STORED
    return {kind: rows_of(path) for kind, path in paths.items()}


@pytest.mark.parametrize("kind", [*JOBS, *STORED])
def test_a_report_is_passed_over_for_the_books_whatever_its_name(tmp_path, reports, kind):
    path = write_xlsx(tmp_path / "both.xlsx", sheets={"Actuals": reports[kind], "Ours": BOOKS})
    for job in ("combine", "smooth", "forecast", "outlook"):
        for picked in (by_file(path, job), by_ribbon(path, job, "Actuals", "A1:H1")):
            assert history(picked) == SALES
            note = 'Sheet "Actuals" was written by Wadecast, so the figures were read from sheet'
            assert f'{note} "Ours".' in source(picked).notes


@pytest.mark.parametrize("kind", ["forecast", "outlook", "mapping", "1.1"])
def test_a_report_is_no_budget_even_if_named_so(tmp_path, reports, kind):
    books = [row[:2] for row in BOOKS]
    path = write_xlsx(tmp_path / "both.xlsx", sheets={"Ours": books, "Budget": reports[kind]})
    picked = by_file(path, "outlook")
    assert picked.reading.mapping.budget is None
    assert "written by Wadecast, so it is no budget" in " ".join(source(picked).warnings)


@pytest.mark.parametrize("kind", ["combine", "outlook", "assumptions", "1.0"])
def test_a_report_alone_is_refused_with_the_cure(tmp_path, reports, kind):
    path = write_xlsx(tmp_path / "report.xlsx", sheets={"Copy": reports[kind]})
    for job in ("smooth", "outlook"):
        with pytest.raises(InputError, match=r"only what Wadecast wrote.*Name the file with your"):
            by_file(path, job)
        with pytest.raises(InputError, match="Open the workbook with your own figures"):
            by_ribbon(path, job, "Copy")


def test_figures_of_a_report_are_read_when_plainly_asked_for(tmp_path, reports):
    rows = reports["combine"]
    top = max(row for row, cells in enumerate(rows) if cells[:2] == ["Month", "Actual"])
    cells = f"{address(top, 0)}:{address(top + 42, 1)}"
    alone = write_xlsx(tmp_path / "alone.xlsx", sheets={"Combine": rows})
    both = write_xlsx(tmp_path / "both.xlsx", sheets={"Ours": BOOKS, "Combine": rows})
    for job in ("smooth", "forecast"):
        for picked in (
            by_file(alone, job, cells=cells),
            by_file(both, job, "Combine", cells),
            by_ribbon(both, job, "Combine", cells),
        ):
            assert history(picked) == pytest.approx(monthly_sales(42))
            assert "is a Wadecast report" in " ".join(source(picked).warnings)


def test_a_button_pressed_on_a_report_goes_back_to_the_sheet_it_was_made_from(tmp_path, reports):
    sheets = {"Actuals": BOOKS, "Ours": BOOKS[:13], "Combine": reports["combine"]}
    path = write_xlsx(tmp_path / "three.xlsx", sheets=sheets)
    for job in ("combine", "forecast"):
        assert history(by_ribbon(path, job, "Combine")) == SALES[:12]


def test_books_may_have_a_line_headed_as_a_report_is(read):
    rows = [[None, *month_ends(12)], ["What was bought", *SALES[:12]], ["What was used"]]
    picked = read([*rows, ["Flour", *SALES[12:24]]], "forecast")
    assert [column.figures.tolist() for column in picked.columns] == [SALES[:12], SALES[12:24]]


def test_combine_can_be_pressed_again_on_its_report(excel):
    excel.fill(table())
    excel.press("WadecastCombine")
    excel.select("A1")
    excel.press("WadecastCombine")
    assert not excel.messages
    books, first, second = excel.sheet_names
    note = (
        f'Sheet "{first}" was written by Wadecast, so the figures were read from sheet "{books}".'
    )
    assert note in excel.cells(second).values()
    assert excel.row_after(second, "SSE", 3) == excel.row_after(first, "SSE", 3)
