"""The Outlook report: a first page to forward, and then the workings."""

from wadecast_jobs.letterhead import read_letterhead
from wadecast_jobs.outlook.alarms import alarms
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.assumptions_used import fill_scenarios, place_scenarios
from wadecast_jobs.outlook.charts import bridge_chart, progress_chart
from wadecast_jobs.outlook.cross_checks import cross_check_text
from wadecast_jobs.outlook.live_answer import make_answer_live
from wadecast_jobs.outlook.main_lines import folded_lines, minor_lines
from wadecast_jobs.outlook.next_year.report import add_draft_budget
from wadecast_jobs.outlook.parts import fill_parts, place_parts
from wadecast_jobs.outlook.statement import Statement, amounts_format, line_format, periods_table
from wadecast_jobs.outlook.summary import fill_summary, summary_rows
from wadecast_jobs.outlook.verdict import first_page_verdict, supporting_sentences
from wadecast_jobs.outlook.workings import add_workings
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.styles import NumberFormat
from wadecast_jobs.reports.wording import rounding_in

# What the first page holds and still prints legibly.
_MOST_ROWS, _MOST_PERIODS, _MOST_WARNINGS, _LETTERS_IN_A_ROW = 33, 13, 2, 180


def outlook_page(result: OutlookResult) -> Page:
    page = Page("Outlook", is_dense=True)
    letterhead = read_letterhead(result.books.reading, result.source)
    # Thousands of thousands would be misread, so books with a scale of their own keep it.
    amounts, unit = amounts_format(result.lines, may_scale=not letterhead.scale)
    rounding = rounding_in(line_format(result.headline, amounts).divisor)
    verdict = first_page_verdict(result, rounding, letterhead.unit_sentence)
    title = f"{'Provisional outlook' if result.questions else 'Outlook'} for {result.year.name}"
    page.add_text(f"{letterhead.company}: {title}" if letterhead.company else title, "title")
    answer_row = len(page.rows) + len(verdict.questions)
    page.add_verdict(verdict)
    # The questions above the answer and the warnings below hold whatever is typed.
    sentences = range(answer_row + 1, len(page.rows))
    first_warnings = _add_first_warnings(page, alarms(result))
    chart_row = page.chart_space()
    scenarios = place_scenarios(page, result) if result.scenarios else None
    parts = place_parts(page, result) if result.parts else None
    statement = _add_statement(page, result, amounts, unit)
    if parts:
        fill_parts(parts, result, statement)
    if scenarios:
        fill_scenarios(scenarios, result, statement)
    add_draft_budget(page, result, statement, rounding)

    page.new_page()
    page.add_text("Workings", "title")
    if minor_lines(result):
        page.add_text("Some lines' workings are folded away: press + in the margin.", "remark")
    checks = [
        *supporting_sentences(result, rounding),
        cross_check_text(result.cross_checks, rounding),
    ]
    for sentence in checks:
        if sentence and sentence not in verdict.checks:
            page.add_text(sentence)
            row = len(page.rows) - 1
            page.struck_cells.append(((row, 0, row, 0), statement.is_typed_over))
    add_workings(page, result, statement)
    page.add_source(result.source)
    for warning in result.source.warnings:
        if warning not in first_warnings:
            page.add_text(f"Warning: {warning}", "warning")
    page.reword(result.books.request.without_flags)
    make_answer_live(page, statement, answer_row, sentences)
    page.charts[chart_row] = progress_chart(page, result, statement)
    if bridge := bridge_chart(page, result, statement):
        page.charts_beside[chart_row] = bridge
    return page


def _add_first_warnings(page: Page, warnings: list[str]) -> list[str]:
    """Add as many warnings as the first page has room for, and return those."""
    for warning in warnings[:_MOST_WARNINGS]:
        page.add_text(f"Warning: {warning}", "warning")
    if len(warnings) > _MOST_WARNINGS:
        page.add_text("There are more warnings under What was used.", "warning")
    return warnings[:_MOST_WARNINGS]


def _add_statement(
    page: Page, result: OutlookResult, amounts: NumberFormat, unit: str
) -> Statement:
    """Add the statement, after a table of the main lines if the first page has no room for it."""
    count = len(result.periods)
    sections = {line.account.line.naming.sections for line in result.lines}
    room, folded = _rows_left(page), folded_lines(result)
    main, summary, periods = [], None, count if count <= _MOST_PERIODS else 0
    if len(result.lines) + len(sections) > room or count > _MOST_PERIODS:
        main = summary_rows(result, room - 1)
        scale = f" Amounts are shown in {unit}." if unit else ""
        page.add_text(f"The main lines.{scale} The whole statement follows.", "remark")
        summary = periods_table(page, result, periods, 1 + len(main))
        page.new_page()
        page.add_text("The whole statement", "section")
    page.add_text(_advice(unit, len(folded)), "remark")
    statement = Statement(page, result, amounts, unit)
    statement.block.fold(statement.rows[name] for name in folded)
    if summary:
        fill_summary(summary, main, statement, periods)
    page.printed_columns = 1 + min(count, _MOST_PERIODS) + len(statement.headings)
    return statement


def _rows_left(page: Page) -> int:
    """Return how many rows the first page has left. A long sentence takes several."""
    sentences = (str(row.entries[0].value) for row in page.rows if row.prose)
    return _MOST_ROWS - len(page.rows) - sum(len(text) // _LETTERS_IN_A_ROW for text in sentences)


def _advice(unit: str, folded: int) -> str:
    sentences = [
        "Type over a shaded forecast, and the answer, totals, variances and charts follow."
    ]
    if unit:
        sentences.insert(0, f"Amounts are shown in {unit}, but are typed in full.")
    if folded:
        sentences.append(f"{folded:,} smaller lines are folded away: press + in the margin.")
    return " ".join(sentences)
