"""The traces that a closed year-end keeps, so that later code can still explain it."""

from collections.abc import Mapping
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa

from ulae_pipeline.api.results import Results
from ulae_pipeline.lineage.trace_tables import trace_tables
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.table import Table
from ulae_pipeline.model.trace_tables import TRACE_TABLES, TraceFigures
from ulae_pipeline.warehouse.connection import reading
from ulae_pipeline.warehouse.migrations import present_tables
from ulae_pipeline.warehouse.schema import PUBLISHED, quoted
from ulae_pipeline.warehouse.store import Batch, insert


def can_keep_traces(results: Results) -> bool:
    """A larger study stores no working either."""
    return len(results[Segments]) <= results.settings.detail_limit


def traces_to_keep(out: Path, results: Results) -> list[Batch]:
    """One for each company. Those of an earlier closing of the same run are not replaced."""
    companies = results[Segments].company.unique().tolist()
    if not can_keep_traces(results) or read_trace(out, results.as_of, companies[0]):
        return []
    return [
        {
            table.table_name(): pa.Table.from_pandas(rows, preserve_index=False)
            for table, rows in trace_tables(results, company).items()
        }
        for company in companies
    ]


def insert_traces(connection: duckdb.DuckDBPyConnection, as_of: int, traces: list[Batch]) -> None:
    for batch in traces:
        insert(connection, PUBLISHED, as_of, batch)


def read_trace(out: Path, as_of: int, company: str) -> Mapping[type[Table], pd.DataFrame]:
    """No tables, if none was kept."""
    with reading(out) as connection:
        if TraceFigures.table_name() not in present_tables(connection):
            return {}
        tables = {}
        for table in TRACE_TABLES:
            query = (
                f"SELECT {', '.join(map(quoted, table.dtypes_by_column()))} "
                f"FROM {quoted(table.table_name())} WHERE as_of = ? AND company = ?"
            )
            rows = connection.sql(query, params=[as_of, company]).to_arrow_table()
            tables[table] = table.conform(rows.to_pandas())
    return tables if len(tables[TraceFigures]) else {}
