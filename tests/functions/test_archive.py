"""The scorecard and the consensus from a list in cells."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.forecast_lists import HEADINGS, HISTORY, made_up_list, month, serial
from tests.strategies import ODD_CELLS, cases
from wadecast import InputError
from wadecast import functions as f
from wadecast.functions import archive

ROWS = made_up_list()
LATEST = HISTORY + 8
DIV0 = -2146826281


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def results(cells):
    """Both tables without Wadecast's own forecast, in an order that the list's does not sway."""
    return [
        frame(function(cells, None, False)).set_index(keys).sort_index()
        for function, keys in (
            (f.COMBINE_SCORECARD, ["Line", "Forecaster", "Lead"]),
            (f.COMBINE_CONSENSUS, ["Line", "Lead"]),
        )
    ]


def assert_same(cells, rows=ROWS, ignoring=()):
    for found, expected in zip(results(cells), results(rows), strict=True):
        pd.testing.assert_frame_equal(
            *(table.drop(columns=list(ignoring), errors="ignore") for table in (found, expected))
        )


def with_actual_column(rows):
    listed = frame(rows)
    is_actual = listed.Forecaster == "Actual"
    actuals = listed[is_actual].rename(columns={"Value": "Actual"})[["Line", "Period", "Actual"]]
    return listed[~is_actual].merge(actuals, how="outer")


def side_by_side(rows):
    return (
        frame(rows)
        .pivot(index=["Line", "Made", "Period"], columns="Forecaster", values="Value")
        .reset_index()
    )


def leads(listed):
    return ((listed.Period - listed.Made + 9) / 30.4).round()


def changed(row, heading, cell, rows=ROWS):
    """The list with another cell in the row of that number, counting the headings as 1."""
    rows = [list(one) for one in rows]
    rows[row - 1][HEADINGS.index(heading)] = cell
    return rows


def with_total(rows):
    total = frame(rows).groupby(HEADINGS[1:4], dropna=False).Value.sum().reset_index()
    return [*rows, *(["Total", *row] for row in total.values.tolist())]


def test_the_scorecard_agrees_with_a_pivot():
    listed = with_actual_column(ROWS).dropna()
    actuals = {(line, period): value for line, _, made, period, value in ROWS[1:] if not made}
    month_before = {month(t, 10): month(t - 1) for t in range(1, 30)}
    naive = [actuals[key] for key in zip(listed.Line, listed.Made.map(month_before), strict=True)]
    high = listed.Value - listed.Actual
    listed = listed.assign(
        Lead=leads(listed), high=high, miss=abs(high), naive=abs(naive - listed.Actual), count=1
    )
    both = pd.concat([listed, listed.assign(Line="All lines")])
    sums, (card, _) = both.groupby(["Line", "Forecaster", "Lead"]).sum(), results(ROWS)
    assert card.index.tolist() == sums.index.tolist()
    expected = sums["count"], sums.miss / sums["count"], sums.high / sums.Actual
    assert card.iloc[:, :4].values == pytest.approx(
        np.column_stack([*expected, 1 - sums.miss / sums.naive])
    )
    assert card.Note["All lines", :, 0].tolist() == ["Clearly best", "Clearly high"]


def test_the_consensus_is_for_the_latest_round():
    agreed = [[*row[:4], row[3] / 100] if row[2] == month(LATEST, 10) else row for row in ROWS]
    unjudged = [row for row in agreed if row[2] in ("Made", None, month(LATEST, 10))]
    assert [row[:4] for row in f.COMBINE_CONSENSUS(unjudged, "tea", False)[1:]] == [
        ["Tea", month(t), t - LATEST, pytest.approx(month(t) / 100)]
        for t in range(LATEST, LATEST + 3)
    ]
    _, found = results(ROWS)
    assert ((found.Lower < found.Value) & (found.Value < found.Upper)).tolist() == [True] * 6


@settings(max_examples=cases(8), derandomize=True)
@given(seed=st.integers(0, 999), columns=st.permutations(HEADINGS))
def test_every_layout_gives_one_result(seed, columns):
    rows = made_up_list(seed, rounds=5)
    del rows[20 + seed % 20]
    shuffled = frame(rows).sample(frac=1, random_state=seed)[columns]
    beside = with_actual_column(rows)
    synonyms = [" product", "SOURCE", "As of", "Month", "Amount", "Comment"]
    blank = [None] * 6
    for layout in (
        shuffled,
        beside,
        beside.assign(Lag=leads(beside)).drop(columns="Made"),
        side_by_side(rows),
        [["Title", *blank[1:]], blank, synonyms, *([*row, True] for row in rows[1:]), blank],
    ):
        assert_same(layout, rows)


def quarter_end(count, shift=0):
    return month(3 * count + 3 + shift) - 1


def day(number):
    return dt.date(1899, 12, 30) + dt.timedelta(number)


MONDAY = serial(dt.date(2024, 1, 1))


@pytest.mark.parametrize(
    ("period", "made", "label"),
    [
        (lambda t: day(month(t)), lambda t: pd.Timestamp(day(month(t, 28))), month(LATEST)),
        (lambda t: str(day(month(t)))[:7], lambda t: f"{day(month(t))} 09:30", month(LATEST)),
        (lambda t: month(t + 1) - 1, lambda t: month(t) + 0.6, month(LATEST + 1) - 1),
        (lambda t: month(3 * t), quarter_end, month(3 * LATEST)),
        (lambda t: month(3 * t + 2), lambda t: month(3 * t), month(3 * LATEST + 2)),
        (lambda t: quarter_end(t, 1), lambda t: month(3 * t + 1), quarter_end(LATEST, 1)),
        (lambda t: month(12 * t + 6) - 1, lambda t: month(12 * t - 6), month(12 * LATEST + 6) - 1),
        (lambda t: MONDAY + 7 * t, lambda t: MONDAY + 7 * t + 6, MONDAY + 7 * LATEST),
        (lambda t: MONDAY + 7 * t + 6, lambda t: MONDAY + 7 * t, MONDAY + 7 * LATEST + 6),
        (lambda t: 2024 + t, lambda t: month(12 * t + 11), 2024 + LATEST),
        (lambda t: str(2024 + t), lambda t: 2024.0 + t, 2024 + LATEST),
        (float, float, LATEST),
    ],
)
def test_periods_of_each_kind(period, made, label):
    rows = made_up_list(period=period, made=made)
    assert_same(rows, ignoring=["Period"])
    assert f.COMBINE_CONSENSUS(rows, None, False)[1][1] == label


def test_one_line_needs_no_name_and_has_no_rows_for_all_lines():
    rows = made_up_list(lines=["Line 1"])
    assert_same([row[1:] for row in rows], rows)
    assert {row[0] for row in f.COMBINE_SCORECARD(rows)[1:]} == {"Line 1"}


def test_one_line_is_shown_as_it_is_among_the_others():
    rows = made_up_list(lines=[4000.0, "NA"])
    for function, line, name in (
        (f.COMBINE_SCORECARD, "all lines", "All lines"),
        (f.COMBINE_SCORECARD, 4000, "4000"),
        (f.COMBINE_CONSENSUS, [["NA"]], "NA"),
    ):
        expected = [row for row in function(rows, None, False) if row[0] in ("Line", name)]
        assert len(expected) > 1
        assert function(rows, line, False) == expected
    with pytest.raises(InputError, match='line is "Cocoa", which is not in the list'):
        f.COMBINE_CONSENSUS(rows, "Cocoa")


def test_our_own_forecast_is_the_one_click_forecast_at_each_round():
    rows = made_up_list(lines=["Tea"], rounds=3)
    actual = [row[4] for row in rows if row[1] == "Actual"]
    misses = [abs(f.AUTO_FORECAST(actual[:t], 1, 12)[0][0] - actual[t]) for t in (6, 7)]
    (own,) = (row for row in f.COMBINE_SCORECARD(rows) if row[1:3] == ["Wadecast", 0])
    assert own[3:5] == pytest.approx([2, np.mean(misses)])
    assert {row[1] for row in f.COMBINE_SCORECARD(rows, None, False)[1:]} == {"Sales", "Plan"}


def test_a_total_adds_up_and_is_not_counted_twice():
    card, consensus = results(with_total(ROWS))
    pd.testing.assert_frame_equal(card.loc["All lines"], results(ROWS)[0].loc["All lines"])
    value = consensus.Value
    assert value["Total"].tolist() == pytest.approx((value["Tea"] + value["Coffee"]).tolist())


def test_a_line_that_missed_the_latest_round_is_marked():
    rows = [row for row in with_total(ROWS) if (row[0], row[2]) != ("Tea", month(LATEST, 10))]
    notes = results(rows)[1].Note
    assert notes["Tea"].tolist() == ["From an earlier round"] * 2
    assert notes["Total"].tolist() == ["", "", "Not summed, as a line has no forecast"]


def test_closed_periods_and_the_earlier_of_two_rounds_are_left_out():
    closed = ["Tea", "Sales", month(9, 10), month(8), 999.0]
    earlier = ["Tea", "Sales", month(9, 2), month(9), 999.0]
    assert_same([*ROWS, closed, earlier, ROWS[20]])


def test_the_two_formulas_do_the_work_once_and_again_after_a_change(monkeypatch):
    scored, score = [], archive.score
    monkeypatch.setattr(archive, "score", lambda given: scored.append(1) or score(given))
    rows = made_up_list(77, lines=list("abcdefghijklmnopqrst"))
    f.COMBINE_SCORECARD(rows, None, False)
    f.COMBINE_CONSENSUS(rows, "b", False)
    assert len(scored) == 1
    f.COMBINE_SCORECARD(changed(700, "Value", 1.0, rows), None, False)
    assert len(scored) == 2


BESIDE = with_actual_column(ROWS).query("Forecaster == 'Sales'").drop(columns="Forecaster")
BESIDE = BESIDE.rename(columns={"Value": "Sales"})


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (ROWS[1:], "no row of headings"),
        (ROWS[:1], "needs both forecasts and actuals"),
        ([row for row in ROWS if row[1] != "Actual"], "needs both forecasts and actuals"),
        (changed(1, "Made", "When"), "no column says when"),
        (changed(1, "Value", "EUR"), "no column holds the forecasts"),
        (changed(1, "Line", "Year"), 'both "Year" and "Period" could be the Period'),
        (changed(1, "Line", "Region"), "rows 2 and 70 give different actuals"),
        (changed(1, "Forecaster", "Who"), '"Who": row 2 holds "Actual". With no Forecaster'),
        (BESIDE.assign(Variance=BESIDE.Sales - BESIDE.Actual), '"Variance" are too far'),
        (BESIDE.assign(Sent=BESIDE.Made), '"Sent" are too far'),
        (changed(20, "Value", "tbc"), '"Value": row 20 holds "tbc"'),
        (changed(20, "Value", DIV0), '"Value": row 20 holds #DIV/0!'),
        (changed(20, "Line", None), '"Line": row 20 is empty'),
        (changed(20, "Forecaster", DIV0), '"Forecaster": row 20 holds #DIV/0!'),
        (changed(20, "Made", None), '"Made": row 20 is empty'),
        (changed(20, "Made", "3+9"), r'"Made": row 20 holds "3\+9"'),
        (changed(20, "Made", 2024.0), '"Made": row 20 holds "2024". Enter the date'),
        (changed(20, "Made", 4000.0), '"Made": row 20 .* over 1,000 periods away'),
        (changed(20, "Period", "03/04/2024"), '"Period": row 20 holds "03/04/2024"'),
        (changed(20, "Period", 2024.0), '"Period": row 20 .* all periods as dates'),
        (changed(20, "Period", month(7, 31)), '"Period": row 20 .* Date every period alike'),
        (made_up_list(period=lambda t: MONDAY + t), "weeks, months, quarters or years"),
        (made_up_list(period=lambda t: 202401 + t + 88 * (t // 12)), 'row 14 holds "202501"'),
        (made_up_list(period=float), "Enter the number of the period"),
        ([*ROWS, [*ROWS[19][:4], 1.0]], "rows 20 and 138 give different forecasts"),
        ([*ROWS, ["Tea", "Actual", None, month(LATEST), 0.0]], "row 138 has an actual of 0"),
        (changed(2, "Value", 500.0, with_total(ROWS)), '"Total" has an actual of .* add up to'),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(cells, message):
    with pytest.raises(InputError, match=message):
        f.COMBINE_SCORECARD(cells)


@settings(max_examples=cases(120), derandomize=True)
@given(st.integers(1, 25), st.sampled_from(HEADINGS), ODD_CELLS)
def test_any_cell_gives_finite_figures_or_an_input_error(row, heading, cell):
    rows = changed(row, heading, cell, made_up_list(rounds=3, leads=2))
    try:
        table = f.COMBINE_CONSENSUS(rows, None, False)
    except InputError as error:
        table = [[], [str(error)]]
    assert len(table) > 1
    assert all(np.isfinite(one) for cells in table for one in cells if isinstance(one, float))
