"""Sheets of one history that were not kept alike."""

import datetime as dt

import numpy as np
import pytest

from tests.mapping.books import (
    GRANTS,
    LAST_YEAR,
    PLAIN,
    POWER,
    PROFIT,
    RENT,
    SALES,
    SO_FAR,
    WAGES,
    statement,
)

WITH_TOTALS = PLAIN | {"Total costs": WAGES + RENT, "Net profit": PROFIT}
COSTS = ("Wages", "Rent", "Power", "Total costs")


def with_negative(names, lines):
    return {name: -values if name in names else values for name, values in lines.items()}


def both_years(found):
    return [found["headline"][key] for key in ("to_date", "last_year")]


@pytest.mark.parametrize("lines", [PLAIN, WITH_TOTALS], ids=["bare", "totals"])
@pytest.mark.parametrize("negative", [COSTS, ("Sales",)], ids=["costs", "income"])
@pytest.mark.parametrize("year", ["2024", "2025"])
def test_a_year_may_keep_its_lines_in_other_signs(desk, lines, negative, year):
    sheets = {"2024": statement(lines, LAST_YEAR), "2025": statement(lines, SO_FAR)}
    sheets[year] = statement(
        with_negative(negative, lines), LAST_YEAR if year == "2024" else SO_FAR
    )
    found = desk.save(**sheets).outlook()
    assert both_years(found) == [PROFIT[SO_FAR].sum(), PROFIT[LAST_YEAR].sum()]
    assert found["headline"]["to_go"] == pytest.approx(5 * PROFIT.mean(), rel=0.3)
    assert any("was turned round" in note for note in found["notes"])


def test_a_cost_that_only_the_earlier_year_has_is_turned_with_the_rest(desk):
    earlier = statement(with_negative(COSTS, PLAIN | {"Power": POWER}), LAST_YEAR)
    found = desk.save(**{"2024": earlier, "2025": statement(PLAIN, SO_FAR)}).outlook()
    assert both_years(found) == [PROFIT[SO_FAR].sum(), (PROFIT - POWER)[LAST_YEAR].sum()]


def test_a_loss_after_a_profit_or_a_refund_is_not_turned(desk):
    wages, power = WAGES + 2 * GRANTS, -POWER
    profit = SALES - wages - RENT - power
    earlier = PLAIN | {"Power": POWER, "Net profit": PROFIT - POWER}
    later = PLAIN | {"Wages": wages, "Power": power, "Net profit": profit}
    desk.save(**{"2024": statement(earlier, LAST_YEAR), "2025": statement(later, SO_FAR)})
    found = desk.outlook()
    assert both_years(found) == [profit[SO_FAR].sum(), (PROFIT - POWER)[LAST_YEAR].sum()]
    assert found["Power"]["last_year"] == POWER[LAST_YEAR].sum()


def test_departments_in_different_signs_add_up(desk):
    south = with_negative(COSTS, {name: 2 * values for name, values in PLAIN.items()})
    desk.save(North=statement(PLAIN), South=statement(south)).correct({"Actuals": "North, South"})
    assert desk.outlook()["headline"]["to_date"] == 3 * PROFIT[SO_FAR].sum()


def test_a_department_that_lacks_the_last_month_is_a_warning(desk):
    south = statement({name: values // 4 for name, values in PLAIN.items()}, slice(12, 30))
    desk.save(North=statement(PLAIN), South=south).correct({"Actuals": "North, South"})
    warnings = " ".join(desk.outlook()["warnings"])
    assert 'Sheet "South" has no figures after June 2025' in warnings


def test_a_line_that_goes_both_ways_is_not_turned(desk):
    net = SALES - SALES.mean().round() + np.where(np.arange(36) < SO_FAR.start, 300, -600)
    lines = {"Other income": net, "Wages": WAGES}
    assert net[LAST_YEAR].sum() > 0 > net[SO_FAR].sum()
    desk.save(**{"2024": statement(lines, LAST_YEAR), "2025": statement(lines, SO_FAR)})
    assert desk.outlook()["Other income"]["last_year"] == net[LAST_YEAR].sum()


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (WITH_TOTALS, PLAIN),
        (PLAIN, WITH_TOTALS),
        (PLAIN | {"Total expenses": WAGES + RENT, "Net income": PROFIT}, WITH_TOTALS),
    ],
    ids=["earlier", "later", "renamed"],
)
def test_a_total_that_one_year_lacks_is_not_nil_in_it(desk, earlier, later):
    desk.save(**{"2024": statement(earlier, LAST_YEAR), "2025": statement(later, SO_FAR)})
    found = desk.outlook()
    assert both_years(found) == [PROFIT[SO_FAR].sum(), PROFIT[LAST_YEAR].sum()]
    assert any('sheet "2024"' in note and "Net " in note for note in found["notes"])


def test_a_total_that_is_worked_out_for_the_earlier_year_has_that_years_own_costs(desk):
    earlier = statement(PLAIN | {"Power": POWER}, LAST_YEAR)
    found = desk.save(**{"2024": earlier, "2025": statement(WITH_TOTALS, SO_FAR)}).outlook()
    assert both_years(found) == [PROFIT[SO_FAR].sum(), (PROFIT - POWER)[LAST_YEAR].sum()]


@pytest.mark.parametrize("order", ["North, South", "South, North"])
def test_a_department_without_totals_counts_in_those_of_the_other(desk, order):
    south = statement({name: 2 * values for name, values in PLAIN.items()})
    desk.save(North=statement(WITH_TOTALS), South=south).correct({"Actuals": order})
    assert desk.outlook()["headline"]["to_date"] == 3 * PROFIT[SO_FAR].sum()


@pytest.mark.parametrize("job", ["outlook", "forecast"])
@pytest.mark.parametrize(
    ("units", "said"),
    [
        (("GBP", "USD"), '"North" is in GBP and "South" is in USD'),
        (("£000", "£"), '"North" is in thousands of £ and "South" is in £'),
        (("£", "GBP"), None),
        (("£000", "Profit and loss"), None),
    ],
)
def test_sheets_in_different_units_are_a_warning(desk, job, units, said):
    south = {name: 2 * values for name, values in PLAIN.items()}
    desk.save(North=[[units[0]], *statement(PLAIN)], South=[[units[1]], *statement(south)])
    desk.correct({"Actuals": "North, South"})
    warnings = [text for text in desk.command(job, "--json")["warnings"] if "joined" in text]
    assert [said in text for text in warnings] == ([True] if said else [])


def test_sheets_that_cannot_be_added_up_are_not_offered_as_parts(desk):
    weeks = [dt.date(2025, 1, 5) + dt.timedelta(weeks=count) for count in range(20)]

    def weekly(size):
        lines = ([name, *(size * values[:20]).tolist()] for name, values in PLAIN.items())
        return [["Account", *weeks], *lines]

    (question,) = desk.save(North=weekly(1), South=weekly(3)).outlook()["questions"]
    assert question["about"] == "Actuals"
    assert "add them up" not in question["question"]
