"""Pauses Python's collection of reference cycles, during a job or a command.

A table and its report are millions of small objects without cycles. The collector would go through
them all again and again.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def paused() -> Iterator[None]:
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
