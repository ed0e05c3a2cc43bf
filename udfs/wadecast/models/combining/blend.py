"""A combination whose methods may be scaled for bias, and may lack periods (NaN)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wadecast.models.combining.bias import debiasing_factors
from wadecast.models.combining.power import power_errors, power_mean
from wadecast.models.combining.rules import fixed_weights, shrunk
from wadecast.models.common import Floats, finite, unit_of

# Shares that add up to less than this are a solver's rounding of zero.
NO_SHARE = 1e-9


@dataclass(frozen=True)
class Blend:
    shares: Floats  # they sum to 1; one row of them, or one for each period
    factors: Floats

    def weights(self, power: float) -> Floats:
        """The w of (Σ w·x̂^λ)^(1/λ) on the unscaled forecasts. None exist for λ = 0."""
        return finite(self.shares * self.factors**power)

    def of(self, forecasts: Floats, power: float) -> Floats:
        """Each period's combination. Those present share the weight of those absent, in
        proportion to their own, or equally if they have none. NaN where all are absent.

        A negative weight counts as none in such a period: what it offset may be the absent one.
        """
        present = ~np.isnan(forecasts)
        shares = self.shares * present
        short = present.any(axis=1) & ~present.all(axis=1)
        shares[short] = shares[short].clip(0)
        weightless = short & (shares.sum(axis=1) < NO_SHARE)
        shares[weightless] = present[weightless]
        shares[short] /= shares[short].sum(axis=1, keepdims=True)
        rows = present.any(axis=1)
        scaled = np.where(present, forecasts * self.factors, 1.0)
        combined = np.full(len(forecasts), np.nan)
        combined[rows] = finite(power_mean(scaled[rows], shares[rows], power))
        return combined


def fit_blends(
    actual: Floats, forecasts: Floats, criteria: Sequence[str], power: float, debias: bool
) -> dict[str, Blend]:
    """Every period needs a forecast. With gaps, only MEAN, INVERSE_MSE, SSE and SHRUNK apply."""
    factors = debiasing_factors(actual, forecasts) if debias else np.ones(forecasts.shape[1])
    errors = _errors(actual, forecasts * factors, power)
    shares: dict[str, Floats] = {}
    if "SSE" in criteria or "SHRUNK" in criteria:
        shares["SSE"] = fixed_weights(errors, "SSE")
        shares["SHRUNK"] = shrunk(shares["SSE"], len(actual))
    return {
        name: Blend(shares[name] if name in shares else fixed_weights(errors, name), factors)
        for name in criteria
    }


def _errors(actual: Floats, forecasts: Floats, power: float) -> Floats:
    """An absent method counts as a typical one of those present: it has their mean error, and
    their scatter as noise of its own. The scatter goes into an extra row for each method, or
    being absent would look like the skill of an average.
    """
    absent = np.isnan(forecasts)
    errors = power_errors(actual, np.where(absent, actual[:, None], forecasts), power).scaled
    if not absent.any():
        return errors
    errors = np.where(absent, np.nan, errors / unit_of(errors))
    typical = np.nanmean(errors, axis=1, keepdims=True)
    scatter = np.sqrt(np.nanvar(errors, axis=1) @ absent)
    return np.vstack([np.where(absent, typical, errors), np.diag(scatter)])
