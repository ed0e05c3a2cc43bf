"""Years one way and months or quarters the other, which together are one line of periods."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wadecast_books import words
from wadecast_books.periods.labels import Scheme, readings, text_of
from wadecast_books.periods.order import order_oldest_first
from wadecast_books.periods.spans import day_of
from wadecast_books.periods.timeline import best_schemes, read_timeline
from wadecast_books.remarks import remarks_listing
from wadecast_books.sheets.view import Kind, kind_of
from wadecast_books.tables.axis import labels_with_years
from wadecast_books.tables.panel import NOWHERE, Flaw, Line, Naming, Panel, Role
from wadecast_books.tables.versions import mark_of, version_of
from wadecast_books.words import patterns
from wadecast_books.words.meanings import is_summary, is_unit

_YEAR_IN_TEXT = re.compile(
    rf"(?<![\w.])(?:(?:{patterns.YEAR_PREFIXES})[-' ]?)?"
    r"(?:(?:19|20)\d\d(?:[-/–]\d\d(?:\d\d)?)?|(?<=Y)[-' ]?\d\d)"
    r"(?:年度?)?(?P<letter>[AFEB])?(?![\w.]|-\d)"
)

# Over this share of the lines must have a year, not counting totals and changes.
_SHARE_WITH_YEARS = 0.6


class _YearNaming(NamedTuple):
    """A line's naming, taken apart."""

    year: str
    naming: Naming  # without the year and the version
    version: str  # of a plan


def are_years(namings: list[Naming]) -> bool:
    """Whether the lines are years, but for totals and the like."""
    ordinary = [naming for naming in namings if not _is_aside(naming)]
    years = [parted.year for naming in ordinary if (parted := _split_naming(naming))]
    return len(set(years)) > 1 and len(years) > _SHARE_WITH_YEARS * len(ordinary)


def join_years(panel: Panel) -> Panel:
    """Return the panel with one line for all those that differ only in their year."""
    ordinary = [line for line in panel.lines if not _is_aside(line.naming)]
    dated = {line: parted for line in ordinary if (parted := _split_naming(line.naming))}
    selected = {line: parted for line, parted in dated.items() if line.picked is not None}
    chosen = selected if len(selected) > 1 else dated
    line_of_year = {parted.year: line for line, parted in chosen.items()}
    years = sorted(line_of_year, key=lambda year: readings(year)[Scheme.YEAR])
    parts = list(map(str, panel.calendar.labels))
    year_of_each = [year for year in years for _ in parts]
    texts = labels_with_years(parts * len(years), year_of_each, panel.calendar.heading)
    schemes = best_schemes(texts)
    if not schemes or any(schemes[0] not in readings(text) for text in texts):
        return panel
    calendar, remarks = read_timeline(texts, schemes)
    order, order_remarks = order_oldest_first(
        calendar, lambda index: line_of_year[year_of_each[index]].cell(index % len(parts))
    )
    asides = [line.located for line in panel.lines if _is_aside(line.naming)]
    yearless = [line.located for line in ordinary if line not in dated]
    remarks += remarks_listing("Left out as totals or changes", asides)
    remarks += remarks_listing(
        "Left out, as they have no year beside them", yearless, doubtful=True
    )
    groups = _group_by_naming(chosen)
    has_history = any(not version for _, version in groups)
    lines = (
        _join_lines(
            # A line that was named by its year alone takes the table's title.
            naming=naming if naming.label or naming.sections else Naming((_title(panel),)),
            version=version if has_history else "",
            years=[group.get(year) for year in years],
            order=order,
        )
        for (naming, version), group in groups.items()
    )
    return replace(
        panel,
        calendar=calendar.reorder(order),
        lines=tuple(lines),
        remarks=(*panel.remarks, *remarks, *order_remarks),
    )


def _group_by_naming(dated: dict[Line, _YearNaming]) -> dict[tuple[Naming, str], dict[str, Line]]:
    """Return for each naming and version its line in each year."""
    groups: dict[tuple[Naming, str], dict[str, Line]] = {}
    for line, (year, naming, named_version) in dated.items():
        version = named_version or line.version
        # A second row for the same name and year is a line of its own.
        while year in groups.setdefault((naming, version), {}):
            naming = replace(naming, others=(*naming.others, "(again)"))
        groups[naming, version][year] = line
    return groups


def _is_aside(naming: Naming) -> bool:
    return is_summary(naming.label) or words.DERIVED.found_in(naming.label)


def _split_year(text: str) -> tuple[str, str]:
    """Return the year in a text and the rest of the text, or two empty texts if it has no year."""
    if Scheme.DATE in readings(text) and (day := day_of(text)):
        return str(day.year), ""
    match = _YEAR_IN_TEXT.search(text)
    if match is None:
        return "", ""
    letter = match["letter"] or ""
    return match[0].removesuffix(letter), text.replace(match[0], letter).strip(" -:,()*")


def _split_naming(naming: Naming) -> _YearNaming | None:
    """Return a line's year, its naming without that, and any version; None if it names no year."""
    for text in (*naming.parts, *naming.others, *reversed(naming.sections)):
        year, rest = _split_year(text)
        if Scheme.YEAR in readings(year):
            break
    else:
        return None
    versions = (part for part in naming.parts if part != text and version_of(part))
    mark = rest if mark_of(rest) else next(versions, "")
    role, version = mark_of(mark) or (Role.HISTORY, "")

    def strip_year(labels: tuple[str, ...]) -> tuple[str, ...]:
        yearless = (rest if label == text else label for label in labels)
        return tuple(label for label in yearless if label not in ("", mark))

    return _YearNaming(
        year=year,
        naming=Naming(parts=strip_year(naming.parts), sections=strip_year(naming.sections)),
        version=version if role is Role.PLAN else "",
    )


def _join_lines(naming: Naming, version: str, years: list[Line | None], order: list[int]) -> Line:
    """Return one line from each year's. `order` puts their periods, end to end, oldest first."""
    present = [line for line in years if line]
    count = len(present[0].values)
    values, cells = np.full((len(years), count), np.nan), np.full((len(years), count, 2), NOWHERE)
    flaws: dict[int, Flaw] = {}
    period_at = {index: period for period, index in enumerate(order)}
    for year, line in enumerate(years):
        if line:
            values[year], cells[year] = line.values, line.cells
            flaws |= {period_at[year * count + part]: flaw for part, flaw in line.flaws.items()}
    whole = Line(
        naming=naming,
        place="",
        values=values.ravel()[order],
        cells=cells.reshape(-1, 2)[order],
        flaws=flaws,
        version=version,
        picked=min((line.picked for line in present if line.picked is not None), default=None),
        role=Role.PLAN if version else Role.HISTORY,
    )
    return replace(whole, place=str(whole.area))


def _title(panel: Panel) -> str:
    """Return the first words above the table, or else the sheet's name."""
    grid = panel.grid
    above = grid.cells[: grid.inside(panel.corner)[0].start]
    titles = (text_of(cell) for row in above for cell in row if kind_of(cell) == Kind.TEXT)
    return next((title for title in titles if not is_unit(title)), grid.sheet)
