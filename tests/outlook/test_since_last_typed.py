"""Figures that were typed over an earlier outlook: listed, carried forward and judged."""

import numpy as np
import openpyxl
import pytest
from scipy.stats import ttest_rel

from tests.assumptions import sheets as assumptions
from tests.mapping.test_buttons import activate, add_sheet, place_of
from tests.outlook.months import (
    PROFIT,
    Routine,
    books,
    edit,
    parts,
    row_of,
    sheet_rows,
    type_over,
    typed,
)
from tests.outlook.test_since_last import lines_of, remarks, varied, with_totals
from tests.samples import write_xlsx

NOT_CARRIED = "not carried over"


@pytest.fixture
def routine(run, tmp_path):
    return Routine(run, tmp_path)


@pytest.fixture
def june(routine):
    return routine.report_of(books(6))


def test_those_still_to_go_are_listed_with_both_forecasts(routine, june):
    type_over(june, {("Wages", 7): 5000, ("Wages", 9): "=5200*(1+10%)", ("Rent", 12): None})
    found = routine.outlook(books(7), previous=june)
    assert typed(found) == [("Wages", "09", pytest.approx(5720), 5200), ("Rent", "12", 0, 1700)]
    assert found["since_last"]["typed_over"][0]["forecast_now"] == pytest.approx(5200)
    assert parts(found) == pytest.approx((12 * PROFIT + 200 - 520 + 1700, -200, 520 - 1700))
    assert found["since_last"]["before_typing"] == pytest.approx(12 * PROFIT)
    first_page = [str(row[0]) for row in sheet_rows(routine.report)[:8]]
    assert any(NOT_CARRIED in text and "Assumptions sheet" in text for text in first_page)
    assert "Wages September 2025 5,720 5,200 5,200" in routine.printout(books(7), june)


def test_a_report_that_was_only_saved_again_has_none(routine):
    june = edit(routine.report_of(with_totals(varied(6))), lambda sheet: None)
    assert typed(routine.outlook(with_totals(varied(7)), previous=june)) == []


@pytest.mark.parametrize("entry", [14_000, "=14000", "={shop}+5000"])
def test_a_total_counts_but_not_the_totals_that_follow_it(routine, entry):
    june = routine.report_of(with_totals(books(6)))
    shop = f"K{row_of(openpyxl.load_workbook(june).active, 'Shop sales')}"
    type_over(
        june, {("Total sales", 10): entry.format(shop=shop) if isinstance(entry, str) else entry}
    )
    found = routine.outlook(with_totals(books(7)), previous=june)
    assert typed(found) == [("Total sales", "10", 14_000, 13_000)]
    assert parts(found) == pytest.approx((12 * PROFIT + 1000, 0, -1000))


def test_a_full_year_counts(routine):
    june = type_over(routine.report_of(with_totals(books(6))), {("Net profit", 13): 80_000})
    since = routine.outlook(with_totals(books(7)), previous=june)["since_last"]
    assert [(x["period"], x["typed"]) for x in since["typed_over"]] == [("Full year", 80_000)]
    assert (since["before"], since["before_typing"]) == pytest.approx((80_000, 12 * PROFIT))


def test_a_sheet_of_values_alone_with_rows_and_a_column_added(routine):
    rows = sheet_rows(routine.report_of(with_totals(books(6))))
    labels = [row[0] for row in rows]
    total, profit = labels.index("Total sales"), labels.index("Net profit")
    rows[total][10] += 1000
    rows[profit][10] += 1000
    rows[profit][13] += 1000
    rows[total][13] += 1000
    headings = next(number for number, row in enumerate(rows) if "Full year" in row)
    rows[total:total] = [["Ask Sam about this"], [], rows[headings], rows[headings + 1]]
    rows[1:1] = [["Scenario", "Full year", "Chance"], ["A new shop", 99_000, 0.5], []]
    rows = [[*row[:4], None, *row[4:]] for row in rows]
    found = routine.outlook(with_totals(books(7)), Kept=rows)
    assert typed(found) == [("Total sales", "10", 14_000, 13_000)]
    assert parts(found) == pytest.approx((12 * PROFIT + 1000, 0, -1000))


def test_a_share_that_only_followed_its_line_was_not_typed(routine, june):
    def make_a_share(sheet):
        sales, rent = row_of(sheet, "Shop sales"), row_of(sheet, "Rent")
        for column in "HIJKLM":
            sheet[f"{column}{rent}"] = f"=1700/9000*MAX(0,{column}{sales})"
        sheet[f"L{rent}"] = f"=0.5*L{sales}"
        sheet[f"K{sales}"] = 18_000

    found = routine.outlook(books(7), previous=edit(june, make_a_share))
    assert typed(found) == [("Shop sales", "10", 18_000, 9000), ("Rent", "11", 4500, 1700)]
    assert found["since_last"]["before"] == pytest.approx(12 * PROFIT + 9000 - 1700 - 2800)


