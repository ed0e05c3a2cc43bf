"""Whether a table's figures are each period's own, or add up through the year."""

from typing import NamedTuple

import numpy as np

from wadecast_books import words
from wadecast_books.apply.periods import restore_skipped_periods
from wadecast_books.guess.kinds.evidence import gather_evidence
from wadecast_books.guess.sums.measures import measure_of
from wadecast_books.mapping.candidates import Basis, Candidate, decide, with_runners_up
from wadecast_books.mapping.corrections import CORRECTED, Correction
from wadecast_books.mapping.settings import Decision
from wadecast_books.periods.years import month_of
from wadecast_books.remarks import Remark, warning
from wadecast_books.tables.panel import Line, Measure, Panel, Postings, Role, posted_periods

OWN, YEAR_TO_DATE = CHOICES = ("Each period's own", "Year to date")
_QUESTION = (
    "The figures rise from each period to the next. Is each for the year to date, or for that "
    "period alone?"
)
_MOST_LINES, _FEWEST_PERIODS = 200, 3
_MOSTLY = 0.75  # of the lines, by their size
_FEW_FALLS = 0.1  # the share of its periods in which a refund may lower a year to date
_SMALLEST_STEP, _LARGEST_STEP = 0.5, 4  # times its first figure, for a sum of like periods
_RESTART = 0.5  # a first period is under this share of the whole year before it


class Accumulation(NamedTuple):
    restarts: tuple[int, ...] | None  # None if each figure is its period's own
    decision: Decision


class _Pattern(NamedTuple):
    # The places in the season at which most lines fall back: several, if a gap hides which.
    restarts: tuple[int, ...]
    climbs: bool  # between those, most lines never fall
    piles_up: bool  # and they grow as sums of like periods do


def guess_year_to_date(
    panel: Panel, year_end: int | None, correction: Correction | None
) -> Accumulation:
    """Return whether the figures are for the year to date and, if so, where each year starts."""
    panel = restore_skipped_periods(panel)
    pattern = _find_pattern(panel)
    if correction:
        decision = Decision(_read_correction(correction), CORRECTED, CHOICES)
    else:
        decision = with_runners_up(decide(_candidates(panel, pattern), CHOICES, _QUESTION), CHOICES)
    if decision.read_as == OWN:
        return Accumulation(None, decision)
    return Accumulation(_first_periods_of_years(panel, pattern, year_end), decision)


def _candidates(panel: Panel, pattern: _Pattern) -> list[Candidate]:
    """Return the readings for which anything speaks, the likelier first."""
    # A title such as "Year to date" often stands over monthly figures, so they must grow too.
    is_titled = words.RUNNING_TOTAL.found_in(f"{panel.title}\n{panel.grid.sheet}")
    is_trial_balance = panel.postings is Postings.DEBITS_POSITIVE
    signs = {
        "The periods are headed so.": panel.is_headed_year_to_date,
        "The title says so, and the figures rise all year.": pattern.piles_up and is_titled,
        "The figures rise all year, and fall back when it ends.": pattern.piles_up
        and pattern.restarts,
        "It is a trial balance whose figures rise all year.": pattern.piles_up and is_trial_balance,
    }
    if stated := [
        Candidate(YEAR_TO_DATE, Basis.STATED, why) for why, is_so in signs.items() if is_so
    ]:
        return stated
    own = Candidate(OWN, Basis.ASSUMED, "Nothing says that the figures add up through the year.")
    if pattern.piles_up:
        # One line alone may just be growing fast.
        basis = Basis.FIGURES if len(_flows(panel)) > 1 else Basis.ASSUMED
        return [own, Candidate(YEAR_TO_DATE, basis, "The figures rise as sums for the year would.")]
    if pattern.climbs and is_trial_balance:
        why = "It is a trial balance whose figures never fall."
        return [own, Candidate(YEAR_TO_DATE, Basis.FIGURES, why)]
    if pattern.climbs and is_titled:
        why = "The title says year to date, but the figures rise little."
        return [Candidate(OWN, Basis.FIGURES, why), Candidate(YEAR_TO_DATE, Basis.NAME, why)]
    return [
        Candidate(OWN, Basis.FIGURES, "The figures do not build up as year-to-date figures would.")
    ]


