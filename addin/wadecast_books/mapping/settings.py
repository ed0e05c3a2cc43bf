"""The decisions about the books as a whole, in the words of the mapping sheet."""

from dataclasses import dataclass
from enum import Enum


class Setting(Enum):
    """The values are stored in users' workbooks: never change one."""

    KNOWN_FIGURE = "Known figure"
    KNOWN_TO = "Known to"
    ACTUALS = "Actuals"
    BUDGET = "Budget"
    LAST_ACTUAL = "Last actual"
    YEAR_END = "Year end"
    FIGURES = "Figures"
    PERIODS = "Periods"
    DATE_ORDER = "Date order"
    BOTTOM_LINE = "Bottom line"
    CASH = "Cash"
    PARTS = "Parts"
    # These are for an archive of forecasts.
    LINE_COLUMNS = "Line columns"
    FORECASTER_COLUMN = "Forecaster column"
    MADE_COLUMN = "Made column"
    LEAD_COLUMN = "Lead column"
    PERIOD_COLUMN = "Period column"
    VALUE_COLUMNS = "Value columns"
    ACTUAL_COLUMN = "Actual column"
    # The rest are for a list.
    DATE = "Date"
    AMOUNT = "Amount"
    ACCOUNT = "Account"
    SIGN = "Sign"
    CURRENCY = "Currency"
    CHART = "Chart of accounts"
    VERSION = "Version"
    ONLY_ROWS = "Only rows where"


ARCHIVE_SETTINGS = tuple(setting for setting in Setting if "column" in setting.value)
LIST_SETTINGS = tuple(Setting)[tuple(Setting).index(Setting.DATE) :]


@dataclass(frozen=True)
class Decision:
    """`read_as`, and each of the `choices`, is text that the user may type under Change to."""

    read_as: str
    why: str  # a whole sentence
    choices: tuple[str, ...] = ()
    question: str = ""  # with `rivals`, it is put only if one of them moves the answer
    # Those of the choices that were weighed and lost, the likeliest first.
    runners_up: tuple[str, ...] = ()
    # The runners-up that are tried, to see whether the answer depends on this decision.
    rivals: tuple[str, ...] = ()
