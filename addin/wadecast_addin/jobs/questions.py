"""Open questions, as a report leads with them."""

from wadecast_addin.reports.wording import Verdict
from wadecast_addin.tables.mapping.model import Question
from wadecast_addin.tables.picks.model import Books
from wadecast_addin.tables.remarks import listed

_MOST_CHOICES = 6


def with_questions(verdict: Verdict, books: Books) -> Verdict:
    if not books.questions:
        return verdict
    cure = books.request.cure(
        "Answer on the sheet Wadecast mapping, which the Mapping button writes, and then press "
        "this report's button again.",
        'To answer, run "wadecast mapping" with -o mapping.xlsx, fill that sheet in, and run this '
        "command again with --mapping mapping.xlsx.",
    )
    questions = (*map(_asked, books.questions), cure)
    return verdict._replace(answer=f"Provisional: {verdict.answer}", questions=questions)


def _asked(question: Question) -> str:
    choices = listed([f'"{choice}"' for choice in question.choices], _MOST_CHOICES)
    return f"Question: {question.question} Choose from {choices}."
