"""Opens the warehouse's file, for as short a time as will do: DuckDB takes one writer."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from ulae_pipeline.model.file_names import WAREHOUSE_FILE
from ulae_pipeline.warehouse import migrations
from ulae_pipeline.warehouse.errors import refusal
from ulae_pipeline.warehouse.schema import quoted
from ulae_pipeline.warehouse.waiting import patiently

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    # DuckDB 2's own format does not open in the 1.x clients that BI tools ship.
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}
# DuckDB's words on POSIX, on Windows, and for a connection in this process.
_IN_USE = re.compile(
    "Could not set lock|already open|used by another process|different configuration"
)
_HOLDER = re.compile(r"(?:held in|already open in)\s+(.+?\(PID \d+\))")
_DAMAGED = re.compile("not a valid DuckDB|Corrupt database|Could not read (enough|all) bytes")


@contextmanager
def reading(out: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """Leaves the file as it is. One of an older format is migrated in a copy in memory."""
    file = out / WAREHOUSE_FILE
    with _connect(file, read_only=True) as connection:
        if migrations.stored_version(connection, file) == migrations.format_version():
            yield connection
            return
        with duckdb.connect(config=_CONFIG) as copy:
            for table in map(quoted, migrations.present_tables(connection)):
                rows = connection.sql(f"FROM {table}").to_arrow_table()
                copy.register("incoming", rows).execute(f"CREATE TABLE {table} AS FROM incoming")
            migrations.upgrade(copy, file)
            yield copy


@contextmanager
def writing(out: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection to an up-to-date warehouse, which nobody else can open meanwhile."""
    file = out / WAREHOUSE_FILE
    if file.exists():
        # Opening to write may itself change the file, so a newer format is found out first.
        with _connect(file, read_only=True) as connection:
            migrations.stored_version(connection, file)
    else:
        _create(file)
    with _connect(file, read_only=False) as connection:
        # Left alone, DuckDB keeps all that it writes in memory, beside the run's own copy.
        connection.execute("SET threads = 2; SET memory_limit = '400MB'")
        # These two are slow to try on every column, and hardly ever the best for our figures.
        connection.execute("SET disabled_compression_methods = 'fsst,alprd'")
        # A checkpoint within a commit would put seconds between it and the folder's renames.
        connection.execute("SET checkpoint_threshold = '1TB'")
        with transaction(connection):
            migrations.upgrade(connection, file)
        yield connection


@contextmanager
def transaction(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # the error that stopped the work is the one to report
            connection.rollback()
        raise
    connection.commit()


def _create(file: Path) -> None:
    """Under another name first, so that a kill cannot leave half a database."""
    new = file.with_name(f".{file.name}.new")
    for leftover in (new, Path(f"{new}.wal"), Path(f"{file}.wal")):
        leftover.unlink(missing_ok=True)
    with duckdb.connect(new, config=_CONFIG) as connection:
        migrations.create(connection)
        connection.execute("CHECKPOINT")
    new.rename(file)


def _connect(file: Path, read_only: bool) -> duckdb.DuckDBPyConnection:
    def obstacle(error: Exception) -> str | None:
        if not isinstance(error, duckdb.Error) or not _IN_USE.search(str(error)):
            return None
        holder = _HOLDER.search(str(error))
        return f"{file} is open in {holder[1] if holder else 'another program'}."

    try:
        return patiently(
            # Absolute, because DuckDB takes a leading `md:` or `~` as more than a name.
            lambda: duckdb.connect(file.absolute(), read_only=read_only, config=_CONFIG),
            obstacle,
            "Disconnect it and try again.",
        )
    except duckdb.Error as error:
        if not _DAMAGED.search(str(error)):
            raise
        remedy = "Restore it from a backup, or move it away and run each year-end again."
        raise refusal("It is damaged, or is not a DuckDB database.", remedy, file) from error
