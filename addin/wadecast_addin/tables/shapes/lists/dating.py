"""The period of each row of a list: its own if the list has one, or else its month."""

import datetime as dt
import re
from typing import NamedTuple

import numpy as np

from wadecast.errors import InputError
from wadecast.limits import MAX_POINTS
from wadecast_addin.tables.panel import NOWHERE, Indexes
from wadecast_addin.tables.periods.axis import Axis, joined
from wadecast_addin.tables.periods.calendar import Calendar, Timeline
from wadecast_addin.tables.periods.labels import DATES, Scheme, readings, text_of, undressed
from wadecast_addin.tables.periods.order import oldest_first
from wadecast_addin.tables.periods.spans import bucket, bucket_calendar
from wadecast_addin.tables.periods.timeline import (
    best_schemes,
    position,
    serial_date,
    timeline,
    unified,
)
from wadecast_addin.tables.remarks import Remark, listed, warning
from wadecast_addin.tables.shapes.lists.columns import Column, coded
from wadecast_addin.tables.shapes.lists.finding import Listing
from wadecast_addin.tables.text import plain
from wadecast_addin.tables.view import Mask

_TIME_OF_DAY = re.compile(r"[ T]+\d\d?:\d\d.*")
# A few rows this many periods from all the others have a mistyped date.
_FAR, _FEW = 18, 0.02
_DAYS_SHORT = 7


class Stamps(NamedTuple):
    """The distinct labels as a timeline, and each row's place in it, or NOWHERE."""

    columns: list[Column]
    line: Timeline
    places: Indexes
    remarks: list[Remark]

    @property
    def are_dates(self) -> bool:
        return isinstance(self.line.labels[0], dt.date)


class Dating(NamedTuple):
    calendar: Calendar
    periods: Indexes  # of each row, or NOWHERE
    remarks: list[Remark]


def read_stamps(listing: Listing, axis: Axis, chosen: Column | None) -> Stamps:
    """From the column chosen; or else from one of accounting periods, or that of the axis."""
    column = chosen or _accounting_periods(listing, axis) or listing.column(axis.line)
    assert column is not None
    texts = [_TIME_OF_DAY.sub("", text_of(cell)) for cell in column.distinct]
    codes, columns = column.codes, [column]
    years = listing.column(axis.year_line) if column.line == axis.line else None
    if years:
        texts, codes = _with_years(texts, column, years)
        columns.append(years)
    distinct, places = coded(texts)
    texts = unified([str(text) for text in distinct])
    if column.line == axis.line and axis.numeric and axis.schemes == (Scheme.DATE,):
        texts = list(map(serial_date, texts))
    counted = column.line == axis.line and axis.schemes == (Scheme.COUNT,)
    schemes = axis.schemes if counted else best_schemes(texts)
    fitting = [
        at for at, text in enumerate(texts) if schemes and position(text, schemes[0]) is not None
    ]
    if not fitting:
        raise InputError(f"{column.area} holds no dates. Choose the column that does.")
    if counted:
        fitting.sort(key=lambda at: position(texts[at], Scheme.COUNT) or 0)
    line, remarks = timeline([undressed(texts[at])[0] for at in fitting], schemes)
    if schemes[0] in DATES and not isinstance(line.labels[0], dt.date):
        line.label_at(0)  # day and month are in doubt, which this explains
    place = np.full(len(texts), NOWHERE)
    place[fitting] = np.arange(len(fitting))
    return Stamps(columns, line, place[places[codes]], remarks)


def _accounting_periods(listing: Listing, axis: Axis) -> Column | None:
    """A posting belongs to its period, whatever its date."""
    for column in listing.columns if axis.schemes[0] in DATES else ():
        if plain(column.heading).endswith(("period", "periode")) and len(column.distinct) < 1000:
            texts = [text_of(cell) for cell in column.distinct]
            if best_schemes(texts)[:1] in ((Scheme.MONTH,), (Scheme.FOUR_WEEKS,)):
                return column
    return None


