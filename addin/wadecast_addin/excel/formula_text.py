"""Finds and mends Wadecast's functions in the text of a formula."""

import re
from collections.abc import Mapping

from wadecast.functions.catalogue import worksheet_functions

_NAMES = "|".join(function.name for function in worksheet_functions())
_LINK = r"""(?:'(?:(?:[^']|'')*[\\/])?\[?wadecast\.xlam\]?'|wadecast\.xlam|\[[0-9]+\])!"""
# How Excel marks a function that it does not know: one of VBA's, or one of an Office add-in's.
_UNKNOWN = r"_xludf\.|_xldudf_+"
# Text, a quoted sheet name and a table's column are matched too, so that they are stepped over.
_PIECES = re.compile(
    rf"""(?<![\w.!])(?:{_LINK})?(?:{_UNKNOWN})?(?P<function>{_NAMES})(?=\()"""
    r"""|"(?:[^"]|"")*"|'(?:[^']|'')*'|\[(?:'.|[^\]'])*\]|(?P<spill>(?<=[\w)\]])#)"""
    r"""|(?<![\w.!])(?P<unsteady>RAND|RANDBETWEEN|RANDARRAY|NOW|CELL|INFO)(?=\()""",
    re.IGNORECASE,
)
# One fixed cell of this workbook, at the end of a text.
_ANCHOR = re.compile(
    r"(?<![\w.\]'])(?:'(?P<quoted>(?:[^']|'')+)'|(?P<bare>[\w.]+))!(?P<cell>\$[A-Z]+\$[0-9]+)$"
)


def mended(formula: str) -> str | None:
    """The formula with our functions under their bare names; None if it has none of them."""
    if not _has(formula, "function"):
        return None
    return _PIECES.sub(lambda piece: (piece["function"] or "").upper() or piece[0], formula)


def needs_freezing(formula: str) -> bool:
    """Whether a copy without Wadecast needs the formula's value in its place.

    A reference to a spill, such as B2#, would break once the spill is turned into values. RAND and
    its like would move on, and leave behind the results that were worked out from them.
    """
    return any(_has(formula, part) for part in ("function", "spill", "unsteady"))


def pinned(formula: str, frozen: Mapping[tuple[str, str], str]) -> str | None:
    """The formula with each frozen spill as a plain range; None if one has no fixed first cell.

    `frozen` gives the address of each spill, by its sheet and its first cell.
    """
    marks = [piece.start() for piece in _PIECES.finditer(formula) if piece["spill"]]
    for mark in reversed(marks):
        anchor = _ANCHOR.search(formula[:mark])
        if anchor is None:
            return None
        sheet = anchor["bare"] or anchor["quoted"].replace("''", "'")
        if address := frozen.get((sheet, anchor["cell"])):
            formula = formula[: anchor.start("cell")] + address + formula[mark + 1 :]
    return formula


def _has(formula: str, part: str) -> bool:
    return formula.startswith("=") and any(piece[part] for piece in _PIECES.finditer(formula))
