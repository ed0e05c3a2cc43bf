"""The reading is held against a figure that the user knows. Expected sums are worked out here."""

import datetime as dt

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.mapping.books import (
    GRANTS,
    MONTHS,
    PLAIN,
    POWER,
    PROFIT,
    RENT,
    SALES,
    SO_FAR,
    TO_JULY,
    WAGES,
    budget,
    figures,
    fill_in,
    shown,
    statement,
)
from tests.strategies import cases
from wadecast_books.doubt.known_figure import Typed, read_known_figure

BOOKS = PLAIN | {"Net profit": PROFIT}
PLAN = budget({"Sales": 9000, "Wages": 5000, "Rent": 1800})
TO_JUNE, TO_SEPTEMBER = slice(24, 30), slice(12, 33)
# Nothing tells the side of these, so they are taken for costs.
ZETA, OMEGA = figures(700, 11) + 0.37, figures(450, 12) + 0.11


def so_far(values, periods=SO_FAR):
    return float(values[periods].sum())


def typed(values, periods=SO_FAR):
    return f"{so_far(values, periods):,.2f}"


def postings(lines, periods=TO_JULY):
    rows = (
        [MONTHS[month] - dt.timedelta(day), name, float(values[month]) / 2]
        for month in range(periods.start, periods.stop)
        for day in (20, 0)
        for name, values in lines.items()
    )
    return [["Date", "Account", "Amount"], *rows]


def text_of(desk, *flags):
    return " ".join(desk.command("outlook", *flags).split())


@pytest.mark.parametrize(
    ("text", "books", "value", "lowest", "highest"),
    [
        ("145,824", 145_000, 145_824, 145_823.5, 145_824.5),
        ("145.824", 145_000, 145_824, 145_823.5, 145_824.5),
        ("2.130", 2.2, 2.13, 2.1295, 2.1305),
        ("145 824,50 €", 1, 145_824.5, 145_824.495, 145_824.505),
        ("2.13m", 2e6, 2_130_000, 2_125_000, 2_135_000),
        ("£2.130 million", 2e6, 2_130_000, 2_129_500, 2_130_500),
        ("1,234k", 1e6, 1_234_000, 1_233_500, 1_234_500),
        ("(88.7K)", 1, -88_700, -88_750, -88_650),
        ("-1.2bn", 1, -1.2e9, -1.25e9, -1.15e9),
        ("146,000", 145_824, 146_000, 145_500, 146_500),
        ("100000", 145_824, 100_000, 99_500, 100_500),
        ("146000.00", 145_824, 146_000, 145_999.995, 146_000.005),
        ("145824.399999999", 1, 145_824.4, 145_824.395, 145_824.405),
        ("12.5%", 0.1, 0.125, 0.1245, 0.1255),
        ("0", 5, 0, -0.5, 0.5),
    ],
)
def test_a_figure_is_met_to_the_precision_typed(text, books, value, lowest, highest):
    known = read_known_figure(Typed(text, "", "--known-figure"), books)
    assert known.value == pytest.approx(value)
    nudge = (highest - lowest) / 10
    tried = (lowest - nudge, lowest + nudge, highest - nudge, highest + nudge)
    met = [known.is_met(known.gap(figure, either_sign=False)) for figure in tried]
    assert met == [False, True, True, False]


def test_without_a_figure_the_report_says_that_it_was_not_checked(desk):
    assert desk.save(statement(BOOKS)).outlook()["check"] is None
    text = text_of(desk)
    assert "This was not checked against a known figure" in text
    assert "as in row" not in text


def test_a_figure_that_is_met_changes_nothing_else(desk):
    plain = desk.save(statement(BOOKS), Budget=PLAN).outlook()
    found = desk.outlook("--known-figure", typed(PROFIT))
    assert found["check"] == {
        "figure": so_far(PROFIT),
        "period": "2025-07-31",
        "agrees": True,
        "gap": 0,
        "changes": [],
    }
    assert found["headline"] == plain["headline"]
    assert found["headline"]["chance"] is not None
    rounded = f"{so_far(PROFIT) / 1000:.1f}k"
    agreement = f"The books agree with your figure of {rounded} to July 2025, to the nearest 100."
    assert agreement in text_of(desk, "--known-figure", rounded)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_total_of_costs_may_have_either_sign(desk, sign):
    desk.save(statement({"Wages": WAGES, "Rent": RENT, "Total costs": WAGES + RENT}))
    assert desk.outlook("--known-figure", typed(sign * (WAGES + RENT)))["check"]["agrees"]


