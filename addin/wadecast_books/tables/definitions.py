"""How a line is worked out from others. Lines refer to each other by name."""

from collections.abc import Mapping
from dataclasses import dataclass, replace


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


@dataclass(frozen=True)
class SumOfParts:
    """A line of the whole business that adds up the same line of its parts. It is no total."""

    lines: Mapping[str, int]  # each with its sign


Definition = Sum | Ratio | Share | RollForward | SumOfParts


def renamed(definition: Definition | None, names: Mapping[str, str]) -> Definition | None:
    """Return the definition with its lines under new names. A sum loses those that have none."""
    match definition:
        case Sum(parts):
            return sum_of({names[name]: sign for name, sign in parts.items() if name in names})
        case Ratio(above, below, factor) if names.keys() >= {above, below}:
            return Ratio(names[above], names[below], factor)
        case Share(of, prices=prices) if names.keys() >= {of, *prices}:
            return replace(definition, of=names[of], prices=tuple(names[name] for name in prices))
        case RollForward(flows, opens) if names.keys() >= flows.keys():
            return RollForward({names[name]: sign for name, sign in flows.items()}, opens)
    return None


def sum_of(parts: Mapping[str, int]) -> Sum | None:
    """Return the sum of these lines, or None if there are none."""
    return Sum(parts) if parts else None
