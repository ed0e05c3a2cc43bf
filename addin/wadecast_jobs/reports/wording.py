"""Figures and periods as people read them."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, Protocol

from wadecast_books import MONTHS, Label, list_of

# The least figure that is said in each unit, the unit, and its suffix.
_UNITS = ((1e9, 1e9, "bn"), (1e6, 1e6, "m"), (1e4, 1e3, "k"))
UNIT_SUFFIXES = {1.0: "", **{unit: suffix for _, unit, suffix in _UNITS}}
LARGEST_FRACTION = 2  # a smaller ratio is shown as a percentage


class Rounding(Protocol):
    """Writes the figures of one sentence, as `round_together` does."""

    def __call__(self, values: Sequence[float], digits: int = 3) -> list[str]: ...


class Verdict(NamedTuple):
    answer: str
    reason: str
    questions: tuple[str, ...] = ()  # which go before the answer
    checks: tuple[str, ...] = ()  # which let the reader tie it to the books


def decimals_for(size: float) -> int | None:
    """Return the decimal places that suit figures of this size; None if they need an exponent."""
    if size >= 1e15 or 0 < size < 1e-6:
        return None
    if size >= 10_000:
        return 0
    return 2 if size >= 10 or not size else 2 - math.floor(math.log10(size))


def figure(value: float) -> str:
    """Return a figure as text, with separators and the decimals that suit it; "" for NaN."""
    if math.isnan(value):
        return ""
    places = decimals_for(abs(value))
    return f"{value:.3e}" if places is None else f"{value:,.{places}f}"


def round_together(
    values: Sequence[float], digits: int = 3, unit: float | None = None
) -> list[str]:
    """Return figures such as 3.71m and 0.24m: in one unit, with the largest to so many digits.

    The unit, such as 1,000, suits the largest figure unless it is given.
    """
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    unit = unit or next((unit for least, unit, _ in _UNITS if largest >= least), 1.0)
    suffix = UNIT_SUFFIXES[unit]
    if not 1e-3 < largest < 1e15:
        return list(map(figure, values))
    places = max(0, digits - 1 - math.floor(math.log10(largest / unit)))
    return [f"{round(value / unit, places) + 0.0:,.{places}f}{suffix}" for value in values]


def rounding_in(unit: float) -> Rounding:
    """Return a rounding that keeps to one unit, such as 1,000, whatever the figures' size."""
    return partial(round_together, unit=unit)


def chance_text(chance: float) -> str:
    """Return the chance in words, but never as 0 % or 100 %: no forecast is certain."""
    if chance < 0.01:
        return "under 1 %"
    return "over 99 %" if chance > 0.99 else f"{100 * chance:.0f} %"


def p_value_text(p_value: float) -> str:
    return "p < 0.01" if p_value < 0.01 else f"p = {p_value:.2f}"


def reads_as_nil(amount: str) -> bool:
    """Return whether a rounded amount, such as 0.00m, has no digit but zeros."""
    return not amount.strip("0.,kmbn")


def sentences_naming(names: Mapping[str, Iterable[str]]) -> list[str]:
    """Return each key that has any names, with a list of those names in place of its {}."""
    lists = {sentence: list(items) for sentence, items in names.items()}
    return [sentence.format(list_of(items)) for sentence, items in lists.items() if items]


def count_text(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def is_monthly(labels: Sequence[Label]) -> bool:
    """Return whether the labels are dates whose month alone tells them apart."""
    months = {(label.year, label.month) for label in labels if isinstance(label, dt.date)}
    return len(months) == len(labels) > 1


def period_text(labels: Sequence[Label], position: int, earlier: Sequence[Label] = ()) -> str:
    label = labels[position]
    if isinstance(label, dt.date) and is_monthly([*earlier, *labels]):
        return f"{MONTHS[0][label.month - 1]} {label.year}"
    if month := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", str(label)):
        return f"{MONTHS[0][int(month[2]) - 1]} {month[1]}"
    return f"period {label}" if isinstance(label, int) and label < 1800 else str(label)


def display_width(text: str) -> int:
    """Return the text's width in Latin letters: a Chinese character takes the room of two."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)
