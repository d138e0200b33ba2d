"""Why a year-end cannot be stored or read. It imports little, so the command line can name them."""

import errno
from collections.abc import Iterator
from pathlib import Path

from ulae_pipeline.model.errors import InputError, Problem

# DuckDB and SQLite give words where Python gives a number.
_DISK_FULL = (
    "No space left on device",
    "not enough space on the disk",
    "disk is full",
    "disk I/O error",
)


class Blocked(Exception):
    """Something outside the study is in the way: another program, or the disk."""


def causes(error: BaseException) -> Iterator[BaseException]:
    """The error and those behind it. Dagster's chains can run in a circle."""
    seen: set[int] = set()
    cause: BaseException | None = error
    while cause is not None and id(cause) not in seen:
        seen.add(id(cause))
        yield cause
        cause = cause.__cause__ or cause.__context__


def is_disk_full(error: BaseException) -> bool:
    return getattr(error, "errno", None) == errno.ENOSPC or any(w in str(error) for w in _DISK_FULL)


def refusal(message: str, remedy: str, file: Path | None = None) -> InputError:
    name = None if file is None else str(file)
    return InputError([Problem(file=name, message=message, remedy=remedy)])
