"""The columns of a list that name a part of the business."""

import numpy as np

from wadecast_books import words
from wadecast_books.ledgers.columns import ListColumn
from wadecast_books.ledgers.conditions import comparable
from wadecast_books.ledgers.listing import Listing
from wadecast_books.mapping.lists import ListMapping
from wadecast_books.words.meanings import is_code
from wadecast_books.words.text import spaced

MOST_PARTS = 50
_FEWEST_ACCOUNTS = 3  # that a firm posts to, where a customer or a supplier has one or two


def part_columns(listing: Listing, mapping: ListMapping) -> list[ListColumn]:
    """Return the columns headed as a part: the broadest first, and a name before a code."""
    sides = mapping.accounts.sides
    taken = {*mapping.amount_columns, *(key for side in sides for key in (*side.keys, *side.names))}
    accounts = [column for column in listing.columns if column.key in sides[0].keys]
    found = [
        column
        for column in listing.columns
        if column.key not in taken
        and is_headed_as_part(column)
        and len(list(filter(None, labels_of_parts(column)))) > 1
        and not _names_parties(column, accounts)
    ]
    return sorted(
        found, key=lambda c: (len(labels_of_parts(c)), all(map(is_code, filter(None, c.texts))))
    )


def is_headed_as_part(column: ListColumn) -> bool:
    return words.PART_COLUMN.is_all_of(words.ROUND_A_PART.removed_from(spaced(column.heading)))


def labels_of_parts(column: ListColumn) -> list[str]:
    """Return each label once, as it is first spelled. The blank comes last."""
    spelled = {comparable(text): text.strip() for text in reversed(column.texts)}
    labels = dict.fromkeys(spelled[comparable(text)] for text in column.texts)
    return sorted(labels, key=lambda label: not label)


def _names_parties(column: ListColumn, accounts: list[ListColumn]) -> bool:
    """Whether a column such as Entity has customers and suppliers, as in some systems it does."""
    if not accounts or not words.PART_OR_PARTY.found_in(spaced(column.heading)):
        return False
    pairs = np.unique([column.codes, accounts[0].codes], axis=1)
    return bool(np.median(np.bincount(pairs[0])) < min(_FEWEST_ACCOUNTS, len(accounts[0].distinct)))
