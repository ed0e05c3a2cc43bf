"""The first page names whose it is, keeps to one unit, adds up, and leaves the rest for later."""

import re
from itertools import takewhile

import numpy as np
import pytest

from tests.mapping.books import PLAIN, SO_FAR, statement
from tests.mapping.books import PROFIT as PLAINS_PROFIT
from tests.mapping.test_buttons import add_sheet
from tests.outlook.months import JANUARY, LEVELS, MONTHS, PROFIT, Routine, books, parts, sheet_rows
from tests.outlook.test_outlook import assert_recalculates
from tests.samples import write_xlsx
from wadecast_books import open_workbook
from wadecast_jobs.outlook.since_last.earlier_report import read_earlier_outlook

LARGE = {name: 100 * level for name, level in LEVELS.items()}


@pytest.fixture
def routine(run, tmp_path):
    return Routine(run, tmp_path)


def titled(rows, *titles):
    return [*([title] for title in titles), [], *rows]


def opening(report):
    """The sentences above the charts."""
    return [row[0] for row in takewhile(any, sheet_rows(report))]


def workings(report):
    texts = [str(row[0]) for row in sheet_rows(report)]
    return " ".join(texts[texts.index("Workings") :])


@pytest.mark.parametrize(
    ("titles", "company", "money"),
    [
        (["Acme Ltd - Consolidated P&L", "USD"], "Acme Ltd", "USD"),
        (["Acme Ltd - Retail P&L", "Amounts in €"], "Acme Ltd, Retail", "€"),
        (["Profit and Loss", "Acme, Inc.", "For the year 2025 ($)"], "Acme, Inc.", "$"),
        (["Harbour Bakery", "Income statement in CHF"], "Harbour Bakery", "CHF"),
        (["=Acme Ltd", "£'000"], "=Acme Ltd", "thousands of £, as in the books"),
        (["All amounts in millions of EUR"], None, "millions of EUR, as in the books"),
        (["PHP Consulting: P&L"], "PHP Consulting", None),
        (["Monthly figures", "Profit and loss"], None, None),
        (["Jo's copy", "Do not send"], None, None),
        (["Acme Ltd", "Beta Ltd", "USD", "EUR"], None, None),
        (["USD", "Rounded to the nearest thousand"], None, None),
    ],
)
def test_the_company_and_the_currency_are_named_only_as_the_books_give_them(
    routine, titles, company, money
):
    title, _, reason = opening(routine.report_of(titled(books(6), *titles)))
    assert title == (f"{company}: Outlook for 2025" if company else "Outlook for 2025")
    assert reason.partition(" Money is in ")[2] == (f"{money}." if money else "")


def test_next_month_reads_a_report_that_names_its_company(routine):
    june = routine.report_of(titled(books(6), "Acme Ltd: P&L"))
    found = routine.outlook(titled(books(7), "Acme Ltd: P&L"), previous=june)
    assert parts(found) == pytest.approx((12 * PROFIT, 0, 0))
    assert read_earlier_outlook(open_workbook(june).sheets[0].load()).year_name == "2025"


def test_the_sentences_use_the_statements_unit(routine):
    june = routine.report_of(books(6, levels=LARGE))
    july = routine.report_of(books(7, {("Wages", 7): 520_400.0}, LARGE), previous=june)
    _, answer, reason, moved = opening(july)[:4]
    assert "heading for 7,3" in answer
    assert "Actuals to July 2025 come to 4,270k" in reason
    assert "July came in 0.4" in moved
    assert set(re.findall(r"\d(k|m|bn)\b", " ".join(opening(july)))) == {"k"}


def test_books_in_thousands_are_not_scaled_again(routine):
    report = routine.report_of(titled(books(6, levels=LARGE), "USD thousands"))
    assert "heading for 7,320,000" in opening(report)[1]
    assert not any("shown in" in str(row[0]) for row in sheet_rows(report))


