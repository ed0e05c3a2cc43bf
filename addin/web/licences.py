"""One text with the licence of everything that the site bundles."""

import zipfile
from pathlib import Path

from .tools import NODE_MODULES, WEB, BuildError

_SCRIPTS = ("chart.js", "@kurkle/color", "highs", "numfmt")
_PREFACE = (
    "This site bundles the software below. Pyodide is unchanged, and its source is at "
    "https://github.com/pyodide/pyodide. Python's modules are compiled, and otherwise unchanged.\n"
)


def gather_licences(wheels: list[Path]) -> str:
    # Pyodide's package holds no licence, so copies of its own and of Python's are kept here.
    texts = {path.stem: [path.read_bytes()] for path in sorted((WEB / "licences").iterdir())}
    for name in _SCRIPTS:
        texts[name] = [path.read_bytes() for path in (NODE_MODULES / name).glob("LICENSE*")]
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            names = [name for name in archive.namelist() if "LICENSE" in name]
            texts[" ".join(wheel.name.split("-")[:2])] = list(map(archive.read, names))
    if lacking := [name for name, found in texts.items() if not found]:
        raise BuildError(f"{lacking[0]} holds no licence, so it cannot be bundled.")
    return _PREFACE + "".join(
        f"\n\n===== {name} =====\n\n{text.decode(errors='replace')}"
        for name, found in texts.items()
        for text in found
    )
