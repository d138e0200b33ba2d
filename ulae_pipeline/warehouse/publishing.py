"""Replaces a year-end in the warehouse and in its folder together.

The warehouse's commit decides. The old folder is set aside just before it and the new one is
named just after, so the two never show different runs, and `recover` can finish either way.
"""

import logging
from collections.abc import Callable, Sequence, Set
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import duckdb

from ulae_pipeline.api.results import Results
from ulae_pipeline.model.file_names import WAREHOUSE_FILE
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.warehouse.connection import reading, writing
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.layout import CLOSED_FILE, year_folder
from ulae_pipeline.warehouse.run_file import write_run_file
from ulae_pipeline.warehouse.store import (
    Frames,
    by_table,
    delete_year,
    insert_frames,
    insert_record,
    read_records,
    validate,
)
from ulae_pipeline.warehouse.waiting import sole_writer_if_free
from ulae_pipeline.warehouse.year_folder import YearFolder, interrupted_years

ROWS_SENT_AHEAD = 100_000

log = logging.getLogger(__name__)
Writer = Callable[[Results, Path], object]


class Standing(NamedTuple):
    fingerprint: str | None  # of the run in the warehouse
    is_closed: bool


def standing(out: Path, as_of: int) -> Standing:
    """Either mark closes a year-end, so that losing the folder or the warehouse does not."""
    is_marked = (year_folder(out, as_of) / CLOSED_FILE).exists()
    if (out / WAREHOUSE_FILE).exists():
        with reading(out) as connection:
            if record := read_records(connection).get(as_of):
                query = "SELECT 1 FROM runs WHERE as_of = ? AND closed_at IS NOT NULL"
                is_recorded = bool(connection.execute(query, [as_of]).fetchall())
                return Standing(record.fingerprint, is_marked or is_recorded)
    return Standing(None, is_marked)


def require_replaceable(out: Path, as_of: int) -> None:
    """Only reads, so it can be asked before anything is written."""
    if standing(out, as_of).is_closed:
        remedy = f'To replace it: ulae reopen {as_of} --out "{out}". Or run with another --out.'
        raise refusal(f"The {as_of} year-end is closed.", remedy)
    YearFolder(out, as_of).require_replaceable()


class Publication:
    """One year-end's replacement. The caller is the sole writer, and closes it come what may."""

    def __init__(
        self, out: Path, as_of: int, left_out: Set[tuple[str, type[Table]]] = frozenset()
    ) -> None:
        self._out, self._as_of, self._left_out = out, as_of, left_out
        self._held = ExitStack()
        # DuckDB works outside Python's lock, so its inserts cost the run little of its own time.
        self._beside = ThreadPoolExecutor(1)
        self._inserts: list[Future[None]] = []
        self._sent: set[tuple[type[Table], str]] = set()

    def send_ahead(self, asset: str, output: Output) -> None:
        """Starts on an asset's large tables while the run goes on. Readers wait from then on."""
        large = {table: f for table, f in output.tables.items() if len(f) >= ROWS_SENT_AHEAD}
        self._send({table: {asset: frame} for table, frame in large.items()})

    def finish(self, results: Results, writers: Sequence[Writer]) -> None:
        """Stores the results, and fills the year's folder through the writers: all, or nothing."""
        folder = YearFolder(self._out, self._as_of)
        self._send(
            {
                table: {asset: f for asset, f in frames.items() if (table, asset) not in self._sent}
                for table, frames in by_table(results.outputs).items()
            }
        )
        folder.new.mkdir()
        # The CSV files are written outside Python's lock, and the workbook inside it.
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(lambda write: write(results, folder.new), writers))
        write_run_file(results, folder.new)
        for insert in self._inserts:
            insert.result()
        insert_record(self._connection, results.record)
        folder.set_aside()
        self._connection.commit()
        _take_place(folder, results.record.fingerprint)
        self.close()

    def close(self) -> None:
        self._beside.shutdown(cancel_futures=True)
        self._held.close()
        # The run's own error is the one to report, and the next command recovers again.
        with suppress(Exception):
            recover(self._out)

    @cached_property
    def _connection(self) -> duckdb.DuckDBPyConnection:
        connection = self._held.enter_context(writing(self._out))
        delete_year(connection, self._as_of)
        return connection

    def _send(self, frames: Frames) -> None:
        kept = {
            table: {asset: f for asset, f in made.items() if (asset, table) not in self._left_out}
            for table, made in frames.items()
        }
        if frames := {table: made for table, made in kept.items() if made}:
            validate(frames)
            insert = self._beside.submit(insert_frames, self._connection, self._as_of, frames)
            self._inserts.append(insert)
            self._sent |= {(table, asset) for table in frames for asset in frames[table]}


def _take_place(folder: YearFolder, fingerprint: str) -> None:
    try:
        folder.settle(fingerprint)
    except (Blocked, OSError) as error:
        if not folder.current.exists():
            raise
        log.warning("The replaced run stays in %s until the next command: %s", folder.old, error)


def recover(out: Path) -> None:
    """Finishes or undoes what an interrupted run left. The caller is the sole writer."""
    for year in interrupted_years(out):
        folder = YearFolder(out, year)
        folder.settle(None if folder.current.exists() else standing(out, year).fingerprint)


def recover_if_free(out: Path) -> None:
    if interrupted_years(out):
        with sole_writer_if_free(out) as is_free, suppress(Blocked, OSError):
            if is_free:
                recover(out)
