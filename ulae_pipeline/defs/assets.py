"""Materializes any selection of the assets, as one Dagster step.

Dagster's cost is by the step, and DuckDB takes one writer. One step also works under any executor.
"""

from collections.abc import Collection, Generator, Iterator
from typing import Any

import dagster as dg
import pandas as pd

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.defs import checks, metadata
from ulae_pipeline.defs.answer import answer_metadata
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.own_runs import STEP, claim_run
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.defs.plan import Plan
from ulae_pipeline.defs.resources import RESOURCE, StudyResource, in_words
from ulae_pipeline.defs.specs import SCHEMA_CHECK, asset_specs, check_specs
from ulae_pipeline.defs.staleness import STALE_ONLY_TAG, code_versions, stale_among
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.defs.year_end import YearEnd
from ulae_pipeline.derive.arrays import listing
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.warehouse.validation import SchemaFailure

Event = dg.MaterializeResult[Any] | dg.AssetCheckResult | dg.AssetMaterialization


def build_assets(workplace: Workplace) -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=STEP,
        specs=asset_specs(code_versions(workplace)),
        check_specs=check_specs(),
        can_subset=True,
        required_resource_keys={RESOURCE},
    )
    def materialize(context: dg.AssetExecutionContext) -> Iterator[Event]:
        study: StudyResource = getattr(context.resources, RESOURCE)
        partition = context.partition_key if context.has_partition_key else ""
        claim_run(context, workplace.out)
        with in_words(), study.year_end(partition) as year_end:
            register_year_ends(context.instance, [*year_end.study.year_ends, year_end.as_of])
            selected = {key.to_user_string() for key in context.selected_asset_keys}
            if STALE_ONLY_TAG.items() <= context.run.tags.items():
                selected = stale_among(selected, context, year_end)
            made, files = selected & TABLES_OF.keys(), selected & FOLDER_ASSETS.keys()
            checked = {key.asset_key.to_user_string() for key in context.selected_asset_check_keys}
            plan = year_end.begin(made, checked, publishes=bool(files))
            _warn_of_unselected_inputs(context, plan)
            failures = yield from _tables(context, workplace, year_end)
            if failures:
                raise InputError(problem for each in failures for problem in each.problems)
            if files:
                yield from _folder(workplace, year_end, files)

    return materialize


def _tables(
    context: dg.AssetExecutionContext, workplace: Workplace, year_end: YearEnd
) -> Generator[Event, None, list[SchemaFailure]]:
    """An asset that fails its schema stops those that depend on it. The others go on."""
    failures, selected_checks = [], sorted(context.selected_asset_check_keys)
    for asset, output in year_end.outcomes():
        workplace.progress(f"Computing {asset}")
        names = [key.name for key in selected_checks if key.asset_key.path[0] == asset]
        if isinstance(output, SchemaFailure):
            failures.append(output)
            if SCHEMA_CHECK in names:
                yield checks.schema_failed(output)
            continue
        if asset in year_end.plan.made:
            shown = metadata.output_metadata(asset, output)
            if asset == "reconciliation":
                shown = answer_metadata(year_end, context.instance) | shown
            # On the result itself, Dagster would store it all a second time.
            context.add_asset_metadata(shown, asset_key=asset)
            yield dg.MaterializeResult(
                asset_key=asset,
                value=output.tables[TABLES_OF[asset][0]],
                data_version=dg.DataVersion(year_end.plan.versions[asset].data_version),
            )
        for name in names:
            if name == SCHEMA_CHECK:
                yield checks.schema_passed(asset, year_end.draft.tables_kept(asset))
            else:
                yield checks.findings_check(asset, name, output)
    return failures


def _folder(workplace: Workplace, year_end: YearEnd, selected: Collection[str]) -> Iterator[Event]:
    """The folder is replaced as a whole, so the files that were not selected are reported too."""
    workplace.progress("Writing the warehouse and the exhibits")
    results = year_end.publish([each.write for each in FOLDER_ASSETS.values()])
    workplace.finished(results)
    for name, asset in FOLDER_ASSETS.items():
        files: pd.DataFrame = asset.files(workplace.out, results.as_of)
        shown = metadata.folder_metadata(results, files)
        if name in selected:
            version = dg.DataVersion(results.record.fingerprint)
            yield dg.MaterializeResult(
                asset_key=name, value=files, data_version=version, metadata=shown
            )
        else:
            yield dg.AssetMaterialization(name, metadata=shown, partition=str(results.as_of))


def _warn_of_unselected_inputs(context: dg.AssetExecutionContext, plan: Plan) -> None:
    if names := plan.of_other_settings:
        context.log.warning(
            f"The draft has {listing(names, most=8)} from other settings than this run's, and the "
            "run uses that as it is. The year-end is not published until all its assets agree."
        )
    if names := plan.not_in_draft:
        context.log.warning(
            f"The draft has no up-to-date {listing(names, most=8)}. The run works that out from "
            "the present files and settings, and stores only the assets that you selected."
        )
