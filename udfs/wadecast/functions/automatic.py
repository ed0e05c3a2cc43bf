"""The one-click forecast."""

from typing import Annotated

import numpy as np

from wadecast.cells import options
from wadecast.cells.alignment import read_many_series
from wadecast.cells.block import SeriesBlock
from wadecast.cells.output import Cell, Rows, rows_of, table_of
from wadecast.errors import InputError
from wadecast.functions.arguments import Horizon
from wadecast.functions.cache import shared
from wadecast.functions.registry import worksheet_function
from wadecast.limits import MAX_HORIZON
from wadecast.models.automatic.adding_up import Path, Term, of_sums
from wadecast.models.automatic.cleaning import events_from
from wadecast.models.automatic.forecaster import Forecaster, Limits, fit_many
from wadecast.models.automatic.intervals import DEFAULT_LEVEL
from wadecast.models.automatic.pool import LONGEST_SEASON, MIN_POINTS
from wadecast.models.automatic.state_space import ALPHA, BETA, DAMPING, GAMMA, LEVEL, TREND
from wadecast.models.common import Floats, finite

History = Annotated[
    object, "One series, oldest first, or several side by side. Include the headings of several."
]
Season = Annotated[
    object, "Periods in a cycle: 12 for months, 4 for quarters, 1 for none. Detected if omitted."
]
Events = Annotated[
    object,
    "Labels beside the values, which may run on into the future: shift for a new level, keep to "
    "take a figure as it stands, or an event's name. A period is left out if its event does not "
    "come again.",
]
Floor = Annotated[
    object, 'The lowest result, or "none". By default 0, if the history was never negative.'
]
Cap = Annotated[
    object, 'The highest result, or "none". By default 0, if the history was never positive.'
]
_PARAMETERS = {
    "Level": LEVEL,
    "Trend": TREND,
    "Damping": DAMPING,
    "Alpha": ALPHA,
    "Beta": BETA,
    "Gamma": GAMMA,
}


@worksheet_function
def AUTO_FORECAST(
    values: History,
    horizon: Horizon,
    season: Season = None,
    events: Events = None,
    floor: Floor = None,
    cap: Cap = None,
) -> Rows:
    """The future values, from a combination of smoothing, trend and seasonal models, after allowing
    for one-offs, shifts of level and leading zeros.

    A series needs 3 figures. Several give a column each, or a row each if they run across. All are
    for the periods after the block's last figure, so one that ends early is forecast further ahead.
    [Methods](methods.md#adjustments) says what is adjusted, and what each label in `events` does.
    """
    block, outlooks = _outlooks(values, horizon, season, events, floor, cap)
    columns = [path.model.forecast(path.steps.stop)[path.steps] for path in outlooks]
    return block.turned(rows_of(np.column_stack(columns)))


@worksheet_function
def AUTO_INTERVAL(
    values: History,
    horizon: Horizon,
    season: Season = None,
    level: Annotated[object, "The chance that a value falls inside: 0.95 by default."] = None,
    events: Events = None,
    floor: Floor = None,
    cap: Cap = None,
) -> Rows:
    """The lower and upper bounds round AUTO_FORECAST, side by side for each series."""
    chance = options.level(level, DEFAULT_LEVEL)
    block, outlooks = _outlooks(values, horizon, season, events, floor, cap)
    columns = [
        bound[path.steps]
        for path in outlooks
        for bound in path.model.interval(path.steps.stop, chance)
    ]
    return block.turned(rows_of(np.column_stack(columns)))


@worksheet_function
def AUTO_DETAILS(
    values: History,
    horizon: Horizon,
    season: Season = None,
    events: Events = None,
    floor: Floor = None,
    cap: Cap = None,
) -> Rows:
    """How AUTO_FORECAST got its figures: the season, and each member's weight, parameters and
    forecasts.

    A labelled table with a row for each member and one for the combination. The forecast of a step
    is the SUMPRODUCT of Weight and that step's column, kept within the floor and the cap. With
    `events`, further columns give what they add in each step.
    [Methods](methods.md#the-one-click-forecast) shows how to redo a member's forecast.
    """
    block, outlooks = _outlooks(values, horizon, season, events, floor, cap)
    steps = range(1, outlooks[0].steps.stop - outlooks[0].steps.start + 1)
    by_step = ("Forecast", "Seasonal", "Event") if block.events else ("Forecast", "Seasonal")
    heading: list[Cell] = ["Series", "Member", "Weight", "Season", "Pattern", "Growth"]
    heading += [*_PARAMETERS, *(f"{what} {step}" for what in by_step for step in steps)]
    rows = [heading]
    for name, outlook in zip(block.labels("Series"), outlooks, strict=True):
        rows += [[name, *row][: len(heading)] for row in _details(outlook)]
    return table_of(rows)


