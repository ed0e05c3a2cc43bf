"""The link from the top of the assumptions sheet to its items."""

import openpyxl

from tests.assumptions.applying.books import LINES, workbook


def test_the_link_leads_to_the_first_empty_item_and_is_no_formula(run, tmp_path):
    books = workbook(tmp_path / "books.xlsx", LINES, items=[["Hire", "Wages", "2025-10", None, 9]])
    run("assumptions", books, "-o", tmp_path / "sheet.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "sheet.xlsx").active
    hire = next(cell.row for cell in sheet["A"] if cell.value == "Hire")
    assert sheet["A3"].value == f"Go to the items and scenarios, which start in row {hire}"
    assert sheet["A3"].hyperlink.location == f"A{hire + 1}"
