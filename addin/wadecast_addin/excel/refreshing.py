"""Plans how a mapping or assumptions sheet is written again in place, and what that would spoil.

Excel makes a formula follow a cell when rows are inserted or deleted round it. So the old sheet's
rows are lined up with the new sheet's by what they are about, before the new one is pasted over it.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from wadecast.errors import InputError
from wadecast_books import (
    CHOICES,
    SHEET_ROWS,
    Area,
    Cell,
    Grid,
    KeptSheet,
    Value,
    mapping_sheet,
    parse_areas,
    plain,
)
from wadecast_jobs.assumptions.entries import sheet as assumptions_sheet

_HEADINGS_OF_ENTRIES = {
    plain(heading)
    for heading in (
        mapping_sheet.CHANGE_TO,
        mapping_sheet.MATCH_TO,
        *assumptions_sheet.TYPED_IN_A_RULE,
        *assumptions_sheet.ITEMS_HEADINGS,
    )
}
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?[0-9]+", r"\$?[A-Z]{1,3}", r"\$?[0-9]+"
_AREA = rf"(?:{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w(])"
# Text and other sheets' ranges are matched too, so that they are stepped over.
_PIECES = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")|(?:'(?P<sheet>(?:[^']|'')+)'!|(?P<bare>[\w.]+)!|(?<![\w.$]))"""
    rf"(?P<area>{_AREA})"
)


class Step(NamedTuple):
    """One thing for VBA to do or to ask about. Rows and columns count from 1."""

    action: str  # "delete" or "insert" rows; "keep" or "spoil" a cell's formula
    row: int
    count_or_column: int


class _Row(NamedTuple):
    number: int  # on the sheet, from 0
    cells: Mapping[int, Value]  # those that are filled, by column
    headings: Mapping[int, str]  # of the table that it is a row of, by column
    subject: tuple[object, ...]  # the same for the row that takes its place


def warn_of_spoilt_formulas(sheet: str) -> str:
    """Return the sentences that lead a list of the formulas that a refresh would spoil."""
    return (
        f"The sheet {sheet} is to be written again, but these formulas cannot be kept as they are. "
        "They point at a row or a column of it that has moved or gone, or they stand on it outside "
        "the yellow cells. Afterwards they may show #REF! or another figure, or be gone:"
    )


