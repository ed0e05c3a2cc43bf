"""The lines that matter most, where there are too many to show at a glance."""

import math

from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.year_line import YearLine

MOST_UNFOLDED = 40  # the lines of a statement that is shown whole
_FEWEST_ACCOUNTS = 0.4  # the share of the main lines that is kept for accounts


def main_lines(result: OutlookResult, count: int) -> list[YearLine]:
    """Return the headline, its nearest totals and the weightiest accounts, in the user's order."""
    by_name, totals = {line.name: line for line in result.lines}, [result.headline]
    for line in totals:
        sources = (by_name[name] for name in line.account.sources if name in by_name)
        totals += [source for source in sources if source.account.is_worked_out]

    def weight(line: YearLine) -> tuple[float, float]:
        return _size(result.variance(line)), _size(line.full_year)

    by_weight = sorted(result.lines, key=weight, reverse=True)
    accounts = [line for line in by_weight if not line.account.is_worked_out]
    room_for_totals = count - min(len(accounts), int(_FEWEST_ACCOUNTS * count))
    ranked = (*totals[:room_for_totals], *accounts, *by_weight)
    chosen = set(list(dict.fromkeys(line.name for line in ranked))[:count])
    return [line for line in result.lines if line.name in chosen]


def _size(figure: float) -> float:
    return 0.0 if math.isnan(figure) else abs(figure)


def folded_lines(result: OutlookResult) -> set[str]:
    """Return the names of the accounts that a long statement folds away."""
    if len(result.lines) <= MOST_UNFOLDED:
        return set()
    shown = {line.name for line in main_lines(result, MOST_UNFOLDED // 2)}
    return {
        line.name
        for line in result.lines
        if line.name not in shown and not line.account.is_worked_out
    }


def minor_lines(result: OutlookResult) -> set[str]:
    """Return the names of the lines whose workings are folded away, with those of many parts."""
    of_parts = result.lines_of_parts if len(result.lines_of_parts) > MOST_UNFOLDED else []
    return folded_lines(result) | {line.name for line in of_parts}
