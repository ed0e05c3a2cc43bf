"""The parts of the business on the first page, each against its own budget."""

from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.statement import Statement, year_headings
from wadecast_jobs.reports.page import Block, Page

_COPY_MESSAGE = "This is a copy. Type over a shaded forecast in the part's statement, further down."


def place_parts(page: Page, result: OutlookResult) -> Block:
    """Return the empty table, to be filled once the statements have been placed."""
    headings = year_headings(result)
    block = page.table([result.headline.name, *headings], len(result.parts) + 1)
    variance, bottom = 1 + headings.index("Variance"), block.top + block.height - 1
    page.variance_cells.append((block.top, variance, bottom, variance + 1))
    page.read_only.append(((block.top, 1, bottom, len(headings)), _COPY_MESSAGE))
    return block


def fill_parts(block: Block, result: OutlookResult, statement: Statement) -> None:
    """Fill the table with references to each part's bottom line, and then to the whole's."""
    for row, (name, line) in enumerate([*result.parts.items(), ("Total", result.headline)]):
        total = "total " if line is result.headline else ""
        block.put(row, 0, name, look=f"{total}label")
        for column, heading in enumerate(statement.headings, 1):
            entry = statement.entries(line.name)[statement.column[heading]]
            formula = None if entry.value is None else statement.cell(line, heading)
            look = "chosen" if heading == "Full year" else f"{total}cell"
            block.put(row, column, entry.value, entry.numbers, formula, look=look)
