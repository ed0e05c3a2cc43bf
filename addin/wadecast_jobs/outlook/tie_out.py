"""Sentences that let a reader check the outlook against the books."""

import math

from wadecast.cells.values import quoted
from wadecast_books import LineKind, Measure, Reading, amount_text
from wadecast_jobs.forecast.projection import signs_in
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.reports.wording import Rounding, count_text, period_text, round_together

_DIGITS = 4
_ROUNDING = 1e-4  # of all that flows through the bottom line


def tie_out_sentences(
    result: OutlookResult, rounding: Rounding = round_together
) -> tuple[str, ...]:
    so_far = filter(
        None, [year_so_far_sentence(result, rounding), check_sentence(result.books.reading)]
    )
    return tuple(filter(None, [ended_year_sentence(result, rounding), " ".join(so_far)]))


def check_sentence(reading: Reading) -> str:
    """Return what the reading was checked against. A gap is not told here: it leads the page."""
    check, source = reading.check, reading.confirmed_by
    if check and not check.agrees:
        return ""
    if source:
        return (
            f"The {'ledger' if source.is_list else 'statement'} on {quoted(source.table)} agrees."
        )
    cure = reading.request.cure("enter yours on the mapping sheet", "give --known-figure")
    if check is None:
        return f"This was not checked against a known figure: {cure}."
    if check.is_accepted:
        return (
            f"The books give the {amount_text(check.figure)} to {check.period_text} that you "
            f"accepted, but that is Wadecast's own figure. To check it, {cure}."
        )
    return check.agreement


def year_so_far_sentence(result: OutlookResult, rounding: Rounding) -> str:
    """Return a sentence such as "To July, income of 11.5m less costs of 9.4m is 2.1m"."""
    headline, year = result.headline, result.year
    line, stated = headline.account.line, _so_far(result, headline)
    if math.isnan(stated) or line.measure is Measure.RATIO:
        return ""
    last = period_text(year.labels, year.known - 1)
    when = f"To {last}" if result.elapsed else f"In the year to {last}"
    if line.measure is not Measure.FLOW or not headline.account.is_worked_out:
        (figure,) = rounding([stated], _DIGITS)
        return f"{when}, {headline.name} is {figure}."
    return f"{when}, {_sum_against_stated(result, stated, rounding)}."


def differs_from_books(result: OutlookResult) -> bool:
    """Return whether the headline's own row in the books is not the sum of its lines so far."""
    account = result.headline.account
    if not (account.line.place and account.is_worked_out and account.line.measure is Measure.FLOW):
        return False
    sums = _sums_by_kind(result).values()
    return abs(sum(sums) - _so_far(result, result.headline)) > _ROUNDING * sum(map(abs, sums))


def _sums_by_kind(result: OutlookResult) -> dict[LineKind, float]:
    """Return what the lines of each kind have added to the headline so far."""
    sums = dict.fromkeys(LineKind, 0.0)
    for line, sign in _accounts(result):
        so_far = _so_far(result, line)
        sums[line.account.line.kind] += 0.0 if math.isnan(so_far) else sign * so_far
    return sums


def _sum_against_stated(result: OutlookResult, stated: float, rounding: Rounding) -> str:
    """Return what the headline's lines add up to so far, and the books' own row if it differs."""
    headline, accounts, sums = result.headline, _accounts(result), _sums_by_kind(result)
    total, income, costs = sum(sums.values()), sums[LineKind.INCOME], -sums[LineKind.COST]
    total_text, stated_text, income_text, costs_text = rounding(
        [total, stated, income, costs], _DIGITS
    )
    is_profit = headline.account.line.is_result and headline.direction > 0
    if is_profit and income and costs and not sums[LineKind.OTHER]:
        clause = f"income of {income_text} less costs of {costs_text} is {total_text}"
    else:
        clause = f"the total of {count_text(len(accounts), 'line')} is {total_text}"
    place = headline.account.line.place
    # Agreement goes unsaid: the same reading chose the row, so it would prove nothing.
    if not differs_from_books(result) or total_text == stated_text:
        return clause
    return f"{clause}, but {place} has {stated_text}"


def ended_year_sentence(result: OutlookResult, rounding: Rounding) -> str:
    """Return how the year did against its budget if it has just ended, or else ""."""
    headline, year = result.headline, result.books.reading.mapping.year_before
    budget = result.books.ended_budget.yearly.get(headline.name, math.nan)
    gap = headline.last_year - budget
    if year is None or math.isnan(gap):
        return ""
    actual, planned, apart = rounding([headline.last_year, budget, abs(gap)])
    standing = f"{apart} {'above' if gap > 0 else 'below'}" if gap else "level with"
    name = year.name[:1].upper() + year.name[1:]
    return (
        f"{name} is complete: {headline.name} ended at {actual}, {standing} its budget of "
        f"{planned}."
    )


def _so_far(result: OutlookResult, line: YearLine) -> float:
    return line.to_date if result.elapsed else line.last_year


def _accounts(result: OutlookResult) -> list[tuple[YearLine, int]]:
    """Return the lines at the bottom of the headline, with how each counts in it."""
    signs = signs_in(result.headline.account, result.books.accounts_by_name)
    return [
        (line, signs[line.name])
        for line in result.lines
        if signs.get(line.name) and not line.account.is_worked_out
    ]
