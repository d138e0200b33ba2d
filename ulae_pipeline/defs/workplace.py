"""The study that a set of definitions reads, and the folder that it writes."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ulae_pipeline.api.results import Results
from ulae_pipeline.api.settings import settings_path
from ulae_pipeline.api.study import Study, load_study
from ulae_pipeline.extracts.study_folder import study_files
from ulae_pipeline.model.extract_tables import file_hashes
from ulae_pipeline.warehouse.run_file import sha256


@dataclass(frozen=True)
class Workplace:
    study: Path
    out: Path
    loaded: Study | None = None  # the study, where the command line has read it already
    progress: Callable[[str], None] = lambda _: None
    finished: Callable[[Results], None] = lambda _: None

    def load(self, overrides: Mapping[str, Any] | None = None) -> Study:
        if self.loaded is not None and not overrides:
            return self.loaded
        return load_study(self.study, overrides)

    def signature(self) -> str:
        """Changes when a file or the settings do. It opens no file, so a sensor can ask often."""
        paths = [*study_files(self.study), settings_path(self.study)]
        return hashlib.sha256(ascii([(path, _stamp(path)) for path in paths]).encode()).hexdigest()

    def file_hashes(self) -> list[tuple[str, str]]:
        """Each file's name and a hash of its content, which is empty if it cannot be read."""
        known = {} if self.loaded is None else file_hashes(self.loaded.extracts.sources)
        folder = self.study if self.study.is_dir() else self.study.parent
        named = {path.relative_to(folder).as_posix(): path for path in study_files(self.study)}
        return [(name, known.get(name) or _hash(path)) for name, path in named.items()]


def _hash(path: Path) -> str:
    try:
        return sha256(path) if path.is_file() else ""
    except OSError:
        return ""


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
