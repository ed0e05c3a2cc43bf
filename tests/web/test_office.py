"""The Office add-in under the real office.js, with a stand-in for Excel."""

import datetime as dt
import io
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlsxwriter
from playwright.sync_api import expect

from tests.web.office_host import Excel
from tests.web.office_workbook import Cell
from tests.web.screens import TASK_PANE
from tests.windows.cases import ARGUMENTS
from wadecast.functions.registry import CATALOGUE

TEMPLATES = Path(__file__).parents[2] / "workbook_templates"
MAPPING, ASSUMPTIONS = "Wadecast mapping", "Wadecast assumptions"
# By methods.md, at α = 0.5: (120 + 110/2 + 100/4) / 1.75, and then with a 0 after them.
WITHOUT_ZERO, WITH_ZERO = 800 / 7, 160 / 3
blanks = pytest.mark.parametrize("blank", [0, None], ids=["blanks as 0", "blanks as null"])
ways_to_read = pytest.mark.parametrize("gives_file", [True, False], ids=["file", "ranges"])


@pytest.fixture(scope="module")
def loaded_excel(watched_page, site, site_folder, tools):
    with watched_page(TASK_PANE) as page:
        yield Excel(page, site, site_folder, tools)


@pytest.fixture
def excel(loaded_excel):
    yield loaded_excel
    faults, loaded_excel.page.faults[:] = loaded_excel.page.faults[:], []
    assert faults == []
    assert loaded_excel.files_open == 0


def template(name):
    return (TEMPLATES / f"{name}.xlsx").read_bytes()


def said(excel):
    """The pane's last word, or its error."""
    excel.page.wait_for_selector("main[aria-busy=false]")
    return "".join(excel.page.locator(".status [role]").all_inner_texts())


def click(excel, label):
    excel.page.get_by_role("button", name=label).first.click()
    return said(excel)


def show_answer(excel):
    assert click(excel, "The answer") == ""


def contents(sheet):
    return {
        at: cell.formula or cell.value for at, cell in sheet.cells.items() if cell.kind != "Empty"
    }


def place_of(sheet, text, column_heading=None):
    """The address of a label in column A, or of the cell in its row under a heading."""
    row, column = max(at for at, cell in sheet.cells.items() if (cell.value, at[1]) == (text, 0))
    if column_heading:
        headings = (at for at, cell in sheet.cells.items() if cell.value == column_heading)
        _, column = max(at for at in headings if at[0] < row)
    return sheet.get_cell(row, column).address.rpartition("!")[2]


def near(cell):
    return cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-6, abs=1e-9)


def result_of(excel, formula, figures=(), **host):
    """The cell F1, which holds the formula, beside figures from A1 down."""
    sheet = excel.open(**host)["Plan"]
    sheet.put("A1", [[figure] for figure in figures])
    sheet.put("F1", [[formula]])
    excel.calculate()
    return sheet["F1"]


@blanks
def test_every_function_gives_what_it_does_in_cpython(excel, blank):
    book, expected = excel.open(blank=blank), {}
    for name, function in CATALOGUE.items():
        given, texts = [], []
        for argument in function.arguments:
            value = ARGUMENTS.get(argument.name)
            # Each range ends in a blank row, and each other option points at a blank cell.
            rows = [*value, [None] * len(value[0])] if isinstance(value, list) else [[value]]
            inputs = book.worksheets.add("Bob's figures")
            inputs.put("A1", rows)
            texts.append(inputs.get_range_by_indexes(0, 0, len(rows), len(rows[0])).address)
            given.append(rows if isinstance(value, list) else value)
        book.worksheets.add(name).put("A1", [[f"={name}({','.join(texts)})"]])
        expected[name] = function.call(*given)
    excel.calculate()
    for name, result in expected.items():
        rows = result if isinstance(result, list) else [[result]]
        cells = ["#N/A" if cell is None else cell for row in rows for cell in row]
        found = book[name].get_used_range()
        assert (found.row_count, found.column_count) == (len(rows), len(rows[0])), name
        assert [cell for row in found.values for cell in row] == list(map(near, cells)), name


