"""The period of each row of a list: its own if the list has one, or else its month."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from wadecast.errors import InputError
from wadecast.limits import MAX_POINTS
from wadecast_books.cells import Value
from wadecast_books.ledgers.columns import ListColumn, encode_cells, latest_rows
from wadecast_books.ledgers.groups import keys_of
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.labels import (
    CYCLIC,
    DATES,
    Label,
    Scheme,
    readings,
    split_mark,
    text_of,
)
from wadecast_books.periods.order import order_oldest_first
from wadecast_books.periods.spans import DAILY_SEASONS, bucket, bucket_calendar
from wadecast_books.periods.timeline import (
    best_schemes,
    label_position,
    read_timeline,
    serial_date,
    unify_dates,
)
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.axis import labels_with_years
from wadecast_books.tables.panel import NOWHERE, Indexes

_TIMES_OF_DAY = re.compile(r"[ T]+\d\d?:\d\d[^\0]*")
_MANY_STAMPS = 5000  # more distinct ones than this have times of day
_FEWEST_SWAPPED = 5  # of the real dates, and of those in text
_MOST_IN_A_YEAR = 13  # periods of four weeks
# Periods are even if no more than one in so many is out of step.
_PERIODS_TO_A_GAP = 5
# A few rows this many periods from all the others have a mistyped date.
_FAR, _FEW = 18, 0.02


class Stamps(NamedTuple):
    """The distinct labels as a timeline, and each row's place in it, or NOWHERE."""

    columns: list[ListColumn]
    line: Calendar
    places: Indexes
    remarks: list[Remark]

    @property
    def are_dates(self) -> bool:
        return isinstance(self.line.labels[0], dt.date)


class Dating(NamedTuple):
    calendar: Calendar
    periods: Indexes  # of each row, or NOWHERE
    remarks: list[Remark]


def read_stamps(
    column: ListColumn,
    years: ListColumn | None,
    order: Scheme | None,
    *,
    found_as: tuple[Scheme, ...],
    are_numbers: bool,
    counts_months: bool = False,
) -> Stamps:
    """Return each row's place in time. With `counts_months`, numbers up to 12 are months.

    `order` is the user's word on dates such as 1/2/2025. The column may be known already to hold
    periods that are `found_as` some schemes, and that `are_numbers`.
    """
    cells, swap_warnings = _unswap_days(column)
    texts, codes = _distinct_texts(cells, column, years, order)
    if are_numbers and found_as == (Scheme.DATE,):
        texts = list(map(serial_date, texts))
    schemes = best_schemes(texts, order)
    is_counted = not years and (found_as == (Scheme.COUNT,) or not schemes)
    if is_counted:
        schemes = (Scheme.COUNT,)
    fitting = _places_of_periods(texts, schemes, has_no_years=is_counted)
    if not fitting:
        raise InputError(f"{column.area} holds no dates. Choose the column that does.")
    line, remarks = read_timeline([split_mark(texts[code])[0] for code in fitting], schemes, order)
    if is_counted and counts_months and set(line.labels) <= set(range(1, 13)):
        line = _as_months_of_one_year(line)
    places = np.full(len(texts), NOWHERE)
    places[fitting] = np.arange(len(fitting))
    return Stamps(
        columns=[column, years] if years else [column],
        line=line,
        places=places[codes],
        remarks=[*swap_warnings, *remarks],
    )


def _distinct_texts(
    cells: list[Value], column: ListColumn, years: ListColumn | None, order: Scheme | None
) -> tuple[list[str], Indexes]:
    """Return the distinct periods as text, with any year from its own column; and each row's."""
    texts, codes = _without_times(cells), column.codes
    if years:
        texts, codes = _with_years(texts, column, years)
    distinct, places = encode_cells(texts)
    return unify_dates([str(text) for text in distinct], order), places[codes]


def _places_of_periods(
    texts: list[str], schemes: Sequence[Scheme], *, has_no_years: bool
) -> list[int]:
    """Return the places of the texts that are periods, in order if those lack years."""
    if not schemes:
        return []
    positions = {
        place: tick
        for place, text in enumerate(texts)
        if (tick := label_position(text, schemes[0])) is not None
    }
    if positions and (has_no_years or schemes[0] in CYCLIC):
        return _order_periods(list(positions), list(positions.values()))
    return list(positions)


