"""A year-end's results, read back from the warehouse."""

from collections.abc import Mapping
from pathlib import Path

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.results import Results
from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.warehouse.store import WAREHOUSE_FILE, Stored, open_warehouse


def common_record(stored: Mapping[str, Stored]) -> RunRecord:
    """The one run that all the assets come from. Results of different runs must not be mixed."""
    first, *others = stored
    record = stored[first].record
    if stale := [name for name in others if stored[name].record.fingerprint != record.fingerprint]:
        message = f"{', '.join(stale)} and {first} were built from different inputs or settings."
        raise InputError([Problem(message=message, remedy="Materialize the whole year-end.")])
    return record


def as_results(stored: Mapping[str, Stored]) -> Results:
    return Results(common_record(stored), {name: each.output for name, each in stored.items()})


def stored_results(out: Path, as_of: int | None = None) -> Results:
    """The year-end asked for; by default, the latest that has been run."""
    if not (out / WAREHOUSE_FILE).is_file():
        remedy = "Run the study first, or give the folder of an earlier run with --out."
        raise InputError([Problem(file=str(out), message="It holds no results.", remedy=remedy)])
    with open_warehouse(out) as warehouse:
        if as_of is None:
            query = "SELECT max(as_of) FROM materializations"
            as_of = warehouse.connection.execute(query).fetchall()[0][0]
        return as_results({name: warehouse.read(name, as_of) for name in TABLES_OF})
