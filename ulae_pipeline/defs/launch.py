"""Materializes a year-end in this process, as the command line does."""

from collections.abc import Callable
from pathlib import Path

import dagster as dg

from ulae_pipeline.api.results import Results
from ulae_pipeline.api.study import Study
from ulae_pipeline.defs.factory import YEAR_END_JOB, build_definitions
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.defs.resources import Workplace


def materialize_year_end(
    study: Study, as_of: int, out: Path, progress: Callable[[str], None], verbose: bool = False
) -> Results:
    finished: list[Results] = []
    workplace = Workplace(study.path or Path(), out, study, progress, finished.append)
    job = build_definitions(workplace).resolve_job_def(YEAR_END_JOB)
    logging = {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}
    with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
        register_year_ends(instance, [as_of])
        job.execute_in_process({"loggers": logging}, instance, partition_key=str(as_of))
    return finished[0]
