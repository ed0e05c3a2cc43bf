"""The kind of an amount about which no label or sum tells anything, by the company it keeps."""

from collections.abc import Mapping

from wadecast_addin.tables.guess.accounts.hints import by_type
from wadecast_addin.tables.guess.evidence import (
    Evidence,
    Strength,
    are_of_one_amount,
    is_of_profit_and_loss,
    of_whole_table,
    size_of,
    weighed,
)
from wadecast_addin.tables.guess.signs import Convention, Examples
from wadecast_addin.tables.guess.vocabulary import DIMENSION
from wadecast_addin.tables.kinds import LineKind
from wadecast_addin.tables.panel import Line, Panel
from wadecast_addin.tables.trees import Tree

# Unknown lines that come to less than this share of the costs cannot be the income that pays them.
_TOO_LITTLE_FOR_INCOME = 0.6
# Names that go against the table's heading count for nothing under this share of its size.
_STRAY_NAMES = 0.25


def assumed(
    examples: Examples, panel: Panel, convention: Convention, tree: Tree
) -> tuple[dict[str, Evidence], set[str]]:
    """Evidence for the lines that lack any, and the names of those for which it is a mere guess."""
    lines = [line for line, _ in examples]
    unknown = [line for line, found in examples if found is None]
    everything = {line.name for line in unknown}
    if convention.is_ledger:
        # Where the sign tells the side, it is only in doubt whether an account counts at all.
        sure = {x.name for x in unknown if convention.is_signed and is_of_profit_and_loss(x)}
        return {line.name: _in_a_ledger(line, convention) for line in unknown}, everything - sure
    if whole := _all_of_one_kind(examples, panel):
        weak = [x for x, found in examples if found is None or found.kind is not whole.kind]
        return {line.name: whole for line in weak}, set()
    income, costs = weighed(examples)
    if not (income or costs):
        are_alike = are_of_one_amount(lines, panel) or all(
            DIMENSION.found_in(x) for x in everything
        )
        return {}, set() if are_alike else everything
    if not income and sum(map(size_of, unknown)) < _TOO_LITTLE_FOR_INCOME * costs:
        found = _guess(LineKind.COST, "The other lines are all costs.")
        return dict.fromkeys(everything, found), set()
    guesses = {x.name: _likelier(x, examples, income, costs) for x in unknown}
    if panel.is_list:
        return guesses, everything
    placed, sure = _by_position(examples, guesses, tree)
    return guesses | placed, everything - sure


def _guess(kind: LineKind, why: str) -> Evidence:
    return Evidence(kind, Strength.ASSUMED, why)


def _in_a_ledger(line: Line, convention: Convention) -> Evidence:
    if convention.is_signed:
        return _guess(convention.kind_by_sign(line), "A guess, by the side that it is posted on.")
    return _guess(LineKind.COST, "A guess: most accounts are costs.")


def _all_of_one_kind(examples: Examples, panel: Panel) -> Evidence | None:
    whole = of_whole_table(panel)
    if whole is None:
        return None
    against = [(x, found) for x, found in examples if found and found.kind is not whole.kind]
    if any(found.strength > Strength.NAME for _, found in against):
        return None
    size = sum(size_of(line) for line, _ in examples)
    return whole if sum(size_of(line) for line, _ in against) <= _STRAY_NAMES * size else None


def _by_position(
    examples: Examples, guesses: Mapping[str, Evidence], tree: Tree
) -> tuple[dict[str, Evidence], set[str]]:
    """A statement lists its income first, and then its costs. Gives evidence for the unknown
    lines, and the names of those whose place leaves no doubt.
    """
    known = {line.name: found.kind for line, found in examples if found}
    names = [line.name for line in tree if line.name in known or line.name in guesses]
    likely = {name: guess.kind for name, guess in guesses.items()} | known
    income = [at for at, name in enumerate(names) if likely[name] is LineKind.INCOME]
    costs = [at for at, name in enumerate(names) if known.get(name) is LineKind.COST]
    if not (income and costs) or income[-1] > costs[0]:
        return {}, set()
    last_sure = max((at for at in income if names[at] in known), default=0)
    above, below = names[: costs[0]], names[costs[0] :]
    placed = dict.fromkeys(below, _guess(LineKind.COST, "It stands among the costs."))
    if names[income[-1]] not in known:
        placed |= dict.fromkeys(
            above, _guess(LineKind.INCOME, "A guess: it stands above the costs.")
        )
    placed |= dict.fromkeys(
        names[:last_sure], _guess(LineKind.INCOME, "It stands among the income.")
    )
    unknown = {name: found for name, found in placed.items() if name in guesses}
    return unknown, {*names[:last_sure], *below}


def _likelier(line: Line, examples: Examples, income: float, costs: float) -> Evidence:
    if not income and size_of(line) >= _TOO_LITTLE_FOR_INCOME * costs:
        return _guess(LineKind.INCOME, "A guess: it is large enough to pay the costs.")
    has_all_income = any(found and by_type(x.naming.label) for x, found in examples)
    if not costs and not has_all_income:
        return _guess(LineKind.INCOME, "A guess: no line is known to be a cost.")
    return _guess(LineKind.COST, "A guess: most lines are costs.")
