"""Everything in a workbook that may be a budget: versions, columns and sheets."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from wadecast.cells.values import quoted
from wadecast.errors import InputError
from wadecast_books import words
from wadecast_books.apply.figures import convert_periods
from wadecast_books.apply.plans import plan_within, read_plan
from wadecast_books.find.sheet_labels import SheetLabel, names_budget, years_in
from wadecast_books.guess.actuals.model import Actuals
from wadecast_books.guess.actuals.siblings import accounts_among, periods_per_year
from wadecast_books.guess.actuals.typed_places import named_budget_sheets
from wadecast_books.guess.budget import several_sheets
from wadecast_books.guess.budget.offer import Offer
from wadecast_books.guess.survey import MappedTable, Survey
from wadecast_books.guess.time.periods import with_measures_by_labels
from wadecast_books.guess.time.year_to_date import guess_year_to_date
from wadecast_books.mapping.settings import Setting
from wadecast_books.mapping.tables import (
    History,
    Joining,
    Periods,
    PlanInColumn,
    PlanInTable,
)
from wadecast_books.periods.calendar import Calendar
from wadecast_books.periods.labels import Label, split_mark
from wadecast_books.periods.spans import day_of
from wadecast_books.periods.years import Year, month_of
from wadecast_books.remarks import Remark, list_of, warning
from wadecast_books.sheets.samples import is_sample_for_other_books, warn_of_unused_sample
from wadecast_books.sheets.sheet import Sheet
from wadecast_books.sheets.workbook import Workbook
from wadecast_books.statements.accounts_list import TIMES_FREQUENCY
from wadecast_books.tables.panel import Line, Panel, Role, posted_periods
from wadecast_books.words.meanings import as_words
from wadecast_books.words.text import plain

IN_SEVERAL_CURRENCIES = (
    "The budget is in several currencies, and only the largest was read. Give their rates under "
    "Currency. Or should there be no budget?"
)
_MAY_BE_RUNNING = (
    'The figures of {} rise as sums for the year would. If they are, write "year to date" in a '
    "title above them. Or is it this year's budget as it stands?"
)
# What a column's heading may have of a budget for a year. Each outweighs all that follow it.
_WORDED, _YEARLY, _AN_AMOUNT = 4, 2, 1
_ABSENT = -1  # the place of a period that a budget does not have


def offers_in_table(panel: Panel, whole: PlanInTable | None = None) -> list[Offer]:
    """Return a table's versions, and its columns for a whole year. `whole` is where it lies."""
    whole = whole or PlanInTable()
    plans = (line for line in panel.lines if line.role is Role.PLAN)
    offers = []
    for version in dict.fromkeys(line.version for line in plans if line.version):
        source = replace(whole, version=version)
        offers.append(
            Offer(
                name=version,
                described=f"the table's own version {quoted(version)}",
                source=source,
                panel=plan_within(panel, source),
                calendar=panel.calendar,
                year=max(years_in(version), default=None),
                is_budget=words.BUDGET.found_in(as_words(version)),
            )
        )
    for heading in panel.year_columns:
        source = replace(whole, column=heading)
        offers.append(
            Offer(
                name=heading,
                described=f"that headed {quoted(heading)}",
                source=source,
                panel=plan_within(panel, source),
                calendar=None,
                year=max(years_in(heading), default=None),
                is_budget=words.BUDGET.found_in(heading),
            )
        )
    return offers


def offers_on_other_sheets(
    survey: Survey, actuals: Actuals, history: History
) -> tuple[list[Offer], list[Remark]]:
    """Return the other sheets' offers, and a warning for each budget that cannot be read."""
    offers, remarks = [], []
    used, named = {table.table.sheet for table in actuals.tables}, named_budget_sheets(survey)
    if survey.request.budget and named[0] in used:
        raise InputError(
            f'--budget names "{named[0].name}", the sheet with the actuals. Leave it out.'
        )
    for sheet in dict.fromkeys([*survey.workbook.visible, *named]):
        if sheet in used or not (
            sheet in named or (actuals.may_use(sheet) and _is_labelled_as_budget(survey, sheet))
        ):
            continue
        try:
            books = actuals.main.table.sheet.load()
            if sheet not in named and is_sample_for_other_books(sheet.load(), books):
                remarks.append(warn_of_unused_sample(sheet.name))
                continue
            offers += _offers_on_sheet(survey, sheet, actuals.main.panel, history.periods.every)
        except InputError as error:
            message = f"Sheet {quoted(sheet.name)} gives no budget: {error}"
            if sheet in named:
                raise InputError(message) from None
            remarks.append(warning(message))
    lines = {line.name: line for table in actuals.tables[::-1] for line in table.panel.lines}
    accounts, per_year = (
        accounts_among(lines.values()),
        periods_per_year(actuals.main.panel.calendar),
    )
    others = several_sheets.find_other_plans(offers, accounts, per_year)
    if others := [sheet for sheet in others if sheet not in named]:
        offers = [offer for offer in offers if offer.sheet not in others]
        text = (
            "Not used as a budget, having few of the lines of the actuals: "
            f"{list_of([quoted(sheet.name) for sheet in others])}. To use such a sheet, name it "
            "under Budget on the mapping sheet."
        )
        remarks.append(Remark(text, is_warning=not offers))
    if len(named) > 1:
        return [*_join_as_typed(survey, offers, named), *offers], remarks
    if actuals.part_names and not actuals.part:
        offers = several_sheets.without_budgets_of_parts(offers, actuals.part_names)
    added = 1 + sum(other.join.how is Joining.ADDED for other in history.further)
    return several_sheets.add_joined_offers(offers, accounts, added_actuals=added), remarks


