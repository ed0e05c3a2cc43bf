"""A ledger from its file to its outlook, against pandas reading and pivoting it.

Each is a whole process.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xlwt

from benchmarks.common import command, duration, in_new_process, print_table, seconds

_ACCOUNTS = [f"{name} {at}" for name in ("Sales", "Wages", "Rent", "Travel") for at in range(5)]


def main():
    with tempfile.TemporaryDirectory() as folder:
        cases = [(10_000, 21, "xls"), (200_000, 6, "csv"), (200_000, 6, "xlsx")]
        rows = (_row(Path(folder), *case) for case in cases)
        print_table("Lists", ["Ledger", "Wadecast", "pandas", "Times pandas' time"], rows)


def ledger(rows, columns, seed=0):
    """Three years of postings to twenty accounts. Further columns are references."""
    rng = np.random.default_rng(seed)
    days = pd.Timestamp("2022-01-01") + pd.to_timedelta(rng.integers(0, 1096, rows), "D")
    frame = pd.DataFrame(
        {
            "Entry no": np.arange(rows),
            "Date": days.date,
            "Account": rng.choice(_ACCOUNTS, rows),
            "Memo": [f"Invoice {at}" for at in rng.permutation(rows)],
            "Amount": rng.gamma(2, 150, rows).round(2),
        }
    )
    for at in range(columns - len(frame.columns)):
        frame[f"Ref {at}"] = rng.integers(0, 10**6, rows)
    return frame


def save(frame, path):
    if path.suffix != ".xls":
        (frame.to_csv if path.suffix == ".csv" else frame.to_excel)(path, index=False)
        return path
    book, dates = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    sheet = book.add_sheet("Ledger")
    for row, cells in enumerate([list(frame), *frame.itertuples(index=False)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *[dates] * (column == 1))
    book.save(path)
    return path


def _pivoting(path):
    # calamine is pandas' fastest reader of .xlsx. For .xls it uses xlrd, as Wadecast does.
    reader = {".csv": "csv(path)", ".xlsx": "excel(path, engine='calamine')", ".xls": "excel(path)"}
    return (
        f"import pandas as pd; path = {str(path)!r}; frame = pd.read_{reader[path.suffix]};"
        "months = pd.to_datetime(frame['Date']).dt.to_period('M');"
        "frame.pivot_table('Amount', months, 'Account', 'sum', fill_value=0)"
    )


def _row(folder, rows, columns, suffix):
    path = save(ledger(rows, columns), folder / f"ledger.{suffix}")
    ours, theirs = seconds(
        lambda: command("outlook", path), lambda: in_new_process(_pivoting(path)), rounds=3
    )
    name = f"{rows:,} × {columns}, .{suffix}"
    return name, duration(ours), duration(theirs), f"{ours / theirs:.1f}"
