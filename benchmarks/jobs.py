"""A thousand cost centres, by formula and as reports, against AutoETS on each."""

import os
import tempfile
from pathlib import Path

import numpy as np
from statsforecast.models import AutoETS

from benchmarks.common import cells, command, cost_centres, duration, in_new_process, print_table
from wadecast import functions

_SERIES, _AHEAD, _TURNS = 1000, 12, 10
_WHOLE_YEARS, _PART_WAY = 48, 54  # months


def main():
    imports = _timed(in_new_process, "import pandas, statsforecast.models")
    for months in (_WHOLE_YEARS, _PART_WAY):
        with tempfile.TemporaryDirectory() as folder:
            rows = _compared(cost_centres(_SERIES, months), Path(folder), imports)
        print_table(
            f"{_SERIES:,} series of {months} months, in processor time",
            ["Work", "Wadecast", "AutoETS, forecasts alone", "Times faster"],
            (
                (work, duration(ours), duration(theirs), f"{theirs / ours:.1f}")
                for work, ours, theirs in rows
            ),
        )


def _compared(table, folder, imports):
    """Each work's name, its time, and AutoETS'. Against a whole process, its imports count too."""
    block = [list(table.index), *cells(table.to_numpy().T)]
    commands = _commands(table, folder)
    formula, reports, peer = [], {name: [] for name in commands}, 0.0
    # In many turns, and by the mean, so that a slow spell counts against all alike.
    for part in np.array_split(table.to_numpy(), _TURNS):
        formula.append(_timed(functions.AUTO_FORECAST, block, _AHEAD, 12))
        for name, arguments in commands.items():
            reports[name].append(_timed(command, *arguments))
        peer += sum(_timed(AutoETS(season_length=12).forecast, y, _AHEAD) for y in part)
    return [
        ("`AUTO_FORECAST` on the block", np.mean(formula), peer),
        *((name, np.mean(times), peer + imports) for name, times in reports.items()),
    ]


def _commands(table, folder):
    """Each report's name and arguments. The files that they read are written to the folder."""
    with_total = table.copy()
    with_total.loc["Total"] = table.sum().round(2)
    sources = {"": folder / "centres.csv", ", with a total": folder / "totalled.csv"}
    for statement, source in zip((table, with_total), sources.values(), strict=True):
        statement.to_csv(source)
    return {
        f"`wadecast {job} -o`{remark}, whole process": (job, source, "-o", folder / "report.xlsx")
        for job in ("forecast", "outlook")
        for remark, source in sources.items()
    }


def _timed(work, *arguments):
    started = _processor_time()
    work(*arguments)
    return _processor_time() - started


def _processor_time():
    """This process's and its finished children's, so that a busy machine does not count."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system
