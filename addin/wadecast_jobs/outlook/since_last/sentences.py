"""What has moved, in the few sentences that the first page has room for."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from wadecast.models.combining.recommend import CONVINCING_P
from wadecast_books import differ, list_of, list_with_and
from wadecast_jobs.outlook.since_last.matching import CurrentOutlook, Match
from wadecast_jobs.outlook.since_last.movement import Movement
from wadecast_jobs.outlook.since_last.remarks import period_in_words
from wadecast_jobs.outlook.since_last.typed_history import Judgement, TypedFigure
from wadecast_jobs.reports.wording import (
    LARGEST_FRACTION,
    Rounding,
    count_text,
    period_text,
    reads_as_nil,
    round_together,
)

_MOSTLY = 0.5  # of the change in the forecast
_MOST_NAMED = 2
_LEAST_GAIN = 0.005  # a smaller one would read as 0 %


class _Sizes(NamedTuple):
    """The change and its parts, in words."""

    whole: str
    new_periods: str
    restated: str
    forecast: str


def movement_sentence(movement: Movement, today: CurrentOutlook, rounding: Rounding) -> str:
    """Return the change since the last outlook, with its causes.

    For example: "Down 0.08m since June: July came in 0.03m lower, and the rest of the year is 0.05m
    lower, mostly Wholesale."
    """
    headline = movement.headline
    changes = (
        headline.from_actuals + headline.from_forecast,
        headline.from_actuals - headline.restated,
    )
    whole, in_new_periods = (
        change if differ(headline.now, headline.now + change) else 0.0 for change in changes
    )
    sizes = _Sizes(
        *_size_texts(
            movement, [whole, in_new_periods, headline.restated, headline.from_forecast], rounding
        )
    )
    opening = f"{'Up' if whole > 0 else 'Down'} {sizes.whole}" if whole else "Unchanged"
    opening += f" since {_earlier_outlook_name(movement, today)}"
    if differ(headline.before, movement.before_typing):
        opening += " (with your typed-over figures)"
    parts = _clauses(movement, today, in_new_periods, sizes)
    if len(parts) > 1:
        parts[-1] = f"and {parts[-1]}"
    return f"{opening}: {', '.join(parts)}." if parts else f"{opening}."


def _clauses(
    movement: Movement, today: CurrentOutlook, in_new_periods: float, sizes: _Sizes
) -> list[str]:
    """Return a clause each for new actuals, restated ones and the forecast, where they apply."""
    headline, parts = movement.headline, []
    if periods := _new_periods_text(movement, today):
        how = (
            _higher_or_lower(in_new_periods, sizes.new_periods) if in_new_periods else "as forecast"
        )
        parts.append(f"{periods} came in {how}")
    if headline.restated:
        restated_lines = dict.fromkeys(change.line for change in movement.restatements)
        names = list(restated_lines or movement.added)
        named = f" ({list_of(names, _MOST_NAMED)})" if names else ""
        how = _higher_or_lower(headline.restated, sizes.restated)
        parts.append(f"earlier actuals were restated {how}{named}")
    rest = "the rest of the year" if today.year.elapsed else "the forecast"
    if headline.from_forecast:
        how = _higher_or_lower(headline.from_forecast, sizes.forecast)
        parts.append(f"{rest} is {how}{_causes_clause(movement)}")
    elif parts:
        parts.append(f"{rest} is unchanged")
    return parts


def new_year_sentence(last_years: Match, today: CurrentOutlook, rounding: Rounding) -> str:
    opening = f"There is no earlier outlook for {today.year.name}."
    earlier, ended = last_years.headline, today.headline.last_year
    if earlier is None or math.isnan(earlier.full_year + ended):
        return opening
    expected, actual = rounding([earlier.full_year, ended])
    return (
        f"{opening} The last one for the year before had {today.headline.name} at {expected}, and "
        f"it ended at {actual}."
    )


def typed_sentence(figures: Sequence[TypedFigure], today: CurrentOutlook) -> str:
    first = figures[0]
    if len(figures) == 1:
        return (
            f"The figure that you typed over for {first.line} in "
            f"{period_in_words(first.period, today)} is not carried over: it is listed under "
            "Typed-over figures. To keep it, enter an item or a rule on the Assumptions sheet."
        )
    names = list_of(list(dict.fromkeys(figure.line for figure in figures)), _MOST_NAMED)
    return (
        f"The {count_text(len(figures), 'figure')} that you typed over for periods still to go "
        f"({names}) are not carried over: they are listed under Typed-over figures. To keep them, "
        "enter an item or a rule on the Assumptions sheet."
    )


def judgement_sentence(judgement: Judgement) -> str:
    opening = f"In {judgement.count:,} typed-over figures that are now actuals, your changes did"
    better, worse = sorted([judgement.typed_rmse, judgement.forecast_rmse])
    if worse - better <= _LEAST_GAIN * worse:
        return f"{opening} as well as Wadecast's forecast."
    if judgement.typed_rmse < judgement.forecast_rmse:
        outcome = "better than Wadecast's forecast: they missed"
    else:
        outcome = "worse than Wadecast's forecast: it missed"
    is_clear = judgement.p_value < CONVINCING_P
    luck = "which is unlikely to be luck" if is_clear else "but that could be luck"
    return f"{opening} {outcome} by {100 * (1 - better / worse):.0f} % less (RMSE), {luck}."


def _size_texts(movement: Movement, changes: Sequence[float], rounding: Rounding) -> list[str]:
    """Return the changes in the headline's unit, unless one of them would then read as nil."""
    sizes = [abs(change) for change in changes]
    if movement.headline.is_ratio and abs(movement.headline.now) < LARGEST_FRACTION:
        return [f"{points} points" for points in round_together([100 * size for size in sizes], 2)]
    for shown in (rounding([movement.headline.now, *sizes])[1:], rounding(sizes, digits=2)):
        if not any(reads_as_nil(text) for text, size in zip(shown, sizes, strict=True) if size):
            return shown
    return [rounding([size], digits=2)[0] for size in sizes]


