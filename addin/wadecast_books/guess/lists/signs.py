"""What gives a list's amounts their sign, and what that sign means."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.guess.lists.evidence import CLEAR_LEAN, effects_of, income_lean
from wadecast_books.guess.lists.flags import (
    SideMarks,
    find_flag,
    flag_in,
    flag_signs,
    is_signed_already,
    moves_both_ways,
    nets_to_nil,
    running_balance,
)
from wadecast_books.guess.lists.survey import ListSurvey
from wadecast_books.guess.lists.typed import (
    column_named,
    describe_condition,
    parse_condition,
    unknown_texts,
)
from wadecast_books.guess.lists.uses import is_description
from wadecast_books.ledgers.accounts import index_accounts
from wadecast_books.ledgers.groups import sums_by
from wadecast_books.mapping.candidates import Basis, Candidate, decide, with_runners_up
from wadecast_books.mapping.corrections import CORRECTED
from wadecast_books.mapping.lists import Accounts, Among, Amount, Sign
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.remarks import list_of
from wadecast_books.tables.panel import Postings
from wadecast_books.words import patterns
from wadecast_books.words.accounts.values import Hint
from wadecast_books.words.text import plain, spaced

_MOST_TYPES = 60
_AS_WRITTEN = "As written"
_DEBITS, _CREDITS = "Debits positive", "Credits positive"
_MONEY_IN, _MONEY_OUT = "Money in positive", "Money out positive"
_CONVENTIONS = {
    _DEBITS: Sign(Postings.DEBITS_POSITIVE),
    _CREDITS: Sign(Postings.DEBITS_POSITIVE, is_turned=True),
    _MONEY_IN: Sign(Postings.MONEY_IN_POSITIVE),
    _MONEY_OUT: Sign(Postings.MONEY_IN_POSITIVE, is_turned=True),
    _AS_WRITTEN: Sign(Postings.AS_WRITTEN),
}
_OTHER_WORDINGS = {
    "debit less credit": _DEBITS,
    "credit less debit": _CREDITS,
    "credits negative": _DEBITS,
    "debits negative": _CREDITS,
    "income positive": _MONEY_IN,
    "none": _AS_WRITTEN,
}
# What the rows are that meet a condition, as in "Credit where Side = C".
_MARKED = {
    "Credit": Sign(Postings.DEBITS_POSITIVE),
    "Debit": Sign(Postings.DEBITS_POSITIVE, is_turned=True),
    "Money out": Sign(Postings.MONEY_IN_POSITIVE),
    "Money in": Sign(Postings.MONEY_IN_POSITIVE, is_turned=True),
    "Negative": Sign(Postings.AS_WRITTEN),
}
_WHERE = re.compile(rf"({'|'.join(_MARKED)})s?\s+(?:where|if|when)\s+(.+)", re.IGNORECASE)
_OPPOSITES = {_DEBITS: _CREDITS, _CREDITS: _DEBITS, _MONEY_IN: _MONEY_OUT, _MONEY_OUT: _MONEY_IN}


class _Guess(NamedTuple):
    convention: str  # of the amounts, once a flag has given them their signs
    basis: Basis
    why: str
    rival: str = ""  # a convention for which something speaks too
    question: str = ""
    may_mark_refunds: bool = False  # Cr may be on what is taken off, and not on all income


def choose_sign(
    survey: ListSurvey, amount: Amount, accounts: Accounts, hints: Sequence[Hint | None]
) -> tuple[Sign, Decision]:
    """Return what signs the amounts and what the sign means, as corrected or as guessed."""
    figures = survey.figures(amount)
    flag = find_flag(survey, figures, also_income=accounts.is_bank_statement)
    if len(amount.terms) > 1:
        flag = None
    signing = flag if flag and not is_signed_already(survey, flag, figures) else None
    by_flag = _wordings_for_flag(signing) if signing else {}
    choices = (*by_flag.values(), *_CONVENTIONS)
    if correction := survey.around.correction(Setting.SIGN):
        sign = _parse_sign(survey, correction.text)
        if sign is None:
            raise correction.refusal("does not say what the sign is", choices)
        return sign, Decision(correction.text, CORRECTED, choices)
    if signing:
        figures = figures * flag_signs(survey, signing)
    stated = _stated_convention(survey, amount, flag, figures)
    guess = _guess(survey, figures, stated, accounts, hints)
    sign, question = _CONVENTIONS[guess.convention], guess.question
    rivals = [by_flag.get(guess.rival, guess.rival)] if guess.rival else []
    if signing:
        sign = replace(sign, negative_where=_second_side(signing))
    if signing and signing.others and guess.convention in by_flag:
        rivals.append(_wordings_for_flag(_with_others_moved(signing))[guess.convention])
        question = question or _ask_about_other_marks(signing)
    if guess.convention == _AS_WRITTEN and (notes := _unsigned_credit_notes(survey, figures)):
        rivals.append(f"Negative where {describe_condition(notes)}")
        choices = (rivals[-1], *choices)
        question = question or (
            f"The rows where {describe_condition(notes)} are positive, like all the rest, and "
            "were added. Should they be taken off?"
        )
    candidates = [
        Candidate(by_flag.get(guess.convention, guess.convention), guess.basis, guess.why),
        *(Candidate(rival, Basis.ASSUMED, "", is_unused_evidence=True) for rival in rivals),
    ]
    others = [by_flag.get(other, other) for other in _other_conventions(guess.convention, figures)]
    decision = with_runners_up(decide(candidates, choices, question), others)
    if guess.convention == _AS_WRITTEN and (lost := _ask_about_lost_signs(survey, figures)):
        return sign, replace(decision, question=lost, rivals=())  # no reading can be tried
    return sign, decision


def _other_conventions(convention: str, figures: Floats) -> list[str]:
    """Return what else the signs could mean. Figures that are all positive mean nothing else."""
    if convention != _AS_WRITTEN:
        return [_OPPOSITES[convention], _AS_WRITTEN]
    return [_MONEY_IN, _DEBITS] if (figures < 0).any() else []


def _unsigned_credit_notes(survey: ListSurvey, figures: Floats) -> Among | None:
    """Return the rows that are marked as credit notes or refunds, if no amount is negative."""
    if (figures < 0).any():
        return None
    for column in survey.mark_columns:
        heading = spaced(column.heading)
        if len(column.distinct) > _MOST_TYPES or is_description(column):
            continue
        labels = survey.grouping(column).labels
        is_of_types = words.TYPE.found_in(heading) or words.CREDIT.found_in(heading)
        marks = [words.CREDIT, words.CREDIT_NOTE] if is_of_types or "" in labels else []
        if is_of_types and "" in labels:
            marks.append(words.CREDIT_MARKS)
        notes = tuple(label for label in labels if any(mark.is_all_of(label) for mark in marks))
        if 0 < len(notes) < len(labels):
            return Among(column.name, notes)
    return None


def _second_side(flag: SideMarks) -> Among:
    return Among(flag.column.name, flag.second)


def _wordings_for_flag(flag: SideMarks) -> dict[str, str]:
    """Return each convention, in the words for a list with this flag."""
    condition = describe_condition(_second_side(flag))
    marks = {_DEBITS: "Credit", _CREDITS: "Debit", _MONEY_IN: "Money out", _MONEY_OUT: "Money in"}
    if flag.first == ("",):
        marks[_AS_WRITTEN] = "Negative"
    return {convention: f"{mark} where {condition}" for convention, mark in marks.items()}


def _with_others_moved(flag: SideMarks) -> SideMarks:
    """Return the flag, with the rows that bear neither side's mark on the other side."""
    known = tuple(mark for mark in flag.second if mark not in flag.others)
    return flag._replace(second=known + flag.others if known == flag.second else known)


