"""Whether cash runs out as often as Outlook says, on made-up balances."""

import datetime as dt

import numpy as np

from benchmarks.common import print_table
from wadecast.progress import run_to_end
from wadecast_books.request import Request
from wadecast_books.sheets.grid import dense_grid
from wadecast_books.sheets.workbook import clicked_workbook
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS
from wadecast_jobs.settings import Settings

_BOOKS, _AHEAD, _NOISE = 200, 18, 1000.0


def _steady(random, months):
    return random.normal(0, 0.4 * _NOISE) + random.normal(0, _NOISE, months)


def _wandering(random, months):
    return _steady(random, months) + random.normal(0, 0.1 * _NOISE, months).cumsum()


def _seasonal(random, months):
    return _steady(random, months) + np.resize(random.normal(0, 2 * _NOISE, 12), months)


def _growing(random, months):
    return random.normal(_NOISE, _NOISE, months)


_MOVEMENTS = {
    "Random, about an average that wanders": _wandering,
    "Random, about a fixed average": _steady,
    "The same, with a strong season": _seasonal,
    "Growing": _growing,
}


def main():
    rows = (
        (name, *(f"{x:.0%}" for x in np.mean([_trial(make, seed) for seed in range(_BOOKS)], 0)))
        for name, make in _MOVEMENTS.items()
    )
    heading = ["Movements", "Average chance given", "Fell below zero"]
    print_table(f"Cash, on {_BOOKS} made-up balances of each kind", heading, rows)


def _trial(make_movements, seed):
    """The chance that was given, and whether the balance fell below zero."""
    random = np.random.default_rng(seed)
    known = int(random.integers(14, 48))
    balances = make_movements(random, known + _AHEAD).cumsum()
    balances += random.uniform(1, 12) * _NOISE - balances[known - 1]
    months = [dt.date(2020 + month // 12, month % 12 + 1, 1) for month in range(known)]
    rows = [
        ["Account", *months],
        ["Sales", *random.normal(50_000, 2000, known).round().tolist()],
        ["Cash at bank", *balances[:known].round(2).tolist()],
    ]
    grid = dense_grid("Books", rows)
    work = JOBS["outlook"].run(Inputs(clicked_workbook(grid), Request()), Settings())
    return run_to_end(work).json()["cash"]["chance"], (balances[known:] < 0).any()
