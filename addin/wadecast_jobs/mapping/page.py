"""The mapping sheet."""

from collections.abc import Sequence

from wadecast_books import CHOICES, KIND_CHOICES, NOTES, Question, mapping_sheet
from wadecast_jobs.mapping.rows import LineRow, MappingRows, SettingRow
from wadecast_jobs.reports.charts import Cells
from wadecast_jobs.reports.page import Block, DropDown, Entry, Page
from wadecast_jobs.reports.styles import GENERAL, TEXT, format_at_a_glance

# Both tables share these. The last is for the user's notes.
_WIDTHS = (32.0, 20.0, 42.0, 42.0, 15.0, 22.0, 22.0)
_NOTES_WIDTH = 30.0
_CHANGE_SETTING = mapping_sheet.BOOKS_HEADINGS.index(mapping_sheet.CHANGE_TO)
_CHANGE_LINE = mapping_sheet.LINES_HEADINGS.index(mapping_sheet.CHANGE_TO)
_MATCH = mapping_sheet.LINES_HEADINGS.index(mapping_sheet.MATCH_TO)
_LONGEST_TEXT = 32_000  # a cell takes 32,767 characters


def mapping_page(sheet_rows: MappingRows) -> Page:
    page = Page(mapping_sheet.MAPPING_SHEET.name, is_dense=True)
    page.add_text("Wadecast mapping", "title")
    page.add_text(_advice(sheet_rows), "remark")
    question_rows = _leave_room_for_questions(page, sheet_rows.questions)
    has_notes = any(row.notes for row in sheet_rows.settings + sheet_rows.lines)
    page.section("The books")
    settings = page.table(mapping_sheet.BOOKS_HEADINGS, len(sheet_rows.settings), look="corner")
    page.section("The lines", _lines_remark(sheet_rows))
    headings = [*mapping_sheet.LINES_HEADINGS, *([NOTES] if has_notes else [])]
    lines = page.table(headings, len(sheet_rows.lines), look="corner")
    page.widths = [*_WIDTHS, _NOTES_WIDTH][: len(headings)]
    page.printed_columns = len(headings)

    page.repeated_row = lines.top - 1
    page.rows[lines.top - 1].entries[1] = Entry(
        mapping_sheet.YEAR_SO_FAR, None, "inset heading", GENERAL
    )

    for row, setting in enumerate(sheet_rows.settings):
        _put_setting(settings, row, setting)
    for row, line in enumerate(sheet_rows.lines):
        asked = {question.about for question in sheet_rows.questions if line.name in question.lines}
        _put_line(lines, row, line, asked)
    for row, question in zip(question_rows, sheet_rows.questions, strict=True):
        text = f"{question.question} {_where_to_answer(question, sheet_rows, settings, lines)}"
        page.rows[row].entries[0] = Entry(text, None, "question", GENERAL)

    offers = [
        (settings.row(row, _CHANGE_SETTING), setting.decision.choices)
        for row, setting in enumerate(sheet_rows.settings)
    ]
    offers += [
        (lines.column(_CHANGE_LINE), KIND_CHOICES),
        (lines.column(_MATCH), sheet_rows.budget_choices),
    ]
    _add_drop_downs(page, [(cells, choices) for cells, choices in offers if choices])
    return page


def _advice(sheet_rows: MappingRows) -> str:
    buttons = "Combine" if sheet_rows.is_archive else "Outlook or Forecast"
    again = f"press {buttons} again" if sheet_rows.on_ribbon else "give this file to --mapping"
    return (
        f"{mapping_sheet.MAPPING_SHEET.format_mark}. This is how your books were read. To correct "
        f"it, fill in a yellow cell, and {again}. Only the yellow cells count, and they are kept "
        "from month to month."
    )


def _lines_remark(sheet_rows: MappingRows) -> str:
    if sheet_rows.is_archive:
        return "Combine scores each line as it stands, so it takes no correction of a line's kind."
    remark = (
        'To say what a total is made of, type its lines, as in "Total of Sales less Wages to Rent".'
    )
    if sheet_rows.is_year_complete:
        remark += " The last year is complete, so the year so far is all of it."
    return remark


def _leave_room_for_questions(page: Page, questions: Sequence[Question]) -> list[int]:
    """Return a blank row for each question, to fill once the cell for its answer is known."""
    page.section("Questions")
    if not questions:
        page.add_text("There are none.")
    rows = []
    for _ in questions:
        rows.append(len(page.rows))
        page.add_text("", "question")
    return rows


def _where_to_answer(
    question: Question, sheet_rows: MappingRows, settings: Block, lines: Block
) -> str:
    if not question.lines:
        row = [entry.setting.value for entry in sheet_rows.settings].index(question.about)
        return f"Answer in {settings.at(row, _CHANGE_SETTING)}."
    heading = (
        mapping_sheet.MATCH_TO
        if question.about == mapping_sheet.MATCH_TO
        else mapping_sheet.CHANGE_TO
    )
    first = next(
        (row for row, line in enumerate(sheet_rows.lines) if line.name in question.lines), 0
    )
    cell = lines.at(first, mapping_sheet.LINES_HEADINGS.index(heading))
    if len(question.lines) == 1:
        return f"Answer in {cell}."
    return f"Answer under {heading} beside the red cells, from {cell} on."


def _put_setting(block: Block, row: int, setting: SettingRow) -> None:
    decision = setting.decision
    look = "asked label" if decision.question else "label"
    block.put(row, 0, setting.setting.value, look=look)
    block.put(row, 1, decision.read_as or None, look=look)
    block.put(row, 2, decision.why, look=look if decision.question else "reason")
    block.put(row, _CHANGE_SETTING, setting.change_to or None, TEXT, look="input")
    if setting.notes:
        block.put(row, len(mapping_sheet.LINES_HEADINGS), setting.notes, look="label")


def _put_line(block: Block, row: int, line: LineRow, asked: set[str]) -> None:
    """Put a line's row. `asked` holds the subjects of the questions about the line."""
    is_asked = bool(asked - {mapping_sheet.MATCH_TO})
    if is_asked:
        look = text_look = reason_look = "asked label"
    else:
        look = "total label" if line.is_total else "label"
        text_look, reason_look = "label", "reason"
    if line.kind is None:
        reason_look = "warning"
    numbers = format_at_a_glance(line.year_so_far)
    budget_look = "asked label" if mapping_sheet.MATCH_TO in asked else "label"
    block.put(row, 0, line.name, look=look)
    block.put(row, 1, line.year_so_far, numbers, look="asked cell" if is_asked else "inset cell")
    block.put(row, 2, line.read_as[:_LONGEST_TEXT] or None, look=text_look)
    block.put(row, 3, line.why, look=reason_look)
    block.put(row, _CHANGE_LINE, line.change_to or None, TEXT, look="input")
    block.put(row, _MATCH - 1, line.budget_line[:_LONGEST_TEXT] or None, look=budget_look)
    block.put(row, _MATCH, line.match_to or None, TEXT, look="input")
    if line.notes:
        block.put(row, _MATCH + 1, line.notes, look="label")


def _add_drop_downs(page: Page, offers: Sequence[tuple[Cells, Sequence[str]]]) -> None:
    """Add drop-downs whose choices stand in a hidden column, below the tables.

    No sort moves them there. An inline list holds only 255 characters, and no comma.
    """
    assert page.widths is not None
    column = len(page.widths)
    page.widths.append(0.0)
    page.printed_rows = len(page.rows)
    page.put_below(column, ["", CHOICES])
    for cells, choices in offers:
        page.drop_downs.append(DropDown(cells, page.put_below(column, choices)))
