"""Rows and accounts that are no income or cost, or that others already hold."""

import calendar
import datetime as dt

import numpy as np
import pytest

from tests.mapping.books import POWER, RENT, SALES, SO_FAR, WAGES, figures, statement
from tests.tables.postings import read_list
from wadecast_books.words.accounts.charts import by_code
from wadecast_books.words.accounts.values import Group

MONTHS = range(1, 7)
HEADINGS = ["Date", "Payee", "Category", "Amount"]
TRADING = [(3, "Marlow Cafe", "Sales", 5000), (31, "Staff", "Wages", -2000)]
PARTS = [(11, "Fenn", "Materials", -700), (11, "Fenn", "Stationery", -300)]


def day_of(month, day):
    return dt.date(2025, month, min(day, calendar.monthrange(2025, month)[1]))


def cash_book(*rows, headings=HEADINGS):
    """Each row is a day, some texts and an amount, which is 1 to 6 times as large in turn."""
    in_order = sorted(rows, key=lambda row: row[0])
    return [
        headings,
        *([day_of(n, day), *texts, n * size] for n in MONTHS for day, *texts, size in in_order),
    ]


def answer(desk):
    """The year so far, in a cash book's first month's amounts, and what is asked about."""
    found = desk.outlook()
    return found["headline"]["to_date"] / sum(MONTHS), found["asked"]


WHOLE = (11, "Fenn", "Split", -1000)
SPLITS = {
    "above its parts": [WHOLE, *PARTS],
    "below its parts": [*PARTS, WHOLE],
    "parts with memos of their own": [
        (11, "Fenn", "-SPLIT-", -1000),
        (11, "Timber", "Materials", -700),
        (11, "Pens", "Stationery", -300),
    ],
    "apart from its parts": [PARTS[0], WHOLE, (11, "Quay", "Rent", 0), PARTS[1]],
    "without its parts": [WHOLE],
    "with one part": [WHOLE, (11, "Fenn", "Materials", -1000)],
    "a day before its parts": [(10, *WHOLE[1:]), *PARTS],
    "marked in its memo": [(11, "Split", "Materials", -1000), *PARTS],
}


@pytest.mark.parametrize("case", SPLITS)
def test_a_split_payment_counts_once(desk, case):
    assert answer(desk.save(cash_book(*TRADING, *SPLITS[case]))) == (2000, [])


def test_the_parts_of_a_split_are_sought_in_a_sorted_list_and_asked_about(desk):
    headings, *rows = cash_book(*TRADING, *SPLITS["parts with memos of their own"])
    desk.save([headings, *sorted(rows, key=lambda row: row[2])])
    assert answer(desk) == (2000, ["Only rows where"])


def test_an_unmarked_whole_is_left_out_and_asked_about(desk):
    desk.save(cash_book(*TRADING, (11, "Fenn", None, -1000), *PARTS))
    assert answer(desk) == (2000, ["Only rows where"])
    desk.correct({"Only rows where": "All rows"})
    assert answer(desk) == (2000, [])


@pytest.mark.parametrize(
    ("payee", "category", "expected"),
    [
        ("To savings", "Transfer", (3000, [])),
        ("Ourselves", "Transfer to savings", (3000, [])),
        ("Ourselves", "Transfer : Checking", (3000, [])),
        ("Acme", "Transfers", (3000, ["Only rows where"])),
        ("Acme", "Transfer to Harbor Reserve", (3000, ["Only rows where"])),
        ("Transfer to savings", None, (3000, ["Only rows where"])),
        ("Moved to savings", "Wages", (2200, [])),
        ("Acme", "Transfer fees", (2200, [])),
        ("Acme", "Bank transfer", (2200, ["Kind of line"])),
    ],
)
def test_a_transfer_between_own_accounts_is_no_cost(desk, payee, category, expected):
    assert answer(desk.save(cash_book(*TRADING, (21, payee, category, -800)))) == expected


