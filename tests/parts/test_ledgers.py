"""A ledger with a column for the part of the business."""

import pytest

from tests.parts.firms import (
    ACCOUNTS,
    BUDGETS,
    PARTS,
    THIS_YEAR,
    added_up,
    ledger,
    sheet,
    so_far,
    year,
)
from tests.parts.test_sheets import (
    PROFIT,
    assert_each_part_is_read,
    assert_parts_add_up,
    mapping_sheet,
)

ACTUALS, PLANNED = ledger(), ledger(BUDGETS, THIS_YEAR)


def accounts(lines):
    return {name: lines[name] for name in ACCOUNTS}


def by_department():
    rows = [
        [part, *row]
        for part, lines in BUDGETS.items()
        for row in sheet(accounts(lines), THIS_YEAR, {})[1:]
    ]
    return [["Department", "Account", *sheet({}, THIS_YEAR)[0][1:]], *rows]


WITH_BUDGETS = {
    "a list": {"Ledger": ACTUALS, "Budget": PLANNED},
    "a list with another heading": {
        "Ledger": ACTUALS,
        "Budget": ledger(BUDGETS, THIS_YEAR, "Dept"),
    },
    "a version": {
        "Ledger": [
            [*ACTUALS[0], "Version"],
            *([*row, "Actual"] for row in ACTUALS[1:]),
            *([*row, "Budget"] for row in PLANNED[1:]),
        ]
    },
    "a sheet for each": {
        "Ledger": ACTUALS,
        **{f"Budget {part}": sheet(accounts(x), THIS_YEAR, {}) for part, x in BUDGETS.items()},
    },
    "a statement by department": {"Ledger": ACTUALS, "Budget": by_department()},
}


@pytest.mark.parametrize("budget", WITH_BUDGETS)
def test_each_department_has_its_own_budget(outlook, budget):
    found = outlook(WITH_BUDGETS[budget])
    assert_each_part_is_read(found)
    assert found["headline"]["budget"] == pytest.approx(year(added_up(BUDGETS)[PROFIT]))


@pytest.mark.parametrize("heading", ["Entity", "Cost centre", "CostCenter", "Dept name"])
def test_other_headings(outlook, heading):
    assert_each_part_is_read(outlook({"Ledger": ledger(heading=heading)}), {})


def test_postings_without_a_department_are_a_part(outlook):
    rows = [
        [day, None if name == "Rent" else part, name, *rest] for day, part, name, *rest in ACTUALS
    ]
    found = outlook({"Ledger": rows})
    assert found["No department"]["to_date"] == pytest.approx(-so_far(added_up(PARTS)["Rent"]))
    assert_parts_add_up(found)


def test_an_account_that_a_department_has_budgeted_but_not_yet_spent(outlook):
    rows = [row for row in ACTUALS if row[1:3] != ["Services", "Rent"]]
    found = outlook({"Ledger": rows, "Budget": PLANNED})
    assert found["Services"]["budget"] == pytest.approx(year(BUDGETS["Services"][PROFIT]))
    items = [["Lease", "Services: Rent", "2025-10", None, 1000]]
    leased = outlook({"Ledger": rows, "Budget": PLANNED}, items=items)["Services"]
    assert leased["full_year"] == pytest.approx(found["Services"]["full_year"] - 3000)


def test_an_entity_that_is_the_customer_or_the_supplier_is_no_part(outlook):
    head, *rows = ledger(heading="Entity")
    found = outlook(
        {
            "Ledger": [
                head,
                *([day, f"{x} {name[:3]} Ltd", name, *rest] for day, x, name, *rest in rows),
            ]
        }
    )
    assert found["parts"] == []


def test_the_user_can_choose_another_column(outlook):
    rows = [
        [*ACTUALS[0], "Entity"],
        *([*row, "UK" if row[1] < "W" else "US"] for row in ACTUALS[1:]),
    ]
    assert [part["name"] for part in outlook({"Ledger": rows})["parts"]] == ["UK", "US"]
    assert_each_part_is_read(outlook({"Ledger": rows} | mapping_sheet(Parts="department")), {})


def test_it_is_said_why_there_are_no_parts(outlook, monkeypatch):
    found = outlook({"Ledger": ledger(heading="Region")} | mapping_sheet(Parts="Region"))
    assert found["parts"] == []
    assert 'asks for "Region"' in " ".join(found["warnings"])
    monkeypatch.setattr("wadecast_books.guess.parts.deciding.MAX_SERIES", 10)
    found = outlook({"Ledger": ACTUALS})
    assert found["parts"] == []
    assert "would have over 10 lines" in " ".join(found["notes"])


def test_an_item_names_a_departments_account(outlook):
    items = [["Hire", "Retail: Salaries", "2025-10", None, 1000]]
    plain, found = outlook({"Ledger": ACTUALS}), outlook({"Ledger": ACTUALS}, items=items)
    moves = [found[name]["full_year"] - plain[name]["full_year"] for name in (*PARTS, "Salaries")]
    assert moves == pytest.approx([-3000, 0, 0, 3000], abs=1e-6)


def test_entries_that_name_an_account_with_its_department_still_hold(outlook):
    """A ledger whose budget is by department once had a line for each department's account."""
    turned = {
        name: [[a, c, b, *rest] for a, b, c, *rest in rows]
        for name, rows in WITH_BUDGETS["a list"].items()
    }
    items = [["Hire", "Salaries / Retail", "2025-10", None, 1000]]
    moved = (
        outlook(turned, items=items)["Retail"]["full_year"] - outlook(turned)["Retail"]["full_year"]
    )
    assert moved == pytest.approx(-3000)
    typed = [["Setting", "Read as", "Why", "Change to"], ["Account", "Account, Department"], []]
    typed += [["Line", "Change to"], ["Rent / Retail", "Leave out"]]
    found = outlook(turned | {"Wadecast mapping": typed})
    profit = added_up(PARTS)[PROFIT] + PARTS["Retail"]["Rent"]
    assert found["headline"]["to_date"] == pytest.approx(so_far(profit))


def test_a_departments_account_is_still_selected_by_both_its_headings(outlook):
    found = outlook(WITH_BUDGETS["a list"], "--actual", "Retail / Rent")
    assert found["headline"]["budget"] == pytest.approx(year(BUDGETS["Retail"]["Rent"]))
