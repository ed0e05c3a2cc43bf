"""Which part of the business a sheet is for, as its name tells."""

from collections.abc import Iterable

from wadecast_books.find.sheet_labels import sheet_words
from wadecast_books.words.text import plain


class PartNames:
    """The parts' names. A word that they all have, as in "Retail P&L", tells none apart."""

    def __init__(self, names: Iterable[str]) -> None:
        words = {name: _words_in(name) for name in names}
        common = set.intersection(*words.values()) if words else set()
        self._own_words = {name: own - common for name, own in words.items()}

    def __len__(self) -> int:
        return len(self._own_words)

    def part_named_in(self, text: str) -> str | None:
        """Return the one part that a text such as "Budget Retail" names, if it names only one."""
        words = _words_in(text)
        named = {name: own for name, own in self._own_words.items() if own and own <= words}
        # "North East" has the name of North in it too.
        return next((name for name in named if all(o <= named[name] for o in named.values())), None)


def _words_in(name: str) -> set[str]:
    return set(plain(sheet_words(name)).split())
