"""The guess at a whole mapping, for the request's purpose."""

from dataclasses import replace

from wadecast.cells.values import quoted
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.budget.offers import warn_of_reports_named_as_budgets
from wadecast_books.guess.one_table import map_one_table
from wadecast_books.guess.series.all_series import choose_all_series
from wadecast_books.guess.series.chooser import require_history
from wadecast_books.guess.series.comparison import choose_actual_and_forecasts
from wadecast_books.guess.series.one_series import choose_one_series, choose_series_and_driver
from wadecast_books.guess.survey import Survey
from wadecast_books.guess.whole_books import map_whole_books
from wadecast_books.mapping.chosen_lines import ChosenLines, LineUsage
from wadecast_books.mapping.model import BooksMapping, PartOfGroup
from wadecast_books.mapping.settings import Setting
from wadecast_books.mapping.tables import Joining
from wadecast_books.periods.years import NoYearError
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.request import Purpose, Request
from wadecast_books.sheets.own_reports import remark_on_reports
from wadecast_books.tables.panel import Panel
from wadecast_books.words.text import plain

_CHOOSERS = {
    Purpose.ONE_SERIES: choose_one_series,
    Purpose.SERIES_AND_DRIVER: choose_series_and_driver,
    Purpose.ACTUAL_AND_FORECASTS: choose_actual_and_forecasts,
}


def guess_mapping(survey: Survey, actuals: Actuals) -> BooksMapping:
    """Guess all but the lines to work on, which are chosen once the figures are applied."""
    workbook, purpose = survey.workbook, survey.request.purpose
    remarks = _warn_of_corrections_for_accounts(survey, actuals)
    remarks += remark_on_reports(workbook, actuals.main.table.sheet)
    if actuals.is_other_than_shown(survey.corrections):
        typed = survey.corrections.settings.items()
        # A change that is only being tried has no cell.
        kept = {key: entry for key, entry in typed if key is not Setting.BUDGET or not entry.cell}
        survey = survey.under(replace(survey.corrections, settings=kept), survey.request)
    if purpose.takes_one_table:
        mapping = map_one_table(survey, actuals)
        return replace(mapping, remarks=(*mapping.remarks, *remarks, *actuals.remarks))
    try:
        mapping = map_whole_books(survey, actuals, for_year=purpose.wants_year)
    except NoYearError:
        if purpose is Purpose.YEAR:
            raise
        mapping = map_whole_books(survey, actuals, for_year=False)
    if purpose.wants_year and mapping.budget is None:
        remarks += warn_of_reports_named_as_budgets(workbook)
    if actuals.part and actuals.group and actuals.group.whole:
        whole = actuals.group.whole.table.sheet.name
        mapping = replace(mapping, part_of=PartOfGroup(actuals.part, whole))
        remarks.append(
            Remark(f"This is one part of the business. Sheet {quoted(whole)} has the whole.")
        )
    return replace(mapping, remarks=(*mapping.remarks, *remarks))


def _warn_of_corrections_for_accounts(survey: Survey, actuals: Actuals) -> list[Remark]:
    """Warn of the corrections that a list escapes when --actual names one of its columns."""
    columns, settings = actuals.main.mapping.columns, survey.corrections.settings
    if not (columns and columns.is_series and actuals.is_on_mapping_sheet):
        return []
    return [
        warning(
            f"Cell {settings[setting].cell} holds {quoted(settings[setting].text)}, which was not "
            "applied, as --actual names no account. To apply it, enter the column beside Amount."
        )
        for setting in (Setting.SIGN, Setting.CURRENCY, Setting.VERSION, Setting.ONLY_ROWS)
        if setting in settings
    ]


def choose_lines(
    panel: Panel, mapping: BooksMapping, actuals: Actuals, request: Request
) -> ChosenLines:
    """Return the lines to work on. Raises NoTableError if the panel has none for the purpose."""
    if request.purpose.takes_one_table:
        chosen = _CHOOSERS[request.purpose](panel, request)
        remarks = (*_warn_of_doubtful_sums(actuals, chosen), *chosen.usage.remarks)
        return replace(chosen, usage=replace(chosen.usage, remarks=remarks))
    if request.purpose is Purpose.REVIEW:
        require_history(panel, request, fewest=1)
        return ChosenLines(usage=LineUsage(used=tuple(line.name for line in panel.lines)))
    return choose_all_series(panel, mapping, request)


def _warn_of_doubtful_sums(actuals: Actuals, chosen: ChosenLines) -> list[Remark]:
    """Warn of forecasts that one of the sheets which are added up lacks."""
    added = [table for table, join in actuals.joins.items() if join.how is Joining.ADDED]
    if not added:
        return []
    remarks = []
    for part in (actuals.main, *added):
        names = {plain(line.name) for line in part.panel.lines}
        lacking = [quoted(each.line) for each in chosen.forecasts if plain(each.line) not in names]
        if lacking and not names.isdisjoint(map(plain, chosen.series)):
            text = (
                f"Sheet {quoted(part.table.sheet.name)} adds to the actual, but not to "
                f"{list_of(lacking)}. Add its forecasts, or name only one sheet as the actuals."
            )
            remarks.append(warning(text))
    return remarks
