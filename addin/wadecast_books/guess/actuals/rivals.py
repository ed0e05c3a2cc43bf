"""The candidates for the actuals, and what each rests on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.models.common import Floats
from wadecast_books.guess.actuals import siblings
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.actuals.scores import SLIGHT, basis_as_books, is_plan
from wadecast_books.guess.survey import MappedTable
from wadecast_books.mapping.candidates import Basis, Candidate, decide, with_runners_up
from wadecast_books.mapping.settings import Decision
from wadecast_books.mapping.tables import Joining
from wadecast_books.remarks import list_with_and

_AS_LARGE = 0.8  # of the size of the actuals
_SAME = 0.01  # figures within this share of each other agree


def actuals_decision(actuals: Actuals) -> Decision:
    read_as, name = _typed(actuals.tables), quoted(actuals.main.table.name)
    choices = [read_as, *(found.name for found in actuals.others)]
    if actuals.is_named:
        return Decision(read_as, actuals.why, tuple(dict.fromkeys(choices)))
    basis = _basis_of(actuals)
    rivals = [other for other in actuals.past if _is_rival(other, actuals, basis)]
    alike = [other for other in rivals if _may_be_a_part(other, actuals, basis)]
    if len(alike) > 1 and _is_within(alike, actuals.main):  # departments beside their sum
        rivals, alike = [other for other in rivals if other not in alike], []
    # A copy adds nothing.
    alike = [other for other in alike if not _is_within([other], actuals.main)]
    tried = [*(other.table.name for other in rivals), *actuals.beside_sample]
    if _is_joined_on_a_guess(actuals):
        tried.insert(0, actuals.main.table.name)
    together = [_typed([*actuals.tables, *alike])] if alike else []
    question = ""
    if actuals.beside_sample:
        own = list_with_and(list(map(quoted, actuals.beside_sample)))
        question = (
            f"{name} is marked as Wadecast's sample, and the workbook also has {own}. Which are "
            "the actuals?"
        )
    elif alike:
        names = list_with_and([quoted(other.table.name) for other in (*_sides(actuals), *rivals)])
        question = (
            f"{names} have different figures. Which are the actuals? If they are parts of one "
            "business, name them all to add them up."
        )
    combinations = [*together, *_combinations(actuals, rivals)]
    decision = decide(
        [
            Candidate(read_as, basis, actuals.why),
            *(Candidate(answer, basis, "") for answer in (*tried, *together)),
        ],
        list(dict.fromkeys([read_as, *together, *choices, *tried, *combinations])),
        question,
    )
    losers = [*combinations, *(other.table.name for other in actuals.runners_up)]
    decision = with_runners_up(decision, losers)
    if is_plan(actuals.main):
        # The actuals may have been passed over as too short for the job, and so cannot be tried.
        decision = replace(decision, rivals=() if decision.question else decision.rivals)
    elif actuals.hidden and not decision.rivals:
        # A hidden sheet is read only when it is named, so these are not tried.
        question = f"{name} looks like a summary. Are the actuals on a hidden sheet?"
        return replace(decision, question=question, choices=(*decision.choices, *actuals.hidden))
    return decision


def _typed(tables: Iterable[MappedTable]) -> str:
    return ", ".join(mapped.table.name for mapped in tables)


def _sides(actuals: Actuals) -> list[MappedTable]:
    """Return the main table, and any whose lines stand beside its own."""
    beside = (table for table, join in actuals.joins.items() if join.how is Joining.BESIDE)
    return [actuals.main, *beside]


def _basis_of(actuals: Actuals) -> Basis:
    return Basis.STATED if len(_sides(actuals)) > 1 else basis_as_books(actuals.main)


def _is_joined_on_a_guess(actuals: Actuals) -> bool:
    """Whether a name alone made one side of a sheet that may well be the whole books."""
    sides = _sides(actuals)
    is_stated = all(map(siblings.is_named_as_a_side, sides))
    return len(sides) > 1 and not is_stated and any(basis_as_books(t).is_firm for t in sides)


def _combinations(actuals: Actuals, rivals: Sequence[MappedTable]) -> Iterator[str]:
    """Yield the actuals with one table more, or with one fewer."""
    main = actuals.main
    is_part = not _basis_of(actuals).is_firm
    for other in actuals.past:
        if (is_part or other in rivals) and siblings.offset_of(other, main) is not None:
            yield _typed([*actuals.tables, other])
    for other in actuals.further:
        yield _typed(table for table in actuals.tables if table is not other)


def _is_rival(other: MappedTable, actuals: Actuals, basis: Basis) -> bool:
    """Whether it is as good as the actuals or as large, and neither a schedule nor out of date."""
    main, standing = actuals.main, basis_as_books(other)
    year, main_year = other.table.label.year, main.table.label.year
    if standing > basis or (year and main_year and year > main_year):
        return True
    is_schedule = not standing.is_firm and any(_is_within([other], t) for t in _sides(actuals))
    if is_schedule or (_is_behind(other, main) and not (actuals.runs_ahead and standing.is_firm)):
        return False
    if standing is basis and siblings.have_the_same_lines(other, main):
        return True
    if standing > Basis.ASSUMED and _is_of_one_set(other, actuals):
        return True
    if standing < basis and len(siblings.flows_of(other)) < 2:
        return False  # a lone series, such as a bank balance, cannot be the whole books
    least = SLIGHT if standing is basis else _AS_LARGE if standing > Basis.ASSUMED else np.inf
    return siblings.yearly_size(other) >= least * sum(map(siblings.yearly_size, _sides(actuals)))


def _is_of_one_set(other: MappedTable, actuals: Actuals) -> bool:
    """Whether it is a further sheet of income or costs, or a list with the very same columns."""
    sides = _sides(actuals)
    if len(sides) > 1 and siblings.heading_by_sheet(other.panel):
        return True
    return other.table.is_list and _columns_of(other) in map(_columns_of, sides)


def _columns_of(mapped: MappedTable) -> list[str]:
    table = mapped.table
    return [column.heading for column in table.listing.columns] if table.is_list else []


def _may_be_a_part(other: MappedTable, actuals: Actuals, basis: Basis) -> bool:
    """Whether a rival may well belong with the actuals, and not in their place."""
    if siblings.offset_of(other, actuals.main) is None:
        return False  # the two could not be added up
    are_both_parts = basis is basis_as_books(other) is Basis.NAME
    is_alike = siblings.have_the_same_lines(other, actuals.main)
    return is_alike or are_both_parts or _is_of_one_set(other, actuals)


def _is_behind(other: MappedTable, main: MappedTable) -> bool:
    """Whether it has longer periods, or stops well before the main table does.

    A table of whole years may be a plan without a label, beside actuals that are part way through.
    """
    season, main_season = (table.panel.calendar.season or 0 for table in (other, main))
    span, main_span = siblings.posted_span(other, main), siblings.posted_span(main, main)
    if season != main_season or not span:
        return season < main_season
    allowed = season - 1 if len(main_span) % season == 0 else season // 4
    return main_span.stop - span.stop > allowed


def _is_within(tables: Sequence[MappedTable], main: MappedTable) -> bool:
    """Whether the tables add up to one of the main table's lines, or to all of them."""
    together = np.zeros(len(main.panel.calendar.labels))
    for table in tables:
        if (offset := siblings.offset_of(table, main)) is None:
            return False
        for line in siblings.flows_of(table):
            places = offset + np.arange(len(line.values))
            is_inside = (places >= 0) & (places < len(together))
            together[places[is_inside]] += np.nan_to_num(line.values[is_inside])
    whole = sum((np.nan_to_num(line.values) for line in siblings.flows_of(main)), 0 * together)
    lines = (line.values for line in siblings.actual_lines(main))
    return any(_agree(together, figures) for figures in (whole, *lines))


def _agree(figures: Floats, others: Floats) -> bool:
    """Whether they are the same in the periods that both have, whichever sign each is kept in."""
    both = (figures != 0) & (np.nan_to_num(others) != 0)
    misses = np.abs(np.abs(figures[both]) - np.abs(others[both]))
    return bool(both.any() and misses.sum() <= _SAME * np.abs(others[both]).sum())
