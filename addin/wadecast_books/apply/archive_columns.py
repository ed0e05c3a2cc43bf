"""The figures of an archive that lies under one row of headings, as its mapping says."""

import re
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_ARCHIVE_FIGURES
from wadecast.models.common import Floats
from wadecast_books.apply.archive_figures import Figures, Labels
from wadecast_books.cells import Area, Value, address
from wadecast_books.find.headed import HeadedTable
from wadecast_books.ledgers.accounts import BLANK
from wadecast_books.ledgers.columns import ListColumn, latest_rows
from wadecast_books.ledgers.dating import Stamps, read_stamps
from wadecast_books.ledgers.groups import keys_of
from wadecast_books.ledgers.numbers import read_numbers
from wadecast_books.mapping.archive import (
    ACTUALS,
    ONE_FORECASTER,
    ArchiveColumns,
    Headings,
    SheetName,
)
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.labels import Scheme
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.axis import labels_with_years
from wadecast_books.tables.panel import NOWHERE, Indexes

_ASTRAY = 0.25  # of a step, by which a period's date may be off


def figures_of_columns(
    table: HeadedTable, mapping: ArchiveColumns, order: Scheme | None
) -> Figures:
    """Return a figure for each filled cell of the values and the actuals.

    `order` is the user's word on dates such as 1/2/2025.
    """
    if (count := len(table.rows) * len(mapping.values)) > MAX_ARCHIVE_FIGURES:
        raise InputError(
            f"{table.area} has {count:,} cells for forecasts, and the limit is "
            f"{MAX_ARCHIVE_FIGURES:,}. Take fewer lines at a time, or leave out the oldest rounds."
        )
    columns = [table.column(name) for name in (*mapping.values, mapping.actual) if name]
    stamps = _read_periods(table, mapping, order)
    is_across = mapping.headings is Headings.PERIODS
    # By row and column, each cell's place among the stamps.
    stamped = stamps.places[:, None]
    if is_across:
        year = (
            table.column(mapping.years).codes if mapping.years else np.zeros(len(table.rows), int)
        )
        stamped = stamps.places.reshape(-1, len(mapping.values))[year]
    is_dated = stamped[:, 0] != NOWHERE
    is_read = is_dated & ~_repeats_headings(columns[0])
    values, remarks = _read_values(table, columns, is_read)
    rows, places = np.nonzero(~np.isnan(values))
    if not len(rows):
        raise InputError(f"{table.area} holds no figures beside its periods. Add them.")

    def marks_actual(name: str | None) -> Mask:
        labels = _labels(table.column(name)) if name else Labels.same("", len(table.rows))
        return labels.among(mapping.actual_labels)

    marks = map(marks_actual, (mapping.version, mapping.forecaster, mapping.made))
    is_actual_row = np.any(list(marks), axis=0)
    is_actual = is_actual_row[rows] | (places == len(mapping.values))
    has_forecast = np.bincount(rows[~is_actual], minlength=len(table.rows)) > 0

    def filled_down(name: str, wanted: Mask) -> Labels:
        column = table.column(name)
        remarks.extend(_remark_on_blanks(table, column, wanted))
        return _labels(column).at(latest_rows(column.filled))

    def of_sheet(meaning: SheetName, count: int) -> list[Labels]:
        return [Labels.same(mapping.sheet, count)] if mapping.sheet_name is meaning else []

    has_figure = np.bincount(rows, minlength=len(table.rows)) > 0
    lines = [filled_down(name, has_figure) for name in mapping.lines]
    line = _join(
        of_sheet(SheetName.LINE, len(table.rows)) + lines, mapping.only_line, len(table.rows)
    )
    names = of_sheet(SheetName.FORECASTER, len(rows))
    if mapping.forecaster:
        names.append(filled_down(mapping.forecaster, has_forecast).at(rows))
    elif mapping.headings is Headings.FORECASTERS and (
        len(mapping.values) > 1 or not (names or mapping.actual_labels)
    ):
        names.append(Labels([column.name for column in columns], places))
    forecaster = _join(names, ONE_FORECASTER, len(rows))
    made = _join(of_sheet(SheetName.ROUND, len(table.rows)), "", len(table.rows))
    if mapping.made:
        made = filled_down(mapping.made, has_forecast)
    if mapping.made and mapping.made_years:
        made = _with_years(made, filled_down(mapping.made_years, has_forecast), mapping.made)
    lead = _leads(table, mapping, has_forecast, rows, places)
    calendar, steps = _regular_calendar(stamps)
    period: Indexes = steps[stamped[rows, places if is_across else 0]]
    if not (is_across or mapping.period):
        period = period + np.nan_to_num(lead).astype(np.intp)
    sheet_columns = np.array([column.sheet_column for column in columns])
    return Figures(
        grid=table.grid,
        calendar=calendar,
        area=table.area,
        line=line.at(rows),
        forecaster=_but_for_actuals(forecaster, is_actual),
        made=_but_for_actuals(made.at(rows), is_actual),
        lead=lead,
        period=mapping.offset + period,
        value=values[rows, places],
        sheet=Labels.same(table.grid.sheet, len(rows)),
        cell=np.column_stack([table.sheet_rows[rows], sheet_columns[places]]),
        remarks=(*stamps.remarks, *remarks, *_warn_of_undated_rows(table, columns, ~is_dated)),
    )


