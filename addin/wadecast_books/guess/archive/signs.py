"""Forecasts that are kept in the opposite sign to their actuals, as a budget beside a ledger is."""

import numpy as np

from wadecast_books.apply.archive_figures import Figures

_FEWEST_PERIODS = 3
_MOST_MISS = 0.5  # of the actuals' size, once the sign is turned


def find_turned(figures: Figures) -> frozenset[tuple[str, str]]:
    """Return each line and forecaster's label whose figures fit the actuals only if turned."""
    actual = figures.actuals[figures.line.codes, figures.period]
    is_judged = np.abs(actual * figures.value) > 0
    actual, value = actual[is_judged], figures.value[is_judged]
    lines, labels = figures.line.texts, figures.forecaster.texts
    pairs = (figures.line.codes * len(labels) + figures.forecaster.codes)[is_judged]
    # A line that swings about zero, as growth may, can be missed in sign by honest forecasts.
    is_turned = (
        (np.bincount(pairs) >= _FEWEST_PERIODS)
        & (np.abs(np.bincount(pairs, np.sign(value))) == np.bincount(pairs))
        & (np.bincount(pairs, abs(actual + value)) < _MOST_MISS * np.bincount(pairs, abs(actual)))
    )
    places = (divmod(pair, len(labels)) for pair in np.flatnonzero(is_turned).tolist())
    return frozenset((lines[line], labels[label]) for line, label in places)
