"""Readings of one workbook, each with a few changes to what was guessed."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from wadecast.errors import InputError
from wadecast_books.apply.books import apply_mapping, make_books
from wadecast_books.apply.figures import apply_to_figures
from wadecast_books.books.model import Books
from wadecast_books.find.tables import Tables
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.actuals.search import ActualsSearch
from wadecast_books.guess.mapping import choose_lines, guess_mapping
from wadecast_books.guess.survey import MappedTables, Survey
from wadecast_books.mapping.corrections import Correction, Corrections
from wadecast_books.mapping.model import BooksMapping
from wadecast_books.mapping.settings import LIST_SETTINGS, Setting
from wadecast_books.request import NoTableError, Request
from wadecast_books.sheets.kept_sheets import BadEntryError
from wadecast_books.sheets.workbook import Workbook


class Change(NamedTuple):
    """An answer for a setting or a line, as the user could type it on the mapping sheet."""

    subject: Setting | str
    answer: str


class Trial(NamedTuple):
    mapping: BooksMapping
    books: Books
    survey: Survey
    actuals: Actuals
    changes: tuple[Change, ...] = ()

    @property
    def tables(self) -> Tables:
        return self.survey.tables

    def with_mapping(self, mapping: BooksMapping) -> "Trial":
        return self._replace(mapping=mapping, books=apply_mapping(self.tables, mapping))


class Trials:
    """A change is tried as a correction, so whatever is offered to the user works when typed."""

    def __init__(self, workbook: Workbook, request: Request, corrections: Corrections) -> None:
        self.request, self.corrections = request, corrections
        self.tables = Tables(workbook, request)
        self._mapped: MappedTables = {}
        self._tried: dict[frozenset[Change], Trial | None] = {}

    def first(self) -> Trial:
        """Return the reading as it is guessed. Raises InputError if no table serves."""
        return self._read(())

    def attempt(self, changes: Iterable[Change]) -> Trial | None:
        """Return the reading with these changes, or None if the books cannot be read so."""
        changes = tuple(changes)
        key = frozenset(changes)
        if key not in self._tried:
            try:
                self._tried[key] = self._read(changes)
            except InputError:
                self._tried[key] = None
        return self._tried[key]

    def survey(self) -> Survey:
        """Return what a guess at an archive starts from. Its lists are series, and no accounts."""
        return Survey(self.tables, self.corrections, self._mapped, as_accounts=False)

    def has_tried(self, changes: Iterable[Change]) -> bool:
        return frozenset(changes) in self._tried

    def names_list(self, name: str) -> bool | None:
        """Whether the table of this name is a list. None if the first reading met no such table."""
        tables = (mapped.table for mapped in self._mapped.values())
        return next((table.is_list for table in tables if table.name == name), None)

    def _read(self, changes: tuple[Change, ...]) -> Trial:
        corrections = _with_changes(self.corrections, changes)
        as_accounts = _takes_lists_as_accounts(self.request, self.corrections)
        try:
            trial = self._read_likeliest(corrections, as_accounts=as_accounts)
        except InputError as error:
            if isinstance(error, BadEntryError) or not (as_accounts and self.request.actual):
                raise
            # The flag may name a column of a list that is not its amount.
            trial = self._read_likeliest(corrections, as_accounts=False)
        return trial._replace(changes=changes)

    def _read_likeliest(self, corrections: Corrections, *, as_accounts: bool) -> Trial:
        survey = Survey(self.tables, corrections, self._mapped, as_accounts=as_accounts)
        tables, search = survey.tables, ActualsSearch(survey)
        for actuals in search:
            try:
                mapping = guess_mapping(survey, actuals)
                panel = apply_to_figures(tables, mapping)
                chosen = choose_lines(panel, mapping, actuals, survey.request)
            except NoTableError as error:
                search.pass_over(actuals.main.table.sheet, error)
            except BadEntryError:
                raise
            except InputError as error:
                raise survey.workbook.refusal(actuals.main.table.sheet, error) from None
            else:
                mapping = replace(mapping, chosen=chosen)
                return Trial(mapping, make_books(tables, mapping, panel), survey, actuals)
        raise search.refusal()


def _with_changes(corrections: Corrections, changes: Iterable[Change]) -> Corrections:
    """Return what binds the guesses. The known figure does not: it is held against them."""
    settings, kinds = dict(corrections.settings), dict(corrections.kinds)
    for setting in (Setting.KNOWN_FIGURE, Setting.KNOWN_TO):
        settings.pop(setting, None)
    for subject, answer in changes:
        if isinstance(subject, Setting):
            settings[subject] = Correction(answer, cell="")
        else:
            kinds[subject] = Correction(answer, cell="")
    return replace(corrections, settings=settings, kinds=kinds)


def _takes_lists_as_accounts(request: Request, corrections: Corrections) -> bool:
    """Whether a list is read as the mapping sheet shows it, and not as a series for each amount."""
    if request.purpose.takes_one_table:
        return any(setting in corrections.settings for setting in LIST_SETTINGS)
    return request.purpose.wants_year or corrections.has_sheet or request.has_assumptions
