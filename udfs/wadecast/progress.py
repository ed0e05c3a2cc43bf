"""Long work is a generator that yields its progress, and returns its result."""

from collections.abc import Callable, Generator
from typing import TypeVar

_Progress = TypeVar("_Progress")
_Result = TypeVar("_Result")


def run_to_end(
    work: Generator[_Progress, None, _Result], show: Callable[[_Progress], None] = lambda _: None
) -> _Result:
    while True:
        try:
            show(next(work))
        except StopIteration as finished:
            result: _Result = finished.value
            return result
