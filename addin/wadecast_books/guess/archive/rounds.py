"""When each round of an archive was made: by its date, its name, or where its forecasts start."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import words
from wadecast_books.apply.archive_figures import Figures
from wadecast_books.guess.archive.round_labels import (
    closed_and_open,
    date_in,
    is_plainly_a_round,
    may_be_a_round,
    quarter_in,
    split_round,
    without_year,
)
from wadecast_books.mapping.archive import ACTUALS, Round
from wadecast_books.mapping.settings import Decision
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.date_order import DateOrder
from wadecast_books.periods.labels import DATES, readings
from wadecast_books.periods.placing import place_days, place_label
from wadecast_books.periods.spans import day_of, is_fiscal, period_name
from wadecast_books.periods.text_dates import find_date_order
from wadecast_books.periods.timeline import label_position
from wadecast_books.periods.years import month_of
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.sheets.view import Mask
from wadecast_books.tables.panel import Indexes
from wadecast_books.words.months import MONTHS

# A model may start from its first actual or two, and is no round for that.
_FEWEST_COPIES = 3
_MOSTLY_COPIES = 0.75  # of the figures for closed periods. The rest may have been restated.
_LIKELIEST_YEAR_ENDS = (12, 9, 6, 3, 11, 10, 8, 7, 5, 4, 2, 1)


class Rounds(NamedTuple):
    by_label: Mapping[str, Round]
    has_leads: bool
    remarks: list[Remark]
    year_end: Decision | None = None  # if the leads depend on it
    date_order: DateOrder | None = None  # if the labels are dates such as 1/2/2025


class _Open(NamedTuple):
    """The periods in which a label's figures are forecasts, and neither blank nor copies."""

    round: Round
    copied: list[int]  # the period of each copy of the actual, among the other periods
    is_spread: bool  # over more than a year


def guess_rounds(figures: Figures, year_end: int | None) -> Rounds:
    """Return the rounds. Without a column of them, forecasters may turn out to be rounds."""
    labels = [label for label in figures.rounds.texts if label != ACTUALS]
    is_headed = figures.rounds is figures.made
    if not is_headed and not np.isnan(figures.lead).all():
        return Rounds({}, has_leads=True, remarks=[])
    by_date = _dated_rounds(figures, labels, year_end, is_headed=is_headed)
    dated, remarks = by_date.by_label, by_date.remarks
    found = _open_periods(figures, [label for label in labels if label not in dated])
    named = [label for label in found if is_headed or _is_shown_to_be_a_round(label, found[label])]
    rest = [label for label in labels if label not in dated and label not in named]
    # A budget, or a first round, has no closed periods to show it up.
    has_leads = bool(dated or named) and all(
        words.BUDGET.found_in(label) or may_be_a_round(label) for label in rest
    )
    if not (dated or is_headed or any(map(is_plainly_a_round, named))):
        # One forecast that was overwritten, or several that were so alike, are forecasters.
        has_leads &= len({each.round.period for each in found.values()}) == len(found) > 1
    overwritten = [label for label in found if label in named or _starts_with_copies(found[label])]
    named = list(found) if has_leads else overwritten
    year_start = _year_start(figures.calendar, {label: found[label] for label in named}, year_end)
    season = figures.calendar.season or 1
    undated = {
        label: _named_round(label, found[label], year_start, season)._replace(order=order)
        for order, label in enumerate(named)
    }
    remarks += _describe(undated, figures.calendar)
    remarks += _warn_of_copies(undated, found, figures.calendar)
    rounds = {**dated, **undated}
    if has_leads and not is_headed:
        rounds = _with_forecasters(rounds)
    return by_date._replace(by_label=rounds, has_leads=has_leads or is_headed, remarks=remarks)


def _with_forecasters(rounds: dict[str, Round]) -> dict[str, Round]:
    """Return the rounds with their forecasters, if some are such as "Sales 3+9" and "Ops 3+9"."""
    parts = {label: split_round(label) for label in rounds}
    sharing = Counter(round_text for round_text, _ in set(parts.values()) if round_text)
    if max(sharing.values(), default=0) < 2:
        return rounds
    return {
        label: round_._replace(name=round_.name and (text or round_.name), forecaster=rest)
        for label, round_ in rounds.items()
        for text, rest in [parts[label]]
    }


