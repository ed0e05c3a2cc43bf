"""The report's formulas, recalculated by LibreOffice before and after sales are typed over."""

from itertools import pairwise

import openpyxl
import pytest

from tests.assumptions.applying.books import LINES, workbook
from tests.mapping.books import THIS_YEAR, figures, statement
from tests.outlook.test_outlook import assert_recalculates
from tests.reports.test_reports import stored_values

RULES = ["Materials", "Share of", 0.3, "Sales"], ["Power", "Share of", None, "Total income"]
ITEMS = [
    ["Dearer", "Materials", "2025-12", None, 100, 0.1],
    ["=Hire", "Wages", "2025-10", None, 400],
    ["Slump", "Sales", "2025-11", None, -1000, None, "Bad year"],
]
FULL_YEAR, VARIANCE, LOW, HIGH = "NQST"


def rows_of(values, label):
    return [int(at[1:]) for at, value in values.items() if value == label and at[0] == "A"]


@pytest.fixture
def report(run, books, tmp_path):
    path = tmp_path / "report.xlsx"
    run("outlook", books(*RULES, items=ITEMS, Budget=statement(LINES, THIS_YEAR)), "-o", path)
    return path


def test_shares_the_answer_and_the_scenarios_follow_typed_sales(report, office):
    stored = stored_values(report)
    sales, materials, power, wages, profit, bad = (
        rows_of(stored, name)[0]
        for name in ("Sales", "Materials", "Power", "Wages", "Net profit", "Bad year")
    )
    of_power = LINES["Power"][24:31].sum() / LINES["Total income"][24:31].sum()
    gained = 10_000 * (1 - 0.3 * 1.1 - of_power)
    moves = {
        f"M{materials}": 3300,
        f"M{power}": 10_000 * of_power,
        f"L{materials}": 0,
        f"{FULL_YEAR}{profit}": gained,
        f"{VARIANCE}{profit}": gained,
        f"B{bad}": gained,
        f"C{bad}": 0,
        f"{LOW}{wages}": 0,
    }
    with office.open(report) as opened:
        assert_recalculates(opened, report)
        assert opened.read("A2")[0][0].startswith("Net profit is heading for")
        opened.range(f"M{sales}").Value = stored[f"M{sales}"] + 10_000
        for cell, move in moves.items():
            assert opened.read(cell)[0][0] == pytest.approx(stored[cell] + move), cell
        for row in (sales, materials, profit):
            assert opened.read(f"{LOW}{row}:{HIGH}{row}") == [["n/a"] * 2]
        (chances,) = rows_of(stored, "Each line's chance of making budget")
        for name in ("Sales", "Materials", "Net profit"):
            row = next(row for row in rows_of(stored, name) if row > chances)
            assert opened.read(f"B{row}") == [["n/a"]]
        assert opened.read(f"E{bad}:G{bad}") == [["n/a"] * 3]
        full, above = (stored[f"{column}{profit}"] + gained for column in (FULL_YEAR, VARIANCE))
        assert opened.read("A2")[0][0].startswith(
            f"With your typed figures, Net profit comes to {full:,.0f}, {above:,.0f} above budget."
        )
        opened.range(f"M{sales}").Value = stored[f"M{sales}"]
        assert_recalculates(opened, report)


def test_the_first_page_has_each_scenario_beside_the_outlook(run, report):
    found, stored = run("outlook", report.with_name("books.xlsx"), "--json"), stored_values(report)
    first_break = openpyxl.load_workbook(report).active.row_breaks.brk[0].id
    for name, line in (("The outlook", found["headline"]), ("Bad year", found["scenarios"][0])):
        (row,) = rows_of(stored, name)
        assert row < first_break
        assert (stored[f"B{row}"], stored[f"G{row}"]) == pytest.approx(
            (line["full_year"], line["chance"])
        )


