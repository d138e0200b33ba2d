"""Serves the published reports and workbooks to this machine, while `ulae ui` runs.

A browser will not follow a link from a web page to a file, so the UI's links need an address.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from ulae_pipeline.api.versions import digest
from ulae_pipeline.defs.partitions import is_year
from ulae_pipeline.warehouse.layout import year_folder
from ulae_pipeline.warehouse.run_file import read_run_file

LOOPBACK = "127.0.0.1"
_PORTS = range(20_000, 30_000)  # below those that systems hand out by themselves
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

log = logging.getLogger(__name__)


def exhibit_address(out: Path, as_of: int, name: str) -> str:
    return f"http://{LOOPBACK}:{_port(out)}/{as_of}/{quote(name)}"


@contextmanager
def serving_exhibits(out: Path) -> Iterator[None]:
    try:
        server = ThreadingHTTPServer((LOOPBACK, _port(out)), partial(_Exhibits, out.resolve()))
    except OSError:
        log.warning(
            "Port %s is in use, so the UI's links to the exhibits will not open.", _port(out)
        )
        yield
        return
    with server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()


def _port(out: Path) -> int:
    """The folder decides it, since a run stores its links before the UI may have started."""
    return _PORTS[int(digest(out.resolve()), 16) % len(_PORTS)]


class _Exhibits(BaseHTTPRequestHandler):
    def __init__(self, out: Path, *arguments: Any) -> None:
        self._out = out
        super().__init__(*arguments)

    def do_GET(self) -> None:
        # Another site can point its own name at this machine, but cannot send ours.
        if self.headers["Host"] != f"{LOOPBACK}:{_port(self._out)}":
            self.send_error(HTTPStatus.FORBIDDEN)
        elif (path := self._exhibit()) is None:
            reason = "It has not been published. Materialize the whole year-end first"
            self.send_error(HTTPStatus.NOT_FOUND, explain=reason)
        else:
            content = path.read_bytes()
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", _TYPES[path.suffix])
            self.send_header("Content-Length", str(len(content)))
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(content)

    def _exhibit(self) -> Path | None:
        """Only a report or a workbook that a run wrote."""
        year, _, name = unquote(self.path).removeprefix("/").partition("/")
        run = read_run_file(year_folder(self._out, int(year))) if is_year(year) else None
        if run is None or name not in run.outputs:
            return None
        path = year_folder(self._out, int(year)) / name
        return path if path.suffix in _TYPES and path.is_file() else None

    def log_message(self, format: str, *values: Any) -> None:
        log.debug(format, *values)
