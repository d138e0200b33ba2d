"""Replaces a year-end in the warehouse and in its folder together.

The warehouse's commit decides. The old folder is set aside just before it and the new one is
named just after, so the two never show different runs, and `recover` can finish either way.
"""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ulae_pipeline.api.results import Results
from ulae_pipeline.warehouse.connection import reading, writing
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.layout import CLOSED_FILE, WAREHOUSE_FILE, year_folder
from ulae_pipeline.warehouse.run_file import write_run_file
from ulae_pipeline.warehouse.store import read_records, replace_year, validated
from ulae_pipeline.warehouse.waiting import sole_writer, sole_writer_if_free
from ulae_pipeline.warehouse.year_folder import YearFolder, interrupted_years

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


def publish(out: Path, results: Results, writers: Sequence[Writer]) -> None:
    """Stores the results, and fills the year's folder through the writers: all, or nothing."""
    frames, folder = validated(results.outputs), YearFolder(out, results.as_of)
    with sole_writer(out, f"a run of {results.as_of}"):
        recover(out)
        require_replaceable(out, results.as_of)
        try:
            folder.new.mkdir()
            with writing(out) as connection:
                # DuckDB works outside Python's lock, so the two take the time of the longer.
                with ThreadPoolExecutor(1) as beside:
                    inserted = beside.submit(replace_year, connection, results.record, frames)
                    for write in writers:
                        write(results, folder.new)
                    write_run_file(results, folder.new)
                inserted.result()
                folder.set_aside()
                connection.commit()
                _take_place(folder, results.record.fingerprint)
        except BaseException:
            # The first error is the one to report, and the next command recovers again.
            with suppress(Exception):
                recover(out)
            raise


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