def _with_years(texts: list[str], parts: Column, years: Column) -> tuple[list[str], Indexes]:
    # A merged year has its value in its first cell only.
    latest = np.maximum.accumulate(np.where(years.filled, np.arange(len(years.codes)), 0))
    pairs, codes = np.unique(years.codes[latest] * len(texts) + parts.codes, return_inverse=True)
    both = [
        (texts[pair % len(texts)], text_of(years.distinct[pair // len(texts)]))
        for pair in pairs.tolist()
    ]
    usable = [
        (part, year)
        for part, year in both
        if Scheme.YEAR in readings(year) and (readings(part) or part.isdecimal())
    ]
    written = joined([part for part, _ in usable], [year for _, year in usable], parts.heading)
    labels = dict(zip(usable, written, strict=True))
    return [labels.get(pair, "") for pair in both], codes


def has_own_period(stamps: Stamps) -> bool:
    """Whether the labels are weeks or longer periods, rather than the days of postings."""
    line = stamps.line
    even = line.irregularities <= len(set(line.ticks)) / 5
    return not stamps.are_dates or (even and line.season not in (None, 5, 7))


def by_own_period(stamps: Stamps, rows: Mask) -> Dating:
    line, ticks = stamps.line, np.array(stamps.line.ticks)[stamps.places]
    rows = _without_strays(ticks / line.step / max(1, (line.season or 0) / 12), rows)
    held = np.unique(ticks[rows])
    every = np.arange(held[0], held[-1] + 1, line.step)
    if line.season in (1, 4, 12) and np.isin(held, every).all() and len(every) <= MAX_POINTS:
        held = every
    own = dict(zip(line.ticks, line.labels, strict=True))
    labels = [own[tick] if tick in own else line.label_at(round(tick)) for tick in held.tolist()]
    whole = Timeline(labels, held.tolist(), line.step, line.season, line.label_at)
    order, faults = oldest_first(whole, lambda _: str(stamps.columns[0].area))
    periods = np.where(rows, np.searchsorted(held, ticks), NOWHERE)
    return _with_empty_periods(whole.calendar(stamps.columns[0].heading, order), periods, faults)


def by_bucket(stamps: Stamps, rows: Mask, every: str) -> Dating:
    days = [day for day in stamps.line.labels if isinstance(day, dt.date)]
    ticks = np.array([bucket(day, every) for day in days])[stamps.places]
    months = np.array([bucket(day, "month") for day in days])[stamps.places]
    rows, remarks = _without_strays(months, rows), []
    first, last = int(ticks[rows].min()), int(ticks[rows].max())
    if last - first >= MAX_POINTS:
        raise InputError(f"The list spans over {MAX_POINTS:,} {every}s. Sum it by a longer period.")
    calendar = bucket_calendar(first, last, every)
    if every != "day":
        held = [days[at] for at in np.unique(stamps.places[rows]).tolist()]
        remarks += _partial_ends(calendar, held, every)
    return _with_empty_periods(
        calendar, np.where(rows, ticks - first, NOWHERE), remarks, every != "day"
    )


def _without_strays(ticks: np.ndarray, rows: Mask) -> Mask:
    held, counts = np.unique(ticks[rows], return_counts=True)
    cuts = np.flatnonzero(np.diff(held) > _FAR) + 1
    main = max(np.split(np.arange(len(held)), cuts), key=lambda run: counts[run].sum())
    if counts.sum() - counts[main].sum() > max(1, _FEW * counts.sum()):
        return rows
    near: Mask = rows & (ticks >= held[main[0]]) & (ticks <= held[main[-1]])
    return near


def _with_empty_periods(
    calendar: Calendar, periods: Indexes, remarks: list[Remark], is_odd: bool = True
) -> Dating:
    counts = np.bincount(periods[periods != NOWHERE], minlength=len(calendar.labels))
    if is_odd and (empty := [str(calendar.labels[at]) for at in np.flatnonzero(counts == 0)]):
        remarks = [
            *remarks,
            warning(
                f"The list has no rows at all for {listed(empty)}, read as zero. Add them if "
                "they are missing."
            ),
        ]
    return Dating(calendar, periods, remarks)


def _partial_ends(calendar: Calendar, days: list[dt.date], every: str) -> list[Remark]:
    """An export may start or stop within a period, which shows if the others have later
    postings.
    """
    by_period: dict[int, list[dt.date]] = {}
    for day in sorted(days):
        by_period.setdefault(bucket(day, every), []).append(day)
    groups = list(by_period.values())
    if len(groups) < 4:
        return []

    def into(day: dt.date) -> int:
        return day.day if every == "month" else day.isoweekday()

    slack, remarks = _DAYS_SHORT if every == "month" else 1, []
    if into(groups[-1][-1]) + slack < np.quantile([into(x[-1]) for x in groups[:-1]], 0.1):
        remarks.append(
            warning(
                f"The list ends on {groups[-1][-1]}, so {calendar.labels[-1]} may be "
                "incomplete. If it is, leave its rows out."
            )
        )
    if into(groups[0][0]) - slack > np.quantile([into(x[0]) for x in groups[1:]], 0.9):
        remarks.append(
            warning(
                f"The list starts on {groups[0][0]}, so {calendar.labels[0]} may be "
                "incomplete. If it is, leave its rows out."
            )
        )
    return remarks