@pytest.mark.parametrize(
    ("rows", "typed", "counted"),
    [
        ([WHOLE, *PARTS], "with split rows", 1000),
        ([(21, "To savings", "Transfer", -800)], "with transfers", 2200),
        ([(31, "Carried forward", "Sales", 400)], "with totals", 3400),
        ([(1, "Opening balance", "Sales", 400)], "with opening balances", 3400),
    ],
)
def test_the_user_can_count_any_rows_that_were_left_out(desk, rows, typed, counted):
    book = cash_book(*TRADING, *rows)
    decisions = {key.value: one for key, one in read_list(book).decisions.items()}
    assert decisions["Only rows where"].runners_up == (f"All rows; {typed}",)
    desk.save(book).correct({"Only rows where": f"All rows; {typed}"})
    assert answer(desk) == (counted, [])


def test_counting_more_rows_does_not_bring_back_the_void_ones(desk):
    live = [*TRADING, (21, "To savings", "Transfer", -800)]
    rows = [(*row[:-1], "Paid", row[-1]) for row in live] + [(9, "Fenn", "Sales", "Void", 700)]
    desk.save(cash_book(*rows, headings=[*HEADINGS[:-1], "Status", "Amount"]))
    desk.correct({"Only rows where": "with transfers"})
    assert answer(desk) == (2200, [])


@pytest.mark.parametrize("category", ["Opening balance", "Capital"])
def test_no_opening_balance_of_a_cash_book_is_income(desk, category):
    desk.save(cash_book((1, "Opening balance", category, 18_000), *TRADING))
    assert answer(desk) == (3000, [])


@pytest.mark.parametrize(("text", "months"), [("Zůstatek", MONTHS), ("Bank balance", [1])])
def test_an_opening_balance_is_known_by_its_figure_or_its_place(desk, text, months):
    openings = [[day_of(n, 1), None, text, 18_000 + 3000 * sum(range(n))] for n in months]
    desk.save([*cash_book(*TRADING), *openings])
    assert answer(desk) == (3000, [])


@pytest.mark.parametrize("texts", [("Opening balance", "Zůstatek"), ("Balance", "Balance")])
@pytest.mark.parametrize("step", [1, -1])
def test_a_closing_balance_is_known_by_its_figure(desk, texts, step):
    balances = [
        [day_of(n, day), None, text, 18_000 + 3000 * sum(range(n + is_closing))]
        for n in MONTHS
        for is_closing, (day, text) in enumerate(zip((1, 31), texts, strict=True))
    ]
    headings, *rows = cash_book(*TRADING)
    desk.save([headings, *sorted(rows + balances, key=lambda row: row[0])[::step]])
    assert answer(desk) == (3000, [])


def test_a_fixed_rent_beside_rows_that_cancel_is_no_opening_balance():
    days = [(1, "Flat 2", 900), (9, "Deposits", 200), (31, "Returned", -200)]
    rows = [[day_of(n, day), *rest] for n in MONTHS for day, *rest in days]
    assert read_list([["Date", "Category", "Amount"], *rows]).sums["Flat 2"] == [900] * 6


def test_a_posting_that_only_reads_like_an_opening_balance(desk):
    desk.save(cash_book(*TRADING, (4, "Opening night ball", "Sales", 900)))
    assert answer(desk) == (3900, [])
    desk.save(cash_book(*TRADING, (4, "Order brought forward", "Sales", 900)))
    assert answer(desk)[1] == ["Only rows where"]


def test_what_customers_paid_is_money_or_else_is_asked_about(desk):
    desk.save(cash_book(*TRADING, (9, "Ash", "Customers", 900.25)))
    assert answer(desk) == (pytest.approx(3900.25), [])
    desk.save(cash_book(*TRADING, (9, "Ash", "Customers", 900)))
    assert answer(desk)[1] == ["Kind of line"]


GAS = figures(300, 11)


def with_subaccounts(parent):
    lines = {"Income:Sales": SALES, "Expenses:Wages": WAGES, "Expenses:Premises": parent}
    return statement(lines | {"Expenses:Premises:Power": POWER, "Expenses:Premises:Gas": GAS})


