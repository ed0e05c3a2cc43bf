"""Which columns of an archive give the line, the forecaster, the round, the period and value."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wadecast_books import words
from wadecast_books.find.headed import HeadedTable
from wadecast_books.guess.archive.column_figures import (
    are_alike,
    find_version,
    is_told_by,
    like_the_actual,
    only_groups,
    telling_apart,
    weigh_triangle,
    weigh_two_dates,
)
from wadecast_books.guess.archive.column_kinds import (
    ColumnKinds,
    actual_labels_in,
    heading_of,
    holds_rounds,
    is_headed_as_made,
    is_lead,
    names_rows,
)
from wadecast_books.guess.archive.column_roles import ColumnRoles, Option
from wadecast_books.guess.archive.round_labels import date_in, is_plainly_a_round
from wadecast_books.guess.lists.amount_columns import role_of_column
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.mapping.archive import ArchiveColumns, Headings, SheetName
from wadecast_books.mapping.candidates import Basis
from wadecast_books.mapping.corrections import Corrections
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.periods.labels import readings
from wadecast_books.remarks import Remark, remarks_listing
from wadecast_books.tables.panel import Role
from wadecast_books.tables.versions import version_of
from wadecast_books.words.meanings import is_summary, names_actual, names_periods


class GuessedColumns(NamedTuple):
    mapping: ArchiveColumns
    decisions: dict[Setting, Decision]
    remarks: list[Remark]
    # A heading or the user says that it has rounds or leads, so it can be read in no other way.
    is_stated: bool
    is_in_doubt: bool  # it is unclear which column is which


class _Times(NamedTuple):
    """The fields are those of ArchiveColumns."""

    period: ListColumn | None
    years: ListColumn | None
    made: ListColumn | None
    made_years: ListColumn | None
    lead: ListColumn | None
    headings: Headings
    across: list[ListColumn]  # the columns that are headed by periods or leads
    is_one_round: bool  # which the sheet's name gives

    @property
    def columns(self) -> list[ListColumn]:
        return list(filter(None, (self.period, self.made, self.lead, self.years, self.made_years)))

    @property
    def has_rounds(self) -> bool:
        return bool(self.made or self.lead) or self.is_one_round or self.headings is Headings.LEADS


class ColumnGuesser:
    """Takes the columns one role at a time, so that none has two."""

    def __init__(
        self, table: HeadedTable, corrections: Corrections, *, is_among_rounds: bool
    ) -> None:
        """`is_among_rounds` says that several sheets are named as rounds."""
        self._table, self._kinds = table, ColumnKinds(table)
        self._is_named_as_round = is_among_rounds and is_plainly_a_round(table.grid.sheet)
        figures = self._kinds.figures
        self._periods_across = [column for column in figures if date_in(column.heading)] or [
            column for column in figures if readings(column.heading)
        ]
        self._roles = ColumnRoles(table.columns, corrections, unoffered=self._periods_across[1:])

    def guess(self, only_line: str) -> GuessedColumns | None:
        """Return the columns, or None unless they make an archive that only they can give."""
        times = self._choose_times()
        mapping = times and self._choose_the_rest(times, only_line)
        if not mapping:
            return None
        roles = self._roles
        # A ledger too has two dates, or one that is headed Created.
        is_of_forecasts = bool(mapping.actual or mapping.actual_labels) or any(
            words.FORECAST.found_in(heading) or words.FORECASTER.is_all_of(heading)
            for heading in self._table.headings
        )
        is_dated = roles.is_headed(Setting.MADE_COLUMN) or roles.is_headed(Setting.LEAD_COLUMN)
        decisions = {each: roles.decisions[each] for each in Setting if each in roles.decisions}
        return GuessedColumns(
            mapping,
            decisions,
            self._remark_on_unused(),
            is_stated=bool(roles.typed) or (is_of_forecasts and is_dated),
            is_in_doubt=any(decision.question for decision in decisions.values()),
        )

    def _choose_times(self) -> _Times | None:
        """Return what gives the periods and the rounds, or None if nothing gives the periods."""
        kinds, roles = self._kinds, self._roles
        years = kinds.years_of_headings(self._periods_across)
        roles.take(filter(None, [years, *kinds.years.values()]))
        made = roles.choose_one(Setting.MADE_COLUMN, self._made_options())
        period = roles.choose_one(Setting.PERIOD_COLUMN, self._period_options())
        lead = roles.choose_one(Setting.LEAD_COLUMN, _as_headed(kinds.leads, "the lead"))
        leads_across = [column for column in kinds.figures if is_lead(column.heading)]
        headings, across = Headings.FORECASTERS, []
        if period is None and len(self._periods_across) > 1:
            headings, across = Headings.PERIODS, self._periods_across
        elif len(leads_across) > 1 and not lead and (made or any(map(_has_words, leads_across))):
            headings, across = Headings.LEADS, leads_across
        times = _Times(
            period=period,
            years=kinds.years.get(period) if period else years,
            made=made,
            made_years=kinds.years.get(made) if made else None,
            lead=lead,
            headings=headings,
            across=across,
            is_one_round=self._is_named_as_round and not (made or lead or across),
        )
        has_periods = period or (made and lead) or (across and (times.has_rounds or years))
        return times if has_periods else None

    def _choose_the_rest(self, times: _Times, only_line: str) -> ArchiveColumns | None:
        roles, period, across = self._roles, times.period, times.across
        version, beside_it = find_version(roles.free(self._kinds.labels)) or (None, None)
        roles.take(filter(None, [version]))
        actual = roles.choose_one(Setting.ACTUAL_COLUMN, self._actual_options(across))
        forecaster = roles.choose_one(
            Setting.FORECASTER_COLUMN,
            [Option([beside_it], Basis.FIGURES, "It tells only the forecasts apart.")]
            if beside_it
            else self._forecaster_options(period, actual, times.columns),
        )
        keys = [*times.columns, *filter(None, [forecaster, version])]
        lines = roles.choose(Setting.LINE_COLUMNS, [self._line_option(keys)])
        marked = filter(None, (version, forecaster, times.made))
        actual_labels = frozenset(label for column in marked for label in actual_labels_in(column))
        is_long = bool(forecaster or actual_labels)
        if not (actual or is_long or across) and times.has_rounds and period:
            steady = self._unheaded_actuals([period, *lines])
            actual = roles.choose_one(Setting.ACTUAL_COLUMN, steady)
        options = self._value_options(across, actual, is_long=is_long)
        values = roles.choose(Setting.VALUE_COLUMNS, options)

        has_rounds = times.has_rounds or sum(is_plainly_a_round(c.heading) for c in values) > 1
        # Read as books, each further column would be a further series of every line.
        has_workings = bool(lines and roles.free(self._kinds.figures)) and not any(
            map(names_rows, lines)
        )
        has_rivals = bool(actual or actual_labels) and bool(
            roles.typed
            or (across and forecaster)
            or has_workings
            or _has_named_rivals(lines, forecaster, values)
        )
        # Headings that come again for each line have its name above them, as in any books.
        is_repeated = actual and self._table.headings.count(actual.heading) > 1 and not roles.typed
        if is_repeated or not values or not (has_rounds or has_rivals):
            return None
        return ArchiveColumns(
            sheet=self._table.grid.sheet,
            area=self._table.within,
            values=tuple(column.name for column in values),
            headings=times.headings,
            lines=tuple(column.name for column in lines),
            forecaster=_name(forecaster),
            made=_name(times.made),
            made_years=_name(times.made_years),
            lead=_name(times.lead),
            period=_name(period),
            years=_name(times.years),
            actual=_name(actual),
            version=_name(version),
            actual_labels=actual_labels,
            only_line=only_line,
            sheet_name=SheetName.ROUND if times.is_one_round else SheetName.NOTHING,
        )

    def _remark_on_unused(self) -> list[Remark]:
        unused = self._roles.free(self._kinds.figures)
        workings = [
            column
            for column in unused
            if role_of_column(column) in (Role.VARIANCE, Role.RUNNING) or is_summary(column.heading)
        ]
        return remarks_listing(
            "Left out, as workings", [c.located for c in workings]
        ) + remarks_listing(
            "Left out, as they do not look like forecasts of the actual",
            [column.located for column in unused if column not in workings],
            doubtful=True,
            closing=f"To use one, add it to {Setting.VALUE_COLUMNS.value} on the mapping sheet.",
        )

    def _made_options(self) -> Iterator[Option]:
        kinds = self._kinds
        headed = [c for c in kinds.times + kinds.labels if is_headed_as_made(heading_of(c))]
        # "Round" beside "Submitted" says the same, and a date says it better than a name.
        headed = [column for column in headed if column in kinds.times] or headed
        for column in headed[:1] + [c for c in headed[1:] if not are_alike(c, headed[0])]:
            yield Option([column], Basis.STATED, "It is headed as when the forecast was made.")
        if headed:
            return
        for column in kinds.times + kinds.labels:
            marks_actuals = column in kinds.times and actual_labels_in(column)
            if marks_actuals or (column in kinds.labels and holds_rounds(column)):
                yield Option([column], Basis.STATED, "Its labels name rounds.")
        times = self._roles.free(kinds.times)
        has_actual = any(map(_is_headed_as_actual, kinds.figures))
        if len(times) == 1 and len(self._periods_across) > 1 and not has_actual:
            yield from weigh_triangle(times[0], self._periods_across)
        elif len(times) == 2 and set(times) == kinds.years.keys():
            is_told = any(words.TARGET.found_in(heading_of(column)) for column in times)
            why = "It has a year of its own, and the other such column gives the period."
            for column in (c for c in times if not words.TARGET.found_in(heading_of(c))):
                yield Option([column], Basis.STATED if is_told else Basis.ASSUMED, why)
        elif len(times) == 2 and not kinds.years:
            yield from weigh_two_dates(*times)

    def _period_options(self) -> Iterator[Option]:
        """Yield the finest column of periods. Others are mostly its quarter or its year."""
        kinds = self._kinds
        times = [c for c in self._roles.free(kinds.times) if not is_headed_as_made(heading_of(c))]
        times = [column for column in times if words.TARGET.found_in(heading_of(column))] or times
        times.sort(key=lambda column: -len(column.distinct))
        for column in times[:1] + [c for c in times[1:] if not is_told_by([times[0]], c)]:
            is_headed = names_periods(column.heading) or words.PERIOD.found_in(column.heading)
            yield Option(
                [column], Basis.STATED if is_headed else Basis.FIGURES, "It holds periods."
            )

    def _actual_options(self, across: Sequence[ListColumn]) -> list[Option]:
        headed = [c for c in self._kinds.figures if c not in across and _is_headed_as_actual(c)]
        exact = [column for column in headed if words.ACTUAL.is_all_of(column.heading)]
        return _as_headed(exact or headed, "the actual")

    def _unheaded_actuals(self, keys: Sequence[ListColumn]) -> Iterator[Option]:
        """Yield each column that gives one figure for a line and period, whatever the round."""
        figures = self._roles.free(self._kinds.figures)
        steady = [column for column in figures if is_told_by(keys, column)]
        if 0 < len(steady) < len(figures):
            why = "No heading says Actual, but it is the same in every round."
            yield from (Option([column], Basis.NAME, why) for column in steady)
            yield Option([], Basis.NAME, why)

    def _forecaster_options(
        self, period: ListColumn | None, actual: ListColumn | None, times: list[ListColumn]
    ) -> Iterator[Option]:
        labels = [
            column for column in self._roles.free(self._kinds.labels) if len(column.distinct) > 1
        ]
        marking = [column for column in labels if actual_labels_in(column)]
        headed = [c for c in self._kinds.labels if words.FORECASTER.found_in(heading_of(c))]
        # "Model" may as well be a product, and then has actuals of its own.
        if actual and period:
            apart = telling_apart(labels, times)
            sharing = [
                column
                for column in apart
                if not only_groups(column, apart)
                and is_told_by([period, *(other for other in apart if other is not column)], actual)
            ]
            headed = [column for column in headed if column in sharing or column not in apart]
            why = "Its labels share one actual for each line and period."
            yield from (Option([column], Basis.FIGURES, why) for column in sharing)
        elif marking:
            headed = [column for column in headed if column in marking]
            yield from (Option([c], Basis.FIGURES, "It marks rows as actuals.") for c in marking)
        else:
            apart = telling_apart(labels, times)
            unknown = [
                c
                for c in apart
                if not (words.FORECAST_LINE.found_in(heading_of(c)) or only_groups(c, apart))
            ]
            why = "No heading says whether its labels are forecasters or lines."
            fewest_first = [Option([column], Basis.ASSUMED, why) for column in unknown[::-1]]
            no_column = [Option([], Basis.ASSUMED, why)] if unknown else []
            yield from fewest_first + no_column if len(apart) > 1 else no_column + fewest_first
        yield from _as_headed(headed, "the forecaster")

    def _line_option(self, keys: Sequence[ListColumn]) -> Option:
        labels = self._roles.free(self._kinds.labels)
        if needed := telling_apart(labels, keys):
            in_order = sorted(needed, key=lambda column: column.line)
            return Option(in_order, Basis.FIGURES, "It tells the rows of a period apart.")
        headed = [c for c in labels if words.FORECAST_LINE.is_all_of(heading_of(c))]
        return Option(headed[:1], Basis.STATED, "The archive has one line.")

    def _value_options(
        self, across: list[ListColumn], actual: ListColumn | None, *, is_long: bool
    ) -> list[Option]:
        if across:
            return [Option(across, Basis.STATED, "They are headed by their periods or leads.")]
        columns = self._roles.free(self._kinds.figures)
        if actual:
            columns = like_the_actual(columns, actual)
        else:
            columns = [c for c in columns if role_of_column(c) in (Role.HISTORY, Role.PLAN)]
        if not is_long:
            return [Option(columns, Basis.FIGURES, "Each holds one forecaster's figures.")]
        return [
            Option(
                [column], Basis.STATED if _names_value(column) else Basis.NAME, "It holds figures."
            )
            for column in columns
        ]


def _name(column: ListColumn | None) -> str | None:
    return column.name if column else None


def _as_headed(columns: Iterable[ListColumn], role: str) -> list[Option]:
    return [Option([column], Basis.STATED, f"It is headed as {role}.") for column in columns]


def _is_headed_as_actual(column: ListColumn) -> bool:
    is_other = words.FORECAST.found_in(column.heading) or words.DERIVED.found_in(column.heading)
    return names_actual(column.heading) and not is_other


def _names_value(column: ListColumn) -> bool:
    return words.FORECAST.found_in(column.heading) or words.PLAIN_VALUE.found_in(column.heading)


def _has_words(column: ListColumn) -> bool:
    """Whether a lead's heading is such as "Lag 1" or "M+1". 1 and H1 may number methods."""
    return len(column.heading) > 2 and not column.heading.isdecimal()


def _has_named_rivals(
    lines: Sequence[ListColumn], forecaster: ListColumn | None, values: Sequence[ListColumn]
) -> bool:
    """Whether a list without rounds has forecasters that the reading of books would not know."""
    names = forecaster.texts if forecaster else [column.heading for column in values if lines]
    return not all(version_of(name) for name in names if name)
