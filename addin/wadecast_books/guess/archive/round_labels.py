"""What a label such as "3+9", "RF2" or "Forecast Mar 24" says of when a forecast was made."""

import re

from wadecast_books import words
from wadecast_books.periods.labels import CYCLIC, Scheme, readings
from wadecast_books.periods.timeline import serial_date

_CLOSED_AND_OPEN = re.compile(r"(?<![\d.])(\d\d?) ?\+ ?(\d\d?)(?![\d.%])")
_YEAR = re.compile(r"(?i)\b(?:FY ?\d\d(?:\d\d)?|(?:19|20)\d\d)(?:[-/]\d\d)?\b")
_QUARTER = re.compile(r"(?i)(?<![a-z])Q([1-4])(?!\d)")
_YEARLESS = {*CYCLIC, Scheme.DAY_NAME, Scheme.COUNT}


def closed_and_open(label: str) -> tuple[int, int] | None:
    """Return 3 and 9 for a label such as "Forecast 3+9", whose numbers make a year."""
    found = _CLOSED_AND_OPEN.search(label)
    counts = (int(found[1]), int(found[2])) if found else (0, 0)
    return counts if sum(counts) in (4, 12, 13) else None


def quarter_in(label: str) -> int:
    """Return 3 for a label such as "Q3 forecast", or 0 if it names no quarter."""
    found = _QUARTER.search(label)
    return int(found[1]) if found else 0


def date_in(label: str) -> str:
    """Return the date, or the period with its year, that a label holds among other words; or ""."""
    pieces = serial_date(label).replace("_", " ").split()
    runs = [
        pieces[start : start + count]
        for count in range(len(pieces), 0, -1)
        for start in range(len(pieces) - count + 1)
    ]
    texts = (" ".join(run).strip("()") for run in runs)
    return next((text for text in texts if readings(text).keys() - _YEARLESS), "")


def is_plainly_a_round(label: str) -> bool:
    """Whether the label names a round beyond doubt. A year alone may be that of a budget."""
    return bool(closed_and_open(label) or readings(date_in(label)).keys() - {Scheme.YEAR})


def may_be_a_round(label: str) -> bool:
    """Whether the label has a month, a quarter or a re-forecast's number, as "Q1 forecast" has."""
    pieces = re.split(r"[\s_()-]+", label)
    is_numbered = words.REFORECAST.found_in(label) and any(map(str.isdigit, label))
    return is_numbered or any(not readings(piece).keys().isdisjoint(CYCLIC) for piece in pieces)


def split_round(label: str) -> tuple[str, str]:
    """Return "3+9" and "Sales" for "Sales (3+9)". The first is empty if the label has no round."""
    found = _CLOSED_AND_OPEN.search(label) or _QUARTER.search(label)
    text = date_in(label) or (found[0] if found else "")
    return text, " ".join(label.replace(text, "").replace("()", "").split()).strip(" -_,:")


def without_year(label: str) -> str:
    return " ".join(_YEAR.sub("", label.replace("_", " ")).split()).strip(" -") or label
