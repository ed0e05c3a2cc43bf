"""Fetches the pinned packages. npm and pip each refuse a file whose hash is not the pinned one."""

import shutil
import subprocess
import sys
from pathlib import Path

WEB = Path(__file__).parent
NODE_MODULES = WEB / "node_modules"
PINS = WEB / "pins.txt"
# npm empties this whenever it installs, so nothing in it outlives the pins that it was made from.
CACHE = NODE_MODULES / ".cache"
# That of the Pyodide in package.json.
_TARGET = ("--python-version", "3.14", "--platform", "pyemscripten_2026_0_wasm32")


class BuildError(Exception):
    """Its message names the problem, and the step that mends it."""


def run_node_tool(name: str, *arguments: str | Path) -> None:
    """Run node, npm or npx in this folder."""
    program = shutil.which(name)
    if program is None:
        raise BuildError(
            f"Building the site needs Node.js 20 or later, and {name} was not found. Install it "
            "from https://nodejs.org, and try again."
        )
    subprocess.run([program, *arguments], cwd=WEB, check=True)


def fetch_packages() -> list[Path]:
    """Fill node_modules, unless the same pins have filled it, and return the Python wheels."""
    pins = (WEB / "package-lock.json").read_bytes() + PINS.read_bytes()
    stamp, wheels = CACHE / "pins", CACHE / "wheels"
    if not stamp.exists() or stamp.read_bytes() != pins:
        run_node_tool("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund")
        pip = [sys.executable, "-m", "pip", "--quiet", "download", "--dest", str(wheels), *_TARGET]
        wanted = ["--only-binary=:all:", "--no-deps", "--require-hashes", "-r", str(PINS)]
        subprocess.run([*pip, *wanted], check=True)
        stamp.write_bytes(pins)
    return sorted(wheels.glob("*.whl"))
