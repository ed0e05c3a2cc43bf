"""What each line of a panel is: a total, a balance, income or a cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from wadecast_books.apply.blanks import fill_blanks_from_totals
from wadecast_books.apply.figures import subtract_parts
from wadecast_books.guess.kinds.deciding import decide_kinds
from wadecast_books.guess.kinds.evidence import Evidence, Strength, gather_evidence
from wadecast_books.guess.kinds.left_out import BY_USER, mark_left_out
from wadecast_books.guess.kinds.loaded_names import (
    find_rivals_to_names,
    find_rivals_to_places,
    find_rivals_to_plans,
    overrule_names,
)
from wadecast_books.guess.kinds.nil_lines import place_nil_lines
from wadecast_books.guess.kinds.runners_up import with_rival
from wadecast_books.guess.sums.balances_and_ratios import mark_balances_and_ratios
from wadecast_books.guess.sums.by_figures import KnownSums, is_headed_as_total
from wadecast_books.guess.sums.measures import is_named_as_ratio, measure_of
from wadecast_books.guess.sums.shares import mark_shares
from wadecast_books.guess.sums.totals import mark_totals
from wadecast_books.line_kind import LineKind
from wadecast_books.mapping.corrections import Correction
from wadecast_books.mapping.lines import StatedKind, is_listed, read_change
from wadecast_books.mapping.recognising import current_names
from wadecast_books.remarks import Remark
from wadecast_books.tables.definitions import Ratio, sum_of
from wadecast_books.tables.panel import Line, Measure, Panel, Role, ratios_of_prices
from wadecast_books.tables.sums import Parts, leads_back
from wadecast_books.tables.trees import Tree
from wadecast_books.words.meanings import names_result


@dataclass(frozen=True)
class GuessedLines:
    lines: list[Line]  # all the panel's, in its order
    evidence: Mapping[str, Evidence]  # the strongest that each line's labels give
    strengths: Mapping[str, Strength]  # of whatever decided each amount's kind
    doubtful: frozenset[str]  # the lines whose first runner-up is a rival
    is_ledger: bool
    inferred_sums: frozenset[str]  # those that only the figures show
    faulty_totals: Mapping[str, Mapping[str, int]]  # with the lines that each should add up
    taken_out: Mapping[str, Mapping[str, int]]  # of each total, as the user left them out
    remarks: tuple[Remark, ...]

    @property
    def firm(self) -> set[Line]:
        """The income and costs whose kind rests on a heading, a sum or more."""
        return {
            line
            for line in self.lines
            if line.kind.effect
            and not line.is_result
            and self.strengths.get(line.name, 0) >= Strength.SECTION
        }


def read_kind_corrections(
    corrections: Mapping[str, Correction], lines: Sequence[Line]
) -> dict[str, StatedKind]:
    """Return the kinds that the user gave lines, by the names that the lines have now."""
    names = [line.name for line in lines if is_listed(line)]
    place_of = {name: place for place, name in enumerate(names)}
    now = current_names(corrections, lines)
    stated: dict[str, StatedKind] = {}
    totals: dict[int, Parts] = {}
    for name, correction in corrections.items():
        if name not in now:
            # The entry is checked though its line has gone, unless it may name others that have.
            if not correction.text.casefold().startswith("total"):
                read_change(correction, names)
            continue
        change = stated[now[name]] = read_change(correction, names)
        parts = {place_of[part]: sign for part, sign in change.parts.items()}
        if parts and leads_back(place_of[now[name]], parts, totals):
            others = [other for other in names if other != now[name]]
            raise correction.refusal("would make the line a part of itself", others)
        if parts:
            totals[place_of[now[name]]] = parts
    return stated


def mark_corrected_lines_as_actuals(panel: Panel, stated: Mapping[str, StatedKind]) -> Panel:
    """Return the panel with each line that the user gave a kind as an actual."""
    wanted = {name for name, change in stated.items() if not change.is_left_out}
    wanted |= {part for change in stated.values() for part in change.parts}
    lines = (
        replace(line, role=Role.HISTORY, plan_of=None) if line.name in wanted else line
        for line in panel.lines
    )
    return replace(panel, lines=tuple(lines))


def measure_from_correction(line: Line, change: StatedKind | None) -> Measure | None:
    """Return the measure that follows from the kind that the user gave a line."""
    if change is None or change.kind is None:
        return None
    by_labels = measure_of(line)
    if change.kind is LineKind.OTHER:
        return by_labels
    if change.kind is LineKind.BALANCE and not line.summed_in:
        return Measure.OPENING if by_labels is Measure.OPENING else Measure.BALANCE
    return Measure.FLOW


def guess_lines(
    panel: Panel, stated: Mapping[str, StatedKind], from_budget: Mapping[str, Evidence]
) -> GuessedLines:
    """Return the panel's lines with their sums, measures, kinds and shares."""
    actuals = [line for line in panel.lines if line.role is Role.HISTORY]
    totals = mark_totals(actuals, panel, _known_sums(actuals, stated))
    actuals, _ = fill_blanks_from_totals(totals.lines)
    actuals, taken_out = _take_out_unwanted(actuals, stated)
    labels = gather_evidence(actuals, panel, from_budget)
    actuals = mark_balances_and_ratios(
        actuals, _settled_measures(actuals, labels.strongest, stated)
    )
    actuals, labels = overrule_names(actuals, labels, stated)
    by_name = {line.name: line for line in actuals}
    lines = [by_name.get(line.name, line) for line in panel.lines]
    picked = {line.name for line in lines if line.picked is not None and panel.grid.chosen_areas}
    kinds = decide_kinds(mark_left_out(lines, {*stated, *picked}), panel, labels, stated)
    lines = kinds.lines
    if not panel.is_list:
        lines = place_nil_lines(lines, labels, stated, totals.inferred)
    rivals = find_rivals_to_plans(lines)
    if not panel.is_list:
        rivals |= find_rivals_to_names(lines, labels) | find_rivals_to_places(lines, labels)
    elif LineKind.BALANCE in labels.rivals.values():
        # Where there may be balances, a name that goes against its line's sign is no proof.
        named = (line for line in lines if kinds.strengths.get(line.name) is Strength.NAME)
        rivals |= {line.name: LineKind.BALANCE for line in named if line.total * line.sign < 0}
    rivals = {name: kind for name, kind in rivals.items() if name not in stated}
    lines = [with_rival(line, rivals[line.name]) if line.name in rivals else line for line in lines]
    # A sum may since have settled a line as its rival has it.
    open_ = {
        line.name for line in lines if labels.rivals.get(line.name, line.kind) is not line.kind
    }
    return GuessedLines(
        lines=mark_shares(lines, panel.grid),
        evidence=labels.strongest,
        strengths=kinds.strengths,
        doubtful=kinds.doubtful.union(rivals, open_).difference(stated),
        is_ledger=labels.is_ledger,
        inferred_sums=frozenset(totals.inferred.difference(stated)),
        faulty_totals={name: parts for name, parts in totals.meant.items() if name not in stated},
        taken_out=taken_out,
        remarks=tuple(totals.warnings),
    )


