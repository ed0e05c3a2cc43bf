"""Finds the lines of the books that the assumptions sheet names."""

import difflib
import math
from collections.abc import Sequence

from wadecast.cells.values import quoted
from wadecast_books import KeptRow, Line, LineIndex, list_of, plain
from wadecast_jobs.assumptions.entries.numbers import cell_error
from wadecast_jobs.assumptions.entries.sheet import LINE, YEAR_SO_FAR, Entries

_ALIKE = 0.7  # of difflib's ratio, from which a name may be a slip for another


class LineFinder:
    def __init__(self, lines: Sequence[Line], entries: Entries) -> None:
        self.lines = [line for line in lines if not line.plan_of]
        self._index = LineIndex(self.lines)
        self._shown_so_far = {
            row.text(LINE): figure
            for row in entries.rules
            if isinstance(figure := row.cells.get(YEAR_SO_FAR), int | float)
        }

    def candidates(self, name: str) -> list[Line]:
        if not name:
            return []
        found = self._index.lines_called(name, self._shown_so_far.get(name, math.nan))
        return [line for line in found if not line.part_of_business] or found

    def sole_match(self, name: str) -> Line | None:
        """Return the line of that name, or None unless exactly one fits."""
        found = self.candidates(name)
        return found[0] if len(found) == 1 else None

    def name_to_keep(self, name: str) -> str:
        """Return the line's present name if it was picked from the Rules, or else as typed."""
        line = self.sole_match(name)
        return line.name if line and name in self._shown_so_far else name

    def find(self, row: KeptRow, heading: str) -> Line | None:
        """Return the line that the cell names, or None. Refuse a name that fits several."""
        found = self.candidates(row.text(heading))
        if len(found) > 1:
            names = list_of([quoted(line.name) for line in found])
            raise cell_error(row, heading, f"fits more than one line. Choose from {names}.")
        return found[0] if found else None

    def suggestion(self, name: str) -> str:
        """Return a space and a sentence that names the nearest line, or "" if none is near."""
        names, typed = {plain(line.name): line.name for line in self.lines}, plain(name)
        nearest = difflib.get_close_matches(typed, names, n=1, cutoff=_ALIKE)
        nearest += [other for other in names if f" {typed} " in f" {other} "]
        return f" Did you mean {quoted(names[nearest[0]])}?" if nearest else ""
