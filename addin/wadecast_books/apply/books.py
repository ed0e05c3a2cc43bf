"""Tables and a mapping to the books."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from wadecast_books.apply.archive import apply_archive
from wadecast_books.apply.figures import apply_to_figures
from wadecast_books.apply.parts.consolidation import consolidate
from wadecast_books.apply.plans import read_plan
from wadecast_books.apply.year_figures import version_for_year
from wadecast_books.books.model import Books, Column, Forecast, Version
from wadecast_books.find.tables import Tables
from wadecast_books.mapping.chosen_lines import ForecastLine
from wadecast_books.mapping.model import BooksMapping, YearFigures
from wadecast_books.periods.years import Year
from wadecast_books.tables.panel import Line, Panel


def apply_mapping(tables: Tables, mapping: BooksMapping) -> Books:
    tables = tables.in_date_order(mapping.history.date_order)
    if mapping.archive:
        return apply_archive(tables, mapping)
    return with_parts(
        tables, mapping, make_books(tables, mapping, apply_to_figures(tables, mapping))
    )


def with_parts(tables: Tables, mapping: BooksMapping, whole: Books) -> Books:
    """Return the books of the whole business with the lines of its parts, if it has any."""
    if not mapping.parts:
        return whole
    return consolidate(
        whole, mapping, [apply_mapping(tables, part.mapping) for part in mapping.parts]
    )


def make_books(tables: Tables, mapping: BooksMapping, panel: Panel) -> Books:
    """Return the books, given what `apply_to_figures` made of the same tables and mapping."""
    chosen = mapping.chosen
    panel = continue_lines(panel, chosen.continuations)
    lines = {line.name: line for line in panel.lines}
    series = tuple(lines[name] for name in chosen.series)

    def version(figures: YearFigures | None, year: Year | None) -> Version:
        if figures is None or year is None:
            return Version()
        plan = read_plan(tables, figures.source, panel)
        return version_for_year(plan.lines, figures, year, panel.lines)

    return Books(
        table=panel,
        series=series,
        totals=tuple(lines[name] for name in chosen.totals),
        driver=Column.of(lines[chosen.driver]) if chosen.driver else None,
        forecasts=read_forecasts(lines, series[0] if series else None, chosen.forecasts),
        budget=version(mapping.budget, mapping.year),
        last_year=version(mapping.last_year, mapping.year),
        ended_budget=version(mapping.ended_budget, mapping.year_before),
        bottom_line=mapping.bottom_line,
        cash=mapping.cash,
        usage=chosen.usage,
        archive=None,
        parts=(),
    )


def read_forecasts(
    lines: Mapping[str, Line], actual: Line | None, forecasts: Iterable[ForecastLine]
) -> tuple[Forecast, ...]:
    """Return the forecasts of the actual. Without an actual, errors stay as they are."""

    def read(forecast: ForecastLine) -> Forecast:
        line = lines[forecast.line]
        values = actual.values - line.values if actual and forecast.holds_errors else line.values
        if forecast.is_turned:
            values = 0.0 - values
        inducing = Column.of(lines[forecast.inducing]) if forecast.inducing else None
        return Forecast(Column(forecast.name, values, line.cell), inducing)

    return tuple(map(read, forecasts))


def continue_lines(panel: Panel, continuations: Iterable[tuple[str, str]]) -> Panel:
    """Return the panel with each pair of lines as one, under the first one's name."""
    lines = {line.name: line for line in panel.lines}
    for name, later_name in continuations:
        line, later = lines[name], lines.pop(later_name)
        is_later, cells = ~np.isnan(later.values), line.cells.copy()
        cells[is_later] = later.cells[is_later]
        values = np.where(is_later, later.values, line.values)
        lines[name] = replace(line, values=values, cells=cells)
    return replace(panel, lines=tuple(lines.values()))
