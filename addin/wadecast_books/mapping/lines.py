"""What the mapping sheet says of a line, in its words and back."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from wadecast_books import words
from wadecast_books.line_kind import LineKind
from wadecast_books.mapping.corrections import Correction
from wadecast_books.tables.panel import Line
from wadecast_books.words.text import folded, plain

TOTAL, LEAVE_OUT, NO_BUDGET = "Total", "Leave out", "No budget"
IN_THE_BUDGET = "the budget"  # the place of a line that has no postings yet
KIND_CHOICES = (*(kind.value.title() for kind in LineKind), TOTAL, LEAVE_OUT)
_KINDS = {kind.value: kind for kind in LineKind} | {
    "costs": LineKind.COST,
    "expense": LineKind.COST,
    "revenue": LineKind.INCOME,
}
_SIGNS = {"positive": 1, "negative": -1}
_JOINT = re.compile(r"\s*(,|;|\+|&|[-−–]|(?:and|plus|less|minus|to)\b)\s*")
_SHORTEST_RUN = 4  # of neighbours that are written as "A to D"


@dataclass(frozen=True)
class StatedKind:
    """One entry under Change to."""

    kind: LineKind | None = None
    sign: int | None = None  # if the user said how the sheet keeps it
    is_total: bool = False
    parts: Mapping[str, int] = field(default_factory=dict)  # if the user named them
    is_left_out: bool = False


def is_listed(line: Line) -> bool:
    """Whether the mapping sheet has a row for it: not if it is built, a budget or a part's."""
    return bool(line.place) and not (line.plan_of or line.part_of_business)


def read_as(line: Line, names: Sequence[str]) -> str:
    """Return what the sheet shows for the line under Read as.

    `names` are those of all the lines, in their order.
    """
    if line.left_out and line.kind is not LineKind.BALANCE:
        return LEAVE_OUT
    if line.parts:
        return f"{TOTAL} of {_sum_text(line.parts, names)}"
    return TOTAL if line.is_total else line.kind.value.title()


def _sum_text(parts: Mapping[str, int], names: Sequence[str]) -> str:
    """Return the sum in words, such as "Sales − Wages to Rent" with its run of neighbours."""
    place_of = {name: place for place, name in enumerate(names)}
    runs: list[list[str]] = []
    for name in sorted(parts.keys() & place_of, key=place_of.__getitem__):
        last = runs[-1][-1] if runs else None
        if last and parts[last] == parts[name] and place_of[last] + 1 == place_of[name]:
            runs[-1].append(name)
        else:
            runs.append([name])
    terms = [
        f"{'+' if parts[run[0]] > 0 else '−'} {term}"
        for run in runs
        for term in ([f"{run[0]} to {run[-1]}"] if len(run) >= _SHORTEST_RUN else run)
    ]
    return " ".join(terms).removeprefix("+ ")


def read_change(correction: Correction, names: Sequence[str]) -> StatedKind:
    """Return what an entry under Change to says of its line."""
    first, *rest = plain(correction.text).split() or [""]
    if first in _KINDS and not rest:
        return StatedKind(kind=_KINDS[first])
    if first in _KINDS and _KINDS[first].effect and rest[-1] in _SIGNS:
        return StatedKind(kind=_KINDS[first], sign=_SIGNS[rest[-1]])
    if plain(correction.text) == plain(LEAVE_OUT):
        return StatedKind(is_left_out=True)
    if first == plain(TOTAL):
        return StatedKind(is_total=True, parts=_parts_of_total(correction, names) if rest else {})
    raise correction.refusal("is no kind of line", KIND_CHOICES)


def _parts_of_total(correction: Correction, names: Sequence[str]) -> dict[str, int]:
    text = folded(correction.text).removeprefix("total").lstrip(" :=")
    for terms in (text.removeprefix("of "), text, text.strip("()").removeprefix("of ")):
        if parts := read_sum(terms, names):
            return parts
    raise correction.refusal("names a line that the books do not have", names)


def read_sum(text: str, names: Sequence[str]) -> dict[str, int] | None:
    """Return the names in a text such as "A, B less C" or "A to F", with their signs.

    A name may itself hold a comma or a dash, so the longest that fits is taken. A sign holds until
    the next, so that "A less B and C" takes away both B and C.
    """
    longest_first = sorted(names, key=len, reverse=True)
    spelled = [(" ".join(folded(name).split()), name) for name in longest_first]
    rest, joint = " ".join(folded(text).split()), "+"
    parts: dict[str, int] = {}
    sign = 1
    if rest[:1] in words.TYPED_MINUS and not any(
        rest.startswith(spelling) for spelling, _ in spelled
    ):
        rest, joint = rest[1:].lstrip(), "-"
    while found := _first_term(rest, spelled):
        name, rest, next_joint = found
        if joint in words.TYPED_PLUS:
            sign = 1
        elif joint in words.TYPED_MINUS:
            sign = -1
        if joint == "to":
            start = next(reversed(parts))
            first, last = sorted((names.index(start), names.index(name)))
            parts |= dict.fromkeys(names[first : last + 1], sign)
        else:
            parts[name] = sign
        if not rest:
            return parts
        joint = next_joint
    return None


def _first_term(text: str, spelled: Sequence[tuple[str, str]]) -> tuple[str, str, str] | None:
    """Return the name that the text starts with, the text after the next joint, and that joint."""
    for spelling, name in spelled:
        if text == spelling:
            return name, "", ""
        if text.startswith(spelling) and (joint := _JOINT.match(text, len(spelling))):
            return name, text[joint.end() :], joint[1]
    return None
