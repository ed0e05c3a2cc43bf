"""How likely a result is to be luck."""

import math

import numpy as np

from wadecast.models import solvers
from wadecast.models.common import Floats, unit_of


def two_sided_p(t: float, freedom: int) -> float:
    return 2 * solvers.current().t_distribution(-abs(t), freedom)


def diebold_mariano(actual: Floats, forecast: Floats, rival: Floats, lead: int = 0) -> float:
    """The two-sided p-value that two forecasts have the same mean squared error.

    One step ahead (lead 0), the Harvey-Leybourne-Newbold correction makes this a paired t test on
    the squared errors. At a longer lead, misses up to `lead` periods apart overlap, so their
    covariances count too, unless they would lower the variance. NaN for under lead + 2 periods.
    """
    count = len(actual)
    if count < lead + 2:
        return math.nan
    if np.all(np.abs(forecast - rival) <= 1e-12 * np.abs(rival)):
        return 1.0
    errors = actual - np.array([forecast, rival])
    gains = np.diff(np.square(errors / unit_of(errors)), axis=0)[0]
    mean, spread = float(gains.mean()), float(gains.std(ddof=1))
    if not spread:
        return 0.0 if mean else 1.0
    noise = (gains - mean) / spread
    overlap = sum(float(noise[lag:] @ noise[:-lag]) for lag in range(1, lead + 1)) / (count - 1)
    correction = (count - lead - 1) * (count - lead) / ((count - 1) * count)
    independent = count * correction / (1 + 2 * max(overlap, 0.0))
    return two_sided_p(mean / spread * math.sqrt(independent), count - 1)
