"""Outlook on real books, against what a controller would work out by hand.

Each year is cut after a quarter, a half and three quarters, with one, two and three whole years
before it. The history is laid out as a statement with totals, and goes through the Outlook job.
The books are not part of the project: ../shared/reference/books has them, with their sources.

Three settings are chosen here. Each file is scored with the values that the other four choose.
"""

import datetime as dt
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.common import print_table
from wadecast.cells.arithmetic import checked_arithmetic
from wadecast.models.automatic.forecaster import fit_many
from wadecast.models.year_end import covariances, growth, method_weights
from wadecast.progress import run_to_end
from wadecast_books.request import Request
from wadecast_books.sheets.grid import dense_grid
from wadecast_books.sheets.workbook import clicked_workbook
from wadecast_jobs.inputs import Inputs
from wadecast_jobs.registry import JOBS
from wadecast_jobs.settings import Settings

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "reference" / "books"
_FILES = {
    "City": "city-cash",
    "Club": "workshop-club",
    "Charity": "young-charity",
    "Software": "software-project",
    "Companies": "listed-companies",
}
_PROJECTION = "city-cash-projection-q1"
_BOTTOM_LINE = "Net result"
_MONTHS = 12
_LOW_CHANCE, _HIGH_CHANCE = 0.25, 0.75
# The values that are tried. A steepness of 2 is not, as it holds back smooth lines that grow.
_STEEPNESSES, _STANDARD_ERRORS, _UNFORESEEN_SPREADS = (3, 4), (4, 8), (0, 10, 20)


class Choice(NamedTuple):
    steepness: float
    standard_errors: float
    unforeseen_spreads: float


class RealBooks(NamedTuple):
    names: list[str]
    signs: np.ndarray  # 1 for income, −1 for a cost
    ends: list[dt.date]  # of the periods
    figures: np.ndarray  # by line and period
    year: int  # the number of periods in one


class Cut(NamedTuple):
    start: int  # the first period of the history
    opening: int  # the first of the year
    known: int  # the first to go
    stop: int


def main():
    if not FOLDER.exists():
        print(f"\nThe trial on real books needs {FOLDER}.")
        return
    choices = {name: _choose([other for other in _FILES if other != name]) for name in _FILES}
    _print_choices(choices)
    _print_accuracy(
        "Real books, each left out", {name: _file_trial(name, choices[name]) for name in _FILES}
    )
    sets = {name: _load(file)[0] for name, file in _FILES.items()}
    monthly = {name: books for name, books in sets.items() if books.year == _MONTHS}
    quarterly = {}
    for name, books in monthly.items():
        with _applied(choices[name]):
            quarterly[name] = _trial(_by_quarter(books))
    _print_accuracy("The monthly books, by quarter", quarterly)
    _print_chances(pd.concat([_trial(books, _last_years_total) for books in monthly.values()]))
    _print_projection(monthly["City"], _load(_PROJECTION)[0])
    _print_rough(monthly)


def _load(file):
    """Return the file's sets of books: one, or one for each company."""
    table = pd.read_csv(FOLDER / f"{file}.csv")
    if "Company" not in table:
        return [_books_of(table, table.columns[2:], _MONTHS)]
    quarters = [f"{year}{quarter}" for quarter, year in table.columns[3:].str.split()]
    return [_books_of(rows, quarters, 4) for _, rows in table.groupby("Company")]


def _books_of(table, periods, year):
    return RealBooks(
        names=table["Line"].tolist(),
        signs=np.where(table["Section"] == "Income", 1.0, -1.0),
        ends=[pd.Period(period).end_time.date() for period in periods],
        figures=table.iloc[:, -len(periods) :].to_numpy(float),
        year=year,
    )


@contextmanager
def _applied(choice):
    with (
        patch.object(method_weights, "_STEEPNESS", choice.steepness),
        patch.object(growth, "_STANDARD_ERRORS", choice.standard_errors),
        patch.object(covariances, "_UNFORESEEN_SPREADS", choice.unforeseen_spreads),
    ):
        yield


@cache
def _file_trial(name, choice):
    with _applied(choice):
        return pd.concat([_trial(books) for books in _load(_FILES[name])])


def _choose(names):
    """Choose the forecast's settings by these files' misses, and then the range's by its score.

    Each file counts alike, and so do its lines and its bottom line.
    """

    def best(choices, column):
        def loss(choice):
            trials = (_file_trial(name, choice) for name in names)
            return sum(np.log(_sums(results, column)).sum() for results in trials)

        return min(choices, key=loss)

    forecast = best([Choice(*pair, 0) for pair in product(_STEEPNESSES, _STANDARD_ERRORS)], "miss")
    ranges = [forecast._replace(unforeseen_spreads=value) for value in _UNFORESEEN_SPREADS]
    return best(ranges, "interval_score")


def _by_quarter(books):
    figures = books.figures.reshape(len(books.names), -1, 3).sum(axis=2)
    return books._replace(ends=books.ends[2::3], figures=figures, year=4)


