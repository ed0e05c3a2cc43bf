"""A sheet that adds up others, which are then the parts of one business."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from wadecast_books.guess.actuals import siblings
from wadecast_books.guess.parts.links import PartLines, cells_added_in, link_lines
from wadecast_books.guess.parts.part_names import PartNames
from wadecast_books.guess.survey import MappedTable

_LARGEST_TRIED = 3  # of the sheets, as the one that adds the others
_MOST_LEFT_OUT_IN_TURN = 8  # with more sheets than this, a stray one is not sought


@dataclass(frozen=True)
class Group:
    whole: MappedTable | None  # None if the user has only named the parts
    parts: tuple[MappedTable, ...]

    @cached_property
    def names(self) -> PartNames:
        return PartNames(part.table.sheet.name for part in self.parts)

    def has(self, table: MappedTable) -> bool:
        return table is self.whole or self.part_of(table) is not None

    def part_of(self, table: MappedTable) -> MappedTable | None:
        """Return the part that a table is, or that it is another year of; None for the whole."""
        if table in self.parts or table is self.whole:
            return table if table in self.parts else None
        name = self.names.part_named_in(table.table.sheet.name)
        return next((part for part in self.parts if part.table.sheet.name == name), None)


def find_group(main: MappedTable, tables: Sequence[MappedTable]) -> Group | None:
    """Return the group that `main` is the whole or a part of, among tables of actuals."""
    current = [table for table in tables if _is_current(table, main)]
    if len(current) < 3:
        return None
    largest = sorted(current, key=siblings.yearly_size, reverse=True)[:_LARGEST_TRIED]
    for whole in dict.fromkeys([*largest, main]):
        others = [table for table in current if table is not whole]
        for parts in _possible_parts(whole, others):
            if len(parts) > 1 and main in (whole, *parts) and _adds_up(whole, parts):
                return Group(whole, tuple(parts))
    return None


def _is_current(table: MappedTable, main: MappedTable) -> bool:
    """Whether it has postings in the main table's last year. A part may have closed since."""
    span, main_span = siblings.posted_span(table, main), siblings.posted_span(main, main)
    last_year = main_span[-(main.panel.calendar.season or 1) :]
    return bool(span) and span.start < last_year.stop and last_year.start < span.stop


def _possible_parts(
    whole: MappedTable, others: Sequence[MappedTable]
) -> Iterator[Sequence[MappedTable]]:
    """Yield the sheets that the formulas add, and then those with the same lines."""
    added: set[str] = set()
    for line in siblings.actual_lines(whole):
        sheets = {sheet for sheet, _ in cells_added_in(line, whole.panel.grid) if sheet}
        added |= sheets if len(sheets) > 1 else set()
    yield [table for table in others if table.table.sheet.name.upper() in added]
    alike = [table for table in others if siblings.have_the_same_lines(table, whole)]
    yield alike
    for stray in alike if len(alike) <= _MOST_LEFT_OUT_IN_TURN else ():
        yield [table for table in alike if table is not stray]


def _adds_up(whole: MappedTable, parts: Sequence[MappedTable]) -> bool:
    """Whether most of its accounts are sums of the parts' lines, by their formulas or figures."""
    accounts = [line for line in siblings.flows_of(whole) if line.total]
    lines = [
        PartLines(part.table.sheet.name, part.panel.lines, siblings.offset_of(part, whole) or 0)
        for part in parts
    ]
    links = link_lines(accounts, whole.panel.grid, lines).values()
    holding = [link for link in links if link.is_stated or link.agrees]
    # A sheet that only gathers a line from here and one from there has schedules, and no parts.
    sums = [link for link in holding if len({t.part.sheet for t in link.terms if t.line.total}) > 1]
    return 2 * len(holding) > len(accounts) and 3 * len(sums) > len(accounts)
