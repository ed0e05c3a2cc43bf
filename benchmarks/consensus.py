"""The consensus and the scorecard, on real and made-up archives of forecasts.

The real archives are not part of the project: ../shared/reference has them, with their sources.
"""

import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import duration, print_table
from tests.models.archives import made_up, with_own_forecast
from wadecast.models.archive.archive import Archive
from wadecast.models.archive.consensus import backtest_consensus, latest_consensus
from wadecast.models.archive.scorecard import score

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "reference"
_KINDS_OF_MISS = {
    "Unrelated": {"overlap": False, "unforeseen": 0},
    "Overlapping": {"unforeseen": 0},
    "Overlapping, half of it common to all forecasters": {},
    "The same, and lines miss together": {"together": 0.6},
}


def main():
    if FOLDER.exists():
        print_table(
            "Real archives: the miss over the plain mean's, and the 80 % range's coverage",
            [
                "Archive",
                "Median",
                "Crude weighting",
                "Consensus",
                "Covers",
                "With Wadecast",
                "Covers",
            ],
            [
                _real_row("Bank of England", *bank_of_england()),
                _real_row("Congressional Budget Office", *budget_office()),
                _real_row("City of Philadelphia", *city()),
            ],
        )
    else:
        print(f"\nThe trial on real archives needs {FOLDER}.")
    print_table(
        "Four equally good forecasters, 24 rounds and 12 leads",
        ["Misses", "Lines", "Miss over the mean's", "Covers", "Clear bias", "Clear best"],
        (_equal_row(kind, lines) for kind in _KINDS_OF_MISS for lines in (1, 10)),
    )
    print_table(
        "A planted bias of 1.5 % for each period of lead, in six lines: what is taken out",
        ["Misses", "Rounds", "Lead 0 (0 %)", "Lead 3 (4.5 %)", "Lead 6 (9 %)"],
        (_bias_row(kind, rounds) for kind in list(_KINDS_OF_MISS)[:2] for rounds in (12, 24, 48)),
    )
    print_table(
        "500 lines, 5 forecasters, 24 rounds and 12 leads",
        ["Work", "Processor time", "Memory"],
        map(_speed_row, (score, latest_consensus, backtest_consensus, with_own_forecast)),
    )


def _real_row(name, archive, start):
    row = [name]
    for rival in (median, crude_weighting):
        row.append(f"{against_the_mean(archive, rival(archive), start):.3f}")
    for backtest in map(backtest_consensus, (archive, with_own_forecast(archive))):
        row.append(f"{against_the_mean(archive, backtest.value, start):.3f}")
        row.append(f"{coverage(archive, backtest, start):.0%}")
    return row


def _equal_row(kind, lines):
    """The last two figures are false alarms, for all lines together."""
    results = []
    for seed in range(100):
        archive = made_up(seed, lines, 24, 12, (1, 1, 1, 1), **_KINDS_OF_MISS[kind])
        backtest, card = backtest_consensus(archive), score(archive)
        loss = against_the_mean(archive, backtest.value)
        alarms = card.bias_is_clear[-1].mean(), card.best_is_clear[-1].mean()
        results.append((loss, backtest.coverage[-1], *alarms))
    loss, *shares = np.mean(results, axis=0)
    return kind, lines, f"{loss:.3f}", *(f"{share:.1%}" for share in shares)


def _bias_row(kind, rounds):
    found = []
    for seed in range(20):
        archive = made_up(seed, 6, rounds, 7, bias=0.015, **_KINDS_OF_MISS[kind])
        said = archive.forecasts[:, 0, -1]
        found.append(said / (said + latest_consensus(archive).added[:, 0]) - 1)
    return kind, rounds, *(f"{bias:.1%}" for bias in np.mean(found, axis=(0, 1))[::3])


def _speed_row(work):
    archive = made_up(0, 500, 24, 12, (1,) * 5, history=24)
    started = time.process_time()
    work(archive)
    taken = time.process_time() - started
    tracemalloc.start()
    work(archive)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return work.__name__, duration(taken), f"{peak / 1e6:.0f} MB"