def _higher_or_lower(change: float, size: str) -> str:
    return f"{size} {'higher' if change > 0 else 'lower'}"


def _causes_clause(movement: Movement) -> str:
    whole = movement.headline.from_forecast
    shares = {line.name: line.sign * line.from_forecast / whole for line in movement.lines}
    leading = sorted((name for name in shares if shares[name] > 0), key=lambda name: -shares[name])
    # Lines that moved the other way hide how many moved this way.
    together = sum(shares[name] for name in leading)
    for count in range(1, _MOST_NAMED + 1):
        if sum(shares[name] for name in leading[:count]) > _MOSTLY * max(1.0, together):
            return f", mostly {list_with_and(leading[:count])}"
    return f", led by {leading[0]}" if together > _MOSTLY else ""


def _earlier_outlook_name(movement: Movement, today: CurrentOutlook) -> str:
    outlook = movement.match.outlook
    kind = "provisional outlook" if outlook.is_provisional else "outlook"
    if outlook.elapsed == today.year.elapsed:
        return f"the last {kind}"
    if not outlook.elapsed:
        return f"the {kind} at the start of the year"
    period = _short_name(today, outlook.elapsed - 1)
    return f"the {kind} of {period}" if outlook.is_provisional else period


def _new_periods_text(movement: Movement, today: CurrentOutlook) -> str:
    names = [
        _short_name(today, period)
        for period in range(movement.match.outlook.elapsed, today.year.elapsed)
    ]
    return f"{names[0]} to {names[-1]}" if len(names) > _MOST_NAMED else list_with_and(names)


def _short_name(today: CurrentOutlook, period: int) -> str:
    """Return a period's name without its year, as the report is about one year."""
    label = today.year.labels[today.start + period]
    text = period_text(today.year.labels, today.start + period)
    return text if isinstance(label, int) or text == str(label) else text.rpartition(" ")[0]
