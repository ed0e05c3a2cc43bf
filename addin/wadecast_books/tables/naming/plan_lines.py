"""Tells a table's actuals from their budgets, forecasts and variances, by their labels."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wadecast_books import words
from wadecast_books.tables.naming.sides import stated_sides
from wadecast_books.tables.panel import Line, Naming, Role
from wadecast_books.tables.versions import version_of
from wadecast_books.words.meanings import names_account, names_actual, split_lettered_heading
from wadecast_books.words.text import plain, words_apart

# In a longer table, "Pension plan" and "Change in stock" are accounts like any other.
_MOST_FORECASTS = 12
_MOST_NAMESAKES = 2  # where more lines are named like plans, they are plans
_FURTHEST_FROM_PLAN = 2  # as the ratio of the larger to the smaller


class _Mark(NamedTuple):
    role: Role
    version: str = ""  # the words that show the role, such as "Budget" or "Actual"


class _Subject(NamedTuple):
    """What a line is about: its sections and its label, without the words for a version."""

    sections: tuple[str, ...]
    label: str


def pair_plans_with_actuals(lines: list[Line]) -> tuple[list[Line], dict[int, int]]:
    """Return the lines in their roles and, by each plan's position, that of the line it plans."""
    marks = [_mark(line) for line in lines]
    actuals = [position for position, mark in enumerate(marks) if mark.role is Role.HISTORY]
    if not actuals:
        return lines, {}
    owners = _Owners(lines, actuals)
    accounts = _accounts_named_like_plans(lines, marks, owners)
    marked, plan_of = [], {}
    for position, (line, mark) in enumerate(zip(lines, marks, strict=True)):
        if mark.role is Role.HISTORY:
            mark = _mark_by_wording(line, position, owners) or mark
        if position in accounts:
            mark = _Mark(Role.HISTORY)
        is_plan = mark.role is Role.PLAN
        if is_plan and (owner := owners.of_plan(position)) is not None:
            plan_of[position] = owner
        role, version = mark.role, mark.version if is_plan else ""
        is_unchanged = (line.role, line.version) == (role, version)
        marked.append(line if is_unchanged else replace(line, role=role, version=version))
    # Beside "Sales budget", "Sales variance" is no account.
    if any(lines[plan].role is Role.HISTORY for plan in plan_of):
        marked = [
            replace(line, role=Role.VARIANCE) if words.VARIANCE.found_in(_label(line)) else line
            for line in marked
        ]
    owned = {plan: owner for plan, owner in plan_of.items() if marked[owner].role is Role.HISTORY}
    # Where many lines have versions, "Actual" is no part of what a person calls each.
    headed = [
        actual for actual in actuals if marks[actual].version and any(owners.subjects[actual])
    ]
    if len(set(owned.values())) > 1 or len(headed) > 1:
        for position, line in enumerate(marked):
            if line.role is Role.HISTORY or position in plan_of:
                marked[position] = replace(line, naming=_without_versions(line.naming))
    return marked, owned


def _accounts_named_like_plans(
    lines: list[Line], marks: list[_Mark], owners: "_Owners"
) -> set[int]:
    """Return the lines, such as "Pension plan", that stand among accounts and plan none of them.

    Their figures are nothing like those of the line that they would be for.
    """
    worded = [
        position
        for position, line in enumerate(lines)
        if line.role is Role.HISTORY and _worded_role(_label(line))
    ]
    sides = stated_sides(lines) if 0 < len(worded) <= _MOST_NAMESAKES else []
    if not sides or any(
        mark.role is Role.PLAN for at, mark in enumerate(marks) if at not in worded
    ):
        return set()
    others = [line for at, line in enumerate(lines) if at not in (*worded, owners.compared)]
    has_accounts = any(names_account(line.naming.label) for line in others)
    return {
        position
        for position in worded
        if (sides[position] or (has_accounts and owners.subjects[position].label))
        and marks[position].role in (Role.HISTORY, Role.PLAN)
        and (owner := owners.of_plan(position)) is not None
        and (owners.compared is None or owners.subjects[owner].label)
        and not _could_be_plan_of(lines[position], lines[owner])
    }


def _could_be_plan_of(plan: Line, actual: Line) -> bool:
    shared = ~np.isnan(plan.values + actual.values) & (actual.values != 0)
    smaller, larger = sorted(np.abs(line.values[shared]).sum() for line in (plan, actual))
    return not smaller or larger <= _FURTHEST_FROM_PLAN * smaller


def _mark_by_wording(line: Line, position: int, owners: "_Owners") -> _Mark | None:
    """Return the mark of a label such as "Sales forecast", if it has an actual to go with."""
    label = _label(line)
    role = _worded_role(label)
    if role is None:
        return None
    if owners.compared is not None:
        return _Mark(role, line.naming.label)
    if role is Role.PLAN and owners.by_name(position) is not None:
        for_a_plan = filter(words.FORECAST.found_in, re.split(r"[\s_]", label))
        return _Mark(role, " ".join(for_a_plan).strip("()") or label)
    return None


