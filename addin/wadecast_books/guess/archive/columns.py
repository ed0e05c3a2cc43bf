"""Which columns of an archive give the line, the forecaster, the round, the period and value."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.find.headed import HeadedTable
from wadecast_books.guess.archive.column_kinds import (
    ColumnKinds,
    actual_labels_in,
    heading_of,
    holds_rounds,
    is_headed_as_made,
    is_lead,
)
from wadecast_books.guess.archive.round_labels import date_in, is_plainly_a_round
from wadecast_books.guess.lists.amount_columns import role_of_column
from wadecast_books.guess.lists.typed import NONE, columns_named, names_of, says_none
from wadecast_books.ledgers.columns import ListColumn, latest_rows
from wadecast_books.ledgers.groups import agreement, count_keys, keys_of
from wadecast_books.ledgers.numbers import read_numbers
from wadecast_books.mapping.archive import ArchiveColumns, Headings, SheetName
from wadecast_books.mapping.candidates import Basis, Candidate, decide
from wadecast_books.mapping.corrections import CORRECTED, Corrections
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.periods.labels import readings
from wadecast_books.periods.spans import day_of
from wadecast_books.remarks import Remark, remarks_listing
from wadecast_books.tables.panel import Indexes, Role
from wadecast_books.tables.versions import version_of
from wadecast_books.words.meanings import is_summary, names_actual, names_periods

_NEARLY_ALWAYS = 0.95
_OTHER_SCALE = 5  # a forecast is seldom so many times larger or smaller than the actual
_DAYS_IN_A_MONTH = 31  # a round dated within its own period may seem later than it
_ROWS_TRIED = 20_000  # the first, for what the figures show of a column
_QUESTIONS = {
    Setting.MADE_COLUMN: "Which column says when each forecast was made?",
    Setting.PERIOD_COLUMN: "Which column gives the period that each forecast is for?",
    Setting.LEAD_COLUMN: "Which column says how many periods ahead each forecast is?",
    Setting.FORECASTER_COLUMN: "Which column says whose forecast each row is?",
    Setting.ACTUAL_COLUMN: "Which column holds the actuals?",
    Setting.VALUE_COLUMNS: "Which column holds the forecasts?",
}


class _Option(NamedTuple):
    columns: list[ListColumn]
    basis: Basis
    why: str


class GuessedColumns(NamedTuple):
    mapping: ArchiveColumns
    decisions: dict[Setting, Decision]
    remarks: list[Remark]
    # A heading or the user says that it has rounds or leads, so it can be read in no other way.
    is_stated: bool
    is_in_doubt: bool  # it is unclear which column is which


class ColumnGuesser:
    """Takes the columns one role at a time, so that none has two."""

    def __init__(
        self, table: HeadedTable, corrections: Corrections, *, is_among_rounds: bool
    ) -> None:
        self._is_among_rounds = is_among_rounds  # other sheets are named as rounds too
        self._table, self._corrections, self._kinds = table, corrections, ColumnKinds(table)
        self._decisions: dict[Setting, Decision] = {}
        self._named_by: ListColumn | None = None  # the forecasters, beside a column of versions
        self._bases: dict[Setting, Basis] = {}
        self._typed = {
            setting: self._read_correction(setting)
            for setting in (*_QUESTIONS, Setting.LINE_COLUMNS)
            if setting in corrections.settings
        }
        self._taken = {column for columns in self._typed.values() for column in columns}
        self._across = [column for column in self._kinds.figures if date_in(column.heading)]
        self._across = self._across or [c for c in self._kinds.figures if readings(c.heading)]

    def guess(self, only_line: str) -> GuessedColumns | None:
        """Return the columns, or None unless they make an archive that only they can give."""
        kinds = self._kinds
        years = kinds.years_of_headings(self._across)
        self._taken.update(filter(None, [years, *kinds.years.values()]))
        made = self._choose_one(Setting.MADE_COLUMN, self._made_options())
        period = self._choose_one(Setting.PERIOD_COLUMN, self._period_options())
        lead = self._choose_one(Setting.LEAD_COLUMN, _as_headed(kinds.leads, "the lead"))
        leads_across = [column for column in kinds.figures if is_lead(column.heading)]
        headings, across = Headings.FORECASTERS, []
        if period is None and len(self._across) > 1:
            headings, across = Headings.PERIODS, self._across
        elif len(leads_across) > 1 and not lead and (made or any(map(_has_words, leads_across))):
            headings, across = Headings.LEADS, leads_across
        is_dated = bool(made or lead) or headings is Headings.LEADS
        is_one_round = not (is_dated or across) and is_plainly_a_round(self._table.grid.sheet)
        is_dated |= is_one_round and self._is_among_rounds
        if not (period or across or (made and lead)) or not (period or is_dated or years):
            return None
        times = [column for column in (period, made, lead) if column]
        years = kinds.years.get(period) if period else years
        made_years = kinds.years.get(made) if made else None
        times += filter(None, [years, made_years])
        version = self._take_version()
        actual = self._choose_one(Setting.ACTUAL_COLUMN, self._actual_options(across))
        forecaster = self._choose_one(
            Setting.FORECASTER_COLUMN, self._forecaster_options(period, actual, times)
        )
        keys = [*times, *filter(None, [forecaster, version])]
        lines = self._choose(Setting.LINE_COLUMNS, [self._line_option(keys)])
        actual_labels = frozenset(
            label
            for column in (version, forecaster, made)
            if column
            for label in actual_labels_in(column)
        )
        is_long = bool(forecaster or actual_labels)
        if not (actual or is_long or across) and is_dated and period:
            steady = self._unheaded_actuals([period, *lines])
            actual = self._choose_one(Setting.ACTUAL_COLUMN, steady)
        options = self._value_options(across, actual, is_long=is_long)
        values = self._choose(Setting.VALUE_COLUMNS, options)
        has_rounds = sum(is_plainly_a_round(column.heading) for column in values) > 1
        if not values or not (
            is_dated
            or has_rounds
            or self._typed
            or (across and forecaster)
            or _is_only_archive(lines, forecaster, values)
        ):
            return None
        if not (is_dated or has_rounds or actual or actual_labels):
            return None
        # Headings that come again for each line have its name above them, as in any books.
        if actual and self._table.headings.count(actual.heading) > 1 and not self._typed:
            return None
        mapping = ArchiveColumns(
            sheet=self._table.grid.sheet,
            area=self._table.within,
            values=tuple(column.name for column in values),
            headings=headings,
            lines=tuple(column.name for column in lines),
            forecaster=_name(forecaster),
            made=_name(made),
            made_years=_name(made_years),
            lead=_name(lead),
            period=_name(period),
            years=_name(years),
            actual=_name(actual),
            version=_name(version),
            actual_labels=actual_labels,
            only_line=only_line,
            sheet_name=SheetName.ROUND if is_one_round and is_dated else SheetName.NOTHING,
        )
        # A ledger too has two dates, or one that is headed Created.
        is_of_forecasts = bool(actual or actual_labels) or any(
            words.FORECAST.found_in(heading) or words.FORECASTER.is_all_of(heading)
            for heading in self._table.headings
        )
        is_stated = is_of_forecasts and any(
            column and self._bases[setting] is Basis.STATED
            for setting, column in ((Setting.MADE_COLUMN, made), (Setting.LEAD_COLUMN, lead))
        )
        return GuessedColumns(
            mapping,
            {
                setting: self._decisions[setting]
                for setting in Setting
                if setting in self._decisions
            },
            self._remark_on_unused(),
            is_stated=is_stated or bool(self._typed),
            is_in_doubt=any(each.question for each in self._decisions.values()),
        )

    def _remark_on_unused(self) -> list[Remark]:
        unused = self._free(self._kinds.figures)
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

    @property
    def _choices(self) -> tuple[str, ...]:
        columns = (column for column in self._table.columns if column not in self._across[1:])
        return (*(column.name for column in columns), NONE)

    def _read_correction(self, setting: Setting) -> list[ListColumn]:
        correction, columns = self._corrections.settings[setting], self._table.columns
        named = [] if says_none(correction.text) else columns_named(columns, correction.text)
        takes_several = setting in (Setting.LINE_COLUMNS, Setting.VALUE_COLUMNS)
        if named is None or (len(named) > 1 and not takes_several):
            choices = [*(column.name for column in columns), NONE]
            raise correction.refusal("is no column of the archive", choices)
        return named

    def _choose(self, setting: Setting, options: Iterable[_Option]) -> list[ListColumn]:
        """Return the columns that the user typed, or else the best option's; and take them."""
        if setting in self._typed:
            weighed = [_Option(self._typed[setting], Basis.USER, CORRECTED)]
        else:
            weighed = [option for option in options if self._taken.isdisjoint(option.columns)]
        best = max(weighed, key=lambda option: option.basis, default=_NO_COLUMN)
        # Without a trial of each, only a candidate of the winner's own rank is worth a question.
        candidates = [
            Candidate(names_of(option.columns) or NONE, option.basis, option.why)
            for option in weighed or [best]
            if option.basis is best.basis
        ]
        self._decisions[setting] = decide(candidates, self._choices, _QUESTIONS.get(setting, ""))
        self._bases[setting] = best.basis
        self._taken.update(best.columns)
        return best.columns

    def _choose_one(self, setting: Setting, options: Iterable[_Option]) -> ListColumn | None:
        return next(iter(self._choose(setting, options)), None)

    def _free(self, columns: Iterable[ListColumn]) -> list[ListColumn]:
        return [column for column in columns if column not in self._taken]

    def _made_options(self) -> Iterator[_Option]:
        kinds = self._kinds
        headed = [c for c in kinds.times + kinds.labels if is_headed_as_made(heading_of(c))]
        # "Round" beside "Submitted" says the same, and a date says it better than a name.
        headed = [column for column in headed if column in kinds.times] or headed
        for column in headed[:1] + [c for c in headed[1:] if not _are_alike(c, headed[0])]:
            yield _Option([column], Basis.STATED, "It is headed as when the forecast was made.")
        if headed:
            return
        for column in kinds.times + kinds.labels:
            marks_actuals = column in kinds.times and actual_labels_in(column)
            if marks_actuals or (column in kinds.labels and holds_rounds(column)):
                yield _Option([column], Basis.STATED, "Its labels name rounds.")
        times = self._free(kinds.times)
        has_actual = any(map(_is_headed_as_actual, kinds.figures))
        if len(times) == 1 and len(self._across) > 1 and not has_actual:
            yield from _weigh_triangle(times[0], self._across)
        elif len(times) == 2 and set(times) == kinds.years.keys():
            is_told = any(words.TARGET.found_in(heading_of(column)) for column in times)
            why = "It has a year of its own, and the other such column gives the period."
            for column in (c for c in times if not words.TARGET.found_in(heading_of(c))):
                yield _Option([column], Basis.STATED if is_told else Basis.ASSUMED, why)
        elif len(times) == 2 and not kinds.years:
            yield from _weigh_two_dates(*times)

    def _period_options(self) -> Iterator[_Option]:
        """Yield the finest column of periods. Others are mostly its quarter or its year."""
        kinds = self._kinds
        times = [c for c in self._free(kinds.times) if not is_headed_as_made(heading_of(c))]
        times = [column for column in times if words.TARGET.found_in(heading_of(column))] or times
        times.sort(key=lambda column: -len(column.distinct))
        for column in times[:1] + [c for c in times[1:] if not _is_told_by([times[0]], c)]:
            is_headed = names_periods(column.heading) or words.PERIOD.found_in(column.heading)
            yield _Option(
                [column], Basis.STATED if is_headed else Basis.FIGURES, "It holds periods."
            )

    def _take_version(self) -> ListColumn | None:
        """Return a column of just Actual and Forecast, if another names the forecasters."""
        labels = self._free(self._kinds.labels)
        for column in labels:
            marks = actual_labels_in(column)
            if not marks or len(set(column.texts) - {"", *marks}) != 1:
                continue
            is_actual = np.isin(column.texts, marks)[column.codes]
            for other in labels:
                of_actuals, of_rest = (
                    set(other.codes[rows].tolist()) for rows in (is_actual, ~is_actual)
                )
                if len(of_actuals) == 1 < len(of_rest) and of_actuals.isdisjoint(of_rest):
                    self._taken.add(column)
                    self._named_by = other
                    return column
        return None

    def _actual_options(self, across: Sequence[ListColumn]) -> list[_Option]:
        headed = [c for c in self._kinds.figures if c not in across and _is_headed_as_actual(c)]
        exact = [column for column in headed if words.ACTUAL.is_all_of(column.heading)]
        return _as_headed(exact or headed, "the actual")

    def _unheaded_actuals(self, keys: Sequence[ListColumn]) -> Iterator[_Option]:
        """Yield each column that gives one figure for a line and period, whatever the round."""
        figures = self._free(self._kinds.figures)
        steady = [column for column in figures if _is_told_by(keys, column)]
        if 0 < len(steady) < len(figures):
            why = "No heading says Actual, but it is the same in every round."
            yield from (_Option([column], Basis.NAME, why) for column in steady)
            yield _Option([], Basis.NAME, why)

    def _forecaster_options(
        self, period: ListColumn | None, actual: ListColumn | None, times: list[ListColumn]
    ) -> Iterator[_Option]:
        if self._named_by:
            yield _Option([self._named_by], Basis.FIGURES, "It tells only the forecasts apart.")
            return
        labels = [column for column in self._free(self._kinds.labels) if len(column.distinct) > 1]
        marking = [column for column in labels if actual_labels_in(column)]
        headed = [c for c in self._kinds.labels if words.FORECASTER.found_in(heading_of(c))]
        # "Model" may as well be a product, and then has actuals of its own.
        if actual and period:
            apart = self._telling_apart(labels, times)
            sharing = [
                column
                for column in apart
                if _is_told_by([period, *(other for other in apart if other is not column)], actual)
            ]
            headed = [column for column in headed if column in sharing or column not in apart]
            why = "Its labels share one actual for each line and period."
            yield from (_Option([column], Basis.FIGURES, why) for column in sharing)
        elif marking:
            headed = [column for column in headed if column in marking]
            yield from (_Option([c], Basis.FIGURES, "It marks rows as actuals.") for c in marking)
        else:
            apart = self._telling_apart(labels, times)
            unknown = [c for c in apart if not words.FORECAST_LINE.found_in(heading_of(c))]
            why = "No heading says whether its labels are forecasters or lines."
            fewest_first = [_Option([column], Basis.ASSUMED, why) for column in unknown[::-1]]
            no_column = [_Option([], Basis.ASSUMED, why)] if unknown else []
            yield from fewest_first + no_column if len(apart) > 1 else no_column + fewest_first
        yield from _as_headed(headed, "the forecaster")

    def _telling_apart(
        self, labels: Sequence[ListColumn], keys: Sequence[ListColumn]
    ) -> list[ListColumn]:
        """Return those of the labels that it takes, beside the keys, to tell the rows apart."""
        likeliest_first = sorted(
            labels,
            key=lambda c: (not words.FORECAST_LINE.found_in(heading_of(c)), -len(c.distinct)),
        )
        # One that is headed as the line needs no test, which takes long on a full sheet.
        if (
            len(labels) == 1
            and len(keys) > 1
            and words.FORECAST_LINE.found_in(heading_of(labels[0]))
        ):
            return list(labels)
        count = len(self._table.rows)
        rows, firsts = keys_of([_filled_down(column) for column in keys], count)
        needed = []
        for column in likeliest_first:
            finer, finer_firsts = keys_of([rows, _filled_down(column)], count)
            if len(finer_firsts) > len(firsts):
                rows, firsts = finer, finer_firsts
                needed.append(column)
        return needed

    def _line_option(self, keys: Sequence[ListColumn]) -> _Option:
        labels = self._free(self._kinds.labels)
        if needed := self._telling_apart(labels, keys):
            in_order = sorted(needed, key=lambda column: column.line)
            return _Option(in_order, Basis.FIGURES, "It tells the rows of a period apart.")
        headed = [c for c in labels if words.FORECAST_LINE.is_all_of(heading_of(c))]
        return _Option(headed[:1], Basis.STATED, "The archive has one line.")

    def _value_options(
        self, across: list[ListColumn], actual: ListColumn | None, *, is_long: bool
    ) -> list[_Option]:
        if across:
            return [_Option(across, Basis.STATED, "They are headed by their periods or leads.")]
        columns = self._free(self._kinds.figures)
        if actual:
            columns = _like_the_actual(columns, actual)
        else:
            columns = [c for c in columns if role_of_column(c) in (Role.HISTORY, Role.PLAN)]
        if not is_long:
            return [_Option(columns, Basis.FIGURES, "Each holds one forecaster's figures.")]
        return [
            _Option(
                [column], Basis.STATED if _names_value(column) else Basis.NAME, "It holds figures."
            )
            for column in columns
        ]


