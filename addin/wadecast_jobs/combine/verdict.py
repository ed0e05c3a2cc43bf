"""The answer in plain words, for the top of a report or a printout."""

from itertools import compress

import numpy as np

from wadecast.models.combining.bias import is_kept_negative
from wadecast.models.combining.debiasing import Debiased
from wadecast.models.combining.recommend import CAUTIOUS, FEWEST_PERIODS
from wadecast_books import list_of
from wadecast_jobs.combine.analysis import CombineResult
from wadecast_jobs.combine.likely_range import FEWEST_MISSES, LikelyRange
from wadecast_jobs.questions import with_questions
from wadecast_jobs.reports.wording import Verdict, count_text, figure, p_value_text, period_text

HINDSIGHT = (
    "In-sample errors flatter every fitted combination. They flatter GIOWA most, as it ranks the "
    "methods by each period's own actual. Judge by the backtest."
)
_COMBINATIONS = {
    "MEAN": "the plain mean",
    "INVERSE_MSE": "weights in proportion to past accuracy",
    "SHRUNK": "least-squares weights pulled toward equal",
    "SSE": "least-squares weights",
}
_TRIAL = "Each of the last {} periods was forecast from earlier ones only."
# A smaller bias makes no headline, unless it is being taken out. The tables still give it.
_WORTH_NAMING = 0.02
_LEAST_SHOWN = 0.005  # a smaller share or gain would be printed as 0%
# A forecast is said to beat the recommendation only if its error is below this part of that one's.
_CLEARLY_LESS = 0.95


def combine_verdict(result: CombineResult) -> Verdict:
    """Return the verdict with the criterion's name and the statistics."""
    criterion = result.recommended.criterion
    answer = _answer(result, f"{_COMBINATIONS[criterion]} ({criterion})")
    bias = bias_sentence(result)
    if result.debiased:
        reason = f"{bias} {debiased_reason(result.debiased)}"
    else:
        reason = f"{weights_reason(result)} {bias}"
    return with_questions(Verdict(answer, reason.strip()), result.comparison.reading)


def plain_verdict(result: CombineResult) -> Verdict:
    """Return the verdict without statistics, for the report's first page."""
    is_mean = result.recommended.criterion == CAUTIOUS
    answer = _answer(result, "the plain average" if is_mean else "a weighted average")
    reason = f"{bias_sentence(result)} {_plain_reason(result)}"
    return with_questions(Verdict(answer, reason.strip()), result.comparison.reading)


def titled(title: str, result: CombineResult) -> str:
    """Return a report's title with the line's name, and its lead if one was chosen."""
    line, lead = result.comparison.line, result.comparison.lead
    return (f"{title}: {line}" if line else title) + ("" if lead is None else f", at lead {lead}")


def range_sentence(found: LikelyRange) -> str:
    """Return how the range was made, or why there is none."""
    if found.misses < FEWEST_MISSES:
        return f"There is no range yet: it takes {FEWEST_MISSES} periods with an actual."
    return (
        f"Four actuals in five should fall from Lower to Upper. That rests on how far"
        f"{', in per cent,' if found.is_proportional else ''} this combination missed "
        f"{found.misses:,} past periods without knowing their actuals. Expect wider misses where "
        "the forecasts look further ahead than those did."
    )


def _plain_reason(result: CombineResult) -> str:
    advice = result.recommendation
    if result.debiased:
        return debiased_reason(result.debiased) + _better_alone_sentence(result)
    if len(result.methods) == 1 or not advice.tested:
        return weights_reason(result)
    outcome = (
        "Favouring some forecasts did not clearly beat the plain average."
        if advice.criterion == CAUTIOUS
        else f"These shares missed by {advice.gain:.0%} less than the plain average, which is "
        "unlikely to be luck."
    )
    return f"{_TRIAL.format(advice.tested)} {outcome}{_better_alone_sentence(result)}"


