"""The reader: from a workbook to the books.

    Workbook --find--> Tables --guess--> BooksMapping --apply--> Books

`read` is the one way in. The jobs and the hosts use only the names that are listed here.
"""

from wadecast_books.apply.books import apply_mapping
from wadecast_books.apply.periods import MOST_ESTIMATED
from wadecast_books.apply.year_figures import shares_of_year
from wadecast_books.books.faults import fault_of, warn_of_closing_zeros
from wadecast_books.books.model import Books, Column, Version
from wadecast_books.books.source import Source
from wadecast_books.cells import (
    SHEET_ROWS,
    UNCALCULATED,
    Area,
    Cell,
    Value,
    address,
    column_letters,
    parse_areas,
)
from wadecast_books.doubt.check import Check
from wadecast_books.doubt.known_figure import ACCEPTED, NO_FIGURE, require_figure
from wadecast_books.doubt.year_so_far import NO_AMOUNT, amount_text
from wadecast_books.find.sheet_labels import may_matter, names_budget
from wadecast_books.find.tables import Tables
from wadecast_books.line_kind import LineKind
from wadecast_books.mapping import sheet as mapping_sheet
from wadecast_books.mapping.archive import ONE_FORECASTER
from wadecast_books.mapping.as_json import mapping_from_json, mapping_to_json
from wadecast_books.mapping.chosen_lines import LineUsage
from wadecast_books.mapping.corrections import Correction, Corrections
from wadecast_books.mapping.lines import IN_THE_BUDGET, KIND_CHOICES, is_listed, read_as
from wadecast_books.mapping.model import BooksMapping, Question
from wadecast_books.mapping.recognising import LineIndex, current_names
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.mapping.sheet import MAPPING_SHEET, read_corrections
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.date_order import DATE_ORDERS
from wadecast_books.periods.labels import DATES, Label, Scheme, readings, split_mark
from wadecast_books.periods.spans import (
    DAILY_SEASONS,
    EVERY,
    SEASONS,
    bucket,
    day_of,
    is_fiscal,
    last_days,
    period_name,
)
from wadecast_books.periods.timeline import serial_date
from wadecast_books.periods.years import Year, month_number, year_after
from wadecast_books.read import Reading, read
from wadecast_books.remarks import Remark, list_of, list_with_and, remarks_listing, warning
from wadecast_books.request import Purpose, Request
from wadecast_books.sheets.data_table import (
    DATA_FORMAT,
    DATA_HEADINGS,
    DATA_SHEET,
    DATA_TABLE,
    DATA_VERSIONS,
    is_data_table,
)
from wadecast_books.sheets.files.details import with_details
from wadecast_books.sheets.formulas.calculating import Calculator, differ
from wadecast_books.sheets.formulas.copying import copy_formula
from wadecast_books.sheets.grid import Details, Grid, dense_grid, shows_percentage, sparse_grid
from wadecast_books.sheets.kept_sheets import (
    CHOICES,
    NOTES,
    BadEntryError,
    KeptRow,
    KeptSheet,
    KeptTable,
    is_kept_sheet,
)
from wadecast_books.sheets.own_reports import points_past_report
from wadecast_books.sheets.report_marks import SOURCE_HEADING, is_report, report_source
from wadecast_books.sheets.samples import SAMPLE_HIRE, SAMPLE_LOSS, is_sample_item_for_other_books
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.sheets.template_inputs import (
    ALPHA_HINT,
    COMBINED_HEADING,
    COPIES_REMARK,
    EXAMPLES_HEADING,
    PORTABLE_TITLE,
)
from wadecast_books.sheets.workbook import Workbook, clicked_workbook, open_workbook
from wadecast_books.tables.definitions import Ratio
from wadecast_books.tables.panel import (
    Line,
    Measure,
    Role,
    name_in_part,
    posted_periods,
    ratios_of_prices,
)
from wadecast_books.tables.trees import Tree
from wadecast_books.words.currencies import CURRENCIES, CURRENCY_SYMBOLS
from wadecast_books.words.meanings import names_actual, names_non_cash
from wadecast_books.words.months import MONTHS
from wadecast_books.words.text import folded, plain

__all__ = [
    "ACCEPTED",
    "ALPHA_HINT",
    "CHOICES",
    "COMBINED_HEADING",
    "COPIES_REMARK",
    "CURRENCIES",
    "CURRENCY_SYMBOLS",
    "DAILY_SEASONS",
    "DATA_FORMAT",
    "DATA_HEADINGS",
    "DATA_SHEET",
    "DATA_TABLE",
    "DATA_VERSIONS",
    "DATES",
    "DATE_ORDERS",
    "EVERY",
    "EXAMPLES_HEADING",
    "IN_THE_BUDGET",
    "KIND_CHOICES",
    "MAPPING_SHEET",
    "MONTHS",
    "MOST_ESTIMATED",
    "NOTES",
    "NO_AMOUNT",
    "NO_FIGURE",
    "ONE_FORECASTER",
    "PORTABLE_TITLE",
    "SAMPLE_HIRE",
    "SAMPLE_LOSS",
    "SEASONS",
    "SHEET_ROWS",
    "SOURCE_HEADING",
    "UNCALCULATED",
    "Area",
    "BadEntryError",
    "Books",
    "BooksMapping",
    "Calculator",
    "Calendar",
    "Cell",
    "Check",
    "Column",
    "Correction",
    "Corrections",
    "Decision",
    "Details",
    "Grid",
    "KeptRow",
    "KeptSheet",
    "KeptTable",
    "Label",
    "Line",
    "LineIndex",
    "LineKind",
    "LineUsage",
    "Measure",
    "Purpose",
    "Question",
    "Ratio",
    "Reading",
    "Remark",
    "Request",
    "Role",
    "Scheme",
    "Setting",
    "Sheet",
    "Source",
    "Tables",
    "Tree",
    "Value",
    "Version",
    "Workbook",
    "Year",
    "address",
    "amount_text",
    "apply_mapping",
    "bucket",
    "clicked_workbook",
    "column_letters",
    "copy_formula",
    "current_names",
    "day_of",
    "dense_grid",
    "differ",
    "fault_of",
    "folded",
    "is_data_table",
    "is_fiscal",
    "is_kept_sheet",
    "is_listed",
    "is_report",
    "is_sample_item_for_other_books",
    "last_days",
    "list_of",
    "list_with_and",
    "mapping_from_json",
    "mapping_sheet",
    "mapping_to_json",
    "may_matter",
    "month_number",
    "name_in_part",
    "names_actual",
    "names_budget",
    "names_non_cash",
    "open_workbook",
    "parse_areas",
    "period_name",
    "plain",
    "points_past_report",
    "posted_periods",
    "ratios_of_prices",
    "read",
    "read_as",
    "read_corrections",
    "readings",
    "remarks_listing",
    "report_source",
    "require_figure",
    "serial_date",
    "shares_of_year",
    "shows_percentage",
    "sparse_grid",
    "split_mark",
    "warn_of_closing_zeros",
    "warning",
    "with_details",
    "year_after",
]
