"""The mapping sheet's stored form, and the corrections that are read from it."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_addin.tables.grid import Grid, Value, address
from wadecast_addin.tables.mapping.corrections import (
    BadCorrectionError,
    Correction,
    Corrections,
)
from wadecast_addin.tables.mapping.settings import Setting
from wadecast_addin.tables.periods.labels import text_of
from wadecast_addin.tables.text import plain

# All of these are stored in users' workbooks. To change one is to change the format.
SHEET_NAME, FORMAT = "Wadecast mapping", 1
SETTING, LINE, READ_AS, WHY = "Setting", "Line", "Read as", "Why"
CHANGE_TO, MATCH_TO, YEAR_SO_FAR, BUDGET_LINE = (
    "Change to",
    "Match to",
    "Year so far",
    "Budget line",
)
BOOKS_HEADINGS = (SETTING, READ_AS, WHY, CHANGE_TO)
LINES_HEADINGS = (LINE, YEAR_SO_FAR, READ_AS, WHY, CHANGE_TO, BUDGET_LINE, MATCH_TO)
NOTES, CHOICES = "Notes", "Choices"
FORMAT_MARK = f"Mapping format {FORMAT}"
_FORMAT_MARK = re.compile(r"Mapping format (\d+)")


class _Row(NamedTuple):
    """One of a table's, with its cells by their headings."""

    cells: dict[str, Value]
    places: dict[str, str]
    notes: str  # whatever the user typed beside it

    def text(self, heading: str) -> str:
        return text_of(self.cells.get(heading))

    def correction(self, heading: str) -> Correction:
        figure = self.cells.get(YEAR_SO_FAR)
        year_so_far = float(figure) if isinstance(figure, int | float) else math.nan
        return Correction(self.text(heading), self.places[heading], year_so_far)


def is_mapping_sheet(name: str) -> bool:
    """Excel numbers a second sheet of the name, as is left if writing it again stops half-way."""
    return (
        re.fullmatch(rf"{SHEET_NAME}(?: ?\(\d+\)|_\d+)?", name.strip(), re.IGNORECASE) is not None
    )


def read_corrections(grids: Sequence[Grid]) -> Corrections:
    """Of all the mapping sheets together. Two entries that disagree are refused."""
    settings: dict[Setting, Correction] = {}
    kinds: dict[str, Correction] = {}
    matches: dict[str, Correction] = {}
    notes: dict[str, str] = {}
    shown_actuals = ""
    for row in (row for grid in grids for row in _rows(grid)):
        name = row.text(SETTING) or row.text(LINE)
        if row.notes and name:
            notes[name] = "; ".join(dict.fromkeys(filter(None, [notes.get(name), row.notes])))
        if plain(row.text(SETTING)) == plain(Setting.ACTUALS.value):
            shown_actuals = row.text(READ_AS)
        for heading, entries in ((CHANGE_TO, kinds), (MATCH_TO, matches)):
            if not row.text(heading):
                continue
            correction = row.correction(heading)
            if SETTING in row.cells:
                setting = _setting(row)
                settings[setting] = _agreed(settings.get(setting), correction)
            elif name:
                entries[name] = _agreed(entries.get(name), correction)
            else:
                raise BadCorrectionError(
                    f"Cell {correction.cell} holds {quoted(correction.text)}, but its row names "
                    "no line. Enter the line's name under Line, or clear the cell."
                )
    return Corrections(settings, kinds, matches, notes, shown_actuals, has_sheet=bool(grids))


def _setting(row: _Row) -> Setting:
    named = row.correction(SETTING)
    return Setting(named.one_of([setting.value for setting in Setting], "is no setting"))


def _agreed(earlier: Correction | None, later: Correction) -> Correction:
    if earlier and plain(earlier.text) != plain(later.text):
        raise BadCorrectionError(
            f"Cell {earlier.cell} holds {quoted(earlier.text)}, but cell {later.cell} holds "
            f"{quoted(later.text)} for the same thing. Clear one of them."
        )
    return earlier or later


def _rows(grid: Grid) -> Iterator[_Row]:
    """Those of both tables, each of which runs from its headings to the next."""
    columns: dict[str, int] = {}
    choices: set[int] = set()  # the hidden column that the drop-downs list
    for place, cells in zip(grid.rows, grid.cells, strict=True):
        texts = list(map(text_of, cells))
        _require_known_format(grid, texts)
        if headings := _headings(texts):
            columns = headings
        elif columns and list(filter(None, texts)) == [CHOICES] and not texts[0]:
            choices.add(texts.index(CHOICES))
        elif columns:
            taken = choices | {columns[heading] for heading in columns if heading != NOTES}
            yield _Row(
                cells={heading: cells[at] for heading, at in columns.items()},
                places={
                    heading: f"{address(place, grid.columns[at])} of sheet {quoted(grid.sheet)}"
                    for heading, at in columns.items()
                },
                notes="; ".join(text for at, text in enumerate(texts) if text and at not in taken),
            )
    if not columns:
        raise BadCorrectionError(
            f"Sheet {quoted(grid.sheet)} has lost its headings, such as Line and Change to. Put "
            "them back, or delete the sheet."
        )


def _headings(texts: list[str]) -> dict[str, int]:
    """The column of each heading, if the row heads one of the tables."""
    column_of = {plain(text): at for at, text in reversed(list(enumerate(texts))) if text}
    for headings in (BOOKS_HEADINGS, LINES_HEADINGS):
        if plain(headings[0]) in column_of and plain(CHANGE_TO) in column_of:
            return {x: column_of[plain(x)] for x in (*headings, NOTES) if plain(x) in column_of}
    return {}


def _require_known_format(grid: Grid, texts: list[str]) -> None:
    for text in texts:
        if (mark := _FORMAT_MARK.match(text)) and int(mark[1]) > FORMAT:
            raise InputError(
                f"Sheet {quoted(grid.sheet)} was written by a later Wadecast. Upgrade this one."
            )
