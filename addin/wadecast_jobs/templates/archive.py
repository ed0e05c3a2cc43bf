"""A made-up bakery's archive of forecasts, with its scorecard and consensus as live formulas."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from wadecast import functions
from wadecast_books import SOURCE_HEADING
from wadecast_jobs.reports.styles import (
    DAY,
    GENERAL,
    MONTH,
    SHORT_PERCENT,
    WHOLE,
    WHOLE_AMOUNT,
)
from wadecast_jobs.reports.xlsx_file import XlsxFile
from wadecast_jobs.templates.template_sheet import CREATED, TemplateSheet

# Months count from January of the first year. The last round follows the last actual.
_FIRST_YEAR, _ACTUALS, _ROUNDS, _LEADS = 2022, 55, 24, 7
_SALES_MISSED = 43  # an August
# Each product's sales a month, its growth a year, its best month and how far that stands out.
_PRODUCTS = {
    "Bread": (182_000, 0.03, 11, 0.04),
    "Cakes": (96_000, 0.07, 12, 0.18),
    "Pastries": (64_000, 0.10, 4, 0.08),
    "Sandwiches": (121_000, 0.05, 7, 0.14),
}
_LIST = {
    "Line": GENERAL,
    "Forecaster": GENERAL,
    "Made": DAY,
    "Period": MONTH,
    "Value": WHOLE_AMOUNT,
}
_CONSENSUS = [GENERAL, MONTH, WHOLE, *[WHOLE_AMOUNT] * 3, GENERAL]
_SCORECARD = [GENERAL, GENERAL, WHOLE, WHOLE, WHOLE_AMOUNT, *[SHORT_PERCENT] * 2, GENERAL]
_TOP, _NOTE_WIDTH = 9, 24

_Row = tuple[str, str, dt.date | None, dt.date, int]


def archive_template() -> bytes:
    xlsx, rows = XlsxFile("Wadecast archive", created=CREATED), list(_rows())
    _write_list(TemplateSheet(xlsx, "Archive", len(_LIST)), rows)
    _write_results(TemplateSheet(xlsx, "Results", len(_CONSENSUS) + 1 + len(_SCORECARD)), rows)
    return xlsx.finish()


def _rows() -> Iterator[_Row]:
    """Sales knows its orders, and hopes beyond them. The re-forecast is sober but knows less, and
    the budget was set long before.
    """
    random, months = np.random.RandomState(3), np.arange(_ACTUALS + _LEADS)
    for product, (size, growth, best_month, swing) in _PRODUCTS.items():
        season = 1 + swing * np.cos((months + 1 - best_month) * np.pi / 6)
        expected = size * (1 + growth) ** (months / 12) * season
        surprise = np.convolve(random.normal(0, 0.03, len(months)), [1, 0.7, 0.5, 0.3])
        actual = expected * (1 + surprise[: len(months)])
        budget = expected * (1.02 + random.normal(0, 0.03, len(months) // 12 + 1)[months // 12])
        for month in range(_ACTUALS):
            yield product, "Actual", None, _day(month, 1), round(actual[month])
        for made in range(_ACTUALS + 1 - _ROUNDS, _ACTUALS + 1):
            for lead in range(_LEADS):
                month, hope = made + lead, 0.02 * max(0, lead - 1)
                sober = (actual[month] + expected[month]) / 2
                said = {
                    "Sales": actual[month] * random.normal(1 + hope, 0.012 + hope / 2),
                    "Budget": budget[month],
                    "Re-forecast": sober * random.normal(1, 0.022 + 0.002 * lead),
                }
                for who, value in said.items():
                    if (who, made) != ("Sales", _SALES_MISSED):
                        yield product, who, _day(made, 8), _day(month, 1), 100 * round(value / 100)


def _day(month: int, day: int) -> dt.date:
    return dt.date(_FIRST_YEAR + month // 12, month % 12 + 1, day)


def _write_list(sheet: TemplateSheet, rows: list[_Row]) -> None:
    for column, (heading, numbers) in enumerate(_LIST.items()):
        is_text = numbers is GENERAL
        sheet.cells.write(0, column, heading, sheet.xlsx.format("corner" if is_text else "heading"))
        style = sheet.xlsx.format("left input" if is_text else "input", numbers)
        sheet.cells.write_column(1, column, [row[column] for row in rows], style)
    sheet.cells.freeze_panes(1, 0)
    sheet.cells.repeat_rows(0)


def _write_results(sheet: TemplateSheet, rows: list[_Row]) -> None:
    xlsx, cells, last = sheet.xlsx, sheet.cells, len(_CONSENSUS) + len(_SCORECARD)
    sheet.write_text(0, 0, last, "Whom to trust, and what number to use", "title")
    advice = (
        "The figures are made up: Sales is best for next month, and runs high further out. To use "
        "your own, clear the blue cells on the Archive sheet and paste your list there. Add each "
        "new round below. Press Combine on the Wadecast tab for a report with charts."
    )
    sheet.write_text(1, 0, last, advice)
    # These two mark the sheet as Wadecast's own, so that no button takes it for the books.
    sheet.write_text(2, 0, last, SOURCE_HEADING, "section")
    sheet.write_text(3, 0, last, 'Sheet "Archive", range A:E.')
    for row, label, hint in (
        (5, "Line", "Type a product's name to see it alone."),
        (6, "Own forecast", "Type FALSE to leave out Wadecast's own forecast."),
    ):
        cells.write_string(row, 0, label, xlsx.format("label"))
        cells.write_blank(row, 1, None, xlsx.format("left input"))
        cells.write_string(row, 2, hint, xlsx.format("running aside"))
    listed = [tuple(_LIST), *rows]
    for left, title, name, formats in (
        (0, "The consensus, with its 80 % range", "COMBINE_CONSENSUS", _CONSENSUS),
        (len(_CONSENSUS) + 1, "The scorecard", "COMBINE_SCORECARD", _SCORECARD),
    ):
        sheet.write_text(_TOP - 1, left, left + len(formats) - 1, title, "section")
        formula, result = f"={name}(Archive!$A:$E,$B$6,$B$7)", getattr(functions, name)(listed)
        sheet.spill_table(_TOP, left, formula, result, formats)
        note = left + len(formats) - 1
        cells.set_column(note, note, _NOTE_WIDTH, xlsx.format("running aside"))