def archive_of(forecasts, actuals, season, total=None):
    """From lists with the columns Line, Period and Value; forecasts add Forecaster and Made."""
    lines, forecasters = sorted(set(forecasts.Line)), sorted(set(forecasts.Forecaster))
    forecasts = forecasts[forecasts.Period >= forecasts.Made]
    forecasts = forecasts.drop_duplicates(["Line", "Forecaster", "Made", "Period"], keep="last")
    first, made = min(actuals.Period.min(), forecasts.Made.min()), np.unique(forecasts.Made)
    lead = forecasts.Period - forecasts.Made
    said = np.full((len(lines), len(forecasters), len(made), lead.max() + 1), np.nan)
    said[
        forecasts.Line.map(lines.index),
        forecasts.Forecaster.map(forecasters.index),
        np.searchsorted(made, forecasts.Made),
        lead,
    ] = forecasts.Value
    table = actuals.pivot_table("Value", "Line", "Period")
    table = table.reindex(index=lines, columns=range(first, forecasts.Period.max() + 1))
    parts = {at: 1.0 for at, line in enumerate(lines) if line != total}
    totals = {lines.index(total): parts} if total else {}
    return Archive(
        tuple(lines), tuple(forecasters), table.to_numpy(), made - first, said, season, totals
    )


def _months(dates):
    dates = pd.to_datetime(dates)
    return (12 * dates.dt.year + dates.dt.month - 1).fillna(0).astype(int)


def bank_of_england():
    """The archive, and the first period of the trial."""
    rows = pd.read_csv(FOLDER / "forecasts" / "bank-of-england.csv")
    rows = rows.assign(Made=_months(rows.Made) // 3, Period=_months(rows.Period) // 3)
    is_actual = rows.Forecaster == "Actual"
    return archive_of(rows[~is_actual], rows[is_actual], 4), 4 * 2008 - rows.Period.min()


def budget_office():
    rows = pd.read_csv(FOLDER / "forecasts" / "cbo-revenue.csv").sort_values("Baseline date")
    rows = rows.rename(columns={"Revenue": "Line", "Fiscal year": "Period"})
    # A fiscal year starts in October.
    rows = rows.assign(Forecaster="CBO", Made=(_months(rows["Baseline date"]) + 3) // 12)
    forecasts, actuals = rows.assign(Value=rows.Projection), rows.assign(Value=rows.Actual)
    return archive_of(forecasts, actuals, 1, "Total"), 0


def city():
    def listed(name):
        table = pd.read_csv(FOLDER / "books" / f"{name}.csv").drop(columns="Section")
        rows = table.melt("Line", var_name="Period", value_name="Value")
        return rows.assign(Period=_months(rows.Period))

    rounds = []
    for quarter in (1, 2, 3):
        rows = listed(f"city-cash-projection-q{quarter}")
        july = rows.Period - (rows.Period - 6) % 12
        rounds.append(rows.assign(Forecaster="City", Made=july + 3 * quarter))
    return archive_of(pd.concat(rounds), listed("city-cash"), 12), 0


def plain_mean(archive):
    return np.ma.masked_invalid(archive.forecasts).mean(axis=1).filled(np.nan)


def median(archive):
    return np.ma.median(np.ma.masked_invalid(archive.forecasts), axis=1).filled(np.nan)


def crude_weighting(archive):
    """Weights of ratio^−4, where the ratio is a forecaster's past misses over the average's on the
    same periods, shrunk toward 1 as if by four more periods.
    """
    misses = np.ma.masked_invalid(np.abs(archive.forecasts - archive.outcomes[:, None]))
    average = misses.mean(axis=1, keepdims=True) + 0 * misses
    values = []
    for at, made in enumerate(archive.made):
        is_known = archive.periods < made
        periods = (~misses.mask & is_known).sum(axis=2)
        ratios = ((misses * is_known).sum(axis=2) / (average * is_known).sum(axis=2)).filled(1)
        weights = ((periods * ratios + 4) / (periods + 4)) ** -4
        forecasts = np.ma.masked_invalid(archive.forecasts[:, :, at])
        values.append(np.ma.average(forecasts, axis=1, weights=weights).filled(np.nan))
    return np.stack(values, axis=1)


def against_the_mean(archive, values, start=0):
    """The geometric mean, over lines and leads, of the mean miss over that of the plain mean."""
    ours, means = (
        np.ma.masked_invalid(np.abs(each - archive.outcomes))[:, archive.made >= start]
        for each in (values, plain_mean(archive))
    )
    return float(np.exp(np.ma.log((ours + 0 * means).mean(axis=1) / means.mean(axis=1)).mean()))


def coverage(archive, backtest, start=0):
    outcomes = archive.outcomes
    is_judged = ~np.isnan(backtest.lower + outcomes) & (archive.made >= start)[:, None]
    return float(((backtest.lower <= outcomes) & (outcomes <= backtest.upper))[is_judged].mean())
