"""The schema `draft`: each asset as it was last materialized, published or not."""

from collections.abc import Mapping, Set

import duckdb
import pyarrow as pa

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.versions import Version
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.warehouse.connection import transaction
from ulae_pipeline.warehouse.schema import DRAFT, STORED, qualified
from ulae_pipeline.warehouse.store import (
    Batch,
    Frames,
    Part,
    as_batch,
    count_rows,
    insert,
    parts_of,
    read_contents,
    read_rows,
)
from ulae_pipeline.warehouse.validation import SchemaFailure, schema_failures

LeftOut = Set[tuple[str, type[Table]]]  # as (asset, table)


class Draft:
    """One year-end's draft, on a connection that is open for writing."""

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, as_of: int, left_out: LeftOut = frozenset()
    ) -> None:
        self.connection, self.as_of, self._left_out = connection, as_of, left_out
        self._passed: dict[str, Output] = {}
        row_counts = count_rows(connection, DRAFT, as_of, [*STORED, "contents", "versions"])
        self._tables_with_rows = {asset: set(counts) for asset, counts in row_counts.items()}
        self._parts: dict[str, dict[str, Part]] = {}  # by asset, then by table
        for part in read_contents(connection, as_of, DRAFT):
            self._parts.setdefault(part.asset, {})[part.in_table] = part
        # An asset whose rows were added to or deleted in SQL counts as not stored.
        self.versions = {
            asset: version
            for asset, version in read_versions(connection, as_of).items()
            if self._is_intact(asset, row_counts[asset])
        }

    def tables_kept(self, asset: str) -> list[type[Table]]:
        """Those that this study stores."""
        return [t for t in _tables_of(asset) if (asset, t) not in self._left_out]

    def holds(self, asset: str, version: Version) -> bool:
        """Whether the asset is stored at that version, just as a run would store it now."""
        wanted = {table.table_name() for table in self.tables_kept(asset)}
        return self.versions.get(asset) == version and self._parts[asset].keys() == wanted

    def can_load(self, asset: str) -> bool:
        wanted = {table.table_name() for table in TABLES_OF[asset]}
        return asset in self.versions and wanted <= self._parts[asset].keys()

    def failures(self, outputs: Mapping[str, Output]) -> dict[str, SchemaFailure]:
        """The assets that break their schemas. An output that has passed is not checked again."""
        unchecked = {a: o for a, o in outputs.items() if self._passed.get(a) is not o}
        failures = schema_failures(self.frames_kept(unchecked))
        self._passed |= {a: o for a, o in unchecked.items() if a not in failures}
        return failures

    def take_as_valid(self, outputs: Mapping[str, Output]) -> None:
        """For the extracts, which were validated as they were read."""
        self._passed |= outputs

    def store(self, outputs: Mapping[str, Output], versions: Mapping[str, Version]) -> Batch:
        """Validates the assets, and replaces all their rows in one transaction."""
        for failure in self.failures(outputs).values():
            raise failure
        frames = self.frames_kept(outputs)
        batch = as_batch(frames)
        listed = pa.Table.from_pylist([{"asset": a, **versions[a]._asdict()} for a in outputs])
        with transaction(self.connection):
            for name in sorted(
                {name for a in outputs for name in self._tables_with_rows.get(a, ())}
            ):
                where = f"as_of = ? AND asset IN ({', '.join('?' * len(outputs))})"
                query = f"DELETE FROM {qualified(name, DRAFT)} WHERE {where}"
                self.connection.execute(query, [self.as_of, *outputs])
            insert(self.connection, DRAFT, self.as_of, batch | {"versions": listed})
        for asset in outputs:
            self._parts[asset] = {part.in_table: part for part in parts_of(asset, frames[asset])}
            self._tables_with_rows[asset] = {*batch, "versions"}
            self.versions[asset] = versions[asset]
        return batch

    def load(self, asset: str) -> Output:
        """Any thread may call it."""
        frames = {}
        with self.connection.cursor() as cursor:
            for table in _tables_of(asset):
                part = self._parts[asset][table.table_name()]
                rows = read_rows(cursor, DRAFT, self.as_of, part, part.column_names.split(","))
                frames[table] = table.conform(rows.to_pandas())
        findings = frames.pop(Findings)
        return Output(frames, findings)

    def frames_kept(self, outputs: Mapping[str, Output]) -> dict[str, Frames]:
        return {
            asset: {
                table: output.findings if table is Findings else output.tables[table]
                for table in self.tables_kept(asset)
            }
            for asset, output in outputs.items()
        }

    def _is_intact(self, asset: str, found: Mapping[str, int]) -> bool:
        parts = self._parts.get(asset, {})
        return Findings.table_name() in parts and all(
            found.get(name, 0) == (parts[name].row_count if name in parts else 0) for name in STORED
        )


def _tables_of(asset: str) -> tuple[type[Table], ...]:
    return (*TABLES_OF[asset], Findings)


def read_versions(connection: duckdb.DuckDBPyConnection, as_of: int) -> dict[str, Version]:
    query = f"SELECT asset, data_version, built_on FROM {qualified('versions', DRAFT)}"
    rows = connection.execute(f"{query} WHERE as_of = ?", [as_of]).fetchall()
    return {asset: Version(*version) for asset, *version in rows}
