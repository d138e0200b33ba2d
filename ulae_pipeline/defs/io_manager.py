"""Stores each asset in the warehouse's schema `draft`, and loads it for the assets after it."""

from contextlib import suppress

import dagster as dg
import pandas as pd

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.versions import Version
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.own_runs import STEP
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.defs.resources import RESOURCE, StudyResource, in_words
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.table import as_text
from ulae_pipeline.warehouse.asset_rows import asset_rows, stored_years
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.publishing import standing

IO_MANAGER = "ulae_warehouse"  # not the default's name, which is the user's to fill


class WarehouseIOManager(dg.IOManager):
    def __init__(self, resource: StudyResource) -> None:
        self._resource, self._out = resource, resource.workplace.out

    def handle_output(self, context: dg.OutputContext, obj: pd.DataFrame) -> None:
        """The value is the asset's main table. Its other tables and findings go with it."""
        asset, year_end = context.asset_key.to_user_string(), self._resource.opened
        with in_words():
            if year_end is None or asset not in (*TABLES_OF, *FOLDER_ASSETS):
                message = f"{IO_MANAGER} stores only ulae's own assets, and {asset} is not one."
                raise refusal(message, "Give it another IO manager.")
            if asset in TABLES_OF:  # the folder's files are in place once they are published
                year_end.store(asset)

    def load_input(self, context: dg.InputContext) -> pd.DataFrame:
        """The rows of the partitions asked for, or else of all, with `as_of` first."""
        asset = context.asset_key.to_user_string()
        with in_words():
            has_partitions = context.has_asset_partitions
            asked = context.asset_partition_keys if has_partitions else stored_years(self._out)
            found = {year: self._rows(asset, year) for year in sorted(map(int, asked))}
            if not (stored := {year: rows for year, rows in found.items() if rows is not None}):
                years = ", ".join(map(str, found)) or "any year-end"
                message = f"{asset} has not been materialized for {years}."
                raise refusal(message, "Materialize it first.", self._out)
        return pd.concat(stored, names=["as_of"]).reset_index(level=0).reset_index(drop=True)

    def _rows(self, asset: str, as_of: int) -> pd.DataFrame | None:
        if asset in FOLDER_ASSETS:
            return FOLDER_ASSETS[asset].files(self._out, as_of)
        if (found := asset_rows(self._out, as_of, asset)) is None:
            return None
        rows = self._work_out(asset, as_of, found.version) if found.rows is None else found.rows
        return rows.reindex(columns=list(TABLES_OF[asset][0].dtypes_by_column()))

    def _work_out(self, asset: str, as_of: int, materialized: Version | None) -> pd.DataFrame:
        """A large study does not store its intermediate tables, which follow from its files."""
        study = self._resource.study
        if materialized is None:  # as published
            is_same = study.record(as_of).fingerprint == standing(self._out, as_of).fingerprint
        else:
            is_same = study.versions(as_of).of_whole_run[asset] == materialized
        if not is_same:
            message = f"{asset} is not stored for {as_of}, and cannot be worked out as it was."
            raise refusal(message, "Run the year-end again with store_intermediate = true.")
        return as_text(study.outputs(as_of)[asset].tables[TABLES_OF[asset][0]])


@dg.io_manager(
    required_resource_keys={RESOURCE},
    description="Validates each asset, and keeps it in the warehouse's schema draft.",
)
def warehouse_io_manager(context: dg.InitResourceContext) -> WarehouseIOManager:
    study = getattr(context.resources, RESOURCE)
    # An asset without partitions is given the year-ends that the instance knows, and ours may not
    # be the step that runs first and tells it.
    if context.instance and context.run and context.run.step_keys_to_execute != [STEP]:
        with suppress(InputError, Blocked):  # the step will say so
            register_year_ends(context.instance, stored_years(study.workplace.out))
    return WarehouseIOManager(study)
