"""Writes the site's files for Excel: its manifest, the functions' metadata, the pane and icons."""

import json
from pathlib import Path

from wadecast.functions.catalogue import worksheet_functions
from wadecast.functions.registry import WorksheetFunction

from .icons import write_icons
from .manifest import METADATA, PANE, manifest


def write_office_files(site: Path, url: str) -> None:
    """`url` is where the site will be served, and ends in a slash."""
    functions = worksheet_functions()
    metadata = {"allowErrorForDataTypeAny": True, "functions": list(map(_metadata, functions))}
    # The names are in the page, as Excel may call a function as soon as that has loaded.
    pane = Path(__file__).with_name(PANE).read_text(encoding="utf-8")
    texts = {
        "manifest.xml": manifest(url),
        METADATA: json.dumps(metadata, indent=1),
        PANE: pane.replace("{{FUNCTIONS}}", " ".join(function.name for function in functions)),
    }
    for name, text in texts.items():
        (site / name).write_text(text, encoding="utf-8")
    write_icons(site)


def _metadata(function: WorksheetFunction) -> dict[str, object]:
    # Under any narrower type, Excel would turn text and blanks into numbers.
    any_cells = {"type": "any", "dimensionality": "matrix"}
    return {
        "id": function.name,
        "name": function.name,
        "description": function.summary,
        "parameters": [
            {"name": one.name, "description": one.help, "optional": one.optional, **any_cells}
            for one in function.arguments
        ],
        "result": any_cells,
        # For telling a blank cell from a 0, and for WADECAST_WHY.
        "options": {"requiresAddress": True, "requiresParameterAddresses": True},
    }
