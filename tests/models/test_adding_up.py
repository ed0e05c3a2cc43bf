"""Errors that move together add up in a sum, and cancel in a difference."""

import numpy as np
import pytest

from tests.reference import monthly_sales
from wadecast.models.automatic.adding_up import Path, Term, by_period, of_sums
from wadecast.models.automatic.forecaster import fit

AHEAD = 6
# Costs are a fixed share of sales, so each error of theirs is that share of the sales' error.
COST_SHARE = 0.6
SIGNS = pytest.mark.parametrize("sign", [1.0, -1.0], ids=["sum", "difference"])


@pytest.fixture(scope="module")
def paths():
    sales = monthly_sales(42)
    return [Path(fit(history, 12), slice(0, AHEAD)) for history in (sales, COST_SHARE * sales)]


@SIGNS
def test_a_total_over_periods(paths, sign):
    sales, costs = paths
    running_totals = np.tri(AHEAD)
    alone = of_sums([Term(sales, now=1.0)], running_totals)
    together = of_sums([Term(sales, now=1.0), Term(costs, now=sign)], running_totals)
    assert (alone.spreads > 0).all()
    assert together.spreads == pytest.approx((1 + sign * COST_SHARE) * alone.spreads, rel=1e-4)


@SIGNS
def test_a_running_balance(paths, sign):
    sales, costs = paths
    receipts = Term(sales, now=1.0, carried=1.0)
    alone = by_period([receipts])
    together = by_period([receipts, Term(costs, now=sign, carried=sign)])
    assert (alone.spreads > 0).all()
    assert together.spreads == pytest.approx((1 + sign * COST_SHARE) * alone.spreads, rel=1e-4)
