"""The Combine report: a first page in plain words, and then the statistics and the workings."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from wadecast.models import accuracy
from wadecast.models.combining.backtest import Score
from wadecast.models.common import Floats
from wadecast_jobs.combine.analysis import RECOMMENDED, CombineResult
from wadecast_jobs.combine.runs import formula_over_runs
from wadecast_jobs.combine.summary import Summary
from wadecast_jobs.combine.verdict import HINDSIGHT, combine_verdict, plain_verdict, titled
from wadecast_jobs.combine.workings import Workings
from wadecast_jobs.reports.charts import Chart, Trace, quiet_traces
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import NAVY, ORANGE, PERCENT, WEIGHT, format_for
from wadecast_jobs.reports.wording import count_text

_MOST_CHARTED, _MOST_PERIODS_CHARTED = 12, 60
_MOST_MARKED = 40  # periods; more markers would run into each other
_UNTESTED = Score(*[math.nan] * 4)


def combine_page(result: CombineResult) -> Page:
    page = Page("Combine")
    title = titled("Forecast combination", result)
    page.add_opening(title, plain_verdict(result), result.comparison.source)
    add_combination(page, result)
    return page


def add_combination(
    page: Page, result: CombineResult, after_summary: Callable[[], None] = lambda: None
) -> Workings:
    """Add all that goes below the answer, and return the workings."""
    page.section("Actual against forecasts")
    choice = page.drop_down("Combination shown", result.recommended.name)
    lines = page.chart_space()
    summary = Summary(page, result)
    page.new_page()
    page.add_text("How the answer was reached", "section")
    verdict = combine_verdict(result)
    page.add_text(f"{verdict.answer} {verdict.reason}")
    bars = page.chart_space()
    after_summary()
    _add_biases(page, result)
    scores = _accuracy_table(page, result) if result.complete_count else None
    workings = Workings(page, result, f"$B${choice + 1}")
    page.choices[choice] = workings.weights.column_range(0, slice(len(result.combinations)))
    summary.fill(workings)
    if scores:
        _fill_accuracy(scores, result, workings)
    if result.of_fitted_models:
        page.charts[lines] = _chart_of_models(result, workings)
    else:
        page.charts[lines] = _chart_of_misses(_add_misses(page, result, workings), result)
    page.charts[bars] = _bar_chart(result, workings)
    return workings


def _add_biases(page: Page, result: CombineResult) -> None:
    page.section(
        "Bias",
        "How far each forecast ran high (+) or low (−) in all. A p-value below 0.05 "
        "means that it is unlikely to be luck, allowing for misses that come in runs.",
    )
    block = page.table(["Forecast", "Bias", "p-value"], len(result.methods))
    block.put_labels(result.methods)
    for row, bias in enumerate(result.biases):
        for column, value, numbers in ((1, bias.fraction, PERCENT), (2, bias.p_value, WEIGHT)):
            block.put(row, column, "n/a" if math.isnan(value) else value, numbers)


def _accuracy_table(page: Page, result: CombineResult) -> Block:
    remark = _accuracy_remark(result)
    if result.complete_count < int(result.usable.sum()):
        remark = (
            f"Over the {count_text(result.complete_count, 'period')} with every forecast. {remark}"
        )
    page.section("Accuracy", remark)
    measures = ["ME", "MAE", "RMSE", "MAPE"]
    headings = [f"In sample\n{name}" for name in measures]
    headings += [f"Backtest\n{name}" for name in measures[1:]]
    height = len(result.methods) + len(result.combinations)
    return page.table(["Forecast", *headings, "p-value\nvs MEAN"], height)


def _accuracy_remark(result: CombineResult) -> str:
    backtest = result.backtest
    if backtest is None:
        return f"{HINDSIGHT} The history is too short for one."
    periods = result.complete_count - backtest.start
    refits = ""
    if backtest.refits < periods:
        refits = f" Its weights were refitted {backtest.refits} times, not every period."
    return (
        f"{HINDSIGHT} It forecasts each of the last {periods:,} periods from earlier ones "
        f"only.{refits} A p-value below 0.10 means that the gap from the plain mean is "
        "unlikely to be luck. Only three combinations compete to replace the mean, as the best of "
        "many is often just lucky."
    )


class _AccuracyRow(NamedTuple):
    """A forecast or a combination, as a row of the accuracy table."""

    name: str
    values: Floats  # in the complete periods
    place: tuple[Block, int]  # the table and the column that hold them
    score: Score


def _accuracy_rows(result: CombineResult, workings: Workings) -> list[_AccuracyRow]:
    fit, backtest = result.complete, result.backtest
    rows = []
    for method, name in enumerate(result.methods):
        score = backtest.methods[method] if backtest else _UNTESTED
        place = workings.data, 2 + method
        rows.append(_AccuracyRow(name, result.forecasts[fit, method], place, score))
    scores = {RECOMMENDED: backtest.recommended, **backtest.combinations} if backtest else {}
    for index, combination in enumerate(result.combinations):
        score = scores[combination.name] if backtest else _UNTESTED
        place = workings.place_of(index)
        rows.append(_AccuracyRow(combination.name, combination.values[fit], place, score))
    return rows


def _fill_accuracy(block: Block, result: CombineResult, workings: Workings) -> None:
    actual, rows = result.actual[result.complete], _accuracy_rows(result, workings)
    amounts = format_for(accuracy.mae(actual, accuracy_row.values) for accuracy_row in rows)
    for row, (name, values, (source, source_column), score) in enumerate(rows):
        chosen = row == len(result.methods)
        cells = [
            (workings.data.column_range(1, run), source.column_range(source_column, run))
            for run in workings.runs
        ]
        mean = partial(_mean_formula, cells=cells, periods=len(actual))
        square = mean("SUMXMY2({0},{1})")
        measures = [
            (accuracy.MEASURES["ME"](actual, values), amounts, mean("SUMPRODUCT({0}-{1})")),
            (accuracy.mae(actual, values), amounts, mean("SUMPRODUCT(ABS({0}-{1}))")),
            (accuracy.rmse(actual, values), amounts, f"SQRT({square})" if square else ""),
            (accuracy.mape(actual, values), PERCENT, mean("SUMPRODUCT(ABS(({0}-{1})/{0}))")),
            (score.mae, amounts, ""),
            (score.rmse, amounts, ""),
            (score.mape, PERCENT, ""),
            (score.p_value, WEIGHT, ""),
        ]
        block.put(row, 0, name, chosen=chosen)
        for column, (value, numbers, formula) in enumerate(measures, 1):
            if math.isnan(value):
                block.put(row, column, "n/a", chosen=chosen)
            else:
                block.put(row, column, value, numbers, formula, chosen=chosen)


def _mean_formula(term: str, cells: list[tuple[str, str]], periods: int) -> str:
    """Return the formula of a term's mean. `cells` has the actual's and forecast's for each run."""
    total = formula_over_runs("SUM", [term.format(*pair) for pair in cells])
    return total and f"{total}/{periods}"


