"""The result as JSON, whose keys are public, and as tables to read."""

from dataclasses import asdict

from wadecast_addin.jobs.forecast.adjustments import Change, how_to_overrule
from wadecast_addin.jobs.forecast.analysis import ForecastResult
from wadecast_addin.jobs.forecast.verdict import forecast_verdict
from wadecast_addin.printouts.as_json import Document, question_keys, source_keys
from wadecast_addin.printouts.as_text import opening, text_table, wrapped
from wadecast_addin.reports.wording import figure
from wadecast_addin.tables.request import Request


def forecast_json(result: ForecastResult) -> Document:
    series = [
        {
            "name": one.name,
            "kind": one.account.line.kind.value,
            "season": one.season,
            "history": one.history,
            "periods": one.periods,
            "forecast": one.forecast,
            "lower": one.lower,
            "upper": one.upper,
            "adjustments": list(map(adjustment, one.changes)),
            "backtest": one.holdout
            and {
                "periods": len(one.holdout.actual),
                **dict(zip(("mae", "naive_mae"), one.holdout.errors, strict=True)),
            },
        }
        for one in result.lines
        if one.account.is_series
    ]
    totals = [
        {
            key: getattr(one, key)
            for key in ("name", "history", "periods", "forecast", "lower", "upper")
        }
        | {"kind": one.account.line.kind.value, "parts": dict(one.account.parts)}
        for one in result.lines
        if one.account.parts
    ]
    return {
        **source_keys(result.source),
        "questions": question_keys(result.books.questions),
        "level": result.level,
        "series": series,
        "adjustments": list(map(adjustment, result.changes)),
        "totals": totals,
        "set_aside": [asdict(one) for one in result.books.set_aside],
    }


def adjustment(change: Change) -> Document:
    keys = ("series", "position", "period", "kind", "figure", "used")
    return {key: getattr(change, key) for key in keys} | {"cell": change.cell or None}


def changes_text(changes: list[Change], request: Request) -> list[str]:
    rows = [
        [
            one.series,
            str(one.period),
            one.cell,
            f"{one.kind} {one.effect}".strip(),
            *(figure(x) for x in (one.figure, one.used)),
        ]
        for one in changes
    ]
    table = text_table("Adjustments", ["Series", "Period", "Cell", "Kind", "Figure", "Used"], rows)
    return ["\n".join([table, *map(wrapped, how_to_overrule(changes, request))])] * bool(changes)


def forecast_text(result: ForecastResult) -> str:
    parts = [opening(forecast_verdict(result), result.source)]
    for one in result.lines:
        rows = [
            [str(label), *(figure(x) for x in values)]
            for label, *values in zip(one.periods, one.forecast, one.lower, one.upper, strict=True)
        ]
        title = f"{one.name} (season {one.season}, {100 * result.level:g}% bounds)"
        parts.append(text_table(title, ["Period", "Forecast", "Lower", "Upper"], rows))
    return "\n\n".join(parts + changes_text(result.changes, result.books.request))