def _unswap_days(column: ListColumn) -> tuple[list[Value], list[Remark]]:
    """Return the distinct cells, with day and month put back if Excel swapped them."""
    cells = column.distinct
    if len(cells) > _MANY_STAMPS or not _are_swapped(cells):
        return cells, []
    swapped = [
        dt.date(cell.year, cell.day, cell.month) if isinstance(cell, dt.date) else cell
        for cell in cells
    ]
    text = (
        f"In {column.area}, the dates after the 12th are text and the others are not, as when "
        "Excel has mistaken the day for the month. Day and month of the others were swapped back."
    )
    return swapped, [warning(text)]


def _are_swapped(cells: list[Value]) -> bool:
    """Return whether the real dates all fall before the 13th, and those in text after.

    Excel, opening dates in the other country's order, swaps day and month where it can and leaves
    the rest as text.
    """
    real = [cell for cell in cells if isinstance(cell, dt.date)]
    if len(real) < _FEWEST_SWAPPED or any(day.day > 12 for day in real):
        return False
    orders = [set(readings(text_of(cell))) & set(DATES) for cell in cells if isinstance(cell, str)]
    orders = list(filter(None, orders))
    are_unmistakable = all(len(order) == 1 and Scheme.DATE not in order for order in orders)
    return len(orders) >= _FEWEST_SWAPPED and are_unmistakable


def _without_times(cells: list[Value]) -> list[str]:
    """Return the cells as text, without any time of day.

    A date may come with a million different times, so those are cut off at one go.
    """
    if len(cells) > _MANY_STAMPS and set(map(type, cells)) == {str}:
        texts = _TIMES_OF_DAY.sub("", "\0".join(cast(list[str], cells))).split("\0")
        if len(texts) == len(cells):
            tidied = {text: text_of(text) for text in set(texts)}
            return list(map(tidied.__getitem__, texts))
    days = (cell.date() if isinstance(cell, dt.datetime) else cell for cell in cells)
    return [_TIMES_OF_DAY.sub("", text_of(day)) for day in days]


def _order_periods(places: list[int], positions: list[float]) -> list[int]:
    """Return the places in the order of their periods.

    Months without a year are sorted, unless they already go once round from some month.
    """
    falls = sum(later < earlier for earlier, later in pairwise(positions))
    if max(positions) <= _MOST_IN_A_YEAR:
        if falls == 1 and positions[-1] < positions[0]:
            return places
        if falls == len(positions) - 2 > 1 and positions[-1] > positions[0]:
            return places[::-1]  # the newest is first
    return [place for _, place in sorted(zip(positions, places, strict=True))]


def _as_months_of_one_year(line: Calendar) -> Calendar:
    numbers = [int(str(label)) for label in line.labels]
    ticks = [float(number + (12 if number < numbers[0] else 0)) for number in numbers]
    return Calendar(
        line.labels, tuple(ticks), step=1, season=12, label_at=lambda tick: (tick - 1) % 12 + 1
    )


def _with_years(
    texts: list[str], parts: ListColumn, years: ListColumn
) -> tuple[list[str], Indexes]:
    """Return each distinct pair of a month or quarter and its year, as text; and each row's."""
    # A merged year has its value in its first cell only.
    latest = latest_rows(years.filled)
    # The pairs keep the order of the rows, by which a fiscal year's start is known.
    codes, firsts = keys_of([years.codes[latest], parts.codes], len(latest))
    both = [(texts[parts.codes[row]], years.text(latest[row])) for row in firsts.tolist()]
    usable = [
        (part, year)
        for part, year in both
        if Scheme.YEAR in readings(year) and (readings(part) or part.isdecimal())
    ]
    written = labels_with_years(
        [part for part, _ in usable], [year for _, year in usable], parts.heading
    )
    labels = dict(zip(usable, written, strict=True))
    return [labels.get(pair, "") for pair in both], codes


def has_own_period(stamps: Stamps) -> bool:
    """Return whether the labels are weeks or longer periods, and no days of postings."""
    line = stamps.line
    even = line.irregularities <= len(set(line.ticks)) / _PERIODS_TO_A_GAP
    return not stamps.are_dates or (even and line.season not in (None, *DAILY_SEASONS))


