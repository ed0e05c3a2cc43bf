"""Real Chromium on the built site. These tests need Node, Chromium and the `web` extra."""

import shutil
import threading
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import sync_playwright

from addin.web.build import build_site
from addin.web.serving import local_server
from addin.web.tools import NODE_MODULES
from tests.web.screens import LAPTOP, PATIENCE


@pytest.fixture(scope="session")
def site_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("site")


@pytest.fixture(scope="session")
def site(site_folder):
    """The address of the site, built afresh and served on localhost."""
    with local_server(site_folder, 0) as server:
        address = f"http://localhost:{server.server_port}/"
        build_site(site_folder, address)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield address
        server.shutdown()


@pytest.fixture(scope="session")
def tools(site):
    return NODE_MODULES


@pytest.fixture(scope="session")
def chromium():
    program = shutil.which("chromium")
    assert program, "These tests need chromium on PATH."
    # Chromium's own services would otherwise look for their hosts.
    no_other_hosts = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[no_other_hosts])


@pytest.fixture(scope="session")
def watched_page(chromium, site):
    """Opens a page whose `faults` list each console error and each request to another host."""

    @contextmanager
    def watched_page(viewport=LAPTOP):
        context = chromium.new_context(viewport=viewport)
        context.set_default_timeout(PATIENCE)
        faults = []

        def refuse(route):
            faults.append(f"A request went to {route.request.url}")
            route.abort()

        context.route(lambda url: not url.startswith((site, "blob:")), refuse)
        context.on("console", lambda note: note.type == "error" and faults.append(note.text))
        context.on("weberror", lambda error: faults.append(str(error.error)))
        page = context.new_page()
        page.faults = faults
        try:
            yield page
        finally:
            context.close()
        assert faults == []

    return watched_page


@pytest.fixture
def new_page(watched_page):
    """Opens pages, and fails the test if any of them has a fault."""
    with ExitStack() as pages:
        yield lambda viewport=LAPTOP: pages.enter_context(watched_page(viewport))
