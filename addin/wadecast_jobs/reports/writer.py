"""Turns a laid-out page into a one-sheet workbook in which nothing is cut off."""

from dataclasses import dataclass, replace
from typing import Any

from wadecast_jobs.reports import charts
from wadecast_jobs.reports.cell_writer import CellWriter
from wadecast_jobs.reports.column_widths import DROP_DOWN_COLUMNS, READING_WIDTH, column_widths
from wadecast_jobs.reports.page import Entry, Page, Row, entry_in
from wadecast_jobs.reports.page_breaks import page_breaks
from wadecast_jobs.reports.quick_sheet import QuickSheet
from wadecast_jobs.reports.quick_workbook import QuickWorkbook
from wadecast_jobs.reports.repeated_headings import with_repeated_headings
from wadecast_jobs.reports.row_run import RowRun
from wadecast_jobs.reports.safe_text import LITERAL, xml_text
from wadecast_jobs.reports.styles import LOOKS
from wadecast_jobs.reports.xlsx_file import LINE_POINTS, XlsxFile, text_height

_MOST_ROWS_IN_MEMORY = 20_000  # a larger sheet goes through a temporary file
_WIDEST_UPRIGHT = 175.0
# A page's printable height over its width, on its side and upright, for A4 and Letter alike.
_PAGE_SHAPES = (0.64, 1.28)
_PIXELS, _POINTS = 7, 0.75
_ANY_FIGURE = "00,000"
# Wider columns print smaller, so that more rows fit on a page. Beyond these the print is too small.
_STRETCHES = (1.0, 1.04, 1.08, 1.12, 1.16, 1.2)


@dataclass(frozen=True)
class _Layout:
    widths: list[float]
    printed_columns: int
    prose_columns: int  # that sentences and charts span
    is_upright: bool

    @property
    def page_height(self) -> float:
        """A printed page's height in points, before the sheet is shrunk to the paper's width."""
        pixels = sum(map(_pixels, self.widths[: self.printed_columns]))
        return pixels * _POINTS * _PAGE_SHAPES[self.is_upright]


def write_page(page: Page, *, date_1904: bool = False) -> bytes:
    """Return the .xlsx file.

    A large page is emptied as it is written, to be in memory only once.
    """
    title, in_memory = f"Wadecast {page.name}", not _is_large(page)
    xlsx = XlsxFile(title, date_1904=date_1904, kind=QuickWorkbook, in_memory=in_memory)
    sheet, layout = xlsx.sheet(page.name, QuickSheet), _layout(page)
    if page.repeats_headings:
        layout = _fit_first_page(page, layout)
        page = with_repeated_headings(page, _row_heights(page, layout), layout.page_height)
    for column, width in enumerate(layout.widths):
        sheet.set_column_pixels(column, column, _pixels(width), None, {"hidden": not width})

    heights = _row_heights(page, layout)
    _set_rows(sheet, page.rows, heights)
    for row, target in page.links.items():
        # It names no sheet, so it still holds when it is pasted into another. The row that is
        # written next replaces the cell that this writes.
        sheet.write_url(row, 0, f"internal:A{target + 1}", string=page.rows[row].entries[0].value)
    _write_cells(xlsx, sheet, page, layout)
    for index in sorted({*page.charts, *page.charts_beside}):
        _insert_charts(xlsx, sheet, page, index, layout)
    _add_validations_and_formats(xlsx, sheet, page)
    _set_up_printing(sheet, page, layout, heights)
    return xlsx.finish()


def _is_large(page: Page) -> bool:
    return page.is_long or len(page.rows) > _MOST_ROWS_IN_MEMORY


def _layout(page: Page) -> _Layout:
    widths = page.widths or column_widths(page)
    printed = len(widths[: page.printed_columns])
    span = next(n for n in range(1, len(widths) + 1) if sum(widths[:n]) >= READING_WIDTH)
    if page.is_dense or sum(widths) < 1.5 * READING_WIDTH:
        span = printed
    return _Layout(
        widths=widths,
        printed_columns=printed,
        prose_columns=span,
        is_upright=sum(widths) <= _WIDEST_UPRIGHT and not page.is_dense,
    )


def _fit_first_page(page: Page, layout: _Layout) -> _Layout:
    """Return the layout, stretched if that keeps all before the first page break on one page."""
    end = next((index for index, row in enumerate(page.rows) if row.starts_page), 0)
    shown = [index for index in range(end) if not page.rows[index].is_folded]
    for stretch in _STRETCHES:
        stretched = replace(layout, widths=[stretch * width for width in layout.widths])
        if sum(_row_height(page, index, stretched) for index in shown) <= stretched.page_height:
            return stretched
    return layout


def _set_rows(sheet: Any, rows: list[Row], heights: list[float]) -> None:
    """Set the rows' heights and folds. The row after a folded group carries its + button."""
    follows_fold = False
    for index, (row, height) in enumerate(zip(rows, heights, strict=True)):
        if row.is_folded:
            sheet.set_row(index, height, None, {"level": 1, "hidden": True})
        elif follows_fold:
            sheet.set_row(index, height, None, {"collapsed": True})
        elif height != LINE_POINTS:
            sheet.set_row(index, height)
        follows_fold = row.is_folded


def _write_cells(xlsx: XlsxFile, sheet: Any, page: Page, layout: _Layout) -> None:
    cells, charted, is_large = CellWriter(xlsx, sheet), _charted_rows(page), _is_large(page)
    for index, row in enumerate(page.rows):
        if not row.entries:
            continue
        if row.prose:
            cells.write_across(index, row.entries[0], layout.prose_columns)
        elif index in page.choices:
            _add_choice(xlsx, sheet, index, page.choices[index])
            cells.write_singly(index, row.entries)
        elif index in charted:
            cells.write_singly(index, row.entries)
        else:
            cells.write_row(index, row.entries)
            if is_large:
                row.entries.clear()
    for run in page.runs:
        cells.write_run(run, blanks=not page.is_long)
    if is_large:
        page.runs.clear()