def test_a_report_with_a_share_an_item_and_a_scenario(routine):
    rules = [("Wages", "Share of", 0.5, "Shop sales")]
    items = [
        ("Bonus", "Wages", "2025-10", "2025-10", 300),
        ("A new lease", "Rent", "2025-09", None, 400, None, "We move"),
    ]
    sheets = {assumptions.SHEET: assumptions.typed(rules, items)}
    june = type_over(routine.report_of(books(6), **sheets), {("Shop sales", 10): 10_000})
    found = routine.outlook(books(7), previous=june, **sheets)
    assert typed(found) == [("Shop sales", "10", 10_000, 9000)]
    as_written = 12 * PROFIT + 6 * (5200 - 4500) - 300
    assert found["since_last"]["before_typing"] == pytest.approx(as_written)
    assert parts(found) == pytest.approx((as_written + 500, -700, -500))


@pytest.mark.parametrize("month", [0, 6])
def test_a_balance_that_rolls_on_from_a_typed_figure_was_not_typed(routine, month):
    def with_cash(month):
        heading, receipts, payments = varied(month, ["Shop sales", "Wages"])
        closing = 20_000 + np.cumsum(np.subtract(receipts[1:], payments[1:]))
        opening = ["Opening cash", 20_000, *closing[:-1]]
        return [heading, opening, receipts, payments, ["Closing cash", *closing]]

    earlier = type_over(routine.report_of(with_cash(month)), {("Wages", 10): 9999})
    found = routine.outlook(with_cash(month), previous=earlier)
    assert [entry[:3] for entry in typed(found)] == [("Wages", "10", 9999)]


def test_a_share_is_known_by_its_rule_where_the_formulas_are_gone(routine, june):
    rows = sheet_rows(june)
    labels = [row[0] for row in rows]
    sales, rent = rows[labels.index("Shop sales")], rows[labels.index("Rent")]
    sales[10], rent[10], rent[11] = 18_000, 3400, 1000
    rows += [[], ["Line", "Rule", "Value", "Of"], ["Rent", "Share of", 17 / 90, "Shop sales"]]
    listed = typed(routine.outlook(books(7), Outlook=rows))
    assert listed == [("Shop sales", "10", 18_000, 9000), ("Rent", "11", 1000, 1700)]


def test_a_figure_copied_along_the_row_was_typed(routine, june):
    row = row_of(openpyxl.load_workbook(june).active, "Rent")
    type_over(june, {("Rent", 11): 1900, ("Rent", 12): f"=L{row}"})
    found = routine.outlook(books(7), previous=june)
    assert typed(found) == [("Rent", "11", 1900, 1700), ("Rent", "12", 1900, 1700)]


@pytest.mark.parametrize("as_values", [False, True])
def test_one_label_under_two_sections(routine, as_values):
    def sectioned(month):
        heading, sales, other_income, wages, other_costs = books(month)
        other_income[0] = other_costs[0] = "Other"
        return [heading, ["Income"], sales, other_income, ["Expenses"], wages, other_costs]

    june = routine.report_of(sectioned(6))
    if as_values:
        rows = sheet_rows(june)
        other = [row for row in rows if row[0] == "Other"][1]
        other[9], other[13] = 2000, other[13] + 300
        write_xlsx(june, rows)
    else:
        type_over(june, {("Other", 9): 2000}, occurrence=1)
    found = routine.outlook(sectioned(7), previous=june)
    assert typed(found)[0] == ("Expenses: Other", "09", 2000, 1700)
    assert "New lines" not in remarks(found)


def test_a_long_report_is_read_from_its_whole_statement(routine):
    levels = {"Sales": 90_000.0} | {f"Wages {n}": 100.0 + 7 * n for n in range(45)}
    june = routine.report_of(books(6, levels=levels))
    assert "The whole statement" in [row[0] for row in sheet_rows(june)]
    type_over(june, {("Wages 44", 9): 1408}, occurrence=1)
    type_over(june, {("Sales", 11): 95_000})  # Sales among the main lines
    found = routine.outlook(books(7, levels=levels), previous=june)
    assert typed(found) == [("Sales", "11", 95_000, 90_000), ("Wages 44", "09", 1408, 408)]
    assert parts(found) == pytest.approx((12 * (180_000 - sum(levels.values())) - 1000, 0, 1000))


@pytest.mark.parametrize(("suffix", "kind"), [("xlsx", "Calc MS Excel 2007 XML"), ("ods", "calc8")])
def test_rows_inserted_and_saved_in_libreoffice(routine, office, suffix, kind):
    june = routine.report_of(with_totals(books(6)))
    row = row_of(openpyxl.load_workbook(june).active, "Wages")
    saved = routine.folder / f"saved.{suffix}"
    with office.open(june) as document:
        document.range(f"K{row}").setValue(6000)
        document.document.Sheets.getByIndex(0).Rows.insertByIndex(row, 2)
        document.range(f"A{row + 1}").setString("A new van")
        document.range(f"L{row + 1}").setValue(300)
        document.recalculate()
        seen = document.read(f"N{row + 4}")[0][0]
        document.document.storeToURL(saved.as_uri(), office.options(FilterName=kind))
    found = routine.outlook(with_totals(books(7)), previous=saved)
    assert typed(found) == [("Wages", "10", 6000, 5200), ("A new van", "11", 300, None)]
    assert found["since_last"]["before"] == pytest.approx(seen)


