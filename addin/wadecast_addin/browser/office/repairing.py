"""Repair formulas: enters each Wadecast formula again, which binds it to the Office add-in."""

from wadecast_addin.browser.office.excel import ExcelError, ask, read_formulas
from wadecast_addin.excel.formula_text import mended
from wadecast_books import list_of

_MOST_NAMED = 20


async def repair_formulas() -> str:
    """Return what was done, and what was left."""
    entered, refused, remarks = 0, [], []
    for defined in await ask("names"):
        if formula := mended(defined["formula"]):
            await ask("setName", defined["sheet"], defined["name"], formula)
    for sheet in (await ask("describe"))["sheets"]:
        name = sheet["name"]
        if sheet["isProtected"]:  # which may also hide its formulas
            remarks.append(
                f"The sheet {name} is protected. If it has Wadecast formulas, unprotect it, and "
                "press Repair formulas again."
            )
            continue
        await ask("progress", f"Repairing {name}")
        for cell, old in (await read_formulas(name)).items():
            if formula := mended(old):
                try:
                    await ask("enter", name, str(cell), [[formula]])
                    entered += 1
                except ExcelError:  # as for a cell of an array entered with Ctrl+Shift+Enter
                    refused.append(f"{name}!{cell}")
    if refused:
        remarks.append(
            f"Excel would not take the formulas in {list_of(refused, _MOST_NAMED)}. Enter them by "
            "hand, without any path, _xludf. or _xldudf_ before the function's name."
        )
    return " ".join([f"Wadecast formulas entered again: {entered}.", *remarks])
