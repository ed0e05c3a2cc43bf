"""A table of actuals, the workbook round it and the user's corrections to a mapping."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wadecast_books.apply.periods import cut_actuals
from wadecast_books.apply.tables import read_history
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.actuals.rivals import actuals_decision
from wadecast_books.guess.budget.choice import kinds_from_budgets
from wadecast_books.guess.budget.offer import Offer
from wadecast_books.guess.budget.offers import offers_in_table, offers_on_other_sheets
from wadecast_books.guess.cash.other_sheet import find_cash_on_other_sheet
from wadecast_books.guess.idle_entries import warn_of_lost_corrections, warn_of_typing_over
from wadecast_books.guess.lines import (
    guess_lines,
    mark_corrected_lines_as_actuals,
    read_kind_corrections,
)
from wadecast_books.guess.survey import Survey
from wadecast_books.guess.time.closed_years import find_closing_entries
from wadecast_books.guess.time.date_order import date_order_of, decide_date_order
from wadecast_books.guess.time.last_actual import guess_last_actual
from wadecast_books.guess.time.opening_total import warn_if_first_period_is_a_total
from wadecast_books.guess.time.periods import (
    convert_as_typed,
    decide_periods,
    require_period_count,
    with_measures_by_labels,
)
from wadecast_books.guess.time.year_end import YearEnd, guess_year_end, stated_year_end
from wadecast_books.guess.time.year_to_date import OWN, guess_year_to_date
from wadecast_books.guess.year_lines import YearLines, choose_bottom_line
from wadecast_books.mapping.corrections import Corrections
from wadecast_books.mapping.model import BooksMapping, LineDecision
from wadecast_books.mapping.settings import Decision, Setting
from wadecast_books.mapping.tables import Periods
from wadecast_books.periods.spans import DAILY_SEASONS
from wadecast_books.request import NoTableError
from wadecast_books.tables.line_names import find_lines, selected_lines
from wadecast_books.tables.panel import Line, Panel, Role, posted_periods


def map_whole_books(survey: Survey, actuals: Actuals, *, for_year: bool) -> BooksMapping:
    """Guess the mapping. Only `for_year` are a year, its budget and a built bottom line sought."""
    request, corrections = survey.request, survey.corrections
    history = replace(actuals.history(), date_order=survey.tables.date_order)
    cash, on_cash = find_cash_on_other_sheet(survey, actuals) if for_year else (None, [])
    if cash:
        history = replace(history, further=(*history.further, cash))
    panel = read_history(survey.tables, history)
    if panel.not_a_history:
        raise NoTableError(panel.not_a_history)
    stated = read_kind_corrections(corrections.kinds, panel.lines)
    panel = mark_corrected_lines_as_actuals(panel, stated)
    periods, figures_decision = _guess_periods(panel, survey, for_year=for_year)
    periods = with_measures_by_labels(periods, panel, stated)
    panel = convert_as_typed(panel, periods, survey.periods_correction)
    require_period_count(panel, actuals.main.table, request)
    # From here on the actuals have measures of their own, which go by more than their labels.
    others = {line.name for line in panel.lines if line.role is not Role.HISTORY}
    measures = {name: measure for name, measure in periods.measures.items() if name in others}
    history = replace(history, periods=replace(periods, measures=measures))
    last_actual = guess_last_actual(panel, request, corrections.settings.get(Setting.LAST_ACTUAL))
    panel = cut_actuals(panel, last_actual.cut)

    offers, on_budgets = offers_on_other_sheets(survey, actuals, history)
    actual_lines = [line for line in panel.lines if line.role is Role.HISTORY]
    guessed = guess_lines(panel, stated, kinds_from_budgets(actual_lines, offers))
    panel = replace(panel, lines=tuple(guessed.lines))
    decisions = {
        Setting.ACTUALS: actuals_decision(actuals),
        Setting.LAST_ACTUAL: last_actual.decision,
        Setting.FIGURES: figures_decision,
        **_decide_periods_and_order(survey, actuals, periods, offers),
        **actuals.main.decisions,
    }
    remarks = [
        *last_actual.remarks,
        *guessed.remarks,
        *warn_if_first_period_is_a_total(panel, request),
    ]
    mapping = BooksMapping(
        decisions=decisions,
        history=history,
        cut=last_actual.cut,
        lines=tuple(map(LineDecision.of, guessed.lines)),
        bottom_line=None,
        taken_out=guessed.taken_out,
        remarks=(*remarks, *actuals.remarks, *on_cash),
    )
    if not for_year:
        bottom = choose_bottom_line(panel, guessed.lines, guessed, survey)
        mapping = replace(mapping, bottom_line=None if bottom.is_built else bottom.line.name)
        return _warn_of_idle_entries(mapping, corrections, panel.lines)

    offers = [*offers_in_table(panel), *offers]
    year = _year_end(panel, periods, offers, survey)
    year_lines = YearLines(
        panel=panel, guessed=guessed, year_end=year, offers=offers, survey=survey, actuals=actuals
    )
    mapping = year_lines.add_to(replace(mapping, remarks=(*mapping.remarks, *on_budgets)))
    mapping = replace(mapping, decisions=_in_order(mapping.decisions))
    return _warn_of_idle_entries(mapping, corrections, year_lines.lines)


def _guess_periods(panel: Panel, survey: Survey, *, for_year: bool) -> tuple[Periods, Decision]:
    """Return what gives each period's own figures, and the decision on Figures."""
    settings, every = survey.corrections.settings, survey.request.every
    year_end = stated_year_end(survey.request, settings.get(Setting.YEAR_END))
    restarts, decision = guess_year_to_date(panel, year_end, settings.get(Setting.FIGURES))
    if restarts is not None and decision.rivals and not for_year:
        # Series that are not known to be accounts may just be growing, and stay as they stand.
        as_sums, why = (
            (decision.read_as,),
            "Nothing states that the figures add up through the year.",
        )
        restarts = None
        decision = replace(decision, read_as=OWN, why=why, runners_up=as_sums, rivals=as_sums)
    may_hold_closings = restarts is None and Setting.FIGURES not in settings
    closings = find_closing_entries(panel) if may_hold_closings else ()
    if for_year and panel.calendar.season in DAILY_SEASONS:
        every = every or "month"
    return Periods(restarts, closings, every), decision


