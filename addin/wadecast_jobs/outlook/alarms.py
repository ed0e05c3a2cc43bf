"""Which warnings the reader of the first page must see. The rest go to the workings."""

from wadecast_jobs.forecast.adjustments import (
    ADJUSTED,
    JUMPED,
    KEPT_FROM_PASSING_ZERO,
    WITHOUT_SEASON,
)
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.year_remarks import HORIZON_UNUSED


def alarms(result: OutlookResult) -> list[str]:
    """Return all warnings but the routine ones, so that one of a new kind is an alarm."""
    return [warning for warning in result.source.warnings if not _is_routine(warning, result)]


def _is_routine(warning: str, result: OutlookResult) -> bool:
    headline = result.headline
    if warning.startswith((ADJUSTED, JUMPED)):
        # An adjustment is small if it is within the doubt that the range already shows. A jump may
        # last for all the periods to go.
        periods = result.books.periods_to_go if warning.startswith(JUMPED) else 1
        doubt = (headline.upper - headline.lower) / 2 / periods
        return not any(abs(found.figure - found.used) > doubt for found in result.adjustments)
    if warning.startswith(KEPT_FROM_PASSING_ZERO):
        # A bottom line that is forecast by itself and cannot pass zero may hide a loss.
        return bool(headline.account.sources)
    return warning.startswith((WITHOUT_SEASON, HORIZON_UNUSED))
