"""One period label: the ways in which it can be read, and how to write a later one like it."""

import datetime as dt
import re
import unicodedata
from contextlib import suppress
from enum import Enum
from functools import lru_cache

from wadecast_books import words
from wadecast_books.cells import Value
from wadecast_books.words import patterns
from wadecast_books.words.months import MONTH_NUMBERS, MONTHS
from wadecast_books.words.text import folded

Label = str | int | float | dt.date


class Scheme(Enum):
    """A way to number periods, the likelier first. The value ends in the periods to a year."""

    DATE = ("date", 0)
    DAY_FIRST = ("day first", 0)
    MONTH_FIRST = ("month first", 0)
    MONTH = ("month", 12)
    FOUR_WEEKS = ("four weeks", 13)
    QUARTER = ("quarter", 4)
    HALF = ("half", 2)
    WEEK = ("week", 52)
    YEAR = ("year", 1)
    # These come round again, as they have no year.
    MONTH_NAME = ("month name", 12)
    QUARTER_NAME = ("quarter name", 4)
    DAY_NAME = ("day and month", 366)
    COUNT = ("count", 0)

    @property
    def per_year(self) -> int:
        return self.value[1]


DATES = (Scheme.DATE, Scheme.DAY_FIRST, Scheme.MONTH_FIRST)
CYCLIC = (Scheme.MONTH_NAME, Scheme.QUARTER_NAME)
# A date without a year is placed in this one, which has every day.
LEAP_YEAR = 2004
MINUTES_IN_DAY = 24 * 60
Readings = dict[Scheme, float]
# No period's label is this long: with the words round it, and without them.
_TOO_LONG_MARKED, _TOO_LONG_BARE = 60, 40
# A year of two digits is in the 1900s from this one on.
_CENTURY_PIVOT = 60

