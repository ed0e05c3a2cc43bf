"""Whatever is worked out from other lines in the forecast must hold in the books themselves."""

import numpy as np
import pytest

from tests.frozen.corpus import flags_by_book, short_name
from wadecast import InputError
from wadecast_books import Purpose, Request, open_workbook, read


def figures_and_their_working(line, values):
    if line.roll:
        moves = sum(sign * values[name] for name, sign in line.roll.flows.items())
        return np.diff(line.values), moves[:-1] if line.roll.opens else moves[1:]
    if line.ratio:
        below = values[line.ratio.denominator]
        above = line.ratio.factor * values[line.ratio.numerator]
        return line.values, above / np.where(below, below, np.nan)
    return line.values, sum(sign * np.nan_to_num(values[name]) for name, sign in line.parts.items())


@pytest.mark.slow
def test_totals_ratios_and_rolled_balances_hold_in_the_signs_that_are_shown():
    misses = {}
    for book in flags_by_book():
        try:
            lines = read(open_workbook(book), Request(Purpose.YEAR)).books.lines
        except InputError:
            continue
        values = {line.name: line.values for line in lines}
        for line in (line for line in lines if line.roll or line.ratio or line.parts):
            figures, working = figures_and_their_working(line, values)
            miss = np.nansum(np.abs(figures - working)) / (np.nansum(np.abs(figures)) or 1)
            misses[short_name(book), line.name] = miss
    assert len(misses) > 100
    assert {place: miss for place, miss in misses.items() if miss > 0.02} == {}
