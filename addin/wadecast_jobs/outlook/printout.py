"""The result as JSON, whose keys are public, and as a table to read."""

import math
from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from wadecast_books import Check, Measure
from wadecast_jobs.forecast.printout import adjustment_json, adjustments_text
from wadecast_jobs.outlook.analysis import OutlookResult
from wadecast_jobs.outlook.assumptions_used import effect_on_headline, item_text
from wadecast_jobs.outlook.cash.report import cash_json
from wadecast_jobs.outlook.cross_checks import cross_check_text
from wadecast_jobs.outlook.main_lines import folded_lines, minor_lines
from wadecast_jobs.outlook.next_year.report import next_year_json
from wadecast_jobs.outlook.since_last.report import since_last_json, since_last_tables
from wadecast_jobs.outlook.tie_out import tie_out_sentences
from wadecast_jobs.outlook.verdict import is_percentage, outlook_verdict
from wadecast_jobs.outlook.year_line import YearLine
from wadecast_jobs.printouts.as_json import Document, question_keys, source_keys
from wadecast_jobs.printouts.as_text import format_finite, opening_text, text_table, wrap
from wadecast_jobs.reports.styles import format_for
from wadecast_jobs.reports.wording import decimals_for

_FIGURES = ("to_date", "to_go", "full_year", "lower", "upper", "last_year", "budget")
_SUM_OF_PARTS = "It is the sum of the parts of the business."


def outlook_json(result: OutlookResult) -> Document:
    def entry(line: YearLine) -> Document:
        return {
            "name": line.name,
            "kind": line.account.line.kind.value,
            "worked_out": line.account.is_worked_out,
            **{key: getattr(line, key) for key in (*_FIGURES, "chance")},
            "budget_share": line.basis.budget_share if line.basis else None,
            "rests_on": line.basis.text
            if line.basis
            else _SUM_OF_PARTS
            if line.account.line.in_parts
            else None,
            "values": line.values,
        }

    # A bottom line that was built is the headline alone, so that the lines are the user's own.
    lines = [
        line for line in result.lines if line is not result.headline or line.account.line.place
    ]
    lowest_cash = result.cash.lowest_by_scenario if result.cash else {}
    later_scenarios = result.next_year.scenarios if result.next_year else []
    next_years = {name: line.full_year for name, line in later_scenarios}
    return {
        **source_keys(result.source),
        "warnings": (*result.source.warnings, *_next_years_warnings(result)),
        "notes": (*result.source.notes, *tie_out_sentences(result)),
        "questions": question_keys(result.questions),
        "check": _check_json(result.books.reading.check),
        "year": result.year.number,
        "year_end": result.year.end_month,
        "periods": result.periods,
        "level": result.level,
        "headline": entry(result.headline),
        "parts": [entry(line) | {"name": name} for name, line in result.parts.items()],
        "scenarios": [
            {
                "name": scenario.name,
                "full_year": scenario.headline.full_year,
                "chance": scenario.headline.chance,
                "lowest_cash": lowest_cash.get(scenario.name),
                "next_year": next_years.get(scenario.name),
            }
            for scenario in result.scenarios
        ],
        "cash": cash_json(result.cash) if result.cash else None,
        "next_year": next_year_json(result.next_year) if result.next_year else None,
        "since_last": since_last_json(result.since_last),
        "cross_checks": {
            "run_rate": result.cross_checks.run_rate,
            "last_year": result.cross_checks.last_year,
            "budget": result.cross_checks.budget,
        },
        "earlier_years": [asdict(year) for year in result.cross_checks.earlier_years],
        "lines": list(map(entry, lines)),
        "adjustments": list(map(adjustment_json, result.adjustments)),
        "set_aside": list(map(asdict, result.books.set_aside)),
    }


def _next_years_warnings(result: OutlookResult) -> list[str]:
    warnings = result.next_year.warnings if result.next_year else []
    return [f"Next year: {warning}" for warning in warnings]


def _check_json(check: Check | None) -> Document | None:
    if check is None:
        return None
    return {
        "figure": check.figure,
        "period": check.period,
        "agrees": check.agrees,
        "gap": check.gap,
        "changes": check.changes,
        **({"accepted": True} if check.is_accepted else {}),
    }