@blanks
@pytest.mark.parametrize(
    ("formula", "last", "expected"),
    [
        ("=WADE_FORECAST(A1:A4,0.5)", None, WITHOUT_ZERO),
        ("=WADE_FORECAST(A1:A4,0.5)", 0, WITH_ZERO),
        ("=WADE_FORECAST(A1:A5,0.5)", 0, WITH_ZERO),
        ("=WADE_FORECAST(A1:A4,0.5)", "#N/A", WITHOUT_ZERO),
        ("=WADE_FORECAST({100,110,120,0},0.5)", None, WITH_ZERO),
        ("=WADE_FORECAST(VSTACK(A1:A3),0.5)", None, WITHOUT_ZERO),
        ("=WADE_FORECAST(A1:A4,0)", None, 110),
    ],
)
def test_a_blank_is_no_zero_and_a_zero_is_no_blank(excel, blank, formula, last, expected):
    cell = result_of(excel, formula, [100, 110, 120, last], blank=blank)
    assert cell.value == pytest.approx(expected), cell.message


def test_a_zero_that_cannot_be_traced_to_its_cell_is_refused(excel):
    formula, figures = "=WADE_FORECAST(VSTACK(A1:A4),0.5)", [100, 110, 120]
    cell = result_of(excel, formula, figures, blank=0)
    assert cell.value == "#VALUE!"
    assert cell.message.startswith("values: it is worked out inside the formula and holds a 0")
    assert result_of(excel, formula, figures, blank=None).value == pytest.approx(WITHOUT_ZERO)


@blanks
def test_a_long_range_is_cut_back_to_its_figures(excel, blank):
    result_of(excel, "=EXP_FITTED(A1:A50000)", ["Sales", 100, 110, 121], blank=blank)
    sheet = excel.book["Plan"]
    assert sheet.get_used_range().row_count == 4
    assert [sheet[f"F{row}"].value for row in (2, 3, 4)] == pytest.approx([100, 110, 121])


def test_a_whole_row_is_cut_back_to_its_figures(excel):
    sheet = excel.open(blank=0)["Plan"]
    sheet.put("A1", [[100, 110, 121], ["=EXP_FITTED(A1:XFD1)"]])
    excel.calculate()
    assert sheet.get_used_range().values[1] == pytest.approx([100, 110, 121])


@pytest.mark.parametrize(
    ("bad", "error", "reason"),
    [
        ("#DIV/0!", "#DIV/0!", "values: row 2 holds #DIV/0!"),
        ("#REF!", "#VALUE!", "values: row 2 holds #REF!"),
        ("soon", "#VALUE!", 'values: row 2 holds the text "soon"'),
        (None, "#VALUE!", "values: row 2 is empty"),
    ],
)
def test_a_bad_cell_gives_an_error_that_wadecast_why_explains(excel, bad, error, reason):
    formula = "=WADE_FORECAST(A1:A4,0.5)"
    assert result_of(excel, formula, [100, bad, 120, 130], blank=0).value == error
    sheet = excel.book["Plan"]
    sheet.put("G1", [["=WADECAST_WHY(F1)", "=WADECAST_WHY(A1)"]])
    excel.calculate()
    assert sheet["G1"].value.startswith(reason)
    assert sheet["H1"].value == "That cell shows no error."
    sheet.put("F1", [["=1/0", "=WADECAST_WHY(F1)"]])
    excel.calculate()
    assert "No other reason is on record" in sheet["G1"].value


@blanks
@ways_to_read
def test_check_set_up_passes_and_leaves_no_sheet(excel, blank, gives_file):
    book = excel.open(blank=blank, gives_file=gives_file)
    excel.press("Check set-up")
    assert "right answers with a blank cell, a zero, an error cell and a spill" in said(excel)
    assert ("range by range" in said(excel)) != gives_file
    assert [sheet.name for sheet in book.worksheets] == ["Plan"]


def test_check_set_up_fails_where_blanks_cannot_be_told_from_zeros(excel):
    book = excel.open(blank=0)
    book.gives_addresses = False
    excel.press("Check set-up")
    assert said(excel).startswith("Do not rely on Wadecast's formulas in this Excel. With a blank")
    assert "gave #VALUE! instead of 114.29" in said(excel)
    assert len(book.worksheets) == 1


def numbers_in(cells):
    return [cell for cell in cells if type(cell) in (int, float)]


