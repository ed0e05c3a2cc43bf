"""Matches an earlier outlook's periods and lines to today's."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeVar

import numpy as np

from wadecast_books import Label, bucket, day_of, differ, folded
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.outlook.since_last.earlier_report import EarlierLine, EarlierOutlook
from wadecast_jobs.outlook.year_line import YearLine

_Line = TypeVar("_Line")
# A report is of other books if few of its lines are ours; or if, of enough actuals to tell, few
# are still the same and the usual one is more than a rounding or an exchange rate away.
_FEWEST_SHARED_LINES, _FEWEST_ACTUALS, _FEWEST_UNCHANGED, _USUAL_GAP = 0.5, 3, 0.25, 0.02
_SIGNIFICANT_DIGITS = 10


class Comparability(Enum):
    """How well an earlier outlook compares with today's, from the best to the worst."""

    COMPARABLE = auto()
    NO_HEADLINE = auto()  # it lacks today's bottom line
    NO_FIGURE = auto()  # its bottom line shows an error, or cannot be worked out
    LATER = auto()  # it has more actuals than today's
    OTHER_YEAR = auto()
    OTHER_PERIODS = auto()
    OTHER_BOOKS = auto()

    @property
    def shares_lines_and_periods(self) -> bool:
        return self not in (Comparability.OTHER_BOOKS, Comparability.OTHER_PERIODS)


class CurrentOutlook:
    """Today's lines and periods. A period is known by its place among all the books' labels."""

    def __init__(
        self, books: BooksToForecast, lines: Sequence[YearLine], headline: YearLine
    ) -> None:
        year = books.year
        self.books, self.year, self.lines, self.headline = books, year, lines, headline
        self.start = int(year.periods.start)
        self.by_name = {line.name: line for line in lines}
        days = [day for label in year.labels if (day := day_of(label))]
        self._is_by_month = len({bucket(day, "month") for day in days}) == len(days)
        self._keys = [self.key(label) for label in year.labels]

    def key(self, label: Label) -> Hashable:
        """Return a key that is the same whether a month's first day, last day or name heads it."""
        day = day_of(label)
        if day is None:
            return folded(str(label))
        return bucket(day, "month") if self._is_by_month else day

    def places_of(self, label: Label) -> list[int]:
        """Return the periods with this label: more than one where the labels have no year."""
        key = self.key(label)
        return [place for place, other in enumerate(self._keys) if other == key]

    def start_of(self, outlook: EarlierOutlook) -> int | None:
        """Return the place of an earlier outlook's first period, which is negative before ours."""
        keys = [self.key(label) for label in outlook.periods]
        starts = [place + 1 - len(keys) for place in self.places_of(outlook.periods[-1])]
        starts = [
            start
            for start in starts
            if keys[max(0, -start) :] == self._keys[max(0, start) : start + len(keys)]
        ]
        not_later = [start for start in starts if start + outlook.elapsed <= self.year.known]
        return max(not_later or starts, default=None)

    def figure(self, line: YearLine, place: int) -> float:
        """Return a line's actual, or its forecast for a period still to go."""
        if place >= self.start:
            return float(line.values[place - self.start])
        return float(line.account.column.values[place]) if place >= 0 else math.nan


@dataclass(frozen=True)
class Match:
    outlook: EarlierOutlook
    start: int | None  # None if its periods are not among ours
    pairs: Mapping[EarlierLine, YearLine]
    headline: EarlierLine | None  # its line for today's bottom line
    comparability: Comparability


def match_outlook(outlook: EarlierOutlook, today: CurrentOutlook) -> Match:
    start = today.start_of(outlook)
    pairs = _pair_lines(outlook, start, today)
    headline = next((earlier for earlier, now in pairs.items() if now is today.headline), None)
    if start is None:
        is_this_year = outlook.year_name in ("", today.year.name)
        comparability = Comparability.OTHER_PERIODS if is_this_year else Comparability.OTHER_YEAR
        comparability = (
            comparability if _shares_lines(outlook, pairs, today) else Comparability.OTHER_BOOKS
        )
    elif not _is_of_these_books(outlook, start, pairs, today):
        comparability = Comparability.OTHER_BOOKS
    elif start + len(outlook.periods) != len(today.year.labels):
        comparability = Comparability.OTHER_YEAR
    elif start != today.start:
        comparability = Comparability.OTHER_PERIODS
    elif outlook.elapsed > today.year.elapsed:
        comparability = Comparability.LATER
    elif headline is None:
        comparability = Comparability.NO_HEADLINE
    elif math.isnan(headline.full_year + today.headline.full_year):
        comparability = Comparability.NO_FIGURE
    else:
        comparability = Comparability.COMPARABLE
    return Match(
        outlook=outlook, start=start, pairs=pairs, headline=headline, comparability=comparability
    )


