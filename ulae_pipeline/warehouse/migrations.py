"""Brings a warehouse to the present format.

A new table or column needs nothing here: it is added when the warehouse is next written. Any
other change (a rename, a new type, values for a column that cannot be missing) is a migration,
which changes the table in both schemas.
"""

from pathlib import Path

import duckdb

from ulae_pipeline.warehouse.errors import refusal
from ulae_pipeline.warehouse.schema import DRAFT, PUBLISHED, declared_tables, qualified, quoted

# The SQL that takes format 1 to 2, then 2 to 3, and so on. Append; never edit.
MIGRATIONS: list[str] = []


def format_version() -> int:
    return len(MIGRATIONS) + 1


def create(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("CREATE TABLE warehouse_format (version BIGINT NOT NULL)")
    connection.execute("INSERT INTO warehouse_format VALUES (?)", [format_version()])


def stored_version(connection: duckdb.DuckDBPyConnection, file: Path) -> int:
    """Refuses a database that is not ours, or that a later release wrote."""
    try:
        ((version,),) = connection.execute("SELECT version FROM warehouse_format").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        message = "This database is not a ulae warehouse."
        raise refusal(message, "Move it away, or choose another --out.", file) from None
    if version > format_version():
        message = f"Its format is {version}, and this release reads up to {format_version()}."
        raise refusal(message, "Upgrade ulae, or choose another --out.", file)
    return int(version)


def present_tables(
    connection: duckdb.DuckDBPyConnection, schema: str = PUBLISHED
) -> dict[str, dict[str, str]]:
    query = (
        "SELECT table_name, column_name, data_type FROM duckdb_columns() "
        "WHERE database_name = current_database() AND schema_name = ? AND NOT internal"
    )
    tables: dict[str, dict[str, str]] = {}
    for table, column, kind in connection.execute(query, [schema]).fetchall():
        tables.setdefault(table, {})[column] = kind
    return tables


def upgrade(connection: duckdb.DuckDBPyConnection, file: Path) -> None:
    """Call it within a transaction, so that a migration that fails changes nothing."""
    if due := MIGRATIONS[stored_version(connection, file) - 1 :]:
        for migration in due:
            connection.execute(migration)
        connection.execute("UPDATE warehouse_format SET version = ?", [format_version()])
    creating = [f"CREATE SCHEMA IF NOT EXISTS {DRAFT}"]
    for schema in (PUBLISHED, DRAFT):
        present = present_tables(connection, schema)
        for table, columns in declared_tables(schema).items():
            if table not in present:
                listed = ", ".join(f"{quoted(name)} {kind}" for name, kind in columns.items())
                creating.append(f"CREATE TABLE {qualified(table, schema)} ({listed})")
            elif "as_of" not in present[table]:
                message = (
                    f"It has a table of yours named {schema}.{table}, which this release needs."
                )
                raise refusal(message, "Rename yours.", file)
            else:
                _add_columns(connection, file, schema, table, present[table], columns)
    connection.execute("; ".join(creating))


def _add_columns(
    connection: duckdb.DuckDBPyConnection,
    file: Path,
    schema: str,
    table: str,
    present: dict[str, str],
    declared: dict[str, str],
) -> None:
    for name, kind in declared.items():
        if name not in present:
            connection.execute(
                f"ALTER TABLE {qualified(table, schema)} ADD COLUMN {quoted(name)} {kind}"
            )
        elif present[name] != kind:
            # DuckDB would cast without a word, and store 0.4 as 0.
            message = f"{schema}.{table}.{name} is {present[name]} and should be {kind}."
            raise refusal(message, "Change it back, or choose another --out.", file)
