"""Arguments of one cell: numbers, switches and keywords. A blank cell means "omitted"."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from wadecast.cells.number_text import parse_number
from wadecast.cells.sheet_range import read_range
from wadecast.cells.values import as_error, quoted, text_of
from wadecast.errors import InputError

_CRITERION_ALIASES = {"MSE": "SSE", "ABSE": "SAE", "BIAS": "MAX"}


def is_omitted(value: object) -> bool:
    cell = _unwrapped(value)
    if isinstance(cell, float):
        return math.isnan(cell)
    return cell is None or (isinstance(cell, str) and not cell.strip())


def number(
    argument: str,
    value: object,
    default: float | None = None,
    low: float = -math.inf,
    high: float = math.inf,
) -> float:
    """A number from `low` to `high`. Without a default, it is required."""
    if is_omitted(value):
        if default is None:
            raise InputError(f"{argument} is empty. Enter a number.")
        return default
    source = read_range(argument, _one_cell(argument, value))
    if not source.complete:
        raise source.refuse(0, 0, "Enter a number.")
    found = float(source.numbers[0, 0])
    if not low <= found <= high:
        allowed = f"from {low:,g} to {high:,g}" if high < math.inf else f"of at least {low:,g}"
        raise InputError(f"{argument} is {found:.15g}. Enter a number {allowed}.", "#NUM!")
    return found


def whole_number(
    argument: str, value: object, default: int | None, low: int, high: float = math.inf
) -> int:
    found = number(argument, value, default, low, high)
    if abs(found - round(found)) > 1e-9:
        raise InputError(f"{argument} is {found:.15g}. Enter a whole number.", "#NUM!")
    return round(found)


def optional_count(argument: str, value: object, most: float = math.inf) -> int | None:
    return None if is_omitted(value) else whole_number(argument, value, None, 1, most)


def power(value: object) -> float:
    return number("power", value, 1.0)


def level(value: object, default: float) -> float:
    found = number("level", value, default)
    if not 0 < found < 1:
        raise InputError(
            f"level is {found:.15g}. Enter a number between 0 and 1, such as {default}.", "#NUM!"
        )
    return found


def limits(floor: object, cap: object) -> tuple[float | None, float | None]:
    """Each is a number, "none" for no limit, or omitted for the default."""
    low, high = _limit("floor", floor, -math.inf), _limit("cap", cap, math.inf)
    if low is not None and high is not None and low > high:
        raise InputError(f"floor is {low:.15g}, above the cap of {high:.15g}. Lower it.", "#NUM!")
    return low, high


def _limit(argument: str, value: object, endless: float) -> float | None:
    if is_omitted(value):
        return None
    cell = _one_cell(argument, value)
    if isinstance(cell, str) and cell.strip().casefold() == "none":
        return endless
    if isinstance(cell, str) and parse_number(cell) is None:
        raise InputError(f'{argument} is {quoted(cell)}. Enter a number, or "none" for no limit.')
    return number(argument, cell)


def switch(argument: str, value: object) -> bool:
    """TRUE or FALSE, which Excel also takes as 1 and 0. FALSE when omitted."""
    if is_omitted(value):
        return False
    cell = _one_cell(argument, value)
    if isinstance(cell, str) and cell.strip().upper() in ("TRUE", "FALSE"):
        return cell.strip().upper() == "TRUE"
    if isinstance(cell, (int, float, np.bool_, np.number)) and cell in (0, 1):
        return bool(cell)
    raise InputError(f"{argument} is neither TRUE nor FALSE. Enter one of them.")


def name(argument: str, value: object) -> str:
    return text_of(_one_cell(argument, value))


def criterion(value: object, allowed: Collection[str]) -> str:
    if is_omitted(value):
        return "SSE"
    return keyword("criterion", value, allowed, _CRITERION_ALIASES)


def keyword(
    argument: str, value: object, allowed: Collection[str], aliases: Mapping[str, str] | None = None
) -> str:
    """The allowed word that the cell holds, in any mix of capitals and small letters."""
    cell = _one_cell(argument, value)
    words = {word.upper(): word for word in allowed} | dict(aliases or {})
    word = words.get(cell.strip().upper(), "") if isinstance(cell, str) else ""
    if word not in allowed:
        given = quoted(cell) if isinstance(cell, str) else "not a word"
        raise InputError(f"{argument} is {given}. Enter one of {', '.join(allowed)}.")
    return word


def _unwrapped(value: Any) -> object:
    """The content of a range of one cell; anything else as it is."""
    if value is None or type(value) is str:
        return value
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, np.ndarray) and value.size == 1:
        return value.flat[0]
    while isinstance(value, (list, tuple)) and len(value) == 1:
        value = value[0]
    return value


def _one_cell(argument: str, value: object) -> object:
    cell = _unwrapped(value)
    if not isinstance(cell, str) and hasattr(cell, "__iter__"):
        raise InputError(f"{argument} is a range of several cells. Give one cell or one value.")
    if error := as_error(cell):
        raise InputError(f"{argument} holds {error}. Mend that cell first.", str(error))
    return cell