_GAP, _FISCAL = r"[-/.,'’ _]*", rf"(?:(?:{patterns.YEAR_PREFIXES})[- ]?)?"
_YEAR4, _YEAR = r"(?P<year>[12]\d{3})", r"(?P<year>[12]\d{3}|\d\d)"
_NAME, _PART, _DAY = r"(?P<name>[^\W\d_]{2,12})", r"(?P<part>\d\d?)", r"(?P<day>\d\d?)"
_HALF_DAY = r"(?: ?(?P<half>[AP])M)?"
_ZONE = rf"(?: ?(?:{patterns.TIME_ZONES})?(?:[-+][\d:]+)?)?"
_NTH = patterns.DAY_SUFFIXES
_TIME = rf"(?:[ T]+(?P<hour>\d\d?):(?P<minute>\d\d)[\d:.]*{_HALF_DAY}{_ZONE})?"
_YEARS = rf"{_FISCAL}{_YEAR4}[-/–](?P<end>\d{{4}}|\d\d)"
_QUARTER = rf"(?:{patterns.QUARTER_PREFIXES})"
_FORMS = tuple(
    (scheme, re.compile(form, re.IGNORECASE))
    for scheme, form in (
        (Scheme.DATE, rf"{_YEAR4}[-/.年] ?{_PART}[-/.月] ?{_DAY}日?{_TIME}"),
        (Scheme.DATE, rf"{_YEAR4}(?P<part>\d\d)(?P<day>\d\d)"),
        (Scheme.DATE, rf"(?:\w+, )?{_DAY}(?:{_NTH}|er)?{_GAP}{_NAME}{_GAP}{_YEAR}{_TIME}"),
        (Scheme.DATE, rf"(?:\w+, )?{_NAME}{_GAP}{_DAY}(?:{_NTH})?[-, ]+{_YEAR}{_TIME}"),
        (Scheme.DAY_FIRST, rf"{_DAY}[-/.] ?{_PART}[-/.] ?{_YEAR}{_TIME}"),
        (Scheme.MONTH_FIRST, rf"{_PART}[-/]{_DAY}[-/]{_YEAR}{_TIME}"),
        (Scheme.MONTH_FIRST, rf"{_PART}\. ?{_DAY}\. ?{_YEAR4}{_TIME}"),
        # With a short year, only what is a date in both orders: 4.20.10 is an account's code.
        (Scheme.MONTH_FIRST, rf"{_PART}\. ?(?P<day>0?\d|1[0-2])\. ?(?P<year>\d\d){_TIME}"),
        (Scheme.MONTH, rf"{_NAME}{_GAP}{_FISCAL}{_YEAR}"),
        (Scheme.MONTH, rf"{_FISCAL}{_YEAR}{_GAP}{_NAME}\.?"),
        (Scheme.MONTH, rf"{_YEAR4}(?:[-/. ]|(?=\d\d$)){_PART}"),
        (Scheme.MONTH, rf"{_FISCAL}{_YEAR}(?:{_GAP}[MP]|年 ?){_PART}月?"),
        (Scheme.MONTH, rf"[MP]?{_PART}[-/. ]+{_FISCAL}{_YEAR4}"),
        (Scheme.MONTH, r"(?P<part>\d\d)/(?P<year>\d\d)"),
        (Scheme.MONTH, rf"{_NAME}{_GAP}{_YEARS}"),
        (Scheme.MONTH, rf"(?:{patterns.MONTH_PREFIXES}){_PART}[-/., ]+{_FISCAL}{_YEAR}"),
        (Scheme.MONTH, rf"[MP]{_PART} {_YEARS}"),
        (Scheme.FOUR_WEEKS, rf"{_FISCAL}{_YEAR}{_GAP}P{_PART}"),
        (Scheme.FOUR_WEEKS, rf"(?:{patterns.FOUR_WEEK_PREFIXES}){_PART}[-/., ]+{_FISCAL}{_YEAR}"),
        (Scheme.QUARTER, rf"{_QUARTER}(?P<part>\d){_GAP}{_YEARS}"),
        (Scheme.QUARTER, rf"{_YEARS}{_GAP}{_QUARTER}(?P<part>\d)"),
        (Scheme.QUARTER, rf"(?:{_QUARTER}|T(?=\d\D))(?P<part>\d){_GAP}{_FISCAL}{_YEAR}"),
        (
            Scheme.QUARTER,
            rf"(?P<part>\d)\.? ?(?:{patterns.QUARTER_SUFFIXES}){_GAP}{_FISCAL}{_YEAR}",
        ),
        (Scheme.QUARTER, rf"{_FISCAL}{_YEAR}年?{_GAP}(?:{_QUARTER}|T)(?P<part>\d)"),
        (Scheme.QUARTER, rf"{_YEAR4}年 ?第?(?P<part>[\d一二三四])季度?"),
        (Scheme.HALF, rf"[HS](?P<part>\d)[-/. ]+{_FISCAL}{_YEAR}"),
        (Scheme.HALF, rf"{_FISCAL}{_YEAR}{_GAP}[HS](?P<part>\d)"),
        (Scheme.WEEK, rf"{_YEAR4}{_GAP}K?W{_PART}"),
        (Scheme.WEEK, rf"(?:{patterns.WEEK_PREFIXES}) ?{_PART}[-/, ]+{_YEAR4}"),
        (Scheme.YEAR, rf"{_FISCAL}(?P<year>(?:1[89]|2[01])\d\d)(?:年度?)?"),
        (Scheme.YEAR, rf"(?:{patterns.YEAR_PREFIXES})[-' ]?(?P<year>\d\d)"),
        (Scheme.YEAR, rf"{_FISCAL}{_YEAR}[-/–](?P<end>\d{{4}}|\d\d)"),
        (Scheme.MONTH_NAME, rf"{_NAME}\.?"),
        (Scheme.MONTH_NAME, rf"{_PART}月份?"),
        (Scheme.QUARTER_NAME, rf"(?:{_QUARTER}|T)(?P<part>\d)"),
        (Scheme.QUARTER_NAME, r"(?P<part>\d)(?:Q|\. Quartal)"),
        (Scheme.DAY_NAME, rf"{_DAY}[- ]{_NAME}"),
        (Scheme.DAY_NAME, rf"{_NAME}[- ]{_DAY}"),
        (Scheme.COUNT, rf"(?:{patterns.COUNT_PREFIXES}) ?(?P<part>\d{{1,5}})"),
    )
)
# What may stand round the period itself: a version, words that lead up to it, a footnote mark.
_MARKED = re.compile(
    rf"(?:(?P<before>{patterns.VERSIONS_IN_LABELS})[-.:_ ]+)?"
    rf"(?:{patterns.LEAD_INS})?"
    r"(?P<period>.+?)"
    rf"(?:(?<=\d) ?(?P<letter>[AFEBPR])|[-_, ]+(?P<after>{patterns.VERSIONS_IN_LABELS})\.?"
    r"| ?[(\[](?P<aside>[\w ]{1,14})[)\]]| \d\))?",
    re.IGNORECASE,
)
_FOOTNOTE_MARKS = "*†‡§¹²³⁴⁵⁶⁷⁸⁹⁾⁽ "
_ISO_DATE = re.compile(r"[12][0-9]{3}-[01][0-9]-[0-3][0-9]")


