"""An archive of forecasts gives the figures that were put in it, however it is laid out."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.samples import write_csv, write_xlsx
from tests.tables import archive_layouts as layouts
from tests.tables.archive_layouts import PEOPLE, Kept, made_up, month
from wadecast.errors import InputError
from wadecast_books import Purpose, Request, open_workbook, read

KEPT = made_up()


@pytest.fixture(scope="module")
def reading(tmp_path_factory):
    def reading(sheets, purpose=Purpose.ACTUAL_AND_FORECASTS, typed=None, **flags):
        if typed:
            sheets = sheets | {"Wadecast mapping": [["Setting", "Change to"], *typed.items()]}
        path = write_xlsx(tmp_path_factory.mktemp("archive") / "archive.xlsx", sheets=sheets)
        return read(open_workbook(path), Request(purpose, **flags))

    return reading


def figures_in(reading):
    """What was read, in the form in which it was made up. A lone forecaster may have any name."""
    archive = reading.books.archive
    people = archive.forecasters if len(archive.forecasters) > 1 else PEOPLE
    return Kept(
        {
            (archive.lines[line], period): archive.actuals[line, period]
            for line, period in np.argwhere(~np.isnan(archive.actuals)).tolist()
        },
        {
            (archive.lines[line], people[person], made, made + lead): value
            for (line, person, at, lead), value in np.ndenumerate(archive.forecasts)
            for made in [int(archive.made[at])]
            if not np.isnan(value)
        },
    )


def rows_of(kept=KEPT, layout=layouts.actuals_as_rows):
    return layout(kept)["Archive"]


@pytest.mark.parametrize("layout", layouts.OF_SEVERAL_FORECASTERS)
@settings(max_examples=8)
@given(
    seed=st.integers(0, 999),
    lines=st.integers(1, 3),
    people=st.integers(1, 3),
    rounds=st.sampled_from([range(5), range(14), range(0, 20, 2)]),
    leads=st.integers(2, 6),
    missed=st.sampled_from([0, 0.2]),
)
def test_every_layout_of_dated_rounds_gives_one_result(reading, layout, **choices):
    kept = made_up(**choices)
    found = reading(layout(kept))
    # A column of actuals has only those of the periods that were forecast.
    wanted = {(line, at) for line, at in kept.each(0, 3)} & kept.actuals.keys()
    assert figures_in(found).forecasts == kept.forecasts
    assert figures_in(found).actuals.items() <= kept.actuals.items()
    assert figures_in(found).actuals.keys() >= wanted
    assert (found.books.source.warnings, found.mapping.questions) == ((), ())


@pytest.mark.parametrize("layout", layouts.OF_SEVERAL_FORECASTERS + layouts.OF_ONE_FORECASTER)
@settings(max_examples=6)
@given(
    seed=st.integers(0, 999),
    lines=st.integers(1, 3),
    rounds=st.sampled_from([(0, 3, 6, 9), (0, 2, 5, 8), tuple(range(11))]),
)
def test_every_layout_of_a_years_rounds_gives_one_result(reading, layout, **choices):
    kept = made_up(people=1, leads=None, **choices)
    found = reading(layout(kept))
    assert figures_in(found) == kept
    assert (found.books.source.warnings, found.mapping.questions) == ((), ())


def test_the_layouts_give_one_scorecard_and_one_consensus(run, tmp_path):
    results = [
        run("combine", write_xlsx(tmp_path / "a.xlsx", sheets=layout(KEPT)), "--json")
        for layout in layouts.OF_SEVERAL_FORECASTERS
    ]
    for result in results:
        assert result["scorecard"] == results[0]["scorecard"]
        assert [each | {"period": ""} for each in result["consensus"]] == [
            each | {"period": ""} for each in results[0]["consensus"]
        ]
    assert len(results[0]["consensus"]) == 2 * 4


def test_of_two_rounds_in_one_period_the_later_counts_wherever_it_stands(reading):
    later = ["Boots", "Planning", dt.date(2023, 3, 20), month(4), 777.0]
    rows = rows_of()
    found = reading({"Archive": [rows[0], later, *rows[1:]]})
    assert figures_in(found).forecasts == KEPT.forecasts | {("Boots", "Planning", 2, 4): 777}
    assert any("later round in the same period" in note for note in found.books.source.notes)


def test_a_round_that_is_dated_by_the_month_just_closed_does_not_forecast_it(reading):
    copies = {key: KEPT.actuals.get((key[0], key[2])) for key in KEPT.forecasts if key[2] == key[3]}
    found = reading({"Archive": rows_of(Kept(KEPT.actuals, KEPT.forecasts | copies))})
    assert figures_in(found).forecasts.keys() == KEPT.forecasts.keys() - copies.keys()


def test_two_forecasts_of_one_thing_are_refused_with_their_cells(reading):
    rows = rows_of()
    with pytest.raises(InputError, match=f"Cells E{len(rows)} and E{len(rows) + 1} give different"):
        reading({"Archive": [*rows, [*rows[-1][:4], 1.0]]})


def test_a_row_that_was_pasted_twice_is_not_added(reading):
    rows = rows_of()
    assert figures_in(reading({"Archive": [*rows, *rows[1:]]})) == KEPT


def test_a_cell_that_is_no_number_is_refused(reading):
    rows = rows_of()
    rows[40][4] = "about 90"
    with pytest.raises(InputError, match='Cell E41 under "Value"'):
        reading({"Archive": rows})


def test_forecasts_without_actuals_are_refused_with_the_cure(reading):
    with pytest.raises(
        InputError, match=r"no actuals to judge them by\. Add a column headed Actual"
    ):
        reading({"Archive": rows_of(Kept({}, KEPT.forecasts))})


def test_a_line_that_is_spelled_otherwise_among_the_actuals_is_pointed_out(reading):
    actuals = {
        (line.replace("Boots", "Boot"), at): each for (line, at), each in KEPT.actuals.items()
    }
    warnings = reading({"Archive": rows_of(Kept(actuals, KEPT.forecasts))}).books.source.warnings
    assert [text.split(":")[1].split(".")[0] for text in warnings] == [' "Boots"', ' "Boot"']


def test_a_lead_that_disagrees_with_the_dates_is_pointed_out(reading):
    heading, *body = rows_of(layout=layouts.side_by_side)
    lags = [at - made + 1 for _, made, at in KEPT.each(0, 2, 3)]
    rows = [[*heading, "Lag"], *([*row, lag] for row, lag in zip(body, lags, strict=True))]
    found = reading({"Archive": rows})
    assert figures_in(found).forecasts == KEPT.forecasts
    assert any("count from the dates" in note for note in found.books.source.notes)


def test_a_total_is_found_and_not_scored_twice(reading):
    def with_total(figures):
        totals = {}
        for (_, *rest), value in figures.items():
            totals["Total", *rest] = round(totals.get(("Total", *rest), 0) + value, 2)
        return figures | totals

    kept = Kept(with_total(KEPT.actuals), with_total(KEPT.forecasts))
    assert reading({"Archive": rows_of(kept)}).books.archive.totals == {2: {0: 1, 1: 1}}


def test_flags_narrow_the_lines_the_forecasters_and_the_actuals(reading):
    found = reading(
        {"Archive": rows_of(made_up(people=3))},
        actual=("Sandals",),
        forecasts=("Planning", "Finance"),
        last_actual="2023-10",
    )
    archive = found.books.archive
    assert (archive.lines, archive.forecasters) == (("Sandals",), ("Planning", "Finance"))
    assert np.count_nonzero(~np.isnan(archive.actuals)) == 10


def test_a_budget_beside_a_ledgers_credits_is_turned_to_their_sign(reading):
    credits = {key: -value if key[0] == "Boots" else value for key, value in KEPT.actuals.items()}
    found = reading({"Archive": rows_of(Kept(credits, KEPT.forecasts))})
    assert figures_in(found).forecasts == {
        key: -value if key[0] == "Boots" else value for key, value in KEPT.forecasts.items()
    }
    assert found.books.source.warnings == (
        'These forecasts were turned to the sign of their actuals: "Planning" for "Boots", '
        '"Sales team" for "Boots".',
    )


def test_a_week_that_is_dated_by_its_monday_holds_the_days_after_it(reading):
    def day(week, later=0):
        return dt.date(2024, 1, 1) + dt.timedelta(7 * week + later)

    rows = [
        ["Line", "Forecaster", "Made", "Week", "Value", "Actual"],
        *(
            [line, person, day(made, later=2), day(at), value, KEPT.actuals.get((line, at))]
            for (line, person, made, at), value in KEPT.forecasts.items()
        ),
    ]
    assert figures_in(reading({"Archive": rows})) == KEPT


@pytest.mark.parametrize("corner", ["Account", "Product"])
def test_lines_are_never_one_anothers_forecasts(reading, corner):
    rows = layouts.statement(made_up(lines=3), lambda *key: made_up(lines=3).actuals.get(key))
    with pytest.raises(InputError, match="look like separate lines"):
        reading({"Books": [[corner, *rows[0][1:]], *rows[1:]]})


def quarterly_rounds(copied):
    """Three years, whose Q1 and Q2 forecasts give the actual for so many months of each."""
    random = np.random.default_rng(0)
    actuals = random.uniform(90, 110, 36).round(1)
    return [
        ["Month", "Actual", "Q1 forecast", "Q2 forecast"],
        *(
            [month(at), actual, *(actual + 5 * (at % 12 >= closed) for closed in copied)]
            for at, actual in enumerate(actuals)
        ),
    ]


@pytest.mark.parametrize(
    ("copied", "first_rounds", "is_warned"),
    [((3, 6), [3, 6], False), ((2, 5), [2, 5], False), ((4, 7), [3, 6], True)],
)
def test_a_quarters_round_comes_each_year(reading, copied, first_rounds, is_warned):
    books = reading({"Plan": quarterly_rounds(copied)}).books
    assert books.archive.made.tolist() == [at + year for year in (0, 12, 24) for at in first_rounds]
    assert books.archive.round_names == ("Q1 forecast", "Q2 forecast") * 3
    assert any("give the very actual" in text for text in books.source.warnings) == is_warned


@pytest.mark.parametrize(
    "label",
    [
        lambda at: f"{month(at):%m.%Y}",
        lambda at: int(f"{month(at):%Y%m}"),
        lambda at: f"{2005 + at}-{6 + at:02}",
        lambda at: f"Q{at % 4 + 1} FY{20 + at // 4}",
        lambda at: f"2024-W{at + 1:02}",
        lambda at: at + 1,
    ],
)
def test_rounds_and_periods_in_any_style(reading, label):
    rows = [
        ["Line", "Forecaster", "Round", "Period", "Forecast", "Actual"],
        *(
            [line, person, label(made), label(at), value, KEPT.actuals.get((line, at))]
            for (line, person, made, at), value in KEPT.forecasts.items()
        ),
    ]
    assert figures_in(reading({"Archive": rows})) == KEPT


def test_a_triangle_without_actuals_takes_them_from_its_closed_periods(reading):
    kept = made_up(lines=1, people=1)
    heading, _, *rows = (row[2:] for row in rows_of(kept, layouts.triangle))
    found = reading({"Boots": [["Version", *heading[1:]], *rows]})
    assert (figures_in(found), found.mapping.questions) == (kept, ())
    assert "No actuals were found" in found.books.source.warnings[0]


def test_actuals_on_a_sheet_of_another_name_are_used_with_a_warning(reading):
    forecasts, actuals = layouts.actuals_on_another_sheet(KEPT).values()
    found = reading({"Forecasts": forecasts, "Shipments": actuals})
    assert figures_in(found) == KEPT
    assert found.books.source.warnings == ('The actuals were taken from sheet "Shipments".',)


def test_a_sheet_of_forecasts_with_other_columns_is_named_as_unread(reading):
    found = reading({"Archive": rows_of(), "Old": rows_of(layout=layouts.lag_column)})
    assert figures_in(found) == KEPT
    assert found.books.source.warnings[0].endswith('were not read: "Old".')


def test_a_ledger_with_a_date_of_creation_is_still_summed(run, tmp_path):
    rows = [["Created", "Date", "Account", "Version", "Amount"]] + [
        [month(0), month(at), "Sales", version, amount + at * at]
        for at in range(8)
        for version, amount in (("Actual", 60), ("Actual", 40), ("Budget", 70), ("Budget", 35))
    ]
    found = run("combine", write_xlsx(tmp_path / "a.xlsx", rows), "--json")
    assert [entry["mae"] for entry in found["scorecard"]] == [5, 5]


def test_a_statement_with_a_column_of_dates_is_mapped_as_books(reading):
    rows = [["Employee", "Start date", *map(month, range(8))]] + [
        [f"Wages {name}", month(start), *(900 + at * at + start for at in range(8))]
        for start, name in zip((2, 4, 5), ("Ann", "Bo", "Cy"), strict=True)
    ]
    mapping = reading({"Payroll": rows}, Purpose.REVIEW).mapping
    assert mapping.archive is None
    assert "Made column" not in [setting.value for setting in mapping.decisions]


def test_a_table_past_the_limit_is_refused_before_its_figures_are_read(reading, monkeypatch):
    monkeypatch.setattr("wadecast_books.apply.archive_columns.MAX_ARCHIVE_FIGURES", 223)
    rows = rows_of(layout=layouts.side_by_side)
    rows[5][5] = "unreadable"
    with pytest.raises(InputError, match="has 224 cells for forecasts, and the limit is 223"):
        reading({"Archive": rows})


def test_the_mapping_sheet_narrows_the_forecasters_and_the_actuals(reading):
    sheets = layouts.side_by_side(made_up(people=3))
    typed = {"Value columns": "Planning, Finance", "Last actual": "2023-10"}
    archive = reading(sheets, typed=typed).books.archive
    assert archive.forecasters == ("Planning", "Finance")
    assert np.count_nonzero(~np.isnan(archive.actuals)) == 2 * 10


@pytest.mark.parametrize(("year_end", "lead"), [("December", 1), ("June", 0)])
def test_the_years_end_says_in_which_year_a_round_was_made(reading, year_end, lead):
    rows = [["Line", "Made", "Fiscal year", "Forecast", "Actual"]] + [
        [line, dt.date(year - 1, 8, 1), year, 90 + year % 7, 20 * len(line) + year % 5]
        for line in ("Fees", "Grants")
        for year in range(2015, 2022)
    ]
    archive = reading({"Archive": rows}, typed={"Year end": year_end}).books.archive
    assert np.flatnonzero(~np.isnan(archive.forecasts[0, 0, 0])).tolist() == [lead]


def test_it_asks_if_the_rounds_dates_could_be_in_either_order(reading):
    days = {0: "03/01/2023", 1: "07/02/2023", 2: "10/03/2023", 3: "04/04/2023"}
    kept = made_up(rounds=range(4))
    rows = [
        [line, person, made and days[made.month - 1], *rest]
        for line, person, made, *rest in rows_of(kept)[1:]
    ]
    sheets = {"Archive": [rows_of()[0], *rows]}
    assert [question.about for question in reading(sheets).mapping.questions] == ["Date order"]
    assert figures_in(reading(sheets, typed={"Date order": "Day first"})) == kept


def test_the_date_order_holds_for_the_rounds_too(reading):
    rows = [
        [line, person, *(day and f"{day:%m/%d/%Y}" for day in days), value]
        for line, person, *days, value in rows_of(made_up(rounds=range(8)))[1:]
    ]
    found = reading({"Archive": [rows_of()[0], *rows]}, typed={"Date order": "Month first"})
    assert (figures_in(found), found.books.source.warnings) == (made_up(rounds=range(8)), ())


@pytest.mark.parametrize(
    "names", [["Sales team"], ["Budget"], ["Forecast"], ["Sales forecast", "Finance forecast"]]
)
def test_forecasters_are_not_scored_where_they_were_overwritten_with_actuals(run, tmp_path, names):
    actuals = np.random.default_rng(0).uniform(90, 110, 20).round(1)
    misses = range(1, len(names) + 1)
    rows = [["Month", "Actual", *names]] + [
        [month(at), actual, *(actual + miss * (at >= 14) for miss in misses)]
        for at, actual in enumerate(actuals)
    ]
    found = run("combine", write_xlsx(tmp_path / "a.xlsx", rows), "--json")
    assert (found["methods"], found["periods"]) == (names, 6)
    assert [entry["mae"] for entry in found["scorecard"]][: len(names)] == pytest.approx([*misses])


@pytest.mark.parametrize("name", [layouts.closed_and_open, lambda made: f"{month(made):%b %Y}"])
def test_a_heading_may_name_both_the_forecaster_and_the_round(reading, name):
    kept = made_up(rounds=(0, 3, 6, 9), leads=None)
    rows = [["Product", "Month", "Actual", *(f"{who} ({name(at)})" for who, at in kept.each(1, 2))]]
    rows += [
        [line, month(at), kept.actuals.get((line, at))]
        + [kept.forecasts.get((line, who, made, at)) for who, made in kept.each(1, 2)]
        for line, at in kept.each(0, 3)
    ]
    assert figures_in(reading({"Archive": rows})) == kept


def test_other_columns_of_an_export_are_no_lines_periods_or_forecasters(reading):
    kept = made_up(people=1)
    keys = ["SKU", "Product", "Made", "Fiscal year", "Year number"]
    rows = [
        [*keys, "Actual", "Value", "Upper bound", "Unit price", "Revenue forecast"],
        *(
            [f"{line}-{made}-{at}", line, 2000 + made, 2000 + at, at - made + 1, *figures]
            for (line, _, made, at), value in kept.forecasts.items()
            for figures in [(kept.actuals.get((line, at)), value, 1.1 * value, 70 + at, 70 * value)]
        ),
    ]
    found = reading({"Archive": rows})
    assert (figures_in(found), found.mapping.questions) == (kept, ())
    assert '"Unit price" (I2:I113), "Revenue forecast"' in found.books.source.warnings[0]


@pytest.mark.parametrize("workings", [[], ["Error", "Cost of carbon"]])
def test_a_list_of_one_forecast_beside_each_actual(run, tmp_path, workings):
    kept = made_up(lines=3, people=1, leads=1)
    rows = [["Month", "Category", "Code", "Forecast", "Actual", *workings]] + [
        [month(at), "Indoor" if line == "Slippers" else "Outdoor", line, value, actual, *more]
        for (line, _, _, at), value in kept.forecasts.items()
        if (actual := kept.actuals.get((line, at)))
        for more in [(value - actual, 2.5 * value)[: len(workings)]]
    ]
    found = run("combine", write_xlsx(tmp_path / "a.xlsx", rows), "--json", "--no-own-forecast")
    misses = np.reshape([abs(row[3] - row[4]) for row in rows[1:]], (3, -1)).mean(axis=1)
    assert [entry["mae"] for entry in found["scorecard"][1:]] == pytest.approx(misses)


def test_a_setting_for_ledgers_is_said_not_to_apply(reading):
    found = reading({"Archive": rows_of()}, typed={"Only rows where": "Line = Boots"})
    assert figures_in(found) == KEPT
    assert found.books.source.warnings[0].endswith("archive of forecasts: Only rows where.")


def unheaded():
    """No heading says which labels are the lines, and no column of actuals shows it."""
    return [["Desk", "Group", "Made", "Period", "Value"], *rows_of(Kept({}, KEPT.forecasts))[1:]]


def test_it_asks_which_column_is_which_and_takes_the_answer(reading):
    sheets = layouts.actuals_on_another_sheet(KEPT) | {"Forecasts": unheaded()}
    for purpose in (Purpose.ACTUAL_AND_FORECASTS, Purpose.REVIEW):
        asked = {
            question.about: question for question in reading(sheets, purpose).mapping.questions
        }
        assert "Group" in asked["Forecaster column"].choices
    answered = reading(sheets, typed={"Forecaster column": "Group"})
    assert (figures_in(answered), answered.mapping.questions) == (KEPT, ())


def test_an_answer_that_is_no_column_is_refused_with_its_cell(reading):
    with pytest.raises(InputError, match=r"B2.*is no column of the archive"):
        reading({"Archive": rows_of()}, typed={"Made column": "Created"})


def test_the_mapping_shows_the_columns_and_adds_no_rounds(run, tmp_path):
    found = run(
        "mapping", write_csv(tmp_path / "a.csv", rows_of(layout=layouts.lag_column)), "--json"
    )
    assert found["settings"] == {
        "Line columns": "Product",
        "Forecaster column": "Forecaster",
        "Made column": "None",
        "Lead column": "Lag",
        "Period column": "Period",
        "Value columns": "Forecast",
        "Actual column": "Actual",
    }
    assert (found["warnings"], found["questions"]) == ([], [])


def test_an_archive_past_the_limit_is_refused_before_it_is_laid_out(reading):
    """Few rows can describe a vast array: each of these has its own line, round and lead."""
    rows = [[f"Part {at}", "Sales", month(at), month(at), 5.0] for at in range(200)]
    rows[0][3] = month(199)
    with pytest.raises(InputError, match="multiply to 8,000,000, and the limit is 5,000,000"):
        reading({"Archive": [rows_of()[0], ["Part 0", "Actual", None, month(0), 4.0], *rows]})
