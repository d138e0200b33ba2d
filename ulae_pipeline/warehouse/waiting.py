"""Waits briefly for other programs, and then says what is in the way."""

import logging
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from ulae_pipeline.warehouse.errors import Blocked, refusal

WAIT_VARIABLE = "ULAE_WAIT_SECONDS"
_SECONDS_FOR_A_PROGRAM = 10
_SECONDS_FOR_A_RUN = 60  # unlike a person's open file, it ends by itself
_LOCK_FILE = ".lock"
_HOLDER_FILE = ".lock-holder"  # apart, because Windows does not let others read a locked file

log = logging.getLogger(__name__)
Result = TypeVar("Result")


def patiently(
    attempt: Callable[[], Result],
    obstacle: Callable[[Exception], str | None],
    remedy: str,
    seconds: float = _SECONDS_FOR_A_PROGRAM,
) -> Result:
    """Retries for as long as `obstacle` names what is in the way, up to the time allowed."""
    deadline, has_said = time.monotonic() + _allowed(seconds), False
    while True:
        try:
            return attempt()
        except Exception as error:
            if (in_the_way := obstacle(error)) is None:
                raise
            if time.monotonic() >= deadline:
                raise Blocked(f"{in_the_way} {remedy}") from error
            if not has_said:
                log.warning("%s Waiting.", in_the_way)
                has_said = True
        time.sleep(0.1)


@contextmanager
def sole_writer(out: Path, doing: str) -> Iterator[None]:
    """Keeps other commands from changing the folder. The system lets go if the process dies."""
    if out.exists() and not out.is_dir():
        raise refusal("It is a file.", "Give --out a folder.", out)
    out.mkdir(parents=True, exist_ok=True)
    lock, holder = _lock(out), out / _HOLDER_FILE

    def obstacle(error: Exception) -> str | None:
        if not isinstance(error, Timeout):
            return None
        with suppress(OSError):
            if who := holder.read_text(encoding="utf-8", errors="replace"):
                return f"{out} is in use by {who}."
        return f"{out} is in use by another ulae command."

    remedy = "Try again when it has finished."
    with patiently(lambda: lock.acquire(timeout=0), obstacle, remedy, _SECONDS_FOR_A_RUN):
        with suppress(OSError):
            who = f"{doing} (process {os.getpid()}, since {datetime.now():%H:%M:%S})"
            holder.write_text(who, encoding="utf-8")
        yield


@contextmanager
def sole_writer_if_free(out: Path) -> Iterator[bool]:
    """The same lock without waiting, for tidying that a running command would do itself."""
    with ExitStack() as held:
        try:
            held.enter_context(_lock(out).acquire(timeout=0))
        except OSError:  # taken, or the folder is read-only
            yield False
        else:
            yield True


def _lock(out: Path) -> FileLock:
    # A singleton may be taken again by the thread that holds it.
    return FileLock(out.resolve() / _LOCK_FILE, is_singleton=True)


def _allowed(default: float) -> float:
    given = os.environ.get(WAIT_VARIABLE) or default
    with suppress(ValueError):
        if math.isfinite(seconds := float(given)):
            return seconds
    raise refusal(f"{WAIT_VARIABLE} is {given!r}.", "Set it to a number of seconds.")
