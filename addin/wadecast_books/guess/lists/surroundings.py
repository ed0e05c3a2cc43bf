"""What the rest of the workbook, and the user, tell about a list."""

from dataclasses import dataclass, field

from wadecast_books.mapping.corrections import Correction, Corrections
from wadecast_books.mapping.settings import Setting
from wadecast_books.sheets.sheet import Sheet


@dataclass(frozen=True)
class Surroundings:
    # True to read it as accounts, each with one amount. Otherwise every amount is a series.
    as_accounts: bool = False
    corrections: Corrections = field(default_factory=Corrections)
    other_sheets: tuple[Sheet, ...] = ()  # which may hold a chart of accounts, or exchange rates
    budget_labels: frozenset[str] = frozenset()  # every text on its budget, as `plain` gives it
    # A department gets lines of its own, and so is not in an account's name.
    has_parts: bool = False

    def correction(self, setting: Setting) -> Correction | None:
        return self.corrections.settings.get(setting)
