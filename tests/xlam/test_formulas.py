"""The VBA behind the formulas, in a model of Excel."""

import re

import pytest
from pyopenvba.interpreter._values import VBAArray, error

from tests.forecast_lists import made_up_list
from tests.hosts import excel_model
from tests.reference import WADE
from wadecast.functions import COMBINE_CONSENSUS, COMBINE_SCORECARD
from wadecast.functions.registry import CATALOGUE

NA, VALUE, NUM, DIV0 = -2146826246, -2146826273, -2146826252, -2146826281


@pytest.fixture
def excel(excel):
    excel.fill([["Series"], *([value] for value in WADE)])
    return excel


def test_a_whole_column_crosses_once_and_trimmed(excel):
    fitted = excel.formula("WADE_FITTED", "A:A", 1.0)
    assert [cell for (cell,) in fitted] == [NA, NA, *WADE[:-1]]
    ((_, _, values, alpha, m),) = excel.host.crossings
    assert (len(values), alpha, m) == (13, 1.0, None)


def test_a_trimmed_range_keeps_its_empty_start(excel):
    excel.app.workbook.vba_get("Worksheets").vba_get("Add")
    excel.fill([[1], [2], [3]], top=4, left=2)
    assert excel.formula("WADE_FITTED", "B:B", 1.0) == ((NA,),) * 4 + ((1,), (2,))


@pytest.mark.parametrize(("series", "across"), [("A:A", False), ("A1:A5000", False), ("1:1", True)])
def test_a_result_does_not_grow_with_its_own_spill(excel, series, across):
    if across:
        excel.range("A1:A13").vba_get("ClearContents")
        excel.fill([["Series", *WADE]])
    for _ in range(3):
        fitted = excel.formula("EXP_FITTED", series.replace("1:1", "A1:XFD1"), cell="C3")
        assert len(fitted[0] if across else fitted) == 13
        excel.fill(fitted, top=3, left=3)


def test_trailing_formulas_that_give_nothing_are_left_off(excel):
    fitted = excel.formula("EXP_FITTED", "A1:A13")
    excel.range("A14:A40").vba_set("Formula", '=""')
    assert excel.formula("EXP_FITTED", "A:A") == fitted


def test_a_last_cell_counts_even_if_hidden_or_an_error(excel):
    excel.range("13:13").vba_set("Hidden", True)
    assert excel.formula("WADE_FORECAST", "A:A", 1.0) == WADE[-1]
    excel.fill([["#DIV/0!"]], top=14)
    assert excel.formula("WADE_FORECAST", "A:A", 1.0) == DIV0


@pytest.mark.parametrize(("forecasts", "rows"), [("B:C", 16), ("B2:C16", 15), ("B2:C5000", 15)])
def test_long_ranges_end_together(excel, forecasts, rows):
    figures = [[value + 1, value - 1] for value in [*WADE, 20, 21, 22]]
    excel.fill([["High", "Low"], *figures], left=2)
    excel.fill([["a note"]], top=60, left=9)
    combined = excel.formula("COMBINE_FORECAST", "A:A", forecasts)
    assert [len(one) for one in excel.host.crossings[0][2:4]] == [16, rows]
    assert [cell for (cell,) in combined[-15:]] == pytest.approx([*WADE, 20, 21, 22])


def test_any_cell_of_an_array_has_its_reason_without_current_array(excel, monkeypatch):
    def unavailable(_):
        raise error(1004, "No cells were found")

    member = excel_model.MemberSpec("CurrentArray", "property", unavailable)
    monkeypatch.setitem(excel_model._model.Range._vba_members, "currentarray", member)
    excel.range("E1:F1").vba_set("FormulaArray", "=1/0")
    excel.range("E2:F4").vba_set("FormulaArray", "=SQRT(-1)")
    excel.formula("WADE_FITTED", "A1:A13", 3.0, cell="E2:F4")
    assert excel.formula("WADECAST_WHY", "F4").startswith("alpha is 3.")


def test_results_keep_their_shape(excel):
    assert excel.formula("WADE_BOUNDS", 2.0, 0.75) == ((0.5, 1.5),)
    assert excel.formula("WADE_SIMILARITY", 0.5, 2.0) == 0.75
    across = excel.app.interpreter.run("WADE_FITTED", [VBAArray([(1, 2)], items=[1.0, 2.0]), 1.0])
    assert across.bounds == [(1, 1), (1, 2)]


