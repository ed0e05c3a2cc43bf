import datetime as dt

import pytest

from tests.samples import month_ends, turned, write_xlsx
from wadecast_books import MONTHS

DAY = dt.date


def series(labels):
    return [["Period", "Sales"], *([label, 100 + 7.5 * at] for at, label in enumerate(labels))]


@pytest.mark.parametrize("arrange", ["down", "newest first", "across"])
@pytest.mark.parametrize(
    ("labels", "season", "following"),
    [
        (month_ends(13), 12, [DAY(2024, 2, 29), DAY(2024, 3, 31)]),
        ([DAY(2024, month, 1) for month in (10, 11, 12)], 12, [DAY(2025, 1, 1), DAY(2025, 2, 1)]),
        (
            [DAY(2023, 11, 30), DAY(2023, 12, 30), DAY(2024, 1, 30)],
            12,
            [DAY(2024, 2, 29), DAY(2024, 3, 30)],
        ),
        (month_ends(18)[2::3], 4, [DAY(2024, 9, 30), DAY(2024, 12, 31)]),
        (
            [DAY(year, 2, 28) for year in (2021, 2022, 2023)],
            1,
            [DAY(2024, 2, 29), DAY(2025, 2, 28)],
        ),
        ([DAY(2024, 12, day) for day in (9, 16, 23)], 52, [DAY(2024, 12, 30), DAY(2025, 1, 6)]),
        (
            [DAY(2024, 1, day) for day in (3, 4, 5, 8, 9, 10, 11)],
            5,
            [DAY(2024, 1, 12), DAY(2024, 1, 15)],
        ),
        (["30/11/2023", "31/12/2023", "31/01/2024"], 12, [DAY(2024, 2, 29), DAY(2024, 3, 31)]),
        (["11/30/23", "12/31/23", "1/31/24"], 12, [DAY(2024, 2, 29), DAY(2024, 3, 31)]),
        (["01.01.2024", "01.02.2024", "01.03.2024"], 12, [DAY(2024, 4, 1), DAY(2024, 5, 1)]),
        (["01/11/2023", "01/12/2023", "01/01/2024"], 12, [DAY(2024, 2, 1), DAY(2024, 3, 1)]),
        (["1 Jan 2024", "1 Feb 2024", "1 Mar 2024"], 12, [DAY(2024, 4, 1), DAY(2024, 5, 1)]),
        ([2022, 2023, 2024], 1, [2025, 2026]),
        ([1, 2, 3, 4], None, [5, 6]),
        (["Sep-24", "Oct-24", "Nov-24"], 12, ["Dec-24", "Jan-25"]),
        (["Oktober 2024", "November 2024", "Dezember 2024"], 12, ["Januar 2025", "Februar 2025"]),
        (["Nov", "Dec", "Jan"], 12, ["Feb", "Mar"]),
        (["2024-10", "2024-11", "2024-12"], 12, ["2025-01", "2025-02"]),
        (["2024年9月", "2024年10月", "2024年11月"], 12, ["2024年12月", "2025年1月"]),
        (["Q1 2024", "Q2 2024", "Q3 2024"], 4, ["Q4 2024", "Q1 2025"]),
        (["FY22A", "FY23A", "FY24A"], 1, ["FY25", "FY26"]),
        (["2010/11", "2011/12", "2012/13"], 1, ["2013/14", "2014/15"]),
        (["2020-W50", "2020-W51", "2020-W52"], 52, ["2020-W53", "2021-W01"]),
    ],
    ids=lambda value: str(value[0]) if isinstance(value, list) else "",
)
def test_periods_are_put_in_order_and_continued(read, labels, season, following, arrange):
    heading, *body = series(labels)
    rows = {
        "down": [heading, *body],
        "newest first": [heading, *body[::-1]],
        "across": turned([heading, *body]),
    }
    table = read(rows[arrange], "forecast")
    assert table.columns[0].values.tolist() == [row[1] for row in body]
    assert (table.calendar.season, list(table.calendar.following(2))) == (season, following)
    assert len(table.source.warnings) == (arrange == "newest first") + (labels[0] == "01/11/2023")