def test_each_item_is_a_step_in_the_bridge_and_its_name_stays_text(report):
    stored, sheet = stored_values(report), openpyxl.load_workbook(report).active
    (bridge,) = rows_of(stored, "Chart data: the bridge")
    (step,) = (row for row in rows_of(stored, "=Hire") if row > bridge)
    assert (stored[f"B{step}"], sheet[f"A{step}"].data_type) == (pytest.approx(-1200), "s")
    assert all(row < bridge for row in rows_of(stored, "Slump"))


def test_a_share_is_live_in_the_forecast_report_too(run, books, office, tmp_path):
    path = tmp_path / "report.xlsx"
    run("forecast", books(*RULES, items=ITEMS), "--horizon", "5", "-o", path)
    stored = stored_values(path)
    sales, materials = (f"D{rows_of(stored, name)[-1]}" for name in ("Sales", "Materials"))
    with office.open(path) as opened:
        assert_recalculates(opened, path)
        opened.range(sales).Value = 10_000
        assert opened.read(materials)[0][0] == pytest.approx(3400)


def test_the_printout_gives_a_column_one_number_of_decimals(run, books):
    printed = run("outlook", books()).splitlines()
    rows = [row for row in printed if row.startswith(("Sales  ", "Power  "))]
    assert len(rows) == 2
    assert not any("." in row for row in rows)


def test_the_copy_of_the_main_lines_cannot_be_typed_over(run, books, tmp_path):
    path = tmp_path / "report.xlsx"
    run("outlook", books(lines={f"Cost {n}": figures(900, n) for n in range(35)}), "-o", path)
    (refusal,) = openpyxl.load_workbook(path).active.data_validations.dataValidation
    copy, whole = rows_of(stored_values(path), "Total costs")[:2]
    assert (f"M{copy}" in refusal, f"M{whole}" in refusal) == (True, False)
    assert (refusal.formula1, refusal.showErrorMessage) == ("FALSE", True)


@pytest.mark.parametrize(
    "section",
    ["Wadecast's own figures", "At this point of earlier years", "Chart data: the bridge"],
)
def test_workings_in_thousands_say_so(run, tmp_path, section):
    large = {name: 1000 * values for name, values in LINES.items()}
    books = workbook(tmp_path / "books.xlsx", large, periods=slice(31))
    run("outlook", books, "-o", tmp_path / "report.xlsx")
    stored = stored_values(tmp_path / "report.xlsx")
    (row,) = rows_of(stored, section)
    assert stored[f"A{row + 1}"].endswith("Amounts are in thousands.")


def test_the_bottom_line_is_on_the_first_page_though_long_names_wrap(run, books, tmp_path):
    stem = "Costs of the cafes, restaurants and takeaway food services in region"
    lines = {f"{stem} {chr(65 + n // 26)}{chr(97 + n % 26)}": figures(900, n) for n in range(35)}
    run("outlook", books(lines=lines), "-o", tmp_path / "report.xlsx")
    first_break = openpyxl.load_workbook(tmp_path / "report.xlsx").active.row_breaks.brk[0].id
    assert rows_of(stored_values(tmp_path / "report.xlsx"), "Total costs")[0] <= first_break


def test_an_items_effect_is_what_it_adds_to_an_outlook_of_those_above_it(run, books, tmp_path):
    items = [
        ["Deal", "Sales", "2025-09", None, 700],
        ["Prices", "Total income", "2025-10", None, None, "10%"],
        ["Waste", "Materials", "2025-08", None, None, "5%"],
        ["Second deal", "Sales", "2025-11", None, 300, "2%"],
    ]
    years = [
        run("outlook", books(*RULES, items=items[:count]), "--json")["headline"]["full_year"]
        for count in range(len(items) + 1)
    ]
    run("outlook", books(*RULES, items=items), "-o", tmp_path / "report.xlsx")
    stored = stored_values(tmp_path / "report.xlsx")
    effects = [stored[f"B{rows_of(stored, item[0])[0]}"] for item in items]
    assert effects == pytest.approx([after - before for before, after in pairwise(years)])
