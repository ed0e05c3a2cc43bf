"""What was adjusted in a history, in the user's terms: period, cell, and how to overrule it."""

import math
from collections.abc import Container, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from wadecast.models.automatic.cleaning import (
    EARLY,
    GAP,
    KEEP,
    LATE,
    LEADING_ZERO,
    MAYBE_YEARLY,
    ONE_OFF,
    SHIFT,
    Adjustment,
)
from wadecast.models.automatic.forecaster import Forecaster
from wadecast_books import Calendar, Column, Label, Request
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.reports.wording import figure, period_text, sentences_naming
from wadecast_jobs.settings import Settings

# How some warnings open. An outlook tells by these which belong on its first page.
ADJUSTED = "Adjusted before forecasting"
JUMPED = "The last figure is far from the rest"
KEPT_FROM_PASSING_ZERO = "Kept from going"
WITHOUT_SEASON = "Forecast without a seasonal pattern"

_TO_NIL = "× 0"  # the effect of the shift at which a line stops
_BELOW, _ABOVE = -1, 1
_SPREADS_IN_RANGE = 2  # on each side, for about 95 %
_ROUNDING = 1e-9  # of the largest figure


class LineAdjustment(NamedTuple):
    """One adjustment of a line's history, with its period and its cell."""

    series: str
    position: int  # in the history, from 1
    period: Label
    when: str  # the period, in a sentence
    cell: str  # empty for a period that the table skips
    kind: str
    figure: float
    used: float
    effect: str  # of a shift, on the figures before it
    is_labelled: bool


class Adjustments(NamedTuple):
    by_line: dict[str, list[LineAdjustment]]
    warnings: list[str]

    @property
    def adjustments(self) -> list[LineAdjustment]:
        return [adjustment for adjustments in self.by_line.values() for adjustment in adjustments]


def describe_adjustments(
    books: BooksToForecast,
    settings: Settings,
    models: Mapping[str, Forecaster],
    horizon: int,
    not_by_model: Container[str],
) -> Adjustments:
    """Return each line's adjustments, and the warnings. Lines `not_by_model` list only gaps."""
    by_line = {
        account.name: _adjustments_of(account.column, books.calendar, models[account.name])
        for account in books.accounts
        if account.name in models
    }
    for name in filter(not_by_model.__contains__, models):
        by_line[name] = [adjustment for adjustment in by_line[name] if adjustment.kind == GAP]
    automatic = {name: model for name, model in models.items() if name not in not_by_model}
    return Adjustments(
        by_line,
        [
            *_warn_of_short_histories(books, settings, automatic, by_line),
            *_warn_of_adjustments(automatic, by_line),
            *_warn_of_limits(books, settings, automatic, horizon),
            *_warn_of_unseen_events(books),
        ],
    )


def _adjustments_of(column: Column, periods: Calendar, model: Forecaster) -> list[LineAdjustment]:
    adjustments, past = [], periods.labels[column.span]
    for found in model.cleaned.adjustments:
        cell = column.cell(column.span.start + found.position)
        is_empty_range = math.isnan(found.figure) and ":" in cell
        adjustments.append(
            LineAdjustment(
                series=column.name,
                position=found.position + 1,
                period=past[found.position],
                when=period_text(past, found.position),
                cell="" if is_empty_range else cell,
                kind=found.kind,
                figure=found.figure,
                used=found.used,
                effect=_shift_effect(found, is_relative=model.cleaned.relative),
                is_labelled=found.is_labelled,
            )
        )
    return adjustments


def _shift_effect(found: Adjustment, *, is_relative: bool) -> str:
    """Return what a shift did to the figures before it, or "" for any other adjustment."""
    if found.kind != SHIFT:
        return ""
    if math.isnan(found.size):
        return "dropped"
    if is_relative:
        return f"× {found.size:.3g}"
    return f"{'+' if found.size > 0 else '−'} {figure(abs(found.size))}"


def how_to_overrule(adjustments: list[LineAdjustment], request: Request) -> list[str]:
    """Return a sentence of advice for each kind of adjustment that was made."""
    found = {adjustment.kind for adjustment in adjustments if not adjustment.is_labelled}
    switch = request.cure("clear Adjust history on the ribbon", "give --no-adjust")
    advice = {
        ONE_OFF: (
            "A one-off was replaced by the figure expected. To overrule that, add a line headed "
            "Event, and type keep in that period. If a new level starts there, type shift."
        ),
        SHIFT: (
            "At a shift, the earlier figures were moved to the new level. To overrule that, "
            "write keep for the period in a line headed Event."
        ),
        MAYBE_YEARLY: (
            "A large figure in a period of the year that was seen only once may be yearly, so the "
            "statistical forecast repeats half of it. In a line headed Event, write keep if it is "
            "yearly, or any other word if it was a one-off."
        ),
        EARLY: (
            "A yearly payment came a period early, so it is not expected again. To overrule that, "
            "write unusual for the period in a line headed Event."
        ),
        LATE: (
            "A yearly payment is late, and is expected in the next period. To overrule that, "
            "write unusual for the period in a line headed Event."
        ),
        LEADING_ZERO: (
            "Leading zeros were dropped. To use them, write keep for the first in a line headed "
            "Event."
        ),
        GAP: "A gap was estimated. To overrule that, enter the figure, or 0 if it was nil.",
    }
    sentences = [sentence for kind, sentence in advice.items() if kind in found]
    if any(adjustment.is_labelled for adjustment in adjustments):
        sentences.append(
            "Labelled periods follow the Event line. To overrule one, clear its label."
        )
    if found - {GAP}:
        sentences.append(f"To take all figures as they stand, {switch}.")
    return sentences


