"""Tells our runs from the others on an instance, and ends those of ours that were killed."""

import time
from pathlib import Path

import dagster as dg

from ulae_pipeline.api.versions import digest

YEAR_END_JOB = "year_end"
STALE_ONLY_JOB = "year_end_stale_only"
STEP = "ulae_year_end"
COMMAND_LINE_TAG = {"ulae/launched_by": "command_line"}
_FOLDER_TAG = "ulae/output_folder"
# Longer than a run from the UI takes to start, or to wait for the folder's lock.
_SECONDS_OF_SILENCE = 180


def claim_run(context: dg.AssetExecutionContext, out: Path) -> None:
    """One instance may serve several studies, each with its own folder and lock."""
    context.instance.add_run_tags(context.run.run_id, {_FOLDER_TAG: _folder_id(out)})


def fail_abandoned_runs(instance: dg.DagsterInstance, out: Path) -> None:
    """A killed run stays in progress for ever and blocks the queue.

    The caller is the sole writer of `out`, which a live run of our step alone would be.
    """
    status = dg.DagsterRunStatus
    in_progress = dg.RunsFilter(statuses=[status.STARTING, status.STARTED, status.CANCELING])
    for record in instance.get_run_records(in_progress):
        run = record.dagster_run
        is_silent = time.time() - record.update_timestamp.timestamp() > _SECONDS_OF_SILENCE
        is_over = is_silent or COMMAND_LINE_TAG.items() <= run.tags.items()
        if is_over and _is_ours(instance, run, out):
            instance.report_run_failed(run, "The run's process ended before the run did.")


def _is_ours(instance: dg.DagsterInstance, run: dg.DagsterRun, out: Path) -> bool:
    """Not if it has a step of the user's too, which may take as long as it likes."""
    if run.tags.get(_FOLDER_TAG, _folder_id(out)) != _folder_id(out):
        return False
    steps = run.step_keys_to_execute
    if steps is None and run.execution_plan_snapshot_id:  # as when the daemon launched it
        plan = instance.get_execution_plan_snapshot(run.execution_plan_snapshot_id)
        steps = plan.step_keys_to_execute
    return run.job_name == YEAR_END_JOB if steps is None else list(steps) == [STEP]


def _folder_id(out: Path) -> str:
    return digest(out.resolve())[:12]
