"""Lays out the site: its pages, its scripts, and the Python that they run."""

import gzip
import shutil
from pathlib import Path

from .archives import write_archives
from .licences import gather_licences
from .office import write_office_files
from .tools import NODE_MODULES, WEB, BuildError, fetch_packages, run_node_tool

# Not every host compresses these. Their names avoid .gz, which some hosts would have unpacked.
_WEB_ASSEMBLY = {"pyodide.bin": "pyodide/pyodide.asm.wasm", "highs.bin": "highs/build/highs.wasm"}
# Pyodide and HiGHS import these only when Node runs them.
_FOR_NODE = ("--external:node:*", "--external:ws")


def build_site(site: Path, url: str) -> None:
    """Write the site into a folder. `url` is where it will be served, and ends in a slash."""
    _require_own_folder(site)
    wheels = fetch_packages()
    shutil.copytree(WEB / "static", site, dirs_exist_ok=True)
    for name, source in _WEB_ASSEMBLY.items():
        (site / name).write_bytes(gzip.compress((NODE_MODULES / source).read_bytes(), 6, mtime=0))
    _bundle_scripts(site)
    write_archives(site, wheels)
    (site / "licences.txt").write_text(gather_licences(wheels), encoding="utf-8-sig")

    write_office_files(site, url)


def _require_own_folder(site: Path) -> None:
    """Refuse a folder with other work in it, whose files could be overwritten."""
    is_empty = not any(not path.name.startswith(".") for path in site.glob("*"))
    if not is_empty and not (site / "wadecast.svg").exists():
        raise BuildError(f"{site} holds other files. Name a new folder, or an empty one.")


def _bundle_scripts(site: Path) -> None:
    """Write a script for each file at the top of src/, with all that it imports."""
    entries = [f"src/{path.name}" for path in sorted((WEB / "src").glob("*.ts"))]
    options = ["--bundle", "--minify", "--format=esm", "--target=es2022", "--log-level=warning"]
    output = f"--outdir={site.resolve()}"
    run_node_tool("npx", "--no-install", "esbuild", *entries, *options, *_FOR_NODE, output)
