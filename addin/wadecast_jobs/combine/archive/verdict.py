"""What an archive shows, in sentences that could be forwarded."""

import re
from itertools import groupby

import numpy as np

from wadecast.models.archive.common import counted_lines, ratio
from wadecast.models.common import gaps_as_zero
from wadecast_books import list_of, list_with_and, period_name
from wadecast_jobs.combine.archive.analysis import ALL, ArchiveResult
from wadecast_jobs.combine.archive.attention import bias_clauses
from wadecast_jobs.combine.archive.leads import at_lead, over_leads
from wadecast_jobs.questions import with_questions
from wadecast_jobs.reports.wording import Verdict, count_text, figure

_MOST_SPANS, _MOST_ROUNDS = 3, 4
_WORTH_NAMING = 0.02  # a smaller bias makes no headline
_FEW_LEADS = 3  # among more, a single win at a later lead is likely to be luck after all
_SAME = 0.005  # a smaller gap would be printed as 0 %


def archive_verdict(result: ArchiveResult) -> Verdict:
    answer, reason = _whom_to_trust(result)
    if rounds := _rounds_sentence(result):
        answer, reason = rounds, f"{answer} {reason}"
    reasons = filter(None, (reason.strip(), _own_forecast_sentence(result)))
    return with_questions(Verdict(answer, " ".join(reasons)), result.reading)


def archive_title(result: ArchiveResult) -> str:
    lines = len(result.lines)
    subject = count_text(lines, "line") if lines > 1 else result.subject
    return f"Forecast review: {subject}" if subject else "Forecast review"


def _whom_to_trust(result: ArchiveResult) -> tuple[str, str]:
    """Return the one sentence, and what qualifies it."""
    if not result.leads:
        return (
            "No forecast has an actual yet, so it is too soon to say whom to trust.",
            "Until then, the consensus is the plain average.",
        )
    spans = _clear_spans(result)
    unclear = [lead for lead in result.leads if not any(lead in span for _, span in spans)]
    leader = _leader_clause(result, unclear)
    if len(result.people) == 1 and all(forecaster in result.people for forecaster, _ in spans):
        answer, reason = _as_opening(_lone_forecaster_clause(result)), ""
    elif spans:
        answer = f"Trust {list_with_and(_span_phrases(result, spans))}"
        reason = "The gap in past misses is too large to be luck."
        if leader:
            reason += f" At the other leads, {leader}."
    else:
        answer = "No forecaster is clearly the best, so use the consensus"
        reason = f"{_as_opening(leader) or 'The forecasters share too few periods to be compared'}."
    bias = bias_clauses(result, _WORTH_NAMING).get(len(result.lines))
    return f"{answer}; {bias}." if bias else f"{answer}.", reason


def _as_opening(clause: str) -> str:
    """Return the clause with a capital for our own first word. Users' names stay as they are."""
    return re.sub(r"^the forecast\b", "The forecast", clause)


def _leader_clause(result: ArchiveResult, leads: list[int]) -> str:
    """Return who missed least at most of these leads, or "" if no one had a rival there."""
    has_rival = result.scores.is_shared[ALL][:, leads].sum(axis=0) > 1
    wins = np.bincount(result.scores.best[ALL, leads][has_rival])
    if not wins.any():
        return ""
    leaders = [result.called[at] for at in np.flatnonzero(wins == wins.max())]
    often = "most often " * bool(wins.max() < wins.sum())
    return f"{list_with_and(leaders)} {often}missed least, but that could be luck"


def _clear_spans(result: ArchiveResult) -> list[tuple[int, range]]:
    """Return each forecaster that is best by more than luck, with the leads at which it is.

    A span runs from one clear lead to another, if the forecaster is best at all between them and
    clearly so at half or more.
    """
    best, is_clear, spans = result.scores.best[ALL], result.is_clear_win, []
    for forecaster, leads in groupby(result.leads, best.__getitem__):
        clear = [lead for lead in leads if is_clear[lead]]
        if len(clear) == 1 and clear[0] > 1 and len(result.leads) > _FEW_LEADS:
            continue
        if clear and 2 * len(clear) >= sum(clear[0] <= lead <= clear[-1] for lead in result.leads):
            spans.append((int(forecaster), range(clear[0], clear[-1] + 1)))
    return spans


def _span_phrases(result: ArchiveResult, spans: list[tuple[int, range]]) -> list[str]:
    phrases, archive, earlier_stop = [], result.archive, None
    longest = sorted(spans, key=lambda span: -len(span[1]))[:_MOST_SPANS]
    for forecaster, span in filter(longest.__contains__, spans):
        is_the_rest = span.start == earlier_stop and span[-1] == result.leads[-1]
        where = "beyond it" if is_the_rest else over_leads(span, result.leads, result.unit)
        own = "'s own forecast" if forecaster == archive.own_forecaster else ""
        phrases.append(f"{result.called[forecaster]}{own} {where}".strip())
        earlier_stop = span.stop
    return phrases


