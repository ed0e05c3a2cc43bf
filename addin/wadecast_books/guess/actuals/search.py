"""Which of a workbook's tables hold the actuals."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books.cells import Area
from wadecast_books.find.sheet_labels import names_budget
from wadecast_books.find.table import Table
from wadecast_books.guess.actuals import siblings
from wadecast_books.guess.actuals.group import Group, find_group
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.actuals.scores import (
    is_by_period,
    is_plan,
    score_alone,
    score_as_books,
    try_mapping,
)
from wadecast_books.guess.actuals.typed_places import (
    TypedPlace,
    is_among,
    named_budget_sheets,
    read_places,
)
from wadecast_books.guess.survey import MappedTable, Survey
from wadecast_books.mapping.corrections import CORRECTED, BadCorrectionError
from wadecast_books.mapping.settings import LIST_SETTINGS, Setting
from wadecast_books.mapping.tables import Joining
from wadecast_books.periods.spans import day_of
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.request import NoTableError
from wadecast_books.sheets.kept_sheets import is_kept_sheet
from wadecast_books.sheets.samples import sample_of
from wadecast_books.sheets.sheet import Sheet

_MOST_NAMED = 12
_MOST_NEIGHBOURS = 6  # of the other tables on the sheet of the actuals, that are weighed


class ActualsSearch:
    """Yields the likeliest actuals first. A table with a fault is refused, never passed over."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._workbook = survey, survey.workbook
        self._correction = survey.corrections.settings.get(Setting.ACTUALS)
        # Why sheets gave no table at all, and why tables did not serve.
        self._refusals: dict[Sheet, InputError] = {}
        self._passed: dict[Sheet, InputError] = {}

    def __iter__(self) -> Iterator[Actuals]:
        workbook = self._workbook
        if self._survey.request.purpose.takes_one_table:
            return self._single_tables()
        pointed = workbook.named or self._clicked_books()
        if self._correction and not self._overrules_correction(pointed):
            return iter([self._as_corrected(self._typed_places())])
        return self._pointed_at(pointed) if pointed else self._likeliest()

    def pass_over(self, sheet: Sheet, error: NoTableError) -> None:
        self._passed.setdefault(sheet, error)

    def refusal(self) -> InputError:
        """Return the error that says why no table served."""
        for errors in (self._unreadable(), self._passed, self._refusals):
            for sheet, error in errors.items():
                return self._workbook.refusal(sheet, error)
        return self._workbook.no_visible_sheet()

    def _unreadable(self) -> dict[Sheet, InputError]:
        refusals = self._refusals.items()
        return {sheet: error for sheet, error in refusals if not isinstance(error, NoTableError)}

    def _overrules_correction(self, pointed: Sheet | None) -> bool:
        """Whether --sheet or a selected range goes before the mapping sheet's Actuals."""
        workbook = self._workbook
        is_selected = workbook.has_range_selected and (pointed or not workbook.clicked)
        return bool(workbook.named or is_selected)

    def _tables_on(self, sheet: Sheet, selection: tuple[Area, ...] = ()) -> list[Table]:
        try:
            return self._survey.tables.on_sheet(sheet, selection)
        except InputError as error:
            self._refusals.setdefault(sheet, error)
            return []

    def _tables_by_sheet(self, sheets: Iterable[Sheet]) -> list[list[Table]]:
        """Return the tables of each sheet that has any. --range holds for whichever is read."""
        selection = () if self._workbook.clicked else self._workbook.selection
        return [tables for sheet in sheets if (tables := self._tables_on(sheet, selection))]

    def _map(self, table: Table, obeyed: Collection[Setting] = LIST_SETTINGS) -> MappedTable | None:
        try:
            return self._survey.map_table(table, obeyed)
        except NoTableError as error:
            self.pass_over(table.sheet, error)
            return None
        except BadCorrectionError:
            raise
        except InputError as error:
            raise self._workbook.refusal(table.sheet, error) from None

    def _other_sheets(self, sheet: Sheet | None = None) -> list[Sheet]:
        passed = (sheet, *named_budget_sheets(self._survey))
        return [
            other
            for other in self._workbook.visible
            if other not in passed and not self._workbook.is_report(other)
        ]

    def _dated_tables(self, sheets: Sequence[Sheet]) -> list[Table]:
        firsts = (table for sheet in sheets for table in self._tables_on(sheet)[:1])
        return [table for table in firsts if table.layout.axis.is_dated]

    def _warn_of_unreadable_sheets(self) -> list[Remark]:
        return [
            warning(f"Sheet {quoted(sheet.name)} could not be read. {error}")
            for sheet, error in self._unreadable().items()
        ]

    def _mention_other_sheets(self, tables: Iterable[Table]) -> list[Remark]:
        names = [quoted(table.sheet.name) for table in tables if table.layout.is_sound]
        cure = self._survey.request.cure("", ", which --sheet reads")
        text = f"Other sheets with figures by period{cure}: {list_of(names, _MOST_NAMED)}."
        return [Remark(text)] if names else []

    # The whole books, which may lie on several sheets

    def _clicked_books(self) -> Sheet | None:
        """Return the sheet that was clicked in, unless the books are plainly elsewhere."""
        workbook, sheet = self._workbook, self._workbook.clicked
        if sheet is None or workbook.visible == [sheet]:
            return sheet
        if is_kept_sheet(sheet.name) or workbook.is_report(sheet):
            return None
        is_budget = names_budget(sheet.name) or sheet in named_budget_sheets(self._survey)
        tables = self._tables_on(sheet, workbook.selection)
        if is_budget and self._survey.request.purpose.wants_year:
            return None
        return sheet if tables and is_by_period(tables[0]) else None

    def _pointed_at(self, sheet: Sheet) -> Iterator[Actuals]:
        workbook = self._workbook
        for table in self._tables_on(sheet, workbook.selection):
            if main := self._map(table):
                refusals = dict(self._refusals)
                sheets = [] if workbook.has_range_selected else self._other_sheets(sheet)
                others = self._dated_tables(sheets)
                self._refusals = refusals  # the other sheets' faults are nothing to this one
                is_named = bool(workbook.named or workbook.has_range_selected)
                if not is_named:
                    scores = score_as_books(self._survey, others)
                    others.sort(key=lambda table: -scores[table])
                why = self._why_pointed()
                yield self._with_siblings(main, others, why, is_named=is_named, is_pointed=True)

    def _why_pointed(self) -> str:
        return "It was given by --sheet." if self._workbook.named else "You clicked in it."

    def _likeliest(self) -> Iterator[Actuals]:
        by_sheet = self._tables_by_sheet(self._other_sheets())
        scores = score_as_books(self._survey, [tables[0] for tables in by_sheet])
        hidden = tuple(sheet.name for sheet in self._workbook.sheets if not sheet.visible)
        shown = self._survey.corrections.shown_actuals.split(", ")
        by_sheet.sort(key=lambda tables: -round(scores[tables[0]], 1))
        dated = [tables[0] for tables in by_sheet if tables[0].layout.axis.is_dated]
        for tables in by_sheet:
            others = [table for table in dated if table is not tables[0]]
            for main in filter(None, map(self._map, tables)):
                # Pressed on the mapping sheet, a button means the table that this shows.
                is_shown = bool(self._workbook.clicked) and main.table.name in shown
                actuals = self._with_siblings(
                    main, others, _why_likeliest(others), is_pointed=is_shown
                )
                yield replace(
                    actuals,
                    beside_sample=_users_books_beside_sample(actuals),
                    hidden=hidden if main.table.label.is_side_sheet else (),
                )

    def _with_siblings(
        self,
        main: MappedTable,
        others: Sequence[Table],
        why: str,
        *,
        is_named: bool = False,
        is_pointed: bool = False,
    ) -> Actuals:
        """Return the actuals that `main` makes with those of the `others` that belong to it."""
        today = self._survey.request.today
        tables = [main, *self._try_mapping(others)]
        books = [main, *(table for table in tables[1:] if _may_be_history(table, today))]
        latest = main if self._workbook.named else siblings.latest_table_of_history(main, books)
        all_books, group = books, find_group(latest, books)
        if group and group.whole:
            part = group.part_of(main) if is_pointed else None
            if not is_pointed:
                why = "It adds up other sheets."
            main = latest = part or group.whole
            books = [table for table in books if group.part_of(table) is part]
        if latest is not main:
            main, why = latest, "It has the latest actuals."
        joins = siblings.find_joins(main, [table for table in books if table is not main])
        unused = [table for table in tables if table is not main and table not in joins]
        unread = (other for other in unused if not (group and group.has(other)))
        unbudgeted = (other.table for other in unread if not other.table.label.is_budget)
        runners_up = [] if is_named else [*unused, *self._try_mapping(self._beside(main.table))]
        return Actuals(
            main=main,
            why=why,
            further=tuple(table for table in tables if table in joins),
            joins=joins,
            is_named=is_named,
            runs_ahead=_runs_ahead(main, today),
            others=tuple(other.table for other in unused),
            runners_up=tuple(runners_up),
            past=tuple(
                other
                for other in runners_up
                if _may_be_history(other, today) and not (group and group.has(other))
            ),
            group=group,
            past_of_parts=tuple(all_books),
            remarks=(
                *_warn_of_unjoined_years(main, [table for table in unused if table in books]),
                *self._warn_of_unreadable_sheets(),
                *self._mention_other_sheets(unbudgeted),
            ),
        )

    def _try_mapping(self, tables: Iterable[Table]) -> list[MappedTable]:
        return list(filter(None, (try_mapping(self._survey, table) for table in tables)))

    def _beside(self, main: Table) -> list[Table]:
        """Return the other dated tables on its sheet."""
        areas = main.other_areas
        tables = self._tables_on(main.sheet) if areas else []
        dated = (table for table in tables if table.layout.axis.is_dated)
        return [table for table in dated if table.layout.area in areas][:_MOST_NEIGHBOURS]

    # One table, as it stands

    def _single_tables(self) -> Iterator[Actuals]:
        """Yield the mapping sheet's actuals, unless the user points elsewhere; then any table."""
        workbook, purpose = self._workbook, self._survey.request.purpose
        clicked = workbook.clicked
        pointed = workbook.named or (None if clicked and workbook.is_report(clicked) else clicked)
        on_pointed = self._tables_on(pointed, workbook.selection) if pointed else []
        if self._correction and not self._overrules_correction(pointed):
            places = self._typed_places()
            if not on_pointed or is_among(on_pointed[0], places):
                # The click still says which line is meant.
                yield self._as_corrected(
                    [
                        (sheet, cells or (workbook.selection if sheet is pointed else ()))
                        for sheet, cells in places
                    ]
                )
        by_sheet = [on_pointed] if pointed else self._tables_by_sheet(workbook.users_sheets)
        firsts = [tables[0] for tables in by_sheet if tables]
        for first in sorted(firsts, key=lambda table: -round(score_alone(table, purpose), 1)):
            others = [table for table in firsts if table is not first]
            why = self._why_pointed() if pointed else _why_likeliest(others)
            remarks = (*self._mention_other_sheets(others), *self._warn_of_unreadable_sheets())
            for table in self._tables_on(first.sheet, first.place.selection):
                is_mapped = self._is_on_mapping_sheet(table)
                if main := self._map(table, LIST_SETTINGS if is_mapped else ()):
                    unheeded = () if is_mapped else self._say_mapping_is_unheeded(pointed)
                    yield Actuals(
                        main, why, remarks=(*remarks, *unheeded), is_on_mapping_sheet=is_mapped
                    )

    def _is_on_mapping_sheet(self, table: Table) -> bool:
        """Whether the corrections are for this table, as they are unless they name another."""
        corrections = self._survey.corrections
        text = self._correction.text if self._correction else corrections.shown_actuals
        places = read_places(text, self._workbook, choices=[table.sheet.name])
        return not places or is_among(table, places)

    def _say_mapping_is_unheeded(self, pointed: Sheet | None) -> tuple[Remark, ...]:
        corrections = self._survey.corrections
        if self._correction:
            reason = "you pointed at another table" if pointed else "they lack what this job needs"
            text = (
                f"Cell {self._correction.cell} names {quoted(self._correction.text)} as the "
                f"actuals. Those were not read, as {reason}."
            )
        elif corrections.settings.keys() & {
            Setting.LAST_ACTUAL,
            Setting.FIGURES,
            Setting.PERIODS,
            *LIST_SETTINGS,
        }:
            text = (
                f"The corrections on the mapping sheet are for {quoted(corrections.shown_actuals)}"
                ", so they were not applied to this table."
            )
        else:
            return ()
        return (Remark(text, is_warning=not pointed),)

    # The tables that the mapping sheet names

    def _typed_places(self) -> list[TypedPlace]:
        assert self._correction is not None
        choices = [sheet.name for sheet in self._other_sheets()]
        if places := read_places(self._correction.text, self._workbook, choices):
            return places
        if not self._workbook.visible:
            raise self._workbook.no_visible_sheet()
        raise self._correction.refusal("is no sheet or range of this workbook", choices)

    def _as_corrected(self, places: Sequence[TypedPlace]) -> Actuals:
        survey, correction = self._survey, self._correction
        assert correction is not None
        tables: list[MappedTable] = []
        for sheet, selection in places:
            try:
                table = survey.tables.on_sheet(sheet, selection)[0]
                further = try_mapping(survey, table) if tables else None
                tables.append(further or survey.map_table(table))
            except BadCorrectionError:
                raise
            except InputError as error:
                raise BadCorrectionError(
                    f"Cell {correction.cell} names sheet {quoted(sheet.name)} as the actuals, but "
                    f"it cannot be read. {error}"
                ) from None
        main = max(tables, key=lambda table: siblings.posted_span(table, tables[0]).stop)
        rest = [table for table in tables if table is not main]
        if any(siblings.offset_of(table, main) is None for table in rest):
            choices = [mapped.table.name for mapped in tables]
            problem = "names tables whose periods do not line up as months or as quarters"
            raise correction.refusal(problem, choices)
        rest.sort(key=lambda table: -siblings.posted_span(table, main).stop)
        joins = {table: siblings.guess_join(table, main) for table in rest}
        others = self._dated_tables(self._other_sheets(main.table.sheet))
        added = [main, *(table for table in rest if joins[table].how is Joining.ADDED)]
        books: list[MappedTable] = []
        group: Group | None = None
        if len({table.table.sheet for table in added}) == len(added) > 1:
            group = Group(None, tuple(table for table in tables if table in added))
        elif len(added) == 1 and not survey.request.purpose.takes_one_table:
            books = [
                t for t in self._try_mapping(others) if _may_be_history(t, survey.request.today)
            ]
            group = find_group(main, [main, *books])
        return Actuals(
            main=main,
            why=CORRECTED,
            is_named=True,
            further=tuple(rest),
            joins=joins,
            others=tuple(others),
            group=group,
            past_of_parts=tuple(books),
        )


