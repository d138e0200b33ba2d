"""The warehouse's tables, declared from the pandera models."""

from ulae_pipeline.api.pipeline import TABLES
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.table import Table, key, text
from ulae_pipeline.model.trace_tables import TRACE_TABLES

PUBLISHED, DRAFT = "main", "draft"  # the schemas; the first is the one that needs no name
_SQL_TYPES = {"float64": "DOUBLE", "int64": "BIGINT", "bool": "BOOLEAN", "str": "VARCHAR"}


class Runs(Table):
    """The run that each year-end's rows come from."""

    as_of: int = key("The valuation year.")
    year_end: str = key("The valuation's month and day.")
    version: str = key("The version of ulae that made the run.")
    study: str = key("The name of the study's folder or file.")
    settings: str = key("ulae.toml with any overrides, as JSON.")
    fingerprint: str = key("A hash of the version, the year, the input files and the settings.")
    closed_at: str | None = text("When the year-end was closed; missing while it is open.")


class Contents(Table):
    """What each asset put in each table."""

    as_of: int = key("The valuation year.")
    asset: str = key("The asset.")
    in_table: str = key("The table.")
    row_count: int = key("How many rows.")
    column_names: str = key("The columns that it filled, with commas between.")


class Versions(Table):
    """In `draft` only: what each asset was last materialized from."""

    as_of: int = key("The valuation year.")
    asset: str = key("The asset.")
    data_version: str = key("A hash of `built_on` and the settings that the asset reads.")
    built_on: str = key("A hash of the release, and of its inputs' data versions or the files.")


BOOKKEEPING: tuple[type[Table], ...] = (Runs, Contents, Versions)
STORED: dict[str, type[Table]] = {**TABLES, Findings.table_name(): Findings}


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def qualified(table: str, schema: str = PUBLISHED) -> str:
    return f"{schema}.{quoted(table)}"


def sql_types(table: type[Table]) -> dict[str, str]:
    return {name: _SQL_TYPES[dtype] for name, dtype in table.dtypes_by_column().items()}


def declared_tables(schema: str) -> dict[str, dict[str, str]]:
    """Each table's columns and their types. A row of results also has its year-end and asset."""
    origin = {"as_of": "BIGINT", "asset": "VARCHAR"}
    bookkeeping = (Runs, Contents) if schema == PUBLISHED else (Contents, Versions)
    traces = TRACE_TABLES if schema == PUBLISHED else ()
    return {
        **{table.table_name(): sql_types(table) for table in bookkeeping},
        **{table.table_name(): {"as_of": "BIGINT"} | sql_types(table) for table in traces},
        **{name: origin | sql_types(table) for name, table in STORED.items()},
    }
