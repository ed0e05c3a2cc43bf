"""Keeps the sentences of the first page true when a forecast is typed over."""

import math

from wadecast_books import address
from wadecast_jobs.outlook.charts.labels import unit_for
from wadecast_jobs.outlook.statement import Statement
from wadecast_jobs.outlook.verdict import is_percentage
from wadecast_jobs.reports.page import Page


def make_answer_live(page: Page, statement: Statement, answer_row: int, sentences: range) -> None:
    """Make the answer a formula, and strike the `sentences` below it once a figure is typed.

    The answer as written gets a row at the page's end, since a formula holds only short texts.
    """
    answer = page.rows[answer_row].entries[0]
    page.section("The answer, before anything was typed over")
    page.add_text(str(answer.value))
    as_written = address(len(page.rows) - 1, 0)
    formula = f"IF({statement.is_typed_over},{_typed_answer_formula(statement)},{as_written})"
    page.rows[answer_row].entries[0] = answer._replace(formula=formula)
    page.struck_cells.append(((sentences.start, 0, sentences.stop - 1, 0), statement.is_typed_over))


def _typed_answer_formula(statement: Statement) -> str:
    result = statement.result
    headline, opening = result.headline, "Provisional: with" if result.questions else "With"
    name = statement.block.at(statement.rows[headline.name], 0)
    pieces = [f'"{opening} your typed figures, "', name, '" comes to "']
    pieces.append(_figure_formula(statement, statement.cell(headline, "Full year")))
    if not math.isnan(result.base(headline)):
        variance = statement.cell(headline, "Variance")
        pieces += ['", "', _figure_formula(statement, f"ABS({variance})")]
        pieces.append(f'IF({variance}<0," below "," above ")')
        pieces.append(f'"{result.base_name}"')
    pieces.append('". The range, the chance and what is struck through no longer apply."')
    if result.cash and result.cash.may_run_out:
        pieces.append('" Before you typed, cash was at risk of running out: see the workings."')
    return "&".join(pieces)


def _figure_formula(statement: Statement, figure: str) -> str:
    """Return a formula for a figure as text.

    Unlike TEXT, FIXED works in every language of Excel.
    """
    headline = statement.result.headline
    if is_percentage(headline):
        return f'FIXED(100*{figure},1)&" %"'
    return unit_for([headline.full_year], statement.numbers(headline), digits=3).formula(figure)
