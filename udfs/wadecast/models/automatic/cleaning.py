"""A history as it is forecast from: without leading zeros, one-offs, gaps, events and shifts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import median
from typing import NamedTuple

import numpy as np

from wadecast.models.automatic.breaks import FEWEST_POINTS, Break, find_breaks
from wadecast.models.automatic.payments import YEARLY_SEASONS, slipped
from wadecast.models.automatic.state_space import WINDOW
from wadecast.models.automatic.steps import repriced_at, settled_at, stopped_at
from wadecast.models.automatic.whitening import whitener
from wadecast.models.common import Floats, NoAnswerError

SHIFT, KEEP = "shift", "keep"
ONE_OFF, GAP, LEADING_ZERO = "one-off", "gap", "leading zero"
EARLY, LATE, MAYBE_YEARLY = "early payment", "late payment", "possibly yearly"
# Labels by period, counted from the first figure. Those past the last figure are to come.
Events = Mapping[int, str]

_FEWEST_KEPT = 3
# With more zeros than this, a figure is an occasional bill, and no one-off.
_MOSTLY_ZEROS = 0.3
# A series is taken in logarithms unless more of it than this is at or near zero.
_FEW_LOSSES, _NEAR_ZERO = 0.15, 0.02
_CLEARLY_LIKELIER = 5.0  # in log-likelihood
# A payment that has had no second year to show itself in is as likely to come again as not.
_CHANCE_OF_YEARLY = 0.5


class Adjustment(NamedTuple):
    position: int  # in the history, from 0
    kind: str  # one of the kinds above, or the user's own label
    figure: float
    used: float  # at the level of its own time; NaN if it was dropped
    # Of a shift: what the figures before it were multiplied by or, if not relative, had added.
    size: float = np.nan
    is_labelled: bool = False


@dataclass(frozen=True)
class Cleaned:
    values: Floats
    adjustments: tuple[Adjustment, ...] = ()
    relative: bool = False  # effects are factors, not amounts
    coming: Mapping[int, float] = field(default_factory=dict)  # effects by step ahead, from 0
    jump: float | None = None  # the effect of the last period, if it was taken for a one-off
    due: Mapping[int, float] = field(default_factory=dict)  # payments to come, by step ahead
    # If the next period's payment has come early: what that period holds without it.
    next_at_most: float | None = None


def clean(y: Floats, season: int, events: Events, *, automatic: bool) -> Cleaned:
    """`y` has a figure at each end, may have gaps, and is mostly positive if it has one sign."""
    labels = {period: label.casefold() for period, label in events.items()}
    start = _launch(y, labels) if automatic else 0
    if not start and len(y) <= WINDOW:
        return _clean_recent(y, season, events, automatic)
    zeros = np.flatnonzero(y[:start] == 0).tolist()
    dropped = [Adjustment(period, LEADING_ZERO, 0.0, np.nan) for period in zeros]
    # Effects are estimated on the latest periods. A shift before those ends the history there.
    recent = max(start, len(y) - WINDOW)
    old_shifts = [period for period in _labelled(labels, SHIFT) if start < period <= recent]
    if old_shifts:
        start = max(old_shifts)
        dropped.append(Adjustment(start, SHIFT, y[start], y[start], is_labelled=True))
    latest = _clean_recent(y[recent:], season, events_from(events, recent), automatic)
    older, filled = _older_figures(y, range(start, recent), events, latest)
    moved = [found._replace(position=found.position + recent) for found in latest.adjustments]
    return replace(
        latest,
        values=np.r_[_at_latest_level(older, latest), latest.values],
        adjustments=(*dropped, *filled, *moved),
    )


def _labelled(labels: Events, wanted: str) -> list[int]:
    """The periods that have this label."""
    return [period for period, label in labels.items() if label == wanted]


def _older_figures(
    y: Floats, periods: range, events: Events, latest: Cleaned
) -> tuple[Floats, list[Adjustment]]:
    """Those before the latest, with gaps and labelled periods interpolated; and which were."""
    older = y[periods.start : periods.stop].copy()
    for period, label in events.items():
        if period in periods and label.casefold() not in (SHIFT, KEEP):
            older[period - periods.start] = np.nan
    missing = (periods.start + np.flatnonzero(np.isnan(older))).tolist()
    if missing:
        replaced = (found.used for found in latest.adjustments if found.position == 0)
        older = _interpolated(np.r_[older, next(replaced, y[periods.stop])])[:-1]
    return older, [
        Adjustment(
            position=period,
            kind=events.get(period, GAP),
            figure=y[period],
            used=older[period - periods.start],
            is_labelled=period in events,
        )
        for period in missing
    ]


def _at_latest_level(older: Floats, latest: Cleaned) -> Floats:
    """The older figures, moved by each shift among the latest."""
    for found in latest.adjustments:
        if found.kind == SHIFT and not np.isnan(found.size):
            older = older * found.size if latest.relative else older + found.size
    return older


def events_from(events: Events, start: int) -> Events:
    """The same labels, counted from a later period."""
    return {period - start: label for period, label in events.items() if period >= start}


def _launch(y: Floats, labels: Events) -> int:
    """The period after the leading zeros, unless such a run of zeros is usual for the series."""
    if y[0] != 0:
        return 0
    busy = np.flatnonzero(np.nan_to_num(y))
    if len(busy) < _FEWEST_KEPT:
        return 0
    longest_lull = int(np.diff(np.r_[busy, len(y)]).max()) - 1
    start = min([int(busy[0]), *_labelled(labels, KEEP)])
    return start if busy[0] > 2 * longest_lull else 0


def _interpolated(y: Floats) -> Floats:
    if not np.isnan(y).any():
        return y
    known = np.flatnonzero(~np.isnan(y))
    filled: Floats = np.interp(np.arange(len(y)), known, y[known])
    return filled


def _clean_recent(y: Floats, season: int, events: Events, automatic: bool) -> Cleaned:
    if not automatic:
        return _adjusted(y, season, events, _Plan(y, events))
    known = _interpolated(y)
    stop = stopped_at(known, season)
    if stop is not None and not any(stop <= period < len(y) for period in events):
        return _stopped(y, stop)
    slip = None if len(y) - 1 in events else slipped(known, season)
    if slip is None:
        return _with_yearly_payments(_without_breaks(y, season, events), season)
    on_time = np.r_[y[:-1], y[-1] + slip.amount]
    cleaned = _without_breaks(on_time, season, {**events, len(y) - 1: KEEP})
    moved = Adjustment(len(y) - 1, LATE if slip.amount > 0 else EARLY, y[-1], on_time[-1])
    cleaned = replace(cleaned, adjustments=(*cleaned.adjustments, moved))
    if moved.kind == LATE:
        return replace(cleaned, due={0: slip.amount})
    return replace(cleaned, next_at_most=slip.usual)


def _stopped(y: Floats, stop: int) -> Cleaned:
    """A shift to nil. Gaps before it are still estimated, as the year so far needs them."""
    known = _interpolated(y)
    gaps = [
        Adjustment(period, GAP, np.nan, known[period])
        for period in np.flatnonzero(np.isnan(y)).tolist()
    ]
    shift = Adjustment(stop, SHIFT, 0.0, 0.0, size=0.0)
    return Cleaned(np.zeros(len(y)), (*gaps, shift), relative=True)


def _with_yearly_payments(cleaned: Cleaned, season: int) -> Cleaned:
    """A lone large figure, in a period of the year that was seen only once, may come again."""
    count = len(cleaned.values)
    if season not in YEARLY_SEASONS or count >= 2 * season:
        return cleaned
    one_offs = {found.position for found in cleaned.adjustments if found.kind == ONE_OFF}
    due, adjustments = {}, []
    for found in cleaned.adjustments:
        is_lone = found.kind == ONE_OFF and not one_offs & {found.position - 1, found.position + 1}
        is_seen_once = count - season <= found.position < min(season, count - 1)
        if is_lone and is_seen_once and found.figure > found.used:
            due[found.position + season - count] = _CHANCE_OF_YEARLY * (found.figure - found.used)
            adjustments.append(found._replace(kind=MAYBE_YEARLY))
        else:
            adjustments.append(found)
    return replace(cleaned, adjustments=tuple(adjustments), due=due)


def _without_breaks(y: Floats, season: int, events: Events) -> Cleaned:
    plan = _Plan(y, events)
    ordinary = np.delete(y, list(plan.left_out)) if plan.left_out else y
    zeros = np.count_nonzero(ordinary == 0) / len(ordinary)
    settled = settled_at(plan.filled)
    if settled is not None and not any(period >= settled for period in plan.past):
        plan.shifts.add(settled)
    if len(ordinary) >= FEWEST_POINTS and zeros < _MOSTLY_ZEROS:
        scale = _Scale(ordinary, strictly=False)
        barred = frozenset([*plan.past, *plan.left_out])
        known = list(plan.effects().values())
        breaks = find_breaks(scale.forward(plan.filled), season, known, barred, scale.unit)
        if (
            breaks
            and scale.relative
            and _moves_in_amounts(plan.filled, scale, season, known, breaks)
        ):
            scale.relative = plan.may_be_relative = False
            breaks = find_breaks(plan.filled, season, known, barred, scale.unit)
        for found in breaks:
            if found.is_shift(len(y)) or found.start == repriced_at(plan.filled):
                plan.shifts.add(found.start)
            else:
                plan.one_offs.update(range(*found))
    return _adjusted(y, season, events, plan)


def _moves_in_amounts(
    y: Floats, scale: "_Scale", season: int, known: list[Floats], breaks: list[Break]
) -> bool:
    """In logarithms, a series that runs steadily down toward zero seems to collapse at its end."""
    effects, z = known + [span.shape(len(y)) for span in breaks], scale.forward(y)
    # Times the typical figure, logarithms are in the figures' own unit.
    models = whitener(season, len(y))
    amounts, ratios = (models.fit(x, effects).scores().max() for x in (y, z * np.exp(np.median(z))))
    return bool(amounts > ratios + _CLEARLY_LIKELIER)


class _Plan:
    """What is to be allowed for: first what the labels and the gaps say, and then what is found."""

    def __init__(self, y: Floats, events: Events) -> None:
        self.count = len(y)
        labels = {period: label.casefold() for period, label in events.items()}
        self.past = {period: label for period, label in labels.items() if period < len(y)}
        seen = set(self.past.values()) - {SHIFT, KEEP}
        self.coming = {
            period - len(y): label
            for period, label in labels.items()
            if period >= len(y) and label in seen
        }
        gone = seen - set(self.coming.values())
        self.left_out = {period for period, label in self.past.items() if label in gone}
        self.left_out.update(np.flatnonzero(np.isnan(y)).tolist())
        if len(self.left_out) > len(y) - _FEWEST_KEPT:
            raise NoAnswerError(
                f"events: the labels leave fewer than {_FEWEST_KEPT} figures to forecast from. "
                "Clear those of ordinary periods."
            )
        self.shifts = {period for period, label in self.past.items() if label == SHIFT and period}
        self.one_offs: set[int] = set()
        self.may_be_relative = True
        self.filled = y
        if self.left_out:
            holed = y.copy()
            holed[list(self.left_out)] = np.nan
            self.filled = _interpolated(holed)

    def effects(self) -> dict[Break | str, Floats]:
        """The shape of each, by its periods or by its label."""
        spans = [Break(period, period + 1) for period in sorted(self.left_out | self.one_offs)]
        spans += [Break(period, self.count) for period in sorted(self.shifts)]
        effects: dict[Break | str, Floats] = {span: span.shape(self.count) for span in spans}
        for label in sorted(set(self.coming.values())):
            effects[label] = np.array(
                [self.past.get(period) == label for period in range(self.count)], float
            )
        return _estimable(effects, self.count) if effects else effects


def _adjusted(y: Floats, season: int, events: Events, plan: _Plan) -> Cleaned:
    effects = plan.effects()
    if not effects and not plan.left_out:
        return Cleaned(y)
    replaced = plan.left_out | plan.one_offs
    ordinary = np.delete(y, list(replaced))
    scale = _Scale(ordinary, strictly=True)
    scale.relative &= plan.may_be_relative
    z = scale.forward(plan.filled)
    sizes = dict(zip(effects, _sizes(z, season, list(effects.values())), strict=True))

    used, adjustments = y.copy(), []
    for period in sorted(
        replaced | {period for period, label in plan.past.items() if label in sizes}
    ):
        label = plan.past.get(period, KEEP)
        removed = sizes.get(label, 0.0)
        if period in replaced:
            removed += sizes.get(Break(period, period + 1), 0.0)
        used[period] = max(scale.back(z[period] - removed), 0.0 if ordinary.min() >= 0 else -np.inf)
        is_labelled = label not in (SHIFT, KEEP)
        kind = events[period] if is_labelled else GAP if np.isnan(y[period]) else ONE_OFF
        adjustments.append(
            Adjustment(period, kind, y[period], used[period], is_labelled=is_labelled)
        )
    values = used.copy()
    for period in sorted(plan.shifts):
        size = scale.back(sizes.get(Break(period, len(y)), 0.0))
        values[:period] = values[:period] * size if scale.relative else values[:period] + size
        adjustments.append(
            Adjustment(
                period,
                SHIFT,
                y[period],
                used[period],
                size=size,
                is_labelled=plan.past.get(period) == SHIFT,
            )
        )
    coming = {
        step: scale.back(sizes[label]) for step, label in plan.coming.items() if label in sizes
    }
    jump = None
    if len(y) - 1 in plan.one_offs:
        jump = y[-1] / used[-1] if scale.relative else y[-1] - used[-1]
    return Cleaned(values, tuple(sorted(adjustments)), scale.relative, coming, jump)


def _estimable(effects: dict[Break | str, Floats], count: int) -> dict[Break | str, Floats]:
    """Those that do not follow from a straight line and the effects before them."""
    basis = np.linalg.qr(np.c_[np.ones(count), np.arange(count)])[0]
    kept = {}
    for key, shape in effects.items():
        rest = shape - basis @ (basis.T @ shape)
        if rest @ rest > 1e-9:
            kept[key], basis = shape, np.c_[basis, rest / np.linalg.norm(rest)]
    return kept


def _sizes(z: Floats, season: int, effects: list[Floats]) -> list[float]:
    """Averaged over the models by likelihood."""
    if not effects:
        return []
    fit = whitener(season, len(z)).fit(z, effects)
    weights = np.exp(fit.scores() - fit.scores().max())
    sizes: list[float] = (weights @ fit.sizes / weights.sum()).tolist()
    return sizes


class _Scale:
    """Logarithms for a positive series, so that effects are factors; else the figures as they are.

    Unless it is to be `strictly` so, a few figures at or below zero are taken as just above it.
    """

    def __init__(self, figures: Floats, *, strictly: bool) -> None:
        typical = median(np.abs(figures).tolist())
        self._least = min(_NEAR_ZERO * typical, figures[figures > 0].min(initial=np.inf))
        losses = np.count_nonzero(figures <= _NEAR_ZERO * typical) / len(figures)
        self.relative = bool(typical > 0 and losses <= (0 if strictly else _FEW_LOSSES))
        self._typical = typical

    @property
    def unit(self) -> float:
        """The effect that counts as large."""
        return 1.0 if self.relative else 2 * self._typical or 1.0

    def forward(self, y: Floats) -> Floats:
        return np.log(np.maximum(y, self._least)) if self.relative else y

    def back(self, z: float) -> float:
        return float(np.exp(z)) if self.relative else float(z)
