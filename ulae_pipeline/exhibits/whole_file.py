"""Writes a file so that it appears whole or not at all."""

import uuid
from pathlib import Path

from ulae_pipeline.model.errors import InputError, Problem


def write_whole(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except PermissionError as error:
        problem = Problem(
            file=str(path),
            message="It cannot be written.",
            remedy="Close it if it is open in Excel, check that the folder is writable, and retry.",
        )
        raise InputError([problem]) from error
    finally:
        partial.unlink(missing_ok=True)
    return path