def _dated_rounds(
    figures: Figures, labels: Sequence[str], year_end: int | None, *, is_headed: bool
) -> Rounds:
    """Return the rounds whose labels give a day, or a period no longer than the archive's own."""
    calendar = figures.calendar
    texts = {
        label: date_in(label) or label
        for label in labels
        if (is_headed or date_in(label)) and not closed_and_open(label)
    }
    order = find_date_order(texts.values(), figures.grid.date_order)
    rounds: dict[str, Round] = {}
    days = {}
    for label, text in texts.items():
        scheme = next(iter(readings(text)), None)
        if (period := place_label(calendar, text)) is not None:
            rounds[label] = Round(period, order=len(rounds))
        elif scheme in DATES and (day := label_position(text, order.scheme if order else scheme)):
            days[label] = dt.date.fromordinal(int(day))
        elif scheme and scheme.per_year >= (calendar.season or 0) and (end := day_of(text)):
            days[label] = end
    remarks = order.warnings if order else []
    is_of_fiscal_years = is_fiscal(str(calendar.labels[0])) or (
        calendar.season == 1 and (bool(year_end) or words.FISCAL.found_in(calendar.heading))
    )
    end_month, decision = 12, None
    if days and is_of_fiscal_years:
        end_month = year_end or _likeliest_year_end(figures, days)
        why = "You said so." if year_end else "So most rounds start with their own period."
        decision = Decision(MONTHS[0][end_month - 1], why, tuple(MONTHS[0]))
        remarks.append(Remark(f"The financial year was taken to end in {decision.read_as}. {why}"))
    periods = place_days(calendar, list(days.values()), end_month) or []
    for (label, made_on), period in zip(days.items(), periods, strict=False):
        rounds[label] = Round(period, order=made_on.toordinal())
    return Rounds(rounds, has_leads=True, remarks=remarks, year_end=decision, date_order=order)


def _likeliest_year_end(figures: Figures, days: Mapping[str, dt.date]) -> int:
    count = len(figures.calendar.labels)
    keys = figures.rounds.codes * count + figures.period
    is_open = _are_open(keys, figures.is_copy, len(figures.rounds.texts) * count)
    firsts = is_open.reshape(-1, count).argmax(axis=1)
    first_of = dict(zip(figures.rounds.texts, firsts.tolist(), strict=True))

    def count_fitting(month: int) -> int:
        periods = place_days(figures.calendar, list(days.values()), month) or []
        return sum(first_of[label] == made for label, made in zip(days, periods, strict=False))

    return max(_LIKELIEST_YEAR_ENDS, key=count_fitting)


def _open_periods(figures: Figures, labels: Sequence[str]) -> dict[str, _Open]:
    """Return where each label's forecasts lie. One that only ever copies the actuals is missing."""
    if not labels:
        return {}
    actual = figures.actuals[figures.line.codes, figures.period]
    # Anyone can foretell a line that is nil, or that does not move.
    before = figures.actuals[figures.line.codes, figures.period - 1]
    tells = ~np.isnan(actual) & (actual != 0) & (actual != before)
    is_copy, found = figures.is_copy, {}
    for label in labels:
        own = figures.rounds.among([label]) & (tells | ~is_copy)
        if pattern := _find_open(figures.period[own], is_copy[own], figures.calendar.season or 1):
            found[label] = pattern
    return found


def _are_open(keys: Indexes, is_copy: Mask, count: int = 0) -> Mask:
    """Return for each key whether most of its figures are no copies of the actual.

    Most will do, as an actual may be restated, and a forecast be right by luck.
    """
    return 2 * np.bincount(keys, is_copy, count) < np.bincount(keys, minlength=count)


