"""What a line's outlook rests on, in plain words."""

from wadecast.models.year_end.simple_methods import Method
from wadecast_books import list_with_and
from wadecast_jobs.assumptions.applying.projections import AssumedProjections
from wadecast_jobs.assumptions.applying.sentences import items_text, obeyed_rule_text
from wadecast_jobs.assumptions.model import RuleKind
from wadecast_jobs.outlook.blending import BlendedLine
from wadecast_jobs.outlook.year_line import Basis

_SMOOTH, _LUMPY = 0.8, 0.2
_LEAST_NAMED = 0.005  # a smaller share would read as 0 %
_NOT_FROM_PAST_FIGURES = {Method.MODEL, Method.BUDGET, Method.LEFT_OF_BUDGET}


def describe_basis(name: str, blend: BlendedLine, projections: AssumedProjections) -> Basis:
    rule = obeyed_rule_text(projections.future, name)
    budget_share = blend.budget_share
    if rule:
        budget_share = (
            1.0 if projections.future.assumed.plan.rules[name].kind is RuleKind.BUDGET else None
        )
    sentences = [rule or _methods_sentence(blend), items_text(projections, name)]
    if (link := projections.future.assumed.cash_link) and link.account == name:
        sentences.insert(1, "It also moves with what your assumptions do to the profit.")
    text = " ".join(filter(None, sentences))
    return Basis(text=text, budget_share=budget_share, line_share=projections.line_share(name))


def _methods_sentence(blend: BlendedLine) -> str:
    if blend.balance_model:
        return "It goes on from its last balance, by its own movements."
    shares = sorted(blend.forecast.shares.items(), key=lambda pair: -pair[1])
    if blend.is_nil or blend.has_stopped:
        return _nil_or_stopped_sentence(blend)
    named = [(method, share) for method, share in shares if share >= _LEAST_NAMED]
    methods = [
        _method_text(method, blend) + (f" ({100 * share:.0f} %)" if len(named) > 1 else "")
        for method, share in named
    ]
    sentence = f"{_smoothness_sentence(blend)}It rests on {list_with_and(methods)}."
    change = blend.forecast.growth - 1
    if abs(change) < _LEAST_NAMED or {method for method, _ in named} <= _NOT_FROM_PAST_FIGURES:
        return sentence
    trend = f"{'growth' if change > 0 else 'decline'} of {100 * abs(change):.0f} % a year"
    return f"{sentence} Past figures are brought up to date for its steady {trend}."


def _smoothness_sentence(blend: BlendedLine) -> str:
    if blend.is_short:
        return "Under a year of figures. "
    if Method.AVERAGE not in blend.forecast.shares:
        return ""
    if blend.forecast.smoothness > _SMOOTH:
        return "A smooth line. "
    return "A lumpy line. " if blend.forecast.smoothness < _LUMPY else "An uneven line. "


def _nil_or_stopped_sentence(blend: BlendedLine) -> str:
    opening = "Nothing has been posted" if blend.is_nil else "The line has stopped"
    if blend.forecast.values.any():
        for method in (Method.BUDGET, Method.LEFT_OF_BUDGET, Method.LEFT_OF_LAST_YEAR):
            if share := blend.forecast.shares.get(method):
                of = _method_text(method, blend)
                return f"{opening}. It is forecast at {100 * share:.0f} % of {of}."
        return f"{opening}. It is held at the limit that was given."
    return f"{opening}, so it is forecast at nil."


def _method_text(method: Method, blend: BlendedLine) -> str:
    factor = blend.forecast.budget_factor
    if method is Method.BUDGET and factor != 1:
        return f"{method.value}, times {factor:.2f} for its bias so far"
    if method is Method.AVERAGE and blend.is_short:
        return "the average so far"
    return method.value
