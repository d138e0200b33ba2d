"""Sensors on the study's files: one keeps the UI in step with them, and one runs on a change."""

import json
import time
from typing import NamedTuple

import dagster as dg

from ulae_pipeline.defs.own_runs import fail_abandoned_runs
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.defs.readiness import reason_to_skip
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.settings.operation import Schedule
from ulae_pipeline.warehouse.errors import Blocked
from ulae_pipeline.warehouse.waiting import sole_writer_if_free

_SECONDS_BETWEEN_LOOKS = 30


class _Seen(NamedTuple):
    """A sensor's cursor."""

    signature: str = ""
    since: float = 0.0
    outcome: str = ""  # empty until these files have been acted on


def _look(context: dg.SensorEvaluationContext, workplace: Workplace) -> _Seen:
    seen = _Seen(*json.loads(context.cursor or "[]"))
    signature = workplace.signature()
    # Timed from when it was first seen, since a copy on Windows keeps its source's date.
    return seen if seen.signature == signature else _Seen(signature, time.time())


def _skip(seen: _Seen, reason: str = "") -> dg.SensorResult:
    return dg.SensorResult(skip_reason=reason or seen.outcome, cursor=json.dumps(seen))


def _problems(error: InputError) -> str:
    return "\n".join(["There are problems to fix.", *map(str, error.problems[:10])])


def upkeep_sensor(workplace: Workplace) -> dg.SensorDefinition:
    @dg.sensor(
        default_status=dg.DefaultSensorStatus.RUNNING,
        minimum_interval_seconds=_SECONDS_BETWEEN_LOOKS,
    )
    def list_year_ends(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Offers the study's year-ends as partitions, and marks its killed runs as failed."""
        if workplace.out.is_dir():
            with sole_writer_if_free(workplace.out) as is_free:
                if is_free:
                    fail_abandoned_runs(context.instance, workplace.out)
        seen = _look(context, workplace)
        if seen.outcome:
            return _skip(seen)
        try:
            years = workplace.load().year_ends
        except InputError as error:
            return _skip(seen._replace(outcome=_problems(error)))
        register_year_ends(context.instance, years)
        return _skip(seen._replace(outcome=f"The study has {years[0]} to {years[-1]}."))

    return list_year_ends


def change_sensor(workplace: Workplace, settings: Schedule, job: str) -> dg.SensorDefinition:
    status = dg.DefaultSensorStatus

    @dg.sensor(
        job_name=job,
        default_status=status.RUNNING if settings.watch else status.STOPPED,
        minimum_interval_seconds=min(settings.settle_seconds, _SECONDS_BETWEEN_LOOKS),
    )
    def run_on_change(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Runs the latest year-end once changed extracts or settings have stopped changing."""
        seen = _look(context, workplace)
        if seen.outcome:
            return _skip(seen)
        waiting = f"Waiting for the files to stay unchanged for {settings.settle_seconds} seconds."
        if time.time() - seen.since < settings.settle_seconds:
            return _skip(seen, waiting)
        try:
            study = workplace.load()
            as_of = study.valuation_year()
            reason = reason_to_skip(study, as_of, workplace.out)
        except InputError as error:
            # Not remembered: a file that is locked by its copier mends without seeming to change.
            return _skip(seen._replace(since=time.time()), _problems(error))
        except Blocked as error:
            return _skip(seen, str(error))
        if workplace.signature() != seen.signature:
            return _skip(seen, waiting)
        if reason:
            return _skip(seen._replace(outcome=reason))
        register_year_ends(context.instance, study.year_ends)
        done = seen._replace(outcome=f"Nothing has changed since {as_of} was requested.")
        request = dg.RunRequest(f"{seen.signature[:16]}-{seen.since}", partition_key=str(as_of))
        return dg.SensorResult([request], cursor=json.dumps(done))

    return run_on_change
