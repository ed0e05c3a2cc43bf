"""The bottom line so far as the user knows it, and how precisely it was typed."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from wadecast.cells.number_text import parse_number
from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books.mapping.corrections import BadCorrectionError, Corrections
from wadecast_books.mapping.settings import Setting
from wadecast_books.request import Request

_UNITS = {"k": 1e3, "thousand": 1e3, "m": 1e6, "mn": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
_UNIT = re.compile(rf"(?<=\d) ?({'|'.join(_UNITS)})(?![a-z])", re.IGNORECASE)
_DECIMALS = {".": re.compile(r"\.(\d+)"), ",": re.compile(r",(\d+)")}
_CENT = 0.01
_FEWEST_DIGITS = 3  # closing zeros may be rounding, but 100,000 is not taken for "about 0.1m"
_DUST = 1e-9
# Mapping sheets store these two. The first follows a figure that the user took from Wadecast.
ACCEPTED = "(accepted)"
NO_FIGURE = "None"


class Typed(NamedTuple):
    text: str
    cell: str  # empty if it was not typed on the mapping sheet
    flag: str

    @property
    def is_accepted(self) -> bool:
        """Whether the figure is Wadecast's own, which can show a change but confirm nothing."""
        return self.text.casefold().endswith(ACCEPTED)

    def refusal(self, problem: str) -> InputError:
        """Return the error that names the cell or the flag. `problem` follows "which"."""
        if self.cell:
            return BadCorrectionError(
                f"Cell {self.cell} holds {quoted(self.text)}, which {problem}"
            )
        return InputError(f"{self.flag} is {quoted(self.text)}, which {problem}")


@dataclass(frozen=True)
class KnownFigure:
    text: str
    value: float
    step: float  # the unit of its last digit, such as 10,000 for 2.13m
    rounded_to: float  # the same, or more if it ends in zeros, as 146,000 does

    def gap(self, figure: float, *, either_sign: bool) -> float:
        """Return by how much the books' figure is above this one, in this one's sign if it may."""
        return (math.copysign(figure, self.value) if either_sign else figure) - self.value

    def is_met(self, gap: float) -> bool:
        return abs(gap) <= self.rounded_to / 2 + _DUST * abs(self.value)

    def is_opposite_of(self, figure: float) -> bool:
        """Whether the books' figure would meet this one, but for its sign."""
        return self.is_met(figure + self.value)

    def precision(self, gap: float) -> float:
        """Return the unit to which a figure that meets this one agrees with it."""
        return self.step if abs(gap) <= self.step / 2 + _DUST * abs(self.value) else self.rounded_to


def what_is_known(request: Request, corrections: Corrections) -> tuple[Typed | None, Typed | None]:
    """Return the known figure and the period that it runs to. A flag goes before the sheet."""

    def typed(given: str | None, setting: Setting, flag: str) -> Typed | None:
        if given is not None:
            return Typed(given.strip(), "", request.cure(setting.value, flag))
        correction = corrections.settings.get(setting)
        return Typed(correction.text, correction.cell, flag) if correction else None

    figure = typed(request.known_figure, Setting.KNOWN_FIGURE, "--known-figure")
    period = typed(request.known_to, Setting.KNOWN_TO, "--known-to")
    if period and not figure and not period.cell:
        raise InputError("--known-to needs --known-figure: the bottom line up to that period.")
    if figure and figure.text.casefold() == NO_FIGURE.casefold():
        return None, None
    # The sheet's period belongs to the sheet's figure.
    is_for_another_figure = figure and period and period.cell and not figure.cell
    return figure, None if is_for_another_figure else period


def read_known_figure(typed: Typed, books_figure: float) -> KnownFigure:
    """Return the figure in a text such as 2.13m or (1,234).

    "1.234" may be a thousand or one, so it is read as whichever is nearer the books' figure.
    """
    text = typed.text[: -len(ACCEPTED)].strip() if typed.is_accepted else typed.text
    unit = _UNIT.search(text)
    scale = _UNITS[unit[1].lower()] if unit else 1.0
    digits = _UNIT.sub("", text, count=1)
    number = parse_number(digits)
    if number is None:
        raise typed.refusal(
            "is not a figure. Enter the bottom line so far, as in 145,824 or 2.13m, with a minus "
            "sign for a loss."
        )
    readings = [
        _with_precision(typed.text, value * scale, _last_digit(digits, mark) * scale)
        for mark, value in ((".", number.with_point), (",", number.with_comma))
        if value is not None
    ]
    smaller, larger = (pick(readings, key=lambda known: abs(known.value)) for pick in (min, max))
    is_small = 0 < books_figure**2 < abs(smaller.value * larger.value)
    known = smaller if is_small else larger
    return replace(known, rounded_to=known.step) if typed.is_accepted else known


def require_figure(text: str) -> None:
    """Raise InputError unless the text would do as a known figure."""
    read_known_figure(Typed(text.strip(), "", "Your entry"), math.nan)


def _last_digit(digits: str, decimal_mark: str) -> float:
    decimals = _DECIMALS[decimal_mark].search(digits)
    return 10.0 ** -((len(decimals[1]) if decimals else 0) + (2 if "%" in digits else 0))


def _with_precision(text: str, value: float, step: float) -> KnownFigure:
    if abs(value) >= 1 / _CENT:
        step = max(step, _CENT)  # further decimals are a formula's, and nobody's knowledge
    rounded_to = step
    while (
        step == 1
        and abs(value) >= rounded_to * 10**_FEWEST_DIGITS
        and value % (10 * rounded_to) == 0
    ):
        rounded_to *= 10
    return KnownFigure(text, value, step, rounded_to)