class Refresh:
    """From the `old` sheet to the `new`. `twins` name copies of the old, which will be deleted."""

    def __init__(self, kind: KeptSheet, old: Grid, new: Grid, twins: Sequence[str] = ()) -> None:
        self._name, self._twins = old.sheet.casefold(), {name.casefold() for name in twins}
        self._formulas = old.details().formulas
        self._old, self._old_tail = _rows(kind, old)
        self._new, _ = _rows(kind, new)
        before, after = ([row.subject for row in rows] for rows in (self._old, self._new))
        runs = SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()
        # The new number of each old row that stays.
        self._moves = {run.a + at: run.b + at for run in runs for at in range(run.size)}

    @cached_property
    def steps(self) -> list[Step]:
        """Rows change from the bottom up, so that each step finds its row where it was."""
        steps = []
        pairs = [(-1, -1), *self._moves.items(), (len(self._old), len(self._new))]
        for (old_above, new_above), (old_below, new_below) in reversed(list(pairwise(pairs))):
            gone, come = old_below - old_above - 1, new_below - new_above - 1
            # Inserted first, so that a range which ends in the rows that go takes in the new ones.
            steps += [Step("insert", old_above + 2, come)] if come else []
            steps += [Step("delete", old_above + 2 + come, gone)] if gone else []
        for (row, column), formula in self._formulas.items():
            is_entry = self._is_entry(row, column)
            if is_entry:
                steps.append(Step("keep", self._moves[row] + 1, column + 1))
            if not is_entry or self.spoils(f"={formula}", is_on_sheet=True):
                steps.append(Step("spoil", row + 1, column + 1))
        return steps

    @property
    def may_spoil(self) -> bool:
        """Whether anything changes that a formula could depend on, apart from the figures."""
        return bool(self._twins or self.steps or self._displaced)

    def spoils(self, formula: str, *, is_on_sheet: bool = False) -> bool:
        """Whether the formula would afterwards give #REF!, or read something else than it does."""
        if not formula.startswith("=") or not (is_on_sheet or "wadecast" in formula.casefold()):
            return False
        for piece in _PIECES.finditer(formula):
            if piece["text"]:  # as INDIRECT takes it, which follows no cell
                has_moved = any(old != new for old, new in self._moves.items())
                if has_moved and self._name in piece["text"].casefold():
                    return True
                continue
            sheet = (piece["sheet"] or piece["bare"] or "").casefold()
            is_ours = sheet == self._name or (is_on_sheet and not sheet)
            if sheet in self._twins or (is_ours and self._spoils_area(piece["area"])):
                return True
        return False

    def _spoils_area(self, address: str) -> bool:
        try:
            (area,) = parse_areas(address)
        except InputError:  # a name that looks like an address
            return False
        if any(row in area.rows and column in area.columns for row, column in self._displaced):
            return True
        return len(area.rows) < SHEET_ROWS and self._loses_rows(area)

    def _loses_rows(self, area: Area) -> bool:
        """Whether all its rows go, or any of a table's. A range can spare a blank or a sentence."""
        rows = self._old[area.rows.start : area.rows.stop]
        gone = [row for row in rows if row.number not in self._moves]
        return len(gone) == len(area.rows) or any(len(row.cells) > 1 for row in gone)

    @cached_property
    def _displaced(self) -> list[Cell]:
        """Cells that will hold another thing: their column has moved, or is the user's own."""
        tail = [(row.number, *cell) for row in self._old_tail for cell in row.cells.items()]
        lists = {column for _, column, cell in tail if cell == CHOICES}  # of the drop-downs
        displaced = [(row, column) for row, column, _ in tail if column not in lists]
        for row in self._old:
            if row.number in self._moves:
                new = self._new[self._moves[row.number]]
                for column in {*row.cells, *row.headings}:
                    heading = row.headings.get(column)
                    is_headed_alike = heading and heading == new.headings.get(column)
                    is_same = not heading and row.cells.get(column) == new.cells.get(column)
                    if not (is_headed_alike or is_same):
                        displaced.append((row.number, column))
        return displaced

    def _is_entry(self, row: int, column: int) -> bool:
        """Whether the cell is one to type in, which stays, and gets no new entry from Wadecast."""
        if row not in self._moves:
            return False
        old, new = self._old[row], self._new[self._moves[row]]
        heading = old.headings.get(column)
        is_filled_in = column in new.cells and column not in old.cells
        is_in_place = heading == new.headings.get(column)
        return heading in _HEADINGS_OF_ENTRIES and is_in_place and not is_filled_in


def _rows(kind: KeptSheet, grid: Grid) -> tuple[list[_Row], list[_Row]]:
    """Return the sheet's rows from its first to the last that has a label, and those below.

    A row without a label, such as a blank one, is known by the labelled row that it comes before.
    """
    rows: list[_Row] = []
    seen: Counter[tuple[object, ...]] = Counter()
    waiting: list[_Row] = []
    for row in _labelled_rows(kind, grid):
        if not row.subject:
            waiting.append(row)
            continue
        seen[row.subject] += 1
        subject = (*row.subject, seen[row.subject])
        rows += [one._replace(subject=(*subject, row.number - one.number)) for one in waiting]
        rows.append(row._replace(subject=subject))
        waiting = []
    return rows, waiting


def _labelled_rows(kind: KeptSheet, grid: Grid) -> Iterator[_Row]:
    """Yield each row, with its table and its label as its subject if it has a label."""
    filled = {
        number: {
            column: cell
            for column, cell in zip(grid.columns, cells, strict=True)
            if cell not in (None, "")
        }
        for number, cells in zip(grid.rows, grid.cells, strict=True)
    }
    known_by: tuple[str, ...] = ()
    headings: dict[int, str] = {}
    for number in range(max(filled, default=-1) + 1):
        cells = filled.get(number, {})
        texts = {column: plain(str(cell)) for column, cell in cells.items()}
        for table in kind.tables:
            if set(map(plain, table.known_by)) <= set(texts.values()):
                known_by, headings = tuple(map(plain, table.known_by)), texts
        # An item may be known by its line alone. A sentence is its own label.
        labels = [texts[at] for at in texts if not headings or headings.get(at) in known_by]
        yield _Row(number, cells, headings, (known_by, labels[0]) if labels else ())
