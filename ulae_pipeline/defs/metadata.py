"""What the Dagster UI shows about each asset."""

from collections.abc import Sequence
from typing import Any

import dagster as dg

from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.warehouse.schema import sql_types


def definition_metadata(tables: Sequence[type[Table]]) -> dict[str, Any]:
    """The asset's main table is its first."""
    main = tables[0]
    columns = main.to_schema().columns
    schema = [
        dg.TableColumn(name, kind, columns[name].description)
        for name, kind in sql_types(main).items()
    ]
    return {
        "dagster/table_name": main.table_name(),
        "dagster/column_schema": dg.TableSchema(schema),
    }


def output_metadata(output: Output) -> dict[str, Any]:
    main = next(iter(output.tables.values()))
    return {"dagster/row_count": len(main), "findings": len(output.findings)}


def check_result(name: str, output: Output) -> dg.AssetCheckResult:
    """A check holds when the step made no warning of its name. It reports; it never blocks."""
    findings = output.findings
    failures = findings[(findings.check == name) & (findings.severity == "warning")]
    return dg.AssetCheckResult(
        check_name=name,
        passed=failures.empty,
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"findings": len(failures), "first": "\n".join(failures.message.head(10))},
    )
