"""The assumptions in an Outlook report: its scenarios, and the rules and items that it obeyed."""

import math

from wadecast_jobs.assumptions.applying.sentences import change_text, product_text, span_text
from wadecast_jobs.assumptions.applying.share_formulas import number_text
from wadecast_jobs.assumptions.model import Item, RuleKind
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.since_last.earlier_report import PRODUCT_OF
from wadecast_jobs.outlook.statement import CHANCE, Statement, with_sign, withdrawn_if
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import PERCENT, format_for

_LARGEST_PERCENTAGE = 10  # a larger share is a price for each unit
_SCENARIO_HEADINGS = ("Scenario", "Full year", "To outlook", "Variance", "Low", "High", "Chance")


def place_scenarios(page: Page, result: OutlookResult) -> Block:
    """Return the empty table, to be filled once the statement has been placed."""
    headings = [*_SCENARIO_HEADINGS, *(["Lowest cash"] if result.cash else [])]
    return page.table(headings, 1 + len(result.scenarios))


def fill_scenarios(block: Block, result: OutlookResult, statement: Statement) -> None:
    """Fill the table, so that each scenario keeps its gap to an outlook that is typed over."""
    headline = result.headline
    numbers, is_withdrawn = (statement.numbers(headline), statement.is_withdrawn(headline))
    for row, (name, line) in enumerate(result.outlook_and_scenarios):
        is_outlook, change = line is headline, block.at(row, 2)
        chance = result.chance_of_making_it(line)
        cells = (
            (line.full_year, numbers, f"{statement.cell(headline, 'Full year')}+{change}"),
            (
                math.nan if is_outlook else line.full_year - headline.full_year,
                with_sign(numbers),
                None,
            ),
            (
                line.full_year - result.base(headline),
                with_sign(numbers),
                f"{statement.cell(headline, 'Variance')}+{change}",
            ),
            (line.lower, numbers, withdrawn_if(is_withdrawn, line.lower)),
            (line.upper, numbers, withdrawn_if(is_withdrawn, line.upper)),
            (chance, CHANCE, withdrawn_if(is_withdrawn, chance)),
        )
        block.put(row, 0, name, chosen=is_outlook)
        for column, cell in enumerate(cells, 1):
            block.put(row, column, *cell, chosen=is_outlook)
        if result.cash:
            lowest = result.cash.lowest_then_by_scenario[row]
            formula = withdrawn_if(is_withdrawn, lowest)
            block.put(row, 1 + len(cells), lowest, statement.amounts, formula, chosen=is_outlook)


def add_assumptions(page: Page, result: OutlookResult, statement: Statement) -> None:
    plan = result.future.assumed.plan
    ruled = [line for line in result.all_lines if line.name in plan.rules]
    items = plan.items
    if not ruled and not items:
        return
    remarks = [f"The columns of amounts are in {statement.unit}."] if statement.unit else []
    if any(
        line.basis and line.basis.line_share and not plan.rules[line.name].prices for line in ruled
    ):
        remarks.append("Type over a shaded share to try another, and the statement follows.")
    remarks.append("To keep a change, make it on the assumptions sheet.")
    page.section("Assumptions used", " ".join(remarks))
    if ruled:
        _add_rules(page, result, statement, ruled)
    if ruled and items:
        page.add_text("")
    if items:
        _add_items(page, result, statement, items)


def _add_rules(
    page: Page, result: OutlookResult, statement: Statement, ruled: list[YearLine]
) -> None:
    block = page.table(["Line", "Rule", "Value", "Of"], len(ruled))
    for row, line in enumerate(ruled):
        rule = result.future.assumed.plan.rules[line.name]
        line_share = line.basis.line_share if line.basis else None
        numbers = statement.numbers(line) if rule.kind is RuleKind.FIXED else PERCENT
        block.put(row, 0, line.name)
        if line_share and rule.prices:
            block.put(row, 1, PRODUCT_OF)
            block.put(row, 2, None)
            block.put(row, 3, product_text(line_share.share, rule.needs), look="running aside")
            statement.link_share(line, line_share, number_text(line_share.share))
            continue
        block.put(row, 1, rule.kind.value)
        block.put(row, 2, rule.value, numbers)
        block.put(row, 3, rule.of, look="running aside")
        if line_share:
            is_percentage = abs(line_share.share) < _LARGEST_PERCENTAGE
            numbers = PERCENT if is_percentage else format_for([line_share.share])
            block.put(row, 2, line_share.share, numbers, look="projected")
            statement.link_share(line, line_share, block.fixed(row, 2))


def _add_items(page: Page, result: OutlookResult, statement: Statement, items: list[Item]) -> None:
    headline = result.headline
    block = page.table(["Item", "To outlook", "What"], len(items))
    for row, item in enumerate(items):
        block.put(row, 0, item.name)
        block.put(row, 1, effect_on_headline(result, item), with_sign(statement.numbers(headline)))
        block.put(row, 2, item_text(result, item), look="running aside")


def effect_on_headline(result: OutlookResult, item: Item) -> float:
    """Return what an item adds to the headline's full year, or NaN if it is a scenario's."""
    effect = result.effects_by_item.get(item)
    return effect.by_line.get(result.headline.name, 0.0) if effect else math.nan


def item_text(result: OutlookResult, item: Item) -> str:
    span = span_text(item, result.books.calendar, result.future.periods)
    scenario = f" Only in the scenario {item.scenario}." if item.scenario else ""
    return f"{item.line}: {change_text(item, result.books)}, {span}.{scenario}"
