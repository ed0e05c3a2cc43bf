import zipfile
from dataclasses import replace

import openpyxl
import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter._values import EMPTY, error

from tests.samples import write_xlsx
from wadecast_addin.excel import formula_text
from wadecast_addin.excel.formula_text import mended, needs_freezing

LINK = r"'C:\Users\O''Neil\AppData\Roaming\Microsoft\Excel\XLSTART\wadecast.xlam'!"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"={LINK}WADE_FORECAST(A2:A13,B1)", "=WADE_FORECAST(A2:A13,B1)"),
        (
            "=1+_xludf.wade_alpha(A:A)*wadecast.xlam!BROWN_ALPHA(A:A)",
            "=1+WADE_ALPHA(A:A)*BROWN_ALPHA(A:A)",
        ),
        ("=_xldudf_WADE_ALPHA(A:A)+[2]!_xldudf_EXP_STATS(B:B)", "=WADE_ALPHA(A:A)+EXP_STATS(B:B)"),
        ("=_xldudf_CONTOSO_WADE_ALPHA(A:A)", None),
        ("=[1]!WADECAST_WHY('It''s'!A1)", "=WADECAST_WHY('It''s'!A1)"),
        ('=EXP_FITTED(A:A)&"_xludf.EXP_FITTED("', '=EXP_FITTED(A:A)&"_xludf.EXP_FITTED("'),
        ('="WADE_ALPHA(A:A)"', None),
        ("='WADE_ALPHA(x)'!A1+Sales[WADE_ALPHA(x)]", None),
        ("=MY_WADE_ALPHA(A:A)+'C:\\other.xlam'!WADE_ALPHA(A:A)", None),
        ("WADE_ALPHA(A:A)", None),
    ],
)
def test_mending(formula, expected):
    assert mended(formula) == expected


def test_a_reference_to_a_spill_is_frozen_too():
    assert needs_freezing("=SUM(B2#)")
    assert needs_freezing("=SUM(INDEX(B2:C2,1)#)")
    assert not needs_freezing('=SNOW(1)&"NOW()"&Plan!#REF!')
    assert not needs_freezing('=IF(A1="No#",#N/A,Sales[[#All],[x]])')


def model(sheet):
    sheet.write_dynamic_array_formula("B1", "=_xludf.WADE_FORECAST(A1:A3,1)", None, 3)
    sheet.write_formula("B2", "=SUM(A1:A3)", None, 6)
    sheet.write_formula("B3", "=WADECAST_WHY(B1)", None, "=text")
    sheet.write_array_formula("C1:C2", "{=_xludf.EXP_FORECAST(A1:A3,2)}", None, 5)
    sheet.write_number("C2", 9)
    sheet.write_dynamic_array_formula("D1:D2", "=_xldudf_GREY_FORECAST(A1:A3,2)", None, 7)
    sheet.write_number("D2", 8)
    sheet.write_string("E1", "=_xludf.WADE_ALPHA(A:A)")


@pytest.fixture
def path(excel, tmp_path):
    saved = write_xlsx(tmp_path / "O'Neil & 张.xlsx", [[1], [2], [3]], extra=model)
    excel.app.open_workbook(saved)
    return saved


@pytest.mark.usefixtures("path")
def test_repair_enters_our_formulas_again_and_no_others(excel):
    excel.press("WadecastRepair")
    assert excel.messages == ["Wadecast formulas entered again: 4."]
    assert [excel.range(cell).vba_get("Formula2") for cell in ("B1", "B2", "C2", "D1", "E1")] == [
        "=WADE_FORECAST(A1:A3,1)",
        "=SUM(A1:A3)",
        "=EXP_FORECAST(A1:A3,2)",
        "=GREY_FORECAST(A1:A3,2)",
        "=_xludf.WADE_ALPHA(A:A)",
    ]
    assert not excel.range("E1").vba_get("HasFormula")


def test_share_copy_has_values_and_leaves_the_original(excel, path):
    original, earlier = path.read_bytes(), path.with_stem(f"{path.stem} (values)")
    earlier.write_text("an earlier copy")
    excel.press("WadecastShare")
    copy = path.with_stem(f"{path.stem} (values 2)")
    assert excel.messages[0].endswith(str(copy))
    sheet = openpyxl.load_workbook(copy).active
    assert [sheet[cell].value for cell in ("B1", "B2", "C1", "C2", "D1", "D2")] == [
        3,
        "=SUM(A1:A3)",
        5,
        9,
        7,
        8,
    ]
    assert (sheet["B3"].value, sheet["B3"].data_type) == ("=text", "s")
    assert (path.read_bytes(), earlier.read_text()) == (original, "an earlier copy")
    assert excel.range("B1").vba_get("HasFormula")
    assert len(excel.app.workbooks()) == 1


