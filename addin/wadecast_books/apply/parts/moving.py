"""One part's books, in the whole business's periods and under the names that they have there."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.models.common import Floats
from wadecast_books.books.model import Books, Version
from wadecast_books.mapping.model import FEWEST_PERIODS, Part
from wadecast_books.periods.years import Year
from wadecast_books.tables.definitions import renamed
from wadecast_books.tables.panel import NOWHERE, Line, Measure, Role, name_in_part
from wadecast_books.tables.trees import Tree


@dataclass(frozen=True)
class MovedPart:
    name: str
    lines: list[Line]
    links: Mapping[str, Mapping[str, int]]  # as a Part's, but to the lines' new names
    budget: Version = field(default_factory=Version)
    last_year: Version = field(default_factory=Version)
    events: Mapping[int, str] = field(default_factory=dict)


def move_part(part: Part, books: Books, whole: Books, year: Year) -> MovedPart:
    lines = [line for line in books.lines if line.role is Role.HISTORY and not line.left_out]
    if part.is_rows_of_a_list:
        tree = Tree(books.lines)
        lines = [line for line in lines if {line.name, *tree.within(line)} & part.links.keys()]
    names = {line.name: name_in_part(part.name, line.name) for line in lines}

    def move_line(line: Line) -> Line:
        values = _shifted(line.values, part.offset, len(whole.calendar.labels))
        moved = replace(
            line if part.is_rows_of_a_list else _with_sheet_in_addresses(line, part, len(values)),
            values=_with_nil_for_no_postings(values, line, year.known),
            flaws={period + part.offset: flaw for period, flaw in line.flaws.items()},
            definition=renamed(line.definition, names),
        )
        return in_part(moved, part.name)

    def move_version(version: Version) -> Version:
        phased = ((name, figures) for name, figures in version.phased.items() if name in names)
        return Version(
            {names[name]: _shifted(each, part.offset, len(year.labels)) for name, each in phased},
            {names[name]: figure for name, figure in version.yearly.items() if name in names},
        )

    return MovedPart(
        name=part.name,
        lines=list(map(move_line, lines)),
        links={
            name: {names[term]: sign for term, sign in terms.items() if term in names}
            for name, terms in part.links.items()
        },
        budget=move_version(books.budget),
        last_year=move_version(books.last_year),
        events={period + part.offset: label for period, label in books.events.items()},
    )


def in_part(line: Line, part: str) -> Line:
    return replace(line, name=name_in_part(part, line.name), part_of_business=part, picked=None)


def _with_sheet_in_addresses(line: Line, part: Part, count: int) -> Line:
    addresses = (
        line.elsewhere.get(period) or f"'{part.name}'!{line.cell(period)}"
        for period in range(len(line.values))
    )
    return replace(
        line,
        place=line.place and f"{line.place} of sheet {quoted(part.name)}",
        cells=np.full((count, 2), NOWHERE),
        elsewhere=dict(enumerate(addresses, part.offset)),
    )


def _with_nil_for_no_postings(values: Floats, line: Line, known: int) -> Floats:
    """Count empty periods as nil, as the whole's sum does, where a line has ended or just begun."""
    if line.measure is not Measure.FLOW or not all(flaw.may_be_nil for flaw in line.flaws.values()):
        return values
    posted = np.flatnonzero(~np.isnan(values))
    first = posted[-1] if len(posted) >= FEWEST_PERIODS else 0
    values[first:known] = np.nan_to_num(values[first:known])
    return values


def _shifted(figures: Floats, offset: int, count: int) -> Floats:
    """Return the figures in `count` periods, among which their own first is at `offset`."""
    before, after = np.full(max(offset, 0), np.nan), np.full(count, np.nan)
    return np.concatenate([before, figures[max(-offset, 0) :], after])[:count]
