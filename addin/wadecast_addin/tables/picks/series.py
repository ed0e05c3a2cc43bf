"""Takes one series, or a series and its driver, from a panel."""

from wadecast_addin.tables import words
from wadecast_addin.tables.apply.blanks import FEWEST_PERIODS
from wadecast_addin.tables.line_names import find_line
from wadecast_addin.tables.panel import Line, Panel, Role
from wadecast_addin.tables.picks import forecasts
from wadecast_addin.tables.picks.choice import Choice, column_of
from wadecast_addin.tables.picks.model import SeriesTable
from wadecast_addin.tables.remarks import listed
from wadecast_addin.tables.request import NoTableError, Request

TIME = "time"


def read_one_series(panel: Panel, request: Request) -> SeriesTable:
    choice = of_a_history(panel, request)
    line, _ = _main_line(choice, choice.active)
    return _series_table(choice, line)


def read_driven_series(panel: Panel, request: Request) -> SeriesTable:
    """Unless it is named, the driver is the next line of figures, or time if there is none."""
    choice = of_a_history(panel, request)
    line, lines = _main_line(choice, None)
    if request.driver is not None:
        drivers = (
            [] if request.driver.casefold() == TIME else [find_line(panel.lines, request.driver)]
        )
    elif panel.is_list:
        drivers = []  # the next group of a list is just another account
    else:
        lines = [one for one in panel.lines if one is line or one in lines]
        drivers = [
            one
            for one in forecasts.without_derived(choice, lines, line, "--driver")
            if one is not line
            and (choice.selected or not (one.apart or words.FORECAST.found_in(one.naming.label)))
            and not (one.role is Role.PLAN and (one.place == line.place or not choice.selected))
        ]
    return _series_table(choice, line, next(iter(drivers), None))


def of_a_history(panel: Panel, request: Request, fewest: int = FEWEST_PERIODS) -> Choice:
    if panel.not_a_history:
        raise NoTableError(panel.not_a_history)
    choice, count = Choice(panel, request), len(panel.calendar.labels)
    if count < fewest:
        cure = "Add more" + request.cure("", ", or sum by a shorter one with --every") * (
            panel.is_list or bool(request.every)
        )
        raise NoTableError(
            f"{choice.address} has too few figures: it covers only "
            f"{listed(list(map(str, panel.calendar.labels)))}, and it takes {fewest} "
            f"periods. {cure}."
        )
    return choice


def _main_line(choice: Choice, active: Line | None) -> tuple[Line, list[Line]]:
    """The series, and the lines that it was chosen from."""
    if choice.request.actual:
        line = find_line(choice.panel.lines, choice.request.actual[0])
        others = (x for x in choice.panel.lines if x.naming.label and not x.is_total)
        return line, [x for x in others if x.role not in (Role.HELPER, Role.RUNNING)]
    if active is not None and active.role is not Role.HELPER:
        return active, [active]
    lines = choice.candidates()
    histories = [line for line in lines if line.role is Role.HISTORY] or lines
    named = (
        forecasts.named_actual(choice, lines)
        if len({x.plan_of for x in lines} - {None}) < 2
        else None
    )
    if named is None and len(histories) > 1:
        cure = choice.request.cure("select it", "name it with --actual")
        choice.warn(
            f"The table has several series, and the first, {histories[0].described}, was used. "
            f"For another, {cure}."
        )
    named = next((x for x in histories if named and x.name == named.plan_of), named)
    return named or histories[0], lines


def _series_table(choice: Choice, line: Line, driver: Line | None = None) -> SeriesTable:
    series, notes = column_of(line), [f"Series: {line.described}."]
    notes += [f"Driver: {driver.described}."] if driver else []
    choice.warn_of_closing_zeros([series])
    source = choice.source([line, *filter(None, [driver])], *notes)
    return SeriesTable(
        source, choice.panel.calendar, (series,), column_of(driver) if driver else None
    )
