"""The worksheet functions, callable from Python under the same names.

They take what Excel hands over (numbers, text, None, error codes, sequences of rows), flat lists,
numpy arrays and pandas objects. They return a float or a list of rows, in which None is #N/A and
any other error value is its spelling. Bad input raises `wadecast.InputError`.
"""

from wadecast.functions.accuracy import (
    COMBINE_BACKTEST,
    FORECAST_ACCURACY,
    FORECAST_BIAS,
    PERIOD_ACCURACY,
)
from wadecast.functions.archive import COMBINE_CONSENSUS, COMBINE_SCORECARD
from wadecast.functions.automatic import (
    AUTO_ADJUSTMENTS,
    AUTO_DETAILS,
    AUTO_FORECAST,
    AUTO_INTERVAL,
    AUTO_TOTAL,
)
from wadecast.functions.combining import (
    COMBINE_FORECAST,
    COMBINE_WEIGHTS,
    ERROR_MATRIX,
    ERROR_WEIGHTS,
    GIOWA_FORECAST,
    GIOWA_FUTURE_WEIGHTS,
    GIOWA_PERIOD_WEIGHTS,
    GIOWA_WEIGHTS,
)
from wadecast.functions.smoothing import (
    ALPHA_CURVE,
    BROWN_ALPHA,
    BROWN_FITTED,
    BROWN_FORECAST,
    WADE_ALPHA,
    WADE_BOUNDS,
    WADE_FITTED,
    WADE_FORECAST,
    WADE_SIMILARITY,
)
from wadecast.functions.trends import (
    EXP_FITTED,
    EXP_FORECAST,
    EXP_STATS,
    GREY_FITTED,
    GREY_FORECAST,
    GREY_STATS,
    LINEAR_FITTED,
    LINEAR_FORECAST,
    LINEAR_STATS,
)

__all__ = [
    "ALPHA_CURVE",
    "AUTO_ADJUSTMENTS",
    "AUTO_DETAILS",
    "AUTO_FORECAST",
    "AUTO_INTERVAL",
    "AUTO_TOTAL",
    "BROWN_ALPHA",
    "BROWN_FITTED",
    "BROWN_FORECAST",
    "COMBINE_BACKTEST",
    "COMBINE_CONSENSUS",
    "COMBINE_FORECAST",
    "COMBINE_SCORECARD",
    "COMBINE_WEIGHTS",
    "ERROR_MATRIX",
    "ERROR_WEIGHTS",
    "EXP_FITTED",
    "EXP_FORECAST",
    "EXP_STATS",
    "FORECAST_ACCURACY",
    "FORECAST_BIAS",
    "GIOWA_FORECAST",
    "GIOWA_FUTURE_WEIGHTS",
    "GIOWA_PERIOD_WEIGHTS",
    "GIOWA_WEIGHTS",
    "GREY_FITTED",
    "GREY_FORECAST",
    "GREY_STATS",
    "LINEAR_FITTED",
    "LINEAR_FORECAST",
    "LINEAR_STATS",
    "PERIOD_ACCURACY",
    "WADE_ALPHA",
    "WADE_BOUNDS",
    "WADE_FITTED",
    "WADE_FORECAST",
    "WADE_SIMILARITY",
]
