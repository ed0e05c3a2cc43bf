"""Splits the change in each line's year into what the actuals did and what the forecast did."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import Measure, differ, shares_of_year
from wadecast_jobs.forecast.projection import signs_in
from wadecast_jobs.outlook.since_last.earlier_report import EarlierLine
from wadecast_jobs.outlook.since_last.matching import CurrentOutlook, Match
from wadecast_jobs.outlook.since_last.typed_cells import TypedCellFinder
from wadecast_jobs.outlook.year_line import YearLine


@dataclass(frozen=True)
class LineChange:
    """A line's full year: `before`, `from_actuals` and `from_forecast` add up to `now`."""

    name: str
    before: float
    from_actuals: float
    from_forecast: float
    now: float
    restated: float = 0.0  # the part of `from_actuals` that is in periods that were actuals before
    is_ratio: bool = False
    is_total: bool = False
    sign: int = 0  # with which it counts toward the headline, unless it is worked out from others


class Restatement(NamedTuple):
    line: str
    period: int
    before: float
    now: float


@dataclass(frozen=True)
class Movement:
    match: Match
    headline: LineChange
    before_typing: float  # the headline as Wadecast wrote it; NaN if that is not on record
    lines: tuple[LineChange, ...]
    restatements: tuple[Restatement, ...]  # the largest first
    added: tuple[str, ...]
    gone: tuple[str, ...]
    renamed: tuple[tuple[str, str], ...]


def measure_movement(match: Match, today: CurrentOutlook) -> Movement:
    assert match.headline is not None
    splitter = _ChangeSplitter(match, today)
    changes = {line.name: splitter.change(line) for line in today.lines if not line.part}
    gone = [line for line in match.outlook.lines if line not in match.pairs]
    written = TypedCellFinder(match).full_year_as_written(match.headline)
    return Movement(
        match=match,
        headline=changes[today.headline.name],
        before_typing=written if match.outlook.has_record else math.nan,
        lines=(*changes.values(), *(splitter.change_of_removed_line(line) for line in gone)),
        restatements=tuple(
            sorted(splitter.restatements(), key=lambda change: -abs(change.now - change.before))
        ),
        added=tuple(name for name in changes if name not in splitter.earlier),
        gone=tuple(line.name for line in gone if not line.is_inserted),
        renamed=tuple(
            (earlier.name, now.name)
            for earlier, now in match.pairs.items()
            if earlier.name != now.name and earlier.label != now.account.line.naming.label
        ),
    )


class _ChangeSplitter:
    def __init__(self, match: Match, today: CurrentOutlook) -> None:
        self.today, self.elapsed_then = today, match.outlook.elapsed
        self.earlier = {now.name: earlier for earlier, now in match.pairs.items()}
        self.signs = signs_in(today.headline.account, today.books.accounts_by_name)

    def change(self, line: YearLine) -> LineChange:
        earlier = self.earlier.get(line.name)
        before = earlier.full_year if earlier else 0.0
        from_actuals = self._effect_of_actuals(line, self.today.year.elapsed)
        if not differ(before + from_actuals, line.full_year):  # but for rounding
            before = line.full_year - from_actuals
            from_forecast = 0.0 if math.isfinite(before) else math.nan
        else:
            from_forecast = line.full_year - (before + from_actuals)
        is_part = line is not self.today.headline and not line.account.is_worked_out
        return LineChange(
            name=line.name,
            before=before,
            from_actuals=from_actuals,
            from_forecast=from_forecast,
            now=line.full_year,
            restated=self._effect_of_actuals(line, self.elapsed_then),
            is_ratio=line.account.line.measure is Measure.RATIO,
            is_total=bool(line.account.parts),
            sign=self.signs.get(line.name, 0) if is_part else 0,
        )

    def change_of_removed_line(self, line: EarlierLine) -> LineChange:
        whole = float(np.nansum(line.values))
        before = whole if math.isnan(line.full_year) else line.full_year
        so_far = float(np.nansum(line.values[: self.today.year.elapsed]))
        is_summed = not differ(before, whole)
        from_actuals = 0.0 - so_far if is_summed else 0.0
        return LineChange(
            name=line.name,
            before=before,
            from_actuals=from_actuals,
            from_forecast=0.0 - (before + from_actuals),
            now=0.0,
        )

    def restatements(self) -> Iterator[Restatement]:
        for line in self.today.lines:
            if line.name in self.earlier and not (line.account.is_worked_out or line.part):
                both = np.nan_to_num([self._earlier_values(line), line.values])
                for period, (before, now) in enumerate(both.T[: self.elapsed_then].tolist()):
                    if differ(before, now):
                        yield Restatement(line.name, period, before, now)

    def _effect_of_actuals(self, line: YearLine, count: int) -> float:
        """Return what today's first `count` periods do to the earlier report's full year."""
        if not count:
            return 0.0
        if line.account.line.measure is Measure.BALANCE:  # it carries its gap to the year's end
            before, now = np.nan_to_num([self._earlier_values(line), line.values])[:, count - 1]
        else:
            before, now = np.nan_to_num(
                [self._spliced_year(line, 0), self._spliced_year(line, count)]
            )
        return float(now - before) if differ(before, now) else 0.0

    def _spliced_year(self, line: YearLine, count: int) -> float:
        """Return the full year of today's first `count` periods and the earlier report's rest."""
        measure = line.account.line.measure
        if ratio := self.today.books.ratio_of_sums(line.name):
            sources = [self.today.by_name[name] for name in (ratio.numerator, ratio.denominator)]
            above, below = (self._spliced_year(source, count) for source in sources)
            return ratio.factor * above / below if below else math.nan
        values = np.r_[line.values[:count], self._earlier_values(line)[count:]]
        values = values[~np.isnan(values)]
        return float(shares_of_year(measure, len(values)) @ values) if len(values) else 0.0

    def _earlier_values(self, line: YearLine) -> Floats:
        earlier = self.earlier.get(line.name)
        return earlier.values if earlier else np.zeros_like(line.values)