def _add_choice(xlsx: XlsxFile, sheet: Any, index: int, choices: str) -> None:
    sheet.merge_range(index, 1, index, DROP_DOWN_COLUMNS, "", xlsx.format("input"))
    sheet.data_validation(index, 1, index, 1, {"validate": "list", "source": f"={choices}"})


def _charts_in(page: Page, index: int) -> list[charts.Chart]:
    return [placed[index] for placed in (page.charts, page.charts_beside) if index in placed]


def _insert_charts(xlsx: XlsxFile, sheet: Any, page: Page, index: int, layout: _Layout) -> None:
    drawings = _charts_in(page, index)
    for turn, chart in enumerate(drawings):
        width = sum(map(_pixels, layout.widths[: layout.prose_columns])) // len(drawings)
        drawn = charts.draw(xlsx.workbook, page.name, _with_axis_formats(page, chart), width - 4)
        place = {"x_offset": 1 + turn * width, "y_offset": 6, "description": xml_text(chart.title)}
        sheet.insert_chart(index, 0, drawn, place)


def _add_validations_and_formats(xlsx: XlsxFile, sheet: Any, page: Page) -> None:
    for cells, choices in page.drop_downs:
        sheet.data_validation(
            *cells, {"validate": "list", "source": f"={xml_text(choices)}", "show_error": False}
        )
    for cells, message in page.read_only:
        sheet.data_validation(
            *cells, {"validate": "custom", "value": "=FALSE", "error_message": message}
        )
    for cells in page.variance_cells:
        xlsx.colour_by_verdict(sheet, cells)
    for cells, test in page.struck_cells:
        xlsx.strike_through(sheet, cells, xml_text(test))
    for cells in page.quiet_errors:
        xlsx.quieten_na(sheet, cells)


def _set_up_printing(sheet: Any, page: Page, layout: _Layout, heights: list[float]) -> None:
    if layout.printed_columns < len(layout.widths):
        last_row = (page.printed_rows or len(page.rows)) - 1
        sheet.print_area(0, 0, last_row, layout.printed_columns - 1)
    if page.repeated_row is not None:
        sheet.repeat_rows(page.repeated_row)
    (sheet.set_portrait if layout.is_upright else sheet.set_landscape)()
    shown = [0 if row.is_folded else height for row, height in zip(page.rows, heights, strict=True)]
    printed = shown[: page.printed_rows]
    sheet.set_h_pagebreaks(page_breaks(page.rows, printed, layout.page_height, heading_heights={}))


def _with_axis_formats(page: Page, chart: charts.Chart) -> charts.Chart:
    """Return the chart with its cells' formats, which not every spreadsheet gives the axes."""
    if chart.kind != "line":
        return chart
    _, _, row, column = chart.traces[0].categories
    periods = {"num_format": page.rows[row].entries[column].numbers.code}
    if chart.y_axis:
        return replace(chart, x_axis=periods)
    row, column, _, _ = chart.traces[0].values
    amounts = page.rows[row].entries[column].numbers.code
    figures = {"num_format": "#,##0" if amounts == "#,##0" else "General"}
    return replace(chart, x_axis=periods, y_axis=figures)


def _pixels(width: float) -> int:
    return round(width * _PIXELS) + 5


def _charted_rows(page: Page) -> set[int]:
    return {row for first, _, last, _ in page.charted_cells for row in range(first, last + 1)}


def _row_heights(page: Page, layout: _Layout) -> list[float]:
    """Return the rows' heights in points, as they are when no row is folded."""
    heights = [LINE_POINTS] * len(page.rows)
    for index, row in enumerate(page.rows):
        if row.entries or index in page.charts or index in page.charts_beside:
            heights[index] = _row_height(page, index, layout)
    for run in page.runs:
        name = {RowRun.NAME: entry_in(run, 0, RowRun.NAME)}
        heights[run.top : run.rows.stop] = [_cells_height(name, layout.widths)] * len(run.rows)
    return heights


def _row_height(page: Page, index: int, layout: _Layout) -> float:
    row, widths = page.rows[index], layout.widths
    if drawings := _charts_in(page, index):
        return (max(chart.height for chart in drawings) + 12) * _POINTS
    if row.prose:
        return _sentence_height(row.entries[0], sum(widths[: layout.prose_columns]))
    if index in page.choices:
        widths = [widths[0], sum(widths[1 : 1 + DROP_DOWN_COLUMNS])]
    return _cells_height(row.entries, widths)


def _cells_height(entries: dict[int, Entry], widths: list[float]) -> float:
    wrapped = [
        text_height(entry.value, entry.look, widths[column])
        for column, entry in entries.items()
        if isinstance(entry.value, str) and LOOKS[entry.look].get("text_wrap")
    ]
    tallest = max(wrapped, default=LINE_POINTS)
    return tallest if tallest > 1.5 * LINE_POINTS else LINE_POINTS


def _sentence_height(sentence: Entry, width: float) -> float:
    """Return a sentence's height. A formula's must also fit the other texts that it may show."""
    if not LOOKS[sentence.look].get("text_wrap"):
        return LINE_POINTS
    quoted = [text for text in LITERAL.findall(sentence.formula or "") if text != sentence.value]
    texts = (str(sentence.value), _ANY_FIGURE.join(quoted))
    tallest = max(text_height(text, sentence.look, width) for text in texts)
    return min(409.0, tallest + 8 * (sentence.look == "answer"))
