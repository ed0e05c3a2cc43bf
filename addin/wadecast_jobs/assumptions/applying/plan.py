"""The assumptions as they bear on the lines that are forecast by themselves.

A total must go on equalling its parts, so whatever is assumed of it is passed down to them.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import Measure, list_of, name_in_part
from wadecast_jobs.assumptions.model import BadAssumptionError, Item, Rule, RuleKind
from wadecast_jobs.forecast.books import Account, BooksToForecast
from wadecast_jobs.forecast.projection import signs_in

PERIODS_WITHOUT_SEASON = 12  # taken for a year, where the books have no cycle


@dataclass(frozen=True)
class LineRule:
    """A rule for one line. Its value has the sign that the books keep the line in."""

    kind: RuleKind
    value: float | None = None
    of: str | None = None
    only_of_gains: bool = False
    cell: str = ""  # none if it is the workbook's own formula
    total: str = ""  # the one that it was passed down from, if any
    prices: tuple[str, ...] = ()  # further lines that a share is multiplied by

    @property
    def needs(self) -> tuple[str, ...]:
        """The lines whose forecasts it is worked out from."""
        return (self.of, *self.prices) if self.of else ()


@dataclass(frozen=True, eq=False)
class Effect:
    """An item's part in one line. Its amount has the sign that the books keep the line in."""

    item: Item
    line: str
    amount: float


@dataclass(frozen=True)
class Plan:
    """The rules and items, passed down to the lines that are forecast by themselves."""

    rules: Mapping[str, LineRule]  # none of them is Automatic
    effects: tuple[Effect, ...]
    warnings: tuple[str, ...]

    @property
    def items(self) -> list[Item]:
        return list(dict.fromkeys(effect.item for effect in self.effects))

    @property
    def typed_lines(self) -> set[str]:
        """The lines with an item, or with a rule that is not the workbook's own formula."""
        ruled = (name for name, rule in self.rules.items() if rule.cell)
        return {*ruled, *(effect.line for effect in self.effects)}


def make_plan(books: BooksToForecast) -> Plan:
    """Return the plan, or raise BadAssumptionError for an entry that cannot be obeyed."""
    planner = _Planner(books)
    rules = planner.rules()
    _require_no_circle(books, rules)
    items = [item for item in books.assumptions.items if item.line in planner.accounts]
    return Plan(
        rules=rules,
        effects=tuple(effect for item in items for effect in planner.effects(item)),
        warnings=tuple(_warn_of_amounts_on_negative_lines(items, planner.accounts)),
    )


def sign_in_books(account: Account) -> int:
    """Return −1 if more of the line is a lower figure, as for costs kept as negatives, else 1."""
    line, figures = account.line, account.column.figures
    if line.measure is not Measure.FLOW:
        return 1
    has_negatives, has_positives = (figures < 0).any(), (figures > 0).any()
    if line.is_result or has_negatives == has_positives:
        return line.sign
    return -1 if has_negatives else 1


