"""Reads and writes each asset's tables, one transaction at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from typing import NamedTuple

import duckdb
import pandas as pd
import pyarrow as pa

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.warehouse.schema import FORMAT_VERSION, create_statements, quoted

WAREHOUSE_FILE = "warehouse.duckdb"

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    # DuckDB 2's own format does not open in the 1.x clients that BI tools ship.
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}
_RECORD_COLUMNS = ", ".join(field.name for field in fields(RunRecord))


class Stored(NamedTuple):
    """An asset's output, with the run that made it."""

    record: RunRecord
    output: Output


class Warehouse:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def write(self, asset: str, stored: Stored) -> None:
        """Validates first, then replaces the asset's rows for the year-end, all or nothing."""
        tables = dict(stored.output.tables)
        tables[Findings] = stored.output.findings
        for table, frame in tables.items():
            if len(frame):
                table.validate(frame, inplace=True)
        where = {"as_of": stored.record.as_of, "asset": asset}
        with self.transaction():
            for name in ("materializations", *(table.table_name() for table in tables)):
                self.connection.execute(
                    f"DELETE FROM {quoted(name)} WHERE as_of = $as_of AND asset = $asset", where
                )
            self._insert(
                "materializations",
                pd.DataFrame([asdict(stored.record)]).drop(columns="as_of"),
                where,
            )
            for table, frame in tables.items():
                self._insert(table.table_name(), frame, where)

    def record(self, asset: str, as_of: int) -> RunRecord | None:
        query = f"SELECT {_RECORD_COLUMNS} FROM materializations WHERE as_of = ? AND asset = ?"
        row = self.connection.execute(query, [as_of, asset]).fetchone()
        names = [field.name for field in fields(RunRecord)]
        return None if row is None else RunRecord(**dict(zip(names, row, strict=True)))

    def read(self, asset: str, as_of: int) -> Stored:
        record = self.record(asset, as_of)
        if record is None:
            message = f"{asset} has not been materialized for {as_of}."
            raise InputError([Problem(message=message, remedy="Materialize the whole year-end.")])
        tables = {table: self._select(table, asset, as_of) for table in TABLES_OF[asset]}
        return Stored(record, Output(tables, self._select(Findings, asset, as_of)))

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.begin()
        try:
            yield
        except BaseException:
            self.connection.rollback()
            raise
        self.connection.commit()

    def _insert(self, name: str, frame: pd.DataFrame, where: dict[str, object]) -> None:
        if frame.empty:
            return
        self.connection.register("incoming", pa.Table.from_pandas(frame, preserve_index=False))
        try:
            self.connection.execute(
                f"INSERT INTO {quoted(name)} BY NAME "
                "SELECT $as_of AS as_of, $asset AS asset, * FROM incoming",
                where,
            )
        finally:
            self.connection.unregister("incoming")

    def _select(self, table: type[Table], asset: str, as_of: int) -> pd.DataFrame:
        query = (
            f"SELECT * EXCLUDE (as_of, asset) FROM {quoted(table.table_name())} "
            "WHERE as_of = ? AND asset = ? ORDER BY rowid"
        )
        frame = pa.table(
            self.connection.execute(query, [as_of, asset]).to_arrow_table()
        ).to_pandas()
        optional = [
            name for name, column in table.to_schema().columns.items() if not column.required
        ]
        return table.conform(
            frame.drop(columns=[name for name in optional if frame[name].isna().all()])
        )


@contextmanager
def open_warehouse(out: Path) -> Iterator[Warehouse]:
    out.mkdir(parents=True, exist_ok=True)
    with duckdb.connect(out / WAREHOUSE_FILE, config=_CONFIG) as connection:
        warehouse = Warehouse(connection)
        if not connection.execute("SHOW TABLES").fetchall():
            with warehouse.transaction():
                for statement in create_statements():
                    connection.execute(statement)
                connection.execute("INSERT INTO warehouse_format VALUES (?)", [FORMAT_VERSION])
        yield warehouse
