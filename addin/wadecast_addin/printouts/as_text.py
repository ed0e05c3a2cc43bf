"""What all printed results share."""

import math
import textwrap
from collections.abc import Iterable

from wadecast_addin.reports.wording import Verdict, display_width
from wadecast_addin.tables.picks.model import Source


def opening(verdict: Verdict, source: Source) -> str:
    warnings = [f"Warning: {warning}" for warning in source.warnings]
    origin = [f'Read from sheet "{source.sheet}", {source.address}.', *source.notes]
    groups = (
        verdict.questions,
        (verdict.answer, verdict.reason, *verdict.checks),
        warnings,
        origin,
    )
    return "\n\n".join("\n".join(map(wrapped, group)) for group in groups if group)


def closing(verdict: Verdict, source: Source) -> str:
    return "\n".join(
        map(
            wrapped,
            [*verdict.questions, verdict.answer, *(f"Warning: {one}" for one in source.warnings)],
        )
    )


def wrapped(sentence: str) -> str:
    return textwrap.fill(sentence, 100, break_on_hyphens=False, break_long_words=False)


def shown_as(value: float, style: str) -> str:
    return format(value, style) if math.isfinite(value) else ""


def exact(value: float) -> str:
    return shown_as(value, ".2f" if 1e6 <= abs(value) < 1e15 else ".9g")


def text_table(title: str, heading: list[str], rows: Iterable[list[str]]) -> str:
    cells = [heading, *rows]
    widths = [max(map(display_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])

    def line(row: list[str]) -> str:
        gaps = [
            " " * (width - display_width(cell)) for cell, width in zip(row, widths, strict=True)
        ]
        others = (gap + cell for gap, cell in zip(gaps[1:], row[1:], strict=True))
        return "  ".join([row[0] + gaps[0], *others]).rstrip()

    return "\n".join([title, *map(line, cells)])