def _find_open(periods: Indexes, is_copy: Mask, season: int) -> _Open | None:
    """Return the round that one label's figures make: once, or each year if they come round."""
    open_periods = np.flatnonzero(_are_open(periods, is_copy))
    if not len(open_periods):
        return None
    first = int(open_periods[0])
    is_later, is_spread = periods >= first, open_periods[-1] - first >= season
    is_open = _are_open(periods[is_later] % season, is_copy[is_later], season)
    made_once = _Open(Round(first), periods[is_copy & ~is_later].tolist(), is_spread)
    if is_open.all() or not is_open.any():
        return made_once
    # The longest run of open places in the year, which may go on over its turn.
    lengths = [int(np.argmin(np.roll(is_open, -place))) for place in range(season)]
    span, place = max(lengths), int(np.argmax(lengths))
    first = int(open_periods[(open_periods - place) % season < span].min(initial=open_periods[-1]))
    first -= (first - place) % season
    is_closed = (periods < first) | ((periods - first) % season >= span)
    copied = periods[is_copy & is_closed].tolist()
    if len(copied) < _MOSTLY_COPIES * is_closed.sum():
        return made_once  # small whole numbers are often forecast exactly, by luck
    return _Open(Round(first, span if is_spread else 0), copied, is_spread)


def _is_shown_to_be_a_round(label: str, found: _Open) -> bool:
    if is_plainly_a_round(label):
        return True
    if may_be_a_round(label):
        return bool(found.round.period or found.round.span)
    is_forecast = words.FORECAST_SHEET.found_in(label) or words.REFORECAST.found_in(label)
    return is_forecast and len(found.copied) >= _FEWEST_COPIES


def _starts_with_copies(found: _Open) -> bool:
    before = {period for period in found.copied if period < found.round.period}
    return not found.round.span and len(before) >= _FEWEST_COPIES


def _year_start(calendar: Calendar, found: Mapping[str, _Open], year_end: int | None) -> int:
    """Return a period that starts a year: as the user or the rounds say, or else the first."""
    season, first_month = calendar.season or 1, month_of(calendar.labels[0])
    if year_end and first_month and season == 12:
        return year_end + 1 - first_month
    starts = Counter[int]()
    for label, (round_, copied, _) in found.items():
        if (counts := closed_and_open(label)) and (copied or round_.period):
            starts[(round_.period - counts[0]) % season] += 1
        elif round_.span:
            starts[(round_.period + round_.span) % season] += 1
    return starts.most_common(1)[0][0] if starts else 0


def _named_round(label: str, found: _Open, year_start: int, season: int) -> Round:
    """Return the round as its label states it, as "3+9" and "Budget" do, or else as found."""
    counts, round_ = closed_and_open(label), found.round
    is_budget = words.BUDGET.found_in(label) and not (found.copied or round_.span)
    if counts or is_budget or (may_be_a_round(label) and found.is_spread and not round_.span):
        closed = counts[0] if counts and sum(counts) == season else 0
        start = round_.period - (round_.period - year_start) % season
        round_ = Round(start + closed, span=season - closed if found.is_spread else 0)
    elif season == 12 and (round_.period - year_start) % season == 3 * quarter_in(label) + 1 > 1:
        # The name says which months had closed, though the next one's figures may have been in.
        round_ = Round(round_.period - 1, span=round_.span and round_.span + 1)
    is_named = counts or is_budget or not date_in(label)
    is_one_of_many = not (counts or is_budget or may_be_a_round(label)) and label[-1].isdigit()
    return round_._replace(name=without_year(label) if is_named and not is_one_of_many else "")


def _warn_of_copies(
    rounds: Mapping[str, Round], found: Mapping[str, _Open], calendar: Calendar
) -> list[Remark]:
    """Warn of the rounds that, by their names, forecast a period in which they give the actual."""
    texts = [
        f"{quoted(label)} ({period_name(calendar.labels, round_.period)})"
        for label, round_ in rounds.items()
        if round_.period in found[label].copied
    ]
    text = (
        "In the first period that their names leave open, these rounds mostly give the very "
        f"actual, which makes them look better: {list_of(texts)}. If that period had closed, name "
        "each round by its closed and open periods, such as 4+8."
    )
    return [warning(text)] if texts else []


def _describe(rounds: Mapping[str, Round], calendar: Calendar) -> list[Remark]:
    def when(round_: Round) -> str:
        period = min(max(round_.period, 0), len(calendar.labels) - 1)
        return period_name(calendar.labels, period) + (
            " and each year after" if round_.span else ""
        )

    texts = [f"{quoted(label)} in {when(round_)}" for label, round_ in rounds.items()]
    text = (
        "A round without a date was taken to be made in the first period that it forecasts: "
        f"{list_of(texts)}."
    )
    are_named = all(round_.name for round_ in rounds.values())
    return [Remark(text, is_warning=not are_named)] if rounds else []
