"""Which lines of the parts add up to each line of the whole business."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wadecast_books.cells import Cell
from wadecast_books.sheets.formulas.sum_terms import terms_by_sheet
from wadecast_books.sheets.grid import Grid
from wadecast_books.tables.panel import NOWHERE, Line, Role
from wadecast_books.words.text import plain

_SAME = 0.01  # figures within this share of each other agree


class PartLines(NamedTuple):
    sheet: str
    lines: Sequence[Line]
    offset: int  # periods from the whole business's first to its own first


class Term(NamedTuple):
    part: PartLines
    line: Line
    sign: int


class Link(NamedTuple):
    terms: list[Term]
    is_stated: bool  # by the line's formula; otherwise the terms only have its name
    agrees: bool  # the terms add up to the line


def link_lines(lines: Sequence[Line], grid: Grid, parts: Sequence[PartLines]) -> dict[Line, Link]:
    """Return for each line the parts' lines that its formula adds, or else those of its name."""
    line_in: dict[tuple[str, Cell], Term] = {}
    namesakes: dict[str, list[Term]] = {}
    for part in parts:
        for line in (line for line in part.lines if line.role is Role.HISTORY):
            term, sheet = Term(part, line, 1), part.sheet.upper()
            namesakes.setdefault(plain(line.name), []).append(term)
            line_in |= {(sheet, (row, column)): term for row, column in line.cells.tolist()}
    links = {}
    for line in lines:
        cells = cells_added_in(line, grid)
        stated = [line_in[cell]._replace(sign=cells[cell]) for cell in cells if cell in line_in]
        terms = stated or [
            term._replace(sign=line.sign * term.line.sign)
            for term in namesakes.get(plain(line.name), ())
        ]
        if terms:
            links[line] = Link(terms, is_stated=bool(stated), agrees=_agrees(line, terms))
    return links


def cells_added_in(line: Line, grid: Grid) -> Mapping[tuple[str, Cell], int]:
    """Return the cells that the line's latest formula adds, each with its sheet in capitals."""
    formulas, posted = grid.details().formulas, line.cells[np.nan_to_num(line.values) != 0]
    cells = ((row, column) for row, column in posted[::-1].tolist() if row != NOWHERE)
    latest = next((formulas[cell] for cell in cells if cell in formulas), None)
    return (terms_by_sheet(latest) or {}) if latest else {}


def _agrees(line: Line, terms: Sequence[Term]) -> bool:
    """Whether the terms add up to the line, from the period in which the last part begins."""
    start = max(0, *(term.part.offset for term in terms))
    figures = line.values[start:]
    rest = figures.copy()
    for part, term, sign in terms:
        own = np.nan_to_num(term.values[start - part.offset :][: len(rest)])
        rest[: len(own)] -= sign * own
    size = np.nansum(np.abs(figures))
    return bool(size and np.nansum(np.abs(rest)) <= _SAME * size)
