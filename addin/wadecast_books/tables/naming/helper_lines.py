"""Lines that only number the periods, count their days or check the sheet."""

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.tables.panel import Line
from wadecast_books.words.meanings import names_periods

_CALENDAR_STEPS = (0, 1, 7, 28, 29, 30, 31)
_MOSTLY = 0.7  # of the steps, as the numbers of periods start again each year
_ROUNDING = 1e-2
_DAYS_IN_A_YEAR = 366
_LONGEST_NAME = 30  # a longer label is a sentence
_FEWEST_NUMBERED = 4  # for 1, 2, 3 and so on to be more than chance


def is_helper(line: Line, previous: Line | None, *, is_last: bool) -> bool:
    label, figures = line.naming.label, line.values[~np.isnan(line.values)]
    if not len(figures):
        return False
    if words.HELPER.found_in(label) and not words.CHEQUES.found_in(label):
        # A check shows nothing but rounding; a count of days or a flag is a small whole number.
        largest = float(np.abs(figures).max())
        return largest < _ROUNDING or (largest <= _DAYS_IN_A_YEAR and _are_whole(figures))
    if not figures.any():
        # An export's closing sentence may have zeros across.
        follows_total = previous is not None and words.SUMMARY.found_in(previous.naming.label)
        return is_last and follows_total and len(label) > _LONGEST_NAME
    if names_periods(label) and _are_whole(figures) and len(figures) > 1:
        return bool(np.isin(np.abs(np.diff(figures)), _CALENDAR_STEPS).mean() >= _MOSTLY)
    if label or len(figures) < _FEWEST_NUMBERED:
        return False
    return bool(figures[0] == 1 and (np.abs(np.diff(figures)) == 1).all())


def _are_whole(figures: Floats) -> bool:
    return not (figures % 1).any()
