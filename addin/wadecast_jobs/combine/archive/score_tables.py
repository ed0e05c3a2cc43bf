"""The tables of an archive's scorecard: for all lines together, and line by line."""

import numpy as np

from wadecast.models.common import Floats
from wadecast_jobs.combine.archive.analysis import ALL, ArchiveResult
from wadecast_jobs.combine.archive.leads import lead_heading
from wadecast_jobs.combine.archive.line_tables import add_line_table
from wadecast_jobs.reports.page import Page
from wadecast_jobs.reports.styles import (
    SIGNED_PERCENT,
    WHOLE,
    NumberFormat,
    format_for,
)

_BIAS = "Bias is how far the forecasts ran high (+) or low (−), as a share of the actuals."
_VALUE_ADDED = "Value added is how much less they missed than repeating the last known actual."
_ALL_PERIODS = "takes every period that the forecaster has, as a pivot table would."
_OVER_OWN = " The gain over Wadecast is on the periods that both forecast."
_MEASURES = (
    *("Periods", "Typical miss", "Bias", "Bias is clear", "Value added"),
    *("All periods", "Miss on all periods"),
)
# The labels of a row of scores, and their line, forecaster and lead.
_Row = tuple[str, str, tuple[int, int, int]]


def add_scorecard(page: Page, result: ArchiveResult) -> None:
    """Add the scores of all lines together."""
    has_leads, is_one = result.archive.has_leads, len(result.lines) == 1
    page.section(
        "Scorecard" if is_one else "Scorecard for all lines together",
        f"{_BIAS} It is called clear if luck is unlikely to explain it. {_VALUE_ADDED} A row in "
        "italics covers different periods, so do not compare it with the rest. "
        f"Miss on all periods {_ALL_PERIODS}"
        + ("" if is_one else " Total lines are left out, so that nothing counts twice.")
        + ("" if result.archive.own_forecaster is None else _OVER_OWN),
    )
    rows = [
        (name, lead_heading(lead, result.unit) if has_leads else "All", (ALL, forecaster, lead))
        for forecaster, name in enumerate(result.archive.forecasters)
        for lead in result.leads
    ]
    _add_scores(page, result, ("Forecaster", "Lead" if has_leads else "Line"), rows)


def add_by_line(page: Page, result: ArchiveResult) -> None:
    if len(result.lines) == 1:
        return
    amounts = [format_for(actuals) for actuals in result.archive.actuals]
    if rounds := result.rounds:
        page.section("The rounds, by line", "The typical miss on the periods that all forecast.")
        labels = result.lines, ["Typical miss"]
        add_line_table(page, ["Line", "", *rounds.names], labels, rounds.mae[:ALL, None], amounts)
    if len(result.leads) > 1:
        _add_measures_by_lead(page, result, amounts)
        return
    page.section("Scorecard by line")
    rows = [
        (line_name, name, (line, forecaster, result.leads[0]))
        for line, line_name in enumerate(result.lines)
        for forecaster, name in enumerate(result.archive.forecasters)
    ]
    _add_scores(page, result, ("Line", "Forecaster"), rows)


def _add_scores(
    page: Page, result: ArchiveResult, headings: tuple[str, str], rows: list[_Row]
) -> None:
    scores = result.scores
    rows = [row for row in rows if scores.all_periods[row[2]]]
    has_own = result.archive.own_forecaster is not None
    block = page.table([*headings, *_MEASURES, *["Gain over Wadecast"] * has_own], len(rows))
    formats = {line: format_for(scores.all_mae[line]) for line in {row[2][0] for row in rows}}
    for row, (label, second_label, place) in enumerate(rows):
        amounts, look = formats[place[0]], "cell" if scores.is_shared[place] else "later"
        block.put(row, 0, label)
        block.put(row, 1, second_label)
        block.put(row, 5, "yes" if scores.bias_is_clear[place] else "no", look=look)
        for column, figures, numbers in (
            (2, scores.periods, WHOLE),
            (3, scores.mae, amounts),
            (4, scores.bias, SIGNED_PERCENT),
            (6, scores.value_added, SIGNED_PERCENT),
            (7, scores.all_periods, WHOLE),
            (8, scores.all_mae, amounts),
            *[(9, scores.value_over_own, SIGNED_PERCENT)] * has_own,
        ):
            block.put(row, column, figures[place].item(), numbers, look=look)


def _add_measures_by_lead(page: Page, result: ArchiveResult, amounts: list[NumberFormat]) -> None:
    scores, labels = result.scores, (result.lines, result.archive.forecasters)
    headings = ["Line", "Forecaster", *(lead_heading(lead, result.unit) for lead in result.leads)]
    percents, wholes = [SIGNED_PERCENT] * len(amounts), [WHOLE] * len(amounts)

    def add(title: str, remark: str, figures: Floats, formats: list[NumberFormat]) -> None:
        page.section(f"{title}, by line", remark)
        shown = np.where(scores.all_periods > 0, figures, np.nan)[:ALL, :, result.leads]
        add_line_table(page, headings, labels, shown, formats)

    # Only the rows that the first table does not already give are repeated for all periods.
    differs = (scores.all_periods != scores.periods * scores.is_shared).any(axis=2, keepdims=True)
    remark = "On the periods that the forecasters share."
    if differs[:ALL].any():
        remark += " A forecaster that lacks some of those has a gap: see the next table."
    else:
        remark += " Those are all their periods, so a pivot table gives the same figures."
    add("Typical miss", remark, result.comparable_miss, amounts)
    if differs[:ALL].any():
        remark = f"This {_ALL_PERIODS} Rows that are the same as in the table above are left out."
        add("Miss on all periods", remark, np.where(differs, scores.all_mae, np.nan), amounts)
    add("Bias", _BIAS, scores.bias, percents)
    add("Value added", _VALUE_ADDED, scores.value_added, percents)
    remark = "The periods that all share. A forecaster who lacks some is judged on its own periods."
    add("Periods judged", remark, scores.periods.astype(float), wholes)
