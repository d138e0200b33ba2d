"""Replaces a year-end's folder as a whole, and loses nothing that a person saved in it."""

import logging
import re
import shutil
from pathlib import Path

from ulae_pipeline.model.file_names import RUN_FILE
from ulae_pipeline.warehouse.errors import refusal
from ulae_pipeline.warehouse.layout import HISTORY, history_folder, year_folder
from ulae_pipeline.warehouse.run_file import is_as_written, read_run_file
from ulae_pipeline.warehouse.waiting import patiently

KEPT_IN_HISTORY = ("reserves.csv", "reconciliation.csv", "sources.csv")
_OFFICE_LOCK = "~$"
# From `ulae report`, or saved as a copy. Carried over, it would pass for the new run's.
_EXHIBIT = re.compile(r"(exhibits|report|portfolio)\b.*\.(xlsx|html)")

log = logging.getLogger(__name__)


class YearFolder:
    """`new` is filled, `current` is set aside as `old`, and `new` takes its name."""

    def __init__(self, out: Path, as_of: int) -> None:
        self.current = year_folder(out, as_of)
        self.new = out / f".{as_of}.new"
        self.old = out / f".{as_of}.old"
        self.history = history_folder(out, as_of)

    def require_replaceable(self) -> None:
        remedy = "Move it away, or choose another --out."
        if self.current.is_symlink() or self.current.is_file():
            raise refusal("This is not a folder of results.", remedy, self.current)
        if any(self.current.glob("*")) and read_run_file(self.current) is None:
            message = f"This folder has no {RUN_FILE} from ulae, so it is not replaced."
            raise refusal(message, remedy, self.current)
        for folder in (self.history.parent, self.history):
            if folder.is_file():
                raise refusal(f"The {HISTORY} of runs needs this name.", remedy, folder)

    def require_movable(self) -> None:
        """Excel can hold the folder in place, and that must show before the warehouse commits."""
        if self.current.exists():
            self.require_replaceable()
            _rename(self.current, self.old)
            _rename(self.old, self.current)

    def settle(self, stored_fingerprint: str | None) -> None:
        """Makes the folder that of the run in the warehouse, from whatever step was reached."""
        staged = read_run_file(self.new)
        if staged is not None and staged.fingerprint == stored_fingerprint:
            if self.current.exists():
                _rename(self.current, self.old)
            _rename(self.new, self.current)
        elif self.old.exists() and not self.current.exists():
            _rename(self.old, self.current)
        if self.new.exists():
            # First, so that a folder which is half deleted is never taken for a finished one.
            (self.new / RUN_FILE).unlink(missing_ok=True)
            shutil.rmtree(self.new)
        if self.old.exists():
            self._retire_old()

    def _retire_old(self) -> None:
        replaced = read_run_file(self.old)
        written = replaced.outputs if replaced else {}
        numbers = [int(each.name) for each in self.history.glob("*") if each.name.isdecimal()]
        archive = self.history / f"{max(numbers, default=0) + 1:04}"
        for name in self._sort_out(self.old, written):
            log.warning("%s belongs with the replaced run, and is kept in %s.", name, archive)
        if any(self.old.iterdir()):
            self.history.mkdir(parents=True, exist_ok=True)
            _rename(self.old, archive)
        else:
            self.old.rmdir()

    def _sort_out(self, folder: Path, written: dict[str, str]) -> list[str]:
        """Deletes what the run wrote and carries over the rest. Returns what is neither's."""
        left: list[str] = []
        for path in sorted(folder.iterdir()):
            name = path.relative_to(self.old).as_posix()
            if name == RUN_FILE:
                continue
            if name in written and is_as_written(path, written[name]):
                if name not in KEPT_IN_HISTORY:
                    path.unlink()
            elif any(each.startswith(f"{name}/") for each in written) and _is_real_folder(path):
                left += self._sort_out(path, written)
                if not any(path.iterdir()):
                    path.rmdir()
            elif name in written or _EXHIBIT.fullmatch(name) or (self.current / name).exists():
                left.append(name)
            else:
                (self.current / name).parent.mkdir(parents=True, exist_ok=True)
                _rename(path, self.current / name)
        return left


def interrupted_years(out: Path) -> list[int]:
    leftovers = (path for end in ("new", "old") for path in out.glob(f".{'[0-9]' * 4}.{end}"))
    return sorted({int(path.name[1:5]) for path in leftovers})


def _is_real_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _rename(source: Path, target: Path) -> None:
    def obstacle(error: Exception) -> str | None:
        # Windows does not rename a folder while a file in it is open.
        if not isinstance(error, PermissionError):
            return None
        in_excel = [each.name.removeprefix(_OFFICE_LOCK) for each in source.glob("~$*")]
        if in_excel:
            return f"{', '.join(in_excel)} in {source} is open in Excel."
        return f"{source} cannot be moved: it is read-only, or open in a program such as Excel."

    patiently(lambda: source.rename(target), obstacle, "Close it and try again.")
