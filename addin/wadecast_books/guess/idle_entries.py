"""Warns of what is typed on the mapping sheet, but does nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books.mapping.corrections import Corrections, ShownEntry
from wadecast_books.mapping.lines import IN_THE_BUDGET, TOTAL, is_listed, read_as
from wadecast_books.mapping.model import BooksMapping
from wadecast_books.mapping.recognising import current_names
from wadecast_books.mapping.settings import ARCHIVE_SETTINGS, Setting
from wadecast_books.mapping.sheet import BUDGET_LINE, CHANGE_TO, MATCH_TO, READ_AS
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.tables.panel import Line
from wadecast_books.words.text import plain

_OF_A_YEAR = (Setting.BUDGET, Setting.YEAR_END, Setting.BOTTOM_LINE, Setting.CASH, Setting.PARTS)
# What these are read as does not change from month to month while its reason stays the same.
_LASTING = (Setting.YEAR_END, Setting.FIGURES, Setting.PERIODS, Setting.DATE_ORDER)
_MOST_SPELLED = 5
_LONGEST = 1000  # characters compared, as a cell shows only the start of a very long sum


def warn_of_lost_corrections(
    mapping: BooksMapping, corrections: Corrections, lines: Sequence[Line]
) -> list[Remark]:
    """Return a warning of corrections that have nothing left to correct."""
    entries = {**corrections.matches, **corrections.kinds}
    present = current_names(entries, lines)
    lost = [
        f"{quoted(name)} (cell {entry.cell})"
        for name, entry in entries.items()
        if name not in present
    ]
    lost += [
        f"{setting.value} (cell {correction.cell})"
        for setting, correction in corrections.settings.items()
        if setting not in mapping.decisions and setting not in (*_OF_A_YEAR, *ARCHIVE_SETTINGS)
    ]
    if not lost:
        return []
    text = (
        f"The mapping sheet corrects what the books no longer have: {list_of(lost)}. Those entries "
        "are kept, but do nothing."
    )
    return [warning(text)]


def warn_of_typing_over(
    mapping: BooksMapping, corrections: Corrections, lines: Sequence[Line]
) -> list[Remark]:
    """Return a warning of each cell that shows what was read, and seems to have been typed over."""
    entries = list(_typed_over(mapping, corrections, lines))
    remarks = [
        warning(
            f"Cell {entry.shown.cell} holds {quoted(entry.shown.text)} for {quoted(entry.name)}, "
            f"which was not applied, as {entry.heading} only shows what Wadecast read. To apply "
            f"it, type it in {entry.cell_to_type_in}, under "
            f"{CHANGE_TO if entry.heading == READ_AS else MATCH_TO}."
        )
        for entry in entries[:_MOST_SPELLED]
    ]
    if more := [entry.shown.cell.partition(" ")[0] for entry in entries[_MOST_SPELLED:]]:
        remarks.append(warning(f"Also typed over, and not applied: {list_of(more)}."))
    return remarks


def _typed_over(
    mapping: BooksMapping, corrections: Corrections, lines: Sequence[Line]
) -> Iterator[ShownEntry]:
    """Yield the entries that differ from this reading, though the reason beside them fits it.

    The last actual, the sheets and a total's lines change with the months and with corrections, so
    those count only on a sheet that is up to date.
    """
    entries = corrections.shown
    listed = {line.name: line for line in lines if is_listed(line)}
    names = [name for name, line in listed.items() if line.place != IN_THE_BUDGET]
    settings = {setting.value: setting for setting in mapping.decisions}
    is_corrected = corrections.settings or corrections.kinds or corrections.matches
    is_summed = mapping.history.periods.every is not None
    is_current = not (is_corrected or is_summed) and _shows_these_figures(entries, listed)
    # An earlier release worded its reasons otherwise, but the sheet's other rows show their sense.
    reasons = {(entry.why, entry.shown.text) for entry in entries if not entry.is_setting}
    for entry in entries:
        text = entry.shown.text
        if entry.is_setting and (setting := settings.get(entry.name)):
            now, why = mapping.decisions[setting].read_as, mapping.decisions[setting].why
            is_lasting = setting in _LASTING
        elif entry.is_setting or not (line := listed.get(entry.name)):
            continue
        elif entry.heading == BUDGET_LINE:
            now, why = " + ".join(mapping.budget_lines.get(line.name, [text])), line.why
            is_lasting = False
        else:
            now = read_as(line, names)
            why = entry.why if (entry.why, now) in reasons else line.why
            is_lasting = not (now.startswith(TOTAL) and text.startswith(TOTAL))
        differs = plain(now[:_LONGEST]) != plain(text[:_LONGEST])
        if differs and plain(why) == plain(entry.why) and (is_current or is_lasting):
            yield entry


def _shows_these_figures(entries: Sequence[ShownEntry], lines: dict[str, Line]) -> bool:
    """Whether the sheet has these lines, and each year so far runs to the present last actual."""
    so_far = {entry.name: entry.shown.year_so_far for entry in entries if not entry.is_setting}
    if not so_far or not so_far.keys() <= lines.keys():
        return False

    def ends_with(line: Line, figure: float) -> bool:
        latest_first = np.nancumsum(line.values[::-1])
        return bool(np.isclose(np.abs(latest_first), abs(figure), rtol=1e-9).any())

    flows = [name for name in so_far if abs(so_far[name]) > 0 and not lines[name].ratio]
    return 2 * sum(ends_with(lines[name], so_far[name]) for name in flows) > len(flows)