def test_a_profit_does_not_meet_a_loss(desk):
    found = desk.save(statement(BOOKS)).outlook("--known-figure", typed(-PROFIT))
    assert (found["check"]["agrees"], found["check"]["gap"]) == (False, 2 * so_far(PROFIT))
    assert "differ only in sign" in found["questions"][0]["question"]


def test_a_loss_that_lacks_its_minus_sign_does_not_swap_income_and_costs(desk):
    desk.save(statement({"Sales": WAGES, "Salaries": SALES}))
    found = desk.outlook("--known-figure", typed(SALES - WAGES))
    assert found["headline"]["to_date"] == so_far(WAGES - SALES)
    assert "differ only in sign" in found["questions"][0]["question"]


def test_a_figure_that_no_reading_meets_makes_the_report_provisional(desk):
    flags = ("--known-figure", f"{so_far(PROFIT) + 1234:,.0f}")
    found = desk.save(statement(BOOKS), Budget=PLAN).outlook(*flags)
    assert (found["check"]["agrees"], found["check"]["gap"]) == (False, -1234)
    assert (found["asked"], found["headline"]["chance"]) == (["Known figure"], None)
    assert found["headline"]["to_date"] == so_far(PROFIT)
    text = text_of(desk, *flags)
    assert text.startswith("The books do not meet your figure")
    assert text.index("which is 1,234 lower") < text.index("Provisional: Net profit")


def test_books_in_thousands_are_named_as_the_cause(desk):
    found = desk.save(statement(BOOKS)).outlook("--known-figure", f"{so_far(PROFIT) / 1000:.1f}m")
    assert "may be kept in thousands" in found["questions"][0]["question"]


def test_the_figure_picks_the_sheet_and_answers_the_question(desk):
    other = {"Sales": SALES + GRANTS, "Wages": WAGES, "Rent": RENT, "Net profit": PROFIT + GRANTS}
    desk.save(First=statement(BOOKS), Second=statement(other))
    assert desk.outlook()["asked"] == ["Actuals"]
    for sheet, profit, changed in (("First", PROFIT, 0), ("Second", PROFIT + GRANTS, 1)):
        found = desk.outlook("--known-figure", typed(profit))
        assert (found["sheet"], found["asked"], found["check"]["agrees"]) == (sheet, [], True)
        assert len(found["check"]["changes"]) == changed
    assert 'now that Actuals is read as "Second" and not "First"' in text_of(
        desk, "--known-figure", f"{so_far(PROFIT + GRANTS) / 1000:.1f}k"
    )


def test_the_figure_picks_the_bottom_line(desk):
    lines = PLAIN | {"Operating profit": PROFIT, "Interest": POWER, "Net profit": PROFIT - POWER}
    found = desk.save(statement(lines)).outlook("--known-figure", typed(PROFIT))
    assert found["headline"]["name"] == "Operating profit"
    assert found["check"]["changes"] == [
        'Bottom line is read as "Operating profit" and not "Net profit"'
    ]


def test_the_figure_picks_the_column_of_amounts(desk):
    rows = postings({"Wages": WAGES, "Rent": RENT})
    rows = [[*rows[0], "Value"], *([*row, 1.25 * row[2]] for row in rows[1:])]
    found = desk.save(rows).outlook("--known-figure", typed(1.25 * (WAGES + RENT)))
    assert found["headline"]["to_date"] == pytest.approx(1.25 * so_far(WAGES + RENT))
    assert found["asked"] == []


def test_the_figure_picks_the_last_actual_and_the_sheet_keeps_it(desk):
    flags = ("--known-figure", typed(PROFIT, TO_JUNE))
    found = desk.save(statement(BOOKS)).outlook(*flags)
    assert found["headline"]["to_date"] == so_far(PROFIT, TO_JUNE)
    assert found["check"]["period"] == "2025-06-30"
    desk.write_mapping(*flags)
    assert desk.outlook()["headline"]["to_date"] == so_far(PROFIT, TO_JUNE)


