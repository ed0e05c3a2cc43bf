"""Habits of accounting packages and of hand-kept books, each on made-up figures."""

import datetime as dt

import pytest

from tests.samples import month_ends, write_csv, write_xlsx

ENDS = month_ends(8)
MONTHS = [f"{day:%b %Y}" for day in ENDS]
SALES = [887, 973, 936, 974, 905, 898, 945, 907]
WAGES = [464, 478, 533, 504, 503, 491, 571, 528]
PLAIN = [["Account", *MONTHS], ["Sales", *SALES], ["Wages", *WAGES]]


@pytest.fixture
def forecast(run, tmp_path):
    def forecast(rows=None, *flags, sheets=None, fails=False):
        path = write_xlsx(tmp_path / "books.xlsx", rows, sheets)
        found = run("forecast", path, *flags, *["--json"] * (not fails), fails=fails)
        if fails:
            return found
        histories = {one["name"]: one["history"] for one in found["series"]}
        return histories, " ".join(found["warnings"]), " ".join(found["notes"])

    return forecast


def postings(amounts):
    """Two on uneven days of each month, which add up to its amount."""
    for at, (end, amount) in enumerate(zip(ENDS, amounts, strict=True)):
        yield end.replace(day=2 + at), amount - 100.25
        yield end.replace(day=27 - at % 3), 100.25


def test_account_codes_group_a_list_and_are_no_amounts(forecast):
    rows = [[day, 4000, x] for day, x in postings(SALES)]
    rows += [[day, 7000, x] for day, x in postings(WAGES)]
    assert forecast([["Date", "N/C", "Value"], *rows])[0] == {"4000": SALES, "7000": WAGES}


@pytest.mark.parametrize("heading", ["Invoice No", "No", "ID", "#"])
def test_numbers_that_count_the_rows_are_no_dates(forecast, heading):
    rows = [[45_000 + at, *one] for at, one in enumerate(postings(SALES))]
    assert forecast([[heading, "Date", "Amount"], *rows])[0] == {"Amount": SALES}


def test_a_journal_that_balances_is_read_by_account(forecast):
    rows = [["Date", "Account", "Region", "Source", "Debit", "Credit"]]
    for at, (day, amount) in enumerate(postings(SALES)):
        tags = ["North", "South"][at % 2], ["Till", "Web", "Post"][at % 3]
        rows += [[day, "Bank", *tags, amount, None], [day, "Sales", *tags, None, amount]]
    assert forecast(rows)[0] == {"Bank": SALES, "Sales": [-x for x in SALES]}


def test_an_opening_balance_with_a_date_is_no_posting(forecast):
    rows = [[day, f"Invoice {at}", x] for at, (day, x) in enumerate(postings(SALES))]
    opening = [dt.date(2023, 1, 1), "Opening balance", 50_000]
    found, warnings, notes = forecast([["Date", "Details", "Amount"], opening, *rows])
    assert found == {"Amount": SALES}
    assert "Left out as opening balances" in warnings + notes


def test_a_ledger_that_repeats_its_headings_for_each_account(forecast):
    rows = []
    for name, amounts in (("Sales", SALES), ("Wages", WAGES)):
        rows += [[f"Account: {name}"], ["Date", "Details", "Amount"]]
        rows += [[day, f"{name[0]}-{at}", x] for at, (day, x) in enumerate(postings(amounts))]
        rows += [["Total", None, sum(amounts)], []]
    assert forecast(rows)[0] == {"Sales": SALES, "Wages": WAGES}


def test_longer_periods_never_sum_a_balance(forecast):
    months, flows = [f"{day:%b %Y}" for day in month_ends(12)], [*SALES, *WAGES[:4]]
    rows = [["Line", *months], ["Sales", *flows], ["Closing balance", *flows[::-1]]]
    assert forecast(rows, "--every", "quarter")[0] == {
        "Sales": [sum(flows[at : at + 3]) for at in range(0, 12, 3)],
        "Closing balance": flows[::-1][2::3],
    }


def test_of_years_with_a_long_gap_between_them_the_latest_is_read(forecast):
    def sheet(year, first, second):
        months = [f"{day:%b %Y}" for day in month_ends(8, year)]
        return [["Account", *months], ["Sales", *first], ["Wages", *second]]

    sheets = {"2022": sheet(2022, WAGES, SALES), "2023": sheet(2023, SALES, WAGES)}
    found, warnings, _ = forecast(sheets=sheets)
    assert found["Sales"] == SALES
    assert 'Sheet "2022" holds the same lines, but its periods do not lead up to these' in warnings