def date_by_own_period(stamps: Stamps, rows: Mask) -> Dating:
    """Return the periods of these rows, as the list itself gives them."""
    line, ticks = stamps.line, np.array(stamps.line.ticks)[stamps.places]
    rows = _without_strays(ticks / line.step / max(1, (line.season or 0) / 12), rows)
    held = np.unique(ticks[rows])
    every = np.arange(held[0], held[-1] + 1, line.step)
    if line.season in (1, 4, 12) and np.isin(held, every).all() and len(every) <= MAX_POINTS:
        held = every
    label_of = dict(zip(line.ticks, line.labels, strict=True))
    labels = [
        label_of[tick] if tick in label_of else line.label_at(round(tick)) for tick in held.tolist()
    ]
    whole = replace(line, labels=tuple(labels), ticks=tuple(held.tolist()))
    order, faults = order_oldest_first(whole, lambda _: str(stamps.columns[0].area))
    periods = np.where(rows, np.searchsorted(held, ticks), NOWHERE)
    calendar = whole.reorder(order, stamps.columns[0].heading)
    return Dating(calendar, periods, remarks=[*faults, *_warn_of_empty_periods(calendar, periods)])


def date_by_bucket(stamps: Stamps, rows: Mask, every: str) -> Dating:
    """Return the day, week or month of each of these rows."""
    days = [day for day in stamps.line.labels if isinstance(day, dt.date)]
    ticks = np.array([bucket(day, every) for day in days])[stamps.places]
    months = np.array([bucket(day, "month") for day in days])[stamps.places]
    rows = _without_strays(months, rows)
    first, last = int(ticks[rows].min()), int(ticks[rows].max())
    if last - first >= MAX_POINTS:
        raise InputError(f"The list spans over {MAX_POINTS:,} {every}s. Sum it by a longer period.")
    calendar = bucket_calendar(first, last, every)
    periods = np.where(rows, ticks - first, NOWHERE)
    # A day without postings is nothing odd.
    remarks = [] if every == "day" else _warn_of_empty_periods(calendar, periods)
    return Dating(calendar, periods, remarks)


def _without_strays(ticks: np.ndarray, rows: Mask) -> Mask:
    """Return the rows, without a few that are dated far from all the others."""
    held, counts = np.unique(ticks[rows], return_counts=True)
    cuts = np.flatnonzero(np.diff(held) > _FAR) + 1
    main = max(np.split(np.arange(len(held)), cuts), key=lambda run: counts[run].sum())
    if counts.sum() - counts[main].sum() > max(1, _FEW * counts.sum()):
        return rows
    near: Mask = rows & (ticks >= held[main[0]]) & (ticks <= held[main[-1]])
    return near


def _warn_of_empty_periods(calendar: Calendar, periods: Indexes) -> list[Remark]:
    counts = np.bincount(periods[periods != NOWHERE], minlength=len(calendar.labels))
    empty = [str(calendar.labels[period]) for period in np.flatnonzero(counts == 0)]
    if not empty:
        return []
    text = (
        f"The list has no rows at all for {list_of(empty)}, read as zero. Add them if they are "
        "missing."
    )
    return [warning(text)]


def fiscal_year_end(
    stamps: Stamps, dating: Dating, *, years: Sequence[ListColumn], months: Sequence[ListColumn]
) -> Label | None:
    """Return a period that ends a year, as fiscal years or months beside the dates show."""
    if not stamps.are_dates or dating.calendar.season != 12:
        return None
    for column in years:
        for period, (year, following) in enumerate(pairwise(_usual_texts(column, dating))):
            if year and following and year != following:
                return dating.calendar.labels[period]
    for column in months:
        numbers = [label_position(text, Scheme.COUNT) for text in _usual_texts(column, dating)]
        if 1 in numbers:
            return dating.calendar.label_at(round(dating.calendar.ticks[numbers.index(1)]) - 1)
    return None


def _usual_texts(column: ListColumn, dating: Dating) -> list[str]:
    """Return what the column holds most often in each period."""
    rows = (dating.periods != NOWHERE) & column.filled
    counts = np.zeros((len(dating.calendar.labels), len(column.distinct)))
    np.add.at(counts, (dating.periods[rows], column.codes[rows]), 1)
    return [column.texts[row.argmax()] if row.any() else "" for row in counts]
