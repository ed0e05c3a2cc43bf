"""A large CSV file is cut apart in a quicker way, which must give the csv module's rows."""

import csv
import io
from unittest.mock import patch

from hypothesis import example, given, settings
from hypothesis import strategies as st

from wadecast_books.sheets.files import delimited

CELLS = st.sampled_from(["", "a", "1.5", "two words", " 7", "8 ", '"x,y"', "é"])


@settings(max_examples=300)
@given(
    rows=st.lists(st.lists(CELLS, min_size=1, max_size=3), min_size=1, max_size=4),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    is_closed=st.booleans(),
)
@example(rows=[["a", "1.5"], ["", "é"], ["8 ", ""]], line_end="\r\n", is_closed=True)
def test_it_gives_the_same_rows(rows, line_end, is_closed):
    text = line_end.join(map(",".join, [["Line", "Value"], *rows])) + line_end * is_closed
    with patch.multiple(delimited, _LARGE_FILE=0, _BATCH_OF_ROWS=2):
        found = delimited._rows(text, ",")
    expected = csv.reader(io.StringIO(text, newline=None), skipinitialspace=True)
    assert list(map(list, found)) == list(expected)
