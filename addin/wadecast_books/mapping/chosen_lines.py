"""The decision on which lines a job works on."""

from dataclasses import dataclass, field

from wadecast_books.remarks import Remark


@dataclass(frozen=True)
class ForecastLine:
    """The line that holds someone's forecast of the actual."""

    name: str  # of the forecaster or the method
    line: str
    holds_errors: bool = False  # the actual less the forecast
    inducing: str | None = None  # the line of its inducing values
    is_turned: bool = False  # it is kept in the opposite sign to the actual


@dataclass(frozen=True)
class LineUsage:
    """Which lines were used, and what the user is told about that."""

    used: tuple[str, ...] = ()
    explained: frozenset[str] = frozenset()  # left out, with a remark that says why
    notes: tuple[str, ...] = ()  # these lead the notes
    remarks: tuple[Remark, ...] = ()
    assumption: str = ""  # this leads the warnings


@dataclass(frozen=True)
class ChosenLines:
    series: tuple[str, ...] = ()
    totals: tuple[str, ...] = ()  # shown with the series
    is_narrowed: bool = False  # the user named or selected the series
    driver: str | None = None
    forecasts: tuple[ForecastLine, ...] = ()
    # Pairs of a line, and the line that carries it on through periods marked as forecasts.
    continuations: tuple[tuple[str, str], ...] = ()
    usage: LineUsage = field(default_factory=LineUsage)
