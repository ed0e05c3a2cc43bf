"""The Fit and combine report: three models with their checks, and then the Combine report."""

import math

from wadecast_jobs.combine.page import add_combination
from wadecast_jobs.combine.verdict import plain_verdict, titled
from wadecast_jobs.fit.analysis import FITTED_ON_ALL, FitResult
from wadecast_jobs.reports.page import Block, Page
from wadecast_jobs.reports.styles import PERCENT, WEIGHT, NumberFormat, format_for

_RATE = NumberFormat("0.0000000", ".7f")
_FORMATS = {
    "MAPE": PERCENT,
    **dict.fromkeys(("R2", "Relevancy", "C", "p", "p intercept", "p slope"), WEIGHT),
}
_SIGNIFICANT = 0.05


def fit_page(result: FitResult) -> Page:
    page, combined = Page("Fit and combine"), result.combined
    title = titled("Three models, combined", combined)
    page.add_opening(title, plain_verdict(combined), combined.comparison.source)
    page.add_text(FITTED_ON_ALL)
    cells: dict[tuple[str, str], str] = {}
    workings = add_combination(page, combined, lambda: cells.update(_add_models(page, result)))

    page.section("What the models were fitted on")
    headings = [
        combined.comparison.calendar.heading,
        "t",
        *([result.driver_name] if result.driver_name else []),
    ]
    inputs = page.table(headings, len(result.x))
    inputs.put_labels(combined.comparison.calendar.labels)
    drivers = format_for(result.x)
    for row, x in enumerate(result.x.tolist()):
        inputs.put(row, 1, row + 1)
        if result.driver_name:
            inputs.put(row, 2, x, drivers)
    _put_model_formulas(workings.data, inputs, cells, result)
    return page


def _add_models(page: Page, result: FitResult) -> dict[tuple[str, str], str]:
    """Add the table of statistics, and return each one's cell by model and name."""
    driver = result.driver_name or "t"
    page.section(
        "The models and their checks",
        f"Exponential: a·e^(b·t). Regression: Intercept + Slope × {driver}. Grey: GM(1,1), with "
        "the checks of Wang, Wang and Zhang (2014). t counts the periods from 1.",
    )
    entries = [
        (model, name, value)
        for model, statistics in result.statistics.items()
        for name, value in statistics.items()
        if name != "Checks passed"
    ]
    tests = {
        ("Grey", check.name): (
            f"{'above' if check.high_is_good else 'below'} {check.limit:g}",
            check.passed,
        )
        for check in result.checks
    }
    line = result.statistics["Regression"]
    # Neither an exact line nor a constant series has a p-value. Only the line has a slope.
    has_slope = line["p slope"] < _SIGNIFICANT or math.isclose(line["R2"], 1)
    tests["Regression", "p slope"] = f"below {_SIGNIFICANT}", has_slope
    block = page.table(["Statistic", "Value", "Should be", "Check"], len(entries))
    for row, (model, name, value) in enumerate(entries):
        block.put(row, 0, f"{model}: {name.replace('R2', 'R²')}")
        numbers = _FORMATS.get(
            name, _RATE if 1e-4 < abs(value) < 1 else format_for([value], compact=True)
        )
        block.put(row, 1, "n/a" if math.isnan(value) else value, numbers)
        wanted, passed = tests.get((model, name), (None, False))
        block.put(row, 2, wanted)
        block.put(row, 3, wanted and ("passed" if passed else "failed"))
    return {(model, name): block.fixed(row, 1) for row, (model, name, _) in enumerate(entries)}


def _put_model_formulas(
    data: Block, inputs: Block, cells: dict[tuple[str, str], str], result: FitResult
) -> None:
    amounts = format_for(result.combined.forecasts)
    a, b, first = cells["Grey", "a"], cells["Grey", "b"], data.fixed(0, 1)
    for row in range(data.height):
        t, x = inputs.at(row, 1), inputs.at(row, 2 if result.driver_name else 1)
        # 2·sinh(a/2)/a is 1 as a → 0, where the textbook form loses every digit.
        grey = f"({b}-{a}*{first})*IF({a}=0,1,2*SINH({a}/2)/{a})*EXP(-{a}*({t}-1.5))"
        formulas = (
            f"{cells['Exponential', 'a']}*EXP({cells['Exponential', 'b']}*{t})",
            f"{cells['Regression', 'Intercept']}+{cells['Regression', 'Slope']}*{x}",
            grey if row else first,
        )
        for column, (values, formula) in enumerate(
            zip(result.fitted.values(), formulas, strict=True), 2
        ):
            data.put(row, column, values[row], amounts, formula)
