"""Large synthetic studies: a few simulated books, copied and rescaled.

python -m benchmarks.portfolios tables|statements COUNT FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from ulae_pipeline.api.study import demo_path
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.simulate import SCENARIOS, simulate_book

_DISTINCT_BOOKS = 50
_LINES_A_COMPANY = 5
_ACCIDENT_YEARS = 20


def write_tables(segments: int, folder: Path) -> None:
    """Experience by accident year and valuation, with counts, and a ledger of paid ULAE."""
    scenarios = sorted(SCENARIOS)
    books = [
        simulate_book(seed, scenarios[seed % len(scenarios)], years=_ACCIDENT_YEARS)
        for seed in range(_DISTINCT_BOOKS)
    ]
    scales = np.random.default_rng(0).uniform(0.5, 2, segments)
    for name, frames in {
        "experience": [
            book.experience().drop(columns="paid_ulae", errors="ignore") for book in books
        ],
        "calendar": [book.calendar()[["calendar_year", "paid_ulae"]] for book in books],
    }.items():
        chosen = [frames[segment % len(frames)] for segment in range(segments)]
        segment = np.repeat(np.arange(segments), [len(frame) for frame in chosen])
        rows = pd.concat(chosen, ignore_index=True)
        for column in rows.select_dtypes("number"):
            if is_money(column) and not column.endswith("_year"):
                rows[column] = (rows[column] * scales[segment]).round()
        rows["company"] = pd.Series(segment // _LINES_A_COMPANY).astype(str).radd("SYNTHETIC")
        rows["line"] = pd.Series(segment % _LINES_A_COMPANY).astype(str).radd("line")
        _write(rows, folder / f"{name}.csv")


def write_statements(companies: int, folder: Path) -> None:
    """The demo's latest statement, five lines and a Summary, once for each company."""
    demo = demo_path()
    latest = max(demo.glob("schedule_p_*"))
    cells = pd.read_csv(latest, dtype=str, keep_default_na=False)
    exhibits = pd.read_csv(demo / "exhibits.csv", dtype=str, keep_default_na=False)
    exhibits = exhibits[exhibits.statement_year == cells.statement_year[0]]
    for name, one in (("schedule_p", cells), ("exhibits", exhibits)):
        rows = one.take(np.tile(np.arange(len(one)), companies))
        codes = pd.array([f"SYNTHETIC{number}" for number in range(companies)], "str")
        _write(rows.assign(naic_code=codes.repeat(len(one))), folder / f"{name}.csv")


def _write(rows: pd.DataFrame, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    pyarrow.csv.write_csv(pa.Table.from_pandas(rows, preserve_index=False), path)
    print(f"{path.name}: {len(rows):,} rows", file=sys.stderr)


if __name__ == "__main__":
    kind, count, target = sys.argv[1:]
    {"tables": write_tables, "statements": write_statements}[kind](int(count), Path(target))
