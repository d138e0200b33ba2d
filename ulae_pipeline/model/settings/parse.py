"""Reads `ulae.toml` and says, key by key, what is wrong with it."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from ulae_pipeline.model.errors import InputError, Problem, suggest
from ulae_pipeline.model.file_names import SETTINGS_FILE
from ulae_pipeline.model.settings.entries import settings_from_text
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.settings.text import read_settings_text

KeyPath = tuple[str | int, ...]
_SEE_DOCS = "docs/settings.md lists every key and its values."


def read_settings_file(path: Path) -> dict[str, Any]:
    """The file's tables, not yet checked. No file means no settings."""
    return settings_from_text(read_settings_text(path).text)


def parse_settings(
    tables: Mapping[str, Any],
    method_options: Mapping[str, type[BaseModel]],
    expenses: Mapping[str, str],
) -> Settings:
    """Checked settings, given each method's options and the expense that it reserves."""
    problems = list(_invalid(Settings, tables, ()))
    for path, scope in _raw_scopes(tables):
        for name, options in _tables_in(scope, "methods"):
            where = (*path, "methods", name)
            if name in method_options:
                problems += _invalid(method_options[name], options, where)
            else:
                problems.append(unknown_name(where, "No method has this name.", method_options))
        for table, expense in (("selection", "ulae"), ("dcc_selection", "dcc")):
            known = [name for name in expenses if expenses[name] == expense]
            weights = dict(_tables_in(dict(_tables_in(scope)).get(table, {}))).get("weights", {})
            problems += [
                unknown_name(
                    (*path, table, "weights", name),
                    f"No {expense.upper()} method has this name.",
                    known,
                )
                for name in (weights if isinstance(weights, Mapping) else ())
                if name not in known
            ]
    if problems:
        raise InputError(problems)
    return Settings.model_validate(tables)


def unknown_name(path: KeyPath, message: str, known: Iterable[str]) -> Problem:
    return Problem(
        file=SETTINGS_FILE, key=_dotted(path), message=message, remedy=suggest(str(path[-1]), known)
    )


def _dotted(path: KeyPath) -> str:
    return ".".join(str(part) for part in path)


def _tables_in(table: Any, name: str | None = None) -> list[tuple[str, dict[str, Any]]]:
    inner = table if name is None else table.get(name)
    if not isinstance(inner, Mapping):
        return []
    return [(key, value) for key, value in inner.items() if isinstance(value, dict)]


def _raw_scopes(table: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Mapping[str, Any]]]:
    yield path, table
    for group in ("lines", "companies"):
        for name, inner in _tables_in(table, group):
            yield from _raw_scopes(inner, (*path, group, name))


def _invalid(model: type[BaseModel], table: Mapping[str, Any], path: KeyPath) -> Iterator[Problem]:
    try:
        model.model_validate(table)
    except ValidationError as invalid:
        complaints: dict[KeyPath, list[Any]] = {}
        for error in invalid.errors():
            absent = error["loc"][-1:] if error["type"] == "missing" else ()
            where = (*_as_written(table, error["loc"]), *absent)
            complaints.setdefault(where, []).append(error)
        for where, errors in complaints.items():
            if errors[0]["type"] == "extra_forbidden":
                known = _keys_at(model, where[:-1])
                yield unknown_name((*path, *where), "This key is not known here.", known)
                continue
            if errors[0]["type"] == "missing":
                yield Problem(
                    file=SETTINGS_FILE,
                    key=_dotted((*path, *where)),
                    message=f"[{_dotted((*path, *where[:-1]))}] needs {where[-1]}, and lacks it.",
                    remedy=f"Add it there. {_SEE_DOCS}",
                )
                continue
            given = errors[0]["input"]
            said = "; or: ".join(
                dict.fromkeys(e["msg"].removeprefix("Value error, ") for e in errors)
            )
            yield Problem(
                file=SETTINGS_FILE,
                key=_dotted((*path, *where)) or None,
                value=None if isinstance(given, dict) else str(given),
                message=f"{said[0].upper()}{said[1:]}.",
                remedy=_SEE_DOCS,
            )


def _as_written(table: Any, location: KeyPath) -> KeyPath:
    """The location without the labels that pydantic adds for the members of a union."""
    for depth, part in enumerate(location):
        try:
            table = table[part]
        except (KeyError, IndexError, TypeError):
            return location[:depth]
    return location


def _keys_at(annotation: Any, path: KeyPath) -> list[str]:
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    if is_model and not path:
        return list(annotation.model_fields)
    if is_model:
        return _keys_at(annotation.model_fields[path[0]].annotation, path[1:])
    if get_origin(annotation) in (dict, list):
        return _keys_at(get_args(annotation)[-1], path[1:])
    return [name for member in get_args(annotation) for name in _keys_at(member, path)]
