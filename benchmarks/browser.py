"""The site in Chromium, beside the same Python in CPython. It needs what tests/web needs.

Times are processor time. Chromium's is that of all its processes, so it takes in the drawing.
The sample's are medians of five.
"""

import itertools
import json
import shutil
import statistics
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from addin.web.build import build_site
from addin.web.serving import local_server
from benchmarks.common import duration, print_table
from tests.samples import write_csv, write_xlsx
from wadecast_addin.browser import bridge

_SAMPLE = Path(__file__).parents[1] / "workbook_templates" / "outlook.xlsx"
_ROUNDS, _LEDGER_ROWS = 5, 100_000
_WATCH_PAUSES = """() => {
    window.longestPause = 0;
    let last = performance.now();
    clearInterval(window.watch);
    window.watch = setInterval(() => {
        longestPause = Math.max(longestPause, performance.now() - last);
        last = performance.now();
    }, 50);
}"""


def main():
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        site = Path(scratch, "site")
        with local_server(site, 0) as server:
            address = f"http://localhost:{server.server_port}/"
            build_site(site, address)
            size = sum(path.stat().st_size for path in site.rglob("*"))
            threading.Thread(target=server.serve_forever, daemon=True).start()
            chromium = playwright.chromium.launch(
                executable_path=shutil.which("chromium"),
                args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"],
            )
            print_table(
                f"In Chromium {chromium.version}, from a site of {size / 1e6:.1f} MB",
                ["Step", "Chromium", "CPython", "Times CPython's", "Longest pause of the page"],
                _rows(chromium, address, Path(scratch)),
            )
            server.shutdown()


def _rows(chromium, address, folder):
    from tests.web.screens import LAPTOP, Screens

    session, page = chromium.new_browser_cdp_session(), chromium.new_page(viewport=LAPTOP)
    page.set_default_timeout(300_000)

    def clock():
        processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
        return sum(process["cpuTime"] for process in processes)

    def timed(in_browser, *requests):
        """Return the step's time in Chromium, that of its requests in CPython, and the pause."""
        page.evaluate(_WATCH_PAUSES)
        started = clock()
        in_browser()
        theirs, started = clock() - started, time.process_time()
        assert screens.problem == ""
        pause = page.evaluate("longestPause") / 1000
        for action, details in requests:
            request = json.dumps({"action": f"books.{action}", "details": details}, default=str)
            assert "result" in json.loads(bridge.answer(request, lambda _: None))
        return theirs, time.process_time() - started, pause

    def read(path):
        return timed(lambda: screens.choose(path), ("open", {"file": path}), ("read", outlook))

    def answer():
        # Finding a button by its role is the driver's work, and not the page's.
        button = screens.button("The answer").element_handle()
        return timed(lambda: (button.click(), screens.wait()), ("run", outlook))

    def correct(kind):
        said = {**outlook, "kinds": {"Rent": kind}}
        return timed(lambda: screens.pick("Kind of Rent", kind), ("read", said))

    outlook, visits = {"job": "outlook"}, []
    for _ in range(_ROUNDS):
        page.goto("about:blank")
        started = clock()
        screens = Screens(page, address)
        firsts = clock() - started, read(_SAMPLE)[0], answer()[0]
        read(_SAMPLE)
        visits.append((*firsts, answer()))
    *firsts, second_outlooks = zip(*visits, strict=True)
    steps = ("Start", "The sample: first reading", "The sample: first outlook")
    for step, times in zip(steps, firsts, strict=True):
        yield step, duration(statistics.median(times)), "", "", ""
    yield _row("The sample: second outlook", *second_outlooks)
    read(_SAMPLE)
    kinds = itertools.islice(itertools.cycle(["Leave out", "Cost"]), _ROUNDS)
    yield _row("The sample: a correction", *map(correct, kinds))
    for name, write in (("ledger.csv", write_csv), ("ledger.xlsx", write_xlsx)):
        label = f"{_LEDGER_ROWS:,} rows, {Path(name).suffix}"
        yield _row(f"{label}: reading", read(write(folder / name, _ledger())))
        yield _row(f"{label}: a correction", correct("Leave out"))
        outlook["kinds"] = {"Rent": "Leave out"}
        yield _row(f"{label}: outlook", answer())
        del outlook["kinds"]


def _row(step, *timings):
    theirs, ours, pause = map(statistics.median, zip(*timings, strict=True))
    return step, duration(theirs), duration(ours), f"{theirs / ours:.1f}", duration(pause)


def _ledger():
    """Three years of postings to twenty accounts."""
    rng = np.random.default_rng(0)
    names = ["Rent", *(f"{name} {at}" for name in ("Sales", "Wages") for at in range(10))][:20]
    days = np.datetime64("2022-07-01") + np.sort(rng.integers(0, 1096, _LEDGER_ROWS))
    columns = (
        days.tolist(),
        rng.choice(names, _LEDGER_ROWS).tolist(),
        [f"Invoice {at}" for at in range(_LEDGER_ROWS)],
        rng.gamma(2, 150, _LEDGER_ROWS).round(2).tolist(),
    )
    return [["Date", "Account", "Memo", "Amount"], *zip(*columns, strict=True)]
