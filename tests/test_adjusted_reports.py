"""The Forecast report and command on histories that need adjusting."""

import datetime as dt

import numpy as np
import pytest

from tests.reference import flat, monthly_sales
from tests.samples import month_ends, turned, write_xlsx
from wadecast import functions

SALES = monthly_sales(36).tolist()
MONTHS = month_ends(48, 2020)


@pytest.fixture
def forecast(run, tmp_path):
    def forecast(*columns, flags=(), months=MONTHS, turn=turned):
        rows = turn([["Month", *months], *columns])
        return run("forecast", write_xlsx(tmp_path / "sales.xlsx", rows), *flags, "--json")

    return forecast


def test_each_adjustment_is_listed_with_its_cell(forecast):
    found = forecast(["Sales", *SALES[:35], 4000])
    (change,) = found["adjustments"]
    assert change == {
        "series": "Sales",
        "position": 36,
        "period": "2022-12-31",
        "cell": "B37",
        "kind": "one-off",
        "figure": 4000,
        "used": pytest.approx(SALES[35], rel=0.05),
    }
    assert "the range was widened in case it lasts" in found["warnings"][0]
    assert found["series"][0]["history"][-1] == 4000
    assert forecast(["Sales", *SALES[:35], 4000], flags=["--no-adjust"])["adjustments"] == []


def test_the_check_box_turns_adjusting_off(excel):
    excel.fill(turned([["Month", *MONTHS[:36]], ["Sales", *SALES[:35], 4000]]))
    excel.press("WadecastForecast")
    excel.app.sheet(1).sheet.vba_get("Activate")
    excel.tick("WadecastAdjust", False)
    excel.press("WadecastForecast")
    assert ["Adjustments" in excel.cells(at).values() for at in (2, 3)] == [True, False]
    assert any("clear Adjust history" in str(cell) for cell in excel.cells(2).values())


@pytest.mark.parametrize("turn", [turned, list])
def test_events_come_from_a_line_headed_event(forecast, turn):
    events = [None] * 48
    events[3] = events[14] = events[27] = events[38] = "Easter"
    events[20] = "strike"
    (one,) = forecast(["Sales", *SALES], ["Event", *events], turn=turn)["series"]
    assert one["forecast"] == flat(functions.AUTO_FORECAST(SALES, 12, 12, events))
    assert [change["kind"] for change in one["adjustments"]] == [
        "Easter",
        "Easter",
        "strike",
        "Easter",
    ]


def test_an_event_without_a_past_is_a_warning(forecast):
    found = forecast(["Sales", *SALES], ["Event", *[None] * 38, "Launch"])
    assert "no period like it: Launch in 2023-03-31" in found["warnings"][0]


@pytest.mark.parametrize("cell", [None, "-", "n/a"])
def test_a_gap_is_estimated_and_never_read_as_zero(forecast, cell):
    found = forecast(["Sales", *SALES[:20], cell, *SALES[21:]])
    assert found["series"][0]["history"][20] is None
    assert found["adjustments"][0]["used"] == pytest.approx(SALES[20], rel=0.06)
    assert "(B22)" in found["warnings"][0]


def test_a_skipped_period_keeps_the_season_in_step(forecast):
    skipped = forecast(["Sales", *SALES[:20], *SALES[21:]], months=MONTHS[:20] + MONTHS[21:36])
    blank = forecast(["Sales", *SALES[:20], None, *SALES[21:]])
    assert skipped["series"][0]["forecast"] == blank["series"][0]["forecast"]
    assert [("September 2021" in one) for one in skipped["warnings"]] == [True]


@pytest.mark.parametrize(("gaps", "set_aside"), [(9, []), (10, ["Sparse"])])
def test_at_most_three_tenths_are_estimated(forecast, gaps, set_aside):
    sparse = [
        None if 0 < at <= 2 * gaps and at % 2 else value for at, value in enumerate(SALES[:30])
    ]
    found = forecast(["Sales", *SALES[1:31]], ["Sparse", *sparse])
    assert [one["name"] for one in found["set_aside"]] == set_aside


@pytest.mark.parametrize(
    "spell", [lambda day: day, lambda day: day.replace(day=1), "{:%b %Y}".format]
)
def test_a_period_that_has_not_ended_is_left_out_unless_it_is_named(forecast, spell):
    today = dt.date.today()
    months = [spell(day) for day in month_ends(24 + today.month, today.year - 2)]
    sales = ["Sales", *SALES[: len(months)]]
    found = forecast(sales, months=months)
    assert found["series"][0]["history"] == sales[1:-1]
    assert "have not ended yet" in found["warnings"][0]
    named = forecast(sales, months=months, flags=["--last-actual", f"{today:%Y-%m}"])
    assert named["series"][0]["history"] == sales[1:]


def test_the_floor_at_zero_is_a_warning_and_can_be_lifted(forecast):
    profit = ["Profit", *np.arange(360.0, 0, -10)]
    assert "give --floor none" in forecast(profit)["warnings"][0]
    lifted = forecast(profit, flags=["--floor", "none", "--cap", "-15"])
    assert (lifted["warnings"], lifted["series"][0]["forecast"][:3]) == (
        [],
        pytest.approx([-15, -15, -20]),
    )


def test_a_line_without_noise_still_has_a_range_unless_it_is_fixed(forecast):
    lines = ["Rent", *[3000] * 36], ["Legal", *[0] * 36], ["Sales", *SALES]
    rent, legal, _ = forecast(*lines)["series"]
    # A spread of 1 %, at 2.179 spreads for 95 % with 12 degrees of freedom.
    assert rent["upper"] == pytest.approx([3000 + 2.179 * 30] * 12, abs=0.1)
    assert legal["upper"][0] > legal["forecast"][0] == 0
    for fixed in forecast(*lines, flags=["--floor", "3000", "--cap", "3000"])["series"]:
        assert fixed["lower"] == fixed["upper"]


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ([*SALES[:26], 0, 0, 0, 0], "Taken to have stopped"),
        ([9000 * (at in (6, 18, 29)) for at in range(30)], "came early"),
        ([9000 * (at in (5, 17)) for at in range(30)], "is expected in the next period"),
        ([500 + at % 3 + 9000 * (at == 9) for at in range(18)], "may or may not come every year"),
    ],
)
def test_a_guess_about_a_bill_or_a_stop_is_a_warning(forecast, figures, words):
    found = forecast(["Fees", *figures], ["Sales", *SALES[1 : 1 + len(figures)]])
    assert any(words in warning and "Fees for" in warning for warning in found["warnings"])
