"""Which lines of the books can be forecast, and which lines each is worked out from."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from wadecast.cells.values import quoted
from wadecast_books import MOST_ESTIMATED, Column, Line, fault_of
from wadecast_jobs.assumptions.model import BadAssumptionError, Rule

_Node = TypeVar("_Node")


def reachable(
    starts: Iterable[_Node], neighbours: Callable[[_Node], Iterable[_Node]]
) -> dict[_Node, None]:
    """Return the starts and all that their neighbours lead to, as an ordered set."""
    found = dict.fromkeys(starts)
    waiting = list(found)
    while waiting:
        new = [node for node in neighbours(waiting.pop()) if node not in found]
        found |= dict.fromkeys(new)
        waiting += new
    return found


def stated_sources(line: Line) -> tuple[str, ...]:
    """Return the names of the lines that a line is worked out from, usable or not."""
    if line.ratio:
        return line.ratio.numerator, line.ratio.denominator
    return tuple(line.roll.flows if line.roll else line.parts or line.in_parts)


class Dependencies:
    def __init__(self, lines: Iterable[Line], fewest: int) -> None:
        self._fewest = fewest
        self._lines = {line.name: line for line in lines}
        self._known: dict[Line, tuple[str, ...]] = {}
        self._faults: dict[Line, str] = {}

    def sources(self, line: Line) -> tuple[str, ...]:
        """Return the names of the lines that a line is worked out from; none if any is unusable."""
        if line not in self._known:
            self._known[line] = ()  # which also ends a circle
            names = stated_sources(line)
            usable = line.count and not any(
                self.fault(source) or line in self.with_sources([source])
                for source in (self._lines[name] for name in names)
            )
            self._known[line] = names if usable else ()
        return self._known[line]

    def fault(self, line: Line) -> str:
        """Return why the line cannot be forecast and what to do, or "" if it can."""
        if line not in self._faults:
            fault = "" if self.sources(line) else fault_of(line, MOST_ESTIMATED)
            if not fault and not self.sources(line) and line.count < self._fewest:
                fault = Column.of(line).too_few(self._fewest)
            self._faults[line] = fault
        return self._faults[line]

    def with_sources(self, lines: list[Line]) -> dict[Line, None]:
        """Return the lines with all that they are worked out from, as an ordered set."""
        return reachable(lines, lambda line: (self._lines[name] for name in self.sources(line)))

    def with_bases(self, lines: list[Line], rules: Mapping[str, Rule]) -> dict[Line, None]:
        """Return the lines, their sources, and the lines that any of those is a share of."""
        found: dict[Line, None] = {}
        while new := [line for line in self.with_sources(lines) if line not in found]:
            found.update(dict.fromkeys(new))
            lines = [base for line in new for base in self._bases(line, rules.get(line.name))]
        return found

    def _bases(self, line: Line, rule: Rule | None) -> list[Line]:
        """Return the lines that this one is a share or a product of, by its rule or its formula."""
        if rule is None:
            names = (line.share.of, *line.share.prices) if line.share else ()
            bases = [self._lines[name] for name in names if name in self._lines]
            return [] if any(map(self.fault, bases)) else bases
        if rule.of is None:
            return []
        if fault := self.fault(self._lines[rule.of]):
            raise BadAssumptionError(
                f"Cell {rule.cell} makes {quoted(line.name)} a share of {quoted(rule.of)}, which "
                f"cannot be forecast. {fault}"
            )
        return [self._lines[rule.of]]