def _cuts(books, quarters):
    year = books.year
    for opening in range(year, len(books.ends), year):
        for start in range(opening - year, max(opening - 3 * year, 0) - 1, -year):
            for quarter in quarters:
                yield Cut(start, opening, opening + quarter * year // 4, opening + year)


def _statement(books, figures):
    """Rows of a label and its figures."""
    rows = []
    for sign, heading, total in ((1, "Income", "Total income"), (-1, "Costs", "Total costs")):
        chosen = np.flatnonzero(books.signs == sign)
        rows.append([heading, *[None] * figures.shape[1]])
        rows += [[books.names[at], *figures[at].tolist()] for at in chosen]
        rows.append([total, *figures[chosen].sum(axis=0).tolist()])
    return [*rows, [_BOTTOM_LINE, *(books.signs @ figures).tolist()]]


def _actuals(books, cut):
    periods = slice(cut.start, cut.known)
    return [["Line", *books.ends[periods]], *_statement(books, books.figures[:, periods])]


def _last_years_total(books, cut):
    totals = books.figures[:, cut.opening - books.year : cut.opening].sum(axis=1, keepdims=True)
    column = ["Full-year budget", *(total for _, total in _statement(books, totals))]
    return [[*row, cell] for row, cell in zip(_actuals(books, cut), column, strict=True)]


def _with_phased_budget(books, cut, budget):
    heading, *actuals = _actuals(books, cut)
    periods = books.ends[cut.opening : cut.stop]
    versions = [None, *["Actual"] * (len(heading) - 1), *["Budget"] * len(periods)]
    planned = _statement(books, budget.figures[:, cut.opening : cut.stop])
    rows = [[*actual, *plan[1:]] for actual, plan in zip(actuals, planned, strict=True)]
    return [[*heading, *periods], versions, *rows]


def _outlook(rows, books, cut):
    """The JSON's entry for each line, and then for the bottom line."""
    today = books.ends[cut.known - 1] + dt.timedelta(days=10)
    request, grid = Request(year_end=books.ends[-1].month, today=today), dense_grid("Books", rows)
    with checked_arithmetic():
        work = JOBS["outlook"].run(Inputs(clicked_workbook(grid), request), Settings())
        found = run_to_end(work).json()
    lines = {line["name"]: line for line in found["lines"]}
    entries = pd.DataFrame([lines[name] for name in (*books.names, _BOTTOM_LINE)])
    so_far = _with_bottom_line(books, books.figures[:, cut.opening : cut.known].sum(axis=1))
    entries["is_misread"] = ~np.isclose(entries["to_date"], so_far, atol=1e-6)
    return entries


def _with_bottom_line(books, values):
    return np.append(values, books.signs @ values)


def _crude_median(books, cut):
    """Of six sums for the periods to go."""
    history, to_go = books.figures[:, cut.start : cut.known], cut.stop - cut.known
    elapsed = cut.known - cut.opening
    years = history[:, :-elapsed].reshape(len(history), -1, books.year)
    so_far, last_year = history[:, -elapsed:].sum(axis=1), years[:, -1].sum(axis=1)
    gain = so_far - years[:, -1, :elapsed].sum(axis=1)
    growth = np.divide(gain, last_year, out=np.zeros(len(gain)), where=last_year != 0)
    sums = [
        years[:, -1, elapsed:].sum(axis=1) * (1 + growth),
        years[:, :, elapsed:].sum(axis=2).mean(axis=1),
        history[:, -books.year :].mean(axis=1) * to_go,
        last_year - so_far,
    ]
    for adjust in (True, False):
        models = fit_many([(line, {}) for line in history], books.year, adjust=adjust)
        sums.append([model.forecast(to_go).sum() for model in models])
    return np.median(sums, axis=0)


def _trial(books, lay_out=_actuals, rival=None, quarters=(1, 2, 3)):
    """A row for each line of each cut. Misses are over the size of the last year's figures."""
    results = []
    for cut in _cuts(books, quarters):
        found = _outlook(lay_out(books, cut), books, cut)
        rest = _with_bottom_line(books, books.figures[:, cut.known : cut.stop].sum(axis=1))
        last_year = books.figures[:, cut.known - books.year : cut.opening].sum(axis=1)
        size = np.abs(books.figures[:, cut.known - books.year : cut.known]).sum()
        found["came_to"] = found["to_date"] + rest
        found["is_bottom_line"] = found["name"] == _BOTTOM_LINE
        found["miss"] = np.abs(found["to_go"] - rest) / size
        # An 80 % range is scored by its width, plus ten times the distance to a year outside it.
        outside = (found["came_to"] - found["came_to"].clip(found["lower"], found["upper"])).abs()
        found["interval_score"] = (found["upper"] - found["lower"] + 10 * outside) / size
        for name, made in (
            ("last_year", last_year),
            ("rival", (rival or _crude_median)(books, cut)),
        ):
            found[f"{name}_miss"] = np.abs(_with_bottom_line(books, made) - rest) / size
        results.append(found)
    return pd.concat(results)


def _is_within(results, reaches=1):
    """Whether the year came within so many times the range's reach, on its side."""
    centre, slack = results["full_year"], 1e-9
    lower, upper = (centre + reaches * (results[side] - centre) for side in ("lower", "upper"))
    return results["came_to"].between(lower - slack, upper + slack)


def _sums(results, column):
    """Return the column's sum over the lines, and over the bottom lines."""
    return results.groupby("is_bottom_line")[column].sum().to_numpy()


def _ratios(results, miss, base="last_year_miss"):
    return _sums(results, miss) / _sums(results, base)


def _coverage(results, reaches=1):
    """Return the share of years within the range, for the lines and for the bottom lines."""
    marked = results.assign(is_within=_is_within(results, reaches))
    return marked.groupby("is_bottom_line")["is_within"].mean().to_numpy()


def _pair(figures, style):
    return " / ".join(format(figure, style) for figure in figures)


def _print_choices(choices):
    in_use = (method_weights._STEEPNESS, growth._STANDARD_ERRORS, covariances._UNFORESEEN_SPREADS)
    rows = [[f"Without {name}", *choice] for name, choice in choices.items()]
    rows += [["On all five", *_choose(_FILES)], ["In use", *in_use]]
    print_table("The settings chosen", ["", *Choice._fields], rows)


def _print_accuracy(title, trials):
    heading = ["Lines / bottom line", "Cuts", "Outlook", "Crude median", "80% range covers"]
    heading.append("Bottom lines beyond twice its reach")
    cuts = [results["is_bottom_line"].sum() for results in trials.values()]
    misses = np.array([[_ratios(x, "miss"), _ratios(x, "rival_miss")] for x in trials.values()])
    covered = np.array([[_coverage(x), _coverage(x, reaches=2)] for x in trials.values()])
    files = zip(trials, cuts, misses, covered, strict=True)
    average = "Average", sum(cuts), np.exp(np.log(misses).mean(axis=0)), covered.mean(axis=0)
    rows = [
        [
            name,
            count,
            _pair(own, ".3f"),
            _pair(crude, ".3f"),
            _pair(once, ".1%"),
            f"{1 - twice[1]:.1%}",
        ]
        for name, count, (own, crude), (once, twice) in (*files, average)
    ]
    print_table(f"{title}: misses, as a multiple of the rest of last year's", heading, rows)
    misread = pd.concat(trials.values()).query("is_misread")["name"].value_counts()
    for name, count in misread.items():
        print(f"\nThe year so far of {name} was misread in {count} cuts, which are counted above.")


def _print_chances(results):
    results = results.assign(is_reached=results["came_to"] >= results["budget"])
    # A year that ends exactly on its budget, as a line of nil does, is neither above nor below it.
    results = results[~np.isclose(results["came_to"], results["budget"])]
    rows = []
    for name, part in results.groupby("is_bottom_line"):
        row = ["Bottom line" if name else "Lines"]
        for chosen in (part[part["chance"] < _LOW_CHANCE], part[part["chance"] > _HIGH_CHANCE]):
            row += [len(chosen), *(f"{chosen[x].mean():.1%}" for x in ("chance", "is_reached"))]
        rows.append(row)
    heading = ["", "Under 25%", "Stated", "Came true", "Over 75%", "Stated", "Came true"]
    print_table("Chances of reaching last year's total, given as the budget", heading, rows)
    print(
        f"\nNo chance was given, as a question was open, in {results['chance'].isna().mean():.1%}."
    )


def _print_rough(sets):
    """Each year's first month or two, with nothing before them."""
    rows = []
    for name, books in sets.items():
        results = []
        for opening, months in product(range(0, len(books.ends), books.year), (1, 2)):
            cut = Cut(opening, opening, opening + months, opening + books.year)
            year = _with_bottom_line(books, books.figures[:, opening : cut.stop].sum(axis=1))
            found = _outlook(_actuals(books, cut), books, cut)
            results.append(found.assign(came_to=year, is_bottom_line=found["name"] == _BOTTOM_LINE))
        rows.append([name, len(results), _pair(_coverage(pd.concat(results)), ".1%")])
    print_table("Rough outlooks", ["Lines / bottom line", "Cuts", "80% range covers"], rows)


def _print_projection(books, budget):
    results = _trial(
        books,
        lay_out=lambda books, cut: _with_phased_budget(books, cut, budget),
        rival=lambda _, cut: budget.figures[:, cut.known : cut.stop].sum(axis=1),
        quarters=(2, 3),
    )
    if results["budget"].isna().any():
        raise RuntimeError("the budget was not read")
    heading = ["Lines / bottom line", "Cuts", "Times the remaining budget's miss", "Range covers"]
    cuts = results["is_bottom_line"].sum()
    ratios = _ratios(results, "miss", "rival_miss")
    row = ["City", cuts, _pair(ratios, ".3f"), _pair(_coverage(results), ".1%")]
    print_table("With the first quarter's projection as the budget", heading, [row])