def _warn_of_short_histories(
    books: BooksToForecast,
    settings: Settings,
    models: Mapping[str, Forecaster],
    names: Container[str],
) -> list[str]:
    """Return warnings of lines that end early, or are too short to show their season."""
    ends = {
        account.name: account.column.span.stop
        for account in books.accounts
        if account.name in names
    }
    latest, season = max(ends.values()), settings.season or books.calendar.season or 0
    return sentences_naming(
        {
            "Forecast from an earlier period than the rest, where the figures end: {}.": (
                name for name, end in ends.items() if end < latest
            ),
            f"{WITHOUT_SEASON}, with too few cycles of {season}: {{}}.": (
                name for name, model in models.items() if model.pool.season < season
            ),
        }
    )


def _warn_of_adjustments(
    models: Mapping[str, Forecaster], adjustments: Mapping[str, list[LineAdjustment]]
) -> list[str]:
    """Return a warning for each kind of adjustment that the user did not ask for with a label."""
    found = [
        adjustment for adjustment in chain(*adjustments.values()) if not adjustment.is_labelled
    ]
    jumps = [
        adjustments[name][-1] for name, model in models.items() if model.cleaned.jump is not None
    ]
    stops = [
        adjustment
        for adjustment in found
        if adjustment.kind == SHIFT and adjustment.effect == _TO_NIL
    ]
    named_already = set(map(id, [*jumps, *stops]))
    others = [
        f"a {adjustment.kind} in {_location_text(adjustment)}"
        for adjustment in found
        if adjustment.kind in (ONE_OFF, SHIFT) and id(adjustment) not in named_already
    ]

    def of_kind(kind: str) -> list[str]:
        return [_location_text(adjustment) for adjustment in found if adjustment.kind == kind]

    return sentences_naming(
        {
            "Estimated, because the figure is missing: {}. Enter it, or 0 if it was nil.": of_kind(
                GAP
            ),
            (
                f"{JUMPED}: {{}}. It was treated as a one-off, and the range was widened in case "
                "it lasts. If it is a new level, add a line headed Event, and type shift in that "
                "period."
            ): map(_location_text, jumps),
            "Taken to have stopped, as it has been nil since: {}.": map(_location_text, stops),
            "Taken for a yearly payment that came early, and so not expected again: {}.": (
                of_kind(EARLY)
            ),
            "A yearly payment has not come, and is expected in the next period: {}.": of_kind(LATE),
            "A large figure was seen once, and may or may not come every year: {}.": (
                of_kind(MAYBE_YEARLY)
            ),
            f"{ADJUSTED}: {{}}.": others,
        }
    )


def _location_text(adjustment: LineAdjustment) -> str:
    cell = f" ({adjustment.cell})" if adjustment.cell else ""
    return f"{adjustment.series} for {adjustment.when}{cell}"


def _warn_of_limits(
    books: BooksToForecast, settings: Settings, models: Mapping[str, Forecaster], horizon: int
) -> list[str]:
    """Return warnings of lines that are stopped at zero by a limit that the user did not give."""
    results = {account.name for account in books.accounts if account.line.is_result}

    def lift(limit: str) -> str:
        return books.request.cure(
            f'use AUTO_FORECAST with a {limit} of "none"', f"give --{limit} none"
        )

    def held(given_limit: float | None, side: int) -> list[str]:
        if given_limit is not None:
            return []
        return [
            name
            for name, model in models.items()
            if _is_held(model, horizon, side, is_result=name in results)
        ]

    return sentences_naming(
        {
            (
                f"{KEPT_FROM_PASSING_ZERO} below zero, as the history was never negative: {{}}. "
                f"To allow negative forecasts, {lift('floor')}."
            ): held(settings.limits.floor, _BELOW),
            (
                f"{KEPT_FROM_PASSING_ZERO} above zero, as the history was never positive: {{}}. "
                f"To allow positive forecasts, {lift('cap')}."
            ): held(settings.limits.cap, _ABOVE),
        }
    )


def _is_held(model: Forecaster, horizon: int, side: int, *, is_result: bool) -> bool:
    """Return whether the forecast would pass zero on that side; or, for a profit, its range."""
    if (model.floor if side == _BELOW else model.cap) != 0:
        return False
    beyond = side * model.unlimited(horizon)
    if is_result:
        beyond += _SPREADS_IN_RANGE * model.spread(horizon)
    return bool(beyond.max() > _ROUNDING * np.abs(model.cleaned.values).max())


def _warn_of_unseen_events(books: BooksToForecast) -> list[str]:
    """Return a warning of events to come whose label no past period has."""
    known = max(account.column.span.stop for account in books.accounts)
    seen = {label.casefold() for period, label in books.events.items() if period < known} - {SHIFT}
    unseen = [
        f"{label} in {books.calendar.labels[period]}"
        for period, label in books.events.items()
        if period >= known and label.casefold() not in {*seen, KEEP}
    ]
    sentence = "Not allowed for, as the history has no period like it: {}. Add its effect by hand."
    return sentences_naming({sentence: unseen})
