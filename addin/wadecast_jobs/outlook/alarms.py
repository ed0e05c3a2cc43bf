"""Which warnings the reader of the first page must see. The rest go to the workings."""

from wadecast_jobs.outlook.analysis import OutlookResult

# How the warnings begin that only tell how a line was forecast, or that a flag was not needed.
_ADJUSTED = "Adjusted before forecasting"
_JUMPED = "The last figure is far from the rest"
_LIMITED = ("Kept from going below zero", "Kept from going above zero")
_ROUTINE = ("Forecast without a seasonal pattern", "--horizon has no effect")


def alarms(result: OutlookResult) -> list[str]:
    """Return all warnings but the routine ones, so that one of a new kind is an alarm."""
    return [warning for warning in result.source.warnings if not _is_routine(warning, result)]


def _is_routine(warning: str, result: OutlookResult) -> bool:
    headline = result.headline
    if warning.startswith((_ADJUSTED, _JUMPED)):
        # An adjustment is small if it is within the doubt that the range already shows. A jump may
        # last for all the periods to go.
        periods = result.books.periods_to_go if warning.startswith(_JUMPED) else 1
        doubt = (headline.upper - headline.lower) / 2 / periods
        return not any(abs(found.figure - found.used) > doubt for found in result.adjustments)
    if warning.startswith(_LIMITED):
        # A bottom line that is forecast by itself and cannot pass zero may hide a loss.
        return bool(headline.account.sources)
    return warning.startswith(_ROUTINE)