def _answer(result: CombineResult, combination: str) -> str:
    best, debiased = result.recommended, result.debiased
    first, line = result.methods[0], result.comparison.line and f" for {result.comparison.line}"
    if len(result.methods) == 1 and debiased:
        answer = f"Use {first} × {debiased.blend.factors[0]:.3f}{line}, to take out its bias."
    elif len(result.methods) == 1:
        answer = f"Use {first}{line}: it is the only forecast in the table."
    else:
        answer = "Scale each forecast for its bias, then use" if debiased else "Use"
        answer += f" {combination}"
        if best.criterion == CAUTIOUS:
            answer += f" of the {len(result.methods)} forecasts{line}."
        else:
            shares = sorted(zip(best.weights, result.methods, strict=True), reverse=True)
            named = [f"{name} {share:.0%}" for share, name in shares if share >= _LEAST_SHOWN]
            answer += f"{line}: {list_of(named, 4)}."
    if result.to_come:
        next_period = result.to_come[0]
        label = period_text(result.comparison.calendar.labels, next_period)
        absent = list(compress(result.methods, np.isnan(result.forecasts[next_period])))
        without = f", without {list_of(absent, 3)}" if absent else ""
        answer += f" For {label} that gives {figure(best.values[next_period])}"
        if (found := result.range) and found.misses >= FEWEST_MISSES:
            answer += f" (80 % range {figure(found.lower[0])} to {figure(found.upper[0])})"
        answer += f"{without}."
    return answer


def bias_sentence(result: CombineResult) -> str:
    """Return words that name each clear bias and say if it stays in, or "" if there is none."""
    named = [
        f"{name} runs {high_or_low(bias.fraction)}"
        for name, bias in zip(result.methods, result.biases, strict=True)
        if bias.is_plain and (result.debiased or abs(bias.fraction) > _WORTH_NAMING)
    ]
    if not named:
        return ""
    sentence = f"{list_of(named, 6)}."
    actual = result.actual[result.usable]
    if is_kept_negative(actual):
        sentence += " The figures are negative, so high means further below zero."
    elif np.any(actual < 0):
        sentence += " That is as a share of the actual's usual size, whatever its sign."
    if result.debiased:
        return sentence
    if len(actual) < FEWEST_PERIODS:
        return f"{sentence} Nothing was scaled: it takes {FEWEST_PERIODS} periods to test that."
    return f"{sentence} Nothing was scaled, as that would not clearly have helped."


def high_or_low(bias: float) -> str:
    percent = abs(bias) * 100
    return f"{percent:{'.0f' if percent >= 1 else '.1g'}} % {'high' if bias > 0 else 'low'}"


def debiased_reason(debiased: Debiased) -> str:
    return (
        f"{_TRIAL.format(debiased.tested)} Taking out the bias cut the misses by "
        f"{debiased.gain:.0%}, which is unlikely to be luck."
    )


def weights_reason(result: CombineResult) -> str:
    """Return the reason for the weights that the unscaled forecasts get."""
    if len(result.methods) == 1:
        return "Add other forecasts beside it to see whether a combination would do better."
    advice = result.recommendation
    if not advice.tested:
        periods = count_text(int(result.usable.sum()), "period")
        return (
            f"The history is too short to tell: there are {periods}, and it takes "
            f"{FEWEST_PERIODS} to test whether other weights would do better. Until then "
            "the mean is the cautious choice."
        )
    reason = f"{_TRIAL.format(advice.tested)} "
    chance = p_value_text(advice.p_value)
    if advice.criterion != CAUTIOUS:
        reason += (
            f"These weights had {advice.gain:.0%} less error (RMSE) than the plain mean, which is "
            f"unlikely to be luck ({chance})."
        )
    elif advice.gain >= _LEAST_SHOWN:
        reason += (
            f"The best challenger, {advice.challenger}, had {advice.gain:.0%} less error "
            f"(RMSE) than the mean, but that could be luck ({chance})."
        )
    else:
        reason += "Weighting the forecasts by their squared errors did no better than the mean."
    return reason + _better_alone_sentence(result)


def _better_alone_sentence(result: CombineResult) -> str:
    if tested := result.backtest:
        error, name = min(
            zip((score.rmse for score in tested.methods), result.methods, strict=True)
        )
        if error < _CLEARLY_LESS * tested.recommended.rmse:
            return f" With hindsight, {name} alone would have done better still."
    return ""
