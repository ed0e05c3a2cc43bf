"""What the two charts share: their height, and how they write figures and long names."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from wadecast_jobs.reports.styles import NumberFormat
from wadecast_jobs.reports.wording import UNIT_SUFFIXES, display_width

HEIGHT = 286  # pixels
_MOST_PLACES = 6


@dataclass(frozen=True)
class Unit:
    """A short way to write figures that names its own scale, as in 164k."""

    divisor: float
    places: int
    suffix: str

    @property
    def code(self) -> str:
        """Excel's number format."""
        digits = f"#,##0.{'0' * self.places}".rstrip(".")
        if self.suffix in ("", "%"):
            return digits + self.suffix
        return f'{digits}{"," * round(math.log(self.divisor, 1000))}"{self.suffix}"'

    def formula(self, cell: str) -> str:
        """Return a formula for a cell's figure as text. Unlike TEXT, FIXED suits every language."""
        return f'FIXED({cell}/{self.divisor:.10g},{self.places})&"{self.suffix}"'

    def text(self, figure: float) -> str:
        """Return the text that `formula` gives, which rounds a half away from zero."""
        scaled = Decimal(f"{figure / self.divisor:.15g}").scaleb(self.places)
        rounded = scaled.to_integral_value(ROUND_HALF_UP).scaleb(-self.places)
        if rounded.is_zero():  # the format's own `z` needs a module that a browser's Python lacks
            rounded = abs(rounded)
        return f"{rounded:,.{self.places}f}{self.suffix}"


def unit_for(figures: Iterable[float], numbers: NumberFormat, *, digits: int) -> Unit:
    """Return the unit of the format `numbers`, with the largest figure to so many digits."""
    largest = max((abs(figure) for figure in figures if math.isfinite(figure)), default=0.0)
    divisor, suffix = numbers.divisor, UNIT_SUFFIXES[numbers.divisor]
    if numbers.spec.endswith("%"):
        divisor, suffix = 0.01, "%"
    shown = largest / divisor
    places = digits - 1 - math.floor(math.log10(shown)) if shown > 10**-_MOST_PLACES else 0
    return Unit(divisor, min(max(places, 0), _MOST_PLACES), suffix)


def shorten(name: str, width: int, others: Iterable[str] = ()) -> str:
    """Return the name in at most `width` letters, keeping what tells it from the others."""
    name = " ".join(name.split())
    if display_width(name) <= width:
        return name
    rivals = {" ".join(other.split()) for other in others} - {name}
    shared = max((_shared_opening(name, rival) for rival in rivals), key=len, default="")
    if display_width(shared) < width * 2 // 3:
        return _cut(name, width)
    room = width * 2 // 3
    # The ending starts with the word that differs, or else as close before the difference as fits.
    start = max(shared.rfind(" ") + 1, len(shared) - room // 3)
    for word_start in range(start - 1, width - room, -1):
        if name[word_start - 1] == " " and display_width(name[word_start:]) <= room:
            start = word_start
    ending = _cut(name[start:], room)
    return _cut(name, width - display_width(ending)) + ending


def _shared_opening(name: str, other: str) -> str:
    for length, letter in enumerate(name):
        if other[length : length + 1] != letter:
            return name[:length]
    return name


def _cut(text: str, width: int) -> str:
    if display_width(text) <= width:
        return text
    text = text[: width - 1]
    while display_width(text) >= width:
        text = text[:-1]
    return f"{text.rstrip(' ,')}…"
