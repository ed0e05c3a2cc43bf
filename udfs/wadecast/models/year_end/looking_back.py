"""What the same forecasts, made at this point of earlier years, would have said."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from wadecast.models.year_end.line import KnownLine, misses, own_total
from wadecast.models.year_end.plain import Method
from wadecast.models.year_end.weighing import Record, records


class Then(NamedTuple):
    """A line as it was known in an earlier year, and what the rest of that year came to."""

    line: KnownLine
    actual: float


class LookBack(NamedTuple):
    totals: list[dict[str, float]]  # by year and line: the forecast of the periods then to go
    records: dict[str, Record]  # over all those years


def look_back(years: Sequence[Mapping[str, Then]], names: Sequence[str]) -> LookBack:
    """`years` run oldest first. Each is weighed by the years before it only."""
    missed: dict[str, list[Mapping[Method, float]]] = {name: [] for name in names}

    def records_so_far() -> dict[str, Record]:
        return dict(zip(names, records(list(missed.values())), strict=True))

    totals = []
    for year in years:
        known = records_so_far()
        totals.append({name: own_total(then.line, known[name]) for name, then in year.items()})
        for name, then in year.items():
            missed[name].append(misses(then.line, then.actual))
    return LookBack(totals, records_so_far())
