"""What every guess starts from: the tables, the request and the user's corrections."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from wadecast.errors import InputError
from wadecast_books.apply.tables import read_table
from wadecast_books.find.sheet_labels import names_budget
from wadecast_books.find.table import Table
from wadecast_books.find.tables import Tables
from wadecast_books.guess.actuals.trial_balance import guess_trial_balance
from wadecast_books.guess.lists.surroundings import Surroundings
from wadecast_books.mapping.corrections import Correction, Corrections
from wadecast_books.mapping.settings import LIST_SETTINGS, Decision, Setting
from wadecast_books.mapping.tables import TableMapping
from wadecast_books.mapping.time_settings import typed_date_order, typed_periods
from wadecast_books.request import NoTableError, Request
from wadecast_books.sheets.kept_sheets import is_kept_sheet
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.statements.too_many_lines import require_few_series
from wadecast_books.tables.panel import Panel
from wadecast_books.words.text import plain

_MOST_BUDGET_ROWS = 5000  # that are searched for its labels


@dataclass(frozen=True, eq=False)
class MappedTable:
    """A table, the guess at how to read it, and the lines that this gives."""

    table: Table
    mapping: TableMapping
    decisions: Mapping[Setting, Decision]  # about a list's columns
    panel: Panel


# By the table and all else that the guess at it depends on.
MappedTables = dict[tuple[object, ...], MappedTable]


class Survey:
    def __init__(
        self, tables: Tables, corrections: Corrections, mapped: MappedTables, *, as_accounts: bool
    ) -> None:
        """With `as_accounts`, a list has one amount for each account, and not a series for each.

        `mapped` is shared with other surveys of these tables, so that no guess is made twice.
        """
        self.corrections, self._mapped, self._as_accounts = corrections, mapped, as_accounts
        settings, flags = corrections.settings, tables.request
        self.tables = tables.in_date_order(typed_date_order(settings.get(Setting.DATE_ORDER)))
        self.workbook = tables.workbook
        every = typed_periods(settings.get(Setting.PERIODS))
        self.request = replace(flags, every=flags.every or every)

    def under(self, corrections: Corrections, request: Request) -> "Survey":
        """Return a survey of the same tables, under other corrections and another request."""
        other = Survey(self.tables, corrections, self._mapped, as_accounts=self._as_accounts)
        other.request = request
        return other

    @property
    def periods_correction(self) -> Correction | None:
        """What is typed beside Periods, unless --every goes before it."""
        return None if self.tables.request.every else self.corrections.settings.get(Setting.PERIODS)

    def request_for(self, *, is_on_mapping_sheet: bool) -> Request:
        """Return the request, with the Periods typed unless those are for another table."""
        is_for_another = self.request.purpose.takes_one_table and not is_on_mapping_sheet
        return self.tables.request if is_for_another else self.request

    def map_table(
        self, table: Table, obeyed: Collection[Setting] = LIST_SETTINGS, *, obeys_by: bool = True
    ) -> MappedTable:
        """Guess how to read a table, under those corrections that are `obeyed`, and --by."""
        settings = {
            setting: correction
            for setting, correction in self.corrections.settings.items()
            if setting in obeyed
        }
        request = self.request_for(is_on_mapping_sheet=bool(obeyed))
        request = request if obeys_by else replace(request, by=())
        key = table, *settings.items(), request, self._as_accounts, self.named_budget
        if key not in self._mapped:
            mapping, decisions = self._guess(table, request, self._surroundings(table, settings))
            panel = read_table(self.tables, mapping)
            self._mapped[key] = MappedTable(table, mapping, decisions, panel)
        return self._mapped[key]

    def _guess(
        self, table: Table, request: Request, around: Surroundings
    ) -> tuple[TableMapping, Mapping[Setting, Decision]]:
        if table.is_list:
            # A statement need not wait for the many modules that read a list.
            from wadecast_books.guess.lists.reading import guess_list

            columns, decisions = guess_list(table.listing, request, around)
            return TableMapping(table.place, columns=columns), decisions
        if self._takes_every_line(table):
            require_few_series(table.layout)
        if request.by:
            raise NoTableError(
                f"{table.layout.area} has a line for each series already, so there is nothing for "
                "--by to group. Name the lines with --actual."
            )
        if around.as_accounts and (guessed := guess_trial_balance(table, around)):
            trial_balance, chart = guessed
            return TableMapping(table.place, trial_balance=trial_balance), {Setting.CHART: chart}
        return TableMapping(table.place), {}

    def _surroundings(self, table: Table, settings: Mapping[Setting, Correction]) -> Surroundings:
        if self.request.purpose.takes_one_table and not settings:
            return Surroundings()
        return Surroundings(
            as_accounts=self._as_accounts,
            corrections=Corrections(settings),
            other_sheets=tuple(
                sheet
                for sheet in self.workbook.sheets
                if sheet is not table.sheet and not is_kept_sheet(sheet.name)
            ),
            budget_labels=self._budget_labels if table.is_list else frozenset(),
            has_parts=self._has_parts(),
        )

    def _has_parts(self) -> bool:
        """Whether a ledger may be parted. Corrections need the lines that their sheet shows."""
        for entry in self.corrections.shown:
            if entry.is_setting and entry.name == Setting.ACCOUNT.value:
                return ", " not in entry.shown.text
        is_narrowed = self.request.actual or self.workbook.has_range_selected
        return self.request.purpose.wants_year and not is_narrowed

    def _takes_every_line(self, table: Table) -> bool:
        """Whether all of a statement's lines are to be forecast, as the user has chosen no part."""
        is_narrowed = table.grid.chosen_areas or self.request.actual or self.corrections.kinds
        return not (is_narrowed or self.request.purpose.takes_one_table)

    @cached_property
    def named_budget(self) -> Sheet | None:
        """The sheet that a flag or a correction names as the budget's."""
        if self.request.budget:
            return self.workbook.require_sheet(self.request.budget)
        correction = self.corrections.settings.get(Setting.BUDGET)
        if correction is None:
            return None
        texts = (
            correction.text,
            *(correction.text.rpartition(mark)[0].strip("'") for mark in "!:"),
        )
        return next(filter(None, map(self.workbook.sheet_named, texts)), None)

    @cached_property
    def _budget_labels(self) -> frozenset[str]:
        sheets = [sheet for sheet in self.workbook.visible if names_budget(sheet.name)]
        if len(sheets) == len(self.workbook.visible):
            sheets = []  # the actuals are on it too
        sheets = [sheet for sheet in sheets if not self.workbook.is_report(sheet)]
        labels: set[object] = set()
        for sheet in [self.named_budget] if self.named_budget else sheets:
            with suppress(InputError):  # which is told when the budget is read
                labels.update(*sheet.load().cells[:_MOST_BUDGET_ROWS])
        return frozenset(plain(label) for label in labels if isinstance(label, str)) - {""}
