"""Builds the definitions for a study. The command line, the UI and the tests all use this."""

import warnings

import dagster as dg

from ulae_pipeline.defs.assets import build_assets
from ulae_pipeline.defs.partitions import YEAR_ENDS
from ulae_pipeline.defs.resources import Workplace, warehouse_resource

YEAR_END_JOB = "year_end"

# Checks per partition are a preview feature, which the bound on Dagster's version allows for.
warnings.filterwarnings("ignore", category=dg.PreviewWarning)


def build_definitions(workplace: Workplace) -> dg.Definitions:
    job = dg.define_asset_job(YEAR_END_JOB, description="Everything for one valuation year-end.")

    @dg.sensor(default_status=dg.DefaultSensorStatus.RUNNING)
    def year_end_partitions() -> dg.SensorResult:
        """Offers each year-end in the study as a partition."""
        years = [str(year) for year in workplace.load().year_ends]
        return dg.SensorResult(dynamic_partitions_requests=[YEAR_ENDS.build_add_request(years)])

    return dg.Definitions(
        assets=build_assets(workplace),
        jobs=[job],
        sensors=[year_end_partitions],
        resources={"io_manager": warehouse_resource(workplace)},
        # Processes would each pay for the imports, and collide on DuckDB's lock.
        executor=dg.in_process_executor,
    )
