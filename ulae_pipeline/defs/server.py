"""Starts Dagster's UI and daemon for one study, on this machine only."""

import json
import os
import signal
import socket
import sys
import threading
import time
import urllib.request
import warnings
from collections.abc import Callable
from contextlib import chdir, suppress
from importlib.metadata import distribution
from pathlib import Path

from filelock import FileLock, Timeout

from ulae_pipeline.defs.exhibit_server import LOOPBACK, serving_exhibits
from ulae_pipeline.defs.instance import is_sound, set_aside, why_no_history, with_history
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.layout import DAGSTER_HOME
from ulae_pipeline.warehouse.publishing import recover
from ulae_pipeline.warehouse.waiting import sole_writer

LOCATION = "ulae_pipeline"
STUDY_VARIABLE, OUT_VARIABLE = "ULAE_STUDY", "ULAE_OUT"
_SECONDS_BETWEEN_LOOKS = 3
WORKSPACE = {
    "load_from": [
        {
            "python_module": {
                "module_name": "ulae_pipeline.defs.definitions",
                "location_name": LOCATION,
            }
        }
    ]
}


def serve(
    study: Path, years: list[int], out: Path, port: int, ready: Callable[[], None], verbose: bool
) -> None:
    """Returns when the user stops it."""
    if reason := why_no_history(out):
        raise refusal(reason, "Choose another --out.", out)
    if _is_listening(port):
        raise Blocked(f"Port {port} is in use. Stop what has it, or choose another with --port.")
    study, out = study.resolve(), out.resolve()
    home = out / DAGSTER_HOME
    with sole_writer(out, "the start of ulae ui"):
        recover(out)
        if not is_sound(home):
            set_aside(home)
        with_history(out, lambda instance: register_year_ends(instance, years))
    try:
        only_server = FileLock(home / "ui.lock").acquire(timeout=0)
    except Timeout:
        raise Blocked(f"ulae ui is running for {out} already. Use that one, or stop it.") from None
    os.environ.update(
        {
            "DAGSTER_HOME": str(home),
            "DAGSTER_DISABLE_TELEMETRY": "1",
            STUDY_VARIABLE: str(study),
            OUT_VARIABLE: str(out),
        }
    )
    # In the home, since Dagster reads the .env and dagster.yaml of the folder that it starts in.
    with only_server, chdir(home), serving_exhibits(out):
        Path("workspace.yaml").write_text(json.dumps(WORKSPACE), encoding="utf-8")
        following = (port, ready, Workplace(study, out))
        threading.Thread(target=_announce_and_follow, args=following, daemon=True).start()
        _dagster_dev(port, "info" if verbose else "error")


def _dagster_dev(port: int, log_level: str) -> None:
    """In this process, so that Ctrl+C or a service manager reaches Dagster's own shutdown."""
    # A script that starts a command in the background hands it an ignored SIGINT.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    warnings.filterwarnings("ignore", message=".*superseded")
    command = distribution("dagster").entry_points["dagster"].load()
    arguments = ["dev", "--workspace", "workspace.yaml", "--host", LOOPBACK, "--port", str(port)]
    arguments += ["--log-level", log_level, "--code-server-log-level", log_level]
    given, sys.argv = sys.argv, ["dagster", *arguments]
    try:
        command()
    finally:
        sys.argv = given


def _announce_and_follow(port: int, ready: Callable[[], None], workplace: Workplace) -> None:
    """Reloads the definitions when the study has changed, so that the UI shows what is stale."""
    loaded = seen = workplace.signature()
    while not _is_listening(port):
        time.sleep(0.25)
    ready()
    while True:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        with suppress(OSError):  # the next look tries again
            before, seen = seen, workplace.signature()
            if seen == before != loaded:
                _reload(port)
                loaded = seen


def _reload(port: int) -> None:
    query = json.dumps({"query": "mutation { reloadWorkspace { __typename } }"}).encode()
    address, headers = f"http://{LOOPBACK}:{port}/graphql", {"Content-Type": "application/json"}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    direct.open(urllib.request.Request(address, query, headers), timeout=300).close()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(0.5)
        return probe.connect_ex((LOOPBACK, port)) == 0