def _why_likeliest(others: Sequence[Table]) -> str:
    return "It is the likeliest table of actuals." if others else "It is the only table."


def _users_books_beside_sample(actuals: Actuals) -> tuple[str, ...]:
    """Return the other tables that may be the user's books, if these are Wadecast's sample."""
    if not sample_of(actuals.main.table.sheet.load()):
        return ()
    books = (table for table in actuals.others if not table.label.is_plan)
    return tuple(table.name for table in books if not sample_of(table.sheet.load()))


def _warn_of_unjoined_years(main: MappedTable, unused: Sequence[MappedTable]) -> list[Remark]:
    return [
        warning(
            f"Sheet {quoted(other.table.sheet.name)} holds the same lines, but its periods do not "
            "lead up to these, so it was not used. To use it, name it under Actuals on the mapping "
            "sheet."
        )
        for other in unused
        if siblings.posted_span(other, main).stop < 0 and siblings.have_the_same_lines(other, main)
    ]


def _runs_ahead(mapped: MappedTable, today: dt.date) -> bool:
    span = siblings.posted_span(mapped, mapped)
    day = day_of(mapped.panel.calendar.labels[span.stop - 1]) if span else None
    return day is not None and (day.year, day.month) > (today.year, today.month)


def _may_be_history(mapped: MappedTable, today: dt.date) -> bool:
    day = day_of(mapped.panel.calendar.labels[0])
    is_to_come = day > today if day else (mapped.table.label.year or 0) > today.year + 1
    return not (is_to_come or is_plan(mapped))
