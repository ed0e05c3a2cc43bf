"""Arguments that several families of functions share, with their help texts."""

from typing import Annotated

Values = Annotated[object, "The series, oldest first, in one column or one row. A heading is fine."]
Actual = Annotated[object, "What happened, oldest first, in one column or one row."]
Forecasts = Annotated[
    object,
    "Each method's forecasts of the same periods, side by side. They may run further. A period "
    "with a missed forecast (a blank, a dash or #N/A) is left out of the comparison.",
]
Power = Annotated[
    object, "The power λ that figures are raised to before combining: 1 by default, 0 for logs."
]
Horizon = Annotated[object, "How many periods to forecast, up to 1,000."]
