"""One asset for each canonical table and each step, and one for the result files."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any

import dagster as dg

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.api.settings import check_settings
from ulae_pipeline.defs.metadata import check_result, definition_metadata, output_metadata
from ulae_pipeline.defs.partitions import YEAR_ENDS
from ulae_pipeline.defs.resources import Workplace
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.valuation import INPUTS
from ulae_pipeline.exhibits.csv_files import write_result_files
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.step import Step
from ulae_pipeline.version import __version__
from ulae_pipeline.warehouse.store import Stored
from ulae_pipeline.warehouse.stored_results import common_record
from ulae_pipeline.warehouse.year_folder import replacing_year

RESULT_FILES = "result_files"


def build_assets(workplace: Workplace) -> list[dg.AssetsDefinition]:
    steps = [_step_asset(step, workplace) for step in STEPS]
    return [_extract_assets(workplace), *steps, _result_files_asset(workplace)]


def _extract_assets(workplace: Workplace) -> dg.AssetsDefinition:
    outs = {
        name: dg.AssetOut(
            description=tables[0].__doc__,
            group_name="extracts",
            code_version=__version__,
            metadata=definition_metadata(tables),
        )
        for name, tables in INPUTS.items()
    }

    @dg.multi_asset(outs=outs, partitions_def=YEAR_ENDS)
    def read_extracts(context: dg.AssetExecutionContext) -> Iterator[dg.Output[Stored]]:
        study = workplace.load()
        as_of = study.valuation_year(int(context.partition_key))
        record = study.record(as_of)
        for name, output in study.inputs(as_of).items():
            workplace.progress(name)
            yield dg.Output(Stored(record, output), name, metadata=output_metadata(output))

    return read_extracts


@cache
def _settings(as_json: str) -> Settings:
    return check_settings(json.loads(as_json))


def _step_asset(step: Step[Book], workplace: Workplace) -> dg.AssetsDefinition:
    checks = [
        dg.AssetCheckSpec(name, asset=step.name, description=rule, partitions_def=YEAR_ENDS)
        for name, rule in step.checks.items()
    ]

    @dg.asset(
        name=step.name,
        ins={name: dg.AssetIn() for name in step.inputs},
        description=step.description,
        group_name=step.group,
        partitions_def=YEAR_ENDS,
        code_version=__version__,
        metadata=definition_metadata(step.tables),
        check_specs=checks,
    )
    def run_step(**inputs: Stored) -> Any:
        workplace.progress(step.name)
        record = common_record(inputs)
        outputs = {name: stored.output for name, stored in inputs.items()}
        output = step.run(Book(record.as_of, _settings(record.settings), outputs, record.year_end))
        yield dg.Output(Stored(record, output), metadata=output_metadata(output))
        for name in step.checks:
            yield check_result(name, output)

    return run_step


def _result_files_asset(workplace: Workplace) -> dg.AssetsDefinition:
    @dg.asset(
        name=RESULT_FILES,
        deps=[STEPS[-1].name],
        description="The year-end's folder of CSV files, replaced as a whole.",
        group_name="exhibits",
        partitions_def=YEAR_ENDS,
        code_version=__version__,
        required_resource_keys={"io_manager"},
    )
    def result_files(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        workplace.progress(RESULT_FILES)
        results = context.resources.io_manager.results(int(context.partition_key))
        with replacing_year(workplace.out, results.as_of) as folder:
            write_result_files(results, folder)
        workplace.finished(results)
        path = dg.MetadataValue.path(workplace.out / str(results.as_of))
        return dg.MaterializeResult(metadata={"folder": path})

    return result_files
