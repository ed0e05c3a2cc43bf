"""From postings and trial balances to a profit and loss."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests import ledgers
from tests.mapping.books import MONTHS, figures, fill_in, shown, statement

SAMPLE = Path(__file__).parents[2] / "workbook_templates" / "ledger.xlsx"


def trial_balance(books, *, running, in_two_columns):
    """With the months across. Income and costs start again from nil each year."""
    rows = [[None, *(x for month in books.months for x in [month, *[None] * in_two_columns])]]
    rows += [["Account", *["Debit", "Credit"] * len(books.months)]] if in_two_columns else []
    balances = {}
    for account, sums in books.movements().items():
        years = np.split(sums, [12]) if account.is_trading else [sums]
        balances[account.name] = np.concatenate([x.cumsum() for x in years]) if running else sums
    if running:
        balances["Retained earnings"] = -sum(balances.values())
    for name, values in balances.items():
        sides = [(x, None) if x >= 0 else (None, -x) for x in values.round(2).tolist()]
        cells = [x for pair in sides for x in pair] if in_two_columns else values.round(2).tolist()
        rows.append([name, *cells])
    return {"Trial balance": rows}


EXPORTS = ledgers.EXPORTS | {
    f"trial balance, {running=}, {two=}": lambda books, running=running, two=two: trial_balance(
        books, running=running, in_two_columns=two
    )
    for running in (False, True)
    for two in (False, True)
}


@pytest.mark.slow
@pytest.mark.parametrize("shape", EXPORTS)
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=4)
@given(seed=st.integers(0, 10**6), months=st.integers(14, 23))
def test_every_export_of_the_same_books_gives_the_same_profit(new_desk, shape, seed, months):
    books = ledgers.random_books(seed, months)
    found = new_desk().save(**EXPORTS[shape](books)).outlook()
    headline, profit = found["headline"], books.profit()
    assert found["asked"] == []
    assert headline["values"][: months - 12] == pytest.approx(profit[12:].tolist())
    assert headline["last_year"] == pytest.approx(profit[:12].sum())


@pytest.mark.slow
@pytest.mark.parametrize("shape", EXPORTS)
def test_every_guess_about_a_ledger_can_be_typed_in(desk, shape):
    desk.save(**EXPORTS[shape](ledgers.random_books(5)))
    unmapped, path = desk.outlook(), desk.write_mapping()
    typed = (
        {name: row["Read as"] for name, row in shown(path, x).items()} for x in ("Setting", "Line")
    )
    fill_in(path, *typed)
    assert desk.outlook()["lines"] == unmapped["lines"]


def test_a_ledger_reads_like_a_statement(run):
    found = run("outlook", SAMPLE, "--json")
    rows = list(openpyxl.load_workbook(SAMPLE)["Ledger"].values)[4:]
    so_far = [row for row in rows if row[0].year == 2026]

    def debits(first, last):
        return sum((row[4] or 0) - (row[5] or 0) for row in so_far if first <= row[2] <= last)

    lines = {line["name"]: line["to_date"] for line in found["lines"]}
    totals = {name: value for name, value in lines.items() if name.startswith("Total")}
    assert totals == pytest.approx(
        {
            "Total income": -debits(4000, 4999),
            "Total cost of sales": debits(5000, 5999),
            "Total other costs": debits(6000, 6999),
        }
    )
    assert list(lines)[:4] == ["Kitchens", "Repairs", "Total income", "Timber"]
    assert (found["headline"]["name"], min(lines.values()), len(lines)) == ("Profit", 0, 14)
    assert lines["Current account"] == pytest.approx(
        sum((row[4] or 0) - (row[5] or 0) for row in rows if row[2] == 1000)
    )
    assert found["headline"]["to_date"] == pytest.approx(-debits(4000, 6999))
    assert (found["questions"], found["warnings"]) == ([], [])
    assert any("The debits equal the credits" in note for note in found["notes"])


def test_unknown_accounts_are_one_question_and_a_balance_stays_out(desk):
    books = ledgers.random_books(2)
    renamed = {
        "Wages": "Alder",
        "Purchases": "Damson",
        "Accounts payable": "Birch",
        "Bank": "Cedar",
    }
    rows = [
        [renamed.get(cell, cell) for cell in row]
        for row in ledgers.debit_and_credit(books)["Journal"]
    ]
    (question,) = desk.save(rows).outlook()["questions"]
    # Most entries go through Cedar, so that is a balance without asking.
    assert (
        question["question"] == 'Is each of these income, a cost or a balance: "Alder", "Damson"?'
    )
    desk.correct(kinds={"Alder": "Cost", "Damson": "Cost", "Birch": "Balance"})
    found = desk.outlook()
    assert (found["asked"], "Cedar" in found) == ([], False)
    assert found["headline"]["to_date"] == pytest.approx(books.profit()[12:].sum())


def test_an_account_for_the_years_result_is_equity_and_not_the_bottom_line(desk):
    books = ledgers.random_books(2)
    rows = ledgers.opened_and_closed(books)["Journal"]
    rows = [["Net profit" if cell == "Share capital" else cell for cell in row] for row in rows]
    found = desk.save(rows).outlook()
    assert found["headline"]["to_date"] == pytest.approx(books.profit()[12:].sum())


def test_a_bank_statement_gives_money_in_money_out_the_net_and_the_balance(desk):
    rows, balance = [["Date", "Details", "Paid in", "Paid out", "Balance"]], 1000
    for month in MONTHS[24:31]:
        for day, amount in ((2, 900 + month.month), (15, -310), (28, -220 - month.month**2)):
            balance += amount
            sides = [amount, None] if amount > 0 else [None, -amount]
            rows.append([month.replace(day=day), f"Ref {len(rows)}", *sides, balance])
    found = desk.save(rows).outlook()
    assert {line["name"]: line["to_date"] for line in (*found["lines"], found["headline"])} == {
        "Money in": 6328,
        "Money out": 3850,
        "Balance": 3478,
        "Money in less money out": 2478,
    }


def test_a_chart_of_accounts_classes_a_trial_balance(desk):
    lines = {"Alder": -figures(900, 1), "Birch": figures(500, 2), "Cedar": -figures(7000, 3)}
    chart = [
        ["Account", "Statement"],
        ["Alder", "P&L"],
        ["Birch", "P&L"],
        ["Cedar", "Balance sheet"],
    ]
    found = desk.save(**{"Trial balance": statement(lines), "Chart": chart}).outlook()
    profit = -(lines["Alder"] + lines["Birch"])[24:31].sum()
    assert (found["headline"]["to_date"], found["asked"]) == (profit, [])
    assert any("debits do not equal the credits" in warning for warning in found["warnings"])


def test_amounts_and_sums_saved_as_zero_are_worked_out(desk):
    with xlsxwriter.Workbook(desk.books) as book:
        sheet = book.add_worksheet()
        sheet.write_column(1, 0, ["Sales", "Wages", "Net income"])
        for month, column in enumerate("BCDE", 1):
            formulas = [f"={900 + month}.00", f"={month * 100}.50", f"=({column}2)-({column}3)"]
            sheet.write_column(f"{column}1", [f"2025-0{month}", *formulas])
    assert desk.outlook()["headline"]["to_date"] == 3610 - 1002


def test_hundreds_of_accounts_fold_away(desk, tmp_path):
    costs = {f"Supplies {at}": figures(100 + at, at) for at in range(150)}
    total = sum(costs.values())
    lines = {"Sales": figures(40_000, 999)} | costs | {"Legal fees": figures(9000, 998)}
    total += lines["Legal fees"]
    desk.save(statement(lines | {"Total costs": total, "Net profit": lines["Sales"] - total}))
    printed = desk.command("outlook", "-o", tmp_path / "report.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx").active
    folded = {
        row for row, shape in sheet.row_dimensions.items() if shape.hidden and shape.outlineLevel
    }
    visible = [row[0].value for row in sheet if row[0].row not in folded]
    assert {"Sales", "Legal fees", "Total costs", "Net profit"} <= set(visible)
    assert {f"Supplies {at}" for at in range(150)} <= {row[0].value for row in sheet}
    assert (len(visible) < 170, len(printed.splitlines()) < 80) == (True, True)


def journal(entries, headings):
    """Each entry is the cells of a debited and of a credited account, and a monthly amount."""
    rows = [["Date", *headings, "Debit", "Credit"]]
    for month in MONTHS[24:31]:
        for debited, credited, amount in entries:
            rows += [[month, *debited, amount, None], [month, *credited, None, amount]]
    return rows


def test_codes_class_the_accounts_though_the_banks_have_none(desk):
    first, second = (None, "Bank current account"), (None, "Bank deposit account")
    debtors, creditors = (1100, "Debtors"), (2100, "Creditors")
    entries = [
        (debtors, (4000, "Sales"), 9000),
        (first, debtors, 8000),
        ((7000, "Wages"), first, 3000),
        ((7100, "Rent"), creditors, 1100),
        ((74001, "Alder"), creditors, 700),
        ((8000, "Depreciation"), (21, "Plant depreciation"), 450),
        ((2210, "Birch"), second, 310),
    ]
    found = desk.save(journal(entries, ["Account code", "Account"])).outlook()
    assert (found["headline"]["to_date"], found["asked"]) == (7 * (9000 - 5250), [])


def test_a_memo_is_not_the_name_of_an_account_code(desk):
    entries = [((1000, "Takings"), (4000, "Takings"), 900), ((6000, "Rent"), (1000, "Rent"), 400)]
    rows = journal(entries * 8, ["Account code", "Description"])
    rows[1][2], rows[2][2], rows[3][2] = "Seed funding", "First sale", "Deposit"
    assert {"4000", "6000"} <= set(desk.save(rows).kinds())


def test_retained_earnings_are_one_more_account_of_a_trial_balance(desk):
    sales, wages, kept = figures(9000, 1), figures(5000, 2), figures(700, 3)
    lines = {"Sales": -sales, "Wages": wages, "Retained earnings": -kept}
    found = desk.save(statement(lines | {"Bank": sales - wages + kept})).outlook()
    assert found["headline"]["to_date"] == (sales - wages)[24:31].sum()


def test_totals_saved_as_zero_over_plain_figures_are_worked_out(desk):
    with xlsxwriter.Workbook(desk.books) as book:
        sheet = book.add_worksheet()
        sheet.write_column(1, 0, ["Sales", "Gross profit", "Wages", "Net profit"])
        for month, x in enumerate("BCDE", 1):
            cells = [900 + month, f"=({x}2 - 0)", 100 * (month % 3), f"=({x}3 - {x}4)"]
            sheet.write_column(f"{x}1", [f"2025-0{month}", *cells])
    assert desk.outlook()["headline"]["to_date"] == 3610 - 400


def test_a_few_memos_that_read_as_months_do_not_date_a_ledger(desk):
    entries = [((None, "Bank"), (None, "Sales"), 900), ((None, "Rent"), (None, "Bank"), 400)]
    rows = journal(entries * 3, ["Memo", "Account"])
    for row, memo in zip(rows[5:8], ("Dec 2024", "Jan 2025", "Feb 2025"), strict=True):
        row[1] = memo
    assert desk.save(rows).outlook()["headline"]["to_date"] == 7 * 3 * 500


def test_what_is_credited_under_a_code_of_income_is_income_whatever_its_name(desk):
    bank, creditors = (1000, "Bank"), (2000, "Trade creditors")
    entries = [(bank, (4000, "Kitchens"), 9000), (bank, (4100, "Repairs"), 2000)]
    entries += [(bank, (3000, "Share capital"), 50)]
    entries += [((6000, "Wages"), bank, 3000), ((6100, "Rent"), creditors, 1100)]
    desk.save(journal(entries, ["Account code", "Account"]))
    assert (desk.kinds()["Repairs"], desk.outlook()["asked"]) == ("income", [])


def test_the_cost_of_sales_is_a_cost_though_it_is_numbered_among_the_sales(desk):
    bank, creditors = (1000, "Bank"), (2000, "Trade creditors")
    entries = [(bank, (4000, "Sales"), 9000), (bank, (4100, "Service revenue"), 2000)]
    entries += [((4500, "Cost of goods sold"), creditors, 4100), ((6000, "Wages"), bank, 3000)]
    desk.save(journal(entries, ["Account code", "Account"]))
    assert desk.kinds()["Cost of goods sold"] == "cost"
