"""Reads a formula as a rate times a sum of cells, such as MAX(0,B4-B8)*25%."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from wadecast_books.cells import Cell
from wadecast_books.sheets.formulas.parsing import (
    COMPARISONS,
    Call,
    FormulaError,
    Name,
    Node,
    Operation,
    Reference,
    parse_formula,
)

_ROUNDINGS = {"ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC", "INT"}
_MOST_CELLS = 2000


@dataclass(frozen=True)
class Multiple:
    """A factor times the sum of some terms. Without terms, it is just that number."""

    factor: float
    terms: Mapping[int, float] = field(default_factory=dict)  # the weight of each amount
    is_known: bool = True  # if not, it is also times a rate that is kept elsewhere
    only_of_gains: bool = False  # the sum counts as nil if it is below zero
    rounded_to: float = 0.0

    @property
    def is_nil(self) -> bool:
        return self.factor == 0


NIL = Multiple(0.0)
UNKNOWN_RATE = Multiple(1.0, is_known=False)


def multiple_in(formula: str, sheet: str, content: Callable[[Cell], Multiple]) -> Multiple | None:
    """Return what a formula on a sheet comes to, or None if it is no multiple of any amounts.

    `content` gives each cell as an amount or as a number, or raises FormulaError.
    """

    def read(node: Node) -> Multiple:
        match node:
            case float():
                return Multiple(node)
            case str():
                return NIL  # such as the "" that stands for no figure
            case Reference() if node.sheet in ("", sheet.upper()):
                return _sum([content(cell) for cell in node.cells(_MOST_CELLS)])
            case Reference() | Name():
                return UNKNOWN_RATE
            case Operation("-", [operand]):
                return _negative(read(operand))
            case Operation("+", addends) | Call("SUM", addends):
                return _sum([read(addend) for addend in addends])
            case Operation("*", [left, right]) | Call("PRODUCT", [left, right]):
                return _product(read(left), read(right))
            case Operation("/", [above, below]):
                return _quotient(read(above), read(below))
            case Call("IF", [Operation(test, [left, right]), *branches]) if test in COMPARISONS:
                excess = _sum([read(left), _negative(read(right))])
                return _read_if(test, excess, [read(branch) for branch in branches])
            case Call("IFERROR" | "IFNA" | "N", [first, *_]):
                return read(first)
            case Call(function, arguments):
                return _read_call(function, [read(argument) for argument in arguments])
        raise FormulaError

    try:
        found = read(parse_formula(formula))
    except (FormulaError, ArithmeticError, RecursionError):
        return None
    return found if found.terms and math.isfinite(found.factor) else None


def factors_in(formula: str) -> list[Cell]:
    """Return the cells of its own sheet that the whole of a formula is multiplied by."""

    def factors(node: Node) -> list[Cell]:
        match node:
            case Reference(sheet=""):
                return node.cells(most=1)
            case Operation("*", operands) | Call("PRODUCT", operands):
                return [cell for operand in operands for cell in factors(operand)]
            case Operation("-" | "/", [first, *_]):
                return factors(first)
            case Call(function, [first, *_]) if function in {"IFERROR", *_ROUNDINGS}:
                return factors(first)
        return []

    try:
        return factors(parse_formula(formula))
    except (FormulaError, RecursionError):
        return []


def proportion(terms: Mapping[int, float], others: Mapping[int, float]) -> float | None:
    """Return the number by which `others` must be multiplied to give `terms`, if there is one."""
    if not terms or terms.keys() != others.keys():
        return None
    first, *rest = (weight / others[term] for term, weight in terms.items())
    return first if all(math.isclose(first, ratio) for ratio in rest) else None


def _read_if(test: str, excess: Multiple, branches: Sequence[Multiple]) -> Multiple:
    """Read an IF that compares `excess` with zero, and gives nil for a loss or for a blank."""
    if_true, if_false, *_ = (*branches, NIL, NIL)
    if if_true.is_nil == if_false.is_nil or not excess.terms:
        raise FormulaError
    given = if_false if if_true.is_nil else if_true
    if test not in ("=", "<>"):
        is_given_above_zero = test.startswith(">") == if_false.is_nil
        return _while_positive(given, excess if is_given_above_zero else _negative(excess))
    is_nil_at_zero = (test == "=") == if_true.is_nil
    if not is_nil_at_zero or proportion(given.terms, excess.terms) is None:
        raise FormulaError
    return given


def _read_call(function: str, arguments: Sequence[Multiple]) -> Multiple:
    match function, arguments:
        case _ if not any(argument.terms for argument in arguments):
            return UNKNOWN_RATE  # as one that is looked up
        case "MAX" | "MIN", [left, right] if left.is_nil or right.is_nil:
            amount = right if left.is_nil else left
            return _while_positive(amount, amount if function == "MAX" else _negative(amount))
        case _, [amount, *places] if function in _ROUNDINGS and amount.terms:
            return replace(amount, rounded_to=10.0 ** -(places[0].factor if places else 0))
    raise FormulaError


def _negative(multiple: Multiple) -> Multiple:
    return replace(multiple, factor=-multiple.factor)


def _product(left: Multiple, right: Multiple) -> Multiple:
    if left.terms and right.terms:
        raise FormulaError
    return replace(
        left if left.terms else right,
        factor=left.factor * right.factor,
        is_known=left.is_known and right.is_known,
    )


def _quotient(above: Multiple, below: Multiple) -> Multiple:
    if below.terms:
        raise FormulaError
    is_known = above.is_known and below.is_known
    return replace(above, factor=above.factor / below.factor, is_known=is_known)


def _sum(addends: Sequence[Multiple]) -> Multiple:
    addends = [addend for addend in addends if not addend.is_nil]
    if len(addends) <= 1:
        return addends[0] if addends else NIL
    is_known = all(addend.is_known for addend in addends)
    if not any(addend.terms for addend in addends):
        return Multiple(sum(addend.factor for addend in addends)) if is_known else UNKNOWN_RATE
    terms = _weights(addends)
    if not is_known and len(terms) > 1:
        raise FormulaError  # each may have a rate of its own
    terms = {term: weight for term, weight in terms.items() if weight}
    if not terms:
        raise FormulaError
    rounded_to = sum(addend.rounded_to for addend in addends)
    return Multiple(1.0, terms, is_known=is_known, rounded_to=rounded_to)


def _weights(addends: Sequence[Multiple]) -> dict[int, float]:
    """Return each term's weight in the sum of the addends."""
    weights: dict[int, float] = {}
    for addend in addends:
        if not addend.terms or addend.only_of_gains:
            raise FormulaError
        for term, weight in addend.terms.items():
            weights[term] = weights.get(term, 0.0) + addend.factor * weight
    return weights


def _while_positive(given: Multiple, tested: Multiple) -> Multiple:
    """Return `given` where `tested` is above zero, and else nil. An unknown rate is positive."""
    way = math.copysign(1.0, tested.factor)
    terms = {term: way * weight for term, weight in tested.terms.items()}
    ratio = proportion(given.terms, terms)
    if ratio is None or (given.only_of_gains and ratio < 0) or (tested.only_of_gains and way < 0):
        raise FormulaError
    return replace(given, factor=given.factor * ratio, terms=terms, only_of_gains=True)
