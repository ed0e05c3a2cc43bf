"""A budget that is spread over several sheets, and the plans beside it that are no part of it."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from wadecast.cells.values import quoted
from wadecast_books.apply.plans import join_plans
from wadecast_books.find.sheet_labels import names_a_side, names_only_budget
from wadecast_books.guess.actuals.siblings import accounts_among, heading_by_sheet
from wadecast_books.guess.budget.matching import match_lines
from wadecast_books.guess.budget.offer import Offer, are_alike
from wadecast_books.guess.lines import ratios_among
from wadecast_books.guess.parts.part_names import PartNames
from wadecast_books.mapping.tables import Join, JoinedPlans, Joining
from wadecast_books.periods.spans import day_of
from wadecast_books.periods.years import month_of
from wadecast_books.remarks import list_with_and
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.tables.panel import Line
from wadecast_books.words.meanings import names_result

_BEYOND_CHANCE = 3  # lines that agree in both name and size


def find_other_plans(
    offers: Sequence[Offer], accounts: Sequence[Line], per_year: int
) -> list[Sheet]:
    """Return the sheets that plan something other than the `accounts`, as a Capex plan does."""

    def budgets_accounts(offer: Offer) -> bool:
        sizes = offer.sizes_beside(accounts, per_year)
        alike = sum(are_alike(*pair) for pair in sizes)
        return (
            names_only_budget(offer.sheet_name)
            or 2 * len(sizes) > len(accounts)
            or 2 * alike > len(accounts_among(offer.panel.lines))
            or alike >= _BEYOND_CHANCE
        )

    sides = [part for parts in _by_periods(offers) if _headings_of_sides(parts) for part in parts]
    # "Expenditure" in a name does not make a Capital expenditure plan the budget for the costs.
    sides = [
        part
        for part in sides
        if names_a_side(part.sheet_name) or part.sizes_beside(accounts, per_year)
    ]
    kept = {offer.sheet for offer in offers if offer in sides or budgets_accounts(offer)}
    return [
        sheet for sheet in dict.fromkeys(o.sheet for o in offers) if sheet and sheet not in kept
    ]


def join_named_sheets(offers: Sequence[Offer], sheets: Sequence[Sheet], name: str) -> list[Offer]:
    """Return the sheets as one offer, for each year that they all have."""
    named = _by_periods([offer for offer in offers if offer.sheet in sheets])
    return [replace(_join(parts), name=name) for parts in named if len(parts) == len(sheets)]


def add_joined_offers(
    offers: Sequence[Offer], accounts: Sequence[Line], *, added_actuals: int
) -> list[Offer]:
    """Return the offers, and one for any sheets that may make a budget together.

    That one takes their place only if the workbook states it: by naming two sheets for the income
    and the costs, by giving each account to just one sheet, or by having a sheet for each of the
    `added_actuals`.
    """
    offers = list(offers)
    for parts in _by_periods(offers):
        is_stated = bool(_headings_of_sides(parts))
        if not is_stated and len(apart := _for_different_accounts(parts, accounts)) > 1:
            parts, is_stated = apart, all(_has_only(accounts, part) for part in apart)
        if len(parts) < 2:
            continue
        whole = _join(parts)
        if is_stated or (not whole.has_parts_side_by_side and len(parts) == added_actuals):
            singly = (replace(o, is_budget=False) if o in parts else o for o in offers)
            offers = [whole, *singly]
        else:
            offers.append(replace(whole, is_budget=False, is_in_doubt=parts is apart))
    return offers


def without_budgets_of_parts(offers: Sequence[Offer], parts: PartNames) -> list[Offer]:
    """Return the offers with no part's budget taken for the whole business's.

    If that has none, the sum of the parts' stands for it, provided that each has one.
    """
    sums, of_parts = [], []
    for alike in _by_periods(offers):
        owners = {offer: parts.part_named_in(offer.sheet_name) for offer in alike}
        of_parts += [offer for offer, part in owners.items() if part]
        if all(owners.values()) and len(alike) == len(set(owners.values())) == len(parts):
            sums.append(_join(alike))
    return [*sums, *(replace(o, is_budget=False) if o in of_parts else o for o in offers)]


def _by_periods(offers: Sequence[Offer]) -> list[list[Offer]]:
    """Return the budgets in groups that are for the same periods, with one from each sheet."""
    groups: dict[Hashable, dict[Sheet | None, Offer]] = {}
    for offer in offers:
        key: Hashable = offer.year, offer.times
        if offer.calendar:
            day = day_of(first := offer.calendar.labels[0])
            start = (day.year, day.month) if day else (offer.year, month_of(first))
            key = offer.calendar.season, start
        if offer.is_budget:
            groups.setdefault(key, {}).setdefault(offer.sheet, offer)
    return [list(parts.values()) for parts in groups.values()]


def _headings_of_sides(parts: Sequence[Offer]) -> tuple[str, ...]:
    """Return the headings of two sheets, if one is named for income and the other for costs."""
    headings = tuple(heading_by_sheet(part.panel) for part in parts)
    are_sides = len(parts) == 2 and all(headings) and headings[0] != headings[1]
    return headings if are_sides else ()


def _for_different_accounts(parts: Sequence[Offer], accounts: Sequence[Line]) -> list[Offer]:
    """Return the sheet that has most of the accounts, and those that have only others of them."""
    matched = {part: match_lines(accounts, part.panel.lines).keys() for part in parts}
    chosen, taken = [], set[str]()
    for part in sorted(parts, key=lambda part: -len(matched[part])):
        if matched[part] and taken.isdisjoint(matched[part]):
            chosen.append(part)
            taken |= matched[part]
    return [part for part in parts if part in chosen]


def _has_only(accounts: Sequence[Line], part: Offer) -> bool:
    """Whether it has no result, nor a line that another sheet may have under another name."""
    lines = part.panel.lines
    matched = {plan for plans in match_lines(accounts, lines).values() for plan in plans}
    has_result = any(names_result(line.naming.label) for line in lines)
    return matched.issuperset(accounts_among(lines)) and not has_result


def _join(parts: Sequence[Offer]) -> Offer:
    headings = _headings_of_sides(parts)
    names = [line.name.casefold() for part in parts for line in accounts_among(part.panel.lines)]
    are_apart = bool(headings) or len(set(names)) == len(names)
    join = Join(Joining.BESIDE, 0, headings)
    if not are_apart:
        join = Join(Joining.ADDED, ratios=ratios_among(parts[0].guessed.lines))
    panel, sheets = join_plans([p.panel for p in parts], join), [p.sheet_name for p in parts]
    return replace(
        parts[0],
        name=", ".join(sheets),
        described=f"that of sheets {list_with_and(list(map(quoted, sheets)))}",
        source=JoinedPlans(tuple(part.source for part in parts), join),
        panel=panel,
        calendar=parts[0].calendar and panel.calendar,
    )
