"""An archive that goes on over sheets with the same headings: one for each line, team or round."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wadecast_books.apply.archive import gather_figures
from wadecast_books.apply.archive_figures import Figures
from wadecast_books.find.tables import Tables
from wadecast_books.ledgers.groups import keys_of
from wadecast_books.mapping.archive import ArchiveColumns, SheetName
from wadecast_books.periods.placing import place_calendar
from wadecast_books.tables.panel import Indexes


def join_like_tables(
    tables: Tables, first: ArchiveColumns, others: Sequence[ArchiveColumns]
) -> list[ArchiveColumns]:
    """Return the first table and those with its columns, and what their sheets' names give."""
    parts, like = [first], [other for other in others if _roles(other) == _roles(first)]
    if not like:
        return parts
    calendar = gather_figures(tables, parts, None).calendar
    for other in like:
        offset = place_calendar(calendar, gather_figures(tables, [other], None).calendar)
        if offset is not None:
            parts.append(replace(other, offset=offset, only_line=first.only_line))
    if len(parts) == 1 or first.sheet_name is SheetName.ROUND:
        return parts
    meaning = _meaning_of_names(gather_figures(tables, parts, None))
    return [replace(part, sheet_name=meaning) for part in parts]


def _roles(table: ArchiveColumns) -> ArchiveColumns:
    """Return the mapping without what may differ between sheets. The latest has no actuals yet."""
    return replace(
        table,
        sheet="",
        only_line="",
        values=(),
        actual=None,
        version=None,
        actual_labels=frozenset(),
    )


def _meaning_of_names(figures: Figures) -> SheetName:
    """Sheets are lines if they differ on the actuals, and forecasters if on the forecasts alone."""
    keys = [figures.line.codes, figures.period]
    if _mostly_differ(figures.at(figures.is_actual), [key[figures.is_actual] for key in keys]):
        return SheetName.LINE
    _, leads = np.unique(np.nan_to_num(figures.lead), return_inverse=True)
    keys += [figures.forecaster.codes, figures.made.codes, leads]
    if _mostly_differ(figures.at(~figures.is_actual), [key[~figures.is_actual] for key in keys]):
        return SheetName.FORECASTER
    return SheetName.NOTHING


def _mostly_differ(figures: Figures, keys: list[Indexes]) -> bool:
    """Whether, where two sheets have a figure for the same keys, those are mostly unlike."""
    if not len(figures.value):
        return False
    groups, firsts = keys_of(keys, len(figures.value))
    is_repeat = figures.sheet.codes != figures.sheet.codes[firsts[groups]]
    differs = is_repeat & (figures.value != figures.value[firsts[groups]])
    return bool(2 * differs.sum() > is_repeat.sum())
