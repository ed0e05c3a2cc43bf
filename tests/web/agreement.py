"""Actions whose results are compared between the browser and CPython.

The browser gets this file as a module of wadecast_addin.browser, so it imports no test code.
"""

import json

from wadecast import functions
from wadecast_addin.browser.books import run_job
from wadecast_addin.browser.choices import Choices
from wadecast_jobs.printouts.as_json import to_json


def _job(job):
    outcome = yield from run_job(Choices(job), job)
    return json.loads(to_json(outcome.json()))


ACTIONS = {"job": _job, "function": lambda name, arguments: getattr(functions, name)(**arguments)}