@pytest.mark.parametrize(
    ("gives_file", "takes_charts"), [(True, True), (False, False)], ids=["desktop", "web"]
)
@pytest.mark.parametrize(
    ("button", "job", "books"),
    [
        ("Outlook", "outlook", "outlook"),
        ("Outlook", "outlook", "ledger"),
        ("Forecast", "forecast", "smoothing"),
        ("Combine", "combine", "example2"),
        ("Smooth", "smooth", "smoothing"),
        ("Fit and combine", "fit", "smoothing"),
    ],
)
def test_each_report_has_the_figures_of_the_command_line(
    excel, run, tmp_path, button, job, books, gives_file, takes_charts
):
    book = excel.open(template(books), gives_file=gives_file, takes_charts=takes_charts)
    before = {sheet.name: dict(sheet.cells) for sheet in book.worksheets}
    excel.press(button)
    assert (said(excel), excel.slices_read > 0) == ("", gives_file)
    show_answer(excel)
    message = click(excel, "Add the report")
    if takes_charts:
        report = book.worksheets.pop()
        assert message.startswith(f"The report is on the new sheet {report.name}.")
        assert book.worksheets.get_active_worksheet() is report
    else:
        assert "opened as a workbook of its own" in message
        (file,) = book.opened
        (report,) = book.load(file)
        book.worksheets.pop()
    assert {sheet.name: sheet.cells for sheet in book.worksheets} == before

    run(job, TEMPLATES / f"{books}.xlsx", "-o", tmp_path / "report.xlsx")
    (expected,) = book.load((tmp_path / "report.xlsx").read_bytes())
    figures = [numbers_in(cell.value for cell in one.cells.values()) for one in (report, expected)]
    assert len(figures[1]) > 20
    assert figures[0] == pytest.approx(figures[1], rel=1e-6, abs=1e-9)


def test_the_data_table_opens_apart_and_an_old_one_is_said_to_be_old(excel):
    book = excel.open(template("outlook"))
    excel.press("Outlook")
    show_answer(excel)
    assert "earlier outlook" not in click(excel, "Add the report")
    assert "a workbook of its own" in click(excel, "Open the data table")
    (table,) = book.load(*book.opened)  # which copies it into this workbook
    assert (table.name, table["A1"].value) == ("Wadecast data", "Part")
    assert "still has an earlier outlook's figures" in click(excel, "Add the report")


