"""CSV and TSV files, in whatever encoding and with whatever separator."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise, repeat
from pathlib import Path

from wadecast.cells.number_text import parse_number
from wadecast.errors import InputError
from wadecast_books.cells import SHEET_ROWS
from wadecast_books.sheets.grid import Grid, dense_grid, require_size

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_LINES = 60
_LARGE_FILE, _BATCH_OF_ROWS = 30_000_000, 20_000
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
# For each code page, what every run of its letters looks like, and what sets it apart from GBK.
_SCRIPTS = {
    "cp932": re.compile(r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+"),
    "cp1251": re.compile(r"[«№]*(?:[А-ЯЁ]?[а-яё]+|[А-ЯЁ]{1,4})?»?"),
    "cp949": re.compile(r"[가-힣]+"),
}
_IS_UNLIKE_CHINESE: dict[str, Callable[[set[str], str], bool]] = {
    "cp932": lambda runs, _: any(re.search(r"[ぁ-ヶ]", run) for run in runs),
    "cp1251": lambda runs, _: any(len(run) > 3 and run.istitle() for run in runs),
    # Korean has spaces between its words, and Chinese has none.
    "cp949": lambda runs, text: (
        len(set("".join(runs))) > (3 if re.search(r"[가-힣]{2} [가-힣]{2}", text) else 7)
        and all(letter.encode("cp949")[1] > 160 for letter in "".join(runs))
    ),
}


def load(path: Path) -> Grid:
    data = path.read_bytes()
    require_size(path.stem, max(map(data.count, (b",", b";", b"\t", b"\n"))))
    text = _decode(data).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text or text.lstrip().startswith(("<", "%PDF")):
        raise ValueError("not delimited text")
    _require_rows(path, text)
    if declared := re.match(r'"?sep=(.)"?\r?(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    rows = _rows(text, separator)
    if separator == ",":
        _refuse_split_numbers(rows)
    # Where commas part the cells, the decimal mark is a point.
    return replace(
        dense_grid(path.stem, rows), usual_decimal_mark="." if separator == "," else None
    )


def _require_rows(path: Path, text: str) -> None:
    """Refuse more rows than a sheet has. They are counted before parsing, to refuse quickly."""
    if text.count("\n") < SHEET_ROWS:
        return
    unquoted = "q".join(text.split('"')[::2]).rstrip()
    if unquoted.count("\n") - unquoted.count("\n\n") - unquoted.count("\n\r\n") >= SHEET_ROWS:
        raise InputError(
            f"{path.name} has more than {SHEET_ROWS:,} rows, which is a full sheet. Export fewer "
            "years or accounts, or their sums by month."
        )


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    # StringIO would take four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _rows(text: str, separator: str) -> Sequence[Sequence[str]]:
    """Return the rows. In a large file, equal cells share a string, which halves the memory."""
    if len(text) < _LARGE_FILE:
        return list(_reader(text, separator))
    if (plain_rows := _plain_rows(text, separator)) is not None:
        return plain_rows
    reader, rows = _reader(text, separator), list[tuple[str, ...]]()
    while batch := list(islice(reader, _BATCH_OF_ROWS)):
        seen: dict[str, str] = {}
        rows += [tuple(map(seen.setdefault, row, row)) for row in batch]
    return rows


def _plain_rows(text: str, separator: str) -> list[tuple[str, ...]] | None:
    """Return the rows in half the time, if they are of one width and only need cutting apart."""
    text = (
        text.replace("\r\n", "\n").removesuffix("\n") if "\r" in text else text.removesuffix("\n")
    )
    if text[0] == " " or any(mark in text for mark in ('"', "\r", "\n ", f"{separator} ")):
        return None
    lines, rows = text.split("\n"), list[tuple[str, ...]]()
    separators, *others = set(map(str.count, lines, repeat(separator)))
    if others or not separators:
        return None
    for start in range(0, len(lines), _BATCH_OF_ROWS):
        cells = separator.join(lines[start : start + _BATCH_OF_ROWS]).split(separator)
        shared = map(dict[str, str]().setdefault, cells, cells)
        rows += zip(*[shared] * (separators + 1), strict=True)
    return rows


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 8:
        return data.decode("utf-16-le" if odd > even else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_legacy(data)


def _decode_legacy(data: bytes) -> str:
    """Return the text in the code page whose script it resembles, as nothing marks which."""
    mostly = data.decode("utf-8", "replace")
    if 3 * mostly.count("\ufffd") < len(
        re.findall(r"[^\x00-\x7f]", mostly)
    ) and not _reads_as_chinese(data.decode("gb18030", "replace")):
        # UTF-8, but for a stray Western letter.
        return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    for encoding, script in _SCRIPTS.items():
        text = data.decode(encoding, "replace")
        runs = set(re.findall(r"[^\x00-\x7f]+", text[:200_000]))
        if all(map(script.fullmatch, runs)) and _IS_UNLIKE_CHINESE[encoding](runs, text[:200_000]):
            return text
    chinese = data.decode("gb18030", "replace")
    return chinese if _reads_as_chinese(chinese) else data.decode("cp1252", "replace")


def _reads_as_chinese(text: str) -> bool:
    """Return whether text decoded as GBK has Chinese words. Western accents give lone signs."""
    runs = re.findall(r"[^\x00-\x7f]+", text[:200_000])
    words = sum(len(run) > 1 or run in "年月日元万" for run in runs)
    return "\ufffd" not in text and 2 * words > len(runs)


def _separator(text: str) -> str:
    """Return the separator that leaves most numbers whole. A comma may be a decimal mark."""
    sample = text[:200_000]

    def figures(separator: str) -> int:
        rows = [row for row in islice(_reader(sample, separator), _SAMPLE_LINES) if len(row) > 1]
        return sum(parse_number(cell) is not None for row in rows for cell in row[:50])

    separators = ("\t", ";", "|", ",")
    best = max(separators, key=figures)
    first_line = sample.lstrip().partition("\n")[0]
    if not figures(best) and re.search(r"[^\W\d],[^\W\d]|;", first_line):  # it has only words
        return max(separators, key=first_line.count)
    return ";" if best == "," and _is_one_column(sample) else best


def _is_one_column(sample: str) -> bool:
    """Return whether lines such as 15,08 are single figures, not pairs."""
    lines = [line for line in sample.splitlines()[:_SAMPLE_LINES] if line.strip()]
    if any("," in line and parse_number(line) is None for line in lines):
        return False
    firsts = [line.partition(",")[0] for line in lines if "," in line]
    counting = all(
        one.isdecimal() and later == str(int(one) + 1) for one, later in pairwise(firsts)
    )
    return not counting


def _refuse_split_numbers(rows: Sequence[Sequence[str]]) -> None:
    """Refuse a file in which an unquoted 1,234.50 has fallen into two cells."""
    widest, longest = 0, max(map(len, rows), default=0)
    in_heading = True
    for number, row in enumerate(rows, 1):
        if in_heading:
            in_heading = not any(parse_number(cell) and len(cell) != 4 for cell in row[1:])
        if in_heading:
            widest = max(widest, len(row))
        if widest == longest:
            return
        if not in_heading and 1 < widest < len(row) and row[-1]:
            for first, second in pairwise(row):
                if re.fullmatch(r"\W*\d{1,3}", first) and re.fullmatch(
                    r"\d{1,3}(\.\d+)?\W*", second
                ):
                    raise InputError(
                        f"Line {number} has more cells than the headings: {first},{second} may be "
                        "one number cut in two. Put such numbers in quotes, or save as .xlsx."
                    )
