"""The columns of a list of forecasts in a range: which is which, and what each holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wadecast.cells.list_periods import serial_or_count
from wadecast.cells.sheet_range import read_cells, read_range
from wadecast.cells.values import as_error, quoted, text_of
from wadecast.errors import InputError
from wadecast.models.common import Floats, Indexes

HEADINGS = {
    "Line": ("line", "product", "account", "item", "series"),
    "Forecaster": ("forecaster", "source", "version"),
    "Made": ("made", "made on", "forecast made", "forecast date", "round", "as of"),
    "Lead": ("lead", "lag"),
    "Period": ("period", "week", "month", "quarter", "year", "date"),
    "Value": ("value", "amount", "forecast"),
    "Actual": ("actual", "actuals"),
}
_ROLES = {word: role for role, words in HEADINGS.items() for word in words}
_TITLE_ROWS = 20  # that may stand above the headings


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[object]  # one for each row of the range, with None down to the heading

    @property
    def place(self) -> str:
        return f"archive, under {quoted(self.heading)}"

    def refuse(self, row: int, cure: str) -> InputError:
        cell, where = self.cells[row], f"{self.place}: row {row + 1}"
        if error := as_error(cell):
            return InputError(f"{where} holds {error}. Mend that cell first.", str(error))
        text = text_of(cell)
        return InputError(f"{where} {f'holds {quoted(text)}' if text else 'is empty'}. {cure}")

    def figures(self, cure: str = "Enter a number, or leave it blank.") -> Floats:
        """A figure for each row, with NaN for a blank, a dash or #N/A."""
        source = read_range(self.place, [[cell] for cell in self.cells])
        if source.texts:
            raise self.refuse(min(source.texts)[0], cure)
        return source.numbers[:, 0]

    def names(self, rows: Indexes) -> tuple[list[str], Indexes]:
        """The distinct names in these rows, whatever their capitals, and each row's among them."""
        seen: dict[str, tuple[int, str]] = {}
        places = []
        for row in rows.tolist():
            if as_error(self.cells[row]) or not (name := text_of(self.cells[row])):
                raise self.refuse(row, "Enter a name in every row that has a figure.")
            places.append(seen.setdefault(name.casefold(), (len(seen), name))[0])
        return [name for _, name in seen.values()], np.array(places, np.intp)

    def serials_or_counts(self, rows: Indexes, cure: str) -> Indexes:
        numbers = [serial_or_count(self.cells[row]) for row in rows.tolist()]
        if None in numbers:
            raise self.refuse(int(rows[numbers.index(None)]), cure)
        return np.array(numbers, np.intp)


def read_columns(value: object) -> tuple[dict[str, Column], list[Column]]:
    """The columns by their role among the `HEADINGS`, and those that hold forecasts.

    Without a Forecaster column, each column that has no other role is a forecaster's.
    """
    by_role: dict[str, Column] = {}
    others = []
    for column in _headed_columns(value):
        role = _ROLES.get(column.heading.casefold())
        if role is None:
            others.append(column)
        elif (first := by_role.setdefault(role, column)) is not column:
            raise InputError(
                f"archive: both {quoted(first.heading)} and {quoted(column.heading)} could be the "
                f"{role} column. Rename one of them, or leave it out of the range."
            )
    if not {"Made", "Lead"} & by_role.keys():
        raise InputError(
            "archive: no column says when the forecasts were made. Add one headed Made, with "
            "dates, or one headed Lead, with 0 for a forecast made in its own period."
        )
    values = [by_role["Value"]] if "Value" in by_role else []
    forecasts = values if "Forecaster" in by_role else values + others
    if not forecasts:
        raise InputError("archive: no column holds the forecasts. Head that column Value.")
    if len({column.heading.casefold() for column in forecasts}) < len(forecasts):
        raise InputError("archive: two forecasters have the same heading. Rename one of them.")
    return by_role, forecasts


def _headed_columns(value: object) -> list[Column]:
    """The columns under the first row that has a heading for the periods and another known one."""
    rows, names = read_cells("archive", value)
    candidates = [names] if names else [list(map(text_of, row)) for row in rows[:_TITLE_ROWS]]
    for place, headings in enumerate(candidates):
        roles = {_ROLES.get(text_of(heading).casefold()) for heading in headings}
        if "Period" in roles and roles - {"Period", None}:
            top = 0 if names else place + 1
            return [
                Column(text_of(heading), [None] * top + [row[at] for row in rows[top:]])
                for at, heading in enumerate(headings)
                if text_of(heading)
            ]
    raise InputError(
        "archive: no row of headings was found. Include it in the range, and head the columns "
        "Line, Forecaster, Made, Period and Value."
    )
