"""Which lines hold the cash."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books import words
from wadecast_books.guess.actuals.trial_balance import has_credits_positive, holds_movements
from wadecast_books.guess.cash.cash_names import CashNames, is_petty
from wadecast_books.guess.kinds.evidence import size_of
from wadecast_books.guess.kinds.left_out import BY_USER
from wadecast_books.guess.lines import GuessedLines
from wadecast_books.guess.survey import Survey
from wadecast_books.line_kind import LineKind
from wadecast_books.mapping.candidates import Basis, Candidate, decide
from wadecast_books.mapping.corrections import CORRECTED, Correction
from wadecast_books.mapping.lines import read_sum
from wadecast_books.mapping.model import BooksMapping, LineDecision
from wadecast_books.mapping.settings import Setting
from wadecast_books.remarks import Remark, list_with_and
from wadecast_books.tables.line_names import selected_lines
from wadecast_books.tables.panel import LeftOut, Line, Measure, Naming, Panel, Role
from wadecast_books.tables.trees import Tree
from wadecast_books.words.text import plain

NO_CASH = "None"
# A cash flow's closing balance and the bank's differ by items in transit: up to this share.
_IN_TRANSIT = 0.1
_ROUNDING = 0.001  # lines that differ by under this share are the same money
_MOVEMENTS_ONLY = LeftOut("it holds the account's movements, and not its balance")
_ACCUMULATED = "It is cash, so its postings are added up to a balance."


class _Choice(NamedTuple):
    lines: list[Line]
    basis: Basis
    why: str = ""
    is_unused_evidence: bool = False

    @property
    def candidate(self) -> Candidate:
        answer = " + ".join(line.name for line in self.lines) or NO_CASH
        return Candidate(answer, self.basis, self.why, self.is_unused_evidence)


def add_cash(
    mapping: BooksMapping,
    lines: Sequence[Line],
    panel: Panel,
    guessed: GuessedLines,
    survey: Survey,
) -> BooksMapping:
    """Return the mapping with its cash, and with a ledger's cash accounts made balances."""
    correction = survey.corrections.settings.get(Setting.CASH)
    finder = _Finder(mapping, lines, panel, guessed, survey)
    if not (finder.balances or finder.postings or correction):
        return mapping
    chosen, *others = [finder.obey(correction)] if correction else finder.weigh()
    cash, why = chosen.lines, chosen.why
    remarks = _describe_cash(cash, why, finder, is_named=bool(correction))
    names = tuple(line.name for line in cash)
    accumulated = frozenset(line.name for line in cash if line in finder.postings)
    turned = set(mapping.turned)
    if cash and has_credits_positive(panel, guessed.lines):
        turned.update(names, *map(Tree(lines).within, cash))
        remarks.append(Remark("The cash was turned round, as credits are positive here."))

    def mark(line: Line) -> Line:
        if line.name in accumulated:
            return replace(line, measure=Measure.BALANCE, left_out=None, why=_ACCUMULATED)
        if line in cash:
            return replace(line, left_out=None)
        if line in finder.cash_postings and not line.left_out:
            return replace(line, measure=Measure.FLOW, left_out=_MOVEMENTS_ONLY)
        return line

    choices = dict.fromkeys([chosen.candidate.answer, *finder.choices])
    decision = decide((one.candidate for one in (chosen, *others)), tuple(choices))
    return replace(
        mapping,
        decisions={**mapping.decisions, Setting.CASH: decision},
        lines=tuple(LineDecision.of(mark(line)) for line in lines),
        remarks=(*mapping.remarks, *remarks),
        cash=names,
        accumulated=accumulated,
        turned=frozenset(turned),
    )


class _Finder:
    def __init__(
        self,
        mapping: BooksMapping,
        lines: Sequence[Line],
        panel: Panel,
        guessed: GuessedLines,
        survey: Survey,
    ) -> None:
        self._tree = Tree(lines)
        self._names = CashNames(self._tree, guessed.evidence, panel)
        self._started = _accounts_brought_forward(mapping, panel)
        kept = [line for line in lines if line.role is Role.HISTORY and line.left_out != BY_USER]
        is_of_movements = mapping.history.periods.restarts is None and holds_movements(panel, lines)
        posted = [
            line
            for line in kept
            if line.kind is LineKind.BALANCE
            and (line.summed_in or is_of_movements or line.naming in self._started)
        ]
        is_part_of_books = bool(survey.request.actual or selected_lines(panel))
        bottom = self._tree[mapping.bottom_line or ""]
        counted = {bottom.name, *self._tree.within(bottom)}
        outside = [line for line in posted if line.name not in counted and not line.parts]
        # Accounts that hold each period's movements, and lines that hold a balance as it stands.
        self.postings = [] if is_part_of_books else outside
        self.cash_postings = list(filter(self._names.is_cash, self.postings))
        self.balances = [
            line
            for line in kept
            if line.measure is Measure.BALANCE
            and line not in posted
            and (not line.left_out or guessed.is_ledger)
        ]

    @property
    def choices(self) -> list[str]:
        return [*(line.name for line in (*self.balances, *self.postings)), NO_CASH]

    def lacks_start(self, line: Line) -> bool:
        return line in self.postings and line.naming not in self._started

    def obey(self, correction: Correction) -> _Choice:
        if plain(correction.text) == plain(NO_CASH):
            return _Choice([], Basis.USER, CORRECTED)
        parts = read_sum(correction.text, self.choices[:-1])
        if not parts or min(parts.values()) < 0:
            problem = "is neither a line that is read as a balance nor a sum of such lines"
            raise correction.refusal(problem, self.choices)
        return _Choice([self._tree[name] for name in parts], Basis.USER, CORRECTED)

    def weigh(self) -> list[_Choice]:
        """Return the cash, and then the other balances that are named as cash.

        One that stands for all of it, and yet has other figures, is evidence left unused.
        """
        named = list(filter(self._names.is_cash, self.balances)) or self.cash_postings
        cash = _each_once(named, self._tree, self._names)
        rest = sorted((line for line in named if line not in cash), key=size_of, reverse=True)
        within = {name for line in cash for name in self._tree.within(line)}
        losers = [
            _Choice(
                [line],
                Basis.NAME,
                is_unused_evidence=_is_whole(line)
                and line.name not in within
                and not have_like_sums([line], cash),
            )
            for line in rest
        ]
        if unknown := [line for line in cash if self.lacks_start(line) or self._has_gap(line)]:
            why = f"The books give the movements of {_join_names(unknown)}, but no balance."
            others = [cash, *([line] for line in rest)]
            return [_Choice([], Basis.STATED, why), *(_Choice(one, Basis.NAME) for one in others)]
        if not cash:
            why = "No balance that is in use is named as cash or as a bank account."
        elif len(cash) > 1:
            why = "These are cash and bank accounts, and no line is their total."
        elif self._names.is_rolled(cash[0]):
            why = "It is the closing balance of the cash."
        elif cash[0].parts:
            why = "It is the total of the cash and bank accounts."
        else:
            why = "It is a cash or bank balance."
        return [_Choice(cash, Basis.STATED, why), *losers]

    def _has_gap(self, line: Line) -> bool:
        """Whether the account's postings lack a period, which leaves later balances unknown."""
        is_held = ~np.isnan(line.values)
        return line in self.postings and bool((is_held[1:] & ~is_held[:-1]).any())


