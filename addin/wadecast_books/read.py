"""The one way from a workbook to the books."""

from dataclasses import dataclass, replace

from wadecast.errors import InputError
from wadecast_books.apply.books import with_parts
from wadecast_books.books.model import Books
from wadecast_books.doubt.check import Check, Checked, check_reading
from wadecast_books.doubt.known_figure import what_is_known
from wadecast_books.doubt.questions import keep_material_questions
from wadecast_books.doubt.second_source import SecondSource, find_second_source
from wadecast_books.doubt.settings import with_known_figure
from wadecast_books.doubt.trials import Trials
from wadecast_books.find.tables import refuse_long_table_at_a_glance
from wadecast_books.guess.archive.reading import (
    ArchiveReading,
    read_archive,
    read_archive_to_review,
    read_comparison_as_archive,
)
from wadecast_books.guess.parts.deciding import add_parts
from wadecast_books.mapping.corrections import Corrections
from wadecast_books.mapping.model import BooksMapping
from wadecast_books.mapping.sheet import MAPPING_SHEET, read_corrections
from wadecast_books.request import Purpose, Request
from wadecast_books.sheets.own_reports import point_away_from_reports
from wadecast_books.sheets.workbook import Workbook


@dataclass(frozen=True)
class Reading:
    """The mapping and the books, with what they were read from."""

    mapping: BooksMapping
    books: Books
    workbook: Workbook
    request: Request
    corrections: Corrections
    check: Check | None  # against the figure that the user knows
    confirmed_by: SecondSource | None  # for want of such a figure

    def whole_business(self) -> Workbook:
        """Return the workbook, pointing at the sheet that adds up this part and the others."""
        assert self.mapping.part_of
        sheet = self.workbook.require_sheet(self.mapping.part_of.group_sheet)
        return replace(self.workbook, named=sheet, clicked=None, selection=())

    def refusal(self, message: str) -> InputError:
        """Return an error about the actuals, which names their file and their sheet."""
        sheet = self.workbook.require_sheet(self.mapping.history.main.place.sheet)
        return self.workbook.refusal(sheet, InputError(message))


def read(workbook: Workbook, request: Request, corrections: Corrections | None = None) -> Reading:
    """Find the tables, guess a mapping, apply it, and try what is in doubt.

    Raises InputError if no table serves.
    `corrections` take the place of the workbook's own mapping sheet.
    """
    refuse_long_table_at_a_glance(workbook, request.purpose.most_periods)
    workbook = point_away_from_reports(workbook, request)
    corrections = corrections or read_corrections(
        [sheet.load() for sheet in workbook.kept(MAPPING_SHEET)]
    )
    trials = Trials(workbook, request, corrections)
    if request.purpose.takes_one_table:
        return _unchecked(trials, workbook, *_read_for_one_table_job(trials))
    if request.purpose is Purpose.REVIEW and (archive := read_archive_to_review(trials.survey())):
        return _review_with_archive(trials, workbook, archive)
    return _read_and_check(trials, workbook)


def _unchecked(trials: Trials, workbook: Workbook, mapping: BooksMapping, books: Books) -> Reading:
    request, corrections = trials.request, trials.corrections
    return Reading(mapping, books, workbook, request, corrections, check=None, confirmed_by=None)


def _read_and_check(trials: Trials, workbook: Workbook) -> Reading:
    request, corrections = trials.request, trials.corrections
    trial, check, target = _checked(trials, workbook)
    mapping = keep_material_questions(trials, trial, target.is_met_by if target else lambda _: True)
    confirmed_by = None
    if mapping.year:
        mapping = with_known_figure(mapping, trial, check)
        is_wanted = (check is None or check.is_accepted) and request.purpose is Purpose.YEAR
        confirmed_by = find_second_source(trials, trial) if is_wanted else None
    whole, mapping = mapping, add_parts(trial.survey, trial.actuals, mapping, trial.books)
    if mapping.remarks != whole.remarks:  # they say why there are no parts
        trial = trial.with_mapping(mapping)
    books = with_parts(trial.tables, mapping, trial.books)
    return Reading(mapping, books, workbook, request, corrections, check, confirmed_by)


def _read_for_one_table_job(trials: Trials) -> tuple[BooksMapping, Books]:
    if trials.request.purpose is not Purpose.ACTUAL_AND_FORECASTS:
        return trials.first()[:2]
    survey = trials.survey()
    return read_archive(survey) or read_comparison_as_archive(survey, *trials.first()[:2])


def _review_with_archive(trials: Trials, workbook: Workbook, archive: ArchiveReading) -> Reading:
    """Return the books with the archive's columns among their decisions, or else the archive.

    Read as books, an archive's own sheet would have its rounds added up, unless one is chosen.
    """
    first = trials.attempt(())
    main = first.mapping.history.main if first else None
    is_on_one_sheet = main and main.place.sheet == archive.mapping.history.main.place.sheet
    if not main or (is_on_one_sheet and not (main.columns and main.columns.conditions)):
        return _unchecked(trials, workbook, *archive)
    reading = _read_and_check(trials, workbook)
    decisions = {**archive.mapping.decisions, **reading.mapping.decisions}
    return replace(reading, mapping=replace(reading.mapping, decisions=decisions))


def _checked(trials: Trials, workbook: Workbook) -> Checked:
    """Return the reading to use: the first, unless a known figure shows another to be right."""
    request, first = trials.request, trials.first()
    figure, to = what_is_known(request, trials.corrections)
    if figure is None or (figure.cell and first.actuals.is_other_than_shown(trials.corrections)):
        return Checked(first)
    # The figure on the mapping sheet is for the whole books, which a job may not be reading.
    if first.mapping.year and not (figure.cell and first.mapping.chosen.is_narrowed):
        return check_reading(trials, first, figure, to)
    whole = Trials(
        workbook, replace(request, purpose=Purpose.REVIEW, actual=()), trials.corrections
    )
    as_whole = None if workbook.has_range_selected else whole.attempt(())
    if as_whole is None or as_whole.mapping.year is None:
        return Checked(first)
    changes = check_reading(whole, as_whole, figure, to).trial.changes
    return Checked((changes and trials.attempt(changes)) or first)
