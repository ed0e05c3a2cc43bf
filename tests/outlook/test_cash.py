"""When cash is lowest and whether it runs out, against arithmetic done by hand."""

import numpy as np
import pytest

from tests import ledgers
from tests.mapping.conftest import Desk
from tests.outlook.months import sheet_rows
from tests.samples import month_ends

MONTHS = month_ends(60, 2023)
COUNT = 30  # to June 2025
SALES = np.random.default_rng(1).normal(100_000, 4_000, 60).round()
WAGES = np.random.default_rng(2).normal(80_000, 2_000, 60).round()
TRADING = {"Sales": SALES, "Wages": WAGES, "Net profit": SALES - WAGES}
BURNING = 95_000 - 10_000.0 * (np.arange(60) - (COUNT - 1))  # 95,000 in June 2025


def wandering(start, seed):
    return (start + np.random.default_rng(seed).normal(500, 2_000, 60).cumsum()).round()


def sheet(lines, months=slice(COUNT)):
    """A line without figures is the heading of a section."""
    rows = [["Account", *MONTHS[months]]]
    for name, values in lines.items():
        rows += [[], [name]] if values is None else [[name, *values[months].tolist()]]
    return rows


def rolled(inflows, outflows, latest, names=("Receipts", "Payments")):
    moves = inflows - outflows
    closing = latest + moves.cumsum() - moves[:COUNT].sum()
    flows = dict(zip(names, (inflows, outflows), strict=True))
    return {"Opening balance": closing - moves, **flows, "Closing balance": closing}


def month(label):
    return label and label[:7]


@pytest.fixture
def desk(run, tmp_path):
    return Desk(run, tmp_path)


def said(desk):
    return " ".join(desk.command("outlook").split())


def read_as_cash(desk):
    settings = desk.command("mapping", "--json")["settings"]
    return settings.get("Cash", "no setting")


STEADY_FLOWS = rolled(np.full(60, 40_000.0), np.full(60, 50_000.0), 95_000)


@pytest.mark.parametrize("lines", [TRADING | {"Cash at bank": BURNING}, STEADY_FLOWS])
def test_a_steady_burn_crosses_zero_in_the_tenth_month(desk, lines):
    found = desk.save(sheet(lines)).outlook()
    cash = found["cash"]
    assert (month(cash["below_zero_in"]), month(cash["period"])) == ("2026-04", "2026-12")
    assert cash["lowest"] == pytest.approx(95_000 - 18 * 10_000)
    assert cash["chance"] > 0.99
    assert found[list(lines)[-1]]["values"][6:] == pytest.approx(BURNING[COUNT : COUNT + 6])


def test_running_out_comes_before_the_profit(desk):
    text = said(desk.save(sheet(TRADING | {"Cash": BURNING})))
    assert text.index("fall below zero in April 2026") < text.index("Net profit is heading")


def test_the_statement_crosses_zero_too_and_nil_is_not_below_it(desk):
    found = desk.save(sheet(TRADING | {"Cash": BURNING - 65_000})).outlook()
    assert found["Cash"]["full_year"] == pytest.approx(-30_000)
    assert month(found["cash"]["below_zero_in"]) == "2025-10"


@pytest.mark.parametrize("raised_in", [12, 22, 28, 29])
def test_a_round_of_funding_is_not_repeated(desk, raised_in):
    noise = np.random.default_rng(3).normal(0, 500, 60).round()
    balances = BURNING + 200_000 - 400_000 * (np.arange(60) < raised_in) + noise
    cash = desk.save(sheet(TRADING | {"Cash": balances})).outlook()["cash"]
    assert cash["lowest"] == pytest.approx(295_000 - 180_000, abs=10_000)


@pytest.mark.parametrize("count", [5, 8])
def test_nor_is_it_in_a_short_history(desk, count):
    balances = BURNING + 200_000 - 400_000 * (np.arange(60) < 28)
    rows = sheet(TRADING | {"Cash": balances}, slice(COUNT - count, COUNT))
    assert desk.save(rows).outlook()["cash"]["lowest"] == pytest.approx(115_000)


