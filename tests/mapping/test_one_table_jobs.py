"""Smooth, Fit and Combine obey the mapping sheet's choice of actuals."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.mapping.books import GRANTS, LAST_YEAR, MONTHS, SALES, SHEET, SO_FAR, TO_JULY, statement
from tests.mapping.test_buttons import activate, add_sheet
from tests.samples import write_xlsx
from wadecast_books.cells import parse_areas
from wadecast_books.request import Request
from wadecast_books.sheets.grid import dense_grid
from wadecast_books.sheets.workbook import clicked_workbook, open_workbook
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS

ALL_THREE = pytest.mark.parametrize("job", ["smooth", "fit", "combine"])


def compared(actual, periods=TO_JULY):
    wobble = np.resize([1.04, 0.97, 1.02], len(actual))
    lines = {"Actual": actual, "Forecast": (actual * wobble).round(), "Model": actual + 75}
    return statement(lines, periods)


def mapping_sheet(**settings):
    rows = ([name.replace("_", " "), text] for name, text in settings.items())
    return [["Setting", "Change to"], *rows]


def history(picked):
    column = picked.actual if hasattr(picked, "methods") else picked.columns[0]
    return column.figures.tolist()


@pytest.fixture
def read(tmp_path):
    def read(job, sheets, named=None, flags=None, **settings):
        path = write_xlsx(
            tmp_path / "books.xlsx", sheets=sheets | {SHEET: mapping_sheet(**settings)}
        )
        found = JOBS[job].read(Inputs(open_workbook(path, named), Request(**flags or {})))
        return found.books if job == "fit" else found

    return read


TWO_SHEETS = {"Actuals": compared(SALES), "Shop": compared(GRANTS)}


@ALL_THREE
def test_the_sheet_that_it_names_is_read(read, job):
    assert history(read(job, TWO_SHEETS)) == SALES[TO_JULY].tolist()
    assert history(read(job, TWO_SHEETS, Actuals="Shop")) == GRANTS[TO_JULY].tolist()


@ALL_THREE
def test_the_flag_takes_a_mapping_file(desk, job):
    desk.save(**TWO_SHEETS)
    assert desk.command(job, "--json")["sheet"] == "Actuals"
    desk.correct({"Actuals": "Shop"})
    assert desk.command(job, "--json")["sheet"] == "Shop"


@ALL_THREE
def test_years_that_it_names_are_joined(read, job):
    years = {"2024": compared(SALES, LAST_YEAR), "2025": compared(SALES, SO_FAR)}
    assert history(read(job, years, Actuals="2025, 2024")) == SALES[TO_JULY].tolist()


@ALL_THREE
def test_its_last_actual_holds(read, job):
    picked = read(job, TWO_SHEETS, Last_actual="Apr 2025")
    assert history(picked) == SALES[12:28].tolist()
    assert "Change it when another period is closed" in " ".join(picked.source.warnings)


def test_combine_has_the_forecasts_of_every_year_that_is_joined(read):
    lines = {"Actual": SALES, "Budget": SALES + 90, "Forecast": SALES - 40}
    years = {"2024": statement(lines, LAST_YEAR), "2025": statement(lines, SO_FAR)}
    picked = read("combine", years, Actuals="2025, 2024")
    assert [method.figures.tolist() for method in picked.methods] == [
        lines[name][TO_JULY].tolist() for name in ("Budget", "Forecast")
    ]


def test_a_ratio_is_worked_out_again_across_departments(read):
    sheets = {
        name: statement({"Sales": sales, "Grants": GRANTS, "Margin %": GRANTS / sales})
        for name, sales in (("North", SALES), ("South", 3 * SALES))
    }
    picked = read("smooth", sheets, flags={"actual": ("Margin %",)}, Actuals="North, South")
    assert picked.series[0].values[-1] == pytest.approx(GRANTS[30] / SALES[30] / 2)


def test_combine_warns_of_a_department_that_lacks_the_forecasts(read):
    sheets = {"North": compared(SALES), "South": statement({"Actual": GRANTS})}
    picked = read("combine", sheets, Actuals="North, South")
    assert 'Sheet "South" adds to the actual, but not to' in " ".join(picked.source.warnings)


def test_a_ledgers_unfinished_month_is_left_out_once_its_columns_are_typed(read):
    days = [dt.datetime(2024, 1, 1) + dt.timedelta(day) for day in range(100)]
    rows = [["Date", "Account", "Amount"]]
    rows += [[day, account, 10.0] for day in days for account in ("Sales", "Fees")]
    picked = read("smooth", {"Ledger": rows}, Account="None")
    assert history(picked) == [20 * 31, 20 * 29, 20 * 31]
    assert "Left out from 2024-04 on" in " ".join(picked.source.warnings)


def test_a_last_actual_within_a_quarter_leaves_the_quarters_before(read):
    picked = read("smooth", TWO_SHEETS, flags={"every": "quarter"}, Last_actual="May 2025")
    assert history(picked) == SALES[12:27].reshape(-1, 3).sum(axis=1).tolist()


def test_a_last_actual_after_an_earlier_years_sheet_leaves_all_of_it(read):
    years = {"2024": compared(SALES, LAST_YEAR), "2025": compared(SALES, SO_FAR)}
    picked = read("smooth", years, named="2024", Actuals="2025, 2024", Last_actual="Apr 2025")
    assert history(picked) == SALES[LAST_YEAR].tolist()


def test_a_line_that_starts_in_an_unfinished_quarter_is_no_series(read):
    lines = {"New": np.r_[np.full(30, None), SALES[30:]], "Sales": SALES}
    picked = read("smooth", {"Books": statement(lines)}, flags={"every": "quarter"})
    assert history(picked) == SALES[12:30].reshape(-1, 3).sum(axis=1).tolist()


def test_corrections_for_the_table_that_was_guessed_are_said_not_to_hold_for_another(desk):
    desk.save(**TWO_SHEETS)
    desk.correct({"Last actual": "Apr 2025"})
    notes = desk.command("smooth", "--sheet", "Shop", "--json")["notes"]
    assert any('are for "Actuals", so they were not applied' in note for note in notes)


def test_a_filter_of_rows_that_a_named_column_escapes_brings_a_warning(read):
    rows = [["Date", "Account", "Status", "Net", "VAT"]]
    for day, sales in zip(MONTHS[TO_JULY], SALES[TO_JULY], strict=True):
        earlier = day - dt.timedelta(9)
        rows += [[earlier, "Sales", "Paid", sales, sales / 5], [day, "Sales", "Open", 10.0, 2.0]]
    flags = {"actual": ("VAT",), "by": ("Account",)}
    picked = read("smooth", {"Ledger": rows}, flags=flags, Only_rows_where="Status = Paid")
    assert '"Status = Paid", which was not applied' in " ".join(picked.source.warnings)


def test_figures_that_it_calls_year_to_date_are_parted(read):
    sheets = {"Books": statement({"Sales": np.r_[SALES[:24], SALES[24:].cumsum()]}, SO_FAR)}
    assert history(read("smooth", sheets, Figures="Year to date")) == SALES[SO_FAR].tolist()


def test_its_columns_of_a_list_hold(read):
    rows = [["Date", "Account", "Amount", "Net"]]
    for day, sales, net in zip(MONTHS[TO_JULY], SALES[TO_JULY], GRANTS[TO_JULY], strict=True):
        earlier = day - dt.timedelta(9)
        rows += [[earlier, "Sales", sales - 1, net - 1], [day, "Sales", 1.0, 1.0]]
    assert history(read("smooth", {"Ledger": rows}, Amount="Net")) == GRANTS[TO_JULY].tolist()


@ALL_THREE
def test_a_sheet_that_is_given_is_read_without_the_other_tables_corrections(read, job):
    picked = read(job, TWO_SHEETS, named="Actuals", Actuals="Shop", Last_actual="Apr 2025")
    assert history(picked) == SALES[TO_JULY].tolist()
    assert "not read, as you pointed at another table" in " ".join(picked.source.notes)


def test_combine_warns_and_goes_on_if_those_actuals_have_no_forecasts(read):
    sheets = {"Books": statement({"Sales": GRANTS}), "Rivals": compared(SALES)}
    picked = read("combine", sheets, Actuals="Books")
    assert history(picked) == SALES[TO_JULY].tolist()
    assert "they lack what this job needs" in " ".join(picked.source.warnings)


def test_a_name_that_is_no_sheet_is_refused(desk):
    desk.save(**TWO_SHEETS)
    (cell,) = desk.correct({"Actuals": "Depot"})
    assert f"Cell {cell} of sheet" in desk.command("smooth", fails=True)


def test_a_click_in_those_actuals_still_picks_the_line(tmp_path):
    lines = {"Sales": SALES, "Grants": GRANTS}
    others = {"2024": statement(lines, LAST_YEAR), SHEET: mapping_sheet(Actuals="2025, 2024")}
    sheets = open_workbook(write_xlsx(tmp_path / "others.xlsx", sheets=others)).sheets
    grid = replace(dense_grid("2025", statement(lines, SO_FAR)), selection=parse_areas("C3"))
    picked = JOBS["smooth"].read(Inputs(clicked_workbook(grid, sheets), Request(on_ribbon=True)))
    assert history(picked) == GRANTS[TO_JULY].tolist()


@pytest.mark.parametrize(("pressed_on", "expected"), [(SHEET, "Shop"), ("Actuals", "Actuals")])
@pytest.mark.parametrize("button", ["Smooth", "Fit", "Combine"])
def test_a_button_obeys_it_unless_pressed_in_another_table(excel, button, pressed_on, expected):
    for name, rows in (TWO_SHEETS | {SHEET: mapping_sheet(Actuals="Shop")}).items():
        add_sheet(excel, name, rows)
    activate(excel, pressed_on)
    excel.press(f"Wadecast{button}")
    assert excel.messages == []
    texts = map(str, excel.cells(excel.sheet_names[-1]).values())
    assert any(text.startswith(f'Sheet "{expected}", range') for text in texts)


def test_a_button_pressed_in_the_books_gets_the_mapping_sheet_too(excel):
    add_sheet(excel, "Books", statement({"Sales": SALES}))
    add_sheet(excel, SHEET, mapping_sheet(Last_actual="Apr 2025"))
    activate(excel, "Books")
    excel.press("WadecastSmooth")
    texts = map(str, excel.cells(excel.sheet_names[-1]).values())
    assert any("they come after the last actual, 2025-04-30" in text for text in texts)


def test_a_total_that_does_not_add_up_is_a_warning(read):
    total = SALES + GRANTS
    total[14] += 500  # March 2024, in column D
    sheets = {"Books": statement({"Sales": SALES, "Grants": GRANTS, "Total income": total})}
    assert "does not add up: D4 is" in " ".join(read("smooth", sheets).source.warnings)