def text_of(cell: Value) -> str:
    """Return a cell as it would read in a heading."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
    return "" if cell is None else " ".join(str(cell).split())


@lru_cache(maxsize=16384)
def readings(text: str) -> Readings:
    """Return the label's position under each scheme that fits it, in days or whole periods."""
    if _ISO_DATE.fullmatch(text):  # by far the commonest, and worth a short cut in a long table
        with suppress(ValueError):
            return {Scheme.DATE: dt.date.fromisoformat(text).toordinal()}
    return {scheme: position for scheme, _, position in _matches(text)}


def split_mark(text: str) -> tuple[str, str]:
    """Return the period and any word or letter beside it, as in "Jan-24 Budget" or "2025F"."""
    plain = unicodedata.normalize("NFKC", text.strip(_FOOTNOTE_MARKS))
    parts = _MARKED.fullmatch(plain)
    if parts is None:
        return plain, ""
    period = patterns.ORDINAL_QUARTER.sub(r"Q\1", parts["period"].strip(_FOOTNOTE_MARKS))
    period = patterns.MONTHS_OF_QUARTER.sub(lambda months: f"Q{months.lastindex}", period)
    return period, parts["before"] or parts["letter"] or parts["after"] or parts["aside"] or ""


def write_label(examples: list[str], scheme: Scheme, position: int) -> str:
    """Return the label of another period, in the style of the last example."""
    matches = [
        next(match for fitting, match, _ in _matches(example) if fitting is scheme)
        for example in examples
    ]
    last = matches[-1]
    numbers = _numbers_in_label(scheme, position)
    groups = [group for group in last.groupdict() if last[group]]
    label = last.string
    for group in sorted(groups, key=last.start, reverse=True):
        written = [match[group] for match in matches if group in match.groupdict()]
        if group == "name":
            text = _month_name(written, numbers["part"])
        elif group in ("part", "day"):
            text = str(numbers[group]).zfill(min(2, *map(len, written)))
        else:
            text = str(numbers[group])[-len(last[group]) :]
        label = label[: last.start(group)] + text + label[last.end(group) :]
    return label


def _numbers_in_label(scheme: Scheme, position: int) -> dict[str, int]:
    """Return a period's numbers, by the names of the groups that hold them in the forms."""
    if scheme is Scheme.DAY_NAME:
        date = dt.date.fromordinal(position)
        return {"part": date.month, "day": date.day}
    if scheme is Scheme.WEEK:
        year, week, _ = dt.date.fromordinal(7 * position + 1).isocalendar()
        return {"year": year, "part": week}
    if not scheme.per_year:
        return {"part": position}
    year, periods_before = divmod(position, scheme.per_year)
    return {"year": year, "end": year + 1, "part": periods_before + 1}


