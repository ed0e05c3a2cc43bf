"""Open questions, as a report leads with them."""

from wadecast_books import Question, Reading, list_of
from wadecast_jobs.reports.wording import Verdict

_MOST_CHOICES = 6


def with_questions(verdict: Verdict, reading: Reading) -> Verdict:
    """Return the verdict marked as provisional and led by the open questions, if there are any."""
    if not reading.mapping.questions:
        return verdict
    cure = reading.request.cure(
        "Answer on the sheet Wadecast mapping, which the Mapping button writes, and then press "
        "this report's button again.",
        'To answer, run "wadecast mapping" with -o mapping.xlsx, fill that sheet in, and run this '
        "command again with --mapping mapping.xlsx.",
    )
    questions = (*map(_question_text, reading.mapping.questions), cure)
    return verdict._replace(answer=f"Provisional: {verdict.answer}", questions=questions)


def _question_text(question: Question) -> str:
    if not question.choices:
        return question.question
    choices = list_of([f'"{choice}"' for choice in question.choices], _MOST_CHOICES)
    return f"Question: {question.question} Choose from {choices}."
