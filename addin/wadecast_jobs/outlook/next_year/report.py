"""Next year in words, in the JSON and on a page of its own."""

import math
from dataclasses import replace

from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.main_lines import folded_lines
from wadecast_jobs.outlook.next_year.analysis import NextYear
from wadecast_jobs.outlook.since_last.earlier_report import DRAFT_BUDGET
from wadecast_jobs.outlook.statement import Statement, with_sign, with_unit
from wadecast_jobs.outlook.verdict import next_year_sentence
from wadecast_jobs.printouts.as_json import Document
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.wording import Rounding

_REMARK = (
    "It goes on from this year's outlook, with your rules and items. Type over a shaded figure, "
    "and the totals follow. To keep a change for next month, make it an item."
)


def next_year_json(next_year: NextYear) -> Document:
    headline = next_year.headline
    return {
        "year": next_year.year.number,
        "periods": next_year.periods,
        **{key: getattr(headline, key) for key in ("values", "full_year", "lower", "upper")},
    }


def add_draft_budget(
    page: Page, result: OutlookResult, this_year: Statement, rounding: Rounding
) -> None:
    next_year = result.next_year
    if next_year is None:
        return
    page.new_page()
    page.add_text(DRAFT_BUDGET, "title")
    page.add_text(next_year_sentence(result, rounding))
    sentence_row = len(page.rows) - 1
    for warning in next_year.warnings:
        page.add_text(f"Warning: {warning}", "warning")
    page.add_text(with_unit(_REMARK, this_year.unit), "remark")
    as_outlook = replace(
        result,
        year=next_year.year,
        lines=next_year.lines,
        lines_of_parts=next_year.lines_of_parts,
        headline=next_year.headline,
        year_before="this year",
    )
    draft = Statement(page, as_outlook, this_year.amounts, this_year.unit)
    draft.block.fold(draft.rows[name] for name in folded_lines(result))
    is_typed_over = f"OR({draft.is_typed_over},{this_year.is_typed_over})"
    page.struck_cells.append(((sentence_row, 0, sentence_row, 0), is_typed_over))
    for line, now in zip(as_outlook.all_lines, result.all_lines, strict=True):
        if not math.isnan(line.last_year):
            cell = draft.rows[line.name], draft.column["This year"]
            entry = draft.entries(line.name)[cell[1]]
            formula = this_year.cell(now, "Full year")
            draft.block.put(*cell, entry.value, entry.numbers, formula, look=entry.look)
    if next_year.scenarios:
        _add_scenarios(page, next_year, draft)


def _add_scenarios(page: Page, next_year: NextYear, draft: Statement) -> None:
    headline = next_year.headline
    numbers = draft.numbers(headline)
    page.add_text("")
    block = page.table(["Scenario", "Next year", "To the draft"], len(next_year.scenarios))
    for row, (name, line) in enumerate(next_year.scenarios):
        formula = f"{draft.cell(headline, 'Full year')}+{block.at(row, 2)}"
        block.put(row, 0, name)
        block.put(row, 1, line.full_year, numbers, formula)
        block.put(row, 2, line.full_year - headline.full_year, with_sign(numbers))
