"""The books with what a forecast adds: each line's part in it, and the assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wadecast.models.common import gaps_as_zero
from wadecast_books import (
    Books,
    Column,
    Line,
    Measure,
    Question,
    Ratio,
    Request,
    Version,
    Year,
    ratios_of_prices,
)
from wadecast_jobs.assumptions.model import Assumptions
from wadecast_jobs.forecast.part_budgets import share_budget_among_parts
from wadecast_jobs.inputs import ReadingWithEntries


@dataclass(frozen=True)
class Account:
    """A line of the books: forecast by itself, or else worked out from others."""

    line: Line
    column: Column
    is_series: bool  # it was asked for, and is not headed as a total
    is_shown: bool  # false if it is here only as part of another
    sources: tuple[str, ...]  # the lines that it is worked out from; none if one is unusable

    @cached_property
    def name(self) -> str:
        return self.line.name

    @cached_property
    def typical_size(self) -> float:
        figures = self.column.figures
        return float((np.abs(gaps_as_zero(figures)) / len(figures)).sum())

    @property
    def parts(self) -> Mapping[str, int]:
        return self.line.parts

    @property
    def terms(self) -> Mapping[str, int]:
        """The lines that it adds up: a total's, or the same line of each part of the business."""
        return self.line.parts or self.line.in_parts

    @property
    def is_worked_out(self) -> bool:
        """Whether it follows from other lines of its own statement."""
        return bool(self.sources) and not self.line.in_parts


@dataclass(frozen=True)
class SetAside:
    name: str
    reason: str


@dataclass(frozen=True)
class BooksToForecast(Books):
    reading: ReadingWithEntries
    accounts: tuple[Account, ...]  # in the user's order
    set_aside: tuple[SetAside, ...]
    assumptions: Assumptions

    @property
    def request(self) -> Request:
        return self.reading.request

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.reading.mapping.questions

    @property
    def year(self) -> Year:
        """The year under way. Only books that were read for a year have one."""
        assert self.reading.mapping.year is not None
        return self.reading.mapping.year

    @property
    def periods_to_go(self) -> int:
        return int(self.year.periods.stop - self.year.known)

    @cached_property
    def accounts_by_name(self) -> Mapping[str, Account]:
        return {account.name: account for account in self.accounts}

    @property
    def columns(self) -> list[Column]:
        """The figures of the series that can be forecast."""
        return [account.column for account in self.accounts if account.is_series]

    @property
    def shown_sums(self) -> tuple[Account, ...]:
        return tuple(account for account in self.accounts if account.parts and account.is_shown)

    def ratio_of_sums(self, name: str) -> Ratio | None:
        """Return the line's ratio if it is of two flows, whose sums then give the year's ratio."""
        accounts = self.accounts_by_name
        ratio = accounts[name].line.ratio if accounts[name].sources else self._prices.get(name)
        names = (ratio.numerator, ratio.denominator) if ratio else ()
        return ratio if {accounts[name].line.measure for name in names} == {Measure.FLOW} else None

    @cached_property
    def _prices(self) -> Mapping[str, Ratio]:
        prices = ratios_of_prices(account.line for account in self.accounts)
        return {
            name: ratio
            for name, ratio in prices.items()
            if ratio.denominator in self.accounts_by_name
        }

    @cached_property
    def inputs_by_part(self) -> list[list[Account]]:
        """The accounts that are forecast by themselves. Each part's are judged among their own."""
        by_part: dict[str, list[Account]] = {}
        for account in self.accounts:
            if not account.sources:
                by_part.setdefault(account.line.part_of_business, []).append(account)
        return list(by_part.values())

    @cached_property
    def budget_to_follow(self) -> Version:
        """The budget, with figures also for the parts that have none of their own."""
        lines = {account.name: account.line for account in self.accounts}
        return share_budget_among_parts(self.budget, lines) if self.parts else self.budget
