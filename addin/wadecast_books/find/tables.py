"""A workbook's tables. Each sheet is searched only when it is wanted, and only once."""

from dataclasses import replace

from wadecast.errors import InputError
from wadecast_books import words
from wadecast_books.cells import Area, enclosing_area
from wadecast_books.find.headed import HeadedTable, find_headed_table
from wadecast_books.find.layouts import (
    distinct_layouts,
    find_sheet_layouts,
    pointed_at,
    require_few_periods,
)
from wadecast_books.find.table import Table
from wadecast_books.mapping.tables import TableMapping, TablePlace
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.labels import Scheme
from wadecast_books.remarks import Remark
from wadecast_books.request import NoTableError, Request
from wadecast_books.sheets.grid import Grid
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.sheets.template_inputs import template_inputs
from wadecast_books.sheets.workbook import Workbook
from wadecast_books.statements.accounts_list import columns_of_accounts
from wadecast_books.tables.panel import Panel
from wadecast_books.tables.titles import title_above

_ON_TEMPLATE = Remark("Only the template's table was read, and not the results round it.")


class Tables:
    def __init__(
        self, workbook: Workbook, request: Request, date_order: Scheme | None = None
    ) -> None:
        """`date_order` is the user's word on dates such as 1/2/2025, which are text."""
        self.workbook, self.request, self.date_order = workbook, request, date_order
        self._found: dict[tuple[Sheet, tuple[Area, ...]], list[Table]] = {}
        self._in_other_orders: dict[Scheme | None, Tables] = {}
        self._headed: dict[tuple[Sheet, Area | None], HeadedTable | None] = {}
        self._accounts: dict[str, Panel | None] = {}
        # What `apply` has made of a table, so that guessing and applying sum a long list once.
        self.panels: list[tuple[TableMapping, Panel]] = []

    def in_date_order(self, order: Scheme | None) -> "Tables":
        """Return the same workbook's tables, with dates that are text parsed in this order."""
        if order is not self.date_order and order not in self._in_other_orders:
            self._in_other_orders[order] = Tables(self.workbook, self.request, order)
        return self._in_other_orders.get(order, self)

    def on_sheet(self, sheet: Sheet, selection: tuple[Area, ...] = ()) -> list[Table]:
        """Return the tables, the likeliest first; or just the one that the selection touches.

        Raises NoTableError if there is none.
        """
        if (sheet, selection) not in self._found:
            grid = replace(sheet.load(), selection=selection, date_order=self.date_order)
            found = _find(sheet, grid, self.request)
            self._found[sheet, selection] = [
                replace(
                    table,
                    place=TablePlace(sheet.name, selection, number),
                    name=self._name(table, selection, is_first=number == 0),
                )
                for number, table in enumerate(found)
            ]
        return self._found[sheet, selection]

    def headed(self, sheet: Sheet, within: Area | None) -> HeadedTable | None:
        """Return the table under the sheet's first row of headings, as an archive has it."""
        if (sheet, within) not in self._headed:
            grid = replace(sheet.load(), date_order=self.date_order)
            self._headed[sheet, within] = find_headed_table(grid, within)
        return self._headed[sheet, within]

    def at(self, place: TablePlace) -> Table:
        return self.on_sheet(self.sheet(place.sheet), place.selection)[place.number]

    def accounts_without_periods(self, name: str, calendar: Calendar) -> Panel | None:
        """Return a sheet of accounts as a panel that has only `year_columns`, or None."""
        if name not in self._accounts:
            self._accounts[name] = _accounts_panel(self.sheet(name).load(), calendar)
        return self._accounts[name]

    def sheet(self, name: str) -> Sheet:
        return next(sheet for sheet in self.workbook.sheets if sheet.name == name)

    def _name(self, table: Table, selection: tuple[Area, ...], *, is_first: bool) -> str:
        sheet, area = table.sheet, table.layout.area
        if chosen := replace(table.grid, selection=selection).chosen_areas:
            return f"{sheet.name}!{enclosing_area(chosen)}"
        if is_first and selection:
            is_first = self.on_sheet(sheet)[0].layout.area == area
        return sheet.name if is_first else f"{sheet.name}!{area}"


def refuse_long_table_at_a_glance(workbook: Workbook, most_periods: int) -> None:
    """Refuse the only sheet that could serve, if it has too many periods, before loading it."""
    sheets = [workbook.named] if workbook.named else workbook.visible
    if len(sheets) != 1 or workbook.selection:
        return
    try:
        if glanced := sheets[0].glance(most_periods):
            require_few_periods(glanced, most_periods)
    except InputError as error:
        raise workbook.refusal(sheets[0], error) from None


def _find(sheet: Sheet, grid: Grid, request: Request) -> list[Table]:
    inputs = template_inputs(grid)
    tables = [
        Table(sheet, input_grid, layout, remarks=(_ON_TEMPLATE,))
        for input_grid in inputs
        for layout in distinct_layouts(input_grid)[:1]
    ]
    # A name may be that of a line among a template's workings.
    if not inputs or request.names_lines:
        tables += _users_tables(sheet, grid, request)
    if not tables:
        raise NoTableError(
            f'No table of figures was found on sheet "{grid.sheet}". It needs a line of periods, '
            "such as months, with figures beside or below them."
        )
    if len(tables) > 1 and not request.purpose.takes_one_table and _adds_up(*tables[:2]):
        tables[0], tables[1] = tables[1], tables[0]
    return tables


def _users_tables(sheet: Sheet, grid: Grid, request: Request) -> list[Table]:
    layouts = find_sheet_layouts(grid, request.purpose)
    sound = [layout for layout in layouts if layout.is_sound]
    tables = [
        Table(sheet, grid, layout, tuple(other for other in sound if other is not layout))
        for layout in pointed_at(layouts, grid) or layouts
    ]
    # A name may be that of one year, where years stand side by side and are otherwise joined.
    if request.names_lines and tables and tables[0].layout.axis.is_cyclic and not tables[0].is_list:
        tables.append(replace(tables[0], joins_years=False))
    return tables


def _accounts_panel(grid: Grid, calendar: Calendar) -> Panel | None:
    if (accounts := columns_of_accounts(grid)) is None:
        return None
    columns, area = accounts
    return Panel(
        grid=grid,
        calendar=calendar,
        lines=(),
        remarks=(),
        corner=area,
        along=area,
        labelled=(),
        title=title_above(grid, area),
        year_columns=columns,
    )


def _adds_up(first: Table, second: Table) -> bool:
    """Whether the titles tell that the first table is only the second's year to date."""
    is_running = [words.RUNNING_TOTAL.found_in(table.label.title) for table in (first, second)]
    return second.layout.is_sound and is_running == [True, False]
