"""A thousand cost centres, by formula and as a report, against AutoETS on each."""

import os
import tempfile
from pathlib import Path

import numpy as np
from statsforecast.models import AutoETS

from benchmarks.common import cells, command, cost_centres, duration, in_new_process, print_table
from wadecast import functions

_SERIES, _MONTHS, _AHEAD = 1000, 48, 12


def main():
    table = cost_centres(_SERIES, _MONTHS)
    block = [list(table.index), *cells(table.to_numpy().T)]
    imports = _timed(in_new_process, "import pandas, statsforecast.models")
    formula, report, peer = [], [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "centres.csv"), Path(folder, "report.xlsx")
        table.to_csv(source)
        # In turns, so that a busy spell slows all alike.
        for part in np.array_split(table.to_numpy(), 3):
            formula.append(_timed(functions.AUTO_FORECAST, block, _AHEAD, 12))
            report.append(_timed(command, "forecast", source, "-o", output))
            peer += sum(_timed(AutoETS(season_length=12).forecast, y, _AHEAD) for y in part)
    rows = (
        ("`AUTO_FORECAST` on the block", np.median(formula), peer),
        ("`wadecast forecast -o`, whole process", np.median(report), peer + imports),
    )
    print_table(
        f"{_SERIES:,} series of {_MONTHS} months, in processor time",
        ["Work", "Wadecast", "AutoETS, forecasts alone", "Times faster"],
        (
            (work, duration(ours), duration(theirs), f"{theirs / ours:.0f}")
            for work, ours, theirs in rows
        ),
    )


def _timed(work, *arguments):
    started = _processor_time()
    work(*arguments)
    return _processor_time() - started


def _processor_time():
    """This process's and its finished children's, so that a busy machine does not count."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system