@pytest.mark.parametrize(
    ("button", "words"),
    [("WadecastShare", "is protected"), ("WadecastRepair", "Left as they were: 4")],
)
def test_a_protected_sheet_is_reported(excel, path, button, words):
    excel.app.sheet(1).sheet.vba_get("Protect")
    excel.press(button)
    assert words in excel.messages[0]
    assert list(path.parent.iterdir()) == [path]


def test_a_workbook_without_our_formulas_needs_no_copy(excel):
    excel.fill([[1]])
    excel.press("WadecastShare")
    assert "can be shared as it is" in excel.messages[0]


SPILL = [101, 102, 103, 104, 105, 106]


@pytest.fixture
def share(excel, tmp_path):
    """Shares a sheet that has SPILL in C2:C7. Gives the copy's path, or None if none was kept."""

    def share(extra=lambda _: None, write="write_dynamic_array_formula", prepare=lambda _: None):
        def lay_out(sheet):
            getattr(sheet, write)("C2:C7", "=_xludf.EXP_FITTED(B2:B7)", None, SPILL[0])
            sheet.write_column("C3", SPILL[1:])
            extra(sheet)

        rows = [["Kind", "Sales"], *zip("aabaab", range(1, 7), strict=True)]
        saved = write_xlsx(tmp_path / "plan.xlsx", sheets={"Bob's plan": rows}, extra=lay_out)
        prepare(saved)
        excel.app.open_workbook(saved)

        def original():
            formulas = excel.range("A1:H9").vba_get("Formula2").items
            return saved.read_bytes(), formulas, excel.application.calculation

        before = original()
        excel.press("WadecastShare")
        assert original() == before
        assert len(excel.app.workbooks()) == 1
        return next((one for one in tmp_path.iterdir() if one != saved), None)

    return share


def amended(change):
    """Changes the workbook's own part, which XlsxWriter's worksheets do not reach."""

    def amend(path):
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        parts["xl/workbook.xml"] = change(parts["xl/workbook.xml"].decode()).encode()
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)

    return amend


def naming(formula):
    names = f'<definedNames><definedName name="Fit">{formula}</definedName></definedNames>'
    return amended(lambda part: part.replace("</sheets>", f"</sheets>{names}"))


def file_sharing(attributes):
    return amended(
        lambda part: part.replace("<workbookPr", f"<fileSharing {attributes}/><workbookPr")
    )


def figures(copy, cells="C2:C7"):
    return [cell.value for row in openpyxl.load_workbook(copy).active[cells] for cell in row]


def filtered(sheet):
    sheet.autofilter("A1:B7")
    sheet.filter_column("A", "x == a")
    for row in (3, 6):
        sheet.set_row(row, options={"hidden": True})


@pytest.mark.parametrize("write", ["write_dynamic_array_formula", "write_array_formula"])
def test_a_filtered_sheet_keeps_its_figures_and_its_filter(share, write):
    def across_a_hidden_column(sheet):
        filtered(sheet)
        getattr(sheet, write)("E1:G1", "=_xludf.EXP_FORECAST(B2:B7,3)", None, 7)
        sheet.write_row("F1", [8, 9])
        sheet.set_column("F:F", options={"hidden": True})
        sheet.write_formula("H4", "=_xludf.WADE_ALPHA(B2:B7)", None, 0.5)
        sheet.write_formula("C9", "=SUBTOTAL(9,C2:C7)", None, 412)

    copy = share(across_a_hidden_column, write)
    assert figures(copy) == SPILL
    assert figures(copy, "E1:G1") + figures(copy, "H4:H4") == [7, 8, 9, 0.5]
    sheet = openpyxl.load_workbook(copy, data_only=True).active
    assert [row for row in range(1, 9) if sheet.row_dimensions[row].hidden] == [4, 7]
    assert sheet.column_dimensions["F"].hidden
    assert (sheet.auto_filter.filterColumn[0].filters.filter, sheet["C9"].value) == (["a"], 412)


def test_text_in_a_spill_stays_text(share):
    def labels(sheet):
        sheet.write_dynamic_array_formula("E1:E3", "=_xludf.EXP_STATS(B2:B7)", None, "=x")
        sheet.write_string("E2", "1/2")
        sheet.write_string("E3", "007")

    assert figures(share(labels), "E1:E3") == ["=x", "1/2", "007"]


def test_empty_text_does_not_become_an_empty_cell(share):
    def empty(sheet):
        sheet.write_formula("E1", "=LEFT(NOW(),0)")
        sheet.write_formula("E2", "=COUNTA(E1)", None, 1)

    assert openpyxl.load_workbook(share(empty), data_only=True).active["E2"].value == 1


