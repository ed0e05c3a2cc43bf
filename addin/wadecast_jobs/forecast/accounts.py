"""Settles which lines are forecast: the series, their totals, and all that these are made from."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from wadecast.cells.values import quoted
from wadecast_books import (
    Column,
    Line,
    Reading,
    Remark,
    list_of,
    remarks_listing,
    warn_of_closing_zeros,
    warning,
)
from wadecast_jobs.assumptions.applying.one_part import assumptions_of_part
from wadecast_jobs.assumptions.entries.resolving import (
    ResolvedEntries,
    first_forecast_period,
    resolve_entries,
)
from wadecast_jobs.assumptions.model import Assumptions
from wadecast_jobs.forecast.books import Account, BooksToForecast, SetAside
from wadecast_jobs.forecast.dependencies import Dependencies, stated_sources
from wadecast_jobs.inputs import ReadingWithEntries

_MOST_FAULTS_SPELLED = 5


def prepare_books(reading: ReadingWithEntries) -> BooksToForecast:
    """Return the books with their accounts. Series that cannot be forecast are set aside."""
    books, dependencies = (
        reading.books,
        Dependencies(reading.books.lines, reading.mapping.fewest_periods),
    )
    series, totals = set(books.series), set(books.totals)
    faults = {line: fault for line in books.series if (fault := dependencies.fault(line))}
    if len(faults) == len(series):
        raise reading.refusal(faults[books.series[0]])
    bottom = [
        line for line in books.lines if reading.mapping.year and line.name == books.bottom_line
    ]
    of_parts = {part.bottom_line for part in books.parts}
    for fault in filter(None, map(dependencies.fault, bottom)):
        raise reading.refusal(fault)
    resolved = _resolve(reading)
    wanted = (
        *books.series,
        *books.totals,
        *(line for line in books.lines if line.name in of_parts),
    )
    usable = [line for line in wanted if not dependencies.fault(line)]
    needed = dependencies.with_bases([*usable, *bottom], resolved.assumptions.rules)
    # Lines named on the command line come in the order named.
    named = books.series if reading.request.actual else ()
    accounts = tuple(
        Account(
            line=line,
            column=Column.of(line),
            is_series=line in series,
            is_shown=line in series or line in totals,
            sources=dependencies.sources(line),
        )
        for line in dict.fromkeys([*named, *books.lines])
        if line in needed
    )
    forecast = [account for account in accounts if account.is_series]
    inputs = (account.column for account in forecast if not account.sources)
    assumptions, about_assumptions = _assumptions_about(needed, resolved, reading)
    budget_lines = set(books.usage.used) - {line.name for line in series | totals}
    usage = replace(
        books.usage,
        used=(*(line.name for line in needed), *budget_lines),
        explained=books.usage.explained | {line.name for line in faults},
        notes=(f"Series: {list_of([account.line.described for account in forecast])}.",),
        remarks=(
            *books.usage.remarks,
            *_warn_of_faults(faults),
            *about_assumptions,
            *_warn_of_lost_sources(needed, dependencies),
            *warn_of_closing_zeros(books.table, reading.request, inputs),
        ),
    )
    faults |= {
        total: f"{total.described} is a total, but does not add up to other lines."
        for total in books.totals
        if not total.parts and total not in series
    }
    return BooksToForecast(
        **vars(replace(books, usage=usage)),
        reading=reading,
        accounts=accounts,
        set_aside=tuple(SetAside(line.name, reason) for line, reason in faults.items()),
        assumptions=assumptions,
    )


def _resolve(reading: ReadingWithEntries) -> ResolvedEntries:
    """Return the assumptions. A part by itself has what it would have in the whole business."""
    part = reading.mapping.part_of
    whole = reading.for_whole_business if reading.entries.has_sheet else None
    if part is None or whole is None:
        return resolve_entries(reading)
    own = assumptions_of_part(prepare_books(whole), part.name, first_forecast_period(reading))
    on_sheet = ((None, remark) for _, remark in resolve_entries(whole).remarks)
    return replace(own, remarks=(*on_sheet, *own.remarks))


def _warn_of_faults(faults: Mapping[Line, str]) -> list[Remark]:
    lines = list(faults)
    spelled = [
        Remark(
            f"{quoted(line.name)} ({line.whereabouts}) was set aside. {faults[line]}",
            is_warning=True,
            areas=(line.area,) if line.is_on_sheet else (),
        )
        for line in lines[:_MOST_FAULTS_SPELLED]
    ]
    more = [line.located for line in lines[_MOST_FAULTS_SPELLED:]]
    return spelled + remarks_listing("Also set aside, for such cells", more, doubtful=True)


def _warn_of_lost_sources(lines: Iterable[Line], dependencies: Dependencies) -> list[Remark]:
    alone = [
        line.described for line in lines if stated_sources(line) and not dependencies.sources(line)
    ]
    text = (
        f"Forecast by itself, as a line that it is worked out from could not be: {list_of(alone)}."
    )
    return [warning(text)] if alone else []


def _assumptions_about(
    lines: Iterable[Line], resolved: ResolvedEntries, reading: Reading
) -> tuple[Assumptions, list[Remark]]:
    """Return the assumptions about these lines, and the remarks on them."""
    names, typed = {line.name for line in lines}, resolved.assumptions
    remarks = [remark for name, remark in resolved.remarks if not name or name in names]
    places = [(name, rule.cell) for name, rule in typed.rules.items()]
    places += [(item.line, item.cell) for item in typed.items]
    idle = [f"{quoted(name)} (cell {cell})" for name, cell in places if name not in names]
    if idle and not reading.mapping.chosen.is_narrowed:
        text = f"Assumptions about lines that are not forecast do nothing: {list_of(idle)}."
        remarks.append(warning(text))
    assumptions = Assumptions(
        rules={name: rule for name, rule in typed.rules.items() if name in names},
        items=tuple(item for item in typed.items if item.line in names),
    )
    return assumptions, remarks