def test_day_and_month_are_never_guessed_in_silence(read, refusal):
    table = read(series(["01/01/2024", "01/02/2024", "01/03/2024"]), "smooth")
    assert table.calendar.following(1) == (DAY(2024, 4, 1),)
    (warning,) = table.source.warnings
    assert "were read as day/month" in warning
    assert "Date order" in warning
    assert "could be day/month" in refusal(
        series(["01/03/2024", "02/01/2024", "05/02/2024"]), "smooth"
    )


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ([2019, 2020, 2021, 2021, 2022, 2023], "Duplicate periods: 2021 (A4 and A5)"),
        (["Jan-24", "Feb-24", "Mar-24", "May-24"], "between Mar-24 and May-24 (A5)"),
        (["Feb-24", "Jan-24", "Mar-24", "Apr-24"], "out of order"),
        (["spring", "summer", "autumn"], "No dates or period numbers"),
    ],
)
def test_faults_in_the_periods_are_reported(read, labels, words):
    (warning,) = read(series(labels), "smooth").source.warnings
    assert words in warning


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    "times", [("12:00 AM", "6:00 AM", "12:00 PM", "6:00 PM"), ("4:00am", "9:00am", "2:00pm")]
)
def test_times_are_ordered_by_the_twelve_hour_clock(read, times, newest_first):
    heading, *body = series([f"2024-03-05 {time}" for time in times])
    table = read([heading, *(body[::-1] if newest_first else body)], "smooth")
    assert table.columns[0].values.tolist() == [row[1] for row in body]
    assert len(table.source.warnings) == newest_first


def test_zeros_for_months_to_come_are_pointed_out(read):
    rows = [["Month", "Sales"], *zip(month_ends(6), [5, 6, 7, 8, 0, 0], strict=True)]
    assert "Sales from B6" in read(rows, "forecast").source.warnings[0]


def test_a_series_that_counts_up_is_still_a_series(read):
    rows = [
        ["Month", "Shops", "Staff"],
        *([day, at + 1, 2001 + at] for at, day in enumerate(month_ends(8))),
    ]
    assert [column.name for column in read(rows, "forecast").columns] == ["Shops", "Staff"]


@pytest.mark.parametrize(("cycle", "following"), [(12, "2025-01"), (4, "Q1 2025")])
def test_a_year_beside_a_numbered_month_or_quarter(read, cycle, following):
    rows = [[2023 + at // cycle, at % cycle + 1, 50.5 + at] for at in range(2 * cycle)]
    table = read([["Year", "Period", "Sales"], *rows], "forecast")
    assert (table.calendar.season, table.calendar.following(1)) == (cycle, (following,))
    assert [column.name for column in table.columns] == ["Sales"]


@pytest.mark.parametrize("heading", ["Data", "Index", "Time"])
def test_a_series_headed_like_a_period_is_still_a_series(read, heading):
    rows = [[heading, "Other"], *([value, 1.5 * value] for value in (104, 99, 112, 107, 121))]
    assert read(rows, "forecast").columns[0].values.tolist() == [104, 99, 112, 107, 121]


def test_periods_marked_as_forecasts_are_no_history(read):
    marks = [None, *["Actual"] * 4, *["Forecast"] * 2]
    rows = [marks, ["Month", *month_ends(6)], ["Sales", 5, 6, 8, 7, 9, 9.5]]
    found = read(rows, "forecast")
    assert found.columns[0].figures.tolist() == [5, 6, 8, 7]
    assert '"Sales (Forecast)" (F3:G3)' in " ".join(found.source.notes)


@pytest.mark.parametrize("names", MONTHS, ids=lambda names: names[0])
def test_every_month_is_read_in_every_language(run, tmp_path, names):
    path = write_xlsx(tmp_path / "in.xlsx", series([f"{name} 2024" for name in names]))
    (line,) = run("forecast", path, "--json")["series"]
    assert len(line["history"]) == 12
    assert line["periods"][0].endswith(" 2025")


def test_an_outlook_of_uneven_dates_says_how_to_sum_them(run, tmp_path):
    days = [DAY(2025, month, day) for month in range(1, 7) for day in (3, 5, 17, 28)]
    path = write_xlsx(tmp_path / "in.xlsx", series(days))
    assert "Give --every month" in " ".join(run("outlook", path, fails=True).split())
    assert run("outlook", path, "--every", "month", "--json")["headline"]["to_date"] > 0