def _pair_lines(
    outlook: EarlierOutlook, start: int | None, today: CurrentOutlook
) -> dict[EarlierLine, YearLine]:
    """Return today's line for each earlier one that has one.

    Lines are paired by name; then by label and section; then by equal actuals, as for a line that
    was renamed; and last by order, among lines of one label.
    """
    shared = _shared_actuals(outlook, start, today)

    def label(line: YearLine) -> str:
        return folded(line.account.line.naming.label or line.name)

    def section(line: YearLine) -> str:
        return folded("".join(line.account.line.naming.sections[-1:]))

    def actuals_then(line: EarlierLine) -> Hashable:
        return _fingerprint([line.values[period] for period in shared]), line.recorded is None

    def actuals_now(line: YearLine) -> Hashable:
        figures = [today.figure(line, place) for place in shared.values()]
        return _fingerprint(figures), bool(line.account.sources)

    pairs: dict[EarlierLine, YearLine] = {}

    def pair_by(
        key_then: Callable[[EarlierLine], Hashable],
        key_now: Callable[[YearLine], Hashable],
        *,
        in_order: bool = False,
    ) -> None:
        taken = {line.name for line in pairs.values()}
        unpaired = [line for line in outlook.lines if line not in pairs and not line.is_inserted]
        groups_now = _group_by([line for line in today.lines if line.name not in taken], key_now)
        for key, group in _group_by(unpaired, key_then).items():
            if len(group) == len(groups_now.get(key, ())) and (in_order or len(group) == 1):
                pairs.update(zip(group, groups_now[key], strict=True))

    pair_by(lambda line: folded(line.name), lambda line: folded(line.name))
    pair_by(
        lambda line: (folded(line.section), folded(line.label)),
        lambda line: (section(line), label(line)),
    )
    pair_by(actuals_then, actuals_now)
    pair_by(lambda line: folded(line.label), label, in_order=True)
    return pairs


def _group_by(
    lines: Sequence[_Line], key: Callable[[_Line], Hashable]
) -> dict[Hashable, list[_Line]]:
    groups = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line)
    return groups


def _fingerprint(actuals: Sequence[float]) -> Hashable:
    """Return a key for these actuals. Nil actuals tell no line from another, so match none."""
    figures = np.nan_to_num(actuals) + 0.0
    if not figures.any():
        return object()
    return tuple(f"{figure:.{_SIGNIFICANT_DIGITS}g}" for figure in figures)


def _shared_actuals(
    outlook: EarlierOutlook, start: int | None, today: CurrentOutlook
) -> dict[int, int]:
    """Return today's place for each of the earlier periods that is an actual in both."""
    if start is None:
        return {}
    periods = range(outlook.elapsed)
    return {period: start + period for period in periods if 0 <= start + period < today.year.known}


def _shares_lines(
    outlook: EarlierOutlook, pairs: Mapping[EarlierLine, YearLine], today: CurrentOutlook
) -> bool:
    return len(pairs) >= max(1, _FEWEST_SHARED_LINES * min(len(outlook.lines), len(today.lines)))


def _is_of_these_books(
    outlook: EarlierOutlook,
    start: int,
    pairs: Mapping[EarlierLine, YearLine],
    today: CurrentOutlook,
) -> bool:
    shared = _shared_actuals(outlook, start, today)
    of_headline: list[tuple[float, float]] = []
    of_accounts: list[tuple[float, float]] = []
    for earlier, now in pairs.items():
        figures = [
            (earlier.values[period], today.figure(now, place)) for period, place in shared.items()
        ]
        if not shared and start == today.start:
            figures = [(earlier.last_year, now.last_year)]
        if now is today.headline:
            of_headline += _comparable_pairs(figures)
        if not now.account.is_worked_out:
            of_accounts += _comparable_pairs(figures)
    if of_headline and not any(differ(old, new) for old, new in of_headline):
        return True  # however its lines are grouped
    return not _are_other_figures(of_accounts) and _shares_lines(outlook, pairs, today)


def _comparable_pairs(figures: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    return [(old, new) for old, new in figures if old and not math.isnan(old + new)]


def _are_other_figures(actuals: Sequence[tuple[float, float]]) -> bool:
    """Return whether the actuals, then and now, differ by more than restatements would explain."""
    if len(actuals) < _FEWEST_ACTUALS:
        return False
    unchanged = sum(not differ(old, new) for old, new in actuals) / len(actuals)
    usual_gap = float(np.median([abs(new / old - 1) for old, new in actuals]))
    return unchanged < _FEWEST_UNCHANGED and usual_gap > _USUAL_GAP
