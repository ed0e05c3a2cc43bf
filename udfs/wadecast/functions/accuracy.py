"""Accuracy and backtests."""

from typing import Annotated

import numpy as np

from wadecast.cells import options
from wadecast.cells.alignment import Pair, read_comparison
from wadecast.cells.output import DIVISION_BY_ZERO, Rows, cell_of, table_of
from wadecast.errors import InputError
from wadecast.functions.arguments import Actual, Forecasts, Power
from wadecast.functions.cache import shared
from wadecast.functions.registry import worksheet_function
from wadecast.limits import MAX_HORIZON
from wadecast.models import accuracy
from wadecast.models.combining.backtest import default_min_history, scores
from wadecast.models.combining.bias import biases
from wadecast.models.combining.recommend import full_backtest


@worksheet_function
def FORECAST_ACCURACY(
    actual: Actual,
    forecasts: Forecasts,
    measure: Annotated[
        object, 'One measure to give without labels, such as "MAPE". All of them by default.'
    ] = None,
) -> Rows | float:
    """A labelled table of ME, MAE, MPE, MAPE, MSE, RMSE, sMAPE and MASE for each method, or one of
    those measures alone.

    All methods are measured on the same periods: those in which each has a forecast. Percentages
    are fractions. MPE and MAPE are `#DIV/0!` if an actual is 0. With `measure`, a single forecast
    gives one number, so the formula can be filled down. Several give one each, lined up with them.
    """
    pair = read_comparison(actual, forecasts)
    if not options.is_omitted(measure):
        return _one_measure(pair, options.keyword("measure", measure, accuracy.MEASURES))
    rows: Rows = [["Measure", *pair.block.labels("Method")]]
    rows += [[name, *_measured(pair, name)] for name in accuracy.MEASURES]
    return pair.block.turned(table_of(rows, DIVISION_BY_ZERO))


@worksheet_function
def FORECAST_BIAS(actual: Actual, forecasts: Forecasts) -> Rows:
    """A labelled table of each method's bias (0.1 if it runs 10 % high) and its p-value.

    Bias is the sum of forecast less actual, over the sum of the actuals' sizes, in the periods in
    which all methods have a forecast. For costs kept as negatives, high means too large a cost. A
    p-value below 0.05 means that the bias is unlikely to be luck. It allows for misses that come
    in runs, and needs three periods.
    """
    pair = read_comparison(actual, forecasts)
    found = biases(pair.actual, pair.forecasts)
    rows: Rows = [
        ["Measure", *pair.block.labels("Method")],
        ["Bias", *(cell_of(bias.fraction, DIVISION_BY_ZERO) for bias in found)],
        ["p-value", *(bias.p_value for bias in found)],
    ]
    return pair.block.turned(table_of(rows))


@worksheet_function
def PERIOD_ACCURACY(actual: Actual, forecasts: Forecasts) -> Rows:
    """The accuracy of each forecast, from 0 to 1: one less its relative error."""
    pair = read_comparison(actual, forecasts)
    marks = accuracy.period_accuracy(pair.actual[:, None], pair.forecasts)
    return pair.block.placed(marks, pair.fitted, DIVISION_BY_ZERO)


@worksheet_function
def COMBINE_BACKTEST(
    actual: Actual,
    forecasts: Forecasts,
    min_history: Annotated[
        object, "How many periods the first weights are fitted on: 6 by default, or half if fewer."
    ] = None,
    power: Power = None,
    lead: Annotated[
        object,
        "How many periods ahead the forecasts were made. 0, the default, means that all earlier "
        "actuals were known. With 2, June's were made in April, when March's actual was the last.",
    ] = None,
) -> Rows:
    """What would have worked: the errors of each method and combination when every period is
    forecast only from the actuals known at the time.

    A labelled table with a row for each, and the columns Method, MAE, RMSE, MAPE, p-value, Periods
    and Note. A small p-value (Diebold-Mariano) means that the row's difference from the plain mean,
    for better or worse, is unlikely to be luck. With a `lead`, it allows for misses that overlap.
    Note says if periods were left out, or if a long table had fewer refits than periods.
    """
    exponent = options.power(power)
    pair = read_comparison(actual, forecasts, exponent)
    ahead = options.whole_number("lead", lead, 0, 0, MAX_HORIZON)
    periods = len(pair.actual)
    if periods < 2:
        raise InputError("actual: a backtest needs two periods or more. Add history.", "#NUM!")
    known = np.searchsorted(pair.fitted, pair.fitted - ahead)
    if not (most := int(known[-1])):
        raise InputError(
            f"lead is {ahead}, so no actual was known when the last period was forecast. "
            "Add history, or lower the lead.",
            "#NUM!",
        )
    fewest = options.whole_number(
        "min_history", min_history, default_min_history(most + 1), 1, most
    )
    start = int(np.searchsorted(known, fewest))
    tried = shared(full_backtest, pair.actual, pair.forecasts, start, exponent, None, known)
    tested = float(periods - start)
    missed = pair.fit.stop - pair.fit.start - periods
    left_out = f"Periods left out for a missed forecast: {missed}" if missed else ""
    bounded = ""
    if tried.refits < tested:
        bounded = f"Weights refitted {tried.refits} times, not every period"
    methods = pair.block.labels("Method")
    names = [*methods, *tried.forecasts]
    rows: Rows = [["Method", "MAE", "RMSE", "MAPE", "p-value", "Periods", "Note"]]
    for column, score in enumerate(scores(pair.actual, pair.forecasts, tried, ahead)):
        relative = cell_of(score.mape, DIVISION_BY_ZERO)
        note = ". ".join(filter(None, [left_out, bounded if column >= len(methods) else ""]))
        rows.append([names[column], score.mae, score.rmse, relative, score.p_value, tested, note])
    return table_of(rows)


def _measured(pair: Pair, measure: str) -> list[float]:
    actual = pair.actual
    return [accuracy.MEASURES[measure](actual, method) for method in pair.forecasts.T]


def _one_measure(pair: Pair, measure: str) -> Rows | float:
    found = _measured(pair, measure)
    if len(found) > 1:
        return pair.block.turned(table_of([found], DIVISION_BY_ZERO))
    if np.isnan(found[0]):
        cause = "the actual never changes" if measure == "MASE" else "an actual is 0"
        raise InputError(f"{measure} has no value, as {cause}. Use MAE.", DIVISION_BY_ZERO)
    return found[0]
