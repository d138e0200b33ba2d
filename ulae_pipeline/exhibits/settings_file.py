"""Writes settings into a user's ulae.toml, keeping its comments, order and line endings."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ulae_pipeline.exhibits.whole_file import write_whole
from ulae_pipeline.model.settings.entries import settings_from_text
from ulae_pipeline.model.settings.text import read_settings_text


def write_settings(path: Path, settings: Mapping[str, Any]) -> None:
    """A key that the file already has takes the new value."""
    saved = read_settings_text(path)
    try:
        document = tomlkit.parse(saved.text)
    except TOMLKitError:  # it repeats a table's header, which we accept and tomlkit does not
        text = f"{saved.text.rstrip()}\n\n{tomlkit.dumps(settings)}"
        settings_from_text(text)  # refuses a key that would then stand twice
    else:
        _lay_over(document, settings)
        text = document.as_string()
    write_whole(path, saved.encoded(text))


def _lay_over(table: Any, settings: Mapping[str, Any]) -> None:
    for key, value in settings.items():
        if isinstance(value, Mapping) and isinstance(table.get(key), Mapping):
            _lay_over(table[key], value)
        else:
            table[key] = value