def outlook_text(result: OutlookResult) -> str:
    folded = folded_lines(result)
    lines, minor = [line for line in result.lines if line.name not in folded], minor_lines(result)
    adjustments = [
        adjustment for adjustment in result.adjustments if adjustment.series not in minor
    ]
    explained = (line for line in result.all_lines if line.name not in minor)
    bases = [wrap(f"{line.name}: {line.basis.text}") for line in explained if line.basis]
    title = (
        f"Outlook for {result.year.name} ({100 * result.level:g}% bounds; the chance is of "
        f"{result.aim}, which a cost does by staying within it)"
    )
    parts = [
        opening_text(outlook_verdict(result), result.source),
        wrap(cross_check_text(result.cross_checks)),
        _scenarios_text(result),
        _lines_text(result, f"{result.headline.name} by part", result.parts)
        if result.parts
        else "",
        _lines_text(result, wrap(title), {line.name: line for line in lines}),
        _next_year_text(result, folded),
        *map(wrap, _next_years_warnings(result)),
        _folded_lines_sentence(len(folded))
        if folded
        else "\n".join(["What each line rests on", *bases])
        if bases
        else "",
        _items_text(result),
        *since_last_tables(result.since_last),
        *adjustments_text(adjustments, result.books.request),
    ]
    return "\n\n".join(filter(None, parts))


def _lines_text(result: OutlookResult, title: str, lines: Mapping[str, YearLine]) -> str:
    amounts = _amounts_style(result)
    rows = [
        [
            name,
            *(format_finite(getattr(line, key), _style(line, amounts)) for key in _FIGURES),
            _chance_cell(result.chance_of_making_it(line)),
            _share_text(line),
        ]
        for name, line in lines.items()
    ]
    figures = (key.replace("_", " ").capitalize() for key in _FIGURES)
    return text_table(title, ["", *figures, "Chance", "Budget's share"], rows)


def _next_year_text(result: OutlookResult, folded: set[str]) -> str:
    next_year, amounts = result.next_year, _amounts_style(result)
    if next_year is None:
        return ""
    named = [(line.name, line) for line in next_year.lines if line.name not in folded]
    named += [(f"{line.name}, in the scenario {name}", line) for name, line in next_year.scenarios]
    keys = ("full_year", "lower", "upper", "last_year")
    rows = [
        [name, *(format_finite(getattr(line, key), _style(line, amounts)) for key in keys)]
        for name, line in named
    ]
    headings = ["", "Full year", "Lower", "Upper", "This year"]
    return text_table(f"A draft budget for {next_year.name}", headings, rows)


def _scenarios_text(result: OutlookResult) -> str:
    if not result.scenarios:
        return ""
    headline = result.headline
    style = _style(headline, _amounts_style(result))
    rows = [
        [
            name,
            *(format_finite(value, style) for value in (line.full_year, line.lower, line.upper)),
            _chance_cell(result.chance_of_making_it(line)),
        ]
        for name, line in result.outlook_and_scenarios
    ]
    headings = ["", "Full year", "Lower", "Upper", "Chance"]
    if result.cash:
        headings.append("Lowest cash")
        for row, lowest in zip(rows, result.cash.lowest_then_by_scenario, strict=True):
            row.append(format_finite(lowest, _amounts_style(result)))
    return text_table(f"Scenarios for {headline.name}", headings, rows)


def _items_text(result: OutlookResult) -> str:
    headline, sentences = result.headline, []
    for item in result.future.assumed.plan.items:
        sentence = f"{item.name}. {item_text(result, item)}"
        if abs(effect := effect_on_headline(result, item)) > 0:
            style = _style(headline, _amounts_style(result))
            sentence += f" It moves {headline.name} by {effect:+{style}}."
        sentences.append(wrap(sentence))
    return "\n".join(["Items", *sentences]) if sentences else ""


def _amounts_style(result: OutlookResult) -> str:
    """Return one format for all amounts, so that the digits of a column line up."""
    amounts = [
        line.full_year for line in result.lines if line.account.line.measure is not Measure.RATIO
    ]
    places = decimals_for(float(np.nanmax(np.abs(amounts), initial=0)))
    return ".3e" if places is None else f",.{places}f"


def _style(line: YearLine, amounts: str) -> str:
    if line.account.line.measure is not Measure.RATIO:
        return amounts
    return ".1%" if is_percentage(line) else format_for(line.values).spec


def _folded_lines_sentence(count: int) -> str:
    return f"The .xlsx report and the JSON have {count:,} smaller lines, and what each rests on."


def _chance_cell(chance: float) -> str:
    """Return the chance as a percentage, but never as 0% or 100%: no forecast is certain."""
    if chance < 0.01:
        return "<1%"
    return ">99%" if chance > 0.99 else format_finite(chance, ".0%")


def _share_text(line: YearLine) -> str:
    share = line.basis.budget_share if line.basis else None
    return format_finite(math.nan if share is None else share, ".0%")
