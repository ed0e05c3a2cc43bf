"""Python's part in the Office add-in: its formulas, and all that it does to the open workbook.

The script begins a task by name. Each reply is then either the task's result or a request to
Excel, with whose answer the script resumes the task.
"""

from collections.abc import Callable, Coroutine, Generator
from typing import Any
from uuid import uuid4

from wadecast.errors import InputError
from wadecast_addin.browser.office.excel import ExcelError
from wadecast_addin.browser.office.formulas import calculate

_Task = Coroutine[Any, Any, Any]
_Reply = Generator[str, None, dict[str, Any]]  # yields progress
_waiting: dict[str, _Task] = {}


def _begin(task: str, details: dict[str, Any]) -> _Reply:
    work = _task_named(task)(**details)
    return _advance(work, lambda: work.send(None))


def _resume(key: str, answer: object = None, error: dict[str, str] | None = None) -> _Reply:
    work = _waiting.pop(key, None)
    if work is None:
        raise InputError("Python was restarted while it worked. Press the button again.")
    return _advance(work, lambda: work.throw(ExcelError(**error)) if error else work.send(answer))


def _advance(work: _Task, step: Callable[[], Any]) -> _Reply:
    try:
        operation, arguments = step()
        while operation == "progress":
            yield arguments[0]
            operation, arguments = work.send(None)
    except StopIteration as done:
        return {"result": done.value}
    key = uuid4().hex
    _waiting[key] = work
    return {"key": key, "operation": operation, "arguments": arguments}


def _task_named(name: str) -> Callable[..., _Task]:
    if name == "calculate":
        return calculate
    # The jobs are slow to import, and formulas need none.
    from wadecast_addin.browser.office import adding, checking, reading, repairing

    tasks: dict[str, Callable[..., _Task]] = {
        "read": reading.take_snapshot,
        "add": adding.add_sheet,
        "repair": repairing.repair_formulas,
        "check": checking.check_set_up,
    }
    return tasks[name]


def _open(snapshot: dict[str, Any]) -> object:
    from wadecast_addin.browser import books
    from wadecast_addin.browser.office.reading import has_1904_dates, workbook_of

    return books.hold(workbook_of(snapshot), date_1904=has_1904_dates(snapshot["book"]))


ACTIONS: dict[str, Callable[..., object]] = {"begin": _begin, "resume": _resume, "open": _open}
