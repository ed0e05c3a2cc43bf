"""A column that marks each row as a debit or a credit, or as money in or out."""

from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats
from wadecast_addin.tables.guess.lists import vocabulary
from wadecast_addin.tables.guess.lists.survey import Survey
from wadecast_addin.tables.panel import NOWHERE
from wadecast_addin.tables.shapes.lists.columns import Column
from wadecast_addin.tables.shapes.lists.conditions import rows_among
from wadecast_addin.tables.shapes.lists.groups import sums_by
from wadecast_addin.tables.shapes.lists.schema import Among, Formula

_MOST_MARKS = 6
_NEARLY_ALL = 0.9


class Flag(NamedTuple):
    column: Column
    first: tuple[str, ...]  # the marks of a debit, or of money in
    second: tuple[str, ...]
    others: tuple[str, ...]
    is_of_money: bool  # in and out, rather than debit and credit


def find_flag(survey: Survey, *, also_income: bool = False) -> Flag | None:
    """Income and Expense are types, and mark a direction only where there are no accounts."""
    flags = (flag_in(survey, column, also_income=also_income) for column in survey.labelled)
    return min(filter(None, flags), key=lambda flag: flag.is_of_money, default=None)


def flag_in(survey: Survey, column: Column, *, also_income: bool = False) -> Flag | None:
    if len(column.distinct) > 2 * _MOST_MARKS:
        return None
    marks = survey.grouped(column)
    counts = dict(zip(marks.labels, np.bincount(marks.codes).tolist(), strict=True))
    sides = [
        ((vocabulary.DEBIT, vocabulary.DEBIT_MARKS), (vocabulary.CREDIT, vocabulary.CREDIT_MARKS)),
        ((vocabulary.MONEY_IN,), (vocabulary.MONEY_OUT,)),
    ]
    if also_income:
        sides.append(((vocabulary.INCOME_SIDE,), (vocabulary.COST_SIDE,)))
    for turn, pair in enumerate(sides):
        first, second = (
            tuple(mark for mark in counts if any(known.is_all_of(mark) for known in side))
            for side in pair
        )
        marked = sum(counts[mark] for mark in first + second)
        if first and second and marked >= _NEARLY_ALL * len(marks.codes):
            others = tuple(mark for mark in counts if mark not in first + second)
            if others and len(first[0]) == 1 and any(others):
                continue  # letters from A on are grades or groups
            return Flag(column, first, second, others, is_of_money=turn > 0)
    return None


def flag_signs(flag: Flag) -> Floats:
    """For each row: -1 on the second side, and otherwise 1."""
    return np.where(rows_among(Among(flag.column, flag.second)), -1.0, 1.0)


def is_signed_already(flag: Flag, figures: Floats) -> bool:
    """Whether one side's amounts are written as negative."""
    signs = np.sign(figures * flag_signs(flag))[figures != 0]
    return bool((figures < 0).any() and abs(signs.mean()) >= _NEARLY_ALL)


def nets_to_nil(survey: Survey, figures: Floats, within: float = 1e-4) -> bool:
    """Whether the figures cancel in most periods, as a double-entry journal's do."""
    rows = survey.periods != NOWHERE
    net = sums_by(survey.periods[rows], figures[rows])
    gross = sums_by(survey.periods[rows], np.abs(figures[rows]))
    return bool(gross.any() and np.mean(np.abs(net[gross > 0]) <= within * gross[gross > 0]) > 0.6)


def sided_figures(survey: Survey, formula: Formula) -> Floats:
    """The amounts, with the signs that a flag gives them if they have none of their own."""
    figures, flag = survey.figures(formula), find_flag(survey)
    if flag is None or len(formula.terms) > 1 or is_signed_already(flag, figures):
        return figures
    return figures * flag_signs(flag)
