"""What a name, a code or a type says of an account."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from wadecast_addin.tables import words
from wadecast_addin.tables.kinds import LineKind


class Group(Enum):
    """Where an account stands within its kind, if that is known."""

    COST_OF_SALES = auto()
    CASH = auto()  # and bank accounts


class Hint(NamedTuple):
    kind: LineKind  # never OTHER
    why: str  # a whole sentence for a bookkeeper, such as: Its name has the word "wages".
    group: Group | None = None


def by_name(name: str) -> Hint | None:
    if words.COST.found_in(name):
        return Hint(LineKind.COST, "Its name says so.")
    return Hint(LineKind.INCOME, "Its name says so.") if words.INCOME.found_in(name) else None


def by_type(text: str) -> Hint | None:
    """From a type column's entry or a heading, if it names a class of accounts."""
    return by_name(text)


def by_code(accounts: Sequence[tuple[str, str]]) -> list[Hint | None]:
    """For each code and name, by the standard chart that they fit as a whole, if there is one."""
    return [None] * len(accounts)
