"""What all printed results share."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence

from wadecast_books import Source
from wadecast_jobs.reports.wording import Verdict, display_width

_LINE_WIDTH = 100


def opening_text(verdict: Verdict, source: Source) -> str:
    origin = [f'Read from sheet "{source.sheet}", {source.address}.', *source.notes]
    groups = (
        verdict.questions,
        (verdict.answer, verdict.reason, *verdict.checks),
        _warnings(source),
        origin,
    )
    return "\n\n".join("\n".join(map(wrap, group)) for group in groups if group)


def closing_text(verdict: Verdict, source: Source) -> str:
    return "\n".join(map(wrap, [*verdict.questions, verdict.answer, *_warnings(source)]))


def _warnings(source: Source) -> list[str]:
    return [f"Warning: {warning}" for warning in source.warnings]


def wrap(sentence: str) -> str:
    return textwrap.fill(sentence, _LINE_WIDTH, break_on_hyphens=False, break_long_words=False)


def format_finite(value: float, style: str) -> str:
    """Return the value in a format, or "" if it is not finite."""
    return format(value, style) if math.isfinite(value) else ""


def precise_text(value: float) -> str:
    """Return the figure to nine digits, or to two decimals if it is in millions or more."""
    return format_finite(value, ".2f" if 1e6 <= abs(value) < 1e15 else ".9g")


def text_table(title: str, heading: list[str], rows: Iterable[list[str]]) -> str:
    first, *others = zip(heading, *rows, strict=True)
    columns = [_aligned(first, str.ljust), *(_aligned(column, str.rjust) for column in others)]
    return "\n".join([title, *("  ".join(row).rstrip() for row in zip(*columns, strict=True))])


def _aligned(column: Sequence[str], justify: Callable[[str, int], str]) -> list[str]:
    """Return a column's cells at one width, with a rule under the heading."""
    widths = list(map(display_width, column))
    widest = max(widths)
    heading, *body = [
        justify(cell, widest - width + len(cell))
        for cell, width in zip(column, widths, strict=True)
    ]
    return [heading, "-" * widest, *body]