def _decide_periods_and_order(
    survey: Survey, actuals: Actuals, periods: Periods, offers: Sequence[Offer]
) -> dict[Setting, Decision]:
    """Return the decision on Periods, and that on Date order if it bears on the books."""
    columns, flag = actuals.main.mapping.columns, survey.tables.request.every
    summed_by = periods.every or (columns.every if columns else None)
    decisions = {Setting.PERIODS: decide_periods(summed_by, flag, survey.periods_correction)}
    orders = list(map(date_order_of, actuals.tables))
    orders += [offer.calendar.date_order for offer in offers if offer.calendar]
    if order := decide_date_order(orders, survey.corrections.settings.get(Setting.DATE_ORDER)):
        decisions[Setting.DATE_ORDER] = order
    return decisions


def _year_end(panel: Panel, periods: Periods, offers: Sequence[Offer], survey: Survey) -> YearEnd:
    return guess_year_end(
        panel,
        _known_periods(panel, survey.request.actual),
        survey.request,
        survey.corrections.settings.get(Setting.YEAR_END),
        budgets=[offer.calendar for offer in offers if offer.sheet and offer.calendar],
        restarts=None if periods.every else periods.restarts,
    )


def _in_order(decisions: Mapping[Setting, Decision]) -> dict[Setting, Decision]:
    return {setting: decisions[setting] for setting in Setting if setting in decisions}


def _known_periods(panel: Panel, named: Sequence[str]) -> int:
    """Return the number of periods up to the last in which an account has a figure."""
    lines = find_lines(panel.lines, named) or selected_lines(panel) or panel.lines
    accounts = [
        line
        for line in lines
        if line.role is Role.HISTORY
        and not (line.parts or line.ratio or line.roll or line.left_out)
    ]
    has_figure = posted_periods(accounts or lines)
    return 1 + int(np.flatnonzero(has_figure).max(initial=0))


def _warn_of_idle_entries(
    mapping: BooksMapping, corrections: Corrections, lines: Sequence[Line]
) -> BooksMapping:
    remarks = [
        *warn_of_typing_over(mapping, corrections, lines),
        *warn_of_lost_corrections(mapping, corrections, lines),
    ]
    return replace(mapping, remarks=(*mapping.remarks, *remarks))
