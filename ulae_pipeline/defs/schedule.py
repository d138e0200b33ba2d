"""Runs the year just ended, on the date in the study's `[schedule]` table."""

import dagster as dg
from pydantic import ValidationError

from ulae_pipeline.api.settings import settings_tables
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.defs.readiness import reason_to_skip, year_just_ended
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.settings.operation import Schedule
from ulae_pipeline.warehouse.errors import Blocked


def schedule_settings(workplace: Workplace) -> Schedule:
    """A slip in the settings must not stop the UI from loading. Sensors and runs report it."""
    try:
        return Schedule.model_validate(settings_tables(workplace.study).get("schedule", {}))
    except (InputError, ValidationError):
        return Schedule()


def year_end_schedule(workplace: Workplace, settings: Schedule, job: str) -> dg.ScheduleDefinition:
    status = dg.DefaultScheduleStatus

    # Written by hand: Dagster's own yearly schedule can fire only as the year turns.
    @dg.schedule(
        cron_schedule=settings.cron,
        execution_timezone=settings.timezone,
        job_name=job,
        default_status=status.RUNNING if settings.enabled else status.STOPPED,
    )
    def run_year_just_ended(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Runs the year just ended, if its data has arrived and it is not closed."""
        try:
            before = workplace.signature()
            study = workplace.load()
            if workplace.signature() != before:
                return dg.SkipReason("The study's files are being changed.")
            today = context.scheduled_execution_time.date()
            as_of = year_just_ended(today, study.extracts.year_end)
            if reason := reason_to_skip(study, as_of, workplace.out):
                return dg.SkipReason(reason)
        except InputError as error:
            return dg.SkipReason(f"There are problems to fix.\n{error}")
        except Blocked:
            pass  # the next tick may be a year away; the run waits, and fails aloud if it must
        register_year_ends(context.instance, study.year_ends)
        return dg.RunRequest(partition_key=str(as_of))

    return run_year_just_ended