def _label(line: Line) -> str:
    return words_apart(line.naming.label)


def _mark(line: Line) -> _Mark:
    """Return the line's role, by a label or a section that names a version and nothing else."""
    if line.role is not Role.HISTORY:
        return _Mark(line.role, line.version)
    for text in (*line.naming.parts[::-1], *line.naming.sections[::-1]):
        role = version_of(text)
        is_section = text not in line.naming.parts
        # "Growth" and "Model" head all kinds of things.
        is_vague_plan = role is Role.PLAN and is_section and plain(text) in words.VAGUE_PLANS
        is_vague_variance = role is Role.VARIANCE and not words.VARIANCE.found_in(text)
        if role and not (is_vague_plan or is_vague_variance):
            return _Mark(role, text)
    is_running = words.RUNNING_TOTAL.found_in(line.naming.label)
    return _Mark(Role.RUNNING if is_running else Role.HISTORY)


def _worded_role(label: str) -> Role | None:
    if words.SUMMARY.found_in(label) and not words.FORECAST.found_in(label):
        return None
    letter, number = split_lettered_heading(label) or ("", "")
    if (words.DERIVED.found_in(label) and not names_actual(label)) or letter in ("e", "a"):
        return Role.VARIANCE
    return Role.PLAN if words.FORECAST.found_in(label) or number else None


def _subject(naming: Naming) -> _Subject:
    label = " ".join(words_apart(part) for part in naming.parts if not version_of(part))
    bare = words.ACTUAL.removed_from(words.FORECAST.removed_from(label))
    sections = tuple(section for section in naming.sections if not version_of(section))
    return _Subject(sections, re.sub(r"\s+", " ", bare))


def _without_versions(naming: Naming) -> Naming:
    parts = tuple(part for part in naming.parts if not version_of(part))
    sections = tuple(section for section in naming.sections if not version_of(section))
    if not parts:
        parts, sections = sections[-1:] or naming.parts, sections[:-1]
    others = (*naming.others, naming.label)
    return replace(naming, parts=parts, sections=sections, others=others)


class _Owners:
    """Finds the actual that goes with a plan. Lines are given by their positions."""

    def __init__(self, lines: list[Line], actuals: list[int]) -> None:
        subjects = [_subject(line.naming) for line in lines]
        self.lines, self.subjects = lines, subjects
        self.compared = _compared_actual(lines, subjects, actuals)
        self.by_place = {(lines[actual].place, lines[actual].naming): actual for actual in actuals}
        self.actuals = [
            actual for actual in actuals if not words.FORECAST.found_in(_label(lines[actual]))
        ]
        self.by_subject = _unique({actual: subjects[actual] for actual in self.actuals})
        self.by_label = _unique(
            {actual: subjects[actual].label for actual in self.actuals if subjects[actual].label}
        )

    def of_plan(self, plan: int) -> int | None:
        if (owner := self.by_name(plan)) is not None:
            return owner
        return self._beside(plan) if self.compared is None else self.compared

    def by_name(self, plan: int) -> int | None:
        """Return the actual that has the plan's own place or subject."""
        line, subject = self.lines[plan], self.subjects[plan]
        candidates = (
            self.by_place.get((line.place, line.naming)) if line.version else None,
            self.by_subject.get(subject),
            self.by_label.get(subject.label),
            # "Target expenses" is that of "Total expenses".
            self.by_label.get(f"total {subject.label}"),
        )
        return next((actual for actual in candidates if actual not in (None, plan)), None)

    def _beside(self, plan: int) -> int | None:
        """Return the actual before a line that is labelled only Budget, or else the first one."""
        subject = self.subjects[plan]
        if subject.label or any(self.subjects[actual] == subject for actual in self.actuals):
            return None
        earlier = [actual for actual in self.actuals if actual < plan]
        return earlier[-1] if earlier else next(iter(self.actuals), None)


def _compared_actual(lines: list[Line], subjects: list[_Subject], actuals: list[int]) -> int | None:
    """Return the one line headed as the actual, in a table that compares forecasts with it."""
    headed = [actual for actual in actuals if names_actual(_label(lines[actual]))]
    if len(headed) != 1:
        return None
    is_comparison = len(actuals) <= _MOST_FORECASTS or not subjects[headed[0]].label
    return headed[0] if is_comparison else None


def _unique(keys: dict[int, object]) -> dict[object, int]:
    counts = Counter(keys.values())
    return {key: position for position, key in keys.items() if counts[key] == 1}