_NO_COLUMN = _Option([], Basis.STATED, "No column gives it.")


def _name(column: ListColumn | None) -> str | None:
    return column.name if column else None


def _as_headed(columns: Iterable[ListColumn], role: str) -> list[_Option]:
    return [_Option([column], Basis.STATED, f"It is headed as {role}.") for column in columns]


def _is_headed_as_actual(column: ListColumn) -> bool:
    is_other = words.FORECAST.found_in(column.heading) or words.DERIVED.found_in(column.heading)
    return names_actual(column.heading) and not is_other


def _names_value(column: ListColumn) -> bool:
    return words.FORECAST.found_in(column.heading) or words.PLAIN_VALUE.found_in(column.heading)


def _has_words(column: ListColumn) -> bool:
    """Whether a lead's heading is such as "Lag 1" or "M+1". 1 and H1 may number methods."""
    return len(column.heading) > 2 and not column.heading.isdecimal()


def _is_only_archive(
    lines: Sequence[ListColumn], forecaster: ListColumn | None, values: Sequence[ListColumn]
) -> bool:
    """Whether a list without rounds has forecasters that the reading of books would not know."""
    names = forecaster.texts if forecaster else [column.heading for column in values if lines]
    return not all(version_of(name) for name in names if name)


def _filled_down(column: ListColumn) -> Indexes:
    return column.codes if column.filled.all() else column.codes[latest_rows(column.filled)]


