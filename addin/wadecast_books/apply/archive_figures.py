"""An archive's tables as one list of figures, each with its line, labels, period and cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_PERIODS
from wadecast.models.common import Floats
from wadecast_books.cells import Area, address, enclosing_area
from wadecast_books.ledgers.groups import label_key
from wadecast_books.mapping.archive import ACTUALS, ArchiveLines
from wadecast_books.periods.calendar import Calendar
from wadecast_books.remarks import Remark, warning
from wadecast_books.sheets.grid import Grid
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import NOWHERE, Indexes, Panel


class Labels(NamedTuple):
    """A label for each figure."""

    texts: list[str]
    codes: Indexes

    @classmethod
    def same(cls, text: str, count: int) -> "Labels":
        return cls([text], np.zeros(count, dtype=np.intp))

    def at(self, places: Indexes | Mask) -> "Labels":
        return Labels(self.texts, self.codes[places])

    def among(self, texts: Iterable[str]) -> Mask:
        keys = set(map(label_key, texts))
        found: Mask = np.array([label_key(text) in keys for text in self.texts])[self.codes]
        return found

    def in_use(self) -> "Labels":
        """Return the labels without unused ones, and with "Rent" and "rent" as one."""
        spelled: dict[str, tuple[int, str]] = {}
        renumbered = np.zeros(len(self.texts), dtype=np.intp)
        for code in np.flatnonzero(np.bincount(self.codes)).tolist():
            text = self.texts[code]
            renumbered[code] = spelled.setdefault(label_key(text), (len(spelled), text))[0]
        return Labels([text for _, text in spelled.values()], renumbered[self.codes])


def _join_labels(parts: Sequence[Labels]) -> Labels:
    starts = np.cumsum([0, *(len(part.texts) for part in parts)])
    codes = [part.codes + start for part, start in zip(parts, starts, strict=False)]
    return Labels([text for part in parts for text in part.texts], np.concatenate(codes)).in_use()


@dataclass(frozen=True)
class Figures:
    """The arrays have an item for each figure. Periods count from the calendar's first."""

    grid: Grid  # of the first table, as are the calendar and the area
    calendar: Calendar
    area: Area
    line: Labels
    forecaster: Labels  # ACTUALS for an actual; it may be a round's label
    made: Labels  # empty where no column gives it
    lead: Floats  # NaN where no column gives it
    period: Indexes
    value: Floats
    sheet: Labels
    cell: Indexes  # its row and column
    remarks: tuple[Remark, ...] = ()

    def at(self, places: Indexes | Mask) -> "Figures":
        return replace(
            self,
            line=self.line.at(places),
            forecaster=self.forecaster.at(places),
            made=self.made.at(places),
            lead=self.lead[places],
            period=self.period[places],
            value=self.value[places],
            sheet=self.sheet.at(places),
            cell=self.cell[places],
        )

    @cached_property
    def is_actual(self) -> Mask:
        return self.forecaster.among([ACTUALS])

    @property
    def rounds(self) -> Labels:
        """The labels that tell rounds apart: those under Made, or else the forecasters'."""
        return self.made if any(self.made.texts) else self.forecaster

    @cached_property
    def actual_places(self) -> Indexes:
        """By line and period, the place of the actual or NOWHERE. Of several, the last counts."""
        places = np.full((len(self.line.texts), len(self.calendar.labels)), NOWHERE)
        held = np.flatnonzero(self.is_actual)
        places[self.line.codes[held], self.period[held]] = held
        return places

    @cached_property
    def actuals(self) -> Floats:
        """By line and period."""
        return np.where(self.actual_places == NOWHERE, np.nan, self.value[self.actual_places])

    @cached_property
    def is_copy(self) -> Mask:
        """Whether each figure is the very actual of its line and period."""
        return np.isclose(self.value, self.actuals[self.line.codes, self.period], rtol=1e-9, atol=0)

    def address(self, place: int) -> str:
        sheet = self.sheet.texts[self.sheet.codes[place]]
        return ("" if sheet == self.grid.sheet else f"'{sheet}'!") + address(*self.cell[place])


def figures_of_lines(panel: Panel, table: ArchiveLines) -> Figures:
    """Return the figures of a panel's lines. A cell that is no number nor a gap is refused."""
    lines = [line for line in panel.lines if line.name in table.labels]
    for line in lines:
        if wrong := [period for period, flaw in line.flaws.items() if not flaw.is_missing]:
            raise InputError(
                f"Cell {line.cell(wrong[0])} of {quoted(line.name)} on sheet "
                f"{quoted(panel.grid.sheet)} {line.flaws[wrong[0]].problem}"
            )
    calendar, values = panel.calendar, np.array([line.values for line in lines])
    steps = np.round((np.array(calendar.ticks) - calendar.ticks[0]) / calendar.step).astype(np.intp)
    rows, periods = np.nonzero(~np.isnan(values))
    names, labels = zip(*(table.labels[line.name] for line in lines), strict=True)
    return Figures(
        grid=panel.grid,
        calendar=calendar,
        area=enclosing_area([panel.corner, *(line.area for line in lines if line.is_on_sheet)]),
        line=Labels(list(names), rows),
        forecaster=Labels(list(labels), rows),
        made=Labels.same("", len(rows)),
        lead=np.full(len(rows), np.nan),
        period=table.offset + steps[periods],
        value=values[rows, periods],
        sheet=Labels.same(panel.grid.sheet, len(rows)),
        cell=np.array([line.cells for line in lines])[rows, periods],
        remarks=tuple(
            warning(f"On sheet {quoted(panel.grid.sheet)}: {remark.text}")
            for remark in panel.remarks
            if table.table and remark.is_warning
        ),
    )


def join_figures(parts: Sequence[Figures]) -> Figures:
    """Return the figures of all the tables, in a calendar that has every period and no gap."""
    period = np.concatenate([part.period for part in parts])
    return with_periods_from(
        replace(
            parts[0],
            line=_join_labels([part.line for part in parts]),
            forecaster=_join_labels([part.forecaster for part in parts]),
            made=_join_labels([part.made for part in parts]),
            lead=np.concatenate([part.lead for part in parts]),
            period=period,
            value=np.concatenate([part.value for part in parts]),
            sheet=_join_labels([part.sheet for part in parts]),
            cell=np.concatenate([part.cell for part in parts]),
            remarks=tuple(remark for part in parts for remark in part.remarks),
        ),
        first=int(period.min(initial=0)),
    )


def with_periods_from(figures: Figures, first: int) -> Figures:
    """Return the figures in a calendar that runs from this period to the last with a figure."""
    calendar = figures.calendar
    known = dict(zip(calendar.ticks, calendar.labels, strict=True))
    periods = range(first, int(figures.period.max(initial=0)) + 1)
    if len(periods) > MAX_PERIODS:
        raise InputError(
            f"{figures.area} spans {len(periods):,} periods, and the limit is {MAX_PERIODS:,}. "
            "Look for a mistyped date or lead."
        )
    ticks = tuple(calendar.ticks[0] + period * calendar.step for period in periods)
    labels = tuple(
        known[tick] if tick in known else calendar.label_at(round(tick)) for tick in ticks
    )
    return replace(
        figures,
        calendar=replace(calendar, labels=labels, ticks=ticks),
        period=figures.period - first,
    )
