"""One argument as a rectangle of cells, sorted into numbers, text and gaps."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from wadecast.cells.number_text import NumberText, parse_number, settle
from wadecast.cells.values import as_error, is_placeholder, quoted
from wadecast.errors import InputError
from wadecast.models.common import Floats

Position = tuple[int, int]
_ROW_TYPES = (list, tuple, np.ndarray, range)
_ABOVE_ERROR_CODES = -(2**30)  # Excel hands an error over as an integer below this


@dataclass(slots=True)
class SheetRange:
    argument: str
    cells: Any  # as given, for messages: cells[row][column]
    numbers: Floats  # NaN wherever a cell holds no number
    texts: dict[Position, str]  # text that is neither a number nor a placeholder
    complete: bool  # every cell holds a number
    names: list[str] | None = None  # pandas keeps its headings outside the cells

    def place(self, row: int, column: int) -> str:
        return _place(self.argument, self.numbers.shape, row, column)

    def refuse(self, row: int, column: int, cure: str) -> InputError:
        """The error for a cell that should have held a number."""
        value, where = self.cells[row][column], self.place(row, column)
        if error := as_error(value):
            return InputError(f"{where} holds {error}. {cure}", str(error))
        if isinstance(value, dt.date):
            return InputError(f"{where} holds a date. {cure}")
        if isinstance(value, str) and value.strip():
            return InputError(f"{where} holds the text {quoted(value)}. {cure}")
        return InputError(f"{where} is empty. {cure}")


def read_range(argument: str, value: object) -> SheetRange:
    """A single value is one cell, and a flat sequence is a column."""
    names = _pandas_names(value)
    cells = _rectangle(argument, value)
    if isinstance(cells, np.ndarray) or set(map(type, chain.from_iterable(cells))) == {float}:
        numbers = _floats(cells)
        if np.isfinite(numbers).all():
            return SheetRange(argument, cells, numbers, {}, True, names)
    numbers, texts = _sort_cells(argument, cells)
    return SheetRange(argument, cells, numbers, texts, not np.isnan(numbers).any(), names)


def read_cells(argument: str, value: object) -> tuple[Sequence[Sequence[object]], list[str] | None]:
    """The rows as they stand, and the headings that pandas keeps outside them."""
    cells = _rectangle(argument, value)
    return cells.tolist() if isinstance(cells, np.ndarray) else cells, _pandas_names(value)


def _floats(cells: Any) -> Floats:
    if isinstance(cells, np.ndarray):
        return np.array(cells, dtype=float, order="C")
    shape = len(cells), len(cells[0])
    return np.fromiter(chain.from_iterable(cells), float, shape[0] * shape[1]).reshape(shape)


def _pandas_names(value: object) -> list[str] | None:
    if not hasattr(value, "iloc"):
        return None
    labels = getattr(value, "columns", None) if getattr(value, "ndim", 1) == 2 else None
    labels = [getattr(value, "name", None)] if labels is None else labels
    return [label if isinstance(label, str) else "" for label in labels]


def _rectangle(argument: str, value: Any) -> Any:
    """Rows of equal length: a numeric array, or a sequence of sequences."""
    if type(value) not in (list, tuple):
        if hasattr(value, "to_numpy"):
            value = value.to_numpy()
        if isinstance(value, np.ndarray):
            if _holds_only_numbers(value):
                return np.asarray(value).reshape(len(value), -1)
            value = _as_list(value)
        if isinstance(value, (str, bytes, Mapping, set)) or not isinstance(value, Iterable):
            return [[value]]
        value = list(value)
    return _rows_of(argument, value)


def _holds_only_numbers(array: Any) -> bool:
    """Whether it is a column or a table of numbers, with no mask and no error codes."""
    if isinstance(array, np.ma.MaskedArray) or array.ndim not in (1, 2) or not array.size:
        return False
    if array.dtype.kind in "iu":
        return bool(array.min() > _ABOVE_ERROR_CODES)
    return bool(array.dtype.kind == "f")


def _as_list(array: Any) -> Any:
    """Its cells as Python's own values, with None for those that are masked."""
    # tolist() would turn finer times into plain integers.
    times = {"M": "datetime64[D]", "m": "timedelta64[s]"}.get(array.dtype.kind)
    if times and not isinstance(array, np.ma.MaskedArray):
        array = array.astype(times)
    return array.tolist()


def _rows_of(argument: str, value: Sequence[Any]) -> Sequence[Sequence[object]]:
    """A sequence of rows as it is, and a flat one as a column."""
    if not value:
        return [[None]]
    kinds = set(map(type, value))
    if not kinds <= {list, tuple}:
        if not any(issubclass(kind, _ROW_TYPES) for kind in kinds):
            return [[cell] for cell in value]
        value = [_as_row(row) for row in value]
    widths = set(map(len, value))
    if len(widths) > 1:
        raise InputError(f"{argument}: the rows differ in length. Give a rectangle of cells.")
    return [[None]] if widths == {0} else value


def _as_row(row: Any) -> Sequence[object]:
    row = row.tolist() if isinstance(row, np.ndarray) else row
    return list(row) if isinstance(row, _ROW_TYPES) else [row]


def _sort_cells(argument: str, cells: Any) -> tuple[Floats, dict[Position, str]]:
    shape = len(cells), len(cells[0])
    numbers = np.full(shape, np.nan)
    texts: dict[Position, str] = {}
    written: dict[Position, NumberText] = {}
    for r, row in enumerate(cells):
        for c, cell in enumerate(row):
            if cell is None:
                continue
            if type(cell) is float and abs(cell) < math.inf:
                numbers[r, c] = cell
            elif isinstance(cell, str) and not as_error(cell):
                if number := parse_number(cell):
                    written[r, c] = number
                elif not is_placeholder(cell):
                    texts[r, c] = cell
            elif isinstance(cell, dt.date) and cell == cell:  # pandas' NaT is unequal to itself
                texts[r, c] = cell.isoformat()[:10]
            else:
                numbers[r, c] = _other_number(cell, _place(argument, shape, r, c))
    if written:
        positions = list(written)
        values = settle(list(written.values()), lambda i: _place(argument, shape, *positions[i]))
        numbers[tuple(zip(*positions, strict=True))] = values
    return numbers, texts


def _other_number(cell: object, where: str) -> float:
    """The number in a cell of a rarer type; NaN for one that marks no data."""
    error = as_error(int(cell) if isinstance(cell, np.integer) else cell)
    if error == "#N/A" or type(cell).__name__ in ("NAType", "NaTType"):
        return math.nan
    if error:
        raise InputError(f"{where} holds {error}. Mend that cell first.", str(error))
    if isinstance(cell, (bool, np.bool_)):
        raise InputError(f"{where} holds {str(cell).upper()}. Enter a number there.")
    if not isinstance(cell, (Real, Decimal)) or isinstance(cell, np.timedelta64):
        raise InputError(f"{where} holds something that is not a number. Enter a number there.")
    try:
        number = float(cell)
    except (OverflowError, ValueError):
        number = math.inf
    if math.isinf(number):
        raise InputError(f"{where} holds a number that is too large. Correct it.", "#NUM!")
    return number


def _place(argument: str, shape: tuple[int, ...], row: int, column: int) -> str:
    if shape == (1, 1):
        return f"{argument}: the cell"
    parts = [f"row {row + 1}"] if shape[0] > 1 else []
    if shape[1] > 1:
        parts.append(f"column {column + 1}")
    return f"{argument}: {', '.join(parts)}"