def _accounts_brought_forward(mapping: BooksMapping, panel: Panel) -> set[Naming]:
    """Return the accounts whose postings start from a known balance."""
    if mapping.history.further:
        return set()  # each table of a joined ledger may bring its own balances forward
    return set(panel.known_starts)


def _describe_cash(
    cash: Sequence[Line], why: str, finder: _Finder, *, is_named: bool
) -> list[Remark]:
    remarks = []
    if is_named:
        if from_nil := [line for line in cash if finder.lacks_start(line)]:
            remarks.append(
                Remark(f"As you named it as cash, {_join_names(from_nil)} starts from nil.")
            )
    elif not cash and finder.cash_postings:
        they = "it" if len(finder.cash_postings) == 1 else "they"
        text = (
            f"Cash is not shown. {why} Export the opening balances too; or, if {they} started from "
            "nil, choose the cash under Cash on the mapping sheet."
        )
        remarks.append(Remark(text))
    if len(cash) > 1:
        remarks.append(Remark(f"Cash is the sum of {_join_names(cash)}."))
    return remarks


def cash_balances(guessed: GuessedLines, panel: Panel) -> list[Line]:
    """Return the balances of a statement that add up to its cash."""
    tree = Tree(guessed.lines)
    names = CashNames(tree, guessed.evidence, panel)
    balances = (
        line for line in guessed.lines if line.measure is Measure.BALANCE and not line.left_out
    )
    return _each_once(list(filter(names.is_cash, balances)), tree, names)


def _each_once(lines: list[Line], tree: Tree, names: CashNames) -> list[Line]:
    """Return the lines that count the cash once.

    Totals go before their accounts. An unused account is left out, and petty cash unless alone.
    """
    inside = {name for line in lines for name in tree.within(line)}
    lines = [line for line in lines if line.name not in inside and np.nan_to_num(line.values).any()]
    lines = [line for line in lines if not is_petty(line)] or lines
    # A ledger's accounts never restate each other, though two may move alike.
    return lines if any(line.summed_in for line in lines) else _without_repeats(lines, names)


def _without_repeats(lines: list[Line], names: CashNames) -> list[Line]:
    """Return the lines less those that restate the cash, as a balance sheet does a cash flow."""
    lines = [
        line for line in lines if not words.RESTATED_CASH.found_in(line.naming.label)
    ] or lines[:1]
    rolled = list(filter(names.is_rolled, lines))
    rest = [line for line in lines if line not in rolled]
    wholes = list(filter(_is_whole, rest))
    if wholes and not rolled:
        return [max(wholes, key=size_of)]
    if rolled and (wholes or have_like_sums(rolled, rest)):
        lines, rest = rolled, []
    if whole := _sum_of_the_others([*rolled, *rest]):
        return [whole]
    return [line for line in lines if line in rolled or not _repeats_any(line, rolled)]


def _sum_of_the_others(lines: Sequence[Line]) -> Line | None:
    for line in lines:
        if have_like_sums([line], [other for other in lines if other is not line], _ROUNDING):
            return line
    return None


def _repeats_any(line: Line, others: Sequence[Line]) -> bool:
    return any(have_like_sums([other], [line], _ROUNDING) for other in others)


def _is_whole(line: Line) -> bool:
    """Whether the line stands for all the cash, as a total does even if nothing adds up to it."""
    label = line.naming.label
    return words.ALL_CASH.found_in(label) or (words.SUMMARY.found_in(label) and not line.parts)


def have_like_sums(
    lines: Sequence[Line], others: Sequence[Line], tolerance: float = _IN_TRANSIT
) -> bool:
    """Whether the two sums differ by under the tolerance, over the periods that both have."""
    if not others:
        return False
    first, second = (np.sum([line.values for line in side], axis=0) for side in (lines, others))
    both = ~np.isnan(first + second)
    return bool(np.abs(first - second)[both].sum() < tolerance * np.abs(first[both]).sum())


def _join_names(lines: Sequence[Line]) -> str:
    return list_with_and([quoted(line.name) for line in lines])
