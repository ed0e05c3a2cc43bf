"""The report of a firm with parts, and next month's."""

import openpyxl
import pytest

from tests.assumptions.applying.test_report import rows_of
from tests.outlook.test_outlook import assert_recalculates
from tests.parts.firms import KNOWN, PARTS, TAX, firm, ledger, save
from tests.reports.test_reports import stored_values

ITEMS = [["Up", "Retail: Average price", "2025-10", None, None, 0.05]]


@pytest.mark.parametrize("sheets", [firm(), {"Ledger": ledger()}], ids=["sheets", "ledger"])
def test_it_recalculates_to_its_stored_values(run, office, tmp_path, sheets):
    books, report = save(tmp_path / "firm.xlsx", sheets), tmp_path / "report.xlsx"
    run("outlook", books, "--horizon", 17, "-o", report)
    with office.open(report) as opened:
        assert_recalculates(opened, report)


def test_a_figure_typed_in_a_part_reaches_the_first_page(run, office, tmp_path):
    books, report = save(tmp_path / "firm.xlsx", firm(), items=ITEMS), tmp_path / "report.xlsx"
    found = run("outlook", books, "-o", report, "--json")
    stored = stored_values(report)
    worst = max(found["parts"], key=lambda part: abs(part["full_year"] - part["budget"]))
    assert stored["A3"].startswith(f"Against budget, {worst['name']} is ")
    units, price = (rows_of(stored, f"Retail: {x}")[0] for x in ("Units sold", "Average price"))
    gained = 100 * stored[f"M{price}"]
    with office.open(report) as opened:
        opened.range(f"M{units}").Value = stored[f"M{units}"] + 100
        for name, move in {"Retail": gained, "Services": 0, "Total": gained}.items():
            cell = f"B{rows_of(stored, name)[0]}"
            assert opened.read(cell)[0][0] == pytest.approx(stored[cell] + move), name
        assert opened.read("A2")[0][0].startswith("With your typed figures")


def test_next_month_finds_what_was_typed_in_a_part(run, tmp_path):
    report = tmp_path / "july.xlsx"
    july = run("outlook", save(tmp_path / "firm.xlsx", firm()), "-o", report, "--json")
    august = save(tmp_path / "firm.xlsx", firm(known=KNOWN + 1))
    since = run("outlook", august, "--previous", report, "--json")["since_last"]
    assert (since["before"], since["typed_over"]) == (
        pytest.approx(july["headline"]["full_year"]),
        [],
    )

    stored, book = stored_values(report), openpyxl.load_workbook(report)
    cell = f"M{rows_of(stored, 'Services: Salaries')[0]}"
    book.active[cell] = stored[cell] + 1000
    book.save(report)
    found = run("outlook", august, "--previous", report, "--json")
    since = found["since_last"]
    assert since["before"] == pytest.approx(july["headline"]["full_year"] - 1000 * (1 + TAX))
    assert [typed["line"] for typed in since["typed_over"]] == ["Services: Salaries"]
    assert not any(part in note for part in PARTS for note in found["notes"] if "since" in note)
