"""The one spelling in which labels and the words of the lists are compared."""

import re
import unicodedata
from functools import lru_cache

# The guesses ask the same of each label many times. This is more labels than a table may have.
REMEMBERED_LABELS = 16_384
# The scripts in the order of Unicode: Latin, then Cyrillic, then those of China, Japan and Korea.
FIRST_CYRILLIC, FIRST_EAST_ASIAN = "\u0400", "\u2e80"

_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})")
# Unicode does not count these as accented, but keyboards and capitals lose them all the same.
_PLAIN_LETTERS = {"ı": "i", "ł": "l", "ø": "oe", "æ": "ae", "œ": "oe"}


def folded(text: str) -> str:
    """Return the text in lower case, without accents or odd widths: "RÉEL" becomes "reel"."""
    if text.isascii():
        return text.lower().strip()
    text = re.sub("[\u0300-\u036f\u200b\ufeff]", "", unicodedata.normalize("NFKD", text.casefold()))
    for letter, plain_letter in _PLAIN_LETTERS.items():
        text = text.replace(letter, plain_letter)
    return unicodedata.normalize("NFC", text).strip()


@lru_cache(REMEMBERED_LABELS)
def plain(text: str) -> str:
    """Return the text folded and without punctuation: "Sales: Other" becomes "sales other"."""
    return " ".join(re.findall(r"[^\W_]+|%", folded(text)))


def words_apart(label: str) -> str:
    """Return the label with the words of BudgetRevenue or VATPayable apart. YoY stays whole."""
    return _HUMP.sub(" ", label)


@lru_cache(REMEMBERED_LABELS)
def searched_forms(label: str) -> tuple[str, ...]:
    """Return the label folded, both as it is and with any joined words apart."""
    return tuple({folded(label), folded(words_apart(label))})


@lru_cache(REMEMBERED_LABELS)
def without_digits(text: str) -> str:
    return re.sub("[0-9]+", "", text)


def spaced(heading: str) -> str:
    """Return a column's heading with even CustomerID in two words.

    "Invoice No" ends in "no.", which marks a key, while "No of units" becomes "units".
    """
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return re.sub(r"(?i)(?:number|no\.?|#) of ", "", re.sub(r"(?i)\bno$", "no.", apart))
