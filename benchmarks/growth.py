"""What ten times the periods, methods or series costs, in time and in added memory."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import (
    cells,
    command_in_this_process,
    comparison,
    cost_centres,
    print_table,
    seconds,
    series,
)
from benchmarks.lists import ledger, save
from wadecast import functions


def main():
    with tempfile.TemporaryDirectory() as folder:
        rows = (_row(*case) for case in (*_jobs(Path(folder)), *_cases()))
        print_table("Growth", ["Work", "From", "To", "Time", "Memory"], rows)


def _jobs(folder):
    def of_ledger(rows):
        path = save(ledger(rows, 6), folder / f"ledger{rows}.csv")
        return partial(command_in_this_process, "forecast", path)

    def of_statement(lines):
        table, path = cost_centres(lines, 44), folder / f"statement{lines}.csv"
        table.loc["Total"] = table.sum().round(2)
        table.to_csv(path)
        return partial(command_in_this_process, "outlook", path, "-o", folder / "outlook.xlsx")

    def of_items(count):
        books, path = of_statement(50), folder / f"items{count}.csv"
        rows = (f"Hire {at},Centre {1 + at % 49},2024-{9 + at % 4:02},,100" for at in range(count))
        path.write_text("\n".join(["Item,Line,From,To,Amount", *rows]))
        return partial(books, "--assumptions", path)

    yield "`wadecast forecast`, rows of a ledger", of_ledger, (20_000,), (200_000,)
    yield "`wadecast outlook -o`, lines", of_statement, (50,), (500,)
    yield "`wadecast outlook -o`, items on 50 lines", of_items, (200,), (2_000,)


def _cases():
    def one(name, *options):
        return lambda periods: partial(getattr(functions, name), cells(series(periods)), *options)

    def several(name, *options):
        return lambda *shape: partial(
            getattr(functions, name), *map(cells, comparison(*shape)), *options
        )

    def block(periods, count):
        values = np.column_stack([series(periods, seed) for seed in range(count)])
        return partial(
            functions.AUTO_FORECAST, [[f"S{at}" for at in range(count)], *cells(values)], 12, 12
        )

    yield "`WADE_ALPHA`", one("WADE_ALPHA"), (36,), (360,)
    yield "`AUTO_FORECAST`", one("AUTO_FORECAST", 12, 12), (48,), (480,)
    yield "`AUTO_FORECAST`", block, (48, 10), (48, 100)
    for larger in ((1200, 5), (120, 50)):
        for criterion in ("SSE", "SAE", "MAX", "RANGE"):
            yield (
                f"`COMBINE_WEIGHTS` {criterion}",
                several("COMBINE_WEIGHTS", criterion),
                (120, 5),
                larger,
            )
        yield "`GIOWA_FORECAST`", several("GIOWA_FORECAST"), (120, 5), larger
        yield "`COMBINE_BACKTEST`", several("COMBINE_BACKTEST"), (120, 5), larger


def _row(name, make, *shapes):
    works = [make(*shape) for shape in shapes]
    (short, long), (small, large) = seconds(*works, rounds=3), map(_added_memory, works)
    sizes = (" × ".join(f"{size:,}" for size in shape) for shape in shapes)
    return name, *sizes, f"{long / short:.1f}×", f"{large / small:.1f}×"


def _added_memory(work):
    """The peak of what Python and numpy allocate. HiGHS's own is in the limits table."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
