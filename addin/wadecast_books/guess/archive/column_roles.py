"""Gives each column of an archive at most one role, and keeps the decisions."""

from collections.abc import Iterable
from typing import NamedTuple

from wadecast_books.guess.lists.typed import NONE, columns_named, names_of, says_none
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.mapping.candidates import Basis, Candidate, decide
from wadecast_books.mapping.corrections import CORRECTED, Corrections
from wadecast_books.mapping.settings import ARCHIVE_SETTINGS, Decision, Setting

_QUESTIONS = {
    Setting.MADE_COLUMN: "Which column says when each forecast was made?",
    Setting.PERIOD_COLUMN: "Which column gives the period that each forecast is for?",
    Setting.LEAD_COLUMN: "Which column says how many periods ahead each forecast is?",
    Setting.FORECASTER_COLUMN: "Which column says whose forecast each row is?",
    Setting.ACTUAL_COLUMN: "Which column holds the actuals?",
    Setting.VALUE_COLUMNS: "Which column holds the forecasts?",
}


class Option(NamedTuple):
    columns: list[ListColumn]
    basis: Basis
    why: str


_NO_COLUMN = Option([], Basis.STATED, "No column gives it.")


class ColumnRoles:
    def __init__(
        self, columns: list[ListColumn], corrections: Corrections, unoffered: list[ListColumn]
    ) -> None:
        self._columns = columns
        self._choices = (*(column.name for column in columns if column not in unoffered), NONE)
        self.decisions: dict[Setting, Decision] = {}
        self.typed = {
            setting: self._read_correction(corrections, setting)
            for setting in ARCHIVE_SETTINGS
            if setting in corrections.settings
        }
        self._taken = {column for named in self.typed.values() for column in named}
        self._headed: set[Setting] = set()

    def is_headed(self, setting: Setting) -> bool:
        """Whether a column has this role because the table says so."""
        return setting in self._headed

    def take(self, columns: Iterable[ListColumn]) -> None:
        """Set aside columns whose role no setting shows."""
        self._taken.update(columns)

    def _read_correction(self, corrections: Corrections, setting: Setting) -> list[ListColumn]:
        correction, columns = corrections.settings[setting], self._columns
        named = [] if says_none(correction.text) else columns_named(columns, correction.text)
        takes_several = setting in (Setting.LINE_COLUMNS, Setting.VALUE_COLUMNS)
        if named is None or (len(named) > 1 and not takes_several):
            choices = [*(column.name for column in columns), NONE]
            raise correction.refusal("is no column of the archive", choices)
        return named

    def choose(self, setting: Setting, options: Iterable[Option]) -> list[ListColumn]:
        """Return the columns that the user typed, or else the best option's; and take them."""
        if setting in self.typed:
            weighed = [Option(self.typed[setting], Basis.USER, CORRECTED)]
        else:
            weighed = [option for option in options if self._taken.isdisjoint(option.columns)]
        best = max(weighed, key=lambda option: option.basis, default=_NO_COLUMN)
        # Without a trial of each, only a candidate of the winner's own rank is worth a question.
        candidates = [
            Candidate(names_of(option.columns) or NONE, option.basis, option.why)
            for option in weighed or [best]
            if option.basis is best.basis
        ]
        self.decisions[setting] = decide(candidates, self._choices, _QUESTIONS.get(setting, ""))
        if best.columns and best.basis is Basis.STATED:
            self._headed.add(setting)
        self._taken.update(best.columns)
        return best.columns

    def choose_one(self, setting: Setting, options: Iterable[Option]) -> ListColumn | None:
        return next(iter(self.choose(setting, options)), None)

    def free(self, columns: Iterable[ListColumn]) -> list[ListColumn]:
        return [column for column in columns if column not in self._taken]
