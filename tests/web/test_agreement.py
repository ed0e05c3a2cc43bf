"""Python in Chromium gives the figures that CPython gives with SciPy and highspy."""

import base64
import io
import json
import sys
import zipfile
from pathlib import Path

import pytest

from addin.web.tools import run_node_tool
from tests.frozen.corpus import JOBS, flags_by_book, short_name
from tests.releases.records import leaves
from tests.test_other_hosts import calls_of_every_function
from tests.web import agreement
from wadecast_addin.browser import bridge

# It starts the requests and returns at once, so that CPython can work meanwhile.
START = """([requests, file]) => {
    const bytes = file && Uint8Array.from(atob(file.base64), (letter) => letter.charCodeAt(0));
    const replies = JSON.parse(requests).map(([action, details]) =>
        engine.call(action, details.file ? { file: new File([bytes], file.name) } : details).then(
            (result) => ({ result }),
            (error) => ({ refusal: error.message, excelError: error.excelError }),
        ),
    );
    window.replies = Promise.all(replies).then(JSON.stringify);
}"""


@pytest.fixture(scope="module")
def page(watched_page, site, site_folder, tmp_path_factory):
    """A page with the site's own engine, whose Python also has the actions of agreement.py."""
    client = tmp_path_factory.mktemp("client") / "client.js"
    options = ("--bundle", "--format=esm", "--log-level=warning", f"--outfile={client}")
    run_node_tool("npx", "--no-install", "esbuild", "src/engine/client.ts", *options)
    archive = io.BytesIO((site_folder / "wadecast.zip").read_bytes())
    with zipfile.ZipFile(archive, "a") as adding:
        adding.write(agreement.__file__, "wadecast_addin/browser/agreement.py")
    with watched_page() as page:
        page.route(f"{site}page.js", lambda route: route.fulfill(path=client))
        page.route(f"{site}wadecast.zip", lambda route: route.fulfill(body=archive.getvalue()))
        page.goto(site)
        page.evaluate("async () => { window.engine = new (await import('./page.js')).Engine(); }")
        yield page


@pytest.fixture
def compare(page, monkeypatch):
    """Holds the browser's replies to CPython's, and returns those."""
    monkeypatch.setitem(sys.modules, "wadecast_addin.browser.agreement", agreement)

    def compare(requests, book: Path | None = None):
        file = book and {"name": book.name, "base64": base64.b64encode(book.read_bytes()).decode()}
        page.evaluate(START, [json.dumps(requests), file])
        texts = (json.dumps({"action": name, "details": details}) for name, details in requests)
        expected = [json.loads(bridge.answer(text, lambda _: None)) for text in texts]
        found = json.loads(page.evaluate("replies"))
        for request, theirs, ours in zip(requests, found, expected, strict=True):
            assert "fault of its own" not in ours.get("refusal", ""), request
            for leaf, (path, value) in zip(leaves(theirs), leaves(ours), strict=True):
                is_figure = isinstance(value, float)
                nearly = pytest.approx(value, rel=1e-6, abs=1e-9) if is_figure else value
                assert leaf == (path, nearly), request
        return expected

    return compare


def test_every_function(compare):
    calls = calls_of_every_function()
    replies = compare(
        [("agreement.function", {"name": name, "arguments": given}) for name, given in calls]
    )
    assert all("result" in reply for reply in replies)


@pytest.mark.parametrize("book", flags_by_book(), ids=short_name)
def test_every_job(compare, book):
    jobs = [("agreement.job", {"job": job}) for job in JOBS]
    opened, *_ = compare([("books.open", {"file": str(book)}), *jobs], book)
    assert opened["result"]["sheets"]
