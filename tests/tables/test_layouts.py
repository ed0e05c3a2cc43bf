"""One table, kept in many ways, must give the paper's weights from a file and from the ribbon."""

import datetime as dt
from functools import partial

import numpy as np
import pytest

from tests.reference import FITS, FIXED_SSE, GDP, SPENDING
from tests.samples import HEADINGS, month_ends, table, turned, write_xlsx
from wadecast_jobs.combine.analysis import CombineResult

PLAIN = table()
BODY = PLAIN[1:]
MONTHS = month_ends(17)
YEARS = list(range(1996, 2013))
TOTALS = [sum(SPENDING), *np.sum(FITS, axis=0)]
GERMAN = ["Jan", "Feb", "Mrz", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]
FRENCH = [
    "janv.",
    "févr.",
    "mars",
    "avr.",
    "mai",
    "juin",
    "juil.",
    "août",
    "sept.",
    "oct.",
    "nov.",
    "déc.",
]


def with_column(rows, heading, values, at=None):
    at = len(rows[0]) if at is None else at
    cells = [heading, *values, *[None] * len(rows)]
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=False)]


def spelled(spell):
    return [HEADINGS, *([row[0], *(spell(1000 * value) for value in row[1:])] for row in BODY)]


def labelled(label):
    return table([label(day) for day in MONTHS])


def quarter(at):
    return f"Q{at % 4 + 1} {2020 + at // 4}"


def derived(headings):
    rows = PLAIN
    measures = (
        lambda y, f: y - f,
        lambda y, f: round((f - y) / y, 3),
        lambda y, f: 100 - abs(100 - 100 * f / y),
    )
    for heading, measure in zip(headings, measures, strict=True):
        rows = with_column(rows, heading, [measure(row[1], row[2]) for row in BODY], 3)
    return rows


