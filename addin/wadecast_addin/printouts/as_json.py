"""What all results as JSON share. Later releases may add keys, but not change them."""

import datetime as dt
import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wadecast_addin.tables.mapping.model import Question
from wadecast_addin.tables.picks.model import Source

Document = dict[str, Any]


def dumped(document: Document) -> str:
    # All ASCII, so that it survives any console's code page.
    return json.dumps(_plain(document), indent=2, allow_nan=False)


def source_keys(source: Source) -> Document:
    return {
        "sheet": source.sheet,
        "range": source.address,
        "warnings": source.warnings,
        "notes": source.notes,
    }


def question_keys(questions: Sequence[Question]) -> list[Document]:
    return [{"about": x.about, "question": x.question, "choices": x.choices} for x in questions]


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _plain(one) for key, one in value.items()}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [_plain(one) for one in value]
    return value.isoformat() if isinstance(value, dt.date) else value
