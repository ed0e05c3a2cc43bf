"""Serves a built site to this machine alone."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class _Handler(SimpleHTTPRequestHandler):
    # Windows' registry may call a script plain text, which a browser then refuses to run.
    extensions_map = {".js": "text/javascript"}  # noqa: RUF012

    def log_message(self, format: str, *arguments: object) -> None:
        """Keep quiet about each request."""


def local_server(site: Path, port: int) -> ThreadingHTTPServer:
    """Return a server that is bound, but not yet serving. With port 0, it takes any free one."""
    return ThreadingHTTPServer(("127.0.0.1", port), partial(_Handler, directory=str(site)))