def _is_told_by(keys: Sequence[ListColumn], column: ListColumn) -> bool:
    """Whether rows with the same keys nearly always hold the same in the column."""
    rows = np.flatnonzero(column.filled)[:_ROWS_TRIED]
    groups, _ = keys_of([_filled_down(key)[rows] for key in keys], len(rows))
    # A long column of figures has a code for each cell, whether or not it repeats.
    _, codes = np.unique(
        [str(column.distinct[code]) for code in column.codes[rows]], return_inverse=True
    )
    return agreement(groups, codes) >= _NEARLY_ALWAYS


def _are_alike(column: ListColumn, other: ListColumn) -> bool:
    return _is_told_by([column], other) and _is_told_by([other], column)


def _days(texts: Iterable[str]) -> Floats:
    days = (day_of(date_in(text)) for text in texts)
    return np.array([day.toordinal() if day else np.nan for day in days])


def _weigh_two_dates(first: ListColumn, second: ListColumn) -> Iterator[_Option]:
    """Yield the one that may say when forecasts were made, if periods come again under it."""
    count = len(first.codes)
    pairs = count_keys([first.codes, second.codes], count)
    if pairs <= max(len(first.distinct), len(second.distinct)):
        return
    ahead = _days(second.texts)[second.codes] - _days(first.texts)[first.codes]
    yield from _weigh_order([first], [second], ahead)


