"""Combinations with fixed and induced weights."""

from typing import Annotated

import numpy as np

from wadecast.cells import options
from wadecast.cells.alignment import Pair, read_comparison, read_errors, read_inducing
from wadecast.cells.output import Rows, rows_of
from wadecast.errors import InputError
from wadecast.functions.arguments import Actual, Forecasts, Power
from wadecast.functions.cache import shared
from wadecast.functions.registry import worksheet_function
from wadecast.models.combining import rules
from wadecast.models.combining.bias import debiasing_factors
from wadecast.models.combining.blend import Blend
from wadecast.models.combining.induced import (
    InducedWeights,
    induced_weights,
    order_by_error,
    order_by_inducing,
    ranked,
)
from wadecast.models.combining.optimal import OBJECTIVES, optimal_weights
from wadecast.models.combining.power import power_errors
from wadecast.models.combining.recommend import recommend
from wadecast.models.common import Floats, finite

_WEIGHTED = (*OBJECTIVES, *rules.WEIGHT_RULES, "AUTO")

Criterion = Annotated[object, "The error to minimise: SSE (the default), SAE, MAX or RANGE."]
AnyCriterion = Annotated[
    object,
    "SSE (the default), SAE, MAX, RANGE, MEAN, INVERSE_MSE, INVERSE_RANK, SHRUNK, RECENT or AUTO. "
    "COMBINE_FORECAST also takes MEDIAN and TRIMMED.",
]
AllowNegative = Annotated[
    object, "TRUE lets SSE, SAE, MAX, RANGE and SHRUNK give weights below zero. FALSE by default."
]
Debias = Annotated[
    object,
    "TRUE first scales each method for its own past bias, by less where the evidence is thin. "
    "FALSE by default.",
]
Inducing = Annotated[
    object, "Values that rank the methods in each period, highest first. Accuracy by default."
]


@worksheet_function
def COMBINE_WEIGHTS(
    actual: Actual,
    forecasts: Forecasts,
    criterion: AnyCriterion = None,
    power: Power = None,
    allow_negative: AllowNegative = None,
    debias: Debias = None,
) -> Rows:
    """One weight for each method, summing to 1, lined up with the methods for SUMPRODUCT.

    With `debias` the weights include each method's scaling, and so need not sum to 1.
    """
    exponent = options.power(power)
    pair = read_comparison(actual, forecasts, exponent)
    rule, scaled = options.criterion(criterion, _WEIGHTED), options.switch("debias", debias)
    if scaled and exponent == 0:
        raise InputError(
            "debias: with a power of 0, weights cannot include the scaling. Use a power of 1, or "
            "COMBINE_FORECAST.",
            "#NUM!",
        )
    weights = _blend(pair, rule, exponent, allow_negative, scaled).weights(exponent)
    return pair.block.turned([weights.tolist()])


@worksheet_function
def COMBINE_FORECAST(
    actual: Actual,
    forecasts: Forecasts,
    criterion: AnyCriterion = None,
    power: Power = None,
    allow_negative: AllowNegative = None,
    debias: Debias = None,
) -> Rows:
    """The combined forecast of each period, future ones too, from when every method has begun until
    the first of them ends.

    A period in which a method missed its forecast is left out of the fit. There the others share
    its weight, in proportion to their own.
    """
    exponent = options.power(power)
    pair = read_comparison(actual, forecasts, exponent)
    rule = options.criterion(criterion, (*_WEIGHTED, *rules.MIDDLE_RULES))
    table, scaled = pair.block.numbers[pair.block.common], options.switch("debias", debias)
    if rule in rules.MIDDLE_RULES:
        combined = rules.middle(table * _factors(pair, scaled), rule, exponent)
    else:
        combined = _blend(pair, rule, exponent, allow_negative, scaled).of(table, exponent)
    return pair.block.lined_up(combined, pair.block.common.start)


@worksheet_function
def GIOWA_WEIGHTS(
    actual: Actual,
    forecasts: Forecasts,
    criterion: Criterion = None,
    power: Power = None,
    inducing: Inducing = None,
) -> Rows:
    """Induced weights by rank: for each period's best method, its second best, and so on."""
    pair, weights, _ = _induced(actual, forecasts, criterion, power, inducing)
    return pair.block.turned([weights.ranks.tolist()])


