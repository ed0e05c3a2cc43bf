"""A mapping as the rows of its sheet, with every correction that the user has made."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wadecast_books import (
    IN_THE_BUDGET,
    MONTHS,
    Correction,
    Decision,
    Line,
    LineUsage,
    Question,
    Reading,
    Setting,
    Source,
    current_names,
    is_listed,
    read_as,
    shares_of_year,
)

_GONE = "Warning: the books no longer have it. Your entry is kept, and holds if it comes back."


@dataclass(frozen=True)
class SettingRow:
    setting: Setting
    decision: Decision
    change_to: str
    notes: str


@dataclass(frozen=True)
class LineRow:
    name: str
    kind: str | None  # None if the line has gone
    year_so_far: float
    read_as: str
    why: str
    change_to: str
    budget_line: str
    match_to: str
    notes: str
    is_total: bool = False


@dataclass(frozen=True)
class MappingRows:
    source: Source
    questions: tuple[Question, ...]
    settings: list[SettingRow]
    lines: list[LineRow]
    budget_choices: tuple[str, ...]
    is_year_complete: bool
    on_ribbon: bool
    is_archive: bool


def list_mapping(reading: Reading) -> MappingRows:
    mapping, names = reading.mapping, tuple(line.name for line in reading.books.lines)
    usage = reading.books.usage if mapping.archive else LineUsage(used=names)
    return MappingRows(
        source=replace(reading.books, usage=usage).source,
        questions=mapping.questions,
        settings=_setting_rows(reading),
        lines=_line_rows(reading),
        budget_choices=mapping.budget_choices,
        is_year_complete=mapping.year_before is not None,
        on_ribbon=reading.request.on_ribbon,
        is_archive=mapping.archive is not None,
    )


def _text(correction: Correction | None) -> str:
    return correction.text if correction else ""


def entries_to_add(reading: Reading) -> dict[Setting, str]:
    """Return what must be on the sheet for a known figure to check the same thing next month."""
    check, typed = reading.check, reading.corrections.settings
    if check is None or (Setting.KNOWN_TO in typed and reading.request.known_figure is None):
        return {}
    entries = {Setting.KNOWN_FIGURE: check.text, Setting.KNOWN_TO: check.period_text}
    # Once the period is on the sheet, the figure no longer tells where the actuals end.
    if check.changed_last_actual and not (reading.request.known_to or Setting.KNOWN_TO in typed):
        entries[Setting.LAST_ACTUAL] = check.changed_last_actual
    # The figure runs from the year's start, and a box or a flag is not remembered.
    if reading.request.year_end and Setting.YEAR_END not in typed:
        entries[Setting.YEAR_END] = MONTHS[0][reading.request.year_end - 1]
    return entries


def _setting_rows(reading: Reading) -> list[SettingRow]:
    decisions, corrections = reading.mapping.decisions, reading.corrections
    entries = {setting: typed.text for setting, typed in corrections.settings.items()}
    entries |= entries_to_add(reading)
    return [
        SettingRow(
            setting=setting,
            decision=decisions.get(setting, Decision("", "These books have no use for it.")),
            change_to=entries.get(setting, ""),
            notes=corrections.notes.get(setting.value, ""),
        )
        for setting in Setting
        if setting in decisions or setting in corrections.settings
    ]


def _line_rows(reading: Reading) -> list[LineRow]:
    """Return a row for each of the books' lines, and then for each corrected one that has gone."""
    corrections, mapping = reading.corrections, reading.mapping
    lines = [line for line in reading.books.lines if is_listed(line)]
    names = [line.name for line in lines if line.place != IN_THE_BUDGET]
    typed = _typed_rows(reading)
    present_names = current_names(typed, lines)
    written_as = {name: typed_name for typed_name, name in present_names.items()}
    rows = []
    for line in lines:
        typed_name = written_as.get(line.name, "")
        rows.append(
            LineRow(
                name=line.name,
                kind=line.kind.value,
                year_so_far=math.nan if mapping.archive else year_so_far(reading, line),
                read_as=read_as(line, names),
                why=line.why,
                change_to=_text(corrections.kinds.get(typed_name)),
                budget_line=" + ".join(mapping.budget_lines.get(line.name, ())),
                match_to=_text(corrections.matches.get(typed_name)),
                notes=corrections.notes.get(typed_name, ""),
                is_total=bool(line.parts) or line.is_total,
            )
        )
    return rows + [
        LineRow(
            name=name,
            kind=None,
            year_so_far=entry.year_so_far,
            read_as="",
            why=_GONE,
            change_to=_text(corrections.kinds.get(name)),
            budget_line="",
            match_to=_text(corrections.matches.get(name)),
            notes=corrections.notes.get(name, ""),
        )
        for name, entry in typed.items()
        if name not in present_names
    ]


def _typed_rows(reading: Reading) -> Mapping[str, Correction]:
    """Return the entry of each line beside which the user has typed anything."""
    corrections, settings = reading.corrections, {setting.value for setting in Setting}
    noted = {name: Correction("", "") for name in corrections.notes if name not in settings}
    return {**noted, **corrections.matches, **corrections.kinds}


def year_so_far(reading: Reading, line: Line) -> float:
    """Return the line's year to date in the books' sign; if it has not begun, the year before."""
    mapping = reading.mapping
    year = mapping.year_before or mapping.year
    figures = line.values[year.periods if year else slice(None)]
    figures = figures[~np.isnan(figures)]
    if not len(figures):
        return math.nan
    so_far = math.fsum(shares_of_year(line.measure, len(figures)) * figures)  # raises on overflow
    return 0.0 - so_far if line.name_in_its_part in mapping.turned else so_far
