import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.samples import write_csv

DAY = dt.date


@pytest.fixture
def sales():
    rng, count = np.random.default_rng(3), 900
    frame = pd.DataFrame(
        {
            "Invoice No": 70_000 + np.arange(count) // 2,
            "Date": pd.Timestamp("2022-01-01") + pd.to_timedelta(rng.integers(0, 730, count), "D"),
            "Region": rng.choice(["North", "South"], count),
            "Product": rng.choice(["Bread", "Cakes", "Tea"], count),
            "Channel": rng.choice(["Shop", "Web"], count),
            "Quantity": rng.integers(1, 9, count),
            "Unit price": rng.uniform(1, 9, count).round(2),
        }
    )
    return frame.assign(Amount=(frame["Quantity"] * frame["Unit price"]).round(2))


@pytest.fixture
def forecast(run, tmp_path):
    def forecast(table, *flags, fails=False):
        path = tmp_path / "list.csv"
        write_csv(path, table) if isinstance(table, list) else table.to_csv(path, index=False)
        found = run("forecast", path, *flags, *["--json"] * (not fails), fails=fails)
        return found if fails else found | {one["name"]: one["history"] for one in found["series"]}

    return forecast


def by_period(frame, rule="M", column="Amount"):
    sums = frame.groupby(frame["Date"].dt.to_period(rule))[column].sum()
    whole = pd.period_range(sums.index[0], pd.Period("2023-12-31", rule), freq=rule)
    return pytest.approx(sums.reindex(whole, fill_value=0).tolist())


def test_many_groupings_give_each_amounts_total_and_are_offered(forecast, sales):
    found = forecast(sales)
    assert [one["name"] for one in found["series"]] == ["Quantity", "Amount"]
    assert found["Amount"] == by_period(sales)
    notes = " ".join(found["notes"])
    assert 'grouped by "Region", "Product", "Channel"' in notes
    assert '"Invoice No" (A2:A901)' in notes
    assert '"Unit price" (G2:G901)' in notes


def test_two_groupings_give_a_series_for_each_pair(forecast, sales):
    found = forecast(sales.drop(columns=["Channel", "Quantity"]))
    assert len(found["series"]) == 6
    assert found["South / Tea"] == by_period(sales.query("Region == 'South' and Product == 'Tea'"))


@pytest.mark.parametrize(
    ("every", "rule"), [("day", "D"), ("week", "W"), ("month", "M"), ("quarter", "Q")]
)
def test_by_and_every_choose(forecast, sales, every, rule):
    sales.loc[0, ["Date", "Channel"]] = pd.Timestamp("2023-12-31"), "Web"
    found = forecast(sales, "--by", "channel", "--every", every, "--actual", "Web / Amount")
    assert found["Web / Amount"] == by_period(sales.query("Channel == 'Web'"), rule)


def test_selecting_columns_chooses_on_the_ribbon(excel, sales):
    sales = sales[:150]
    excel.fill(
        [list(sales), *([*row[:1], row[1].date(), *row[2:]] for row in sales.values.tolist())]
    )
    excel.select("B:B,D:D,H:H")
    excel.press("WadecastForecast")
    cells = excel.cells("Forecast").values()
    assert {"Bread", "Cakes", "Tea"} <= set(cells)
    assert "Quantity" not in cells


def test_a_month_without_postings_is_zero_once_a_group_has_begun(forecast):
    rows = [[DAY(2023, month, 3 + month), "Rent", 100] for month in range(1, 8)]
    rows += [[DAY(2023, month, 25), "Repairs", 40 + month] for month in (3, 6)]
    assert forecast([["Date", "Account", "Amount"], *rows])["Repairs"] == [43, 0, 0, 46, 0]


def ledger():
    return [
        [DAY(2023, month, day), account, 10 * month + day]
        for month in range(1, 7)
        for day, account in ((2, "Flour"), (15, "Power"), (27, "Flour"))
    ]


def test_one_bad_amount_sets_only_its_group_aside(forecast):
    rows = ledger()
    rows[4][2] = "tbc"
    found = forecast([["Date", "Account", "Amount"], *rows])
    assert [one["name"] for one in found["series"]] == ["Flour"]
    assert found["set_aside"][0]["reason"].startswith('Cell C6 of "Power" holds "tbc"')


@pytest.mark.parametrize(
    ("date", "words"), [("31/31/2023", "they have no date"), (DAY(2032, 2, 2), "far from all")]
)
def test_a_posting_with_a_bad_date_is_named(forecast, date, words):
    rows = ledger()
    rows[3][0] = date
    found = forecast([["Date", "Account", "Amount"], *rows, ["Total", None, 999]])
    assert found["Flour"] == [49, 47, 89, 109, 129, 149]
    assert next(words in one and "C5" in one for one in found["warnings"])
    assert "Left out as totals, balances or headings: C20." in found["notes"]


def test_accounts_as_headings_above_their_postings(forecast):
    rows = [[None, "Date", "Type", "Memo", "Amount", "Balance"]]
    for account in ("Flour", "Power"):
        own = [row for row in ledger() if row[1] == account]
        rows += [[account], [None, "Beginning Balance", None, None, None, 500]]
        rows += [
            [None, day, "Bill", f"Bill {day}", x, 500 + at] for at, (day, _, x) in enumerate(own)
        ]
        rows.append([f"Total for {account}", None, None, None, sum(row[2] for row in own)])
    found = forecast(rows)
    assert (found["Flour"], found["Power"]) == (
        [49, 69, 89, 109, 129, 149],
        [25, 35, 45, 55, 65, 75],
    )


def test_a_side_marked_in_a_column_is_netted(forecast):
    rows = [[day, "Credit" if day.day == 2 else "Debit", x] for day, _, x in ledger()]
    assert forecast([["Date", "Side", "Amount"], *rows])["Amount"] == [50, 60, 70, 80, 90, 100]


