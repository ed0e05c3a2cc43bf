"""Random double-entry books, and the shapes in which accounting packages export them.

    books = random_books(seed=3)
    path = write_export(folder, EXPORTS["flag"](books))

Each export of the same books has the same `books.profit()`.
"""

import calendar
import datetime as dt
import itertools
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tests.samples import write_xlsx


class Account(NamedTuple):
    code: int
    name: str
    type: str

    @property
    def is_trading(self):
        return self.type in ("Income", "Expense")


BANK = Account(1000, "Bank", "Asset")
DEBTORS = Account(1100, "Accounts receivable", "Asset")
CREDITORS = Account(2000, "Accounts payable", "Liability")
CAPITAL = Account(3000, "Share capital", "Equity")
RETAINED = Account(3100, "Retained earnings", "Equity")
INCOME = [
    Account(4000, "Sales", "Income"),
    Account(4100, "Service revenue", "Income"),
    Account(4900, "Interest income", "Income"),
]
COSTS = [
    Account(5000, "Purchases", "Expense"),
    Account(6000, "Wages", "Expense"),
    Account(6100, "Rent", "Expense"),
    Account(6200, "Insurance", "Expense"),
    Account(6300, "Advertising", "Expense"),
]
ACCOUNTS = [BANK, DEBTORS, CREDITORS, CAPITAL, RETAINED, *INCOME, *COSTS]


class Entry(NamedTuple):
    date: dt.date
    debit: Account
    credit: Account
    amount: float
    memo: str


class Posting(NamedTuple):
    number: int  # of its entry
    date: dt.date
    account: Account
    amount: float  # negative for a credit
    memo: str

    @property
    def sides(self):
        return [self.amount, None] if self.amount >= 0 else [None, -self.amount]


@dataclass(frozen=True)
class Books:
    months: list[str]  # such as "2024-01"
    entries: list[Entry]  # oldest first

    def postings(self):
        for number, entry in enumerate(self.entries, 1):
            yield Posting(number, entry.date, entry.debit, entry.amount, entry.memo)
            yield Posting(number, entry.date, entry.credit, -entry.amount, entry.memo)

    def movements(self):
        """Debits less credits in each month, for each account that has postings."""
        sums = defaultdict(lambda: np.zeros(len(self.months)))
        for posting in self.postings():
            sums[posting.account][self.months.index(f"{posting.date:%Y-%m}")] += posting.amount
        return {account: sums[account].round(2) for account in ACCOUNTS if account in sums}

    def profit(self):
        """For each month."""
        return -sum(sums for account, sums in self.movements().items() if account.is_trading)


def random_books(seed, months=21, first_year=2024):
    """From January on. Every month is whole: the wages are paid on its last day."""
    rng = np.random.default_rng(seed)
    income = [INCOME[0], *(account for account in INCOME[1:] if rng.random() < 0.6)]
    costs = [*COSTS[:2], *(account for account in COSTS[2:] if rng.random() < 0.7)]
    sizes = {account: rng.uniform(1500, 4000) for account in income}
    sizes |= {account: rng.uniform(200, 900) for account in costs}
    entries, labels = [], []
    for count in range(months):
        year, month = first_year + count // 12, count % 12 + 1
        labels.append(f"{year}-{month:02}")
        entries += _month_of_entries(rng, year, month, sizes)
    return Books(labels, sorted(entries, key=lambda entry: entry.date))


def _month_of_entries(rng, year, month, sizes):
    end = dt.date(year, month, calendar.monthrange(year, month)[1])
    for account, size in sizes.items():
        for _ in range(rng.integers(2, 5)):
            day = end.replace(day=int(rng.integers(1, 25)))
            paid = day + dt.timedelta(int(rng.integers(0, 4)))
            amount = round(float(size * rng.uniform(0.7, 1.3)), 2)
            number = rng.integers(1000, 9999)
            if account.name == "Wages":
                yield Entry(end, account, BANK, amount, f"Payslip {number}")
            elif account.type == "Income":
                yield Entry(day, DEBTORS, account, amount, f"Invoice {number}")
                yield Entry(paid, BANK, DEBTORS, amount, f"Receipt {number}")
            else:
                yield Entry(day, account, CREDITORS, amount, f"Bill {number}")
                yield Entry(paid, CREDITORS, BANK, amount, f"Payment {number}")
    if rng.random() < 0.3:
        yield Entry(end.replace(day=20), INCOME[0], DEBTORS, 75.5, f"Credit note {month}")


