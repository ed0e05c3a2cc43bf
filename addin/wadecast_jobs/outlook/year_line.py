"""One line's year."""

from dataclasses import dataclass
from functools import cached_property

from wadecast.models.common import Floats
from wadecast_jobs.assumptions.applying.projections import LineShare
from wadecast_jobs.forecast.books import Account


@dataclass(frozen=True)
class Basis:
    """What the forecast of a line rests on, if it is not worked out from others."""

    text: str
    budget_share: float | None
    line_share: LineShare | None


@dataclass(frozen=True)
class YearLine:
    """A line's figures for the year. NaN stands for a missing figure."""

    account: Account
    values: Floats  # for each of the year's periods
    to_date: float
    to_go: float
    full_year: float
    lower: float
    upper: float
    last_year: float
    budget: float
    chance: float  # of being at or above budget
    chance_of_growth: float  # of being at or above last year
    direction: int  # 1 if more is better, −1 if less is, 0 if that cannot be told
    basis: Basis | None  # None if it is worked out from others

    @cached_property
    def name(self) -> str:
        return self.account.name

    @property
    def part(self) -> str:
        """The part of the business that it belongs to, or "" for the whole."""
        return self.account.line.part_of_business
