"""The two calculations that need more than NumPy: Student's t, and linear programs.

SciPy and HiGHS do them, and no other module imports either. Each is imported when first needed,
because a session's first formula waits for every import. A host that lacks them, such as a
browser, calls `use` with its own before it calculates anything.
"""

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wadecast.models.common import Floats


class LinearProgram(NamedTuple):
    """Minimise objective·x, with lower ≤ x ≤ upper and row_lower ≤ x @ columns ≤ row_upper.

    A bound that does not apply is infinite.
    """

    objective: Floats
    lower: Floats
    upper: Floats
    columns: Floats  # for each variable, its coefficient in each row
    row_lower: Floats
    row_upper: Floats


class Solvers(NamedTuple):
    """What a host supplies.

    `t_distribution(t, freedom)` is the chance of a value below t. It must stay accurate far into
    the lower tail, from which p-values are read.

    `row_duals(program, careful)` solves the program and returns, for each row, the rate at which
    the minimum rises with that row's bound. It returns None if it finds no optimum. A program is
    tried again with `careful` set if the first answer will not do.
    """

    t_distribution: Callable[[float, int], float]
    row_duals: Callable[[LinearProgram, bool], Floats | None]


QUICK_OPTIONS: dict[str, object] = {
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # the columns arrive scaled
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}
_LARGE_PROGRAM = 100_000  # coefficients
_per_thread = threading.local()


def _scipy_t_distribution(t: float, freedom: int) -> float:
    from scipy.special import stdtr

    return float(stdtr(freedom, t))


def _highs_row_duals(program: LinearProgram, careful: bool) -> Floats | None:
    import highspy

    variables, rows = program.columns.shape
    size = program.columns.size
    # HiGHS's own defaults have the safeguards that the quick options turn off.
    solver = _new_highs({}) if careful else _quick_highs(size)
    # Passing a model drops the last basis, so the same input always gives the same answer.
    solver.passModel(
        *(variables, rows, size, 1, 1, 0.0),  # by columns, minimise, no offset
        *(program.objective, program.lower, program.upper, program.row_lower, program.row_upper),
        np.arange(0, size, rows, dtype=np.int32),
        np.arange(rows, dtype=np.int32)[None].repeat(variables, axis=0).ravel(),
        program.columns.ravel(),
        np.zeros(variables, dtype=np.int32),
    )
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return np.array(solver.getSolution().row_dual)


def _quick_highs(size: int) -> Any:
    """Return this thread's solver, since making one costs more than solving a small program.

    A large program gets a solver of its own, which lets its memory go.
    """
    if size >= _LARGE_PROGRAM:
        return _new_highs(QUICK_OPTIONS)
    if not hasattr(_per_thread, "solver"):
        _per_thread.solver = _new_highs(QUICK_OPTIONS)
    return _per_thread.solver


def _new_highs(options: dict[str, object]) -> Any:
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(option, value)
    return solver


_current = Solvers(_scipy_t_distribution, _highs_row_duals)


def current() -> Solvers:
    """Return SciPy's and HiGHS's solvers, unless a host has put its own in their place."""
    return _current


def use(solvers: Solvers) -> None:
    """Make all later calculations in this process use these solvers."""
    global _current
    _current = solvers
