"""The results of the asset checks."""

from collections.abc import Collection

import dagster as dg

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.defs.metadata import preview
from ulae_pipeline.defs.specs import SCHEMA_CHECK
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.warehouse.validation import SchemaFailure


def schema_passed(asset: str, stored: Collection[type[Table]]) -> dg.AssetCheckResult:
    left_out = ", ".join(table.table_name() for table in TABLES_OF[asset] if table not in stored)
    shown = {"not stored, so not checked": left_out} if left_out else {}
    return dg.AssetCheckResult(
        asset_key=asset, check_name=SCHEMA_CHECK, passed=True, metadata=shown
    )


def schema_failed(failure: SchemaFailure) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=failure.asset,
        check_name=SCHEMA_CHECK,
        passed=False,
        description=" ".join(failure.broken),
        metadata={
            "table": failure.table,
            "rows that fail": len(failure.rows),
            "failing rows": preview(failure.rows),
        },
    )


def findings_check(asset: str, name: str, output: Output) -> dg.AssetCheckResult:
    """It holds when the step made no warning of its name. It reports; it never blocks."""
    findings = output.findings
    failures = findings[(findings.check == name) & (findings.severity == "warning")]
    shown = {"first": preview(failures[["company", "line", "message"]])} if len(failures) else {}
    return dg.AssetCheckResult(
        asset_key=asset,
        check_name=name,
        passed=failures.empty,
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"findings": len(failures), **shown},
    )
