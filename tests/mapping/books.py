"""Small books whose answers can be worked out by hand, and a user's hand on the mapping sheet."""

import numpy as np
import openpyxl

from tests.samples import month_ends

MONTHS = month_ends(36, 2023)
LAST_YEAR, SO_FAR, THIS_YEAR = slice(12, 24), slice(24, 31), slice(24, 36)
TO_JULY = slice(12, 31)
SHEET = "Wadecast mapping"


def figures(level, seed):
    """For all of MONTHS. Different seeds never add up to each other by chance."""
    return (level * np.random.default_rng(seed).uniform(0.85, 1.15, len(MONTHS))).round()


SALES, GRANTS = figures(9000, 1), figures(2100, 2)
WAGES, RENT, POWER = figures(5200, 3), figures(1800, 4), figures(640, 5)
PLAIN = {"Sales": SALES, "Wages": WAGES, "Rent": RENT}
PROFIT = SALES - WAGES - RENT


def statement(lines, periods=TO_JULY, corner="Account"):
    """A line of None is a heading."""
    rows = (
        [name] if row is None else [name, *row[periods].tolist()] for name, row in lines.items()
    )
    return [[corner, *MONTHS[periods]], *rows]


def budget(lines):
    return statement(
        {name: row if row is None else np.full(36, float(row)) for name, row in lines.items()},
        THIS_YEAR,
    )


def table_of(sheet, first_heading):
    """Each row of a table by its first cell, as its cells by heading."""
    rows, headings = {}, None
    for row in sheet.iter_rows():
        if row[0].value == first_heading and headings is None:
            headings = [cell.value for cell in row]
        elif headings and not row[0].value:
            break
        elif headings:
            rows[row[0].value] = dict(zip(headings, row, strict=True))
    return rows


def shown(path, first_heading="Line"):
    rows = table_of(openpyxl.load_workbook(path)[SHEET], first_heading)
    return {name: {key: cell.value for key, cell in row.items()} for name, row in rows.items()}


def fill_in(path, settings=None, kinds=None, matches=None):
    """Types into a mapping file's yellow cells, and gives the addresses of those."""
    book, typed = openpyxl.load_workbook(path), []
    for first, heading, entries in (
        ("Setting", "Change to", settings),
        ("Line", "Change to", kinds),
        ("Line", "Match to", matches),
    ):
        rows = table_of(book[SHEET], first)
        for name, entry in (entries or {}).items():
            rows[name][heading].value = entry
            typed.append(rows[name][heading].coordinate)
    book.save(path)
    return typed
