"""Builds the site that runs Wadecast in a browser, and in Excel for Mac and the web."""

import argparse
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from .build import build_site
from .serving import local_server
from .tools import BuildError


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m addin.web", description=__doc__)
    flag = parser.add_argument
    flag("-o", "--output", type=Path, default=Path("dist", "site"), metavar="FOLDER")
    flag("--url", metavar="ADDRESS", help="where the site will be, for Excel's manifest")
    flag("--serve", type=int, nargs="?", const=8000, metavar="PORT", help="serve it on localhost")
    flags = parser.parse_args()
    if flags.url and not flags.url.startswith("https://"):
        parser.error("--url must start with https://, or Excel will not load the add-in")
    url = flags.url or f"http://localhost:{flags.serve or 8000}"
    try:
        build_site(flags.output, url.rstrip("/") + "/")
        size = sum(file.stat().st_size for file in flags.output.rglob("*") if file.is_file())
        print(f"Wrote {flags.output} ({size / 1e6:.1f} MB)")
        if flags.serve is not None:
            with local_server(flags.output, flags.serve) as server, suppress(KeyboardInterrupt):
                print(f"Open http://localhost:{server.server_port}/. Ctrl+C stops it.", flush=True)
                server.serve_forever()
    except (BuildError, OSError, subprocess.CalledProcessError) as error:
        print(f"addin.web: {error}", file=sys.stderr)
        return 2
    return 0


sys.exit(main())
