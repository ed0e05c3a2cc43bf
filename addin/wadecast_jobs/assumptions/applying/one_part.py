"""One part's share of the assumptions, which are typed for the whole business."""

from dataclasses import replace

from wadecast.cells.values import quoted
from wadecast_books import list_of, warning
from wadecast_jobs.assumptions.applying.plan import Effect, make_plan, sign_in_books
from wadecast_jobs.assumptions.entries.resolving import ResolvedEntries
from wadecast_jobs.assumptions.model import Assumptions, Item, Rule, RuleKind
from wadecast_jobs.forecast.books import BooksToForecast


def assumptions_of_part(whole: BooksToForecast, part: str, first_forecast: int) -> ResolvedEntries:
    """Return what the whole business's outlook assumes of a part, under the part's own names.

    `first_forecast` is the period after the last actual in the part's own books.
    """
    plan, shift = make_plan(whole), first_forecast - whole.year.known
    accounts = [account for account in whole.accounts if account.line.part_of_business == part]
    own = {account.name: account.line.name_in_its_part for account in accounts}
    rules, warnings = {}, []
    for account in accounts:
        rule, name = plan.rules.get(account.name), own[account.name]
        if rule is None and account.line.share:
            rules[name] = Rule(RuleKind.AUTOMATIC, cell="")
        elif rule and rule.of and rule.of not in own:
            warnings.append(
                f"The rule in cell {rule.cell} was not used: {quoted(rule.of)} is outside {part}."
            )
        elif rule and rule.cell:
            rules[name] = Rule(rule.kind, rule.cell, rule.value, own.get(rule.of or ""))

    def own_item(effect: Effect) -> Item:
        item = effect.item
        return replace(
            item,
            line=own[effect.line],
            start=item.start + shift,
            stop=None if item.stop is None else item.stop + shift,
            amount=effect.amount * sign_in_books(whole.accounts_by_name[effect.line]),
        )

    effects = [effect for effect in plan.effects if effect.line in own]
    items = dict.fromkeys(effect.item for effect in effects)
    if shared := [item.name for item in items if item.amount and item.line not in own]:
        warnings.append(
            f"{part} has only its share of these items, which are the whole business's: "
            f'{list_of(shared)}. To give it all of one, write "{part}:" before its Line.'
        )
    assumptions = Assumptions(rules, tuple(map(own_item, effects)))
    return ResolvedEntries(assumptions, tuple((None, warning(text)) for text in warnings))
