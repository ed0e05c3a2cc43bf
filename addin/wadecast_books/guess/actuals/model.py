"""The tables that are taken for the actuals."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from wadecast_books.find.table import Table
from wadecast_books.guess.actuals.group import Group
from wadecast_books.guess.actuals.opposite_signs import find_negated_lines
from wadecast_books.guess.actuals.siblings import find_joins
from wadecast_books.guess.actuals.unshared_totals import with_unshared_totals
from wadecast_books.guess.lines import guess_lines, ratios_among
from wadecast_books.guess.parts.columns import labels_of_parts, part_columns
from wadecast_books.guess.parts.part_names import PartNames
from wadecast_books.guess.survey import MappedTable
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.mapping.corrections import Corrections
from wadecast_books.mapping.settings import Setting
from wadecast_books.mapping.tables import FurtherTable, History, Join, Joining
from wadecast_books.remarks import Remark
from wadecast_books.sheets.sheet import Sheet


@dataclass(frozen=True)
class Actuals:
    main: MappedTable
    why: str
    further: tuple[MappedTable, ...] = ()
    joins: Mapping[MappedTable, Join] = field(default_factory=dict)  # in the order of joining
    is_named: bool = False  # by --sheet, a selected range or the mapping sheet; a click is a hint
    runs_ahead: bool = False  # its figures go on past today, so it makes no other out of date
    others: tuple[Table, ...] = ()  # the first table by period on each other sheet
    runners_up: tuple[MappedTable, ...] = ()  # all that could be read instead, the likeliest first
    past: tuple[MappedTable, ...] = ()  # those of them that are no plans
    remarks: tuple[Remark, ...] = ()
    hidden: tuple[str, ...] = ()  # sheets that may hold what a PivotTable only sums up
    beside_sample: tuple[str, ...] = ()  # the user's own tables, if a sample was the likeliest
    is_on_mapping_sheet: bool = True  # false if that sheet's corrections are for another table
    group: Group | None = None  # that they are the whole or a part of
    past_of_parts: tuple[MappedTable, ...] = ()  # where the parts' earlier years may be

    @property
    def tables(self) -> tuple[MappedTable, ...]:
        return self.main, *self.further

    @property
    def part(self) -> str | None:
        """The name of the part of the business that they are, if they are not the whole."""
        is_part = self.group and self.main in self.group.parts and not self._added
        return self.main.table.sheet.name if is_part else None

    @property
    def _added(self) -> list[MappedTable]:
        return [table for table, join in self.joins.items() if join.how is Joining.ADDED]

    @cached_property
    def part_columns(self) -> list[ListColumn]:
        columns = self.main.mapping.columns
        return (
            part_columns(self.main.table.listing, columns)
            if columns and not columns.is_series
            else []
        )

    @cached_property
    def part_names(self) -> PartNames:
        if self.group:
            return self.group.names
        return PartNames(
            filter(None, labels_of_parts(self.part_columns[0])) if self.part_columns else ()
        )

    def may_use(self, sheet: Sheet) -> bool:
        """Whether a sheet's budget or cash may be theirs. A part's must be named for it."""
        return self.part is None or self.part_names.part_named_in(sheet.name) == self.part

    def is_other_than_shown(self, corrections: Corrections) -> bool:
        """Whether the mapping sheet was written for another sheet of their group."""
        typed = corrections.settings.get(Setting.ACTUALS)
        shown = (typed.text if typed else corrections.shown_actuals).split(", ")
        if self.group is None or self.group.whole is None or self.main.table.name in shown:
            return False
        return any(table.table.name in shown for table in (self.group.whole, *self.group.parts))

    def each_part(self) -> list["Actuals"]:
        """Return each part's own actuals, with any earlier years, if these are the whole's."""
        group = self.group
        if group is None or self.part:
            return []
        parts = []
        for part in group.parts:
            own = [
                table
                for table in (*self.past_of_parts, *self.further)
                if group.part_of(table) is part
            ]
            joins = find_joins(part, [table for table in own if table is not part])
            parts.append(Actuals(part, self.why, tuple(joins), joins, is_named=True, group=group))
        return parts

    def history(self) -> History:
        further = []
        lines = guess_lines(self.main.panel, stated={}, from_budget={}).lines if self._added else []
        for other, join in self.joins.items():
            if join.how is not Joining.BESIDE:
                join = replace(join, negated=find_negated_lines(other.panel, self.main.panel))
                join = with_unshared_totals(join, other.panel, self.main.panel)
            if join.how is Joining.ADDED:
                join = replace(join, ratios=ratios_among(lines))
            further.append(FurtherTable(other.mapping, join))
        return History(self.main.mapping, tuple(further))