def _month_name(examples: list[str], month: int) -> str:
    """Return the name of a month, from 1 to 12, in the language and the style of the examples."""
    for example in reversed(examples):
        if MONTH_NUMBERS[folded(example)] == month:
            return example

    def in_full(language: list[str], example: str) -> str:
        return folded(language[MONTH_NUMBERS[folded(example)] - 1])

    def count_examples_in(language: list[str]) -> int:
        return sum(in_full(language, example).startswith(folded(example)) for example in examples)

    language = max(MONTHS, key=count_examples_in)
    name = language[month - 1]
    if any(in_full(language, example) != folded(example) for example in examples):
        name = name[: 4 if name.startswith("jui") else 3]  # juin and juillet need a fourth letter
    return name.upper() if examples[-1].isupper() else name


@lru_cache(maxsize=256)  # each new label is written from the same few examples
def _matches(text: str) -> list[tuple[Scheme, re.Match[str], float]]:
    """Return each scheme that fits a label, with the match of its form and the label's position."""
    plain = split_mark(text)[0] if len(text) < _TOO_LONG_MARKED else text
    matches = []
    for scheme, form in _FORMS if _may_be_period(plain) else ():
        if match := form.fullmatch(plain):
            # A label of the right shape may still be no period, such as 2024-13 or "Total 24".
            with suppress(ValueError, KeyError):
                matches.append((scheme, match, _position(scheme, match.groupdict())))
    return matches


def _may_be_period(text: str) -> bool:
    """Whether to try the forms on a text. A list has thousands of memos such as "Invoice 1041"."""
    start = text[:3].lower()
    if len(text) >= _TOO_LONG_BARE:
        return False
    if len(start) < 3 or not (start.isascii() and start.isalpha()) or ", " in text:
        return True
    return start in MONTH_NUMBERS or start.startswith(words.LABEL_STARTS.entries)


def _position(scheme: Scheme, parts: dict[str, str]) -> float:
    """Return where a label with these parts falls. Raise ValueError or KeyError if nowhere."""
    year = _full_year(parts)
    if "name" in parts:
        part = MONTH_NUMBERS[folded(parts["name"])]
    else:
        part = int(parts.get("part", "1").translate(str.maketrans("一二三四", "1234")))
    if scheme in DATES:
        return dt.date(year, part, int(parts["day"])).toordinal() + _time_of_day(parts)
    if scheme is Scheme.DAY_NAME:
        return dt.date(LEAP_YEAR, part, int(parts["day"])).toordinal()
    if scheme is Scheme.WEEK:
        return dt.date.fromisocalendar(year, part, 1).toordinal() // 7
    if scheme is Scheme.COUNT:
        return part
    if not 1 <= part <= scheme.per_year:
        raise ValueError
    return year * scheme.per_year + part - 1


def _full_year(parts: dict[str, str]) -> int:
    """Return the label's year, or 0 for none. Of 2024/25 it is the first; 2024/27 is no year."""
    year = int(parts.get("year", 0))
    if len(parts.get("year", "")) == 2:
        year += 2000 if year < _CENTURY_PIVOT else 1900
    if "end" in parts and not str(year + 1).endswith(parts["end"]):
        raise ValueError
    return year


def _time_of_day(parts: dict[str, str]) -> float:
    """Return the label's time as a fraction of a day, or 0 if it has none."""
    hour = int(parts.get("hour") or 0)
    if half := parts.get("half"):
        hour = hour % 12 + (12 if half in "Pp" else 0)
    return (60 * hour + int(parts.get("minute") or 0)) / MINUTES_IN_DAY
