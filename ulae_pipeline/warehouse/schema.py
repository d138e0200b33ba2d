"""The warehouse's tables, declared from the pandera models."""

from collections.abc import Iterator

from ulae_pipeline.api.pipeline import TABLES
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.table import Table

FORMAT_VERSION = 1
STORED: dict[str, type[Table]] = {**TABLES, Findings.table_name(): Findings}

_SQL_TYPES = {"float64": "DOUBLE", "int64": "BIGINT", "bool": "BOOLEAN", "str": "VARCHAR"}


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def sql_types(table: type[Table]) -> dict[str, str]:
    return {name: _SQL_TYPES[dtype] for name, dtype in table.dtypes_by_column().items()}


def create_statements() -> Iterator[str]:
    """Every table also has the year-end, and the asset that wrote the row."""
    yield "CREATE TABLE warehouse_format (version BIGINT NOT NULL)"
    yield (
        "CREATE TABLE materializations (as_of BIGINT, asset VARCHAR, year_end VARCHAR, "
        "version VARCHAR, study VARCHAR, settings VARCHAR, fingerprint VARCHAR)"
    )
    for name, table in STORED.items():
        columns = ", ".join(f"{quoted(column)} {kind}" for column, kind in sql_types(table).items())
        yield f"CREATE TABLE {quoted(name)} (as_of BIGINT, asset VARCHAR, {columns})"
