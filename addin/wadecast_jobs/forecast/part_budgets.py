"""A budget to forecast the parts by, where only the whole business has one."""

from collections.abc import Mapping

import numpy as np

from wadecast_books import Line, Measure, Version

_RECENT = 12  # periods, by which a line's size is judged


def share_budget_among_parts(budget: Version, lines: Mapping[str, Line]) -> Version:
    """Return the budget with each line's shared among its parts, unless any of them has its own.

    They share it by their recent sizes. These figures guide the forecast, and are never shown.
    """
    shared = Version(dict(budget.phased), dict(budget.yearly))
    for name in budget.yearly.keys() & lines.keys():
        terms = lines[name].in_parts
        if lines[name].measure is not Measure.FLOW or terms.keys() & budget.yearly.keys():
            continue
        sizes = {term: _recent_size(lines[term]) for term in terms if term in lines}
        if total := sum(terms[term] * size for term, size in sizes.items()):
            for term, size in sizes.items():
                shared.yearly[term] = budget.yearly[name] * size / total
                if name in budget.phased:
                    shared.phased[term] = budget.phased[name] * size / total
    return shared


def _recent_size(line: Line) -> float:
    return float(line.values[~np.isnan(line.values)][-_RECENT:].sum())
