"""Lines that their formulas make a share of another line, or a volume times its price.

Each is held against the figures.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wadecast.cells.values import quoted
from wadecast_books.cells import Cell
from wadecast_books.guess.sums.share_rates import STEADY_PERIODS, Observation, latest_rate
from wadecast_books.line_kind import LineKind
from wadecast_books.sheets.formulas.multiples import (
    NIL,
    UNKNOWN_RATE,
    Multiple,
    factors_in,
    multiple_in,
    proportion,
)
from wadecast_books.sheets.formulas.parsing import FormulaError
from wadecast_books.sheets.grid import Grid
from wadecast_books.tables.definitions import Share
from wadecast_books.tables.panel import NOWHERE, Line, Measure, Role
from wadecast_books.tables.sums import last_places, leads_back
from wadecast_books.tables.trees import Tree

_PERIODS_READ = 13  # enough months to see a rate that comes round each year
_FEWEST_AGREEING = 2  # of the latest few periods, since one formula alone may be an estimate
_MANY_UNITS = 3
_A_PRICE = "Another line's formula multiplies by it, so it is a price or a rate, and is not summed."
_ROUNDINGS_IN_A_SUM = 3  # a quarter's figure has those of its months


class _Claim(NamedTuple):
    """What one period's formula says."""

    base: int  # the place of the other line
    factor: float | None  # None if the rate is on another sheet, or has a name
    only_of_gains: bool
    rounded_to: float


def mark_shares(lines: Sequence[Line], grid: Grid) -> list[Line]:
    """Return the lines, each with the share that its formulas make it of another.

    They already have their parts, measures and kinds, and no figures after the last actual.
    """
    if not any(map(_may_be_a_share, lines)) or not grid.details().formulas:
        return list(lines)
    formulas = _Formulas(lines, grid)
    shares = {
        place: share
        for place, line in enumerate(lines)
        if _may_be_a_share(line) and (share := _share_or_product(place, lines, formulas))
    }
    marked, prices = list(lines), set[str]()
    for place, share in _without_circles(shares, lines).items():
        factors = " times ".join(map(quoted, (share.of, *share.prices)))
        made = factors if share.prices else f"a share of {factors}"
        why = f"{lines[place].why} Its formula makes it {made}."
        marked[place] = replace(lines[place], definition=share, why=why.strip())
        prices.update(share.prices)
    # Its figures may have passed for a ratio of the very line that is worked out from it.
    return [
        replace(line, definition=None, measure=Measure.RATIO, kind=LineKind.OTHER, why=_A_PRICE)
        if line.name in prices
        else line
        for line in marked
    ]


def _is_an_amount(line: Line) -> bool:
    return line.role is Role.HISTORY and line.measure is not Measure.RATIO


def _may_be_a_share(line: Line) -> bool:
    is_worked_out = line.parts or line.is_total or line.roll
    return _is_an_amount(line) and not (is_worked_out or line.left_out or line.summed_in)


def _latest_periods(line: Line) -> list[int]:
    """Return the periods in which the line has a figure, the newest first."""
    periods: list[int] = np.flatnonzero(~np.isnan(line.values))[::-1][:_PERIODS_READ].tolist()
    return periods


def _is_steady(line: Line) -> bool:
    observations = [
        Observation(float(line.values[period]), 1.0) for period in _latest_periods(line)
    ]
    return latest_rate(observations) is not None


def _movement(line: Line) -> float:
    """Return how much the line has changed from period to period of late, for its size."""
    figures = line.values[_latest_periods(line)]
    return float(np.abs(np.diff(figures)).sum() / (np.abs(figures).sum() or 1.0))


