"""What a user may choose, from the ribbon's boxes or the command line's flags."""

from collections.abc import Mapping
from dataclasses import dataclass

from wadecast.cells import options
from wadecast.limits import MAX_HORIZON
from wadecast.models.automatic.forecaster import Limits
from wadecast.models.automatic.intervals import DEFAULT_LEVEL
from wadecast.models.automatic.pool import LONGEST_SEASON
from wadecast_books import Calendar

_HORIZON_WITHOUT_SEASON = 3


@dataclass(frozen=True)
class Settings:
    power: float = 1.0
    m: int | None = None
    horizon: int | None = None
    season: int | None = None
    level: float | None = None  # each job has a default of its own
    limits: Limits = Limits()  # noqa: RUF009
    adjust: bool = True
    omitted_weights: str | None = (
        None  # the weights to leave out of a printout: "fixed" or "induced"
    )
    own_forecast: bool = True  # whether Wadecast's forecast joins an archive's
    # Either narrows an archive to the full report on one line.
    line: str | None = None
    lead: int | None = None

    def horizon_for(self, calendar: Calendar) -> int:
        """Return the horizon that was chosen, or else one cycle and at least three periods."""
        return self.horizon or max(self.season or calendar.season or 0, _HORIZON_WITHOUT_SEASON)


def read_settings(typed: Mapping[str, object]) -> Settings:
    """Return the settings from typed text, by the rules for the same arguments in a formula."""
    return Settings(
        power=options.power(typed.get("power")),
        m=options.optional_count("m", typed.get("m")),
        horizon=options.optional_count("horizon", typed.get("horizon"), MAX_HORIZON),
        season=options.optional_count("season", typed.get("season"), LONGEST_SEASON),
        level=None
        if options.is_omitted(typed.get("level"))
        else options.level(typed["level"], DEFAULT_LEVEL),
        limits=Limits(*options.limits(typed.get("floor"), typed.get("cap"))),
        adjust=not typed.get("no_adjust"),
        omitted_weights={"yes": "fixed", "no": "induced"}.get(str(typed.get("induced"))),
        own_forecast=not typed.get("no_own_forecast"),
        line=str(typed.get("line") or "").strip() or None,
        lead=None
        if options.is_omitted(typed.get("lead"))
        else options.whole_number("lead", typed["lead"], None, 0),
    )
