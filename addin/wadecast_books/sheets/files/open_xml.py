"""Workbooks in .xlsx, .xlsm and .xlsb form, read by calamine.

calamine shows error cells and formulas without a value as empty cells, and sets memory aside for
the whole rectangle up to a stray cell. So it is handed a copy of the one sheet that is wanted, in
which such cells are spelled out as text and wide gaps are closed up.
"""

import datetime as dt
import io
import posixpath
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import fromstring

from wadecast.errors import InputError
from wadecast_books.cells import Hours, Value
from wadecast_books.sheets.files import placeholders, xlsb_parts, xlsx_details, xlsx_parts
from wadecast_books.sheets.files.details import with_details
from wadecast_books.sheets.grid import Details, Grid, dense_grid
from wadecast_books.sheets.sheet import Sheet

_SHARED_PARTS = re.compile(r".*\.rels|xl/(workbook|styles|sharedstrings)\.(xml|bin)", re.IGNORECASE)
_STYLES_PART = re.compile(r"xl/styles\.(xml|bin)", re.IGNORECASE)
_QUICKLY_READ = 30_000_000  # bytes of a sheet, unpacked
_HOUR = dt.timedelta(hours=1)


def sheets(path: Path) -> list[Sheet]:
    with zipfile.ZipFile(path) as archive:
        binary = "xl/workbook.bin" in archive.namelist()
        suffix = "bin" if binary else "xml"
        workbook = archive.read(f"xl/workbook.{suffix}")
        parts = {
            link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]
            for link in fromstring(archive.read(f"xl/_rels/workbook.{suffix}.rels"))
            if link.attrib["Type"].endswith("/worksheet")
        }
    # Programs that cannot calculate ask Excel to do it on opening, and store zeros meanwhile.
    provisional = re.search(rb'fullCalcOnLoad="(1|true)"', workbook) is not None
    return [
        Sheet(
            name=name,
            visible=visible,
            read=partial(_grid, path, name, parts[link], provisional),
            glance=partial(_glance, path, name, parts[link]),
        )
        for name, visible, link in (xlsb_parts if binary else xlsx_parts).list_entries(workbook)
        if link in parts
    ]


def _glance(path: Path, name: str, part: str, most_rows: int) -> Grid | None:
    with zipfile.ZipFile(path) as archive:
        if part.endswith(".bin") or archive.getinfo(part).file_size < _QUICKLY_READ:
            return None
        content = xlsx_parts.thin_out(archive.read(part), most_rows)
    if content is None:
        return None
    return _read_with_calamine(
        path, name, part, *xlsx_parts.prepare(name, content, provisional=False)
    )


def _grid(path: Path, name: str, part: str, provisional: bool) -> Grid:
    with zipfile.ZipFile(path) as archive:
        content = xlsx_parts.without_prefix(archive.read(part))
    zeros = placeholders.find_saved_zeros(content, is_provisional=provisional)
    if part.endswith(".bin"):
        prepared = xlsb_parts.prepare(name, content)
    else:
        prepared = xlsx_parts.prepare(name, content, provisional)
    del content  # a full sheet's is hundreds of megabytes
    grid = with_details(
        _read_with_calamine(path, name, part, *prepared), partial(_details, path, part)
    )
    return placeholders.replace_placeholders(grid, zeros) if zeros else grid


def _read_with_calamine(
    path: Path, name: str, part: str, content: bytes, rows: Sequence[int], columns: Sequence[int]
) -> Grid:
    """Return the grid of a prepared sheet, whose lines really lie at these `rows` and `columns`."""
    from python_calamine import CalamineWorkbook

    copy = io.BytesIO()
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(copy, "w") as slim:
        for entry in filter(_SHARED_PARTS.fullmatch, archive.namelist()):
            slim.writestr(entry, archive.read(entry))
        slim.writestr(part, content)
    copy.seek(0)
    sheet = CalamineWorkbook.from_filelike(copy).get_sheet_by_name(name, load_merged_cells=False)
    try:
        cells = sheet.to_python()
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f'Sheet "{name}" holds an impossible date or duration. Open the file in '
            "Excel, and mend the cell that shows ####."
        ) from None
    grid = dense_grid(name, _with_hours(cells), *(sheet.start or (0, 0)))
    if not rows:  # no gap was closed
        return grid
    return replace(
        grid,
        rows=[rows[row] for row in grid.rows],
        columns=[columns[column] for column in grid.columns],
    )


def _with_hours(rows: list[list[Any]]) -> list[list[Value]]:
    """Return calamine's cells, with each duration as a figure."""
    if dt.timedelta not in set(map(type, chain.from_iterable(rows))):
        return rows
    return [
        [Hours(cell / _HOUR) if isinstance(cell, dt.timedelta) else cell for cell in row]
        for row in rows
    ]


def _details(path: Path, part: str) -> Details:
    with zipfile.ZipFile(path) as archive:
        styles_part = next(filter(_STYLES_PART.fullmatch, archive.namelist()), None)
        styles = archive.read(styles_part) if styles_part else None
        if part.endswith(".bin"):
            return xlsb_parts.details(archive.read(part), styles)
        return xlsx_details.read(archive.read(part), styles)
