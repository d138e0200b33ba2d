"""What a partial run made, kept for the run that completes it and out of everyone else's sight."""

import shutil
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.warehouse.layout import UNPUBLISHED
from ulae_pipeline.warehouse.store import by_table, frames_of, validate

# Enough to tell runs apart, and short for the sake of Windows' limit on a path's length.
_FINGERPRINT_DIGITS = 16


def keep_unpublished(out: Path, record: RunRecord, outputs: Mapping[str, Output]) -> None:
    validate(by_table(outputs))
    folder = _folder(out, record)
    if not folder.exists():
        discard_unpublished(out, record.as_of)
    for asset, output in outputs.items():
        new = folder / f".{asset}"
        new.mkdir(parents=True, exist_ok=True)
        for table, frame in frames_of(output).items():
            frame.to_parquet(new / f"{table.table_name()}.parquet", index=False)
        if (folder / asset).exists():
            shutil.rmtree(folder / asset)
        new.rename(folder / asset)


def read_unpublished(out: Path, record: RunRecord, asset: str) -> Output | None:
    """None unless the asset was made from the same files and settings."""
    folder = _folder(out, record) / asset

    def read(table: type[Table]) -> pd.DataFrame:
        return table.conform(pd.read_parquet(folder / f"{table.table_name()}.parquet"))

    try:
        return Output({table: read(table) for table in TABLES_OF[asset]}, read(Findings))
    except FileNotFoundError:
        return None


def discard_unpublished(out: Path, as_of: int) -> None:
    shutil.rmtree(out / UNPUBLISHED / str(as_of), ignore_errors=True)


def _folder(out: Path, record: RunRecord) -> Path:
    return out / UNPUBLISHED / str(record.as_of) / record.fingerprint[:_FINGERPRINT_DIGITS]
