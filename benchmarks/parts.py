"""What parts of the business add to the time of an outlook, and to its misses."""

import datetime as dt
import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import (
    australian_retail,
    command_in_this_process,
    cost_centres,
    duration,
    print_table,
    seconds,
)

_PARTS, _LINES, _MONTHS = 20, 100, 31
_STATES = ["New South Wales", "Victoria", "Queensland", "South Australia", "Western Australia"]
_INDUSTRIES = ["Supermarket and grocery stores", "Liquor retailing", "Clothing retailing"]
_INDUSTRIES += ["Takeaway food services", "Footwear and other personal accessory retailing"]


def main():
    with tempfile.TemporaryDirectory() as folder:
        _compare_times(Path(folder))
        if (retail := australian_retail()) is not None:
            _compare_misses(retail, Path(folder, "retail.csv"))


def _compare_times(folder):
    table = cost_centres(_PARTS * _LINES, _MONTHS)
    table.columns = [dt.date(month.year, month.month, 1) for month in table.columns]
    names = pd.Index([f"Account {number}" for number in range(_LINES)], name="Line")
    parts = {
        f"Shop {number + 1}": table[number * _LINES :][:_LINES].set_axis(names)
        for number in range(_PARTS)
    }
    postings = pd.concat(parts, names=["Department", "Account"]).rename_axis(columns="Date")
    postings = postings.stack().rename("Amount").reset_index().assign(Type="Expense")
    plain_postings = postings.assign(Account=postings.Department + " " + postings.Account)
    books = {
        "Sheets": ({"Books": table}, {"Group": sum(parts.values()).round(2), **parts}),
        "A ledger": (plain_postings.drop(columns="Department"), postings),
    }
    rows = []
    for layout, pair in books.items():
        paths = [_saved(each, folder / f"{layout} {number}") for number, each in enumerate(pair)]
        found = json.loads(command_in_this_process("outlook", paths[1], "--json"))
        assert len(found["parts"]) == _PARTS
        outlook = partial(command_in_this_process, "outlook", "-o", folder / "report.xlsx")
        plain, parted = seconds(*(partial(outlook, path) for path in paths), rounds=3)
        rows.append((layout, duration(plain), duration(parted), f"{parted / plain:.2f}"))
    headings = ["Books", f"{_PARTS * _LINES:,} plain lines", f"{_PARTS} parts of {_LINES}"]
    print_table("An outlook with parts", [*headings, "Times as long"], rows)


def _saved(books, path):
    if isinstance(books, pd.DataFrame):
        books.to_csv(path.with_suffix(".csv"), index=False)
        return path.with_suffix(".csv")
    with pd.ExcelWriter(path.with_suffix(".xlsx")) as workbook:
        for name, table in books.items():
            with_total = pd.concat([table, table.sum().round(2).to_frame("Total costs").T])
            with_total.rename_axis("Line").to_excel(workbook, sheet_name=name)
    return path.with_suffix(".xlsx")


def _compare_misses(retail, path):
    """Five industries in five states, cut after each quarter with two years before it."""
    sales = retail.stack(["State", "Industry"]).rename("Sales").reset_index()
    sales = sales[sales.State.isin(_STATES) & sales.Industry.isin(_INDUSTRIES)]
    sales.columns = ["Month", "Department", "Account", "Sales"]
    scores = {"As one": [], "By state": []}
    for year in range(2011, 2019):
        came_to = sales.Sales[sales.Month.str.startswith(str(year))].sum()
        for month in (3, 6, 9):
            known = sales[sales.Month.between(f"{year - 2}-01", f"{year}-{month:02}")]
            as_one = known.groupby(["Month", "Account"], as_index=False).Sales.sum()
            for name, books in zip(scores, (as_one, known), strict=True):
                books.to_csv(path, index=False)
                found = json.loads(command_in_this_process("outlook", path, "--json"))
                assert bool(found["parts"]) == (books is known)
                total = found["headline"]
                is_covered = total["lower"] <= came_to <= total["upper"]
                scores[name].append((abs(total["full_year"] / came_to - 1), is_covered))
    means = {name: np.mean(each, axis=0) for name, each in scores.items()}
    print_table(
        "Australian retail sales, 24 outlooks",
        ["Forecast", "The year's mean miss", "The 80 % range covers"],
        [(name, f"{miss:.2%}", f"{covered:.0%}") for name, (miss, covered) in means.items()],
    )
