"""The stored form of the data table, by which it is known and never taken for the books."""

from wadecast_books.sheets.grid import Grid

# Users' formulas name these. To change one is to change the format.
DATA_SHEET, DATA_TABLE, DATA_FORMAT = "Wadecast data", "WadecastData", 1
DATA_HEADINGS = ("Part", "Line", "Period", "Version", "Value")
DATA_VERSIONS = ("Actual", "Forecast", "Low", "High", "Budget")
_TOP_ROWS = 10  # a user may have inserted some


def is_data_table(grid: Grid) -> bool:
    """Whether it has our headings and our versions. A CSV file has no other mark."""
    for cells in grid.cells[:_TOP_ROWS]:
        if all(heading in cells for heading in DATA_HEADINGS):
            version = cells.index("Version")
            return {"Forecast", "Low", "High"} <= {row[version] for row in grid.cells}
    return False
