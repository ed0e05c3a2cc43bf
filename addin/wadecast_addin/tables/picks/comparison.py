"""Takes an actual and its forecasts from a panel."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast.limits import MAX_METHODS
from wadecast_addin.tables import words
from wadecast_addin.tables.guess.names import numbered
from wadecast_addin.tables.guess.worked_out import is_headed_as_total, worked_out
from wadecast_addin.tables.line_names import find_line, find_lines
from wadecast_addin.tables.panel import Line, Panel
from wadecast_addin.tables.picks import forecasts
from wadecast_addin.tables.picks.choice import Choice, column_of
from wadecast_addin.tables.picks.forecasts import Cast
from wadecast_addin.tables.picks.lettered import read_lettered
from wadecast_addin.tables.picks.model import Column, Comparison
from wadecast_addin.tables.remarks import listed
from wadecast_addin.tables.request import NoTableError, Request


def read_comparison(panel: Panel, request: Request) -> Comparison:
    """Unless the request names the lines, the headings and figures decide."""
    if plans := _plans_by_line(panel):
        return _of_versions(Choice(panel, request), plans)
    choice = Choice(_with_later_periods(panel), request)
    every, name = choice.panel.lines, next(iter(request.actual), None)
    methods = find_lines(every, request.forecasts)
    lines = [] if methods and name else _candidates(choice)
    if name is None and not methods and (cast := read_lettered(choice, lines)):
        return _comparison(choice, cast)
    others = [line for line in lines if line not in methods]
    actual, assumed = (find_line(every, name), "") if name else _actual(choice, others)
    if actual in methods:
        raise InputError(f"{actual.described} cannot be its own forecast.")
    if not methods:
        lines = [line for line in every if line in {*lines, actual}]
        lines = forecasts.without_derived(choice, lines, actual, "--forecasts")
        lines = lines if choice.selected else forecasts.without_strangers(choice, lines, actual)
        methods = [line for line in lines if line is not actual]
    if not methods:
        cure = request.cure(
            "Select the actual together with its forecasts", "Name them with --forecasts"
        )
        raise NoTableError(
            f"{choice.address} has no forecasts beside {actual.described}. {cure}. For a series on "
            "its own, use Forecast."
        )
    cast = Cast(column_of(actual), list(map(_method_column, methods)), None, [actual, *methods])
    return _comparison(choice, cast, assumed)


def _plans_by_line(panel: Panel) -> dict[Line, list[Line]]:
    """Empty unless the table has versions side by side, for periods that have an actual."""
    by_name = {line.name: line for line in panel.lines}
    plans: dict[Line, list[Line]] = {}
    for line in panel.lines:
        owner = by_name.get(line.plan_of or "")
        if owner and not np.isnan(line.values + owner.values).all():
            plans.setdefault(owner, []).append(line)
    shares_a_line = any(one.place == owner.place for owner, some in plans.items() for one in some)
    return plans if len(plans) > 1 or shares_a_line else {}


def _of_versions(choice: Choice, plans: dict[Line, list[Line]]) -> Comparison:
    request, every, assumed = choice.request, choice.panel.lines, ""
    by_name = {line.name: line for line in every}
    pointed = (
        [find_line(every, name) for name in request.actual]
        or choice.selected
        or list(filter(None, [choice.active]))
    )
    owners = list(dict.fromkeys(by_name.get(x.plan_of or "", x) for x in pointed))
    if len(owners) != 1:
        owners = [line for line in owners if line in plans] or list(plans)
        cure = request.cure("click in it", "name it with --actual")
        assumed = (
            f"The table has several lines with versions, and the first, {owners[0].described}, was "
            f"used. For another, {cure}."
        ) * (len(owners) > 1)
    actual = owners[0]
    own = plans.get(actual, [])
    methods = [line for line in own if line in choice.selected] or own
    if request.forecasts:
        try:
            methods = find_lines(own, request.forecasts)
        except NoTableError:
            methods = find_lines(every, request.forecasts)
    if not methods or actual in methods:
        raise NoTableError(f"{actual.described} has no budget or forecast. Choose another line.")
    columns = [replace(_method_column(x), name=x.version if x in own else x.name) for x in methods]
    return _comparison(choice, Cast(column_of(actual), columns, None, [actual, *methods]), assumed)


def _with_later_periods(panel: Panel) -> Panel:
    """Where periods are marked as forecasts, every line but the actual goes on through them."""
    lines = {line.name: line for line in panel.lines}
    said = [line for line in panel.lines if words.names_actual(line.naming.label)]
    for plan in panel.lines:
        own = (
            next((x for x in lines.values() if x.place == plan.place and x is not plan), None)
            if plan.version
            else None
        )
        if (
            own
            and plan.name in lines
            and np.isnan(plan.values + own.values).all()
            and (said or panel.lines)[0].place != plan.place
        ):
            later = ~np.isnan(plan.values)
            values, cells = np.where(later, plan.values, own.values), own.cells.copy()
            cells[later] = plan.cells[later]
            lines[own.name] = replace(own, values=values, cells=cells)
            del lines[plan.name]
    return replace(panel, lines=tuple(lines.values()))


def _candidates(choice: Choice) -> list[Line]:
    lines = choice.candidates()
    for label, place in () if choice.selected else choice.panel.blanks:
        if words.names_actual(label) or words.FORECAST.found_in(label):
            choice.warn(f"Left out, because it holds few or no numbers: {quoted(label)} ({place}).")
    unreadable = [x for x in lines if not x.count and all(one.is_text for one in x.flaws.values())]
    lines = choice.leave_out(lines, unreadable, "it holds few or no numbers", doubtful=True)
    places = {line.name: line.place for line in lines}
    later = [line for line in lines if places.get(line.plan_of or "") == line.place]
    lines = choice.leave_out(lines, later, "those periods are marked as forecasts")
    if any(map(is_headed_as_total, lines)):
        totals = [lines[at] for at in worked_out(lines) if is_headed_as_total(lines[at])]
        lines = choice.leave_out(
            lines, [x for x in totals if not words.names_actual(x.name)], "it is a total"
        )
    return lines


def _actual(choice: Choice, lines: list[Line]) -> tuple[Line, str]:
    """The actual, and a warning if it had to be assumed."""
    if not lines:
        raise NoTableError(f"{choice.address} has no actual. Add it beside the forecasts.")
    named = forecasts.named_actual(choice, lines)
    if named is None and choice.selected and words.FORECAST.found_in(lines[0].naming.label):
        named = forecasts.named_actual(
            choice, list(choice.panel.lines)
        )  # only forecasts were selected
    if named is not None:
        return named, ""
    cure = choice.request.cure("select it first", "name it with --actual")
    return lines[0], (
        f"No heading says which is the actual, so {lines[0].described} was taken for it. If that "
        f"is wrong, head the right one Actual, or {cure}."
    )


def _method_column(line: Line) -> Column:
    """A forecast may skip periods. A cell that holds something wrong is still refused."""
    for at in sorted(at for at, flaw in line.flaws.items() if not flaw.is_missing):
        raise InputError(f"Cell {line.cell(at)} of {quoted(line.name)} {line.flaws[at].problem}")
    return Column(line.name, line.values, line.cell) if line.count else column_of(line)


def _comparison(choice: Choice, cast: Cast, assumed: str = "") -> Comparison:
    actual, methods, inducing, lines = cast
    if len(methods) > MAX_METHODS:
        raise InputError(
            f"{choice.address} has {len(methods)} methods. Keep at most {MAX_METHODS}."
        )
    methods = list(_tidily_named(methods))
    present = ~np.isnan([method.values for method in methods])
    covered = np.asarray(present.any(axis=0))
    known = ~np.isnan(actual.values) if actual else covered
    usable = np.flatnonzero(known & covered)
    if not len(usable):
        cure = choice.request.cure("Select", "Name with --forecasts")
        raise InputError(
            f"{choice.address} has no period with both an actual and a forecast. "
            f"{cure} the forecasts that cover the actual's periods."
        )
    complete = np.flatnonzero(known & present.all(axis=0))
    fit = slice(int(complete[0]), int(complete[-1]) + 1) if len(complete) else slice(0, 0)
    for column in inducing or ():
        for at in complete[np.isnan(column.values[complete])][:1]:
            raise InputError(f"Cell {column.cell(at)} has no inducing value. Enter one.")
    names = [line.described for line in lines[: bool(actual) + len(methods)]]
    notes = [f"Actual: {names[0]}."] if actual else []
    notes.append(f"{'Forecasts' if actual else 'Errors'}: {listed(names[len(notes) :], 12)}.")
    labels = choice.panel.calendar.labels
    notes.append(f"Fitted on {len(usable):,} periods, {labels[usable[0]]} to {labels[usable[-1]]}.")
    if len(complete) < len(usable):
        notes.append(
            "That holds for the recommendation. The other weights, their backtest and the error "
            f"matrix need periods with every forecast, and the table has {len(complete):,}."
        )
    for method in methods:
        _warn_of_absence(choice, method, covered, known)
    if actual:
        if lacking := [str(labels[at]) for at in np.flatnonzero(known & ~covered)]:
            choice.warn(f"Left out of the fit, as no method has a forecast: {listed(lacking)}.")
        choice.warn_of_closing_zeros([actual])
    return Comparison(
        choice.source(lines, *notes, first_warning=assumed),
        choice.panel.calendar,
        actual,
        tuple(methods),
        tuple(inducing) if inducing else None,
        fit,
    )


def _warn_of_absence(
    choice: Choice, method: Column, covered: NDArray[np.bool_], known: NDArray[np.bool_]
) -> None:
    absent, labels = np.isnan(method.values), choice.panel.calendar.labels
    missed = np.flatnonzero(absent & covered)
    if not len(missed):
        return
    stretches = [
        f"{labels[run[0]]} ({method.cell(run[0])})"
        if len(run) == 1
        else f"{labels[run[0]]} to {labels[run[-1]]} (from {method.cell(run[0])})"
        for run in np.split(missed, np.flatnonzero(np.diff(missed) > 1) + 1)
    ]
    untried = " It has no past figure to be judged by." * (not (known & ~absent).any())
    choice.warn(
        f"{quoted(method.name)} has no forecast for {listed(stretches)}. There, those present "
        f"share its weight.{untried} If it forecast nil, enter 0."
    )


def _tidily_named(methods: list[Column]) -> tuple[Column, ...]:
    """Without a lower heading that all share, such as "预测值"; and each name only once."""
    names = [method.name for method in methods]
    heads, tails = zip(*(name.rpartition(" ")[::2] for name in names), strict=True)
    if len(names) > 1 and len(set(tails)) == 1 and all(heads) and not tails[0].isascii():
        names = list(heads)
    return tuple(
        replace(one, name=name) for one, name in zip(methods, numbered(names), strict=True)
    )