def test_with_its_period_an_earlier_figure_leaves_the_last_actual_alone(desk):
    flags = ("--known-figure", typed(PROFIT, TO_JUNE), "--known-to", "2025-06")
    found = desk.save(statement(BOOKS)).outlook(*flags)
    assert (found["check"]["agrees"], found["check"]["changes"]) == (True, [])
    assert found["headline"]["to_date"] == so_far(PROFIT)


def test_a_figure_of_last_year_is_held_against_that_year(desk):
    flags = ("--known-figure", typed(PROFIT, slice(12, 23)), "--known-to", "2024-11")
    assert desk.save(statement(BOOKS)).outlook(*flags)["check"]["agrees"]


def test_the_figure_settles_two_kinds_and_forecast_follows(desk):
    desk.save(postings(PLAIN | {"Zeta": ZETA, "Omega": OMEGA, "Power": POWER}))
    profit = PROFIT + ZETA - POWER  # Omega is a transfer
    desk.correct(settings={"Known figure": typed(profit)})
    found = desk.outlook()
    assert found["headline"]["to_date"] == pytest.approx(so_far(profit))
    assert sorted(found["check"]["changes"]) == [
        '"Omega" is left out',
        '"Zeta" is read as "Income" and not "Cost"',
    ]
    assert found["asked"] == []
    kinds = {line["name"]: line["kind"] for line in desk.command("forecast", "--json")["series"]}
    assert (kinds["Zeta"], "Omega" in kinds) == ("income", False)
    row = shown(desk.write_mapping())["Zeta"]
    assert (row["Read as"], row["Change to"]) == ("Income", None)
    assert "known figure" in row["Why"]


def test_a_rounded_figure_earns_a_smaller_search(desk):
    desk.save(postings(PLAIN | {"Zeta": ZETA, "Omega": OMEGA, "Power": POWER}))
    found = desk.outlook("--known-figure", f"{so_far(PROFIT + ZETA - POWER) / 1000:.0f}k")
    assert (found["check"]["agrees"], found["check"]["changes"]) == (False, [])


@pytest.mark.parametrize(("miss", "agrees"), [(0, True), (34, False)])
def test_closing_zeros_are_not_taken_for_rounding_to_meet_an_unlikely_change(desk, miss, agrees):
    from_october = slice(21, 31)
    sales = 9 * SALES
    sales[21] += (miss - so_far(sales - WAGES, from_october)) % 100
    desk.save(statement({"Sales": sales, "Wages": WAGES}))
    figure = so_far(sales - WAGES, from_october) - miss
    found = desk.outlook("--known-figure", f"{figure:.0f}")
    assert found["check"]["agrees"] == agrees
    assert found["year_end"] == (9 if agrees else 12)


def test_one_change_that_meets_a_figure_of_two_digits_could_be_chance(desk):
    desk.save(postings(PLAIN | {"Zeta": ZETA}))
    found = desk.outlook("--known-figure", f"{so_far(PROFIT + ZETA) / 1000:.0f}k")
    assert not found["check"]["agrees"]
    assert "could be chance" in found["questions"][0]["question"]


@pytest.mark.parametrize(("decimals", "agrees"), [(0, False), (2, True)])
def test_three_changes_among_many_lines_need_a_figure_to_the_cent(desk, decimals, agrees):
    items = [figures(200 + 90 * n, 20 + n) + (n * n + 1) / 100 for n in range(10)]
    desk.save(postings(PLAIN | {f"Item {chr(65 + n)}": item for n, item in enumerate(items)}))
    figure = so_far(PROFIT - sum(items) + 2 * (items[7] + items[8] + items[9]))
    found = desk.outlook("--known-figure", f"{figure:.{decimals}f}")
    assert found["check"]["agrees"] == agrees
    assert agrees or "could be chance" in found["questions"][0]["question"]