def _lone_forecaster_clause(result: ArchiveResult) -> str:
    """Return how far the only forecaster misses at the shortest lead and at the longest."""
    archive, (person,) = result.archive, result.people
    counted = counted_lines(archive)
    actuals = archive.outcomes[counted]
    misses = np.abs(archive.forecasts[counted, person] - actuals)
    sizes = gaps_as_zero(np.abs(actuals)) * ~np.isnan(misses)
    shares = ratio(np.nansum(misses, axis=(0, 1)), sizes.sum(axis=(0, 1)))
    leads = np.flatnonzero(np.isfinite(shares)).tolist()
    if not leads:
        return f"{result.called[person]} is the only forecaster"
    ends = [
        f"{100 * shares[lead]:.1f} % {at_lead(lead, result.unit) * archive.has_leads}".strip()
        for lead in dict.fromkeys((leads[0], leads[-1]))
    ]
    return f"{result.called[person]} typically misses by {' and by '.join(ends)}"


def _rounds_sentence(result: ArchiveResult) -> str:
    if not (rounds := result.rounds):
        return ""
    judged = np.flatnonzero(rounds.periods[ALL])
    misses = [f"{figure(rounds.mae[ALL, at])} for {rounds.names[at]}" for at in judged]
    if len(misses) > _MOST_ROUNDS:
        listed = f"went from {misses[0]} to {misses[-1]}"
    else:
        listed = f"was {list_with_and(misses)}"
    periods = count_text(int(rounds.periods[:ALL].max()), result.unit)
    a_line = " on a line" if len(result.lines) > 1 else ""
    return f"In the {periods} that every round forecast, the typical miss{a_line} {listed}."


def _own_forecast_sentence(result: ArchiveResult) -> str:
    compared = result.team_against_own
    if not compared:
        is_lacking = result.leads and result.archive.own_forecaster is not None
        return "Wadecast had no earlier actuals to forecast from." if is_lacking else ""
    team = "The team's plain average"
    if len(result.people) == 1:
        team = _as_opening(result.called[result.people[0]])
    miss_ratio = compared.miss_ratio[ALL]
    sentence = f"{team} missed {_against(miss_ratio, 1)} Wadecast's own forecast"
    if not abs(miss_ratio - 1) >= _SAME:
        return f"{sentence}."
    if not compared.clear_leads:
        return f"{sentence}, which could be luck."
    if compared.clear_leads == len(result.leads):
        return f"{sentence}, which is more than luck."
    leads = f"{compared.clear_leads} of the {len(result.leads)} leads"
    return f"{sentence}, which is more than luck at {leads}."


def record_sentence(result: ArchiveResult) -> str:
    """Return how the consensus did against the plain mean and the best forecaster, or ""."""
    tested, best = result.backtest, result.best_forecaster
    if best is None:
        return ""
    name, rivals = result.called[best], []
    if len(result.people) > 1:
        rivals.append(f"{_against(tested.mae[ALL], tested.mean_mae[ALL])} the plain average")
    elif best not in result.people:
        person = result.called[result.people[0]]
        rivals.append(f"{_against(tested.mae[ALL], tested.mean_mae[ALL])} {person}")
    beside = _against(tested.mae_beside_forecaster[ALL, best], tested.forecaster_mae[ALL, best])
    rivals.append(f"{beside} {name}" + ", the best forecaster in hindsight" * bool(rivals))
    when = "at each past round" if result.archive.has_leads else f"for each past {result.unit}"
    sentence = (
        f"Made {when} from what was known then, the consensus missed {', and '.join(rivals)}."
    )
    if np.isnan(tested.coverage[ALL]):
        return sentence
    return f"{sentence} Its 80 % range held {100 * tested.coverage[ALL]:.0f} % of the actuals."


def _against(miss: float, rival: float) -> str:
    """Return words such as "by 5 % less than", to stand between "missed" and a rival's name."""
    if not abs(miss - rival) > _SAME * rival:
        return "by about as much as"
    if miss > 2 * rival:
        is_finite = rival > 0 and miss < 1000 * rival
        return f"by {miss / rival:.1f} times as much as" if is_finite else "by far more than"
    return f"by {100 * abs(miss / rival - 1):.0f} % {'less' if miss < rival else 'more'} than"


def consensus_remark(result: ArchiveResult) -> str:
    """Return which round the consensus is of, and whether its periods have closed."""
    archive, consensus, labels = result.archive, result.consensus, result.calendar.labels
    if not result.periods:
        return "No period after the last actual has a forecast."
    has_value = ~np.isnan(consensus.value)
    sentences = []
    if archive.has_leads:
        sentences.append(f"From the round of {period_name(labels, int(archive.made[-1]))}.")
        is_late = has_value.any(axis=1) & (consensus.round < len(archive.made) - 1)
        if late := [result.lines[line] for line in np.flatnonzero(is_late)]:
            sentences.append(f"Lines that missed it have their own last round: {list_of(late)}.")
    actuals = archive.outcomes[np.arange(len(archive.lines)), consensus.round]
    if not np.isnan(actuals[has_value]).any():
        sentences.append(
            "All of these periods have closed since, so this is what the consensus would have "
            "said. Add a new round to get figures for the periods to come."
        )
    return " ".join(sentences)
