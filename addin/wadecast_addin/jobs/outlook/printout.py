"""The result as JSON, whose keys are public, and as a table to read."""

from dataclasses import asdict

from wadecast_addin.jobs.forecast.printout import adjustment, changes_text
from wadecast_addin.jobs.outlook.analysis import OutlookResult, YearLine
from wadecast_addin.jobs.outlook.tie_out import checks
from wadecast_addin.jobs.outlook.verdict import outlook_verdict
from wadecast_addin.printouts.as_json import Document, question_keys, source_keys
from wadecast_addin.printouts.as_text import opening, shown_as, text_table
from wadecast_addin.reports.wording import figure

_FIGURES = ("to_date", "to_go", "full_year", "lower", "upper", "last_year", "budget")


def outlook_json(result: OutlookResult) -> Document:
    def entry(line: YearLine) -> Document:
        return {
            "name": line.name,
            "kind": line.account.line.kind.value,
            "worked_out": bool(line.account.sources),
            **{key: getattr(line, key) for key in (*_FIGURES, "chance")},
            "budget_share": line.blend.share if line.blend else None,
            "values": line.values,
        }

    # A bottom line that was built is the headline alone, so that the lines are the user's own.
    own = [x for x in result.lines if x is not result.headline or x.account.line.place]
    return {
        **source_keys(result.source),
        "notes": (*result.source.notes, *checks(result)),
        "questions": question_keys(result.questions),
        "year": result.year.number,
        "year_end": result.year.end_month,
        "periods": result.periods,
        "level": result.level,
        "headline": entry(result.headline),
        "lines": list(map(entry, own)),
        "adjustments": list(map(adjustment, result.changes)),
        "set_aside": [asdict(one) for one in result.books.set_aside],
    }


def outlook_text(result: OutlookResult) -> str:
    rows = [
        [
            line.name,
            *(figure(getattr(line, key)) for key in _FIGURES),
            shown_as(line.chance, ".0%"),
            shown_as(line.blend.share, ".0%") if line.blend else "",
        ]
        for line in result.lines
    ]
    heading = [
        "",
        *(key.replace("_", " ").capitalize() for key in _FIGURES),
        "Chance",
        "Budget's share",
    ]
    title = (
        f"Outlook for {result.year.name} ({100 * result.level:g}% bounds; the chance is of being "
        "at or above budget)"
    )
    parts = [opening(outlook_verdict(result), result.source), text_table(title, heading, rows)]
    return "\n\n".join(parts + changes_text(result.changes, result.books.request))
