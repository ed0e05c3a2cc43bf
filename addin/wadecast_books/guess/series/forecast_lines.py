"""Tells the forecasts of an actual from drivers, and from what is worked out from the two."""

from collections.abc import Callable

import numpy as np

from wadecast.errors import InputError
from wadecast.models.common import Floats
from wadecast_books import words
from wadecast_books.guess.series.chooser import LineChooser
from wadecast_books.remarks import list_of
from wadecast_books.tables.panel import Line
from wadecast_books.tables.sums import last_places
from wadecast_books.words.meanings import names_actual

# A forecast is seldom this many times larger or smaller than the actual; a driver often is.
_OTHER_SCALE = 5
_MOST_COMPARED, _SAMPLE = 30, 60
_FEWEST_COMPARED = 3  # periods, for a line to be known as a measure of error
_SLACK = 0.02  # of a measure's spread, by which a line may miss it


def find_headed_actual(chooser: LineChooser, lines: list[Line]) -> Line | None:
    """Return the line whose heading says that it is the actual."""
    named = [line for line in lines if names_actual(line.naming.label)]
    # "Actual vs budget" and "Forecast of actuals" have the word, but are something else.
    named = [line for line in named if not words.FORECAST.found_in(line.naming.label)]
    named = [line for line in named if not words.DERIVED.found_in(line.naming.label)] or named
    named = [line for line in named if words.ACTUAL.is_all_of(line.naming.label)] or named
    if len(named) > 1:
        choices = list_of([line.described for line in named])
        cure = chooser.request.cure(
            "Select the one you mean (with its forecasts)", "Name one with --actual"
        )
        raise InputError(f"More than one heading says it is the actual: {choices}. {cure}.")
    return named[0] if named else None


def leave_out_errors(
    chooser: LineChooser, lines: list[Line], actual: Line, flag: str
) -> list[Line]:
    """Return the lines less errors, variances and accuracies, known by their headings or their
    figures.
    """
    derived, suspected = _derived_lines(lines, actual)
    reason = "it is worked out from other figures"
    lines = chooser.leave_out(lines, [line for line in lines if line in derived], reason)
    cure = chooser.request.cure("rename it", f"name it with {flag}")
    reason = f"its heading suggests a variance ({cure} to use it)"
    return chooser.leave_out(
        lines, [line for line in lines if line in suspected], reason, doubtful=True
    )


def _derived_lines(lines: list[Line], actual: Line) -> tuple[set[Line], set[Line]]:
    """Return the lines that are worked out from the actual, and those that only seem so."""
    base = _sample(actual)
    samples = {line: _sample(line) for line in lines if line is not actual}
    distances = {line: _median_size(sample - base) for line, sample in samples.items()}
    sources: list[Floats] = []
    derived: set[Line] = set()
    suspected: set[Line] = set()
    # Beside "Actual growth %", such words say nothing of the other headings.
    words_tell = not words.DERIVED.found_in(actual.naming.label)
    for line in sorted(samples, key=lambda line: distances[line]):
        heading = line.naming.label
        # "VAR model" and "Budget +5%" are forecasts, as their figures show.
        near = distances[line] < _median_size(samples[line]) / 2
        if not near and any(_follows_from(samples[line], base, source) for source in sources):
            derived.add(line)
        elif not near and words_tell and words.DERIVED.found_in(heading):
            (suspected if words.FORECAST.found_in(heading) else derived).add(line)
        elif len(sources) < _MOST_COMPARED:
            sources.append(samples[line])
    return derived, suspected


def leave_out_unlikely_forecasts(
    chooser: LineChooser, lines: list[Line], actual: Line
) -> list[Line]:
    """Return the lines less those that are hardly forecasts of the actual, with a warning."""
    size = _median_size(_sample(actual))
    has_own_forecasts = sum(not line.apart for line in lines) > 2
    cure = chooser.request.cure("select it", "name it with --forecasts")
    tests: dict[str, Callable[[Line], bool]] = {
        "it stands apart from the table": lambda line: line.apart and has_own_forecasts,
        "it has few figures": lambda line: 2 * (line.count + len(line.flaws)) < actual.count,
        "its figures are of another size": lambda line: (
            size > 0
            and not size / _OTHER_SCALE <= _median_size(_sample(line)) <= size * _OTHER_SCALE
        ),
        "it is another actual": lambda line: words.ACTUAL.found_in(line.naming.label),
    }
    bounds = [
        line for line in lines if line is not actual and words.BOUND.found_in(line.naming.label)
    ]
    if len(lines) - len(bounds) > 1:  # some forecast is left
        reason = f"it is the end of a range ({cure} to use it)"
        lines = chooser.leave_out(lines, bounds, reason, doubtful=True)
    for reason, test in tests.items():
        unnamed = (
            line
            for line in lines
            if line is not actual and not words.FORECAST.found_in(line.naming.label)
        )
        unwanted = list(filter(test, unnamed))
        lines = chooser.leave_out(lines, unwanted, f"{reason} ({cure} to use it)", doubtful=True)
    return lines


def _sample(line: Line) -> Floats:
    return line.values[:: -(-len(line.values) // _SAMPLE)]


def _median_size(values: Floats) -> float:
    known = np.abs(values[np.isfinite(values)])
    return float(np.median(known)) if len(known) else 0.0


@np.errstate(divide="ignore", invalid="ignore")
def _follows_from(values: Floats, actual: Floats, forecast: Floats) -> bool:
    """Whether the values are, but for rounding and sign, a measure of the forecast's error."""
    error = actual - forecast
    shares = [
        error / actual,
        error / forecast,
        1 - np.abs(error / actual),
        forecast / actual,
        actual / forecast,
    ]
    measures = np.abs([error, error**2, *shares, *(100 * share for share in shares)])
    for measure in measures:
        known = np.isfinite(measure) & np.isfinite(values)
        if known.sum() >= _FEWEST_COMPARED and measure[known].any():
            slack = _SLACK * np.abs(measure[known] - np.median(measure[known])).max()
            slack = max(slack, rounding(values[known]))
            if np.abs(np.abs(values[known]) - measure[known]).max() <= slack < measure[known].max():
                return True
    return False


def rounding(values: Floats) -> float:
    """Return half the last decimal place that the values show."""
    return float(last_places(values[None])[0]) / 2
