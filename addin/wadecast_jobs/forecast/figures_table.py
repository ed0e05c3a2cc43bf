"""The Forecast report's long table: each series' history, backtest, forecast and bounds."""

from statistics import median

import numpy as np

from wadecast.models.common import Floats, mean
from wadecast_books import column_letters
from wadecast_jobs.assumptions.applying.share_formulas import number_text, share_formula
from wadecast_jobs.forecast.analysis import ForecastResult, SeriesForecast
from wadecast_jobs.reports.page import Entry, Page, entry_in, label_format
from wadecast_jobs.reports.row_run import RowRun
from wadecast_jobs.reports.styles import NumberFormat, format_for

PERIOD, ACTUAL, FORECAST, LOWER, UPPER, WIDTH, ADJUSTED, BACKTEST, NAIVE = range(1, 10)
_MOST_HISTORY_ROWS = 100_000
_MOST_TERMS = 800  # Excel takes 8,192 characters in a formula
_MUCH_SMALLER = 100  # times than the median series, which has a format of its own


class FiguresTable:
    """The table headed All figures. A series is known by its place among the result's lines."""

    def __init__(self, page: Page, result: ForecastResult) -> None:
        self._lines, chance = result.lines, f"{100 * result.level:g}%"
        self._places = {line.name: place for place, line in enumerate(result.lines)}
        listed = [_history_rows(line, len(result.lines)) for line in result.lines]
        remark = "The last actual is repeated as a forecast so that the chart's lines join."
        if sum(listed) < sum(len(line.history) for line in result.lines):
            remark += " Only the latest history is listed, though all was used."
        page.section("All figures", remark)
        self.headings = [
            "Series",
            result.period_heading,
            "Actual",
            "Forecast",
            f"Lower {chance}",
            f"Upper {chance}",
            f"{chance} range",
            "Adjusted",
        ]
        horizon = len(result.lines[0].periods)
        ends = np.cumsum(np.add(listed, horizon))
        self.block = page.table(
            [*self.headings, "Backtest forecast", "Seasonal naive"], int(ends[-1])
        )
        self.amounts = _amount_formats(result.lines)
        self.first_future: list[int] = (ends - horizon).tolist()
        self.first_row: list[int] = (ends - horizon - listed).tolist()
        self._runs = [self._run(place) for place in range(len(result.lines))]
        for run in self._runs:
            # A single series is charted from these very rows.
            page.add_run(run, as_entries=len(self._runs) == 1)

    def entry(self, place: int, row: int, part: int) -> Entry:
        """Return a series' cell in a row of the table. `part` is its column."""
        return entry_in(self._runs[place], row - self.first_row[place], part)

    def value(self, place: int, step: int, part: int) -> float:
        row = self.first_future[place] - self.first_row[place] + step
        return self._runs[place].figures.item(row, part)

    def future_cell(self, place: int, step: int, part: int) -> str:
        return self.block.at(self.first_future[place] + step, part)

    def _run(self, place: int) -> RowRun:
        line, top = self._lines[place], self.block.top + self.first_row[place]
        past = self.first_future[place] - self.first_row[place]
        upper, lower = column_letters(UPPER), column_letters(LOWER)
        formulas = {
            (row, WIDTH): f"{upper}{top + row + 1}-{lower}{top + row + 1}"
            for row in range(past - 1, past + len(line.periods))
        }
        for row, formula in enumerate(self._forecast_formulas(line), past):
            formulas[row, FORECAST] = formula
        return RowRun(
            top=top,
            name=line.name,
            periods=(*line.past[-past:], *line.periods),
            period_format=label_format(line.past),
            figures=_figures(line, past),
            amounts=self.amounts[place],
            formulas=formulas,
        )

    def _forecast_formulas(self, line: SeriesForecast) -> list[str]:
        """Return a formula a period for a total or share whose lines are all listed, else none."""
        line_share, parts = line.line_share, line.account.parts if line.account.sources else {}
        needed = list(line_share.factors if line_share else parts)
        if not 0 < len(needed) <= _MOST_TERMS:
            return []
        if not all(self._has_same_periods(name, line) for name in needed):
            return []

        def formula(step: int) -> str:
            cells = {name: self.future_cell(self._places[name], step, FORECAST) for name in needed}
            if line_share:
                share = number_text(line_share.share)
                return share_formula(line_share, step, share, [cells[name] for name in needed])
            terms = (f"{'+' if sign > 0 else '-'}{cells[name]}" for name, sign in parts.items())
            return "".join(terms).lstrip("+")

        return [formula(step) for step in range(len(line.periods))]

    def _has_same_periods(self, name: str, line: SeriesForecast) -> bool:
        return name in self._places and self._lines[self._places[name]].periods == line.periods


def _history_rows(line: SeriesForecast, series_count: int) -> int:
    """Return how many past periods to list: its share of the rows, and at least its backtest."""
    needed = len(line.holdout.actual) if line.holdout else 1
    return min(len(line.history), max(_MOST_HISTORY_ROWS // series_count, needed))


def _amount_formats(lines: list[SeriesForecast]) -> list[NumberFormat]:
    """Return each series' format: one for all, unless that would hide a much smaller series."""
    sizes = [mean(np.abs(line.history[~np.isnan(line.history)])) for line in lines]
    usual, small = format_for(sizes), median(sizes) / _MUCH_SMALLER
    return [format_for([size]) if size < small else usual for size in sizes]


def _figures(line: SeriesForecast, past: int) -> Floats:
    """Return a series' figures by row and column, for `past` periods and those to come."""
    figures = np.full((past + len(line.periods), NAIVE + 1), np.nan)
    figures[:past, ACTUAL] = line.history[-past:]
    if holdout := line.holdout:
        # A period without an actual tests nothing.
        tested = np.where(np.isnan(holdout.actual), np.nan, [holdout.forecast, holdout.naive])
        figures[past - len(holdout.actual) : past, BACKTEST:] = tested.T
    for position, used in line.used.items():
        if (row := past - len(line.history) + position) >= 0:
            figures[row, ADJUSTED] = used
    figures[past - 1, FORECAST:WIDTH] = line.history[-1]
    figures[past:, FORECAST:WIDTH] = np.transpose([line.forecast, line.lower, line.upper])
    figures[:, WIDTH] = figures[:, UPPER] - figures[:, LOWER]
    return figures
