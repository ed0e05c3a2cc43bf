"""The scorecard and the consensus of a list of forecasts, as the Combine button gives them."""

from dataclasses import fields
from typing import Annotated, Any, NamedTuple

import numpy as np

from wadecast.cells import options
from wadecast.cells.archive_list import read_archive
from wadecast.cells.output import Rows, table_of
from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.functions.cache import shared
from wadecast.functions.registry import worksheet_function
from wadecast.models.archive.archive import Archive
from wadecast.models.archive.consensus import Consensus, latest_consensus
from wadecast.models.archive.own_forecast import add_own_forecast
from wadecast.models.archive.scorecard import Scorecard, score
from wadecast.progress import run_to_end

_ALL_LINES = "All lines"

List = Annotated[
    object,
    "A list with its headings: Line, Forecaster, Made, Period and Value, in any order. The actuals "
    "are rows whose Forecaster is Actual, or a column headed Actual.",
]
Line = Annotated[
    object, "The name of one line to show. The others are still learnt from. Every line by default."
]
OwnForecast = Annotated[
    object, "FALSE leaves out Wadecast's own forecast, which is quicker. TRUE by default."
]


class _Findings(NamedTuple):
    forecasters: tuple[str, ...]
    scorecard: Scorecard
    consensus: Consensus


@worksheet_function
def COMBINE_SCORECARD(archive: List, line: Line = None, own_forecast: OwnForecast = None) -> Rows:
    """Whom to trust, and how far ahead: a labelled table of each forecaster's typical miss, bias
    and value added at each lead, for all lines together and then for each.

    The columns are Line, Forecaster, Lead, Periods, MAE, Bias, Value added and Note. Lead 0 is the
    period in which the forecast was made. A bias of 0.1 is 10 % high. Value added is the share by
    which the MAE is below that of repeating the last actual known. Forecasters are compared on the
    periods that they share, and Note marks one that could not be. Note also marks the best, and
    says "clearly" of what is more than luck. Give "All lines" as the `line` for those rows alone.

    The list may also have:

    - A column for each forecaster, in place of Forecaster and Value. Every column with a heading
      that is not listed here is then taken for a forecaster, so leave workings out of the range.
    - Lead or Lag in place of Made, and no Line column if there is one line.
    - Product, Account, Item or Series for Line; Source or Version for Forecaster; Made on,
      Forecast made, Forecast date, Round or As of for Made; Week, Month, Quarter, Year or Date for
      Period; and Amount or Forecast for Value.
    - A line named Total, which must be the sum of all the others. It is not counted twice.

    Periods are whole numbers, such as calendar years, or dates. Date a month, quarter or year by
    its first day or its last, and a week by its Monday or its last day. Quarters dated in March,
    June, September and December are the calendar's. A forecast for a period that had already ended
    is left out. Of two rounds in one period, the later counts. For any other layout, press Combine.
    """
    listed = read_archive(archive).archive
    names, shown = [*listed.lines, _ALL_LINES], range(len(listed.lines))
    # The scorecard's last line is all of them together, which for one line would be a repeat.
    places = _chosen(line, names) or [len(shown)] * (len(shown) > 1) + [*shown]
    forecasters, card, _ = _findings(listed, own_forecast)
    rows: Rows = [["Line", "Forecaster", "Lead", "Periods", "MAE", "Bias", "Value added", "Note"]]
    for place in places:
        for lead, forecaster in np.argwhere(card.periods[place].T).tolist():
            at = place, forecaster, lead
            figures = card.periods[at], card.mae[at], card.bias[at], card.value_added[at]
            rows.append([names[place], forecasters[forecaster], lead, *figures, _note(card, *at)])
    return table_of(rows)


@worksheet_function
def COMBINE_CONSENSUS(archive: List, line: Line = None, own_forecast: OwnForecast = None) -> Rows:
    """What number to use: a labelled table of the consensus for each line and period of the latest
    round, with its 80 % range. Dates spill as numbers, so give the Period column a date format.

    The columns are Line, Period, Lead, Value, Lower, Upper and Note. The list is as for
    COMBINE_SCORECARD. Lower and Upper are `#N/A` where there is too little history. A line named
    Total is the sum of the others. Note says where it could not be, and marks a line that missed
    the latest round.
    """
    listed, period_labels = read_archive(archive)
    places = _chosen(line, [*listed.lines]) or range(len(listed.lines))
    found = _findings(listed, own_forecast).consensus
    rows: Rows = [["Line", "Period", "Lead", "Value", "Lower", "Upper", "Note"]]
    for place in places:
        for lead in np.flatnonzero(~np.isnan(found.value[place])).tolist():
            at, note = (place, lead), ""
            if place in listed.totals and not found.is_summed[at]:
                note = "Not summed, as a line has no forecast"
            elif found.round[place] < len(listed.made) - 1:
                note = "From an earlier round"
            figures = found.value[at], found.lower[at], found.upper[at]
            rows.append(
                [listed.lines[place], period_labels[found.period[at]], lead, *figures, note]
            )
    return table_of(rows)


def _chosen(line: object, names: list[str]) -> list[int]:
    """The place of the line that was asked for, or nothing if none was."""
    if options.is_omitted(line):
        return []
    wanted, known = options.name("line", line), [name.casefold() for name in names]
    if wanted.casefold() not in known:
        raise InputError(
            f"line is {quoted(wanted)}, which is not in the list. "
            f"Enter a name from its Line column, such as {quoted(names[0])}."
        )
    return [known.index(wanted.casefold())]


def _note(card: Scorecard, line: int, forecaster: int, lead: int) -> str:
    notes = []
    if not card.is_shared[line, forecaster, lead]:
        notes.append("Not on the same periods")
    elif card.best[line, lead] == forecaster and card.is_shared[line, :, lead].sum() > 1:
        notes.append("Clearly best" if card.best_is_clear[line, lead] else "Best")
    if card.bias_is_clear[line, forecaster, lead]:
        notes.append("Clearly high" if card.bias[line, forecaster, lead] > 0 else "Clearly low")
    return ". ".join(notes)


def _findings(archive: Archive, own_forecast: object) -> _Findings:
    with_own = options.is_omitted(own_forecast) or options.switch("own_forecast", own_forecast)
    # Field by field, because the cache knows a value by its repr, which abridges long arrays.
    return shared(_work_out, with_own, *(getattr(archive, one.name) for one in fields(Archive)))


def _work_out(with_own: bool, *archive_fields: Any) -> _Findings:
    archive = Archive(*archive_fields)
    if with_own:
        archive = run_to_end(add_own_forecast(archive))
    return _Findings(archive.forecasters, score(archive), latest_consensus(archive))