@worksheet_function
def GIOWA_PERIOD_WEIGHTS(
    actual: Actual,
    forecasts: Forecasts,
    criterion: Criterion = None,
    power: Power = None,
    inducing: Inducing = None,
) -> Rows:
    """The induced weight that each method had in each period, lined up with the forecasts."""
    pair, weights, _ = _induced(actual, forecasts, criterion, power, inducing)
    return pair.block.placed(weights.periods, pair.fitted)


@worksheet_function
def GIOWA_FUTURE_WEIGHTS(
    actual: Actual,
    forecasts: Forecasts,
    criterion: Criterion = None,
    power: Power = None,
    inducing: Inducing = None,
) -> Rows:
    """One weight for each method in periods with no actual yet: its mean induced weight."""
    pair, weights, _ = _induced(actual, forecasts, criterion, power, inducing)
    return pair.block.turned([weights.future.tolist()])


@worksheet_function
def GIOWA_FORECAST(
    actual: Actual,
    forecasts: Forecasts,
    criterion: Criterion = None,
    power: Power = None,
    inducing: Inducing = None,
) -> Rows:
    """The induced combination of every period. Past periods are ranked with hindsight, so they
    look better than future ones will be: judge it by COMBINE_BACKTEST.

    In a period in which a method missed its forecast, the others share the future weights.
    """
    pair, weights, exponent = _induced(actual, forecasts, criterion, power, inducing)
    rows = pair.block.common
    by_period = weights.over(rows.stop - rows.start, pair.fitted - rows.start)
    blend = Blend(by_period, _factors(pair, debias=False))
    return pair.block.lined_up(blend.of(pair.block.numbers[rows], exponent), rows.start)


@worksheet_function
def ERROR_WEIGHTS(
    errors: Annotated[object, "Each method's errors (actual less forecast), side by side."],
    criterion: Criterion = None,
    inducing: Annotated[
        object, "Values that rank the methods in each period. With them, the weights are by rank."
    ] = None,
) -> Rows:
    """Optimal weights from errors alone: one for each method or, with inducing values, each rank.

    Headings tell which way the periods run. Without them, the longer side is taken for the periods.
    """
    block = read_errors(errors)
    periods = block.complete_periods(block.common)
    table = block.numbers[periods]
    if not options.is_omitted(inducing):
        table = ranked(table, order_by_inducing(read_inducing(inducing, block, periods)))
    weights = shared(optimal_weights, table, options.criterion(criterion, OBJECTIVES))
    return block.turned([weights.tolist()])


@worksheet_function
def ERROR_MATRIX(
    actual: Actual,
    forecasts: Forecasts,
    power: Power = None,
    induced: Annotated[
        object, "TRUE for the matrix of ranks, not methods. FALSE by default."
    ] = None,
) -> Rows:
    """The error information matrix: the sum of the products of each two methods' errors."""
    exponent = options.power(power)
    pair = read_comparison(actual, forecasts, exponent)
    errors = power_errors(pair.actual, pair.forecasts, exponent).values
    if options.switch("induced", induced):
        errors = ranked(errors, order_by_error(pair.actual, pair.forecasts))
    return rows_of(finite(errors.T @ errors))


def _factors(pair: Pair, debias: bool) -> Floats:
    if not debias:
        return np.ones(len(pair.block.spans))
    return shared(debiasing_factors, pair.actual, pair.forecasts)


def _blend(pair: Pair, criterion: str, power: float, allow_negative: object, debias: bool) -> Blend:
    negative = options.switch("allow_negative", allow_negative)
    actual, forecasts, factors = pair.actual, pair.forecasts, _factors(pair, debias)
    if criterion == "AUTO":
        # The evidence is about weights that are never negative.
        criterion, negative = shared(recommend, actual, forecasts, power, debias).criterion, False
    errors = power_errors(actual, forecasts * factors if debias else forecasts, power).scaled
    return Blend(shared(rules.fixed_weights, errors, criterion, negative), factors)


def _induced(
    actual: object, forecasts: object, criterion: object, power: object, inducing: object
) -> tuple[Pair, InducedWeights, float]:
    exponent = options.power(power)
    pair = read_comparison(actual, forecasts, exponent)
    rule = options.criterion(criterion, OBJECTIVES)
    if options.is_omitted(inducing):
        order = order_by_error(pair.actual, pair.forecasts)
    else:
        order = order_by_inducing(read_inducing(inducing, pair.block, pair.fitted))
    errors = power_errors(pair.actual, pair.forecasts, exponent).scaled
    return pair, shared(induced_weights, errors, order, rule), exponent
