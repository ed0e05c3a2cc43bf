"""Load the word lists in data/, and find their entries in a text.

A list is a text of entries with spaces between, or an array if an entry holds a space itself. Case
and accents never matter.

    sales            a whole word
    full_year        a phrase, whose words may be joined by a space, a hyphen or nothing
    cierre*          the start of a word
    *umsatz*         any part of a word
    opening ... bal  up to two other words may stand for the dots
    COUNTER          all the entries of that list

The lists of accounts are far longer, so they are looked up word by word. They have the first three
forms, and a bar between the choices for one word: bank|card_fee is "bank fee" and "card fee".
"""

import itertools
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeVar

from wadecast_books.words.text import folded, plain, searched_forms, without_digits

DATA = Path(__file__).parent / "data"
_LONGEST_PHRASE = 10  # in words, or in characters of Chinese or Japanese
_REMEMBERED_TEXTS = 1024  # by each list
# Only these letters continue a word, as Chinese and Japanese put no spaces round a Latin one.
_LETTER = "[a-z\u0370-\u06ff]"

Phrase = tuple[str, ...]
_Meaning = TypeVar("_Meaning")


class Vocabulary:
    """A list in data/lists/. It is read at its first use, as most runs need few."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._has_a_start = lru_cache(_REMEMBERED_TEXTS)(self._search_for_starts)

    @cached_property
    def entries(self) -> tuple[str, ...]:
        """The entries, folded, with those of the lists that this one includes."""
        entries: list[str] = []
        for entry in read_lists()[self._name]:
            entries += Vocabulary(entry).entries if entry in read_lists() else [folded(entry)]
        return tuple(entries)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """The pattern that finds any entry in a folded text."""
        return _compile(self.entries)

    def __contains__(self, text: str) -> bool:
        """Whether the text is exactly one of the entries."""
        return text in self.entries

    def found_in(self, text: str) -> bool:
        forms = searched_forms(text)
        return self._may_be_in(" ".join(forms)) and any(map(self.pattern.search, forms))

    def is_all_of(self, text: str) -> bool:
        """Whether the text is one entry, but for anything in brackets."""
        bare = re.sub(r"\(.*?\)|\[.*?\]", "", folded(text)).strip(" .:*")
        return self._may_be_in(bare) and self.pattern.fullmatch(bare) is not None

    def removed_from(self, text: str) -> str:
        """Return the text's other words, folded and without punctuation."""
        text = folded(text)
        return plain(self.pattern.sub(" ", text) if self._may_be_in(text) else text)

    def narrowed_pattern(self, is_mentioned: Callable[[str], bool]) -> re.Pattern[str] | None:
        """Return the pattern for just the entries whose starts are mentioned, or None if none is.

        A long column is searched for plain text much sooner than each of its cells for a pattern.
        """
        held = list(itertools.compress(self.entries, map(is_mentioned, self._starts)))
        return _compile(held) if held else None

    @cached_property
    def _starts(self) -> list[str]:
        """The plain text with which each entry begins."""
        return [entry.strip("*").split("_")[0].split(" ... ")[0] for entry in self.entries]

    def _may_be_in(self, text: str) -> bool:
        """Compiling is slow, so it is put off for as long as no entry's start turns up.

        Without their digits, labels such as Store 1 and Store 2 share one search.
        """
        return "pattern" in self.__dict__ or self._has_a_start(without_digits(text))

    def _search_for_starts(self, letters: str) -> bool:
        return any(map(letters.__contains__, self._starts_without_digits))

    @cached_property
    def _starts_without_digits(self) -> list[str]:
        return list(map(without_digits, self._starts))


def _compile(entries: Iterable[str]) -> re.Pattern[str]:
    whole_words: list[str] = []
    starts: list[str] = []
    parts: list[str] = []
    for entry in sorted(entries, key=len, reverse=True):
        forms = parts if entry.startswith("*") else starts if entry.endswith("*") else whole_words
        form = re.escape(entry.strip("*")).replace("_", "[-_ ]?")
        forms.append(form.replace(r"\ \.\.\.\ ", r"(?: \w+){0,2} "))
    if whole_words:
        starts.insert(0, f"(?:{'|'.join(whole_words)})(?!{_LETTER})")
    if starts:
        parts.insert(0, f"(?<!{_LETTER})(?:{'|'.join(starts)})")
    return re.compile("|".join(parts))


@cache
def read_lists() -> dict[str, list[str]]:
    """Return the entries of each list in data/lists/ as they are written, by the list's name."""
    return {
        name: entries.split() if isinstance(entries, str) else entries
        for path in DATA.glob("lists/*.toml")
        for name, entries in read_data(f"lists/{path.stem}").items()
    }


def read_data(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{name}.toml").read_text(encoding="utf-8"))


def phrases_of(entry: str) -> Iterator[Phrase]:
    """Yield the words of each phrase that an entry stands for."""
    return itertools.product(*(choices.split("|") for choices in entry.split("_")))


def split_into_phrases(
    words: Phrase, meanings: Mapping[Phrase, _Meaning]
) -> Iterator[tuple[slice, _Meaning | None]]:
    """Yield the place and meaning of each longest phrase. A word in no phrase comes with None."""
    start = 0
    while start < len(words):
        stop = min(len(words), start + _LONGEST_PHRASE)
        while stop > start + 1 and words[start:stop] not in meanings:
            stop -= 1
        yield slice(start, stop), meanings.get(words[start:stop])
        start = stop