def ratios_among(lines: Sequence[Line]) -> dict[str, Ratio | None]:
    """Return each ratio among guessed lines, with the two lines that it follows from, if known."""
    prices = ratios_of_prices(lines)
    return {
        line.name: line.ratio or prices.get(line.name)
        for line in lines
        if line.role is Role.HISTORY and line.measure is Measure.RATIO
    }


def _known_sums(lines: list[Line], stated: Mapping[str, StatedKind]) -> KnownSums:
    """Return what the user's corrections settle about the sums."""
    place_of = {line.name: place for place, line in enumerate(lines)}
    changes = {place_of[name]: change for name, change in stated.items() if name in place_of}

    def is_plainly_a_total(line: Line) -> bool:
        return is_headed_as_total(line) or names_result(line.naming.label)

    return KnownSums(
        parts={
            place: {place_of[name]: sign for name, sign in change.parts.items()}
            for place, change in changes.items()
            if change.parts
        },
        totals={place for place, change in changes.items() if change.is_total},
        given_a_kind={place for place, change in changes.items() if change.kind},
        # A total that is given a kind stays a total, and passes the kind on to its lines.
        accounts={
            place
            for place, change in changes.items()
            if change.kind and change.kind.effect and not is_plainly_a_total(lines[place])
        },
    )


def _take_out_unwanted(
    lines: list[Line], stated: Mapping[str, StatedKind]
) -> tuple[list[Line], dict[str, dict[str, int]]]:
    """Return the lines without those that the user left out, and what was taken out of each total.

    A total that is left out only gives way to its parts.
    """
    unwanted = {name for name, change in stated.items() if change.is_left_out}
    if not unwanted:
        return lines, {}
    tree = Tree(lines)

    def remaining(line: Line) -> dict[str, int]:
        parts: dict[str, int] = {}
        for part, sign in tree.parts(line).items():
            inner = remaining(part) if part.name in unwanted else {part.name: 1}
            parts |= {name: sign * weight for name, weight in inner.items()}
        return parts

    kept, taken_out = [], {}
    for line in lines:
        gone = {leaf: sign for leaf, sign in tree.leaves(line).items() if leaf.name in unwanted}
        if line.name in unwanted:
            line = replace(line, definition=None, is_total=False, left_out=BY_USER)
        elif line.parts:
            line = replace(line, definition=sum_of(remaining(line)))
            if gone:
                taken_out[line.name] = {part.name: sign for part, sign in gone.items()}
                line = subtract_parts(line, gone)
        kept.append(line)
    return kept, taken_out


def _settled_measures(
    lines: list[Line], evidence: Mapping[str, Evidence], stated: Mapping[str, StatedKind]
) -> dict[str, Measure]:
    """Return the measures that follow from a correction or a stated type."""
    settled = {}
    for line in lines:
        clue, change = evidence.get(line.name), stated.get(line.name)
        is_typed = clue and clue.strength is Strength.TYPE and clue.kind is not LineKind.OTHER
        # Small figures alone do not make a ratio of a line that is typed as income or a cost.
        if change is None and clue and is_typed and (line.summed_in or not is_named_as_ratio(line)):
            change = StatedKind(kind=clue.kind)
        if measure := measure_from_correction(line, change):
            settled[line.name] = measure
    return settled