def test_a_one_off_is_named_with_the_month_in_which_the_balance_jumped(desk, tmp_path):
    balances = BURNING + 200_000 - 400_000 * (np.arange(60) < 22)  # it jumps in November 2024
    desk.save(sheet(TRADING | {"Cash": balances})).outlook("-o", tmp_path / "report.xlsx")
    texts = " ".join(str(row[0]) for row in sheet_rows(tmp_path / "report.xlsx"))
    assert "not repeated: 400,000 in November 2024." in texts


def test_a_floor_does_not_hide_that_cash_runs_out(desk):
    cash = desk.save(sheet(TRADING | {"Cash": BURNING})).outlook("--floor", 0)["cash"]
    assert month(cash["below_zero_in"]) == "2026-04"


def test_a_single_balance_moves_as_its_budget_does(desk):
    lines = TRADING | {"Cash": BURNING}
    found = desk.save(sheet(lines, slice(24, 25)), Budget=sheet(lines, slice(24, 36))).outlook()
    assert found["Cash"]["full_year"] == pytest.approx(35_000)
    assert month(found["cash"]["below_zero_in"]) == "2026-04"


def assuming(*item):
    rules, items = ["Line", "Rule", "Value", "Of"], ["Item", "Line", "From", "To", "Amount"]
    return {"Wadecast assumptions": [rules, [], [*items, "Percent", "Scenario"], list(item)]}


def test_an_item_after_the_years_end_reaches_cash_that_is_rolled(desk):
    item = assuming("Van", "Payments", "2026-01", "2026-01", 30_000)
    cash = desk.save(sheet(STEADY_FLOWS), **item).outlook()["cash"]
    assert (month(cash["below_zero_in"]), cash["lowest"]) == ("2026-01", pytest.approx(-115_000))


def test_it_is_said_when_items_do_not_reach_the_cash(desk):
    item = assuming("Hire", "Wages", "2025-09", None, 5_000)
    desk.save(sheet(TRADING | {"Cash flow": None} | STEADY_FLOWS), **item)
    assert "Your assumptions about Wages do not reach the cash" in said(desk)


@pytest.mark.parametrize(("unit", "lowest"), [("£", -165_000), ("£000", -85_000), ("$", -85_000)])
def test_profit_is_not_added_to_cash_in_another_unit(desk, unit, lowest):
    sheets = {
        "Profit and loss": [["Amounts in £"], [], *sheet(TRADING)],
        "Balance sheet": [[f"Amounts in {unit}"], [], *sheet({"Cash at bank": BURNING})],
    }
    desk.save(**sheets, **assuming("Hire", "Wages", "2025-09", None, 5_000))
    assert desk.outlook()["cash"]["lowest"] == pytest.approx(lowest)
    assert ("do not reach the cash" in said(desk)) == (unit != "£")


def test_a_seasonal_low_is_found_past_the_years_end(desk):
    moves = np.tile([-30, -30, -20, 10, 10, 10, 10, 10, 10, 10, 10, 12], 5) * 1000.0
    balances = 100_000 + moves.cumsum()
    cash = desk.save(sheet(TRADING | {"Bank": balances})).outlook()["cash"]
    assert month(cash["period"]) == "2026-03"
    assert cash["lowest"] == pytest.approx(100_000 + 3 * 12_000 - 80_000, abs=1_000)


def test_a_growing_balance_raises_no_alarm(desk):
    cash = desk.save(sheet(rolled(SALES, WAGES, 150_000))).outlook()["cash"]
    assert (cash["below_zero_in"], month(cash["period"])) == (None, "2025-07")
    assert cash["chance"] < 0.02


