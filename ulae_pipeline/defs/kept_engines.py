"""Lets `ulae run` keep Dagster's SQLite files open, where Dagster would reopen them 1,900 times.

Dagster asks SQLAlchemy for a new engine for every event and every query. Each one opens the file,
compiles its statement again and folds the write-ahead log back in, which is most of the cost
of a run's history. Nothing of Dagster's is changed, and without this a run is only slower.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

_new_engine = sa.create_engine
_kept: dict[str, sa.Engine] | None = None  # by address; None while none are kept


def prepare_engines() -> None:
    """For our own command's process only. Call it before Dagster is imported."""
    sa.create_engine = _create_engine


@contextmanager
def engines_kept() -> Iterator[None]:
    global _kept
    _kept = {}
    try:
        yield
    finally:
        engines, _kept = _kept.values(), None
        for engine in engines:
            sa.Engine.dispose(engine)


def _create_engine(url: Any, **options: Any) -> sa.Engine:
    if _kept is None:
        return _new_engine(url, **options)
    if url not in _kept:
        engine = _kept[url] = _new_engine(url, **options | {"poolclass": sa.QueuePool})
        engine.dispose = lambda close=True: None  # type: ignore[method-assign]
        sa.event.listen(engine, "connect", _flush_at_checkpoints)
    return _kept[url]


def _flush_at_checkpoints(connection: Any, _: object) -> None:
    """With Dagster's write-ahead log, a power cut then loses the last events but harms no file."""
    connection.execute("PRAGMA synchronous = NORMAL")
