"""Writes functions.md from the functions' signatures and docstrings. Run it after changing one."""

from itertools import groupby
from pathlib import Path

from wadecast.functions.catalogue import signature, worksheet_functions

PAGE = Path(__file__).with_name("functions.md")
FAMILIES = {
    "automatic": "One-click forecast",
    "combining": "Combinations",
    "archive": "Archives of forecasts",
    "accuracy": "Accuracy and backtests",
    "smoothing": "Brown and Wade smoothing",
    "trends": "Exponential, grey and regression models",
    "errors": "Errors",
}
OPENING = """# Function reference

<!-- Written by write_functions.py. Edit the functions' docstrings, not this page. -->

Each section ends with its functions' arguments. Those in brackets may be left out, and a blank
cell means the same. A result of several cells spills; before Excel 2021, select the cells first
and press Ctrl+Shift+Enter.
[Ranges and tables](tables.md#ranges-in-formulas) says what a range may hold.

Each but `WADECAST_WHY` is also in Python, under the same name:

```python
from wadecast.functions import WADE_FORECAST

WADE_FORECAST([15.08, 16.31, 16.44, 16.28], 0.3)
```

There they also take flat lists, numpy arrays and pandas objects. They return a float or a list of
rows, with `None` for `#N/A` and the spelling, such as `"#DIV/0!"`, for other errors in a table.
Bad input raises `wadecast.InputError`, whose `excel_error` is the error that the cell would show.
"""


def argument_rows(functions):
    """Return a row for each argument. Where its meaning varies, the row names its functions."""
    users = {}
    for function in functions:
        for argument in function.arguments:
            users.setdefault(argument.name, {}).setdefault(argument.help, []).append(function.name)
    rows = ""
    for name, meanings in users.items():
        for meaning, names in meanings.items():
            where = f" in {', '.join(names)}" if len(meanings) > 1 else ""
            rows += f"| `{name}`{where} | {meaning} |\n"
    return rows


def page():
    parts, order = [OPENING], list(FAMILIES)
    in_order = sorted(worksheet_functions(), key=lambda one: order.index(one.family))
    for family, members in groupby(in_order, key=lambda one: one.family):
        functions = list(members)
        parts.append(f"## {FAMILIES[family]}\n")
        for function in functions:
            parts += [f"### `{signature(function)}`\n", f"{function.summary}\n"]
            parts += [f"{function.details}\n"] * bool(function.details)
        parts.append(
            f"### Arguments\n\n| Name | Meaning |\n| --- | --- |\n{argument_rows(functions)}"
        )
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