@worksheet_function
def AUTO_ADJUSTMENTS(values: History, season: Season = None, events: Events = None) -> Rows:
    """What AUTO_FORECAST adjusted before it forecast: a labelled table of the series, position,
    kind, figure and figure used.

    The position counts the cells of the range, as INDEX does. The kind is one-off, shift, leading
    zero, early payment, late payment, possibly yearly, or your own label. A shift is listed at the
    first period of its new level, whose figure stands; the figures before it were moved to that
    level. #N/A marks a figure that is missing or was dropped.
    """
    block, outlooks = _outlooks(values, 1, season, events)
    rows: Rows = [["Series", "Position", "Kind", "Figure", "Used"]]
    for name, span, outlook in zip(block.labels("Series"), block.spans, outlooks, strict=True):
        rows += [
            [name, span.start + found.position + 1, found.kind, found.figure, found.used]
            for found in outlook.model.cleaned.adjustments
        ]
    return table_of(rows)


@worksheet_function
def AUTO_TOTAL(
    values: History,
    horizon: Horizon,
    season: Season = None,
    level: Annotated[object, "The chance that the total falls inside: 0.95 by default."] = None,
    target: Annotated[object, "A figure for the total to reach, such as a budget."] = None,
    events: Events = None,
) -> Rows:
    """The sum of AUTO_FORECAST over the next periods, for one series or a whole block, with its
    bounds and its chance of reaching a target.

    Two columns, with the rows Total, Lower, Upper and Chance, which is `#N/A` without a target. The
    bounds allow for how the errors move together, across series and across periods. Leave any
    totals out of the block.
    """
    coverage = options.level(level, DEFAULT_LEVEL)
    goal = None if options.is_omitted(target) else options.number("target", target)
    _, paths = _outlooks(values, horizon, season, events)
    forecasts = np.array([path.model.forecast(path.steps.stop)[path.steps] for path in paths])
    total = finite(forecasts.sum(keepdims=True)[0])
    doubt = of_sums([Term(path, 1.0) for path in paths], np.ones((1, forecasts.shape[1])))
    lower, upper = map(finite, doubt.bounds(total, coverage))
    chance = None if goal is None else doubt.chance(total[0], goal)
    return table_of(
        [["Total", total[0]], ["Lower", lower[0]], ["Upper", upper[0]], ["Chance", chance]]
    )


def _details(outlook: Path) -> Rows:
    model, steps = outlook.model, outlook.steps
    pool, added = model.pool, model.event_amounts(steps.stop)[steps]
    members, rows = pool.members, list[list[Cell]]()
    forecasts = members.forecasts(steps.stop)[:, steps] + added
    seasonal = members.seasonal(steps.stop)[:, steps]
    for member, (name, weight) in enumerate(zip(members.names, pool.weights, strict=True)):
        pattern = "multiplied" if members.multiplicative[member] else "added"
        growth = "ratios" if members.relative[member] else "amounts"
        parameters = members.states[member, list(_PARAMETERS.values())].tolist()
        by_step = [*forecasts[member], *seasonal[member], *added]
        rows.append([name, weight, pool.season, pattern, growth, *parameters, *by_step])
    combined = model.forecast(steps.stop)[steps].tolist()
    by_step = [*combined, *[""] * len(combined), *added]
    return [*rows, ["Combined", "", pool.season, "", "", *[""] * len(_PARAMETERS), *by_step]]


def _outlooks(
    values: object,
    horizon: object,
    season: object,
    events: object,
    floor: object = None,
    cap: object = None,
) -> tuple[SeriesBlock, list[Path]]:
    ahead = options.whole_number("horizon", horizon, None, 1, MAX_HORIZON)
    cycle = options.optional_count("season", season, LONGEST_SEASON)
    limits = Limits(*options.limits(floor, cap))
    block = read_many_series(values, MIN_POINTS, events)
    last = max(span.stop for span in block.spans)
    for line, span in enumerate(block.spans):
        if last - span.stop > MAX_HORIZON:
            raise InputError(
                f"{block.place(span.stop - 1, line)} ends a series long before the others. "
                "Forecast it on its own.",
                "#NUM!",
            )
    starts = [span.start for span in block.spans]
    models = shared(_fit_all, cycle, block.events, starts, *map(block.figures, range(len(starts))))
    return block, [
        Path(model.within(limits), slice(last - span.stop, last - span.stop + ahead))
        for model, span in zip(models, block.spans, strict=True)
    ]


def _fit_all(
    season: int | None, events: dict[int, str], starts: list[int], *series: Floats
) -> list[Forecaster]:
    return fit_many(
        zip(series, (events_from(events, start) for start in starts), strict=True), season
    )
