"""As much of Office.js's object model as the add-in uses, after Microsoft's reference.

It calculates only a formula that is one call of an add-in's function, and =1/0. Other formulas
keep the value that they were saved with, but follow rows that are inserted or deleted.
"""

import base64
import datetime as dt
import io
import json
import re
from dataclasses import dataclass, replace
from itertools import count
from types import SimpleNamespace

import openpyxl
import xlsxwriter
from openpyxl.utils import get_column_letter, quote_sheetname, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, to_excel

ROWS, COLUMNS = 1_048_576, 16_384
ALLOW_ERRORS = 4  # among a call's flags
ERRORS = {1: "#N/A", 5: "#DIV/0!", 6: "#NUM!", 7: "#VALUE!", 8: "#NULL!"}  # by office.js's numbers
CALL = re.compile(r"=(\w+)\((.*)\)")
ARGUMENT = re.compile(r"""((?:\{[^}]*\}|"[^"]*"|'[^']*'|\([^)]*\)|[^,])*),""")
REFERENCE = re.compile(r"(?:'([^']+)'!|(\w+)!|\b)(\$?[A-Z]{1,2}\$?)([0-9]+)\b(?!\()")
_numbers = count(1)


class Refused(Exception):
    """Its text is one of Excel.ErrorCodes."""


@dataclass(frozen=True)
class Cell:
    value: object = None
    formula: str | None = None
    number_format: str = "General"
    indent: int = 0
    message: str = ""  # that comes with an error

    @property
    def kind(self):
        if isinstance(self.value, str):
            return "Error" if re.fullmatch("#[A-Z/0]+[!?A]", self.value) else "String"
        return {type(None): "Empty", bool: "Boolean"}.get(type(self.value), "Double")


class Items(list):
    def get_item(self, key):
        for item in self:
            if key.casefold() in (item.name.casefold(), getattr(item, "id", None)):
                return item
        raise Refused("ItemNotFound")


class Range:
    def __init__(self, sheet, rows, columns):
        self.sheet, self.rows, self.columns = sheet, rows, columns
        self.row_count, self.column_count = len(rows), len(columns)
        self.format = self
        self.data_validation = SimpleNamespace(clear=lambda: None)

    def _each(self, read):
        if self.row_count * self.column_count > 5_000_000:
            raise Refused("RangeExceedsLimit")
        cells, blank = self.sheet.cells, Cell()
        return [[read(cells.get((r, c), blank)) for c in self.columns] for r in self.rows]

    def _held(self):
        return [(r, c) for r, c in self.sheet.cells if r in self.rows and c in self.columns]

    @property
    def address(self):
        corners = [
            f"{get_column_letter(self.columns[end] + 1)}{self.rows[end] + 1}" for end in (0, -1)
        ]
        name = self.sheet.name
        area = ":".join(dict.fromkeys(corners))
        return f"{name if name.isalnum() else quote_sheetname(name)}!{area}"

    @property
    def values(self):
        return self._each(lambda cell: "" if cell.value is None else cell.value)

    @property
    def value_types(self):
        return self._each(lambda cell: cell.kind)

    @property
    def number_format(self):
        return self._each(lambda cell: cell.number_format)

    @property
    def indent_level(self):
        levels = {level for row in self._each(lambda cell: cell.indent) for level in row}
        return levels.pop() if len(levels) == 1 else None

    @property
    def formulas(self):
        return self._each(lambda cell: cell.formula or ("" if cell.value is None else cell.value))

    @formulas.setter
    def formulas(self, rows):
        self.sheet.require_unprotected()
        for row, entries in zip(self.rows, rows, strict=True):
            for column, entry in zip(self.columns, entries, strict=True):
                self.sheet.enter((row, column), entry)

    def get_cell_properties(self, _):
        return self._each(lambda cell: {"format": {"indentLevel": cell.indent}})

    def get_used_range_or_null_object(self, values_only=False):
        cells = self.sheet.cells
        used = [at for at in self._held() if not values_only or cells[at].value is not None]
        if not used:
            return None
        return Range(self.sheet, *(range(min(at), max(at) + 1) for at in zip(*used, strict=True)))

    def get_bounding_rect(self, address):
        assert address == "A1"
        return Range(self.sheet, range(self.rows.stop), range(self.columns.stop))

    def get_row_properties(self, _):
        return [{"format": {"rowHeight": self.sheet.heights.get(row, 15)}} for row in self.rows]

    def set_row_properties(self, rows):
        heights = (row["format"]["rowHeight"] for row in rows)
        self.sheet.heights.update(zip(self.rows, heights, strict=True))

    def get_column_properties(self, _):
        return [{"columnHidden": column in self.sheet.hidden} for column in self.columns]

    def set_column_properties(self, columns):
        pairs = zip(self.columns, columns, strict=True)
        self.sheet.hidden = {at for at, column in pairs if column["columnHidden"]}

    def unmerge(self):
        self.sheet.require_unprotected()

    def clear(self, _=None):
        for at in self._held():
            del self.sheet.cells[at]

    def copy_from(self, source, *_):
        assert (self.rows, self.columns) == (source.rows, source.columns)
        self.clear()
        self.sheet.cells.update({at: source.sheet.cells[at] for at in source._held()})

    def insert(self, _):
        self.sheet.move_rows(lambda row: row + self.row_count * (row >= self.rows.start))
        return self

    def delete(self, _):
        self.sheet.move_rows(
            lambda row: None if row in self.rows else row - self.row_count * (row > self.rows.start)
        )


