"""A doubt that matters is a question, and each question can be answered on the mapping sheet."""

import numpy as np
import openpyxl
import pytest

from tests.mapping.books import (
    GRANTS,
    MONTHS,
    PLAIN,
    POWER,
    PROFIT,
    RENT,
    SALES,
    SO_FAR,
    WAGES,
    budget,
    shown,
    statement,
)

PLAN = {"Sales": 9000, "Wages": 5000, "Rent": 1800}
UNCLEAR = {"Alder": SALES, "Birch": GRANTS, "Wages": WAGES, "Rent": RENT}
IS_JULY = np.arange(36) == 30


@pytest.fixture
def unclear(desk):
    plan = budget({"Alder": 9000, "Birch": 2000, "Wages": 5000, "Rent": 1800})
    return desk.save(statement(UNCLEAR), Budget=plan)


def test_unknown_lines_are_one_question_with_the_largest_first(unclear):
    assert unclear.outlook()["questions"] == [
        {
            "about": "Kind of line",
            "question": 'Is each of these income or a cost: "Alder", "Birch"?',
            "choices": ["Income", "Cost", "Balance", "Other", "Leave out"],
        }
    ]


def test_no_chance_is_given_until_the_questions_are_answered(unclear):
    found = unclear.outlook()
    assert {line["chance"] for line in (found["headline"], *found["lines"])} == {None}
    unclear.correct(kinds={"Alder": "Income", "Birch": "Cost"})
    found = unclear.outlook()
    assert (found["asked"], 0 < found["headline"]["chance"] < 1) == ([], True)
    assert found["headline"]["to_date"] == (PROFIT - GRANTS)[SO_FAR].sum()


def test_the_report_leads_with_the_question_and_is_provisional(unclear, tmp_path):
    printed = unclear.command("outlook", "-o", tmp_path / "report.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx", data_only=True).active
    texts = [row[0].value for row in sheet][:6]
    assert printed.startswith("Question: Is each of these")
    assert [text.partition(" ")[0] for text in texts[:4]] == [
        "Provisional",
        "Question:",
        "Answer",
        "Provisional:",
    ]
    assert "chance of making" not in printed


def test_the_mapping_sheet_opens_with_the_question_and_the_cell_for_its_answer(unclear):
    (cell,) = unclear.correct(kinds={"Alder": None})
    texts = [row[0].value for row in openpyxl.load_workbook(unclear.mapping).active]
    question = texts[texts.index("Questions") + 1]
    assert question.startswith("Is each of these")
    assert f"from {cell} on" in question
    assert texts.index("Questions") < texts.index("The books")


def test_a_line_too_small_to_matter_is_no_question(desk):
    lines = {"Sales": SALES, "Alder": np.full(36, 9.0), "Wages": WAGES, "Rent": RENT}
    assert desk.save(statement(lines)).outlook()["asked"] == []


def test_regions_are_added_without_a_question(desk):
    rows = statement({"Alder": SALES, "Birch": WAGES}, corner="Region")
    found = desk.save(rows).outlook()
    assert (found["headline"]["to_date"], found["asked"]) == ((SALES + WAGES)[SO_FAR].sum(), [])


def test_forecast_asks_only_about_what_changes_its_figures(unclear):
    assert unclear.command("forecast", "--json")["questions"] == []
    unclear.save(statement({name: np.where(IS_JULY, x / 4, x) for name, x in PLAIN.items()}))
    (question,) = unclear.command("forecast", "--json")["questions"]
    assert question["about"] == "Last actual"
    assert "Provisional: " in unclear.command("forecast")


def doubled(lines):
    return {name: 2 * values for name, values in lines.items()}


CASES = {
    "a month half posted": (
        {"Books": statement({name: np.where(IS_JULY, x / 4, x) for name, x in PLAIN.items()})},
        ("Last actual", "June 2025", "to_date", PROFIT[24:30].sum()),
    ),
    "two departments": (
        {"North": statement(PLAIN), "South": statement(doubled(PLAIN))},
        ("Actuals", "North, South", "to_date", 3 * PROFIT[SO_FAR].sum()),
    ),
    "two budgets": (
        {"Books": statement(PLAIN), "Budget": budget(PLAN), "Budget v2": budget(doubled(PLAN))},
        ("Budget", "Budget v2", "budget", 24 * 2200),
    ),
    "rising figures": (
        {"Books": statement({name: x[SO_FAR].cumsum() for name, x in PLAIN.items()}, slice(7))},
        ("Figures", "Each period's own", "to_date", PROFIT[SO_FAR].cumsum().sum()),
    ),
    "a result that is not the lines'": (
        {"Books": statement(PLAIN | {"Result": POWER})},
        ("Bottom line", "Income less costs", "to_date", PROFIT[SO_FAR].sum()),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_question_about_the_books_is_settled_by_one_of_its_choices(desk, case):
    sheets, (setting, answer, key, right) = CASES[case]
    (question,) = desk.save(**sheets).outlook()["questions"]
    assert (question["about"], answer in question["choices"]) == (setting, True)
    desk.correct(settings={setting: answer})
    found = desk.outlook()
    assert (found["headline"][key], found["asked"]) == (pytest.approx(right), [])
    assert shown(desk.write_mapping(), "Setting")[setting]["Read as"] == answer


def test_the_same_books_in_two_forms_are_no_question(desk):
    summary = {"Income": SALES, "Costs": WAGES + RENT, "Profit": PROFIT}
    desk.save(Detail=statement(PLAIN | {"Profit": PROFIT}), Overview=statement(summary))
    assert desk.outlook()["asked"] == []


@pytest.mark.parametrize(("south", "asked"), [(2, []), (5, ["Actuals"])], ids=["add up", "do not"])
def test_departments_are_no_question_if_they_add_up_to_the_books(desk, south, asked):
    sheets = {
        sheet: statement({name: times * values for name, values in PLAIN.items()})
        for sheet, times in {"Company": 3, "North": 1, "South": south}.items()
    }
    found = desk.save(**sheets).outlook()
    assert (found["headline"]["to_date"], found["asked"]) == (3 * PROFIT[SO_FAR].sum(), asked)


def signed_list(category, amount):
    """Sales in and wages out each month, and one further row in March 2025."""
    rows = [
        [day.replace(day=day_of_month), name, sign * float(values[month])]
        for month, day in enumerate(MONTHS[:31])
        for day_of_month, name, sign, values in ((5, "Sales", 1, SALES), (28, "Wages", -1, WAGES))
    ]
    return [["Date", "Category", "Amount"], *rows, [MONTHS[26], category, amount]]


@pytest.mark.parametrize(
    ("category", "amount"), [("Loan received", 50_000), ("Owner drawings", -20_000)]
)
def test_a_loan_or_drawings_in_a_signed_list_is_asked_about(desk, category, amount):
    (question,) = desk.save(signed_list(category, amount)).outlook()["questions"]
    assert question["question"] == f'Is "{category}" income, a cost or a balance?'
    desk.correct(kinds={category: "Balance"})
    found = desk.outlook()
    assert (found["headline"]["to_date"], found["asked"]) == ((SALES - WAGES)[SO_FAR].sum(), [])


@pytest.mark.parametrize(
    ("category", "amount"), [("Loan received", 20), ("Stock", -20_000), ("Loan interest", -20_000)]
)
def test_a_small_loan_or_a_cost_of_trading_is_not(desk, category, amount):
    assert desk.save(signed_list(category, amount)).outlook()["asked"] == []
