"""Dagster's own record of runs, which the command line and the UI share under the output folder."""

import itertools
import logging
import re
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path
from typing import TypeVar

import dagster as dg

from ulae_pipeline.defs.kept_engines import engines_kept
from ulae_pipeline.defs.own_runs import fail_abandoned_runs
from ulae_pipeline.defs.partitions import YEAR_ENDS
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.warehouse.errors import Blocked, causes, is_disk_full
from ulae_pipeline.warehouse.layout import DAGSTER_HOME

# Dagster puts the path in a database address as it is, where these mean something else.
_ADDRESS_SYNTAX = re.compile(r"\?|%[0-9A-Fa-f]{2}")
_NOT_THE_FILES_FAULT = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_IOERR}

log = logging.getLogger(__name__)
Result = TypeVar("Result")


def why_no_history(out: Path) -> str | None:
    found = _ADDRESS_SYNTAX.search(str(out.resolve()))
    return f"Dagster cannot keep its history under a path with {found[0]} in it." if found else None


def with_history(out: Path, work: Callable[[dg.DagsterInstance], Result]) -> Result:
    """Does the work on the folder's instance. The caller is the sole writer of `out`.

    A history that proves to be damaged is set aside, and the work is done on a new one.
    """
    if reason := why_no_history(out):
        return _without_history(reason, work)
    home, is_open = out / DAGSTER_HOME, False
    existed = home.exists()
    try:
        with engines_kept(), open_instance(out) as instance:
            fail_abandoned_runs(instance, out)
            is_open = True
            return work(instance)
    except Exception as error:
        if not existed or not _shows_damage(error, is_open):
            raise
    try:
        set_aside(home)
    except OSError:  # on Windows, while the UI has it open
        return _without_history(f"The history of runs in {home} is damaged.", work)
    with engines_kept(), open_instance(out) as instance:
        return work(instance)


@contextmanager
def open_instance(out: Path) -> Iterator[dg.DagsterInstance]:
    with dg.DagsterInstance.from_config(str(prepare_home(out))) as instance:
        # The databases are opened on first use.
        instance.get_runs(limit=1)
        instance.get_dynamic_partitions(str(YEAR_ENDS.name))
        yield instance


def prepare_home(out: Path) -> Path:
    """The instance's folder. The caller is the sole writer of `out`."""
    home = out.resolve() / DAGSTER_HOME
    home.mkdir(exist_ok=True)
    wanted = files("ulae_pipeline.defs").joinpath("instance.yaml").read_bytes()
    config = home / "dagster.yaml"
    if not config.is_file() or config.read_bytes() != wanted:
        config.write_bytes(wanted)
    return home


def is_sound(home: Path) -> bool:
    """Reads every page of the databases that all runs share, which a command has no time for."""
    for file in (*home.glob("*/*.db"), *home.glob("*/*/index.db")):
        try:
            with closing(sqlite3.connect(file)) as connection:
                if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                    return False
        except sqlite3.Error as error:
            if _shows_damage(error, is_open=True):
                return False
    return True


def set_aside(home: Path) -> None:
    names = (home.with_name(f"{home.name}-damaged-{number}") for number in itertools.count(1))
    aside = home.rename(next(name for name in names if not name.exists()))
    log.warning(
        "The history of runs in %s was damaged, so it is set aside as %s and a new one is started. "
        "No result is affected, and you may delete the old one.",
        home,
        aside.name,
    )


def _without_history(reason: str, work: Callable[[dg.DagsterInstance], Result]) -> Result:
    log.warning("%s The results are not affected.", reason)
    with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
        return work(instance)


def _shows_damage(error: BaseException, is_open: bool) -> bool:
    """SQLite says so, or the history could not even be opened and nothing else is in the way."""
    for cause in causes(error):
        if isinstance(cause, InputError | Blocked) or is_disk_full(cause):
            return False
        if isinstance(cause, sqlite3.Error):
            return getattr(cause, "sqlite_errorcode", 0) & 0xFF not in _NOT_THE_FILES_FAULT
    return not is_open