def test_a_merged_cell_is_frozen(share):
    def merged(sheet):
        sheet.merge_range("E1:F2", "")
        sheet.write_formula("E1", "=_xludf.WADE_ALPHA(B2:B7)", None, 0.5)

    sheet = openpyxl.load_workbook(share(merged)).active
    assert (sheet["E1"].value, str(sheet.merged_cells)) == (0.5, "E1:F2")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("_xlfn.ANCHORARRAY({0}$C$2)", "{0}$C$2:$C$7"),
        ("INDEX(_xlfn.ANCHORARRAY({0}$C$2),{0}$B$2)", "INDEX({0}$C$2:$C$7,{0}$B$2)"),
    ],
)
def test_a_name_for_a_spill_follows_its_cells(share, formula, expected):
    sheet = "'Bob''s plan'!"
    copy = share(prepare=naming(formula.format(sheet)))
    assert openpyxl.load_workbook(copy).defined_names["Fit"].value == expected.format(sheet)


def test_only_frozen_spills_are_pinned():
    frozen = {("Plan", "$C$2"): "$C$2:$C$7"}
    formula = '=Plan!$C$2#+Plan!$D$2#+Old!$C$2#&"Plan!$C$2#"'
    assert formula_text.pinned(formula, frozen) == formula.replace("$C$2#", "$C$2:$C$7", 1)
    for unfixed in ("=Plan!C2#", "=First#", "=INDEX(Plan!$C$2:$D$2,1)#"):
        assert formula_text.pinned(unfixed, frozen) is None


def test_a_name_that_cannot_follow_its_spill_is_refused(excel, share):
    assert share(prepare=naming("_xlfn.ANCHORARRAY('Bob''s plan'!C2)")) is None
    assert "The name Fit points at a spill" in excel.messages[0]


def test_a_read_only_recommendation_does_not_stop_the_copy(share):
    assert figures(share(prepare=file_sharing('readOnlyRecommended="1"'))) == SPILL


def test_a_copy_that_opens_read_only_is_explained(excel, share):
    assert share(prepare=file_sharing('reservationPassword="CC1A"')) is None
    assert "password to modify" in excel.messages[0]


def test_a_random_input_stays_with_the_results_made_from_it(excel, share):
    # Manual, or the model draws a new number at every read.
    excel.application.calculation = -4135
    copy = share(lambda sheet: sheet.write_formula("E1", "=RAND()", None, 0.25))
    assert figures(copy, "E1:E1") == [0.25]


def intercept(monkeypatch, member, setter):
    """`setter` is given the model's own, the range and the value."""
    own = _model.Range._vba_members[member]
    changed = replace(own, setter=lambda cells, value: setter(own.setter, cells, value))
    monkeypatch.setitem(_model.Range._vba_members, member, changed)


@pytest.mark.parametrize("wrong", [103.000001, "'103", None])
def test_a_copy_with_a_wrong_figure_is_not_kept(excel, share, monkeypatch, wrong):
    def miswrite(write, cells, values):
        values.items[2] = EMPTY if wrong is None else wrong
        write(cells, values)

    intercept(monkeypatch, "value2", miswrite)
    assert share() is None
    assert "No copy was kept, because Bob's plan!C4 would differ" in excel.messages[0]


def test_a_copy_in_which_another_formula_changes_is_not_kept(excel, share):
    assert share(lambda sheet: sheet.write_formula("E1", "=_xlfn.ISFORMULA(C2)*5", None, 5)) is None
    assert "Bob's plan!E1 would differ" in excel.messages[0]


def test_a_copy_that_still_needs_wadecast_is_not_kept(excel, share, monkeypatch):
    intercept(monkeypatch, "value2", lambda write, cells, new: cells.single or write(cells, new))
    formula = "=_xludf.WADE_ALPHA(B2:B7)"
    assert share(lambda sheet: sheet.write_formula("E1", formula, None, 0.5)) is None
    assert "left the formula in Bob's plan!E1" in excel.messages[0]


def test_calculation_comes_back_when_the_writing_fails(excel, share, monkeypatch):
    def refuse(*_):
        raise error(1004, "The cell cannot be written")

    intercept(monkeypatch, "value2", refuse)
    assert share() is None
    assert excel.application.calculation == -4105


def test_repair_tells_a_long_array_formula_from_protection(excel, tmp_path):
    def long(sheet):
        sheet.write_array_formula("C1:C2", f"=_xludf.EXP_FORECAST(A1:A3,2){'+0' * 120}", None, 5)

    excel.app.open_workbook(write_xlsx(tmp_path / "long.xlsx", [[1], [2], [3]], extra=long))
    excel.press("WadecastRepair")
    assert "Plan!C1 holds an array formula of more than 255 characters" in excel.messages[0]
    assert "protect" not in excel.messages[0]
