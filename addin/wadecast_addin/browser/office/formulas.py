"""A call of a worksheet function from Office.js.

Some versions of Excel hand a blank cell over as 0. So a 0 is believed only once the cell itself
has been looked at, or where it cannot have come from a cell.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from wadecast.cells.arithmetic import checked_arithmetic
from wadecast.cells.output import Cell
from wadecast.cells.values import CellError
from wadecast.errors import InputError
from wadecast.functions.catalogue import WHY
from wadecast.functions.registry import CATALOGUE
from wadecast_addin.browser.office.excel import (
    ExcelError,
    Place,
    ask,
    cell_from_json,
    parse_place,
    read_blocks,
)

_Rows = list[list[Any]]
# Office.js lets a function return no others.
_RETURNABLE_ERRORS = ("#DIV/0!", "#N/A", "#NULL!", "#NUM!", "#VALUE!")
_LONG_RANGE = 2000  # rows or columns, as in Ranges.bas
_USUAL_REASONS = {
    "#N/A": "In a Wadecast result, #N/A marks a heading, or a period that has no such figure.",
    "#DIV/0!": "In a Wadecast result, #DIV/0! marks a measure that would divide by zero.",
    "#SPILL!": "The result needs more room. Clear the cells below and beside the formula.",
    "#NAME?": "Check the formula's spelling, or press Repair formulas on the Wadecast tab.",
}
# By cell and function: the cell's formula, so that one which moves there inherits nothing, and
# the reason for its error.
_reasons: dict[tuple[Place | None, str], tuple[str, str]] = {}


async def calculate(
    name: str, values: list[Any], addresses: Sequence[str | None], caller: str | None
) -> list[list[object]]:
    """Return the result's rows. `addresses` are the arguments', and `caller` is the formula's."""
    cell = parse_place(caller)
    places = [parse_place(address) for address in addresses] + [None] * len(values)
    arguments = list(map(_as_rows, values))
    if name == WHY.name:
        return [[await _explain(arguments[0][0][0], places[0])]]
    function = CATALOGUE[name]
    _reasons.pop((cell, name), None)
    try:
        for argument, rows, place in zip(function.arguments, arguments, places, strict=False):
            await _restore_blanks(argument.name, rows, place, cell)
        _trim_long_ranges(arguments, places)
        with checked_arithmetic():
            result = function.call(*(None if rows == [[None]] else rows for rows in arguments))
    except InputError as error:
        _reasons[cell, name] = await _formula_in(cell), str(error)
        raise InputError(str(error), _returnable(error.excel_error)) from None
    rows = result if isinstance(result, list) else [[result]]
    return [list(map(_cell_to_json, row)) for row in rows]


def _as_rows(value: Any) -> _Rows:
    rows = value if isinstance(value, list) else [[value]]
    return [list(map(cell_from_json, row)) for row in rows]


def _is_zero(cell: object) -> bool:
    return type(cell) is float and cell == 0


async def _restore_blanks(name: str, rows: _Rows, place: Place | None, cell: Place | None) -> None:
    """Replace each 0 that stands for a blank cell with None, or raise InputError if unsure."""
    cells = [value for row in rows for value in row]
    # An Excel that gave one blank as such has given them all.
    if None in cells or not any(map(_is_zero, cells)):
        return
    if place and (len(place.area.rows), len(place.area.columns)) == (len(rows), len(rows[0])):
        filled = await _filled_cells(name, place)
        for row, values in zip(place.area.rows, rows, strict=True):
            values[:] = [
                None if _is_zero(value) and (row, column) not in filled else value
                for column, value in zip(place.area.columns, values, strict=True)
            ]
    elif len(cells) > 1 and not _has_array_constant(await _formula_in(cell), cells):
        raise InputError(
            f"{name}: it is worked out inside the formula and holds a 0, which in this Excel may "
            "stand for a blank cell. Point the formula at one range of cells instead."
        )


async def _filled_cells(name: str, place: Place) -> set[tuple[int, int]]:
    try:
        blocks = await read_blocks(*place, "valueTypes")
    except ExcelError as error:
        raise InputError(
            f"{name}: Excel would not say which of its zeros are blank cells ({error.code}). "
            "If the range is in another workbook, copy it into this one. Otherwise enter the "
            "formula again."
        ) from None
    return {
        (row, column)
        for area, cells in blocks
        for row, kinds in zip(area.rows, cells["valueTypes"], strict=True)
        for column, kind in zip(area.columns, kinds, strict=True)
        if kind != "Empty"
    }


def _has_array_constant(formula: str, cells: Sequence[object]) -> bool:
    """Return whether the formula spells these numbers out, as in {5,0,7}."""
    for constant in re.findall(r"\{([^{}]*)\}", formula):
        with suppress(ValueError):
            if list(map(float, re.split("[,;]", constant))) == cells:
                return True
    return False


def _trim_long_ranges(arguments: list[_Rows], places: Sequence[Place | None]) -> None:
    """Cut ranges such as A:A back to the last row and column that any argument needs.

    They keep their first cell and end together, so that they still match cell for cell.
    """
    ranges = [(rows, place.area) for rows, place in zip(arguments, places, strict=False) if place]
    bottom = right = 0
    for rows, area in ranges:
        height, width = len(rows), len(rows[0])
        if max(height, width) > _LONG_RANGE:
            filled = [
                (r, c)
                for r, row in enumerate(rows, 1)
                for c, cell in enumerate(row, 1)
                if cell not in (None, "")
            ]
            height, width = map(max, zip((2, 2), *filled, strict=True))
        bottom = max(bottom, area.rows.start + height if height > 1 else 0)
        right = max(right, area.columns.start + width if width > 1 else 0)
    for rows, area in ranges:
        if len(rows) > _LONG_RANGE:
            del rows[bottom - area.rows.start :]
        if len(rows[0]) > _LONG_RANGE:
            rows[:] = [row[: right - area.columns.start] for row in rows]


async def _formula_in(cell: Place | None) -> str:
    """Return the formula in a place's first cell, or "" if Excel will not say."""
    if cell:
        with suppress(ExcelError):
            first = str(cell.area).partition(":")[0]
            return str((await ask("read", cell.sheet, first, ["formulas"]))["formulas"][0][0])
    return ""


async def _explain(value: object, cell: Place | None) -> str:
    if cell is None:
        return "Give the cell that shows the error, as in WADECAST_WHY(B2)."
    if not isinstance(value, CellError):
        return "That cell shows no error."
    formula = await _formula_in(cell)
    kept = [_reasons[cell, name] for name in CATALOGUE if (cell, name) in _reasons]
    if reasons := [reason for kept_formula, reason in kept if kept_formula == formula]:
        return " ".join(reasons)
    return (
        f"{_USUAL_REASONS.get(value, '')} No other reason is on record: if the cell has not been "
        "calculated since the workbook was opened or the cell moved, enter its formula again."
    ).strip()


def _cell_to_json(cell: Cell) -> object:
    # Excel would show a null as 0.
    if cell is None or isinstance(cell, CellError):
        return {"code": _returnable(cell or "#N/A")}
    return cell


def _returnable(error: str) -> str:
    return str(error) if error in _RETURNABLE_ERRORS else "#VALUE!"
