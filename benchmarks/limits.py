"""The largest input allowed, and the refusal of larger. Each runs in a new process, on Linux."""

import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import comparison, cost_centres, duration, in_new_process, print_table
from benchmarks.lists import ledger

_MEASURED = """
import time
from benchmarks.common import cells, command_in_this_process, comparison, series
{imports}
arguments = {arguments}
started = time.perf_counter()
{work}(*arguments)
print(time.perf_counter() - started, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
_TABLE = "*map(cells, comparison(20_000, 100))"


def main():
    with tempfile.TemporaryDirectory() as folder:
        print_table("At the limits", ["Work", "Time", "Peak memory"], _largest(Path(folder)))
        print_table("Past the limits", ["File", "Refused in"], _refusals(Path(folder)))


def _largest(folder):
    cases = [("WADE_ALPHA", "100,000 points", "[cells(series(100_000))]")]
    cases += [
        ("COMBINE_WEIGHTS", f"{one}, 20,000 × 100", f"[{_TABLE}, '{one}']")
        for one in ("SSE", "SAE", "MAX", "RANGE")
    ]
    cases.append(("COMBINE_BACKTEST", "20,000 × 100", f"[{_TABLE}]"))
    for name, size, arguments in cases:
        yield measured(
            f"`{name}` {size}", arguments, name, f"from wadecast.functions import {name}"
        )
    cost_centres(10_000, 48).to_csv(folder / "centres.csv")
    ledger(1_048_575, 6).to_csv(folder / "ledger.csv", index=False)
    for name, job, file in (
        ("10,000 series", "forecast", "centres"),
        ("10,000 series", "outlook", "centres"),
        ("a ledger of a full sheet", "outlook", "ledger"),
    ):
        line = [job, str(folder / f"{file}.csv"), "-o", str(folder / "report.xlsx")]
        yield measured(f"`wadecast {job} -o`, {name}", line, "command_in_this_process")


def measured(name, arguments, work, imports=""):
    """A command loads neither the formulas nor xlwings, so only a formula's process does."""
    printed = in_new_process(_MEASURED.format(imports=imports, work=work, arguments=arguments))
    taken, kilobytes = map(float, printed.split())
    return name, duration(taken), f"{kilobytes / 1000:.0f} MB"


def _refusals(folder):
    for command, periods, lines in (
        ("smooth", 100_001, 1),
        ("combine", 20_001, 4),
        ("combine", 20_001, 101),
        ("forecast", 36, 10_001),
    ):
        names = [
            "Actual" if command == "combine" else "Line",
            *(f"Line {at}" for at in range(1, lines)),
        ]
        table = pd.DataFrame(
            comparison(periods, lines)[1].round(2), np.arange(1, periods + 1), names
        )
        for suffix, write in (("csv", table.to_csv), ("xlsx", table.to_excel)):
            write(folder / f"table.{suffix}", index_label="Period")
            yield _refusal(
                f"{periods:,} × {lines:,}, .{suffix}", command, folder / f"table.{suffix}"
            )
    cost_centres(10_001, 48).rename(columns=str).to_excel(folder / "centres.xlsx")
    yield _refusal("10,001 lines of 48 months, .xlsx", "outlook", folder / "centres.xlsx")
    for rows, columns in ((1_100_000, 6), (500_000, 21)):
        ledger(rows, columns).to_csv(folder / "ledger.csv", index=False)
        yield _refusal(f"A ledger of {rows:,} × {columns}, .csv", "forecast", folder / "ledger.csv")
    with zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(501 * 10**6))
    yield _refusal("501 MB unpacked", "combine", folder / "packed.xlsx")


def _refusal(name, command, path):
    started = time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-m", "wadecast_addin", command, path],
        capture_output=True,
        text=True,
        check=False,
    )
    taken = time.perf_counter() - started
    if run.returncode != 2 or not ("at most" in run.stderr or "more than" in run.stderr):
        raise RuntimeError(f"{name} was not refused for its size: {run.stderr}")
    return name, duration(taken)
