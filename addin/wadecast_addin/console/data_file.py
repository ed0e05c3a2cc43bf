"""The file that --data names. It replaces an earlier data table, and nothing else."""

from pathlib import Path

from wadecast.errors import InputError
from wadecast_addin.system.saving import save
from wadecast_books import DATA_FORMAT, DATA_HEADINGS, Grid, is_data_table, open_workbook
from wadecast_jobs.data_table import DataTable, format_in


def require_room_for_data(path: Path, source: Path, output: Path | None) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: end the name of the data table with .csv or .xlsx.")
    if path.resolve() in (source.resolve(), output and output.resolve()):
        raise InputError(f"{path} is named twice. Give the data table a name of its own.")
    if not (path.is_file() and path.stat().st_size):
        return
    first, *others = open_workbook(path).sheets
    grid = first.load()
    if max(map(format_in, grid.cells[0] if grid.cells else ()), default=0) > DATA_FORMAT:
        raise InputError(f"{path} was written by a later Wadecast. Upgrade this one.")
    if others or not is_data_table(grid) or _has_additions(grid):
        raise InputError(
            f"{path} holds more than a data table, which would be lost. Give another name."
        )


def _has_additions(grid: Grid) -> bool:
    beside = (cell for row in grid.cells for cell in row[len(DATA_HEADINGS) :])
    has_entries = any(cell not in (None, "") and not format_in(cell) for cell in beside)
    return has_entries or bool(grid.details().formulas)


def save_data(path: Path, table: DataTable) -> None:
    save(path, table.as_csv() if path.suffix.lower() == ".csv" else table.as_xlsx())
