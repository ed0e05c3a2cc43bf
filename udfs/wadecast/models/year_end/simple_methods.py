"""The simple forecasts that a controller would work out by hand, such as a run rate."""

from enum import StrEnum

import numpy as np

from wadecast.models.common import Floats

_MAX_YEARS_AVERAGED = 3


class Method(StrEnum):
    """A way to forecast the remaining periods. Its value is its description in reports."""

    MODEL = "the statistical forecast"
    GROWN = "last year, grown as so far"
    EARLIER_YEARS = "the same periods of earlier years"
    AVERAGE = "the average of the last year"
    RECENT = "the recent average"
    LEFT_OF_LAST_YEAR = "what remains of last year's total"
    LEFT_OF_BUDGET = "what remains of the budget"
    BUDGET = "the budget for the periods to go"


def simple_forecasts(y: Floats, periods_per_year: int, periods_left: int) -> dict[Method, Floats]:
    """Forecast the remaining periods by each simple method that the history is long enough for.

    `y` is one line's history, or has a row for each line.
    """
    if periods_left > periods_per_year:
        a_year = simple_forecasts(y, periods_per_year, periods_per_year)
        steps = np.arange(periods_left) % periods_per_year
        return {method: values[..., steps] for method, values in a_year.items()}

    def average_of_last(periods: int) -> Floats:
        average: Floats = y[..., -periods:].mean(axis=-1, keepdims=True)
        return average.repeat(periods_left, axis=-1)

    forecasts = {
        Method.AVERAGE: average_of_last(periods_per_year),
        Method.RECENT: average_of_last(max(2, periods_per_year // 4)),
    }
    known = y.shape[-1]
    if known < periods_per_year:
        return forecasts
    starts = range(known - periods_per_year, -1, -periods_per_year)[:_MAX_YEARS_AVERAGED]
    same_periods = np.array([y[..., start : start + periods_left] for start in starts])
    forecasts[Method.EARLIER_YEARS] = same_periods.mean(axis=0)
    year_start = known - (periods_per_year - periods_left)
    last_year = y[..., max(0, year_start - periods_per_year) : year_start]
    so_far = y[..., year_start:]
    forecasts[Method.GROWN] = same_periods[0] * (1 + _growth(last_year, so_far, periods_left))
    if year_start >= periods_per_year:
        forecasts[Method.LEFT_OF_LAST_YEAR] = spread_remainder(
            _sums(last_year), _sums(so_far), same_periods[0]
        )
    return forecasts


def _growth(last_year: Floats, so_far: Floats, periods_left: int) -> Floats:
    """Return the year to date's gain on last year, over the size of all last year, within ±1.

    Dividing by the whole year keeps a small start from giving a huge rate.
    """
    same_periods, size = last_year[..., :-periods_left], _sums(np.abs(last_year))
    gain = _sums(so_far[..., so_far.shape[-1] - same_periods.shape[-1] :]) - _sums(same_periods)
    growth: Floats = gain * np.sign(_sums(last_year)) / np.where(size, size, 1.0)
    return growth.clip(-1, 1)


def spread_remainder(total: Floats | float, so_far: Floats | float, pattern: Floats) -> Floats:
    """Spread what is left of a year's total in proportion to `pattern`; zeros if it is overrun."""
    left = np.where((total - so_far) * total > 0, total - so_far, 0.0)
    sizes = np.where(pattern.any(axis=-1, keepdims=True), np.abs(pattern), 1.0)
    spread: Floats = left * (sizes / _sums(sizes))
    return spread


def _sums(values: Floats) -> Floats:
    """Sum each line's periods, and return the sums as a column."""
    sums: Floats = values.sum(axis=-1, keepdims=True)
    return sums