class Sheet:
    def __init__(self, book, name):
        self.book, self.id, self.name, self.visibility = (
            book,
            f"{{{next(_numbers)}}}",
            name,
            "Visible",
        )
        self.cells, self.heights, self.hidden, self.old_arrays = {}, {}, set(), set()
        self.protection = SimpleNamespace(protected=False)
        self.names, self.tables = Items(), Items()
        self.auto_filter = SimpleNamespace(remove=lambda: None)

    def __getitem__(self, address):
        block = self.get_range(address)
        return self.cells.get((block.rows[0], block.columns[0]), Cell())

    def require_unprotected(self):
        if self.protection.protected:
            raise Refused("AccessDenied")

    def get_range(self, address=None):
        left, top, right, bottom = range_boundaries(address or "A:XFD")
        rows = range((top or 1) - 1, bottom or ROWS)
        return Range(self, rows, range((left or 1) - 1, right or COLUMNS))

    def get_range_by_indexes(self, row, column, height, width):
        return Range(self, range(row, row + height), range(column, column + width))

    def get_cell(self, row, column):
        return self.get_range_by_indexes(row, column, 1, 1)

    def get_used_range(self, _=None):
        return self.get_range().get_used_range_or_null_object()

    def put(self, address, rows):
        """Type rows of entries, from a cell on. None is a blank."""
        corner = self.get_range(address)
        for row, entries in enumerate(rows, corner.rows[0]):
            for column, entry in enumerate(entries, corner.columns[0]):
                self.enter((row, column), entry)

    def enter(self, at, entry):
        if at in self.old_arrays:
            raise Refused("InvalidOperation")
        cell = replace(self.cells.get(at, Cell()), formula=None, message="")
        if not str(entry).startswith("="):
            self.cells[at] = replace(cell, value=None if entry == "" else entry)
        elif (call := CALL.fullmatch(entry)) and call[1] in self.book.functions_by_name:
            self.cells[at] = replace(cell, value="#BUSY!", formula=entry)
            self.book.entered.append((self, at, *call.groups()))
        else:
            value = "#DIV/0!" if entry == "=1/0" else "#NAME?"
            self.cells[at] = replace(cell, value=value, formula=entry)

    def move_rows(self, new_row):
        """`new_row` gives each row's new number, or None if it is deleted."""
        moved = {(new_row(row), column): cell for (row, column), cell in self.cells.items()}
        self.cells = {at: cell for at, cell in moved.items() if at[0] is not None}
        for sheet in self.book.worksheets:

            def follow(reference, sheet=sheet):
                if (reference[1] or reference[2] or sheet.name) != self.name:
                    return reference[0]
                row = new_row(int(reference[4]) - 1)
                return "#REF!" if row is None else f"{reference[0][: -len(reference[4])]}{row + 1}"

            for at, cell in sheet.cells.items():
                if cell.formula:
                    sheet.cells[at] = replace(cell, formula=REFERENCE.sub(follow, cell.formula))

    def activate(self):
        self.book.select(self.name, "A1")

    def delete(self):
        self.move_rows(lambda _: None)
        self.book.worksheets.remove(self)


class Sheets(Items):
    def __init__(self, book):
        self.book = book

    def add(self, name=None):
        wanted, taken = name or "Sheet", {sheet.name for sheet in self}
        names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
        self.append(Sheet(self.book, next(name for name in names if name not in taken)))
        return self[-1]

    def get_active_worksheet(self):
        return self.book.selection[0].sheet


