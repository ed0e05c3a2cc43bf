"""What every model shares."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]
Mask = NDArray[np.bool_]
_TOO_LARGE = (
    "The result is too large to show. Use a larger unit, a shorter horizon or a smaller power."
)


class NoAnswerError(ArithmeticError):
    """Well-formed numbers for which the mathematics has no value. The message says why."""


def lowest(values: Floats) -> float:
    """As numpy's `min`, in a fifth of its time for the few figures of a line."""
    return values.item(values.argmin())


def highest(values: Floats) -> float:
    return values.item(values.argmax())


def unit_of(values: Floats) -> float:
    """A power of two near the largest magnitude: dividing by it is exact and tames any unit."""
    largest = highest(np.abs(values))
    return math.ldexp(1.0, math.frexp(largest)[1] - 1) if largest else 1.0


def units_of(rows: Floats) -> Floats:
    """The `unit_of` each row."""
    largest = np.abs(rows).max(axis=1)
    return np.where(largest, np.ldexp(1.0, np.frexp(largest)[1] - 1), 1.0)


def mean(values: Floats) -> float:
    """As numpy's, in a third of its time for the few figures of a line."""
    return float(np.add.reduce(values) / len(values))


def gaps_as_zero(values: Floats) -> Floats:
    """The values with 0 for NaN, in a fraction of the time that `np.nan_to_num` takes."""
    filled = np.array(values, float)
    filled[np.isnan(filled)] = 0.0
    return filled


def finite(values: Floats) -> Floats:
    """The values, which are refused if any is infinite or NaN."""
    if np.count_nonzero(np.isfinite(values)) < values.size:
        raise NoAnswerError(_TOO_LARGE)
    return values


def not_infinite(values: Floats) -> Floats:
    """The values, which may be NaN but are refused if any is infinite."""
    if np.count_nonzero(np.isinf(values)):
        raise NoAnswerError(_TOO_LARGE)
    return values
