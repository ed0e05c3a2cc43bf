"""What the installer's Python must do before it takes over: calculate, and write workbooks."""

from datetime import date
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook

from wadecast.errors import InputError
from wadecast_addin.excel.bridge import answer
from wadecast_addin.xlam.sources import stamp

_SHEET = "Trial"
# Sales that rise by the same step each month, so that the next month's are known.
_FIRST_SALES, _STEP, _MONTHS = 1000.0, 10.0, 36
_NEXT_SALES = _FIRST_SALES + _STEP * _MONTHS
_TOLERANCE = _STEP / 2  # nearer to the right month's figure than to any other's


def try_out() -> None:
    """Makes the requests of three buttons: Check set-up, Templates and Forecast."""
    _ask("check", "check")
    _rows_of(Path(_ask("template", "smoothing")))
    _ask("forget sheets", "")
    _ask("sheet", _SHEET, 1, 1, _sales())
    selection, empty_boxes, date_1904 = ((2, 2, 1, 1),), ("", "", ""), False
    report = _rows_of(Path(_ask("start", "forecast", _SHEET, selection, *empty_boxes, date_1904)))
    forecasts = [row[1] for row in report if row[0] == _month(_MONTHS)]
    if not forecasts or abs(forecasts[0] - _NEXT_SALES) > _TOLERANCE:
        raise InputError("A trial report came out wrong. Please report it.")


def _month(number: int) -> date:
    return date(2020 + number // 12, number % 12 + 1, 1)


def _sales() -> tuple[Any, ...]:
    sales = [(str(_month(number)), _FIRST_SALES + _STEP * number) for number in range(_MONTHS)]
    return ("Month", "Sales"), *sales


def _ask(action: str, subject: str, *details: Any) -> str:
    """The message of the last reply, which for a workbook is its path."""
    request = (action, subject, *details)
    while True:
        status, message, *_ = answer(stamp(), *request)  # type: ignore[no-untyped-call]
        if status == "done":
            return str(message)
        if status != "working":
            raise InputError(message)
        request = ("continue", subject)


def _rows_of(path: Path) -> list[list[Any]]:
    """The cells of a temporary workbook's first sheet. The file is then deleted."""
    try:
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
            return workbook.get_sheet_by_index(0, load_merged_cells=False).to_python()
    finally:
        path.unlink()
