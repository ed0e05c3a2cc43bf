"""The books whose results are frozen, and where the record of each is kept."""

import json
from pathlib import Path

HERE = Path(__file__).parent
BOOKS, RECORDS = HERE / "books", HERE / "records"
TEMPLATES = HERE.parents[1] / "workbook_templates"
# A period that has not ended is no actual, so a result can depend on the day.
RECORDED_ON = "2026-12-25"
JOBS = ("outlook", "forecast", "mapping", "assumptions", "combine", "smooth", "fit")

# Each is a book's path and one of its cases. README.md explains a case's keys.
CASES = [
    (listing.parent / case["file"], case)
    for listing in sorted(BOOKS.glob("*/cases.json"))
    for case in json.loads(listing.read_text(encoding="utf-8"))
]


def flags_by_book():
    """Map each book's path to the lists of flags that it is run with."""
    flags = {}
    for book, case in CASES:
        flags.setdefault(book, []).append(case["flags"])
    for book in [BOOKS / "sheets" / "books.xlsx", *sorted(TEMPLATES.glob("*.xlsx"))]:
        flags[book] = [[]]
    return flags


def short_name(book):
    return f"{book.parent.name}/{book.name}"


def record_path(book):
    return RECORDS / f"{short_name(book)}.jsonl"


def read_record(book):
    """Return an entry for each command: its `arguments`, and its `json` or its `refusal`."""
    return [json.loads(line) for line in record_path(book).read_bytes().splitlines()]
