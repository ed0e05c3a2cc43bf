"""The answer in plain words, for the top of a report or a printout."""

from wadecast_books import Measure
from wadecast_jobs.forecast.analysis import ForecastResult, SeriesForecast
from wadecast_jobs.questions import with_questions
from wadecast_jobs.reports.wording import Verdict, count_text, figure, period_text, round_together


def forecast_verdict(result: ForecastResult) -> Verdict:
    return with_questions(_verdict(result), result.books.reading)


def _verdict(result: ForecastResult) -> Verdict:
    if len(result.lines) == 1:
        return _series_verdict(result.lines[0], result.level)
    errors = [
        line.holdout.errors for line in result.lines if line.holdout and line.account.is_series
    ]
    reason = "The histories are too short to test the forecasts."
    if errors:
        reason = (
            "With the latest periods held back, the forecast came closer than repeating the last "
            f"cycle or value for {sum(ours < naive for ours, naive in errors):,} of the "
            f"{len(errors):,} series long enough to test."
        )
    headline = result.headline
    ahead = count_text(len(result.lines[0].periods), "period")
    if headline is None:
        return Verdict(f"{len(result.lines):,} series are forecast {ahead} ahead.", reason)
    line = headline.line
    reason = f"All {len(result.lines):,} lines are forecast, and totals equal their parts. {reason}"
    if line.account.line.measure is not Measure.FLOW:
        return Verdict(_series_verdict(line, result.level).answer, reason)
    span = " to ".join(
        dict.fromkeys(period_text(line.periods, step, line.past) for step in (0, -1))
    )
    total, lower, upper = round_together([line.forecast.sum(), headline.lower, headline.upper])
    return Verdict(
        f"{line.name} is forecast at {total} for {span} ({100 * result.level:g} % range "
        f"{lower} to {upper}).",
        reason,
    )


def _series_verdict(line: SeriesForecast, level: float) -> Verdict:
    answer = (
        f"{line.name} is forecast at {figure(line.forecast[0])} for "
        f"{period_text(line.periods, 0, line.past)}, and is {100 * level:g}% likely to be "
        f"between {figure(line.lower[0])} and {figure(line.upper[0])}."
    )
    if line.holdout is None:
        return Verdict(answer, "The history is too short to test the forecast. Treat it with care.")
    ours, naive = line.holdout.errors
    did_better = ", and so did better" if naive < ours else ""
    return Verdict(
        answer,
        f"With the last {len(line.holdout.actual)} periods held back, this method missed by "
        f"{figure(ours)} a period on average. The seasonal naive forecast, which repeats the last "
        f"cycle or value, missed by {figure(naive)}{did_better}.",
    )
