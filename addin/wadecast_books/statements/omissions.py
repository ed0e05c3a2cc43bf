"""Why a row of a statement's view is left out of its periods, and the remarks that say so."""

from enum import Enum

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import words
from wadecast_books.cells import Area
from wadecast_books.periods.labels import Scheme, readings
from wadecast_books.remarks import Remark, YearBeforeRemark, remarks_listing
from wadecast_books.sheets.view import Kind
from wadecast_books.statements.side_by_side import Slot
from wadecast_books.tables.layout import Layout
from wadecast_books.tables.panel import Role
from wadecast_books.words.meanings import is_summary

# So many lines are tested for whether a row sums the periods, to within this share of the sum.
_SAMPLED_LINES, _SUM_TOLERANCE = 20, 1e-3
# Dates and counts tell no periods to a year, and are taken to be shorter than months.
_MORE_THAN_MONTHS = 13


class Omission(Enum):
    """Why a row is left out. The value opens the remark that says so."""

    TOTAL = "Left out as totals"
    VARIANCE = "Left out as variances"
    RUNNING = "Left out as year-to-date figures"
    YEAR_BEFORE = "Left out as last year's figures"
    YEAR_BUDGET = "Not a period, but a budget for a whole year"
    UNLABELLED = "Left out, as they have no period label"
    SECOND_BLOCK = "Left out, because the periods start over there and no heading says why"
    UNSELECTED = "Left out, as they are outside the range chosen"

    @property
    def is_doubtful(self) -> bool:
        return self in (Omission.UNLABELLED, Omission.SECOND_BLOCK)


def explain_omissions(layout: Layout, omitted: dict[Omission, list[Slot]]) -> list[Remark]:
    """Return a remark for each reason that figures were left out, with last year's at the end."""
    remarks = []
    for omission, slots in omitted.items():
        if omission is not Omission.YEAR_BEFORE:
            remarks += remarks_listing(
                omission.value, _name_ranges(layout, slots), doubtful=omission.is_doubtful
            )
    year_before = _name_ranges(layout, omitted.get(Omission.YEAR_BEFORE, []))
    for remark in remarks_listing(Omission.YEAR_BEFORE.value, year_before):
        remarks.append(YearBeforeRemark(remark.text, areas=remark.areas))
    return remarks


def _names_last_year(heading: str) -> bool:
    others = (words.RUNNING_TOTAL, words.DERIVED, words.FORECAST)
    names_other = any(vocabulary.found_in(heading) for vocabulary in others)
    return words.LAST_YEAR.found_in(heading) and not names_other


def is_last_years_total(slot: Slot) -> bool:
    return _names_last_year(f"{slot.label} {slot.version}")


def is_year_budget(slot: Slot, slots: list[Slot]) -> bool:
    """Whether a slot that is no period holds the budget for a whole year."""
    heading = f"{slot.label} {slot.version}"
    if slot.role in (Role.VARIANCE, Role.RUNNING) or not words.BUDGET.found_in(heading):
        return False
    others = (words.DERIVED, words.RUNNING_TOTAL, words.LAST_YEAR, words.PART_OF_YEAR)
    if any(vocabulary.found_in(heading) for vocabulary in others):
        return False
    if words.WHOLE_YEAR.found_in(heading) or Scheme.YEAR in readings(slot.label):
        return True
    # A total of budgets by period may be of only some of the year's periods.
    return not any(other.period is not None and other.version for other in slots)


def omission_of(layout: Layout, slot: Slot) -> Omission | None:
    """Return why a slot holds no period's figures, or None if it does."""
    if slot.period is None:
        if _is_total(layout, slot):
            return Omission.TOTAL
        if words.DERIVED.found_in(slot.label):
            return Omission.VARIANCE
        if is_last_years_total(slot):
            return Omission.TOTAL
    elif slot.role is Role.RUNNING and _names_last_year(slot.version):
        return Omission.YEAR_BEFORE
    if slot.role is Role.VARIANCE:
        return Omission.VARIANCE
    if slot.role is Role.RUNNING:
        return Omission.RUNNING
    return Omission.UNLABELLED if slot.period is None else None


def _is_total(layout: Layout, slot: Slot) -> bool:
    """Whether a slot that is no period is a total, by its words or by its figures."""
    axis, view, wording = layout.axis, layout.axis.view, _wording(layout, slot)
    # It may name a longer period than the table's, as a quarter amid months does.
    per_year = (axis.schemes[0].per_year or _MORE_THAN_MONTHS) if axis.schemes else 0
    is_year = per_year > 1 and words.WHOLE_YEAR.found_in(wording)
    is_longer = any(0 < scheme.per_year < per_year for scheme in readings(slot.label))
    if is_summary(wording) or is_year or is_longer:
        return True
    if not slot.label:
        return False
    lines = layout.figure_lines[:_SAMPLED_LINES]
    sums = np.nansum(view.plain[np.ix_(list(axis.labels), lines)], axis=0)
    agrees = np.isclose(sums, view.plain[slot.row, lines], rtol=_SUM_TOLERANCE) & (sums != 0)
    return 2 * int(np.count_nonzero(agrees)) > len(lines)


def _wording(layout: Layout, slot: Slot) -> str:
    """Return the slot's label, and the words just above and below it or at the start of its row."""
    axis, view = layout.axis, layout.axis.view
    if view.across:
        label_line = axis.line or 0
        lines = list(range(max(0, label_line - 2), min(label_line + 2, view.kinds.shape[1])))
    else:
        lines = sorted({*layout.lines[:2], *axis.lines})
    texts = [view.text(slot.row, line) for line in lines if view.kinds[slot.row, line] == Kind.TEXT]
    return " ".join([slot.label, *texts])


def _name_ranges(layout: Layout, slots: list[Slot]) -> list[tuple[str, Area]]:
    """Return the name and range of each slot with figures. Neighbours share a range, unnamed."""
    view, lines = layout.axis.view, layout.figure_lines
    ends = [lines[0], lines[-1]]
    runs: list[list[Slot]] = []
    for slot in slots:
        if not view.data[slot.row, lines].any():
            continue
        if runs and runs[-1][-1].row == slot.row - 1:
            runs[-1].append(slot)
        else:
            runs.append([slot])

    def name_of(first: Slot) -> str:
        if first.label and first.period is None:
            return quoted(first.label)
        return view.row_name(first.row)

    return [
        (name_of(run[0]) if len(run) == 1 else "", view.area([run[0].row, run[-1].row], ends))
        for run in runs
    ]
