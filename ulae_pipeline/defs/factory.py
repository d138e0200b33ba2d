"""Builds the definitions for a study. The command line, the UI and the tests all use this."""

import warnings

import dagster as dg

from ulae_pipeline.defs.assets import build_assets
from ulae_pipeline.defs.io_manager import IO_MANAGER, warehouse_io_manager
from ulae_pipeline.defs.own_runs import STALE_ONLY_JOB, YEAR_END_JOB
from ulae_pipeline.defs.resources import RESOURCE, study_resource
from ulae_pipeline.defs.schedule import schedule_settings, year_end_schedule
from ulae_pipeline.defs.sensors import change_sensor, upkeep_sensor
from ulae_pipeline.defs.staleness import STALE_ONLY_TAG
from ulae_pipeline.defs.workplace import Workplace


def build_definitions(workplace: Workplace) -> dg.Definitions:
    """They set no default executor or IO manager, so they merge with definitions that do."""
    # Checks per partition are a preview feature, which the bound on Dagster's version allows for.
    warnings.filterwarnings("ignore", category=dg.PreviewWarning)
    assets, settings = build_assets(workplace), schedule_settings(workplace)
    ours = dg.AssetSelection.assets(assets)
    # A user's assets that follow ours are part of the year-end, unless they have other partitions.
    can_join = dg.AssetSelection.from_string("partitions:dynamic or partitions:none")
    whole = dg.define_asset_job(
        YEAR_END_JOB,
        ours | (ours.downstream() & can_join),
        description="Everything for one valuation year-end.",
        executor_def=dg.in_process_executor,
    )
    # Ours alone, since Dagster would skip a user's stale asset if one of its inputs were fresh.
    stale_only = dg.define_asset_job(
        STALE_ONLY_JOB,
        ours,
        description="Only what is missing or stale in one year-end.",
        tags=STALE_ONLY_TAG,
        executor_def=dg.in_process_executor,
    )
    return dg.Definitions(
        assets=[assets],
        jobs=[whole, stale_only],
        schedules=[year_end_schedule(workplace, settings, YEAR_END_JOB)],
        sensors=[upkeep_sensor(workplace), change_sensor(workplace, settings, YEAR_END_JOB)],
        resources={RESOURCE: study_resource(workplace), IO_MANAGER: warehouse_io_manager},
    )
