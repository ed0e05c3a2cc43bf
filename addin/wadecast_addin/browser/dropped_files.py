"""Tells the books from last month's sheets, among the files that a user has chosen."""

from dataclasses import replace
from pathlib import Path

from wadecast.errors import InputError
from wadecast_books import MAPPING_SHEET, Workbook, is_kept_sheet, list_with_and, open_workbook
from wadecast_jobs.assumptions.entries.sheet import ASSUMPTIONS_SHEET


def sort_files(paths: list[Path]) -> tuple[Workbook, Path | None]:
    """Return the books, and the file that holds an earlier report if there is one.

    A saved mapping or assumptions sheet takes the place of the books' own, as under --mapping.
    """
    opened = {path: open_workbook(path) for path in paths}
    saved = [
        path
        for path, workbook in opened.items()
        if all(is_kept_sheet(sheet.name) for sheet in workbook.sheets)
    ]
    others = [path for path in paths if path not in saved]
    reports = [path for path in others if len(others) > 1 and not opened[path].users_sheets]
    books = [path for path in others if path not in reports]
    if not books:
        raise InputError(f"Wadecast wrote {_names(paths)}. Choose your books too, in the same go.")
    for kind, files in (("set of books", books), ("earlier report", reports)):
        if len(files) > 1:
            raise InputError(f"Wadecast takes one {kind} at a time. Choose from {_names(files)}.")
    workbook = opened[books[0]]
    for kept in (MAPPING_SHEET, ASSUMPTIONS_SHEET):
        if sheets := [sheet for path in saved for sheet in opened[path].kept(kept)]:
            rest = [sheet for sheet in workbook.sheets if not kept.is_named(sheet.name)]
            workbook = replace(workbook, sheets=(*rest, *sheets))
    return workbook, reports[0] if reports else None


def _names(paths: list[Path]) -> str:
    return list_with_and([path.name for path in paths])
