"""Whether the books have parts, and which. The whole business has been read already."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_SERIES
from wadecast_books.books.model import Books
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.lists.typed import NONE, says_none
from wadecast_books.guess.parts.columns import MOST_PARTS, labels_of_parts
from wadecast_books.guess.parts.ledger import parts_in_list
from wadecast_books.guess.parts.sheets import parts_on_sheets
from wadecast_books.guess.survey import Survey
from wadecast_books.mapping.corrections import CORRECTED
from wadecast_books.mapping.model import BooksMapping, Part
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.remarks import Remark, warning
from wadecast_books.request import Purpose
from wadecast_books.tables.line_names import selected_lines

_NOT_PARTED = "The outlook is for the whole business alone, and not for its parts."


def add_parts(
    survey: Survey, actuals: Actuals, mapping: BooksMapping, books: Books
) -> BooksMapping:
    """Return the mapping with its parts, and with the decision on them if there can be any."""
    if mapping.year is None or selected_lines(books.table):
        return mapping
    decision, find_parts = _decide(survey, actuals, mapping, books)
    if decision is None:
        # One part's own outlook has no parts, but the entry is for the whole business.
        remarks = [] if mapping.part_of else _warn_of_idle_entry(survey)
        return replace(mapping, remarks=(*mapping.remarks, *remarks))
    decisions = {**mapping.decisions, Setting.PARTS: decision}
    mapping = replace(
        mapping, decisions={key: decisions[key] for key in Setting if key in decisions}
    )
    if find_parts is None or survey.request.purpose is Purpose.REVIEW:
        return mapping
    try:
        parts = tuple(find_parts())
    except InputError as error:
        return replace(mapping, remarks=(*mapping.remarks, warning(f"{_NOT_PARTED} {error}")))
    if sum(len(part.links) for part in parts) > MAX_SERIES:
        remark = Remark(f"{_NOT_PARTED} Those would have over {MAX_SERIES:,} lines.")
        return replace(mapping, remarks=(*mapping.remarks, remark))
    return replace(mapping, parts=parts) if len(parts) > 1 else mapping


def _warn_of_idle_entry(survey: Survey) -> list[Remark]:
    correction = survey.corrections.settings.get(Setting.PARTS)
    if correction is None or says_none(correction.text):
        return []
    text = (
        f"{_NOT_PARTED} Cell {correction.cell} asks for {quoted(correction.text)}, but the books "
        "have no sheets that add up, and no column of parts. Head that column Department."
    )
    return [warning(text)]


def _decide(
    survey: Survey, actuals: Actuals, mapping: BooksMapping, books: Books
) -> tuple[Decision | None, Callable[[], Iterator[Part]] | None]:
    ways: dict[str, Callable[[], Iterator[Part]]] = {}
    if sheets := [part.main.table.sheet.name for part in actuals.each_part()]:
        read_as, why = ", ".join(sheets), "The whole business is the sum of these sheets."
        ways[read_as] = partial(parts_on_sheets, survey, actuals, mapping, books)
    elif columns := actuals.part_columns:
        few = [column for column in columns if len(labels_of_parts(column)) <= MOST_PARTS]
        read_as, why = NONE, f"{quoted(columns[0].name)} names over {MOST_PARTS} parts."
        if few:
            read_as, why = few[0].name, "The column names a part of the business."
        for column in columns:
            ways[column.name] = partial(parts_in_list, survey.tables, column, mapping, books)
    else:
        return None, None
    choices = (*ways, NONE)
    if correction := survey.corrections.settings.get(Setting.PARTS):
        is_none, why = says_none(correction.text), CORRECTED
        read_as = NONE if is_none else correction.one_of(choices, "names no parts of these books")
    return Decision(read_as, why, choices), ways.get(read_as)