def test_a_flag_of_ones_marks_the_forecast_periods(forecast):
    found = forecast([PLAIN[0], ["Forecast flag", 0, 0, 0, 0, 0, 0, 1, 1], *PLAIN[1:]])[0]
    assert found == {"Sales": SALES[:6], "Wages": WAGES[:6]}


def test_the_total_of_a_row_shows_its_blanks_to_be_zero(forecast):
    rows = [[*PLAIN[0], "Total"], [*PLAIN[1], sum(SALES)]]
    rows.append(["Repairs", None, 40, None, None, 25, None, None, None, 65])
    assert forecast(rows)[0]["Repairs"] == [0, 40, 0, 0, 25, 0, 0, 0]


def test_names_may_stand_after_their_figures(forecast):
    assert forecast([[*row[1:], row[0]] for row in PLAIN])[0] == {"Sales": SALES, "Wages": WAGES}


def test_weeks_whose_dates_lost_their_format(run, tmp_path):
    rows = [["Week ending", *range(45_298, 45_298 + 7 * 8, 7)], ["Receipts", *SALES]]
    (found,) = run("forecast", write_xlsx(tmp_path / "weeks.xlsx", rows), "--json")["series"]
    assert (found["history"], found["periods"][0]) == (SALES, "2024-03-03")


@pytest.mark.parametrize(
    "headings",
    [["Account", "Debit", "Credit"], ["Customer", "Current", "1-30", "31-60", "61-90", "90+"]],
    ids=["trial balance", "aged debtors"],
)
def test_balances_at_one_date_are_no_history(forecast, headings):
    names = ["Bank", "Sales", "Rent", "Wages", "Stock", "Loans", "Fees", "Travel"]
    rows = [
        [name, *(x + 37 * at for at in range(len(headings) - 1))]
        for name, x in zip(names, SALES, strict=True)
    ]
    assert "is no history" in forecast([headings, *rows], fails=True)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["売上高", "コスト"]),
        ("cp1251", ["Выручка", "Зарплата"]),
        ("cp949", ["매출액합계", "급여및상여금"]),
        ("cp949", ["매출 합계", "급여"]),
    ],
)
def test_code_pages_are_told_by_their_script(run, tmp_path, encoding, names):
    rows = [PLAIN[0], [names[0], *SALES], [names[1], *WAGES]]
    found = run("forecast", write_csv(tmp_path / "books.csv", rows, encoding), "--json")
    assert [one["name"] for one in found["series"]] == names


def test_accounts_indented_over_several_columns_are_no_periods(forecast):
    names = ["Sales", "Fees", "Interest income", "Rent", "Wages", "Insurance", "Travel", "Tax"]
    rows = [[None] * 4 + ["This year", "Prior"]]
    for at, (name, one, other) in enumerate(zip(names, SALES, WAGES, strict=True)):
        rows.append([*(name if at % 4 == column else None for column in range(4)), one, other])
    assert "are accounts" in forecast(rows, fails=True)


def test_a_long_table_of_two_months_is_not_read_row_by_row(forecast):
    kinds = ["Marketing", "Operations", "Salaries", "IT"]
    rows = [[["January", "February"][at // 4], kinds[at % 4], x] for at, x in enumerate(SALES)]
    assert "January" in forecast([["Month", "Category", "Actual"], *rows], fails=True)


@pytest.mark.parametrize("first", [1, 12])
def test_a_first_period_that_holds_a_whole_year_gets_a_warning(forecast, first):
    lines = {"Sales": SALES, "Wages": WAGES, "Fees": [x % 97 + 200 for x in SALES]}
    rows = [PLAIN[0], *([name, first * x[0], *x[1:]] for name, x in lines.items())]
    assert ("Jan 2023 is over 4 times those after it, as in B2" in forecast(rows)[1]) == (first > 1)


def test_a_western_byte_in_a_utf8_file_is_read_as_its_letter(run, tmp_path):
    rows = [PLAIN[0], ["Crème brûlée", *SALES], ["Pâté façon maïs", *WAGES]]
    path = write_csv(tmp_path / "books.csv", rows)
    path.write_bytes(path.read_bytes().replace("è".encode(), "è".encode("cp1252")))
    assert run("forecast", path, "--json")["series"][0]["name"] == "Crème brûlée"


def test_a_total_whose_range_overflows_is_refused(forecast):
    huge = [5e307, 0, 0, 0, 1, 0, 0, 0]
    rows = [PLAIN[0], ["A", *huge], ["B", *huge[::-1]]]
    rows.append(["Total", *(a + b for a, b in zip(huge, huge[::-1], strict=True))])
    assert "too large" in forecast(rows, fails=True)