class _Planner:
    def __init__(self, books: BooksToForecast) -> None:
        self.accounts = books.accounts_by_name
        self._typed = {
            name: rule for name, rule in books.assumptions.rules.items() if name in self.accounts
        }
        self._parts = [part.name for part in books.parts]
        self._recent = books.calendar.season or PERIODS_WITHOUT_SEASON

    def rules(self) -> dict[str, LineRule]:
        """Return each line's rule: its own, or else its total's, or else the books' formula."""
        rules = self._rules_from_formulas()
        widest_first = sorted(
            self._typed,
            key=lambda name: (bool(self._part_of(name)), -self._count_lines_within(name)),
        )
        for name in widest_first:
            rules |= self._pass_down(self.accounts[name], self._typed[name])
        return {name: rule for name, rule in rules.items() if rule.kind is not RuleKind.AUTOMATIC}

    def effects(self, item: Item) -> list[Effect]:
        account = self.accounts[item.line]
        if ratios := self._ratios_of_parts(account):
            return [Effect(item, name, item.amount) for name in ratios]
        self._require_divisible(account, item.cell)
        amount = item.amount * sign_in_books(account)
        return [
            Effect(item, name, amount * part)
            for name, part in self._shares_of_total(account).items()
        ]

    def _count_lines_within(self, name: str) -> int:
        return len(signs_in(self.accounts[name], self.accounts))

    def _rules_from_formulas(self) -> dict[str, LineRule]:
        return {
            name: LineRule(
                RuleKind.SHARE_OF,
                value=share.factor,
                of=share.of,
                only_of_gains=share.only_of_gains,
                prices=share.prices,
            )
            for name, account in self.accounts.items()
            if (share := account.line.share)
            and not account.sources
            and self.accounts.keys() >= {share.of, *share.prices}
        }

    def _pass_down(self, account: Account, rule: Rule) -> dict[str, LineRule]:
        """Return the rule for each line under a total, or for the line itself if it is no total."""
        if ratios := self._ratios_of_parts(account):
            each = (self._pass_down(self.accounts[name], rule) for name in ratios)
            return {name: passed for rules in each for name, passed in rules.items()}
        if rule.kind is RuleKind.AUTOMATIC and account.is_worked_out:
            return {}
        self._require_sum(account, rule.cell)
        if rule.of is not None and rule.of not in self.accounts:
            raise BadAssumptionError(
                f"The rule in cell {rule.cell} needs {quoted(rule.of)}, which cannot be forecast. "
                "Choose another line under Of."
            )
        total = account.name if account.sources else ""
        whole = LineRule(rule.kind, value=rule.value, of=rule.of, cell=rule.cell, total=total)
        if rule.value is None or rule.kind not in (RuleKind.FIXED, RuleKind.SHARE_OF):
            return {
                name: replace(whole, of=self._base_in_part(rule.of, name, account) or rule.of)
                for name in self._leaves(account)
            }
        self._require_divisible(account, rule.cell)
        self._require_no_rule_within(account, rule)
        value = self._with_books_sign(rule.value, account, rule.of)
        shares = self._shares_of_total(account)
        if rule.of and self._has_same_parts(account, rule.of):
            signs, totals = self._leaves(account), defaultdict[str, float](float)
            for name, share in shares.items():
                totals[self._part_of(name)] += signs[name] * share
            if all(totals.values()):
                return {
                    name: replace(
                        whole,
                        value=value * share / totals[self._part_of(name)],
                        of=self._base_in_part(rule.of, name, account),
                    )
                    for name, share in shares.items()
                }
        return {name: replace(whole, value=value * share) for name, share in shares.items()}

    def _part_of(self, name: str) -> str:
        return self.accounts[name].line.part_of_business

    def _ratios_of_parts(self, account: Account) -> list[str]:
        """Return the parts' own prices or rates behind the whole business's, if all are typed."""
        if account.line.measure is not Measure.RATIO:
            return []
        namesakes = (name_in_part(part, account.name) for part in self._parts)
        names = [name for name in namesakes if name in self.accounts]
        return [] if any(self.accounts[name].sources for name in names) else names

    def _base_in_part(self, base: str | None, leaf: str, ruled: Account) -> str | None:
        """Return the line of a leaf's own part that stands for the base of a rule on the whole."""
        part = self._part_of(leaf)
        if base is None or not part or ruled.line.part_of_business:
            return None
        terms = self.accounts[base].line.in_parts
        own = [name for name in terms if name in self.accounts and self._part_of(name) == part]
        name = own[0] if len(own) == 1 else name_in_part(part, base)
        return name if name in self.accounts and terms.get(name, 1) > 0 else None

    def _has_same_parts(self, account: Account, base: str) -> bool:
        """Return whether a share of the base can hold in each part, and so in their sum."""
        leaves = self._leaves(account)
        parts = set(map(self._part_of, self._leaves(self.accounts[base])))
        has_bases = all(self._base_in_part(base, name, account) for name in leaves)
        return has_bases and parts == set(map(self._part_of, leaves))

    def _with_books_sign(self, value: float, account: Account, of: str | None) -> float:
        """Return the value in the line's sign: where costs are negative, 900 and −900 are alike."""
        if value < 0:
            return value
        return value * sign_in_books(account) * (sign_in_books(self.accounts[of]) if of else 1)

    def _leaves(self, account: Account) -> dict[str, int]:
        """Return the lines at the bottom of a total, with their signs; or else the line itself."""
        signs = signs_in(account, self.accounts)
        return {
            name: sign for name, sign in signs.items() if sign and not self.accounts[name].sources
        }

    def _shares_of_total(self, account: Account) -> dict[str, float]:
        """Return what each line under a total gains when the total gains 1, by recent sizes."""
        signs = self._leaves(account)
        sizes = {
            name: float(np.nansum(self.accounts[name].column.figures[-self._recent :]))
            for name in signs
        }
        total = sum(sign * sizes[name] for name, sign in signs.items())
        if not total:
            return {name: 1 / (sign * len(signs)) for name, sign in signs.items()}
        return {name: size / total for name, size in sizes.items()}

    def _require_sum(self, account: Account, cell: str) -> None:
        if not self._is_sum(account):
            raise self._calculated_line_error(account, cell)

    def _require_divisible(self, account: Account, cell: str) -> None:
        if not self._is_divisible(account):
            raise self._calculated_line_error(account, cell)

    def _is_sum(self, account: Account) -> bool:
        """Return whether no ratio or running balance is within it, as those pass nothing down."""
        within = (self.accounts[name] for name in signs_in(account, self.accounts))
        return not any(inner.sources and not inner.terms for inner in within)

    def _is_divisible(self, account: Account) -> bool:
        """Return whether an amount can be shared among the account's lines.

        A profit cannot, as nothing tells whether more of it is more income or less cost.
        """
        if not account.sources:
            return True
        directions = {self.accounts[name].line.kind.effect for name in self._leaves(account)}
        return self._is_sum(account) and not account.line.is_result and not {1, -1} <= directions

    def _calculated_line_error(self, account: Account, cell: str) -> BadAssumptionError:
        names = list_of([quoted(name) for name in self._divisible_sources(account)])
        return BadAssumptionError(
            f"The entry in cell {cell} is for {quoted(account.name)}, which is worked out from "
            f"other lines. Put it on one of those instead: {names}."
        )

    def _divisible_sources(self, account: Account) -> list[str]:
        """Return the nearest lines that the account is worked out from and that take any entry."""
        seen, waiting, found = {account.name}, list(account.sources), []
        while waiting:
            name = waiting.pop(0)
            if name in seen:
                continue  # an opening and a closing balance may rest on the same lines
            seen.add(name)
            if self._is_divisible(self.accounts[name]):
                found.append(name)
            else:
                waiting += self.accounts[name].sources
        return found

    def _require_no_rule_within(self, total: Account, rule: Rule) -> None:
        for name in signs_in(total, self.accounts):
            inner = self._typed.get(name)
            if inner and name != total.name and inner.kind is not RuleKind.AUTOMATIC:
                raise BadAssumptionError(
                    f"Cell {rule.cell} sets all of {quoted(total.name)}, but cell {inner.cell} "
                    f"has a rule for {quoted(name)}, which is part of it. Clear one of them."
                )


