"""Lines that are not summed over time: balances, and ratios. Some follow from other lines."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from wadecast_addin.tables import words
from wadecast_addin.tables.guess.measures import measure_of
from wadecast_addin.tables.panel import Line, Measure, Ratio, Roll
from wadecast_addin.tables.sums import last_places

_NEAR = 60  # lines on either side of a ratio or a balance, among which its sources are sought
_FEWEST = 3
_MOST_SIGNED_FLOWS = 6  # that are tried together, as new, lost and expanded subscriptions


def with_measures(lines: list[Line], settled: Mapping[str, Measure]) -> list[Line]:
    """The lines are all actuals, and have their parts. Some measures are `settled` already."""
    by_name = {line.name: line for line in lines}
    measures = _measures(lines, by_name, settled) | dict(settled)
    marked = [replace(line, measure=measures[line.name]) for line in lines]
    for at, line in enumerate(marked):
        if line.parts or line.measure is Measure.FLOW:
            continue
        near = marked[max(0, at - _NEAR) : at][::-1] + marked[at + 1 : at + _NEAR]
        if line.measure is Measure.RATIO:
            amounts = [x for x in near if x.measure is not Measure.RATIO and x.count]
            marked[at] = replace(line, ratio=_ratio(line, amounts))
        else:
            marked[at] = replace(line, roll=_roll(line, near, by_name))
    return marked


def _measures(
    lines: list[Line], by_name: dict[str, Line], settled: Mapping[str, Measure]
) -> dict[str, Measure]:
    """A sum and its parts are of one kind, but for a balance that is its opening plus flows."""
    measures = {line.name: settled.get(line.name) or measure_of(line) for line in lines}

    def has_opening(line: Line) -> bool:
        return any(measures[x] is Measure.OPENING or has_opening(by_name[x]) for x in line.parts)

    def settle(line: Line, imposed: Measure | None) -> None:
        own, kinds = measures[line.name], {measures[part] for part in line.parts}
        label = line.naming.label
        is_flow = own is Measure.FLOW and any(
            x.found_in(label) for x in (words.PROFIT, words.INCOME, words.COST)
        )
        if imposed is None and has_opening(line) and not is_flow:
            measures[line.name] = Measure.BALANCE
            for part in line.parts:
                if measures[part] is not Measure.OPENING:
                    settle(by_name[part], None if has_opening(by_name[part]) else Measure.FLOW)
            return
        if own is Measure.FLOW and len(kinds) == 1 and not is_flow:
            (own,) = kinds
        measures[line.name] = imposed or own
        for part in line.parts:
            settle(by_name[part], measures[line.name])

    parts = {part for line in lines for part in line.parts}
    # A profit has the last word, as the balance sheet may hold it too.
    for top in sorted(
        (x for x in lines if x.parts and x.name not in parts),
        key=lambda x: measures[x.name] is Measure.FLOW,
    ):
        settle(top, None)
    return measures


def _ratio(line: Line, amounts: list[Line]) -> Ratio | None:
    """`amounts` come nearest first."""
    periods = np.flatnonzero(np.nan_to_num(line.values))[-24:]
    if len(periods) < _FEWEST or len(amounts) < 2:
        return None
    own, figures = line.values[periods], np.array([x.values[periods] for x in amounts])
    figures = np.where(figures == 0, np.nan, figures)
    blur = last_places(figures)[:, None] / 2 / np.abs(figures)
    quotients = figures[:, None] / figures
    # A steady margin fits any two steady lines, so it must be that of the line before it.
    tried = len(amounts) if len(set(own.tolist())) >= _FEWEST else 1
    for factor in (1.0, 100.0, -1.0, -100.0):
        slack = last_places(own[None])[0] / 2 + np.abs(own) * (blur[:, None] + blur + 1e-9)
        fits = (np.abs(factor * quotients - own) <= np.minimum(slack, np.abs(own) / 10)).all(axis=2)
        np.fill_diagonal(fits, False)
        for above, below in np.argwhere(fits[:tried])[:1].tolist():
            return Ratio(amounts[above].name, amounts[below].name, factor)
    return None


def _roll(line: Line, near: list[Line], by_name: dict[str, Line]) -> Roll | None:
    if line.count <= _FEWEST or not np.nan_to_num(np.diff(line.values)).any():
        return None
    slack = 1.5 * last_places(line.values[None])[0] + 1e-9 * np.nanmax(np.abs(line.values))

    def matches(one: np.ndarray, other: np.ndarray) -> bool:
        misses = np.abs(one - other)
        return int(np.isfinite(misses).sum()) >= _FEWEST and not (misses > slack).any()

    for other in near:
        flows = _without(other.parts, line.name, by_name)
        if flows and matches(line.values[1:], other.values[:-1]):
            return Roll(flows, True)
    moves = np.diff(line.values)
    for other in near if np.nanmax(np.abs(moves)) > 10 * slack else ():
        if (
            other.measure is Measure.FLOW
            and line.name not in leaves(other, by_name)
            and matches(moves, other.values[1:])
        ):
            return Roll({other.name: 1}, False)
    movements = [x for x in near if x.measure is Measure.FLOW and not x.parts]
    if 1 < len(movements) <= _MOST_SIGNED_FLOWS and np.nanmax(np.abs(moves)) > 10 * slack:
        figures = np.array([movement.values[1:] for movement in movements])
        for signs in product((1, -1), repeat=len(movements)):
            if matches(moves, np.array(signs) @ figures):
                return Roll({x.name: sign for x, sign in zip(movements, signs, strict=True)}, False)
    return None


def _without(
    parts: Mapping[str, int], name: str, by_name: dict[str, Line]
) -> dict[str, int] | None:
    """A sum's other parts, if it holds the line once and with a plus."""
    for part, sign in parts.items():
        rest = {x: parts[x] for x in parts if x != part}
        inner = {} if part == name else _without(by_name[part].parts, name, by_name)
        if (
            inner is not None
            and sign == 1
            and not any(name in leaves(by_name[x], by_name) for x in rest)
        ):
            return rest | inner
    return None


def leaves(line: Line, by_name: dict[str, Line]) -> set[str]:
    return {x for part in line.parts for x in leaves(by_name[part], by_name)} or {line.name}
