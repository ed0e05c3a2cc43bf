"""A large archive of forecasts from its CSV to its report, against pandas reading and grouping it.

Each is a whole process.
"""

import contextlib
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import command, duration, in_new_process, print_table, seconds
from benchmarks.limits import measured
from tests.models.archives import made_up


def main():
    with tempfile.TemporaryDirectory() as folder:
        path, report = Path(folder) / "archive.csv", Path(folder) / "report.xlsx"
        print_table(
            "Combine on 500 lines, 5 forecasters, 24 rounds and 12 leads",
            ["List", "Wadecast's forecast", "Time", "pandas", "Times pandas' time", "Peak memory"],
            (
                _row(name, layout(made_up(0, 500, 24, 12, (1,) * 5, history=24)), path, report, own)
                for name, layout, own in (
                    ("A row for each forecast", long_list, False),
                    ("A row for each forecast", long_list, True),
                    ("Forecasters side by side", side_by_side, False),
                )
            ),
        )
        side_by_side(made_up(0, 1730, 24, 12, (1,) * 5)).to_csv(path, index=False)
        line = ["combine", str(path), "-o", str(report), "--no-own-forecast"]
        _, taken, memory = measured("", line, "command_in_this_process")
        print(f"\n1,730 such lines, side by side, take {taken} and {memory}.")
        side_by_side(made_up(0, 1750, 24, 12, (1,) * 5)).to_csv(path, index=False)
        (taken,) = seconds(lambda: _refuse(path), rounds=1)
        print(f"1,750 are refused in {duration(taken)}.")


def long_list(archive):
    months = pd.period_range("2021-01", periods=archive.actuals.shape[1], freq="M").start_time
    lines, people = np.array(archive.lines), np.array(archive.forecasters)
    line, period = np.nonzero(~np.isnan(archive.actuals))
    actuals = {"Line": lines[line], "Forecaster": "Actual", "Made": pd.NaT}
    actuals |= {"Period": months[period], "Value": archive.actuals[line, period]}
    line, person, at, lead = np.nonzero(~np.isnan(archive.forecasts))
    said = {"Line": lines[line], "Forecaster": people[person], "Made": months[archive.made[at]]}
    said |= {
        "Period": months[archive.made[at] + lead],
        "Value": archive.forecasts[line, person, at, lead],
    }
    return pd.concat(map(pd.DataFrame, (actuals, said))).round({"Value": 2})


def side_by_side(archive):
    rows = long_list(archive)
    actuals = rows[rows.Forecaster == "Actual"].set_index(["Line", "Period"]).Value
    table = rows.dropna().set_index(["Line", "Made", "Period", "Forecaster"]).Value.unstack()
    return table.reset_index().join(actuals.rename("Actual"), on=["Line", "Period"])


def _row(name, table, path, report, with_own):
    table.to_csv(path, index=False)
    keys = [key for key in ("Line", "Forecaster", "Period") if key in table]
    peer = f"import pandas; pandas.read_csv({str(path)!r}).groupby({keys}).mean(numeric_only=True)"
    line = ["combine", str(path), "-o", str(report), *["--no-own-forecast"] * (not with_own)]

    def combine():
        report.unlink(missing_ok=True)
        command(*line)

    ours, theirs = seconds(combine, lambda: in_new_process(peer), rounds=3)
    report.unlink()
    memory = measured(name, line, "command_in_this_process")[2]
    own = "On" if with_own else "Off"
    return name, own, duration(ours), duration(theirs), f"{ours / theirs:.1f}", memory


def _refuse(path):
    with contextlib.suppress(subprocess.CalledProcessError):
        command("combine", path)
        raise AssertionError(f"{path.name} was not refused.")
