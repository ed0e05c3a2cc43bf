"""Finds a line by what a user calls it."""

from collections.abc import Callable, Sequence

from wadecast.errors import InputError
from wadecast_addin.tables.panel import Line, Panel, Role
from wadecast_addin.tables.remarks import listed
from wadecast_addin.tables.request import NoTableError
from wadecast_addin.tables.text import folded, plain


def find_line(lines: Sequence[Line], name: str) -> Line:
    """By its name, by any of its labels, by its column letter or row number, or by part of a
    name.
    """
    found = _matches(lines, name)
    if len(found) == 1:
        return found[0]
    choices = listed([line.described for line in found or lines], 12)
    problem = "More than one heading matches" if found else "No heading matches"
    raise (InputError if found else NoTableError)(f'{problem} "{name}". Choose from {choices}.')


def find_lines(lines: Sequence[Line], names: Sequence[str]) -> list[Line]:
    """Each name is one line's, or else a list of names parted by commas."""
    parts = (
        [name] if _matches(lines, name) and _is_whole(lines, name) else name.split(",")
        for name in names
    )
    found = (_group(lines, part) or [find_line(lines, part)] for some in parts for part in some)
    return list(dict.fromkeys(line for some in found for line in some))


def _group(lines: Sequence[Line], name: str) -> list[Line]:
    """All of a list's lines that are of one group, or of one amount."""
    named = _matches(lines, name)
    return [x for x in named if x.naming.joint != " " and plain(name) in map(plain, x.naming.parts)]


def _is_whole(lines: Sequence[Line], name: str) -> bool:
    return any(folded(name) in folded(label) for line in lines for label in _labels(line))


def _labels(line: Line) -> tuple[str, ...]:
    naming = line.naming
    return line.name, naming.label, *naming.parts, *naming.others


def _matches(lines: Sequence[Line], name: str) -> list[Line]:
    wanted, bare = " ".join(folded(name).split()), plain(name)
    tests: tuple[Callable[[Line], bool], ...] = (
        lambda line: folded(line.name) == wanted,
        lambda line: bare in (plain(line.name), plain(line.naming.label)),
        lambda line: bare in map(plain, line.naming.parts),
        lambda line: line.place.lower().split()[1:] == [wanted],
        lambda line: bare in map(plain, (*line.naming.others, line.version)),
        lambda line: any(
            bare == plain(f"{one} {line.naming.label}")
            for one in (*line.naming.sections, *line.naming.others)
        ),
        lambda line: wanted in folded(line.name),
        lambda line: any(
            wanted in folded(label) for label in (*_labels(line), *line.naming.sections)
        ),
    )
    for test in tests if bare or wanted else ():
        if found := list(filter(test, lines)):
            # A line's plans share its labels.
            names = {line.name for line in found if line.role is Role.HISTORY}
            return [line for line in found if line.plan_of not in names]
    return []


def selected_lines(panel: Panel) -> list[Line]:
    """In the order in which they were picked. One cell selects nothing: it finds the table."""
    picked = [line for line in panel.lines if line.picked is not None and panel.grid.chosen]
    return sorted(picked, key=lambda line: line.picked or 0)
