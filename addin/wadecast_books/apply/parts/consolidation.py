"""Joins the parts to the whole business, and gives each a line for what it adds to the result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wadecast_books.apply.figures import sum_line
from wadecast_books.apply.parts.moving import MovedPart, in_part, move_part
from wadecast_books.apply.parts.remarks import IN_NO_PART, remark_on_parts, remark_on_sheet
from wadecast_books.books.model import Books, PartOfBusiness, Version
from wadecast_books.mapping.model import BooksMapping
from wadecast_books.periods.years import Year
from wadecast_books.tables.definitions import SumOfParts
from wadecast_books.tables.panel import Line, Measure, Naming, name_in_part
from wadecast_books.tables.sums import last_places
from wadecast_books.tables.trees import Tree

_FLOAT_ERROR = 1e-9


def consolidate(whole: Books, mapping: BooksMapping, of_parts: Sequence[Books]) -> Books:
    """Return the whole business's books with its parts' lines after its own."""
    year, tree = mapping.year, Tree(whole.lines)
    assert year is not None
    bottom, read = tree[whole.bottom_line or ""], list(zip(mapping.parts, of_parts, strict=True))
    moved = [move_part(part, books, whole, year) for part, books in read]
    start = min(year.periods.start, max(part.offset for part in mapping.parts))
    moved.append(_what_no_part_has(tree, moved, start))
    results = [_result_of(part, bottom, tree) for part in moved]
    remarks = remark_on_parts(moved)
    for (part, books), own, result in zip(read, moved, results, strict=False):
        remarks += [] if part.is_rows_of_a_list else remark_on_sheet(part, books, own, result, year)

    links = _links_of(moved)
    lines = {
        line.name: replace(line, definition=SumOfParts(links[line.name]))
        if line.name in links
        else line
        for line in whole.lines
    }
    added = {
        line.name: line
        for part, result in zip(moved, results, strict=True)
        for line in (*part.lines, *filter(None, [result]))
    }
    shown = () if mapping.chosen.is_narrowed else added.values()
    series, totals = ([lines[line.name] for line in each] for each in (whole.series, whole.totals))
    budget = _joined([whole.budget, *(part.budget for part in moved)])
    _add_budgets_of_totals(budget, added.values(), Tree([*whole.lines, *added.values()]), year)
    return replace(
        whole,
        table=replace(whole.table, lines=(*lines.values(), *added.values())),
        series=(*series, *(line for line in shown if not line.is_total)),
        totals=(*totals, *(line for line in shown if line.parts)),
        budget=budget,
        last_year=_joined([whole.last_year, *(part.last_year for part in moved)]),
        usage=replace(
            whole.usage,
            explained=whole.usage.explained | added.keys(),
            remarks=(*whole.usage.remarks, *remarks),
        ),
        parts=tuple(
            PartOfBusiness(part.name, result.name if result else None, part.events)
            for part, result in zip(moved, results, strict=True)
            if part.lines or result
        ),
    )


def _links_of(parts: Iterable[MovedPart]) -> dict[str, dict[str, int]]:
    """Return for each of the whole business's lines all the parts' lines that add up to it."""
    links: dict[str, dict[str, int]] = {}
    for part in parts:
        for name, terms in part.links.items():
            if terms and name not in terms:
                links.setdefault(name, {}).update(terms)
    return links


def _what_no_part_has(whole: Tree, parts: Sequence[MovedPart], start: int) -> MovedPart:
    """Return a part for what the others lack of a line, from the period `start` on.

    A line that no part has, such as the interest, stays in the whole's statement, but counts here.
    """
    of_parts, linked = Tree(line for part in parts for line in part.lines), _links_of(parts)
    lines, links = [], {line.name: {line.name: 1} for line in whole if line.name not in linked}
    for line in (line for line in whole if line.name in linked):
        terms = linked[line.name]
        summed = np.nansum([sign * of_parts[name].values for name, sign in terms.items()], axis=0)
        rest = np.where(np.arange(len(summed)) < start, np.nan, line.values - summed)
        rounding = len(terms) * last_places(line.values[None])[0] / 2
        if (np.abs(rest) > rounding + _FLOAT_ERROR * np.abs(line.values)).any():
            remainder = replace(line, values=rest, definition=None, is_total=False)
            lines.append(in_part(remainder, IN_NO_PART))
            links[line.name] = {lines[-1].name: 1}
    return MovedPart(IN_NO_PART, lines, links)


def _result_of(part: MovedPart, bottom: Line, whole: Tree) -> Line | None:
    """Return the part's line for what it adds to the bottom line, built if it has none."""
    tree, name = Tree([*whole, *part.lines]), name_in_part(part.name, bottom.name)
    if bottom.measure is Measure.RATIO:
        return next((line for line in part.lines if line.name == name), None)
    terms = {
        tree[term]: sign * weight
        for leaf, sign in whole.leaves(bottom).items()
        for term, weight in part.links.get(leaf.name, {}).items()
    }
    if not terms:
        return None
    built = sum_line(terms)
    alike = [line for line in part.lines if tree.leaves(line) == tree.leaves(built)]
    fitting = [line for line in alike if line.name == name]
    fitting += [line for line in reversed(alike) if line.direction == bottom.direction]
    if fitting:
        return fitting[0]
    label = f"Its part of {bottom.name}" if name in tree else bottom.name
    named = replace(built, name=label, naming=Naming((label,)), is_total=True)
    of_its_kind = replace(
        named,
        measure=bottom.measure,
        is_result=bottom.is_result,
        kind=bottom.kind,
        sign=bottom.sign,
    )
    return in_part(of_its_kind, part.name)


def _joined(versions: Sequence[Version]) -> Version:
    return Version(
        {name: figures for version in versions for name, figures in version.phased.items()},
        {name: figure for version in versions for name, figure in version.yearly.items()},
    )


def _add_budgets_of_totals(budget: Version, lines: Iterable[Line], tree: Tree, year: Year) -> None:
    """Give a total the budget of its lines, if it has none and each line in use has one."""
    for total in (line for line in lines if line.parts and line.name not in budget.yearly):
        signs = {
            leaf.name: sign
            for leaf, sign in tree.leaves(total).items()
            if leaf.name in budget.yearly or np.nan_to_num(leaf.values[year.periods]).any()
        }
        for figures in (budget.yearly, budget.phased):
            _add_sum(figures, total.name, signs)


def _add_sum(figures: dict[str, Any], total: str, signs: Mapping[str, int]) -> None:
    if signs and signs.keys() <= figures.keys():
        figures[total] = sum(sign * figures[name] for name, sign in signs.items())
