"""The assumptions sheet, as the Assumptions button and the sample write it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wadecast_books import NOTES, Label
from wadecast_jobs.assumptions.entries import sheet
from wadecast_jobs.assumptions.model import RuleKind
from wadecast_jobs.reports.page import Block, DropDown, Entry, Page
from wadecast_jobs.reports.styles import (
    AMOUNT,
    GENERAL,
    PERCENT,
    TEXT,
    NumberFormat,
    format_at_a_glance,
)

FOLLOWS_ITS_LINES = "Follows its own lines"
# Both tables share these. The last is for the user's notes.
_WIDTHS = (32.0, 24.0, 13.0, 24.0, 15.0, 26.0, 20.0, 28.0)
_NOTES_COLUMN = len(sheet.ITEMS_HEADINGS)
_BLANK_ITEMS = 12
_RULE_CHOICES = '"' + ",".join(kind.value for kind in RuleKind) + '"'
_HELP = {
    RuleKind.AUTOMATIC: "Wadecast's own forecast, even where your formula makes the line a share.",
    RuleKind.BUDGET: "each period's budget.",
    RuleKind.LAST_YEAR: "the same period a year before. Under Value, any growth, such as 5%.",
    RuleKind.RUN_RATE: "it goes on at its rate so far.",
    RuleKind.FIXED: "the amount under Value, in each period.",
    RuleKind.SHARE_OF: (
        "it follows the line under Of. Under Value, a share such as 30% or a price for each unit; "
        "if empty, the share so far."
    ),
    RuleKind.STOP: "nothing from now on.",
}
_ITEMS_HELP = (
    "A hire, a price rise or a contract that ends: an Amount or a Percent that is added to a line "
    "in each period, or taken off with a minus sign. Leave To empty if it goes on. Without a "
    "Scenario it is part of the outlook; items that share a Scenario are shown beside it. Add rows "
    "below as you need them."
)


class TypedValue(NamedTuple):
    """A figure or a period, with the format that it must keep."""

    value: Label | None = None
    numbers: NumberFormat | None = None


_EMPTY = TypedValue()


@dataclass(frozen=True)
class RuleRow:
    line: str
    rule: str = ""
    value: TypedValue = _EMPTY
    of: str = ""
    year_so_far: float = math.nan
    default: str = RuleKind.AUTOMATIC.value
    notes: str = ""
    is_total: bool = False
    is_gone: bool = False


@dataclass(frozen=True)
class ItemRow:
    name: str = ""
    line: str = ""
    first: TypedValue = _EMPTY
    last: TypedValue = _EMPTY
    amount: TypedValue = _EMPTY
    percent: TypedValue = _EMPTY
    scenario: str = ""
    notes: str = ""
    is_gone: bool = False  # its line is not in the books


def assumptions_page(
    rules: Sequence[RuleRow],
    items: Sequence[ItemRow],
    *,
    periods: NumberFormat,
    on_ribbon: bool,
) -> Page:
    """Return the sheet. `periods` is the format of From and To."""
    page = Page(sheet.ASSUMPTIONS_SHEET.name, is_dense=True)
    page.widths, page.printed_columns = list(_WIDTHS), len(_WIDTHS)
    page.add_text(sheet.ASSUMPTIONS_SHEET.name, "title")
    page.add_text(_advice(on_ribbon=on_ribbon), "remark")
    link_row = len(page.rows)
    page.add_text("", "link")

    page.add_text(sheet.RULES_TITLE, "section")
    page.add_text("How a line goes on. Most lines need no rule.", "remark")
    for kind, meaning in _HELP.items():
        page.add_text(f"{kind.value}: {meaning}", "remark")
    rule_block = _table(page, (*sheet.RULES_HEADINGS, ""), len(rules))
    rule_block.put(-1, 4, sheet.YEAR_SO_FAR, look="inset heading")
    for row, rule in enumerate(rules):
        _put_rule(rule_block, row, rule)

    page.section(sheet.ITEMS_TITLE, _ITEMS_HELP)
    item_block = _table(page, sheet.ITEMS_HEADINGS, len(items) + _BLANK_ITEMS)
    for row, item in enumerate([*items, *[ItemRow()] * _BLANK_ITEMS]):
        _put_item(item_block, row, item, periods)

    link = f"Go to the items and scenarios, which start in row {item_block.top + 1}"
    page.rows[link_row].entries[0] = Entry(link, None, "link", GENERAL)
    page.links[link_row] = item_block.top + len(items)  # the first that is free
    # The lines' own column serves as their list, so nothing need be hidden below the items.
    lines = rule_block.column_range(0)
    page.drop_downs += [
        DropDown(rule_block.column(sheet.RULES_HEADINGS.index(sheet.RULE)), _RULE_CHOICES),
        DropDown(rule_block.column(sheet.RULES_HEADINGS.index(sheet.OF)), lines),
        DropDown(item_block.column(sheet.ITEMS_HEADINGS.index(sheet.LINE)), lines),
    ]
    return page


def _advice(*, on_ribbon: bool) -> str:
    next_step = "press Outlook or Forecast" if on_ribbon else "give this file to --assumptions"
    return (
        f"{sheet.ASSUMPTIONS_SHEET.format_mark}. Enter what you know of the future in the yellow "
        f"cells, and {next_step}. They are kept from month to month."
    )


def _table(page: Page, headings: Sequence[str], height: int) -> Block:
    return page.table([*headings, NOTES], height, look="corner")


def _put_rule(block: Block, row: int, rule: RuleRow) -> None:
    block.put(row, 0, rule.line or None, look="total label" if rule.is_total else "label")
    _put_text(block, row, 1, rule.rule)
    _put_typed(block, row, 2, rule.value, GENERAL)
    _put_text(block, row, 3, rule.of)
    block.put(row, 4, rule.year_so_far, format_at_a_glance(rule.year_so_far), look="inset cell")
    block.put(row, 5, rule.default, look="warning" if rule.is_gone else "reason")
    block.put(row, 6, None, look="label")
    block.put(row, _NOTES_COLUMN, rule.notes or None, TEXT, look="label")


def _put_item(block: Block, row: int, item: ItemRow, periods: NumberFormat) -> None:
    _put_text(block, row, 0, item.name)
    block.put(row, 1, item.line or None, TEXT, look="asked label" if item.is_gone else "input")
    _put_typed(block, row, 2, item.first, periods)
    _put_typed(block, row, 3, item.last, periods)
    _put_typed(block, row, 4, item.amount, AMOUNT)
    _put_typed(block, row, 5, item.percent, PERCENT)
    _put_text(block, row, 6, item.scenario)
    block.put(row, _NOTES_COLUMN, item.notes or None, TEXT, look="label")


def _put_text(block: Block, row: int, column: int, text: str) -> None:
    block.put(row, column, text or None, TEXT, look="input")


def _put_typed(block: Block, row: int, column: int, typed: TypedValue, usual: NumberFormat) -> None:
    block.put(row, column, typed.value, typed.numbers or usual, look="left input")
