"""A list of forecasts in one range, as an archive. What is unclear is refused, never guessed."""

from typing import NamedTuple

import numpy as np

from wadecast.cells.list_columns import HEADINGS, Column, read_columns
from wadecast.cells.list_periods import Periods, count_made, count_periods
from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_ARCHIVE_CELLS, MAX_HORIZON
from wadecast.models.archive.archive import Archive
from wadecast.models.archive.assembling import Entries, assemble
from wadecast.models.common import Floats, Indexes

_ACTUAL = -1  # in place of a forecaster
_ONLY_LINE = "Line 1"
_TOTALS = ("total", "grand total")
_TOTAL_MAY_DIFFER = 0.005  # as a share of its parts
_MOST_TIMES_OFF = 5  # from the actuals' size, for a column that is taken for a forecaster
_SIDE_BY_SIDE = (
    "With no Forecaster column, this is taken for a forecaster's figures. Enter a number, head "
    "the column Line or Forecaster, or leave it out of the range."
)


class ListedArchive(NamedTuple):
    archive: Archive
    period_labels: dict[int, int]  # each period's serial number or count, as the list gives it


class _Figures(NamedTuple):
    """Each array has an item for each forecast and actual in the list."""

    row: Indexes
    forecaster: Indexes
    value: Floats


def read_archive(value: object) -> ListedArchive:
    columns, forecast_columns = read_columns(value)
    forecasters, (rows, forecaster, figure) = _figures(columns, forecast_columns)
    is_actual = forecaster == _ACTUAL
    if is_actual.all() or not is_actual.any():
        raise InputError(
            "archive: the list needs both forecasts and actuals. Give the actuals in a column "
            "headed Actual, or in rows whose Forecaster is Actual."
        )
    lines, line = [_ONLY_LINE], np.zeros_like(rows)
    if "Line" in columns:
        lines, line = columns["Line"].names(rows)
    dated = columns["Period"]
    labels = dated.serials_or_counts(rows, "Enter a date, or a whole number such as a year.")
    periods = count_periods(labels, lambda at, cure: dated.refuse(rows[at], cure))
    period = periods.counts
    made, day = _when_made(columns, rows[~is_actual], period[~is_actual], periods)
    first = min(period.min(), made.min())
    period, made = period - first, made - first

    if len(lines) * (period.max() + 1) > MAX_ARCHIVE_CELLS:
        raise InputError("archive: it spans too many lines and periods. Check the dates.", "#NUM!")
    actuals = np.full((len(lines), period.max() + 1), np.nan)
    _fill_actuals(actuals, line[is_actual], period[is_actual], rows[is_actual], figure[is_actual])
    entries = Entries(
        line[~is_actual], forecaster[~is_actual], made, period[~is_actual], figure[~is_actual], day
    )
    if "Forecaster" not in columns:
        _require_size_of_actuals(forecasters, entries, actuals)
    assembled = assemble(entries, actuals, len(forecasters))
    if assembled.clash:
        raise _clash(rows[~is_actual][list(assembled.clash)], "forecasts from one forecaster")
    last = period[is_actual].max()
    if last >= assembled.made[-1] and not np.nansum(np.abs(actuals[:, last])):
        row = rows[is_actual & (period == last)][0]
        raise InputError(
            f"archive: row {row + 1} has an actual of 0 for a period that was still open in the "
            "latest round. Leave an actual blank until it is known."
        )
    archive = Archive(
        lines=tuple(lines),
        forecasters=tuple(forecasters),
        actuals=actuals,
        made=assembled.made,
        forecasts=assembled.forecasts,
        season=periods.season,
        totals=_totals(lines, actuals),
    )
    return ListedArchive(archive, dict(zip(period.tolist(), labels.tolist(), strict=True)))


