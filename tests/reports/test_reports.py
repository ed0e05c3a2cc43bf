import re
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest

from tests.reference import FITS, GDP, PAPER, SPENDING, WADE, monthly_sales, near, random_table
from tests.samples import month_ends, table, turned, write_xlsx
from wadecast.functions.registry import CATALOGUE

LONG = "华东地区销售部门多元线性回归与季节调整组合模型"
TRICKY = [
    '=HYPERLINK("http://example.invalid","x")',
    "+A1",
    "@x",
    "http://example.invalid",
    "<r>b</r>",
    "{=1}",
]


def comparison(periods, methods, future=2, level=1000.0):
    actual, forecasts = random_table(periods, periods + future, methods, level)
    columns = [
        ["Actual", *actual[:periods]],
        *([f"{LONG}{at}", *one] for at, one in enumerate(forecasts.T)),
    ]
    return turned([["Month", *month_ends(periods + future)], *columns])


def ragged(bias=1.0, disjoint=False):
    """The first method skips periods, the second joins late, and the third stops early."""
    rows = comparison(30, 3, future=4)
    absent = [(5, 12, 13, 33), range(1, 21 if disjoint else 4), range(18 if disjoint else 28, 35)]
    for at, row in enumerate(rows[1:], 1):
        row[2:] = [
            None if at in gaps else x * bias for x, gaps in zip(row[2:], absent, strict=True)
        ]
    return rows


def histories(*series):
    columns = [[f"Centre {at}", *values] for at, values in enumerate(series)]
    return turned([["Month", *month_ends(max(map(len, series)), 2001)], *columns])


def with_events():
    sales, events = monthly_sales(48).tolist(), [None] * 54
    sales[9], sales[40], sales[47] = None, None, 3 * sales[47]
    for at in (15, 26, 39, 50):
        events[at] = "Easter"
    return turned([["Month", *month_ends(54, 2001)], ["Sales", *sales], ["Event", *events]])


PAPER_TABLE = turned([["Year", *range(1996, 2013)], ["Spending", *SPENDING], ["GDP", *GDP]])
ERRORS = [["e1", "e2", "e3"], *(np.array(SPENDING)[:, None] - FITS).tolist()]
CASES = {
    "combine 3 x 10": ("combine", comparison(10, 3)),
    "combine 12 x 240": ("combine", comparison(240, 12, level=2e9)),
    "combine logs": ("combine", comparison(14, 2), "--power", "0"),
    "combine power": ("combine", comparison(14, 3), "--power", "-1.5"),
    "combine zeros, twins, perfect": (
        "combine",
        [["Actual", "A", "B", "C"], *([x, x + 1, x + 1, x] for x in (4, 0, -3, 5, 9))],
    ),
    "combine one method, one period": (
        "combine",
        [["Year", "Actual", "Plan"], [2024, 5, 6], [2025, None, 7]],
    ),
    "combine ragged": ("combine", ragged()),
    "combine ragged, biased": ("combine", ragged(1.1)),
    "combine ragged, biased, logs": ("combine", ragged(1.1), "--power", "0"),
    "combine ragged, biased, power": ("combine", ragged(1.1), "--power", "-1.5"),
    "combine no complete period": ("combine", ragged(1.1, disjoint=True)),
    "combine only the weightless present": (
        "combine",
        [["Actual", "A", "B", "C"], *([x, x + 1, x, x + 2] for x in (4, 7, 3, 9)), [6, 5, None, 8]],
    ),
    "combine errors": ("combine", ERRORS),
    "smooth": ("smooth", turned([["t", *range(1, 13)], ["y", *WADE]]), "--m", "3"),
    "smooth 240": ("smooth", histories(monthly_sales(240))),
    "smooth constant": ("smooth", histories([5] * 6)),
    "fit with a driver": ("fit", [*PAPER_TABLE, [2013, None, 25000]], "--horizon", "2"),
    "fit on time": ("fit", histories(monthly_sales(30)), "--horizon", "1"),
    "fit constant": ("fit", histories([7.5] * 6)),
    "forecast": ("forecast", histories(monthly_sales(48))),
    "forecast 3 points": ("forecast", histories([4, -2, 3]), "--horizon", "1"),
    "forecast adjusted": ("forecast", with_events(), "--floor", "1100", "--cap", "1600"),
    "forecast many": (
        "forecast",
        histories([None] * 9 + [*monthly_sales(21)], monthly_sales(30, 2), [3, 4, 6]),
        "--horizon",
        "14",
    ),
}


@pytest.fixture
def make(run, tmp_path):
    def make(command, rows, *flags):
        run(
            command,
            write_xlsx(tmp_path / "input.xlsx", rows),
            "-o",
            tmp_path / "report.xlsx",
            *flags,
        )
        return tmp_path / "report.xlsx"

    return make


