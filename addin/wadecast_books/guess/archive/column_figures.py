"""What the cells of an archive show about its columns, where the headings do not tell."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from wadecast.models.archive.common import ratio
from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.guess.archive.column_kinds import (
    actual_labels_in,
    heading_of,
    names_rows,
)
from wadecast_books.guess.archive.column_roles import Option
from wadecast_books.guess.archive.round_labels import date_in
from wadecast_books.guess.lists.amount_columns import role_of_column
from wadecast_books.ledgers.columns import ListColumn, latest_rows
from wadecast_books.ledgers.groups import agreement, count_keys, keys_of
from wadecast_books.ledgers.numbers import read_numbers
from wadecast_books.mapping.candidates import Basis
from wadecast_books.periods.spans import day_of
from wadecast_books.tables.panel import Indexes, Role
from wadecast_books.words.meanings import names_actual

_NEARLY_ALWAYS = 0.95
_OTHER_SCALE = 5  # a forecast is seldom so many times larger or smaller than the actual
_LOOSEST_MISS, _TIMES_THE_BEST = 0.25, 3  # the first is a share of the actuals
_DAYS_IN_A_MONTH = 31  # a round dated within its own period may seem later than it
_ROWS_TRIED = 20_000  # the first, for what the figures show of a column


def find_version(labels: Sequence[ListColumn]) -> tuple[ListColumn, ListColumn] | None:
    """Return a column of just Actual and Forecast, and one beside it that names the forecasters."""
    for column in labels:
        marks = actual_labels_in(column)
        if not marks or len(set(column.texts) - {"", *marks}) != 1:
            continue
        is_actual = np.isin(column.texts, marks)[column.codes]
        for other in labels:
            of_actuals = set(other.codes[is_actual].tolist())
            of_rest = set(other.codes[~is_actual & column.filled].tolist())
            if len(of_actuals) == 1 < len(of_rest) and of_actuals.isdisjoint(of_rest):
                return column, other
    return None


def telling_apart(labels: Sequence[ListColumn], keys: Sequence[ListColumn]) -> list[ListColumn]:
    """Return those of the labels that it takes, beside the keys, to tell the rows apart."""
    likeliest_first = sorted(
        labels,
        key=lambda c: (
            names_rows(c),
            not words.FORECAST_LINE.found_in(heading_of(c)),
            -len(c.distinct),
        ),
    )
    # One that is headed as the line needs no test, which takes long on a full sheet.
    if len(labels) == 1 and len(keys) > 1 and words.FORECAST_LINE.found_in(heading_of(labels[0])):
        return list(labels)
    if not labels:
        return []
    count = len(labels[0].codes)
    rows, firsts = keys_of([_filled_down(column) for column in keys], count)
    needed = []
    for column in likeliest_first:
        finer, finer_firsts = keys_of([rows, _filled_down(column)], count)
        if len(finer_firsts) > len(firsts):
            rows, firsts = finer, finer_firsts
            needed.append(column)
    return needed


def only_groups(column: ListColumn, labels: Sequence[ListColumn]) -> bool:
    """Whether the other labels settle this one, as an account settles its category."""
    others = [other for other in labels if other is not column]
    return bool(others) and is_told_by(others, column)


def _filled_down(column: ListColumn) -> Indexes:
    return column.codes if column.filled.all() else column.codes[latest_rows(column.filled)]


def is_told_by(keys: Sequence[ListColumn], column: ListColumn) -> bool:
    """Whether rows with the same keys nearly always hold the same in the column."""
    rows = np.flatnonzero(column.filled)[:_ROWS_TRIED]
    groups, _ = keys_of([_filled_down(key)[rows] for key in keys], len(rows))
    # A long column of figures has a code for each cell, whether or not it repeats.
    _, codes = np.unique(
        [str(column.distinct[code]) for code in column.codes[rows]], return_inverse=True
    )
    return agreement(groups, codes) >= _NEARLY_ALWAYS


def are_alike(column: ListColumn, other: ListColumn) -> bool:
    return is_told_by([column], other) and is_told_by([other], column)


def _days(texts: Iterable[str]) -> Floats:
    days = (day_of(date_in(text)) for text in texts)
    return np.array([day.toordinal() if day else np.nan for day in days])


def weigh_two_dates(first: ListColumn, second: ListColumn) -> Iterator[Option]:
    """Yield the one that may say when forecasts were made, if periods come again under it."""
    count = len(first.codes)
    pairs = count_keys([first.codes, second.codes], count)
    if pairs <= max(len(first.distinct), len(second.distinct)):
        return
    ahead = _days(second.texts)[second.codes] - _days(first.texts)[first.codes]
    yield from _weigh_order([first], [second], ahead)


def weigh_triangle(down: ListColumn, across: Sequence[ListColumn]) -> Iterator[Option]:
    """Yield whether the rows are the rounds, as they are if the figures are for later periods."""
    cells = np.column_stack([np.array(column.texts)[column.codes] for column in across])
    # A closed period's actual is repeated from round to round, and is no forecast.
    filled = cells != ""
    filled[1:] &= cells[1:] != cells[:-1]
    filled[:-1] &= cells[1:] != cells[:-1]
    filled[:, 1:] &= cells[:, 1:] != cells[:, :-1]
    filled[:, :-1] &= cells[:, 1:] != cells[:, :-1]
    ahead = _days(column.heading for column in across) - _days(down.texts)[down.codes, None]
    yield from _weigh_order([down], [], ahead[filled])


def _weigh_order(
    first: list[ListColumn], second: list[ListColumn], ahead: Floats
) -> Iterator[Option]:
    """Yield the earlier of two ways to date the figures; or both, if neither is always earlier."""
    ahead = ahead[np.abs(ahead) > _DAYS_IN_A_MONTH]
    share = float(np.mean(ahead > 0)) if len(ahead) else 0.5
    likelier, other = (first, second) if share >= 0.5 else (second, first)
    if max(share, 1 - share) >= _NEARLY_ALWAYS:
        yield Option(likelier, Basis.FIGURES, "The forecasts are for periods after it.")
    else:
        why = "No heading says which dates are those of the rounds."
        yield from (Option(columns, Basis.ASSUMED, why) for columns in (likelier, other))


def like_the_actual(columns: list[ListColumn], actual: ListColumn) -> list[ListColumn]:
    """Return the columns that may be forecasts of the actual, and not its errors or its drivers.

    One that is not headed as a forecast must follow the actual, or do nearly as well as the best.
    """
    rows = actual.filled & (np.cumsum(actual.filled) <= _ROWS_TRIED)
    actuals, *others = (each.values for each in read_numbers([actual, *columns], rows, "."))

    def relative_size(values: Floats) -> float:
        """Return their sum without signs over the actuals', in the same rows; or else NaN."""
        return float(
            ratio(np.nansum(np.abs(values + 0 * actuals)), np.nansum(abs(actuals + 0 * values)))
        )

    # The sign is set aside, as a budget may be kept in the opposite one.
    misses = {
        column: min(relative_size(values - actuals), relative_size(values + actuals))
        for column, values in zip(columns, others, strict=True)
        if not (relative_size(values) > _OTHER_SCALE or relative_size(values) < 1 / _OTHER_SCALE)
        and not (names_actual(column.heading) or words.BOUND.found_in(heading_of(column)))
    }
    # "VAR model" and "Budget +5%" are forecasts, as their figures show.
    kept = [
        column
        for column, miss in misses.items()
        if role_of_column(column) not in (Role.VARIANCE, Role.RUNNING)
        or (words.FORECAST.found_in(column.heading) and miss < _LOOSEST_MISS)
    ]
    best = np.fmin.reduce([misses[column] for column in kept], initial=np.inf)
    loosest = max(_LOOSEST_MISS, _TIMES_THE_BEST * best)
    return [c for c in kept if role_of_column(c) is Role.PLAN or not misses[c] > loosest]
