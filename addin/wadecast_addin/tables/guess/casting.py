"""The roles stage: a panel of bare lines to one whose lines have names and roles."""

from dataclasses import replace

from wadecast_addin.tables.guess.balances import with_measures
from wadecast_addin.tables.guess.helpers import is_helper
from wadecast_addin.tables.guess.last_actual import up_to_last_actual
from wadecast_addin.tables.guess.names import distinct_names, numbered
from wadecast_addin.tables.guess.opening_total import on_first_period
from wadecast_addin.tables.guess.plans import with_versions
from wadecast_addin.tables.guess.totals import with_totals
from wadecast_addin.tables.panel import Line, Panel, Role
from wadecast_addin.tables.request import Request


def with_roles(panel: Panel, request: Request) -> Panel:
    held = [
        line
        for line in panel.lines
        if line.count or any(not x.is_missing for x in line.flaws.values())
    ]
    lines = [
        replace(line, role=Role.HELPER)
        if is_helper(line, held[at - 1] if at else None, line is held[-1])
        else line
        for at, line in enumerate(held)
    ]
    panel = up_to_last_actual(replace(panel, lines=tuple(_named(*with_versions(lines)))), request)
    lines = list(panel.lines)
    versions: dict[str, list[int]] = {}
    for at, line in enumerate(lines):
        if line.role in (Role.HISTORY, Role.PLAN):
            versions.setdefault(line.version, []).append(at)
    remarks = list(panel.remarks)
    for version, places in versions.items():
        marked, said = with_totals([lines[at] for at in places], in_order=not panel.is_list)
        if not version:
            marked, remarks = with_measures(marked), remarks + said
        for at, line in zip(places, marked, strict=True):
            lines[at] = line
    panel = replace(panel, lines=tuple(lines))
    return replace(panel, remarks=(*remarks, *on_first_period(panel, request)))


def _named(lines: list[Line], plan_of: dict[int, int]) -> list[Line]:
    """A plan that has no label of its own is named after its line."""
    after = {
        at: owner
        for at, owner in plan_of.items()
        if lines[at].naming.label == lines[owner].naming.label
    }
    others = [at for at in range(len(lines)) if at not in after]
    names: dict[int, str] = {}
    for some in (
        [at for at in others if (lines[at].role is Role.HISTORY) is wanted]
        for wanted in (True, False)
    ):
        names |= dict(zip(some, distinct_names([lines[at] for at in some]), strict=True))
    names |= {at: f"{names[owner]} ({lines[at].version})" for at, owner in after.items()}
    names = dict(zip(names, numbered(list(names.values())), strict=True))
    return [
        replace(line, name=names[at], plan_of=names[plan_of[at]] if at in plan_of else None)
        for at, line in enumerate(lines)
    ]
