"""The headings that each line of a statement stands under."""

from collections import Counter
from dataclasses import replace
from itertools import compress, takewhile

from wadecast_addin.tables import words
from wadecast_addin.tables.panel import Naming
from wadecast_addin.tables.shapes.headings import Headings
from wadecast_addin.tables.shapes.layout import Layout
from wadecast_addin.tables.text import plain
from wadecast_addin.tables.view import Kind

_TITLE_ROWS = 4
_COLUMN_WIDTH, _INDENT_WIDTH = 100, 3  # in spaces


def with_sections(layout: Layout, headings: Headings) -> dict[int, Naming]:
    """A labelled line without figures heads those after it. It may also be an account with nothing
    in it, so a line keeps both the nearest such label and the one that opened its group.
    """
    view, figures = layout.axis.view, set(layout.figure_lines)
    holds_text = view.filled(list(layout.axis.labels))
    namings = dict(headings.namings)
    opened: list[tuple[str, int]] = []  # each heading with its indent, the outermost first
    opens_group, has_indented = True, False
    titles, indents = _block_titles(layout), line_indents(layout)
    title = titles.get(layout.axis.line or 0, ())
    for line in layout.lines:
        if line in titles:
            title, opened, opens_group = titles[line], [], True
            continue
        label = namings[line].label.rstrip(":") if line in namings else ""
        if not label:
            opens_group |= line not in figures
            continue
        indent = indents.get(line, 0)
        if line in figures:
            if has_indented and not words.SUMMARY.found_in(label):
                opened = [one for one in opened if one[1] < indent]
            has_indented |= bool(opened) and indent > opened[-1][1]
            namings[line] = replace(namings[line], sections=(*title, *(name for name, _ in opened)))
            is_total = words.SUMMARY.found_in(label)
            opens_group = is_total or words.PROFIT.found_in(label)
            closed = words.SUMMARY.removed_from(label)
            ended = [at for at, (name, _) in enumerate(opened) if plain(name) in closed]
            opened = opened[: ended[-1]] if is_total and ended else opened
        elif not holds_text[line]:
            outer = [one for one in opened if one[1] < indent]
            stated = namings[line].label.endswith(":")
            if not (outer or opens_group or stated) or (
                opened and line - 1 not in figures and not opens_group
            ):
                outer = outer or opened[:1]
            opened, opens_group = [*outer, (label, indent)], False
    return namings


def _block_titles(layout: Layout) -> dict[int, tuple[str, ...]]:
    """Where the periods are given again for a further block, the words that tell each block
    apart.
    """
    axis, view = layout.axis, layout.axis.view
    again = [line for line in layout.echoes if line > layout.figure_lines[0] and view.across]
    again = [
        line for line in again if view.kinds[axis.first, line] == view.kinds[axis.first, axis.line]
    ]
    heads = [axis.line or 0, *(line for line in again if line - 1 not in again)]
    found = {}
    for head in heads if again else ():
        above = takewhile(
            lambda x: x not in layout.figure_lines, range(head, max(-1, head - _TITLE_ROWS), -1)
        )
        cells = (
            (row, line)
            for line in above
            if line != axis.year_line
            for row in range(axis.first, -1, -1)
        )
        found[head] = [view.text(*cell) for cell in cells if view.kinds[cell] == Kind.TEXT]
    counts = Counter(text for texts in found.values() for text in set(texts))
    return {head: tuple([x for x in texts if counts[x] == 1][:1]) for head, texts in found.items()}


def line_indents(layout: Layout) -> dict[int, int]:
    """How far in each row's name starts: by its column, then its cell's indent, then its spaces."""
    view, indents = layout.axis.view, {}
    if not view.across:
        return {}
    formats = view.grid.details().indents
    is_text = view.kinds[: layout.axis.start, layout.lines] == Kind.TEXT
    for line, texts in zip(layout.lines, is_text.T.tolist(), strict=True):
        for column in compress(range(len(texts)), texts):
            text = str(view.cell(column, line))
            if not words.is_code(text.strip()):
                spaces = len(text) - len(text.lstrip())
                steps = formats.get(view.place(column, line), 0)
                indents[line] = _COLUMN_WIDTH * column + _INDENT_WIDTH * steps + spaces
                break
    return indents
