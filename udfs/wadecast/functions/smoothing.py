"""Brown and Wade smoothing."""

from typing import Annotated

import numpy as np

from wadecast.cells import options
from wadecast.cells.block import read_series
from wadecast.cells.output import Rows, rows_of, table_of
from wadecast.functions.arguments import Values
from wadecast.functions.cache import shared
from wadecast.functions.registry import worksheet_function
from wadecast.models import smoothing
from wadecast.models.common import Floats
from wadecast.models.smoothing import Smoother

Alpha = Annotated[object, "The smoothing constant α, from 0 to 2."]
Scored = Annotated[
    object, "How many of the latest periods to judge α on. All but the first by default."
]
Lower = Annotated[object, "The lowest α to consider: 0 by default."]
Upper = Annotated[object, "The highest α to consider: 2 by default."]
Count = Annotated[object, "The number of values in the series."]


@worksheet_function
def BROWN_FORECAST(values: Values, alpha: Alpha = None, m: Scored = None) -> float:
    """The next value by Brown's smoothing. Without alpha, at the optimal one."""
    return _forecast(Smoother.BROWN, values, alpha, m)


@worksheet_function
def WADE_FORECAST(values: Values, alpha: Alpha = None, m: Scored = None) -> float:
    """The next value by Wade's smoothing, whose weights sum to 1. Without alpha, at the optimal
    one.
    """
    return _forecast(Smoother.WADE, values, alpha, m)


@worksheet_function
def BROWN_ALPHA(
    values: Values, m: Scored = None, lower: Lower = None, upper: Upper = None
) -> float:
    """The α at which Brown's retrospective forecasts have the least squared error."""
    return _best_alpha(Smoother.BROWN, values, m, lower, upper)


@worksheet_function
def WADE_ALPHA(values: Values, m: Scored = None, lower: Lower = None, upper: Upper = None) -> float:
    """The α at which Wade's retrospective forecasts have the least squared error."""
    return _best_alpha(Smoother.WADE, values, m, lower, upper)


@worksheet_function
def BROWN_FITTED(values: Values, alpha: Alpha = None, m: Scored = None) -> Rows:
    """Brown's forecast of each period from the periods before it. The first has none."""
    return _fitted(Smoother.BROWN, values, alpha, m)


@worksheet_function
def WADE_FITTED(values: Values, alpha: Alpha = None, m: Scored = None) -> Rows:
    """Wade's forecast of each period from the periods before it. The first has none."""
    return _fitted(Smoother.WADE, values, alpha, m)


@worksheet_function
def ALPHA_CURVE(
    values: Values,
    m: Scored = None,
    points: Annotated[object, "How many values of α, evenly from 0 to 2: 101 by default."] = None,
) -> Rows:
    """A table of α, Brown's SSE and Wade's SSE, ready to chart.

    The headings come first. Wade's SSE is `#N/A` where it has no value, as is usual at α = 2.
    """
    series = read_series("values", values, fewest=2)
    y = series.figures()
    scored, count = _scored(m, y), options.whole_number("points", points, 101, 2, 10_001)
    alphas = 2 * np.arange(count) / (count - 1)
    curves = np.column_stack(
        [alphas, *(smoothing.sse(smoother, y, alphas, scored) for smoother in Smoother)]
    )
    curves[-1, np.isinf(curves[-1])] = np.nan
    return series.turned([["Alpha", "Brown SSE", "Wade SSE"], *rows_of(curves)])


@worksheet_function
def WADE_SIMILARITY(alpha: Alpha, n: Count) -> float:
    """How nearly Brown's and Wade's models agree: 1 − |1 − α|^n, where 1 is full agreement."""
    return smoothing.similarity(
        options.number("alpha", alpha, None, 0, 2), options.whole_number("n", n, None, 1)
    )


@worksheet_function
def WADE_BOUNDS(
    n: Count,
    level: Annotated[object, "The similarity that counts as agreement: 0.995 by default."] = None,
) -> Rows:
    """The lowest and highest α, side by side, between which Brown's and Wade's models agree."""
    count = options.whole_number("n", n, None, 1)
    return table_of(
        [smoothing.agreement_band(count, options.level(level, smoothing.AGREEMENT_LEVEL))]
    )


def _scored(m: object, y: Floats) -> int:
    return options.whole_number("m", m, len(y) - 1, 1, len(y) - 1)


def _best_alpha(model: Smoother, values: object, m: object, lower: object, upper: object) -> float:
    y = read_series("values", values, fewest=2).figures()
    low = options.number("lower", lower, 0.0, 0, 2)
    high = options.number("upper", upper, 2.0, low, 2)
    return shared(smoothing.optimum, model, y, _scored(m, y), low, high).alpha


def _chosen_alpha(model: Smoother, y: Floats, alpha: object, m: object) -> float:
    scored = _scored(m, y)
    if options.is_omitted(alpha):
        return shared(smoothing.optimum, model, y, scored, 0.0, 2.0).alpha
    return options.number("alpha", alpha, None, 0, 2)


def _forecast(model: Smoother, values: object, alpha: object, m: object) -> float:
    y = read_series("values", values, fewest=2 if options.is_omitted(alpha) else 1).figures()
    return smoothing.next_value(model, y, _chosen_alpha(model, y, alpha, m))


def _fitted(model: Smoother, values: object, alpha: object, m: object) -> Rows:
    series = read_series("values", values, fewest=2)
    y = series.figures()
    fitted = smoothing.forecasts(model, y[:-1], _chosen_alpha(model, y, alpha, m))
    return series.lined_up(fitted, series.spans[0].start + 1)