def stored_values(path):
    """By address, with dates as the numbers that a spreadsheet holds."""
    sheet = openpyxl.load_workbook(path, data_only=True).active
    return {
        cell.coordinate: openpyxl.utils.datetime.to_excel(cell.value)
        if cell.is_date
        else cell.value
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None
    }


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_libreoffice_recalculates_a_report_to_its_stored_values(make, office, case):
    path = make(*CASES[case])
    (sheet,), stored = openpyxl.load_workbook(path).worksheets, stored_values(path)
    formulas = [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert len(formulas) > 5
    assert not any(name in cell.value for cell in formulas for name in CATALOGUE)
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
    with office.open(path) as opened:
        opened.recalculate()
        values = opened.read(f"A1:{sheet.dimensions.partition(':')[2]}")
    for cell in formulas:
        value = values[cell.row - 1][cell.column - 1]
        assert value == near(stored[cell.coordinate]), cell.value
        assert not str(value).startswith("#") or (value, case) == ("#N/A", "forecast many")


def find(values, label, occurrence=0):
    return [
        int(at[1:]) for at, value in values.items() if value == label and re.fullmatch(r"A\d+", at)
    ][occurrence]


@pytest.mark.parametrize(
    ("values", "outcome"),
    [
        ([7.5] * 6, "failed"),
        ([5, 7, 9, 11, 13, 15], "passed"),
        ([5, 7.2, 8.9, 11.1, 13, 14.8], "passed"),
        ([5, 9, 6, 6, 9, 5], "failed"),
    ],
    ids=["constant", "exact line", "trend", "no trend"],
)
def test_the_slope_check_passes_only_where_there_is_a_slope(make, values, outcome):
    stored = stored_values(make("fit", histories(values)))
    assert stored[f"D{find(stored, 'Regression: p slope')}"] == outcome


def test_the_drop_down_switches_the_combination_in_the_charts(make, office):
    path = make("combine", table(list(range(1996, 2013))))
    stored = stored_values(path)
    choice, weights, first = (
        find(stored, "Combination shown"),
        find(stored, "Combination shown", 1),
        find(stored, 1996),
    )
    misses = find(stored, "Misses") + 3
    (rule,) = openpyxl.load_workbook(path).active.data_validations.dataValidation
    with zipfile.ZipFile(path) as archive:
        assert f"$E${misses}:$E${misses + 16}" in archive.read("xl/charts/chart1.xml").decode()
    with office.open(path) as opened:
        assert ["GIOWA SSE"] in opened.read(rule.formula1)
        opened.range(f"B{choice}").String = "GIOWA SSE"
        assert [row[0] for row in opened.read(f"B{first}:B{first + 16}")] == pytest.approx(
            PAPER["induced_sse"], abs=0.06
        )
        assert [row[0] for row in opened.read(f"E{misses}:E{misses + 16}")] == pytest.approx(
            np.subtract(PAPER["induced_sse"], SPENDING), abs=0.06
        )
        opened.range(f"B{choice}").String = "SSE"
        assert opened.read(f"B{weights}") == [[pytest.approx(0.019321, abs=1e-6)]]


def test_the_drop_down_switches_the_series_in_the_chart(make, office):
    second = monthly_sales(30, 2)
    path = make("forecast", histories(monthly_sales(30), second))
    stored = stored_values(path)
    top = find(stored, "Row") + 1
    with office.open(path) as opened:
        opened.range(f"B{find(stored, 'Series shown')}").String = "2. Centre 1"
        assert [row[0] for row in opened.read(f"C{top}:C{top + 29}")] == second.tolist()


@pytest.mark.parametrize("command", ["combine", "forecast"])
def test_headings_stay_text(make, command):
    actual, forecasts = random_table(1, 12, len(TRICKY))
    rows = turned(
        [
            ["Month", *month_ends(12)],
            ["Actual", *actual],
            *([name, *one] for name, one in zip(TRICKY, forecasts.T, strict=True)),
        ]
    )
    path = make(command, rows)
    cells = [cell for row in openpyxl.load_workbook(path).active.iter_rows() for cell in row]
    assert set(TRICKY) <= {cell.value.strip() for cell in cells if cell.data_type == "s"}
    assert not any(
        cell.hyperlink or (cell.data_type == "f" and "HYPERLINK" in cell.value) for cell in cells
    )
    with zipfile.ZipFile(path) as archive:
        chart = archive.read("xl/charts/chart1.xml").decode()
    assert all(
        re.fullmatch(r"\w+![$\w:]+", formula) for formula in re.findall("<c:f>(.*?)</c:f>", chart)
    )


@pytest.mark.parametrize(
    "case", ["combine 12 x 240", "smooth 240", "fit with a driver", "forecast many"]
)
@pytest.mark.slow
def test_no_figure_is_too_wide_to_print(make, office, tmp_path, case):
    with office.open(make(*CASES[case])) as opened:
        opened.save_pdf(tmp_path / "report.pdf")
    text = subprocess.run(
        ["pdftotext", tmp_path / "report.pdf", "-"], capture_output=True, text=True, check=True
    ).stdout
    assert "What was used" in text
    assert "###" not in text
