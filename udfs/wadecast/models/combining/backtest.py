"""What each combination would have forecast, knowing only the periods before."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wadecast.models.accuracy import mae, mape, rmse
from wadecast.models.combining import induced
from wadecast.models.combining.blend import fit_blends
from wadecast.models.combining.optimal import OBJECTIVES, optimal_weights
from wadecast.models.combining.power import power_errors, power_mean
from wadecast.models.combining.rules import (
    MIDDLE_RULES,
    WEIGHT_RULES,
    fixed_weights,
    middle,
    shrunk,
)
from wadecast.models.common import Floats, Indexes
from wadecast.models.significance import diebold_mariano

INDUCED = "GIOWA "
COMBINATIONS = (
    *WEIGHT_RULES,
    *MIDDLE_RULES,
    *OBJECTIVES,
    *(INDUCED + criterion for criterion in OBJECTIVES),
)
USUAL_MIN_HISTORY = 6
MOST_REFITS = 120
_FEWEST_REFITS = 8
# One fit costs about periods × methods². This much in all keeps a backtest to seconds.
_WORK_ALLOWED = 20_000_000


@dataclass(frozen=True)
class Backtest:
    """Each combination's forecasts of the periods from `start` on."""

    start: int
    refits: int
    forecasts: dict[str, Floats]


@dataclass(frozen=True)
class Score:
    mae: float
    rmse: float
    mape: float
    p_value: float  # against the plain mean


def default_min_history(periods: int) -> int:
    return min(USUAL_MIN_HISTORY, (periods + 1) // 2)


def scores(actual: Floats, forecasts: Floats, tried: Backtest, lead: int = 0) -> list[Score]:
    """The out-of-sample errors of each single method, and then of each combination tried."""
    seen, mean = actual[tried.start :], tried.forecasts["MEAN"]
    return [
        Score(
            mae(seen, made),
            rmse(seen, made),
            mape(seen, made),
            math.nan if made is mean else diebold_mariano(seen, made, mean, lead),
        )
        for made in (*forecasts[tried.start :].T, *tried.forecasts.values())
    ]


def backtest(
    actual: Floats,
    forecasts: Floats,
    start: int,
    power: float = 1.0,
    combinations: Sequence[str] = COMBINATIONS,
    order: induced.Order | None = None,
    known: Indexes | None = None,
) -> Backtest:
    """`known` counts, for each period, those whose actuals were in when it was forecast. By
    default that is all the earlier ones.
    """
    origins = _origins(start, *forecasts.shape)
    histories = origins if known is None else known[origins].tolist()
    if order is None:
        order = induced.order_by_error(actual, forecasts)
    weighted = [name for name in combinations if name not in MIDDLE_RULES]
    fits = np.array(list(_refits(actual, forecasts, power, order, histories, weighted)))
    spans = np.diff([*origins, len(actual)])
    tested = forecasts[start:]
    results = {
        name: middle(tested, name, power)
        if name in MIDDLE_RULES
        else power_mean(tested, fits[:, weighted.index(name)].repeat(spans, axis=0), power)
        for name in combinations
    }
    return Backtest(start, len(origins), results)


def blend_backtest(
    actual: Floats,
    forecasts: Floats,
    start: int,
    power: float,
    criteria: Sequence[str],
    debias: bool,
) -> Backtest:
    """For methods that lack periods or are scaled. The factors too know only earlier periods."""
    origins = _origins(start, *forecasts.shape)
    made: dict[str, list[Floats]] = {name: [] for name in criteria}
    for origin, stop in pairwise([*origins, len(actual)]):
        blends = fit_blends(actual[:origin], forecasts[:origin], criteria, power, debias)
        for name, blend in blends.items():
            made[name].append(blend.of(forecasts[origin:stop], power))
    return Backtest(start, len(origins), {name: np.concatenate(made[name]) for name in criteria})


def _origins(start: int, periods: int, methods: int) -> list[int]:
    """Where weights are fitted anew: every period, or on a long table whenever the history has
    grown by a set share. It depends on the table's shape alone, never on its figures.
    """
    allowed = min(MOST_REFITS, max(_FEWEST_REFITS, _WORK_ALLOWED // (periods * methods**2)))
    if periods - start <= allowed:
        return list(range(start, periods))
    return sorted(
        {round(period) for period in np.geomspace(start, periods, allowed, endpoint=False)}
    )


def _refits(
    actual: Floats,
    forecasts: Floats,
    power: float,
    order: induced.Order,
    origins: list[int],
    names: list[str],
) -> Iterator[list[Floats]]:
    """For each origin, the weight that each named combination gives each method."""
    solved: dict[str, Floats] = {}
    fitted = 0
    for origin in origins:
        errors = power_errors(actual[:origin], forecasts[:origin], power).scaled
        by_rank = induced.ranked(errors, order[:origin])
        ranks_held = np.argsort(order[:origin], axis=1)
        for name in names:
            criterion = name.removeprefix(INDUCED)
            table = errors if criterion == name else by_rank
            if criterion in OBJECTIVES and not _stands(solved.get(name), table, fitted, criterion):
                solved[name] = optimal_weights(table, criterion)
        weights = []
        for name in names:
            if name.startswith(INDUCED):
                weights.append(solved[name][ranks_held].mean(axis=0))
            elif name == "SHRUNK" and "SSE" in solved:
                weights.append(shrunk(solved["SSE"], origin))
            else:
                weights.append(solved[name] if name in solved else fixed_weights(errors, name))
        fitted = origin
        yield weights


def _stands(weights: Floats | None, errors: Floats, fitted: int, criterion: str) -> bool:
    """Whether weights are still optimal: new periods inside the old extremes change nothing."""
    if weights is None or criterion not in ("MAX", "RANGE"):
        return False
    combined = errors @ weights
    return OBJECTIVES[criterion](combined) <= OBJECTIVES[criterion](combined[:fitted])
