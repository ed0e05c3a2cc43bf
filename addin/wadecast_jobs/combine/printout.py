"""The result as JSON, whose keys are public, and as tables to read."""

from dataclasses import asdict

import numpy as np

from wadecast.models.archive.archive import Archive
from wadecast.models.archive.scorecard import Scorecard, score
from wadecast.models.common import Floats
from wadecast_jobs.combine.analysis import Combination, CombineResult
from wadecast_jobs.combine.likely_range import LikelyRange
from wadecast_jobs.combine.verdict import (
    HINDSIGHT,
    combine_verdict,
    debiased_reason,
    range_sentence,
    weights_reason,
)
from wadecast_jobs.printouts.as_json import Document, question_keys, source_keys
from wadecast_jobs.printouts.as_text import (
    format_finite,
    opening_text,
    precise_text,
    text_table,
    wrap,
)
from wadecast_jobs.reports.wording import figure, period_text

_MOST_TO_COME = 24
# The fields of a scorecard, which are also their public keys.
_SCORES = (
    *("periods", "mae", "bias", "value_added"),
    *("is_shared", "bias_is_clear", "all_periods", "all_mae"),
)


def one_line_json(result: CombineResult) -> Document:
    """Return the weights' keys, with a consensus and a scorecard like those of an archive."""
    comparison, found, lead = result.comparison, result.range, result.comparison.lead or 0
    name = comparison.line or (comparison.actual.name if comparison.actual else "")
    known = int(np.flatnonzero(~np.isnan(result.actual))[-1]) + 1
    # Each past period was forecast in a round of its own, `lead` periods before it.
    forecasts = np.full((1, len(result.methods), known - lead, lead + 1), np.nan)
    forecasts[0, ..., lead] = result.forecasts[lead:known].T
    made = np.arange(known - lead)
    archive = Archive((name,), tuple(result.methods), result.actual[None], made, forecasts)
    consensus = [
        {
            "line": name,
            "period": comparison.calendar.labels[period],
            "lead": period - known if comparison.lead is None else lead,
            "value": result.recommended.values[period],
            "lower": found and found.lower[at],
            "upper": found and found.upper[at],
        }
        for at, period in enumerate(result.to_come)
    ]
    scorecard = scorecard_entries(archive, score(archive))
    return {**combine_json(result), "consensus": consensus, "scorecard": scorecard}


def scorecard_entries(archive: Archive, scores: Scorecard) -> list[Document]:
    """Return an entry for each line, forecaster and lead that has a score. All lines come first."""
    columns = {key: np.roll(getattr(scores, key), 1, axis=0) for key in _SCORES}
    is_scored, lines = columns["periods"] > 0, (None, *archive.lines)
    rows = zip(*(figures[is_scored].tolist() for figures in columns.values()), strict=True)
    return [
        {
            "line": lines[line],
            "forecaster": archive.forecasters[forecaster],
            "lead": lead,
            **dict(zip(_SCORES, row, strict=True)),
        }
        for (line, forecaster, lead), row in zip(np.argwhere(is_scored).tolist(), rows, strict=True)
    ]


def combine_json(result: CombineResult) -> Document:
    def entry(combination: Combination) -> Document:
        weights: Document = {"weights": combination.weights}
        if combination.by_rank:
            weights = {
                "weights": combination.by_rank.ranks,
                "future_weights": combination.weights,
                "period_weights": combination.by_rank.periods
                if result.lists_period_weights
                else None,
            }
        return {**weights, "objective": combination.objective, "combined": combination.values}

    backtest, best = result.backtest, result.unscaled
    document = {
        **source_keys(result.comparison.source),
        "questions": question_keys(result.comparison.reading.mapping.questions),
        "actual": result.comparison.actual and result.comparison.actual.name,
        "methods": result.methods,
        "periods": result.complete_count,
        "labels": result.comparison.calendar.labels,
        "power": result.power,
        "recommended": {
            "criterion": best.criterion,
            "weights": best.weights,
            "combined": best.values,
            "reason": weights_reason(result),
            "periods": int(result.usable.sum()),
            "debiased": _debiased_json(result),
        },
        "bias": [
            {"bias": bias.fraction, "p_value": bias.p_value, "periods": bias.periods}
            for bias in result.biases
        ],
        "fixed": {name: entry(result.fixed[name]) for name in result.induced},
        "induced": {name: entry(induced) for name, induced in result.induced.items()},
        "error_matrix": result.error_matrix(by_rank=False) if result.complete_count else None,
        "induced_error_matrix": result.error_matrix(by_rank=True)
        if result.complete_count
        else None,
        "backtest": backtest
        and {
            "periods": result.complete_count - backtest.start,
            "refits": backtest.refits,
            "methods": [asdict(score) for score in backtest.methods],
            "combinations": {name: asdict(score) for name, score in backtest.combinations.items()},
        },
    }
    return {key: value for key, value in document.items() if key != result.omitted_weights}


