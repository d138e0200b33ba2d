"""Freezes a signed year-end, and thaws it."""

from datetime import datetime
from pathlib import Path

from ulae_pipeline.model.file_names import WAREHOUSE_FILE
from ulae_pipeline.warehouse.connection import reading, transaction, writing
from ulae_pipeline.warehouse.errors import refusal
from ulae_pipeline.warehouse.kept_traces import insert_traces, traces_to_keep
from ulae_pipeline.warehouse.layout import CLOSED_FILE, year_folder
from ulae_pipeline.warehouse.publishing import recover, standing
from ulae_pipeline.warehouse.run_file import is_as_written, read_run_file
from ulae_pipeline.warehouse.store import Batch, read_records
from ulae_pipeline.warehouse.stored_results import no_results, stored_results
from ulae_pipeline.warehouse.waiting import sole_writer


def close_year(out: Path, as_of: int) -> bool:
    """False if it was closed already."""
    _require_stored(out, as_of)
    folder = year_folder(out, as_of)
    with sole_writer(out, f"the closing of {as_of}"):
        recover(out)
        fingerprint, was_closed = standing(out, as_of)
        if was_closed:
            return False
        run = read_run_file(folder)
        if run is None or run.fingerprint != fingerprint:
            message = "This folder is missing, or is not from the run that the warehouse holds."
            raise refusal(message, "Run the year-end again, then close it.", folder)
        traces = traces_to_keep(out, stored_results(out, as_of))
        now = datetime.now().astimezone().isoformat(timespec="seconds")
        _record(out, as_of, now, traces)
        note = f"Closed at {now}. No run replaces these results until: ulae reopen {as_of}\n"
        (folder / CLOSED_FILE).write_text(note, encoding="utf-8")
        return True


def reopen_year(out: Path, as_of: int) -> bool:
    """False if it was open already."""
    mark = year_folder(out, as_of) / CLOSED_FILE
    if not mark.exists():
        _require_stored(out, as_of)
    with sole_writer(out, f"the reopening of {as_of}"):
        recover(out)
        fingerprint, was_closed = standing(out, as_of)
        if was_closed and fingerprint:
            _record(out, as_of, None, [])
        mark.unlink(missing_ok=True)
        return was_closed


def changed_files(out: Path, as_of: int) -> list[str]:
    """The run's files that have since been edited or deleted."""
    folder = year_folder(out, as_of)
    run = read_run_file(folder)
    written = run.outputs if run else {}
    return [name for name in written if not is_as_written(folder / name, written[name])]


def _require_stored(out: Path, as_of: int) -> None:
    years: list[int] = []
    if (out / WAREHOUSE_FILE).is_file():
        with reading(out) as connection:
            years = sorted(read_records(connection))
    if as_of not in years:
        raise no_results(out, as_of, years)


def _record(out: Path, as_of: int, closed_at: str | None, traces: list[Batch]) -> None:
    with writing(out) as connection, transaction(connection):
        connection.execute("UPDATE runs SET closed_at = ? WHERE as_of = ?", [closed_at, as_of])
        insert_traces(connection, as_of, traces)