def test_a_month_is_named_where_only_the_range_reaches_zero(desk):
    moves = np.random.default_rng(4).permuted(np.tile([-9_000.0, 8_000.0], 15))
    balances = np.r_[20_000 + moves.cumsum() - moves.sum(), np.zeros(30)]
    cash = desk.save(sheet(TRADING | {"Cash": balances})).outlook()["cash"]
    assert cash["lowest"] > 0
    assert cash["chance"] > 0.25
    assert cash["below_zero_in"] is not None
    assert "may fall below zero as early as" in said(desk)


@pytest.mark.parametrize(
    ("drift", "latest", "alarm"),
    [(-500, 20_000, 0.25), (500, 10_000, 0.5)],
    ids=["falling", "growing"],
)
def test_a_falling_balance_is_named_at_a_lower_chance_than_a_growing_one(
    desk, tmp_path, drift, latest, alarm
):
    moves = drift + np.random.default_rng(4).permuted(np.tile([-8_500.0, 8_500.0], 15))
    desk.save(sheet(TRADING | {"Cash": latest + moves.cumsum() - moves.sum()}))
    cash = desk.outlook("-o", tmp_path / "report.xlsx")["cash"]
    rows = sheet_rows(tmp_path / "report.xlsx")
    top = [row[0] for row in rows].index("End of")
    column = rows[top].index("Below 0 by then")
    chances = {f"{row[0]:%Y-%m}": row[column] for row in rows[top + 2 : top + 20]}
    first_to_reach = {
        level: next(label for label, chance in chances.items() if chance >= level)
        for level in (0.25, 0.5)
    }
    assert first_to_reach[0.25] < first_to_reach[0.5]
    assert month(cash["below_zero_in"]) == first_to_reach[alarm]


def test_an_overdraft_has_its_own_words(desk):
    desk.save(sheet(TRADING | {"Bank": 70_000 - BURNING}))  # −25,000, and rising
    assert month(desk.outlook()["cash"]["below_zero_in"]) == "2025-07"
    assert "already below zero, at -25.0k in June 2025" in said(desk)
    assert "out of the red from September 2025" in said(desk)


def test_no_chance_is_given_while_a_question_is_open(desk):
    lines = {"Receipts": SALES, "Payments": WAGES, "Cash": BURNING}
    found = desk.save(sheet(lines)).outlook()
    assert found["asked"]
    assert (found["cash"]["chance"], month(found["cash"]["below_zero_in"])) == (None, "2026-04")


def test_quarters_look_six_ahead(desk):
    quarters = [f"{year} Q{quarter}" for year in (2023, 2024, 2025) for quarter in (1, 2, 3, 4)]
    rows = sheet(TRADING | {"Cash": BURNING}, slice(COUNT - 10, COUNT))
    cash = desk.save([["Account", *quarters[:10]], *rows[1:]]).outlook()["cash"]
    assert (cash["lowest"], cash["period"]) == (pytest.approx(35_000), "2026 Q4")


A, B = wandering(200_000, seed=5), wandering(60_000, seed=6)
PETTY, LOAN = wandering(30_000, seed=7) / 100, wandering(90_000, seed=8)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ({"Opening cash": np.roll(A, 1), "Closing cash": A}, "Closing cash"),
        ({"Bank accounts": None, "HSBC": A, "Monzo": B, "Total bank": A + B}, "Total bank"),
        ({"Current account": A, "Savings account": B}, "Current account + Savings account"),
        ({"Cash at bank": A, "Petty cash": PETTY}, "Cash at bank"),
        ({"Cash at bank": A, "Available cash": A + 50_000}, "Cash at bank"),
        ({"Bank loan balance": LOAN, "Minimum cash balance": B, "Cash": A}, "Cash"),
        ({"Liabilities": None, "Bank": LOAN}, "None"),
        ({"Cash sales": A, "Cash flow": B, "Bank charges": PETTY}, "no setting"),
        ({"Cash": 0 * A}, "None"),
        ({"Trésorerie": A}, "Trésorerie"),
        ({"Kassenbestand": A}, "Kassenbestand"),
        ({"货币资金": A}, "货币资金"),
        ({"Stock": None, **rolled(A / 8, B / 4, 9e5, ("Bought", "Sold"))}, "None"),
        (rolled(A // 9_000, B // 4_000, 900, ("Joiners", "Leavers")), "None"),
        ({"Debtors": None, **rolled(A, B, 9e6, ("Invoiced", "Cash received"))}, "None"),
        ({"Cash flow": None, **rolled(A, B, 9e6, ("In", "Out"))}, "Closing balance"),
        (
            {**rolled(A, B, 9e6), "Cash at bank": rolled(A, B, 9.001e6)["Closing balance"]},
            "Closing balance",
        ),
    ],
)
def test_which_line_is_cash(desk, lines, expected):
    assert read_as_cash(desk.save(sheet(TRADING | lines))) == expected


