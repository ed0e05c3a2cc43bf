"""What the user is told of the parts of the business."""

from collections.abc import Iterator, Sequence

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books.apply.parts.moving import MovedPart
from wadecast_books.books.model import Books
from wadecast_books.mapping.model import Part
from wadecast_books.mapping.settings import Setting
from wadecast_books.periods.spans import period_name
from wadecast_books.periods.years import Year
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.tables.panel import Line, Measure, name_in_part
from wadecast_books.tables.trees import Tree

IN_NO_PART = "Not in a part"
_MOST_NAMED = 12


def remark_on_parts(parts: Sequence[MovedPart]) -> list[Remark]:
    """The last of the `parts` has what the others lack."""
    *own, rest = parts
    names = list_of([quoted(part.name) for part in own], _MOST_NAMED)
    texts = [f"Each part has its own outlook, and the whole is their sum: {names}."]
    if lacking := [quoted(part.name) for part in own if not part.budget.yearly]:
        texts.append(f"These parts have no budget of their own: {list_of(lacking, _MOST_NAMED)}.")
    if lines := [quoted(line.naming.label) for line in rest.lines]:
        texts.append(
            f"The parts do not add up to {list_of(lines)}. The rest is under {quoted(rest.name)}."
        )
    return list(map(Remark, texts))


def remark_on_sheet(
    part: Part, books: Books, moved: MovedPart, result: Line | None, year: Year
) -> Iterator[Remark]:
    """Say which budget a part has, and warn of what is amiss on its sheet."""
    budget, warnings = part.mapping.decisions[Setting.BUDGET], list(books.source.warnings)
    if part.mapping.budget:
        yield Remark(f"{part.name} has the budget {quoted(budget.read_as)}.")
        warnings += filter(None, [budget.question])
    flows = [line.values[: year.known] for line in moved.lines if line.measure is Measure.FLOW]
    last = int(np.flatnonzero(np.nan_to_num(flows).any(axis=0)).max(initial=0))
    if last + 1 < year.known:
        warnings.append(
            f"It has no figures after {period_name(year.labels, last)}, so it counts as nil from "
            "then on. If they are still to come, change Last actual on the mapping sheet."
        )
    if missed := _lines_not_added(part, books, moved, result):
        warnings.append(
            f"The whole business's sheet does not add {list_of(missed)}, so the bottom line is "
            "without that."
        )
    yield from (warning(f"{part.name}: {text}") for text in warnings)


def _lines_not_added(part: Part, books: Books, moved: MovedPart, result: Line | None) -> list[str]:
    """Return the accounts that are in none of the whole's lines, but in the part's own result."""
    if result is None or result.place or books.bottom_line is None:
        return []
    own, tree = Tree(books.lines), Tree(moved.lines)
    terms = (term for terms in moved.links.values() for term in terms)
    added = {leaf.name for term in terms for leaf in tree.leaves(tree[term])}
    accounts = (leaf for leaf in own.leaves(own[books.bottom_line]) if leaf.total)
    return [
        quoted(line.name) for line in accounts if name_in_part(part.name, line.name) not in added
    ]
