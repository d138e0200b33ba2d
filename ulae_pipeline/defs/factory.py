"""Builds the definitions for a study. The command line, the UI and the tests all use this."""

import warnings

import dagster as dg

from ulae_pipeline.defs.assets import build_assets
from ulae_pipeline.defs.resources import RESOURCE, study_resource
from ulae_pipeline.defs.schedule import schedule_settings, year_end_schedule
from ulae_pipeline.defs.sensors import change_sensor, upkeep_sensor
from ulae_pipeline.defs.workplace import Workplace

YEAR_END_JOB = "year_end"


def build_definitions(workplace: Workplace) -> dg.Definitions:
    # Checks per partition are a preview feature, which the bound on Dagster's version allows for.
    warnings.filterwarnings("ignore", category=dg.PreviewWarning)
    job = dg.define_asset_job(YEAR_END_JOB, description="Everything for one valuation year-end.")
    settings = schedule_settings(workplace)
    return dg.Definitions(
        assets=build_assets(workplace),
        jobs=[job],
        schedules=[year_end_schedule(workplace, settings, YEAR_END_JOB)],
        sensors=[upkeep_sensor(workplace), change_sensor(workplace, settings, YEAR_END_JOB)],
        resources={RESOURCE: study_resource(workplace)},
        # A run's assets pass from step to step in memory.
        executor=dg.in_process_executor,
    )