def test_credits_that_are_marked_and_also_negative_are_subtracted_only_once(forecast):
    rows = [
        [day, "Credit", -amount] if day.day == 2 else [day, "Debit", amount]
        for day, _, amount in ledger()
    ]
    assert forecast([["Date", "Side", "Amount"], *rows])["Amount"] == [50, 60, 70, 80, 90, 100]


def test_currencies_are_never_added(forecast, sales):
    sales["Currency"] = np.where(sales.index % 3, "EUR", "USD")
    assert forecast(sales)["USD / Amount"] == by_period(sales.query("Currency == 'USD'"))


def test_a_list_that_stops_early_in_a_month_says_so(forecast, sales):
    found = forecast(sales[sales["Date"] < "2023-12-09"])
    assert "2023-12 may be incomplete" in found["warnings"][0]


def test_year_and_month_in_two_columns_in_any_order(forecast):
    rows = [
        [2022 + at // 12, at % 12 + 1, shop, at + size]
        for at in range(20)
        for shop, size in (("Quay", 50), ("Mill", 70))
    ]
    rows = [rows[at] for at in np.random.default_rng(0).permutation(40)]
    found = forecast([["Year", "Month", "Shop", "Sales"], *rows])
    assert (found["Mill"], found["series"][0]["periods"][0]) == (list(range(70, 90)), "2023-09")


def test_groups_that_hold_others_are_known_and_not_summed_in_silence(forecast):
    rng, rows = np.random.default_rng(1), []
    for state in ("East", "West"):
        for month in pd.period_range("2021-01", periods=30, freq="M"):
            tea, cakes, rent = rng.uniform(50, 90, 3).round(1)
            figures = {"Cakes": cakes, "Food": round(tea + cakes, 1), "Rent": rent, "Tea": tea}
            rows += [[month, state, *pair] for pair in figures.items()]
    table = [["Month", "State", "Line", "Turnover"], *rows]
    assert forecast(table)["totals"][0]["parts"] == {"East / Cakes": 1, "East / Tea": 1}
    assert '"Food" already hold others' in forecast(table, "--by", "State")["warnings"][0]


def test_a_total_region_is_not_added_to_the_regions_that_it_holds(forecast):
    rows = [
        [f"2023-0{month}", product, region, share * (price + month)]
        for month in range(1, 7)
        for product, price in (("Tea", 10), ("Cakes", 30))
        for region, share in (("North", 2), ("South", 3), ("Total", 5))
    ]
    found = forecast([["Month", "Product", "Region", "Amount"], *rows], "--by", "Product")
    assert found["Tea"] == [55, 60, 65, 70, 75, 80]
    assert 'Left out of the sums, as they are totals in C2:C37: "Total".' in found["notes"]


def test_a_list_far_longer_than_any_series(forecast):
    rng, count = np.random.default_rng(0), 130_000
    days = pd.Timestamp("2022-01-01") + pd.to_timedelta(np.sort(rng.integers(0, 730, count)), "D")
    frame = pd.DataFrame(
        {"Date": days, "Account": rng.choice(["Flour", "Power"], count), "Amount": 2.5}
    )
    frame["Memo"] = [f"Invoice {at}" for at in range(count)]
    frame["Amount"] += rng.random(count)
    assert forecast(frame)["Power"] == by_period(frame.query("Account == 'Power'"))


def test_an_unknown_column_is_refused_with_the_choices(forecast, sales):
    assert 'No column matches "Shop". Choose from "Invoice No"' in forecast(
        sales, "--by", "Shop", fails=True
    )


def test_a_list_longer_than_a_sheet_is_refused_with_the_limit(run, tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("Date,Amount\n" + "2024-01-05,1\n" * 1_048_576)
    assert "more than 1,048,576 rows" in run("forecast", path, fails=True)


def test_currencies_under_any_heading_are_kept_apart_whatever_the_grouping(forecast):
    rows = [[*row, "CAD" if row[0].day < 20 else "JPY"] for row in ledger()]
    found = forecast([["Date", "Account", "Amount", "Moeda"], *rows], "--by", "Account")
    assert found["Flour / JPY"] == [37, 47, 57, 67, 77, 87]


def test_document_numbers_are_no_amounts(forecast):
    rows = [[day, 1_900_300_000 + at**2, x] for at, (day, _, x) in enumerate(ledger())]
    found = forecast([["Data", "Nº documento", "Montante"], *rows])
    assert [one["name"] for one in found["series"]] == ["Montante"]


def test_a_supplier_named_total_is_a_posting(forecast):
    rows = [[*row, "Total" if at == 5 else f"Mill {at}"] for at, row in enumerate(ledger())]
    assert forecast([["Date", "Account", "Amount", "Payee"], *rows])["Flour"][1] == 69


def test_repeated_reports_of_a_month_are_not_added(forecast):
    rows = [
        [f"2023-0{month}", quarter, name, 10.5 * month + quarter]
        for month in range(1, 7)
        for quarter in (3, 4)
        for name in ("Flour", "Power")
    ]
    found = forecast([["Month", "Quarter", "Account", "Amount"], *rows])
    assert found["Flour"] == [10.5 * month + 4 for month in range(1, 7)]


def test_a_journal_may_open_with_a_bill_from_total(forecast):
    rows = [["Date", "Account", "Memo", "Debit", "Credit"]]
    for at, (day, _, x) in enumerate(ledger()):
        memo = f"Mill {at}" if at else "TOTAL"
        rows += [[day, "Creditors", memo, 0, x], [day, "Fuel", memo, x, 0]]
    found = forecast(rows)
    assert (found["Fuel"][0], found["Creditors"][0]) == (74, -74)
