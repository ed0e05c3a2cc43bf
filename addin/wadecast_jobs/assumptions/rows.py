"""The rows of the assumptions sheet, with all that the user has typed on it."""

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from wadecast.errors import InputError
from wadecast_books import Calendar, KeptRow, Line, last_days
from wadecast_jobs.assumptions.applying.plan import make_plan
from wadecast_jobs.assumptions.applying.sentences import product_text
from wadecast_jobs.assumptions.entries import sheet
from wadecast_jobs.assumptions.entries.lines import LineFinder
from wadecast_jobs.assumptions.entries.numbers import has_percent_sign, number_in
from wadecast_jobs.assumptions.entries.periods import undo_date_format
from wadecast_jobs.assumptions.entries.resolving import rule_kind
from wadecast_jobs.assumptions.model import RuleKind
from wadecast_jobs.assumptions.page import FOLLOWS_ITS_LINES, ItemRow, RuleRow, TypedValue
from wadecast_jobs.forecast.accounts import prepare_books
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.inputs import ReadingWithEntries
from wadecast_jobs.mapping.rows import year_so_far
from wadecast_jobs.reports.styles import DAY, GENERAL, MONTH, PERCENT, TEXT, NumberFormat

_GONE = "Warning: the books do not have it. Your entry is kept."
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True)
class AssumptionRows:
    books: BooksToForecast
    rules: list[RuleRow]
    items: list[ItemRow]
    periods: NumberFormat  # for From and To


def list_assumptions(reading: ReadingWithEntries) -> AssumptionRows:
    """Return the sheet's rows, after checking its entries as a forecast would."""
    reading = reading.for_whole_business or reading  # one sheet serves all the parts
    books = prepare_books(reading)
    make_plan(books)  # which refuses rules that go round in a circle
    finder = LineFinder(reading.books.lines, reading.entries)
    periods = _period_format(books.calendar)
    return AssumptionRows(
        books=books,
        rules=_rule_rows(reading, finder),
        items=[_item_row(row, finder, periods) for row in reading.entries.items],
        periods=periods,
    )


def _rule_rows(reading: ReadingWithEntries, finder: LineFinder) -> list[RuleRow]:
    """Return a row for each line of the books, and then for each gone line that has an entry."""
    typed: defaultdict[Line | str, list[KeptRow]] = defaultdict(list)
    for row in reading.entries.rules:
        if row.notes or sheet.has_rule(row):
            name = row.text(sheet.LINE)
            typed[finder.sole_match(name) or name].append(row)
    rows = [
        _fill_in(_empty_rule_row(line, reading), typed.get(line, ()), finder)
        for line in finder.lines
        if line in typed or not (line.left_out or line.ratio)
    ]
    for lost, entries in typed.items():
        if isinstance(lost, str):
            shown = entries[0].cells.get(sheet.YEAR_SO_FAR)
            so_far = shown if isinstance(shown, float) else math.nan
            gone = RuleRow(lost, year_so_far=so_far, default=_GONE, is_gone=True)
            # Nothing has checked that these agree, so each keeps its row.
            distinct = {
                (*map(entry.text, sheet.TYPED_IN_A_RULE), entry.notes): entry for entry in entries
            }
            rows += [_fill_in(gone, [entry], finder) for entry in distinct.values()]
    return rows


def _empty_rule_row(line: Line, reading: ReadingWithEntries) -> RuleRow:
    return RuleRow(
        line=line.name,
        year_so_far=year_so_far(reading, line),
        default=_default_rule_text(line),
        is_total=bool(line.parts) or line.is_total,
    )


def _default_rule_text(line: Line) -> str:
    if (share := line.share) and share.prices:
        return f"{product_text(share.factor, (share.of, *share.prices))}, as in your formula"
    if line.share:
        return f"{100 * line.share.factor:.4g}% of {line.share.of}, as in your formula"
    if line.in_parts:
        return "The sum of the parts"
    if line.parts or line.roll or line.ratio:
        return FOLLOWS_ITS_LINES
    return RuleKind.AUTOMATIC.value


def _fill_in(row: RuleRow, entries: Sequence[KeptRow], finder: LineFinder) -> RuleRow:
    notes = "; ".join(dict.fromkeys(entry.notes for entry in entries if entry.notes))
    ruled = next(filter(sheet.has_rule, entries), None)
    if ruled is None:
        return replace(row, notes=notes)
    kind = rule_kind(ruled.text(sheet.RULE))
    may_be_fraction = kind in (RuleKind.LAST_YEAR, RuleKind.SHARE_OF)
    return replace(
        row,
        rule=kind.value if kind else ruled.text(sheet.RULE),
        value=_typed_figure(ruled, sheet.VALUE, may_be_fraction=may_be_fraction),
        of=finder.name_to_keep(ruled.text(sheet.OF)),
        notes=notes,
    )


def _item_row(row: KeptRow, finder: LineFinder, periods: NumberFormat) -> ItemRow:
    return ItemRow(
        name=row.text(sheet.ITEM),
        line=finder.name_to_keep(row.text(sheet.LINE)),
        first=_typed_period(row, sheet.FROM, periods),
        last=_typed_period(row, sheet.TO, periods),
        amount=_typed_figure(row, sheet.AMOUNT, may_be_fraction=False),
        percent=_typed_figure(row, sheet.PERCENT, may_be_fraction=True),
        scenario=row.text(sheet.SCENARIO),
        notes=row.notes,
        is_gone=bool(row.text(sheet.LINE)) and not finder.sole_match(row.text(sheet.LINE)),
    )


def _typed_figure(row: KeptRow, heading: str, *, may_be_fraction: bool) -> TypedValue:
    """Return the figure in a format that reads the same again: a bare 5 must not become 500 %."""
    number = number_in(row, heading)
    if number is None:
        return TypedValue()
    if "%" in row.text(heading) and abs(number) > 1:
        return TypedValue(row.text(heading), TEXT)
    if has_percent_sign(row, heading) or (may_be_fraction and abs(number) < 1):
        return TypedValue(number, PERCENT)
    return TypedValue(number, GENERAL if may_be_fraction else None)


def _typed_period(row: KeptRow, heading: str, usual: NumberFormat) -> TypedValue:
    """Return the period as typed. The ribbon sends a date as text, which becomes a date again."""
    text = undo_date_format(row.text(heading))
    if day := _ISO_DAY.match(text):
        with suppress(ValueError):
            return TypedValue(dt.date.fromisoformat(day[0]), DAY if usual is TEXT else usual)
    return TypedValue(text or None)


def _period_format(calendar: Calendar) -> NumberFormat:
    """Return the format of From and To. Without dates it is text, lest "Oct 25" become one."""
    try:
        days = last_days(calendar)
    except InputError:  # the dates cannot be continued, which is told where that matters
        days = None
    if days is None or calendar.season == 1:
        return TEXT
    is_by_weeks = len(days) > 1 and len({day.weekday() for day in days}) == 1
    return MONTH if calendar.season in (4, 12) and not is_by_weeks else DAY
