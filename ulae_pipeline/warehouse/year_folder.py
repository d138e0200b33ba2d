"""Replaces a year-end's folder as a whole, so that it never mixes two runs."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing_year(out: Path, as_of: int) -> Iterator[Path]:
    """An empty folder to write in. It becomes `out/<year>` only if the block succeeds."""
    final, new, old = out / str(as_of), out / f".{as_of}.new", out / f".{as_of}.old"
    shutil.rmtree(new, ignore_errors=True)
    new.mkdir(parents=True)
    try:
        yield new
        if final.exists():
            shutil.rmtree(old, ignore_errors=True)
            final.rename(old)
        new.rename(final)
        shutil.rmtree(old, ignore_errors=True)
    finally:
        shutil.rmtree(new, ignore_errors=True)
