"""Takes an actual and its forecasts from a panel."""

from dataclasses import replace

import numpy as np

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books import words
from wadecast_books.apply.books import continue_lines
from wadecast_books.guess.series import forecast_lines as forecasts
from wadecast_books.guess.series.chooser import LineChooser
from wadecast_books.guess.series.comparison_checks import check_comparison
from wadecast_books.guess.series.lettered import choose_lettered
from wadecast_books.guess.sums.by_figures import find_sums, is_headed_as_total
from wadecast_books.mapping.chosen_lines import ChosenLines, ForecastLine
from wadecast_books.remarks import list_of
from wadecast_books.request import NoTableError, Request
from wadecast_books.tables.line_names import find_line, find_lines
from wadecast_books.tables.panel import Line, Panel
from wadecast_books.words.meanings import names_account, names_actual

_LOOSEST_MISS = 0.25  # of the actual, for a line that nothing else shows to be a forecast of it


def choose_actual_and_forecasts(panel: Panel, request: Request) -> ChosenLines:
    """Choose an actual and its forecasts: as named, or else by their headings and figures."""
    if plans := plans_by_line(panel):
        return _choose_among_versions(LineChooser(panel, request), plans)
    continuations = _find_continuations(panel)
    chosen = _choose_among_lines(LineChooser(continue_lines(panel, continuations), request))
    return replace(chosen, continuations=continuations)


def _choose_among_lines(chooser: LineChooser) -> ChosenLines:
    every, name = chooser.panel.lines, next(iter(chooser.request.actual), None)
    methods = find_lines(every, chooser.request.forecasts)
    lines = [] if methods and name else _candidates(chooser)
    if name is None and not methods and (lettered := choose_lettered(chooser, lines)):
        return check_comparison(chooser, *lettered)
    others = [line for line in lines if line not in methods]
    actual, assumed = (find_line(every, name), "") if name else _guess_actual(chooser, others)
    if assumed and not (methods or chooser.selected) and _are_separate_lines(chooser.panel, lines):
        cure = chooser.request.cure("select them all", "name it with --actual")
        names = list_of([quoted(line.name) for line in lines], 3)
        raise NoTableError(
            f"{chooser.address} has no forecasts: {names} look like separate lines. Add a budget "
            f"or a forecast for each. If one is the others' actual, head it Actual or {cure}. To "
            "forecast the lines themselves, use Forecast."
        )
    if actual in methods:
        raise InputError(f"{actual.described} cannot be its own forecast.")
    methods = methods or _forecasts_among(chooser, lines, actual)
    named = [ForecastLine(line.name, line.name) for line in methods]
    return check_comparison(chooser, actual, named, assumed)


def _are_separate_lines(panel: Panel, lines: list[Line]) -> bool:
    """Whether they are named as accounts or products are, and few of them follow the first."""
    first, *others = lines
    labels = [line.naming.label for line in lines]
    if not others or any(map(words.FORECAST.found_in, labels)):
        return False
    are_accounts = 2 * sum(map(names_account, labels)) > len(labels)
    is_headed = any(map(words.FORECAST_LINE.found_in, panel.label_headings))

    def follows(line: Line) -> bool:
        misses = np.abs(line.values - first.values)
        return bool(
            np.nansum(misses) < _LOOSEST_MISS * np.nansum(np.abs(first.values) + 0 * misses)
        )

    return (are_accounts or is_headed or panel.is_list) and 2 * sum(map(follows, others)) < len(
        others
    )


def _forecasts_among(chooser: LineChooser, candidates: list[Line], actual: Line) -> list[Line]:
    wanted = {*candidates, actual}
    lines = [line for line in chooser.panel.lines if line in wanted]
    lines = forecasts.leave_out_errors(chooser, lines, actual, "--forecasts")
    if not chooser.selected:
        lines = forecasts.leave_out_unlikely_forecasts(chooser, lines, actual)
    if methods := [line for line in lines if line is not actual]:
        return methods
    cure = chooser.request.cure(
        "Select the actual together with its forecasts", "Name them with --forecasts"
    )
    raise NoTableError(
        f"{chooser.address} has no forecasts beside {actual.described}. {cure}. For a series on "
        "its own, use Forecast."
    )


def plans_by_line(panel: Panel) -> dict[Line, list[Line]]:
    """Return each line's plans, if the table has versions side by side; or else nothing."""
    by_name = {line.name: line for line in panel.lines}
    plans: dict[Line, list[Line]] = {}
    for line in panel.lines:
        owner = by_name.get(line.plan_of or "")
        if owner and not np.isnan(line.values + owner.values).all():
            plans.setdefault(owner, []).append(line)
    shares_a_line = any(plan.place == owner.place for owner in plans for plan in plans[owner])
    return plans if len(plans) > 1 or shares_a_line else {}