def _add_misses(page: Page, result: CombineResult, workings: Workings) -> Block:
    """Add the table that is charted: the latest misses of each forecast and the combination."""
    judged = np.flatnonzero(result.usable)
    periods = range(max(judged[0], judged[-1] + 1 - _MOST_PERIODS_CHARTED), judged[-1] + 1)
    names, calendar = result.methods[:_MOST_CHARTED], result.comparison.calendar
    page.section("Misses", "Each forecast less the actual, as charted on the first page.")
    block = page.table([calendar.heading, *names, "Combination shown"], len(periods))
    block.put_labels(calendar.labels[periods.start : periods.stop])
    figures = np.column_stack([result.forecasts[:, : len(names)], result.recommended.values])
    misses = figures - result.actual[:, None]
    amounts = format_for(misses)
    for row, period in enumerate(periods):
        cells = [workings.data.at(period, 2 + method) for method in range(len(names))]
        for column, cell in enumerate([*cells, workings.combined.at(period, 1)]):
            formula = f"{cell}-{workings.data.at(period, 1)}"
            block.put(row, column + 1, misses[period, column], amounts, formula)
    return block


def _chart_of_misses(misses: Block, result: CombineResult) -> Chart:
    count = min(len(result.methods), _MOST_CHARTED)
    traces = quiet_traces(
        (misses.row(-1, column), misses.column(0), misses.column(column))
        for column in range(1, count + 1)
    )
    shown = misses.row(-1, count + 1), misses.column(0), misses.column(count + 1)
    traces.append(Trace(*shown, ORANGE, width=2.25, marker=misses.height <= _MOST_MARKED))
    which = "each forecast" if count == len(result.methods) else f"the first {count} forecasts"
    title = f"How far {which} lay above (+) or below (−) the actual"
    return Chart("line", title, traces, height=300 + 10 * count)


def _chart_of_models(result: CombineResult, workings: Workings) -> Chart:
    """Return a chart of the figures themselves, which shows where fitted curves are heading."""
    data, combined, periods = workings.data, workings.combined, workings.data.column(0)
    traces = quiet_traces(
        (data.row(-1, column), periods, data.column(column))
        for column in range(2, 2 + len(result.methods))
    )
    actual = data.row(-1, 1), periods, data.column(1)
    traces.append(Trace(*actual, NAVY, width=2.25, marker=data.height <= _MOST_MARKED))
    traces.append(Trace(combined.row(-1, 1), periods, combined.column(1), ORANGE, width=2.25))
    return Chart("line", "The actual, the forecasts and the combination shown", traces, height=360)


def _bar_chart(result: CombineResult, workings: Workings) -> Chart:
    weights, count, shown = workings.weights, len(result.methods), len(result.combinations)
    trace = Trace(
        weights.row(shown, 0), weights.row(-1, 1, count), weights.row(shown, 1, count), ORANGE
    )
    axis = {"num_format": "0%", "min": 0, "label_position": "high"}
    return Chart(
        "bar",
        "Weights of the combination shown",
        [trace],
        height=min(520, 100 + 24 * count),
        x_axis=axis,
    )
