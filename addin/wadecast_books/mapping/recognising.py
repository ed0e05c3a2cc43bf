"""Finds the line that a correction was typed for, though the books have changed since."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from wadecast_books.mapping.corrections import Correction
from wadecast_books.tables.panel import Line
from wadecast_books.words.text import plain

# Lines that nothing else tells apart are named by their places, which may have changed.
_PLACE = re.compile(r"(?i)(?:^| \()(?:row \d+|column [a-z]{1,3})\)?(?: \(\d+\))?$| \(\d+\)$")
_NUMBERED = re.compile(r" \(\d+\)$")
_LATEST_PERIODS = 120  # every run of these is tried, so the work grows with their square


def current_names(corrections: Mapping[str, Correction], lines: Sequence[Line]) -> dict[str, str]:
    """Return the present name of each corrected line that is still in the books."""
    names = {line.name for line in lines}
    found = {name: name for name in corrections if name in names and not _PLACE.search(name)}
    if len(found) == len(corrections):
        return found
    known_as = _by_spelling(line for line in lines if line.name not in found)
    for name, correction in corrections.items():
        if name in found:
            continue
        taken = set(found.values())
        alike = known_as.get(plain(_PLACE.sub("", name)), [])
        if _NUMBERED.search(name) and correction.year_so_far == 0:
            # "Rent (2)" may be a line that only the budget has, and is then not the books' Rent.
            alike = [line for line in alike if line.name == name or not line.total]
        alike = _narrow_by_figure(
            [line for line in alike if line.name not in taken], correction.year_so_far
        )
        if len(alike) == 1:
            found[name] = alike[0].name
        elif any(line.name == name for line in alike):
            found[name] = name
    return found


def _by_spelling(lines: Iterable[Line]) -> dict[str, list[Line]]:
    known_as: dict[str, list[Line]] = {}
    for line in lines:
        for spelling in _spellings(line):
            known_as.setdefault(spelling, []).append(line)
    return known_as


def _narrow_by_figure(alike: list[Line], year_so_far: float) -> list[Line]:
    """Return those namesakes that once came to the figure, or all if none did."""
    if len(alike) < 2:
        return alike
    return [line for line in alike if _once_came_to(line, year_so_far)] or alike


class LineIndex:
    """Looks lines up one name at a time, so that several names may lead to the same line."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._by_name = {line.name: line for line in lines}

    def lines_called(self, name: str, year_so_far: float) -> list[Line]:
        """Return the lines of this name: more than one if nothing tells which is meant.

        Part of a label is never enough.
        """
        exact = self._by_name.get(name)
        if exact and not _PLACE.search(name):
            return [exact]
        spelling = plain(_PLACE.sub("", name))
        alike = next((index[spelling] for index in self._known_as if spelling in index), [])
        alike = _narrow_by_figure(alike, year_so_far)
        if len(alike) == 1:
            return alike
        return [line for line in alike if plain(line.name) == plain(name)] or alike

    @cached_property
    def _known_as(self) -> list[dict[str, list[Line]]]:
        """Three indexes of the lines: by name, by former names, and by a code or a label alone."""
        indexes: list[dict[str, list[Line]]] = [{}, {}, {}]
        for line in self._by_name.values():
            labels = filter(None, (line.naming.code, *line.naming.parts))
            names = {plain(_PLACE.sub("", line.name))}, _spellings(line), set(map(plain, labels))
            for index, spellings in zip(indexes, names, strict=True):
                for spelling in spellings:
                    index.setdefault(spelling, []).append(line)
        return indexes


def _spellings(line: Line) -> set[str]:
    """Return every name that the line may have had, as a namesake came or went."""
    naming = line.naming
    names = {
        _PLACE.sub("", line.name),
        naming.label,
        *(f"{section} {naming.label}" for section in (*naming.sections, " ".join(naming.sections))),
        *(f"{naming.label} {other}" for other in naming.others),
    }
    if line.part_of_business:
        names.add(f"{line.name_in_its_part} {line.part_of_business}")
    return set(map(plain, names))


def _once_came_to(line: Line, figure: float) -> bool:
    """Whether some run of its periods adds up to the year so far that the sheet showed."""
    if math.isnan(figure):
        return False
    sums = np.r_[0, np.nancumsum(line.values[-_LATEST_PERIODS:])]
    runs = (sums - sums[:, None])[np.triu_indices(len(sums), 1)]
    return bool(np.isclose(runs, figure, rtol=1e-9, atol=1e-6).any())