def _require_no_circle(books: BooksToForecast, rules: Mapping[str, LineRule]) -> None:
    needs = {account.name: account.sources for account in books.accounts}
    needs |= {name: rule.needs for name, rule in rules.items() if rule.of}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        raise _circle_error(error.args[1][::-1], rules) from None


def _circle_error(names: list[str], rules: Mapping[str, LineRule]) -> BadAssumptionError:
    """Return the error for lines of which each needs the next, the last being the first again."""
    steps = [
        f"{quoted(name)} is {'a share of' if name in rules else 'worked out from'} {quoted(needed)}"
        for name, needed in pairwise(names)
    ]
    cells = [rules[name].cell for name in names if name in rules and rules[name].cell]
    cure = f"Change the rule in cell {cells[0]}." if cells else "Give one of them a rule."
    return BadAssumptionError(f"These rules go round in a circle: {'; '.join(steps)}. {cure}")


def _warn_of_amounts_on_negative_lines(
    items: list[Item], accounts: Mapping[str, Account]
) -> list[str]:
    """Return a warning that says how such amounts were taken, as they could be meant either way."""
    names = [
        f"{item.name} ({'more' if item.amount > 0 else 'less'} {item.line})"
        for item in items
        if item.amount and sign_in_books(accounts[item.line]) < 0
    ]
    if not names:
        return []
    return [
        "On a line that is kept as negative figures, a positive amount still means more of that "
        f"line: {list_of(names)}."
    ]
