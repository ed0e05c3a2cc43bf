"""Every function, from cell ranges, through the shipped VBA and xlwings' real call path."""

import pytest
from openpyxl.utils import get_column_letter

from tests.forecast_lists import made_up_list
from tests.reference import FITS, FIXED_SSE, GDP, SPENDING, WADE
from tests.samples import turned, write_xlsx
from wadecast.functions.registry import CATALOGUE

ERRORS = [[actual - fit for fit in fits] for actual, fits in zip(SPENDING, FITS, strict=True)]
ARCHIVE = made_up_list(rounds=4, leads=2)
# For each argument, what the formula says and what that stands for.
ARGUMENTS = {
    "values": ("A2:A13", WADE),
    "alpha": ("B1", 0.3),
    "actual": ("C1:C18", ["Actual", *SPENDING]),
    "forecasts": ("D1:F19", [["Curve", "Line", "Grey"], *FITS, [1700, 1800, 1750]]),
    "errors": ("H2:J18", ERRORS),
    "driver": ("G2:G13", GDP[:12]),
    "future_driver": ("G14:G15", GDP[12:14]),
    "archive": ("P1:T120", ARCHIVE),
    "n": ("12", 12),
    "horizon": ("3", 3),
    "criterion": ('"sae"', "SAE"),
}


@pytest.fixture(scope="module")
def sheet(office, addin, server, tmp_path_factory):
    columns = [
        ["Series", *WADE],
        [0.3],
        ARGUMENTS["actual"][1],
        *turned(ARGUMENTS["forecasts"][1]),
        [None, *GDP],
        *([None, *column] for column in turned(ERRORS)),
        [1, 2, "tbc", 4],
        *[[]] * 4,
        *turned(ARCHIVE),
    ]
    with office.open(
        write_xlsx(tmp_path_factory.mktemp("cells") / "plain.xlsx", turned(columns))
    ) as opened:
        opened.load_addin(addin, server)
        yield opened


def test_the_headline_formula(sheet):
    assert sheet.enter("M1", "=WADE_FORECAST(A2:A13, B1)") == [
        [pytest.approx(15.12825269, abs=1e-8)]
    ]
    sheet.range("B1").Value = 1.9
    assert sheet.read("M1") == [[pytest.approx(15.90899011, abs=1e-8)]]
    sheet.range("B1").Value = 0.3


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_cell_shows_what_python_returns(sheet, name):
    function = CATALOGUE[name]
    given = [ARGUMENTS.get(argument.name, ("B9", None)) for argument in function.arguments]
    while given[-1][1] is None:
        given.pop()
    expected = function.call(*(value for _, value in given))
    expected = expected if isinstance(expected, list) else [[expected]]
    top = 130 + 110 * list(CATALOGUE).index(name)
    area = f"A{top}:{get_column_letter(len(expected[0]))}{top + len(expected) - 1}"
    shown = sheet.enter(area, f"={name}({','.join(text for text, _ in given)})")
    assert shown == [
        pytest.approx(["#N/A" if cell is None else cell for cell in row]) for row in expected
    ]


def test_weights_line_up_for_sumproduct(sheet):
    expected = sum(
        weight * value for weight, value in zip(FIXED_SSE, [1700, 1800, 1750], strict=True)
    )
    formula = "=SUMPRODUCT(COMBINE_WEIGHTS(C1:C18,D1:F19),D19:F19)"
    assert sheet.enter("M2", formula) == [[pytest.approx(expected, abs=0.01)]]


@pytest.mark.parametrize(
    ("cell", "formula", "kind", "reason"),
    [
        ("M3", "=WADE_FORECAST(K1:K4,0.5)", 3, 'values: row 3 holds the text "tbc"'),
        ("M4", "=WADE_FORECAST(A2:A13,2.5)", 6, "alpha is 2.5"),
    ],
)
def test_bad_input_is_a_real_error_with_a_reason(sheet, cell, formula, kind, reason):
    sheet.enter(cell, formula)
    assert sheet.enter("N1", f"=ERROR.TYPE({cell})") == [[kind]]
    assert sheet.enter("N2", f"=WADECAST_WHY({cell})")[0][0].startswith(reason)