def _labels(column: ListColumn) -> Labels:
    return Labels([text or BLANK for text in column.texts], column.codes)


def _but_for_actuals(labels: Labels, is_actual: Mask) -> Labels:
    return Labels([*labels.texts, ACTUALS], np.where(is_actual, len(labels.texts), labels.codes))


def _join(parts: list[Labels], default: str, count: int) -> Labels:
    """Return each row's labels as one, as in "North / Clothing"."""
    if len(parts) < 2:
        return parts[0] if parts else Labels.same(default, count)
    keys, firsts = keys_of([part.codes for part in parts], count)
    names = (" / ".join(part.texts[part.codes[row]] for part in parts) for row in firsts.tolist())
    return Labels(list(names), keys)


def _with_years(rounds: Labels, years: Labels, heading: str) -> Labels:
    keys, firsts = keys_of([rounds.codes, years.codes], len(rounds.codes))
    texts = ([each.texts[code] for code in each.codes[firsts].tolist()] for each in (rounds, years))
    return Labels(labels_with_years(next(texts), next(texts), heading), keys)


def _remark_on_blanks(table: HeadedTable, column: ListColumn, wanted: Mask) -> list[Remark]:
    """Return a remark on empty labels: a warning, unless the table never repeats the one above."""
    if not len(blank := np.flatnonzero(wanted & ~column.filled)):
        return []
    cells = [address(row, column.sheet_column) for row in table.sheet_rows[blank].tolist()]
    text = f"Empty cells under {quoted(column.name)} were read as the one above: {list_of(cells)}."
    return [Remark(text, is_warning=not np.diff(column.codes[column.filled]).all())]


def _repeats_headings(column: ListColumn) -> Mask:
    """Return the rows in which the headings come again, as they may above each line's triangle."""
    if len(column.distinct) == len(column.codes) and not column.mentions(column.heading.lower()):
        return np.zeros(len(column.codes), dtype=bool)
    return Labels(column.texts, column.codes).among([column.heading]) & column.filled


