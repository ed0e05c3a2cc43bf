"""An archive's report: a first page that could be forwarded, and then the figures behind it."""

import numpy as np

from wadecast.models.archive.scorecard import RoundScores
from wadecast_books import list_of
from wadecast_jobs.combine.archive.analysis import ALL, ArchiveResult
from wadecast_jobs.combine.archive.attention import MOST_NAMED, attention_sentences, find_concerns
from wadecast_jobs.combine.archive.consensus_tables import add_consensus, add_record, add_weights
from wadecast_jobs.combine.archive.leads import lead_heading
from wadecast_jobs.combine.archive.score_tables import add_by_line, add_scorecard
from wadecast_jobs.combine.archive.verdict import archive_title, archive_verdict, record_sentence
from wadecast_jobs.reports.charts import Chart, Trace, quiet_traces
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import (
    NAVY,
    ORANGE,
    SIGNED_PERCENT,
    WHOLE,
    NumberFormat,
    format_for,
)

_MOST_CHARTED = 12


def archive_page(result: ArchiveResult) -> Page:
    page = Page("Combine", has_two_labels=True)
    page.add_opening(archive_title(result), archive_verdict(result), result.source)
    chart = None
    if result.rounds:
        _add_rounds(page, result, result.rounds)
    elif result.leads:
        chart = _add_chart_space(page, result)
    if result.leads:
        if sentences := attention_sentences(result):
            page.section("What needs attention")
        for sentence in sentences:
            page.add_text(sentence)
        page.section("How the consensus did")
        page.add_text(record_sentence(result))
    add_consensus(page, result)
    if result.leads:
        page.new_page()
        chart = chart or _add_chart_space(page, result)
        page.charts[chart] = _add_charted_misses(page, result)
        add_scorecard(page, result)
        add_record(page, result)
        _add_more_concerns(page, result)
        add_by_line(page, result)
    add_weights(page, result)
    page.add_source(result.source, *_method_notes(result))
    return page


def _add_rounds(page: Page, result: ArchiveResult, rounds: RoundScores) -> None:
    page.section(
        "The rounds compared",
        "Only on the periods that all of them forecast. A period that had closed when a round was "
        "made is no forecast. The typical miss is the average gap from the actual, up or down.",
    )
    block = page.table(["Round", "Typical miss", "Bias", "Forecasts"], len(rounds.names))
    block.put_labels(rounds.names)
    amounts = format_for(rounds.mae[ALL])
    columns = (rounds.mae, amounts), (rounds.bias, SIGNED_PERCENT), (rounds.periods, WHOLE)
    for column, (figures, numbers) in enumerate(columns, 1):
        for row, value in enumerate(figures[ALL].tolist()):
            block.put(row, column, value, numbers)
    page.charts[page.chart_space()] = _bar_chart(block, "Typical miss of each round", amounts)


def _add_chart_space(page: Page, result: ArchiveResult) -> int:
    scores, names = result.scores, result.archive.forecasters
    remark = "The typical miss is the average gap from the actual, up or down."
    if len(result.lines) > 1:
        remark += " It is taken over all lines, so the large ones count most."
    is_apart = (scores.periods[ALL] > 0) & ~scores.is_shared[ALL]
    if apart := [names[at] for at in np.flatnonzero(is_apart.any(axis=1))]:
        remark += f" Left off where not on the same periods as the rest: {list_of(apart)}."
    page.section("How far each forecaster misses", remark)
    return page.chart_space()


def _add_charted_misses(page: Page, result: ArchiveResult) -> Chart:
    """Add the table of all lines' misses on the shared periods, and return its chart."""
    misses, leads = result.comparable_miss[ALL][:, result.leads], result.leads
    shown = np.flatnonzero(~np.isnan(misses).all(axis=1))
    # Those that are best at the most leads come first, to be sure of a place and a strong colour.
    wins = (result.scores.best[ALL] == shown[:, None]).sum(axis=1)
    shown = shown[np.argsort(-wins, kind="stable")][:_MOST_CHARTED]
    names, amounts = [result.archive.forecasters[at] for at in shown], format_for(misses)
    page.section("Typical miss, as charted", "On the periods that the forecasters share.")
    if len(leads) == 1:
        block = page.table(["Forecaster", "Typical miss"], len(shown))
        block.put_labels(names)
        for row, miss in enumerate(misses[shown, 0].tolist()):
            block.put(row, 1, miss, amounts)
        return _bar_chart(block, "Typical miss of each forecaster", amounts)
    block = page.table(["Lead", "Clearly best", *names], len(leads))
    block.put_labels([lead_heading(lead, result.unit) for lead in leads])
    for row, lead in enumerate(leads):
        best = result.archive.forecasters[result.scores.best[ALL, lead]]
        block.put(row, 1, best if result.is_clear_win[lead] else "none")
        block.put_row(row, 2, misses[shown, row].tolist(), amounts)
    cells = [
        (block.row(-1, at), block.column(0), block.column(at)) for at in range(2, 2 + len(shown))
    ]
    traces = [
        *(
            Trace(*where, colour, 2.5, marker=True)
            for where, colour in zip(cells, (ORANGE, NAVY), strict=False)
        ),
        *quiet_traces(cells[2:], marker=True),
    ]
    axis = {"min": 0, "num_format": "#,##0" if np.nanmax(misses) >= 1000 else "General"}
    return Chart(
        "line", "Typical miss, by how far ahead the forecast was made", traces, y_axis=axis
    )


def _bar_chart(block: Block, title: str, amounts: NumberFormat) -> Chart:
    trace = Trace(block.row(-1, 1), block.column(0), block.column(1), NAVY, labels=amounts.code)
    axis = {"min": 0, "label_position": "high", "num_format": "General"}
    return Chart("bar", title, [trace], height=min(420, 110 + 30 * block.height), x_axis=axis)


def _add_more_concerns(page: Page, result: ArchiveResult) -> None:
    if more := find_concerns(result)[MOST_NAMED:]:
        page.section("More lines to look at", "Those with the largest misses come first.")
        for line, reason in more:
            page.add_text(f"{result.lines[line]}: {reason}.")


def _method_notes(result: ArchiveResult) -> list[str]:
    archive, cure = result.archive, result.reading.request.cure
    notes = []
    if archive.has_leads:
        notes.append(
            f"The lead is the number of {result.unit}s from the one in which a forecast was made "
            "to the one that it is for."
        )
    if archive.own_forecaster is not None:
        notes.append(
            f"{archive.forecasters[archive.own_forecaster]} is what the Forecast button would have "
            "said each time, from the earlier actuals alone. To leave it out, "
            + cure("clear the box Wadecast's forecast.", "add --no-own-forecast.")
        )
    notes.append(
        "For the full report on one line, with every criterion and GIOWA, "
        + cure(
            "type its name in the ribbon's Line box, and any lead in the Lead box. Then press "
            "Combine again.",
            "add --line NAME, and any --lead N.",
        )
    )
    return notes
