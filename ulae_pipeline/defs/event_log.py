"""Dagster's SQLite event log, with its connections kept open for the length of a command.

Dagster makes a new engine for every event, and so compiles every statement again. That was over a
quarter of a small run. The files are the same, so the UI reads them with Dagster's own class.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import dagster as dg
import sqlalchemy as sa

# The class is public in `dagster.yaml` but has no public import. Dagster's version is bounded.
from dagster._core.storage.event_log import SqliteEventLogStorage

_SECONDS_BUSY = 30


def _flush_at_checkpoints(connection: Any, _: object) -> None:
    """With Dagster's write-ahead log, a power cut then loses the last events but harms no file."""
    connection.execute("PRAGMA synchronous = NORMAL")


class KeptOpenEventLog(SqliteEventLogStorage):
    @cached_property
    def _engines(self) -> dict[str, sa.Engine]:
        return {}

    @cached_property
    def _tables_seen(self) -> set[str]:
        return set()

    @cached_property
    def _records(self) -> dict[dg.AssetKey, Sequence[Any]]:
        return {}

    def store_event(self, event: dg.EventLogEntry) -> None:
        super().store_event(event)
        if event.dagster_event and (key := event.dagster_event.asset_key):
            self._records.pop(key, None)

    def get_asset_records(self, asset_keys: Sequence[dg.AssetKey] | None = None) -> Sequence[Any]:
        """Every step asks about each of its inputs, and the command is the only writer."""
        if not asset_keys:
            return super().get_asset_records(asset_keys)
        for key in asset_keys:
            if key not in self._records:
                self._records[key] = super().get_asset_records([key])
        return [record for key in dict.fromkeys(asset_keys) for record in self._records[key]]

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sa.Connection]:
        if shard not in self._engines:
            with super()._connect(shard):  # which makes the shard's tables if they are new
                pass
            address = self.conn_string_for_shard(shard)
            self._engines[shard] = sa.create_engine(
                address, connect_args={"timeout": _SECONDS_BUSY}
            )
            sa.event.listen(self._engines[shard], "connect", _flush_at_checkpoints)
        with self._db_lock, self._engines[shard].begin() as connection:
            yield connection

    def has_table(self, table_name: str) -> bool:
        if table_name not in self._tables_seen and super().has_table(table_name):
            self._tables_seen.add(table_name)
        return table_name in self._tables_seen

    def dispose(self) -> None:
        for engine in self._engines.values():
            engine.dispose()
        super().dispose()

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "KeptOpenEventLog":
        return cls(inst_data=inst_data, **config_value)
