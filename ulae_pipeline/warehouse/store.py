"""The SQL that replaces a year-end's rows and reads them back."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import NamedTuple

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.derive.valuation import INPUTS
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table, as_text
from ulae_pipeline.warehouse.migrations import present_tables
from ulae_pipeline.warehouse.schema import STORED, quoted

Frames = dict[type[Table], dict[str, pd.DataFrame]]  # by table, then by asset


class Part(NamedTuple):
    """What one asset put in one table: a row of `contents`."""

    asset: str
    in_table: str
    row_count: int
    column_names: str


def frames_of(output: Output) -> dict[type[Table], pd.DataFrame]:
    frames = dict(output.tables)
    frames[Findings] = output.findings
    return frames


def by_table(outputs: Mapping[str, Output]) -> Frames:
    frames: Frames = {}
    for asset, output in outputs.items():
        for table, frame in frames_of(output).items():
            frames.setdefault(table, {})[asset] = frame
    return frames


def validate(frames: Frames) -> None:
    """Each table once, since most of pandera's cost is by the call and not by the row."""
    for table, by_asset in frames.items():
        # The inputs were validated as they were read.
        if filled := [f for asset, f in by_asset.items() if len(f) and asset not in INPUTS]:
            table.validate(pd.concat(map(as_text, filled), ignore_index=True), inplace=True)


def delete_year(connection: duckdb.DuckDBPyConnection, as_of: int) -> None:
    # Also from the tables that an earlier release filled and this one does not.
    filled = {part.in_table for part in read_contents(connection, as_of)}
    for name in sorted({"runs", "contents", *STORED, *filled} & set(present_tables(connection))):
        connection.execute(f"DELETE FROM {quoted(name)} WHERE as_of = ?", [as_of])


def insert_record(connection: duckdb.DuckDBPyConnection, record: RunRecord) -> None:
    run = {name: value for name, value in asdict(record).items() if name != "as_of"}
    _insert(connection, "runs", record.as_of, pa.Table.from_pylist([run]))


def insert_frames(connection: duckdb.DuckDBPyConnection, as_of: int, frames: Frames) -> None:
    contents = [
        Part(asset, table.table_name(), len(frame), ",".join(frame.columns))._asdict()
        for table, by_asset in frames.items()
        for asset, frame in by_asset.items()
    ]
    _insert(connection, "contents", as_of, pa.Table.from_pylist(contents))
    for table, by_asset in frames.items():
        if parts := [_as_arrow(asset, frame) for asset, frame in by_asset.items() if len(frame)]:
            rows = pa.concat_tables(parts, promote_options="default")
            _insert(connection, table.table_name(), as_of, rows)


def read_records(connection: duckdb.DuckDBPyConnection) -> dict[int, RunRecord]:
    if "runs" not in present_tables(connection):  # its first run never finished
        return {}
    columns = ", ".join(quoted(field.name) for field in fields(RunRecord))
    rows = _select(connection, f"SELECT {columns} FROM runs").to_pylist()
    return {row["as_of"]: RunRecord(**row) for row in rows}


def read_contents(connection: duckdb.DuckDBPyConnection, as_of: int) -> list[Part]:
    query = f"SELECT {', '.join(Part._fields)} FROM contents WHERE as_of = ?"
    return [Part(*row) for row in connection.execute(query, [as_of]).fetchall()]


def read_table(
    connection: duckdb.DuckDBPyConnection, as_of: int, parts: Sequence[Part]
) -> dict[str, pa.Table]:
    """One table's rows by asset. DuckDB returns them in the order that they were inserted."""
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


def _select(connection: duckdb.DuckDBPyConnection, query: str, *values: int) -> pa.Table:
    return connection.sql(query, params=list(values)).to_arrow_table()


def _as_arrow(asset: str, frame: pd.DataFrame) -> pa.Table:
    rows = pa.Table.from_pandas(as_text(frame), preserve_index=False, nthreads=1)
    # A dictionary costs a byte a row, whatever the name's length.
    names = pa.DictionaryArray.from_arrays(pa.repeat(pa.scalar(0, pa.int8()), len(rows)), [asset])
    return rows.append_column("asset", names)


def _insert(connection: duckdb.DuckDBPyConnection, name: str, as_of: int, rows: pa.Table) -> None:
    connection.register("incoming", rows)
    connection.execute(
        f"INSERT INTO {quoted(name)} BY NAME SELECT ? AS as_of, * FROM incoming", [as_of]
    )
    connection.unregister("incoming")