def test_writing_over_the_previous_report_keeps_them(routine, run, june):
    type_over(june, {("Rent", 11): 2500})
    source = write_xlsx(routine.folder / "july.xlsx", books(7))
    first, second = (run("outlook", source, "--previous", june, "-o", june, "--json") for _ in "12")
    assert typed(first) == typed(second) == [("Rent", "11", 2500, 1700)]
    assert NOT_CARRIED in first["since_last"]["summary"]
    assert NOT_CARRIED not in second["since_last"]["summary"]


@pytest.mark.parametrize("earlier", [varied(9), varied(6, seed=20)], ids=["later", "other books"])
def test_they_are_named_even_where_nothing_is_compared(routine, earlier):
    previous = type_over(routine.report_of(earlier), {("Rent", 11): 2500})
    found = routine.outlook(varied(7), previous=previous)
    assert f'{NOT_CARRIED}: "Rent" in November 2025 (2,500.00)' in remarks(found)


def test_a_figure_that_is_typed_again_is_told_again_and_counts_once(routine, june):
    july = routine.report_of(books(7), previous=type_over(june, {("Rent", 11): 2500}))
    found = routine.outlook(books(8), previous=type_over(july, {("Rent", 11): 2500}))
    assert typed(found) == [("Rent", "11", 2500, 1700)]
    assert NOT_CARRIED in found["since_last"]["summary"]


def test_a_chain_of_files_gathers_the_record_into_the_next_year(routine):
    """The user foresees each month's sales to within a few pounds."""
    misses, forecasts, previous = [10, -20, 30, 10, -10, 20], [], None
    actuals = np.array(varied(12)[1][-6:])
    for month, actual, miss in zip(range(6, 12), actuals, misses, strict=True):
        found = routine.outlook(varied(month), previous=previous)
        assert previous is None or found["since_last"]["judged"] is None
        forecasts.append(lines_of(found)["Shop sales"]["values"][month])
        previous = type_over(routine.report, {("Shop sales", month + 1): actual + miss})
    theirs, ours = np.square(misses), np.square(actuals - forecasts)
    gain = 1 - np.sqrt(theirs.mean() / ours.mean())
    assert (
        "In 6 typed-over figures that are now actuals, your changes did better than Wadecast's "
        f"forecast: they missed by {100 * gain:.0f} % less (RMSE)"
    ) in routine.printout(varied(12), previous)
    january = routine.report_of(varied(12), previous=previous)
    judged = routine.outlook(varied(12), previous=january)["since_last"]["judged"]
    assert (judged["count"], judged["typed_mae"]) == pytest.approx((6, 100 / 6))
    assert judged["forecast_rmse"] == pytest.approx(np.sqrt(ours.mean()))
    assert judged["p_value"] == pytest.approx(ttest_rel(theirs, ours).pvalue)


def test_changes_that_did_worse_are_told_so(routine, june):
    entries = {
        (name, month): 6000 + month for name in ("Wages", "Shop sales") for month in (7, 8, 9)
    }
    september = books(9, {("Wages", 8): 5300})
    since = routine.outlook(september, previous=type_over(june, entries))["since_last"]
    assert (since["judged"]["count"], since["judged"]["closer"]) == (6, 0)
    assert "your changes did worse than Wadecast's forecast" in since["summary"]


def test_the_button_compares_with_the_sheets_that_it_added_before(excel):
    def press(month):
        activate(excel, "Books")
        excel.fill(books(month))
        excel.press("WadecastOutlook")
        sheet = excel.app.workbook.active_sheet.name
        return [x for (_, column), x in sorted(excel.cells(sheet).items()) if column == 1]

    add_sheet(excel, "Books", books(6))
    press(6)
    excel.fill([[2100] * 6], top=place_of(excel, "Rent", "Outlook"), left=8)
    excel.app.workbook.active_sheet.vba_set("Name", "For the board")
    texts = press(7)
    assert (
        "Up 2,400 since June (with your typed-over figures): July came in 400 higher, and the rest "
        "of the year is 2,000 higher, mostly Rent."
    ) in texts
    assert any(str(text).startswith("The 5 figures that you typed over") for text in texts)
    texts = press(8)
    assert (
        "Unchanged since July: August came in as forecast, and the rest of the year is unchanged."
        in texts
    )
    record = texts[texts.index("Typed-over figures") :]
    assert record[3:9] == ["Rent"] * 6
    assert record[9].endswith("So far there are 2.")
    assert (excel.messages, len(excel.sheet_names)) == ([], 5)