def _figures(columns: dict[str, Column], forecasts: list[Column]) -> tuple[list[str], _Figures]:
    """The forecasters' names, and the list's figures from the top down."""
    is_stacked = "Forecaster" in columns
    table = [one.figures() if is_stacked else one.figures(_SIDE_BY_SIDE) for one in forecasts]
    table.append(
        columns["Actual"].figures() if "Actual" in columns else np.full_like(table[0], np.nan)
    )
    figures = np.column_stack(table)
    rows, column = np.nonzero(~np.isnan(figures))
    names, named = [one.heading for one in forecasts], column.copy()
    is_named = column < len(forecasts)
    if is_stacked:
        names, named[is_named] = columns["Forecaster"].names(rows[is_named])
    people = [
        at for at in np.unique(named[is_named]) if names[at].casefold() not in HEADINGS["Actual"]
    ]
    forecaster = np.where(
        is_named & np.isin(named, people), np.searchsorted(people, named), _ACTUAL
    )
    return [names[at] for at in people], _Figures(rows, forecaster, figures[rows, column])


def _when_made(
    columns: dict[str, Column], rows: Indexes, period: Indexes, periods: Periods
) -> tuple[Indexes, Indexes]:
    """The period in which each forecast was made, and a number that rises with its day."""
    if "Made" in columns:
        column = columns["Made"]
        days = column.serials_or_counts(rows, "Enter the date on which the forecast was made.")
        made = count_made(days, periods, lambda at, cure: column.refuse(rows[at], cure))
    else:
        column = columns["Lead"]
        days = made = period - column.serials_or_counts(rows, "Enter a whole number of periods.")
    for at in np.flatnonzero(abs(period - made) > MAX_HORIZON)[:1]:
        raise column.refuse(rows[at], f"That is over {MAX_HORIZON:,} periods away. Correct it.")
    return made, days


def _fill_actuals(
    actuals: Floats, line: Indexes, period: Indexes, rows: Indexes, figure: Floats
) -> None:
    """An actual may be repeated, as it is in a column beside each round's forecast."""
    actuals[line, period] = figure
    for at in np.flatnonzero(~np.isclose(actuals[line, period], figure, rtol=1e-9, atol=0))[:1]:
        same = (line == line[at]) & (period == period[at]) & (figure != figure[at])
        raise _clash(np.array([rows[at], rows[same][0]]), "actuals")


def _require_size_of_actuals(forecasters: list[str], entries: Entries, actuals: Floats) -> None:
    """Refuse a column of dates, prices or variances, which would join the consensus unseen."""
    outcomes = actuals[entries.line, entries.period]
    for at, name in enumerate(forecasters):
        is_judged = (entries.forecaster == at) & (np.abs(outcomes) > 0)
        sizes = sorted(np.abs(one[is_judged]).sum() for one in (entries.value, outcomes))
        if sizes[1] > _MOST_TIMES_OFF * sizes[0]:
            raise InputError(
                f"archive: the figures under {quoted(name)} are too far from the actuals to be "
                "taken for forecasts. Leave that column out of the range, or list the forecasts "
                "under Forecaster and Value."
            )


def _clash(rows: Indexes, what: str) -> InputError:
    first, second = sorted(rows + 1)
    return InputError(
        f"archive: rows {first} and {second} give different {what} for the same line and period. "
        "Delete one, or head the column that tells them apart Line, Forecaster or Made."
    )


def _totals(lines: list[str], actuals: Floats) -> dict[int, dict[int, float]]:
    """A line named Total adds up all the others, and is refused if its actuals say otherwise."""
    total = next((at for at, name in enumerate(lines) if name.casefold() in _TOTALS), None)
    if total is None or len(lines) == 1:
        return {}
    parts = np.delete(actuals, total, axis=0)
    # Whole figures may each have been rounded.
    rounding = 0.5 * len(lines) * (np.nansum(actuals % 1) == 0)
    allowed = np.maximum(rounding, _TOTAL_MAY_DIFFER * np.nansum(np.abs(parts), axis=0))
    summed = np.nansum(parts, axis=0)
    differs = np.abs(actuals[total] - summed) > allowed
    # A part's missing actual explains a difference, as long as the total adds up elsewhere.
    if (~differs & ~np.isnan(actuals[total])).any():
        differs &= ~np.isnan(parts).any(axis=0)
    for period in np.flatnonzero(differs)[:1]:
        raise InputError(
            f"archive: {quoted(lines[total])} has an actual of {actuals[total, period]:,.15g} "
            f"where the other lines add up to {summed[period]:,.15g}. Correct it, leave out any "
            "subtotals, or rename it if it is a line of its own."
        )
    return {total: {part: 1.0 for part in range(len(lines)) if part != total}}