@pytest.mark.parametrize(("typed", "times"), [(None, 1), ("Leave out", 1), ("Cost", 2)])
def test_a_parent_as_large_as_its_subaccounts_may_hold_them(desk, typed, times):
    desk.save(with_subaccounts(RENT + POWER + GAS))
    if typed:
        desk.correct(kinds={f"Expenses:Premises:{name}": typed for name in ("Power", "Gas")})
    found = desk.outlook()
    profit = SALES - WAGES - RENT - times * (POWER + GAS)
    assert found["headline"]["to_date"] == pytest.approx(profit[SO_FAR].sum())
    assert len(found["asked"]) == (typed is None)


@pytest.mark.parametrize(
    ("start", "times", "is_asked"),
    [("Premises > ", 1, True), ("of which ", 1, False), ("Premises - ", 2, True), ("   ", 2, True)],
)
def test_other_ways_to_name_a_subaccount(desk, start, times, is_asked):
    parts = {"Premises": RENT + POWER + GAS, f"{start}Power": POWER, f"{start}Gas": GAS}
    found = desk.save(statement({"Sales": SALES, **parts, "Wages": WAGES})).outlook()
    profit = SALES - WAGES - RENT - times * (POWER + GAS)
    assert found["headline"]["to_date"] == pytest.approx(profit[SO_FAR].sum())
    assert bool(found["asked"]) == is_asked


def test_a_parent_in_a_list_by_month_is_counted_and_asked_about(desk):
    (_, *months), *lines = with_subaccounts(RENT + POWER + GAS)
    rows = [[day, name, row[place]] for place, day in enumerate(months) for name, *row in lines]
    found = desk.save([["Month", "Account", "Amount"], *rows]).outlook()
    profit = SALES - WAGES - RENT - 2 * (POWER + GAS)
    assert found["headline"]["to_date"] == pytest.approx(profit[SO_FAR].sum())
    assert found["asked"] == ["Kind of line"]


def test_a_smaller_parent_has_only_its_own_postings(desk):
    own = figures(500, 12)
    found = desk.save(with_subaccounts(own)).outlook()
    profit = SALES - WAGES - own - POWER - GAS
    assert (found["headline"]["to_date"], found["asked"]) == (profit[SO_FAR].sum(), [])


def detail_by_account(*accounts):
    """A QuickBooks report. Each account has a name, a type of transaction and a size."""
    rows = [["Detail by Account"], [], [None, "Date", "Type", "Split", "Amount", "Balance"]]
    for place, (name, kind, size) in enumerate(accounts):
        other, amounts = accounts[0][0] if place else "-Split-", [n * size for n in MONTHS]
        rows.append([name])
        for month, amount in zip(MONTHS, amounts, strict=True):
            rows.append(
                [None, day_of(month, 31 - place % 3), kind, other, amount, sum(amounts[:month])]
            )
        rows.append([f"Total for {name}", None, None, None, sum(amounts)])
    return rows


EARNED = [("Sales", "Deposit", 5000), ("Rent", "Expense", 900), ("Wages", "Expense", 2000)]


@pytest.mark.parametrize("bank", ["BUS PREMIER 0417", "TOTAL BUS CHK (1234)", "Checking"])
def test_accounts_above_the_income_are_balances_whatever_their_names(desk, bank):
    above = [(bank, "Expense", -300), ("Harbor", "Expense", 230), ("Kim travel", "Expense", -710)]
    desk.save(detail_by_account(*above, *EARNED))
    assert answer(desk) == (2100, [])
    # The report adds up the bank's postings from nil, which is no balance.
    assert desk.outlook()["cash"] is None


def test_an_asset_above_the_income_is_no_cost_though_its_payments_are_typed_expense(desk):
    above = [("Checking", "Expense", 300), ("Amex Fuel", "Expense", 710)]
    assert answer(desk.save(detail_by_account(*above, *EARNED))) == (2100, [])


