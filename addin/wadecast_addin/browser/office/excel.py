"""Asks things of Excel, through the operations in addin/web/src/office/operations.ts.

Python runs in a worker, where there is no Office.js. So each task is a coroutine, which stops at
every `await ask(...)` until the script has carried the request to Excel and the answer back.
"""

import re
import types
from collections.abc import Generator
from typing import Any, NamedTuple

from wadecast.cells.values import CellError, quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_CELLS
from wadecast_books import SHEET_ROWS, Area, Value, parse_areas

(WHOLE_SHEET,) = parse_areas(f"1:{SHEET_ROWS}")
# Excel on the web answers with at most 5 MB. A block that is still too large is halved.
_BLOCK_CELLS = 20_000
_PLACE = re.compile(r"(?:'(?P<quoted>(?:[^']|'')+)'|(?P<bare>[^!]+))!(?P<area>[$A-Z0-9:]+)")


class ExcelError(InputError):
    """Excel refused a request. `code` is Office.js's name for the reason."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(f"Excel could not finish this: {message} ({code})")
        self.code = code


class Place(NamedTuple):
    sheet: str
    area: Area


class Block(NamedTuple):
    area: Area
    cells: dict[str, Any]  # properties of Excel.Range by name, such as "values", each as rows


@types.coroutine
def ask(operation: str, *arguments: object) -> Generator[tuple[str, tuple[object, ...]], Any, Any]:
    """Return Excel's answer, or raise ExcelError."""
    return (yield operation, arguments)


def parse_place(address: str | None) -> Place | None:
    """Return the place of an address such as 'Bob''s plan'!A1:B9. None unless it is one block."""
    parts = _PLACE.fullmatch(address or "")
    if parts is None:
        return None
    sheet = parts["bare"] or parts["quoted"].replace("''", "'")
    try:
        return Place(sheet, parse_areas(parts["area"])[0])
    except InputError:  # a name that looks like an address
        return None


def cell_count(area: Area) -> int:
    return len(area.rows) * len(area.columns)


def cell_from_json(cell: Value | dict[str, str]) -> Value:
    """Return a cell as Python takes it. JSON has whole numbers, and errors as {"code": "#N/A"}."""
    if isinstance(cell, dict):
        return CellError(cell.get("code") or "#VALUE!")
    return float(cell) if type(cell) is int else cell


async def read_blocks(sheet: str, area: Area, *properties: str) -> list[Block]:
    """Return blocks that between them hold every filled cell of an area, from the top down."""
    blocks, waiting, cells_read = [], [area], 0
    while waiting:
        area = waiting.pop()
        if cell_count(area) > _BLOCK_CELLS:
            filled = parse_place(await ask("filled", sheet, str(area)))
            if filled is None:
                continue
            area = filled.area
        if cell_count(area) <= _BLOCK_CELLS and (cells := await _read(sheet, area, properties)):
            blocks.append(Block(area, cells))
            cells_read += cell_count(area)
            if cells_read > MAX_CELLS:
                raise InputError(
                    f"Sheet {quoted(sheet)} has more than {MAX_CELLS:,} cells. Split it."
                )
        else:
            half = len(area.rows) // 2
            waiting += [Area(area.rows[half:], area.columns), Area(area.rows[:half], area.columns)]
    return blocks


async def _read(sheet: str, area: Area, properties: tuple[str, ...]) -> Any:
    """Return the area's properties, or None if it must be read in halves."""
    try:
        return await ask("read", sheet, str(area), properties)
    except ExcelError as error:
        if error.code == "ResponsePayloadSizeLimitExceeded" and len(area.rows) > 1:
            return None
        raise


async def read_formulas(sheet: str) -> dict[Area, str]:
    """Return each formula of a sheet by its cell, without text that only looks like one."""
    found = {}
    for area, cells in await read_blocks(sheet, WHOLE_SHEET, "formulas", "values"):
        for row, texts, values in zip(area.rows, cells["formulas"], cells["values"], strict=True):
            for column, text, value in zip(area.columns, texts, values, strict=True):
                if text != value and str(text).startswith("="):
                    found[Area(range(row, row + 1), range(column, column + 1))] = text
    return found
