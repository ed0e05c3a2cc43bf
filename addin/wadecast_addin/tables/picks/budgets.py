"""Finds a year's budget: in the table's own versions, in a full-year column, or on another
sheet.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_POINTS
from wadecast.models.common import Floats
from wadecast_addin.tables import words
from wadecast_addin.tables.finding import find_tables
from wadecast_addin.tables.grid import Grid
from wadecast_addin.tables.panel import Line, Measure, Panel, Role
from wadecast_addin.tables.periods.labels import Label, undressed
from wadecast_addin.tables.periods.spans import day_of
from wadecast_addin.tables.periods.years import Year, month_of
from wadecast_addin.tables.remarks import Remark, listed, warning
from wadecast_addin.tables.request import Request
from wadecast_addin.tables.text import plain

# A column headed only Budget is for the year if it is within this factor of a year's figures.
_PLAUSIBLE = 3.0


@dataclass(frozen=True)
class Budget:
    """By the name of the actual line."""

    phased: dict[str, Floats] = field(default_factory=dict)  # for each of the year's `labels`
    yearly: dict[str, float] = field(default_factory=dict)
    lines: tuple[Line, ...] = ()  # those of the table's own that it was read from
    remarks: tuple[Remark, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.phased or self.yearly)


def budget_panels(request: Request) -> tuple[list[Panel], list[Remark]]:
    """Those of the budget sheets, and a warning for each that cannot be read."""
    panels, remarks = [], []
    for grid in request.budget_sheets:
        try:
            panels.append(_read(grid, request))
        except InputError as error:
            if request.budget:
                raise InputError(f"Sheet {quoted(grid.sheet)} gives no budget: {error}") from None
            remarks.append(warning(f"Sheet {quoted(grid.sheet)} gives no budget: {error}"))
    return panels, remarks


def _read(grid: Grid, request: Request) -> Panel:
    plain = Request(on_ribbon=request.on_ribbon, keeps_closing_zeros=True)
    table = find_tables(grid, plain, MAX_POINTS)[0]
    asked = replace(
        plain, by=request.by * table.is_list, every=request.every if table.layout.is_sound else None
    )
    return (find_tables(grid, asked, MAX_POINTS)[0] if asked != plain else table).read()


def find_budget(panel: Panel, sheets: list[Panel], year: Year, request: Request) -> Budget:
    """The first source that covers the year. A sheet that is named comes first."""
    actuals = [line for line in panel.lines if line.role is Role.HISTORY]
    own = [] if request.budget else [_of_versions(panel, year), _of_column(actuals, year)]
    found = [*own, *(_of_sheet(actuals, sheet, year) for sheet in sheets)]
    # One that is phased can do more than a figure for the year.
    budget = next((one for one in found if one.phased), next(filter(None, found), None))
    if budget is None:
        return Budget(remarks=tuple(remark for one in found for remark in one.remarks))
    return _with_signs_of(actuals, budget)


def _covers(values: Floats, year: Year) -> bool:
    return not np.isnan(values[year.periods]).any()


def _of_versions(panel: Panel, year: Year) -> Budget:
    versions: dict[str, list[Line]] = {}
    for line in panel.lines:
        if line.plan_of:
            versions.setdefault(line.version, []).append(line)
    count, partial = len(year.labels), []
    for version in sorted(versions, key=lambda one: not words.BUDGET.found_in(one)):
        phased = {
            line.plan_of or "": np.r_[line.values, np.full(count, np.nan)][:count]
            for line in versions[version]
        }
        if whole := {name: one for name, one in phased.items() if _covers(one, year)}:
            said = Remark(f"The budget is the table's own version {quoted(version)}.")
            return Budget(whole, {}, tuple(versions[version]), (said,))
        partial += [version] * words.BUDGET.found_in(version)
    said = warning(
        f"{listed(list(map(quoted, partial)))} does not cover all of {year.name}, so it was "
        "not used."
    )
    return Budget(remarks=(said,) * bool(partial))


def _is_for(heading: str, year: Year, *, is_next: bool) -> bool:
    """A heading without a year is for the one that the table is in."""
    numbers = [int(one) % 100 for one in re.findall(r"(?<!\d)(?:\d\d){1,2}(?!\d)", heading)]
    if numbers and year.number:
        return year.number % 100 == numbers[-1]
    return not is_next


def _of_column(actuals: list[Line], year: Year) -> Budget:
    headings = list(dict.fromkeys(one for line in actuals for one in line.year_budgets))
    for heading in headings:
        yearly = {x.name: value for x in actuals if not np.isnan(value := x.year_budgets[heading])}
        if (
            yearly
            and _is_for(heading, year, is_next=not year.elapsed)
            and _is_plausible(actuals, yearly, year)
        ):
            return Budget(
                {}, yearly, (), (Remark(f"The budget is that headed {quoted(heading)}."),)
            )
    said = warning(
        f"{listed(list(map(quoted, headings)))} does not look like a budget for all of "
        f"{year.name}, so it was not used."
    )
    return Budget(remarks=(said,) * bool(headings))


def _is_plausible(actuals: list[Line], yearly: dict[str, float], year: Year) -> bool:
    flows = [x for x in actuals if x.name in yearly and x.measure is Measure.FLOW and x.count]
    count = year.periods.stop - year.periods.start
    usual = count * sum(np.abs(x.values[~np.isnan(x.values)][-count:]).mean() for x in flows)
    return bool(sum(abs(yearly[x.name]) for x in flows) * _PLAUSIBLE >= usual)


def _of_sheet(actuals: list[Line], sheet: Panel, year: Year) -> Budget:
    name = quoted(sheet.grid.sheet)
    said = [Remark(f"The budget is that of sheet {name}.")]
    unused = Budget(
        remarks=(
            warning(f"Sheet {name} has no budget for all of {year.name}, so it was not used."),
        )
    )
    if (
        re.search(r"\d\d", name)
        and not _is_for(name, year, is_next=False)
        and day_of(sheet.calendar.labels[0]) is None
    ):
        return unused
    lines = [
        line
        for line in sheet.lines
        if line.role is Role.PLAN and words.BUDGET.found_in(line.version)
    ]
    lines = (
        lines or [line for line in sheet.lines if line.role is Role.HISTORY] or list(sheet.lines)
    )
    if (
        sheet.calendar.season is None
        and all(isinstance(one, str) for one in sheet.calendar.labels)
        and not set(sheet.calendar.labels) & set(year.labels)
    ):
        # Accounts down the side, and one figure for each.
        rows = [
            replace(
                lines[0],
                name=str(label),
                naming=replace(lines[0].naming, parts=(str(label),), others=()),
                values=lines[0].values[at : at + 1],
            )
            for at, label in enumerate(sheet.calendar.labels)
        ]
        matched, strays = _matched(actuals, [row for row in rows if row.count])
        yearly = {name: float(line.values[0]) for name, line in matched.items()}
        return Budget({}, yearly, (), (*said, *_on_strays(strays, name))) if yearly else unused
    matched, strays = _matched(actuals, lines)
    said += _on_strays(strays, name)
    if sheet.calendar.season == 1 and year.periods.stop - year.periods.start > 1:
        columns = [
            at
            for at, label in enumerate(sheet.calendar.labels)
            if _is_for(str(getattr(label, "year", label)), year, is_next=True)
        ]
        yearly = {
            name: float(x.values[at])
            for at in columns[:1]
            for name, x in matched.items()
            if not np.isnan(x.values[at])
        }
        return Budget({}, yearly, (), tuple(said)) if yearly else unused
    places = _places(sheet.calendar.labels, year)
    phased = {name: np.r_[line.values, np.nan][places] for name, line in matched.items()}
    phased = {name: values for name, values in phased.items() if _covers(values, year)}
    return Budget(phased, {}, (), tuple(said)) if phased else unused


def _places(labels: Sequence[Label], year: Year) -> list[int]:
    """For each of the year's labels, the budget's period that it is, or −1."""

    def dated(label: Label) -> Hashable:
        day = day_of(label)
        return day and (day.year, day.month)

    def written(label: Label) -> Hashable:
        return plain(undressed(str(label))[0])

    own = year.labels[year.periods]
    has_years = dated(labels[0]) and dated(own[0])
    keys: tuple[Callable[[Label], Hashable], ...] = (
        written,
        day_of,
        dated if has_years else month_of,
    )
    for key in keys:
        place = {key(label): at for at, label in enumerate(labels)}
        if (
            len(place) == len(labels)
            and len(set(map(key, own))) == len(own)
            and all(key(x) in place for x in own)
        ):
            found = [place.get(key(label), -1) for label in year.labels]
            # Months without a year are those of this year alone.
            return found if has_years else [-1] * year.periods.start + found[year.periods]
    return [-1] * len(year.labels)


def _matched(actuals: list[Line], lines: list[Line]) -> tuple[dict[str, Line], list[Line]]:
    """Each actual's line in the budget, and the budget's lines that are left over."""
    if len(actuals) == len(lines) == 1:
        return {actuals[0].name: lines[0]}, []
    keys: tuple[Callable[[Line], str], ...] = (
        lambda line: " ".join([*line.naming.sections[-1:], line.naming.label]),
        lambda line: line.name,
        lambda line: words.BUDGET.removed_from(words.ACTUAL.removed_from(line.naming.label)),
        lambda line: next(filter(words.is_code, (*line.naming.parts, *line.naming.others)), ""),
        lambda line: re.sub(r"^\W*\d{3,}\W*", "", line.naming.label),
    )
    matched: dict[str, Line] = {}
    for key in keys:
        sides = [[(plain(key(line)), line) for line in side] for side in (actuals, lines)]
        counts = [Counter(text for text, _ in side) for side in sides]
        theirs = {
            text: line
            for text, line in sides[1]
            if text and counts[0][text] == counts[1][text] == 1
        }
        matched |= {line.name: theirs[text] for text, line in sides[0] if text in theirs}
        taken = set(matched.values())
        actuals, lines = (
            [x for x in actuals if x.name not in matched],
            [x for x in lines if x not in taken],
        )
    return matched, lines


def _on_strays(lines: list[Line], sheet: str) -> list[Remark]:
    names = [quoted(line.name) for line in lines if not (line.parts or line.is_total)]
    return [
        warning(
            f"On sheet {sheet}, these match no line of the actuals: {listed(names, 30)}. Name "
            "them alike."
        )
    ] * bool(names)


def _with_signs_of(actuals: list[Line], budget: Budget) -> Budget:
    """A ledger has income as negatives where its budget has not. A profit may truly change sign."""
    phased, yearly, turned = dict(budget.phased), dict(budget.yearly), []
    for line in actuals:
        planned = np.nan_to_num(phased.get(line.name, yearly.get(line.name, 0.0)))
        products = np.outer(np.sign(np.nan_to_num(line.values)), np.sign(planned))
        if products.min() < 0 and products.max() <= 0 and not words.PROFIT.found_in(line.name):
            turned.append(quoted(line.name))
            phased |= {line.name: -phased[line.name]} if line.name in phased else {}
            yearly |= {line.name: -yearly[line.name]} if line.name in yearly else {}
    said = warning(
        "The budget has the opposite sign to the actuals, and was turned round, for "
        f"{listed(turned)}."
    )
    return replace(
        budget, phased=phased, yearly=yearly, remarks=budget.remarks + (said,) * bool(turned)
    )
