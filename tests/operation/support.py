"""A tiny synthetic study, and ways to store it without paying for a Dagster run."""

import hashlib
import time
from contextlib import closing
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pandas as pd

from ulae_pipeline import load_study
from ulae_pipeline.api.results import Results
from ulae_pipeline.api.versions import Version
from ulae_pipeline.exhibits.csv_files import write_result_files
from ulae_pipeline.warehouse.connection import writing
from ulae_pipeline.warehouse.draft import Draft
from ulae_pipeline.warehouse.publishing import Publication, recover, require_replaceable
from ulae_pipeline.warehouse.waiting import sole_writer

YEAR = 2024
OLD, NEW = 0.1, 0.2  # two selected ratios, which tell two runs apart
BASE = 1_000  # half the case reserves, and all the IBNR
COMPANY = "O'Brien | *Mutual*\"; DROP TABLE runs; --"


def write_study(folder, ratio=OLD, years=(YEAR - 1, YEAR)):
    folder.mkdir(exist_ok=True)
    figures = {"paid_ulae": 90, "paid_loss": 600, "case_loss": 800, "ibnr_loss": 600}
    ledger = pd.DataFrame({"company": COMPANY, "line": "007", "calendar_year": years, **figures})
    ledger.to_csv(folder / "synthetic.csv", index=False)
    (folder / "ulae.toml").write_text(f"[methods.paid_to_paid]\nratio = {ratio}\n")
    return folder


@cache
def results_for(ratio, as_of=YEAR):
    with TemporaryDirectory() as folder:
        results = load_study(write_study(Path(folder, "study"), ratio)).run(as_of)
    return Results(results.record, dict(results.outputs))


def publish(out, results, writers=(write_result_files,), versions=None):
    """What a run does with its results."""
    with sole_writer(out, "a test"):
        recover(out)
        require_replaceable(out, results.as_of)
        with writing(out) as connection:
            draft = Draft(connection, results.as_of)
            versions = versions or dict.fromkeys(results.outputs, Version("of a test", ""))
            batch = draft.store(results.outputs, versions)
            with closing(Publication(out, draft)) as publication:
                publication.send(batch)
                publication.finish(results, writers)


def sql(out, query, read_only=True):
    with duckdb.connect(out / "warehouse.duckdb", read_only=read_only) as connection:
        return connection.execute(query).fetchall()


def ratio_in_warehouse(out, as_of=YEAR, schema="main"):
    where = f"method = 'paid_to_paid' AND as_of = {as_of}"
    ((reserve,),) = sql(out, f"SELECT reserve FROM {schema}.reserves WHERE {where}")
    return round(reserve / BASE, 9)


def ratio_in(folder):
    reserves = pd.read_csv(folder / "reserves.csv").set_index("method")
    return round(reserves.reserve["paid_to_paid"] / BASE, 9)


def hashes(folder):
    """Every file that a person would see."""
    named = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {
        name: hashlib.sha256(path.read_bytes()).hexdigest()
        for name, path in named.items()
        if path.is_file() and not name.startswith(".")
    }


def wait_for(condition, what, seconds=300):
    """The limit is generous: it only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found
