"""TOML in which a table may be opened again, as it is when an answer is added at the end."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.file_names import SETTINGS_FILE
from ulae_pipeline.model.settings.text import VERBATIM

_TOKEN = re.compile(rf"{VERBATIM}|[\[\]{{}}\n]")
_MOST_PROBLEMS = 8
_TOO_MUCH = (ValueError, RecursionError)  # TOML's own error, and endless digits or brackets


def settings_from_text(text: str) -> dict[str, Any]:
    """The tables, not yet checked. A key may be repeated only with the same value."""
    with suppress(*_TOO_MUCH):
        return tomllib.loads(text)
    tables = _Tables()
    for line, entry in _entries(text):
        if len(tables.problems) < _MOST_PROBLEMS:
            tables.add(line, entry)
    if tables.problems:
        raise InputError(tables.problems)
    return tables.root


def _entries(text: str) -> Iterator[tuple[int, str]]:
    """Each header, and each key with its value, with the number of its first line."""
    start, line, depth = 0, 1, 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "\n" and (depth <= 0 or _is_header(text[start : token.end()])):
            yield line, text[start : token.end()]
            line += text.count("\n", start, token.end())
            start, depth = token.end(), 0
    yield line, text[start:]


def _is_header(entry: str) -> bool:
    return entry.lstrip().startswith("[")


class _Tables:
    def __init__(self) -> None:
        self.root: dict[str, Any] = {}
        self.problems: list[Problem] = []
        self._table = self.root
        self._path: tuple[str, ...] = ()
        self._lines: dict[tuple[str, ...], int] = {}

    def add(self, line: int, entry: str) -> None:
        try:
            given = tomllib.loads(entry)
        except _TOO_MUCH as error:
            self.problems.append(_not_toml(line, entry, error))
            if _is_header(entry):
                self._table = {}  # its keys are not those of the table before
            return
        if _is_header(entry):
            self._open(given, line)
        else:
            self._merge(self._table, given, self._path, line)

    def _open(self, header: Any, line: int) -> None:
        table, self._path = self.root, ()
        while header and isinstance(header, dict):
            ((name, header),) = header.items()
            self._path += (name,)
            self._lines.setdefault(self._path, line)
            inner = table.setdefault(name, type(header)())
            if isinstance(inner, list) and header:
                inner += header if isinstance(header, list) else []
                inner = inner[-1] if inner else None
            elif isinstance(header, list):
                inner = None
            if not isinstance(inner, dict):
                self._given_twice(self._path, line, "as a value and as a table")
                inner = {}
            table = inner
        self._table = table

    def _merge(
        self, table: dict[str, Any], given: dict[str, Any], path: tuple[str, ...], line: int
    ) -> None:
        for name, value in given.items():
            key = (*path, name)
            self._lines.setdefault(key, line)
            earlier = table.setdefault(name, {} if isinstance(value, dict) else value)
            if isinstance(earlier, dict) and isinstance(value, dict):
                self._merge(earlier, value, key, line)
            elif earlier is not value and not _is_same(earlier, value):
                self._given_twice(key, line, f"as {_shown(earlier)} and as {_shown(value)}")

    def _given_twice(self, key: tuple[str, ...], line: int, how: str) -> None:
        self.problems.append(
            Problem(
                file=SETTINGS_FILE,
                key=".".join(key),
                message=f"It is given twice, {how}, on lines {self._lines[key]} and {line}.",
                remedy="Delete the line that is wrong.",
            )
        )


def _is_same(one: object, other: object) -> bool:
    return one == other and isinstance(one, bool) == isinstance(other, bool)


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return "a table"
    return str(value).lower() if isinstance(value, bool) else repr(value)


def _not_toml(line: int, entry: str, error: Exception) -> Problem:
    reason = str(error) if isinstance(error, tomllib.TOMLDecodeError) else "The value is too long"
    within = re.search(r" \(at line (\d+).*", reason)
    down = int(within[1]) - 1 if within else 0
    written = entry.split("\n")[down].strip()
    if re.search("[\u2018-\u201e\u00ab\u00bb]", written):
        remedy = 'Put text between two straight quotes ("), in place of curly ones.'
    elif "\\" in written:
        remedy = "Write / in place of \\ in a file's name, or put the text in single quotes."
    else:
        remedy = "Write key = value, with text in quotes, 15.6% as 0.156 and 1,000 as 1000."
    return Problem(
        file=SETTINGS_FILE,
        value=written[:80],
        message=f"It is not valid TOML at line {line + down}: {reason.partition(' (at ')[0]}.",
        remedy=remedy,
    )