def _ask_about_other_marks(flag: SideMarks) -> str:
    side = flag.second if flag.others[0] in flag.second else flag.first
    marks = list_of([quoted(mark) if mark else "nothing" for mark in flag.others])
    return (
        f"Some rows have {marks} under {quoted(flag.column.name)}. Do they go with "
        f"{quoted(side[0])}? If they do not count, leave them out under Only rows where."
    )


def _parse_sign(survey: ListSurvey, text: str) -> Sign | None:
    """Return the sign that the user's text describes, or None if it describes none."""
    for convention, sign in _CONVENTIONS.items():
        if plain(convention) == plain(_OTHER_WORDINGS.get(plain(text), text)):
            return sign
    if marked := _WHERE.fullmatch(text.strip()):
        condition = parse_condition(survey.columns, marked[2])
        if isinstance(condition, Among) and len(unknown_texts(survey.listing, condition)) < len(
            condition.texts
        ):
            return replace(_MARKED[marked[1].capitalize()], negative_where=condition)
    column = column_named(survey.columns, patterns.TYPED_BY.sub("", text))
    if column and (flag := flag_in(survey, column, also_income=True)):
        sign = _CONVENTIONS[_MONEY_IN if flag.is_of_money else _DEBITS]
        return replace(sign, negative_where=_second_side(flag))
    return None


