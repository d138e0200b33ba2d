"""Ways to build a small study and run it through the public entry points."""

import contextlib
import io
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

import ulae_pipeline
from ulae_pipeline.cli.main import main

ROOT = Path(__file__).resolve().parent.parent
PAPERS = ROOT / "data" / "papers"


@dataclass
class Finished:
    status: int
    out: str
    err: str


def ulae(*arguments):
    """The command line, in this process."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            status = exit_.code or 0
    return Finished(status, out.getvalue(), err.getvalue())


def read_result(out, year, name):
    text = dict.fromkeys(("company", "line", "accident_year"), str)
    return pd.read_csv(Path(out, str(year), f"{name}.csv"), dtype=text)


def run(settings=None, as_of=None, **tables):
    """Results for tables given as DataFrames, or as what a DataFrame is made from."""
    frames = {name: pd.DataFrame(table) for name, table in tables.items()}
    return ulae_pipeline.study_from_frames(settings, **frames).run(as_of)


def triangle(first_year, **measures):
    """Experience rows from a list of cumulative rows for each measure, the oldest year first."""
    cells = {}
    for name, rows in measures.items():
        for offset, row in enumerate(rows):
            for age, value in enumerate(row):
                if value is not None:
                    year = first_year + offset
                    cells.setdefault((year, year + age), {})[name] = value
    return pd.DataFrame(
        {"accident_year": year, "valuation_year": valuation, **values}
        for (year, valuation), values in sorted(cells.items())
    )


def outcome(results, method, line=None):
    """The method's row of reserves.csv, for the only segment or the named line."""
    rows = results.reserves[results.reserves.method == method]
    (row,) = (rows if line is None else rows[rows.line == line]).itertuples()
    return row


def reserve(results, method, line=None):
    row = outcome(results, method, line)
    assert row.status == "ok", row.reason
    return row.reserve


def messages(results, check):
    return results.findings.message[results.findings.check == check].tolist()
