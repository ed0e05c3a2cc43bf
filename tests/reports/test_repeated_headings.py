import io
import re
import subprocess

import numpy as np
import openpyxl
import pytest

from tests.outlook.test_outlook import assert_recalculates, statement
from tests.samples import month_ends, write_xlsx
from wadecast_books.sheets.files.load import list_sheets
from wadecast_jobs.outlook.since_last.earlier_report import read_earlier_outlook
from wadecast_jobs.reports.charts import Chart, Trace
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.repeated_headings import CONTINUED
from wadecast_jobs.reports.writer import write_page


def long_table(count, function="SUM"):
    """A total, and then the figures 1, 2, … under a heading that is a number itself."""
    page = Page("Report", is_dense=True)
    page.printed_columns = 20
    total = page.table(["Total", "Figure"], 1)
    block = page.table(["Line", *month_ends(19)], count)
    for row in range(count):
        block.put(row, 0, f"Line {row}")
        block.put(row, 1, row + 1.0, formula=f"{block.at(row - 1, 1)}+1" if row else None)
    total.put(0, 1, count * (count + 1) / 2, formula=f"{function}({block.column_range(1)})")
    return page, block


def sheet_of(page):
    return openpyxl.load_workbook(io.BytesIO(write_page(page))).active


def printed_pages(opened, tmp_path):
    opened.save_pdf(tmp_path / "report.pdf")
    command = ["pdftotext", "-layout", tmp_path / "report.pdf", "-"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return text.split("\f")[:-1]


def test_each_page_starts_with_the_headings_which_no_sum_counts(office, tmp_path):
    page, _ = long_table(150)
    (tmp_path / "report.xlsx").write_bytes(write_page(page))
    with office.open(tmp_path / "report.xlsx") as opened:
        assert_recalculates(opened, tmp_path / "report.xlsx")
        first, *later = printed_pages(opened, tmp_path)
    assert "11325" in first
    assert len(later) >= 2
    heading = f"{CONTINUED} {month_ends(1)[0]:%b %Y}"
    assert all(" ".join(text.split()).startswith(heading) for text in later)


def test_charts_rules_and_quoted_texts_below_keep_their_cells():
    page, _ = long_table(150)
    space, data = page.chart_space(), page.table(["Name", "Value"], 1)
    data.put(0, 0, "B200", formula=f'IF({data.at(0, 1)}>1E-09,"B200","")')
    data.put(0, 1, 7.0)
    page.charts[space] = Chart("bar", "", [Trace(data.row(-1, 1), data.column(0), data.column(1))])
    page.struck_cells.append((data.column(1), f"{data.fixed(0, 1)}>0"))
    sheet = sheet_of(page)
    last = sheet.max_row
    assert last > data.top + 1
    assert sheet[f"A{last}"].value == f'=IF(B{last}>1E-09,"B200","")'
    assert sheet._charts[0].series[0].val.numRef.f == f"Report!$B${last}"
    assert sheet._charts[0].anchor._from.row == last - 3
    assert sheet.conditional_formatting[f"B{last}"][0].formula == [f"$B${last}>0"]


def test_no_headings_go_into_a_range_that_text_could_upset():
    sheet = sheet_of(long_table(150, "SUMPRODUCT")[0])
    assert CONTINUED not in [cell.value for cell in sheet["A"]]


def test_folded_rows_get_folded_headings_and_no_page_break(office, tmp_path):
    page, block = long_table(300)
    block.fold(range(5, 295))
    (tmp_path / "report.xlsx").write_bytes(write_page(page))
    with office.open(tmp_path / "report.xlsx") as opened:
        (folded,) = printed_pages(opened, tmp_path)
        opened.range("A1:A400").Rows.IsVisible = True
        unfolded = printed_pages(opened, tmp_path)
    assert CONTINUED not in folded
    assert len(unfolded) > 4
    assert all(CONTINUED in text for text in unfolded[1:-1])


@pytest.mark.parametrize("groups", [19, 60])
def test_an_outlook_of_many_totals_heads_every_page_of_its_statement(run, office, tmp_path, groups):
    rng, figures = np.random.default_rng(1), {}
    for group in range(groups):
        lines = {f"Shop {group} {x} sales": rng.integers(500, 900, 48) for x in ("food", "drink")}
        figures |= lines | {f"Total shop {group}": sum(lines.values())}
    books = write_xlsx(tmp_path / "books.xlsx", statement(slice(36, 44), figures=figures))
    run("outlook", books, "-o", tmp_path / "report.xlsx")
    with office.open(tmp_path / "report.xlsx") as opened:
        assert_recalculates(opened, tmp_path / "report.xlsx")
        pages = printed_pages(opened, tmp_path)
    for text in pages:
        has_statement = bool(re.search(r"(?m)^\s*Total shop \d+( +[\d,.]+){12}", text))
        assert has_statement == bool(re.search(r"Full year +Last year", text)), text
    assert any(CONTINUED in text for text in pages) == (groups == 60)


def test_a_first_page_that_is_a_little_too_long_is_shrunk_to_fit(office, tmp_path):
    page, _ = long_table(50)
    assert CONTINUED in [cell.value for cell in sheet_of(page)["A"]]
    page.new_page()
    page.add_text("Workings")
    (tmp_path / "report.xlsx").write_bytes(write_page(page))
    with office.open(tmp_path / "report.xlsx") as opened:
        first, second = printed_pages(opened, tmp_path)
    assert ("Line 49" in first, second.split()[0]) == (True, "Workings")


def test_an_earlier_outlook_is_read_whole_across_its_repeated_headings(run, tmp_path):
    figures = {f"Shop {number} sales": np.full(48, 500.0 + number) for number in range(120)}
    books = write_xlsx(tmp_path / "books.xlsx", statement(slice(36, 44), figures=figures))
    run("outlook", books, "-o", tmp_path / "report.xlsx")
    earlier = read_earlier_outlook(list_sheets(tmp_path / "report.xlsx")[0].load())
    assert [line.name for line in earlier.lines if line.recorded is not None] == list(figures)