@pytest.mark.parametrize(("extra", "is_alarm"), [(300, False), (90_000, True)])
def test_only_a_large_adjustment_is_on_the_first_page(routine, extra, is_alarm):
    rows = books(6, {("Rent", 3): 1700.0 + extra})
    rows[1][1:] = np.random.default_rng(0).normal(9000, 500, JANUARY + 6).round().tolist()
    report, warning = routine.report_of(rows), "Adjusted before forecasting: a one-off in Rent"
    first = " ".join(opening(report))
    assert (warning in first, warning in workings(report)) == (is_alarm, not is_alarm)
    assert ("By hand" in first, "--" in first) == (False, False)


def test_a_sheet_from_the_command_names_no_flag(run, tmp_path):
    falling = np.linspace(3000, 100, JANUARY + 6).tolist()
    rows, report = (
        [*books(6, {("Rent", 3): 9000.0}), ["Licence fees", *falling]],
        tmp_path / "r.xlsx",
    )
    printed = run(
        "outlook", write_xlsx(tmp_path / "books.xlsx", rows), "--horizon", 2, "-o", report
    )
    text = " ".join(str(cell) for row in sheet_rows(report) for cell in row)
    assert ("give --floor none" in printed, "Kept from going below zero" in text) == (True, True)
    assert not re.search(r"--[a-z]", text)


def test_a_sheet_from_the_ribbon_names_no_flag(excel):
    falling = np.linspace(3000, 100, JANUARY + 6).tolist()
    add_sheet(excel, "Books", [*books(6, {("Rent", 3): 9000.0}), ["Licence fees", *falling]])
    excel.press("WadecastOutlook")
    text = " ".join(map(str, excel.cells("Outlook").values()))
    assert "Kept from going below zero" in text
    assert not re.search(r"--[a-z]", text)


def long_books(seed, cost_sign):
    """Sales less costs, with each total's lines and their signs."""
    random = np.random.default_rng(seed)

    def lines(stem, count, size):
        levels = size * random.uniform(0.5, 1.5, (count, 1))
        figures = (levels * random.normal(1, 0.05, (count, JANUARY + 6))).round()
        return {f"{stem} {chr(97 + at)}": row for at, row in enumerate(figures)}

    sales, costs = lines("Sales", 20, 900), lines("Cost", 25, 500 * cost_sign)
    income, spent = sum(sales.values()), sum(costs.values())
    table = {**sales, "Total sales": income, **costs, "Total costs": spent}
    table["Net profit"] = income - cost_sign * spent
    return [["Account", *MONTHS[: JANUARY + 6]], *([x, *row.tolist()] for x, row in table.items())]


def assert_foots(rows):
    """The months, the full year, last year and the variance, in both sections."""
    names = [row[0] for row in rows]
    sales, costs = names.index("Total sales"), names.index("Total costs")
    first = next(place for place, row in enumerate(rows) if row[1] == "Actual") + 1
    assert names[sales - 1] == "Other lines in Total sales"
    assert names[costs - 1] == "Other costs in Total costs"
    for top, total in ((first, sales), (sales + 1, costs)):
        figures = np.array([row[1:16] for row in rows[top : total + 1]], dtype=float)
        assert figures[:-1].sum(axis=0) == pytest.approx(figures[-1])


@pytest.mark.parametrize("cost_sign", [1, -1])
def test_a_shortened_statement_adds_up_also_when_a_hidden_line_is_typed_over(
    routine, office, cost_sign
):
    report = routine.report_of(long_books(2 + cost_sign, cost_sign))
    rows = sheet_rows(report)
    assert_foots(rows)
    names = [row[0] for row in rows]
    whole = names.index("The whole statement")
    hidden = next(x for x in names[whole:] if str(x).startswith("Cost ") and x not in names[:whole])
    with office.open(report) as opened:
        assert_recalculates(opened, report)
        opened.range(f"M{names.index(hidden) + 1}").Value = 77_000
        assert_foots(opened.read(f"A1:P{whole}"))


@pytest.mark.parametrize("journal", [0, -5000])
def test_a_bottom_line_that_is_not_the_sum_of_its_lines_is_on_the_first_page(routine, journal):
    profit = PLAINS_PROFIT + journal * (np.arange(36) == 27)
    report = routine.report_of(statement(PLAIN | {"Net profit": profit}))
    told = f"but row 5 has {profit[SO_FAR].sum():,.0f}." in " ".join(opening(report))
    assert told == bool(journal)
