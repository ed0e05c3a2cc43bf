"""Timing, data as Excel hands it over, and tables in Markdown."""

import contextlib
import io
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np


def seconds(*works, rounds=7, least=0.1):
    """The median time of each, taking turns so that a busy spell slows all alike."""
    times = [[] for _ in works]
    for work in works:
        work()
    for _ in range(rounds):
        for work, kept in zip(works, times, strict=True):
            calls, started = 0, time.perf_counter()
            while not calls or time.perf_counter() - started < least:
                work()
                calls += 1
            kept.append((time.perf_counter() - started) / calls)
    return [statistics.median(kept) for kept in times]


def seconds_on_fresh_data(inputs, *works, rounds=15, calls=20):
    """The mean time of a call. `inputs(seed)` gives each work's arguments, and none comes twice."""
    for work, arguments in zip(works, inputs(rounds * calls), strict=True):
        work(*arguments)
    times = np.zeros(len(works))
    for turn in range(rounds):
        batch = [inputs(seed) for seed in range(turn * calls, (turn + 1) * calls)]
        for at, work in enumerate(works):
            started = time.process_time()
            for arguments in batch:
                work(*arguments[at])
            times[at] += time.process_time() - started
    return times / (rounds * calls)


def command(*arguments):
    """Runs `wadecast` in a process of its own."""
    line = [sys.executable, "-m", "wadecast_addin", *map(str, arguments)]
    subprocess.run(line, check=True, capture_output=True)


def command_in_this_process(*arguments):
    from wadecast_addin.cli import main

    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        if main(list(map(str, arguments))):
            raise RuntimeError(f"refused: {arguments}")
    return printed.getvalue()


def in_new_process(code):
    return subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    ).stdout


def cells(array):
    return tuple(map(tuple, np.reshape(array, (len(array), -1)).tolist()))


def series(periods, seed=0):
    rng = np.random.default_rng(seed)
    pattern = 1 + 0.1 * np.sin(2 * np.pi * np.arange(periods) / 12)
    return (5000 + rng.normal(0.5, 10, periods).cumsum()) * pattern * rng.normal(1, 0.02, periods)


def cost_centres(count, months):
    """A statement with a row for each."""
    import pandas as pd

    names = pd.Index([f"Centre {at}" for at in range(count)], name="Cost centre")
    figures = [series(months, seed).round(2) for seed in range(count)]
    return pd.DataFrame(figures, names, pd.period_range("2021-01", periods=months, freq="M"))


def comparison(periods, methods, seed=0):
    """Forecasts that share part of their error, each with a bias and a noise of its own."""
    rng, actual = np.random.default_rng(seed), series(periods, seed)
    own = rng.normal(
        rng.normal(0, 0.01, methods), rng.uniform(0.02, 0.05, methods), (periods, methods)
    )
    return actual, actual[:, None] * (1 + own + rng.normal(0, 0.01, (periods, 1)))


def duration(time_taken):
    return f"{time_taken:.1f} s" if time_taken >= 1 else f"{time_taken * 1000:.3g} ms"


def print_table(title, heading, rows):
    print(f"\n### {title}\n")
    for row in (heading, ["---"] * len(heading)):
        print("|", " | ".join(row), "|")
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)


def australian_retail():
    """The Australian Bureau of Statistics' turnover (8501.0), by month, state and industry.

    It is not part of the project, so it is None unless ../shared has it.
    """
    import pandas as pd

    path = Path(__file__).resolve().parents[2] / "shared" / "reference" / "australian-retail.csv"
    if not path.exists():
        return None
    return pd.read_csv(path).pivot_table("Turnover", "Month", ["State", "Industry"]).dropna(axis=1)
