"""The parts that a list names in a column, such as Department. Each has the list's own lines."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books.apply.books import apply_mapping
from wadecast_books.apply.plans import read_plan
from wadecast_books.books.model import Books
from wadecast_books.find.tables import Tables
from wadecast_books.guess.parts.columns import labels_of_parts, part_columns
from wadecast_books.guess.parts.part_names import PartNames
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.mapping.lists import Among
from wadecast_books.mapping.model import BooksMapping, Part, YearFigures
from wadecast_books.mapping.tables import JoinedPlans, PlanInTable, TableMapping
from wadecast_books.tables.panel import Line, Measure, Role
from wadecast_books.words.text import plain


def parts_in_list(
    tables: Tables, column: ListColumn, mapping: BooksMapping, books: Books
) -> Iterator[Part]:
    """Yield each part that has postings or a budget, linked by the accounts that it has."""
    labels, history = labels_of_parts(column), mapping.history
    names = PartNames(filter(None, labels))
    accounts = [line.name for line in books.lines if _is_parted(line)]
    for label in labels:
        further = [
            other
            if other.cash
            else replace(other, table=_only_part(tables, other.table, column, label))
            for other in history.further
        ]
        own = replace(
            mapping,
            history=replace(
                history,
                main=_only_part(tables, history.main, column, label),
                further=tuple(further),
            ),
            budget=mapping.budget
            and _budget_of(label, tables, mapping.budget, column, names, books),
            last_year=None,
            ended_budget=None,
        )
        of_part = apply_mapping(tables, own)
        posted = {line.name for line in of_part.lines if np.nan_to_num(line.values).any()}
        held = [name for name in accounts if name in posted or of_part.budget.yearly.get(name)]
        if held:
            name = label or f"No {column.name.lower()}"
            yield Part(name, own, offset=0, links={account: {account: 1} for account in held})


def _is_parted(line: Line) -> bool:
    is_account = line.role is Role.HISTORY and not (line.definition or line.left_out)
    return is_account and line.measure is Measure.FLOW


def _counterpart(tables: Tables, table: TableMapping, column: ListColumn) -> str | None:
    """Return the heading of the same column in another list, such as the budget or last year."""
    if table.columns is None:
        return None
    listing = tables.at(table.place).listing
    labels = set(map(plain, labels_of_parts(column)))
    others = [other for other in listing.columns if plain(other.name) == plain(column.name)]
    others += [
        other
        for other in part_columns(listing, table.columns)
        if labels & set(map(plain, filter(None, other.texts)))
    ]
    return others[0].name if others else None


def _only_part(tables: Tables, table: TableMapping, column: ListColumn, label: str) -> TableMapping:
    heading = _counterpart(tables, table, column)
    if heading is None or table.columns is None:
        raise InputError(f"Sheet {quoted(table.place.sheet)} has no column {quoted(column.name)}.")
    return replace(table, columns=replace(table.columns, part=Among(heading, (label,))))


def _budget_of(
    label: str,
    tables: Tables,
    budget: YearFigures,
    column: ListColumn,
    names: PartNames,
    books: Books,
) -> YearFigures | None:
    """Return the part's rows of a budget that is a list, or else its own sheet or lines."""
    source = budget.source
    if isinstance(source, PlanInTable):
        if source.table is None:
            return budget
        if _counterpart(tables, source.table, column):
            table = _only_part(tables, source.table, column, label)
            return replace(budget, source=replace(source, table=table))
    for each in source.parts if isinstance(source, JoinedPlans) else [source]:
        plan = read_plan(tables, each, books.table)
        has_own_sheet = each is not source and names.part_named_in(plan.grid.sheet) == label
        own = {line.name for line in plan.lines if has_own_sheet or _is_headed(line, label)}
        if matches := _only_terms(own, budget.matches, books):
            return replace(budget, source=each, matches=matches)
    return None


def _is_headed(line: Line, label: str) -> bool:
    naming = line.naming
    return plain(label) in map(plain, (*naming.parts, *naming.others, *naming.sections))


def _only_terms(
    plans: set[str], matches: Mapping[str, Mapping[str, float]], books: Books
) -> dict[str, dict[str, float]]:
    """Return the accounts' matches with only these lines of the budget."""
    found = {
        line.name: {plan: times for plan, times in matches[line.name].items() if plan in plans}
        for line in books.lines
        if line.name in matches and not line.parts
    }
    return {name: terms for name, terms in found.items() if terms}