def statement(date_1904=False):
    """A profit and loss for January to August 2025, with number formats that could mislead."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": date_1904}) as book:
        book.add_worksheet("Cover").write("A1", "Management accounts")
        sheet = book.add_worksheet("Bob's plan")
        months = [dt.date(2025, month, 1) for month in range(1, 9)]
        sheet.write_row("C3", months, book.add_format({"num_format": "[$-409]mmm\\-yy;@"}))
        money = book.add_format({"num_format": '#,##0 "days";[Red]-#,##0'})
        for row, (name, level) in enumerate([("Sales", 900), ("Rent", 100), ("Wages", 400)], 3):
            sheet.write(row, 1, name)
            sheet.write_row(row, 2, [level + month * row for month in range(8)], money)
        sheet.write("B7", "Profit")
        for month, column in enumerate("CDEFGHIJ"):
            formula = f"={column}4-{column}5-{column}6"
            sheet.write_formula(f"{column}7", formula, money, 400 - 6 * month)
        sheet.write("XFD900000", "A stray note")
    return file.getvalue()


@ways_to_read
@pytest.mark.parametrize("date_1904", [False, True], ids=["1900", "1904"])
def test_dates_keep_their_meaning_both_ways(excel, gives_file, date_1904):
    book = excel.open(statement(date_1904), gives_file=gives_file)
    book.select("Bob's plan", "C4")
    book.worksheets.add("2019")  # JavaScript would sort such a key before the others
    excel.press("Outlook")
    assert said(excel) == ""
    expect(excel.page.locator("main")).to_contain_text("Aug 2025")
    expect(excel.page.locator("main")).to_contain_text("3,032")  # 8 × 400 − 6 × 28
    show_answer(excel)
    click(excel, "Add the report")
    december = (dt.date(2025, 12, 1) - dt.date(1899, 12, 30)).days - 1462 * date_1904
    assert december in contents(book["Outlook"]).values()


def test_an_excel_without_get_file_async_is_read_in_blocks_that_it_can_send(excel):
    sheet = excel.open()["Plan"]
    days = [dt.date(2024, 1, 1) + dt.timedelta(day % 547) for day in range(9000)]
    postings = [
        [str(day), ("Sales", "Rent", "Wages")[n % 3], (70, -10, -30)[n % 3]]
        for n, day in enumerate(days)
    ]
    sheet.put("A1", [["Date", "Account", "Amount"], *postings])
    excel.most_bytes = 200_000
    swap = """() => {
        const host = Office.context.document;
        [host.getFileAsync, excel.spare] = [excel.spare, host.getFileAsync];
    }"""
    excel.page.evaluate(swap)
    excel.press("Outlook")
    excel.page.evaluate(swap)
    assert (said(excel), excel.slices_read) == ("", 0)
    profit = sum(amount for day, _, amount in postings if day >= "2025")
    expect(excel.page.locator("main")).to_contain_text(f"{profit:,}")


def test_a_file_of_several_slices_is_put_together(excel):
    book = excel.open()
    file = io.BytesIO(statement())
    book.load(file.getvalue())
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/media/picture.bin", bytes(2**22))
    book.worksheets.pop(0)
    book.select("Bob's plan", "C4")
    book.save = file.getvalue
    excel.press("Outlook")
    assert (said(excel), excel.slices_read) == ("", 2)
    expect(excel.page.locator("output")).to_contain_text("3,032")


def test_a_correction_made_in_the_pane_is_kept_in_the_workbook(excel):
    book = excel.open(statement())
    excel.press("Outlook")
    excel.page.get_by_label("Kind of Rent").select_option("Leave out")
    show_answer(excel)
    assert "was added" in click(excel, "Add the mapping")
    assert book[MAPPING][place_of(book[MAPPING], "Rent", "Change to")].value == "Leave out"
    excel.press("Outlook")
    expect(excel.page.locator("output")).to_contain_text("3,944")  # Rent was 912


def test_the_selection_chooses_the_series(excel):
    book = excel.open()
    rows = [[2015 + n, 100 + n * n, 7000 + 11 * n * n] for n in range(8)]
    book["Plan"].put("A1", [["Year", "North", "South"], *rows])
    book.select("Plan", "C1:C9")
    excel.press("Smooth")
    show_answer(excel)
    click(excel, "Add the report")
    figures = contents(book.worksheets[-1]).values()
    assert (7539 in figures, 149 in figures) == (True, False)


@ways_to_read
def test_a_bad_cell_is_named_and_the_pane_goes_on(excel, gives_file):
    sheet = excel.open(gives_file=gives_file)["Plan"]
    sheet.put("A1", [["Sales"], [100], [110], ["=1/0"], [130], [125]])
    excel.press("Smooth")
    assert said(excel).startswith('Cell A4 of "Sales" holds #DIV/0!.')
    sheet.put("A4", [[120]])
    excel.press("Smooth")
    assert said(excel) == ""


@pytest.fixture
def mapped(excel):
    """A statement and its mapping sheet, at whose figure for Wages a formula points."""

    def mapped(**host):
        book = excel.open(statement(), **host)
        del book["Bob's plan"].cells[899_999, 16_383]
        excel.press("Mapping")
        target = place_of(book[MAPPING], "Wages", "Year so far")
        book["Cover"].cells[1, 0] = Cell(3340, f"='{MAPPING}'!{target}")
        return book

    return mapped


@ways_to_read
def test_the_mapping_is_written_in_place_and_formulas_follow_their_rows(
    excel, mapped, run, tmp_path, gives_file
):
    book = mapped(gives_file=gives_file, takes_charts=gives_file)
    kept, books, formula = book[MAPPING], book["Bob's plan"], book["Cover"]["A2"].formula
    entry = kept.get_range(place_of(kept, "Rent", "Change to"))
    kept.cells[entry.rows[0], entry.columns[0]] = Cell("Income", "=Cover!$C$1")
    books.get_range("5:5").insert("Down")
    books.put("B5", [["Grants", *[0] * 8]])
    excel.press("Mapping")
    assert said(excel).startswith("The sheet Wadecast mapping was written again.")
    assert [sheet.name for sheet in book.worksheets] == ["Cover", "Bob's plan", MAPPING]
    assert book[MAPPING] is kept
    now = book["Cover"]["A2"].formula
    assert formula != now == f"='{MAPPING}'!{place_of(kept, 'Wages', 'Year so far')}"
    assert kept[place_of(kept, "Rent", "Change to")].formula == "=Cover!$C$1"

    # The command line reads the sheet, and writes the same one.
    (tmp_path / "Books.xlsx").write_bytes(book.save())
    run("mapping", tmp_path / "Books.xlsx", "-o", tmp_path / "mapping.xlsx")
    (expected,) = book.load((tmp_path / "mapping.xlsx").read_bytes())
    assert expected[place_of(expected, "Rent", "Change to")].value == "Income"
    assert place_of(kept, "Grants") == place_of(expected, "Grants")
    assert kept.hidden == expected.hidden != set()


@pytest.mark.parametrize("answer", ["No", "Yes"])
def test_a_formula_is_spoilt_only_with_the_users_leave(excel, mapped, answer):
    book = mapped()
    before = contents(book[MAPPING])
    book["Bob's plan"].put("B6", [["Salaries"]])
    excel.press("Mapping", wait=False)
    expect(excel.page.get_by_role("dialog")).to_contain_text("Cover!A2")
    excel.page.get_by_role("dialog").get_by_role("button", name=answer).click()
    excel.wait()
    assert ("left as it is" in said(excel)) == (answer == "No")
    assert (contents(book[MAPPING]) == before) == (answer == "No")
    assert ("#REF!" in book["Cover"]["A2"].formula) == (answer == "Yes")
    assert len(book.worksheets) == 3


def test_an_entry_typed_since_the_workbook_was_read_is_never_overwritten(excel, mapped):
    kept = mapped()[MAPPING]
    show_answer(excel)
    assert "was written again" in click(excel, "Add the mapping")
    kept.put(place_of(kept, "Rent", "Change to"), [["Income"]])
    before = contents(kept)
    assert "has changed since Wadecast read it" in click(excel, "Add the mapping")
    assert contents(kept) == before


@ways_to_read
def test_the_assumptions_keep_their_entries_and_their_percentages(excel, gives_file):
    book = excel.open(template("outlook"), gives_file=gives_file)
    kept = book[ASSUMPTIONS]
    at = next(at for at, cell in kept.cells.items() if "%" in cell.number_format and cell.value)
    kept.cells[at] = Cell(1.5, number_format="0%")
    label = kept.cells[at[0], 0].value
    excel.press("Assumptions")
    assert said(excel).startswith("The sheet Wadecast assumptions was written again.")
    assert book[ASSUMPTIONS] is kept
    entry = kept[place_of(kept, label, "Percent")]
    assert (entry.value, "%" in entry.number_format) == (1.5, True)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda book: setattr(book.protection, "protected", True), "structure is protected"),
        (lambda book: setattr(book, "name", "Books.CSV"), "Save it as an Excel Workbook"),
        (lambda book: setattr(book[MAPPING].protection, "protected", True), "Unprotect Sheet"),
    ],
    ids=["structure", "csv", "sheet"],
)
def test_a_workbook_that_cannot_take_the_sheet_is_left_alone(excel, mapped, spoil, message):
    book = mapped()
    book["Bob's plan"].put("B5", [["Premises"]])
    before = list(map(contents, book.worksheets))
    spoil(book)
    excel.press("Mapping")
    assert message in said(excel)
    assert list(map(contents, book.worksheets)) == before


def test_repair_mends_formulas_from_windows_and_no_others(excel):
    book = excel.open(blank=0)
    sheet, link = book["Plan"], r"'C:\Users\O''Neil\XLSTART\wadecast.xlam'!"
    sheet.put("A1", [[100], [110], [120]])
    call = "WADE_FORECAST(A1:A4,0.5)"
    sheet.put("C1", [[f"={mark}{call}"] for mark in (link, "_xludf.", "_xldudf_", "MY_", link)])
    sheet.old_arrays.add((4, 2))
    sheet.cells[5, 2] = Cell(f"=_xludf.{call}")  # text
    book.names.append(SimpleNamespace(name="Next", formula=f"={link}{call}", visible=True))
    book.worksheets.add("Locked").protection.protected = True
    excel.press("Repair formulas")
    assert [sheet[f"C{row}"].value for row in range(1, 7)] == [
        *[pytest.approx(WITHOUT_ZERO)] * 3,
        *["#NAME?", "#NAME?", f"=_xludf.{call}"],
    ]
    assert book.names[0].formula == f"={call}"
    assert said(excel).startswith(
        "Wadecast formulas entered again: 3. The sheet Locked is protected."
    )
    assert "would not take the formulas in Plan!C5." in said(excel)


def test_the_panes_own_buttons(excel):
    book = excel.open(statement())
    click(excel, "Your books")
    assert "is working" in click(excel, "Check set-up")
    assert click(excel, "Repair formulas") == "Wadecast formulas entered again: 0."
    assert "The sample has opened" in click(excel, "Open a sample workbook")
    assert click(excel, "Read this workbook") == ""
    expect(excel.page.get_by_role("heading", level=1)).to_contain_text("Books.xlsx")
    assert ASSUMPTIONS in [sheet.name for sheet in book.load(*book.opened)]
