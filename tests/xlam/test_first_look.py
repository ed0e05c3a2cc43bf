"""The first press of Outlook in a workbook shows what was read, and keeps the answer."""

import pytest

from tests.hosts.excel_model import CANCEL, NO, YES
from tests.mapping.books import GRANTS, PLAIN, PROFIT, RENT, SALES, SHEET, SO_FAR, statement
from tests.mapping.test_buttons import UNCLEAR, activate, add_sheet, place_of, tie_out, type_in

PROFIT_SO_FAR = f"{PROFIT[SO_FAR].sum():,.0f}"


@pytest.fixture
def books(excel):
    add_sheet(excel, "Books", statement(PLAIN))
    return excel


def entries(excel, *settings):
    cells = excel.cells(SHEET)
    return [
        cells.get((place_of(excel, name), 4)) for name in ("Known figure", "Known to", *settings)
    ]


def first_page(excel, sheet="Outlook"):
    return " ".join(str(x) for (row, _), x in sorted(excel.cells(sheet).items()) if row < 8)


def test_an_accepted_figure_is_kept_but_not_called_a_check(books):
    books.press("WadecastOutlook", YES)
    books.press("WadecastOutlook")
    (shown,) = books.first_looks
    assert f"From January 2025 to July 2025, Income less costs is {PROFIT_SO_FAR}." in shown
    assert (books.messages, books.sheet_names) == ([], ["Books", "Outlook", SHEET, "Outlook (2)"])
    assert entries(books) == [f"{PROFIT_SO_FAR} (accepted)", "July 2025"]
    assert tie_out(books) == tie_out(books, "Outlook (2)")
    assert "that you accepted, but that is Wadecast's own figure" in tie_out(books)
    assert "agree" not in first_page(books)


def test_an_accepted_figure_shows_that_the_books_were_restated(books):
    books.press("WadecastOutlook", YES)
    activate(books, "Books")
    books.fill(statement(PLAIN | {"Rent": RENT + 10}))
    books.press("WadecastOutlook")
    page = first_page(books, "Outlook (2)")
    assert f"You accepted {PROFIT_SO_FAR} to July 2025" in page
    assert ("which is 70 lower" in page, "Provisional" in page) == (True, True)
    activate(books, SHEET)
    books.range(f"D{place_of(books, 'Known figure')}").vba_get("ClearContents")
    books.press("WadecastOutlook", YES)
    assert entries(books) == [f"{PROFIT[SO_FAR].sum() - 70:,.0f} (accepted)", "July 2025"]
    assert "Provisional" not in first_page(books, "Outlook (3)")


def test_a_typed_figure_checks_the_reading(books):
    books.press("WadecastOutlook", NO, f" {PROFIT_SO_FAR} ")
    assert f"The books agree with your figure of {PROFIT_SO_FAR} to July 2025" in tie_out(books)
    assert entries(books) == [PROFIT_SO_FAR, "July 2025"]
    assert books.app.workbook.active_sheet.name == "Outlook"


def test_a_typed_figure_mends_the_reading(excel):
    add_sheet(excel, "Books", statement(UNCLEAR))
    known = (PROFIT - GRANTS)[SO_FAR].sum()
    excel.press("WadecastOutlook", NO, f"{known:.2f}")
    assert f"is {known:,.0f}. The books agree with your figure" in tie_out(excel)
    assert "Provisional" not in first_page(excel)


def test_what_is_no_figure_is_asked_for_again(books):
    books.press("WadecastOutlook", NO, "lots", "987,654")
    assert books.messages[1].startswith('Your entry is "lots", which is not a figure.')
    assert "The books do not meet your figure of 987,654" in first_page(books)
    assert entries(books) == ["987,654", "July 2025"]


def test_the_mapping_opens_in_place_of_the_outlook_and_nothing_is_asked_again(books):
    books.press("WadecastOutlook", NO)  # and OK, on the word that the input box suggests
    assert (books.sheet_names, entries(books)) == (["Books", SHEET], ["None", None])
    assert books.app.workbook.active_sheet.name == SHEET
    books.press("WadecastOutlook")
    assert (len(books.first_looks), len(books.messages)) == (1, 1)
    assert "This was not checked against a known figure" in tie_out(books)


@pytest.mark.parametrize("answers", [[CANCEL], [NO, ""], [NO, "lots", ""]], ids=str)
def test_cancel_changes_nothing(books, answers):
    before = books.cells("Books"), books.settings
    books.press("WadecastOutlook", *answers)
    assert (books.sheet_names, books.host.files) == (["Books"], [])
    assert (books.cells("Books"), books.settings) == before
    assert len(books.app.dialogs) == len(answers)
    books.press("WadecastOutlook")
    assert len(books.first_looks) == 2


def test_a_mapping_sheet_without_a_figure_keeps_its_entries(books):
    books.press("WadecastMapping")
    type_in(books, "Last actual", 4, "May 2025")
    books.press("WadecastOutlook", YES)
    to_may = f"{PROFIT[SO_FAR][:5].sum():,.0f} (accepted)"
    assert entries(books, "Last actual") == [to_may, "May 2025", "May 2025"]


def test_the_year_end_is_kept_with_the_figure(books):
    books.type_in("WadecastYearEnd", "March")
    books.press("WadecastOutlook", YES)
    books.type_in("WadecastYearEnd", "auto")
    books.press("WadecastOutlook")
    from_april = f"{PROFIT[SO_FAR][3:].sum():,.0f} (accepted)"
    assert entries(books, "Year end") == [from_april, "July 2025", "March"]
    assert "Provisional" not in first_page(books, "Outlook (2)")


def test_an_outlook_of_selected_lines_asks_nothing(books):
    books.select("A2:T2")
    books.press("WadecastOutlook")
    assert (books.app.dialogs, books.sheet_names) == ([], ["Books", "Outlook"])
    assert f"{SALES[SO_FAR].sum():,.0f}" in tie_out(books)


def test_the_whole_table_may_be_selected(books):
    books.select("A1:T4")
    books.press("WadecastOutlook")
    assert entries(books) == [f"{PROFIT_SO_FAR} (accepted)", "July 2025"]


def test_with_nobody_there_no_dialog_opens(books):
    books.app.run("WadecastPressUnattended", "outlook", books.range("A30"))
    assert (books.app.dialogs, books.sheet_names) == ([], ["Books", "Outlook", SHEET])
