"""The signs in which a table keeps its income and its costs."""

from collections.abc import Sequence
from dataclasses import dataclass

from wadecast_addin.tables.guess.evidence import Evidence, Strength, size_of
from wadecast_addin.tables.kinds import LineKind
from wadecast_addin.tables.panel import Line, Panel, Postings

# Lines and what is known of each.
Examples = Sequence[tuple[Line, Evidence | None]]
# Unknown lines of the other sign that come to this share of all are no mere refunds.
_OTHER_SIDE = 0.15


@dataclass(frozen=True)
class Convention:
    income: int = 1
    cost: int = 1
    # In a ledger, a sign does not tell income from a liability, nor a cost from an asset.
    is_ledger: bool = False

    @property
    def is_signed(self) -> bool:
        return self.income != self.cost

    def sign_for(self, kind: LineKind) -> int:
        return self.cost if kind is LineKind.COST else self.income

    def kind_by_sign(self, line: Line) -> LineKind:
        return LineKind.INCOME if line.total * self.income > 0 else LineKind.COST

    def evidence_for(self, line: Line, found: Evidence | None) -> Evidence | None:
        """From its sign, where that tells more than what was `found`."""
        if not self.is_signed or self.is_ledger or not line.total:
            return None
        kind = self.kind_by_sign(line)
        if found and (found.strength > Strength.NAME or found.kind is kind):
            return None
        sign = "positive" if line.total > 0 else "negative"
        those = "income is" if kind is LineKind.INCOME else "costs are"
        return Evidence(kind, Strength.CODE, f"It is {sign}, as {those} in this table.")


def sign_of(number: float) -> int:
    return -1 if number < 0 else 1


def convention_of(examples: Examples, panel: Panel, *, is_ledger: bool) -> Convention:
    if panel.postings is Postings.MONEY_IN_POSITIVE:
        return Convention(1, -1)
    income, cost = (
        sum(line.total for line, found in examples if found and found.kind is kind)
        for kind in (LineKind.INCOME, LineKind.COST)
    )
    if income and cost:
        return Convention(sign_of(income), sign_of(cost), is_ledger)
    if panel.postings is Postings.DEBITS_POSITIVE:
        return Convention(sign_of(income or -1), sign_of(cost or 1), is_ledger)
    unknown = [line for line, found in examples if found is None]
    whole = sum(size_of(line) for line, _ in examples)
    positive, negative = (
        sum(size_of(line) for line in unknown if line.total * way > 0) > _OTHER_SIDE * whole
        for way in (1, -1)
    )
    if cost:
        return Convention(-1 if cost > 0 and negative else 1, sign_of(cost), is_ledger)
    if income:
        return Convention(sign_of(income), -1 if income > 0 and negative else 1, is_ledger)
    return Convention(1, -1 if negative and (positive or len(unknown) > 1) else 1, is_ledger)