def _debiased_json(result: CombineResult) -> Document | None:
    if not result.debiased:
        return None
    blend = result.debiased.blend
    return {
        "criterion": result.debiased.criterion,
        "weights": blend.weights(result.power) if result.power else None,
        "combined": result.recommended.values,
        "bias": [bias.fraction for bias in result.biases],
        "shares": blend.shares,
        "factors": blend.factors,
        "reason": debiased_reason(result.debiased),
    }


def _recommended_table(result: CombineResult) -> str:
    factors = (
        result.debiased.blend.factors.tolist() if result.debiased else [1.0] * len(result.methods)
    )
    rows = [
        [
            name,
            f"{share:.2%}",
            f"{factor:.4f}",
            format_finite(bias.fraction, "+.2%"),
            format_finite(bias.p_value, ".3f"),
        ]
        for name, share, factor, bias in zip(
            result.methods, result.recommended.weights, factors, result.biases, strict=True
        )
    ]
    return text_table("Recommended", ["", "Share", "Scaled by", "Bias", "p of bias"], rows)


def _to_come_table(result: CombineResult, found: LikelyRange) -> str:
    labels, values = result.comparison.calendar.labels, result.recommended.values
    rows = [
        [period_text(labels, period), *map(figure, (values[period], lower, upper))]
        for period, lower, upper in zip(result.to_come[:_MOST_TO_COME], *found[:2], strict=False)
    ]
    return text_table("The periods to come", ["", "Recommended", "Lower", "Upper"], rows)


def combine_text(result: CombineResult) -> str:
    parts = [
        opening_text(combine_verdict(result), result.comparison.source),
        _recommended_table(result),
    ]
    if result.range:
        parts += [_to_come_table(result, result.range), wrap(range_sentence(result.range))]
    if not result.complete_count:
        return "\n\n".join(parts)
    if result.omitted_weights != "fixed":
        rows = [
            [
                name,
                *_weight_texts(result.fixed[name].weights),
                precise_text(result.fixed[name].objective),
            ]
            for name in result.induced
        ]
        parts.append(text_table("Fixed weights", ["Criterion", *result.methods, "Objective"], rows))
        parts.append(
            _matrix_table("Error matrix", result.methods, result.error_matrix(by_rank=False))
        )
    if result.omitted_weights != "induced":
        parts += _induced_tables(result)
    if backtest := result.backtest:
        scores = [
            *zip(result.methods, backtest.methods, strict=True),
            *backtest.combinations.items(),
        ]
        scores.append((result.recommended.name, backtest.recommended))
        rows = [
            [
                name,
                figure(score.mae),
                figure(score.rmse),
                format_finite(score.mape, ".2%"),
                format_finite(score.p_value, ".3f"),
            ]
            for name, score in scores
        ]
        periods = result.complete_count - backtest.start
        title = f"Backtest of the last {periods} periods, with {backtest.refits} refits"
        parts.append(text_table(title, ["", "MAE", "RMSE", "MAPE", "p against MEAN"], rows))
    return "\n\n".join([*parts, wrap(HINDSIGHT)])


def _induced_tables(result: CombineResult) -> list[str]:
    ranks = [f"Rank {rank + 1}" for rank in range(len(result.methods))]
    labels = result.complete_labels
    by_rank, future, by_period = [], [], []
    for name, induced in result.induced.items():
        if induced.by_rank:
            by_rank.append(
                [name, *_weight_texts(induced.by_rank.ranks), precise_text(induced.objective)]
            )
            future.append([name, *_weight_texts(induced.weights)])
        if induced.by_rank and result.lists_period_weights:
            rows = [
                [str(label), *_weight_texts(row)]
                for label, row in zip(labels, induced.by_rank.periods, strict=True)
            ]
            by_period.append(
                text_table(f"Period weights, {name}", ["Period", *result.methods], rows)
            )
    return [
        text_table(
            "Induced weights (GIOWA), best method first",
            ["Criterion", *ranks, "Objective"],
            by_rank,
        ),
        text_table("Future weights (GIOWA)", ["Criterion", *result.methods], future),
        _matrix_table("Induced error matrix", ranks, result.error_matrix(by_rank=True)),
        *(by_period or ["The period weights are too many to list."]),
    ]


def _weight_texts(weights: Floats) -> list[str]:
    return [f"{weight:.6f}" for weight in weights]


def _matrix_table(title: str, names: list[str], matrix: Floats) -> str:
    rows = [[name, *map(precise_text, row)] for name, row in zip(names, matrix, strict=True)]
    return text_table(title, ["", *names], rows)
