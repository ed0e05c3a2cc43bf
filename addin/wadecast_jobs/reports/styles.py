"""How reports and templates look."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from wadecast.models.common import Floats
from wadecast_jobs.reports.wording import decimals_for

NAVY, ORANGE, GREY, PALE = "#1F3A5F", "#D9730D", "#5F6B7A", "#DCE6F2"
RED, GREEN = "#B3261E", "#23703F"
# For the single methods: quieter than the actual and the combination.
PALETTE = ("#5B9BD5", "#70AD87", "#A58FC9", "#C9A227", "#4DB6C4", "#D98BA3")

_CELL = {"valign": "vcenter", "bottom": 1, "bottom_color": "#E3E7ED"}
_PROSE = {"text_wrap": True, "valign": "vcenter", "align": "left"}
_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, **_PROSE}
_ASIDE = {**_CELL, "align": "right", "font_size": 9, "font_color": GREY, "shrink": True}
_PROJECTED = {"italic": True, "bg_color": "#FDF1E3"}
_ASKED = "#FDE3DF"
_TOTAL = {"bold": True, "top": 1, "top_color": "#9AA7B8"}
_INPUT = {
    "font_color": "#0000FF",
    "bg_color": "#FFFBE6",
    "border": 1,
    "border_color": "#D8CFA8",
    "text_wrap": True,
    "valign": "vcenter",
}
LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18, "font_color": NAVY, **_PROSE},
    "answer": {"bold": True, "font_size": 13, "font_color": NAVY, "bg_color": PALE, **_PROSE},
    "section": {"bold": True, "font_size": 13, "font_color": NAVY, **_PROSE, "valign": "bottom"},
    "prose": _PROSE,
    "remark": {"font_color": GREY, **_PROSE},
    "link": {"bold": True, "font_color": "#0563C1", "underline": 1, **_PROSE},
    "warning": {"font_color": "#7A4B00", "bg_color": "#FFF4D6", **_PROSE},
    "question": {"bold": True, "font_color": "#7A1F16", "bg_color": _ASKED, **_PROSE},
    "corner": _HEADING,
    "heading": {**_HEADING, "align": "right", "left": 1, "left_color": "#7F93AD"},
    "label": {**_CELL, **_PROSE},
    "cell": {**_CELL, "align": "right"},
    "chosen label": {**_CELL, **_PROSE, "bold": True, "bg_color": PALE},
    "chosen": {**_CELL, "align": "right", "bold": True, "bg_color": PALE},
    "asked label": {**_CELL, **_PROSE, "bg_color": _ASKED},
    "asked cell": {**_CELL, "align": "right", "bg_color": _ASKED, "indent": 1},
    "inset heading": {**_HEADING, "align": "right", "indent": 1},
    "inset cell": {**_CELL, "align": "right", "indent": 1},
    "reason": {**_CELL, **_PROSE, "font_color": GREY},
    "unseen": {},
    "group": {"bold": True, "font_color": NAVY, "valign": "vcenter"},
    "aside": _ASIDE,
    "running aside": {"indent": 1, "valign": "vcenter"},  # text that runs on over empty cells
    "projected aside": {**_ASIDE, **_PROJECTED},
    "later": {**_CELL, "align": "right", "italic": True},
    "projected": {**_CELL, "align": "right", **_PROJECTED},
    "total label": {**_CELL, **_PROSE, **_TOTAL},
    "total cell": {**_CELL, "align": "right", **_TOTAL},
    "total later": {**_CELL, "align": "right", "italic": True, **_TOTAL},
    "total projected": {**_CELL, "align": "right", **_PROJECTED, **_TOTAL},
    "input": _INPUT,
    "left input": {**_INPUT, "align": "left"},
}


@dataclass(frozen=True)
class NumberFormat:
    """Excel's format code, and Python's for the same text, by which columns are sized."""

    code: str
    spec: str
    divisor: float = 1.0  # 1,000 for a code that shows thousands


GENERAL = NumberFormat("General", ".10g")
TEXT = NumberFormat("@", "")
WHOLE = NumberFormat("0", ".0f")
PERCENT = NumberFormat("0.00%", ".2%")
SHORT_PERCENT = NumberFormat("0.0%", ".1%")
SIGNED_PERCENT = NumberFormat("+0.0%;-0.0%;0.0%", "+.1%")
AMOUNT = NumberFormat("#,##0.00", ",.2f")
WHOLE_AMOUNT = NumberFormat("#,##0", ",.0f")
MONTH = NumberFormat("mmm yyyy", "%b %Y")
DAY = NumberFormat("yyyy-mm-dd", "%Y-%m-%d")
WEIGHT = NumberFormat("0.0000", ".4f")
SCIENTIFIC = NumberFormat("0.000E+00", ".3e")
_SHOWN_WHOLE = 100


def format_at_a_glance(value: float) -> NumberFormat:
    """Return a format without decimals, unless the figure is small."""
    return format_for([value]) if abs(value) < _SHOWN_WHOLE else WHOLE_AMOUNT


def format_for(values: Floats | Iterable[float], *, compact: bool = False) -> NumberFormat:
    """Return a format with the decimals that suit the figures' typical size.

    `compact` is for squares and the like, which must not widen every column.
    """
    sizes = np.abs(
        values if isinstance(values, np.ndarray) else np.array(list(values), dtype=float)
    )
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    sizes = sizes[sizes > 1e-12 * sizes.max(initial=0)]
    places = decimals_for(median(sizes.tolist())) if len(sizes) else 0
    if places is None or sizes.max(initial=0) >= (1e10 if compact else 1e15):
        return SCIENTIFIC
    decimals = "." + "0" * places if places else ""
    return NumberFormat(f"#,##0{decimals}", f",.{places}f")
