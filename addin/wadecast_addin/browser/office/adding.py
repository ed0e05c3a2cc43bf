"""Adds a report to the open workbook, or writes its mapping or assumptions sheet again in place."""

from typing import Any

from wadecast.errors import InputError
from wadecast_addin.browser.office.excel import ExcelError, ask, read_formulas
from wadecast_addin.browser.office.reading import KEPT_SHEETS, fingerprint, open_base64, read_grid
from wadecast_addin.excel.refreshing import Refresh, warn_of_spoilt_formulas
from wadecast_books import DATA_SHEET, address, list_of

_ONE_SHEET_FORMATS = (".csv", ".txt", ".tsv", ".prn", ".dif", ".slk")
_MOST_NAMED = 20
_OLD_DATA_TABLE = (
    f"The sheet {DATA_SHEET} still has an earlier outlook's figures, as only the Windows add-in "
    "refreshes it. Press Open the data table to get the new ones."
)


async def add_sheet(
    kind: str, name: str, file: str, fingerprints: dict[str, str]
) -> dict[str, Any]:
    """Add the one sheet of a file in base64. Return what to say, and the new fingerprints.

    `fingerprints` are those of the mapping and assumptions sheets from which the file was made.
    """
    if kind == "data":
        await ask("open", file)
        message = "The data table has opened as a workbook of its own."
        return {"message": message, "fingerprints": fingerprints}
    book = await ask("describe")
    require_room(book)
    if kind == "report":
        reminder = "To keep your corrections for next time, add the mapping too."
        if name == "Outlook" and any(sheet["name"] == DATA_SHEET for sheet in book["sheets"]):
            reminder = f"{_OLD_DATA_TABLE} {reminder}"
        return {"message": f"{await _add_report(file)} {reminder}", "fingerprints": fingerprints}
    kept = KEPT_SHEETS[kind]
    if await fingerprint(kept, book) != fingerprints[kind]:
        raise InputError(
            f"The sheet {kept.name} has changed since Wadecast read it, so it was left as it is. "
            f"Press {kind.title()} on the Wadecast tab to read it again."
        )
    message = await _write_kept_sheet(kind, file, book)
    now = await fingerprint(kept, await ask("describe"))
    return {"message": message, "fingerprints": {**fingerprints, kind: now}}


def require_room(book: dict[str, Any]) -> None:
    """Raise InputError if the workbook cannot take another sheet."""
    if book["isProtected"]:
        raise InputError(
            "This workbook's structure is protected, so no sheet can be added. Choose Review > "
            "Protect Workbook to lift that, and try again."
        )
    if book["name"].lower().endswith((*_ONE_SHEET_FORMATS, ".xls")):
        raise InputError(
            f"{book['name']} is in a format that cannot keep the new sheet. Save it as an Excel "
            "Workbook (.xlsx), open that, and try again."
        )


async def _add_report(file: str) -> str:
    try:
        name = await ask("insert", file)
    except ExcelError as error:
        if error.code != "UnsupportedFeature":
            raise
        await ask("open", file)
        return (
            "This Excel cannot add a sheet that has charts, so the report was opened as a workbook "
            "of its own. If you do not see it, allow pop-ups for Excel in your browser."
        )
    await ask("show", name)
    return f"The report is on the new sheet {name}."


async def _write_kept_sheet(kind: str, file: str, book: dict[str, Any]) -> str:
    """The old sheet is never deleted, since users' formulas point at it."""
    kept = KEPT_SHEETS[kind]
    olds = [sheet for sheet in book["sheets"] if kept.is_named(sheet["name"])]
    if not olds:
        await ask("show", await ask("insert", file))
        return f"The sheet {kept.name} was added. Save the workbook to keep it."
    # Numbered copies have longer names. The new sheet has their entries too.
    old, *twins = sorted(olds, key=lambda sheet: len(sheet["name"]))
    name, twin_names = old["name"], [twin["name"] for twin in twins]
    if old["isProtected"]:
        raise InputError(
            f"The sheet {name} was left as it is, because it is protected. Choose Review > "
            "Unprotect Sheet there, and try again."
        )
    new = open_base64(file, "sheet.xlsx").sheets[0].load()
    refresh = Refresh(kept, await read_grid(name, book), new, twin_names)
    if refresh.may_spoil and (spoilt := await _find_spoilt(refresh, name, book)):
        question = (
            f"{warn_of_spoilt_formulas(name)} {list_of(spoilt, _MOST_NAMED)}. "
            "Write it all the same?"
        )
        if not await ask("confirm", question):
            return f"The sheet {name} was left as it is, to keep your formulas."
    # The copy has all that was typed. If this stops half-way, Wadecast reads both sheets.
    fresh = await ask("insert", file)
    await ask("pasteOver", name, fresh, [step for step in refresh.steps if step.action != "spoil"])
    await ask("show", name)
    for copy in (*twin_names, fresh):
        await ask("deleteSheet", copy)
    await ask("rename", name, kept.name)
    return f"The sheet {kept.name} was written again. Save the workbook to keep it."


async def _find_spoilt(refresh: Refresh, kept: str, book: dict[str, Any]) -> list[str]:
    """Return the cells and the names whose formulas would no longer give what they do now."""
    spoilt = [
        f"{kept}!{address(row - 1, column - 1)}"
        for action, row, column in refresh.steps
        if action == "spoil"
    ]
    for sheet in (sheet["name"] for sheet in book["sheets"] if sheet["name"] != kept):
        formulas = await read_formulas(sheet)
        spoilt += [f"{sheet}!{cell}" for cell in formulas if refresh.spoils(formulas[cell])]
    for defined in await ask("names"):
        # Excel's own names, such as the print area's, are nothing to ask about.
        is_users = defined["isVisible"] and "Print_" not in defined["name"]
        if is_users and refresh.spoils(defined["formula"]):
            spoilt.append(f"the name {defined['name']}")
    return spoilt
