"""A result as one flat table, and that table as a CSV file or a workbook."""

import csv
import datetime as dt
import io
import re
from dataclasses import dataclass
from typing import NamedTuple

from wadecast.errors import InputError
from wadecast_books import DATA_FORMAT, DATA_HEADINGS, DATA_SHEET, DATA_TABLE, SHEET_ROWS
from wadecast_jobs.reports.safe_text import cell_text

_WIDTHS = (18, 36, 12, 16, 16, 3, 70)
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


class DataRow(NamedTuple):
    part: str
    line: str
    period: dt.date
    version: str
    value: float


@dataclass(frozen=True)
class DataTable:
    rows: list[DataRow]
    description: str
    remarks: list[str]  # on what was assumed to make it
    is_whole: bool  # false if it has only one part of the business, or some of the lines

    def as_csv(self) -> bytes:
        """Return the file, marked as UTF-8 so that Excel reads any name."""
        text = io.StringIO()
        rows = (
            (_as_text(part), _as_text(line), period.isoformat(), _as_text(version), value)
            for part, line, period, version, value in self.rows
        )
        csv.writer(text).writerows([DATA_HEADINGS, *rows])
        return text.getvalue().encode("utf-8-sig", errors="replace")

    def as_xlsx(self, *, date_1904: bool = False) -> bytes:
        # A printout need not wait for XlsxWriter.
        from wadecast_jobs.reports.xlsx_file import XlsxFile

        if len(self.rows) >= SHEET_ROWS:
            raise InputError(
                f"The data table has {len(self.rows):,} rows, which do not fit on a sheet. Use "
                "fewer lines or scenarios, or have the command write it as a CSV file."
            )
        xlsx = XlsxFile(DATA_SHEET, date_1904=date_1904)
        sheet, last_column = xlsx.sheet(DATA_SHEET), len(DATA_HEADINGS) - 1
        dates = xlsx.workbook.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        amounts = xlsx.workbook.add_format({"num_format": "#,##0.00"})
        columns = [{"header": heading} for heading in DATA_HEADINGS]
        sheet.add_table(0, 0, len(self.rows), last_column, {"name": DATA_TABLE, "columns": columns})
        for row, (part, line, period, version, value) in enumerate(self.rows, 1):
            for column, name in ((0, part), (1, line), (3, version)):
                sheet.write_string(row, column, cell_text(name))
            sheet.write_datetime(row, 2, period, dates)
            sheet.write_number(row, 4, value, amounts)
        mark = " ".join([f"Data format {DATA_FORMAT}.", self.description, *self.remarks])
        sheet.write_string(0, last_column + 2, mark)
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
        sheet.print_area(0, 0, len(self.rows), last_column)
        sheet.repeat_rows(0)
        return xlsx.finish()


def format_in(cell: object) -> int:
    """Return the number of the format mark with which a cell starts, or 0."""
    mark = re.match(r"Data format (\d+)", str(cell))
    return int(mark[1]) if mark else 0


def _as_text(name: str) -> str:
    """Return a name that Excel will not run as a formula when it opens a CSV file."""
    return f"'{name}" if name.startswith(_STARTS_A_FORMULA) else name
