"""What the Dagster UI shows about each asset."""

from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.results import Results
from ulae_pipeline.defs import markdown
from ulae_pipeline.defs.answer import total, totals
from ulae_pipeline.lineage.columns import column_lineage
from ulae_pipeline.model.derived_tables import UnpaidTotals
from ulae_pipeline.model.extract_tables import Sources
from ulae_pipeline.model.result_tables import Reconciliation, Reserves
from ulae_pipeline.model.step import Output
from ulae_pipeline.warehouse.schema import DRAFT, sql_types

_ROWS_SHOWN = 10


def definition_metadata(asset: str) -> dict[str, Any]:
    """The asset's main table is its first."""
    main = TABLES_OF[asset][0]
    columns = main.to_schema().columns
    schema = [
        dg.TableColumn(name, kind, columns[name].description)
        for name, kind in sql_types(main).items()
    ]
    return {
        "dagster/table_name": f"{DRAFT}.{main.table_name()}",
        "dagster/column_schema": dg.TableSchema(schema),
        "warehouse tables": ", ".join(table.table_name() for table in TABLES_OF[asset]),
    }


def output_metadata(asset: str, output: Output) -> dict[str, Any]:
    main = output.tables[TABLES_OF[asset][0]]
    return {
        **_headline(main, output),
        "dagster/row_count": len(main),
        "preview": preview(main),
        **({"findings": preview(output.findings)} if len(output.findings) else {}),
        **_lineage(asset, output),
    }


def folder_metadata(results: Results, files: pd.DataFrame) -> dict[str, Any]:
    sizes = [(name, f"{Path(path).stat().st_size:,}") for name, path in files.to_numpy()]
    return {
        **totals(results[Reconciliation]),
        "folder": dg.MetadataValue.path(Path(files.path.iat[0]).parent),
        "files": dg.MetadataValue.md(markdown.table(["file", "bytes"], sizes)),
        "fingerprint": results.record.fingerprint,
        "settings": results.record.settings,
    }


def preview(frame: pd.DataFrame) -> dg.MarkdownMetadataValue:
    rows = frame.head(_ROWS_SHOWN).to_numpy(dtype=object).tolist()
    return dg.MetadataValue.md(markdown.table(frame.columns.tolist(), rows))


def _headline(main: pd.DataFrame, output: Output) -> dict[str, Any]:
    tables = output.tables
    if Reserves in tables:
        return {"reserve": total(tables[Reserves].reserve)}
    if UnpaidTotals in tables:
        return {"unpaid losses": total(tables[UnpaidTotals].unpaid)}
    if Sources in tables:
        return {"files read": tables[Sources].file.nunique()}
    return {"segments": main.segment.nunique()} if "segment" in main else {}


def _lineage(asset: str, output: Output) -> dict[str, Any]:
    sources = {name: pairs for name, pairs in column_lineage(asset, output).items() if pairs}
    if not sources:
        return {}
    deps = {
        name: [dg.TableColumnDep(dg.AssetKey(upstream), column) for upstream, column in pairs]
        for name, pairs in sources.items()
    }
    rows = [(name, ", ".join(map(".".join, pairs))) for name, pairs in sources.items()]
    return {
        "dagster/column_lineage": dg.TableColumnLineage(deps),
        # The open-source UI does not draw the above.
        "column lineage": dg.MetadataValue.md(markdown.table(["column", "comes from"], rows)),
    }