# Each export gives its sheets by name, the ledger first.


def debit_and_credit(books):
    rows = [
        [posting.number, posting.date, posting.account.name, posting.memo, *posting.sides]
        for posting in books.postings()
    ]
    return {"Journal": [["Entry no", "Date", "Account", "Memo", "Debit", "Credit"], *rows]}


def flag(books):
    rows = [
        [
            posting.date,
            posting.account.code,
            posting.account.name,
            "S" if posting.amount > 0 else "H",
            abs(posting.amount),
        ]
        for posting in books.postings()
    ]
    return {"Journal": [["Date", "Account no", "Account name", "S/H", "Amount"], *rows]}


def signed(books):
    rows = [
        [posting.date, f"{posting.account.code} {posting.account.name}", posting.amount]
        for posting in books.postings()
    ]
    return {"Journal": [["Posting date", "Account", "Amount"], *rows[::-1]]}


def two_accounts(books):
    rows = [
        [entry.date, entry.debit.name, entry.credit.name, entry.amount, entry.memo]
        for entry in books.entries
    ]
    return {"Journal": [["Date", "Debit account", "Credit account", "Amount", "Memo"], *rows]}


def sectioned(books):
    """Each account is in its natural sign, with a running balance, as from QuickBooks."""
    rows = [["General Ledger"], [], [None, "Date", "Memo", "Amount", "Balance"]]
    for account in books.movements():
        sign = 1 if account.type in ("Asset", "Expense") else -1
        rows.append([account.name])
        balance = 0
        for posting in books.postings():
            if posting.account == account:
                balance = round(balance + sign * posting.amount, 2)
                rows.append([None, posting.date, posting.memo, sign * posting.amount, balance])
        rows.append([f"Total for {account.name}", None, None, balance])
    return {"Ledger": rows}


def keys_and_chart(books):
    keys = {account: 10 * place for place, account in enumerate(ACCOUNTS, 1)}
    rows = [[posting.date, keys[posting.account], posting.amount] for posting in books.postings()]
    chart = [[key, account.name, account.type] for account, key in keys.items()]
    return {
        "GL": [["Date", "Account_key", "Amount"], *rows],
        "Chart of accounts": [["Account_key", "Account", "Class"], *chart],
    }


OPENING_CASH = 25_000.0


def opened_and_closed(books, closing_memo="Journal"):
    """With a balance brought forward, and each December's entries that close the year."""
    eve = books.entries[0].date.replace(day=1) - dt.timedelta(1)
    entries = [Entry(eve, BANK, CAPITAL, OPENING_CASH, "Opening balance")]
    for year, own in itertools.groupby(books.entries, lambda entry: entry.date.year):
        of_year = replace(books, entries=list(own))
        entries += of_year.entries
        if f"{year}-12" not in books.months:
            continue
        for account, sums in of_year.movements().items():
            if account.is_trading:
                amount = round(float(sums.sum()), 2)
                entries.append(
                    Entry(dt.date(year, 12, 31), RETAINED, account, amount, closing_memo)
                )
    return debit_and_credit(replace(books, entries=entries))


def long_trial_balance(books):
    headings = ["Period", "Account code", "Account name", "Opening balance", "Debit", "Credit"]
    rows = [[*headings, "Closing balance"]]
    movements = books.movements()
    for place, month in enumerate(books.months):
        for account, sums in movements.items():
            net, before = float(sums[place]), round(float(sums[:place].sum()), 2)
            sides = [max(net, 0), max(-net, 0)]
            rows.append([month, account.code, account.name, before, *sides, round(before + net, 2)])
    return {"Trial balance": rows}


EXPORTS = {
    export.__name__: export
    for export in (
        debit_and_credit,
        flag,
        signed,
        two_accounts,
        sectioned,
        keys_and_chart,
        opened_and_closed,
        long_trial_balance,
    )
}


def write_export(folder, sheets):
    return write_xlsx(folder / "ledger.xlsx", None, sheets)