def test_two_readings_that_meet_the_figure_are_both_named_and_neither_is_used(desk):
    desk.save(postings(PLAIN | {"Zeta": ZETA, "Omega": ZETA}))
    found = desk.outlook("--known-figure", typed(PROFIT - ZETA))
    assert not found["check"]["agrees"]
    assert found["headline"]["to_date"] == pytest.approx(so_far(PROFIT - 2 * ZETA))
    question = found["questions"][0]["question"]
    assert all(f'"{name}" is left out' in question for name in ("Zeta", "Omega"))


def test_what_the_user_has_typed_is_never_changed_to_meet_the_figure(desk):
    desk.save(postings(PLAIN | {"Zeta": ZETA}))
    desk.correct(settings={"Known figure": typed(PROFIT + ZETA)}, kinds={"Zeta": "Cost"})
    assert not desk.outlook()["check"]["agrees"]


@pytest.mark.slow
@settings(max_examples=cases(20), suppress_health_check=list(HealthCheck))
@given(seed=st.integers(0, 10**6), factor=st.floats(1.05, 3), count=st.integers(3, 25))
def test_a_wrong_figure_is_not_met_by_chance(new_desk, seed, factor, count):
    rng = np.random.default_rng(seed)
    costs = {f"Item {chr(65 + n)}": figures(rng.uniform(20, 300), seed + n) for n in range(count)}
    wrong = round(factor * so_far(3 * SALES - sum(costs.values()))) | 1
    found = new_desk().save(postings({"Sales": 3 * SALES} | costs)).outlook("--known-figure", wrong)
    assert not found["check"]["agrees"]


def test_the_figure_goes_on_checking_its_own_period(desk):
    desk.save(statement(BOOKS)).correct(settings={"Known figure": so_far(PROFIT)})
    assert shown(desk.write_mapping(), "Setting")["Known to"]["Change to"] == "July 2025"
    found = desk.save(statement(BOOKS, TO_SEPTEMBER)).outlook()
    assert (found["check"]["agrees"], found["check"]["period"]) == (True, "2025-07-31")
    assert found["headline"]["to_date"] == so_far(PROFIT, slice(24, 33))

    accrual = 777 * (np.arange(36) == 26)
    for restated in ({"Rent": RENT + accrual}, {"Audit fees": accrual}):
        found = desk.save(postings(PLAIN | restated, TO_SEPTEMBER)).outlook()
        assert (found["check"]["agrees"], found["check"]["gap"]) == (False, -777)
        assert "restated" in found["questions"][0]["question"]


def test_a_figure_keeps_its_period_though_the_sheet_was_not_written_again(desk):
    desk.save(statement(BOOKS)).correct(settings={"Known figure": so_far(PROFIT)})
    found = desk.save(statement(BOOKS, TO_SEPTEMBER)).outlook()
    assert (found["check"]["period"], found["check"]["changes"]) == ("2025-07-31", [])
    assert found["headline"]["to_date"] == so_far(PROFIT, slice(24, 33))

    restated = PLAIN | {"Rent": RENT + 777 * (np.arange(36) == 26)}
    assert desk.save(statement(restated, TO_SEPTEMBER)).outlook()["check"]["gap"] == -777

    fill_in(desk.mapping, settings={"Known figure": so_far(PROFIT, slice(24, 33))})
    check = desk.save(statement(BOOKS, TO_SEPTEMBER)).outlook()["check"]
    assert (check["agrees"], check["period"]) == (True, "2025-09-30")


def test_a_new_figure_beside_the_old_period_is_told_to_change_the_period(desk):
    entries = {"Known figure": typed(PROFIT), "Known to": "2025-05"}
    desk.save(statement(BOOKS)).correct(settings=entries)
    assert "is met to July 2025" in desk.outlook()["questions"][0]["question"]
    assert desk.outlook("--known-figure", typed(PROFIT))["check"]["agrees"]


def test_a_figure_from_before_the_books_checks_nothing_and_says_so(desk):
    entries = {"Known figure": "1,234", "Known to": "2022-05"}
    desk.save(statement(BOOKS)).correct(settings=entries)
    found = desk.outlook()
    assert (found["check"], found["asked"]) == (None, [])
    assert any("before these books begin" in warning for warning in found["warnings"])