def test_accounts_without_a_total_are_added_up(desk):
    lines = {"Current account": BURNING, "Savings account": np.full(60, 30_000.0)}
    found = desk.save(sheet(TRADING | lines)).outlook()
    assert month(found["cash"]["below_zero_in"]) == "2026-07"
    assert 'Cash is the sum of "Current account" and "Savings account".' in found["notes"]


def test_the_mapping_sheet_corrects_the_cash(desk):
    desk.save(sheet(TRADING | {"Cash": A, "Client balance": BURNING}))
    desk.correct({"Cash": "Client balance"})
    assert month(desk.outlook()["cash"]["below_zero_in"]) == "2026-04"
    desk.correct({"Cash": "None"})
    assert desk.outlook()["cash"] is None
    desk.correct({"Cash": "Wages"})
    assert 'holds "Wages", which is neither' in desk.command("outlook", fails=True)


BALANCE_SHEET = {"Assets": None, "Cash at bank": BURNING, "Debtors": A, "Total assets": BURNING + A}


@pytest.mark.parametrize("months", [slice(COUNT), slice(12, COUNT), slice(COUNT + 6)])
def test_cash_is_taken_from_a_balance_sheet_beside_the_books(desk, months):
    alone = desk.save(**{"P&L": sheet(TRADING)}).outlook()
    desk.save(**{"P&L": sheet(TRADING), "Balance sheet": sheet(BALANCE_SHEET, months)})
    found = desk.outlook()
    assert month(found["cash"]["below_zero_in"]) == "2026-04"
    assert [line["name"] for line in found["lines"]] == [*TRADING, "Cash at bank"]
    assert (found["headline"], found["warnings"]) == (alone["headline"], [])


def test_a_bad_cell_of_cash_is_named_on_a_balance_sheet_that_starts_before_the_books(desk):
    balances = sheet({"Cash at bank": BURNING, "Debtors": A})
    balances[1][16] = "tbc"  # April 2024
    desk.save(**{"P&L": sheet(TRADING, slice(12, COUNT)), "Balance sheet": balances})
    warnings = " ".join(desk.outlook()["warnings"])
    assert "Cell 'Balance sheet'!Q2" in warnings


@pytest.mark.parametrize(
    "others",
    [
        {"Balance sheet": sheet(BALANCE_SHEET, slice(COUNT - 3))},
        {"Cash forecast": sheet(BALANCE_SHEET)},
        {"North": sheet(BALANCE_SHEET), "South": sheet({"Cash": B, "Stock": A, "Loans": LOAN})},
    ],
)
def test_cash_that_is_stale_planned_or_disputed_is_not_taken(desk, others):
    assert desk.save(**{"P&L": sheet(TRADING)}, **others).outlook()["cash"] is None


BOOKS = ledgers.random_books(seed=3)
BANKED = BOOKS.movements()[ledgers.BANK].sum()


@pytest.mark.parametrize(
    ("export", "start"),
    [("opened_and_closed", ledgers.OPENING_CASH), ("sectioned", 0), ("long_trial_balance", 0)],
)
def test_a_ledger_with_a_known_start_gives_a_balance(desk, export, start):
    found = desk.save(**ledgers.EXPORTS[export](BOOKS)).outlook()
    bank = next(line for line in found["lines"] if "Bank" in line["name"])
    assert bank["to_date"] == pytest.approx(start + BANKED)
    assert found["cash"]["lowest"] <= min(bank["values"][9:]) + 0.01


