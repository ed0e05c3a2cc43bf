"""Packs the Python that the browser runs: the standard library, the wheels, and Wadecast."""

import hashlib
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from .tools import CACHE, NODE_MODULES, WEB, run_node_tool

_PROJECT = WEB.parents[1]
_PACKAGES = ("udfs/wadecast", "addin/wadecast_books", "addin/wadecast_jobs", "addin/wadecast_addin")
_LEFT_OUT = re.compile(
    r"""
      /$ | /(tests|__pycache__)/ | \.(data|dist-info)/ | \.(pyi|pxd|pyx|a|h|c)$
    | ^numpy/(f2py|_pyinstaller)/
    | ^wadecast_addin/(console|xlam/vba)/
    """,
    re.VERBOSE,
)
_Files = Iterable[tuple[str, bytes]]


def write_archives(site: Path, wheels: list[Path]) -> None:
    standard = _files_in([NODE_MODULES / "pyodide" / "python_stdlib.zip"])
    _write_compiled(standard, site / "python.zip")
    _write_compiled(_files_in(wheels), site / "libraries.zip")
    _write_compiled(_own_files(), site / "wadecast.zip")


def _files_in(archives: list[Path]) -> Iterator[tuple[str, bytes]]:
    for path in archives:
        with zipfile.ZipFile(path) as archive:
            yield from ((name, archive.read(name)) for name in archive.namelist())


def _own_files() -> Iterator[tuple[str, bytes]]:
    for package in (_PROJECT / name for name in _PACKAGES):
        for path in sorted(filter(Path.is_file, package.rglob("*"))):
            yield path.relative_to(package.parent).as_posix(), path.read_bytes()


def _write_compiled(files: _Files, target: Path) -> None:
    """Write the files as an archive of bytecode. It is compiled again only if they have changed."""
    source, compiled = CACHE / "source.zip", CACHE / target.name
    with zipfile.ZipFile(source, "w") as archive:
        for name, content in files:
            if not _LEFT_OUT.search(name):
                archive.writestr(zipfile.ZipInfo(name), content)  # which gives it no date
    digest, stamp = hashlib.sha256(source.read_bytes()).digest(), compiled.with_suffix(".sha256")
    if not stamp.exists() or stamp.read_bytes() != digest:
        run_node_tool("node", "compile.mjs", source, compiled)
        stamp.write_bytes(digest)
    shutil.copyfile(compiled, target)
