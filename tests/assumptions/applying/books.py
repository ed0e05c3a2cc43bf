"""Books from January 2024 to July 2025, so that August to December are to go."""

import numpy as np

from tests.assumptions.sheets import SHEET, typed
from tests.mapping.books import GRANTS, POWER, RENT, SALES, TO_JULY, WAGES, figures, statement
from tests.samples import write_xlsx

MATERIALS = figures(2700, 6)
LAST_AUTUMN = slice(19, 24)  # of the figures, which start in January 2023
TO_GO = slice(7, 12)  # of a line's values in the outlook


def with_totals(**changed):
    lines = {"Sales": SALES, "Grants": GRANTS} | changed
    costs = {"Materials": MATERIALS, "Wages": WAGES, "Rent": RENT, "Power": POWER}
    costs = {name: lines.get(name, usual) for name, usual in costs.items()}
    income, spent = lines["Sales"] + lines["Grants"], sum(costs.values())
    profit = income - spent if spent.sum() > 0 else income + spent
    return {
        "Sales": lines["Sales"],
        "Grants": lines["Grants"],
        "Total income": income,
        **costs,
        "Total costs": spent,
        "Net profit": profit,
    }


LINES = with_totals()
NEGATIVE_COSTS = with_totals(Materials=-MATERIALS, Wages=-WAGES, Rent=-RENT, Power=-POWER)


def steady(level, **steps):
    """The same each month, but that it changes by `by` from the figure `start` to `stop`."""
    values = np.full(36, float(level))
    values[steps.get("start", 0) : steps.get("stop")] += steps.get("by", 0)
    return values


def workbook(path, lines, rules=(), items=(), periods=TO_JULY, **sheets):
    assumptions = {SHEET: typed(rules, items)} if rules or items else {}
    return write_xlsx(path, sheets={"Books": statement(lines, periods), **sheets, **assumptions})


def to_go(line):
    return np.array(line["values"][TO_GO])


def width(line):
    return line["upper"] - line["lower"]
