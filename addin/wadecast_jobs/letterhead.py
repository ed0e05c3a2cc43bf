"""The company, the currency and the scale that the books state above their figures.

Nothing is inferred: a title that does not plainly give one of them gives none.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from wadecast.cells.values import quoted
from wadecast_books import (
    CURRENCIES,
    CURRENCY_SYMBOLS,
    Reading,
    Setting,
    Source,
    list_with_and,
    parse_areas,
)

_DEEPEST_TITLE = 10  # rows: a table further down may not be the one that the titles are for
_MOST_TITLES_IN_A_ROW, _LONGEST_NAME = 2, 60
_CURRENCY = "|".join([r"[A-Z]{1,2}\$", *map(re.escape, CURRENCIES)])
_SCALES = {
    "thousands": r"(?i:thousands?|['’]?000['’]?s?|k)",
    "millions": r"(?i:millions?|mn?|mm)",
}
_SCALE = "|".join(_SCALES.values())
# Such as "USD", "£000", "All amounts in thousands of EUR" or "Profit and loss in CHF".
_UNIT = re.compile(
    rf"(?:.*\b(?i:in) |(?i:amounts?|currency) )?(?:(?P<before>{_SCALE})(?: of)? ?)?"
    rf"(?P<currency>{_CURRENCY})?(?: ?(?:in )?(?P<after>{_SCALE}))?\.?"
)
_ANY_SCALE = re.compile(r"(?i)thousand|illion|lakh|crore|(?<![\d,.])000|\b(?:tsd|mio|teur|bn)\b")
_STATEMENT = re.compile(
    r"(?i)\b(?:profit (?:and|&) loss|p ?& ?l|income (?:and|&) expenditure|income statement"
    r"|management accounts|(?:general |nominal )?ledger|trial balance|balance sheet|cash ?flow)"
    r"(?: statement| account| report)?\b"
)
_LEGAL_FORM = re.compile(
    r".+ (?:(?i:ltd|limited|plc|llp|llc|inc|corp|corporation|gmbh|sarl)|AG|B\.?V|N\.?V|S\.A)\.?"
)
# Words that describe a report, and so show that a title is no company's name.
_DESCRIPTION = re.compile(
    r"(?i)\d|\b(?:actuals?|budget|forecast|draft|final|(?:un)?audited|confidential|consolidated"
    r"|summary|detail(?:ed)?|report|statement|(?:month|quarter|year|week)(?:ly)?|annual|ytd|basis"
    r"|period|by|for|to|in|all|figures|amounts|currency|prepared|source|notes?)\b"
)
_BETWEEN_PHRASES = re.compile(r"\s[-–—|]\s|[:;()\[\]\n]|,\s(?!(?i:inc|llc|ltd)\b)")


class Letterhead(NamedTuple):
    """Each is empty if the books do not state it."""

    company: str = ""  # with any part of it that the title names, as in "Acme Ltd, Retail"
    currency: str = ""  # as the books write it, so "$" is not taken for USD
    scale: str = ""  # "thousands" or "millions"

    @property
    def unit_sentence(self) -> str:
        if self.scale:
            return f"Money is in {_unit_text(self.currency, self.scale)}, as in the books."
        return f"Money is in {self.currency}." if self.currency else ""


def read_letterhead(reading: Reading, source: Source) -> Letterhead:
    """Return what the sheets of actuals state. Sheets that were joined must not disagree."""
    history = reading.mapping.history
    if min(area.rows.start for area in parse_areas(source.address)) > _DEEPEST_TITLE:
        return Letterhead()
    titles = _titles_of_actuals(reading)
    names = [_company_and_part(above) for above, _ in titles]
    units = [text for above, corner in titles for text in (*above, corner)]
    if columns := history.main.columns:
        units += columns.amounts[0].columns
        if decision := reading.mapping.decisions.get(Setting.CURRENCY):
            units.append(decision.read_as)
    currency, scale = _currency_and_scale(units)
    company, part = (_agreed(set(column)) for column in zip(*names, strict=True))
    return Letterhead(
        company=f"{company}, {part}" if company and part else company,
        # Converted amounts are in a currency that the headings need not name.
        currency="" if columns and columns.conversion else currency,
        scale=scale,
    )


def sheets_differ_in_unit(reading: Reading) -> bool:
    """Return whether the sheets of actuals state different scales, or different currencies."""
    others = [further.table.place.sheet for further in reading.mapping.history.further]
    return _differ(_units_by_sheet(reading, others).values())


def warn_of_mixed_units(reading: Reading) -> list[str]:
    """Return a warning if the sheets that were joined state different scales or currencies."""
    history = reading.mapping.history
    joined = [further.table.place.sheet for further in history.further if not further.cash]
    stated = {sheet: unit for sheet, unit in _units_by_sheet(reading, joined).items() if any(unit)}
    if not _differ(stated.values()):
        return []
    units = [f"{quoted(sheet)} is in {_unit_text(*unit)}" for sheet, unit in stated.items()]
    return [
        f"The sheets' figures were joined as they stand, though {list_with_and(units)}. Convert "
        "them to one currency and scale, or the totals mean nothing."
    ]


def _units_by_sheet(reading: Reading, others: list[str]) -> dict[str, tuple[str, str]]:
    """Return the currency and scale of the main sheet and the others; nothing without others."""
    sheets = [reading.mapping.history.main.place.sheet, *others] if others else []
    titles = {sheet: _titles(reading, sheet) for sheet in sheets}
    return {
        sheet: _currency_and_scale([*above, corner]) for sheet, (above, corner) in titles.items()
    }


def _unit_text(currency: str, scale: str) -> str:
    return " of ".join(filter(None, [scale, currency]))


def _differ(units: Collection[tuple[str, str]]) -> bool:
    currencies = {CURRENCY_SYMBOLS.get(currency, currency) for currency, _ in units} - {""}
    return len(currencies) > 1 or len({scale for _, scale in units}) > 1


def _titles_of_actuals(reading: Reading) -> list[tuple[list[str], str]]:
    history = reading.mapping.history
    tables = [history.main, *(further.table for further in history.further)]
    return [_titles(reading, table.place.sheet) for table in tables]


def _titles(reading: Reading, sheet: str) -> tuple[list[str], str]:
    """Return the texts above the sheet's first table, and that table's first heading."""
    titles: list[str] = []
    for row in reading.workbook.require_sheet(sheet).load().cells[:_DEEPEST_TITLE]:
        filled = [cell for cell in row if cell not in (None, "")]
        texts = [cell for cell in filled if isinstance(cell, str)]
        if len(filled) > _MOST_TITLES_IN_A_ROW or len(texts) < len(filled):
            return titles, texts[0] if texts else ""
        titles += texts
    return titles, ""


def _phrases(titles: list[str]) -> list[str]:
    pieces = (piece for title in titles for piece in _BETWEEN_PHRASES.split(title))
    return [" ".join(piece.split()) for piece in pieces if piece.strip()]


def _company_and_part(titles: list[str]) -> tuple[str, str]:
    """Return the company, and the part of it that the statement is for, such as Retail.

    A company has a legal form such as Ltd, or else is all that stands before a statement's name.
    """
    phrases = _phrases(titles)
    statement = next((phrase for phrase in phrases if _STATEMENT.search(phrase)), "")
    part = _STATEMENT.split(statement)[0].strip()
    candidates = [part if phrase == statement else phrase for phrase in phrases]
    companies = set(filter(_LEGAL_FORM.fullmatch, candidates))
    if not companies and statement in phrases[1:2] and _is_name(phrases[0]):
        companies = {phrases[0]}
    company = _agreed(companies)
    if len(company) > _LONGEST_NAME:
        return "", ""
    before = candidates[: phrases.index(statement) + 1] if statement else []
    return company, ", ".join(name for name in before if name != company and _is_name(name))


def _is_name(phrase: str) -> bool:
    return bool(phrase) and not (_DESCRIPTION.search(phrase) or _UNIT.fullmatch(phrase))


def _currency_and_scale(titles: list[str]) -> tuple[str, str]:
    currencies, scales = set(), set()
    for phrase in _phrases(titles):
        if unit := _UNIT.fullmatch(phrase):
            currencies.add(unit["currency"] or "")
            written = unit["before"] or unit["after"] or ""
            scales |= {name for name, form in _SCALES.items() if re.fullmatch(form, written)}
        elif _ANY_SCALE.search(phrase):
            return "", ""  # the currency without its scale would misstate every figure
    return ("", "") if len(scales) > 1 else (_agreed(currencies - {""}), _agreed(scales))


def _agreed(texts: set[str]) -> str:
    return next(iter(texts)) if len(texts) == 1 else ""
