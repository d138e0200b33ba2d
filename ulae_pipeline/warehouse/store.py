"""The SQL that writes a year-end's rows and reads them back."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import NamedTuple

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.table import Table, as_text
from ulae_pipeline.warehouse.errors import refusal
from ulae_pipeline.warehouse.migrations import present_tables
from ulae_pipeline.warehouse.schema import PUBLISHED, declared_tables, qualified, quoted

Frames = Mapping[type[Table], pd.DataFrame]  # one asset's, with its findings
Batch = dict[str, pa.Table]  # rows to insert, by table


class Part(NamedTuple):
    """What one asset put in one table: a row of `contents`."""

    asset: str
    in_table: str
    row_count: int
    column_names: str


def frames_by_table(assets: Mapping[str, Frames]) -> dict[type[Table], dict[str, pd.DataFrame]]:
    """The frames that have rows, by table and then by asset."""
    found: dict[type[Table], dict[str, pd.DataFrame]] = {}
    for asset, frames in assets.items():
        for table, frame in frames.items():
            if len(frame):
                found.setdefault(table, {})[asset] = frame
    return found


def parts_of(asset: str, frames: Frames) -> list[Part]:
    return [Part(asset, t.table_name(), len(f), ",".join(f.columns)) for t, f in frames.items()]


def as_batch(assets: Mapping[str, Frames]) -> Batch:
    """Several assets at once, since most of an insert's cost is by the call."""
    listed = [part._asdict() for asset in assets for part in parts_of(asset, assets[asset])]
    return {"contents": pa.Table.from_pylist(listed)} | {
        table.table_name(): _stacked(frames) for table, frames in frames_by_table(assets).items()
    }


def insert(connection: duckdb.DuckDBPyConnection, schema: str, as_of: int, batch: Batch) -> None:
    for name, rows in batch.items():
        connection.register("incoming", rows)
        query = f"INSERT INTO {qualified(name, schema)} BY NAME SELECT ? AS as_of, * FROM incoming"
        connection.execute(query, [as_of])
    connection.unregister("incoming")


def insert_record(connection: duckdb.DuckDBPyConnection, record: RunRecord) -> None:
    run = pa.Table.from_pylist([asdict(record)]).drop_columns("as_of")
    insert(connection, PUBLISHED, record.as_of, {"runs": run})


def delete_published(connection: duckdb.DuckDBPyConnection, as_of: int) -> None:
    # Also from the tables that an earlier release filled and this one does not.
    filled = {part.in_table for part in read_contents(connection, as_of)}
    for name in sorted({*declared_tables(PUBLISHED), *filled} & set(present_tables(connection))):
        connection.execute(f"DELETE FROM {qualified(name)} WHERE as_of = ?", [as_of])


def read_records(connection: duckdb.DuckDBPyConnection) -> dict[int, RunRecord]:
    if "runs" not in present_tables(connection):  # its first run never finished
        return {}
    columns = ", ".join(quoted(field.name) for field in fields(RunRecord))
    rows = _select(connection, f"SELECT {columns} FROM runs").to_pylist()
    return {row["as_of"]: RunRecord(**row) for row in rows}


def read_contents(
    connection: duckdb.DuckDBPyConnection, as_of: int, schema: str = PUBLISHED
) -> list[Part]:
    query = f"SELECT {', '.join(Part._fields)} FROM {qualified('contents', schema)} WHERE as_of = ?"
    return [Part(*row) for row in connection.execute(query, [as_of]).fetchall()]


def count_rows(
    connection: duckdb.DuckDBPyConnection, schema: str, as_of: int, tables: Sequence[str]
) -> dict[str, dict[str, int]]:
    """What is really there, by asset and then by table."""
    each = " UNION ALL ".join(
        f"SELECT {position} AS position, asset FROM {qualified(name, schema)} WHERE as_of = $1"
        for position, name in enumerate(tables)
    )
    query = f"SELECT asset, position, count(*) FROM ({each}) GROUP BY ALL"
    counts: dict[str, dict[str, int]] = {}
    for asset, position, count in connection.execute(query, [as_of]).fetchall():
        counts.setdefault(asset, {})[tables[position]] = count
    return counts


def read_rows(
    connection: duckdb.DuckDBPyConnection, schema: str, as_of: int, part: Part, columns: list[str]
) -> pa.Table:
    """One asset's rows of one table. DuckDB returns them in the order that they were inserted."""
    query = f"SELECT {', '.join(map(quoted, columns))} FROM {qualified(part.in_table, schema)}"
    rows = _select(connection, f"{query} WHERE as_of = ? AND asset = ?", as_of, part.asset)
    if len(rows) != part.row_count:
        message = f"Rows of {schema}.{part.in_table} for {as_of} were added or deleted in SQL."
        raise refusal(message, f"Materialize {part.asset} again.")
    return rows


def read_table(
    connection: duckdb.DuckDBPyConnection, as_of: int, parts: Sequence[Part]
) -> dict[str, pa.Table]:
    """One published table's rows by asset, in one query."""
    filled = {part.asset: part.column_names.split(",") for part in parts}
    wanted = dict.fromkeys(["asset", *(name for names in filled.values() for name in names)])
    rows = _select(
        connection,
        f"SELECT {', '.join(map(quoted, wanted))} FROM {quoted(parts[0].in_table)} WHERE as_of = ?",
        as_of,
    )
    if len(filled) == 1:
        return {asset: rows.select(names) for asset, names in filled.items()}
    return {
        asset: rows.select(names).filter(pc.equal(rows["asset"], asset))
        for asset, names in filled.items()
    }


def _stacked(frames: Mapping[str, pd.DataFrame]) -> pa.Table:
    """Missing numbers become NULL."""
    parts = []
    for asset, frame in frames.items():
        # DuckDB spells out names that are held as codes, but they stack only as text.
        columns = (frame if len(frames) == 1 else as_text(frame)).items()
        # A dictionary costs a byte a row, whatever the name's length.
        codes = pa.repeat(pa.scalar(0, pa.int8()), len(frame))
        named = {name: pa.array(column.array, from_pandas=True) for name, column in columns}
        parts.append(pa.table(named | {"asset": pa.DictionaryArray.from_arrays(codes, [asset])}))
    return pa.concat_tables(parts, promote_options="default")


def _select(connection: duckdb.DuckDBPyConnection, query: str, *values: object) -> pa.Table:
    return connection.sql(query, params=list(values)).to_arrow_table()
