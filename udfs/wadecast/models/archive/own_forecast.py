"""Wadecast's one-click forecast, as it would have been at each round of an archive."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from wadecast.models.archive.archive import Archive
from wadecast.models.archive.common import any_of
from wadecast.models.automatic.forecaster import fit_many

OWN_NAME = "Wadecast"


def add_own_forecast(archive: Archive) -> Generator[float, None, Archive]:
    """Return the archive with Wadecast as its last forecaster, yielding the share that is done.

    It forecasts whatever a person forecast, from the actuals before that round. Where there are
    none, it gives no forecast.
    """
    is_wanted = any_of(~np.isnan(archive.forecasts), 1)
    own = np.full(is_wanted.shape, np.nan)
    leads = archive.forecasts.shape[3]
    for at, made in enumerate(archive.made.tolist()):
        is_known = ~np.isnan(archive.actuals[:, :made])
        if lines := np.flatnonzero(any_of(is_wanted[:, at], 1) & any_of(is_known, 1)).tolist():
            starts = is_known.argmax(axis=1).tolist()
            stops = (is_known.shape[1] - is_known[:, ::-1].argmax(axis=1)).tolist()
            histories = (archive.actuals[line, starts[line] : stops[line]] for line in lines)
            fits = fit_many(((history, {}) for history in histories), archive.season)
            for line, fitted in zip(lines, fits, strict=True):
                own[line, at] = fitted.forecast(made - stops[line] + leads)[-leads:]
        yield (at + 1) / len(archive.made)
    own[~is_wanted] = np.nan
    name = OWN_NAME
    while name.casefold() in map(str.casefold, archive.forecasters):
        name += " (own)"
    return replace(
        archive,
        forecasters=(*archive.forecasters, name),
        forecasts=np.concatenate([archive.forecasts, own[:, None]], axis=1),
        own_forecaster=len(archive.forecasters),
    )
