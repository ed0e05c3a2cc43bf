"""An archive's result as JSON, whose keys are public, and as a short text."""

import numpy as np

from wadecast.errors import InputError
from wadecast.models.archive.scorecard import RoundScores
from wadecast_books import period_name
from wadecast_jobs.combine.analysis import CombineResult
from wadecast_jobs.combine.archive.analysis import ALL, ArchiveResult
from wadecast_jobs.combine.archive.attention import attention_sentences, find_concerns
from wadecast_jobs.combine.archive.leads import lead_heading
from wadecast_jobs.combine.archive.one_line import compare_one_line
from wadecast_jobs.combine.archive.verdict import (
    archive_title,
    archive_verdict,
    consensus_remark,
    record_sentence,
)
from wadecast_jobs.combine.printout import combine_json, scorecard_entries
from wadecast_jobs.printouts.as_json import Document, question_keys, source_keys
from wadecast_jobs.printouts.as_text import format_finite, opening_text, text_table, wrap
from wadecast_jobs.reports.wording import figure

_MOST_ROWS, _MOST_COLUMNS = 24, 8
_OF_ONE_LINE = ("recommended", "error_matrix", "induced_error_matrix", "backtest")


def archive_json(result: ArchiveResult) -> Document:
    lines, tested, best = result.archive.lines, result.backtest, result.best_forecaster
    return {
        **_first_line_keys(result),
        **source_keys(result.source),
        "questions": question_keys(result.reading.mapping.questions),
        "answer": archive_verdict(result).answer,
        "attention": [{"line": lines[line], "reason": why} for line, why in find_concerns(result)],
        "consensus": [
            {
                "line": lines[line],
                "period": result.calendar.labels[result.consensus.period[line, lead]],
                "lead": lead,
                "value": result.consensus.value[line, lead],
                "lower": result.consensus.lower[line, lead],
                "upper": result.consensus.upper[line, lead],
            }
            for line, lead in np.argwhere(~np.isnan(result.consensus.value)).tolist()
        ],
        "consensus_backtest": {
            "periods": int(tested.periods[ALL]),
            "mae": tested.mae[ALL],
            "mean_mae": tested.mean_mae[ALL],
            "coverage": tested.coverage[ALL],
            "best_forecaster": None if best is None else result.archive.forecasters[best],
        },
        "scorecard": scorecard_entries(result.archive, result.scores),
        "rounds": _round_entries(lines, result.rounds) if result.rounds else [],
    }


def _first_line_keys(result: ArchiveResult) -> Document:
    """Return the keys of a one-line result. They are empty if the first line cannot give one."""
    people, settings = result.reading.books.archive or result.archive, result.settings
    try:
        comparison = compare_one_line(result.reading, people, line=0, lead=None)
        return combine_json(CombineResult(comparison, settings.power, settings.omitted_weights))
    except InputError:
        return {
            "actual": people.lines[0],
            "methods": [],
            "periods": 0,
            "labels": result.calendar.labels,
            "power": settings.power,
            "bias": [],
            "fixed": {},
            "induced": {},
            **dict.fromkeys(_OF_ONE_LINE),
        }


def _round_entries(lines: tuple[str, ...], rounds: RoundScores) -> list[Document]:
    return [
        {
            "line": None if line == ALL else lines[line],
            "round": name,
            "periods": int(rounds.periods[line, at]),
            "mae": rounds.mae[line, at],
            "bias": rounds.bias[line, at],
        }
        for line in (ALL, *range(len(lines)))
        for at, name in enumerate(rounds.names)
        if rounds.periods[line, at]
    ]


def archive_text(result: ArchiveResult) -> str:
    parts = [archive_title(result), opening_text(archive_verdict(result), result.source)]
    if rounds := result.rounds:
        rows = [
            [name, str(periods), figure(mae), format_finite(bias, "+.1%")]
            for name, periods, mae, bias in zip(
                rounds.names, rounds.periods[ALL], rounds.mae[ALL], rounds.bias[ALL], strict=True
            )
        ]
        title = "The rounds, on the periods that all of them forecast"
        parts.append(text_table(title, ["", "Forecasts", "Typical miss", "Bias"], rows))
    if result.leads:
        parts.append(_miss_table(result))
        if sentences := attention_sentences(result):
            parts.append("\n".join(["What needs attention", *map(wrap, sentences)]))
    parts += [wrap(record_sentence(result)), _consensus_table(result)]
    parts.append(
        wrap(
            f"{consensus_remark(result)} For every figure, add -o report.xlsx or --json. For the "
            "criteria and GIOWA on one line, add --line NAME and --lead N.".strip()
        )
    )
    return "\n\n".join(filter(None, parts))


def _miss_table(result: ArchiveResult) -> str:
    """Return the typical misses at the leads, or at evenly spread ones if they are many."""
    places = np.linspace(0, len(result.leads) - 1, _MOST_COLUMNS).round().astype(int)
    leads = [result.leads[place] for place in np.unique(places)]
    scores, has_leads = result.scores, result.archive.has_leads
    rows = [
        [name, *(figure(scores.mae[ALL, at, lead]) + _mark(result, at, lead) for lead in leads)]
        for at, name in enumerate(result.archive.forecasters)
    ]
    headings = [lead_heading(lead, result.unit) if has_leads else "Miss" for lead in leads]
    table = text_table("Typical miss" + " by lead" * has_leads, ["", *headings], rows)
    if any(cell.endswith("*") for row in rows for cell in row[1:]):
        table += "\n* On other periods than the rest, so not to be compared with them."
    return table


def _mark(result: ArchiveResult, forecaster: int, lead: int) -> str:
    place = ALL, forecaster, lead
    return "*" if result.scores.periods[place] and not result.scores.is_shared[place] else ""


def _consensus_table(result: ArchiveResult) -> str:
    """Return the consensus, or as many of the first periods and lines as make a short table."""
    consensus, labels = result.consensus, result.calendar.labels
    has_value = ~np.isnan(consensus.value)
    lines = np.flatnonzero(has_value.any(axis=1)).tolist()
    if not lines:
        return ""
    figures = consensus.value, consensus.lower, consensus.upper
    rows = [
        [
            result.lines[line],
            period_name(labels, consensus.period[line, lead]),
            *(figure(each[line, lead]) for each in figures),
        ]
        for line in lines[:_MOST_ROWS]
        for lead in np.flatnonzero(has_value[line])[: max(1, _MOST_ROWS // len(lines))]
    ]
    part = f" ({len(rows)} of {has_value.sum():,} figures)" if len(rows) < has_value.sum() else ""
    heading = ["", "Period", "Consensus", "Lower", "Upper"]
    return text_table(f"The consensus and its 80 % range{part}", heading, rows)
