"""Made-up archives of forecasts, for the tests and the benchmarks."""

import numpy as np

from wadecast.models.archive.archive import Archive
from wadecast.models.archive.own_forecast import add_own_forecast


def made_up(
    seed=0,
    lines=4,
    rounds=24,
    leads=6,
    noise=(1, 1, 1),
    bias=0.0,
    *,
    overlap=True,
    together=0.0,
    unforeseen=1.0,
    gaps=0.0,
    history=12,
):
    """Monthly lines of very different sizes, and a forecaster for each figure in `noise`.

    A miss is what nobody foresaw plus the forecaster's own error, each in steps of 2 %. With
    `overlap`, both add up over the periods from the round to the actual. `together` is the share
    of their variance that all lines have in common. The first forecaster runs high by `bias` for
    each period of lead, and the share `gaps` of all figures is missing.
    """
    rng, periods = np.random.default_rng(seed), history + rounds + leads
    made = history + np.arange(rounds)
    target = made[:, None] + np.arange(leads)

    def errors(forecasters):
        shape = (forecasters, periods) if overlap else (forecasters, rounds, leads)
        steps = np.sqrt(together) * rng.normal(size=shape)
        steps = steps + np.sqrt(1 - together) * rng.normal(size=(lines, *shape))
        if not overlap:
            return 0.02 * steps
        walk = np.concatenate([np.zeros((lines, forecasters, 1)), steps.cumsum(axis=2)], axis=2)
        return 0.02 * (walk[..., target + 1] - walk[..., made, None])

    months = np.arange(periods) + rng.integers(12, size=(lines, 1))
    actuals = 10 ** rng.uniform(1, 5, (lines, 1)) * (1 + 0.2 * np.sin(months * np.pi / 6))
    actuals *= np.exp(rng.normal(0.003, 0.04, (lines, periods)).cumsum(axis=1))
    misses = unforeseen * errors(1) + np.array(noise)[:, None, None] * errors(len(noise))
    forecasts = actuals[:, None, target] * (1 + misses)
    forecasts[:, 0] *= 1 + bias * np.arange(leads)
    actuals[:, made[-1] :] = np.nan
    for figures in (actuals, forecasts):
        figures[rng.random(figures.shape) < gaps] = np.nan
    return Archive(
        lines=tuple(f"Line {at}" for at in range(lines)),
        forecasters=tuple(f"Team {at}" for at in range(len(noise))),
        actuals=actuals,
        made=made,
        forecasts=forecasts,
        season=12,
    )


def with_own_forecast(archive):
    steps = add_own_forecast(archive)
    try:
        while True:
            next(steps)
    except StopIteration as finished:
        return finished.value
