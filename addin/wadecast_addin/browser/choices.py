"""What the user has said on the screens, as a job's inputs.

The screens send all of it with every request, so that none is lost if Python is restarted.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from wadecast_books import (
    MAPPING_SHEET,
    Correction,
    Corrections,
    KeptRow,
    Request,
    Setting,
    Workbook,
    month_number,
    parse_areas,
    read_corrections,
)
from wadecast_jobs.assumptions.entries.sheet import (
    ASSUMPTIONS_SHEET,
    ITEMS_HEADINGS,
    Entries,
    read_entries,
)
from wadecast_jobs.inputs import Inputs

_Subject = TypeVar("_Subject", Setting, str)


@dataclass(frozen=True)
class Choices:
    """Each entry is text, as it would be typed in a box of the ribbon or a cell of a kept sheet."""

    job: str
    # "sheet", "range", "year_end", and those that `read_settings` takes.
    options: Mapping[str, str] = field(default_factory=dict)
    known_figure: str | None = None
    # Corrections, by the name of the setting or the line. An empty one clears the mapping sheet's.
    settings: Mapping[str, str] = field(default_factory=dict)
    kinds: Mapping[str, str] = field(default_factory=dict)
    matches: Mapping[str, str] = field(default_factory=dict)
    items: list[Mapping[str, str]] = field(default_factory=list)  # each by its headings

    def inputs(self, workbook: Workbook, earlier_report: Path | None) -> Inputs:
        """Return the inputs, with these choices laid over the workbook's own kept sheets."""
        if sheet := self.options.get("sheet"):
            named = workbook.require_sheet(sheet)
            workbook = replace(workbook, named=named, clicked=None, selection=())
        if cells := self.options.get("range"):
            workbook = replace(workbook, selection=parse_areas(cells))
        request = Request(
            on_ribbon=True,
            year_end=month_number(self.options.get("year_end")),
            known_figure=self.known_figure,
            previous=earlier_report if self.job == "outlook" else None,
        )
        return Inputs(workbook, request, self._corrections(workbook), self._entries(workbook))

    def _corrections(self, workbook: Workbook) -> Corrections:
        kept = read_corrections([sheet.load() for sheet in workbook.kept(MAPPING_SHEET)])
        settings = {Setting(name): text for name, text in self.settings.items()}
        return replace(
            kept,
            settings=_corrected(kept.settings, settings),
            kinds=_corrected(kept.kinds, self.kinds),
            matches=_corrected(kept.matches, self.matches),
            has_sheet=kept.has_sheet or bool(self.settings or self.kinds or self.matches),
        )

    def _entries(self, workbook: Workbook) -> Entries | None:
        if not self.items:
            return None
        kept = read_entries([sheet.load() for sheet in workbook.kept(ASSUMPTIONS_SHEET)])
        return Entries(items=tuple(map(_item_row, self.items))).laid_over(kept)


def _corrected(
    kept: Mapping[_Subject, Correction], typed: Mapping[_Subject, str]
) -> dict[_Subject, Correction]:
    corrections = {subject: kept[subject] for subject in kept if subject not in typed}
    for subject, text in typed.items():
        name = subject.value if isinstance(subject, Setting) else subject
        if text.strip():
            corrections[subject] = Correction(text.strip(), cell=f'beside "{name}"')
    return corrections


def _item_row(item: Mapping[str, str]) -> KeptRow:
    return KeptRow(
        cells={heading: item.get(heading, "").strip() or None for heading in ITEMS_HEADINGS},
        places={heading: f'"{heading}" of the item being tried' for heading in ITEMS_HEADINGS},
        notes="",
    )
