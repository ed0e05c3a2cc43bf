"""Combine on an archive, from the ribbon's controls through the shipped VBA to the new sheet."""

import pytest

from tests.mapping.test_buttons import activate, add_sheet
from tests.reports.test_combine_archive import archive, judged
from tests.samples import month_ends
from tests.xlam.test_buttons import report
from wadecast_addin.excel.inbox import Inbox, SheetOffer


def test_the_check_box_and_the_boxes_choose_the_report(excel):
    rows = archive(rounds=5)
    excel.fill(rows)
    cells = report(excel, "WadecastCombine", "B3")
    assert (cells[1, 1], "Wadecast" in cells.values()) == ("Forecast review: 2 lines", True)

    activate(excel, "Sheet1")
    excel.tick("WadecastOwn", False)
    excel.type_in("WadecastLine", "All")
    cells = report(excel, "WadecastCombine", "B3")
    assert (cells[1, 1], "Wadecast" in cells.values()) == ("Forecast review: 2 lines", False)

    activate(excel, "Sheet1")
    excel.type_in("WadecastLine", "South")
    excel.type_in("WadecastLead", "1")
    assert report(excel, "WadecastCombine", "B3")[1, 1] == "Forecast combination: South, at lead 1"
    miss = judged(rows).groupby(["Line", "Forecaster", "Lead"]).Miss.mean()["South", "Sales", 1]
    assert excel.row_after("Combine (3)", "Sales", 2)[1] == pytest.approx(miss)


def add_rounds(excel):
    months = month_ends(12, 2024)
    figures = {
        "North": [100 + at * at for at in range(12)],
        "South": [900 - at**3 / 4 for at in range(12)],
    }
    add_sheet(excel, "Actuals", [["Line", *months], *([name, *x] for name, x in figures.items())])
    for closed, high_by in ((3, 20), (6, 10)):
        rows = (
            [name, *x[:closed], *(y + high_by for y in x[closed:])] for name, x in figures.items()
        )
        add_sheet(excel, f"{closed}+{12 - closed}", [["Line", *months], *rows])


def test_a_sheet_for_each_round(excel):
    add_rounds(excel)
    excel.press("WadecastCombine")
    assert excel.messages == []
    assert "20.00 for 3+9 and 10.00 for 6+6" in excel.cells("Combine")[2, 1]


def test_a_selected_table_is_read_whatever_the_other_sheets_hold(excel):
    add_rounds(excel)
    rows = zip(month_ends(4), (5, 7, 6, 9), (6, 7, 5, 8), strict=True)
    add_sheet(excel, "Staff", [["Month", "Actual", "Plan"], *map(list, rows)])
    excel.select("A1:C5")
    excel.press("WadecastCombine")
    assert excel.cells("Combine")[1, 1] == "Forecast combination: Staff"


def test_only_a_sheet_far_larger_than_the_one_clicked_in_stays_behind():
    sizes = {"March": 150_000, "June": 200_000, "Notes": 10, "Export": 5_000_000}
    offers = [SheetOffer(name, cells, is_visible=True) for name, cells in sizes.items()]
    assert Inbox().wanted("March", offers, "combine") == ["March", "June", "Notes"]
