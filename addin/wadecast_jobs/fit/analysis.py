"""The exponential, regression and grey models of one series, and then their combination."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wadecast.cells.block import overlap
from wadecast.errors import InputError
from wadecast.limits import MAX_PERIODS
from wadecast.models import grey, regression
from wadecast.models.common import Floats, finite
from wadecast.models.statistics import exponential_statistics, grey_statistics, line_statistics
from wadecast_books import Column, Label, Reading
from wadecast_jobs.combine.analysis import CombineResult
from wadecast_jobs.combine.comparison import Comparison
from wadecast_jobs.combine.line_name import find_line_name
from wadecast_jobs.settings import Settings

FITTED_ON_ALL = (
    "The three models were fitted on all periods, so their past misses flatter them, even in the "
    "tests on earlier periods: those only keep later periods from the weights."
)


class FitResult:
    """The three models and their combination, from the first fitted period to the horizon."""

    def __init__(self, reading: Reading, settings: Settings) -> None:
        books = reading.books
        series, driver = books.columns[0], books.driver
        fit = overlap([series.span, *([driver.span] if driver else [])])
        count = fit.stop - fit.start
        if not grey.MIN_POINTS <= count <= MAX_PERIODS:
            raise InputError(
                f'"{series.name}" has {count:,} figures{" with a driver" if driver else ""}. '
                f"These models need from {grey.MIN_POINTS} to {MAX_PERIODS:,}."
            )
        series.require_positive(fit, "These models need figures above zero. Use Forecast instead.")
        self.values = series.values[fit]
        self.driver_name = driver.name if driver else None
        warnings = list(books.source.warnings)
        if fit != series.span:
            warnings.append("Periods in which the driver has no figure were left out of the fit.")
        if driver:
            known = driver.span.stop - fit.stop
            ahead = settings.horizon or known
            if known < max(ahead, 1):
                warnings.append(
                    f'The regression and the combinations end where "{driver.name}" does. '
                    "Enter its future values to carry them further."
                )
            self.x = _pad_with_nan(driver.values[fit.start :], count + ahead)
        else:
            self.x = regression.time_steps(count + settings.horizon_for(books.calendar))

        curve = regression.fit_exponential(self.values)
        line = regression.fit_line(self.values, self.x[:count])
        grey_model = grey.fit_grey(self.values)
        self.checks = grey.grey_checks(self.values, grey_model.values(count))
        total = len(self.x)
        self.fitted = {
            "Exponential": finite(curve.values(total)),
            "Regression": line.at(self.x),
            "Grey": finite(grey_model.values(total)),
        }
        self.statistics = {
            "Exponential": exponential_statistics(curve, self.values),
            "Regression": line_statistics(line, self.values, self.x[:count]),
            "Grey": grey_statistics(grey_model, self.values),
        }
        labels = books.calendar.labels[fit] + books.calendar.after(fit.stop, total - count)
        methods = [
            Column(name, values, _period_namer(name, labels))
            for name, values in self.fitted.items()
        ]
        comparison = Comparison(
            replace(books.source, warnings=tuple(warnings)),
            replace(books.calendar, labels=labels),
            Column(
                series.name,
                _pad_with_nan(self.values, total),
                lambda period: series.cell(fit.start + period),
            ),
            tuple(methods),
            None,
            reading,
            find_line_name(reading),
        )
        self.combined = CombineResult(comparison, settings.power, of_fitted_models=True)


def _pad_with_nan(values: Floats, count: int) -> Floats:
    return np.concatenate([values[:count], np.full(max(0, count - len(values)), np.nan)])


def _period_namer(name: str, labels: tuple[Label, ...]) -> Callable[[int], str]:
    """Return a function that names a model's figure in a message, as it has no cell."""
    return lambda period: f"{labels[period]} of the {name} model"