def _stated_convention(
    survey: ListSurvey, amount: Amount, flag: SideMarks | None, figures: Floats
) -> _Guess | None:
    """Return what the headings or a flag say that positive figures are."""
    if flag and flag.is_understood:
        is_first_positive = (figures * flag_signs(survey, flag)).sum() > 0
        first, second = (_MONEY_IN, _MONEY_OUT) if flag.is_of_money else (_DEBITS, _CREDITS)
        why = f"{quoted(flag.column.name)} marks the side of each row."
        convention = first if is_first_positive else second
        return _Guess(convention, Basis.STATED, why, may_mark_refunds=flag.first == ("",))
    if survey.first_column(amount).has_sides:
        return _Guess(
            _DEBITS, Basis.STATED, "Its amounts are marked Dr or Cr.", may_mark_refunds=True
        )
    for convention, side, other_side in (
        (_DEBITS, words.DEBIT, words.CREDIT),
        (_CREDITS, words.CREDIT, words.DEBIT),
        (_MONEY_IN, words.MONEY_IN, words.MONEY_OUT),
        (_MONEY_OUT, words.MONEY_OUT, words.MONEY_IN),
        (_MONEY_IN, words.INCOME_SIDE, words.COST_SIDE),
    ):
        first, *later = (spaced(name) for name in amount.columns)
        if side.found_in(first) and any(map(other_side.found_in, later)):
            return _Guess(
                convention, Basis.STATED, "The headings of the two amount columns say so."
            )
    return None


def _guess(
    survey: ListSurvey,
    figures: Floats,
    stated: _Guess | None,
    accounts: Accounts,
    hints: Sequence[Hint | None],
) -> _Guess:
    """Return what positive figures are, from what is `stated` and from how the figures behave."""
    if accounts.is_bank_statement:
        return _guess_for_bank_statement(survey, figures, stated)
    if len(accounts.sides) > 1:
        why = "Each amount is debited to one account and credited to one."
        return stated or _Guess(_DEBITS, Basis.STATED, why)
    is_double_entry = nets_to_nil(survey, figures)
    if stated is None and not is_double_entry:
        return _Guess(
            _AS_WRITTEN, Basis.ASSUMED, "Nothing marks the amounts as debits and credits."
        )
    if stated and (is_double_entry or stated.convention in (_MONEY_IN, _MONEY_OUT)):
        return stated
    [of_rows] = index_accounts(survey.dated, accounts).sides
    totals = sums_by(of_rows[survey.rows], figures[survey.rows], len(hints))
    lean = income_lean(hints, totals)
    if stated is None:
        why = "The amounts cancel in each period, as debits and credits do"
        if lean >= CLEAR_LEAN:
            return _Guess(_CREDITS, Basis.FIGURES, f"{why}, and income is positive.")
        if lean <= -CLEAR_LEAN:
            return _Guess(_DEBITS, Basis.FIGURES, f"{why}.")
        return _Guess(_DEBITS, Basis.ASSUMED, f"{why}.", rival=_CREDITS)
    income, costs = (totals[effects_of(hints) == effect].sum() for effect in (1, -1))
    if stated.may_mark_refunds and min(income, costs) > 0:
        why = "Income and costs are both positive, and amounts marked Cr are taken off."
        return _Guess(_AS_WRITTEN, Basis.FIGURES, why)
    if stated.convention == _DEBITS and lean >= CLEAR_LEAN:
        why = "Income is debited and costs are credited, as in a cash book."
        return _Guess(_MONEY_IN, Basis.FIGURES, why)
    return stated


def _ask_about_lost_signs(survey: ListSurvey, figures: Floats) -> str:
    """Return a question, if a running balance shows that some unsigned amounts are money out."""
    balance = moves_both_ways(survey, figures)
    if balance is None:
        return ""
    return (
        f"{quoted(balance.name)} rises by some amounts and falls by others, though all are "
        'positive. Which are money out? Type it as in "Money out where Type = Payment".'
    )


def _guess_for_bank_statement(survey: ListSurvey, figures: Floats, stated: _Guess | None) -> _Guess:
    if stated and stated.convention in (_MONEY_IN, _MONEY_OUT):
        return stated
    rows = np.flatnonzero(survey.rows)
    if running := running_balance(survey, figures[rows], rows):
        convention = _MONEY_IN if running.direction > 0 else _MONEY_OUT
        return _Guess(
            convention, Basis.FIGURES, f"{quoted(running.column)} rises and falls with it."
        )
    if stated is None:
        return _Guess(
            _MONEY_IN, Basis.ASSUMED, "A bank statement usually shows money in as positive."
        )
    question = (
        "Are the credits money in, as on a statement from the bank? In a cash book of your own "
        "they are money out."
    )
    convention = _MONEY_OUT if stated.convention == _DEBITS else _MONEY_IN
    why = "A bank shows money in as a credit."
    return _Guess(convention, Basis.ASSUMED, why, _OPPOSITES[convention], question)
