"""An archive's scorecard and consensus, and the comparisons that its first page rests on."""

from collections.abc import Generator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wadecast.models.archive.archive import Archive
from wadecast.models.archive.common import any_of, counted_lines, is_person, plain_mean, ratio
from wadecast.models.archive.consensus import ConsensusBacktest, backtest_consensus
from wadecast.models.archive.luck import is_more_than_luck
from wadecast.models.archive.own_forecast import add_own_forecast
from wadecast.models.archive.scorecard import RoundScores, score, score_named_rounds
from wadecast.models.common import Floats, Mask, gaps_as_zero
from wadecast_books import ONE_FORECASTER, Reading, Source
from wadecast_jobs.combine.likely_range import LEVEL
from wadecast_jobs.combine.line_name import find_line_name
from wadecast_jobs.settings import Settings

ALL = -1  # the place of all lines together, in the arrays of scores
_UNITS = {1: "year", 2: "half-year", 4: "quarter", 7: "day", 12: "month", 52: "week"}
# To be called the best forecaster takes this share of the longest record.
_LEAST_RECORD = 0.25
_FITS_BETWEEN_UPDATES = 75
_ROUNDING = 1e-12  # of the actual


class TeamAgainstOwn(NamedTuple):
    """The plain mean of the people against Wadecast's forecast, on the periods that both have."""

    miss_ratio: Floats  # the team's typical miss over Wadecast's, by line and then for all
    clear_leads: int  # at which the gap for all lines, the same way round, is more than luck


class ArchiveResult:
    """`archive` may include Wadecast's own forecast, which that of `reading.books` never does."""

    def __init__(self, reading: Reading, archive: Archive, settings: Settings) -> None:
        self.reading, self.archive, self.settings = reading, archive, settings
        self.calendar = reading.books.calendar
        self.unit = _UNITS.get(self.calendar.season or 0, "period")
        # The name of an archive's only line, if the books give it one.
        self.subject = find_line_name(reading) if len(archive.lines) == 1 else ""
        self.lines = archive.lines if len(archive.lines) > 1 else (self.subject or "The line",)
        self.people = np.flatnonzero(is_person(archive)).tolist()
        self.called = [
            "the forecast" if name == ONE_FORECASTER else name for name in archive.forecasters
        ]
        self.scores = score(archive)
        self.backtest = _without_rounding(backtest_consensus(archive, LEVEL), archive)
        self.consensus = self.backtest.latest
        # The leads at which a forecast has met its actual.
        self.leads: list[int] = np.flatnonzero(self.scores.all_periods.any(axis=(0, 1))).tolist()
        # The periods that have a consensus.
        has_value = ~np.isnan(self.consensus.value)
        self.periods: list[int] = np.unique(self.consensus.period[has_value]).tolist()

    @cached_property
    def source(self) -> Source:
        source, settings = self.reading.books.source, self.settings
        idle = {"The power": settings.power != 1, "-s": settings.omitted_weights}
        warnings = [
            f"{choice} applies only to the weights of one line, and not to the scorecard or the "
            "consensus."
            for choice, is_chosen in idle.items()
            if is_chosen
        ]
        return replace(source, warnings=(*source.warnings, *warnings))

    @cached_property
    def rounds(self) -> RoundScores | None:
        """The named rounds' scores, if at least two of them have a period to be compared on."""
        scores = score_named_rounds(self.archive) if any(self.archive.round_names) else None
        return scores if scores and np.count_nonzero(scores.periods[ALL]) > 1 else None

    @cached_property
    def comparable_miss(self) -> Floats:
        """The scorecard's typical miss, but NaN wherever that is not on the shared periods."""
        return np.where(self.scores.is_shared, self.scores.mae, np.nan)

    @cached_property
    def is_clear_win(self) -> Mask:
        """By lead, whether the best of all lines beats the next by more than luck, and Wadecast."""
        best = self.scores.best[ALL]
        # Wadecast may lack the first periods, and so be no rival in the scorecard.
        over_own = self.scores.value_over_own[ALL, best, np.arange(len(best))]
        is_clear: Mask = self.scores.best_is_clear[ALL] & ~(over_own < 0)
        return is_clear

    @cached_property
    def best_forecaster(self) -> int | None:
        """The one beside which the consensus did worst, of those with a fair record."""
        periods, tested = self.backtest.forecaster_periods[ALL], self.backtest
        if not periods.any():
            return None
        misses = ratio(tested.forecaster_mae[ALL], tested.mae_beside_forecaster[ALL], 1.0)
        return int(np.where(periods >= _LEAST_RECORD * periods.max(), misses, np.inf).argmin())

    @cached_property
    def team_against_own(self) -> TeamAgainstOwn | None:
        """None if Wadecast's forecast is turned off, or has nothing to be judged on."""
        archive, counted = self.archive, counted_lines(self.archive)
        if archive.own_forecaster is None:
            return None
        forecasts = np.stack([plain_mean(archive), archive.forecasts[:, archive.own_forecaster]])
        misses = np.abs(forecasts - archive.outcomes)
        is_paired = ~any_of(np.isnan(misses), 0)
        if not is_paired[counted].any():
            return None
        misses = gaps_as_zero(misses) * is_paired
        by_line = misses.sum(axis=(2, 3))
        team, own = np.column_stack([by_line, by_line[:, counted].sum(axis=1)])
        gains = (misses[1] - misses[0])[counted].sum(axis=0)
        is_clear = is_more_than_luck(gains, any_of(is_paired[counted], 0), archive.made)
        is_alike = gains.sum(axis=0) * gains.sum() > 0
        miss_ratio = ratio(team, own, np.where(team > 0, np.inf, np.nan))
        return TeamAgainstOwn(miss_ratio, int((is_clear & is_alike).sum()))

    def by_period(self, figures: Floats) -> Floats:
        """Return figures by line, row and lead of the consensus as by line, row and `periods`."""
        leads = np.array(self.periods, np.intp) - self.consensus.period[:, :1]
        is_reached = (leads >= 0) & (leads < figures.shape[2])
        found = np.take_along_axis(figures, np.where(is_reached, leads, 0)[:, None], axis=2)
        return np.where(is_reached[:, None], found, np.nan)


def _without_rounding(tested: ConsensusBacktest, archive: Archive) -> ConsensusBacktest:
    """Return the backtest with misses of 0 where averaging exact forecasts left a trace."""
    sizes = gaps_as_zero(np.abs(archive.actuals)).max(axis=1)
    least = _ROUNDING * np.append(sizes, sizes.max())
    beside = tested.mae_beside_forecaster
    return replace(
        tested,
        mae=tested.mae * (tested.mae > least),
        mean_mae=tested.mean_mae * (tested.mean_mae > least),
        mae_beside_forecaster=beside * (beside > least[:, None]),
    )


def analyse_archive(
    reading: Reading, archive: Archive, settings: Settings
) -> Generator[str, None, ArchiveResult]:
    """Yield progress while Wadecast's own forecast is made, and return the result."""
    if settings.own_forecast:
        work, said = add_own_forecast(archive), 0.0
        # Small archives are done before a message could be read.
        step = max(0.05, _FITS_BETWEEN_UPDATES / (len(archive.lines) * len(archive.made)))
        while True:
            try:
                done = next(work)
            except StopIteration as finished:
                archive = finished.value
                break
            if said + step <= done < 1:
                said = done
                yield f"Made {done:.0%} of Wadecast's own forecasts"
    return ArchiveResult(reading, archive, settings)
