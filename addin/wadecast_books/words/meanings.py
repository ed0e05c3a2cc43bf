"""What a heading or a label names, where that takes more than one list to tell."""

import re
from enum import IntEnum
from functools import lru_cache

from wadecast_books import words
from wadecast_books.words.text import REMEMBERED_LABELS, folded, plain, spaced

# Columns that are the two sides of one amount in any list: the first less the second.
SIDES = [
    (words.DEBIT_HEADING, words.CREDIT_HEADING),
    (words.MONEY_IN_HEADING, words.MONEY_OUT_HEADING),
]
# "Real estate" and "Realised gains" are accounts, not actuals.
_FALSE_FRIENDS = re.compile(r"\breal[- ]+(?=[a-z])|\breali[sz]ed (?=gain|loss|curr|fx|exch|prof)")
_CODE = re.compile(r"(?=.*[0-9_.])[A-Z0-9_./-]+")
_BRACKETS = re.compile(r"\(.*?\)")
_NUMBER_OF = re.compile(r"(?i)(?:number|no\.?|nr\.?|#|count) of |# ?\w|anzahl |nombre d|número de ")
# German, Chinese and Japanese make one word of a result's name.
_COMPOUND_RESULT = re.compile(
    r"\w*(?:gewinn|ergebnis|uberschuss|rohertrag|利润|利润总额|毛利|利益|損益|结余|이익)\b"
    r"|deckungsbeitrag\b"
)


class ResultRank(IntEnum):
    """How far down a statement a result stands. The higher is the likelier bottom line."""

    AFTERWARDS = 1  # a cash flow, or what is retained
    ON_THE_WAY = 2  # a gross or an operating profit
    PLAIN = 3
    FINAL = 4


# Headings


def names_periods(heading: str) -> bool:
    return words.PERIOD.is_all_of(heading) or words.DATING.found_in(spaced(heading))


def names_actual(heading: str) -> bool:
    found = words.ACTUAL.found_in(_FALSE_FRIENDS.sub("", folded(heading)))
    return found or split_lettered_heading(heading) == ("y", "")


def names_non_cash(label: str) -> bool:
    return words.NOT_CASH.found_in(label)


def split_lettered_heading(heading: str) -> tuple[str, str] | None:
    """Return the letter and the method's number of a heading such as y, y1, e1 or a1."""
    match = re.fullmatch(r"(y)()|([yea])_?([0-9]+)", folded(heading))
    return (match[1] or match[3], match[4] or "") if match else None


def is_unit(text: str) -> bool:
    """Whether the text only gives a unit, such as "(万平方米)" or "in EUR k"."""
    pieces = folded(text).replace("'", " ").split()
    is_bracketed = re.fullmatch(r"[(\[].*[)\]]", " ".join(pieces)) is not None
    return is_bracketed or all(len(piece) < 10 and words.UNIT.found_in(piece) for piece in pieces)


# Lines


@lru_cache(REMEMBERED_LABELS)
def as_words(label: str) -> str:
    """Return the label without a leading code, and with NetIncome or net_income as two words."""
    return re.sub(r"^\W*[\d.]+\W+", "", spaced(label).replace("_", " "))


def is_code(label: str) -> bool:
    """Whether the label is a key such as 4100, FL_R or A3348582J, and no name."""
    return _CODE.fullmatch(label) is not None


def is_summary(label: str) -> bool:
    return words.SUMMARY.found_in(label) or words.AVERAGE.found_in(label)


def names_account(label: str) -> bool:
    kinds = (words.INCOME, words.COST, words.PROFIT, words.COMMON_ACCOUNTS)
    return any(kind.found_in(label) for kind in kinds)


def names_income(label: str) -> bool:
    """Whether the label names income alone, as Net sales does and Income statement does not."""
    text = words.NO_KIND.removed_from(as_words(label))
    return words.INCOME.found_in(text) and not words.COST.found_in(text)


def says_number_of(label: str) -> bool:
    """Whether the label says outright that it counts, as "No. of orders" and "Order count" do."""
    subject, _, last_word = plain(as_words(label)).rpartition(" ")
    return bool(_NUMBER_OF.match(label.strip()) or (subject and last_word in words.COUNT_ENDINGS))


def names_count(label: str) -> bool:
    """Whether the whole label is the name of a number of things, and not of money."""
    if says_number_of(label):
        return True
    text = _BRACKETS.sub(" ", as_words(label))
    if not words.COUNTED.found_in(text):
        return False
    return not words.WITH_COUNT.removed_from(words.COUNTED.removed_from(text))


@lru_cache(REMEMBERED_LABELS)
def names_result(label: str) -> bool:
    """Whether the whole label is the name of a result. "Profit share" and "Net wages" are costs."""
    text = _BRACKETS.sub(" ", as_words(label)).strip() or label
    if _COMPOUND_RESULT.search(plain(text)) or _sets_income_against_costs(text):
        return True
    rest = words.WITH_RESULT.removed_from(words.RESULT.removed_from(text))
    return words.RESULT.found_in(text) and all(map(is_unit, rest.split()))


def _sets_income_against_costs(text: str) -> bool:
    if not (words.INCOME.found_in(text) and words.COST.found_in(text)):
        return False
    first, *rest = text.split()
    has_minus = "-" in rest and words.INCOME.found_in(first) and len(rest) == 2
    return has_minus or words.SET_AGAINST.found_in(" ".join(rest))


def result_rank(label: str) -> ResultRank:
    text = as_words(label)
    if words.AFTER_THE_RESULT.found_in(text):
        return ResultRank.AFTERWARDS
    if words.INTERMEDIATE_RESULT.found_in(text):
        return ResultRank.ON_THE_WAY
    return ResultRank.FINAL if words.FINAL_RESULT.found_in(text) else ResultRank.PLAIN


def names_transfer(text: str) -> bool:
    """Whether the text is such as "Transfer to savings", and not "Transfer fees"."""
    if words.TRANSFER_TO.pattern.match(folded(text)):
        return True
    return words.TRANSFER.found_in(text) and not words.OF_TRANSFER.removed_from(text)