class Workbook:
    def __init__(self, file, metadata, blank, takes_charts):
        self.name, self.blank, self.takes_charts = "Books.xlsx", blank, takes_charts
        self.worksheets, self.names = Sheets(self), Items()
        self.protection = SimpleNamespace(protected=False)
        self.has_1904_dates, self.gives_addresses = False, True
        self.functions_by_name = {function["name"]: function for function in metadata["functions"]}
        self.flags = ALLOW_ERRORS if metadata.get("allowErrorForDataTypeAny") else 0
        self.entered, self.waiting, self.opened = [], {}, []
        self.application = self.functions = self.v1_api = self
        if file:
            self.load(file)
        self.select((self.worksheets or [self.worksheets.add("Plan")])[0].name, "A1")

    def __getitem__(self, name):
        return self.worksheets.get_item(name)

    def select(self, sheet, *addresses):
        self.selection = Items(map(self[sheet].get_range, addresses))

    def get_selected_ranges(self):
        return SimpleNamespace(areas=self.selection)

    def year(self, _):
        return SimpleNamespace(value=1904 if self.has_1904_dates else 1900)

    def create_workbook(self, file):
        return SimpleNamespace(open=lambda: self.opened.append(base64.b64decode(file)))

    def set_app_runtime_state(self, _):
        """Shows the task pane."""

    def set_osf_control_container_ready_for_custom_functions(self):
        """Lets formulas be calculated."""

    def notify_action_handler_ready(self, *_):
        """Lets the ribbon's buttons be pressed."""

    def insert_worksheets_from_base64(self, text, _):
        file = base64.b64decode(text)
        if not self.takes_charts and b"xl/charts/" in file:
            raise Refused("UnsupportedFeature")
        return [sheet.id for sheet in self.load(file)]

    def load(self, file):
        written, saved = (openpyxl.load_workbook(io.BytesIO(file), data_only=x) for x in (0, 1))
        if not self.worksheets:
            self.has_1904_dates = saved.epoch == MAC_EPOCH
        added = [self.worksheets.add(source.title) for source in written]
        for sheet, source, results in zip(added, written, saved, strict=True):
            sheet.visibility = "Visible" if source.sheet_state == "visible" else "Hidden"
            sheet.heights = {row - 1: size.ht for row, size in source.row_dimensions.items()}
            sheet.hidden = {
                size.min - 1 for size in source.column_dimensions.values() if size.hidden
            }
            for cell in source._cells.values():  # iter_rows would fill the space up to a stray cell
                value = results[cell.coordinate].value
                if isinstance(value, dt.date):
                    value = to_excel(value, saved.epoch)
                formula = getattr(cell.value, "text", cell.value) if cell.data_type == "f" else None
                if formula or value is not None or cell.has_style:
                    value = "" if formula and value is None else value
                    indent = int(cell.alignment.indent)
                    at = cell.row - 1, cell.column - 1
                    sheet.cells[at] = Cell(value, formula, cell.number_format, indent)
        return added

    def save(self):
        file = io.BytesIO()
        options = {"date_1904": self.has_1904_dates, "strings_to_formulas": False}
        with xlsxwriter.Workbook(file, options) as saved:
            for sheet in self.worksheets:
                page = saved.add_worksheet(sheet.name)
                if sheet.visibility != "Visible":
                    page.hide()
                for at, cell in sheet.cells.items():
                    look = saved.add_format(
                        {"num_format": cell.number_format, "indent": cell.indent}
                    )
                    if cell.formula or cell.kind == "Error":
                        page.write_formula(*at, cell.formula or cell.value, look, cell.value)
                    else:
                        page.write(*at, cell.value, look)
        return file.getvalue()

    def take_calls(self):
        """A message for each formula that was entered, as its metadata has Excel send it."""
        calls = []
        for sheet, at, name, text in self.entered:
            function, number = self.functions_by_name[name], next(_numbers)
            given = ARGUMENT.findall(f"{text},")
            given += [""] * (len(function["parameters"]) - len(given))
            values, addresses = zip(*(self._argument(sheet, one) for one in given), strict=True)
            options = function["options"]
            caller = sheet.get_cell(*at).address if options["requiresAddress"] else None
            has_addresses = options["requiresParameterAddresses"] and self.gives_addresses
            calls.append(
                [
                    number,
                    function["id"],
                    values,
                    caller,
                    self.flags,
                    addresses if has_addresses else None,
                ]
            )
            self.waiting[number] = sheet, at
        self.entered = []
        return calls

    def _argument(self, sheet, text):
        """Its rows and its address. VSTACK of one range gives the range's cells with no address."""
        if not text:
            return None, ""
        if stacked := re.fullmatch(r"VSTACK\((.*)\)", text):
            return self._argument(sheet, stacked[1])[0], ""
        if not re.match("[A-Z']", text):
            return json.loads(f"[[{text.strip('{}').replace(';', '],[')}]]"), ""
        name, _, address = text.rpartition("!")
        cells = (self[name[1:-1].replace("''", "'")] if name else sheet).get_range(address)
        return cells._each(self._passed), cells.address

    def _passed(self, cell):
        if cell.kind == "Error":
            return {"type": "CustomFunctionError", "code": cell.value}
        return self.blank if cell.value is None else cell.value

    def set_invocation_array_results(self, results):
        for number, has_worked, value, *failure in results:
            sheet, (top, left) = self.waiting.pop(number)
            if not has_worked:
                cell = sheet.cells[top, left]
                sheet.cells[top, left] = replace(cell, value=ERRORS[failure[0]], message=value)
                continue
            for row, cells in enumerate(value, top):
                for column, cell in enumerate(cells, left):
                    shown = cell["code"] if isinstance(cell, dict) else 0 if cell is None else cell
                    at = row, column
                    sheet.cells[at] = replace(sheet.cells.get(at, Cell()), value=shown)
