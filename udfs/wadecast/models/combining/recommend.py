"""AUTO: the plain mean, unless another combination has clearly done better out of sample."""

import math
from dataclasses import dataclass

import numpy as np

from wadecast.models.accuracy import rmse
from wadecast.models.combining import induced
from wadecast.models.combining.backtest import USUAL_MIN_HISTORY, Backtest, backtest, blend_backtest
from wadecast.models.common import Floats, Indexes
from wadecast.models.significance import diebold_mariano

CAUTIOUS = "MEAN"
# Few challengers, or one of them would win by luck.
CHALLENGERS = ("INVERSE_MSE", "SHRUNK", "SSE")
FEWEST_TESTED = 6
FEWEST_PERIODS = USUAL_MIN_HISTORY + FEWEST_TESTED
# Two-sided, and the challenger must be the better one: a one-sided test at 5 %.
CONVINCING_P = 0.10
_MOST_DECISIONS = 120


@dataclass(frozen=True)
class Recommendation:
    criterion: str
    tested: int  # periods of evidence; 0 when the history is too short to tell
    challenger: str = CAUTIOUS
    gain: float = 0.0  # the share by which the challenger's RMSE is below the mean's
    p_value: float = math.nan


def recommend(
    actual: Floats, forecasts: Floats, power: float = 1.0, debias: bool = False
) -> Recommendation:
    """A method may lack periods (NaN), as long as each period has some forecast."""
    if len(actual) < FEWEST_PERIODS:
        return Recommendation(CAUTIOUS, 0)
    return _decide(actual, _evidence(actual, forecasts, power, debias), len(actual))


def full_backtest(
    actual: Floats,
    forecasts: Floats,
    start: int,
    power: float,
    order: induced.Order | None = None,
    known: Indexes | None = None,
) -> Backtest:
    """The backtest of every combination and of AUTO, which also decides on known periods only.

    `known` is as in `backtest`.
    """
    earlier = np.arange(len(actual))
    known = earlier if known is None else known
    tried = backtest(actual, forecasts, start, power, order=order, known=known)
    chosen = tried.forecasts[CAUTIOUS].copy()
    if known[-1] >= FEWEST_PERIODS:
        is_usual = start == USUAL_MIN_HISTORY and np.array_equal(known, earlier)
        evidence = tried if is_usual else _evidence(actual, forecasts, power)
        first = max(start, int(np.searchsorted(known, FEWEST_PERIODS)))
        step = math.ceil((len(actual) - first) / _MOST_DECISIONS)
        for origin in range(first, len(actual), step):
            followed = tried.forecasts[_decide(actual, evidence, known[origin]).criterion]
            chosen[origin - start :] = followed[origin - start :]
    rows = {**tried.forecasts, "AUTO": chosen}
    rows["RECENT"] = rows.pop("RECENT")  # last, as workbooks refer to the other rows by position
    return Backtest(start, tried.refits, rows)


def _evidence(actual: Floats, forecasts: Floats, power: float, debias: bool = False) -> Backtest:
    criteria = (CAUTIOUS, *CHALLENGERS)
    if debias or np.isnan(forecasts).any():
        return blend_backtest(actual, forecasts, USUAL_MIN_HISTORY, power, criteria, debias)
    return backtest(actual, forecasts, USUAL_MIN_HISTORY, power, criteria)


def _decide(actual: Floats, evidence: Backtest, known: int) -> Recommendation:
    seen = actual[evidence.start : known]
    made = {name: evidence.forecasts[name][: len(seen)] for name in (CAUTIOUS, *CHALLENGERS)}
    errors = {name: rmse(seen, forecast) for name, forecast in made.items()}
    challenger = CHALLENGERS[int(np.argmin([errors[name] for name in CHALLENGERS]))]
    gain = 1 - errors[challenger] / errors[CAUTIOUS] if errors[CAUTIOUS] else 0.0
    p_value = diebold_mariano(seen, made[challenger], made[CAUTIOUS])
    criterion = challenger if gain > 0 and p_value < CONVINCING_P else CAUTIOUS
    return Recommendation(criterion, len(seen), challenger, gain, p_value)
