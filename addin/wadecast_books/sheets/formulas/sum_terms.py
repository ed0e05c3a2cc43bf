"""The cells that a formula adds and subtracts."""

from collections import Counter

from wadecast_books.cells import Cell
from wadecast_books.sheets.formulas.parsing import (
    Call,
    FormulaError,
    Node,
    Operation,
    Reference,
    parse_formula,
)


def terms_of(formula: str) -> dict[Cell, int] | None:
    """Return each cell with its sign, or None unless the formula is made only of SUM, + and −.

    A constant that is added, as for a journal, is passed over.
    """
    terms = terms_by_sheet(formula)
    if terms is None or any(sheet for sheet, _ in terms):
        return None
    return {cell: sign for (_, cell), sign in terms.items()}


def terms_by_sheet(formula: str) -> dict[tuple[str, Cell], int] | None:
    """Return the same for cells of any sheet, each with the sheet in capitals if it is named."""
    terms: Counter[tuple[str, Cell]] = Counter()
    try:
        _add_terms(parse_formula(formula), 1, terms)
    except (FormulaError, RecursionError):
        return None
    return {cell: sign for cell, sign in terms.items() if sign}


def _add_terms(node: Node, sign: int, terms: Counter[tuple[str, Cell]]) -> None:
    match node:
        case float():
            pass
        case Reference():
            terms.update({(node.sheet, cell): sign for cell in node.cells()})
        case Operation("-", [operand]):
            _add_terms(operand, -sign, terms)
        case Operation("+", [*parts]) | Call("SUM", [*parts]) | Call("SUBTOTAL", [9 | 109, *parts]):
            for part in parts:
                _add_terms(part, sign, terms)
        case Call("ROUND" | "IFERROR" | "N", [first, *_]):  # each gives that, or very nearly
            _add_terms(first, sign, terms)
        case _:
            raise FormulaError