def test_a_figure_beyond_the_last_actual_is_not_met(desk):
    entries = {"Known figure": "1,234", "Known to": "2025-10"}
    desk.save(statement(BOOKS)).correct(settings=entries)
    found = desk.outlook()
    assert (found["check"]["agrees"], found["check"]["gap"]) == (False, None)
    assert "They end with July 2025" in found["questions"][0]["question"]


def test_the_sheets_figure_is_not_held_against_one_named_line(desk):
    desk.save(statement(BOOKS)).correct(settings={"Known figure": typed(PROFIT)})
    found = desk.outlook("--actual", "Sales")
    assert (found["check"], found["asked"]) == (None, [])
    assert desk.outlook("--actual", "Sales", "--known-figure", typed(SALES))["check"]["agrees"]


def test_a_search_that_runs_out_of_time_says_so(desk, monkeypatch):
    monkeypatch.setattr("wadecast_books.doubt.search._SECONDS", -1)
    desk.save(postings(PLAIN | {"Zeta": ZETA}))
    found = desk.outlook("--known-figure", typed(PROFIT + ZETA))
    assert "stopped early" in found["questions"][0]["question"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--known-figure", "about a million"], '"about a million", which is not a figure'),
        (["--known-figure", ""], "is not a figure"),
        (["--known-to", "2025-06"], "--known-to needs --known-figure"),
        (["--known-figure", "5", "--known-to", "soon"], "January 2024 to July 2025"),
    ],
)
def test_a_bad_flag_is_refused(desk, flags, message):
    assert message in desk.save(statement(BOOKS)).command("outlook", *flags, fails=True)


def test_a_bad_entry_is_refused_with_its_cell(desk):
    path = desk.save(statement(BOOKS)).write_mapping()
    (cell,) = fill_in(path, settings={"Known figure": "ask Jo"})
    assert f"Cell {cell} of sheet" in desk.command("outlook", fails=True)
    assert openpyxl.load_workbook(path).active[cell].value == "ask Jo"


@pytest.mark.parametrize(("late", "is_confirmed"), [(0, True), (50, False)])
def test_a_ledger_beside_the_statement_confirms_it_only_if_they_agree(desk, late, is_confirmed):
    desk.save(statement(BOOKS), Ledger=postings(PLAIN | {"Rent": RENT + late}))
    text = text_of(desk)
    assert ('The ledger on "Ledger" agrees.' in text) == is_confirmed
    assert ("was not checked" in text) != is_confirmed


def test_a_copy_of_the_statement_confirms_nothing(desk):
    assert "was not checked" in text_of(desk.save(statement(BOOKS), Copy=statement(BOOKS)))


def test_the_search_passes_over_a_table_that_has_no_year(desk):
    days = [dt.date(2025, 1, 1) + dt.timedelta(10 * step) for step in range(12)]
    desk.save(statement(BOOKS), Other=[["Date", "Visits"], *([day, 40 + day.day] for day in days)])
    mapping = desk.command("mapping", "--known-figure", "77,777.77", "--json")
    assert [question["about"] for question in mapping["questions"]] == ["Known figure"]


def test_a_balance_on_another_sheet_does_not_take_the_place_of_the_profit(desk):
    balances = {"Cash at bank": figures(40_000, 13), "Debtors": figures(9000, 14)}
    desk.save(statement(BOOKS), **{"Balance sheet": statement(balances)})
    found = desk.outlook("--known-figure", f"{balances['Cash at bank'][30]:,.2f}")
    assert (found["sheet"], found["check"]["agrees"]) == ("Books", False)


def test_the_figure_settles_three_lines_that_only_their_place_made_costs(desk):
    lines = PLAIN | {"Zeta": ZETA, "Omega": OMEGA, "Kappa": POWER, "Sigma": figures(300, 15)}
    figure = round(so_far(PROFIT + ZETA + POWER - lines["Sigma"]))
    found = desk.save(statement(lines)).outlook("--known-figure", figure)
    assert sorted(found["check"]["changes"]) == [
        '"Kappa" is read as "Income" and not "Cost"',
        '"Omega" is left out',
        '"Zeta" is read as "Income" and not "Cost"',
    ]
