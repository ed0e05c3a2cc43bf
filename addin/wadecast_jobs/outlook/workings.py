"""The Outlook report's workings: its own figures, what they rest on, and how it would have done."""

import math

from wadecast_jobs.forecast.adjustments import LineAdjustment, how_to_overrule
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.assumptions_used import add_assumptions
from wadecast_jobs.outlook.cash.report import add_cash_workings
from wadecast_jobs.outlook.main_lines import folded_lines, minor_lines
from wadecast_jobs.outlook.since_last.report import add_since_last_workings
from wadecast_jobs.outlook.statement import CHANCE, Statement, with_unit, withdrawn_if
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.styles import NumberFormat
from wadecast_jobs.reports.wording import figure

_SHARE = NumberFormat("0%", ".0%")


def add_workings(page: Page, result: OutlookResult, statement: Statement) -> None:
    folded = minor_lines(result)
    if result.cash:
        add_cash_workings(page, result.cash)
    add_since_last_workings(page, result.since_last, statement.amounts, statement.unit)
    add_assumptions(page, result, statement)
    _add_chances(page, result, statement, folded)
    _add_record(page, result, statement, folded)
    _add_bases(page, result, folded)
    _add_earlier_years(page, result, statement)
    _add_adjustments(page, result, folded)


def _add_chances(page: Page, result: OutlookResult, statement: Statement, folded: set[str]) -> None:
    lines = [line for line in result.lines if not math.isnan(result.chance_of_making_it(line))]
    if not lines:
        return
    page.section(f"Each line's chance of {result.aim}", "A cost does so by staying within it.")
    block = page.table(["Line", "Chance"], len(lines))
    for row, line in enumerate(lines):
        chance, is_withdrawn = result.chance_of_making_it(line), statement.is_withdrawn(line)
        block.put(row, 0, line.name)
        block.put(row, 1, chance, CHANCE, withdrawn_if(is_withdrawn, chance))
    # A long report shows the totals' chances, and has the accounts' a click away.
    if folded_lines(result):
        block.fold(row for row, line in enumerate(lines) if not line.account.is_worked_out)


def _add_record(page: Page, result: OutlookResult, statement: Statement, folded: set[str]) -> None:
    recorded = [(line, line.basis) for line in result.all_lines if line.basis]
    has_shares = any(basis.budget_share is not None for _, basis in recorded)
    remark = "These stay on record when a forecast is typed over."
    page.section("Wadecast's own figures", with_unit(remark, statement.unit))
    headings = ["Line", "Full year", "Typed over by"]
    if has_shares:
        headings.append("Budget's share")
    block = page.table([*headings, *result.periods[result.elapsed :]], len(recorded))
    for row, (line, basis) in enumerate(recorded):
        numbers = statement.numbers(line)
        block.put(row, 0, line.name)
        block.put(row, 1, line.full_year, numbers)
        block.put(row, 2, 0.0, numbers, f"{statement.cell(line, 'Full year')}-{block.at(row, 1)}")
        if has_shares:
            block.put(row, 3, basis.budget_share, _SHARE)
        block.put_row(row, len(headings), line.values[result.elapsed :].tolist(), numbers)
    block.fold(row for row, (line, _) in enumerate(recorded) if line.name in folded)


def _add_bases(page: Page, result: OutlookResult, folded: set[str]) -> None:
    page.section(
        "What each line rests on",
        "A smooth line follows the statistical forecast. A lumpy one takes the middle of several "
        "methods. A budget's share follows how close it has been so far.",
    )
    for line in result.all_lines:
        if line.basis:
            page.add_text(f"{line.name}: {line.basis.text}")
            page.rows[-1].is_folded = line.name in folded


def _add_earlier_years(page: Page, result: OutlookResult, statement: Statement) -> None:
    years = result.cross_checks.earlier_years
    if not years:
        return
    remark = (
        f"What each method would have said of {result.headline.name} for the full year, from the "
        "figures known then and without a budget."
    )
    unit = statement.unit_of(result.headline)
    page.section("At this point of earlier years", with_unit(remark, unit))
    block = page.table(["Year to", "Came to", "Outlook", "Run rate", "Rest as before"], len(years))
    for row, year in enumerate(years):
        block.put(row, 0, year.ended)
        figures = (year.actual, year.outlook, year.run_rate, year.last_year)
        block.put_row(row, 1, figures, statement.numbers(result.headline))


def _add_adjustments(page: Page, result: OutlookResult, folded: set[str]) -> None:
    if not result.adjustments:
        return
    advice = " ".join(how_to_overrule(result.adjustments, result.books.request))
    page.section(
        "Adjustments",
        "These change the history that the statistical forecast uses, and not the actuals above. "
        f"The simpler methods keep one-offs in. {advice}",
    )
    for adjustment in result.adjustments:
        cell = f" ({adjustment.cell})" if adjustment.cell else ""
        page.add_text(
            f"{adjustment.series}, {adjustment.when}{cell}: "
            f"{adjustment.kind}, {_outcome_text(adjustment)}."
        )
        page.rows[-1].is_folded = adjustment.series in folded


def _outcome_text(adjustment: LineAdjustment) -> str:
    if adjustment.effect:
        return f"earlier figures {adjustment.effect}"
    if math.isnan(adjustment.used):
        return "dropped"
    return f"{figure(adjustment.figure) or 'no figure'} taken as {figure(adjustment.used)}"
