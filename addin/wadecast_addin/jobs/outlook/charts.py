"""The outlook's two charts, drawn from formulas over the statement so that they follow it."""

import math

import numpy as np

from wadecast_addin.jobs.outlook.analysis import OutlookResult
from wadecast_addin.jobs.outlook.statement import Statement
from wadecast_addin.jobs.outlook.verdict import contributions
from wadecast_addin.reports.charts import Chart, Trace
from wadecast_addin.reports.page import Page
from wadecast_addin.reports.styles import GREY, NAVY, ORANGE, PALETTE
from wadecast_addin.tables.panel import Measure

HEIGHT = 286
_MOST_STEPS = 6
_BETTER, _WORSE, _ENDS = "#8CC5A2", "#E9A19B", "#A9BEDA"


def course_chart(page: Page, result: OutlookResult, statement: Statement) -> Chart:
    top, elapsed, course = result.headline, result.elapsed, result.course
    is_flow, count = top.account.line.measure is Measure.FLOW, len(result.periods)
    row, numbers = statement.rows[top.name], statement.numbers(top)
    base, name = (
        (course.budget, "Budget") if result.against_budget else (course.last_year, "Last year")
    )
    if base is None and is_flow and not math.isnan(result.base(top)):
        base, name = np.full(count, result.base(top) / count), f"{name}, spread evenly"
    page.section("Chart data: through the year")
    block = page.table(
        ["Period", "Actual", "Forecast", name, "Low", f"{100 * result.level:g} % range"], count
    )
    block.put_labels(result.periods)
    reached = np.nancumsum(top.values) if is_flow else top.values
    for at, value in enumerate(reached.tolist()):
        cells = (
            statement.block.along(row, 1, at + 1) if is_flow else statement.block.at(row, 1 + at)
        )
        # The last actual starts the forecast too, so that the lines join.
        for column in [1] * (at < elapsed) + [2] * (at >= elapsed - 1):
            block.put(at, column, value, numbers, f"SUM({cells})")
        if base is not None:
            block.put(at, 3, base[: at + 1].sum() if is_flow else base[at], numbers)
        low, high = (
            (value, value)
            if at < elapsed
            else (course.lower[at - elapsed], course.upper[at - elapsed])
        )
        block.put_row(at, 4, (low, high - low), numbers)

    def trace(column: int, colour: str = NAVY, dash: str = "solid") -> Trace:
        return Trace(
            block.row(-1, column),
            block.column(0),
            block.column(column),
            colour,
            2,
            dash,
            count == 1,
        )

    traces = (
        [trace(1)] * bool(elapsed)
        + [trace(2, ORANGE)]
        + [trace(3, GREY, "dash")] * (base is not None)
    )
    title = f"{'Cumulative' if is_flow else 'By period'}: {top.name} (with its range)"
    return Chart(
        "line",
        title,
        traces,
        HEIGHT,
        y_axis={"num_format": numbers.code},
        band=(trace(4), trace(5)),
    )


def bridge_chart(page: Page, result: OutlookResult, statement: Statement) -> Chart | None:
    """Stacked columns on an unseen base, as Excel before 2016 has no waterfall."""
    top, numbers = result.headline, statement.numbers(result.headline)
    base_name = "Budget" if result.against_budget else "Last year"
    start = result.base(top)
    if math.isnan(start):
        return None
    every = contributions(result)
    steps: list[tuple[str, float, str]] = [
        (
            line.name,
            sign * (line.full_year - result.base(line)),
            f"{sign}*{statement.cell(line, 'Variance')}".removeprefix("1*"),
        )
        for line, sign in every[:_MOST_STEPS]
    ]
    rest = top.full_year - start - sum(step for _, step, _ in steps)
    has_rest = len(every) > len(steps) or abs(rest) > 1e-9 * abs(start) or not steps
    count = len(steps) + has_rest + 2
    page.section("Chart data: the bridge")
    heads = [
        "Step",
        "Change",
        "Reached",
        "Base",
        "Total",
        "Up",
        "Up below 0",
        "Down",
        "Down below 0",
    ]
    block = page.table(heads, count)
    others = f"-SUM({block.down(1, slice(1, len(steps) + 1))})" * bool(steps)
    steps += [
        ("Other" if steps else "Variance", rest, statement.cell(top, "Variance") + others)
    ] * has_rest
    for row, name, value, heading in (
        (0, base_name, start, base_name),
        (count - 1, "Outlook", top.full_year, "Full year"),
    ):
        block.put(row, 0, name)
        for column in (2, 4):
            block.put(row, column, value, numbers, statement.cell(top, heading))
    reached = [start]
    for row, (name, step, formula) in enumerate(steps, 1):
        reached.append(reached[-1] + step)
        change, ends = block.at(row, 1), block.down(2, slice(row - 1, row + 1))
        low, high = sorted(reached[-2:])
        block.put(row, 0, name)
        block.put(row, 1, step, numbers, formula)
        block.put(row, 2, reached[-1], numbers, f"{block.at(row - 1, 2)}+{change}")
        block.put(
            row, 3, max(low, 0) + min(high, 0), numbers, f"MAX(MIN({ends}),0)+MIN(MAX({ends}),0)"
        )
        above = max(high, 0) - max(low, 0), f"MAX({ends},0)-MAX(MIN({ends}),0)"
        below = min(low, 0) - min(high, 0), f"MIN({ends},0)-MIN(MAX({ends}),0)"
        for column, (value, part) in enumerate((above, below, above, below), 5):
            rises = column < 7
            block.put(
                row,
                column,
                value * ((step > 0) == rises),
                numbers,
                f"({part})*({change}{'>' if rises else '<='}0)",
            )
    up, down = (_BETTER, _WORSE)[:: top.direction] if top.direction else (PALETTE[0],) * 2
    code = numbers.code
    looks = (
        (3, "", ""),
        (4, _ENDS, f"{code};-{code};"),
        (5, up, f"+{code};;"),
        (6, up, f";+{code};"),
        (7, down, f"-{code};;"),
        (8, down, f";-{code};"),
    )
    traces = [
        Trace(block.row(-1, at), block.column(0), block.column(at), colour, labels=labels)
        for at, colour, labels in looks
    ]
    title = f"From {base_name.lower()} to outlook"
    return Chart("column", title, traces, HEIGHT, y_axis={"num_format": code, **_zoom(reached)})


def _zoom(reached: list[float]) -> dict[str, float]:
    """Steps of a few percent would be slivers on an axis from zero. It leaves room for changes."""
    low, high = min(reached), max(reached)
    near, span = min(abs(low), abs(high)), high - low
    if low * high <= 0 or near < 4 * span or span < 1e-6 * near:
        return {}
    step = 10.0 ** math.floor(math.log10(span))
    edge = math.floor((near - 2 * span) / step) * step
    return {"min": edge} if low > 0 else {"max": -edge}
