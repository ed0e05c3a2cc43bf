"""What a line of the books is."""

from enum import Enum


class LineKind(Enum):
    """The values are those of the JSON."""

    INCOME = "income"  # and a profit, of which more is better too
    COST = "cost"
    BALANCE = "balance"
    OTHER = "other"  # a count, a ratio, or an amount of which nothing tells the kind

    @property
    def effect(self) -> int:
        """What more of it does to the profit."""
        return 1 if self is LineKind.INCOME else -1 if self is LineKind.COST else 0
