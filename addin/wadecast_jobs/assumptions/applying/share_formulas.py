"""A share of another line, as a report's formula."""

from collections.abc import Sequence

from wadecast_jobs.assumptions.applying.projections import LineShare


def share_formula(line_share: LineShare, step: int, share: str, factors: Sequence[str]) -> str:
    """Return the formula for one period to come, given the cells of the line's `factors`.

    `share` is a cell or a number.
    """
    of = "*".join(factors)
    formula = f"{share}*MAX({of},0)" if line_share.only_of_gains else f"{share}*{of}"
    formula = formula.removeprefix("1*") if len(factors) > 1 else formula
    factor, amount = float(line_share.uplift.factors[step]), float(line_share.uplift.amounts[step])
    if factor != 1:
        formula += f"*{number_text(factor)}"
    if amount:
        formula += f"{'+' if amount > 0 else '-'}{number_text(abs(amount))}"
    return formula


def number_text(number: float) -> str:
    """Return the number with all the digits that Excel keeps."""
    return f"{number:.15G}"
