"""Made-up firms with departments, from January 2023. By default the actuals run to July 2025."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from tests.assumptions.sheets import SHEET, typed

MONTHS = [dt.date(2023 + month // 12, month % 12 + 1, 1) for month in range(36)]
THIS_YEAR, KNOWN, TAX = slice(24, 36), 31, 0.12
ACCOUNTS = ("Revenue", "Cost of sales", "Salaries", "Payroll tax", "Rent")
# {Name} stands for that line's cell.
FORMULAS = {
    "Revenue": "{Units sold}*{Average price}",
    "Gross profit": "{Revenue}-{Cost of sales}",
    "Payroll tax": f"{{Salaries}}*{TAX}",
    "Total overheads": "SUM({Salaries}:{Rent})",
    "Operating profit": "{Gross profit}-{Total overheads}",
    "Gross margin %": "{Gross profit}/{Revenue}",
}


class Formula(NamedTuple):
    text: str
    value: float


def department(seed, size=1.0):
    rng, months = np.random.default_rng(seed), np.arange(36)
    season = 1 + 0.2 * np.sin(months / 12 * 2 * np.pi + seed)
    units = (1000 * size * season * rng.normal(1, 0.03, 36)).round()
    price = (rng.uniform(40, 70) * 1.03 ** (months // 12)).round(2)
    salaries = (15_000 * size * (1 + months / 200) * rng.normal(1, 0.01, 36)).round()
    return with_totals(
        {
            "Units sold": units,
            "Average price": price,
            "Revenue": units * price,
            "Cost of sales": (units * 20 * rng.normal(1, 0.02, 36)).round(),
            "Salaries": salaries,
            "Payroll tax": TAX * salaries,
            "Rent": np.full(36, round(3000 * size), float),
        }
    )


def with_totals(lines):
    gross = lines["Revenue"] - lines["Cost of sales"]
    overheads = lines["Salaries"] + lines["Payroll tax"] + lines["Rent"]
    return {
        "Units sold": lines["Units sold"],
        "Average price": lines["Revenue"] / lines["Units sold"],
        **{name: lines[name] for name in ("Revenue", "Cost of sales")},
        "Gross profit": gross,
        **{name: lines[name] for name in ("Salaries", "Payroll tax", "Rent")},
        "Total overheads": overheads,
        "Operating profit": gross - overheads,
        "Gross margin %": gross / lines["Revenue"],
    }


def added_up(parts):
    names = ("Units sold", *ACCOUNTS)
    return with_totals({name: sum(lines[name] for lines in parts.values()) for name in names})


PARTS = {"Retail": department(1, 2.0), "Wholesale": department(2, 3.0), "Services": department(3)}
BUDGETS = {
    name: with_totals({line: (1 + n / 50) * lines[line] for line in lines})
    for n, (name, lines) in enumerate(PARTS.items(), 1)
}


def sheet(lines, periods=slice(KNOWN), formulas=FORMULAS):
    """A statement. In a formula, {Name} is a line's cell, and {column} the period's column."""
    rows = [["Line", *MONTHS[periods]]]
    for name, values in lines.items():
        cells = []
        for place, value in enumerate(values[periods].tolist(), 1):
            column = xl_col_to_name(place)
            at = {line: f"{column}{row}" for row, line in enumerate(lines, 2)}
            text = formulas.get(name, "").format(column=column, **at)
            cells.append(Formula(text, value) if text else None if np.isnan(value) else value)
        rows.append([name, *cells])
    return rows


def group_formulas(parts):
    """Those of a sheet that adds the same cell of each part's."""
    adding = {
        name: "+".join(f"'{part}'!{{{name}}}" for part in parts)
        for name in ("Units sold", *ACCOUNTS)
    }
    return FORMULAS | adding | {"Average price": "{Revenue}/{Units sold}"}


def firm(parts=PARTS, budgets=BUDGETS, known=KNOWN):
    """A sheet for the group and for each part, and a budget for each of those."""
    sheets = {"Group": sheet(added_up(parts), slice(known), group_formulas(parts))}
    sheets |= {name: sheet(lines, slice(known)) for name, lines in parts.items()}
    if budgets:
        sheets["Budget Group"] = sheet(added_up(budgets), THIS_YEAR, {})
        sheets |= {f"Budget {name}": sheet(each, THIS_YEAR, {}) for name, each in budgets.items()}
    return sheets


def ledger(parts=PARTS, periods=slice(KNOWN), heading="Department"):
    """A row for each part, account and month. Income is negative, as a credit."""
    rows = [["Date", heading, "Account", "Type", "Amount"]]
    for month in range(36)[periods]:
        for part, lines in parts.items():
            for name in ACCOUNTS:
                kind, sign = ("Income", -1) if name == "Revenue" else ("Expense", 1)
                if amount := sign * float(lines[name][month]):
                    rows.append([MONTHS[month].replace(day=28), part, name, kind, amount])
    return rows


def save(path, sheets, rules=(), items=()):
    sheets = sheets | ({SHEET: typed(rules, items)} if rules or items else {})
    with xlsxwriter.Workbook(path, {"default_date_format": "mmm-yy"}) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, Formula):
                        page.write_formula(row, column, f"={cell.text}", None, cell.value)
                    elif cell is not None:
                        page.write(row, column, cell)
    return path


def so_far(figures):
    return float(figures[24:KNOWN].sum())


def year(figures):
    return float(figures[THIS_YEAR].sum())
