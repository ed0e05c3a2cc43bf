"""A year in the life of one workbook: new actuals each month, under the same two kept sheets."""

import numpy as np
import openpyxl
import pytest

from tests.assumptions.sheets import SHEET as ASSUMPTIONS
from tests.mapping.books import (
    MONTHS,
    RENT,
    SALES,
    WAGES,
    figures,
    fill_in,
    shown,
    statement,
    table_of,
)
from tests.samples import write_xlsx

JANUARY, JUNE, OCTOBER = 24, 29, 33  # of 2025, among the figures
FROM_JUNE = np.arange(36) >= JUNE
LINES = {
    "Sales": SALES,
    "Kestrel": figures(900, 7),  # which only the mapping knows for income
    "Materials": figures(2700, 6),
    "Wages": WAGES + 400 * FROM_JUNE,
    "Rent": RENT,
}
SIGNS = {"Sales": 1, "Kestrel": 1, "Materials": -1, "Wages": -1, "Rent": -1}
RULES = {"Materials": ("Share of", 0.3, "Sales"), "Wages": ("Fixed", 5200, None)}
ITEMS = [
    ["Hire", "Wages", MONTHS[JUNE], None, 400, None, None],
    ["Lost customer", "Sales", MONTHS[OCTOBER], None, -1000, None, "Bad autumn"],
]


def type_assumptions(path):
    book = openpyxl.load_workbook(path)
    sheet = book[ASSUMPTIONS]
    rows = table_of(sheet, "Line")
    for name, rule in RULES.items():
        for heading, entry in zip(("Rule", "Value", "Of"), rule, strict=True):
            rows[name][heading].value = entry
    for item in ITEMS:
        sheet.append(item)
    book.save(path)


def copy_into(books, path, name):
    """As a button does: the new sheet takes the place of one of its name."""
    book = openpyxl.load_workbook(books)
    if name in book.sheetnames:
        del book[name]
    sheet = book.create_sheet(name)
    for row in openpyxl.load_workbook(path, data_only=True).active.iter_rows(values_only=True):
        sheet.append(row)
    book.save(books)


def post(books, month):
    book = openpyxl.load_workbook(books)
    sheet = book["Books"]
    column = sheet.max_column + 1
    for row, value in enumerate([MONTHS[month], *(line[month] for line in LINES.values())], 1):
        sheet.cell(row, column, value)
    book.save(books)


@pytest.mark.slow
def test_twelve_months_of_one_workbook(run, tmp_path):
    books = write_xlsx(tmp_path / "books.xlsx", sheets={"Books": statement(LINES, slice(JANUARY))})
    written = tmp_path / "written.xlsx"

    def press(job, sheet, edit=None):
        written.unlink(missing_ok=True)
        found = run(job, books, "-o", written, "--json")
        if edit:
            edit(written)
        copy_into(books, written, sheet)
        return found

    press("mapping", "Wadecast mapping", lambda path: fill_in(path, kinds={"Kestrel": "Income"}))
    press("assumptions", ASSUMPTIONS, type_assumptions)
    earlier = press("outlook", "Outlook")
    assert earlier["since_last"] is None

    profit = sum(sign * LINES[name] for name, sign in SIGNS.items())[JANUARY:]
    for elapsed in range(1, 12):
        post(books, JANUARY + elapsed - 1)
        press("mapping", "Wadecast mapping")
        press("assumptions", ASSUMPTIONS)
        found = press("outlook", f"Outlook ({elapsed + 1})")
        lines = {line["name"]: np.array(line["values"][elapsed:]) for line in found["lines"]}
        top, before = found["headline"], earlier["headline"]

        assert (found["questions"], top["to_date"]) == ([], profit[:elapsed].sum())
        assert lines["Materials"] == pytest.approx(0.3 * lines["Sales"])
        assert lines["Wages"] == pytest.approx((5200 + 400 * FROM_JUNE)[JANUARY + elapsed :])
        (scenario,) = found["scenarios"]
        assert scenario["full_year"] == pytest.approx(top["full_year"] - 700 * min(3, 12 - elapsed))
        change = [found["since_last"][key] for key in ("before", "from_actuals", "from_forecast")]
        assert change == pytest.approx(
            [
                before["full_year"],
                profit[elapsed - 1] - before["values"][elapsed - 1],
                top["to_go"] - sum(before["values"][elapsed:]),
            ]
        )
        assert sum(change) == pytest.approx(top["full_year"], rel=1e-12)
        earlier = found

    post(books, JANUARY + 11)
    press("assumptions", ASSUMPTIONS)
    found = press("outlook", "Outlook (13)")
    lines = {line["name"]: line for line in found["lines"]}
    assert (found["year"], found["since_last"]) == (2026, None)
    assert found["headline"]["last_year"] == profit.sum()
    assert lines["Wages"]["full_year"] == 12 * 5600
    assert shown(books)["Kestrel"]["Change to"] == "Income"
