"""One asset for each canonical table and each step, and those of the year-end's folder."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import dagster as dg

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.metadata import (
    check_result,
    definition_metadata,
    folder_metadata,
    output_metadata,
)
from ulae_pipeline.defs.partitions import YEAR_ENDS
from ulae_pipeline.defs.resources import RESOURCE, YearEnd
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.valuation import INPUTS
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.step import Step
from ulae_pipeline.version import __version__
from ulae_pipeline.warehouse.errors import Blocked
from ulae_pipeline.warehouse.layout import year_folder

Events = Iterator[dg.MaterializeResult[Any]]


def build_assets(workplace: Workplace) -> list[dg.AssetsDefinition]:
    steps = [_step_asset(step, workplace) for step in STEPS]
    return [_extract_assets(), *steps, _folder_assets(workplace)]


@contextmanager
def _year_end(context: dg.AssetExecutionContext) -> Iterator[YearEnd]:
    """The run's year-end. What is the user's to fix reaches the UI as a message."""
    try:
        yield getattr(context.resources, RESOURCE).year_end(context.partition_key)
    except (InputError, Blocked) as error:
        raise dg.Failure(str(error), allow_retries=False) from error


def _spec(name: str, group: str, description: str | None, **more: Any) -> dg.AssetSpec:
    return dg.AssetSpec(
        name,
        group_name=group,
        description=description,
        code_version=__version__,
        partitions_def=YEAR_ENDS,
        **more,
    )


def _made(
    name: str, year_end: YearEnd, metadata: dict[str, Any], checks: Sequence[Any] = ()
) -> dg.MaterializeResult[Any]:
    # The fingerprint decides what may be combined, so the UI's staleness follows it too.
    version = dg.DataVersion(year_end.record.fingerprint)
    return dg.MaterializeResult(
        asset_key=name, metadata=metadata, check_results=checks, data_version=version
    )


def _extract_assets() -> dg.AssetsDefinition:
    specs = [
        _spec(name, "extracts", tables[0].__doc__, metadata=definition_metadata(name))
        for name, tables in INPUTS.items()
    ]

    @dg.multi_asset(specs=specs, required_resource_keys={RESOURCE})
    def read_extracts(context: dg.AssetExecutionContext) -> Events:
        with _year_end(context) as year_end:
            inputs = year_end.read()
        for name, output in inputs.items():
            yield _made(name, year_end, output_metadata(name, output))

    return read_extracts


def _step_asset(step: Step[Book], workplace: Workplace) -> dg.AssetsDefinition:
    metadata = definition_metadata(step.name)

    @dg.multi_asset(
        name=step.name,
        specs=[_spec(step.name, step.group, step.description, deps=step.inputs, metadata=metadata)],
        check_specs=[
            dg.AssetCheckSpec(name, asset=step.name, description=rule, partitions_def=YEAR_ENDS)
            for name, rule in step.checks.items()
        ],
        required_resource_keys={RESOURCE},
    )
    def run_step(context: dg.AssetExecutionContext) -> Events:
        workplace.progress(f"Computing {step.name}")
        with _year_end(context) as year_end:
            output = year_end.run(step)
        checks = [check_result(name, output) for name in step.checks]
        yield _made(step.name, year_end, output_metadata(step.name, output), checks)

    return run_step


def _folder_assets(workplace: Workplace) -> dg.AssetsDefinition:
    """One step for them all, since the folder is replaced as a whole or not at all."""
    feeding = {name for step in STEPS for name in step.inputs}
    last = [name for name in (*INPUTS, *(step.name for step in STEPS)) if name not in feeding]
    deps = list(dict.fromkeys(["reconciliation", *last]))
    specs = [_spec(each.name, "exhibits", each.description, deps=deps) for each in FOLDER_ASSETS]

    @dg.multi_asset(specs=specs, required_resource_keys={RESOURCE})
    def publish_year_end(context: dg.AssetExecutionContext) -> Events:
        workplace.progress("Writing the warehouse and the exhibits")
        with _year_end(context) as year_end:
            results = year_end.publish([each.write for each in FOLDER_ASSETS])
        workplace.finished(results)
        folder = year_folder(workplace.out, results.as_of)
        for each in FOLDER_ASSETS:
            yield _made(each.name, year_end, folder_metadata(results, folder, each.suffix))

    return publish_year_end