class _Formulas:
    """A sheet's formulas, in terms of its lines."""

    def __init__(self, lines: Sequence[Line], grid: Grid) -> None:
        self._lines, self._grid, self._texts = lines, grid, grid.details().formulas
        self._line_in = {
            (row, column): (place, period)
            for place, line in enumerate(lines)
            if line.role is Role.HISTORY
            for period, (row, column) in enumerate(line.cells.tolist())
            if row != NOWHERE
        }
        tree, place_of = Tree(lines), {line.name: place for place, line in enumerate(lines)}
        self._leaves = [
            {place_of[leaf.name]: weight for leaf, weight in tree.leaves(line).items()}
            for line in lines
        ]
        self._totals_of: dict[frozenset[int], list[int]] = {}
        for place, line in enumerate(lines):
            if line.parts:
                self._totals_of.setdefault(frozenset(self._leaves[place]), []).append(place)

    def has_formula(self, line: Line, period: int) -> bool:
        return _cell_of(line, period) in self._texts

    def is_as_written(self, line: Line, period: int) -> bool:
        """Whether a figure is its cell's, and not summed or taken from a year to date."""
        return bool(self._grid.value_at(_cell_of(line, period)) == line.values[period])

    def prices(self, place: int, period: int) -> list[int]:
        """Return the prices or rates among the lines that a period's formula multiplies by.

        Where no label tells which of the factors is the volume, it is the one that moves most.
        """
        cells = factors_in(self._texts[_cell_of(self._lines[place], period)])
        found = (self._line_in[cell] for cell in cells if cell in self._line_in)
        factors = [other for other, its_period in found if its_period == period]
        lines, product = self._lines, self._lines[place]
        prices = [other for other in factors if self._may_be_a_price(lines[other], product, period)]
        amounts = [other for other in factors if _is_an_amount(lines[other])]
        if amounts and set(amounts) <= set(prices):
            prices.remove(max(amounts, key=lambda other: _movement(lines[other])))
        return prices

    def _may_be_a_price(self, line: Line, product: Line, period: int) -> bool:
        is_quotient = line.ratio and "/" in self._texts.get(_cell_of(line, period), "")
        if line.parts or is_quotient or line.left_out or line.measure.is_balance:
            return False
        # A name such as Fee suggests income, but its size beside the product shows a price.
        is_small = _MANY_UNITS * abs(line.total) < abs(product.total)
        return not line.kind.effect or (is_small and not line.is_kind_stated)

    def claim(self, place: int, period: int, prices: Collection[int]) -> _Claim | None:
        """Return what a period's formula says, with each of the `prices` taken as 1."""
        text = self._texts.get(_cell_of(self._lines[place], period))
        if text is None:
            return None
        mentioned: set[int] = set()

        def read(rates: Collection[int]) -> Multiple | None:
            def content(cell: Cell) -> Multiple:
                if cell not in self._line_in:
                    return self._number(cell)
                other, its_period = self._line_in[cell]
                if other in prices:
                    return Multiple(1.0)
                if other in rates or not _is_an_amount(self._lines[other]):
                    return self._number(cell)
                mentioned.add(other)
                if other == place or its_period != period:
                    raise FormulaError
                return Multiple(1.0, {other: 1.0})

            return multiple_in(text, self._grid.sheet, content)

        if multiple := read(rates=()):
            return self._of_one_line(multiple)
        # A row of rates may not be headed as one.
        steady = {other for other in mentioned - {place} if _is_steady(self._lines[other])}
        multiple = read(rates=steady) if steady else None
        return self._of_one_line(multiple) if multiple else None

    def factors(
        self, place: int, base: int, periods: Sequence[int], prices: Collection[int]
    ) -> dict[int, float | None]:
        """Return the factor in each period whose formula makes the line a share of the `base`."""
        return {
            period: claim.factor
            for period in periods
            if (claim := self.claim(place, period, prices)) and claim.base == base
        }

    def _number(self, cell: Cell) -> Multiple:
        value = self._grid.value_at(cell)
        if value is None or value == "":
            return NIL
        return Multiple(float(value)) if isinstance(value, (int, float)) else UNKNOWN_RATE

    def _of_one_line(self, multiple: Multiple) -> _Claim | None:
        for base, ratio in self._lines_in_proportion(multiple.terms):
            line = self._lines[base]
            is_forecast = not line.left_out and (line.parts or not line.is_total)
            if is_forecast and (ratio > 0 or not multiple.only_of_gains):
                return _Claim(
                    base=base,
                    factor=multiple.factor * ratio if multiple.is_known else None,
                    only_of_gains=multiple.only_of_gains,
                    rounded_to=multiple.rounded_to,
                )
        return None

    def _lines_in_proportion(self, terms: Mapping[int, float]) -> list[tuple[int, float]]:
        """Return the only term, or else the totals of just those terms, each with its weight."""
        if len(terms) == 1:
            return list(terms.items())
        leaves: dict[int, float] = {}
        for term, weight in terms.items():
            for leaf, sign in self._leaves[term].items():
                leaves[leaf] = leaves.get(leaf, 0.0) + weight * sign
        leaves = {leaf: weight for leaf, weight in leaves.items() if weight}
        return [
            (total, ratio)
            for total in self._totals_of.get(frozenset(leaves), ())
            if (ratio := proportion(leaves, self._leaves[total]))
        ]


def _cell_of(line: Line, period: int) -> Cell:
    row, column = line.cells[period].tolist()
    return row, column


