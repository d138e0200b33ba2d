"""The result files: UTF-8 CSV with unrounded amounts."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ulae_pipeline.api.results import Results

# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_FORMULA_START = r"^([=+\-@\t\r])"
_AS_STORED = (
    "tie_outs",
    "sources",
    "diagnostics",
    "fitted_weights",
    "hindsight",
    "sensitivity",
    "reserve_change",
    "gap_to_carried",
    "gross_and_net",
    "ibnr_split",
    "schedule_p",
    "future_payments",
)
_IF_ANY = ("measured_costs", "dcc_by_claim", "loss_ultimates")


def result_frames(results: Results) -> dict[str, pd.DataFrame]:
    """Each file's name and content."""
    frames = {
        "reserves": results.reserves,
        "reconciliation": results.reconciliation,
        "calendar": results.calendar,
        "findings": results.findings,
        **{name: results.table(name) for name in _AS_STORED},
    }
    frames |= {name: frame for name in _IF_ANY if len(frame := results.table(name))}
    working = results.table("working")
    if len(working):
        items = results.table("working_items")[["method", "section", "item", "label", "definition"]]
        frames["working"] = working.merge(items, how="left")
    by_year = results.by_accident_year if len(working) else results.selected_by_accident_year
    return frames | {"reserves_by_accident_year": by_year}


def write_result_files(results: Results, folder: Path) -> None:
    frames = result_frames(results)
    # Arrow writes outside Python's lock.
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(write_csv, frames.values(), [folder / f"{name}.csv" for name in frames]))


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    with path.open("wb") as file:
        write_csv_to(file, frame)


def write_csv_to(file: BinaryIO, frame: pd.DataFrame) -> None:
    table = pa.Table.from_pandas(frame, preserve_index=False)
    for position, column in enumerate(table.columns):
        is_text = pa.types.is_string(column.type) or pa.types.is_large_string(column.type)
        if is_text and _has_formula(column):
            as_text = pc.replace_substring_regex(column, _FORMULA_START, r"'\1")
            table = table.set_column(position, table.column_names[position], as_text)
    file.write((",".join(table.column_names) + "\n").encode())
    # Each batch waits for Python's lock to be written, so they are large.
    options = pyarrow.csv.WriteOptions(include_header=False, batch_size=16_384)
    pyarrow.csv.write_csv(table, file, options)


def _has_formula(column: pa.ChunkedArray) -> bool:
    """Looking only at the first bytes is several times as fast as searching every cell."""
    starts = pc.unique(pc.binary_slice(column.cast(pa.large_binary()), 0, 1))
    return bool(pc.any(pc.match_substring_regex(starts, _FORMULA_START)).as_py())
