"""A whole `ulae run` on a large synthetic transaction file.

python -m benchmarks.claims [--transactions N] [--keep FOLDER]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.processes import measure
from ulae_pipeline.simulate import simulate_book
from ulae_pipeline.simulate.claim_files import transactions

_CLAIMS_PER_YEAR = 3000
_LINES = 5
_LAST_YEAR = 2025


def write_study(folder: Path, wanted: int) -> tuple[int, float]:
    """Books of different seeds, dealt into lines. Returns the rows, and the last year's paid."""
    folder.mkdir(parents=True)
    count, paid, ledgers, seed = 0, 0.0, [], 0
    with (folder / "transactions.csv").open("wb") as file:
        while count < wanted:
            book = simulate_book(seed, claims_per_year=_CLAIMS_PER_YEAR, last_year=_LAST_YEAR)
            line = f"Line {seed % _LINES + 1}"
            rows = transactions(book).assign(line=line)
            rows["claim_id"] = f"{seed}-" + rows["claim_id"]
            table = pa.Table.from_pandas(rows, preserve_index=False)
            days = [
                field.with_type(pa.date32()) if field.name.endswith("_date") else field
                for field in table.schema
            ]
            options = pyarrow.csv.WriteOptions(include_header=not count, quoting_style="none")
            pyarrow.csv.write_csv(table.cast(pa.schema(days)), file, options)
            ledgers.append(book.calendar().assign(line=line))
            paid += book.truth().paid_loss.iat[-1]
            count, seed = count + len(rows), seed + 1
    ledger = pd.concat(ledgers).groupby(["company", "line", "calendar_year"]).paid_ulae.sum()
    ledger.to_csv(folder / "ledger.csv")
    return count, paid


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--transactions", type=int, default=10_000_000)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the study")
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        study, out = arguments.keep or Path(scratch, "study"), Path(scratch, "out")
        # In a process of its own, or the run would start from this one's peak memory.
        with ProcessPoolExecutor(1) as pool:
            count, paid = pool.submit(write_study, study, arguments.transactions).result()
        measured = measure("-m", "ulae_pipeline", "run", study.resolve(), "--out", out)
        calendar = pd.read_csv(out / str(_LAST_YEAR) / "calendar.csv")
        found = calendar.paid_loss[calendar.calendar_year == _LAST_YEAR].sum()
        if found != paid:
            raise SystemExit(f"The run has {found:,.2f} paid in {_LAST_YEAR}, not {paid:,.2f}.")
        megabytes = (study / "transactions.csv").stat().st_size / 1e6
        print(f"{count:,} transactions in {megabytes:,.0f} MB of CSV: {measured}")


if __name__ == "__main__":
    main()
