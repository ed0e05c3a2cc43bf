"""The sheets that VBA sends ahead of a report."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from wadecast.cells.values import as_error
from wadecast.errors import InputError
from wadecast.limits import MAX_CELLS
from wadecast_books import (
    DATA_SHEET,
    MAPPING_SHEET,
    Cell,
    Details,
    Grid,
    Sheet,
    Value,
    dense_grid,
    is_kept_sheet,
    may_matter,
    names_budget,
    read_corrections,
    shows_percentage,
    sparse_grid,
    with_details,
)

# These read the whole workbook, as they do from a file.
JOBS_OF_A_YEAR = ("outlook", "mapping", "assumptions")
RESTARTED = "Python was restarted while it worked. Press the button again."
# A sheet of more cells takes seconds to cross. Other jobs get it only if it may well matter.
_QUICKLY_SENT = 100_000
# To Combine, any sheet up to so many times the size of the one clicked in may be another round.
_LARGEST_ROUND = 10


class SheetOffer(NamedTuple):
    name: str
    cells: float  # those that are filled
    is_visible: bool


class _Block(NamedTuple):
    top: int
    left: int
    rows: list[list[Value]]


@dataclass
class _Received:
    """What has come of one sheet. A large or scattered one comes in several blocks."""

    blocks: list[_Block] = field(default_factory=list)
    formulas: dict[Cell, str] = field(default_factory=dict)
    indents: dict[Cell, int] = field(default_factory=dict)
    percentages: set[Cell] = field(default_factory=set)

    def grid(self, sheet: str) -> Grid:
        grid = _joined(sheet, self.blocks)
        # Excel gives text that starts with an equals sign as if it were a formula.
        formulas = {
            cell: text for cell, text in self.formulas.items() if grid.value_at(cell) != f"={text}"
        }
        details = Details(formulas, self.indents, frozenset(self.percentages))
        return with_details(grid, lambda: details)


class Inbox:
    def __init__(self) -> None:
        self._received: dict[str, _Received] = {}
        self._offers: dict[str, SheetOffer] = {}
        self._is_open = False

    def open(self) -> None:
        """Forget all that was sent. A new server takes nothing before this, as it missed some."""
        self._received, self._offers, self._is_open = {}, {}, True

    def wanted(
        self, clicked: str, offers: Sequence[SheetOffer], job: str, source: str | None = None
    ) -> list[str]:
        """The names of the sheets that the job may need, and that have not been sent yet.

        `source` is the sheet that the click points to: its own or, from a report, the one that
        this was made from.
        """
        self._offers = {offer.name: offer for offer in offers}
        books = None if job in JOBS_OF_A_YEAR else self._sheet_of_books(clicked, source)
        mapping_text = self._mapping_text()
        largest: float = _QUICKLY_SENT
        if job == "combine" and books in self._offers:
            largest = max(largest, _LARGEST_ROUND * self._offers[books].cells)
        return [
            offer.name
            for offer in offers
            if offer.name not in self._received
            and offer.name != DATA_SHEET
            and offer.cells <= MAX_CELLS
            and (
                books is None
                or offer.cells <= largest
                or _may_be_needed(offer, books, mapping_text)
            )
        ]

    def lacks_sheets(self, clicked: str, job: str, source: str) -> bool:
        """Whether more must be sent, now that the sheet clicked in has proved to be a report."""
        offers = list(self._offers.values())
        return not offers or bool(self.wanted(clicked, offers, job, source))

    def _sheet_of_books(self, clicked: str, source: str | None) -> str | None:
        """The sheet that the click points to. None if the books may be on any."""
        sheet = clicked if source is None else source
        is_gone = sheet != clicked and sheet not in self._offers
        return None if is_gone or is_kept_sheet(sheet) or names_budget(sheet) else sheet

    def grid(self, sheet: str) -> Grid:
        return self._of(sheet).grid(sheet)

    def _of(self, sheet: str) -> _Received:
        if not self._is_open:
            raise InputError(RESTARTED)
        return self._received.setdefault(sheet, _Received())

    def _mapping_text(self) -> str:
        """The entries of the mapping sheets that may name a sheet, joined and in lower case."""
        names = filter(MAPPING_SHEET.is_named, self._received)
        corrections = read_corrections(list(map(self.grid, names)))
        typed = [correction.text for correction in corrections.settings.values()]
        return " ".join([corrections.shown_actuals, *typed]).casefold()

    def keep_cells(self, sheet: str, top: int, left: int, cells: Any) -> None:
        values = [
            [as_error(cell) or cell if type(cell) is int else cell for cell in row]
            for row in as_rows(cells)
        ]
        self._of(sheet).blocks.append(_Block(top - 1, left - 1, values))

    def keep_details(
        self, sheet: str, top: int, left: int, formulas: Any, indents: Any, formats: Any
    ) -> None:
        """All three start at the same cell."""

        def placed(cells: Any) -> list[tuple[Cell, Any]]:
            rows = enumerate(as_rows(cells), top - 1)
            return [
                ((row, column), cell)
                for row, line in rows
                for column, cell in enumerate(line, left - 1)
                if cell
            ]

        received = self._of(sheet)
        received.formulas |= {
            place: text[1:] for place, text in placed(formulas) if str(text).startswith("=")
        }
        received.indents |= {place: int(indent) for place, indent in placed(indents)}
        received.percentages |= {place for place, code in placed(formats) if shows_percentage(code)}

    def take_others(self, clicked: str) -> list[Sheet]:
        """All the sheets but the one that was clicked in, in their order. Nothing is kept."""
        sheets = []
        for name, cells, is_visible in self._offers.values():
            if cells > MAX_CELLS:
                sheets.append(Sheet(name, is_visible, partial(_refuse_size, name)))
            elif name in self._received and name != clicked:
                sheets.append(Sheet(name, is_visible, partial(self._received[name].grid, name)))
        self.open()
        return sheets


def _refuse_size(sheet: str) -> Grid:
    raise InputError(f'Sheet "{sheet}" has more than {MAX_CELLS:,} cells. Split it.')


def _may_be_needed(offer: SheetOffer, books: str, mapping_text: str) -> bool:
    is_named = is_kept_sheet(offer.name) or offer.name.casefold() in mapping_text
    is_likely = offer.name == books or (offer.is_visible and may_matter(offer.name, books))
    return is_named or is_likely


def _joined(sheet: str, blocks: Sequence[_Block]) -> Grid:
    """Return the blocks as one grid, whose gaps are closed up if they would be most of it."""
    if len(blocks) == 1:
        return dense_grid(sheet, blocks[0].rows, blocks[0].top, blocks[0].left)
    top, left = min(block.top for block in blocks), min(block.left for block in blocks)
    height = max(block.top + len(block.rows) for block in blocks) - top
    width = max(block.left + len(block.rows[0]) for block in blocks) - left
    sent = sum(len(block.rows) * len(block.rows[0]) for block in blocks)
    if height * width > min(2 * sent, MAX_CELLS):
        filled = {
            (row, column): cell
            for block in blocks
            for row, line in enumerate(block.rows, block.top)
            for column, cell in enumerate(line, block.left)
            if cell is not None
        }
        return sparse_grid(sheet, filled)
    cells: list[list[Value]] = [[None] * width for _ in range(height)]
    for block in blocks:
        for row, line in enumerate(block.rows, block.top - top):
            cells[row][block.left - left : block.left - left + len(line)] = line
    return dense_grid(sheet, cells, top, left)


def as_rows(cells: Any) -> Any:
    """The cells as rows. Excel gives a single cell as a bare value."""
    return cells if isinstance(cells, tuple) else ((cells,),)
