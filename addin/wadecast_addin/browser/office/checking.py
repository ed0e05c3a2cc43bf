"""Check set-up: tries formulas with known answers in the user's own Excel, on a spare sheet."""

import math
from typing import Any, NamedTuple

from wadecast import __version__
from wadecast.errors import InputError
from wadecast_addin.browser.office.adding import require_room
from wadecast_addin.browser.office.excel import ask
from wadecast_addin.browser.office.reading import read_file


class _Trial(NamedTuple):
    subject: str
    formula: str
    expected: tuple[float | str, ...]  # from the formula's cell downwards


_FIGURES = [
    ["Wadecast's check. You can delete this sheet.", "", "", ""],
    [100, 100, 100, 100],
    [110, 110, 110, 110],
    [120, 120, 120, 120],
    ["", 0, "=1/0", 130],
]
# Wade's forecast is a mean whose weights halve with each step back, at this α.
_TRIALS = (
    _Trial("a blank cell", "=WADE_FORECAST(A2:A5,0.5)", ((120 + 110 / 2 + 100 / 4) / 1.75,)),
    _Trial("a zero", "=WADE_FORECAST(B2:B5,0.5)", ((120 / 2 + 110 / 4 + 100 / 8) / 1.875,)),
    _Trial("an error cell", "=WADE_FORECAST(C2:C5,0.5)", ("#DIV/0!",)),
    _Trial("a spill", "=LINEAR_FORECAST(D2:D5,{1;2;3;4},{5;6;7})", (140, 150, 160)),
)
_FORMULA_CELLS, _RESULT_CELLS = "A7:D7", "A7:D9"
# Any other text, such as #BUSY!, means that Excel is still waiting.
_FINAL_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#SPILL!", "#VALUE!")
_MOST_WAITS, _WAIT_MILLISECONDS = 240, 250  # the first formula has to wait for Python to start


async def check_set_up() -> str:
    """Return what works, or raise InputError with what does not."""
    require_room(await ask("describe"))
    await ask("progress", "Trying formulas")
    sheet = await ask("addSheet")
    try:
        await ask("enter", sheet, "A1:D5", _FIGURES)
        await ask("enter", sheet, _FORMULA_CELLS, [[trial.formula for trial in _TRIALS]])
        results = await _wait_for_results(sheet)
    finally:
        await ask("deleteSheet", sheet)
    faults = [
        f"With {trial.subject}, {trial.formula} gave {_listed(found[: len(trial.expected)])} "
        f"instead of {_listed(trial.expected)}."
        for trial, found in zip(_TRIALS, zip(*results, strict=True), strict=True)
        if not all(map(_agrees, found, trial.expected))
    ]
    if faults:
        raise InputError(
            f"Do not rely on Wadecast's formulas in this Excel. {' '.join(faults)} "
            "Please report this, with your version of Excel."
        )
    way = "as a file" if await read_file() else "range by range, which is slower than as a file"
    return (
        f"Wadecast {__version__} is working. Formulas gave the right answers with a blank cell, a "
        f"zero, an error cell and a spill. This workbook is read {way}."
    )


async def _wait_for_results(sheet: str) -> Any:
    for _ in range(_MOST_WAITS):
        await ask("wait", _WAIT_MILLISECONDS)
        rows = (await ask("read", sheet, _RESULT_CELLS, ["values"]))["values"]
        if all(cell in _FINAL_ERRORS or not isinstance(cell, str) for cell in rows[0]):
            break
    return rows


def _agrees(found: object, expected: float | str) -> bool:
    if isinstance(found, int | float) and not isinstance(expected, str):
        return math.isclose(found, expected, rel_tol=1e-9)
    return found == expected


def _listed(cells: tuple[object, ...]) -> str:
    return ", ".join(
        f"{cell:.5g}" if isinstance(cell, float) else str(cell) or "nothing" for cell in cells
    )
