"""What changed in what two runs rest on: files, settings and the version."""

import json
from collections.abc import Mapping
from typing import Any

from ulae_pipeline.lineage.diff.saved_run import SavedRun


def changed_files(before: SavedRun, after: SavedRun) -> list[str]:
    old, new = before.files, after.files
    added = sorted(new.keys() - old.keys())
    lines = [
        f"changed: {name}" for name in sorted(old.keys() & new.keys()) if old[name] != new[name]
    ]
    for name in sorted(old.keys() - new.keys()):
        if (twin := next((each for each in added if new[each] == old[name]), None)) is None:
            lines.append(f"removed: {name}")
        else:
            added.remove(twin)
            lines.append(f"renamed: {name} to {twin}")
    return lines + [f"added: {name}" for name in added]


def changed_settings(before: SavedRun, after: SavedRun) -> list[str]:
    old, new = (_flat(run.record.get("settings", {})) for run in (before, after))
    written = old.keys() | new.keys()
    lines = [
        f"{key}: {_written(old, key)} -> {_written(new, key)}"
        for key in sorted(written)
        if old.get(key) != new.get(key)
    ]
    if before.record.get("version") == after.record.get("version"):
        return lines
    old, new = (_flat(run.record.get("resolved_settings", {})) for run in (before, after))
    return lines + [
        f"{key}, by default: {_written(old, key)} -> {_written(new, key)}"
        for key in sorted(old.keys() & new.keys() - written)
        if old[key] != new[key]
    ]


def changed_facts(before: SavedRun, after: SavedRun) -> list[str]:
    names = {"version": "ulae version", "study": "study", "year_end": "month and day of year-end"}
    return [
        f"{words}: {before.record.get(name)} -> {after.record.get(name)}"
        for name, words in names.items()
        if before.record.get(name) != after.record.get(name)
    ]


def _flat(tables: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in tables.items():
        is_table = isinstance(value, dict)
        flat |= _flat(value, f"{prefix}{key}.") if is_table else {f"{prefix}{key}": value}
    return flat


def _written(settings: Mapping[str, Any], key: str) -> str:
    return json.dumps(settings[key], ensure_ascii=False) if key in settings else "not set"
