"""Which files of a study are looked at."""

import os
from pathlib import Path

from ulae_pipeline.model.file_names import RUN_FILE, SETTINGS_FILE, WAREHOUSE_FILE

_SYSTEM_NAMES = {SETTINGS_FILE, "thumbs.db", "desktop.ini", "__macosx", "__pycache__"}


def study_files(study: Path) -> list[Path]:
    """The study's files in a stable order, without hidden files, settings or our own output."""
    if not study.is_dir():
        return [study] if study.is_file() else []
    visited: set[Path] = set()
    found: list[Path] = []

    def is_wanted(path: Path) -> bool:
        return not path.name.startswith((".", "~$")) and path.name.casefold() not in _SYSTEM_NAMES

    def keep_unreadable(error: OSError) -> None:
        # Listed, so that reading it fails aloud: a locked folder may hold half of the book.
        found.append(Path(error.filename))

    for name, folders, files in os.walk(study, onerror=keep_unreadable, followlinks=True):
        folder = Path(name)
        # A year's results, whether current, replaced or copied here for reference.
        is_results = folder != study and RUN_FILE in files and _is_run_file(folder / RUN_FILE)
        if folder.resolve() in visited or is_results:
            folders.clear()
            continue
        visited.add(folder.resolve())
        # Only the results are passed over, since an output folder may hold inputs too.
        files = [f for f in files if not f.startswith(WAREHOUSE_FILE)]
        folders[:] = sorted(f for f in folders if is_wanted(folder / f))
        found.extend(folder / f for f in files if is_wanted(folder / f))
    return sorted(found, key=Path.as_posix)


def _is_run_file(path: Path) -> bool:
    return b'"fingerprint"' in path.read_bytes()