def _choose_among_versions(chooser: LineChooser, plans: dict[Line, list[Line]]) -> ChosenLines:
    actual, assumed = _line_with_versions(chooser, plans)
    versions = plans.get(actual, [])
    methods = [line for line in versions if line in chooser.selected] or versions
    if names := chooser.request.forecasts:
        try:
            methods = find_lines(versions, names)
        except NoTableError:
            methods = find_lines(chooser.panel.lines, names)
    if not methods or actual in methods:
        raise NoTableError(f"{actual.described} has no budget or forecast. Choose another line.")
    named = [
        ForecastLine(line.version if line in versions else line.name, line.name) for line in methods
    ]
    return check_comparison(chooser, actual, named, assumed)


def _line_with_versions(chooser: LineChooser, plans: dict[Line, list[Line]]) -> tuple[Line, str]:
    """Return the line whose versions are weighed, and a warning if it had to be assumed."""
    every = chooser.panel.lines
    by_name = {line.name: line for line in every}
    pointed = [find_line(every, name) for name in chooser.request.actual] or chooser.selected
    if not pointed and chooser.active:
        pointed = [chooser.active]
    owners = list(dict.fromkeys(by_name.get(line.plan_of or "", line) for line in pointed))
    if len(owners) != 1:
        owners = [line for line in owners if line in plans] or list(plans)
    if len(owners) == 1:
        return owners[0], ""
    cure = chooser.request.cure("select it", "name it with --actual")
    return owners[0], (
        f"The table has several lines with versions, and the first, {owners[0].described}, was "
        f"used. For another, {cure}."
    )


def _find_continuations(panel: Panel) -> tuple[tuple[str, str], ...]:
    """Pair each line but the actual with its own figures in periods marked as forecasts."""
    actuals = [line for line in panel.lines if names_actual(line.naming.label)]
    pairs, joined = list[tuple[str, str]](), panel
    for plan in panel.lines:
        if not plan.version or plan.place == (actuals or panel.lines)[0].place:
            continue
        alongside = (line for line in joined.lines if line.place == plan.place)
        earlier = next((line for line in alongside if line.name != plan.name), None)
        if earlier and np.isnan(plan.values + earlier.values).all():
            pairs.append((earlier.name, plan.name))
            joined = continue_lines(joined, pairs[-1:])
    return tuple(pairs)


def _candidates(chooser: LineChooser) -> list[Line]:
    lines = chooser.candidates()
    if not chooser.selected:
        _warn_of_blank_lines(chooser)
    unreadable = list(filter(_holds_only_text, lines))
    lines = chooser.leave_out(lines, unreadable, "it holds few or no numbers", doubtful=True)
    places = {line.name: line.place for line in lines}
    later = [line for line in lines if places.get(line.plan_of or "") == line.place]
    lines = chooser.leave_out(lines, later, "those periods are marked as forecasts")
    return chooser.leave_out(lines, _totals_that_add_up(lines), "it is a total")


def _warn_of_blank_lines(chooser: LineChooser) -> None:
    for label, place in chooser.panel.blanks:
        if names_actual(label) or words.FORECAST.found_in(label):
            chooser.warn(
                f"Left out, because it holds few or no numbers: {quoted(label)} ({place})."
            )


def _holds_only_text(line: Line) -> bool:
    return not line.count and all(flaw.is_text for flaw in line.flaws.values())


def _totals_that_add_up(lines: list[Line]) -> list[Line]:
    if not any(map(is_headed_as_total, lines)):
        return []
    sums = (lines[position] for position in find_sums(lines))
    return [line for line in sums if is_headed_as_total(line) and not names_actual(line.name)]


def _guess_actual(chooser: LineChooser, lines: list[Line]) -> tuple[Line, str]:
    """Return the actual, and a warning if it had to be assumed."""
    if not lines:
        raise NoTableError(f"{chooser.address} has no actual. Add it beside the forecasts.")
    named = forecasts.find_headed_actual(chooser, lines)
    if named is None and chooser.selected and words.FORECAST.found_in(lines[0].naming.label):
        # Only forecasts were selected.
        named = forecasts.find_headed_actual(chooser, list(chooser.panel.lines))
    if named is not None:
        return named, ""
    cure = chooser.request.cure("select it first", "name it with --actual")
    return lines[0], (
        f"No heading says which is the actual, so {lines[0].described} was taken for it. If that "
        f"is wrong, head the right one Actual, or {cure}."
    )
