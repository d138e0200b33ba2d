"""`run.json`: what a year-end's folder rests on, and which of its files the run wrote."""

import hashlib
import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from ulae_pipeline.api.results import Results
from ulae_pipeline.model.extract_tables import Sources, file_hashes
from ulae_pipeline.model.file_names import RUN_FILE


class RunFile(NamedTuple):
    fingerprint: str
    outputs: dict[str, str]  # each file's path within the folder, and its hash


def write_run_file(results: Results, folder: Path) -> None:
    """Write it last: it lists the other files, and shows that they have all reached the disk."""
    written = files_in(folder)
    with ThreadPoolExecutor(2) as threads:
        hashes = list(threads.map(_flushed_hash, written.values()))
    content: dict[str, Any] = asdict(results.record) | {
        "settings": json.loads(results.record.settings),
        "resolved_settings": results.settings.model_dump(mode="json"),
        "files": file_hashes(results[Sources]),
        "outputs": dict(zip(written, hashes, strict=True)),
    }
    (folder / RUN_FILE).write_bytes(json.dumps(content, indent=2).encode() + b"\n")
    _flush(folder / RUN_FILE)


def read_run_file(folder: Path) -> RunFile | None:
    """None where the folder is not that of a finished run."""
    try:
        content = json.loads((folder / RUN_FILE).read_bytes())
        return RunFile(content["fingerprint"], dict(content["outputs"]))
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return None


def files_in(folder: Path) -> dict[str, Path]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path for path in paths}


def is_as_written(path: Path, recorded_hash: str) -> bool:
    return path.is_file() and sha256(path) == recorded_hash


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _flushed_hash(path: Path) -> str:
    _flush(path)
    return sha256(path)


def _flush(path: Path) -> None:
    with path.open("r+b") as file:  # Windows flushes only a file that is open for writing
        os.fsync(file.fileno())
