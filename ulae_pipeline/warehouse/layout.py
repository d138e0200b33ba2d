"""Where things are in an output folder."""

from pathlib import Path

HISTORY = "history"
CLOSED_FILE = "closed.txt"
# Hidden, so that a study which holds its own results does not read them as extracts.
DAGSTER_HOME = ".dagster"


def year_folder(out: Path, as_of: int) -> Path:
    return out / str(as_of)


def history_folder(out: Path, as_of: int) -> Path:
    return out / HISTORY / str(as_of)
