"""The study that assets read, and the warehouse that holds what they make."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dagster as dg

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.results import Results
from ulae_pipeline.api.study import Study, load_study
from ulae_pipeline.warehouse.store import Stored, Warehouse, open_warehouse
from ulae_pipeline.warehouse.stored_results import as_results


@dataclass(frozen=True)
class Workplace:
    """Where a set of definitions reads and writes."""

    study: Path
    out: Path
    loaded: Study | None = None  # the study, where the caller has read it already
    progress: Callable[[str], None] = lambda _: None
    finished: Callable[[Results], None] = lambda _: None

    def load(self) -> Study:
        return self.loaded or load_study(self.study, ignore=[self.out])


class WarehouseIOManager(dg.IOManager):
    """Stores each asset's tables by year-end, and keeps them at hand for the rest of the run."""

    def __init__(self, warehouse: Warehouse) -> None:
        self.warehouse = warehouse
        self._at_hand: dict[tuple[str, int], Stored] = {}

    def handle_output(self, context: dg.OutputContext, obj: Stored) -> None:
        asset = context.asset_key.path[-1]
        self.warehouse.write(asset, obj)
        self._at_hand[asset, obj.record.as_of] = obj

    def load_input(self, context: dg.InputContext) -> Stored:
        return self.load(context.asset_key.path[-1], int(context.asset_partition_key))

    def load(self, asset: str, as_of: int) -> Stored:
        if (asset, as_of) not in self._at_hand:
            self._at_hand[asset, as_of] = self.warehouse.read(asset, as_of)
        return self._at_hand[asset, as_of]

    def results(self, as_of: int) -> Results:
        return as_results({asset: self.load(asset, as_of) for asset in TABLES_OF})


def warehouse_resource(workplace: Workplace) -> dg.IOManagerDefinition:
    @dg.io_manager(description="The DuckDB warehouse, validated with pandera before each write.")
    def warehouse(_: dg.InitResourceContext) -> Any:
        with open_warehouse(workplace.out) as opened:
            yield WarehouseIOManager(opened)

    return warehouse
