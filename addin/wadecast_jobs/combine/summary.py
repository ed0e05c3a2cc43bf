"""The first page's tables, for a reader who wants the figures and not the statistics."""

import math

import numpy as np

from wadecast.models import accuracy
from wadecast.models.combining.bias import Bias
from wadecast_jobs.combine.analysis import CombineResult
from wadecast_jobs.combine.likely_range import FEWEST_MISSES
from wadecast_jobs.combine.runs import formula_over_runs, runs_of
from wadecast_jobs.combine.verdict import high_or_low, range_sentence
from wadecast_jobs.combine.workings import Workings
from wadecast_jobs.reports.page import Block, Page, label_format
from wadecast_jobs.reports.styles import SHORT_PERCENT, WEIGHT, WHOLE, format_for

# A year of months, and a few forecasts beside them, fit on the page with the chart.
_MOST_TO_COME, _MOST_BESIDE = 12, 6


class Summary:
    """Two tables that are placed at once, and filled when the workings have been placed."""

    def __init__(self, page: Page, result: CombineResult) -> None:
        self._result, self._rows = result, result.to_come[:_MOST_TO_COME]
        self._beside = result.methods if len(result.methods) <= _MOST_BESIDE else []
        found = result.range
        has_range = found and found.misses >= FEWEST_MISSES
        self._bounds = {"Lower": found.lower, "Upper": found.upper} if found and has_range else {}
        self._to_come = self._add_to_come(page)
        self._shares = self._add_shares(page)

    def fill(self, workings: Workings) -> None:
        if self._to_come:
            self._fill_to_come(self._to_come, workings)
        self._fill_shares(workings)
        self._fill_misses(workings)

    def _add_to_come(self, page: Page) -> Block | None:
        title, more = "The periods to come", len(self._result.to_come) - len(self._rows)
        if not self._rows:
            page.section(title, "There are no forecasts after the last actual. Add some there.")
            return None
        found, period = self._result.range, self._result.comparison.calendar.heading
        remarks = [range_sentence(found)] if found else []
        if more:
            remarks.append(f'"Combined forecasts", below, has {more:,} more.')
        page.section(title, " ".join(remarks))
        headings = [period, "Recommended", *self._bounds, *self._beside]
        return page.table(headings, len(self._rows))

    def _add_shares(self, page: Page) -> Block:
        result = self._result
        remark = (
            "The typical miss is the average gap from the actual, up or down. The recommendation "
            "was worked out from these same periods, so expect it to miss by somewhat more."
        )
        if np.isnan(result.forecasts[result.to_come]).any():
            remark += " Where a forecast is missing, the others take over its share."
        page.section("What each forecast counts for", remark)
        headings = [
            "Forecast",
            "Share",
            "Typical miss",
            "As % of the actual",
            "Periods judged",
            "Runs",
        ]
        if result.debiased:
            headings.append("Scaled by")
        return page.table(headings, len(result.methods) + 1)

    def _fill_to_come(self, block: Block, workings: Workings) -> None:
        result, labels = self._result, self._result.comparison.calendar.labels
        amounts, dates = format_for(result.forecasts), label_format(labels)
        for row, period in enumerate(self._rows):
            block.put(row, 0, labels[period], dates)
            value, cell = result.recommended.values[period], workings.combined.at(period, 2)
            block.put(row, 1, value, amounts, cell, chosen=True)
            block.put_row(row, 2, [bound[row] for bound in self._bounds.values()], amounts)
            for method in range(len(self._beside)):
                cell, column = workings.data.at(period, 2 + method), 2 + len(self._bounds) + method
                block.put(row, column, result.forecasts[period, method], amounts, cell)

    def _fill_shares(self, workings: Workings) -> None:
        result, block, last = self._result, self._shares, len(self._result.methods)
        for row, name in enumerate(result.methods):
            block.put(row, 0, name)
            share = result.recommended.weights[row]
            block.put(row, 1, share, SHORT_PERCENT, workings.weights.at(0, row + 1))
            block.put(row, 5, _bias_text(result.biases[row]))
            if result.debiased:
                cell = workings.weights.at(workings.factors_row, row + 1)
                block.put(row, 6, result.debiased.blend.factors[row], WEIGHT, cell)
        block.put(last, 0, result.recommended.name, chosen=True)
        block.put(
            last, 1, 1.0, SHORT_PERCENT, f"SUM({block.column_range(1, slice(last))})", chosen=True
        )
        for column in (5, 6) if result.debiased else (5,):
            block.put(last, column, None, chosen=True)

    def _fill_misses(self, workings: Workings) -> None:
        """Judge each forecast on its own periods, against the actuals' total: one may be 0."""
        result, block = self._result, self._shares
        lines = [
            (forecast, workings.data, 2 + method)
            for method, forecast in enumerate(result.forecasts.T)
        ]
        lines.append((result.recommended.values, workings.combined, 2))
        misses = [np.abs(forecast - result.actual) for forecast, _, _ in lines]
        amounts = format_for(np.concatenate(misses))
        for row, (forecast, source, column) in enumerate(lines):
            chosen, judged = row == len(result.methods), ~np.isnan(misses[row])
            count, seen = int(judged.sum()), result.actual[judged]
            runs = runs_of(judged)
            cells = [
                (workings.data.column_range(1, run), source.column_range(column, run))
                for run in runs
            ]
            missed = formula_over_runs(
                "SUM", [f"SUMPRODUCT(ABS({actuals}-{forecasts}))" for actuals, forecasts in cells]
            )
            size = formula_over_runs("SUM", [f"SUMPRODUCT(ABS({actuals}))" for actuals, _ in cells])
            block.put(row, 2, "n/a", chosen=chosen)
            block.put(row, 3, "n/a", chosen=chosen)
            block.put(row, 4, count, WHOLE, chosen=chosen)
            if count:
                miss = accuracy.mae(seen, forecast[judged])
                block.put(row, 2, miss, amounts, missed and f"{missed}/{count}", chosen=chosen)
            if seen.any():
                formula = size and f"{block.at(row, 2)}*{block.at(row, 4)}/{size}"
                block.put(row, 3, miss / np.abs(seen).mean(), SHORT_PERCENT, formula, chosen=chosen)


def _bias_text(bias: Bias) -> str:
    if math.isnan(bias.p_value):
        return "n/a"
    return high_or_low(bias.fraction) if bias.is_plain else "no clear lean"
