"""What the books call the one line that a table forecasts, such as "Retail sales"."""

import re

from wadecast_books import Reading, names_actual, names_budget, plain

# A text made only of such words says what the table is, and not what its figures are of.
_FILLER = re.compile(
    r"(sheet|tabelle|feuil|hoja|foglio|planilha|blad|лист|工作表|table|example|fy|q|y|) ?[\d ]*"
    r"|(re)?forecasts?|data|inputs?|results?|history|historical|errors?|rounds?|archive|totals?"
    r"|values?|amounts?|figures|series|(month|quarter|year|week)(ly)?|and|of|for|by|our|all"
    r"|vs|versus|variance|comparison"
)
_VERSIONS = r"actuals?|(?:re)?forecasts?|accuracy|vs|versus|against|and|of|for"
# As in "Actual sales" and "Sales: budget vs actual".
_AROUND_NAME = re.compile(
    rf"^(?:(?:{_VERSIONS})\b[\s:.,–-]*)+|(?:[\s:.,–(-]+(?:{_VERSIONS}|budget)\b\)?)+$", re.I
)
_LONGEST = 60  # characters; a longer title is a sentence


def find_line_name(reading: Reading) -> str:
    """Return the name in the actual's heading, or else the title or the sheet's name, or ""."""
    books = reading.books
    texts = [line.name for line in books.series[:1] if line.naming.label]
    texts.append(books.table.title.partition("\n")[0])
    # A CSV file's one sheet is named after the file.
    if not reading.workbook.file_name.startswith(f"{books.source.sheet}."):
        texts.append(books.source.sheet)
    names = (_AROUND_NAME.sub("", text) for text in texts if len(text) <= _LONGEST)
    return next(filter(_names_a_line, names), "")


def _names_a_line(text: str) -> bool:
    return any(
        not (names_actual(word) or names_budget(word) or _FILLER.fullmatch(plain(word)))
        for word in re.sub(r"\(.*?\)|\[.*?\]", "", text).split()
    )
