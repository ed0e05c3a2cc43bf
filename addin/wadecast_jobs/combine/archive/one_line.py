"""Takes one line of an archive as an actual and its forecasts, for the criteria and GIOWA."""

from dataclasses import replace

import numpy as np

from wadecast.errors import InputError
from wadecast.models.archive.archive import Archive
from wadecast.models.archive.common import plain_mean
from wadecast.models.common import Floats
from wadecast_books import Column, Reading, folded, list_of
from wadecast_jobs.combine.comparison import Comparison
from wadecast_jobs.combine.line_name import find_line_name


def find_archive_line(archive: Archive, typed: str | None) -> int:
    """Return the line with this name, or the only one whose name holds it. By default the first."""
    if typed is None:
        return 0
    names, wanted = list(map(folded, archive.lines)), folded(typed)
    found = [line for line, name in enumerate(names) if name == wanted]
    found = found or [line for line, name in enumerate(names) if wanted in name]
    if len(found) == 1:
        return found[0]
    choices = list_of([f'"{archive.lines[line]}"' for line in found or range(len(names))], 12)
    problem = "More than one line matches" if found else "No line matches"
    raise InputError(f'{problem} "{typed}". Choose from {choices}.')


def compare_one_line(reading: Reading, archive: Archive, line: int, lead: int | None) -> Comparison:
    """Return the line's forecasts at a lead. Raises InputError if none of them has an actual.

    Without a lead, named rounds stand side by side; other archives give their shortest lead.
    """
    books, name = reading.books, archive.lines[line]
    is_judged = ~np.isnan(archive.forecasts[line] + archive.outcomes[line])
    leads = np.flatnonzero(is_judged.any(axis=(0, 1))).tolist()
    if not leads:
        raise InputError(f'"{name}" has no period with both an actual and a forecast.')
    if lead is not None and lead not in leads:
        raise InputError(
            f'"{name}" has no forecast at lead {lead} that has an actual. '
            f"Choose from {list_of(list(map(str, leads)), 24)}."
        )
    forecasts = dict(zip(archive.forecasters, archive.forecasts[line], strict=True))
    note = f'Only "{name}" is used here'
    if not archive.has_leads:
        lead = None
    elif lead is None and len(set(filter(None, archive.round_names))) > 1:
        said, names = plain_mean(archive)[line], np.array(archive.round_names)[:, None]
        forecasts = {
            round_name: np.where(names == round_name, said, np.nan)
            for round_name in filter(None, archive.round_names)
        }
        note += ", with its rounds side by side"
    else:
        lead = leads[0] if lead is None else lead
        is_wanted = np.arange(archive.forecasts.shape[3]) == lead
        forecasts = {who: np.where(is_wanted, said, np.nan) for who, said in forecasts.items()}
        note += f", and only its forecasts at lead {lead}"
    methods = [
        _by_period(reading, archive, who, said)
        for who, said in forecasts.items()
        if not np.isnan(said).all()
    ]
    return Comparison(
        source=replace(books.source, notes=(*books.source.notes, f"{note}.")),
        calendar=books.calendar,
        actual=replace(Column.of(books.series[line]), name=name, values=archive.actuals[line]),
        methods=tuple(methods),
        inducing=None,
        reading=reading,
        line=name if len(archive.lines) > 1 else find_line_name(reading),
        lead=lead,
    )


def _by_period(reading: Reading, archive: Archive, name: str, forecasts: Floats) -> Column:
    """Return forecasts by round and lead as a column. Of two for one period, the later counts."""
    labels = reading.books.calendar.labels
    values = np.full(len(labels), np.nan)
    for periods, said in zip(archive.periods, forecasts, strict=True):
        values[periods[~np.isnan(said)]] = said[~np.isnan(said)]
    return Column(name, values, lambda period: f'{labels[period]} of "{name}"')