def _share_or_product(place: int, lines: Sequence[Line], formulas: _Formulas) -> Share | None:
    """Return what the newest formula states. A steady rate on money is no price: it just holds."""
    recent = _latest_periods(lines[place])[:STEADY_PERIODS]
    newest = next((period for period in recent if formulas.has_formula(lines[place], period)), None)
    if newest is None:
        return None
    share, prices = _share_of(place, lines, formulas, newest, ()), formulas.prices(place, newest)
    if not prices or (share and next(line for line in lines if line.name == share.of).kind.effect):
        return share
    return _share_of(place, lines, formulas, newest, prices) or share


def _share_of(
    place: int, lines: Sequence[Line], formulas: _Formulas, newest: int, prices: Sequence[int]
) -> Share | None:
    """Return the share that the `newest` formula states, if the figures have followed it."""
    line = lines[place]
    periods = _latest_periods(line)
    recent = periods[:STEADY_PERIODS]
    if (claim := formulas.claim(place, newest, prices)) is None:
        return None
    base = lines[claim.base]
    if _has_stopped(line, base, periods[0]):
        return None
    factors = formulas.factors(place, claim.base, periods, prices)
    is_as_written = formulas.is_as_written(line, newest) and formulas.is_as_written(base, newest)
    base = replace(
        base, values=math.prod((lines[price].values for price in prices), start=base.values)
    )
    slack = max(claim.rounded_to, float(last_places(line.values[None, periods])[0]))
    if not is_as_written:
        slack *= _ROUNDINGS_IN_A_SUM
    only_of_gains = claim.only_of_gains and not _follows_a_loss(line, base, list(factors))
    seen = _observations(line, base, periods, slack, only_of_gains=only_of_gains)
    factor = _factor(claim, factors, seen, is_as_written=is_as_written)
    if not factor:
        return None
    fits = {period: seen[period].fits(factor) for period in recent}
    if not _is_borne_out(fits, newest, with_formula=factors):
        return None
    names = tuple(lines[price].name for price in prices)
    return Share(of=base.name, factor=factor, only_of_gains=only_of_gains, prices=names)


def _observations(
    line: Line, base: Line, periods: Sequence[int], slack: float, *, only_of_gains: bool
) -> dict[int, Observation]:
    bases = np.nan_to_num(base.values).clip(min=0 if only_of_gains else -math.inf)
    return {
        period: Observation(float(line.values[period]), float(bases[period]), slack)
        for period in periods
    }


def _is_borne_out(fits: Mapping[int, bool], newest: int, with_formula: Collection[int]) -> bool:
    """Whether the rate fits from the `newest` formula on, and enough recent periods agree."""
    if not all(fits[period] for period in fits if period >= newest):
        return False
    agreeing = sum(period in with_formula or fits[period] for period in fits)
    return agreeing >= min(_FEWEST_AGREEING, len(fits))


def _has_stopped(line: Line, base: Line, last: int) -> bool:
    """Whether the line is blank after its last figure, though its base goes on."""
    later = range(last + 1, len(line.values))
    return any(base.values[period] > 0 and period not in line.flaws for period in later)


def _follows_a_loss(line: Line, base: Line, periods: Sequence[int]) -> bool:
    """Whether the line changes sign with its base, as when tax is given back after a loss."""
    figures, bases = np.nan_to_num(line.values[periods]), np.nan_to_num(base.values[periods])
    return bool(figures[bases < 0].sum() * figures[bases > 0].sum() < 0)


def _factor(
    newest: _Claim,
    factors: Mapping[int, float | None],
    seen: Mapping[int, Observation],
    *,
    is_as_written: bool,
) -> float | None:
    """Return the formulas' own rate, or else that of the figures; None if it is not steady."""
    if newest.factor is None:
        telling = [seen[period] for period in factors if seen[period].base]
        return latest_rate(telling, may_be_new=is_as_written)
    stated = [Observation(factor, 1.0) for factor in factors.values() if factor is not None]
    return None if latest_rate(stated) is None else newest.factor


def _without_circles(shares: Mapping[int, Share], lines: Sequence[Line]) -> dict[int, Share]:
    place_of = {line.name: place for place, line in enumerate(lines)}
    sources = {
        place: {
            place_of[name]: 1 for name in (*line.parts, *(line.roll.flows if line.roll else ()))
        }
        for place, line in enumerate(lines)
    }
    sources |= {place: {place_of[share.of]: 1} for place, share in shares.items()}
    return {
        place: share
        for place, share in shares.items()
        if not leads_back(place, sources[place], sources)
    }