def _join_as_typed(survey: Survey, offers: Sequence[Offer], sheets: Sequence[Sheet]) -> list[Offer]:
    correction = survey.corrections.settings[Setting.BUDGET]
    if joined := several_sheets.join_named_sheets(offers, sheets, correction.text):
        return joined
    choices = [sheet.name for sheet in sheets]
    raise correction.refusal("names budgets that are not for the same periods", choices)


def _is_labelled_as_budget(survey: Survey, sheet: Sheet) -> bool:
    if survey.workbook.is_report(sheet):
        return False
    if names_budget(sheet.name):
        return True
    with suppress(InputError):
        return survey.tables.on_sheet(sheet)[0].label.is_budget
    return False


def _offers_on_sheet(
    survey: Survey, sheet: Sheet, actuals: Panel, every: str | None
) -> list[Offer]:
    table, problem = None, None
    try:
        table = _table_by_period(survey, sheet)
    except InputError as error:
        problem = error
    is_yearly = table is None or (table.panel.calendar.season == 1 and actuals.calendar.season != 1)
    if is_yearly and (offers := _offers_of_columns(survey, sheet, actuals)):
        return offers
    if table is None:
        raise problem or InputError("It has no accounts with figures beside them.")
    return _offers_of_table(table, every)


def _offers_of_table(mapped: MappedTable, every: str | None) -> list[Offer]:
    """Return the offer of a table by period, and one for each column with a year's budget."""
    panel, sheet = mapped.panel, mapped.table.sheet
    restarts, decision = guess_year_to_date(panel, year_end=None, correction=None)
    changes = [with_measures_by_labels(Periods(None if decision.question else restarts), panel)]
    panel = convert_periods(panel, changes[0])
    with suppress(InputError):
        summing = with_measures_by_labels(Periods(every=every), panel)
        panel = convert_periods(panel, summing)
        changes.append(summing)
    source = PlanInTable(mapped.mapping, tuple(changes))
    in_table = offers_in_table(panel, source)
    phased = next((offer for offer in in_table if offer.calendar and offer.is_budget), None)
    year, currency = mapped.table.label.year, mapped.decisions.get(Setting.CURRENCY)
    doubt = _MAY_BE_RUNNING.format(quoted(sheet.name)) if decision.question else ""
    whole = Offer(
        name=sheet.name,
        described=f"that of sheet {quoted(sheet.name)}",
        source=phased.source if phased else source,
        panel=phased.panel if phased else panel,
        calendar=panel.calendar,
        year=year,
        sheet=sheet,
        doubt=IN_SEVERAL_CURRENCIES if currency and currency.question else doubt,
    )
    columns = [offer for offer in in_table if offer.is_budget and not offer.calendar]
    return [whole, *(_name_with_sheet(offer, sheet, year) for offer in columns)]


def _name_with_sheet(column: Offer, sheet: Sheet, year: int | None) -> Offer:
    return replace(
        column,
        name=f"{sheet.name}: {column.name}",
        described=f"{column.described} on sheet {quoted(sheet.name)}",
        year=column.year or year,
        sheet=sheet,
    )


def _table_by_period(survey: Survey, sheet: Sheet) -> MappedTable | None:
    """Return the sheet's table, if it is by period.

    A list is grouped as the actuals are, if it can be.
    """
    table = survey.tables.on_sheet(sheet)[0]
    if not (table.layout.is_sound and table.layout.axis.schemes):
        return None
    with suppress(InputError):
        return survey.map_table(table, (Setting.ACCOUNT, Setting.CURRENCY))
    return survey.map_table(table, (), obeys_by=False)


def _offers_of_columns(survey: Survey, sheet: Sheet, actuals: Panel) -> list[Offer]:
    """Return an offer for each column of figures on a sheet of accounts, the likeliest first."""
    accounts = survey.tables.accounts_without_periods(sheet.name, actuals.calendar)
    if accounts is None:
        return []
    columns, label = accounts.year_columns, SheetLabel(sheet.name, accounts.title)
    # Any column that is worded as a budget is one; failing those, the best that has any sign of it.
    least_rank = max(_AN_AMOUNT, min(max(map(_budget_rank, columns)), _WORDED))
    has_budget = len(columns) == 1 or max(map(_budget_rank, columns)) >= least_rank
    offers = []
    for heading in sorted(columns, key=_budget_rank, reverse=True):
        words_of = as_words(heading)
        is_monthly = words.PER_MONTH.found_in(words_of) and not words.PER_YEAR.found_in(words_of)
        source = PlanInColumn(sheet.name, heading)
        column = Offer(
            name=heading,
            described=f"{'12 times ' if is_monthly else ''}that headed {quoted(heading)}",
            source=source,
            panel=read_plan(survey.tables, source, actuals),
            calendar=None,
            year=max(years_in(heading), default=None),
            times=12 if is_monthly else 1,
            is_budget=len(columns) == 1 or _budget_rank(heading) >= least_rank,
            is_in_doubt=not has_budget,
            doubt=_ask_about_frequencies(columns, heading.removesuffix(TIMES_FREQUENCY)),
        )
        offers.append(_name_with_sheet(column, sheet, label.year))
    return offers


