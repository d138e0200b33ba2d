"""The graph: an asset for each canonical table, each step and each kind of file, and the checks."""

from collections.abc import Mapping, Sequence

import dagster as dg

from ulae_pipeline.api.pipeline import INPUTS_OF, STEPS, TABLES_OF
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.io_manager import IO_MANAGER
from ulae_pipeline.defs.metadata import definition_metadata
from ulae_pipeline.defs.partitions import YEAR_ENDS
from ulae_pipeline.derive.valuation import INPUTS

SCHEMA_CHECK = "schema"


def asset_specs(code_versions: Mapping[str, str]) -> list[dg.AssetSpec]:
    def spec(name: str, group: str, description: str | None, deps: Sequence[str]) -> dg.AssetSpec:
        return dg.AssetSpec(
            name,
            group_name=group,
            description=description,
            deps=deps,
            code_version=code_versions[name],
            partitions_def=YEAR_ENDS,
            skippable=True,
            metadata=definition_metadata(name) if name in TABLES_OF else {},
        ).with_io_manager_key(IO_MANAGER)

    feeding = {name for inputs in INPUTS_OF.values() for name in inputs}
    last = ["reconciliation", *(name for name in INPUTS_OF if name not in feeding)]
    return [
        *(spec(name, "extracts", tables[0].__doc__, ()) for name, tables in INPUTS.items()),
        *(spec(step.name, step.group, step.description, step.inputs) for step in STEPS),
        *(spec(name, "exhibits", each.description, last) for name, each in FOLDER_ASSETS.items()),
    ]


def check_specs() -> list[dg.AssetCheckSpec]:
    """Each asset's schemas, which block; and the steps' findings, which warn."""
    schemas = [
        dg.AssetCheckSpec(
            SCHEMA_CHECK,
            asset=asset,
            description="Its rows obey the pandera schema of "
            f"{', '.join(table.table_name() for table in tables)}.",
            blocking=True,
            partitions_def=YEAR_ENDS,
        )
        for asset, tables in TABLES_OF.items()
    ]
    findings = [
        dg.AssetCheckSpec(name, asset=step.name, description=rule, partitions_def=YEAR_ENDS)
        for step in STEPS
        for name, rule in step.checks.items()
    ]
    return [*schemas, *findings]
