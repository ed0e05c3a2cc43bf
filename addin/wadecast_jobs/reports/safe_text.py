"""A user's text, made fit for each place in a workbook's XML where it may end up."""

import re

LONGEST_CELL_TEXT, _LONGEST_FORMULA = 32_767, 8_192
# Excel takes 255 in one quoted text. A character may count twice, as a quote or an emoji does.
_LONGEST_LITERAL, _LITERAL_PIECE = 255, 127
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
LITERAL = re.compile(r'"((?:[^"]|"")*)"')  # a quoted text in a formula


def cell_text(text: str) -> str:
    """Return text fit for a cell, which keeps control characters so that names still match."""
    if not text.isascii():
        text = _HALF_CHARACTER.sub("\ufffd", text)
    # XlsxWriter would pass <r>…</r> through as markup.
    return f"{text} " if text.startswith("<r>") else text


def xml_text(text: str) -> str:
    """Return text fit for anywhere but a cell: each character that XML forbids becomes a space."""
    return _NOT_IN_XML.sub(" ", text[:LONGEST_CELL_TEXT])


def formula_text(formula: str | None) -> str | None:
    """Return the formula in a form that Excel will open, or None if it is too long to have one."""
    if formula and '"' in formula:
        formula = _NOT_IN_XML.sub(" ", formula)
        if len(formula) > _LITERAL_PIECE:
            formula = LITERAL.sub(_in_pieces, formula)
    return formula if formula and len(formula) < _LONGEST_FORMULA else None


def _in_pieces(literal: re.Match[str]) -> str:
    if len(literal[1].encode("utf-16-le")) // 2 <= _LONGEST_LITERAL:
        return literal[0]
    text = literal[1].replace('""', '"')
    pieces = [text[start : start + _LITERAL_PIECE] for start in range(0, len(text), _LITERAL_PIECE)]
    return "(" + "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces) + ")"
