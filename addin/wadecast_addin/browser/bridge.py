"""The two functions that the browser's worker calls. Requests and replies are JSON text."""

import base64
import json
from collections.abc import Callable, Generator, Iterable
from importlib import import_module

import numpy as np

from wadecast.cells.arithmetic import checked_arithmetic
from wadecast.errors import InputError
from wadecast.models import solvers
from wadecast.models.common import Floats
from wadecast.models.student import t_distribution
from wadecast.progress import run_to_end
from wadecast_addin.system import collector


def start(solve: Callable[[dict[str, object], dict[str, object]], Iterable[float] | None]) -> None:
    """Do without SciPy and highspy. `solve` gives a program's row duals, under HiGHS's options."""

    def row_duals(program: solvers.LinearProgram, careful: bool) -> Floats | None:
        parts = {name: part.tolist() for name, part in program._asdict().items()}
        duals = solve(parts, {} if careful else solvers.QUICK_OPTIONS)
        return None if duals is None else np.array(list(duals), dtype=float)

    solvers.use(solvers.Solvers(t_distribution, row_duals))


def answer(request: str, show_progress: Callable[[str], None]) -> str:
    """Return the result of an action, or its refusal.

    The action "books.read" is `ACTIONS["read"]` in this package's module `books`, which is imported
    only then: a formula need not wait for the reports. Its details are its keyword arguments. It
    may be a generator, which yields its progress. Bytes in its result are sent as base64.
    """
    try:
        asked = json.loads(request)
        module, _, name = asked["action"].partition(".")
        with checked_arithmetic(), collector.paused():
            result = import_module(f"{__package__}.{module}").ACTIONS[name](**asked["details"])
            if isinstance(result, Generator):
                result = run_to_end(result, show_progress)
        return json.dumps({"result": result}, default=_base64, allow_nan=False)
    except InputError as error:
        refusal = error
    except MemoryError:
        refusal = InputError("This is too large for a browser. Use a smaller part of the books.")
    except Exception as error:  # a fault of ours must not stop the page
        fault = f"{type(error).__name__}: {error}"
        refusal = InputError(f"Wadecast met a fault of its own ({fault}). Please report it.")
    return json.dumps({"refusal": str(refusal), "excelError": refusal.excel_error})


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
