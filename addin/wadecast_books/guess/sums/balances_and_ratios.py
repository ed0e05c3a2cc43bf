"""Lines that are not summed over time: balances, and ratios. Some follow from other lines."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.guess.sums.measures import measure_of
from wadecast_books.tables.definitions import Ratio, RollForward
from wadecast_books.tables.panel import Line, Measure
from wadecast_books.tables.sums import last_places
from wadecast_books.tables.trees import Tree

_NEAR = 60  # lines on either side of a ratio or a balance, among which its sources are sought
_FEWEST_PERIODS = 3  # in fewer, any lines may fit by chance
_PERIODS_TRIED = 24  # the latest, for a ratio
_FACTORS = (1.0, 100.0, -1.0, -100.0)  # a ratio may be in percent, and of a cost kept negative
_FLOAT_ERROR = 1e-9
_ROUNDINGS = 1.5  # half a last place each for two balances and their movement
_CLEAR_MOVE = 10  # times the rounding; a smaller move would match any small flow
_MOST_SIGNED_FLOWS = 6  # that are tried together, as new, lost and expanded subscriptions


def mark_balances_and_ratios(lines: list[Line], settled: Mapping[str, Measure]) -> list[Line]:
    """Return the lines with their measures, and with what each ratio or balance follows from.

    The lines are all actuals, and have their parts. Some measures are `settled` already.
    """
    tree = Tree(lines)
    measures = _measures(tree, settled) | dict(settled)
    marked = [
        line if line.measure is measures[line.name] else replace(line, measure=measures[line.name])
        for line in lines
    ]
    for position, line in enumerate(marked):
        if line.parts or line.measure is Measure.FLOW:
            continue
        near = (
            marked[max(0, position - _NEAR) : position][::-1]
            + marked[position + 1 : position + _NEAR]
        )
        if line.measure is Measure.RATIO:
            amounts = [
                other for other in near if other.measure is not Measure.RATIO and other.count
            ]
            marked[position] = replace(line, definition=_find_ratio(line, amounts))
        else:
            marked[position] = replace(line, definition=_find_roll_forward(line, near, tree))
    return marked


def _measures(tree: Tree, settled: Mapping[str, Measure]) -> dict[str, Measure]:
    """Return each line's measure, by its labels and by the sums that it is in.

    A sum and its parts have one measure, but for a balance that is its opening plus flows.
    """
    measures = {line.name: settled.get(line.name) or measure_of(line) for line in tree}

    def has_opening(line: Line) -> bool:
        return any(measures[name] is Measure.OPENING for name in tree.within(line))

    def is_named_as_flow(line: Line) -> bool:
        named = (words.PROFIT, words.INCOME, words.COST)
        is_named = any(vocabulary.found_in(line.naming.label) for vocabulary in named)
        return is_named and measures[line.name] is Measure.FLOW

    def impose(line: Line, measure: Measure) -> None:
        measures.update(dict.fromkeys([line.name, *tree.within(line)], measure))

    def settle(total: Line) -> None:
        own, of_parts = measures[total.name], {measures[part] for part in total.parts}
        if is_named_as_flow(total):
            impose(total, own)
        elif not has_opening(total):
            impose(total, of_parts.pop() if own is Measure.FLOW and len(of_parts) == 1 else own)
        else:
            measures[total.name] = Measure.BALANCE
            for part in tree.parts(total):
                if measures[part.name] is Measure.OPENING:
                    continue
                if has_opening(part):
                    settle(part)
                else:
                    impose(part, Measure.FLOW)

    parts = {part for line in tree for part in line.parts}
    outermost = [line for line in tree if line.parts and line.name not in parts]
    # A profit has the last word, as the balance sheet may hold it too.
    for total in sorted(outermost, key=lambda line: measures[line.name] is Measure.FLOW):
        settle(total)
    return measures


def _find_ratio(line: Line, amounts: list[Line]) -> Ratio | None:
    """Return the two amounts whose quotient the line is, if any. `amounts` come nearest first."""
    periods = np.flatnonzero(np.nan_to_num(line.values))[-_PERIODS_TRIED:]
    if len(periods) < _FEWEST_PERIODS or len(amounts) < 2:
        return None
    ratios = line.values[periods]
    figures = np.array([amount.values[periods] for amount in amounts])
    figures = np.where(figures == 0, np.nan, figures)
    quotients = figures[:, None] / figures
    # Rounding explains a miss, but never one of over a tenth of the ratio.
    blur = last_places(figures)[:, None] / 2 / np.abs(figures)
    blur_of_quotients = blur[:, None] + blur + _FLOAT_ERROR
    slack = last_places(ratios[None])[0] / 2 + np.abs(ratios) * blur_of_quotients
    slack = np.minimum(slack, np.abs(ratios) / 10)
    # A steady margin fits any two steady lines, so it must be that of the line before it.
    numerators_tried = len(amounts) if len(set(ratios.tolist())) >= _FEWEST_PERIODS else 1
    for factor in _FACTORS:
        fits = (np.abs(factor * quotients - ratios) <= slack).all(axis=2)
        np.fill_diagonal(fits, False)
        if pairs := np.argwhere(fits[:numerators_tried]).tolist():
            numerator, denominator = pairs[0]
            return Ratio(amounts[numerator].name, amounts[denominator].name, factor)
    return None


def _find_roll_forward(balance: Line, near: list[Line], tree: Tree) -> RollForward | None:
    """Return the flows by which a balance moves, if they are among the lines `near` it."""
    figures, moves = balance.values, np.diff(balance.values)
    if balance.count <= _FEWEST_PERIODS or not np.nan_to_num(moves).any():
        return None
    slack = _ROUNDINGS * last_places(figures[None])[0] + _FLOAT_ERROR * np.nanmax(np.abs(figures))
    # An opening balance is part of a sum that gives its next figure.
    for closing in near:
        flows = _other_parts(closing, balance.name, tree)
        if flows and _agree(figures[1:], closing.values[:-1], slack):
            return RollForward(flows, opens=True)
    if np.nanmax(np.abs(moves)) > _CLEAR_MOVE * slack:
        for flows in _possible_movements(balance, near, tree):
            moved = np.sum([sign * tree[name].values[1:] for name, sign in flows.items()], axis=0)
            if _agree(moves, moved, slack):
                return RollForward(flows, opens=False)
    return None


def _possible_movements(balance: Line, near: list[Line], tree: Tree) -> Iterator[dict[str, int]]:
    """Yield each flow alone, and then all those that are no sums with every choice of signs."""
    flows = [line for line in near if line.measure is Measure.FLOW]
    yield from ({flow.name: 1} for flow in flows if balance.name not in tree.within(flow))
    accounts = [flow.name for flow in flows if not flow.parts]
    if 1 < len(accounts) <= _MOST_SIGNED_FLOWS:
        for signs in product((1, -1), repeat=len(accounts)):
            yield dict(zip(accounts, signs, strict=True))


def _agree(figures: Floats, others: Floats, slack: float) -> bool:
    misses = np.abs(figures - others)
    return int(np.isfinite(misses).sum()) >= _FEWEST_PERIODS and not (misses > slack).any()


def _other_parts(total: Line, name: str, tree: Tree) -> dict[str, int] | None:
    """Return the rest of a sum, if that holds the named line once and with a plus."""
    holding = [part for part in tree.parts(total) if name == part.name or name in tree.within(part)]
    if len(holding) != 1 or total.parts[holding[0].name] != 1:
        return None
    inner = {} if holding[0].name == name else _other_parts(holding[0], name, tree)
    rest = {part: sign for part, sign in total.parts.items() if part != holding[0].name}
    return None if inner is None else rest | inner
