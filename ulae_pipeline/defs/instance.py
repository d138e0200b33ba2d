"""Dagster's own record of runs, which the command line and the UI share under the output folder."""

import logging
import re
import shutil
import time
from importlib.resources import files
from pathlib import Path

import dagster as dg

from ulae_pipeline.defs.event_log import KeptOpenEventLog
from ulae_pipeline.warehouse.layout import DAGSTER_HOME

COMMAND_LINE_TAG = {"ulae/launched_by": "command_line"}
# Longer than a run from the UI takes to start, or to wait for the folder's lock.
_SECONDS_OF_SILENCE = 180
# Dagster puts the path in a database address as it is, where these mean something else.
_ADDRESS_SYNTAX = re.compile(r"\?|%[0-9A-Fa-f]{2}")

log = logging.getLogger(__name__)


def why_no_history(out: Path) -> str | None:
    found = _ADDRESS_SYNTAX.search(str(out.resolve()))
    return f"Dagster cannot keep its history under a path with {found[0]} in it." if found else None


def prepare_home(out: Path) -> Path:
    """The instance's folder. The caller is the sole writer of `out`."""
    home = out.resolve() / DAGSTER_HOME
    if not home.exists():
        # Under another name first, so that a kill cannot leave databases without their tables.
        new = home.with_name(f"{DAGSTER_HOME}.new")
        shutil.rmtree(new, ignore_errors=True)
        new.mkdir()
        _configure(new)
        with dg.DagsterInstance.from_config(str(new)) as instance:
            instance.get_runs_count()  # the databases are made on first use
        new.rename(home)
    _configure(home)
    return home


def open_instance(out: Path) -> dg.DagsterInstance:
    if reason := why_no_history(out):
        log.warning("%s The results are not affected.", reason)
        return dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}})
    home = prepare_home(out)
    event_log = {
        "module": KeptOpenEventLog.__module__,
        "class": KeptOpenEventLog.__name__,
        "config": {"base_dir": str(home / "history" / "runs")},
    }
    return dg.DagsterInstance.local_temp(str(home), overrides={"event_log_storage": event_log})


def fail_abandoned_runs(instance: dg.DagsterInstance) -> None:
    """A killed run stays in progress for ever and blocks the queue.

    The caller is the sole writer, which a live run would be.
    """
    status = dg.DagsterRunStatus
    in_progress = dg.RunsFilter(statuses=[status.STARTING, status.STARTED, status.CANCELING])
    for record in instance.get_run_records(in_progress):
        run = record.dagster_run
        is_silent = time.time() - record.update_timestamp.timestamp() > _SECONDS_OF_SILENCE
        if is_silent or COMMAND_LINE_TAG.items() <= run.tags.items():
            instance.report_run_failed(run, "The run's process ended before the run did.")


def _configure(home: Path) -> None:
    wanted = files("ulae_pipeline.defs").joinpath("instance.yaml").read_bytes()
    config = home / "dagster.yaml"
    if not config.is_file() or config.read_bytes() != wanted:
        config.write_bytes(wanted)
