"""Starts Dagster's UI and daemon for one study, on this machine only."""

import json
import os
import signal
import socket
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import chdir
from importlib.metadata import distribution
from pathlib import Path

from filelock import FileLock, Timeout

from ulae_pipeline.defs.instance import fail_abandoned_runs, open_instance, why_no_history
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.layout import DAGSTER_HOME
from ulae_pipeline.warehouse.publishing import recover
from ulae_pipeline.warehouse.waiting import sole_writer

LOOPBACK = "127.0.0.1"
LOCATION = "ulae_pipeline"
STUDY_VARIABLE, OUT_VARIABLE = "ULAE_STUDY", "ULAE_OUT"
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
    with sole_writer(out, "the start of ulae ui"), open_instance(out) as instance:
        recover(out)
        fail_abandoned_runs(instance)
        register_year_ends(instance, years)
    home = out.resolve() / DAGSTER_HOME
    try:
        only_server = FileLock(home / "ui.lock").acquire(timeout=0)
    except Timeout:
        raise Blocked(f"ulae ui is running for {out} already. Use that one, or stop it.") from None
    os.environ.update(
        {
            "DAGSTER_HOME": str(home),
            "DAGSTER_DISABLE_TELEMETRY": "1",
            STUDY_VARIABLE: str(study.resolve()),
            OUT_VARIABLE: str(out.resolve()),
        }
    )
    # In the home, since Dagster reads the .env and dagster.yaml of the folder that it starts in.
    with only_server, chdir(home):
        Path("workspace.yaml").write_text(json.dumps(WORKSPACE), encoding="utf-8")
        threading.Thread(target=_announce, args=(port, ready), daemon=True).start()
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


def _announce(port: int, ready: Callable[[], None]) -> None:
    while not _is_listening(port):
        time.sleep(0.25)
    ready()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(0.5)
        return probe.connect_ex((LOOPBACK, port)) == 0