def test_currency_cells_are_not_rounded(excel):
    excel.fill([[1.23456789]], left=3)
    excel.range("C1").vba_set("NumberFormat", "$#,##0.00")
    assert excel.formula("WADE_FORECAST", "C1", 1.0) == 1.23456789


def test_an_error_cell_is_passed_on(excel):
    excel.fill([["#DIV/0!"]], top=5)
    assert excel.formula("WADE_FORECAST", "A1:A13") == DIV0
    assert excel.formula("WADECAST_WHY", "A2") == "That cell shows no error."


def test_errors_inside_a_table_are_real_but_a_heading_stays_text(excel):
    excel.fill([["Actual", "#DIV/0! model"], [0, 1], [2, 3]], left=3)
    table = excel.formula("FORECAST_ACCURACY", "C1:C3", "D1:D3")
    assert (table[0][1], table[4]) == ("#DIV/0! model", ("MAPE", DIV0))


def test_one_measure_is_one_cell_and_leaves_out_a_missed_forecast(excel):
    excel.fill([["Tea", 10, 20, 30], ["Budget", 12, "#N/A", 34], ["MAE"]], left=3)
    assert excel.formula("FORECAST_ACCURACY", "C1:F1", "C2:F2", "C3") == 3


@pytest.mark.parametrize("function", [COMBINE_SCORECARD, COMBINE_CONSENSUS])
def test_an_archive_in_whole_columns(excel, function):
    rows = made_up_list(rounds=4, leads=2)
    excel.fill([["Our forecasts"], [], *rows], left=3)
    excel.fill([["Tea"]], left=2)
    expected = function(rows, "Tea", False)
    assert excel.formula(function.__name__, "C:G", "B1", False) == tuple(
        tuple(NA if cell is None else cell for cell in row) for row in expected
    )


def test_each_cell_keeps_its_own_reason_until_it_is_mended(excel):
    excel.fill([["#NUM!"], ["#NUM!"]], left=5)
    assert excel.formula("WADE_FORECAST", "A1:A13", 3.0, cell="E1") == NUM
    assert excel.formula("WADE_ALPHA", "A1:A13", 50.0, cell="E2") == NUM
    assert excel.formula("WADECAST_WHY", "E1").startswith("alpha is 3.")
    assert excel.formula("WADECAST_WHY", "E2").startswith("m is 50.")
    excel.formula("WADE_FORECAST", "A1:A13", 1.0, cell="E1")
    assert excel.formula("WADECAST_WHY", "E1").startswith("No other reason")


def test_a_range_of_several_parts_is_refused(excel):
    excel.fill([["#VALUE!"]], left=26)
    assert excel.formula("WADE_FORECAST", "A2:A5,A7:A13") == VALUE
    assert "values: the range has several parts" in excel.formula("WADECAST_WHY", "Z1")


def test_the_connection_is_kept_and_made_again_once_if_the_server_died(excel):
    for _ in range(3):
        excel.formula("WADE_SIMILARITY", 0.5, 2.0)
    assert len(excel.host.launches) == 1
    excel.host.failures_left = 1
    assert excel.formula("WADE_SIMILARITY", 0.5, 2.0) == 0.75
    assert len(excel.host.launches) == 2


@pytest.mark.parametrize(
    ("fault", "value", "words", "tries"),
    [
        ("starts", False, "could not start Python", 1),
        ("has_dll", False, "xlwings was upgraded", 1),
        ("failures_left", 99, "stopped answering", 2),
    ],
)
def test_a_failed_start_is_told_once_and_remembered(excel, fault, value, words, tries):
    healthy = getattr(excel.host, fault)
    setattr(excel.host, fault, value)
    assert {excel.formula("WADE_SIMILARITY", 0.5, 2.0) for _ in range(20)} == {VALUE}
    assert len(excel.host.loaded) == tries
    assert [words in message for message in excel.messages] == [True]
    setattr(excel.host, fault, healthy)
    excel.press("WadecastCheck")
    assert re.search(r"is working .* takes [\d.]+ ms", excel.messages[-1])
    assert excel.formula("WADE_SIMILARITY", 0.5, 2.0) == 0.75


def test_insert_function_has_help_for_every_function_and_argument(excel):
    excel.app.run("DescribeFunctions")
    registered = excel.application.host_help
    assert set(registered) == {*CATALOGUE, "WADECAST_WHY"}
    for name, function in CATALOGUE.items():
        assert registered[name] == (function.summary, *(one.help for one in function.arguments))
    assert all(0 < len(text) <= 255 for texts in registered.values() for text in texts)
