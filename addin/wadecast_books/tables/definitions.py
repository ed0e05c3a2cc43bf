"""How a line is worked out from others. Lines refer to each other by name."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Sum:
    parts: Mapping[str, int]  # each with its sign


@dataclass(frozen=True)
class Ratio:
    numerator: str
    denominator: str
    factor: float  # 100 for a percentage kept as 45 and not as 0.45; negative for a cost's share


@dataclass(frozen=True)
class Share:
    """A rate times another line, as the sheet's own formula has it: tax at 25 % of the profit.

    With `prices`, it is a product of lines: revenue is the units times their price.
    """

    of: str
    factor: float  # with its sign
    only_of_gains: bool = False  # it is nil in a period in which that line is below zero
    prices: tuple[str, ...] = ()  # further lines that it is multiplied by


@dataclass(frozen=True)
class RollForward:
    """A balance that moves by the sum of other lines."""

    flows: Mapping[str, int]  # each with its sign
    opens: bool  # it is an opening balance, and so moves by the flows of the period before


Definition = Sum | Ratio | Share | RollForward


def sum_of(parts: Mapping[str, int]) -> Sum | None:
    """Return the sum of these lines, or None if there are none."""
    return Sum(parts) if parts else None
