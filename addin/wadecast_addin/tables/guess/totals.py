"""Marks worked-out lines and totals, and takes what they show about blanks and faults."""

from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast_addin.tables import words
from wadecast_addin.tables.guess.worked_out import is_headed_as_total, worked_out
from wadecast_addin.tables.panel import EMPTY, NOWHERE, Line
from wadecast_addin.tables.remarks import Remark, listed, warning
from wadecast_addin.tables.sums import Parts, Sums
from wadecast_addin.tables.text import plain

# A total that misses the lines above it by more than this share is of something else.
_NEAR_MISS = 0.1


def with_totals(lines: list[Line], *, in_order: bool) -> tuple[list[Line], list[Remark]]:
    """The lines are all of one version."""
    if len(lines) < 2:
        return lines, []
    found = worked_out(lines, in_order=in_order)
    sums = Sums(np.array([line.values for line in lines]))
    marked, nil_cells = list(lines), []
    for at, nil in _nil_periods(lines, sums, found).items():
        flaws = {period: flaw for period, flaw in lines[at].flaws.items() if not nil[period]}
        marked[at] = replace(lines[at], values=np.where(nil, 0.0, lines[at].values), flaws=flaws)
        nil_cells += [lines[at].cell(period) for period in np.flatnonzero(nil).tolist()]
    remarks = [
        Remark(
            "Blanks and dashes were read as zero, as the totals show them to be: "
            f"{listed(nil_cells)}."
        )
    ] * bool(nil_cells)
    opened: list[int] = []
    for at, line in enumerate(marked):
        headed = is_headed_as_total(line) or not line.naming.label
        if at in found:
            parts = {lines[part].name: sign for part, sign in found[at].items()}
            marked[at] = replace(line, parts=parts, is_total=headed)
        elif (
            is_headed_as_total(line)
            and in_order
            and (meant := _meant_parts(lines, sums, at, opened))
        ):
            marked[at], found[at] = replace(line, is_total=True), meant
            remarks += _does_not_add_up(lines, sums, at, meant)
        elif words.SUMMARY.is_all_of(line.naming.label):
            marked[at] = replace(line, is_total=True)
            remarks += _does_not_add_up(
                lines, sums, at, {x: 1 for x in range(len(lines)) if x != at and x not in found}
            )
        opened = [one for one in opened if one not in found[at]] if at in found else opened
        opened.append(at)
    return marked, remarks


def _nil_periods(lines: list[Line], sums: Sums, found: dict[int, Parts]) -> dict[int, np.ndarray]:
    """For each line with blanks or dashes, those that a total shows to be zero."""
    shown = np.zeros_like(sums.known)
    # Totals show 0 for periods that have not happened yet, which says nothing of those.
    happened = np.cumsum(np.count_nonzero(sums.filled, axis=0)[::-1])[::-1] > 0
    for at, parts in sorted(found.items(), reverse=True):
        agrees = (sums.misses(at, parts) <= sums.slack(at, parts)) & happened
        stated = sums.known[at] | shown[at]
        stated[[period for period, flaw in lines[at].flaws.items() if flaw.may_be_nil]] = True
        shown[list(parts)] |= agrees & stated
        shown[at] |= agrees & (stated | sums.known[list(parts)].all(axis=0))
    nil = shown & ~sums.known
    for at in np.flatnonzero(nil.any(axis=1)).tolist():
        for period in np.flatnonzero(nil[at]).tolist():
            has_cell = lines[at].cells[period, 0] != NOWHERE
            nil[at, period] = has_cell and lines[at].flaws.get(period, EMPTY).may_be_nil
    return {at: nil[at] for at in np.flatnonzero(nil.any(axis=1)).tolist()}


def _meant_parts(lines: list[Line], sums: Sums, at: int, opened: list[int]) -> Parts | None:
    """What a total that does not add up was meant to sum: its section, or the lines that it
    nears.
    """
    subject = words.SUMMARY.removed_from(lines[at].naming.label).removeprefix("for ")
    section = [one for one in opened if subject in map(plain, lines[one].naming.sections)]
    if section:
        return dict.fromkeys(section, 1)
    size, nearest = np.abs(sums.filled[at]).sum(), opened[::-1]
    if not nearest:
        return None
    misses = np.abs(np.cumsum(sums.filled[nearest], axis=0) - sums.filled[at])
    stated = sums.filled[at] != 0
    exact = 2 * (misses[:, stated] <= 1e-9 * size).sum(axis=1) >= max(4, stated.sum())
    # One line of much the same size is no sign of a total.
    near = (misses.sum(axis=1) <= _NEAR_MISS * size) & (np.arange(len(nearest)) > 0)
    if not (size and (exact | near).any()):
        return None
    best = int(np.where(exact | near, misses.sum(axis=1), np.inf).argmin())
    return dict.fromkeys(sorted(nearest[: best + 1]), 1)


def _does_not_add_up(lines: list[Line], sums: Sums, at: int, parts: Parts) -> list[Remark]:
    misses = np.where(sums.known[at], sums.misses(at, parts), 0) if parts else np.zeros(1)
    period = int(misses.argmax())
    if not parts or misses[period] <= sums.slack(at, parts):
        return []
    total, names = lines[at], listed([quoted(lines[part].name) for part in parts])
    return [
        warning(
            f"{total.described} does not add up: {total.cell(period)} is "
            f"{total.values[period]:,.10g}, but {names} come to "
            f"{sums.filled[list(parts), period].sum():,.10g}. Check its formula."
        )
    ]