def with_subtotals():
    rows = [HEADINGS]
    for at, row in enumerate(labelled(lambda day: f"{day:%b-%y}")[1:]):
        rows.append(row)
        if at % 3 == 2:
            rows.append(
                [quarter(12 + at // 3), *np.sum([one[1:] for one in BODY[at - 2 : at + 1]], axis=0)]
            )
    return [*rows, ["FY24", *TOTALS]]


LAYOUTS = {
    "plain": PLAIN,
    "shouting": table(headings=[heading.upper() for heading in HEADINGS]),
    "actual last": [[row[0], *row[2:], row[1]] for row in PLAIN],
    "periods last": [[*row[1:], row[0]] for row in PLAIN],
    "no periods": [row[1:] for row in PLAIN],
    "no headings": BODY,
    "no headings, years": table(YEARS)[1:],
    "bare numbers": [row[1:] for row in BODY],
    "German": [
        [r[0], r[2], r[1], *r[3:]]
        for r in table(
            [f"{GERMAN[d.month - 1]} {d:%y}" for d in MONTHS],
            ["Monat", "Ist", "Plan", "Prognose", "Modell"],
        )
    ],
    "French": [
        [r[0], *r[2:], r[1]]
        for r in table(
            [f"{FRENCH[d.month - 1]}-{d:%y}" for d in MONTHS],
            ["Mois", "RÉALISÉ", "Budget", "Prévision", "Modèle"],
        )
    ],
    "Chinese": [
        [r[0], *r[2:], r[1]]
        for r in table(
            [f"{d.year}年{d.month}月" for d in MONTHS],
            ["月份", "实际销售额", "预算", "销售预测", "模型"],
        )
    ],
    "title and notes": [["Sales review"], ["Prepared by", "Finance"], ["Rate", 0.05], [], *PLAIN],
    "title hard above": [["Actual against budget, 2024"], ["Prepared by", "Finance"], *PLAIN],
    "margins": [[], [], *([None, None, *row] for row in PLAIN)],
    "empty rows inside": [HEADINGS, [], *BODY[:6], [], *BODY[6:]],
    "a wide gap inside": [HEADINGS, *BODY[:6], *[[]] * 9, *BODY[6:]],
    "a series called total": table(headings=["Month", "Total sales", "A", "B", "C"]),
    "a total with a name": with_column(PLAIN, "Total of forecasts", np.sum(FITS, axis=1)),
    "section names": [HEADINGS, ["First year"], *BODY[:12], [], ["Second year"], *BODY[12:]],
    "spacer columns": with_column(with_column(PLAIN, None, [], 2), None, [], 1),
    "units row": [HEADINGS, [None, "EUR k", "EUR k", "EUR k", "EUR k"], *BODY],
    "merged headings": [["Month", "Actual", "Forecasts"], [None, None, "A", "B", "C"], *BODY],
    "role above name": [
        [None, "Forecast", None, None, "Actual"],
        ["Month", "A", "B", "C", "Sales"],
        *([r[0], *r[2:], r[1]] for r in BODY),
    ],
    "methods named like periods": [
        row[1:] for row in table(headings=["", "Sales", "M1", "M2", "M3"])
    ],
    "numeric headings": table(headings=["Month", "Actual", 4100, 4200, 4300]),
    "total row": [*PLAIN, ["Total", *TOTALS], ["Average", *np.divide(TOTALS, 17)]],
    "total row first": [HEADINGS, ["Total", *TOTALS], *BODY],
    "total without a label": [*table(YEARS), [None, *TOTALS]],
    "total column": with_column(PLAIN, "Total", np.sum(FITS, axis=1)),
    "subtotals": with_subtotals(),
    "footnotes": [*PLAIN, ["* provisional"], [], ["Source: ledger", None, 42]],
    "scratch adjoining": with_column(PLAIN, None, [3, None, None, 7.5, "check"]),
    "scratch apart": with_column(with_column(PLAIN, None, []), "tmp", [x * 1.1 for x in SPENDING]),
    "long scratch": [
        *with_column(with_column(PLAIN, None, []), None, range(50, 900, 50)),
        *([*[None] * 6, x * x] for x in range(30)),
    ],
    "comments": with_column(PLAIN, "Comment", ["ok", None, "strike", "tbc"], 2),
    "driver": with_column(PLAIN, "GDP", GDP, 2),
    "derived": derived(["Error", "Var %", "Accuracy"]),
    "derived, odd names": derived(["p", "q", "r"]),
    "forecasts with such names": table(
        headings=["Month", "Actual", "VAR model", "Budget +5%", "Error correction"]
    ),
    "index and year": with_column(
        with_column(PLAIN, "Year", [d.year for d in MONTHS], 0), "Nr", range(1, 18), 0
    ),
    "year last": with_column(table([f"item {chr(97 + at)}" for at in range(17)]), "Year", YEARS),
    "future rows": [
        *PLAIN,
        [dt.date(2024, 6, 30), None, 1700, 1800, 1750],
        [dt.date(2024, 7, 31), "#N/A", 1, 2, "-"],
    ],
    "late starter": [HEADINGS, [dt.date(2022, 12, 31), 400, 390, 410, "—"], *BODY],
    "newest first": [HEADINGS, *BODY[::-1]],
    "across": turned(PLAIN),
    "across, years": [["Spending"], [], *turned(table(YEARS, [None, *HEADINGS[1:]]))],
    "across, newest first, total": turned([HEADINGS, *BODY[::-1], ["Total", *TOTALS]]),
    "across, spaced, variance": turned(
        with_column(derived(["Variance", "%", "Accuracy"]), None, [], 2)
    ),
    "across, subtotals": turned(with_subtotals()),
    "across, years over months": turned(
        with_column(labelled(lambda d: f"{d:%b}"), None, [2023, *[None] * 11, 2024], 0)
    ),
    "across, no periods": turned([row[1:] for row in PLAIN]),
    "Jan-24": labelled(lambda day: f"{day:%b-%y}"),
    "2024-01": labelled(lambda day: f"{day:%Y-%m}"),
    "202401": labelled(lambda day: int(f"{day:%Y%m}")),
    "serial dates": labelled(lambda day: (day - dt.date(1899, 12, 30)).days),
    "Q1 2024": table([quarter(at) for at in range(17)]),
    "FY24": table([f"FY{year % 100:02}" for year in YEARS]),
    "1,234.50": spelled(lambda x: f"${x:,.2f}"),
    "1.234,50": spelled(lambda x: f"{x:,.2f} €".translate(str.maketrans(",.", ".,"))),
    "1 234,50": spelled(lambda x: f"{x:,.2f}".translate(str.maketrans(",.", "\u00a0,"))),
    "brackets": spelled(lambda x: f"({x:,.2f})"),
    "trailing minus": spelled(lambda x: f"{x:.1f}-"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_from_a_file(weights, layout):
    assert weights(LAYOUTS[layout]) == pytest.approx(FIXED_SSE, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_from_the_ribbon(excel, layout):
    rows = LAYOUTS[layout]
    excel.fill(rows)
    middle = max(range(len(rows)), key=lambda at: (len(set(rows[at]) - {None}), -abs(at - 8)))
    column = next(at for at, cell in enumerate(rows[middle]) if cell is not None)
    excel.select(f"{chr(65 + column)}{middle + 1}")
    excel.press("WadecastCombine")
    assert excel.messages == []
    assert excel.row_after("Combine", "SSE", 3, 1) == pytest.approx(FIXED_SSE, abs=1e-6)


@pytest.mark.parametrize(
    "layout", ["plain", "margins", "units row", "derived", "total row", "across", "German"]
)
def test_an_ordinary_sheet_needs_no_warning(read, layout):
    assert read(LAYOUTS[layout]).source.warnings == ()


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ("no headings", "column B was taken for it"),
        ("driver", 'another size (name it with --forecasts to use it): "GDP"'),
        ("scratch apart", "stands apart"),
        ("newest first", "newest period comes first"),
        ("total without a label", "row 19"),
        ("late starter", "2022-12-31"),
    ],
)
def test_what_was_assumed_is_a_warning(read, layout, words):
    assert any(words in warning for warning in read(LAYOUTS[layout]).source.warnings)


def test_flags_override_the_headings(read):
    found = read(LAYOUTS["driver"], actual=("model",), forecasts=("GDP,B",))
    assert (found.actual.name, [method.name for method in found.methods]) == (
        "Model",
        ["GDP", "Actual"],
    )


def test_a_second_table_is_not_run_into_the_first(read):
    found = read([*PLAIN, [], ["Costs"], *table(MONTHS)[:9]])
    assert np.flatnonzero(CombineResult(found, 1.0).complete).tolist() == list(range(17))
    assert "A21:E29" in found.source.warnings[0]


def changed(row, column, value, rows=PLAIN):
    copy = [list(line) for line in rows]
    copy[row][column] = value
    return copy


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (changed(6, 1, "-"), 'Cell B7 of "Actual" holds a dash, which may mean zero'),
        (changed(6, 1, None), 'Cell B7 of "Actual" is empty'),
        (changed(6, 1, "#N/A"), "holds #N/A"),
        (changed(6, 2, "#DIV/0!"), 'Cell C7 of "Budget" holds #DIV/0!'),
        (changed(17, 1, "#DIV/0!"), 'Cell B18 of "Actual" holds #DIV/0!'),
        (changed(17, 1, "tbc"), 'Cell B18 of "Actual" holds "tbc"'),
        (changed(1, 3, True), "Cell D2"),
        (turned(changed(6, 2, "tbc")), "Cell G3"),
        (changed(6, 0, "Jume"), 'A7 holds "Jume"'),
        ([*PLAIN[:6], [MONTHS[5], *["tbc"] * 4], *PLAIN[7:]], "Cell B7"),
        ([*PLAIN[:6], [MONTHS[5]], *PLAIN[7:]], "Cell B7"),
        (changed(0, 2, "Actual"), "More than one heading"),
        (spelled(lambda x: f"{x % 9e5 + 1000:,.0f}"), "could mean"),
        ([row[:2] for row in PLAIN], "has no forecasts"),
        ([*(row[1:] for row in PLAIN), TOTALS], "A19 is the sum"),
        ([*PLAIN, *BODY], "duplicated throughout"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_doubt_is_refused_with_the_cell_and_the_cure(refusal, rows, words):
    assert words in refusal(rows)


@pytest.mark.parametrize("at", [1, 2, 9, 16, 17])
@pytest.mark.parametrize("columns", [slice(0, 2), slice(1, 2)], ids=["dated", "bare"])
def test_a_word_in_a_lone_series_never_cuts_it_short_silently(read, refusal, at, columns):
    rows = [row[columns] for row in changed(at, 1, "tbc")]
    if len(rows[0]) == 1 and at in (1, 17):  # a second heading or a footnote, for all one can tell
        found = read(rows, "smooth")
        assert len(found.columns[0].figures) == 16
        assert '"tbc"' in " ".join(found.source.warnings + found.source.notes)
    else:
        assert '"tbc"' in refusal(rows, "smooth")


lettered = partial(table, YEARS, ["year", "y", "y1", "y2", "y3"])


def test_errors_alone_give_weights(weights):
    errors = [[y - f for f in fits] for y, fits in zip(SPENDING, FITS, strict=True)]
    assert weights([["e1", "e2", "e3"], *errors]) == pytest.approx(FIXED_SSE, abs=1e-6)
    rows = with_column([["e1", "e2", "e3"], *errors], "y", SPENDING, 0)
    assert weights(rows) == pytest.approx(FIXED_SSE, abs=1e-6)


def test_a_stated_error_is_checked_against_the_forecast(read):
    rows = with_column(lettered(), "e1", [round(row[1] - row[2], 1) for row in BODY])
    assert read(rows).source.warnings == ()
    (warning,) = read(changed(4, 5, 99, rows)).source.warnings
    assert warning == "e1 disagrees with y − y1 in F5. The forecasts were used."


def test_given_inducing_values_set_the_ranks(run, tmp_path):
    rows = lettered()
    for number in (1, 2, 3):
        rows = with_column(rows, f"a{number}", [number] * 17)
    found = run("combine", write_xlsx(tmp_path / "a.xlsx", rows), "--json")
    assert found["induced"]["SSE"]["weights"] == pytest.approx(FIXED_SSE[::-1], abs=1e-6)


@pytest.mark.parametrize("cells", [[], ["1.2k"] * 17], ids=["empty", "unreadable"])
@pytest.mark.parametrize("at", [2, 5])
def test_a_forecast_without_numbers_is_not_dropped_silently(read, cells, at):
    warnings = read(with_column(PLAIN, "Plan B", cells, at)).source.warnings
    assert any('few or no numbers: "Plan B"' in warning for warning in warnings)


def test_one_convention_holds_for_the_whole_table(read, refusal):
    rows = [["Year", "Actual", "Plan"], [2022, "1.200", "1.250"], [2023, "1.300", "1.310,50"]]
    assert read(rows).actual.values.tolist() == [1200, 1300]
    assert "Write all the numbers in one way" in refusal(changed(2, 1, "1,300.25", rows))


def test_growth_rates_are_not_taken_for_variances(read):
    rates = np.random.default_rng(0).normal(0, 2, (17, 3)).round(2).tolist()
    headings = ["Month", "Budget growth %", "Actual growth %", "Model growth %"]
    found = read([headings, *([month, *row] for month, row in zip(MONTHS, rates, strict=True))])
    assert (found.actual.name, len(found.methods), found.source.warnings) == (headings[2], 2, ())


@pytest.mark.parametrize("command", ["smooth", "forecast"])
@pytest.mark.parametrize("turn", [list, turned])
def test_a_grid_of_years_by_months_is_one_series(read, command, turn):
    rows = [["Year", *GERMAN], *([2022 + at, *SPENDING[at : at + 12]] for at in range(3))]
    found = read(turn(rows), command)
    assert [one.values.tolist() for one in found.columns] == [
        [x for row in rows[1:] for x in row[1:]]
    ]
    assert found.calendar.following(3) == ("Jan 2025", "Feb 2025", "Mrz 2025")


def test_the_ribbon_too_warns_of_a_table_cut_in_two(excel):
    excel.fill([*PLAIN[:10], HEADINGS, *PLAIN[10:]])
    excel.select("B3")
    excel.press("WadecastCombine")
    assert any("not used: A11:E19" in str(cell) for cell in excel.cells("Combine").values())
