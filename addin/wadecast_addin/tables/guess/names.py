"""Gives each line a name of its own: its label, with more only where that is needed."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from wadecast_addin.tables import words
from wadecast_addin.tables.panel import Line


def distinct_names(lines: Sequence[Line]) -> list[str]:
    names = [line.naming.label or line.place[:1].upper() + line.place[1:] for line in lines]
    alike = defaultdict(list)
    for at, name in enumerate(names):
        alike[name.casefold()].append(at)
    repeated = {at for group in alike.values() if len(group) > 1 for at in group}

    def under(heading: str, at: int) -> str:
        return f"{heading}: {names[at]}" if heading and heading != names[at] else names[at]

    def line_above(at: int) -> str:
        return next((names[x] for x in range(at - 1, max(-1, at - 6), -1) if x not in repeated), "")

    ways: list[Callable[[int], str]] = [
        lambda at: under("".join(lines[at].naming.sections[:1]), at),
        lambda at: under("".join(lines[at].naming.sections[-1:]), at),
        lambda at: under(": ".join(lines[at].naming.sections), at),
        *(
            lambda at, turn=turn: " ".join([names[at], *lines[at].naming.others[turn : turn + 1]])
            for turn in range(6)
        ),
        lambda at: under(line_above(at) * words.DERIVED.found_in(names[at]), at),
    ]
    distinct = list(names)
    for group in (group for group in alike.values() if len(group) > 1):
        tried = ([way(at) for at in group] for way in ways)
        placed = [f"{ways[1](at)} ({lines[at].place})" for at in group]
        chosen = next(
            (some for some in tried if len({x.casefold() for x in some}) == len(group)), placed
        )
        for at, name in zip(group, chosen, strict=True):
            distinct[at] = name
    return numbered(distinct)


def numbered(names: Sequence[str]) -> list[str]:
    """As a last resort, a name that comes again gets a number."""
    taken: set[str] = set()
    result = []
    for name in names:
        own, turn = name, 1
        while own in taken:
            own, turn = f"{name} ({turn + 1})", turn + 1
        taken.add(own)
        result.append(own)
    return result
