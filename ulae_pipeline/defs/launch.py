"""Materializes a year-end in this process, as the command line does."""

import logging
import shutil
from collections.abc import Callable
from pathlib import Path

import dagster as dg

from ulae_pipeline.api.results import Results
from ulae_pipeline.api.study import Study
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.instance import with_history
from ulae_pipeline.defs.own_runs import COMMAND_LINE_TAG, YEAR_END_JOB
from ulae_pipeline.defs.server import LOCATION
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.warehouse.errors import Blocked, causes
from ulae_pipeline.warehouse.publishing import require_replaceable
from ulae_pipeline.warehouse.waiting import sole_writer
from ulae_pipeline.warehouse.year_folder import YearFolder

# The second is how the UI tells which job's page a run belongs on.
_TAGS = COMMAND_LINE_TAG | {".dagster/repository": f"__repository__@{LOCATION}"}
# About what the smallest run writes. Dagster is not graceful when its own records find no room.
_LEAST_FREE_BYTES = 32 << 20
# When Ctrl+C falls within a query, DuckDB raises an error of its own that quotes this name.
_INTERRUPT = dg.DagsterExecutionInterruptedError.__name__

log = logging.getLogger(__name__)


def materialize_year_end(
    study: Study, as_of: int, out: Path, progress: Callable[[str], None], verbose: bool = False
) -> Results:
    YearFolder(out, as_of).require_replaceable()  # before even the lock's file is made
    finished: list[Results] = []
    workplace = Workplace(study.path or Path(), out, study, progress, finished.append)
    job = build_definitions(workplace).resolve_job_def(YEAR_END_JOB)
    console = {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}

    def execute(instance: dg.DagsterInstance) -> None:
        try:
            job.execute_in_process(
                {"loggers": console}, instance, partition_key=str(as_of), tags=_TAGS
            )
        except dg.DagsterExecutionInterruptedError:
            raise KeyboardInterrupt from None
        except Exception as error:
            if not finished:
                if any(_INTERRUPT in repr(cause) for cause in causes(error)):
                    raise KeyboardInterrupt from None
                raise
            log.warning("The results are stored, but the UI's history is not: %.90s", error)

    with sole_writer(out, f"a run of {as_of}"):
        require_replaceable(out, as_of)
        if (free := shutil.disk_usage(out).free) < _LEAST_FREE_BYTES:
            raise Blocked(
                f"The disk is full: {out} has {free >> 20} MB free. No result was changed."
            )
        try:
            with_history(out, execute)
        except dg.Failure as failure:
            raise failure.__cause__ or failure from None
    if not finished:  # Dagster takes Ctrl+C for a cancellation, and returns
        raise KeyboardInterrupt
    return finished[0]
