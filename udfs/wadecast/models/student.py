"""Student's t for whole degrees of freedom, in closed form: loading SciPy takes longer than an
outlook does.
"""

import math
from functools import lru_cache

_HALVINGS = 60
_FAR_TAIL = 1e-4


def t_chance(t: float, freedom: int) -> float:
    """The chance of a value below t."""
    return (1 + _within(math.atan(t / math.sqrt(freedom)), freedom)) / 2


def t_distribution(t: float, freedom: int) -> float:
    """The same chance, but accurate however small it is, as a p-value must be.

    The series in `_within` would come to 1 if it never stopped. So the tail is the sum of the terms
    that it leaves out, which needs no subtraction.
    """
    chance = t_chance(t, freedom)
    if not chance < _FAR_TAIL:
        return chance
    squared_cosine = freedom / (freedom + t * t)
    ratio = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2 + 1))
    total, term, power = 0.0, squared_cosine ** (freedom / 2) * ratio / math.sqrt(math.pi), freedom
    while total + term > total:
        total += term
        term *= squared_cosine * (power + 1) / (power + 2)
        power += 2
    return math.sqrt(1 - squared_cosine) * total / 2


@lru_cache(maxsize=256)
def t_reach(level: float, freedom: int) -> float:
    """The t such that values between −t and t have the chance `level`."""
    low, high = 0.0, math.pi / 2
    for _ in range(_HALVINGS):
        angle = (low + high) / 2
        if _within(angle, freedom) < level:
            low = angle
        else:
            high = angle
    return math.sqrt(freedom) * math.tan((low + high) / 2)


def _within(angle: float, freedom: int) -> float:
    """The chance of a value between −t and t, where t = √freedom · tan(angle)."""
    cosine, is_odd = math.cos(angle), freedom % 2 == 1
    total, term = 0.0, cosine if is_odd else 1.0
    for power in range(freedom % 2, freedom - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    if is_odd:
        return (angle + math.sin(angle) * total) * 2 / math.pi
    return math.sin(angle) * total
