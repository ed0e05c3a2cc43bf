"""Opens a file of any supported kind. Its content tells the kind, as names are often wrong."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from wadecast.errors import InputError
from wadecast.limits import MAX_UNPACKED_BYTES
from wadecast_books.sheets.files import delimited, xls
from wadecast_books.sheets.sheet import PasswordError, Sheet

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".ods"}


def list_sheets(path: Path) -> list[Sheet]:
    """Return a file's sheets, none of which is read until it is loaded."""
    explained = _explain_failures(path)
    return [
        replace(sheet, read=explained(sheet.read), glance=explained(sheet.glance))
        for sheet in explained(_sheets_by_format)(path)
    ]


def _sheets_by_format(path: Path) -> list[Sheet]:
    _require_size_within_limit(path, path.stat().st_size)
    with path.open("rb") as file:
        start = file.read(4)
    if not start:
        raise InputError(f"{path.name} is empty. Save the table into it, and try again.")
    if start == _COMPOUND_FILE:
        return xls.sheets(path)
    if start != b"PK\x03\x04" and path.suffix.lower() not in _WORKBOOK_SUFFIXES:
        return [Sheet(path.stem, True, partial(delimited.load, path))]
    # Neither the ribbon nor a CSV file need wait for these.
    from wadecast_books.sheets.files import ods, open_xml

    with zipfile.ZipFile(path) as archive:
        # zipfile stops at the size that an entry declares, so a false one cannot get past this.
        _require_size_within_limit(path, sum(entry.file_size for entry in archive.infolist()))
        is_open_document = "META-INF/manifest.xml" in archive.namelist()
    return ods.sheets(path) if is_open_document else open_xml.sheets(path)


def _require_size_within_limit(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path.name} holds more than {MAX_UNPACKED_BYTES // 10**6} MB once unpacked. "
            "Copy the table to a workbook of its own."
        )


@contextmanager
def _explain_failures(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except (IsADirectoryError, PermissionError):
        cure = "It is a folder: name a file." if path.is_dir() else "Close it in other programs."
        raise InputError(f"{path} cannot be opened. {cure}") from None
    except PasswordError:
        raise InputError(
            f"{path.name} is password-protected. Save a copy without the password, or open it in "
            "Excel and use the Wadecast tab."
        ) from None
    except Exception as error:  # the readers fail on damage in too many ways to list
        raise InputError(
            f"{path.name} is damaged, or is not a workbook or a CSV file. "
            "Open it in Excel, and save it again as .xlsx."
        ) from error