def _ask_about_frequencies(columns: Mapping[str, Sequence[Line]], heading: str) -> str:
    """Return a question if a column of frequencies gives none for some of the accounts."""
    scaled = {line.place for line in columns.get(heading + TIMES_FREQUENCY, columns[heading])}
    lacking = [line for line in accounts_among(columns[heading]) if line.place not in scaled]
    if names := [quoted(line.naming.label) for line in lacking if line.total]:
        return (
            f"The budget does not say how often these fall due: {list_of(names)}. Write Monthly, "
            "Quarterly or Yearly beside each. Or is it this year's budget as it stands?"
        )
    return ""


def _budget_rank(heading: str) -> int:
    """Rank a heading as that of a budget for a year. It is 0 for a column that is none."""
    text = as_words(heading) or heading
    others = (words.DERIVED, words.RUNNING_TOTAL, words.LAST_YEAR, words.ACTUAL)
    if any(other.found_in(text) for other in others):
        return 0
    rank = 0
    if words.BUDGET.found_in(text):
        rank += _WORDED
    if words.PER_YEAR.found_in(text) or years_in(heading):
        rank += _YEARLY
    if words.ANY_AMOUNT.found_in(text) or words.PER_MONTH.found_in(text):
        rank += _AN_AMOUNT
    return rank


@dataclass(frozen=True)
class Placing:
    """Where an offer has a year's figures. The fields are as in YearFigures."""

    places: tuple[int, ...] = ()
    summed: tuple[int, ...] = ()


def placing(offer: Offer, year: Year) -> Placing | None:
    """Return where it has the year's figures, if its periods cover them all."""
    if offer.calendar is None:
        return Placing(summed=(0,))
    is_held = posted_periods(offer.panel.lines)
    if offer.sheet is None:
        places = [
            period if period < len(is_held) else _ABSENT for period in range(len(year.labels))
        ]
    else:
        places = _places(offer.calendar.labels, year)
    if all(place != _ABSENT and is_held[place] for place in places[year.periods]):
        return Placing(places=tuple(places))
    summed = _other_periods(offer.calendar, year)
    return Placing(summed=summed) if summed and is_held[list(summed)].all() else None


def _places(labels: Sequence[Label], year: Year) -> list[int]:
    """Return the budget's period for each of the year's labels, or −1 where it has none."""

    def dated(label: Label) -> Hashable:
        day = day_of(label)
        return day and (day.year, day.month)

    def written(label: Label) -> Hashable:
        return plain(split_mark(str(label))[0])

    def month(label: Label) -> Hashable:
        return label if isinstance(label, int) else month_of(label)

    wanted = year.labels[year.periods]
    has_years = dated(labels[0]) and dated(wanted[0])
    keys: tuple[Callable[[Label], Hashable], ...] = (written, day_of, dated if has_years else month)
    for key in keys:
        place = {key(label): period for period, label in enumerate(labels)}
        are_distinct = len(place) == len(labels) and len(set(map(key, wanted))) == len(wanted)
        if are_distinct and all(key(label) in place for label in wanted):
            periods = [place.get(key(label), _ABSENT) for label in year.labels]
            # Months without a year are those of this year alone.
            return periods if has_years else [_ABSENT] * year.periods.start + periods[year.periods]
    return [_ABSENT] * len(year.labels)


def _other_periods(calendar: Calendar, year: Year) -> tuple[int, ...]:
    """Return the periods that make up the year, as for quarters against monthly actuals."""
    count, season = year.periods.stop - year.periods.start, calendar.season
    if season not in (1, 4, 12) or season == count:
        return ()
    last = day_of(year.labels[-1])
    days = [day_of(label) for label in calendar.labels]
    if last is None or None in days:
        return tuple(range(len(days))) if len(days) == season else ()
    back = [12 * (last.year - day.year) + last.month - day.month for day in days if day]
    inside = tuple(period for period, months in enumerate(back) if 0 <= months < 12)
    return inside if len(inside) == season else ()


def warn_of_reports_named_as_budgets(workbook: Workbook) -> list[Remark]:
    """Warn of each report with a budget's name, as the user may have meant it for one."""
    cure = "To use its figures, copy them to a sheet of your own."
    return [
        warning(f"Sheet {quoted(sheet.name)} was written by Wadecast, so it is no budget. {cure}")
        for sheet in workbook.visible
        if names_budget(sheet.name) and workbook.is_report(sheet)
    ]
