"""Writes settings into a user's ulae.toml, keeping its comments, order and line endings."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ulae_pipeline.exhibits.whole_file import write_whole


def write_settings(path: Path, settings: Mapping[str, Any]) -> None:
    """A key that the file already has takes the new value."""
    content = path.read_bytes() if path.exists() else b""
    text, encoding = content.decode("utf-8").replace("\r\n", "\n"), "utf-8"
    try:
        document = tomlkit.parse(text)
    except TOMLKitError:  # it repeats a table's header, which we accept and tomlkit does not
        text = f"{text.rstrip()}\n\n{tomlkit.dumps(settings)}"
    else:
        _lay_over(document, settings)
        text = document.as_string()
    line_ending = "\r\n" if b"\r" in content else "\n"
    write_whole(path, text.replace("\n", line_ending).encode(encoding))


def _lay_over(table: Any, settings: Mapping[str, Any]) -> None:
    for key, value in settings.items():
        if isinstance(value, Mapping) and isinstance(table.get(key), Mapping):
            _lay_over(table[key], value)
        else:
            table[key] = value
