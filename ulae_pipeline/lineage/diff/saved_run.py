"""A run as its folder holds it."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.model.errors import InputError, Problem

RESERVES_FILE = "reserves.csv"
SEGMENT = ["company", "line"]

# What the result files put before text that a spreadsheet would run.
_GUARD = r"^'(?=[=+\-@\t\r])"
_REMEDY = "Give the folder of a finished run, or run that year-end again."


@dataclass(frozen=True)
class SavedRun:
    folder: Path
    as_of: str
    reserves: pd.DataFrame
    reconciliation: pd.DataFrame
    files: dict[str, str]  # each input file's hash
    record: dict[str, Any]  # empty if the folder has none
    edited: list[str]  # result files that are no longer as the run wrote them


def read_saved_run(record_file: Path) -> SavedRun:
    """The run whose record is, or would be, at that path."""
    folder, record = record_file.parent, _read_record(record_file)
    texts = ["as_of", *SEGMENT, "basis", "expense", "method", "reason"]
    reserves = _read_table(folder / RESERVES_FILE, texts, ["reserve"], [*SEGMENT, "method"])
    keys = [*SEGMENT, "expense"]
    selections = _read_table(
        folder / "reconciliation.csv", [*keys, "selection"], ["selected", "carried"], keys
    )
    files = record.get("files")
    if files is None:
        sources = _read_table(folder / "sources.csv", ["file", "sha256"], [], [])
        files = dict(zip(sources.file, sources.sha256, strict=True))
    edited = [
        name
        for name in (RESERVES_FILE, "reconciliation.csv")
        if (written := record.get("outputs", {}).get(name))
        and written != hashlib.sha256((folder / name).read_bytes()).hexdigest()
    ]
    as_of = str(record.get("as_of") or next(iter(reserves.as_of), ""))
    return SavedRun(folder, as_of, reserves, selections, files, record, edited)


def _read_record(path: Path) -> dict[str, Any]:
    if not path.is_file():
        return {}
    try:
        record = json.loads(path.read_bytes())
    except ValueError:
        record = None
    tables = ("settings", "resolved_settings", "files", "outputs")
    if not isinstance(record, dict) or not all(isinstance(record.get(t, {}), dict) for t in tables):
        raise _refusal(path, "This is not the record of a run.")
    return record


def _read_table(path: Path, texts: list[str], figures: list[str], keys: list[str]) -> pd.DataFrame:
    if not path.is_file():
        raise _refusal(path, "The file is not there.")
    try:
        frame = pd.read_csv(
            path,
            usecols=[*texts, *figures],
            dtype=dict.fromkeys(texts, "str") | dict.fromkeys(figures, "float64"),
            keep_default_na=False,
            na_values=dict.fromkeys(figures, ""),
        )
    except ValueError as error:
        raise _refusal(path, f"It is not as a run writes it ({error}).") from error
    if (keys and frame.duplicated(keys).any()) or np.isinf(frame[figures].to_numpy()).any():
        raise _refusal(path, "It has a repeated row, or a figure that is not finite.")
    return frame.assign(**{name: frame[name].str.replace(_GUARD, "", regex=True) for name in texts})


def _refusal(path: Path, message: str) -> InputError:
    return InputError([Problem(file=str(path), message=message, remedy=_REMEDY)])