def _weigh_triangle(down: ListColumn, across: Sequence[ListColumn]) -> Iterator[_Option]:
    """Yield whether the rows are the rounds, as they are if the figures are for later periods."""
    cells = np.column_stack([np.array(column.texts)[column.codes] for column in across])
    # A closed period's actual is repeated from round to round, and is no forecast.
    filled = cells != ""
    filled[1:] &= cells[1:] != cells[:-1]
    filled[:-1] &= cells[1:] != cells[:-1]
    filled[:, 1:] &= cells[:, 1:] != cells[:, :-1]
    filled[:, :-1] &= cells[:, 1:] != cells[:, :-1]
    ahead = _days(column.heading for column in across) - _days(down.texts)[down.codes, None]
    yield from _weigh_order([down], [], ahead[filled])


def _weigh_order(
    first: list[ListColumn], second: list[ListColumn], ahead: Floats
) -> Iterator[_Option]:
    """Yield the earlier of two ways to date the figures; or both, if neither is always earlier."""
    ahead = ahead[np.abs(ahead) > _DAYS_IN_A_MONTH]
    share = float(np.mean(ahead > 0)) if len(ahead) else 0.5
    likelier, other = (first, second) if share >= 0.5 else (second, first)
    if max(share, 1 - share) >= _NEARLY_ALWAYS:
        yield _Option(likelier, Basis.FIGURES, "The forecasts are for periods after it.")
    else:
        why = "No heading says which dates are those of the rounds."
        yield from (_Option(columns, Basis.ASSUMED, why) for columns in (likelier, other))


def _like_the_actual(columns: list[ListColumn], actual: ListColumn) -> list[ListColumn]:
    """Return the columns that may be forecasts of the actual, and not its errors or its drivers."""
    rows = actual.filled & (np.cumsum(actual.filled) <= _ROWS_TRIED)
    actuals, *others = (each.values for each in read_numbers([actual, *columns], rows, "."))

    def size(values: Floats) -> float:
        return (
            float(np.abs(values[~np.isnan(values)]).mean()) if (~np.isnan(values)).any() else np.nan
        )

    def is_forecast(column: ListColumn, values: Floats) -> bool:
        role = role_of_column(column)
        if role in (Role.VARIANCE, Role.RUNNING):
            # "VAR model" and "Budget +5%" are forecasts, as their figures show.
            return (
                words.FORECAST.found_in(column.heading)
                and size(values - actuals) < size(values) / 2
            )
        ratio = size(values) / (size(actuals + 0 * values) or np.nan)
        is_other_size = ratio > _OTHER_SCALE or ratio < 1 / _OTHER_SCALE
        return role is Role.PLAN or not (is_other_size or names_actual(column.heading))

    return [
        column
        for column, values in zip(columns, others, strict=True)
        if is_forecast(column, values)
    ]
