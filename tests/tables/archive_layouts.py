"""One made-up archive of forecasts, and the ways in which teams lay it out."""

import datetime as dt
from dataclasses import dataclass
from itertools import product

import numpy as np

LINES, PEOPLE = ("Boots", "Sandals", "Slippers"), ("Sales team", "Planning", "Finance")


def month(number):
    return dt.date(2023 + number // 12, number % 12 + 1, 1)


@dataclass(frozen=True)
class Kept:
    actuals: dict  # by line and period
    forecasts: dict  # by line, forecaster, the period in which it was made, and period

    def each(self, *places):
        """The different values at these places of the forecasts' keys, in order."""
        return list(dict.fromkeys(tuple(key[at] for at in places) for key in self.forecasts))

    @property
    def periods(self):
        return range(max(key[3] for key in self.forecasts) + 1)


def made_up(seed=0, lines=2, people=2, rounds=range(14), leads=4, missed=0.0):
    """Every round forecasts `leads` periods, or with None the rest of its year."""
    random = np.random.default_rng(seed)
    size = {line: 100.0 * 3**at for at, line in enumerate(LINES[:lines])}
    truth = {
        (line, period): size[line] * random.uniform(0.8, 1.2)
        for line in size
        for period in range(rounds[-1] + 12)
    }
    forecasts = {
        (line, person, made, period): round(truth[line, period] * random.uniform(1.01, 1.2), 2)
        for line, person, made in product(size, PEOPLE[:people], rounds)
        if made in (rounds[0], rounds[-1]) or random.random() >= missed
        for period in range(made, made + (leads or 12 - made % 12))
    }
    actuals = {key: round(value, 2) for key, value in truth.items() if key[1] < rounds[-1]}
    return Kept(actuals, forecasts)


def actuals_as_rows(kept):
    return {
        "Archive": [
            ["Line", "Forecaster", "Made", "Period", "Value"],
            *([line, "Actual", None, month(at), each] for (line, at), each in kept.actuals.items()),
            *(
                [line, person, month(made), month(at), value]
                for (line, person, made, at), value in kept.forecasts.items()
            ),
        ]
    }


def actuals_as_a_column(kept):
    return {
        "Archive": [
            ["Forecast history"],
            [],
            ["Snapshot", "Source", "SKU", "Month", "Forecast", "Actual"],
            *(
                [f"{month(made):%Y-%m}-15", person, line, f"{month(at):%b %Y}", value, actual]
                for (line, person, made, at), value in kept.forecasts.items()
                for actual in [kept.actuals.get((line, at))]
            ),
        ]
    }


def lag_column(kept):
    return {
        "Archive": [
            ["Product", "Forecaster", "Period", "Lag", "Forecast", "Actual"],
            *(
                [line, person, month(at), at - made, value, kept.actuals.get((line, at))]
                for (line, person, made, at), value in kept.forecasts.items()
            ),
        ]
    }


def side_by_side(kept):
    people = [person for (person,) in kept.each(1)]
    return {
        "Archive": [
            ["Product", "Forecast made", "Month", "Actual", *people],
            *(
                [line, month(made), month(at), kept.actuals.get((line, at))]
                + [kept.forecasts.get((line, person, made, at)) for person in people]
                for line, made, at in kept.each(0, 2, 3)
            ),
        ]
    }


def lags_side_by_side(kept):
    leads = range(max(at - made for made, at in kept.each(2, 3)) + 1)
    return {
        "Archive": [
            ["Product", "Forecaster", "Month", "Actual", *(f"Lag {lead}" for lead in leads)],
            *(
                [line, person, month(at), kept.actuals.get((line, at))]
                + [kept.forecasts.get((line, person, at - lead, at)) for lead in leads]
                for line, person, at in kept.each(0, 1, 3)
            ),
        ]
    }


def triangle(kept):
    """A row for each round, which repeats the actuals of the periods that had closed."""

    def figure(line, person, made, at):
        return kept.actuals[line, at] if at < made else kept.forecasts.get((line, person, made, at))

    return {
        "Archive": [
            ["Line", "Forecaster", "Round", *map(month, kept.periods)],
            *(
                [line, "Actual", None, *(kept.actuals.get((line, at)) for at in kept.periods)]
                for (line,) in kept.each(0)
            ),
            *(
                [
                    line,
                    person,
                    month(made),
                    *(figure(line, person, made, at) for at in kept.periods),
                ]
                for line, person, made in kept.each(0, 1, 2)
            ),
        ]
    }


def statement(kept, figure):
    return [
        ["Line", *map(month, kept.periods)],
        *([line, *(figure(line, at) for at in kept.periods)] for (line,) in kept.each(0)),
    ]


def actuals_on_another_sheet(kept):
    rows = [row for row in actuals_as_rows(kept)["Archive"] if row[1] != "Actual"]
    return {"Forecasts": rows, "Actuals": statement(kept, lambda *key: kept.actuals.get(key))}


def actuals_marked_in_a_column_of_their_own(kept):
    return {
        "Archive": [
            ["Line", "Type", "Forecaster", "Made", "Period", "Value"],
            *(
                [line, "Actual", None, *rest] if who == "Actual" else [line, "Forecast", who, *rest]
                for line, who, *rest in actuals_as_rows(kept)["Archive"][1:]
            ),
        ]
    }


def years_and_months_apart(kept):
    times = ["Forecast year", "Forecast month", "Target year", "Target month"]
    return {
        "Archive": [
            ["Line", "Forecaster", *times, "Forecast", "Actual"],
            *(
                [line, person, *month(made).timetuple()[:2], *month(at).timetuple()[:2], *figures]
                for (line, person, made, at), value in kept.forecasts.items()
                for figures in [(value, kept.actuals.get((line, at)))]
            ),
        ]
    }


def sheet_for_each(rows, column):
    """A sheet for each label in the column, which is then left out."""
    heading, *body = ([*row[:column], *row[column + 1 :]] for row in rows)
    sheets = {}
    for row, rest in zip(rows[1:], body, strict=True):
        sheets.setdefault(row[column], [heading]).append(rest)
    return sheets


def triangle_for_each_line(kept):
    return sheet_for_each(triangle(kept)["Archive"], 0)


def sheet_for_each_forecaster(kept):
    return sheet_for_each(lag_column(kept)["Archive"], 1)


def list_for_each_round(kept):
    sheets = sheet_for_each(side_by_side(kept)["Archive"], 1)
    return {f"{made:%b %Y}": rows for made, rows in sheets.items()}


def sheet_for_each_year_of_rounds(kept):
    heading, *rows = side_by_side(kept)["Archive"]
    sheets = sheet_for_each([["", *heading], *([row[1].year, *row] for row in rows)], 0)
    return {f"Log {year}": rows for year, rows in sheets.items()}


OF_SEVERAL_FORECASTERS = (
    actuals_marked_in_a_column_of_their_own,
    years_and_months_apart,
    triangle_for_each_line,
    sheet_for_each_forecaster,
    list_for_each_round,
    sheet_for_each_year_of_rounds,
    actuals_as_rows,
    actuals_as_a_column,
    lag_column,
    side_by_side,
    lags_side_by_side,
    triangle,
    actuals_on_another_sheet,
)


def in_round(kept, line, made, at):
    """The one forecaster's figure, or the actual if the period had closed."""
    return kept.actuals[line, at] if at < made else kept.forecasts.get((line, PEOPLE[0], made, at))


def column_for_each_round(kept, name=lambda made: f"{month(made):%b %Y} forecast"):
    rounds = [made for (made,) in kept.each(2)]
    return {
        "Archive": [
            ["Product", "Month", "Actual", *map(name, rounds)],
            *(
                [line, month(at), kept.actuals.get((line, at))]
                + [in_round(kept, line, made, at) for made in rounds]
                for (line,) in kept.each(0)
                for at in kept.periods
            ),
        ]
    }


def sheet_for_each_round(kept, name=lambda made: f"Forecast {month(made):%b %Y}"):
    return {"Actuals": statement(kept, lambda *key: kept.actuals.get(key))} | {
        name(made): statement(kept, lambda line, at, made=made: in_round(kept, line, made, at))
        for (made,) in kept.each(2)
    }


def closed_and_open(made):
    return f"{made % 12}+{12 - made % 12}"


def column_for_3_plus_9(kept):
    return column_for_each_round(kept, closed_and_open)


def sheet_for_3_plus_9(kept):
    return sheet_for_each_round(kept, closed_and_open)


def list_by_3_plus_9(kept):
    return {
        "Archive": [
            ["Account", "Version", "Month", "Amount"],
            *([line, "Actual", month(at), value] for (line, at), value in kept.actuals.items()),
            *(
                [line, f"FC {closed_and_open(made)}", month(at), in_round(kept, line, made, at)]
                for line, made in kept.each(0, 2)
                for at in kept.periods
            ),
        ]
    }


def months_across_beside_their_year(kept):
    months = [f"{month(at):%b}" for at in range(12)]
    lines = [line for (line,) in kept.each(0)]
    return {
        "Archive": [
            ["Account", "Year", "Scenario", *months],
            *(
                [line, 2023, "Actuals", *(kept.actuals.get((line, at)) for at in range(12))]
                for line in lines
            ),
            *(
                [line, 2023, closed_and_open(made)]
                + [in_round(kept, line, made, at) for at in range(12)]
                for line, made in kept.each(0, 2)
            ),
        ]
    }


OF_ONE_FORECASTER = (
    months_across_beside_their_year,
    column_for_each_round,
    sheet_for_each_round,
    column_for_3_plus_9,
    sheet_for_3_plus_9,
    list_by_3_plus_9,
)
