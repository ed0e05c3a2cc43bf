"""What the templates share: live formulas stored with their values, and the papers' figures."""

import csv
import datetime as dt
from importlib.resources import files
from typing import Any

from xlsxwriter.worksheet import Worksheet

from wadecast.cells.output import Rows
from wadecast_jobs.reports import charts
from wadecast_jobs.reports.charts import Chart
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.styles import GENERAL, LOOKS, NumberFormat
from wadecast_jobs.reports.xlsx_file import XlsxFile, text_height

CREATED = dt.datetime(2026, 1, 1)  # fixed, so that the same template is the same file
COLUMN_WIDTH = 13


class _SpillSheet(Worksheet):  # type: ignore[misc]
    def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
        """Store a spilled cell's error value, which XlsxWriter can store only with a formula."""
        if formula:
            super()._xml_formula_element(formula, result, list(attributes))
        else:
            self._xml_number_element(_Verbatim(result), attributes)


class _Verbatim(str):
    __slots__ = ()

    def __format__(self, spec: str) -> str:
        return str(self)


class TemplateSheet:
    def __init__(self, xlsx: XlsxFile, name: str, columns: int) -> None:
        self.xlsx, self.cells = xlsx, xlsx.sheet(name, _SpillSheet)
        self.cells.set_column(0, columns - 1, COLUMN_WIDTH)

    def write_text(self, row: int, first: int, last: int, text: str, look: str = "prose") -> None:
        self.cells.merge_range(row, first, row, last, text, self.xlsx.format(look))
        self.cells.set_row(row, text_height(text, look, COLUMN_WIDTH * (last - first + 1)))

    def write_headings(self, row: int, column: int, texts: list[str]) -> None:
        self.cells.write_row(row, column, texts, self.xlsx.format("heading"))

    def spill(
        self, row: int, column: int, formula: str, result: float | Rows, numbers: NumberFormat
    ) -> None:
        """Write a dynamic array formula, even for one cell, or Excel would put @ before it."""
        rows: Rows = result if isinstance(result, list) else [[result]]
        style = self.xlsx.format("cell", numbers)
        last = row + len(rows) - 1, column + len(rows[0]) - 1
        self.cells.write_dynamic_array_formula(row, column, *last, formula, style, rows[0][0])
        for down, values in enumerate(rows):
            for along, value in enumerate(values):
                if value is None:
                    self.cells.write_formula(row + down, column + along, "=", style, "#N/A")
                elif down or along:
                    self.cells.write(row + down, column + along, value, style)

    def spill_table(
        self, row: int, column: int, formula: str, result: Rows, formats: list[NumberFormat]
    ) -> None:
        """Write a formula that spills a labelled table, whose columns of text are `GENERAL`.

        Whole columns take the formats, so that the table can grow.
        """
        headings, *body = result
        last = row + len(body), column + len(headings) - 1
        corner = self.xlsx.workbook.add_format({**LOOKS["corner"], "indent": 1})
        self.cells.write_dynamic_array_formula(row, column, *last, formula, corner, headings[0])
        for along, numbers in enumerate(formats):
            is_text, at = numbers is GENERAL, column + along
            style = self.xlsx.format("running aside" if is_text else "unseen", numbers)
            self.cells.set_column(at, at, COLUMN_WIDTH, style)
            self.cells.write_column(row + 1, at, [values[along] for values in body], style)
            if along:
                heading = corner if is_text else self.xlsx.format("heading")
                self.cells.write(row, at, headings[along], heading)

    def chart(self, row: int, column: int, chart: Chart, columns: int) -> None:
        drawn = charts.draw(
            self.xlsx.workbook, self.cells.name, chart, columns * (7 * COLUMN_WIDTH + 5) - 14
        )
        self.cells.insert_chart(row, column, drawn, {"x_offset": 10, "description": chart.title})


def add_plain_page(xlsx: XlsxFile, page: Page) -> None:
    """Add a page as a sheet of a template. It may have drop-downs, but no formulas or charts."""
    assert page.widths is not None
    sheet, widths = xlsx.sheet(page.name), page.widths
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    for row, content in enumerate(page.rows):
        for column, (value, _, look, numbers) in content.entries.items():
            if content.prose:
                sheet.merge_range(row, 0, row, len(widths) - 1, value, xlsx.format(look))
                sheet.set_row(row, text_height(value, look, sum(widths)))
            else:
                sheet.write(row, column, value, xlsx.format(look, numbers))
    for cells, choices in page.drop_downs:
        sheet.data_validation(
            *cells, {"validate": "list", "source": f"={choices}", "show_error": False}
        )


def sample_advice(books: str) -> str:
    """Return the line under a sample's title, by which the reader knows the sample's sheets."""
    return (
        f"Made-up figures: keep yours in another workbook. Click in the {books}, and press Outlook."
    )


def paper_figures(name: str) -> dict[str, list[float]]:
    text = files("wadecast_jobs.templates").joinpath("data", name).read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    return {key: [float(row[key]) for row in rows] for key in rows[0]}
