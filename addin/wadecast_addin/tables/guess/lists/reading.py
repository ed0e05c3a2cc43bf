"""A list to a panel, by the user's corrections and by guesses for the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wadecast_addin.tables.files.sheet import Sheet
from wadecast_addin.tables.guess.lists.series import read_list
from wadecast_addin.tables.mapping.corrections import Corrections
from wadecast_addin.tables.mapping.settings import Decision, Setting
from wadecast_addin.tables.panel import Panel
from wadecast_addin.tables.periods.axis import Axis
from wadecast_addin.tables.request import Request
from wadecast_addin.tables.shapes.lists.finding import Listing


@dataclass(frozen=True)
class Surroundings:
    """What the rest of the workbook tells about a list."""

    # True to read it as accounts, each with one amount. Otherwise every amount is a series.
    as_accounts: bool = False
    corrections: Corrections = field(default_factory=Corrections)
    other_sheets: tuple[Sheet, ...] = ()  # which may hold a chart of accounts, or exchange rates
    budget_labels: frozenset[str] = frozenset()  # every text on its budget, as `plain` gives it


@dataclass(frozen=True)
class ListReading:
    panel: Panel
    decisions: Mapping[Setting, Decision]


def read_postings(
    listing: Listing, axis: Axis, request: Request, around: Surroundings
) -> ListReading:
    return ListReading(read_list(listing, axis, request), {})
