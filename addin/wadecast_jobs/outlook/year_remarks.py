"""What a reader should know of the year that an outlook is for."""

from wadecast.cells.values import quoted
from wadecast_books import Measure, Setting, list_of
from wadecast_jobs.forecast.books import BooksToForecast
from wadecast_jobs.outlook.next_year.analysis import NextYear
from wadecast_jobs.reports.wording import period_text
from wadecast_jobs.settings import Settings

HORIZON_UNUSED = (
    "--horizon has no effect here: an outlook runs to the end of the year. To look further, run "
    '"wadecast forecast".'
)
_MOST_NAMED = 12
_NOT_SUMMED = {
    (Measure.OPENING, Measure.BALANCE): (
        "balances (the year shows the last closing balance, or the first opening one)"
    ),
    (Measure.RATIO,): "ratios, which are worked out again from their lines or else averaged",
}


def year_notes(books: BooksToForecast, settings: Settings, next_year: NextYear | None) -> list[str]:
    notes = [_year_end_note(books)]
    if books.year.elapsed == 0:
        notes.append("Your latest year is complete, so this outlook is for the year after it.")
    if next_year and settings.horizon != next_year.year.periods.stop - books.year.known:
        notes.append(
            "The horizon passes the year's end, so the draft has all next year, and no more."
        )
    if len(books.budget_to_follow.yearly) > len(books.budget.yearly):
        notes.append(
            "Where the parts have no budget of their own, their forecasts go by the whole "
            "business's, shared by their recent sizes."
        )
    for measures, how in _NOT_SUMMED.items():
        names = [
            quoted(account.name)
            for account in books.accounts
            if account.line.measure in measures and not account.line.part_of_business
        ]
        if names:
            notes.append(
                f"Not summed over the year, as they are {how}: {list_of(names, _MOST_NAMED)}."
            )
    return notes


def year_warnings(books: BooksToForecast, settings: Settings) -> list[str]:
    warnings = [_rough_warning(books)] if books.reading.mapping.is_rough else []
    # On the ribbon, a short horizon is plainly for other buttons.
    if settings.horizon and settings.horizon <= books.periods_to_go and not books.request.on_ribbon:
        warnings.append(
            books.request.cure(
                "The horizon has no effect here: an outlook runs to the end of the year.",
                HORIZON_UNUSED,
            )
        )
    if not books.year.is_whole:
        warnings.append(
            f"The table starts with {books.year.labels[0]}, after the year does, so the full year "
            "leaves out the periods before."
        )
    return warnings


def _rough_warning(books: BooksToForecast) -> str:
    year = books.year
    periods = " and ".join(period_text(year.labels, period) for period in range(year.known))
    return (
        f"This outlook is rough, as it has only {periods} to go by. It takes those figures as "
        "complete and carries them forward, so it knows nothing of seasons or of yearly bills. For "
        "a better one, add last year's figures or a budget for each period."
    )


def _year_end_note(books: BooksToForecast) -> str:
    year = books.year
    first, last = period_text(year.labels, year.periods.start), period_text(year.labels, -1)
    runs = f"The year runs from {first} to {last}."
    if year.is_by_default:
        cure = books.request.cure("enter its month in the Year end box", "give --year-end")
        return f"{runs} Nothing says when it ends, so December was assumed. To change that, {cure}."
    if year.end_month:
        decision = books.reading.mapping.decisions[Setting.YEAR_END]
        return f"{runs} It ends in {decision.read_as}. {decision.why}"
    return runs
