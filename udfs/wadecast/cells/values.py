"""What a single cell can hold, besides a number."""

# Excel's number for each error value, as in VBA's CVErr (the XlCVError enumeration).
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}
# COM hands an error cell over as this integer plus Excel's number. Cell numbers are floats.
COM_ERROR_BASE = -2146828288
_ERROR_NAMES = {number: name for name, number in ERROR_NUMBERS.items()}

_DASHES = frozenset("-‐‑‒–—―−－")
_PLACEHOLDERS = frozenset({"n/a", "na", "n.a.", "n.a", "n/d", "n.d.", "k.a.", "k. a.", "无"})


class CellError(str):
    """An error value in a cell. It equals its spelling, "#DIV/0!", but is not text to Excel."""

    __slots__ = ()


def as_error(value: object) -> CellError | None:
    """The error that a value stands for, whether given as COM's integer or spelled out."""
    if isinstance(value, CellError):
        return value
    if isinstance(value, int) and 2000 <= value - COM_ERROR_BASE < 2100:
        # Excel keeps adding error values: one that is not listed is still no number.
        return CellError(_ERROR_NAMES.get(value - COM_ERROR_BASE, "#VALUE!"))
    if isinstance(value, str) and value.strip().upper() in ERROR_NUMBERS:
        return CellError(value.strip().upper())
    return None


def quoted(text: str) -> str:
    """A user's text as a message shows it: on one line, and not too long."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= 60 else f'"{line[:59]}…"'


def text_of(cell: object) -> str:
    """A heading or a name on one line, or "" for an empty cell. Excel sends 4000 as 4000.0."""
    text = f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())
    return "" if not isinstance(cell, str) and text in ("None", "nan", "NaT", "<NA>") else text


def is_dash(text: str) -> bool:
    """Whether the text is only dashes, as in the Accounting format's zero, "$ -"."""
    marks = "".join(text.split()).strip("$€£¥￥")
    return bool(marks) and _DASHES.issuperset(marks)


def is_placeholder(text: str) -> bool:
    """Whether the text only says that there is no figure."""
    word = text.strip().casefold()
    return not word or word in _PLACEHOLDERS or is_dash(word)