@pytest.mark.parametrize("bank", ["BUS PREMIER 0417", "Payroll 8812", "Kestrel"])
@pytest.mark.parametrize("has_two_sides", [False, True])
def test_the_account_that_a_journal_goes_through_is_a_balance(desk, bank, has_two_sides):
    entries = [(3, bank, "Sales", 5000), (9, "Rent", bank, 900), (31, "Wages", bank, 2000)]
    if has_two_sides:
        book = cash_book(*entries, headings=["Date", "Debit account", "Credit account", "Amount"])
    else:
        debits = [(day, debited, size) for day, debited, _, size in entries]
        credits = [(day, credited, -size) for day, _, credited, size in entries]
        book = cash_book(*debits, *credits, headings=["Date", "Account", "Amount"])
    assert answer(desk.save(book)) == (2100, [])


def test_the_bank_is_found_beside_debtors_that_are_as_busy(desk):
    debtors, bank = "Accounts receivable", "BUS PREMIER 0417"
    entries = [(3, debtors, "Sales", 5000), (9, bank, debtors, 4900), (31, "Wages", bank, 2000)]
    book = cash_book(*entries, headings=["Date", "Debit account", "Credit account", "Amount"])
    assert answer(desk.save(book)) == (3000, [])


def test_refunds_do_not_put_the_income_above_them_on_the_balance_sheet(desk):
    above = [("Kestrel", "Deposit", 1300), ("Merchant fees", "Expense", -40)]
    kinds = desk.save(detail_by_account(("Checking", "Deposit", 300), *above, *EARNED)).kinds()
    assert {"Kestrel", "Merchant fees"} <= kinds.keys()


def test_one_name_does_not_take_a_ledger_from_the_chart_that_its_codes_show():
    accounts = {
        "512100": "Crédit Mutuel",
        "101300": "Capital",
        "401000": "Fournisseurs",
        "607000": "Achats de marchandises",
        "641100": "Salaires bruts",
        "706000": "Prestations de services",
        "695100": "Impôts dus",
    }
    bank, *_, tax = by_code(list(accounts.items()))
    assert (bank.group, tax.kind.value) == (Group.CASH, "cost")


def test_two_misleading_names_do_not_overrule_the_codes_of_a_small_ledger():
    names = "BUS PREMIER", "Debtors", "Creditors", "Sales", "Purchases", "Rent", "Wages", "Bank"
    codes = "1010", "1200", "2000", "4000", "5000", "6100", "6200", "6400"
    first, *_, last = by_code(list(zip(codes, names, strict=True)))
    assert (first.kind.value, last.kind.value) == ("balance", "cost")


def bank_statement(seed, *, newest_first, day_end_only):
    """Rows of a date, an amount and a balance, with each day's shuffled; and the month ends."""
    rng, balance, days, month_ends = np.random.default_rng(seed), 700.0, [], []
    for month in MONTHS:
        for day in (2, 9, 17, 31):
            rows = []
            for amount in rng.choice([-50, -20, 20, 50, 135], rng.integers(1, 5)).tolist():
                balance += amount
                rows.append([day_of(month, day), amount, None if day_end_only else balance])
            rows[-1][-1] = balance
            days.append([rows[place] for place in rng.permutation(len(rows))])
        month_ends.append(balance)
    return [row for rows in days[:: -1 if newest_first else 1] for row in rows], month_ends


@pytest.mark.parametrize("day_end_only", [False, True])
@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_a_running_balance_is_followed_in_any_order_within_a_day(seed, newest_first, day_end_only):
    rows, month_ends = bank_statement(seed, newest_first=newest_first, day_end_only=day_end_only)
    assert read_list([["Date", "Amount", "Balance"], *rows]).sums["Balance"] == month_ends
    ledger = [["Date", "Account", "Amount", "Balance"]]
    ledger += [[day, "Checking", amount, balance] for day, amount, balance in rows]
    ledger += [[day, "Sales", -amount, None] for day, amount, _ in rows]
    assert np.cumsum(read_list(ledger).sums["Checking"]).tolist() == month_ends
