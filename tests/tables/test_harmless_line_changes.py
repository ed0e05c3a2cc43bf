"""A line's name, a coincidence of figures or a comment must not change the profit in silence."""

from collections import Counter

import numpy as np
import pytest

from tests.strategies import cases
from tests.tables.changed_statements import (
    CHANGES,
    SO_FAR,
    STRUCTURES,
    clean_statement,
    write_statement,
)
from wadecast_books import Purpose, Request, open_workbook, read

RIGHT, ASKED_RIGHTLY, ASKED_NEEDLESSLY, SILENT = "right", "asked", "needless", "silent"


def verdict_on(statement, path):
    """Hold the reading of a statement against the profit of the accounts that it was made from."""
    reading = read(open_workbook(write_statement(statement, path)), Request(purpose=Purpose.YEAR))
    bottom = next(line for line in reading.books.lines if line.name == reading.books.bottom_line)
    is_right = np.nansum(bottom.values[SO_FAR]) == pytest.approx(statement.profit_so_far, abs=0.1)
    if reading.mapping.questions:
        return ASKED_NEEDLESSLY if is_right else ASKED_RIGHTLY
    return RIGHT if is_right else SILENT


@pytest.mark.parametrize("structure", STRUCTURES)
def test_a_clean_statement_is_read_without_a_question(structure, tmp_path):
    statements = [clean_statement(seed, structure) for seed in range(cases(16))]
    assert {verdict_on(statement, tmp_path / "books.xlsx") for statement in statements} == {RIGHT}


@pytest.mark.slow
def test_no_change_gives_a_silent_error_and_few_give_a_needless_question(tmp_path):
    verdicts = {}
    for seed in range(cases(800)):
        structure, change = STRUCTURES[seed % len(STRUCTURES)], CHANGES[seed % len(CHANGES)]
        statement = clean_statement(seed, structure)
        change(statement)
        verdicts[seed, structure, change.__name__] = verdict_on(statement, tmp_path / "books.xlsx")
    assert [case for case, verdict in verdicts.items() if verdict == SILENT] == []
    counts = Counter(verdicts.values())
    assert counts[ASKED_NEEDLESSLY] + counts[ASKED_RIGHTLY] < 0.05 * len(verdicts), counts
