"""Reads the open workbook: as a file where Excel gives one, and otherwise range by range.

The result is a snapshot in plain JSON. The pane keeps it, and so can open the same books again
after Python has been restarted by a cancelled run.
"""

import base64
import datetime as dt
import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from wadecast.cells.values import as_error
from wadecast_addin.browser.office.excel import (
    WHOLE_SHEET,
    ExcelError,
    ask,
    cell_count,
    cell_from_json,
    parse_place,
    read_blocks,
)
from wadecast_addin.excel.inbox import Inbox
from wadecast_books import (
    MAPPING_SHEET,
    Grid,
    KeptSheet,
    Sheet,
    Value,
    Workbook,
    clicked_workbook,
    open_workbook,
)
from wadecast_jobs.assumptions.entries.sheet import ASSUMPTIONS_SHEET

KEPT_SHEETS = {"mapping": MAPPING_SHEET, "assumptions": ASSUMPTIONS_SHEET}
_ZIP_IN_BASE64 = "UEsD"  # an encrypted workbook starts otherwise
# A sheet that has more cells is read without its formulas and indents, as from a file.
_MOST_DETAILED = 500_000
_LONGEST_STATEMENT = 2000  # rows. A longer sheet is a list, which seldom has indents.


async def take_snapshot() -> dict[str, Any]:
    book = await ask("describe")
    snapshot = {
        "book": book,
        "selection": [],
        "fingerprints": {kind: await fingerprint(KEPT_SHEETS[kind], book) for kind in KEPT_SHEETS},
    }
    with suppress(ExcelError):  # a chart is selected
        snapshot["selection"] = await ask("selection")
    if file := await read_file():
        return {**snapshot, "file": file}
    sheets = [await _read_sheet(sheet["name"], book) for sheet in book["sheets"]]
    return {**snapshot, "sheets": sheets}


def workbook_of(snapshot: dict[str, Any]) -> Workbook:
    """Return the workbook, pointing at the cells that were selected."""
    book = snapshot["book"]
    if "file" in snapshot:
        sheets = list(open_base64(snapshot["file"], "workbook.xlsx").sheets)
    else:
        sheets = [
            Sheet(sheet["name"], sheet["isVisible"], partial(_grid, sheet["name"], blocks))
            for sheet, blocks in zip(book["sheets"], snapshot["sheets"], strict=True)
        ]
    (clicked,) = (sheet for sheet in sheets if sheet.name == book["activeSheet"])
    selection = tuple(place.area for place in map(parse_place, snapshot["selection"]) if place)
    others = [sheet for sheet in sheets if sheet is not clicked]
    return clicked_workbook(replace(clicked.load(), selection=selection), others)


def has_1904_dates(book: dict[str, Any]) -> bool:
    return bool(book["firstYear"] == 1904)


async def read_file() -> str | None:
    """Return the workbook's file in base64, or None if Excel gives none that can be read."""
    try:
        file: str = await ask("file")
    except ExcelError:
        return None
    return file if file.startswith(_ZIP_IN_BASE64) else None


def open_base64(file: str, name: str) -> Workbook:
    """Return the workbook in a file, which takes the place of the last one of that name."""
    path = Path(_folder().name, name)
    path.write_bytes(base64.b64decode(file))
    return open_workbook(path)


@cache
def _folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory()


async def fingerprint(kind: KeptSheet, book: dict[str, Any]) -> str:
    """Return a text that changes with any entry on the mapping or the assumptions sheets."""
    names = [sheet["name"] for sheet in book["sheets"] if kind.is_named(sheet["name"])]
    contents = [await read_blocks(name, WHOLE_SHEET, "values", "formulas") for name in names]
    return hashlib.sha256(repr(contents).encode()).hexdigest()


async def read_grid(sheet: str, book: dict[str, Any]) -> Grid:
    return _grid(sheet, await _read_sheet(sheet, book))


async def _read_sheet(sheet: str, book: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the sheet's blocks, each with its cells and any formulas, indents and formats."""
    await ask("progress", f"Reading {sheet}")
    day_zero = dt.datetime(1904, 1, 1) if has_1904_dates(book) else dt.datetime(1899, 12, 30)
    blocks = await read_blocks(sheet, WHOLE_SHEET, "values", "valueTypes", "numberFormat")
    is_detailed = sum(cell_count(block.area) for block in blocks) <= _MOST_DETAILED
    is_list = sum(len(block.area.rows) for block in blocks) > _LONGEST_STATEMENT
    sent = []
    for area, cells in blocks:
        rows = zip(cells["values"], cells["valueTypes"], cells["numberFormat"], strict=True)
        block = {
            "top": area.rows.start + 1,
            "left": area.columns.start + 1,
            "cells": [list(map(partial(_cell_to_json, day_zero), *row)) for row in rows],
        }
        if is_detailed:
            block["formulas"] = (await ask("read", sheet, str(area), ["formulas"]))["formulas"]
            if not is_list or await ask("hasIndents", sheet, str(area)):
                block["indents"] = await ask("indents", sheet, str(area))
            # Only there do they matter, to tell 150% from 1.5.
            if ASSUMPTIONS_SHEET.is_named(sheet):
                block["formats"] = cells["numberFormat"]
        sent.append(block)
    return sent


def _cell_to_json(day_zero: dt.datetime, value: Any, kind: str, number_format: str) -> object:
    if kind == "Empty":
        return None
    if kind == "Error":
        return {"code": as_error(value) or "#VALUE!"}
    if kind in ("Double", "Integer") and _shows_date(number_format):
        with suppress(OverflowError):  # a date that is out of range stays a number
            return {"date": (day_zero + dt.timedelta(seconds=round(value * 86_400))).isoformat()}
    return value


def _value_from_json(cell: Any) -> Value:
    if isinstance(cell, dict) and "date" in cell:
        moment = dt.datetime.fromisoformat(cell["date"])
        return moment.date() if moment.time() == dt.time() else moment
    return cell_from_json(cell)


@cache
def _shows_date(number_format: str) -> bool:
    codes = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', " ", number_format.lower())
    return bool(re.search(r"(?<![a-z])[dmyhs]+(?![a-z])", codes)) and "#" not in codes


def _grid(sheet: str, blocks: list[dict[str, Any]]) -> Grid:
    inbox = Inbox()
    inbox.open()
    for block in blocks or [{"top": 1, "left": 1, "cells": [[None]]}]:
        corner = block["top"], block["left"]
        cells = tuple(list(map(_value_from_json, row)) for row in block["cells"])
        details = (tuple(block.get(part, ())) for part in ("formulas", "indents", "formats"))
        inbox.keep_cells(sheet, *corner, cells)
        inbox.keep_details(sheet, *corner, *details)
    return inbox.grid(sheet)
