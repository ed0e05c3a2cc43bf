"""The site's builder."""

import json
import os
import re
import subprocess
import sys
from http.client import HTTPConnection

import pytest

from addin.web import tools
from addin.web.build import build_site
from addin.web.tools import WEB, BuildError


def build(*flags, **environment):
    command = [sys.executable, "-m", "addin.web", *map(str, flags)]
    return subprocess.run(
        command, cwd=WEB.parents[1], env=os.environ | environment, capture_output=True, text=True
    )


def test_the_whole_site_is_under_20_mb_even_on_a_host_that_compresses_nothing(site, site_folder):
    assert sum(path.stat().st_size for path in site_folder.rglob("*")) < 20e6


def test_it_has_the_licence_of_every_package_that_it_bundles(site, site_folder):
    lock = json.loads((WEB / "package-lock.json").read_text())["packages"]
    assert all(
        "integrity" in entry and "resolved" not in entry for entry in list(lock.values())[1:]
    )
    scripts = {name.removeprefix("node_modules/") for name in lock if not lock[name].get("dev")}
    wheels = {wheel.name.split("-")[0] for wheel in tools.fetch_packages()}
    licences = (site_folder / "licences.txt").read_text(encoding="utf-8").lower()
    for name in {"python", *wheels, *scripts} - {
        "",
        "ws",
        "@types/emscripten",
    }:  # Node's, and types
        assert f"===== {name} " in licences


def test_without_node_it_says_what_to_install(tmp_path):
    failed = build("-o", tmp_path / "site", PATH=str(tmp_path))
    assert failed.returncode == 2
    assert "needs Node.js" in failed.stderr


def test_it_overwrites_no_other_work(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(BuildError, match="holds other files"):
        build_site(tmp_path, "https://localhost/")
    assert (tmp_path / "index.html").read_text() == "mine"


def test_the_address_must_be_https(tmp_path):
    assert "must start with https://" in build("-o", tmp_path, "--url", "localhost").stderr


def test_it_builds_and_serves_the_site_from_its_command(site, tmp_path):
    command = [sys.executable, "-m", "addin.web", "-o", tmp_path, "--serve", "0"]
    with subprocess.Popen(command, cwd=WEB.parents[1], stdout=subprocess.PIPE, text=True) as server:
        try:
            said = next(line for line in server.stdout if line.startswith("Open"))
            connection = HTTPConnection("127.0.0.1", int(re.search(r":(\d+)/", said)[1]))
            connection.request("GET", "/page.js")
            response = connection.getresponse()
            assert response.headers["Content-Type"] == "text/javascript"
            assert response.read() == (tmp_path / "page.js").read_bytes()
        finally:
            server.terminate()
