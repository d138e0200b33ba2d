"""Replaces a year-end in the warehouse's published tables and in its folder together.

The warehouse's commit decides. The new folder is filled beforehand under a hidden name, and takes
the old one's place straight afterwards. If a kill comes between the two, `recover` finishes.
"""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from ulae_pipeline.api.results import Results
from ulae_pipeline.model.file_names import WAREHOUSE_FILE
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.warehouse.connection import reading
from ulae_pipeline.warehouse.draft import Draft
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.layout import CLOSED_FILE, year_folder
from ulae_pipeline.warehouse.run_file import read_run_file, write_run_file
from ulae_pipeline.warehouse.schema import PUBLISHED, STORED
from ulae_pipeline.warehouse.store import (
    Batch,
    as_batch,
    count_rows,
    delete_published,
    insert,
    insert_record,
    read_contents,
    read_records,
)
from ulae_pipeline.warehouse.waiting import sole_writer_if_free
from ulae_pipeline.warehouse.year_folder import YearFolder, interrupted_years

log = logging.getLogger(__name__)
Writer = Callable[[Results, Path], object]


class Standing(NamedTuple):
    fingerprint: str | None  # of the published run
    is_closed: bool


def standing(out: Path, as_of: int, opened: duckdb.DuckDBPyConnection | None = None) -> Standing:
    """Either mark closes a year-end, so that losing the folder or the warehouse does not."""
    is_marked = (year_folder(out, as_of) / CLOSED_FILE).exists()
    if (out / WAREHOUSE_FILE).exists():
        with reading(out) if opened is None else nullcontext(opened) as connection:
            if record := read_records(connection).get(as_of):
                query = "SELECT 1 FROM runs WHERE as_of = ? AND closed_at IS NOT NULL"
                is_recorded = bool(connection.execute(query, [as_of]).fetchall())
                return Standing(record.fingerprint, is_marked or is_recorded)
    return Standing(None, is_marked)


def is_published(out: Path, record: RunRecord, connection: duckdb.DuckDBPyConnection) -> bool:
    """Whether that run is the published one, and none of its files or rows has gone since."""
    as_of, folder = record.as_of, year_folder(out, record.as_of)
    run, stored = read_run_file(folder), standing(out, as_of, connection)
    if run is None or not run.fingerprint == stored.fingerprint == record.fingerprint:
        return False
    found = count_rows(connection, PUBLISHED, as_of, list(STORED))
    return all((folder / name).is_file() for name in run.outputs) and all(
        found.get(part.asset, {}).get(part.in_table, 0) == part.row_count
        for part in read_contents(connection, as_of)
    )


def require_replaceable(out: Path, as_of: int) -> None:
    """Only reads, so it can be asked before anything is written."""
    if standing(out, as_of).is_closed:
        remedy = f'To replace it: ulae reopen {as_of} --out "{out}". Or run with another --out.'
        raise refusal(f"The {as_of} year-end is closed.", remedy)
    YearFolder(out, as_of).require_replaceable()


class Publication:
    """One year-end's replacement by its draft: all of it, or nothing.

    Its rows go into a transaction of their own as the run makes them, which nobody sees unless it
    is committed. The caller is the sole writer, and closes it come what may.
    """

    def __init__(self, out: Path, draft: Draft) -> None:
        self._out, self._draft, self._as_of = out, draft, draft.as_of
        self._connection = draft.connection.cursor()
        self._connection.begin()
        # DuckDB works outside Python's lock, so this costs the run little of its own time.
        self._beside = ThreadPoolExecutor(1)
        self._writes = [self._beside.submit(delete_published, self._connection, self._as_of)]
        self._sent: set[str] = set()

    def send(self, batch: Batch) -> None:
        """Rows that the draft has just taken."""
        self._sent.update(batch["contents"]["asset"].to_pylist())
        where = (self._connection, PUBLISHED, self._as_of)
        self._writes.append(self._beside.submit(insert, *where, batch))

    def finish(self, results: Results, writers: Sequence[Writer]) -> None:
        """The draft holds `results`. The writers fill the year's folder."""
        folder = YearFolder(self._out, self._as_of)
        if unsent := {a: output for a, output in results.outputs.items() if a not in self._sent}:
            self.send(as_batch(self._draft.frames_kept(unsent)))
        folder.new.mkdir()
        # The CSV files are written outside Python's lock, and the workbook inside it.
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(lambda write: write(results, folder.new), writers))
        write_run_file(results, folder.new)
        for write in self._writes:
            write.result()
        insert_record(self._connection, results.record)
        folder.require_movable()
        self._connection.commit()
        try:
            folder.settle(results.record.fingerprint)
        except (Blocked, OSError) as error:
            if folder.new.exists():
                raise
            log.warning(
                "The replaced run stays in %s until the next command: %s", folder.old, error
            )

    def close(self) -> None:
        self._beside.shutdown(cancel_futures=True)
        # The run's own error is the one to report, and the next command recovers again.
        with suppress(Exception):
            self._connection.close()
            recover(self._out, self._draft.connection)


def recover(out: Path, opened: duckdb.DuckDBPyConnection | None = None) -> None:
    """Finishes or undoes what an interrupted run left. The caller is the sole writer."""
    for year in interrupted_years(out):
        folder = YearFolder(out, year)
        is_filled = read_run_file(folder.new) is not None
        folder.settle(standing(out, year, opened).fingerprint if is_filled else None)


def recover_if_free(out: Path) -> None:
    if interrupted_years(out):
        with sole_writer_if_free(out) as is_free, suppress(Blocked, OSError):
            if is_free:
                recover(out)