def warn_if_figures_look_cumulative(panel: Panel) -> list[Remark]:
    """Return a warning, for the jobs that take figures as they stand, if they seem to add up."""
    if not words.RUNNING_TOTAL.found_in(panel.title) or not _find_pattern(panel).climbs:
        return []
    text = (
        f'Sheet "{panel.grid.sheet}" looks like year-to-date figures, but was read as each '
        "period's own. If it is, give the figures for each period instead."
    )
    return [warning(text)]


def _read_correction(correction: Correction) -> str:
    if words.RUNNING_TOTAL.is_all_of(correction.text):
        return YEAR_TO_DATE
    return correction.one_of(CHOICES, "is no way to read the figures")


def _flows(panel: Panel) -> list[Line]:
    actuals = [line for line in panel.lines if line.role is Role.HISTORY][:_MOST_LINES]
    flows = [line for line in actuals if line.total and measure_of(line) is Measure.FLOW]
    evidence = gather_evidence(flows, panel, {}).strongest
    return [line for line in flows if line.name not in evidence or evidence[line.name].kind.effect]


def _find_pattern(panel: Panel) -> _Pattern:
    season = panel.calendar.season
    flows = [] if any(line.summed_in for line in panel.lines) else _flows(panel)
    if season not in (4, 12, 13) or not flows:
        return _Pattern((), climbs=False, piles_up=False)
    sizes = np.abs(np.nan_to_num([line.values for line in flows]))
    periods = _periods_but_gaps(flows, stop=np.flatnonzero(sizes.any(axis=0))[-1] + 1)
    sizes = sizes[:, periods] / sizes.max()
    whole = sizes.sum(axis=0)
    drops = np.flatnonzero(whole[1:] < _RESTART * whole[:-1]) + 1
    places = [
        {period % season for period in range(periods[drop - 1] + 1, periods[drop] + 1)}
        for drop in drops
    ]
    restarts = tuple(sorted(set.intersection(*places))) if places else ()
    is_yearly = bool(restarts) or not places
    years = np.split(sizes, drops, axis=1)
    longest = max(years, key=lambda year: year.shape[1])
    # A trial balance whose year was never closed goes on rising.
    is_too_long = longest.shape[1] > season and panel.postings is not Postings.DEBITS_POSITIVE
    if not is_yearly or is_too_long or longest.shape[1] < _FEWEST_PERIODS:
        return _Pattern((), climbs=False, piles_up=False)
    weights = sizes.max(axis=1) / sizes.max(axis=1).sum()
    falls = np.concatenate([np.diff(year, axis=1) < 0 for year in years], axis=1)
    climbs = bool(weights @ (falls.mean(axis=1) <= _FEW_FALLS) >= _MOSTLY)
    first, step = longest[:, 0], np.diff(longest, axis=1).mean(axis=1)
    grows_by_its_first = (step > _SMALLEST_STEP * first) & (step < _LARGEST_STEP * first)
    piles_up = climbs and bool(weights @ grows_by_its_first >= _MOSTLY)
    return _Pattern(restarts, climbs=climbs, piles_up=piles_up)


def _periods_but_gaps(lines: list[Line], stop: int) -> list[int]:
    """Return the periods before `stop`, less each lone one without figures.

    Several in a row may be a closed season, round which a business's own figures rise and fall.
    """
    is_posted = np.r_[False, posted_periods(lines)[:stop], False]
    is_gap = ~is_posted[1:-1] & is_posted[:-2] & is_posted[2:]
    periods: list[int] = np.flatnonzero(~is_gap).tolist()
    return periods


def _first_periods_of_years(
    panel: Panel, pattern: _Pattern, year_end: int | None
) -> tuple[int, ...]:
    """Return the first period of each year: as the figures show, or else as the calendar has it."""
    labels, season = panel.calendar.labels, panel.calendar.season or len(panel.calendar.labels)
    if pattern.climbs and not pattern.restarts:
        return (0,)
    months = [month_of(label) for label in labels[:season]] if season == 12 else []
    first_month = (year_end or 12) % 12 + 1
    by_calendar = months.index(first_month) if first_month in months else None
    first = by_calendar if year_end else None
    if pattern.restarts:
        first = by_calendar if by_calendar in pattern.restarts else pattern.restarts[0]
    return tuple(range(first or 0, len(labels), season))
