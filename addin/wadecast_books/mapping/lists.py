"""Every decision about a list, as plain data. With the list itself, this alone gives its panel.

Columns are given by their headings, and rows by their places on the sheet, counted from 0.
"""

from dataclasses import dataclass
from typing import NamedTuple

from wadecast_books.remarks import Remark
from wadecast_books.tables.panel import Naming, Postings, Role, Unfinished


@dataclass(frozen=True)
class Dates:
    column: str
    years: str | None = None  # for months or quarters that have no year of their own
    counts_months: bool = False  # bare numbers up to 12 are the months of one year
    # Rows without a date that take the one above them, as a journal dates each entry once.
    carried_rows: frozenset[int] = frozenset()


class Term(NamedTuple):
    column: str
    sign: int = 1
    is_credit: bool = False  # it belongs to the credit account, where a row names two
    times: str | None = None  # a column of prices


@dataclass(frozen=True)
class Amount:
    """One amount of each row, as a sum of its columns."""

    name: str
    terms: tuple[Term, ...]
    version: str = ""  # of a plan, which has the name of its actual
    is_balance: bool = False  # or a price or a rate, which cannot be summed either

    @property
    def columns(self) -> list[str]:
        return [column for term in self.terms for column in (term.column, term.times) if column]


@dataclass(frozen=True)
class NumberColumns:
    """The columns that show a list's decimal mark."""

    names: tuple[str, ...] = ()
    # If not, each is read by itself, and the others only settle a doubt.
    are_read_together: bool = False


@dataclass(frozen=True)
class Among:
    """The rows in which a column holds one of some texts, or else those in which it does not."""

    column: str
    texts: tuple[str, ...]
    is_negated: bool = False


@dataclass(frozen=True)
class Latest:
    """Each period's rows from the last report of it."""

    column: str


Condition = Among | Latest


@dataclass(frozen=True)
class Sign:
    postings: Postings = Postings.AS_WRITTEN  # what the figures mean, once the rest is applied
    is_turned: bool = False
    negative_where: Among | None = None


class Rate(NamedTuple):
    currency: str  # in capitals
    month: int | None  # as `periods.spans.bucket` counts; None for a rate that always holds
    rate: float


@dataclass(frozen=True)
class Conversion:
    """Exchange rates, in a column or as a table. The home currency may have none."""

    currency_column: str
    rate_column: str | None = None
    table: tuple[Rate, ...] = ()
    divides: bool = False


class Section(NamedTuple):
    """The rows that stand under a title, such as an account's name in a general ledger."""

    title: str
    parents: str  # the titles that this one stands under
    start: int
    stop: int


class AccountSide(NamedTuple):
    keys: tuple[str, ...] = ()  # rows that agree in all of these columns are of one account
    names: tuple[str, ...] = ()  # the columns that name it


class Account(NamedTuple):
    key: tuple[str, ...]  # its labels in the key columns, as `label_key` gives them
    naming: Naming
    is_balance: bool = False  # it is on the balance sheet, so its opening balance counts


@dataclass(frozen=True)
class Accounts:
    # The second side, if each row names two accounts, is the one that is credited.
    sides: tuple[AccountSide, ...] = (AccountSide(),)
    known: tuple[Account, ...] = ()  # in the order of their lines
    sections: tuple[Section, ...] = ()
    is_bank_statement: bool = False  # the two known accounts are money in and money out


class Version(NamedTuple):
    role: Role
    name: str  # empty for the actuals
    labels: tuple[str, ...]  # those that mark its rows


class Versions(NamedTuple):
    column: str
    known: tuple[Version, ...]  # rows of any other version are not read


class RunningBalance(NamedTuple):
    column: str
    direction: int  # 1 if the balance rises by each amount, and -1 if it falls
    is_newest_first: bool


class Start(NamedTuple):
    """What an account held before its first posting, as its running balance shows."""

    account: int  # among the known ones
    row: int
    amount: float  # before the sign is turned


@dataclass(frozen=True)
class ListMapping:
    dates: Dates
    every: str | None  # "day", "week" or "month"; None if the list has periods of its own
    amounts: tuple[Amount, ...]  # the actuals, and then their plans
    # Whether its lines are plain series, and no accounts. `ledgers.lines` says what that changes.
    is_series: bool = False
    numbers: NumberColumns = NumberColumns()
    accounts: Accounts = Accounts()
    sign: Sign = Sign()
    conversion: Conversion | None = None
    conditions: tuple[Condition, ...] = ()
    versions: Versions | None = None
    # The rows of one part of the business. The others count as nil, so the lines stay the same.
    part: Among | None = None
    # The rows that are no trading.
    total_rows: frozenset[int] = frozenset()  # with balances that count nowhere
    opening_rows: frozenset[int] = frozenset()  # these count for balance-sheet accounts alone
    # For each side, rows that belong to their period and add nothing, such as closing entries.
    unposted_rows: tuple[frozenset[int], ...] = ()
    # What makes balances of postings.
    starts: tuple[Start, ...] = ()
    known_starts: frozenset[Naming] = frozenset()  # cash accounts whose first period holds theirs
    bank_balance: RunningBalance | None = None
    unfinished: Unfinished | None = None
    # Columns that are not summed, but tell something.
    label_columns: tuple[str, ...] = ()  # any numbers in these are periods or names
    event_columns: tuple[str, ...] = ()
    fiscal_year_columns: tuple[str, ...] = ()
    fiscal_month_columns: tuple[str, ...] = ()
    # Summing puts its own remarks, on the dates and the numbers, between these two.
    opening_remarks: tuple[Remark, ...] = ()
    closing_remarks: tuple[Remark, ...] = ()

    @property
    def amount_columns(self) -> list[str]:
        return [column for amount in self.amounts for column in amount.columns]
