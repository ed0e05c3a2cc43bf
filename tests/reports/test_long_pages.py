import re
import zipfile

import openpyxl
import pytest

from tests.reference import monthly_sales
from tests.samples import month_ends, write_xlsx


@pytest.mark.parametrize("data_only", [True, False])
def test_a_page_written_to_save_memory_has_the_same_cells(run, tmp_path, monkeypatch, data_only):
    lines = [[f"A & <b> {at}", *monthly_sales(30, seed=at).tolist()] for at in range(3)]
    source = write_xlsx(tmp_path / "books.xlsx", [["Line", *month_ends(30)], *lines])

    def cells():
        run("forecast", source, "-o", tmp_path / "report.xlsx")
        return list(
            openpyxl.load_workbook(tmp_path / "report.xlsx", data_only=data_only).active.values
        )

    usual = cells()
    assert {tuple(line[:1]) for line in lines} <= {row[:1] for row in usual}
    monkeypatch.setattr("wadecast_jobs.reports.page._LONG", 0)
    assert cells() == usual


def test_each_row_of_a_series_has_the_height_that_its_name_needs(run, tmp_path):
    names = ["Rent", "Repairs and maintenance of the plant, the vehicles and all other equipment"]
    lines = [[name, *monthly_sales(30, seed=at).tolist()] for at, name in enumerate(names)]
    source = write_xlsx(tmp_path / "books.xlsx", [["Line", *month_ends(30)], *lines])
    run("forecast", source, "-o", tmp_path / "report.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx").active
    for name, is_tall in zip(names, (False, True), strict=True):
        rows = [cell.row for cell in sheet["A"] if cell.value == name]
        assert len(rows) > 42
        assert {bool(sheet.row_dimensions[row].height) for row in rows} == {is_tall}
    # Excel refuses a row that comes twice, which openpyxl lets pass.
    with zipfile.ZipFile(tmp_path / "report.xlsx") as archive:
        written = re.findall(rb'<row r="(\d+)"', archive.read("xl/worksheets/sheet1.xml"))
    assert len(written) == len(set(written))
