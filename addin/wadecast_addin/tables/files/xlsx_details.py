"""The formulas and indents of a sheet in an .xlsx or .xlsm."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

from wadecast_addin.tables.files.formulas import column_number, copied
from wadecast_addin.tables.grid import Details


@dataclass(frozen=True)
class _SharedFormula:
    """A formula that was filled across cells, and is stored only in the first of them."""

    text: str
    row: int
    column: int


def read(sheet: bytes, styles: bytes | None) -> Details:
    style_indents = _style_indents(styles) if styles else {}
    if not (any(style_indents.values()) or re.search(rb"<(?:\w+:)?f[ >]", sheet)):
        return Details()  # as for most exports, and much sooner than by parsing them
    formulas: dict[tuple[int, int], str] = {}
    indents: dict[tuple[int, int], int] = {}
    shared: dict[str, _SharedFormula] = {}
    borrowers: dict[tuple[int, int], str] = {}
    for row, column, cell in _filled_cells(io.BytesIO(sheet)):
        if indent := style_indents.get(int(cell.get("s") or 0)):
            indents[row, column] = indent
        formula = cell.find("{*}f")
        if formula is None:
            continue
        text = (formula.text or "").strip().removeprefix("=")
        if text:
            formulas[row, column] = text
        if formula.get("t") != "shared":
            continue
        if text:
            shared[formula.attrib["si"]] = _SharedFormula(text=text, row=row, column=column)
        else:
            borrowers[row, column] = formula.attrib["si"]
    for (row, column), group in borrowers.items():
        if first := shared.get(group):
            formulas[row, column] = copied(
                first.text, down=row - first.row, right=column - first.column
            )
    return Details(formulas=formulas, indents=indents)


def _style_indents(styles: bytes) -> dict[int, int]:
    """The indent of each cell style that has an alignment, by the style's number."""
    return {
        number: int(alignment.get("indent", 0))
        for number, style in enumerate(fromstring(styles).iterfind("{*}cellXfs/{*}xf"))
        for alignment in style.iterfind("{*}alignment")
    }


def _filled_cells(sheet: IO[bytes]) -> Iterator[tuple[int, int, Element]]:
    """Each with its row and column. A row or cell without an address follows the one before."""
    row = -1
    for _, element in iterparse(sheet):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row = int(element.attrib["r"]) - 1 if "r" in element.attrib else row + 1
        column = -1
        for cell in element:
            if address := cell.get("r"):
                letters = address.rstrip("0123456789")
                row, column = int(address.removeprefix(letters)) - 1, column_number(letters)
            else:
                column += 1
            if len(cell):
                yield row, column, cell
        element.clear()