def test_a_ledger_of_movements_gives_no_balance_unless_it_is_told_to(desk):
    found = desk.save(**ledgers.debit_and_credit(BOOKS)).outlook()
    assert found["cash"] is None
    assert any(note.startswith("Cash is not shown.") for note in found["notes"])
    desk.correct({"Cash": "Bank"})
    assert desk.outlook()["Bank"]["to_date"] == pytest.approx(BANKED)


def test_a_trial_balance_of_movements_gives_no_balance(desk):
    rows = [[account.name, *sums.tolist()] for account, sums in BOOKS.movements().items()]
    found = desk.save(**{"Trial balance": [["Account", *BOOKS.months], *rows]}).outlook()
    assert found["cash"] is None
    assert "Bank" not in found


def test_a_trial_balance_of_balances_gives_its_cash(desk):
    months = slice(9)
    rows = [[x.name, *sums[months].cumsum().tolist()] for x, sums in BOOKS.movements().items()]
    found = desk.save(**{"Trial balance": [["Account", *BOOKS.months[months]], *rows]}).outlook()
    assert found["Bank"]["to_date"] == pytest.approx(BOOKS.movements()[ledgers.BANK][months].sum())
    assert found["cash"] is not None


def test_sheets_that_dispute_the_cash_are_named(desk):
    south = sheet({"Cash": B, "Stock": A, "Loans": LOAN})
    desk.save(**{"P&L": sheet(TRADING)}, North=sheet(BALANCE_SHEET), South=south)
    assert 'the sheets "North" and "South" give different' in " ".join(desk.outlook()["notes"])


def bank_statement():
    rows, balance = [["Date", "Description", "Amount", "Balance"]], 0.0
    for end, receipt, payment in zip(MONTHS[:6], SALES, WAGES, strict=False):
        for day, text, amount in ((3, "Marlow Cafe", receipt), (20, "Fenn", -payment)):
            balance += amount
            rows.append([end.replace(day=day), text, amount, balance])
    return rows


def running_trial_balance(sign=1):
    movements = {"4000 Sales": -SALES, "7000 Wages": WAGES, "1200 Bank": SALES - WAGES}
    movements |= {"7100 Rent": np.full(60, 900.0), "4900 Other income": np.full(60, -900.0)}
    return sheet({name: sign * moves.cumsum() for name, moves in movements.items()}, slice(6))


def with_credits_positive():
    return running_trial_balance(-1)


@pytest.mark.parametrize("books", [bank_statement, running_trial_balance, with_credits_positive])
def test_cash_moves_by_the_profit_though_lines_are_shown_in_another_sign(desk, books):
    found = desk.save(books()).outlook()
    (cash,) = (line for line in found["lines"] if line["kind"] == "balance")
    assert cash["values"] == pytest.approx(np.cumsum(found["headline"]["values"]))


@pytest.mark.parametrize(
    ("line", "is_idle"), [("Advertising", True), ("Wages", False), ("Cash at bank", False)]
)
def test_an_item_that_moves_neither_the_profit_nor_the_cash_is_a_warning(desk, line, is_idle):
    lines = TRADING | {"Advertising": np.zeros(60), "Cash at bank": BURNING}
    desk.save(sheet(lines), **assuming("Launch", line, "2025-09", None, 5_000))
    warnings = " ".join(desk.outlook()["warnings"])
    assert ("their lines are no part of it: Launch" in warnings) == is_idle


def test_a_correction_names_the_sign_that_a_trial_balance_itself_has(desk):
    desk.save(with_credits_positive()).correct(kinds={"7000 Wages": "Cost (negative)"})
    assert desk.outlook()["headline"]["to_date"] == pytest.approx((SALES - WAGES)[:6].sum())
