"""The parts that have a sheet each. Each is read as it would be alone."""

from collections.abc import Iterator
from dataclasses import replace

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books.apply.books import make_books
from wadecast_books.apply.figures import apply_to_figures
from wadecast_books.books.model import Books
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.parts.links import Link, PartLines, link_lines
from wadecast_books.guess.series.all_series import choose_all_series
from wadecast_books.guess.survey import Survey
from wadecast_books.guess.whole_books import map_whole_books
from wadecast_books.mapping.corrections import BadCorrectionError, Correction, Corrections
from wadecast_books.mapping.model import BooksMapping, Part
from wadecast_books.mapping.recognising import current_names
from wadecast_books.mapping.settings import Setting
from wadecast_books.tables.panel import Line, Measure, Role

# What is typed beside these is about the whole business's own sheet.
_NOT_FOR_PARTS = (Setting.ACTUALS, Setting.BUDGET, Setting.BOTTOM_LINE, Setting.CASH, Setting.PARTS)


def parts_on_sheets(
    survey: Survey, actuals: Actuals, mapping: BooksMapping, books: Books
) -> Iterator[Part]:
    """Yield each part with its links. Raises InputError if one cannot be read beside the rest."""
    read = dict(
        _read_part(survey, part, mapping, books.calendar.season) for part in actuals.each_part()
    )
    inputs = [line for line in books.lines if _may_be_a_sum_of_parts(line)]
    lines = [part_lines for _, part_lines in read.values()]
    links = link_lines(inputs, books.table.grid, lines)
    terms: dict[str, dict[str, dict[str, int]]] = {name: {} for name in read}
    for line, link in links.items():
        for part, term, sign in link.terms if _holds(line, link) else ():
            terms[part.sheet].setdefault(line.name, {})[term.name] = sign
    for name, (own, part_lines) in read.items():
        yield Part(name, own, part_lines.offset, terms[name])


def _may_be_a_sum_of_parts(line: Line) -> bool:
    is_worked_out = line.parts or line.roll or line.measure is Measure.RATIO
    return line.role is Role.HISTORY and not (is_worked_out or line.left_out)


def _holds(line: Line, link: Link) -> bool:
    """A name is enough for an income or a cost, as what the parts lack of it is shown apart."""
    return link.is_stated or link.agrees or bool(line.kind.effect and not line.share)


def _read_part(
    whole_survey: Survey, actuals: Actuals, whole: BooksMapping, season: int | None
) -> tuple[str, tuple[BooksMapping, PartLines]]:
    name, survey = actuals.main.table.sheet.name, _survey_for(actuals, whole_survey, whole)
    try:
        mapping = _map_part(survey, actuals)
        panel = apply_to_figures(survey.tables, mapping)
        mapping = replace(mapping, chosen=choose_all_series(panel, mapping, survey.request))
    except InputError as error:
        raise InputError(f"Sheet {quoted(name)} could not be read. {error}") from None
    year, own = whole.year, mapping.year
    assert year is not None
    assert own is not None
    # A part that closed before this year has an earlier one of its own.
    years_ago, length = (year.number or 0) - (own.number or 0), len(year.labels[year.periods])
    if years_ago < 0 or panel.calendar.season != season:
        raise InputError(f"Sheet {quoted(name)} does not have the same periods as the rest.")
    if years_ago:
        mapping = replace(mapping, budget=None, last_year=None)
    offset = len(year.labels) - len(own.labels) - years_ago * length
    return name, (mapping, PartLines(name, make_books(survey.tables, mapping, panel).lines, offset))


def _map_part(survey: Survey, actuals: Actuals) -> BooksMapping:
    try:
        return map_whole_books(survey, actuals, for_year=True)
    except BadCorrectionError:  # its sheet stops before the whole business's last actual
        settings = dict(survey.corrections.settings)
        settings.pop(Setting.LAST_ACTUAL, None)
        own = survey.under(replace(survey.corrections, settings=settings), survey.request)
        return map_whole_books(own, actuals, for_year=True)


def _survey_for(part: Actuals, survey: Survey, whole: BooksMapping) -> Survey:
    """Return a survey in which the part has the whole business's year and its lines' kinds."""
    typed = survey.corrections
    settings = {key: entry for key, entry in typed.settings.items() if key not in _NOT_FOR_PARTS}
    for setting in (Setting.LAST_ACTUAL, Setting.YEAR_END):
        if read_as := whole.decisions[setting].read_as:
            settings[setting] = Correction(read_as, cell="")
    kinds, matches = (
        {name: entries[name] for name in current_names(entries, part.main.panel.lines)}
        for entries in (typed.kinds, typed.matches)
    )
    return survey.under(
        Corrections(settings, kinds, matches),
        replace(survey.request, actual=(), budget=None, last_actual=None),
    )
