"""Forecasts that are kept in the opposite sign to their actuals, as a budget beside a ledger is."""

import numpy as np

from wadecast.models.common import Floats, Indexes
from wadecast_books.apply.archive_figures import Figures

_FEWEST_PERIODS = 3
_MOST_MISS = 0.5  # of the actuals' size, once the sign is turned


def find_turned(figures: Figures) -> frozenset[tuple[str, str]]:
    """Return each line and forecaster's label whose figures fit the actuals only if turned."""
    lines, labels = figures.line.texts, figures.forecaster.texts
    actual = figures.actuals[figures.line.codes, figures.period]
    pairs = figures.line.codes * len(labels) + figures.forecaster.codes
    places = (divmod(pair, len(labels)) for pair in turned_groups(actual, figures.value, pairs))
    return frozenset((lines[line], labels[label]) for line, label in places)


def turned_groups(actual: Floats, forecast: Floats, groups: Indexes) -> list[int]:
    """Return the groups whose forecasts fit only if turned. All three have an entry for each."""
    is_judged = np.abs(actual * forecast) > 0
    actual, forecast, groups = actual[is_judged], forecast[is_judged], groups[is_judged]
    counts, misses = np.bincount(groups), np.bincount(groups, abs(actual + forecast))
    # A line that swings about zero, as growth may, can be missed in sign by honest forecasts.
    has_one_sign = np.abs(np.bincount(groups, np.sign(forecast))) == counts
    is_near = misses < _MOST_MISS * np.bincount(groups, abs(actual))
    turned: list[int] = np.flatnonzero(
        (counts >= _FEWEST_PERIODS) & has_one_sign & is_near
    ).tolist()
    return turned
