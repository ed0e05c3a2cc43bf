"""What a host hands to a job: the workbook, and all that the user has said about it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from wadecast.errors import InputError
from wadecast_books import Corrections, Purpose, Reading, Request, Workbook, read
from wadecast_jobs.assumptions.entries.sheet import ASSUMPTIONS_SHEET, Entries, read_entries


@dataclass(frozen=True)
class ReadingWithEntries(Reading):
    """The books as they were read, with the entries of the assumptions sheet."""

    entries: Entries

    @cached_property
    def for_year(self) -> Reading | None:
        """The same workbook as Outlook reads it, or None if it makes no year."""
        if self.request.purpose.wants_year:
            return self if self.mapping.year else None
        try:
            return read(
                self.workbook, replace(self.request, purpose=Purpose.YEAR), self.corrections
            )
        except InputError:
            return None

    @cached_property
    def for_whole_business(self) -> "ReadingWithEntries | None":
        """The group that these books are a part of, with all its parts; or None."""
        if self.mapping.part_of is None:
            return None
        request = replace(
            self.request,
            purpose=Purpose.YEAR_IF_ANY,
            actual=(),
            budget=None,
            known_figure=None,
            known_to=None,
        )
        whole = read(self.whole_business(), request, self.corrections)
        has_this_part = any(part.name == self.mapping.part_of.name for part in whole.books.parts)
        return ReadingWithEntries(**vars(whole), entries=self.entries) if has_this_part else None


@dataclass(frozen=True)
class Inputs:
    workbook: Workbook
    request: Request = field(default_factory=Request)
    # These take the place of the workbook's own mapping sheet and assumptions sheet.
    corrections: Corrections | None = None
    entries: Entries | None = None

    def read(self, purpose: Purpose) -> Reading:
        return read(self.workbook, replace(self.request, purpose=purpose), self.corrections)

    def read_with_entries(self, purpose: Purpose) -> ReadingWithEntries:
        sheets = self.workbook.kept(ASSUMPTIONS_SHEET)
        entries = self.entries or read_entries([sheet.load() for sheet in sheets])
        request = replace(self.request, purpose=purpose, has_assumptions=entries.has_sheet)
        reading = read(self.workbook, request, self.corrections)
        return ReadingWithEntries(**vars(reading), entries=entries)
