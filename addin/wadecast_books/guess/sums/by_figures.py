"""Finds the lines of a statement that are worked out from others, by their figures.

A line stays open until it is found to be part of another. Most totals are then the sum of the open
lines just before them, or just after; and most profits, of a few open lines with signs.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product

import numpy as np

from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.guess.sums.coincidences import Denials, share_a_word
from wadecast_books.guess.sums.measures import is_named_as_ratio
from wadecast_books.tables.panel import Line
from wadecast_books.tables.sums import Parts, Sums, leads_back, plain_sums
from wadecast_books.words.accounts.classes import by_type
from wadecast_books.words.meanings import as_words

_MOST_PERIODS = 120  # a longer history is searched in a sample of its periods
_NEAR = 100  # how far a line that is not headed as a total may be from its parts
_MOST_SIGNED = 8  # lines or sections that are tried with every choice of signs
_MOST_SEARCHED = 300  # lines, beyond which only headed ones are tried for differences
_PROBES = 4  # periods by which candidates are sifted
_MOST_CANDIDATES = 4  # of those that pass, which are then held against all the periods
_FLOAT_ERROR = 1e-9
_ROUNDINGS = 1.5  # last places for the root of the number of parts, whose errors partly cancel
_IN_PROPORTION = 1 - 1e-7  # the cosine between two lines of which one is a multiple of the other
# A margin is under 2, has at least two decimals, and is tiny beside the largest line.
_LARGEST_RATIO, _COARSE_PLACE, _TINY = 2, 0.1, 1e-2
_MOST_FROM_ANYWHERE = 3  # parts that are sought among all the earlier lines
_MOST_BASES = 3  # open lines from which such a sum may start
_SAME_SECTION, _ALL_LINES = -1, -2  # keys of pools, beside the positions of a label's parts


@dataclass(frozen=True)
class KnownSums:
    """What is settled before the search, by the places of the lines."""

    parts: Mapping[int, Parts] = field(default_factory=dict)
    totals: Collection[int] = ()  # whatever their headings
    accounts: Collection[int] = ()  # which are worked out from nothing
    given_a_kind: Collection[int] = ()  # by the user


_NOTHING_KNOWN = KnownSums()


def find_sums(
    lines: Sequence[Line], known: KnownSums = _NOTHING_KNOWN, *, in_order: bool = True
) -> dict[int, Parts]:
    """Return the parts of each line that is worked out. A list's groups are not `in_order`."""
    figures = np.array([line.values for line in lines])
    held = np.flatnonzero(~np.isnan(figures).all(axis=0))
    sums = Sums(figures[:, held[:: len(held) // _MOST_PERIODS + 1]])
    # A margin is so small that it could pass for part of any rounded sum. So a line as small,
    # such as a few pence of interest, is let in only if a trial shows that a sum needs it.
    ratios = _as_small_as_ratios(sums)
    doubtful = {row for row in ratios if not is_named_as_ratio(lines[row])}
    trial = _search(lines, sums, known, ratios - doubtful, in_order=in_order)
    needed = {
        row
        for total, parts in trial.items()
        for row in doubtful & set(parts)
        if sums.needs(total, parts, row)
    }
    if needed == doubtful:
        return trial
    return _search(lines, sums, known, ratios - needed, in_order=in_order)


def _search(
    lines: Sequence[Line], sums: Sums, known: KnownSums, ratios: set[int], *, in_order: bool
) -> dict[int, Parts]:
    """Return the sums. One without a heading must not go against those that have one."""
    denials = Denials(lines, in_order=in_order)

    def start(settled: KnownSums) -> _Search:
        return _Search(lines, sums, settled, ratios, denials)

    first = start(known)
    found = first.run(in_order=in_order)
    unheaded = [row for row in found if not (row in known.parts or first.is_headed(row))]
    if not unheaded:
        return found
    denials.trust(start(known).run(in_order=in_order, only_headed=True))
    # A line that equals one account is its total only if a further sum takes it as such.
    summed = {part for parts in found.values() for part in parts}
    twins = {row for row in unheaded if row not in summed and first.repeats_an_account(row)}
    if not twins and not any(denials.denies(row, found[row], found) for row in unheaded):
        return found
    return start(replace(known, accounts={*known.accounts, *twins})).run(in_order=in_order)


def _as_small_as_ratios(sums: Sums) -> set[int]:
    is_small = (sums.sizes > 0) & (sums.sizes < min(_LARGEST_RATIO, _TINY * sums.sizes.max()))
    return set(np.flatnonzero(is_small & (sums.units < _COARSE_PLACE)).tolist())


def is_headed_as_total(line: Line) -> bool:
    return words.SUMMARY.found_in(line.naming.label)


def still_open(opened: list[int], parts: Parts) -> list[int]:
    """Return the open rows that remain once a total has taken its parts."""
    return [row for row in opened if row not in parts] if parts else opened


class _Search:
    def __init__(
        self,
        lines: Sequence[Line],
        sums: Sums,
        known: KnownSums,
        ratios: set[int],
        denials: Denials,
    ) -> None:
        self.lines, self.sums, self.accounts, self.denials = lines, sums, known.accounts, denials
        self.parts_of: dict[int, Parts] = dict(known.parts)
        self.needs_heading = self.is_lenient = False
        self.is_total = [
            is_headed_as_total(line) or row in known.totals for row, line in enumerate(lines)
        ]
        self.is_profit = [words.PROFIT.found_in(as_words(line.naming.label)) for line in lines]
        self.amounts = [row for row, line in enumerate(lines) if line.count and row not in ratios]
        fullest = np.argsort(-np.count_nonzero(self.sums.filled, axis=0), kind="stable")
        # A few periods to sift candidates by, and last the sum of all, to choose among those.
        self.probes = np.c_[self.sums.filled[:, fullest[:_PROBES]], self.sums.filled.sum(axis=1)]

    def run(self, *, in_order: bool, only_headed: bool = False) -> dict[int, Parts]:
        # A list's order may be a statement's, or only the alphabet's: there it takes a heading too.
        self.needs_heading = only_headed or not in_order
        self.search_in_order()
        self.needs_heading = only_headed
        self.find_scattered_sums()
        self.needs_heading = self.is_lenient = True
        if any(map(self.is_open_to_trial, self.amounts)):
            self.search_in_order()
        return dict(sorted(self.parts_of.items()))

    def search_in_order(self) -> None:
        self.find_sums_of_neighbours(is_upward=False)
        self.find_sums_of_neighbours(is_upward=True)
        self.find_differences()

    def find_sums_of_neighbours(self, *, is_upward: bool) -> None:
        """Find totals that stand below their parts or, going upward, above them."""
        opened: list[int] = []
        summed = {part for parts in self.parts_of.values() for part in parts}
        for row in reversed(self.amounts) if is_upward else self.amounts:
            is_open = self.is_open_to_trial(row)
            if is_open and (run := self._run_before(row, opened, is_upward=is_upward)):
                self.parts_of[row] = dict.fromkeys(sorted(run), 1)
            opened = still_open(opened, self.parts_of.get(row, {}))
            # Going upward, the parts of a total below them have been summed already.
            if row not in summed:
                opened.append(row)

    def find_differences(self) -> None:
        opened: list[int] = []
        # The parts of a total that stands above them.
        summed = {part for row, parts in self.parts_of.items() for part in parts if part > row}
        # A line that is added together with the one before it is not worked out from that one.
        among_accounts = {
            part
            for parts in self.parts_of.values()
            for part, sign in parts.items()
            if parts.get(part - 1) == sign and not self.is_headed(part)
        }
        for row in self.amounts:
            if row not in summed and row not in among_accounts and self._may_be_a_difference(row):
                for parts, tries in self._signed_candidates(row, opened):
                    if self._accepts(row, parts, tries):
                        self._record(row, parts)
                        break
            opened = still_open(opened, self.parts_of.get(row, {}))
            if row not in summed:
                opened.append(row)

    def _may_be_a_difference(self, row: int) -> bool:
        is_worth_trying = self.is_headed(row) or len(self.lines) <= _MOST_SEARCHED
        return self.is_open_to_trial(row) and is_worth_trying and bool(self.sums.sizes[row])

    def is_headed(self, row: int) -> bool:
        """Whether the row is headed as a total or as a profit."""
        return self.is_total[row] or self.is_profit[row]

    def find_scattered_sums(self) -> None:
        """Find sums among the lines that share a label or a section, or all if they are few."""
        for pool in self._pools():
            for total, members in plain_sums(self.sums.figures[pool]).items():
                row, parts = pool[total], {pool[member]: 1 for member in members}
                if not self.is_open_to_trial(row) or self._is_ruled_out(row, parts):
                    continue
                if self.is_total[row] or not self._shares_a_driver(row, parts):
                    self._record(row, parts)

    def _pools(self) -> list[list[int]]:
        pools: dict[tuple[int, str], list[int]] = {}
        for row in self.amounts:
            naming = self.lines[row].naming
            section = "".join(naming.sections[:1])
            for key in (*enumerate(naming.parts), (_SAME_SECTION, section), (_ALL_LINES, "")):
                pools.setdefault(key, []).append(row)
        return [pool for pool in pools.values() if 2 < len(pool) <= _NEAR][:_NEAR]

    def is_open_to_trial(self, row: int) -> bool:
        is_settled = row in self.parts_of or row in self.accounts
        return not is_settled and (self.is_headed(row) or not self.needs_heading)

    def repeats_an_account(self, row: int) -> bool:
        part, *others = [part for part in self.parts_of[row] if self.sums.sizes[part]] or [row]
        if others or part in self.parts_of or self.is_headed(part):
            return False
        # Turnover may hold Sales alone, but Staff costs do not hold Premises costs.
        labels = [self.lines[place].naming.label for place in (row, part)]
        first, second = map(by_type, labels)
        if first and second:
            return first.kind is not second.kind or share_a_word(*labels)
        if second:  # it stands above, and so is a total only where other classes have one there
            heads = (total for total, parts in self.parts_of.items() if total < min(parts))
            return not (share_a_word(*labels) or any(map(self._names_a_class, heads)))
        return not first

    def _names_a_class(self, row: int) -> bool:
        return by_type(self.lines[row].naming.label) is not None

    def _record(self, row: int, parts: Parts) -> None:
        """Record a sum, solved for any profit in it: figures cannot tell which is worked out."""
        profits = [part for part in parts if self.is_profit[part] and part not in self.parts_of]
        # A closing stock above the cost of sales is counted, and that cost is worked out from it.
        profits = [
            part
            for part in profits
            if part > row or not words.STOCK.found_in(self.lines[part].naming.label)
        ]
        if profits and not self.is_headed(row):
            profit, sign = profits[0], parts[profits[0]]
            turned = {row: sign} | {part: -sign * parts[part] for part in parts if part != profit}
            if not leads_back(profit, turned, self.parts_of):
                row, parts = profit, turned
        self.parts_of[row] = dict(sorted(parts.items()))

    def _run_before(self, row: int, opened: list[int], *, is_upward: bool) -> list[int] | None:
        """Return the open rows next to the row that add up to it, if any do."""
        nearest = (opened if self.is_total[row] else opened[-_NEAR:])[::-1]
        if not nearest:
            return None
        running = self.probes.take(nearest, axis=0).cumsum(axis=0)
        for last in self._likeliest(row, running, len(nearest)):
            run, beyond = nearest[: last + 1], nearest[last + 1 :]
            if is_upward and not self._may_stand_above(row, run):
                continue
            if self._accepts(row, dict.fromkeys(run, 1), tries=len(run)):
                return run + self._slight_beside(row, run, beyond)
        return None

    def _may_stand_above(self, row: int, run: list[int]) -> bool:
        """Whether the row may be a total that stands above the run."""
        with_figures = [part for part in run if self.sums.sizes[part]]
        if self._reads_as_difference(row, with_figures or run):
            return False
        if self.is_total[row]:
            return True
        # A profit follows from the lines above, though it is also the drawings plus what is left.
        if self.is_profit[row] and row not in self.amounts[:2]:
            return len(run) > 1 and all(self.is_profit[part] for part in run)
        return len(run) > 1 and not any(self.is_total[part] for part in run)

    def _reads_as_difference(self, first: int, rest: list[int]) -> bool:
        """Whether the last line is rather the first less the others.

        Sales is the sum of its cost and the profit, but it is the profit that is worked out.
        """
        costs = [words.COST.found_in(self.lines[row].naming.label) for row in (first, *rest[:-1])]
        if self.is_total[first]:
            return self.is_profit[rest[-1]] and any(costs[1:])
        ends_in_result = self.is_headed(rest[-1])
        return (
            (ends_in_result and not self.is_profit[first])
            or (any(costs) and not costs[0])
            or (ends_in_result and any(costs))
        )

    def _slight_beside(self, total: int, run: list[int], beyond: list[int]) -> list[int]:
        """The lines next to the parts and in their section which are parts too: those of zeros,
        and those so small that the sum seemed to hold without them.
        """
        slight: list[int] = []
        sections = self.lines[run[-1]].naming.sections
        for row in beyond:
            if self.is_total[row] or self.lines[row].naming.sections != sections:
                break
            if self.sums.sizes[row] and not self.sums.needs(
                total, dict.fromkeys([*run, *slight, row], 1), row
            ):
                break
            slight.append(row)
        return slight

    def _likeliest(self, row: int, candidates: Floats, most_parts: int) -> list[int]:
        """Return the few candidates that come near the row in at least half of the probes."""
        sums = self.sums
        reach = most_parts if self.is_lenient else _ROUNDINGS * most_parts**0.5
        slack = max(sums.units[row], _FLOAT_ERROR * sums.sizes[row]) * (1 + reach)
        misses = np.abs(candidates - self.probes[row])
        is_hit = misses[:, :-1] <= slack
        if is_hit.size and not is_hit.any():  # as for most lines
            return []
        hits = np.count_nonzero(is_hit, axis=1)
        near = np.flatnonzero(2 * hits >= misses.shape[1] - 1)
        closest = np.round(misses[near, -1] / (slack * sums.figures.shape[1] or 1))
        choices: list[int] = near[np.lexsort((closest, -hits[near]))[:_MOST_CANDIDATES]].tolist()
        return choices

    def _signed_candidates(self, row: int, opened: list[int]) -> Iterator[tuple[Parts, int]]:
        """Yield candidates for the row's parts, the plainest first, each with the number tried."""
        opened = [other for other in opened[-_MOST_SEARCHED:] if self.sums.sizes[other]]
        # What the sheet states goes first: a shorter sum may lack lines that cancel each other.
        by_sides = {other: side for other in opened if (side := self.denials.sides[other])}
        if self.is_headed(row) and len(set(by_sides.values())) > 1:
            yield from ((parts, len(parts) + 1) for parts in (by_sides, dict.fromkeys(by_sides, 1)))
        for blocks in ([[other] for other in opened], self._in_sections(opened)):
            yield from self._signed_blocks(row, blocks[-_MOST_SIGNED:], len(opened))
        yield from self._income_less_costs(row, opened)
        if self.is_headed(row):
            yield from self._any_three_lines(row, opened)

    def _in_sections(self, rows: list[int]) -> list[list[int]]:
        """Return the rows in runs under the same headings. A worked-out line stands alone."""
        runs: list[list[int]] = []
        for row in rows:
            if runs and self._are_of_one_section(runs[-1][-1], row):
                runs[-1].append(row)
            else:
                runs.append([row])
        return runs

    def _are_of_one_section(self, row: int, other: int) -> bool:
        if row in self.parts_of or other in self.parts_of:
            return False
        return self.lines[row].naming.sections == self.lines[other].naming.sections

    def _signed_blocks(
        self, row: int, blocks: list[list[int]], most_parts: int
    ) -> Iterator[tuple[Parts, int]]:
        """Yield candidates that add, subtract or skip each block of rows as a whole."""
        if not blocks:
            return
        signs = _signs(len(blocks))
        totals = np.array([self.probes[block].sum(axis=0) for block in blocks])
        for choice in self._likeliest(row, signs @ totals, most_parts):
            pairs = zip(blocks, signs[choice].tolist(), strict=True)
            yield {part: int(sign) for block, sign in pairs if sign for part in block}, len(signs)

    def _income_less_costs(self, row: int, opened: list[int]) -> Iterator[tuple[Parts, int]]:
        """Yield candidates that are one run of lines less the run that follows it."""
        nearest = opened[-_NEAR:][::-1]
        running = np.cumsum(self.probes[nearest], axis=0)
        costs, firsts = np.triu_indices(len(nearest), 1)
        for choice in self._likeliest(row, running[firsts] - 2 * running[costs], len(nearest)):
            run = enumerate(nearest[: firsts[choice] + 1])
            yield {part: 1 if turn > costs[choice] else -1 for turn, part in run}, len(costs)

    def _any_three_lines(self, row: int, opened: list[int]) -> Iterator[tuple[Parts, int]]:
        """Yield candidates of up to three earlier lines, whether or not they are open.

        EBITDA adds back a line that is already part of a total.
        """
        earlier = [other for other in self.amounts if row - _MOST_SEARCHED < other < row]
        terms = [
            (other, sign)
            for other in reversed(earlier)
            if self.sums.sizes[other]
            for sign in (1, -1)
        ]
        if not terms:
            return
        signed = np.array([sign * self.probes[other] for other, sign in terms])
        for choice in self._likeliest(row, signed, most_parts=1):
            yield dict([terms[choice]]), len(terms)
        firsts, seconds = np.triu_indices(min(len(terms), 2 * _NEAR), 1)
        tries = (1 + _MOST_BASES) * len(firsts)
        for base in (None, *reversed(opened[-_MOST_BASES:])):
            start = 0 if base is None else self.probes[base]
            candidates = start + signed[firsts] + signed[seconds]
            for choice in self._likeliest(row, candidates, _MOST_FROM_ANYWHERE):
                chosen = [terms[firsts[choice]], terms[seconds[choice]]]
                if base is not None:
                    chosen.append((base, 1))
                if len(parts := dict(chosen)) == len(chosen):  # no line is in it twice
                    yield parts, tries

    def _accepts(self, row: int, parts: Parts, tries: int) -> bool:
        """Whether the parts give the line more closely than the best of so many `tries` would."""
        if not parts or self._is_ruled_out(row, parts):
            return False
        if not self.is_headed(row):
            if self._is_coincidence(row, parts):
                return False
        elif tries <= len(parts) or self._is_short_and_exact(row, parts, tries):
            # A heading vouches for a plain sum, however round or steady the figures.
            tries = 0
        return self.sums.holds(row, parts, tries, leniently=self.is_lenient)

    def _is_ruled_out(self, row: int, parts: Parts) -> bool:
        denies = self.denials.undoes_a_result if self.is_headed(row) else self.denials.denies
        return leads_back(row, parts, self.parts_of) or denies(row, parts, self.parts_of)

    def _is_short_and_exact(self, row: int, parts: Parts, tries: int) -> bool:
        if len(parts) > _MOST_FROM_ANYWHERE or tries > 3**_MOST_SIGNED:
            return False
        return not self.sums.misses(row, parts).max() > _FLOAT_ERROR * self.sums.sizes[row]

    def _is_coincidence(self, row: int, parts: Parts) -> bool:
        """Whether a sum without a heading may be chance: its parts are alike, or far from it."""
        moving = [part for part in parts if self.sums.sizes[part]]
        has_twins = len({self.sums.filled[part].tobytes() for part in moving}) < len(moving)
        if has_twins or self._shares_a_driver(row, parts):
            return True
        if len(moving) <= 1:
            return not self._carries_on_line_above(row, moving)
        if self.denials.sums_its_class(row, parts):
            return False
        place = self.amounts.index(row)
        beside = {*self.amounts[max(0, place - 2) : place + 3]} - {row}
        return beside.isdisjoint(parts) and not any(part in self.parts_of for part in parts)

    def _carries_on_line_above(self, row: int, parts: list[int]) -> bool:
        """Whether a line that equals its one part is worked out from it.

        Two accounts may well have the same steady figures, and a total may stand above its part.
        """
        figures, above = self.sums.filled[row], row - 1
        if 2 * len(set(figures.tolist())) <= len(figures):
            return False
        if parts != [above]:  # but a summary may repeat Total income as Income
            return self._names_a_class(row) and any(part in self.parts_of for part in parts)
        return not self.is_total[above] or above in self.parts_of

    def _shares_a_driver(self, row: int, parts: Parts) -> bool:
        """Whether the row and its parts are all multiples of yet another line.

        Costs that are fixed shares of sales add up to each other by chance: 2% + 3% = 5%.
        """
        shapes = self.sums.filled[max(0, row - _NEAR) : row + _NEAR]
        lengths = np.linalg.norm(shapes, axis=1) * np.linalg.norm(self.sums.filled[row])
        alike = np.abs(shapes @ self.sums.filled[row]) > _IN_PROPORTION * lengths
        twins = set((max(0, row - _NEAR) + np.flatnonzero(alike)).tolist()) - {row}
        return twins > set(parts)


@lru_cache(maxsize=_MOST_SIGNED + 1)
def _signs(count: int) -> Floats:
    """Return every way to add, subtract or skip some lines, the fewest and latest first."""
    signs = np.array(list(product((0, 1, -1), repeat=count)), dtype=float)[1:]
    return signs[np.argsort(np.count_nonzero(signs, axis=1), kind="stable")] if count else signs