def _read_periods(table: HeadedTable, mapping: ArchiveColumns, order: Scheme | None) -> Stamps:
    """Return the periods of the rows; or, where the headings are periods, theirs for each year."""
    years = table.column(mapping.years) if mapping.years else None
    if mapping.headings is Headings.PERIODS:
        headings: list[Value] = [table.column(name).heading for name in mapping.values]
        year, place = np.indices((len(years.distinct) if years else 1, len(headings))).reshape(
            2, -1
        )
        area = Area(table.area.rows[:1], table.area.columns)
        column = ListColumn("Period", 0, area, headings, place)
        if years:
            years = ListColumn(years.heading, years.line, years.area, years.distinct, year)
    else:
        column = table.column(mapping.period or mapping.made or "")
    stamps = read_stamps(column, years, order, found_as=(Scheme.DATE,), are_numbers=True)
    return stamps._replace(line=replace(stamps.line, heading=column.heading or "Period"))


def _regular_calendar(stamps: Stamps) -> tuple[Calendar, Indexes]:
    """Return the periods in order, and each label's steps from the first. Refuses uneven ones."""
    calendar = stamps.line
    steps = (np.array(calendar.ticks) - min(calendar.ticks)) / calendar.step
    if len(astray := np.flatnonzero(np.abs(steps - steps.round()) > _ASTRAY)):
        raise InputError(
            f"{stamps.columns[0].area} holds {calendar.labels[astray[0]]}, which is out of step "
            "with the other periods. Give each period in one way, such as by its first day."
        )
    in_order = np.unique(steps.round(), return_index=True)[1].tolist()
    return calendar.reorder(in_order, calendar.heading), steps.round().astype(np.intp)


def _read_values(
    table: HeadedTable, columns: list[ListColumn], rows: Mask
) -> tuple[Floats, list[Remark]]:
    """Return the numbers by row and column. A cell that is no number nor a gap is refused."""
    numbers = read_numbers(columns, rows, table.grid.usual_decimal_mark)
    for column, (_, flaws, _) in zip(columns, numbers, strict=True):
        for row, flaw in flaws.items():
            if not flaw.is_missing:
                cell = address(table.sheet_rows[row], column.sheet_column)
                raise InputError(f"Cell {cell} under {quoted(column.name)} {flaw.problem}")
    return np.column_stack([column.values for column in numbers]), list(numbers[0].remarks)


def lead_in(text: str) -> float:
    """Return the number in a text such as 3, "M+3", "M-3" or "Lag 3", or else NaN."""
    numbers = re.findall(r"\d+", text)
    return float(numbers[0]) if len(numbers) == 1 else np.nan


def _leads(
    table: HeadedTable, mapping: ArchiveColumns, has_forecast: Mask, rows: Indexes, places: Indexes
) -> Floats:
    """Return each figure's lead as the table states it, or NaN."""
    if mapping.headings is Headings.LEADS:
        return np.array([*map(lead_in, mapping.values), np.nan])[places]
    if not mapping.lead:
        return np.full(len(rows), np.nan)
    column = table.column(mapping.lead)
    leads = np.array(list(map(lead_in, column.texts)))
    # Beside positive leads, -1 is the period before. Where all are negative, they count back.
    is_negative = np.array([text.startswith("-") for text in column.texts])
    if (leads[~is_negative] > 0).any():
        leads[is_negative] *= -1
    if not mapping.made and len(
        wrong := np.flatnonzero(has_forecast & np.isnan(leads)[column.codes])
    ):
        raise InputError(
            f"Cell {address(table.sheet_rows[wrong[0]], column.sheet_column)} under "
            f"{quoted(column.name)} gives no lead. Enter a whole number of periods."
        )
    return np.asarray(leads[column.codes[rows]])


def _warn_of_undated_rows(
    table: HeadedTable, columns: list[ListColumn], is_undated: Mask
) -> list[Remark]:
    has_figures = np.any([column.filled for column in columns], axis=0) & is_undated
    if not has_figures.any():
        return []
    rows = np.flatnonzero(has_figures & ~_repeats_headings(columns[0]))
    numbers = [str(row + 1) for row in table.sheet_rows[rows].tolist()]
    text = f"These rows were left out, as they have no period: {list_of(numbers)}."
    return [warning(text)] if numbers else []
