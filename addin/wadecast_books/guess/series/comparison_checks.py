"""Checks that an actual and its forecasts can be compared, and says over which periods."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_METHODS
from wadecast_books.apply.archive import describe_turned_forecasts
from wadecast_books.apply.books import read_forecasts
from wadecast_books.books.faults import require_whole
from wadecast_books.books.model import Column
from wadecast_books.guess.archive.signs import turned_groups
from wadecast_books.guess.series.chooser import LineChooser
from wadecast_books.mapping.chosen_lines import ChosenLines, ForecastLine
from wadecast_books.remarks import list_of
from wadecast_books.tables.naming.distinct_names import number_repeats
from wadecast_books.tables.panel import Indexes, Line


def check_comparison(
    chooser: LineChooser, actual: Line | None, named: Sequence[ForecastLine], assumption: str = ""
) -> ChosenLines:
    """Return the choice, with its remarks. Without an actual, the methods' lines hold errors."""
    lines = {line.name: line for line in chooser.panel.lines}
    method_lines = [lines[forecast.line] for forecast in named]
    if actual:
        require_whole(actual)
    for line in method_lines:
        _require_readable(line)
    if len(named) > MAX_METHODS:
        raise InputError(f"{chooser.address} has {len(named)} methods. Keep at most {MAX_METHODS}.")
    named = _tidy_names(named)
    if actual:
        named = _in_sign_of_actual(chooser, actual, named, method_lines)
    forecasts = read_forecasts(lines, actual, named)
    present = ~np.isnan([forecast.figures.values for forecast in forecasts])
    covered = np.asarray(present.any(axis=0))
    known = ~np.isnan(actual.values) if actual else covered
    usable = np.flatnonzero(known & covered)
    if not len(usable):
        cure = chooser.request.cure("Select", "Name with --forecasts")
        raise InputError(
            f"{chooser.address} has no period with both an actual and a forecast. "
            f"{cure} the forecasts that cover the actual's periods."
        )
    complete = np.flatnonzero(known & present.all(axis=0))
    for method, inducing in forecasts:
        if inducing and len(lacking := complete[np.isnan(inducing.values[complete])]):
            raise InputError(f"Cell {inducing.cell(lacking[0])} has no inducing value. Enter one.")
        _warn_of_absence(chooser, method, covered, known)
    methods = list_of([line.described for line in method_lines], 12)
    notes = [f"Errors: {methods}."]
    if actual:
        notes = [f"Actual: {actual.described}.", f"Forecasts: {methods}."]
        _warn_of_unforecast_periods(chooser, known & ~covered)
        chooser.warn_of_closing_zeros(actual)
    notes += _describe_fit(chooser, usable, len(complete))
    series = [actual] if actual else []
    inducing_lines = [lines[forecast.inducing] for forecast in named if forecast.inducing]
    return ChosenLines(
        series=tuple(line.name for line in series),
        forecasts=tuple(named),
        usage=chooser.usage(
            [*series, *method_lines, *inducing_lines], *notes, assumption=assumption
        ),
    )


def _require_readable(line: Line) -> None:
    """Refuse a forecast that has a bad cell or no figure. It may skip periods."""
    if wrong := [period for period, flaw in line.flaws.items() if not flaw.is_missing]:
        cell, flaw = line.cell(min(wrong)), line.flaws[min(wrong)]
        raise InputError(f"Cell {cell} of {quoted(line.name)} {flaw.problem}")
    if not line.count:
        require_whole(line)


def _in_sign_of_actual(
    chooser: LineChooser, actual: Line, named: Sequence[ForecastLine], lines: Sequence[Line]
) -> list[ForecastLine]:
    """Return the forecasts, marking any that are kept in the opposite sign, with a warning."""
    one_group = np.zeros(len(actual.values), int)
    marked = [
        replace(forecast, is_turned=True)
        if not forecast.holds_errors and turned_groups(actual.values, line.values, one_group)
        else forecast
        for forecast, line in zip(named, lines, strict=True)
    ]
    if turned := [quoted(forecast.name) for forecast in marked if forecast.is_turned]:
        chooser.warn(describe_turned_forecasts(turned))
    return marked


def _describe_fit(chooser: LineChooser, usable: Indexes, complete_count: int) -> list[str]:
    labels = chooser.panel.calendar.labels
    notes = [f"Fitted on {len(usable):,} periods, {labels[usable[0]]} to {labels[usable[-1]]}."]
    if complete_count < len(usable):
        notes.append(
            "That holds for the recommendation. The other weights, their backtest and the error "
            f"matrix need periods with every forecast, and the table has {complete_count:,}."
        )
    return notes


def _warn_of_unforecast_periods(chooser: LineChooser, is_unforecast: NDArray[np.bool_]) -> None:
    labels = chooser.panel.calendar.labels
    if periods := [str(labels[period]) for period in np.flatnonzero(is_unforecast)]:
        chooser.warn(f"Left out of the fit, as no method has a forecast: {list_of(periods)}.")


def _warn_of_absence(
    chooser: LineChooser, method: Column, covered: NDArray[np.bool_], known: NDArray[np.bool_]
) -> None:
    absent, labels = np.isnan(method.values), chooser.panel.calendar.labels
    missed = np.flatnonzero(absent & covered)
    if not len(missed):
        return
    stretches = [
        f"{labels[run[0]]} ({method.cell(run[0])})"
        if len(run) == 1
        else f"{labels[run[0]]} to {labels[run[-1]]} (from {method.cell(run[0])})"
        for run in np.split(missed, np.flatnonzero(np.diff(missed) > 1) + 1)
    ]
    untried = "" if (known & ~absent).any() else " It has no past figure to be judged by."
    chooser.warn(
        f"{quoted(method.name)} has no forecast for {list_of(stretches)}. There, those present "
        f"share its weight.{untried} If it forecast nil, enter 0."
    )


def _tidy_names(methods: Sequence[ForecastLine]) -> tuple[ForecastLine, ...]:
    """Return the methods, named apart, less any lower heading such as "预测值" that all share."""
    names = [method.name for method in methods]
    heads, tails = zip(*(name.rpartition(" ")[::2] for name in names), strict=True)
    if len(names) > 1 and len(set(tails)) == 1 and all(heads) and not tails[0].isascii():
        names = list(heads)
    return tuple(
        replace(method, name=name)
        for method, name in zip(methods, number_repeats(names), strict=True)
    )
